/* SPDX-License-Identifier: MIT */
/*
 * Gathers a picture's controls and slices out of the guest's memory, from one command or several,
 * into a job for the firmware.
 */
#ifndef FIRMWARE_BOARD_GATHER_H
#define FIRMWARE_BOARD_GATHER_H

#include "firmware/board/annex_b.h"
#include "firmware/board/dma.h"
#include "firmware/board/result.h"
#include "firmware/firmware.h"

#define GATHER_MAX_CONTROLS 16

/* The index of the slice parameters among any codec's controls. */
#define GATHER_SLICE_PARAMS 0

/* Bytes in the board's memory. The allocation is kept from one picture to the next. */
struct gathered {
	uint8_t *data;
	size_t size;
	size_t capacity;
};

static inline const void *gathered_data(const struct gathered *bytes)
{
	return bytes->size ? bytes->data : NULL;
}

/* Returns false if memory ran out. */
bool gathered_append(struct gathered *bytes, const void *data, size_t size);

enum gather_kind {
	GATHER_SINGLE, /* one element, which each command replaces */
	GATHER_ARRAY, /* several, which each command replaces */
	GATHER_PER_SLICE, /* several, to which each command adds */
};

/**
 * struct gather_control - a control that a codec takes
 * @id: its V4L2 id
 * @size: bytes in one element
 * @kind: how many it has
 */
struct gather_control {
	uint32_t id;
	uint32_t size;
	enum gather_kind kind;
};

#define GATHER_CONTROL(id, payload, kind)                 \
	{                                                 \
		id, sizeof(struct payload), GATHER_##kind \
	}

struct gather;

/**
 * struct gather_codec - a coded format
 * @fourcc: its V4L2 code
 * @controls: its controls; the first is its slice parameters
 * @num_controls: elements in @controls
 * @slice_size: reads the bytes in a slice from one element of the first control
 * @read_slices: optional, for a command that has start codes and no slice parameters: keeps the
 *	slices of a stream, and adds their parameters to the payloads
 * @place_slices: optional: makes the slice parameters from byte @first of their payload on count
 *	from the start of each slice, if the client has counted otherwise
 * @fill_job: sets a job's codec and controls from the payloads, which are in the order of
 *	@controls. Returns NULL, or what is missing.
 */
struct gather_codec {
	uint32_t fourcc;
	const struct gather_control *controls;
	unsigned int num_controls;
	size_t (*slice_size)(const void *slice);
	struct result (*read_slices)(struct gather *gather, struct annex_b *stream);
	void (*place_slices)(struct gather *gather, size_t first, uint64_t payload_size);
	const char *(*fill_job)(struct fw_job *job, const struct gathered *payloads);
};

extern const struct gather_codec gather_hevc;
extern const struct gather_codec gather_vvc;

/* One picture as far as it has been gathered. A zeroed structure is an empty picture. */
struct gather {
	const struct gather_codec *codec;
	struct gathered payloads[GATHER_MAX_CONTROLS];
	struct gathered bitstream;
	struct dma_list source;
	struct slvpu_accel_audit seen; /* of the last command, or zeros */
	char reason[sizeof(((struct slvpu_accel_completion *)NULL)->reason)]; /* of a refusal */
};

/*
 * Adds the controls and slices of one command, and shows progress in @regs meanwhile. After a lack
 * of memory, the call may be repeated. After any other failure, clear @gather.
 */
struct result gather_add(struct gather *gather, const struct dma_memory *memory,
			 const struct slvpu_accel_slices *slices, struct slvpu_accel_regs *regs);

/* Replaces the content of @gather with one command's controls and all of its buffer, unchecked. */
struct result gather_copy(struct gather *gather, const struct dma_memory *memory,
			  const struct slvpu_accel_slices *slices, struct slvpu_accel_regs *regs);

/* The job points into @gather until that is changed. */
struct result gather_fill_job(const struct gather *gather, struct fw_job *job);

void gather_clear(struct gather *gather);

/* Frees the memory that is kept for the next picture, unless some of that picture is in it. */
void gather_trim(struct gather *gather);
void gather_free(struct gather *gather);

#endif
