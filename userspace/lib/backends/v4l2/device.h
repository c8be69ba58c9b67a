/* SPDX-License-Identifier: MIT */
/* An open stateless decoder: what it can do, and the negotiation of its formats. */
#ifndef USERSPACE_LIB_BACKENDS_V4L2_DEVICE_H
#define USERSPACE_LIB_BACKENDS_V4L2_DEVICE_H

#include <errno.h>
#include <linux/videodev2.h>
#include <sys/ioctl.h>

#include "uapi/slvpu-formats.h"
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
	uint32_t last_error;
	char why[LOG_LINE_SIZE];
};

/**
 * struct capture_format - how a driver lays out decoded pictures
 * @raw: as the driver gave it
 * @fourcc: its code; after a refusal, the first that the driver offers, if it offers any
 * @pixels: what that means
 * @stride: bytes in a line of luma
 * @width: luma samples in a line of the buffer
 * @height: lines of luma in the buffer
 * @size: bytes in the buffer
 */
struct capture_format {
	struct v4l2_format raw;
	uint32_t fourcc;
	const struct slvpu_pix_format *pixels;
	uint32_t stride;
	uint32_t width;
	uint32_t height;
	uint32_t size;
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

/*
 * Sets both formats for a job's pictures; neither queue may have buffers. Returns 0; -ENOTSUP if the
 * driver refuses them or offers nothing that we can read; or another error if it has failed.
 */
int device_negotiate(struct device *d, const struct backend_job *job,
		     const struct slvpu_format *format, size_t bitstream_size,
		     struct capture_format *capture);

/* After that: the code of capture format number @index, or 0 after the last. */
uint32_t device_capture_fourcc(const struct device *d, uint32_t index);

/* After that: asks for other pixels. If it returns false, the capture format is undefined. */
bool device_select_capture(const struct device *d, const struct slvpu_format *format,
			   const struct slvpu_pix_format *pixels, struct capture_format *capture);

/* Sets the cause of a failure, and returns @error. */
PRINTF_LIKE(3, 4) int device_explain(struct device *d, int error, const char *format, ...);

#endif
