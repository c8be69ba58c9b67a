/* SPDX-License-Identifier: MIT */
/* An open stateless decoder: what it can do. */
#ifndef USERSPACE_LIB_BACKENDS_V4L2_DEVICE_H
#define USERSPACE_LIB_BACKENDS_V4L2_DEVICE_H

#include <errno.h>
#include <linux/videodev2.h>
#include <sys/ioctl.h>

#include "userspace/include/slvpu-devices.h"
#include "userspace/lib/backends/v4l2/media.h"
#include "userspace/lib/stream/codec.h"

/**
 * struct device_control - what a driver takes of one of the codec's controls
 * @max_elements: 0 if it lacks the control
 * @dynamic: it takes fewer elements than that too
 */
struct device_control {
	uint32_t max_elements;
	bool dynamic;
};

/**
 * struct device - a video node and its media node
 * @path: of the video node
 * @video_fd: the video node, not blocking
 * @media_fd: the media node, where requests come from
 * @capability: its names
 * @codec: the codec that it is opened for
 * @flags: &enum slvpu_device_flags
 * @output_type: the type of its bitstream queue
 * @capture_type: the type of its picture queue
 * @controls: in the order of the codec's
 * @slice_based: the mode that we use
 * @start_codes: whether we send them
 * @has_sequence: the driver has been given the controls of a sequence
 * @last_error: the number of the last refusal that the driver has explained
 * @why: the cause of the last failure
 */
struct device {
	char path[64];
	int video_fd;
	int media_fd;
	struct v4l2_capability capability;
	const struct codec *codec;
	uint32_t flags;
	enum v4l2_buf_type output_type;
	enum v4l2_buf_type capture_type;
	struct device_control controls[JOB_MAX_CONTROLS];
	bool slice_based;
	bool start_codes;
	bool has_sequence;
	uint32_t last_error;
	char why[LOG_LINE_SIZE];
};

/* Returns 0 or a negative errno value. */
static inline int v4l2_call(int fd, unsigned long request, void *argument)
{
	int ret;

	do {
		ret = ioctl(fd, request, argument);
	} while (ret && errno == EINTR);
	return ret ? -errno : 0;
}

/* Returns 0; -ENODEV if it is no decoder of this codec; or the error from opening it. */
int device_open(struct device *d, const struct media_decoder *nodes, const struct codec *codec);
void device_close(struct device *d);

/* Puts a new context of the driver behind the same descriptor. Returns false if it keeps the old. */
bool device_reopen(struct device *d);

/* The code of a queue's format number @index, or 0 after the last. */
uint32_t device_offered_format(const struct device *d, enum v4l2_buf_type type, uint32_t index);

/* Sets the cause of a failure, and returns @error. */
PRINTF_LIKE(3, 4) int device_explain(struct device *d, int error, const char *format, ...);

#endif
