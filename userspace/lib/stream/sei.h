/* SPDX-License-Identifier: MIT */
/* The framing of SEI messages, and the messages that HEVC and VVC have in common. */
#ifndef USERSPACE_LIB_STREAM_SEI_H
#define USERSPACE_LIB_STREAM_SEI_H

#include "userspace/lib/stream/nal.h"

enum sei_type {
	SEI_BUFFERING_PERIOD = 0,
	SEI_PIC_TIMING = 1,
	SEI_DECODING_UNIT_INFO = 130,
	SEI_DECODED_PICTURE_HASH = 132,
	SEI_MASTERING_DISPLAY_COLOUR_VOLUME = 137,
	SEI_CONTENT_LIGHT_LEVEL_INFO = 144,
	SEI_ALTERNATIVE_TRANSFER_CHARACTERISTICS = 147,
};

struct sei_message {
	size_t type;
	struct bits payload; /* ends where the message does */
};

/* Steps over the next message. Returns false after the last, or on a fault in @b. */
bool sei_next(struct bits *b, struct sei_message *message);

/* Updates @hdr from a prefix SEI message, if that is one about HDR. */
void sei_parse_hdr(struct sei_message *message, struct slvpu_hdr *hdr);

/* Copies into @hdr the messages that @update has. */
void sei_merge_hdr(struct slvpu_hdr *hdr, const struct slvpu_hdr *update);

/* Whether an SEI unit times the HRD of the whole stream. */
bool sei_has_hrd_timing(const struct nal *nal);

#endif
