/* SPDX-License-Identifier: MIT */
/* Real slice segment headers for the pictures of picture.h, where the decoder is to read them. */
#ifndef TESTS_SELFTESTS_HEADER_H
#define TESTS_SELFTESTS_HEADER_H

#include "tests/selftests/picture.h"

/* The number of short-term sets in the SPS, unless the set is SET_EXPLICIT. */
#define SETS_IN_SPS 5

/* How a header codes its short-term reference picture set. */
enum set_coding {
	SET_EXPLICIT,
	SET_PREDICTED,
	SET_OF_SPS,
};

/**
 * struct header - the choices in a header; all zeroes give the plainest
 * @reference_count: the order count of an inter picture's reference; its own is the next
 * @set: how the header names that picture
 * @second_reference: an explicit set also has the picture before that one, which no block uses
 * @zeros: bytes of header extension. They are zero, and so call for emulation prevention.
 */
struct header {
	int reference_count;
	enum set_coding set;
	bool second_reference;
	unsigned int zeros;
};

/*
 * Puts a header into each slice of a 4:2:0 picture, and makes the controls agree. They follow
 * GStreamer's conventions. Return: @picture.
 */
struct picture *add_headers(struct picture *picture, struct header header);

#endif
