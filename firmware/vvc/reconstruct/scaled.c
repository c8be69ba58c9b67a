// SPDX-License-Identifier: MIT
/* Prediction from a reference of another size (8.5.6.3.1): each sample has a phase of its own. */
#include "firmware/vvc/reconstruct/fetch.h"

/* Positions have ten fractional bits. */
#define POSITION_SHIFT 10

#define UNIT_SCALE (1 << LOG2_UNIT_SCALE)

/* The reference position and the filter for each sample along one axis. */
struct axis {
	int first[MC_MAX_SIZE]; /* the first sample that the filter reads */
	const int8_t *taps[MC_MAX_SIZE];
};

/* A block and its reference along one axis. Positions are in samples of the plane. */
struct axis_input {
	int origin; /* of the whole block */
	int start, count; /* the part of it to predict */
	int mv;
	int shift; /* of the plane's subsampling */
	int scale; /* RefPicScale */
	int window, ref_window; /* where the two scaling windows start, in luma samples */
	bool collocated; /* whether chroma samples lie on luma samples */
};

static enum scaling_range range_of(int scale)
{
	if (scale > UNIT_SCALE * 7 / 4)
		return SCALING_2;
	return scale > UNIT_SCALE * 5 / 4 ? SCALING_1_5 : SCALING_NONE;
}

/* @filter is the one that the block would take from a reference of its own size. */
static const int8_t *choose_taps(int plane, int scale, enum luma_filter filter, int fraction)
{
	static const uint8_t regular_filter[NUM_SCALING_RANGES] = {
		LUMA_FILTER_NORMAL,
		LUMA_FILTER_SCALED_1_5,
		LUMA_FILTER_SCALED_2,
	};
	static const uint8_t affine_filter[NUM_SCALING_RANGES] = {
		LUMA_FILTER_AFFINE,
		LUMA_FILTER_AFFINE_SCALED_1_5,
		LUMA_FILTER_AFFINE_SCALED_2,
	};
	const enum scaling_range range = range_of(scale);

	if (plane == PLANE_CHROMA)
		return vvc_chroma_taps[range][fraction];
	if (filter == LUMA_FILTER_AFFINE)
		return vvc_luma_taps[affine_filter[range]][fraction];
	/* hpelIfIdx counts only along an axis that is not scaled. */
	return vvc_luma_taps[scale == UNIT_SCALE ? filter : regular_filter[range]][fraction];
}

/* Where the block's first sample lies in the reference, with POSITION_SHIFT fractional bits. */
static int64_t map_origin(int plane, const struct axis_input *in)
{
	const int frac_bits = LUMA_FRAC_BITS + in->shift;
	const int drop = frac_bits + LOG2_UNIT_SCALE - POSITION_SHIFT;
	const int64_t moved =
		(int64_t)(in->origin - (in->window >> in->shift)) * (1 << frac_bits) + in->mv;
	/* addX or addY: chroma samples that lie between luma samples move with the scale. */
	const int add = plane == PLANE_CHROMA && !in->collocated ? 8 * (in->scale - UNIT_SCALE) : 0;
	/* refxSb or refySb, whose magnitude is then rounded. */
	const int64_t ref_sb = moved * in->scale + add;
	const int64_t magnitude = (llabs(ref_sb) + (1 << (drop - 1))) >> drop;
	const int64_t window = (int64_t)in->ref_window * (1 << (POSITION_SHIFT - in->shift));

	return (ref_sb < 0 ? -magnitude : magnitude) + window;
}

static void map_axis(struct axis *axis, int plane, const struct axis_input *in,
		     enum luma_filter filter)
{
	const int frac_bits = LUMA_FRAC_BITS + in->shift, drop = POSITION_SHIFT - frac_bits;
	/* The chroma filters are listed by 32nds, even where vectors count 16ths. */
	const int to_table = plane == PLANE_CHROMA ? CHROMA_FRAC_BITS - frac_bits : 0;
	/* The scale, rounded to the precision of a position. */
	const int step = (in->scale + 8) >> (LOG2_UNIT_SCALE - POSITION_SHIFT);
	int64_t position = map_origin(plane, in) + (int64_t)(in->start - in->origin) * step;

	/* This rounds each position to its nearest fraction. */
	position += 1 << (drop - 1);
	for (int i = 0; i < in->count; i++, position += step) {
		const int fraction = (int)(position >> drop) & (int)low_bits(frac_bits);

		axis->first[i] = (int)(position >> POSITION_SHIFT) - taps_before(plane);
		axis->taps[i] = choose_taps(plane, in->scale, filter, fraction << to_table);
	}
}

/* Filters line @y of the reference across. Positions outside @bounds take the nearest inside. */
static ALWAYS_INLINE void filter_line(int16_t *out, const struct reference *ref, int y,
				      const struct axis *across, int width, int plane,
				      const struct rect *bounds, int depth)
{
	const int right = bounds->x + bounds->width - 1, bottom = bounds->y + bounds->height - 1;
	const sample *line = (const sample *)(ref->plane[plane] +
					      iclip(y, bounds->y, bottom) * ref->stride[plane]);

	for (int x = 0; x < width; x++) {
		for (int c = 0; c < components_in(plane); c++) {
			int sum = 0;

			for (int i = 0; i < mc_taps(plane); i++) {
				const int column = iclip(across->first[x] + i, bounds->x, right);

				sum += across->taps[x][i] * line[(column << plane) + c];
			}
			*out++ = (int16_t)(sum >> (depth - 8));
		}
	}
}

/* The lines that have been filtered across are kept in a ring as long as the longest filter. */
static int ring_slot(int y)
{
	return y & (MC_MAX_TAPS - 1);
}

void vvc_predict_scaled(const struct reconstruction *r, int16_t *out, int plane,
			const struct reference *ref, struct mv mv, const struct rect *origin,
			const struct rect *area, enum luma_filter filter)
{
	const struct vvc_picture *pic = r->pic;
	const struct plane_layout *layout = &pic->plane[plane];
	const int top = r->top >> layout->shift_y, taps = mc_taps(plane);
	const int samples = area->width * components_in(plane);
	const bool same_size = ref->width == pic->width && ref->height == pic->height;
	const struct rect bounds =
		same_size ? r->bounds[plane] :
			    in_plane(r, plane, (struct rect){ 0, 0, ref->width, ref->height });
	const struct axis_input in_x = {
		.origin = origin->x,
		.start = area->x,
		.count = area->width,
		.mv = mv.x,
		.shift = layout->shift_x,
		.scale = ref->scale[0],
		.window = pic->pps.scaling_win.left,
		.ref_window = ref->window[0],
		.collocated = SPS_HAS(pic, CHROMA_HORIZONTAL_COLLOCATED),
	};
	const struct axis_input in_y = {
		.origin = top + origin->y,
		.start = top + area->y,
		.count = area->height,
		.mv = mv.y,
		.shift = layout->shift_y,
		.scale = ref->scale[1],
		.window = pic->pps.scaling_win.top,
		.ref_window = ref->window[1],
		.collocated = SPS_HAS(pic, CHROMA_VERTICAL_COLLOCATED),
	};
	int16_t ring[MC_MAX_TAPS][MC_MAX_SIZE];
	struct axis across, down;
	int next;

	map_axis(&across, plane, &in_x, filter);
	map_axis(&down, plane, &in_y, filter);

	next = down.first[0];
	for (int y = 0; y < area->height; y++, out += MC_TMP_STRIDE) {
		int32_t sum[MC_MAX_SIZE] = { 0 };

		for (next = imax(next, down.first[y]); next < down.first[y] + taps; next++)
			filter_line(ring[ring_slot(next)], ref, next, &across, area->width, plane,
				    &bounds, pic->depth);
		for (int i = 0; i < taps; i++)
			for (int x = 0; x < samples; x++)
				sum[x] += down.taps[y][i] * ring[ring_slot(down.first[y] + i)][x];
		for (int x = 0; x < samples; x++)
			out[x] = (int16_t)((sum[x] >> MC_FILTER_BITS) - MC_BIAS);
	}
}
