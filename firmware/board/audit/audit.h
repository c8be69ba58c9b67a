/* SPDX-License-Identifier: MIT */
/*
 * The audit: compares the controls of each request with the stream itself. Documentation/clients.rst
 * says what it finds. Only the thread that answers the doorbell calls it, unless a comment says
 * otherwise.
 */
#ifndef FIRMWARE_BOARD_AUDIT_AUDIT_H
#define FIRMWARE_BOARD_AUDIT_AUDIT_H

#include <stdio.h>

#include "firmware/board/gather.h"

struct audit;

/* NULL if memory ran out. */
struct audit *audit_create(void);
void audit_destroy(struct audit *audit);

/* Takes note of the board and the lapses that the driver has written since the last call. */
void audit_read_registers(struct audit *audit, const struct slvpu_accel_regs *regs);

/*
 * Audits the slices of a command, whose session must be in range. Returns a refusal if the imitated
 * board would refuse them. @wanted is cleared if the driver has refused them already.
 */
struct result audit_command(struct audit *audit, const struct dma_memory *memory,
			    const struct slvpu_accel_command *command,
			    struct slvpu_accel_regs *regs, bool *wanted);

/*
 * Only decoding shows where substreams really start. If the first function returns true for the
 * session's picture, give its job the second, which a worker calls. Call the third once that job is
 * done, while @picture still holds its slices.
 */
bool audit_wants_substreams(const struct audit *audit, unsigned int session);
void audit_add_substream(struct audit *audit, unsigned int segment, size_t offset);
void audit_check_substreams(struct audit *audit, unsigned int session,
			    const struct gather *picture);

void audit_close_session(struct audit *audit, unsigned int session);

/* Prints the findings. Returns whether any is an error. */
bool audit_report(struct audit *audit, FILE *to);

#endif
