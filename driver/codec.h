/* SPDX-License-Identifier: GPL-2.0 */
/* What the rest of the driver knows about a codec. */
#ifndef SLVPU_CODEC_H
#define SLVPU_CODEC_H

#include <media/v4l2-ctrls.h>

#include "uapi/slvpu-accel.h"
#include "uapi/slvpu-formats.h"

/* Those of mainline come first. */
#define SLVPU_NUM_MAINLINE_CODECS 1
#define SLVPU_NUM_CODECS 2
#define SLVPU_MAX_CONTROLS 18

/* Every codec's menus number their entries as HEVC's do. */
#define SLVPU_SLICE_BASED V4L2_STATELESS_HEVC_DECODE_MODE_SLICE_BASED
#define SLVPU_FRAME_BASED V4L2_STATELESS_HEVC_DECODE_MODE_FRAME_BASED
#define SLVPU_NO_START_CODE V4L2_STATELESS_HEVC_START_CODE_NONE
#define SLVPU_ANNEX_B V4L2_STATELESS_HEVC_START_CODE_ANNEX_B

/**
 * enum slvpu_role - the controls that the common code must recognise
 * @SLVPU_ROLE_OTHER: only the codec cares
 * @SLVPU_ROLE_SEQUENCE: decides the capture formats
 * @SLVPU_ROLE_SLICES: every request must set it, or else the next
 * @SLVPU_ROLE_PICTURE: only a codec whose slice headers the accelerator can read has it
 * @SLVPU_ROLE_DECODE_MODE: a menu of slice-based and frame-based
 * @SLVPU_ROLE_START_CODE: a menu of none and Annex B
 * @SLVPU_ROLE_ENTRY_POINTS: a module parameter can remove it
 * @SLVPU_ROLE_EXTENSION: one of our own, which a module parameter can remove
 * @SLVPU_ROLE_PROFILE: a menu that a board can shorten or remove
 * @SLVPU_ROLE_LEVEL: another such menu
 * @SLVPU_ROLE_SPS_SETS: a board can remove it
 * @SLVPU_ROLE_AUDIT: only a device that audits has it
 */
enum slvpu_role {
	SLVPU_ROLE_OTHER,
	SLVPU_ROLE_SEQUENCE,
	SLVPU_ROLE_SLICES,
	SLVPU_ROLE_PICTURE,
	SLVPU_ROLE_DECODE_MODE,
	SLVPU_ROLE_START_CODE,
	SLVPU_ROLE_ENTRY_POINTS,
	SLVPU_ROLE_EXTENSION,
	SLVPU_ROLE_PROFILE,
	SLVPU_ROLE_LEVEL,
	SLVPU_ROLE_SPS_SETS,
	SLVPU_ROLE_AUDIT,
};

struct slvpu_control {
	enum slvpu_role role;
	struct v4l2_ctrl_config cfg;
};

/* clang-format off */
#define SLVPU_COMPOUND(_id, _name, _payload) \
	.cfg.id = (_id), .cfg.name = (_name), .cfg.elem_size = sizeof(_payload)

#define SLVPU_DYNAMIC_ARRAY(_max) .cfg.flags = V4L2_CTRL_FLAG_DYNAMIC_ARRAY, .cfg.dims = { _max }
/* clang-format on */

/**
 * struct slvpu_payload - the value of a control
 * @data: NULL if the control has no value for this request
 * @count: elements in @data
 * @elem_size: bytes in each, or 0 if the device does not offer the control
 */
struct slvpu_payload {
	const void *data;
	u32 count;
	u32 elem_size;
};

/**
 * struct slvpu_sequence - the shape of a stream's pictures
 * @width: in luma samples
 * @height: in luma samples
 * @sampling: never %SLVPU_SAMPLING_RGB
 * @depth: bits in the deeper of luma and chroma
 * @mixed_depths: the other has fewer
 */
struct slvpu_sequence {
	u32 width;
	u32 height;
	enum slvpu_sampling sampling;
	u32 depth;
	bool mixed_depths;
};

/**
 * struct slvpu_request - what a request's controls amount to
 * @sequence: the shape of its picture
 * @dpb: the timestamp of each entry of its DPB
 * @dpb_size: entries in @dpb
 * @dpb_used: a bit for each entry that its slices refer to
 * @dpb_unavailable: a bit for each entry that has no picture, whatever its timestamp
 * @send: a bit for each of the codec's controls that the accelerator needs
 * @audit: and for each other one that an audit needs
 * @start_codes: its slices begin with start codes
 */
struct slvpu_request {
	struct slvpu_sequence sequence;
	u64 dpb[SLVPU_ACCEL_REFS];
	unsigned int dpb_size;
	unsigned long dpb_used;
	unsigned long dpb_unavailable;
	unsigned long send;
	unsigned long audit;
	bool start_codes;
};

/**
 * struct slvpu_codec - a coded format
 * @fourcc: its V4L2 code
 * @description: its name, if the core does not know it
 * @sizes: the coded sizes that it supports
 * @controls: its controls
 * @num_controls: elements in @controls, at most %SLVPU_MAX_CONTROLS
 * @check_control: checks what can be checked of one control alone
 * @read_sequence: reads the payload of the %SLVPU_ROLE_SEQUENCE control
 * @read_request: checks a request's payloads, in the order of @controls, against each other and
 *	against the size of its bitstream, and reads them into a zeroed request. It says which
 *	controls to send even if it refuses them.
 *
 * The checks return NULL, or the reason for a refusal.
 */
struct slvpu_codec {
	u32 fourcc;
	const char *description;
	struct v4l2_frmsize_stepwise sizes;
	const struct slvpu_control *controls;
	unsigned int num_controls;
	const char *(*check_control)(u32 id, const void *data, u32 count);
	void (*read_sequence)(const void *data, struct slvpu_sequence *sequence);
	const char *(*read_request)(const struct slvpu_payload *payloads, u32 bitstream_size,
				    struct slvpu_request *request);
};

extern const struct slvpu_codec slvpu_hevc_codec;
extern const struct slvpu_codec slvpu_vvc_codec;
extern const struct slvpu_codec *const slvpu_codecs[SLVPU_NUM_CODECS];

int slvpu_codec_find_role(const struct slvpu_codec *codec, enum slvpu_role role);
const char *slvpu_codec_read_request(const struct slvpu_codec *codec,
				     const struct slvpu_payload *payloads, u32 bitstream_size,
				     struct slvpu_request *request);

#endif
