// SPDX-License-Identifier: MIT
#include <string.h>

#include "userspace/lib/stream/sei.h"

static size_t read_extended_byte(struct bits *b)
{
	size_t value = 0;
	unsigned int byte;

	do {
		byte = bits_u(b, 8);
		value += byte;
	} while (byte == 0xff && value < NAL_MAX_SIZE);
	return value;
}

bool sei_next(struct bits *b, struct sei_message *message)
{
	size_t size;

	if (!bits_more_data(b))
		return false;
	message->type = read_extended_byte(b);
	size = read_extended_byte(b);
	message->payload = *b;
	bits_skip(b, size * 8);
	message->payload.end = b->next;
	return !b->fault;
}

void sei_parse_hdr(struct sei_message *message, struct slvpu_hdr *hdr)
{
	struct bits *b = &message->payload;
	struct slvpu_hdr update = {};

	switch (message->type) {
	case SEI_MASTERING_DISPLAY_COLOUR_VOLUME:
		for (int i = 0; i < 6; i++)
			update.display_primaries[i / 2][i % 2] = bits_u(b, 16);
		update.white_point[0] = bits_u(b, 16);
		update.white_point[1] = bits_u(b, 16);
		update.max_luminance = bits_u(b, 32);
		update.min_luminance = bits_u(b, 32);
		break;
	case SEI_CONTENT_LIGHT_LEVEL_INFO:
		update.max_content_light_level = bits_u(b, 16);
		update.max_average_light_level = bits_u(b, 16);
		break;
	case SEI_ALTERNATIVE_TRANSFER_CHARACTERISTICS:
		update.preferred_transfer = bits_u(b, 8);
		break;
	}
	if (!b->fault)
		sei_merge_hdr(hdr, &update);
}

void sei_merge_hdr(struct slvpu_hdr *hdr, const struct slvpu_hdr *update)
{
	if (update->max_luminance || update->white_point[0]) {
		memcpy(hdr->display_primaries, update->display_primaries,
		       sizeof(hdr->display_primaries));
		memcpy(hdr->white_point, update->white_point, sizeof(hdr->white_point));
		hdr->max_luminance = update->max_luminance;
		hdr->min_luminance = update->min_luminance;
	}
	if (update->max_content_light_level || update->max_average_light_level) {
		hdr->max_content_light_level = update->max_content_light_level;
		hdr->max_average_light_level = update->max_average_light_level;
	}
	if (update->preferred_transfer)
		hdr->preferred_transfer = update->preferred_transfer;
}

bool sei_has_hrd_timing(const struct nal *nal)
{
	struct bits b = nal_payload(nal);
	struct sei_message message;

	while (sei_next(&b, &message))
		if (message.type == SEI_BUFFERING_PERIOD || message.type == SEI_PIC_TIMING ||
		    message.type == SEI_DECODING_UNIT_INFO)
			return true;
	return false;
}
