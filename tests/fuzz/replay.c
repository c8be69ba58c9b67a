// SPDX-License-Identifier: MIT
/*
 * Usage: replay-TARGET MUTATIONS FILE...
 *
 * Runs a fuzz target without libFuzzer: on each file, and on so many seeded mutations of it.
 */
#include <string.h>

#include "tests/file.h"
#include "tests/fuzz/fuzz.h"
#include "tests/random.h"

/* Headers and controls come first, and a few bits there do the most. */
#define FRONT 700

static void run_mutation(const uint8_t *data, size_t size, uint64_t seed)
{
	int changes = random_in(&seed, 1, 6);
	uint8_t *copy;

	if (!random_in(&seed, 0, 3))
		size = random_in(&seed, 1, size);
	copy = malloc(size);
	require(copy, "there is memory");
	memcpy(copy, data, size);
	while (changes--) {
		int reach = size > FRONT && random_in(&seed, 0, 1) ? FRONT : size;

		copy[random_in(&seed, 0, reach - 1)] ^= 1 << random_in(&seed, 0, 7);
	}
	copy[size - 1] = random_next(&seed);
	LLVMFuzzerTestOneInput(copy, size);
	free(copy);
}

int main(int argc, char **argv)
{
	if (argc < 3)
		errx(2, "usage: %s MUTATIONS FILE...", argv[0]);
	printf("1..%d\n", argc - 2);
	for (int i = 2; i < argc; i++) {
		long mutations = strtol(argv[1], NULL, 10);
		size_t size;
		uint8_t *data = read_file(argv[i], &size);

		LLVMFuzzerTestOneInput(data, size);
		for (long seed = 0; size && seed < mutations; seed++)
			run_mutation(data, size, seed);
		free(data);
		printf("ok %d - %s and %ld mutations of it\n", i - 1, basename(argv[i]), mutations);
		fflush(stdout);
	}
	return 0;
}
