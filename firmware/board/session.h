/* SPDX-License-Identifier: MIT */
/* What the device holds for each session, and how it finds room within its memory limit. */
#ifndef FIRMWARE_BOARD_SESSION_H
#define FIRMWARE_BOARD_SESSION_H

#include "firmware/board/gather.h"

/**
 * struct session - one stream, which is closed when zeroed
 * @fw: its queue in the firmware, from its first picture on
 * @gather: the slices of its next picture
 * @slots: its pictures
 * @listed: a bit for each slot that the command at hand may refer to
 * @spare: a bit for each other slot that the driver has no use for
 * @dropped: a bit for each slot that is empty because the device needed the memory
 */
struct session {
	struct fw_session *fw;
	struct gather gather;
	struct fw_frame *slots[SLVPU_ACCEL_SLOTS];
	uint64_t listed;
	uint64_t spare;
	uint64_t dropped;
};

/**
 * struct sessions - all the sessions of a device, which only one thread uses
 * @fw: the firmware
 * @regs: where progress shows
 * @memory_limit: bytes for all of them; each may take half
 * @session: by number
 * @reason: room for the words of the last refusal
 */
struct sessions {
	struct fw *fw;
	struct slvpu_accel_regs *regs;
	size_t memory_limit;
	struct session session[SLVPU_ACCEL_SESSIONS];
	char reason[sizeof(((struct slvpu_accel_completion *)NULL)->reason)];
};

/* The ways to find memory, from the cheapest. A command starts with the first. */
enum remedy {
	REMEDY_OWN_JOBS,
	REMEDY_SPARE_MEMORY,
	REMEDY_OTHER_JOBS,
	REMEDY_UNLISTED_PICTURES,
	REMEDY_NONE,
};

/* Returns false if memory ran out. */
bool session_open(struct sessions *all, struct session *session);

/* Waits for the session's pictures, and frees all that it has. */
void session_close(struct sessions *all, struct session *session);

/* Empties the slot of a DECODE command, and notes which other pictures are wanted. */
struct result session_begin_picture(struct session *session,
				    const struct slvpu_accel_command *command);

/*
 * Tries @remedy for a command of @session: frees memory, or waits until a job frees some. Moves on
 * to the next remedy once this one has no more to give. Returns false if nothing is left to try.
 */
bool session_make_room(struct sessions *all, struct session *session, enum remedy *remedy);

/* Explains why session_make_room() found no memory. The words last until the next refusal. */
struct result session_refuse(struct sessions *all, struct session *session);

#endif
