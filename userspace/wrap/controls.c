// SPDX-License-Identifier: MIT
/* The one control that the interface asks of a decoder, and its class. Neither can be written. */
#include <errno.h>
#include <string.h>

#include "userspace/wrap/state.h"

#define NEXT_FLAGS (V4L2_CTRL_FLAG_NEXT_CTRL | V4L2_CTRL_FLAG_NEXT_COMPOUND)

/* Reference pictures stay in the decoder's own buffers. */
#define MIN_CAPTURE_BUFFERS 1

static const struct v4l2_queryctrl controls[] = {
	{
		.id = V4L2_CID_USER_CLASS,
		.type = V4L2_CTRL_TYPE_CTRL_CLASS,
		.name = "User Controls",
		.flags = V4L2_CTRL_FLAG_READ_ONLY | V4L2_CTRL_FLAG_WRITE_ONLY,
	},
	{
		.id = V4L2_CID_MIN_BUFFERS_FOR_CAPTURE,
		.type = V4L2_CTRL_TYPE_INTEGER,
		.name = "Min Number of Capture Buffers",
		.minimum = 1,
		.maximum = VIDEO_MAX_FRAME,
		.step = 1,
		.default_value = MIN_CAPTURE_BUFFERS,
		.flags = V4L2_CTRL_FLAG_READ_ONLY,
	},
};

int controls_query(struct v4l2_queryctrl *query)
{
	uint32_t next = query->id & NEXT_FLAGS;
	uint32_t id = query->id & V4L2_CTRL_ID_MASK;

	for (size_t i = 0; i < ARRAY_SIZE(controls) && next != V4L2_CTRL_FLAG_NEXT_COMPOUND; i++) {
		if (next ? controls[i].id > id : controls[i].id == id) {
			*query = controls[i];
			return 0;
		}
	}
	return -EINVAL;
}

int controls_query_extended(struct v4l2_query_ext_ctrl *query)
{
	struct v4l2_queryctrl plain = { .id = query->id };

	if (controls_query(&plain))
		return -EINVAL;
	*query = (struct v4l2_query_ext_ctrl){
		.id = plain.id,
		.type = plain.type,
		.minimum = plain.minimum,
		.maximum = plain.maximum,
		.step = plain.step,
		.default_value = plain.default_value,
		.flags = plain.flags,
		.elem_size = sizeof(int32_t),
		.elems = 1,
	};
	memcpy(query->name, plain.name, sizeof(query->name));
	return 0;
}

int controls_access(struct v4l2_control *control, bool write)
{
	struct v4l2_queryctrl query = { .id = control->id & V4L2_CTRL_ID_MASK };

	if (controls_query(&query))
		return -EINVAL;
	if (write || (query.flags & V4L2_CTRL_FLAG_WRITE_ONLY))
		return -EACCES;
	control->value = query.default_value;
	return 0;
}

int controls_access_extended(struct v4l2_ext_controls *list, unsigned int request)
{
	bool write = request != VIDIOC_G_EXT_CTRLS;

	list->error_idx = list->count;
	list->reserved[0] = 0;
	if (list->which == V4L2_CTRL_WHICH_REQUEST_VAL)
		return -EBADR;
	if (list->which != V4L2_CTRL_WHICH_CUR_VAL && list->which != V4L2_CTRL_CLASS_USER &&
	    (write || list->which != V4L2_CTRL_WHICH_DEF_VAL))
		return -EINVAL;
	for (uint32_t i = 0; i < list->count; i++) {
		struct v4l2_control control = { .id = list->controls[i].id };
		int ret = controls_access(&control, write);

		if (ret && request == VIDIOC_TRY_EXT_CTRLS)
			list->error_idx = i;
		if (ret)
			return ret;
		list->controls[i].value = control.value;
		list->controls[i].reserved2[0] = 0;
	}
	return 0;
}
