// SPDX-License-Identifier: MIT
#include <fcntl.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "userspace/lib/backends/v4l2/device.h"

int device_explain(struct device *d, int error, const char *format, ...)
{
	int used = snprintf(d->why, sizeof(d->why), "%s: ", d->path);
	va_list args;

	va_start(args, format);
	vsnprintf(d->why + used, sizeof(d->why) - used, format, args);
	va_end(args);
	return error;
}

uint32_t device_offered_format(const struct device *d, enum v4l2_buf_type type, uint32_t index)
{
	struct v4l2_fmtdesc description = { .index = index, .type = type };

	return v4l2_call(d->video_fd, VIDIOC_ENUM_FMT, &description) ? 0 : description.pixelformat;
}

static bool takes_codec(const struct device *d)
{
	uint32_t fourcc;

	for (uint32_t i = 0; (fourcc = device_offered_format(d, d->output_type, i)); i++)
		if (fourcc == d->codec->v4l2->fourcc)
			return true;
	return false;
}

static void query_controls(struct device *d)
{
	const struct codec_v4l2 *codec = d->codec->v4l2;

	for (unsigned int i = 0; i < codec->control_count; i++) {
		struct v4l2_query_ext_ctrl query = { .id = codec->controls[i].id };

		if (v4l2_call(d->video_fd, VIDIOC_QUERY_EXT_CTRL, &query) ||
		    query.type != codec->controls[i].type ||
		    query.elem_size != codec->controls[i].element_size)
			continue;
		d->controls[i].dynamic = query.flags & V4L2_CTRL_FLAG_DYNAMIC_ARRAY;
		d->controls[i].max_elements = d->controls[i].dynamic ? query.dims[0] : query.elems;
	}
}

static uint32_t flag_if_offered(const struct device *d, uint32_t menu, uint32_t item, uint32_t flag)
{
	struct v4l2_querymenu query = { .id = menu, .index = item };

	return v4l2_call(d->video_fd, VIDIOC_QUERYMENU, &query) ? 0 : flag;
}

static int query_modes(struct device *d)
{
	const struct codec_v4l2 *codec = d->codec->v4l2;
	uint32_t modes = flag_if_offered(d, codec->decode_mode_id, 0, SLVPU_DEVICE_SLICE_BASED) |
			 flag_if_offered(d, codec->decode_mode_id, 1, SLVPU_DEVICE_FRAME_BASED);
	uint32_t codes = flag_if_offered(d, codec->start_code_id, 0, SLVPU_DEVICE_NO_START_CODE) |
			 flag_if_offered(d, codec->start_code_id, 1, SLVPU_DEVICE_ANNEX_B);

	if (!modes || !codes)
		return device_explain(d, -ENODEV,
				      "it lacks the %s decode mode or start code control",
				      d->codec->name);
	d->flags |= modes | codes;
	d->slice_based = !(modes & SLVPU_DEVICE_FRAME_BASED);
	/* Hardware that is not told where each slice of a frame is has to find its start code. */
	d->start_codes = codes & SLVPU_DEVICE_ANNEX_B;
	return 0;
}

static int query_device(struct device *d)
{
	uint32_t capabilities;
	bool multi_planar;

	if (v4l2_call(d->video_fd, VIDIOC_QUERYCAP, &d->capability))
		return device_explain(d, -ENODEV, "not a V4L2 device");
	capabilities = d->capability.device_caps;
	multi_planar = capabilities & V4L2_CAP_VIDEO_M2M_MPLANE;
	d->output_type = multi_planar ? V4L2_BUF_TYPE_VIDEO_OUTPUT_MPLANE :
					V4L2_BUF_TYPE_VIDEO_OUTPUT;
	d->capture_type = multi_planar ? V4L2_BUF_TYPE_VIDEO_CAPTURE_MPLANE :
					 V4L2_BUF_TYPE_VIDEO_CAPTURE;
	if (multi_planar)
		d->flags |= SLVPU_DEVICE_MULTI_PLANAR;
	if (!strcmp((const char *)d->capability.driver, "visl"))
		d->flags |= SLVPU_DEVICE_VIRTUAL;
	if (!(multi_planar || (capabilities & V4L2_CAP_VIDEO_M2M)) || !takes_codec(d))
		return device_explain(d, -ENODEV, "not a stateless %s decoder", d->codec->name);
	query_controls(d);
	return query_modes(d);
}

int device_open(struct device *d, const struct media_decoder *nodes, const struct codec *codec)
{
	int ret;

	*d = (struct device){ .codec = codec, .media_fd = -1 };
	snprintf(d->path, sizeof(d->path), "%s", nodes->video_path);
	d->video_fd = open(nodes->video_path, O_RDWR | O_CLOEXEC | O_NONBLOCK);
	if (d->video_fd >= 0)
		d->media_fd = open(nodes->media_path, O_RDWR | O_CLOEXEC);
	ret = d->media_fd < 0 ? -errno : 0;
	ret = ret ? device_explain(d, ret, "%s", strerror(-ret)) : query_device(d);
	if (ret)
		device_close(d);
	return ret;
}

bool device_reopen(struct device *d)
{
	int fd = open(d->path, O_RDWR | O_CLOEXEC | O_NONBLOCK);
	bool done = fd >= 0 && dup3(fd, d->video_fd, O_CLOEXEC) >= 0;

	if (fd >= 0)
		close(fd);
	if (done) {
		d->has_sequence = false;
		d->last_error = 0;
	}
	return done;
}

void device_close(struct device *d)
{
	if (d->video_fd >= 0)
		close(d->video_fd);
	if (d->media_fd >= 0)
		close(d->media_fd);
	d->video_fd = -1;
	d->media_fd = -1;
}
