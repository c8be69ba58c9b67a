// SPDX-License-Identifier: MIT
/*
 * The adaptive loop filter: classification (8.8.5.3), and the luma, chroma and cross-component
 * filters
 */
#include "firmware/common/dsp/pixel.h"
#include "firmware/vvc/dsp/alf_shape.h"

enum {
	VERTICAL,
	HORIZONTAL,
	DIAGONAL_0,
	DIAGONAL_1,
	NUM_DIRECTIONS
};

static inline const sample *input_line(const struct alf_block *block, int y)
{
	return (const sample *)(block->in.at + y * block->in.stride);
}

static inline sample *output_line(const struct alf_block *block, int y)
{
	return (sample *)(block->out.dst + y * block->out.stride);
}

/*
 * sumV, sumH, sumD0 and sumD1: second differences at every other sample of the 8x8 window around a
 * 4x4 block, like one colour of a chessboard. Lines beyond a boundary are left out.
 */
static void sum_gradients(int sum[NUM_DIRECTIONS], const struct alf_block *block, int left, int top)
{
	const int first = block->boundary_above ? 0 : -ALF_REACH;
	const int last = block->out.height - 1 + (block->boundary_below ? 0 : ALF_REACH);

	for (int y = imax(top - 2, first); y <= imin(top + 5, last); y++) {
		const sample *line = input_line(block, y);
		const sample *above = input_line(block, imax(y - 1, first));
		const sample *below = input_line(block, imin(y + 1, last));

		for (int x = left - 2 + (y & 1); x < left + 6; x += 2) {
			sum[VERTICAL] += abs(2 * line[x] - above[x] - below[x]);
			sum[HORIZONTAL] += abs(2 * line[x] - line[x - 1] - line[x + 1]);
			sum[DIAGONAL_0] += abs(2 * line[x] - above[x - 1] - below[x + 1]);
			sum[DIAGONAL_1] += abs(2 * line[x] - above[x + 1] - below[x - 1]);
		}
	}
}

/* The part of filtIdx that tells which directions dominate and how strongly, from 0 to 4. */
static int direction_class(const int sum[NUM_DIRECTIONS])
{
	const int hv1 = imax(sum[VERTICAL], sum[HORIZONTAL]);
	const int hv0 = imin(sum[VERTICAL], sum[HORIZONTAL]);
	const int d1 = imax(sum[DIAGONAL_0], sum[DIAGONAL_1]);
	const int d0 = imin(sum[DIAGONAL_0], sum[DIAGONAL_1]);
	const bool diagonal = (int64_t)d1 * hv0 > (int64_t)hv1 * d0;
	const int hvd1 = diagonal ? d1 : hv1, hvd0 = diagonal ? d0 : hv0;
	const int dir_s = (hvd1 > 2 * hvd0) + (2 * hvd1 > 9 * hvd0);

	if (!dir_s)
		return 0;
	return diagonal ? dir_s : 2 + dir_s;
}

/* 8.8.5.3 */
static const struct alf_filter *classify(const struct alf_block *block, const struct alf_set *set,
					 int x, int y)
{
	int sum[NUM_DIRECTIONS] = { 0 }, activity, filt_idx, transpose_idx;

	sum_gradients(sum, block, x, y);
	activity = ((sum[VERTICAL] + sum[HORIZONTAL]) * alf_activity_gain(block, y)) >>
		   (block->out.depth - 1);
	filt_idx = alf_activity_class[imin(activity, ALF_MAX_ACTIVITY)] +
		   ALF_ACTIVITY_CLASSES * direction_class(sum);
	/* This is what the standard's transposeTable comes to. */
	transpose_idx =
		2 * (sum[DIAGONAL_0] <= sum[DIAGONAL_1]) + (sum[VERTICAL] <= sum[HORIZONTAL]);
	return &set->filter[filt_idx][transpose_idx];
}

static ALWAYS_INLINE int clipped_pair(const sample *centre, ptrdiff_t offset, int clip)
{
	return iclip(centre[offset] - *centre, -clip, clip) +
	       iclip(centre[-offset] - *centre, -clip, clip);
}

/* 8.8.5.2, for the four samples of line @y that start at @left. */
static ALWAYS_INLINE void filter_luma(const struct alf_block *block,
				      const struct alf_filter *filter, int left, int y)
{
	const ptrdiff_t stride = block->in.stride / SAMPLE_BYTES;
	const int reach = alf_reach(block, y, block->out.height), shift = alf_shift(reach);

	for (int x = left; x < left + 4; x++) {
		const sample *centre = &input_line(block, y)[x];
		int sum = 1 << (shift - 1);

		UNROLL
		for (int i = 0; i < ALF_LUMA_TAPS; i++) {
			const struct alf_tap tap = alf_luma_shape[i];
			const ptrdiff_t offset = imin(tap.y, reach) * stride + tap.x;

			sum += filter->coeff[i] * clipped_pair(centre, offset, filter->clip[i]);
		}
		output_line(block, y)[x] = clip_pixel(*centre + (sum >> shift), block->out.depth);
	}
}

static void alf_luma(const struct alf_block *block, const struct alf_set *set)
{
	for (int top = 0; top < block->out.height; top += 4) {
		for (int left = 0; left < block->out.width; left += 4) {
			const struct alf_filter *filter = classify(block, set, left, top);

			for (int y = top; y < top + 4; y++)
				filter_luma(block, filter, left, y);
		}
	}
}

/* 8.8.5.4 */
static void alf_chroma(const struct alf_block *block, const struct alf_chroma *filter)
{
	const ptrdiff_t stride = block->in.stride / SAMPLE_BYTES;

	for (int y = 0; y < block->out.height; y++) {
		const int reach = alf_reach(block, y, block->out.height), shift = alf_shift(reach);

		for (int x = 0; x < block->out.width; x++) {
			const sample *centre = &input_line(block, y)[x];
			const int c = x & 1;
			int sum = 1 << (shift - 1);

			UNROLL
			for (int i = 0; i < ALF_CHROMA_TAPS; i++) {
				const struct alf_tap tap = alf_chroma_shape[i];
				const ptrdiff_t offset = imin(tap.y, reach) * stride + 2L * tap.x;

				sum += filter->coeff[i][c] *
				       clipped_pair(centre, offset, filter->clip[i][c]);
			}
			output_line(block, y)[x] =
				clip_pixel(*centre + (sum >> shift), block->out.depth);
		}
	}
}

/* 8.8.5.7 */
static void alf_cc(const struct alf_block *block, const struct alf_chroma *filter, int shift_x,
		   int shift_y)
{
	const ptrdiff_t stride = block->in.stride / SAMPLE_BYTES;
	const int limit = 1 << (block->out.depth - 1);

	for (int y = 0; y < block->out.height; y++) {
		const int reach = alf_reach(block, y << shift_y, block->out.height << shift_y);
		sample *out = output_line(block, y);

		for (int x = 0; x < block->out.width; x++) {
			const int luma_x = (x >> 1) << shift_x, c = x & 1;
			const sample *centre = &input_line(block, y << shift_y)[luma_x];
			int sum = 1 << (ALF_SHIFT - 1);

			UNROLL
			for (int i = 0; i < ALF_CC_TAPS; i++) {
				const struct alf_tap tap = alf_cc_shape[i];
				const ptrdiff_t offset =
					iclip(tap.y, -reach, reach) * stride + tap.x;

				sum += filter->coeff[i][c] * (centre[offset] - *centre);
			}
			out[x] = clip_pixel(out[x] + iclip(sum >> ALF_SHIFT, -limit, limit - 1),
					    block->out.depth);
		}
	}
}

DEFINE_INIT(vvc_alf, vvc_dsp)
{
	dsp->alf_luma = alf_luma;
	dsp->alf_chroma = alf_chroma;
	dsp->alf_cc = alf_cc;
}
