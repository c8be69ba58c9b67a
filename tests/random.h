/* SPDX-License-Identifier: MIT */
/* Seeded random numbers for tests, the same on every machine. */
#ifndef TESTS_RANDOM_H
#define TESTS_RANDOM_H

#include <stdint.h>

/* SplitMix64. Any value is a good seed. */
static inline uint32_t random_next(uint64_t *state)
{
	uint64_t z = *state += 0x9e3779b97f4a7c15ULL;

	z = (z ^ z >> 30) * 0xbf58476d1ce4e5b9ULL;
	z = (z ^ z >> 27) * 0x94d049bb133111ebULL;
	return (uint32_t)((z ^ z >> 31) >> 32);
}

/* From @low to @high, both included. */
static inline int random_in(uint64_t *state, int low, int high)
{
	return low + (int)(random_next(state) % (uint32_t)(high - low + 1));
}

#endif
