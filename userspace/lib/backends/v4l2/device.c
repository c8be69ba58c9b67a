// SPDX-License-Identifier: MIT
#include <fcntl.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "userspace/lib/backends/v4l2/colour.h"
#include "userspace/lib/backends/v4l2/device.h"
#include "userspace/lib/backends/v4l2/errors.h"

#define FOURCC_FORMAT "%c%c%c%c"
#define FOURCC(code) (char)(code), (char)((code) >> 8), (char)((code) >> 16), (char)((code) >> 24)

int device_explain(struct device *d, int error, const char *format, ...)
{
	int used = snprintf(d->why, sizeof(d->why), "%s: ", d->path);
	va_list args;

	va_start(args, format);
	vsnprintf(d->why + used, sizeof(d->why) - used, format, args);
	va_end(args);
	return error;
}

/* The code of a queue's format number @index, or 0 after the last. */
static uint32_t offered_format(const struct device *d, enum v4l2_buf_type type, uint32_t index)
{
	struct v4l2_fmtdesc description = { .index = index, .type = type };

	return v4l2_call(d->video_fd, VIDIOC_ENUM_FMT, &description) ? 0 : description.pixelformat;
}

uint32_t device_capture_fourcc(const struct device *d, uint32_t index)
{
	return offered_format(d, d->capture_type, index);
}

static bool takes_codec(const struct device *d)
{
	uint32_t fourcc;

	for (uint32_t i = 0; (fourcc = offered_format(d, d->output_type, i)); i++)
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

void device_close(struct device *d)
{
	if (d->video_fd >= 0)
		close(d->video_fd);
	if (d->media_fd >= 0)
		close(d->media_fd);
	d->video_fd = -1;
	d->media_fd = -1;
}

static bool is_multi_planar(const struct device *d)
{
	return d->flags & SLVPU_DEVICE_MULTI_PLANAR;
}

/* A driver that is alive refuses with one of these. */
static int refusal_or_failure(struct device *d, int error, const struct slvpu_format *format)
{
	static const char *const samplings[] = { "4:0:0", "4:2:0", "4:2:2", "4:4:4" };
	struct slvpu_ctrl_error why = errors_of_call(d, error);

	if (error != -EINVAL && error != -ERANGE)
		return device_explain(d, error, "cannot set its format: %s", why.reason);
	return device_explain(d, -ENOTSUP,
			      "it does not decode %ux%u %s with %u-bit luma and %u-bit chroma%s%s",
			      format->width, format->height, samplings[format->chroma],
			      format->luma_depth, format->chroma_depth, why.cause ? ": " : "",
			      why.cause ? why.reason : "");
}

/* The single- and multi-planar formats agree in width, height and pixelformat. */
static int set_output_format(struct device *d, const struct slvpu_format *format, size_t size)
{
	struct v4l2_format f = {
		.type = d->output_type,
		.fmt.pix = { format->width, format->height, .pixelformat = d->codec->v4l2->fourcc },
	};
	struct colour_v4l2 colour = colour_to_v4l2(format);
	int ret;

	if (is_multi_planar(d)) {
		SET_COLOUR(f.fmt.pix_mp, colour);
		f.fmt.pix_mp.num_planes = 1;
		f.fmt.pix_mp.plane_fmt[0].sizeimage = size;
	} else {
		SET_COLOUR(f.fmt.pix, colour);
		f.fmt.pix.priv = V4L2_PIX_FMT_PRIV_MAGIC;
		f.fmt.pix.sizeimage = size;
	}
	ret = v4l2_call(d->video_fd, VIDIOC_S_FMT, &f);
	if (!ret && (f.fmt.pix.width < format->width || f.fmt.pix.height < format->height))
		return -ERANGE;
	return ret;
}

static int set_sequence_controls(struct device *d, const struct backend_job *job)
{
	const struct codec_v4l2 *codec = d->codec->v4l2;
	struct v4l2_ext_control list[JOB_MAX_CONTROLS + 2] = {
		{ .id = codec->decode_mode_id, .value = !d->slice_based },
		{ .id = codec->start_code_id, .value = d->start_codes },
	};
	struct v4l2_ext_controls controls = { .count = 2, .controls = list };

	for (unsigned int i = 0; i < codec->control_count; i++)
		if (codec->controls[i].scope == CONTROL_SEQUENCE && d->controls[i].max_elements)
			list[controls.count++] = (struct v4l2_ext_control){
				.id = codec->controls[i].id,
				.size = job->controls[i].size,
				.ptr = job->controls[i].data,
			};
	return v4l2_call(d->video_fd, VIDIOC_S_EXT_CTRLS, &controls);
}

/* A format that holds every bit of every sample, laid out in a way that we know; or NULL. */
static const struct slvpu_pix_format *readable(uint32_t fourcc, const struct slvpu_format *format)
{
	const struct slvpu_pix_format *pixels = slvpu_pix_format_find(fourcc);

	if (!pixels || pixels->sampling != format->chroma || pixels->depth < format->luma_depth)
		return NULL;
	return format->chroma == SLVPU_CHROMA_400 || pixels->depth >= format->chroma_depth ?
		       pixels :
		       NULL;
}

static int refuse_capture_formats(struct device *d, struct capture_format *capture)
{
	char list[100] = "";
	uint32_t fourcc;

	capture->fourcc = offered_format(d, d->capture_type, 0);
	for (uint32_t i = 0; (fourcc = offered_format(d, d->capture_type, i)); i++) {
		size_t used = strlen(list);

		snprintf(list + used, sizeof(list) - used, "%s" FOURCC_FORMAT, i ? ", " : "",
			 FOURCC(fourcc));
	}
	return device_explain(d, -ENOTSUP,
			      "it offers this stream only as %s, which slvpu cannot read", list);
}

/* Reads @capture's raw format. Returns whether it is @pixels and has room for the picture. */
static bool accept_capture_format(const struct device *d, struct capture_format *capture,
				  const struct slvpu_format *format,
				  const struct slvpu_pix_format *pixels)
{
	const struct v4l2_pix_format_mplane *planes = &capture->raw.fmt.pix_mp;
	const struct v4l2_pix_format *pix = &capture->raw.fmt.pix;

	capture->fourcc = pix->pixelformat;
	capture->pixels = pixels;
	capture->stride = is_multi_planar(d) ? planes->plane_fmt[0].bytesperline :
					       pix->bytesperline;
	capture->width = pix->width;
	capture->height = pix->height;
	capture->size = is_multi_planar(d) ? planes->plane_fmt[0].sizeimage : pix->sizeimage;
	return pixels && pixels->fourcc == capture->fourcc &&
	       (!is_multi_planar(d) || planes->num_planes == 1) &&
	       capture->height >= format->height && capture->height <= UINT16_MAX &&
	       capture->stride >= format->width * capture->pixels->bytes &&
	       capture->size >= slvpu_pix_size(capture->pixels, capture->stride, capture->height);
}

bool device_select_capture(const struct device *d, const struct slvpu_format *format,
			   const struct slvpu_pix_format *pixels, struct capture_format *capture)
{
	const struct v4l2_pix_format *before = &capture->raw.fmt.pix;

	if (pixels->sampling != SLVPU_SAMPLING_RGB && !readable(pixels->fourcc, format))
		return false;
	capture->raw = (struct v4l2_format){
		.type = d->capture_type,
		.fmt.pix = { MAX(before->width, format->width), MAX(before->height, format->height),
			     .pixelformat = pixels->fourcc },
	};
	return !v4l2_call(d->video_fd, VIDIOC_S_FMT, &capture->raw) &&
	       accept_capture_format(d, capture, format, pixels);
}

static int choose_capture_format(struct device *d, const struct slvpu_format *format,
				 struct capture_format *capture)
{
	struct v4l2_format suggested = { .type = d->capture_type };
	int ret = v4l2_call(d->video_fd, VIDIOC_G_FMT, &suggested);
	uint32_t fourcc;

	if (ret)
		return refusal_or_failure(d, ret, format);
	capture->raw = suggested;
	if (accept_capture_format(d, capture, format,
				  readable(suggested.fmt.pix.pixelformat, format)))
		return 0;

	for (uint32_t i = 0; (fourcc = offered_format(d, d->capture_type, i)); i++) {
		const struct slvpu_pix_format *pixels = readable(fourcc, format);

		capture->raw = suggested;
		if (pixels && device_select_capture(d, format, pixels, capture))
			return 0;
	}
	return refuse_capture_formats(d, capture);
}

int device_negotiate(struct device *d, const struct backend_job *job,
		     const struct slvpu_format *format, size_t bitstream_size,
		     struct capture_format *capture)
{
	int ret = set_output_format(d, format, bitstream_size) ?: set_sequence_controls(d, job);

	*capture = (struct capture_format){};
	return ret ? refusal_or_failure(d, ret, format) : choose_capture_format(d, format, capture);
}
