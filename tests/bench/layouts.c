// SPDX-License-Identifier: MIT
/*
 * Times slvpu_frame_copy() on a 1080p frame of each tiled or packed format, in turn with a linear
 * one of the same samples. Each copy reads another buffer, since a decoder's are not in the cache.
 */
#include <err.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <time.h>
#include <unistd.h>

#include "userspace/lib/api/dmabuf.h"
#include "userspace/lib/api/frame.h"

#define WIDTH 1920
#define HEIGHT 1080
#define CODED_HEIGHT 1088
#define FRAMES 32
#define ROUNDS 15

static const struct slvpu_buffer *make_buffer(const struct slvpu_geometry *g)
{
	const struct slvpu_buffer *buffer;
	int fds[SLVPU_PLANES] = {};

	for (int m = 0; m < g->layout.memories; m++) {
		fds[m] = memfd_create("frame", 0);
		if (fds[m] < 0 || ftruncate(fds[m], g->size[m]))
			err(1, "memfd");
	}
	if (dmabuf_wrap(&buffer, fds, g))
		errx(1, "out of memory");
	for (int m = 0; m < g->layout.memories; m++) {
		if (!dmabuf_map(buffer, m))
			err(1, "mmap");
		memset(dmabuf_map(buffer, m), 0x40, g->size[m]);
	}
	return buffer;
}

/* As the V4L2 backend makes them under SLVPU_ANY_LAYOUT. */
static void make_frames(struct slvpu_frame *frames, uint32_t fourcc)
{
	const struct slvpu_layout layout = slvpu_layout_find(fourcc);
	struct slvpu_geometry g;

	slvpu_geometry_init(&g, fourcc, WIDTH, CODED_HEIGHT,
			    slvpu_layout_min_stride(&layout, WIDTH, CODED_HEIGHT));
	for (struct slvpu_frame *f = frames; f < frames + FRAMES; f++) {
		const struct slvpu_buffer *buffer = make_buffer(&g);
		const uint8_t *data = dmabuf_map(buffer, 0);

		*f = (struct slvpu_frame){
			.format = { WIDTH,
				    CODED_HEIGHT,
				    { 0, 0, WIDTH, HEIGHT },
				    g.samples->sampling,
				    g.samples->depth,
				    .chroma_depth = g.samples->depth },
			.buffer = buffer,
		};
		if (fourcc == layout.plain)
			frame_set_layout(f,
					 &(struct frame_layout){ { data, data + g.plane[1].offset },
								 { g.stride, g.stride },
								 g.samples->bytes,
								 true });
	}
}

static double milliseconds(void)
{
	struct timespec now;

	clock_gettime(CLOCK_THREAD_CPUTIME_ID, &now);
	return now.tv_sec * 1e3 + now.tv_nsec / 1e6;
}

static double time_copies(const struct slvpu_frame *frames)
{
	static uint8_t planar[WIDTH * HEIGHT * 4];
	const double start = milliseconds();

	for (int i = 0; i < FRAMES; i++)
		slvpu_frame_copy(&frames[i], planar, sizeof(planar));
	return (milliseconds() - start) / FRAMES;
}

static int compare(const void *a, const void *b)
{
	return (*(const double *)a > *(const double *)b) -
	       (*(const double *)a < *(const double *)b);
}

static double median(double *values)
{
	qsort(values, ROUNDS, sizeof(*values), compare);
	return values[ROUNDS / 2];
}

int main(void)
{
	const struct slvpu_layout *layout;

	printf("Medians of %d rounds. The ratio is to the linear format.\n", ROUNDS);
	for (int n = 0; (layout = slvpu_board_layout_at(n)); n++) {
		struct slvpu_frame packed[FRAMES], linear[FRAMES];
		double times[ROUNDS], ratios[ROUNDS];

		make_frames(packed, layout->fourcc);
		make_frames(linear, layout->plain);
		for (int round = 0; round < ROUNDS; round++) {
			times[round] = time_copies(packed);
			ratios[round] = times[round] / time_copies(linear);
		}
		printf("%.4s  %.3f ms  %.2f x %.4s\n", (const char *)&layout->fourcc, median(times),
		       median(ratios), (const char *)&layout->plain);
		for (int i = 0; i < FRAMES; i++) {
			slvpu_buffer_release(packed[i].buffer);
			slvpu_buffer_release(linear[i].buffer);
		}
	}
	return 0;
}
