// SPDX-License-Identifier: MIT
/*
 * A client has two names for a picture, its timestamp and its order count. If one of them is that of
 * a picture which a header asks for, the other must be too. For a picture that was never decoded,
 * any stand-in will do.
 */
#include <endian.h>

#include "firmware/board/audit/pictures.h"

int32_t nearest_order_count(int32_t given, uint32_t lsb, unsigned int lsb_bits)
{
	const unsigned int spare_bits = 32 - lsb_bits;
	const int32_t step = (int32_t)((lsb - given) << spare_bits) >> spare_bits;

	return (uint32_t)given + step;
}

/* These two return an index, or -1. They try @hint first. */
static int by_order_count(const struct audit_pictures *pictures, uint32_t order_count,
			  uint32_t mask, unsigned int hint)
{
	if (hint < pictures->count && (pictures->entry[hint].order_count & mask) == order_count)
		return hint;
	for (unsigned int i = 0; i < pictures->count; i++)
		if ((pictures->entry[i].order_count & mask) == order_count)
			return i;
	return -1;
}

static int by_timestamp(const struct audit_pictures *pictures, uint64_t timestamp,
			unsigned int hint)
{
	if (hint < pictures->count && pictures->entry[hint].timestamp == timestamp)
		return hint;
	for (unsigned int i = 0; i < pictures->count; i++)
		if (pictures->entry[i].timestamp == timestamp)
			return i;
	return -1;
}

bool pictures_have_order_count(const struct audit_pictures *pictures, int32_t order_count)
{
	return by_order_count(pictures, order_count, UINT32_MAX, 0) >= 0;
}

static bool has_picture(const struct audit_pictures *pictures, const struct audit_picture *picture)
{
	for (unsigned int i = 0; i < pictures->count; i++)
		if (pictures->entry[i].timestamp == picture->timestamp &&
		    pictures->entry[i].order_count == picture->order_count)
			return true;
	return false;
}

struct audit_pictures references_kept(const struct references *r)
{
	struct audit_pictures kept = {};

	for (unsigned int i = 0; i < r->decoded.count && kept.count < SLVPU_ACCEL_REFS; i++)
		if (has_picture(&r->dpb, &r->decoded.entry[i]))
			kept.entry[kept.count++] = r->decoded.entry[i];
	return kept;
}

void references_restart(struct references *r)
{
	struct audit_pictures kept = {};

	for (unsigned int i = 0; i < r->decoded.count; i++)
		if (by_timestamp(&r->dpb, r->decoded.entry[i].timestamp, 0) >= 0)
			kept.entry[kept.count++] = r->decoded.entry[i];
	r->decoded = kept;
}

static int place(struct references *r, const struct audit_picture *picture, unsigned int hint)
{
	int named = by_order_count(&r->dpb, picture->order_count, UINT32_MAX, hint);
	int timed = by_timestamp(&r->dpb, picture->timestamp, hint);
	int entry = named < 0 || timed == (int)hint ? timed : named;

	if (entry < 0)
		return LEFT_OUT;
	r->dpb.entry[entry] = *picture;
	return entry;
}

int references_find(struct references *r, uint32_t order_count, uint32_t mask, unsigned int hint)
{
	int known = by_order_count(&r->decoded, order_count, mask, 0);
	int entry;

	if (known >= 0)
		entry = place(r, &r->decoded.entry[known], hint);
	else
		entry = by_order_count(&r->dpb, order_count, mask, hint);
	if (entry >= 0)
		r->placed |= 1U << entry;
	return entry;
}

void references_correct_rest(struct references *r)
{
	for (unsigned int i = 0; i < r->dpb.count; i++) {
		int known = by_order_count(&r->decoded, r->dpb.entry[i].order_count, UINT32_MAX, 0);

		if (known >= 0 && !(r->placed >> i & 1))
			r->dpb.entry[i] = r->decoded.entry[known];
	}
}

void references_check_buffers(const struct references *r, const struct slvpu_accel_audit *seen,
			      struct findings *f)
{
	const bool is_reused = seen->flags & SLVPU_ACCEL_AUDIT_TIMESTAMP_REUSED;
	const unsigned int readers = ALL_BOARDS & ~IMX8M;

	for (unsigned int i = 0; i < r->dpb.count; i++) {
		const struct audit_picture *entry = &r->dpb.entry[i];

		if (!(le16toh(seen->queued_refs) >> i & 1) || !has_picture(&r->decoded, entry))
			continue;
		if (is_reused && entry->timestamp == le64toh(seen->timestamp))
			found_error(
				f, readers,
				"v4l2_buffer.timestamp is that of the reference with order count %d, but should be unique",
				entry->order_count);
		else
			found_error(
				f, ALL_BOARDS,
				"the capture buffer of the picture with order count %d was queued again while it is still a reference",
				entry->order_count);
		return;
	}
	if (is_reused)
		found_habit(
			f, NO_BOARD,
			"v4l2_buffer.timestamp is still that of another capture buffer, and real drivers take whichever of the two has the lower index");
}
