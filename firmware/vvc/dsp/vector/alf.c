// SPDX-License-Identifier: MIT
/* The adaptive loop filter. Luma is classified and then filtered, four lines at a time. */
#include "firmware/common/dsp/vector/vec.h"
#include "firmware/vvc/dsp/alf_shape.h"

#define BLOCKS_PER_VEC (VEC_WORDS / 4)

/* Enough for a CTB's width, and for the vectors that run past it. */
#define MAX_BLOCKS (MAX_CTB_SIZE / 4 + 4 * BLOCKS_PER_VEC)

/*
 * The sums of second differences over 4x4 samples that lie two up and two to the left of a block.
 * Four of them make the block's window.
 */
struct gradients {
	uint16_t vertical, horizontal, diagonal[2];
};

static ALWAYS_INLINE vec load_at(const uint8_t *line, int x)
{
	return v_load(line + x * SAMPLE_BYTES);
}

/*
 * Adds the gradients of the middle two of four lines. They are taken at every other sample, like
 * one colour of a chessboard, so a blend of the two lines gives a full vector of them. VVdeC and
 * FFmpeg classify in the same way.
 */
static ALWAYS_INLINE void add_gradients(uvec sum[4], const uint8_t *const line[4], int x)
{
	vec at[3][3], twice;

	UNROLL
	for (int j = 0; j < 3; j++) {
		UNROLL
		for (int i = 0; i < 3; i++)
			at[j][i] = v_blend16(load_at(line[j], x + i - 1),
					     load_at(line[j + 1], x + i - 1));
	}
	twice = at[1][1] + at[1][1];
	sum[0] += (uvec)v_abs(twice - at[0][1] - at[2][1]);
	sum[1] += (uvec)v_abs(twice - at[1][0] - at[1][2]);
	sum[2] += (uvec)v_abs(twice - at[0][0] - at[2][2]);
	sum[3] += (uvec)v_abs(twice - at[0][2] - at[2][0]);
}

/* Adds the words of each doubleword of @a into the even word, and those of @b into the odd one. */
static ALWAYS_INLINE vec fold16(uvec a, uvec b)
{
	return v_blend16((vec)(a + (uvec)((uvec32)a >> 16)), (vec)(b + (uvec)((uvec32)b << 16)));
}

/* The same for the doublewords of each quadword, each of which holds two sums. */
static ALWAYS_INLINE vec fold32(vec a, vec b)
{
	return v_blend32((vec)((uvec)a + (uvec)((uvec64)a >> 32)),
			 (vec)((uvec)b + (uvec)((uvec64)b << 32)));
}

/* Sums the lines from @y - 2 to @y + 1, leaving out the two that lie beyond a boundary at @y. */
static ALWAYS_INLINE void sum_gradients(struct gradients *out, const struct alf_block *b, int y)
{
	const bool upper = y || !b->boundary_above, lower = y < b->out.height || !b->boundary_below;
	const uint8_t *line[6];

	UNROLL
	for (int i = 0; i < 6; i++)
		line[i] = b->in.at + (y - 3 + i) * b->in.stride;
	if (!upper)
		line[2] = line[3];
	if (!lower)
		line[3] = line[2];

	for (int x = 0; x < b->out.width + 4; x += VEC_WORDS) {
		uvec sum[4] = { 0 };

		if (upper)
			add_gradients(sum, line, x - 2);
		if (lower)
			add_gradients(sum, line + 2, x - 2);
		v_store(&out[x / 4], fold32(fold16(sum[0], sum[1]), fold16(sum[2], sum[3])));
	}
}

/* The sums of two directions at right angles, compared, for a block in each doubleword. */
struct axes {
	uvec32 high, low; /* hv1 and hv0, or d1 and d0 */
	uvec32 second_wins; /* a mask */
};

static ALWAYS_INLINE struct axes compare_axes(vec pairs)
{
	const uvec32 first = (uvec32)pairs & 0xffff, second = (uvec32)pairs >> 16;

	return (struct axes){ (uvec32)v_max_u32((vec)first, (vec)second),
			      (uvec32)v_min_u32((vec)first, (vec)second),
			      (uvec32)((vec32)first <= (vec32)second) };
}

/* The part of filtIdx that tells which directions dominate and how strongly. */
static ALWAYS_INLINE uvec32 direction_class(struct axes straight, struct axes diagonal)
{
	const uint32_t unit = ALF_ACTIVITY_CLASSES;
	const vec is_straight = (vec)(diagonal.high * straight.low <= straight.high * diagonal.low);
	const uvec32 high = (uvec32)v_select(is_straight, (vec)straight.high, (vec)diagonal.high);
	const uvec32 low = (uvec32)v_select(is_straight, (vec)straight.low, (vec)diagonal.low);
	/* Masks of the blocks whose dirS is at least 1, and of those where it is 2. */
	const uvec32 directed = (uvec32)((vec32)high > (vec32)(2 * low));
	const uvec32 strong = (uvec32)((vec32)(2 * high) > (vec32)(9 * low));

	return (directed & (unit + ((uvec32)is_straight & (2 * unit)))) + (strong & unit);
}

/* 8.8.5.3. For each block, it writes how many bytes into the set its filter lies. */
static ALWAYS_INLINE void classify(uint32_t *out, const struct gradients *above,
				   const struct gradients *below, int gain, int depth)
{
	struct axes straight, diagonal;
	uvec32 activity, filt_idx, transpose_idx, index;
	vec window[2];

	UNROLL
	for (int i = 0, at = 0; i < 2; i++, at += BLOCKS_PER_VEC)
		window[i] =
			v_shuffle8((vec)((uvec)v_load(&above[at]) + (uvec)v_load(&above[at + 1]) +
					 (uvec)v_load(&below[at]) + (uvec)v_load(&below[at + 1])),
				   V_WORDS(0, 1, 4, 5, 2, 3, 6, 7));
	straight = compare_axes(v_zip_low64(window[0], window[1]));
	diagonal = compare_axes(v_zip_high64(window[0], window[1]));

	activity = ((straight.high + straight.low) * gain) >> (depth - 1);
	activity = (uvec32)v_min_u32((vec)activity, v_splat32(ALF_MAX_ACTIVITY));
	filt_idx = direction_class(straight, diagonal) +
		   (uvec32)v_lookup8(alf_activity_class, (vec)activity);
	transpose_idx = (diagonal.second_wins & 2) + (straight.second_wins & 1);
	index = ALF_TRANSPOSES * filt_idx + transpose_idx;
	v_store(out, v_order_packed((vec)(index * (uint32_t)sizeof(struct alf_filter))));
}

/* Pairs of coefficients for the low and the high half of each lane. The last is for the centre. */
struct alf_taps {
	vec pair[ALF_LUMA_TAPS / 2 + 1][2];
	vec clip[ALF_LUMA_TAPS];
};

/* The 16 bytes at @offset in the filter of the first or second block of each lane. */
static ALWAYS_INLINE vec load_filters(const struct alf_set *set, const uint32_t *place, int half,
				      size_t offset)
{
	__m128i lanes[VEC_LANES];

	UNROLL
	for (int i = 0; i < VEC_LANES; i++)
		lanes[i] = load_lane((const uint8_t *)set->filter + place[2 * i + half] + offset);
	return v_join(lanes);
}

static ALWAYS_INLINE void load_luma_taps(struct alf_taps *taps, const struct alf_set *set,
					 const uint32_t *place, bool clips)
{
	UNROLL
	for (int half = 0; half < 2; half++) {
		const vec first = load_filters(set, place, half, 0);
		const vec second = load_filters(set, place, half, sizeof(__m128i));

		taps->pair[0][half] = v_spread32(first, 0);
		taps->pair[1][half] = v_spread32(first, 1);
		taps->pair[2][half] = v_spread32(first, 2);
		taps->pair[3][half] = v_spread32(first, 3);
		taps->pair[4][half] = v_spread32(second, 0);
		taps->pair[5][half] = v_spread32(second, 1);
		taps->pair[6][half] = v_spread32(second, 2);
	}

	if (!clips)
		return;
	UNROLL
	for (int i = 0; i < ALF_LUMA_TAPS; i++) {
		const size_t offset = offsetof(struct alf_filter, clip) + i / 8 * sizeof(__m128i);
		const vec first = load_filters(set, place, 0, offset);
		const vec second = load_filters(set, place, 1, offset);
		/* Four bounds of each of the lane's two blocks, of which bound i is then spread. */
		const vec both = i % 8 < 4 ? v_zip_low64(first, second) :
					     v_zip_high64(first, second);

		taps->clip[i] = v_shuffle8(both, V_WORDS(0, 0, 0, 0, 4, 4, 4, 4) +
							 v_splat(BOTH_BYTES(2 * (i % 4))));
	}
}

/*
 * Filters one vector of a line. The standard subtracts the centre from each neighbour and clips the
 * difference. This clips the neighbour to a range around the centre, and does all the subtractions
 * at once, with a tap for the centre.
 */
static ALWAYS_INLINE vec filter(const uint8_t *in, ptrdiff_t stride, int reach,
				const struct alf_taps *taps, int plane, bool clips)
{
	const struct alf_tap *shape = plane ? alf_chroma_shape : alf_luma_shape;
	const int count = plane ? ALF_CHROMA_TAPS : ALF_LUMA_TAPS, shift = alf_shift(reach);
	const vec centre = v_load(in), rounding = v_splat32(1 << (shift - 1));
	vec low = v_add_dot16(rounding, v_zip_low16(centre, centre), taps->pair[count / 2][0]);
	vec high = v_add_dot16(rounding, v_zip_high16(centre, centre), taps->pair[count / 2][1]);
	vec mirrored[2];

	UNROLL
	for (int i = 0; i < count; i++) {
		const ptrdiff_t offset =
			imin(shape[i].y, reach) * stride + shape[i].x * column_bytes(plane);
		vec after = v_load(in + offset), before = v_load(in - offset);

		if (clips) {
			after = v_clip(after, centre - taps->clip[i], centre + taps->clip[i]);
			before = v_clip(before, centre - taps->clip[i], centre + taps->clip[i]);
		}
		mirrored[i % 2] = after + before;
		if (i % 2) {
			low = v_add_dot16(low, v_zip_low16(mirrored[0], mirrored[1]),
					  taps->pair[i / 2][0]);
			high = v_add_dot16(high, v_zip_high16(mirrored[0], mirrored[1]),
					   taps->pair[i / 2][1]);
		}
	}
	return centre + v_narrow32(low, high, shift);
}

/* Filters @lines lines from @top, in the column one vector wide that starts at @x. */
static ALWAYS_INLINE void filter_column(const struct alf_block *b, int x, int top, int lines,
					const struct alf_taps *taps, int plane, bool clips)
{
	const vec max = v_splat(pixel_max(b->out.depth));
	const uint8_t *in = b->in.at + top * b->in.stride + x * SAMPLE_BYTES;
	uint8_t *out = b->out.dst + top * b->out.stride + x * SAMPLE_BYTES;

	for (int y = top; y < top + lines; y++, in += b->in.stride, out += b->out.stride) {
		const int reach = alf_reach(b, y, b->out.height);
		vec line;

		prefetch_to_write(out + MAX_CTB_SIZE * SAMPLE_BYTES);
		/* Away from a boundary, the reach is a constant and so are the taps' offsets. */
		if (likely(reach >= ALF_REACH))
			line = filter(in, b->in.stride, ALF_REACH, taps, plane, clips);
		else
			line = filter(in, b->in.stride, reach, taps, plane, clips);
		v_store(out, v_clip_pixels(line, max));
	}
}

static ALWAYS_INLINE void filter_luma(const struct alf_block *block, const struct alf_set *set,
				      bool clips)
{
	const struct alf_block b = *block;
	struct gradients sums[2][MAX_BLOCKS] CACHE_ALIGNED = { 0 };
	uint32_t place[MAX_BLOCKS] CACHE_ALIGNED;

	/*
	 * A row of blocks shares its lower sums with the next. The pass at -4 only prepares the
	 * first row.
	 */
	for (int y = -4, lower = 0; y < b.out.height; y += 4, lower = !lower) {
		const int gain = alf_activity_gain(&b, y);

		sum_gradients(sums[lower], &b, y + 4);
		if (y < 0)
			continue;
		for (int i = 0; i < b.out.width / 4; i += 2 * BLOCKS_PER_VEC)
			classify(&place[i], &sums[!lower][i], &sums[lower][i], gain, b.out.depth);
		for (int x = 0; x < b.out.width; x += VEC_WORDS) {
			struct alf_taps taps;

			load_luma_taps(&taps, set, &place[x / 4], clips);
			filter_column(&b, x, y, 4, &taps, PLANE_LUMA, clips);
		}
	}
}

static void alf_luma(const struct alf_block *block, const struct alf_set *set)
{
	if (set->clips)
		filter_luma(block, set, true);
	else
		filter_luma(block, set, false);
}

static void alf_chroma(const struct alf_block *block, const struct alf_chroma *chroma)
{
	const struct alf_block b = *block;
	vec centre = v_splat(0), clips = v_splat(0);
	struct alf_taps taps;

	UNROLL
	for (int i = 0; i < ALF_CHROMA_TAPS; i++) {
		const vec coeff = v_load_pair(chroma->coeff[i]);

		taps.clip[i] = v_load_pair(chroma->clip[i]);
		clips |= (coeff != 0) & (taps.clip[i] < v_splat(pixel_max(b.out.depth)));
		centre -= coeff;
		if (i % 2) {
			taps.pair[i / 2][0] = v_zip_low16(v_load_pair(chroma->coeff[i - 1]), coeff);
			taps.pair[i / 2][1] = taps.pair[i / 2][0];
		}
	}
	taps.pair[ALF_CHROMA_TAPS / 2][0] = v_zip_low16(centre, centre);
	taps.pair[ALF_CHROMA_TAPS / 2][1] = v_zip_low16(centre, centre);

	/* Going by tiles finishes each cache line of the output soon after it is first touched. */
	for (int y = 0; y < b.out.height; y += 4) {
		for (int x = 0; x < b.out.width; x += VEC_WORDS) {
			const int lines = imin(4, b.out.height - y);

			if (v_any(clips))
				filter_column(&b, x, y, lines, &taps, PLANE_CHROMA, true);
			else
				filter_column(&b, x, y, lines, &taps, PLANE_CHROMA, false);
		}
	}
}

/* Loads two luma samples for each chroma pair. The first pair gets those at @first and @second. */
static ALWAYS_INLINE vec load_luma_pairs(const sample *first, const sample *second, int shift_x)
{
	if (!shift_x)
		return v_load_interleaved((const int16_t *)first, (const int16_t *)second);
	return v_blend16(v_load(first), v_load(second - 1));
}

/* 8.8.5.7. @taps has four pairs of coefficients for each component, in the order of the loads. */
static ALWAYS_INLINE void filter_across(const struct alf_block *b, const vec taps[4][2],
					int shift_x, int shift_y)
{
	const ptrdiff_t stride = b->in.stride / SAMPLE_BYTES;
	const vec max = v_splat(pixel_max(b->out.depth)), limit = max >> 1;
	const vec rounding = v_splat32(1 << (ALF_SHIFT - 1));

	for (ptrdiff_t y = 0; y < b->out.height; y++) {
		const int reach = alf_reach(b, (int)y << shift_y, b->out.height << shift_y);
		const ptrdiff_t one = imin(reach, 1) * stride, two = imin(reach, 2) * stride;
		const sample *at = (const sample *)b->in.at + (y << shift_y) * stride;
		sample *out = (sample *)(b->out.dst + y * b->out.stride);

		for (int x = 0; x < b->out.width; x += VEC_WORDS, at += VEC_WORDS / 2 << shift_x) {
			const vec pairs[4] = {
				load_luma_pairs(at - one, at + two, shift_x),
				load_luma_pairs(at + 1, at + one + 1, shift_x),
				load_luma_pairs(at + one - 1, at + one, shift_x),
				load_luma_pairs(at - 1, at, shift_x),
			};
			vec sum[2] = { rounding, rounding }, change;

			UNROLL
			for (int i = 0; i < 4; i++) {
				sum[0] = v_add_dot16(sum[0], pairs[i], taps[i][0]);
				sum[1] = v_add_dot16(sum[1], pairs[i], taps[i][1]);
			}
			change = v_clip(v_narrow_interleaved(sum[0], sum[1], ALF_SHIFT), ~limit,
					limit);
			v_store(&out[x], v_clip_pixels(v_load(&out[x]) + change, max));
		}
	}
}

static void alf_cc(const struct alf_block *block, const struct alf_chroma *chroma, int shift_x,
		   int shift_y)
{
	const struct alf_block b = *block;
	vec taps[4][2];

	for (int c = 0; c < 2; c++) {
		int centre = 0;

		for (int i = 0; i < ALF_CC_TAPS; i++)
			centre -= chroma->coeff[i][c];
		taps[0][c] = v_splat_pair(chroma->coeff[0][c], chroma->coeff[6][c]);
		taps[1][c] = v_splat_pair(chroma->coeff[2][c], chroma->coeff[5][c]);
		taps[2][c] = v_splat_pair(chroma->coeff[3][c], chroma->coeff[4][c]);
		taps[3][c] = v_splat_pair(chroma->coeff[1][c], centre);
	}
	if (shift_x)
		filter_across(&b, taps, 1, shift_y);
	else
		filter_across(&b, taps, 0, shift_y);
}

DEFINE_INIT(vvc_alf, vvc_dsp)
{
	if (VEC_BITS == 128)
		return;
	dsp->alf_luma = alf_luma;
	dsp->alf_chroma = alf_chroma;
	dsp->alf_cc = alf_cc;
}
