// SPDX-License-Identifier: MIT
/*
 * A job has all its memory before it starts, and depends on earlier jobs alone. Waiting for the
 * jobs in flight therefore always ends.
 */
#include <endian.h>
#include <stdio.h>

#include "firmware/board/progress.h"
#include "firmware/board/session.h"

/*
 * V4L2 lets no request refer to a spare picture, but the driver allows it until the picture's
 * buffer is decoded into again. So a session keeps its spare pictures while they take no more than
 * this.
 */
#define SPARE_ALLOWANCE ((size_t)256 << 20)

static uint64_t slot_bit(unsigned int slot)
{
	return (uint64_t)1 << slot;
}

static size_t session_limit(const struct sessions *all)
{
	return all->memory_limit / 2;
}

bool session_open(struct sessions *all, struct session *session)
{
	if (!session->fw)
		session->fw = fw_session_create(all->fw, session_limit(all));
	return session->fw;
}

static void drop_pictures(struct session *session, uint64_t slots)
{
	for (int i = 0; i < SLVPU_ACCEL_SLOTS; i++) {
		if (!(slots & slot_bit(i)) || !session->slots[i])
			continue;
		fw_frame_unref(session->slots[i]);
		session->slots[i] = NULL;
		session->dropped |= slot_bit(i);
	}
}

void session_close(struct sessions *all, struct session *session)
{
	/* With the pools gone first, pictures are freed one at a time, with progress in between. */
	fw_session_destroy(session->fw);
	for (int i = 0; i < SLVPU_ACCEL_SLOTS; i++) {
		fw_frame_unref(session->slots[i]);
		show_progress(all->regs);
	}
	gather_free(&session->gather);
	*session = (struct session){ 0 };
}

static uint64_t spare_bytes(const struct session *session)
{
	uint64_t bytes = 0;

	for (int i = 0; i < SLVPU_ACCEL_SLOTS; i++)
		if ((session->spare & slot_bit(i)) && session->slots[i])
			bytes += fw_frame_bytes(session->slots[i]);
	return bytes;
}

struct result session_begin_picture(struct session *session,
				    const struct slvpu_accel_command *command)
{
	const struct slvpu_accel_picture *picture = &command->picture;
	uint64_t listed = 0;

	if (picture->slot >= SLVPU_ACCEL_SLOTS)
		return result_invalid("the picture's slot is out of range");

	/* The old picture goes first, so that the firmware can reuse its memory. */
	drop_pictures(session, slot_bit(picture->slot));
	session->dropped &= ~slot_bit(picture->slot);
	session->spare &= ~slot_bit(picture->slot);

	for (int i = 0; i < SLVPU_ACCEL_REFS; i++) {
		if (picture->refs[i] < SLVPU_ACCEL_SLOTS)
			listed |= slot_bit(picture->refs[i]);
		else if (picture->refs[i] != SLVPU_ACCEL_NO_SLOT)
			return result_invalid("a reference's slot is out of range");
	}
	if (listed & session->dropped)
		return (struct result){
			SLVPU_ACCEL_NO_MEMORY,
			"a reference was freed to save memory, when it was unused"
		};

	session->listed = listed;
	session->spare = le64toh(command->spare_slots) & ~listed & ~slot_bit(picture->slot);
	if (spare_bytes(session) > SPARE_ALLOWANCE)
		drop_pictures(session, session->spare);
	return RESULT_OK;
}

static void free_spare_memory(struct sessions *all)
{
	for (struct session *s = all->session; s < all->session + SLVPU_ACCEL_SESSIONS; s++) {
		drop_pictures(s, s->spare);
		gather_trim(&s->gather);
		if (s->fw)
			fw_session_trim(s->fw);
	}
}

bool session_make_room(struct sessions *all, struct session *session, enum remedy *remedy)
{
	bool waited = false;

	switch (*remedy) {
	case REMEDY_OWN_JOBS:
		/* The memory stays in the session's pools, so a steady stream allocates nothing. */
		drop_pictures(session, session->spare);
		waited = session->fw && fw_session_wait(session->fw);
		break;
	case REMEDY_SPARE_MEMORY:
		free_spare_memory(all);
		break;
	case REMEDY_OTHER_JOBS:
		waited = fw_wait(all->fw);
		free_spare_memory(all);
		break;
	case REMEDY_UNLISTED_PICTURES:
		/* In both standards, a picture that has left the list of references stays out. */
		drop_pictures(session, ~session->listed);
		free_spare_memory(all);
		break;
	default:
		return false;
	}
	if (!waited)
		++*remedy;
	return true;
}

static bool others_are_open(const struct sessions *all, const struct session *session)
{
	for (int i = 0; i < SLVPU_ACCEL_SESSIONS; i++)
		if (all->session[i].fw && &all->session[i] != session)
			return true;
	return false;
}

struct result session_refuse(struct sessions *all, struct session *session)
{
	if (session->fw && fw_session_hit_limit(session->fw))
		snprintf(all->reason, sizeof(all->reason),
			 "the picture and its references need more than the %zu MiB that the "
			 "accelerator allows a stream",
			 session_limit(all) >> 20);
	else if (others_are_open(all, session))
		snprintf(all->reason, sizeof(all->reason),
			 "other streams leave too little of the accelerator's %zu MiB",
			 all->memory_limit >> 20);
	else
		snprintf(all->reason, sizeof(all->reason), "the accelerator's host has no memory");
	if (session->fw)
		fw_session_trim(session->fw);
	return (struct result){ SLVPU_ACCEL_NO_MEMORY, all->reason };
}
