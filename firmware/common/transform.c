// SPDX-License-Identifier: MIT
#include "firmware/common/transform.h"

#include <pthread.h>

sample_pairs transform_basis[NUM_TRANSFORM_TYPES][LOG2_MAX_TRANSFORM + 1]
			    [MAX_CODED / 2] CACHE_ALIGNED;

/* Every entry of a DCT-II is about 64 * sqrt(2) * cos(angle * pi / 128), for a whole angle. */
static int dct2(int log2_size, int k, int i)
{
	static const uint8_t quadrant[65] = {
		64, 91, 90, 90, 90, 90, 90, 90, 89, 88, 88, 87, 87, 86, 85, 84, 83,
		83, 82, 81, 80, 79, 78, 77, 75, 73, 73, 71, 70, 69, 67, 65, 64, 62,
		61, 59, 57, 56, 54, 52, 50, 48, 46, 44, 43, 41, 38, 37, 36, 33, 31,
		28, 25, 24, 22, 20, 18, 15, 13, 11, 9,	7,  4,	2,  0,
	};
	int angle = ((2 * i + 1) * k << (LOG2_MAX_TRANSFORM - log2_size)) % 256;

	if (angle > 128)
		angle = 256 - angle;
	return angle > 64 ? -quadrant[128 - angle] : quadrant[angle];
}

/* Likewise a DST-VII of size n is made of the n values of its first function. */
static int dst7(int log2_size, int k, int i)
{
	static const uint8_t first_function[4][32] = {
		{ 29, 55, 74, 84 },
		{ 17, 32, 46, 60, 71, 78, 85, 86 },
		{ 8, 17, 25, 33, 40, 48, 55, 62, 68, 73, 77, 81, 85, 87, 88, 88 },
		{ 4,  9,  13, 17, 21, 26, 30, 34, 38, 42, 46, 50, 53, 56, 60, 63,
		  66, 68, 72, 74, 77, 78, 80, 82, 84, 85, 86, 87, 88, 89, 90, 90 },
	};
	const int half_turn = (2 << log2_size) + 1, angle = (2 * k + 1) * (i + 1);
	const int folded = imin(angle % half_turn, half_turn - angle % half_turn);
	const int magnitude = folded ? first_function[log2_size - 2][folded - 1] : 0;

	return angle / half_turn % 2 ? -magnitude : magnitude;
}

static void set_entry(enum transform_type type, int log2_size, int k, int i, int value)
{
	transform_basis[type][log2_size][k / 2][i][k % 2] = (int16_t)value;
}

static void build(void)
{
	set_entry(TRANSFORM_DCT2, 0, 0, 0, 128);
	for (int log2_size = 1; log2_size <= LOG2_MAX_TRANSFORM; log2_size++) {
		const int size = 1 << log2_size;

		for (int k = 0; k < imin(size, MAX_CODED); k++) {
			for (int i = 0; i < size; i++) {
				int sine;

				set_entry(TRANSFORM_DCT2, log2_size, k, i, dct2(log2_size, k, i));
				if (size < 4 || size > 32)
					continue;
				sine = dst7(log2_size, k, i);
				set_entry(TRANSFORM_DST7, log2_size, k, i, sine);
				set_entry(TRANSFORM_DCT8, log2_size, k, size - 1 - i,
					  k % 2 ? -sine : sine);
			}
		}
	}
}

void transform_build_basis(void)
{
	static pthread_once_t once = PTHREAD_ONCE_INIT;

	pthread_once(&once, build);
}
