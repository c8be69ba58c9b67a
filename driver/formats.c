// SPDX-License-Identifier: GPL-2.0
/*
 * Format negotiation, and the table of ioctls.
 *
 * Both formats are kept as &struct v4l2_pix_format, whichever API the driver presents. capture.c
 * decides what the capture format can be.
 */

#include <linux/sizes.h>
#include <media/v4l2-event.h>
#include <media/v4l2-ioctl.h>

#include "driver/slvpu.h"

#define SLVPU_DEFAULT_WIDTH 1280
#define SLVPU_DEFAULT_HEIGHT 720

#define SLVPU_MIN_BITSTREAM SZ_64K
#define SLVPU_MAX_BITSTREAM (SLVPU_ACCEL_MAX_BITSTREAM + SLVPU_ACCEL_START_CODE_ROOM)

static const char *slvpu_describe_format(u32 fourcc)
{
	switch (fourcc) {
	case SLVPU_PIX_FMT_P016:
		return "16-bit Y/UV 4:2:0";
	case SLVPU_PIX_FMT_P210:
		return "10-bit Y/UV 4:2:2";
	case SLVPU_PIX_FMT_P216:
		return "16-bit Y/UV 4:2:2";
	case SLVPU_PIX_FMT_P410:
		return "10-bit Y/UV 4:4:4";
	case SLVPU_PIX_FMT_P416:
		return "16-bit Y/UV 4:4:4";
	case V4L2_PIX_FMT_NV15:
		return "10-bit Y/UV 4:2:0 (Packed)";
	case V4L2_PIX_FMT_NV20:
		return "10-bit Y/UV 4:2:2 (Packed)";
	case V4L2_PIX_FMT_NV12_COL128:
		return "Y/UV 4:2:0 (Columns)";
	case V4L2_PIX_FMT_NV12_10_COL128:
		return "10-bit Y/UV 4:2:0 (Columns)";
	case V4L2_PIX_FMT_NV12MT_COL128:
		return "Y/UV 4:2:0 (Columns, N-C)";
	case V4L2_PIX_FMT_NV12MT_10_COL128:
		return "10-bit Y/UV 4:2:0 (Cols, N-C)";
	default:
		/* The core describes those that Linux 6.12 has. */
		return "";
	}
}

static int slvpu_find_codec(const struct slvpu_ctx *ctx, u32 fourcc)
{
	int i;

	for (i = 0; i < slvpu_num_codecs(ctx); i++)
		if (slvpu_codecs[i]->fourcc == fourcc)
			return i;
	return -EINVAL;
}

void slvpu_formats_adjust_coded(const struct slvpu_ctx *ctx, struct v4l2_pix_format *pix)
{
	const struct slvpu_codec *codec =
		slvpu_codecs[max(slvpu_find_codec(ctx, pix->pixelformat), 0)];
	const struct v4l2_frmsize_stepwise *sizes = slvpu_sizes(ctx, codec);

	pix->pixelformat = codec->fourcc;
	pix->width =
		slvpu_fit_length(pix->width, sizes->min_width, sizes->max_width, sizes->step_width);
	pix->height = slvpu_fit_length(pix->height, sizes->min_height, sizes->max_height,
				       sizes->step_height);
	pix->field = V4L2_FIELD_NONE;
	pix->bytesperline = 0;
	pix->flags = 0;

	/* Unless the client knows better: as much as a 10-bit 4:2:0 picture of raw samples. */
	if (!pix->sizeimage)
		pix->sizeimage = pix->width * pix->height * 2;
	pix->sizeimage = clamp(pix->sizeimage, SLVPU_MIN_BITSTREAM, SLVPU_MAX_BITSTREAM);
}

static void slvpu_set_coded(struct slvpu_ctx *ctx, const struct v4l2_pix_format *pix)
{
	bool other_codec = pix->pixelformat != ctx->coded.pixelformat;

	ctx->coded = *pix;
	ctx->codec = slvpu_find_codec(ctx, pix->pixelformat);
	slvpu_capture_set_coded(ctx, other_codec);
	slvpu_audit_coded_format(ctx);
}

void slvpu_formats_init(struct slvpu_ctx *ctx)
{
	ctx->coded = (struct v4l2_pix_format){
		.width = SLVPU_DEFAULT_WIDTH,
		.height = SLVPU_DEFAULT_HEIGHT,
		.colorspace = V4L2_COLORSPACE_REC709,
	};
	slvpu_formats_adjust_coded(ctx, &ctx->coded);
	slvpu_capture_init(ctx);
}

/* An audit holds a client to the ways of the real driver, so the client is told which that is. */
static int slvpu_querycap(struct file *file, void *priv, struct v4l2_capability *cap)
{
	const struct slvpu_dev *dev = video_drvdata(file);

	strscpy(cap->driver, SLVPU_NAME);
	if (dev->shape.board && slvpu_is_audited(dev))
		snprintf(cap->card, sizeof(cap->card), SLVPU_NAME " as %s",
			 dev->shape.board->driver);
	else
		strscpy(cap->card, SLVPU_NAME);
	return 0;
}

static int slvpu_enum_coded(struct file *file, void *priv, struct v4l2_fmtdesc *f)
{
	const struct slvpu_codec *codec;

	if (f->index >= slvpu_num_codecs(slvpu_file_ctx(file)))
		return -EINVAL;
	codec = slvpu_codecs[f->index];
	f->pixelformat = codec->fourcc;
	f->flags = V4L2_FMT_FLAG_COMPRESSED;
	strscpy(f->description, codec->description ?: "");
	return 0;
}

static int slvpu_enum_decoded(struct file *file, void *priv, struct v4l2_fmtdesc *f)
{
	u32 fourcc = slvpu_capture_enumerate(slvpu_file_ctx(file), f->index);

	if (!fourcc)
		return -EINVAL;
	f->pixelformat = fourcc;
	strscpy(f->description, slvpu_describe_format(fourcc));
	return 0;
}

/* The drivers of boards list sizes for their coded formats alone. */
static int slvpu_enum_framesizes(struct file *file, void *priv, struct v4l2_frmsizeenum *f)
{
	struct slvpu_ctx *ctx = slvpu_file_ctx(file);
	const struct slvpu_shape *shape = &ctx->dev->shape;
	int codec = slvpu_find_codec(ctx, f->pixel_format);

	if (!shape->board && slvpu_shape_find_format(shape, f->pixel_format))
		codec = ctx->codec;
	if (f->index || codec < 0)
		return -EINVAL;
	f->stepwise = shape->board ? shape->board->listed_sizes : slvpu_codecs[codec]->sizes;
	f->type = f->stepwise.step_width == 1 ? V4L2_FRMSIZE_TYPE_CONTINUOUS :
						V4L2_FRMSIZE_TYPE_STEPWISE;
	return 0;
}

static void slvpu_read_format(const struct v4l2_format *f, struct v4l2_pix_format *pix)
{
	const struct v4l2_pix_format_mplane *mp = &f->fmt.pix_mp;

	if (!V4L2_TYPE_IS_MULTIPLANAR(f->type)) {
		*pix = f->fmt.pix;
		return;
	}
	*pix = (struct v4l2_pix_format){
		.width = mp->width,
		.height = mp->height,
		.pixelformat = mp->pixelformat,
		.bytesperline = mp->plane_fmt[0].bytesperline,
		.sizeimage = mp->plane_fmt[0].sizeimage,
		.colorspace = mp->colorspace,
		.ycbcr_enc = mp->ycbcr_enc,
		.quantization = mp->quantization,
		.xfer_func = mp->xfer_func,
	};
}

static void slvpu_write_format(struct v4l2_format *f, const struct v4l2_pix_format *pix)
{
	if (!V4L2_TYPE_IS_MULTIPLANAR(f->type)) {
		f->fmt.pix = *pix;
		return;
	}
	f->fmt.pix_mp = (struct v4l2_pix_format_mplane){
		.width = pix->width,
		.height = pix->height,
		.pixelformat = pix->pixelformat,
		.field = pix->field,
		.num_planes = 1,
		.plane_fmt[0].bytesperline = pix->bytesperline,
		.plane_fmt[0].sizeimage = pix->sizeimage,
		.colorspace = pix->colorspace,
		.ycbcr_enc = pix->ycbcr_enc,
		.quantization = pix->quantization,
		.xfer_func = pix->xfer_func,
	};
}

/* @chosen: the client has asked for the format, rather than the driver suggested it. */
static void slvpu_write_decoded(const struct slvpu_ctx *ctx, struct v4l2_format *f,
				struct v4l2_pix_format pix, bool chosen)
{
	struct v4l2_pix_format_mplane *mp = &f->fmt.pix_mp;
	u32 sizes[SLVPU_PLANES];
	unsigned int planes = slvpu_capture_planes(&pix, sizes);

	if (chosen && planes > 1 && slvpu_has_habit(ctx, SLVPU_STRIDE_IN_SAMPLES))
		pix.bytesperline = pix.width;
	slvpu_write_format(f, &pix);
	if (planes > 1) {
		mp->num_planes = planes;
		mp->plane_fmt[1].bytesperline = pix.bytesperline;
		mp->plane_fmt[1].sizeimage = sizes[1];
	}
}

static bool slvpu_is_our_api(const struct slvpu_ctx *ctx, const struct v4l2_format *f)
{
	return V4L2_TYPE_IS_MULTIPLANAR(f->type) == ctx->dev->shape.multiplanar;
}

static int slvpu_g_fmt(struct file *file, void *priv, struct v4l2_format *f)
{
	struct slvpu_ctx *ctx = slvpu_file_ctx(file);

	if (!slvpu_is_our_api(ctx, f))
		return -EINVAL;
	if (V4L2_TYPE_IS_OUTPUT(f->type))
		slvpu_write_format(f, &ctx->coded);
	else
		slvpu_write_decoded(ctx, f, ctx->decoded, ctx->decoded_chosen);
	return 0;
}

static int slvpu_adjust(struct slvpu_ctx *ctx, struct v4l2_format *f, struct v4l2_pix_format *pix)
{
	if (!slvpu_is_our_api(ctx, f))
		return -EINVAL;

	slvpu_read_format(f, pix);
	if (V4L2_TYPE_IS_OUTPUT(f->type)) {
		slvpu_formats_adjust_coded(ctx, pix);
		slvpu_write_format(f, pix);
	} else {
		slvpu_capture_adjust(ctx, pix);
		slvpu_write_decoded(ctx, f, *pix, true);
	}
	return 0;
}

static int slvpu_try_fmt(struct file *file, void *priv, struct v4l2_format *f)
{
	struct slvpu_ctx *ctx = slvpu_file_ctx(file);
	struct v4l2_pix_format pix;

	if (f->type == V4L2_BUF_TYPE_VIDEO_OUTPUT_MPLANE && !f->fmt.pix_mp.plane_fmt[0].sizeimage &&
	    slvpu_has_habit(ctx, SLVPU_NEEDS_BITSTREAM_SIZE))
		return -EINVAL;
	return slvpu_adjust(ctx, f, &pix);
}

static int slvpu_s_fmt(struct file *file, void *priv, struct v4l2_format *f)
{
	struct slvpu_ctx *ctx = slvpu_file_ctx(file);
	struct vb2_queue *src = v4l2_m2m_get_src_vq(ctx->fh.m2m_ctx);
	struct v4l2_pix_format pix;
	int ret;

	ret = slvpu_adjust(ctx, f, &pix);
	if (ret)
		return ret;
	if (vb2_is_busy(v4l2_m2m_get_dst_vq(ctx->fh.m2m_ctx)))
		return -EBUSY;

	if (V4L2_TYPE_IS_CAPTURE(f->type)) {
		ctx->decoded = pix;
		ctx->decoded_chosen = true;
		return 0;
	}

	/* A change of resolution keeps the OUTPUT buffers; a change of codec does not. */
	if (vb2_is_streaming(src) ||
	    (vb2_is_busy(src) && pix.pixelformat != ctx->coded.pixelformat))
		return -EBUSY;
	slvpu_set_coded(ctx, &pix);
	return 0;
}

/* A frame-based decoder holds no buffer that could be flushed, and so has no commands. */
static int slvpu_try_decoder_cmd(struct file *file, void *priv, struct v4l2_decoder_cmd *cmd)
{
	if (!slvpu_controls_is_slice_based(slvpu_file_ctx(file)))
		return -ENOTTY;
	return v4l2_m2m_ioctl_stateless_try_decoder_cmd(file, priv, cmd);
}

static int slvpu_decoder_cmd(struct file *file, void *priv, struct v4l2_decoder_cmd *cmd)
{
	int ret = slvpu_try_decoder_cmd(file, priv, cmd);

	if (!ret)
		slvpu_jobs_flush(slvpu_file_ctx(file));
	return ret;
}

const struct v4l2_ioctl_ops slvpu_ioctl_ops = {
	.vidioc_querycap = slvpu_querycap,
	.vidioc_enum_framesizes = slvpu_enum_framesizes,

	.vidioc_enum_fmt_vid_out = slvpu_enum_coded,
	.vidioc_g_fmt_vid_out = slvpu_g_fmt,
	.vidioc_g_fmt_vid_out_mplane = slvpu_g_fmt,
	.vidioc_try_fmt_vid_out = slvpu_try_fmt,
	.vidioc_try_fmt_vid_out_mplane = slvpu_try_fmt,
	.vidioc_s_fmt_vid_out = slvpu_s_fmt,
	.vidioc_s_fmt_vid_out_mplane = slvpu_s_fmt,

	.vidioc_enum_fmt_vid_cap = slvpu_enum_decoded,
	.vidioc_g_fmt_vid_cap = slvpu_g_fmt,
	.vidioc_g_fmt_vid_cap_mplane = slvpu_g_fmt,
	.vidioc_try_fmt_vid_cap = slvpu_try_fmt,
	.vidioc_try_fmt_vid_cap_mplane = slvpu_try_fmt,
	.vidioc_s_fmt_vid_cap = slvpu_s_fmt,
	.vidioc_s_fmt_vid_cap_mplane = slvpu_s_fmt,

	.vidioc_reqbufs = slvpu_queues_reqbufs,
	.vidioc_create_bufs = v4l2_m2m_ioctl_create_bufs,
	.vidioc_querybuf = v4l2_m2m_ioctl_querybuf,
	.vidioc_prepare_buf = v4l2_m2m_ioctl_prepare_buf,
	.vidioc_qbuf = v4l2_m2m_ioctl_qbuf,
	.vidioc_dqbuf = v4l2_m2m_ioctl_dqbuf,
	.vidioc_expbuf = v4l2_m2m_ioctl_expbuf,
	.vidioc_streamon = v4l2_m2m_ioctl_streamon,
	.vidioc_streamoff = v4l2_m2m_ioctl_streamoff,

	.vidioc_try_decoder_cmd = slvpu_try_decoder_cmd,
	.vidioc_decoder_cmd = slvpu_decoder_cmd,

	.vidioc_subscribe_event = v4l2_ctrl_subscribe_event,
	.vidioc_unsubscribe_event = v4l2_event_unsubscribe,
};
