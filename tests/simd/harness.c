// SPDX-License-Identifier: MIT
#include "tests/simd/harness.h"

#include <getopt.h>
#include <stdarg.h>
#include <stdio.h>
#include <time.h>

#include "tests/random.h"

#define TIMED_CALLS 64
#define TIMED_BATCHES 16

enum texture {
	NOISE,
	EXTREMES,
	SLOPE,
	BLOCKS,
	NUM_TEXTURES
};

const char *const plane_names[2] = { "luma", "chroma" };
int test_depth, test_sample_bytes;
const struct cpu_level *test_level;
struct canvas source, target[NUM_TWINS];

static struct {
	uint64_t seed;
	int rounds;
	bool bench;
	const char *filter;
} options = { .seed = 1, .rounds = 40, .filter = "" };

static struct {
	char name[96];
	int round;
	bool failed;
	int calls;
	double batch_start;
	double best[NUM_TWINS];
} check;

static uint64_t random_state;
static unsigned int passed, failed;

int pick(int low, int high)
{
	return random_in(&random_state, low, high);
}

int pick_extreme(int low, int high)
{
	if (pick(0, 1))
		return pick(low, high);
	return pick(0, 1) ? low : high;
}

static void paint(struct canvas *canvas, enum texture texture)
{
	const int max = (1 << test_depth) - 1, unit = 1 << (test_depth - 8);
	const int base = pick_extreme(0, max), noise = pick(0, 3) * unit, step = pick(0, 24) * unit;
	const int width = (int)CANVAS_STRIDE / test_sample_bytes;
	uint32_t bits = pick(1, INT32_MAX);

	for (int y = 0, i = 0; y < CANVAS_LINES; y++) {
		for (int x = 0; x < width; x++, i++) {
			int value;

			/* Xorshift, which is quicker than pick() and good enough for samples. */
			bits ^= bits << 13;
			bits ^= bits >> 17;
			bits ^= bits << 5;
			value = (int)(bits >> 16);
			if (texture == NOISE)
				value &= max;
			else if (texture == EXTREMES)
				value = value & 1 ? max : 0;
			else if (texture == SLOPE)
				value = base + ((x + y) * step >> 6) + (value * noise >> 16);
			else
				value = base + ((x ^ y) & 8 ? step : -step) / 2 +
					(value * noise >> 16);

			if (test_sample_bytes == 1)
				canvas->bytes[i] = iclip(value, 0, max);
			else
				((uint16_t *)canvas->bytes)[i] = iclip(value, 0, max);
		}
	}
}

bool begin_check(const char *format, ...)
{
	char function[64];
	va_list args;

	va_start(args, format);
	vsnprintf(function, sizeof(function), format, args);
	va_end(args);

	memset(&check, 0, sizeof(check));
	snprintf(check.name, sizeof(check.name), "%s_%din%d_%s", function, test_depth,
		 8 * test_sample_bytes, test_level->name);
	random_state = options.seed;
	return strstr(check.name, options.filter);
}

static void end_check(void)
{
	if (check.failed)
		failed++;
	else
		passed++;
	if (options.bench && !check.failed)
		printf("%-52s %9.1f ns in C %8.1f ns %6.1fx\n", check.name, check.best[PORTABLE],
		       check.best[VECTOR], check.best[PORTABLE] / check.best[VECTOR]);
}

bool is_timed_round(void)
{
	return check.round > options.rounds;
}

bool next_round(void)
{
	enum texture texture = check.round % NUM_TEXTURES;

	if (check.failed || ++check.round > options.rounds + options.bench) {
		end_check();
		return false;
	}
	paint(&source, is_timed_round() ? BLOCKS : texture);
	paint(&target[PORTABLE], is_timed_round() ? BLOCKS : texture);
	target[VECTOR] = target[PORTABLE];
	return true;
}

static double nanoseconds(void)
{
	struct timespec now;

	clock_gettime(CLOCK_MONOTONIC, &now);
	return (double)now.tv_sec * 1e9 + (double)now.tv_nsec;
}

void start_run(void)
{
	check.calls = 0;
}

/* A timed run is batches of calls, of which the quickest counts. */
bool keep_running(enum twin twin)
{
	const int calls = check.calls++;

	if (!is_timed_round())
		return !calls;
	if (calls % TIMED_CALLS == 0) {
		double now = nanoseconds(), each = (now - check.batch_start) / TIMED_CALLS;

		if (calls == TIMED_CALLS || (calls && each < check.best[twin]))
			check.best[twin] = each;
		check.batch_start = now;
	}
	return calls < TIMED_CALLS * TIMED_BATCHES;
}

void expect_equal(const void *portable, const void *vector, ptrdiff_t stride, int bytes, int lines)
{
	const uint8_t *a = portable, *b = vector;

	for (int y = 0; y < lines && !check.failed; y++, a += stride, b += stride) {
		int x = 0;

		if (!memcmp(a, b, bytes))
			continue;
		while (a[x] == b[x])
			x++;
		printf("# %s: round %d, line %d, byte %d is %#x, not %#x (--seed %llu)\n",
		       check.name, check.round, y, x, b[x], a[x], (unsigned long long)options.seed);
		check.failed = true;
	}
}

void expect_equal_targets(int bytes, int lines, int slack)
{
	for (ptrdiff_t y = 0; y < lines; y++)
		memcpy(canvas_origin(&target[VECTOR]) + y * CANVAS_STRIDE + bytes,
		       canvas_origin(&target[PORTABLE]) + y * CANVAS_STRIDE + bytes, slack);
	expect_equal(target[PORTABLE].bytes, target[VECTOR].bytes, CANVAS_STRIDE, CANVAS_STRIDE,
		     CANVAS_LINES);
}

static bool parse_options(int argc, char **argv)
{
	static const struct option known[] = {
		{ "bench", no_argument, NULL, 'b' },
		{ "rounds", required_argument, NULL, 'r' },
		{ "seed", required_argument, NULL, 's' },
		{ 0 },
	};
	int option;

	while ((option = getopt_long(argc, argv, "", known, NULL)) != -1) {
		if (option == 'b')
			options.bench = true;
		else if (option == 'r')
			options.rounds = (int)strtol(optarg, NULL, 10);
		else if (option == 's')
			options.seed = strtoull(optarg, NULL, 10);
		else
			return false;
	}
	if (optind < argc)
		options.filter = argv[optind++];
	return optind == argc && options.rounds > 0;
}

/* Prints the TAP line of one level, and returns false if it failed. */
static bool check_level(int level)
{
	/* VVC keeps even 8-bit samples in two bytes. */
	static const struct {
		int depth, bytes;
	} kinds[] = { { 8, 1 }, { 8, 2 }, { 9, 2 }, { 10, 2 }, { 12, 2 } };
	bool good;

	if (!cpu_has_level(level)) {
		printf("ok %d - the %s functions # SKIP this CPU cannot run them\n", level,
		       cpu_levels[level].name);
		return true;
	}

	test_level = &cpu_levels[level];
	passed = 0;
	failed = 0;
	for (size_t i = 0; i < ARRAY_SIZE(kinds); i++) {
		test_depth = kinds[i].depth;
		test_sample_bytes = kinds[i].bytes;
		check_common();
		if ((test_depth > 8) == (test_sample_bytes > 1))
			check_hevc();
		if (test_depth <= 10 && test_sample_bytes > 1)
			check_vvc();
	}
	if (!passed && !failed && *options.filter) {
		printf("ok %d - the %s functions # SKIP none has '%s' in its name\n", level,
		       cpu_levels[level].name, options.filter);
		return true;
	}
	good = passed && !failed;
	printf("%s %d - %u of %u %s functions agree with C\n", good ? "ok" : "not ok", level,
	       passed, passed + failed, cpu_levels[level].name);
	return good;
}

int main(int argc, char **argv)
{
	bool good = true;

	if (!parse_options(argc, argv)) {
		fprintf(stderr, "usage: %s [--bench] [--rounds N] [--seed N] [PART-OF-A-NAME]\n",
			argv[0]);
		return 2;
	}
	printf("1..%d\n", NUM_CPU_LEVELS - 1);
	for (int level = 1; level < NUM_CPU_LEVELS; level++)
		good &= check_level(level);
	return !good;
}
