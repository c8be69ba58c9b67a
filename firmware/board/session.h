/* SPDX-License-Identifier: MIT */
/* What the device holds for each session, and how it finds room within its memory limit. */
#ifndef FIRMWARE_BOARD_SESSION_H
#define FIRMWARE_BOARD_SESSION_H

#include "firmware/board/gather.h"

/**
 * struct session - one stream; all zeroes is a closed one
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
 * struct sessions - all of a device's, which one thread uses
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
 * Frees memory for a command of @session, or waits until a job has, and moves @remedy on once that
 * is exhausted. Returns false if nothing is left to try.
 */
bool session_make_room(struct sessions *all, struct session *session, enum remedy *remedy);

/* After that has failed: the refusal, which is valid until the next. */
struct result session_refuse(struct sessions *all, struct session *session);

#endif
