/* SPDX-License-Identifier: MIT */
/*
 * VVC pictures for the client. Every 32x32 block is a tile and a P slice that copies its reference,
 * and the first reference is one that the decoder generates: so all is mid-grey.
 */
#ifndef TESTS_SELFTESTS_VVC_CLIENT_H
#define TESTS_SELFTESTS_VVC_CLIENT_H

#include "tests/selftests/client.h"

#define VVC_COLUMNS 2

/* The timestamp of a reference that the decoder must generate. */
#define GENERATED 0

struct vvc_picture {
	uint64_t timestamp;
	struct slvpu_ctrl_vvc_pps pps;
	struct slvpu_ctrl_vvc_tiles tiles;
	struct slvpu_ctrl_vvc_subpic subpic;
	struct slvpu_ctrl_vvc_decode_params decode;
	unsigned int num_slices;
	struct slvpu_ctrl_vvc_slice_params slices[VVC_COLUMNS];
};

extern struct slvpu_ctrl_vvc_sps vvc_sps;

/* Timestamps are in microseconds, and serve as order counts too. */
struct vvc_picture vvc_copy(uint64_t reference, int ref_columns, uint64_t timestamp, int columns);

/* As client_begin(), for vvc_sps. */
int vvc_begin(struct client *client, bool slice_based);

/* Return: an &enum outcome, or an error. */
int vvc_decode(struct client *client, struct vvc_picture p);

/* Decodes a chain of copies. Return: as vvc_decode(). */
int vvc_decode_stream(struct client *client, unsigned int pictures);

#endif
