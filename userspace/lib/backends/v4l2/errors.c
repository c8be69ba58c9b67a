// SPDX-License-Identifier: MIT
#include <stdio.h>
#include <string.h>

#include "uapi/slvpu-controls.h"
#include "userspace/lib/backends/v4l2/errors.h"

/* Reads element @index of a control of @count. Another driver may use its id for something else. */
static struct slvpu_ctrl_error read_error(const struct device *d, uint32_t id, uint32_t count,
					  uint32_t index)
{
	struct slvpu_ctrl_error errors[SLVPU_PICTURE_ERRORS];
	struct v4l2_ext_control control = { id, count * sizeof(*errors), .ptr = errors };
	struct v4l2_ext_controls controls = { .count = 1, .controls = &control };
	struct v4l2_query_ext_ctrl query = { .id = id };

	if (index >= count || v4l2_call(d->video_fd, VIDIOC_QUERY_EXT_CTRL, &query) ||
	    query.type != SLVPU_CTRL_TYPE(id) || query.elem_size != sizeof(*errors) ||
	    query.elems != count || v4l2_call(d->video_fd, VIDIOC_G_EXT_CTRLS, &controls))
		return (struct slvpu_ctrl_error){};
	errors[index].reason[sizeof(errors->reason) - 1] = '\0';
	return errors[index];
}

struct slvpu_ctrl_error errors_of_picture(const struct device *d, uint32_t index)
{
	return read_error(d, SLVPU_CID_PICTURE_ERRORS, SLVPU_PICTURE_ERRORS, index);
}

struct slvpu_ctrl_error errors_of_call(struct device *d, int error)
{
	struct slvpu_ctrl_error last = read_error(d, SLVPU_CID_CALL_ERROR, 1, 0);

	/* What the V4L2 core refuses, the driver never sees. */
	if (last.cause && last.number != d->last_error) {
		d->last_error = last.number;
		return last;
	}
	last = (struct slvpu_ctrl_error){};
	snprintf(last.reason, sizeof(last.reason), "%s",
		 error == -ENODEV ? "it is gone" : strerror(-error));
	return last;
}
