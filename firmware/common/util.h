/* SPDX-License-Identifier: MIT */
/* Arithmetic and compiler helpers. */
#ifndef FIRMWARE_COMMON_UTIL_H
#define FIRMWARE_COMMON_UTIL_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#define CACHE_LINE 64

#define ALWAYS_INLINE inline __attribute__((always_inline))
#define NOINLINE __attribute__((noinline))
#define CACHE_ALIGNED __attribute__((aligned(CACHE_LINE)))
/* Lets position-independent code reach a table without an indirection. */
#define HIDDEN __attribute__((visibility("hidden")))
#define UNROLL _Pragma("GCC unroll 32")

#define likely(x) __builtin_expect(!!(x), 1)
#define unlikely(x) __builtin_expect(!!(x), 0)

#define PASTE_(a, b) a##b
#define PASTE(a, b) PASTE_(a, b)

#define ARRAY_SIZE(array) (sizeof(array) / sizeof(*(array)))
#define container_of(pointer, type, member) ((type *)((char *)(pointer)-offsetof(type, member)))

/* Visits the set bits of an unsigned integer from the lowest up. */
#define for_each_bit(bit, mask)                                         \
	for (uint64_t bit##_left = (mask), bit;                         \
	     bit##_left && ((bit) = __builtin_ctzll(bit##_left), true); \
	     bit##_left &= bit##_left - 1)

static inline int imin(int a, int b)
{
	return a < b ? a : b;
}

static inline int imax(int a, int b)
{
	return a > b ? a : b;
}

static inline int isign(int value)
{
	return (value > 0) - (value < 0);
}

static inline int iclip(int value, int low, int high)
{
	return imin(imax(value, low), high);
}

static inline int16_t clip_int16(int value)
{
	return (int16_t)iclip(value, INT16_MIN, INT16_MAX);
}

static inline int clip64(int64_t value, int low, int high)
{
	value = value < low ? low : value;
	return (int)(value > high ? high : value);
}

static inline int ilog2(unsigned int value)
{
	return 31 - __builtin_clz(value);
}

/* @count is at most 32. */
static inline uint32_t low_bits(int count)
{
	return (uint32_t)((1ULL << count) - 1);
}

/* @alignment is a power of two. */
static inline size_t align_up(size_t size, size_t alignment)
{
	return (size + alignment - 1) & ~(alignment - 1);
}

/*
 * Lays out the parts of one allocation: returns where a part of @size bytes goes and moves @offset
 * past it.
 */
static inline size_t layout_add(size_t *offset, size_t size)
{
	size_t start = align_up(*offset, CACHE_LINE);

	*offset = start + size;
	return start;
}

/* The same, as a pointer into @base. While the allocation is only being measured, both are NULL. */
static inline void *layout_place(void *base, size_t *offset, size_t size)
{
	const size_t start = layout_add(offset, size);

	return base ? (uint8_t *)base + start : NULL;
}

#endif
