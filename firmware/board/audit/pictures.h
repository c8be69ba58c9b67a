/* SPDX-License-Identifier: MIT */
/* Which pictures a stream can still refer to, and whether the DPB of a request names them rightly. */
#ifndef FIRMWARE_BOARD_AUDIT_PICTURES_H
#define FIRMWARE_BOARD_AUDIT_PICTURES_H

#include "firmware/board/audit/findings.h"
#include "uapi/slvpu-accel.h"
#include "uapi/slvpu-vvc.h"

/* A picture as a DPB names it. Only VVC gives its shape. */
struct audit_picture {
	uint64_t timestamp;
	int32_t order_count;
	uint16_t width;
	uint16_t height;
	struct slvpu_vvc_window window;
};

/* A DPB, with room for the current picture. */
struct audit_pictures {
	unsigned int count;
	struct audit_picture entry[SLVPU_ACCEL_REFS + 1];
};

/**
 * struct references - the DPB of a request, while it is corrected
 * @decoded: the pictures that the stream can still refer to
 * @dpb: the entries, which start as they were given
 * @placed: a bit for each entry that a header has accounted for
 */
struct references {
	struct audit_pictures decoded;
	struct audit_pictures dpb;
	unsigned int placed;
};

/* What references_find() returns for a picture that has no entry. */
enum {
	NEVER_DECODED = -1,
	LEFT_OUT = -2,
};

/* The order count nearest to @given that has these low bits. */
int32_t nearest_order_count(int32_t given, uint32_t lsb, unsigned int lsb_bits);

bool pictures_have_order_count(const struct audit_pictures *pictures, int32_t order_count);

/* Order counts may start afresh here, so only the pictures whose timestamps are listed are kept. */
void references_restart(struct references *r);

/*
 * Returns the entry of the picture whose order count has these bits of @mask, and corrects that
 * entry. @hint is the entry that the client names for it, or any other number.
 */
int references_find(struct references *r, uint32_t order_count, uint32_t mask, unsigned int hint);

/* Corrects the timestamps of the entries that no header has accounted for. */
void references_correct_rest(struct references *r);

/* The pictures that the stream can refer to after this one, less the current one. */
struct audit_pictures references_kept(const struct references *r);

/* Reports the entries whose buffers the client has given back, or whose timestamps it has reused. */
void references_check_buffers(const struct references *r, const struct slvpu_accel_audit *seen,
			      struct findings *f);

#endif
