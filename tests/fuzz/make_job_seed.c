// SPDX-License-Identifier: MIT
/* Usage: make-job-seed STREAM OUT. Writes the first jobs of a stream as an input of the job fuzzer. */
#include "tests/file.h"
#include "tests/fuzz/fuzz.h"

int main(int argc, char **argv)
{
	uint8_t *stream;
	size_t size;

	if (argc != 3)
		errx(2, "usage: make-job-seed STREAM OUT");
	stream = read_file(argv[1], &size);
	recorded_jobs = fopen(argv[2], "wb");
	if (!recorded_jobs)
		err(1, "%s", argv[2]);
	/* The options, which so vary from seed to seed. */
	fputc(size & 7, recorded_jobs);
	LLVMFuzzerTestOneInput(stream, size);
	free(stream);
	return fclose(recorded_jobs) ? 1 : 0;
}
