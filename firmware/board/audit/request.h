/* SPDX-License-Identifier: MIT */
/* One request under audit, and what is remembered of its stream. */
#ifndef FIRMWARE_BOARD_AUDIT_REQUEST_H
#define FIRMWARE_BOARD_AUDIT_REQUEST_H

#include "firmware/board/audit/fields.h"
#include "firmware/board/audit/pictures.h"
#include "firmware/board/audit/units.h"
#include "firmware/headers/hevc/slice.h"

/**
 * struct audit_stream - one session, which is new when zeroed
 * @pictures: how many it has begun
 * @decoded: those that the current picture can refer to
 * @next: and those that the next one can
 * @place: the current picture
 * @slices: its slice segments so far
 * @is_sound: it has had no error
 * @previous: HEVC: its last header, if @has_previous
 * @has_previous: that header could be read
 * @pic_struct: HEVC: that of its first slice
 * @entry_points: HEVC: a &struct substream for each entry point of its slices, with its size
 */
struct audit_stream {
	uint64_t pictures;
	struct audit_pictures decoded;
	struct audit_pictures next;
	struct finding_place place;
	unsigned int slices;
	bool is_sound;
	struct hevc_slice previous;
	bool has_previous;
	uint8_t pic_struct;
	struct gathered entry_points;
};

/**
 * struct audit_request - what the codec's part of the audit works on
 * @findings: receives what it finds
 * @stream: the session
 * @payloads: the controls
 * @unit: the place in the buffer
 * @references: the codec fills in its DPB, and corrects that
 * @current: the picture, whose timestamp is filled in
 * @refusal: NULL, or why the imitated board would refuse the request
 */
struct audit_request {
	struct findings *findings;
	struct audit_stream *stream;
	const struct gathered *payloads;
	struct unit unit;
	struct references references;
	struct audit_picture current;
	const char *refusal;
};

/* If the board is one of @boards, refuses the request as its driver would. @why is a literal. */
void request_refuse(struct audit_request *r, unsigned int boards, const char *why);

/* Says which picture the next findings are about. */
void request_set_order_count(struct audit_request *r, int32_t order_count);

/* Reports slice parameters that are not one for each slice. Returns whether they are. */
bool request_count_slices(struct audit_request *r, const char *control, unsigned int count,
			  unsigned int readers);

void audit_hevc(struct audit_request *r);
void audit_vvc(struct audit_request *r);

#endif
