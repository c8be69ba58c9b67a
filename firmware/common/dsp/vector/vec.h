/* SPDX-License-Identifier: MIT */
/*
 * Vectors of VEC_BITS bits, so that one template serves 128- and 256-bit AVX2 and 512-bit AVX-512.
 *
 * A vec is signed 16-bit words and takes C's operators; the functions here view it as bytes or
 * doublewords where their names say so. As on the CPU, it is a row of 128-bit lanes, and shuffles,
 * zips and packs stay within a lane unless they say otherwise.
 */
#ifndef FIRMWARE_COMMON_DSP_VECTOR_VEC_H
#define FIRMWARE_COMMON_DSP_VECTOR_VEC_H

#include <immintrin.h>

#include "firmware/common/dsp/pixel.h"

#define VEC_BYTES (VEC_BITS / 8)
#define VEC_WORDS (VEC_BITS / 16)
#define VEC_LANES (VEC_BITS / 128)

typedef int16_t vec __attribute__((vector_size(VEC_BYTES)));
typedef uint16_t uvec __attribute__((vector_size(VEC_BYTES)));
typedef int32_t vec32 __attribute__((vector_size(VEC_BYTES)));
typedef uint32_t uvec32 __attribute__((vector_size(VEC_BYTES)));
typedef uint64_t uvec64 __attribute__((vector_size(VEC_BYTES)));

#if VEC_BITS == 128
typedef __m128i native;
#define OP(name) _mm_##name
#elif VEC_BITS == 256
typedef __m256i native;
#define OP(name) _mm256_##name
#else
typedef __m512i native;
#define OP(name) _mm512_##name
#endif

#define BINARY(name, op)                                  \
	static ALWAYS_INLINE vec name(vec a, vec b)       \
	{                                                 \
		return (vec)OP(op)((native)a, (native)b); \
	}

BINARY(v_min, min_epi16)
BINARY(v_max, max_epi16)
BINARY(v_avg, avg_epu16)
BINARY(v_add_saturated, adds_epi16)
BINARY(v_mul_round, mulhrs_epi16) /* (a * b + (1 << 14)) >> 15 */
BINARY(v_add8, add_epi8)
BINARY(v_sub8, sub_epi8)
BINARY(v_min_u8, min_epu8)
BINARY(v_add_saturated8, adds_epi8)
BINARY(v_sub_saturated_u8, subs_epu8)
BINARY(v_add32, add_epi32)
BINARY(v_min_u32, min_epu32)
BINARY(v_max_u32, max_epu32)
BINARY(v_shift_right32, srav_epi32)
BINARY(v_dot8, maddubs_epi16) /* pairs of unsigned bytes by pairs of signed bytes, to words */
BINARY(v_dot16, madd_epi16) /* pairs of words, to doublewords */
BINARY(v_shuffle8, shuffle_epi8)
BINARY(v_pack32, packs_epi32)
BINARY(v_pack_u8, packus_epi16)
BINARY(v_zip_low8, unpacklo_epi8)
BINARY(v_zip_low16, unpacklo_epi16)
BINARY(v_zip_high16, unpackhi_epi16)
BINARY(v_zip_low32, unpacklo_epi32)
BINARY(v_zip_high32, unpackhi_epi32)
BINARY(v_zip_low64, unpacklo_epi64)
BINARY(v_zip_high64, unpackhi_epi64)

static ALWAYS_INLINE vec v_splat(int value)
{
	return (vec)OP(set1_epi16)((short)value);
}

static ALWAYS_INLINE vec v_splat32(int value)
{
	return (vec)OP(set1_epi32)(value);
}

/*
 * v_mul_round() by one of these multiplies by @numerator / (1 << @bits) and rounds, without the
 * product having to fit a word. The fraction must be less than 1.
 */
static ALWAYS_INLINE vec v_fraction(int numerator, int bits)
{
	return v_splat(numerator << (15 - bits));
}

static ALWAYS_INLINE vec v_fractions(vec numerators, int bits)
{
	return numerators << (15 - bits);
}

/* (a + (1 << (bits - 1))) >> bits */
static ALWAYS_INLINE vec v_round_shift(vec a, int bits)
{
	return v_mul_round(a, v_fraction(1, bits));
}

static ALWAYS_INLINE vec v_splat_pair(int even, int odd)
{
	return v_splat32((int)((uint16_t)even | (uint32_t)odd << 16));
}

/* The two words at @pair, in every doubleword. */
static ALWAYS_INLINE vec v_load_pair(const void *pair)
{
	int32_t both;

	memcpy(&both, pair, sizeof(both));
	return v_splat32(both);
}

/* Hides a value, so that a short loop of vector stores is not made into a library call. */
static ALWAYS_INLINE vec v_opaque(vec a)
{
	__asm__("" : "+v"(a));
	return a;
}

static ALWAYS_INLINE vec v_abs(vec a)
{
	return (vec)OP(abs_epi16)((native)a);
}

static ALWAYS_INLINE vec v_clip(vec a, vec low, vec high)
{
	return v_min(v_max(a, low), high);
}

/* @mask comes from a comparison. */
static ALWAYS_INLINE vec v_select(vec mask, vec if_set, vec if_clear)
{
#if VEC_BITS == 512
	/* 0xca is the truth table of a ? b : c. */
	return (vec)_mm512_ternarylogic_epi32((native)mask, (native)if_set, (native)if_clear, 0xca);
#else
	return (vec)OP(blendv_epi8)((native)if_clear, (native)if_set, (native)mask);
#endif
}

/* The even words of one and the odd words of the other. */
static ALWAYS_INLINE vec v_blend16(vec even, vec odd)
{
#if VEC_BITS == 512
	return (vec)_mm512_mask_blend_epi16(0xaaaaaaaa, (native)even, (native)odd);
#else
	return (vec)OP(blend_epi16)((native)even, (native)odd, 0xaa);
#endif
}

static ALWAYS_INLINE vec v_blend32(vec even, vec odd)
{
#if VEC_BITS == 512
	return (vec)_mm512_mask_blend_epi32(0xaaaa, (native)even, (native)odd);
#else
	return (vec)OP(blend_epi32)((native)even, (native)odd, 0xaa >> (8 - VEC_BYTES / 4));
#endif
}

static ALWAYS_INLINE bool v_any(vec mask)
{
#if VEC_BITS == 512
	return _mm512_movepi16_mask((native)mask);
#else
	return OP(movemask_epi8)((native)mask);
#endif
}

static ALWAYS_INLINE vec v_add_dot16(vec sum, vec a, vec b)
{
#ifdef __AVX512VNNI__
	return (vec)OP(dpwssd_epi32)((native)sum, (native)a, (native)b);
#else
	return v_add32(sum, v_dot16(a, b));
#endif
}

/* Two vectors of doublewords, shifted right and packed to words. */
static ALWAYS_INLINE vec v_narrow32(vec low, vec high, int shift)
{
	return v_pack32((vec)OP(srai_epi32)((native)low, shift),
			(vec)OP(srai_epi32)((native)high, shift));
}

/* As v_narrow32(), for results that fit a word, which go to even and odd places. */
static ALWAYS_INLINE vec v_narrow_interleaved(vec even, vec odd, int shift)
{
	return v_blend16((vec)((vec32)even >> shift), (vec)((uvec32)odd << (16 - shift)));
}

static ALWAYS_INLINE vec v_load(const void *from)
{
	vec a;

	memcpy(&a, from, sizeof(a));
	return a;
}

static ALWAYS_INLINE void v_store(void *to, vec a)
{
	memcpy(to, &a, sizeof(a));
}

static ALWAYS_INLINE __m128i load_lane(const void *from)
{
	return _mm_loadu_si128((const __m128i *)from);
}

static ALWAYS_INLINE __m128i load_half_lane(const void *from)
{
	return _mm_loadl_epi64((const __m128i *)from);
}

/* The same lane in each. */
static ALWAYS_INLINE vec v_repeat(__m128i lane)
{
#if VEC_BITS == 128
	return (vec)lane;
#elif VEC_BITS == 256
	return (vec)_mm256_broadcastsi128_si256(lane);
#else
	return (vec)_mm512_broadcast_i32x4(lane);
#endif
}

#define V_BYTES(...) v_repeat(_mm_setr_epi8(__VA_ARGS__))

/*
 * Patterns for v_shuffle8(), a word at a time. WORD_PATTERN() takes a whole word of the lane.
 * BYTE_PATTERN() takes one byte, and zeroes the high one. Both work on a number or on a vec.
 */
#define SHUFFLE_ZERO 0x80
#define BOTH_BYTES(byte) (0x0101 * (byte))
#define WORD_PATTERN(i) (BOTH_BYTES(2) * (i) + (1 << 8))
#define BYTE_PATTERN(i) ((i) | (short)(SHUFFLE_ZERO << 8))
#define WORD_AT(i) (short)WORD_PATTERN(i)
#define V_WORDS(a, b, c, d, e, f, g, h)                                                     \
	v_repeat(_mm_setr_epi16(WORD_AT(a), WORD_AT(b), WORD_AT(c), WORD_AT(d), WORD_AT(e), \
				WORD_AT(f), WORD_AT(g), WORD_AT(h)))

/* Entry @index of a table of 16 bytes, as a word. */
static ALWAYS_INLINE vec v_lookup8(const void *table, vec index)
{
	return v_shuffle8(v_repeat(load_lane(table)), BYTE_PATTERN(index));
}

/* Doubleword @index of each lane, all over that lane. */
#define SPREAD_PATTERN(index) (_MM_SHUFFLE(1, 1, 1, 1) * (index))
#define v_spread32(a, index) ((vec)OP(shuffle_epi32)((native)(a), SPREAD_PATTERN(index)))

static ALWAYS_INLINE vec v_join(const __m128i lanes[VEC_LANES])
{
#if VEC_BITS == 128
	return (vec)lanes[0];
#elif VEC_BITS == 256
	return (vec)_mm256_set_m128i(lanes[1], lanes[0]);
#else
	native all = _mm512_inserti32x4(_mm512_castsi128_si512(lanes[0]), lanes[1], 1);

	return (vec)_mm512_inserti32x4(_mm512_inserti32x4(all, lanes[2], 2), lanes[3], 3);
#endif
}

static ALWAYS_INLINE void v_split(__m128i lanes[VEC_LANES], vec a)
{
#if VEC_BITS == 128
	lanes[0] = (native)a;
#elif VEC_BITS == 256
	lanes[0] = _mm256_castsi256_si128((native)a);
	lanes[1] = _mm256_extracti128_si256((native)a, 1);
#else
	lanes[0] = _mm512_castsi512_si128((native)a);
	lanes[1] = _mm512_extracti32x4_epi32((native)a, 1);
	lanes[2] = _mm512_extracti32x4_epi32((native)a, 2);
	lanes[3] = _mm512_extracti32x4_epi32((native)a, 3);
#endif
}

/* Lane i gets the 16 bytes at @from + 8 * i. Reads at most a whole vector. */
static ALWAYS_INLINE vec v_load_overlapping(const void *from)
{
#if VEC_BITS == 128
	return v_load(from);
#elif VEC_BITS == 256
	return (vec)_mm256_loadu2_m128i((const __m128i *)((const uint8_t *)from + 8), from);
#else
	return (vec)_mm512_permutexvar_epi64(_mm512_setr_epi64(0, 1, 1, 2, 2, 3, 3, 4),
					     (native)v_load(from));
#endif
}

/* After a pack of a and b, puts all of a before all of b. */
static ALWAYS_INLINE vec v_order_packed(vec packed)
{
#if VEC_BITS == 128
	return packed;
#elif VEC_BITS == 256
	return (vec)_mm256_permute4x64_epi64((native)packed, _MM_SHUFFLE(3, 1, 2, 0));
#else
	return (vec)_mm512_permutexvar_epi64(_mm512_setr_epi64(0, 2, 4, 6, 1, 3, 5, 7),
					     (native)packed);
#endif
}

/* These load half a vector, to be widened, and store the low half of one that has been narrowed. */
#if VEC_BITS == 128
#define LOAD_HALF(from) load_half_lane(from)
#define STORE_HALF(to, a) _mm_storel_epi64((__m128i *)(to), (native)(a))
#elif VEC_BITS == 256
#define LOAD_HALF(from) load_lane(from)
#define STORE_HALF(to, a) _mm_storeu_si128((__m128i *)(to), _mm256_castsi256_si128((native)(a)))
#else
#define LOAD_HALF(from) _mm256_loadu_si256((const __m256i *)(from))
#define STORE_HALF(to, a) _mm256_storeu_si256((__m256i *)(to), _mm512_castsi512_si256((native)(a)))
#endif

/* Words from @even and @odd in turn, across the whole vector. */
static ALWAYS_INLINE vec v_load_interleaved(const int16_t *even, const int16_t *odd)
{
	return (vec)OP(cvtepu16_epi32)(LOAD_HALF(even)) |
	       (vec)OP(slli_epi32)(OP(cvtepu16_epi32)(LOAD_HALF(odd)), 16);
}

/* The two halves of a vector, to places of their own. */
static ALWAYS_INLINE void v_store_halves(void *first, void *second, vec a)
{
	STORE_HALF(first, a);
#if VEC_BITS == 128
	_mm_storeh_pi(second, _mm_castsi128_ps((native)a));
#elif VEC_BITS == 256
	_mm_storeu_si128(second, _mm256_extracti128_si256((native)a, 1));
#else
	_mm256_storeu_si256(second, _mm512_extracti64x4_epi64((native)a, 1));
#endif
}

/* VEC_WORDS samples, one to a word. */
static ALWAYS_INLINE vec v_load_pixels(const void *from)
{
	return SAMPLE_BITS == 8 ? (vec)OP(cvtepu8_epi16)(LOAD_HALF(from)) : v_load(from);
}

/* Stores VEC_WORDS samples. The pack to 8 bits clips them; deeper ones must be in range already. */
static ALWAYS_INLINE void v_store_pixels(void *to, vec a)
{
	if (SAMPLE_BITS == 8)
		STORE_HALF(to, v_order_packed(v_pack_u8(a, a)));
	else
		v_store(to, a);
}

/* Prepares words for v_store_pixels(), which at 8 bits does the clipping itself. */
static ALWAYS_INLINE vec v_clip_pixels(vec a, vec max)
{
	return SAMPLE_BITS == 8 ? a : v_clip(a, v_splat(0), max);
}

/* Stores a whole vector of samples, or only four if @width is less than a vector. */
static ALWAYS_INLINE void v_store_row(void *to, vec a, int width)
{
	if (width >= VEC_WORDS) {
		v_store_pixels(to, a);
		return;
	}
	if (SAMPLE_BITS == 8)
		a = v_pack_u8(a, a);
	memcpy(to, &a, 4 * PIXEL_BYTES);
}

/*
 * Whether this build installs its functions for lines of @width words. They must fill its vectors,
 * except that the narrowest build also takes lines of four. A wider build that is installed later
 * replaces them where it can.
 */
static ALWAYS_INLINE bool takes_width(int width)
{
	return VEC_BITS == 128 ? width == 4 || width == 8 : width >= VEC_WORDS;
}

#endif
