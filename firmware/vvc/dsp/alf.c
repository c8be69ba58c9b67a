// SPDX-License-Identifier: MIT
/* The adaptive loop filter: classification (8.8.5.3), and the luma, chroma and cross-component filters */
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

/* Second differences, on a chessboard over the 8x8 around a 4x4 block and on its side of a boundary. */
static void sum_gradients(int sum[NUM_DIRECTIONS], const struct alf_block *block, int left, int top)
{
	const int first = block->boundary_above ? 0 : -3;
	const int last = block->out.height + (block->boundary_below ? -1 : 2);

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

static const struct alf_filter *classify(const struct alf_block *block, const struct alf_set *set,
					 int x, int y)
{
	const bool is_cut = (block->boundary_above && !y) ||
			    (block->boundary_below && y + 4 == block->out.height);
	int sum[NUM_DIRECTIONS] = { 0 }, high[2], low[2], activity, strength, straight;

	sum_gradients(sum, block, x, y);
	for (int i = 0; i < 2; i++) {
		high[i] = imax(sum[i ? VERTICAL : DIAGONAL_0], sum[i ? HORIZONTAL : DIAGONAL_1]);
		low[i] = imin(sum[i ? VERTICAL : DIAGONAL_0], sum[i ? HORIZONTAL : DIAGONAL_1]);
	}
	straight = (int64_t)high[0] * low[1] <= (int64_t)high[1] * low[0];
	strength = (high[straight] > 2 * low[straight]) + (2 * high[straight] > 9 * low[straight]);
	activity = (sum[VERTICAL] + sum[HORIZONTAL]) * (is_cut ? 3 : 2) >> (block->out.depth - 1);

	return &set->filter[alf_activity_class[imin(activity, 15)] +
			    (strength ? 5 * (2 * straight + strength) : 0)]
			   [2 * (sum[DIAGONAL_0] <= sum[DIAGONAL_1]) +
			    (sum[VERTICAL] <= sum[HORIZONTAL])];
}

static ALWAYS_INLINE int clipped_pair(const sample *centre, ptrdiff_t offset, int clip)
{
	return iclip(centre[offset] - *centre, -clip, clip) +
	       iclip(centre[-offset] - *centre, -clip, clip);
}

static void alf_luma(const struct alf_block *block, const struct alf_set *set)
{
	const ptrdiff_t stride = block->in.stride / SAMPLE_BYTES;

	for (int top = 0; top < block->out.height; top += 4) {
		for (int left = 0; left < block->out.width; left += 4) {
			const struct alf_filter *filter = classify(block, set, left, top);

			for (int y = top; y < top + 4; y++) {
				const int reach = alf_reach(block, y, block->out.height);
				const int shift = alf_shift(reach);

				for (int x = left; x < left + 4; x++) {
					const sample *centre = &input_line(block, y)[x];
					int sum = 1 << (shift - 1);

					UNROLL
					for (int i = 0; i < ALF_LUMA_TAPS; i++)
						sum += filter->coeff[i] *
						       clipped_pair(centre,
								    imin(alf_luma_shape[i].y,
									 reach) * stride +
									    alf_luma_shape[i].x,
								    filter->clip[i]);
					output_line(block, y)[x] =
						clip_pixel(*centre + (sum >> shift),
							   block->out.depth);
				}
			}
		}
	}
}

static void alf_chroma(const struct alf_block *block, const struct alf_chroma *filter)
{
	const ptrdiff_t stride = block->in.stride / SAMPLE_BYTES;

	for (int y = 0; y < block->out.height; y++) {
		const int reach = alf_reach(block, y, block->out.height), shift = alf_shift(reach);

		for (int x = 0; x < block->out.width; x++) {
			const sample *centre = &input_line(block, y)[x];
			int sum = 1 << (shift - 1);

			UNROLL
			for (int i = 0; i < ALF_CHROMA_TAPS; i++)
				sum += filter->coeff[i][x & 1] *
				       clipped_pair(centre,
						    imin(alf_chroma_shape[i].y, reach) * stride +
							    2L * alf_chroma_shape[i].x,
						    filter->clip[i][x & 1]);
			output_line(block, y)[x] =
				clip_pixel(*centre + (sum >> shift), block->out.depth);
		}
	}
}

static void alf_cc(const struct alf_block *block, const struct alf_chroma *filter, int shift_x,
		   int shift_y)
{
	const ptrdiff_t stride = block->in.stride / SAMPLE_BYTES;
	const int limit = 1 << (block->out.depth - 1);

	for (int y = 0; y < block->out.height; y++) {
		const int reach = alf_reach(block, y << shift_y, block->out.height << shift_y);
		sample *out = output_line(block, y);

		for (int x = 0; x < block->out.width; x++) {
			const sample *centre = &input_line(block, y << shift_y)[x >> 1 << shift_x];
			int sum = 64;

			UNROLL
			for (int i = 0; i < ALF_CC_TAPS; i++)
				sum += filter->coeff[i][x & 1] *
				       (centre[iclip(alf_cc_shape[i].y, -reach, reach) * stride +
					       alf_cc_shape[i].x] -
					*centre);
			out[x] = clip_pixel(out[x] + iclip(sum >> 7, -limit, limit - 1),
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
