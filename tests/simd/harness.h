/* SPDX-License-Identifier: MIT */
/*
 * Compares each vector function with its portable twin, and can time both.
 *
 * A check is written once for the two: it loops with next_round(), makes its input, and has
 * RUN_BOTH() call each twin on a canvas of its own.
 */
#ifndef TESTS_SIMD_HARNESS_H
#define TESTS_SIMD_HARNESS_H

#include "firmware/common/util.h"
#include "tests/cpu_levels.h"
#include "firmware/firmware.h"
#include "tests/cpu_levels.h"

#define CANVAS_STRIDE ((ptrdiff_t)9 * CACHE_LINE)
#define CANVAS_MARGIN 8
#define CANVAS_LINES (128 + 2 * CANVAS_MARGIN)

enum twin {
	PORTABLE,
	VECTOR,
	NUM_TWINS
};

/* Samples around an origin. */
struct canvas {
	uint8_t bytes[CANVAS_LINES * CANVAS_STRIDE];
} CACHE_ALIGNED;

static inline uint8_t *canvas_origin(struct canvas *canvas)
{
	return canvas->bytes + CANVAS_MARGIN * CANVAS_STRIDE + CACHE_LINE;
}

/* What is being checked. */
extern int test_depth, test_sample_bytes;
extern const struct cpu_level *test_level;

/* Input that both twins read, and what each of them writes. */
extern struct canvas source, target[NUM_TWINS];

extern const char *const plane_names[2];

int pick(int low, int high);

/* As pick(), but one of the two bounds half the time. */
int pick_extreme(int low, int high);

/*
 * Starts the check of a function, unless @vector is still @inherited from the level below or its
 * name is filtered out.
 */
#define BEGIN(vector, inherited, ...) ((vector) != (inherited) && begin_check(__VA_ARGS__))
bool begin_check(const char *format, ...) __attribute__((format(printf, 1, 2)));

/* Repaints the canvases, as noise, extremes or gentle slopes. False once the check is over. */
bool next_round(void);

/* True in the one round that is timed, which should take a typical input. */
bool is_timed_round(void);

/* Evaluates @call with twin set to each in turn. */
#define RUN_BOTH(call)                                             \
	do {                                                       \
		for (enum twin twin = 0; twin < NUM_TWINS; twin++) \
			for (start_run(); keep_running(twin);)     \
				(call);                            \
	} while (0)
void start_run(void);
bool keep_running(enum twin twin);

/*
 * The targets must be equal, except that the vector function may have written the @slack bytes that
 * follow the first @bytes of @lines lines.
 */
void expect_equal_targets(int bytes, int lines, int slack);

/* Two arrays of @lines lines, @stride bytes apart, must agree in the first @bytes of each. */
void expect_equal(const void *portable, const void *vector, ptrdiff_t stride, int bytes, int lines);

void check_common(void);
void check_hevc(void);
void check_vvc(void);

#endif
