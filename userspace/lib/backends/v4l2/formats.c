// SPDX-License-Identifier: MIT
#include <stdio.h>
#include <string.h>

#include "userspace/lib/backends/v4l2/colour.h"
#include "userspace/lib/backends/v4l2/errors.h"
#include "userspace/lib/backends/v4l2/formats.h"

#define FOURCC_FORMAT "%c%c%c%c"
#define FOURCC(code) (char)(code), (char)((code) >> 8), (char)((code) >> 16), (char)((code) >> 24)

static const char *const samplings[] = { "4:0:0", "4:2:0", "4:2:2", "4:4:4" };

static bool is_multi_planar(const struct device *d)
{
	return d->flags & SLVPU_DEVICE_MULTI_PLANAR;
}

/* A driver that is alive refuses with one of these. */
static int refusal_or_failure(struct device *d, int error, const struct slvpu_format *format)
{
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
		if (codec->controls[i].scope == CONTROL_SEQUENCE && d->controls[i].max_elements &&
		    job->controls[i].size)
			list[controls.count++] = (struct v4l2_ext_control){
				.id = codec->controls[i].id,
				.size = job->controls[i].size,
				.ptr = job->controls[i].data,
			};
	return v4l2_call(d->video_fd, VIDIOC_S_EXT_CTRLS, &controls);
}

/*
 * Setting the OUTPUT format makes hantro and rkvdec forget the depth, and they are told of a control
 * only if its value changes. So the sequence that they hold is first replaced by an 8-bit one, which
 * is what they now assume. A driver that refuses that one is none the worse.
 */
static void forget_sequence(struct device *d, const struct slvpu_format *format)
{
	struct slvpu_format other = *format;
	struct backend_job job = {};

	other.chroma = SLVPU_CHROMA_420;
	other.luma_depth = 8;
	other.chroma_depth = 8;
	if (d->has_sequence && !d->codec->v4l2->describe_format(&job, &other))
		set_sequence_controls(d, &job);
	job_free(&job);
	d->has_sequence = true;
}

/* Whether a format holds every bit of every sample, laid out in a way that we know. */
static bool can_read(uint32_t fourcc, const struct slvpu_format *format)
{
	const struct slvpu_pix_format *samples =
		slvpu_pix_format_find(slvpu_layout_find(fourcc).plain);
	const uint32_t depth = format->chroma == SLVPU_CHROMA_400 ?
				       format->luma_depth :
				       MAX(format->luma_depth, format->chroma_depth);

	if (!samples || samples->sampling != format->chroma || samples->depth < depth)
		return false;
	/* No driver is known to write 8-bit video rightly in a packed 10-bit format. */
	return formats_is_plain(fourcc) || slvpu_pix_format_takes(samples, format->chroma, depth);
}

static uint32_t offered_format(const struct device *d, uint32_t index)
{
	return device_offered_format(d, d->capture_type, index);
}

static int refuse_capture_formats(struct device *d, const struct slvpu_format *format,
				  struct slvpu_geometry *capture)
{
	char list[100] = "";
	bool known = false;
	uint32_t fourcc;

	for (uint32_t i = 0; (fourcc = offered_format(d, i)); i++) {
		size_t used = strlen(list);

		snprintf(list + used, sizeof(list) - used, "%s" FOURCC_FORMAT, i ? ", " : "",
			 FOURCC(fourcc));
		if (can_read(fourcc, format))
			return device_explain(d, -ENOTSUP,
					      "its " FOURCC_FORMAT
					      " buffers have no room for %ux%u",
					      FOURCC(fourcc), format->width, format->height);
		known |= !!slvpu_layout_find(fourcc).fourcc;
	}
	if (known)
		return device_explain(d, -ENOTSUP,
				      "it has no format for %u-bit %s video, and offers only %s",
				      MAX(format->luma_depth, format->chroma_depth),
				      samplings[format->chroma], list);
	capture->layout.fourcc = offered_format(d, 0);
	return device_explain(d, -ENOTSUP,
			      "it offers this stream only as %s, which slvpu cannot read", list);
}

/* Returns whether we know the format, and its buffers are as large as it needs. */
static bool read_geometry(const struct device *d, const struct v4l2_format *f,
			  struct slvpu_geometry *g)
{
	const struct v4l2_pix_format *pix = &f->fmt.pix;
	const struct slvpu_layout layout = slvpu_layout_find(pix->pixelformat);
	const struct v4l2_plane_pix_format single = { pix->sizeimage,
						      .bytesperline = pix->bytesperline };
	const struct v4l2_plane_pix_format *planes = is_multi_planar(d) ? f->fmt.pix_mp.plane_fmt :
									  &single;
	uint32_t stride = planes[0].bytesperline;

	if (layout.memories != (is_multi_planar(d) ? f->fmt.pix_mp.num_planes : 1))
		return false;
	/* MediaTek's driver answers with the samples in a line, also where each takes ten bits. */
	if (layout.packing == SLVPU_PACKING_SPLIT_DOWN ||
	    layout.packing == SLVPU_PACKING_SPLIT_ALONG)
		stride = MAX(stride, slvpu_layout_line_bytes(&layout, pix->width));
	if (!slvpu_geometry_init(g, pix->pixelformat, pix->width, pix->height, stride))
		return false;
	for (int m = 0; m < layout.memories; m++) {
		if (planes[m].sizeimage < g->size[m])
			return false;
		g->size[m] = planes[m].sizeimage;
	}
	return true;
}

bool formats_select(const struct device *d, const struct slvpu_format *format, uint32_t fourcc,
		    struct slvpu_geometry *capture)
{
	const struct slvpu_pix_format *plain = slvpu_pix_format_find(fourcc);
	struct v4l2_format f = {
		.type = d->capture_type,
		.fmt.pix = { format->width, format->height, .pixelformat = fourcc },
	};

	if (!can_read(fourcc, format) && !(plain && plain->sampling == SLVPU_SAMPLING_RGB))
		return false;
	if (v4l2_call(d->video_fd, VIDIOC_S_FMT, &f) || v4l2_call(d->video_fd, VIDIOC_G_FMT, &f))
		return false;
	return f.fmt.pix.pixelformat == fourcc && f.fmt.pix.width >= format->width &&
	       f.fmt.pix.height >= format->height && read_geometry(d, &f, capture);
}

/* Tries the driver's suggestion, and then its list. */
static bool select_first(const struct device *d, const struct slvpu_format *format,
			 uint32_t suggested, bool plain, struct slvpu_geometry *capture)
{
	uint32_t fourcc = suggested, index = 0;

	do {
		if (formats_is_plain(fourcc) == plain && can_read(fourcc, format) &&
		    formats_select(d, format, fourcc, capture))
			return true;
	} while ((fourcc = offered_format(d, index++)));
	return false;
}

static int negotiate(struct device *d, const struct backend_job *job, size_t bitstream_size,
		     struct slvpu_geometry *capture)
{
	const struct slvpu_format *format = &job->largest;
	struct v4l2_format f = { .type = d->capture_type };
	int ret = set_output_format(d, format, bitstream_size);

	*capture = (struct slvpu_geometry){};
	if (!ret)
		forget_sequence(d, format);
	ret = ret ?: set_sequence_controls(d, job) ?: v4l2_call(d->video_fd, VIDIOC_G_FMT, &f);
	if (ret)
		return refusal_or_failure(d, ret, format);

	/* Everyone can read and show a plain format, so that comes first. */
	if (select_first(d, format, f.fmt.pix.pixelformat, true, capture) ||
	    select_first(d, format, f.fmt.pix.pixelformat, false, capture))
		return 0;
	*capture = (struct slvpu_geometry){};
	return refuse_capture_formats(d, format, capture);
}

/* Once MediaTek's driver has seen 10 bits, only a new context offers an 8-bit format again. */
int formats_negotiate(struct device *d, const struct backend_job *job, size_t bitstream_size,
		      struct slvpu_geometry *capture)
{
	const bool used = d->has_sequence;
	int ret = negotiate(d, job, bitstream_size, capture);

	if (ret == -ENOTSUP && used && job->largest.luma_depth == 8 && device_reopen(d))
		ret = negotiate(d, job, bitstream_size, capture);
	return ret;
}
