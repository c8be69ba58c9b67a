// SPDX-License-Identifier: MIT
#include <assert.h>
#include <stdlib.h>

#include "userspace/lib/stream/dpb.h"

static void remove_unused(struct dpb *dpb)
{
	unsigned int kept = 0;

	for (unsigned int i = 0; i < dpb->count; i++) {
		struct picture *picture = dpb->pictures[i];

		if (picture->needed_for_output || picture->marking != UNUSED_FOR_REFERENCE)
			dpb->pictures[kept++] = picture;
		else
			picture_unref(picture);
	}
	dpb->count = kept;
}

/* Where no SEI message says which field a picture is, they alternate, and the top comes first. */
static void name_field(struct dpb *dpb, struct picture *picture)
{
	uint32_t *flags = &picture->frame.flags;

	if (picture->is_field && !(*flags & (SLVPU_FRAME_TOP_FIELD | SLVPU_FRAME_BOTTOM_FIELD)))
		*flags |= dpb->after_top_field ? SLVPU_FRAME_BOTTOM_FIELD : SLVPU_FRAME_TOP_FIELD;
	dpb->after_top_field = *flags & SLVPU_FRAME_TOP_FIELD;
}

/* C.5.2.4. Returns false if no picture with an order count below @limit is waiting. */
static bool bump(struct dpb *dpb, int64_t limit)
{
	struct picture *first = NULL;

	for (unsigned int i = 0; i < dpb->count; i++) {
		struct picture *picture = dpb->pictures[i];

		if (picture->needed_for_output && picture->frame.order_count < limit) {
			first = picture;
			limit = picture->frame.order_count;
		}
	}
	if (!first)
		return false;

	first->needed_for_output = false;
	dpb->last_output = first->frame.order_count;
	name_field(dpb, first);
	if (!first->discard) {
		if (dpb->first_output)
			dpb->newest_output->next_output = first;
		else
			dpb->first_output = first;
		dpb->newest_output = picture_ref(first);
	}
	remove_unused(dpb);
	return true;
}

bool dpb_would_pass(const struct dpb *dpb, int64_t order_count)
{
	const struct dpb_limits *limits = &dpb->limits;
	uint64_t max_latency =
		(uint64_t)limits->max_num_reorder_pics + limits->max_latency_increase_plus1 - 1;
	unsigned int waiting = 0;

	for (unsigned int i = 0; i < dpb->count; i++) {
		if (!dpb->pictures[i]->needed_for_output ||
		    dpb->pictures[i]->frame.order_count <= order_count)
			continue;
		if (limits->max_latency_increase_plus1 && dpb->pictures[i]->latency >= max_latency)
			return true;
		waiting++;
	}
	return waiting > limits->max_num_reorder_pics;
}

void dpb_output_due(struct dpb *dpb)
{
	while (dpb_would_pass(dpb, INT64_MIN))
		bump(dpb, INT64_MAX);
}

bool dpb_has_later_reference(const struct dpb *dpb, int32_t order_count)
{
	for (unsigned int i = 0; i < dpb->count; i++)
		if (dpb->pictures[i]->marking != UNUSED_FOR_REFERENCE &&
		    dpb->pictures[i]->frame.order_count > order_count)
			return true;
	return false;
}

bool dpb_is_overfull(const struct dpb *dpb)
{
	unsigned int real = 0;

	for (unsigned int i = 0; i < dpb->count; i++)
		real += !dpb->pictures[i]->missing;
	return real > dpb->limits.max_dec_pic_buffering_minus1;
}

void dpb_add(struct dpb *dpb, struct picture *picture)
{
	assert(dpb->count < DPB_CAPACITY);
	dpb->pictures[dpb->count++] = picture;
}

void dpb_make_room(struct dpb *dpb, int64_t order_count)
{
	remove_unused(dpb);
	dpb_output_due(dpb);
	while (dpb->count > dpb->limits.max_dec_pic_buffering_minus1)
		if (!bump(dpb, order_count))
			break;
}

void dpb_store(struct dpb *dpb, struct picture *picture)
{
	for (unsigned int i = 0; i < dpb->count && picture->needed_for_output; i++)
		if (dpb->pictures[i]->frame.order_count > picture->frame.order_count)
			dpb->pictures[i]->latency++;
	picture->marking = SHORT_TERM_REFERENCE;
	dpb_add(dpb, picture);
}

void dpb_output_all(struct dpb *dpb)
{
	while (bump(dpb, INT64_MAX))
		;
}

void dpb_clear(struct dpb *dpb)
{
	while (dpb->count)
		picture_unref(dpb->pictures[--dpb->count]);
	dpb->last_output = INT64_MIN;
	dpb->after_top_field = false;
}

struct picture *dpb_next_output(struct dpb *dpb)
{
	struct picture *picture = dpb->first_output;

	if (picture)
		dpb->first_output = picture->next_output;
	return picture;
}

struct picture *dpb_nearest(const struct dpb *dpb, int64_t order_count)
{
	struct picture *nearest = NULL;
	int64_t least = INT64_MAX;

	for (unsigned int i = 0; i < dpb->count; i++) {
		struct picture *picture = dpb->pictures[i];
		int64_t distance = llabs(picture->frame.order_count - order_count);

		picture = picture_or_stand_in(picture);
		if (picture && distance <= least) {
			nearest = picture;
			least = distance;
		}
	}
	return nearest;
}

/* A conforming order count fits 32 bits. That of a damaged stream wraps, so sums are unsigned. */
int32_t derive_order_count(int lsb_bits, uint32_t lsb, int32_t previous)
{
	uint32_t max_lsb = 1U << lsb_bits;
	uint32_t previous_lsb = previous & (max_lsb - 1);
	uint32_t msb = previous - previous_lsb;

	if (lsb < previous_lsb && previous_lsb - lsb >= max_lsb / 2)
		msb += max_lsb;
	else if (lsb > previous_lsb && lsb - previous_lsb > max_lsb / 2)
		msb -= max_lsb;
	return msb + lsb;
}
