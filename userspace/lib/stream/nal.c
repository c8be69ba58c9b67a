// SPDX-License-Identifier: MIT
#include <errno.h>
#include <inttypes.h>
#include <string.h>

#include "userspace/lib/base/log.h"
#include "userspace/lib/stream/framing.h"
#include "userspace/lib/stream/nal.h"

/* The zeros of a start code that has its zero_byte. */
#define START_CODE_ZEROS 3

static size_t without_trailing_zeros(const uint8_t *data, size_t size)
{
	while (size && !data[size - 1])
		size--;
	return size;
}

void nal_set_bytes(struct nal *nal, const uint8_t *data, size_t size)
{
	nal->data = data;
	nal->size = without_trailing_zeros(data, size);
	nal->padding = size - nal->size;
}

/* The index of the 1 that ends the first start code, or @size. @zeros came just before @data. */
static size_t find_start_code(const uint8_t *data, size_t size, uint64_t zeros)
{
	const uint8_t *end = data + size;

	for (const uint8_t *one = data; (one = memchr(one, 1, end - one)); one++) {
		size_t i = one - data;

		if (i >= 2 ? !one[-1] && !one[-2] : all_zero(data, i) && zeros + i >= 2)
			return i;
	}
	return size;
}

/* A muxer that gets the framing wrong does so throughout, so one message is enough. */
static void report_framing(struct nal_splitter *s, const char *fault)
{
	if (!s->told)
		log_write(s->log, s->checking ? SLVPU_LOG_ERROR : SLVPU_LOG_WARNING,
			  "byte %" PRIu64 ": %s", s->offset, fault);
	s->told = true;
}

static void begin_unit(struct nal_splitter *s, const struct slvpu_packet *packet)
{
	s->unit = (struct nal){
		.offset = s->offset,
		.timestamp = packet->timestamp,
		.flags = packet->flags,
		.inner = s->inner,
	};
	s->partial.size = 0;
	s->state = NAL_INSIDE;
}

static void end_unit(const struct nal_splitter *s, const uint8_t *data, size_t size,
		     struct nal *nal)
{
	*nal = s->unit;
	nal_set_bytes(nal, data, size);
}

static void limit_unit(struct nal_splitter *s, uint64_t size)
{
	if (s->state != NAL_INSIDE || size <= NAL_MAX_SIZE)
		return;
	log_error(s->log, "byte %" PRIu64 ": a NAL unit is above the limit of " NAL_MAX_SIZE_TEXT,
		  s->unit.offset);
	s->state = NAL_SKIPPING;
}

/* Adds @zeros and @data to the unit. A unit that lies within one packet is not copied. */
static int add_bytes(struct nal_splitter *s, size_t zeros, const uint8_t *data, size_t size,
		     struct nal *finished)
{
	if (s->state != NAL_INSIDE)
		return 0;
	if (finished && !s->partial.size && !zeros) {
		end_unit(s, data, size, finished);
		return 0;
	}
	if (size) {
		uint8_t *room = buffer_extend(&s->partial, zeros + size);

		if (!room)
			return log_no_memory(s->log);
		memset(room, 0, zeros);
		memcpy(room + zeros, data, size);
	}
	if (finished)
		end_unit(s, s->partial.data, s->partial.size, finished);
	return 0;
}

/* With @is_last, the unit ends with the packet even if no start code comes. */
static ssize_t split_annex_b(struct nal_splitter *s, const struct slvpu_packet *packet,
			     bool is_last, struct nal *nal)
{
	size_t end = find_start_code(packet->data, packet->size, s->zeros);
	size_t size = without_trailing_zeros(packet->data, end);
	bool found = end < packet->size;
	int ret;

	if (size && s->state == NAL_OUTSIDE) {
		log_error(s->log, "byte %" PRIu64 ": the data starts in the middle of a NAL unit",
			  s->offset);
		s->state = NAL_SKIPPING;
	}
	if (size)
		limit_unit(s, s->partial.size + s->zeros + size);
	ret = add_bytes(s, size ? s->zeros : 0, packet->data, size, found || is_last ? nal : NULL);
	if (ret)
		return ret;
	s->zeros = size ? end - size : s->zeros + end;
	nal->padding = s->zeros - (found ? MIN(s->zeros, START_CODE_ZEROS) : 0);
	if (!found)
		return end;
	s->zeros = 0;
	s->state = NAL_EXPECTED;
	return end + 1;
}

static size_t read_prefix(struct nal_splitter *s, const struct slvpu_packet *packet)
{
	size_t size = 0;

	for (; size < packet->size && s->prefix_bytes < s->length_size; s->prefix_bytes++)
		s->length = s->length << 8 | packet->data[size++];
	if (s->prefix_bytes == s->length_size) {
		s->prefix_bytes = 0;
		s->state = s->length ? NAL_EXPECTED : NAL_OUTSIDE;
	}
	return size;
}

static void end_framing(struct nal_splitter *s)
{
	s->state = NAL_OUTSIDE;
	s->zeros = 0;
	s->inner = false;
}

/* Some muxers put several units behind one prefix, joined by start codes. No unit can hold one. */
static ssize_t split_prefixed(struct nal_splitter *s, const struct slvpu_packet *packet,
			      struct nal *nal)
{
	struct slvpu_packet part = { .data = packet->data, .size = MIN(packet->size, s->length) };
	ssize_t taken;

	if (s->state == NAL_OUTSIDE)
		return read_prefix(s, packet);
	limit_unit(s, s->partial.size + s->zeros + s->length);
	if (s->state == NAL_SKIPPING)
		taken = part.size;
	else
		taken = split_annex_b(s, &part, part.size == s->length, nal);
	if (taken < 0)
		return taken;
	if (s->state == NAL_EXPECTED) {
		report_framing(s, "a length-prefixed NAL unit holds a start code");
		s->inner = true;
	}
	s->length -= taken;
	if (!s->length)
		end_framing(s);
	return taken;
}

/* Only the first bytes of a picture can show its framing, and only if the packet has all of it. */
static void check_framing(struct nal_splitter *s, const struct slvpu_packet *packet)
{
	unsigned int length_size;

	if (s->in_sample || !(packet->flags & SLVPU_PACKET_ENDS_PICTURE))
		return;
	length_size = framing_of_sample(packet->data, packet->size, s->length_size, s->offset);
	if (length_size == s->length_size)
		return;
	report_framing(s,
		       length_size ?
			       "a sample has length prefixes that no configuration record states" :
			       "a sample has start codes in place of length prefixes");
	s->length_size = length_size;
}

int nal_check_packet(const struct nal_splitter *s, const struct slvpu_packet *packet)
{
	if (!packet->data || !packet->size ||
	    (packet->flags & ~(SLVPU_PACKET_ENDS_PICTURE | SLVPU_PACKET_DISCARD)) ||
	    !all_zero(packet->reserved, sizeof(packet->reserved)))
		return log_fatal(s->log, -EINVAL,
				 "a packet is empty or has unknown flags or fields");
	return 0;
}

ssize_t nal_split(struct nal_splitter *s, const struct slvpu_packet *packet, struct nal *nal)
{
	ssize_t taken;

	nal->size = 0;
	check_framing(s, packet);
	s->in_sample = true;
	if (s->state == NAL_EXPECTED)
		begin_unit(s, packet);
	taken = s->length_size ? split_prefixed(s, packet, nal) :
				 split_annex_b(s, packet, false, nal);
	if (taken > 0)
		s->offset += taken;
	return taken;
}

void nal_finish(struct nal_splitter *s, struct nal *nal)
{
	nal->size = 0;
	if (s->length && s->state != NAL_SKIPPING)
		log_error(s->log,
			  "byte %" PRIu64 ": a NAL unit is shorter than its length prefix says",
			  s->offset);
	if (s->state == NAL_INSIDE)
		end_unit(s, s->partial.data, s->partial.size, nal);
	nal_reset(s);
}

void nal_reset(struct nal_splitter *s)
{
	end_framing(s);
	s->in_sample = false;
	s->length = 0;
	s->prefix_bytes = 0;
}

void nal_free(struct nal_splitter *s)
{
	buffer_free(&s->partial);
}

int nal_for_each(const uint8_t *data, size_t size, nal_handler handle, void *opaque)
{
	size_t start = find_start_code(data, size, 0) + 1;
	int ret = 0;

	while (!ret && start < size) {
		size_t length = find_start_code(data + start, size - start, 0);
		struct nal nal = { .offset = start };

		nal_set_bytes(&nal, data + start, length);
		if (nal.size)
			ret = handle(opaque, &nal);
		start += length + 1;
	}
	return ret;
}

int nal_for_each_joined(struct nal_splitter *s, const struct nal *joined, nal_handler handle,
			void *opaque)
{
	struct nal nal = {};
	size_t start = 0;
	int ret = 0;

	while (!ret && start < joined->size) {
		size_t length = find_start_code(joined->data + start, joined->size - start, 0);

		nal_set_bytes(&nal, joined->data + start, length);
		nal.padding = start + length == joined->size ? joined->padding : 0;
		nal.inner = start;
		if (nal.inner)
			report_framing(s, "a unit of the configuration record holds a start code");
		ret = handle(opaque, &nal);
		start += length + 1;
	}
	return ret;
}
