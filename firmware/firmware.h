/* SPDX-License-Identifier: MIT */
/*
 * The firmware's interface: slice data and V4L2 control payloads in, frames out. Its two callers
 * are the board code, on behalf of a guest, and the library's embedded backend.
 */
#ifndef FIRMWARE_FIRMWARE_H
#define FIRMWARE_FIRMWARE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "firmware/inspect.h"
#include "firmware/rules/hevc.h"
#include "firmware/rules/vvc.h"

#define FW_MAX_REFS 16
#define FW_MAX_WORKERS 64

/* A worker pool, and the DSP functions chosen for this CPU. */
struct fw;

/* One stream's queue of jobs and its memory. Sessions share the workers and nothing else. */
struct fw_session;

/* The CPU's features, in the groups that some code is compiled for. No flag means portable C. */
enum fw_cpu_flag {
	FW_CPU_X86_AVX2 = 1 << 0, /* with BMI1, BMI2, LZCNT, MOVBE and POPCNT */
	FW_CPU_X86_AVX512 = 1 << 1, /* BW, DQ, VL, VBMI and VNNI; it needs FW_CPU_X86_AVX2 */
	FW_CPU_ALL = FW_CPU_X86_AVX2 | FW_CPU_X86_AVX512,
};

enum fw_codec {
	FW_CODEC_HEVC,
	FW_CODEC_VVC,
};

/* The values of chroma_format_idc. */
enum fw_chroma {
	FW_CHROMA_400,
	FW_CHROMA_420,
	FW_CHROMA_422,
	FW_CHROMA_444,
};

/**
 * struct fw_format - the shape of a frame
 * @width: in luma samples, before cropping
 * @height: in luma samples, before cropping
 * @chroma: the sampling
 * @depth: bits in a luma sample and in a chroma sample
 * @sample_bytes: 1 if every sample has 8 bits, else 2; a value lies in the low bits
 */
struct fw_format {
	int width;
	int height;
	enum fw_chroma chroma;
	int depth[2];
	int sample_bytes;
};

/**
 * struct fw_frame - a picture in the firmware's memory: counted, and read-only to callers
 * @format: its shape
 * @plane: luma, then Cb and Cr interleaved (NULL for 4:0:0)
 * @stride: bytes from one line of each plane to the next
 */
struct fw_frame {
	struct fw_format format;
	uint8_t *plane[2];
	ptrdiff_t stride[2];
};

/* What went wrong in a job that was accepted. Every sample of its frame is written regardless. */
enum fw_damage {
	FW_DAMAGE_SLICE_DATA = 1 << 0, /* slice data is cut short or breaks the syntax */
	FW_DAMAGE_MISSING_SLICE = 1 << 1, /* no slice covers some of the picture */
	FW_DAMAGE_SLICE_ORDER = 1 << 2, /* slices overlap or are out of order */
	FW_DAMAGE_MISSING_REF = 1 << 3, /* a block refers to a missing or unfit picture */
};

/**
 * struct fw_job - one whole picture to decode
 * @codec: selects the member of @controls
 * @controls: the V4L2 control payloads
 * @bitstream: the slices' NAL units back to back, emulation prevention included, each bit_size / 8
 *	bytes long, with or without a start code. data_byte_offset counts from the first of those
 *	bytes, and leaves out emulation prevention bytes.
 * @bitstream_size: in bytes
 * @refs: the frame of each entry of the controls' DPB, or NULL where it is missing. It comes from
 *	an earlier job of the same session, which need not have finished.
 * @inspection: optional. It is complete, and the caller's again, when @done is called.
 * @working: optional. It is called every few CTUs that are parsed, as a sign of life. It is also
 *	called from fw_submit(), while that copies the slices.
 * @substream: optional, for HEVC. It is called for each substream of a slice segment but the first,
 *	with the offset of that substream in the slice data, less emulation prevention bytes.
 * @lines_done: optional. Luma lines [first, end) and their chroma are final. Calls come in order,
 *	one at a time, and cover the frame; both bounds are even.
 * @done: the frame is complete; @damage holds &enum fw_damage bits. A session's jobs are done in
 *	the order of their submission, one at a time.
 * @opaque: for the callbacks. They run on a worker and may call only fw_frame_ref() and
 *	fw_frame_unref() here.
 */
struct fw_job {
	enum fw_codec codec;
	union {
		struct slvpu_hevc_controls hevc;
		struct slvpu_vvc_controls vvc;
	} controls;
	const uint8_t *bitstream;
	size_t bitstream_size;
	struct fw_frame *refs[FW_MAX_REFS];
	struct fw_inspection *inspection;
	void (*working)(void *opaque);
	void (*substream)(void *opaque, unsigned int segment, size_t offset);
	void (*lines_done)(void *opaque, const struct fw_frame *frame, int first, int end);
	void (*done)(void *opaque, unsigned int damage);
	void *opaque;
};

/**
 * fw_create() - start the firmware
 * @workers: threads to start, at most FW_MAX_WORKERS. With none, fw_submit() decodes the job and
 *	runs its callbacks before it returns.
 * @cpu_mask: the &enum fw_cpu_flag bits that it may use, where the CPU has them
 *
 * Return: NULL if memory or threads ran out.
 */
struct fw *fw_create(unsigned int workers, unsigned int cpu_mask);

/* Every session must have been destroyed. */
void fw_destroy(struct fw *fw);

/*
 * Limits the bytes that the sessions created from now on may hold together. Returns false if memory
 * ran out.
 */
bool fw_limit_memory(struct fw *fw, size_t memory_limit);

/* Waits until any job is done and has given back its memory. Returns false if there is none. */
bool fw_wait(struct fw *fw);

/* The &enum fw_cpu_flag bits in use. */
unsigned int fw_cpu_flags(const struct fw *fw);

/*
 * How many unfinished jobs it takes to keep the workers busy. Any more just wait and hold memory.
 */
unsigned int fw_useful_jobs(const struct fw *fw);

/**
 * fw_session_create() - open a queue of jobs
 * @fw: the firmware
 * @memory_limit: bytes that its frames and jobs may hold together, or SIZE_MAX
 *
 * One thread at a time may use a session. Besides its frame, each of the first fw_useful_jobs()
 * unfinished jobs counts its worst case against the limit: for 4:2:0, about 10 bytes a luma sample
 * in HEVC and 20 in VVC, most of which is never touched.
 *
 * Return: NULL if memory ran out.
 */
struct fw_session *fw_session_create(struct fw *fw, size_t memory_limit);

/* Waits until the session's jobs are done. Frames stay valid until their last reference goes. */
void fw_session_destroy(struct fw_session *session);

/* As fw_wait(), for a job of @session. */
bool fw_session_wait(struct fw_session *session);

/*
 * Frees the memory that is kept for reuse. Memory that is in use now is freed once it is released.
 */
void fw_session_trim(struct fw_session *session);

/* After -ENOMEM, tells whether the cause was the session's own limit. */
bool fw_session_hit_limit(const struct fw_session *session);

/**
 * fw_submit() - check a job and queue it
 * @session: its queue
 * @request: the job; the firmware copies all that it points to, and takes its own references
 * @frame: receives a reference to the frame being decoded, before any callback runs
 * @why: on failure, receives a constant string that names the cause
 *
 * Return: 0; -EINVAL if the controls break the rules; -ENOMEM. No callback follows a failure.
 */
int fw_submit(struct fw_session *session, const struct fw_job *request, struct fw_frame **frame,
	      const char **why);

/*
 * When memory is short, fw_submit() calls fw_session_trim() and tries again. This variant returns
 * -ENOMEM at once, for a caller that would rather wait for a job to give memory back.
 */
int fw_try_submit(struct fw_session *session, const struct fw_job *request, struct fw_frame **frame,
		  const char **why);

/* What a frame counts against the memory limits. */
size_t fw_frame_bytes(struct fw_frame *frame);

/* Any thread may call these. Both accept NULL. */
struct fw_frame *fw_frame_ref(struct fw_frame *frame);
void fw_frame_unref(struct fw_frame *frame);

#endif
