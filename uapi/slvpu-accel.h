/* SPDX-License-Identifier: ((GPL-2.0 WITH Linux-syscall-note) OR MIT) */
/*
 * The accelerator's programming interface: registers, two rings and DMA descriptors.
 * Documentation/accelerator.rst gives the sequences in which they are used.
 */
#ifndef _UAPI_SLVPU_ACCEL_H
#define _UAPI_SLVPU_ACCEL_H

#include <linux/types.h>

#define SLVPU_ACCEL_MAGIC 0x55504c53 /* "SLPU" */
#define SLVPU_ACCEL_VERSION 1

#define SLVPU_ACCEL_SESSIONS 32
#define SLVPU_ACCEL_SLOTS 64
#define SLVPU_ACCEL_REFS 16
#define SLVPU_ACCEL_NO_SLOT 0xff

#define SLVPU_ACCEL_MAX_RING_SIZE 4096
#define SLVPU_ACCEL_MAX_SEGMENTS (1 << 18)
#define SLVPU_ACCEL_MAX_PARAMS (4 << 20)
#define SLVPU_ACCEL_MAX_BITSTREAM (256 << 20)

/* What the start codes of a picture's slices may add to SLVPU_ACCEL_MAX_BITSTREAM. */
#define SLVPU_ACCEL_START_CODE_ROOM 4096

/* The device takes &slvpu_accel_command.spare_slots. */
#define SLVPU_ACCEL_FEATURE_SPARE_SLOTS 0x1
/* The device takes &slvpu_accel_command.layout, and writes the formats of boards. */
#define SLVPU_ACCEL_FEATURE_LAYOUTS 0x2
/* The device audits requests. It wants &struct slvpu_accel_audit with each, and reads @lapses. */
#define SLVPU_ACCEL_FEATURE_AUDIT 0x4

/**
 * enum slvpu_accel_lapse - the ways in which a client can depart from the documented order of calls
 * @SLVPU_ACCEL_SEQUENCE_BEFORE_FORMAT: it sets an SPS before the OUTPUT format
 * @SLVPU_ACCEL_SEQUENCE_EXCEEDS_FORMAT: it sets an SPS that is larger than the OUTPUT format
 * @SLVPU_ACCEL_SEQUENCE_AFTER_CHOICE: it sets the capture format first, and then the SPS
 * @SLVPU_ACCEL_BUFFERS_BEFORE_SEQUENCE: it allocates capture buffers before it sets an SPS
 * @SLVPU_ACCEL_STREAM_BEFORE_SEQUENCE: it starts the OUTPUT queue before it sets an SPS
 * @SLVPU_ACCEL_STREAM_BEFORE_BUFFERS: it starts the OUTPUT queue without capture buffers
 * @SLVPU_ACCEL_SHORT_BUFFER: it queues an OUTPUT buffer that is smaller than the format says
 * @SLVPU_ACCEL_LAPSES: how many kinds there are
 */
enum slvpu_accel_lapse {
	SLVPU_ACCEL_SEQUENCE_BEFORE_FORMAT,
	SLVPU_ACCEL_SEQUENCE_EXCEEDS_FORMAT,
	SLVPU_ACCEL_SEQUENCE_AFTER_CHOICE,
	SLVPU_ACCEL_BUFFERS_BEFORE_SEQUENCE,
	SLVPU_ACCEL_STREAM_BEFORE_SEQUENCE,
	SLVPU_ACCEL_STREAM_BEFORE_BUFFERS,
	SLVPU_ACCEL_SHORT_BUFFER,
	SLVPU_ACCEL_LAPSES,
};

/**
 * struct slvpu_accel_regs - the registers, each read and written as one 32-bit word
 * @magic: device: SLVPU_ACCEL_MAGIC
 * @version: device: SLVPU_ACCEL_VERSION
 * @doorbell: device: the value to write to the bus's doorbell
 * @useful_jobs: device: how many unfinished pictures of a session keep the device busy
 * @memory_mib: device: the memory that all sessions together may make it hold
 * @reset_done: device: takes the value of @reset once that reset is complete
 * @completed: device: completions written since the reset, modulo 2^32
 * @progress: device: changes whenever it has finished a command or some work on a picture
 * @features: device: SLVPU_ACCEL_FEATURE_*
 * @reserved0: zero, after @features
 * @reset: driver: a value other than @reset_done asks for a reset
 * @ring_size: driver: entries in each ring, a power of two; 0 leaves the device stopped
 * @commands_lo: driver: the address of the ring of &struct slvpu_accel_command
 * @commands_hi: driver: its upper half
 * @completions_lo: driver: the address of the ring of &struct slvpu_accel_completion
 * @completions_hi: driver: its upper half
 * @submitted: driver: commands written since the reset, modulo 2^32
 * @board: driver, in an audit: the board that it imitates, counted from 1 in the order of the module
 *	parameter's names; or 0
 * @lapses: driver, in an audit: counts each &enum slvpu_accel_lapse, modulo 2^32
 * @reserved1: zero, after @lapses
 *
 * The device reads the rings' size and addresses only during a reset, in which it also sets
 * @submitted and @completed to zero.
 */
struct slvpu_accel_regs {
	__le32 magic;
	__le32 version;
	__le32 doorbell;
	__le32 useful_jobs;
	__le32 memory_mib;
	__le32 reset_done;
	__le32 completed;
	__le32 progress;
	union {
		__le32 features;
		__le32 reserved0[8];
	};

	__le32 reset;
	__le32 ring_size;
	__le32 commands_lo;
	__le32 commands_hi;
	__le32 completions_lo;
	__le32 completions_hi;
	__le32 submitted;
	union {
		struct {
			__le32 board;
			__le32 lapses[SLVPU_ACCEL_LAPSES];
		};
		__le32 reserved1[9];
	};
};

/**
 * struct slvpu_accel_segment - a run of contiguous memory
 * @address: its bus address
 * @size: its bytes, at least one
 * @reserved: zero
 */
struct slvpu_accel_segment {
	__le64 address;
	__le32 size;
	__le32 reserved;
};

/**
 * struct slvpu_accel_buffer - a scatter-gather list
 * @segments: the address of an array of &struct slvpu_accel_segment
 * @count: its elements, at most SLVPU_ACCEL_MAX_SEGMENTS
 * @offset: bytes to skip at the start of the list
 */
struct slvpu_accel_buffer {
	__le64 segments;
	__le32 count;
	__le32 offset;
};

/**
 * struct slvpu_accel_param - the header of one control in a command's parameters
 * @id: its V4L2 id
 * @size: bytes of V4L2 payload that follow. The next header is at the next multiple of 8.
 */
struct slvpu_accel_param {
	__le32 id;
	__le32 size;
};

#define SLVPU_ACCEL_PARAM_ALIGN 8

/* The id, which no control can have, of a &struct slvpu_accel_audit among the parameters. */
#define SLVPU_ACCEL_PARAM_AUDIT 1

/* The request is the first of its picture. */
#define SLVPU_ACCEL_AUDIT_NEW_PICTURE 0x1
/* Another capture buffer still had that picture's timestamp. */
#define SLVPU_ACCEL_AUDIT_TIMESTAMP_REUSED 0x2

/**
 * struct slvpu_accel_audit - what only the driver sees of a request
 * @timestamp: of its picture
 * @width: of the OUTPUT format
 * @height: likewise
 * @right_width: what @width would be if the client had asked for the coded size of the SPS
 * @right_height: likewise
 * @queued_refs: a bit for each entry of the DPB that names no capture buffer, or one that the client
 *	had queued again before this picture
 * @flags: SLVPU_ACCEL_AUDIT_*
 * @reserved: zero
 * @refusal: empty, or why the driver has refused the request. Its slices are then audited and not
 *	added to the picture, and the sizes and @queued_refs are zero.
 */
struct slvpu_accel_audit {
	__le64 timestamp;
	__le16 width;
	__le16 height;
	__le16 right_width;
	__le16 right_height;
	__le16 queued_refs;
	__u8 flags;
	__u8 reserved[5];
	char refusal[120];
};

/**
 * enum slvpu_accel_opcode - what a command does
 * @SLVPU_ACCEL_GATHER: add slices to the session's next picture
 * @SLVPU_ACCEL_DECODE: add slices unless params_size is 0, then decode that picture
 * @SLVPU_ACCEL_CLOSE: drop the session's slices, frames and memory
 */
enum slvpu_accel_opcode {
	SLVPU_ACCEL_GATHER = 1,
	SLVPU_ACCEL_DECODE,
	SLVPU_ACCEL_CLOSE,
};

/* Each slice begins with a start code. Without this flag, none does. */
#define SLVPU_ACCEL_FLAG_START_CODES 0x1
#define SLVPU_ACCEL_FLAGS 0x1

/**
 * struct slvpu_accel_slices - the slices that a command adds
 * @params: the address of their controls, each behind a &struct slvpu_accel_param
 * @params_size: bytes there, at most SLVPU_ACCEL_MAX_PARAMS
 * @bitstream_size: bytes in @bitstream
 * @bitstream: their NAL units
 * @codec: the V4L2 code of the coded format
 * @flags: SLVPU_ACCEL_FLAG_*
 */
struct slvpu_accel_slices {
	__le64 params;
	__le32 params_size;
	__le32 bitstream_size;
	struct slvpu_accel_buffer bitstream;
	__le32 codec;
	__le32 flags;
};

enum slvpu_accel_matrix {
	SLVPU_ACCEL_MATRIX_BT601,
	SLVPU_ACCEL_MATRIX_BT709,
	SLVPU_ACCEL_MATRIX_BT2020,
};

/**
 * struct slvpu_accel_picture - where a picture goes, and what it refers to
 * @buffer: receives the pixels; a picture smaller than the buffer goes to its top left
 * @format: the code of a format in slvpu-formats.h, or of a board's format
 * @stride: its bytesperline: in a linear format, the bytes from one luma line to the next
 * @height: luma lines in the buffer, an even number
 * @slot: where the session keeps the picture for later ones to refer to
 * @matrix: for RGB formats, the stream's &enum slvpu_accel_matrix
 * @full_range: for RGB formats, 1 if the stream's samples use the full range
 * @reserved: zero
 * @refs: the slot of each entry of the controls' DPB, or SLVPU_ACCEL_NO_SLOT
 */
struct slvpu_accel_picture {
	struct slvpu_accel_buffer buffer;
	__le32 format;
	__le32 stride;
	__le16 height;
	__u8 slot;
	__u8 matrix;
	__u8 full_range;
	__u8 reserved[3];
	__u8 refs[SLVPU_ACCEL_REFS];
};

/**
 * struct slvpu_accel_layout - what the formats of boards add to &struct slvpu_accel_picture
 * @chroma: receives the chroma, if the format has a second block of memory for it
 * @width: luma samples in a line of the buffer; a format of slvpu-formats.h can do without
 * @adapt: 1 lets an 8-bit format take the high bits of deeper samples, and a 4:2:0 format take a
 *	4:0:0 picture with neutral chroma
 * @reserved: zero
 */
struct slvpu_accel_layout {
	struct slvpu_accel_buffer chroma;
	__le16 width;
	__u8 adapt;
	__u8 reserved[5];
};

/**
 * struct slvpu_accel_command - an entry of the command ring
 * @tag: any value; the completion repeats it
 * @opcode: an &enum slvpu_accel_opcode
 * @session: below SLVPU_ACCEL_SESSIONS. A session exists from its first command.
 * @slices: for SLVPU_ACCEL_GATHER and SLVPU_ACCEL_DECODE
 * @picture: for SLVPU_ACCEL_DECODE
 * @spare_slots: for SLVPU_ACCEL_DECODE: a bit for each slot whose picture the device may free,
 *	unless @picture refers to it. Zero without SLVPU_ACCEL_FEATURE_SPARE_SLOTS.
 * @layout: for SLVPU_ACCEL_DECODE. Zero without SLVPU_ACCEL_FEATURE_LAYOUTS.
 * @reserved: the former name of @spare_slots and @layout
 */
struct slvpu_accel_command {
	__le32 tag;
	__le16 opcode;
	__le16 session;
	struct slvpu_accel_slices slices;
	struct slvpu_accel_picture picture;
	union {
		struct {
			__le64 spare_slots;
			struct slvpu_accel_layout layout;
		};
		__u8 reserved[32];
	};
};

/**
 * enum slvpu_accel_status - how a command ended
 * @SLVPU_ACCEL_OK: as asked
 * @SLVPU_ACCEL_DAMAGED: the whole picture was written, but parts of it are concealed
 * @SLVPU_ACCEL_INVALID: refused: the command or its controls break the rules
 * @SLVPU_ACCEL_BAD_ADDRESS: refused: it points outside memory, or a buffer is too short
 * @SLVPU_ACCEL_NO_MEMORY: refused: it does not fit the memory limit, even with no job in flight
 */
enum slvpu_accel_status {
	SLVPU_ACCEL_OK,
	SLVPU_ACCEL_DAMAGED,
	SLVPU_ACCEL_INVALID,
	SLVPU_ACCEL_BAD_ADDRESS,
	SLVPU_ACCEL_NO_MEMORY,
};

/**
 * struct slvpu_accel_completion - an entry of the completion ring
 * @tag: the command's
 * @status: an &enum slvpu_accel_status
 * @reason: unless all went well, the cause in words for a log; ends with a zero byte
 */
struct slvpu_accel_completion {
	__le32 tag;
	__le32 status;
	char reason[120];
};

#endif
