/* SPDX-License-Identifier: MIT */
/* Finds the NAL units in packets that are cut anywhere. */
#ifndef USERSPACE_LIB_STREAM_NAL_H
#define USERSPACE_LIB_STREAM_NAL_H

#include "firmware/headers/bits.h"
#include "userspace/include/slvpu.h"
#include "userspace/lib/base/buffer.h"
#include "userspace/lib/base/util.h"

#define NAL_HEADER_SIZE 2

/* More than the raw samples of the largest picture, at 4:4:4 and 16 bits. */
#define NAL_MAX_SIZE (256 << 20)
#define NAL_MAX_SIZE_TEXT "256 MiB"

/**
 * struct nal - a NAL unit
 * @data: its bytes from the header on, with emulation prevention and without trailing zeros
 * @size: how many; 0 if there is no unit
 * @padding: zero bytes that followed them, and were surely no part of a start code
 * @offset: of its first byte in the stream
 * @timestamp: of the packet that held its first byte
 * @flags: of that packet
 * @inner: it follows a start code within a length-prefixed unit
 */
struct nal {
	const uint8_t *data;
	size_t size;
	size_t padding;
	uint64_t offset;
	int64_t timestamp;
	uint32_t flags;
	bool inner;
};

/* Points @nal at a unit's bytes, less any zeros that pad them. */
void nal_set_bytes(struct nal *nal, const uint8_t *data, size_t size);

/* The fields of the header, which each codec lays out in its own way. */
struct nal_header {
	unsigned int type;
	unsigned int layer_id;
	unsigned int temporal_id;
	bool is_slice; /* a VCL NAL unit */
};

enum nal_state {
	NAL_OUTSIDE, /* before the first start code, or within a length prefix */
	NAL_EXPECTED, /* the next byte starts a unit */
	NAL_INSIDE,
	NAL_SKIPPING, /* through bytes that have been reported as lost */
};

/**
 * struct nal_splitter - the state between packets
 * @log: for damage to the framing
 * @checking: framing that is wrong but readable is an error, not a warning
 * @told: such framing has been reported
 * @length_size: bytes in a length prefix, or 0 for Annex B
 * @in_sample: bytes have come since the last picture was said to end
 * @state: where the last packet ended
 * @unit: where the unfinished unit started
 * @partial: its bytes so far
 * @zeros: zero bytes after @partial, which may yet prove to be padding or a start code
 * @length: length-prefixed: the prefix so far, then the unit's bytes still to come
 * @prefix_bytes: length-prefixed: how much of the prefix has been read
 * @inner: length-prefixed: a start code has come since the prefix
 * @offset: bytes taken so far
 */
struct nal_splitter {
	const struct slvpu_log *log;
	bool checking;
	bool told;
	unsigned int length_size;
	bool in_sample;
	enum nal_state state;
	struct nal unit;
	struct buffer partial;
	uint64_t zeros;
	uint32_t length;
	unsigned int prefix_bytes;
	bool inner;
	uint64_t offset;
};

/* Returns 0, or -EINVAL for a packet that breaks the rules of the interface. */
int nal_check_packet(const struct nal_splitter *s, const struct slvpu_packet *packet);

/*
 * Takes bytes from @packet, up to the end of one NAL unit at most, and returns how many or -ENOMEM.
 * @nal points into the packet or the splitter, and is valid until the next call.
 */
ssize_t nal_split(struct nal_splitter *s, const struct slvpu_packet *packet, struct nal *nal);

/* Ends the unfinished unit, if there is one, and returns it in @nal. */
void nal_finish(struct nal_splitter *s, struct nal *nal);

/* Drops the unfinished unit. */
void nal_reset(struct nal_splitter *s);

void nal_free(struct nal_splitter *s);

typedef int (*nal_handler)(void *opaque, const struct nal *nal);

/* Passes each unit of a whole Annex B stream to @handle, until that returns other than 0. */
int nal_for_each(const uint8_t *data, size_t size, nal_handler handle, void *opaque);

/* The same for a configuration record's unit, which may be several that are joined by start codes. */
int nal_for_each_joined(struct nal_splitter *s, const struct nal *joined, nal_handler handle,
			void *opaque);

/* A reader that stands after the header; its position counts the header too. */
static inline struct bits nal_payload(const struct nal *nal)
{
	struct bits b = bits_start(nal->data, nal->size);

	bits_skip(&b, NAL_HEADER_SIZE * 8);
	return b;
}

#endif
