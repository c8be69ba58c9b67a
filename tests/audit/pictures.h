/* SPDX-License-Identifier: MIT */
/* Pictures of a sample, with the controls that the library gives them, for a client of a test. */
#ifndef TESTS_AUDIT_PICTURES_H
#define TESTS_AUDIT_PICTURES_H

#include <linux/videodev2.h>
#include <stdint.h>

/* It has one slice of four substreams. The slice has no start code, and its parameters count none. */
struct real_picture {
	uint64_t timestamp;
	struct v4l2_ctrl_hevc_sps sps;
	struct v4l2_ctrl_hevc_pps pps;
	struct v4l2_ctrl_hevc_decode_params decode;
	struct v4l2_ctrl_hevc_slice_params slice;
	uint32_t entry_points[3];
	uint8_t data[1 << 15];
};

void read_real_pictures(struct real_picture *pictures, unsigned int count);

/* Moves the first entry point by one byte, in the slice header and in the control alike. */
void falsify_entry_point(struct real_picture *picture);

#endif
