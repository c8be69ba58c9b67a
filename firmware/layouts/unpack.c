// SPDX-License-Identifier: MIT
/*
 * Unpacks blocks of 16 samples by 4 lines in registers. The boards that have these layouts are Arm,
 * so this is written with the compiler's own 16-byte vectors, which become NEON there.
 */
#include "firmware/common/util.h"
#include "firmware/layouts/unpack.h"

#ifndef VARIANT
#define VARIANT c
#endif

#define WIDTH 16

typedef uint8_t u8x16 __attribute__((vector_size(16)));
typedef uint16_t u16x8 __attribute__((vector_size(16)));
typedef uint32_t u32x4 __attribute__((vector_size(16)));
typedef uint64_t u64x2 __attribute__((vector_size(16)));

#define shuffle __builtin_shufflevector

/* Each has code of its own. */
enum kind {
	BYTES,
	BYTES_4X4,
	WORDS,
	WORDS_4X4,
	FIVES,
	FIVES_4X4,
	THREES,
	SPLIT_DOWN,
	SPLIT_ALONG,
};

/* A line of a block: 16 bytes in the first vector, or 16 words with their samples in the high bits. */
struct line {
	u16x8 half[2];
};

static ALWAYS_INLINE bool has_bytes(enum kind kind)
{
	return kind == BYTES || kind == BYTES_4X4;
}

static ALWAYS_INLINE u8x16 load(const uint8_t *from)
{
	u8x16 v;

	memcpy(&v, from, sizeof(v));
	return v;
}

/* The bit at which sample @i starts. */
#define FIVES_BIT(i) (10 * (i))
#define THREES_BIT(i) ((i) / 3 * 32 + (i) % 3 * 10)

#define PAIR(bit) (bit) / 8, (bit) / 8 + 1
#define RAISE(bit) (1 << (6 - (bit) % 8))
#define AT(packing, i, start) (packing##_BIT(i) - 8 * (start))
#define FOUR(f, packing, i, start)                                                                \
	f(AT(packing, i, start)), f(AT(packing, (i) + 1, start)), f(AT(packing, (i) + 2, start)), \
		f(AT(packing, (i) + 3, start))
#define EIGHT(f, packing, i, start) FOUR(f, packing, i, start), FOUR(f, packing, (i) + 4, start)

/*
 * Samples @i to @i + 7, from the 16 bytes at @start. Each gets the two bytes that it lies in, and a
 * product moves it to the high bits.
 */
#define TEN_BITS(packing, from, i, start)                                                    \
	((u16x8)shuffle(load((from) + (start)), (u8x16){}, EIGHT(PAIR, packing, i, start)) * \
		 (u16x8){ EIGHT(RAISE, packing, i, start) } &                                \
	 0xffc0)

/* The loads overlap, so that none reaches past the 20 bytes. */
static ALWAYS_INLINE struct line load_fives(const uint8_t *from)
{
	return (struct line){ { TEN_BITS(FIVES, from, 0, 0), TEN_BITS(FIVES, from, 8, 4) } };
}

/* One third of the 48 samples in 64 bytes. */
static ALWAYS_INLINE struct line load_threes(const uint8_t *from, int third)
{
	if (third == 0)
		return (struct line){ { TEN_BITS(THREES, from, 0, 0),
					TEN_BITS(THREES, from, 8, 8) } };
	if (third == 1)
		return (struct line){ { TEN_BITS(THREES, from, 16, 20),
					TEN_BITS(THREES, from, 24, 32) } };
	return (struct line){ { TEN_BITS(THREES, from, 32, 40), TEN_BITS(THREES, from, 40, 48) } };
}

static ALWAYS_INLINE struct line load_words(const uint8_t *from)
{
	return (struct line){ { (u16x8)load(from), (u16x8)load(from + sizeof(u16x8)) } };
}

/* The words whose low bytes are @low and whose high bytes are @high. */
static ALWAYS_INLINE struct line join_bytes(u8x16 low, u8x16 high)
{
	return (struct line){ {
		(u16x8)shuffle(low, high, 0, 16, 1, 17, 2, 18, 3, 19, 4, 20, 5, 21, 6, 22, 7, 23),
		(u16x8)shuffle(low, high, 8, 24, 9, 25, 10, 26, 11, 27, 12, 28, 13, 29, 14, 30, 15,
			       31),
	} };
}

/* Line @n of a split strip. Shifting words moves the bits of both their bytes to the top. */
static ALWAYS_INLINE struct line load_split(const uint8_t *strip, int n, bool down)
{
	const u8x16 high = load(strip + (n + 1) * LAYOUT_SPLIT_WIDTH);
	u8x16 low = load(strip);

	if (down) {
		low = (u8x16)((u16x8)low << (6 - 2 * n));
	} else {
		const uint32_t four = ((u32x4)low)[n];

		/* Lane k then has the bits of samples k, k + 4, k + 8 and k + 12. */
		low = (u8x16)((u32x4){ four, four, four, four } << (u32x4){ 6, 4, 2, 0 });
		low = shuffle(low, low, 0, 4, 8, 12, 1, 5, 9, 13, 2, 6, 10, 14, 3, 7, 11, 15);
	}
	return join_bytes(low & 0xc0, high);
}

/* Four tiles of 4x4 bytes are the transpose of four lines, in units of 32 bits. */
static ALWAYS_INLINE void load_byte_tiles(struct line *block, const uint8_t *from)
{
	const u32x4 a = (u32x4)load(from), b = (u32x4)load(from + 16);
	const u32x4 c = (u32x4)load(from + 32), d = (u32x4)load(from + 48);
	const u64x2 left[2] = { (u64x2)shuffle(a, b, 0, 4, 1, 5),
				(u64x2)shuffle(a, b, 2, 6, 3, 7) };
	const u64x2 right[2] = { (u64x2)shuffle(c, d, 0, 4, 1, 5),
				 (u64x2)shuffle(c, d, 2, 6, 3, 7) };

	UNROLL
	for (int n = 0; n < 2; n++) {
		block[2 * n].half[0] = (u16x8)shuffle(left[n], right[n], 0, 2);
		block[2 * n + 1].half[0] = (u16x8)shuffle(left[n], right[n], 1, 3);
	}
}

/* Puts two tiles of 4x4 words side by side, as one half of each line. */
static ALWAYS_INLINE void join_tiles(struct line *block, int half, struct line a, struct line b)
{
	UNROLL
	for (int n = 0; n < 2; n++) {
		const u64x2 left = (u64x2)a.half[n], right = (u64x2)b.half[n];

		block[2 * n].half[half] = (u16x8)shuffle(left, right, 0, 2);
		block[2 * n + 1].half[half] = (u16x8)shuffle(left, right, 1, 3);
	}
}

/* @lines are the starts of the strip's lines, and the block is @at bytes into each. */
static ALWAYS_INLINE void load_block(struct line *block, const uint8_t *const *lines, size_t at,
				     int third, enum kind kind)
{
	const uint8_t *first = lines[0] + at;

	if (kind == BYTES_4X4) {
		load_byte_tiles(block, first);
	} else if (kind == WORDS_4X4) {
		join_tiles(block, 0, load_words(first), load_words(first + 32));
		join_tiles(block, 1, load_words(first + 64), load_words(first + 96));
	} else if (kind == FIVES_4X4) {
		join_tiles(block, 0, load_fives(first), load_fives(first + 20));
		join_tiles(block, 1, load_fives(first + 40), load_fives(first + 60));
	} else {
		UNROLL
		for (int n = 0; n < LAYOUT_STRIP; n++) {
			if (kind == BYTES)
				block[n].half[0] = (u16x8)load(lines[n] + at);
			else if (kind == WORDS)
				block[n] = load_words(lines[n] + at);
			else if (kind == FIVES)
				block[n] = load_fives(lines[n] + at);
			else if (kind == THREES)
				block[n] = load_threes(lines[n] + at, third);
			else
				block[n] = load_split(first, n, kind == SPLIT_DOWN);
		}
	}
}

static ALWAYS_INLINE void store_bytes(const struct layout_read *r, ptrdiff_t line, size_t x,
				      u8x16 v, bool planar)
{
	if (planar) {
		const u64x2 apart =
			(u64x2)shuffle(v, v, 0, 2, 4, 6, 8, 10, 12, 14, 1, 3, 5, 7, 9, 11, 13, 15);
		const uint64_t cb = apart[0], cr = apart[1];

		memcpy(r->to + line + x / 2, &cb, sizeof(cb));
		memcpy(r->to_cr + line + x / 2, &cr, sizeof(cr));
	} else {
		memcpy(r->to + line + x, &v, sizeof(v));
	}
}

static ALWAYS_INLINE void store_words(const struct layout_read *r, ptrdiff_t line, size_t x,
				      struct line words, bool planar)
{
	const u16x8 a = words.half[0] >> r->shift, b = words.half[1] >> r->shift;

	if (planar) {
		const u16x8 cb = shuffle(a, b, 0, 2, 4, 6, 8, 10, 12, 14);
		const u16x8 cr = shuffle(a, b, 1, 3, 5, 7, 9, 11, 13, 15);

		memcpy(r->to + line + x, &cb, sizeof(cb));
		memcpy(r->to_cr + line + x, &cr, sizeof(cr));
	} else {
		memcpy(r->to + line + 2 * x, &a, sizeof(a));
		memcpy(r->to + line + 2 * x + sizeof(a), &b, sizeof(b));
	}
}

/**
 * struct strip - the way along four lines
 * @from: where each starts in the buffer
 * @to: where each starts in the destination, if it is wanted
 * @wanted: a bit for each
 * @log2_units: of the units that follow each other in memory: those in a tile, or just one
 * @unit_bytes: from one of those to the next
 * @step: bytes from one such run of units to the next
 * @ahead: memory that later strips will read, as much of it as this one does
 * @ahead_step: as @step, for that memory
 */
struct strip {
	const uint8_t *from[LAYOUT_STRIP];
	ptrdiff_t to[LAYOUT_STRIP];
	unsigned int wanted;
	unsigned int log2_units;
	size_t unit_bytes;
	size_t step;
	const uint8_t *ahead;
	size_t ahead_step;
};

static ALWAYS_INLINE void unpack_strip(const struct strip s, const struct layout_read r,
				       enum kind kind, bool planar)
{
	const int blocks = kind == THREES ? 3 : 1;
	const int cache_lines = has_bytes(kind) ? 1 : blocks + 1;
	size_t unit = r.x / (blocks * WIDTH);

	for (size_t x = 0; x < r.samples; unit++) {
		const size_t run = unit >> s.log2_units;
		const size_t within = (unit & low_bits(s.log2_units)) * s.unit_bytes;
		const size_t at = run * s.step + within;
		const uint8_t *ahead = s.ahead + run * s.ahead_step + within * LAYOUT_STRIP;

		for (int n = 0; n < cache_lines; n++)
			__builtin_prefetch(ahead + n * CACHE_LINE);
		UNROLL
		for (int third = 0; third < blocks; third++, x += WIDTH) {
			struct line block[LAYOUT_STRIP];

			load_block(block, s.from, at, third, kind);
			UNROLL
			for (int n = 0; n < LAYOUT_STRIP; n++) {
				if (!(s.wanted >> n & 1))
					continue;
				if (has_bytes(kind))
					store_bytes(&r, s.to[n], x, (u8x16)block[n].half[0],
						    planar);
				else
					store_words(&r, s.to[n], x, block[n], planar);
			}
		}
	}
}

/*
 * A strip takes a little from each tile, which the CPU does not foresee. So the next row of tiles
 * is fetched meanwhile, in the order of its addresses.
 */
static void plan_prefetch(struct strip *s, const struct slvpu_geometry *g, const uint8_t *memory,
			  const struct layout_read *r, uint32_t top)
{
	const uint32_t lines = g->layout.tile_lines[r->plane];
	const uint32_t later = top + imax(lines, 2 * LAYOUT_STRIP);
	const uint32_t y = later < r->y + r->lines ? later : top;

	s->ahead = memory + slvpu_geometry_offset(g, r->plane, 0, y - y % lines) +
		   y % lines * (g->plane[r->plane].down / lines);
	s->ahead_step = g->layout.order == SLVPU_ORDER_ROWS ?
				LAYOUT_STRIP * s->unit_bytes << s->log2_units :
				s->step;
}

/* A buffer may end within a strip, unless its tiles are a strip high or more. */
static struct strip find_strip(const struct slvpu_geometry *g, const uint8_t *memory,
			       const struct layout_read *r, uint32_t top)
{
	const uint32_t unit = layout_unit(&g->layout), tile = g->layout.tile_samples;
	struct strip s = {
		.log2_units = tile > unit ? ilog2(tile / unit) : 0,
		.unit_bytes = unit * g->layout.tile_bytes / tile,
		.step = g->plane[r->plane].across * (tile > unit ? 1 : unit / tile),
	};

	for (uint32_t n = 0, y = top; n < LAYOUT_STRIP; n++, y++) {
		const bool wanted = y >= r->y && y < r->y + r->lines;

		s.from[n] = memory + slvpu_geometry_offset(g, r->plane, 0, wanted ? y : top);
		s.to[n] = wanted ? (ptrdiff_t)(y - r->y) * r->stride : 0;
		s.wanted |= wanted << n;
	}
	plan_prefetch(&s, g, memory, r, top);
	return s;
}

static ALWAYS_INLINE void unpack(const struct slvpu_geometry *g, const uint8_t *memory,
				 const struct layout_read *r, enum kind kind)
{
	for (uint32_t y = r->y - r->y % LAYOUT_STRIP; y < r->y + r->lines; y += LAYOUT_STRIP) {
		const struct strip strip = find_strip(g, memory, r, y);

		if (r->to_cr)
			unpack_strip(strip, *r, kind, true);
		else
			unpack_strip(strip, *r, kind, false);
	}
}

void PASTE(layout_unpack_, VARIANT)(const struct slvpu_geometry *g, const uint8_t *memory,
				    const struct layout_read *r)
{
	const bool small_tiles = g->layout.tile_lines[0] == LAYOUT_STRIP;
	const enum slvpu_packing packing = g->layout.packing;

	if (packing == SLVPU_PACKING_SPLIT_DOWN)
		unpack(g, memory, r, SPLIT_DOWN);
	else if (packing == SLVPU_PACKING_SPLIT_ALONG)
		unpack(g, memory, r, SPLIT_ALONG);
	else if (packing == SLVPU_PACKING_3_IN_4)
		unpack(g, memory, r, THREES);
	else if (packing == SLVPU_PACKING_4_IN_5 && small_tiles)
		unpack(g, memory, r, FIVES_4X4);
	else if (packing == SLVPU_PACKING_4_IN_5)
		unpack(g, memory, r, FIVES);
	else if (g->samples->bytes == 2 && small_tiles)
		unpack(g, memory, r, WORDS_4X4);
	else if (g->samples->bytes == 2)
		unpack(g, memory, r, WORDS);
	else if (small_tiles)
		unpack(g, memory, r, BYTES_4X4);
	else
		unpack(g, memory, r, BYTES);
}
