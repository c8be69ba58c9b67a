// SPDX-License-Identifier: MIT
/* Prediction from a reference of another size (8.5.6.3.1): each sample has a phase of its own. */
#include "firmware/vvc/reconstruct/fetch.h"

#define MAX_TAPS 8

/* Positions have ten fractional bits. */
#define POSITION_SHIFT 10

/* The reference position and the filter for each sample along one axis. */
struct axis {
	int first[MC_MAX_SIZE]; /* of the taps */
	const int8_t *taps[MC_MAX_SIZE];
};

struct axis_input {
	int origin, start, count; /* the block's first sample, and those wanted */
	int mv;
	int shift; /* of the plane's sampling */
	int window; /* of this picture, in luma samples */
	bool collocated;
};

static const int8_t *choose_taps(int plane, int scale, bool affine, int fraction)
{
	const int range =
		(scale > 5 << (LOG2_UNIT_SCALE - 2)) + (scale > 7 << (LOG2_UNIT_SCALE - 2));

	if (plane == PLANE_CHROMA)
		return vvc_chroma_taps[range][fraction];
	if (affine)
		return vvc_luma_taps[LUMA_FILTER_AFFINE + range][fraction];
	return vvc_luma_taps[range ? LUMA_FILTER_SCALED_1_5 + range - 1 : LUMA_FILTER_NORMAL]
			    [fraction];
}

static void map_axis(struct axis *axis, int plane, const struct reference *ref, int direction,
		     struct axis_input in, bool affine)
{
	const int scale = ref->scale[direction], fraction_bits = 4 + in.shift;
	const int64_t ours =
		(int64_t)(in.origin - (in.window >> in.shift)) * (16 << in.shift) + in.mv;
	const int64_t exact =
		ours * scale + (plane && !in.collocated ? 8 * (scale - (1 << LOG2_UNIT_SCALE)) : 0);
	const int64_t rounded = (llabs(exact) + (128 << in.shift)) >> (8 + in.shift);
	const int64_t origin =
		(exact < 0 ? -rounded : rounded) +
		(int64_t)ref->window[direction] * (1 << (POSITION_SHIFT - in.shift)) +
		(32 >> in.shift);

	for (int i = 0; i < in.count; i++) {
		const int64_t position =
			origin + (int64_t)(in.start - in.origin + i) * ((scale + 8) >> 4);
		const int fraction = (int)(position >> (POSITION_SHIFT - fraction_bits)) &
				     (int)low_bits(fraction_bits);

		axis->first[i] = (int)(position >> POSITION_SHIFT) - taps_before(plane);
		axis->taps[i] = choose_taps(plane, scale, affine,
					    plane ? fraction << (1 - in.shift) : fraction);
	}
}

static void filter_line(int16_t *out, const sample *line, const struct axis *across, int width,
			int plane, const struct rect *bounds, int depth)
{
	for (int x = 0; x < width; x++) {
		for (int c = 0; c <= plane; c++) {
			int sum = 0;

			for (int i = 0; i < MAX_TAPS >> plane; i++)
				sum += across->taps[x][i] *
				       line[(iclip(across->first[x] + i, bounds->x,
						   bounds->x + bounds->width - 1)
					     << plane) +
					    c];
			*out++ = (int16_t)(sum >> (depth - 8));
		}
	}
}

void vvc_predict_scaled(const struct reconstruction *r, int16_t *out, int plane,
			const struct reference *ref, struct mv mv, const struct rect *origin,
			const struct rect *area, bool affine)
{
	const struct vvc_picture *pic = r->pic;
	const struct plane_layout *layout = &pic->plane[plane];
	const int top = r->top >> layout->shift_y, taps = MAX_TAPS >> plane;
	const bool same_size = ref->width == pic->width && ref->height == pic->height;
	const struct rect bounds =
		same_size ? r->bounds[plane] :
			    in_plane(r, plane, (struct rect){ 0, 0, ref->width, ref->height });
	int16_t lines[MAX_TAPS][MC_MAX_SIZE];
	struct axis across, down;
	int next;

	map_axis(&across, plane, ref, 0,
		 (struct axis_input){ origin->x, area->x, area->width, mv.x, layout->shift_x,
				      pic->pps.scaling_win.left,
				      SPS_HAS(pic, CHROMA_HORIZONTAL_COLLOCATED) },
		 affine);
	map_axis(&down, plane, ref, 1,
		 (struct axis_input){ top + origin->y, top + area->y, area->height, mv.y,
				      layout->shift_y, pic->pps.scaling_win.top,
				      SPS_HAS(pic, CHROMA_VERTICAL_COLLOCATED) },
		 affine);

	/* The lines that have been filtered across go round a ring as long as the filter. */
	next = down.first[0];
	for (int y = 0; y < area->height; y++, out += MC_TMP_STRIDE) {
		int32_t sum[MC_MAX_SIZE] = { 0 };

		for (next = imax(next, down.first[y]); next < down.first[y] + taps; next++)
			filter_line(lines[next & (MAX_TAPS - 1)],
				    (const sample *)(ref->plane[plane] +
						     iclip(next, bounds.y,
							   bounds.y + bounds.height - 1) *
							     ref->stride[plane]),
				    &across, area->width, plane, &bounds, pic->depth);
		for (int i = 0; i < taps; i++)
			for (int x = 0; x < area->width << plane; x++)
				sum[x] += down.taps[y][i] *
					  lines[(down.first[y] + i) & (MAX_TAPS - 1)][x];
		for (int x = 0; x < area->width << plane; x++)
			out[x] = (int16_t)((sum[x] >> 6) - MC_BIAS);
	}
}
