/* SPDX-License-Identifier: MIT */
/* The decoded picture buffer, and the order of output from it (C.5.2 of H.265 and H.266). */
#ifndef USERSPACE_LIB_STREAM_DPB_H
#define USERSPACE_LIB_STREAM_DPB_H

#include "firmware/headers/syntax.h"
#include "userspace/lib/stream/picture.h"

/* A stream that breaks its own limits still fits: old pictures, missing ones and the current. */
#define DPB_CAPACITY (3 * PICTURE_MAX_REFS + 2)

/**
 * struct dpb - pictures kept for reference or for output; it holds a reference to each
 * @pictures: in decoding order
 * @count: how many
 * @limits: of the highest sub-layer being decoded
 * @last_output: the order count last output in this sequence, or INT64_MIN
 * @after_top_field: the picture last output in this sequence was a top field
 * @first_output: the queue of pictures whose turn has come, though they may not be decoded yet
 * @newest_output: its end
 */
struct dpb {
	struct picture *pictures[DPB_CAPACITY];
	unsigned int count;
	struct dpb_limits limits;
	int64_t last_output;
	bool after_top_field;
	struct picture *first_output;
	struct picture *newest_output;
};

/* Adds a picture with no bumping, taking over the caller's reference. */
void dpb_add(struct dpb *dpb, struct picture *picture);

/*
 * C.5.2.2, for a picture that starts no sequence, once its references have been marked. It outputs
 * nothing that follows @order_count just to make room, which a conforming stream never asks for.
 */
void dpb_make_room(struct dpb *dpb, int64_t order_count);

/* C.5.2.3, short of its bumping. Takes over the caller's reference. */
void dpb_store(struct dpb *dpb, struct picture *picture);

/* The "additional bumping" of C.5.2.3. */
void dpb_output_due(struct dpb *dpb);

/* Whether that would output a picture which follows @order_count. */
bool dpb_would_pass(const struct dpb *dpb, int64_t order_count);

/* Whether a picture that follows @order_count is marked as a reference. */
bool dpb_has_later_reference(const struct dpb *dpb, int32_t order_count);

/* Whether the pictures that did arrive leave no room for another. */
bool dpb_is_overfull(const struct dpb *dpb);

/* Outputs every picture that is waiting, and keeps the references. */
void dpb_output_all(struct dpb *dpb);

/* Empties the DPB with no output. */
void dpb_clear(struct dpb *dpb);

/* Takes the first picture from the output queue, with its reference, or NULL. */
struct picture *dpb_next_output(struct dpb *dpb);

/* The real picture nearest to an order count, to take the place of a missing one, or NULL. */
struct picture *dpb_nearest(const struct dpb *dpb, int64_t order_count);

/* 8.3.1: the order count with these low bits that is nearest to that of prevTid0Pic. */
int32_t derive_order_count(int lsb_bits, uint32_t lsb, int32_t previous);

#endif
