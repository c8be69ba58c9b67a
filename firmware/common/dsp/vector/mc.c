// SPDX-License-Identifier: MIT
/*
 * Sample interpolation and weighted prediction. A block is taken in columns one vector wide, each
 * from top to bottom with the filter's window of lines in registers, and goes straight to its
 * output.
 */
#include "firmware/common/dsp/dsp.h"
#include "firmware/common/dsp/vector/vec.h"

/* Taps are applied two at a time. */
#define MAX_PAIRS (MC_MAX_TAPS / 2)

/* One column of a block. */
struct column {
	const uint8_t *src;
	uint8_t *dst;
	int16_t *tmp;
	ptrdiff_t src_stride, dst_stride;
};

struct mc_constants {
	/* Two neighbouring taps in each: bytes where they apply to 8-bit samples, else words. */
	vec across[MAX_PAIRS], down[MAX_PAIRS];
	vec shift; /* shift1, in doublewords */
	vec gain; /* 1 << shift3 */
	vec descale; /* for v_mul_round(), from an intermediate or the sum of two to a sample */
	vec unbias; /* what the biases in such a sum come to, in a sample */
	vec max;
};

/* Two lines interleaved, ready for a pair of taps. 8-bit samples need only @low. */
struct line_pair {
	vec low, high;
};

static ALWAYS_INLINE void load_taps(vec *pairs, int plane, const int8_t *taps, bool as_bytes)
{
	UNROLL
	for (ptrdiff_t i = 0; i < MAX_PAIRS >> plane; i++) {
		int16_t both;

		memcpy(&both, &taps[2 * i], sizeof(both));
		pairs[i] = v_splat(both);
		if (!as_bytes)
			pairs[i] = v_zip_low8(pairs[i], pairs[i]) >> 8;
	}
}

/* The chroma filter reads one pair before a block. */
static ALWAYS_INLINE int samples_before(int plane)
{
	return plane == PLANE_CHROMA ? 2 : MC_BEFORE;
}

static ALWAYS_INLINE vec filter_across_8(const uint8_t *src, const struct mc_constants *k,
					 int plane)
{
	const vec line = v_load_overlapping(src - samples_before(plane));
	const vec first = plane ? V_BYTES(0, 2, 1, 3, 2, 4, 3, 5, 4, 6, 5, 7, 6, 8, 7, 9) :
				  V_BYTES(0, 1, 1, 2, 2, 3, 3, 4, 4, 5, 5, 6, 6, 7, 7, 8);
	vec sum = v_splat(0);

	UNROLL
	for (int i = 0; i < MAX_PAIRS >> plane; i++)
		sum += v_dot8(v_shuffle8(line, first + v_splat(BOTH_BYTES(2 * i) << plane)),
			      k->across[i]);
	return sum;
}

static ALWAYS_INLINE vec filter_across_16(const uint8_t *src, const struct mc_constants *k,
					  int plane)
{
	const uint8_t *start = src - samples_before(plane) * PIXEL_BYTES;
	const int pairs = MAX_PAIRS >> plane, half = pairs / 2;
	vec window[MAX_PAIRS + MAX_PAIRS / 2], low, high;

	/* The high half of a lane is four samples on, so it shares most of the low half's pairs. */
	UNROLL
	for (int i = 0; i < pairs + half; i++) {
		vec line = v_load(start + 4 * PIXEL_BYTES * (i / half));

		if (plane)
			window[i] = v_shuffle8(line, V_WORDS(0, 2, 1, 3, 2, 4, 3, 5));
		else if (i % 2)
			window[i] = v_shuffle8(line, V_WORDS(2, 3, 3, 4, 4, 5, 5, 6));
		else
			window[i] = v_shuffle8(line, V_WORDS(0, 1, 1, 2, 2, 3, 3, 4));
	}

	low = v_dot16(window[0], k->across[0]);
	high = v_dot16(window[half], k->across[0]);
	UNROLL
	for (int i = 1; i < pairs; i++) {
		low = v_add_dot16(low, window[i], k->across[i]);
		high = v_add_dot16(high, window[half + i], k->across[i]);
	}
	return v_pack32(v_shift_right32(low, k->shift), v_shift_right32(high, k->shift));
}

/* The next line of the column, filtered across if the filter does that. */
static ALWAYS_INLINE vec read_line(struct column *c, const struct mc_constants *k, int plane,
				   enum mc_filter filter)
{
	const uint8_t *src = c->src;

	c->src += c->src_stride;
	if (!(filter & MC_H))
		return v_load_pixels(src);
	return SAMPLE_BITS == 8 ? filter_across_8(src, k, plane) : filter_across_16(src, k, plane);
}

static ALWAYS_INLINE bool pairs_are_bytes(enum mc_filter filter)
{
	return SAMPLE_BITS == 8 && filter == MC_V;
}

static ALWAYS_INLINE struct line_pair pair_lines(vec upper, vec lower, enum mc_filter filter)
{
	if (pairs_are_bytes(filter))
		return (struct line_pair){ .low = upper | lower << 8 };
	return (struct line_pair){ v_zip_low16(upper, lower), v_zip_high16(upper, lower) };
}

/* Only two filters in turn can overflow a word, so only they take off MC_BIAS before packing. */
static ALWAYS_INLINE bool is_biased(enum mc_filter filter, enum mc_output output)
{
	return filter == MC_HV && output != MC_PUT;
}

/* @window has a pair for each line; the taps use every other one. */
static ALWAYS_INLINE vec filter_down(const struct line_pair *window, const struct mc_constants *k,
				     int plane, enum mc_output output, enum mc_filter filter)
{
	vec low = v_splat32(is_biased(filter, output) ? -(MC_BIAS << MC_FILTER_BITS) : 0),
	    high = low;

	UNROLL
	for (ptrdiff_t i = 0; i < MAX_PAIRS >> plane; i++) {
		const struct line_pair *pair = &window[2 * i];

		if (pairs_are_bytes(filter)) {
			low += v_dot8(pair->low, k->down[i]);
		} else if (!i && !is_biased(filter, output)) {
			low = v_dot16(pair->low, k->down[i]);
			high = v_dot16(pair->high, k->down[i]);
		} else {
			low = v_add_dot16(low, pair->low, k->down[i]);
			high = v_add_dot16(high, pair->high, k->down[i]);
		}
	}
	if (pairs_are_bytes(filter))
		return low;
	if (filter == MC_HV)
		return v_narrow32(low, high, MC_FILTER_BITS);
	return v_pack32(v_shift_right32(low, k->shift), v_shift_right32(high, k->shift));
}

/* A sum that saturates is far enough out of range to be clipped to the same sample. */
static ALWAYS_INLINE void write_line(struct column *c, const struct mc_constants *k, vec line,
				     enum mc_output output, enum mc_filter filter)
{
	if (output == MC_PREP) {
		v_store(c->tmp, is_biased(filter, output) ? line : line - MC_BIAS);
	} else if (output == MC_PUT) {
		v_store_pixels(c->dst, v_clip_pixels(v_mul_round(line, k->descale), k->max));
	} else {
		line = v_mul_round(v_add_saturated(line, v_load(c->tmp)), k->descale) + k->unbias;
		v_store_pixels(c->dst, v_clip_pixels(line, k->max));
	}
	c->dst += c->dst_stride;
	c->tmp += MC_TMP_STRIDE;
}

static ALWAYS_INLINE void predict_with_window(struct column *c, const struct mc_constants *k,
					      int height, int plane, enum mc_output output,
					      enum mc_filter filter)
{
	const int taps = mc_taps(plane);
	struct line_pair window[2 * MAX_PAIRS];
	vec last;

	c->src -= (taps / 2 - 1) * c->src_stride;
	last = read_line(c, k, plane, filter);
	UNROLL
	for (int i = 0; i < taps - 2; i++) {
		vec line = read_line(c, k, plane, filter);

		window[i] = pair_lines(last, line, filter);
		last = line;
	}

	for (int y = 0; y < height; y += 2) {
		UNROLL
		for (int i = 0; i < 2; i++) {
			vec line = read_line(c, k, plane, filter);

			window[taps - 2 + i] = pair_lines(last, line, filter);
			last = line;
			write_line(c, k, filter_down(&window[i], k, plane, output, filter), output,
				   filter);
		}
		UNROLL
		for (int i = 0; i < taps - 2; i++)
			window[i] = window[i + 2];
	}
}

static ALWAYS_INLINE void predict_by_line(struct column *c, const struct mc_constants *k,
					  int height, int plane, enum mc_output output,
					  enum mc_filter filter)
{
	for (int y = 0; y < height; y += 2) {
		UNROLL
		for (int i = 0; i < 2; i++) {
			vec line = read_line(c, k, plane, filter);

			write_line(c, k, filter == MC_COPY ? line * k->gain : line, output, filter);
		}
	}
}

static ALWAYS_INLINE void copy_block(const struct mc_block *block, const uint8_t *src,
				     ptrdiff_t src_stride)
{
	const ptrdiff_t bytes = VEC_WORDS * PIXEL_BYTES, dst_stride = block->dst_stride;
	const int width = block->width, height = block->height;
	uint8_t *dst = block->dst;

	for (int y = 0; y < height; y++, src += src_stride, dst += dst_stride)
		for (ptrdiff_t x = 0; x < width * PIXEL_BYTES; x += bytes)
			memcpy(dst + x, src + x, bytes);
}

static ALWAYS_INLINE void predict(const struct mc_block *block, const uint8_t *src,
				  ptrdiff_t src_stride, const int8_t *across, const int8_t *down,
				  int plane, enum mc_output output, enum mc_filter filter)
{
	const struct mc_block b = *block;
	const int depth = known_depth(b.depth), headroom = MC_BITS - depth;
	/* An average has two predictions in its sum, and the one from tmp is always biased. */
	const int shift = output == MC_PUT ? headroom : headroom + 1;
	const int biases = is_biased(filter, output) ? 2 : 1;
	struct mc_constants k = {
		.shift = v_splat32(depth - 8),
		.gain = v_splat(1 << headroom),
		.descale = v_fraction(1, shift),
		.unbias = v_splat((biases * MC_BIAS) >> shift),
		.max = v_splat(pixel_max(depth)),
	};

	if (filter == MC_COPY && output == MC_PUT) {
		copy_block(block, src, src_stride);
		return;
	}
	if (filter & MC_H)
		load_taps(k.across, plane, across, SAMPLE_BITS == 8);
	if (filter & MC_V)
		load_taps(k.down, plane, down, pairs_are_bytes(filter));

	/* The narrowest build only gets blocks of one column, since a wider one takes the rest. */
	for (int x = 0; x < (VEC_BITS == 128 ? 1 : b.width); x += VEC_WORDS) {
		struct column c = {
			.src = src + x * PIXEL_BYTES,
			.dst = b.dst + x * PIXEL_BYTES,
			.tmp = b.tmp->narrow + x,
			.src_stride = src_stride,
			.dst_stride = b.dst_stride,
		};

		if (filter & MC_V)
			predict_with_window(&c, &k, b.height, plane, output, filter);
		else
			predict_by_line(&c, &k, b.height, plane, output, filter);
	}
}

static void weight(const struct mc_block *block, const union mc_tmp *second,
		   const struct mc_weights *weights)
{
	const struct mc_block b = *block;
	const vec factors =
		v_zip_low16(v_load_pair(weights->weight[0]), v_load_pair(weights->weight[1]));
	const vec rounding =
		v_zip_low32(v_splat32(weights->rounding[0]), v_splat32(weights->rounding[1]));
	const vec shift = v_splat32(weights->shift), max = v_splat(pixel_max(b.depth));

	for (ptrdiff_t y = 0; y < b.height; y++) {
		for (int x = 0; x < b.width; x += VEC_WORDS) {
			vec one = v_load(&b.tmp->narrow[y * MC_TMP_STRIDE + x]);
			vec two = v_load(&second->narrow[y * MC_TMP_STRIDE + x]);
			vec low = v_add_dot16(rounding, v_zip_low16(one, two), factors);
			vec high = v_add_dot16(rounding, v_zip_high16(one, two), factors);
			vec line =
				v_pack32(v_shift_right32(low, shift), v_shift_right32(high, shift));

			v_store_pixels(b.dst + y * b.dst_stride + x * PIXEL_BYTES,
				       v_clip_pixels(line, max));
		}
	}
}

#include "firmware/common/dsp/mc_table.h"

DEFINE_INIT(mc, dsp)
{
	install_mc(dsp, mc_width_class(VEC_WORDS), weight);
}
