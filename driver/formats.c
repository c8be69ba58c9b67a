// SPDX-License-Identifier: GPL-2.0
/*
 * Format negotiation, and the table of ioctls.
 *
 * The OUTPUT format gives the size and the colours. The sequence control gives the sampling and
 * the depth, and with them the capture formats. Every format has one plane of memory, so both are
 * kept as &struct v4l2_pix_format whichever API the driver presents.
 */

#include <linux/sizes.h>
#include <media/v4l2-event.h>
#include <media/v4l2-ioctl.h>

#include "driver/slvpu.h"

#define SLVPU_DEFAULT_WIDTH 1280
#define SLVPU_DEFAULT_HEIGHT 720

/* With the largest picture, a capture buffer stays below 4 GiB. */
#define SLVPU_MAX_STRIDE (68 * SZ_1K)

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
	default:
		/* The core describes mainline's. */
		return "";
	}
}

static bool slvpu_is_offered(const struct slvpu_ctx *ctx, const struct slvpu_pix_format *format)
{
	return ctx->dev->shape.extensions || format->fourcc == V4L2_PIX_FMT_NV12 ||
	       format->fourcc == V4L2_PIX_FMT_P010;
}

static bool slvpu_suits(const struct slvpu_ctx *ctx, const struct slvpu_pix_format *format,
			const struct slvpu_sequence *sequence)
{
	return format && slvpu_is_offered(ctx, format) &&
	       slvpu_pix_format_takes(format, sequence->sampling, sequence->depth);
}

/* The capture formats that suit a sequence, best first; NULL after the last. */
static const struct slvpu_pix_format *slvpu_capture_format(const struct slvpu_ctx *ctx,
							   const struct slvpu_sequence *sequence,
							   u32 index)
{
	const struct slvpu_pix_format *format;
	unsigned int i;

	for (i = 0; (format = slvpu_pix_format_at(i)); i++)
		if (slvpu_suits(ctx, format, sequence) && !index--)
			break;
	return format;
}

static int slvpu_find_codec(const struct slvpu_ctx *ctx, u32 fourcc)
{
	int i;

	for (i = 0; i < slvpu_num_codecs(ctx); i++)
		if (slvpu_codecs[i]->fourcc == fourcc)
			return i;
	return -EINVAL;
}

static u32 slvpu_fit_length(u32 length, u32 min, u32 max, u32 step)
{
	return roundup(clamp(length, min, max), step);
}

static void slvpu_adjust_coded(const struct slvpu_ctx *ctx, struct v4l2_pix_format *pix)
{
	const struct slvpu_codec *codec =
		slvpu_codecs[max(slvpu_find_codec(ctx, pix->pixelformat), 0)];
	const struct v4l2_frmsize_stepwise *sizes = &codec->sizes;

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

/* A client may ask for more lines or longer ones, to match buffers that it imports. */
static void slvpu_adjust_decoded(const struct slvpu_ctx *ctx, const struct slvpu_sequence *sequence,
				 struct v4l2_pix_format *pix)
{
	const struct slvpu_pix_format *format = slvpu_pix_format_find(pix->pixelformat);
	const struct v4l2_frmsize_stepwise *sizes = &slvpu_ctx_codec(ctx)->sizes;
	const struct v4l2_pix_format *coded = &ctx->coded;
	bool rgb;

	if (!slvpu_suits(ctx, format, sequence))
		format = slvpu_capture_format(ctx, sequence, 0);
	rgb = format->sampling == SLVPU_SAMPLING_RGB;

	pix->pixelformat = format->fourcc;
	pix->width =
		slvpu_fit_length(pix->width, coded->width, sizes->max_width, sizes->step_width);
	pix->height =
		slvpu_fit_length(pix->height, coded->height, sizes->max_height, sizes->step_height);
	if (pix->bytesperline > SLVPU_MAX_STRIDE)
		pix->bytesperline = 0;
	pix->bytesperline = slvpu_fit_length(pix->bytesperline, pix->width * format->bytes,
					     SLVPU_MAX_STRIDE, ctx->dev->shape.stride_align);
	pix->sizeimage = slvpu_pix_size(format, pix->bytesperline, pix->height);
	pix->field = V4L2_FIELD_NONE;
	pix->flags = 0;

	pix->colorspace = coded->colorspace;
	pix->xfer_func = coded->xfer_func;
	pix->ycbcr_enc = rgb ? V4L2_YCBCR_ENC_DEFAULT : coded->ycbcr_enc;
	pix->quantization = rgb ? V4L2_QUANTIZATION_FULL_RANGE : coded->quantization;
}

static void slvpu_reset_decoded(struct slvpu_ctx *ctx, const struct slvpu_sequence *sequence)
{
	ctx->decoded = (struct v4l2_pix_format){};
	slvpu_adjust_decoded(ctx, sequence, &ctx->decoded);
}

static void slvpu_set_coded(struct slvpu_ctx *ctx, const struct v4l2_pix_format *pix)
{
	struct slvpu_sequence sequence;

	ctx->coded = *pix;
	ctx->codec = slvpu_find_codec(ctx, pix->pixelformat);
	slvpu_controls_get_sequence(ctx, &sequence);
	slvpu_reset_decoded(ctx, &sequence);
}

void slvpu_formats_init(struct slvpu_ctx *ctx)
{
	struct v4l2_pix_format pix = {
		.width = SLVPU_DEFAULT_WIDTH,
		.height = SLVPU_DEFAULT_HEIGHT,
		.colorspace = V4L2_COLORSPACE_REC709,
	};

	slvpu_adjust_coded(ctx, &pix);
	slvpu_set_coded(ctx, &pix);
}

/* Return: NULL if such a sequence may be set, or else why not. */
const char *slvpu_formats_check_sequence(struct slvpu_ctx *ctx,
					 const struct slvpu_sequence *sequence)
{
	if (sequence->width > ctx->coded.width || sequence->height > ctx->coded.height)
		return "the picture is larger than the OUTPUT format";
	if (!slvpu_capture_format(ctx, sequence, 0))
		return "no capture format has this sampling and depth";
	return NULL;
}

bool slvpu_formats_fit(const struct slvpu_ctx *ctx, const struct slvpu_sequence *sequence)
{
	return sequence->width <= ctx->decoded.width && sequence->height <= ctx->decoded.height &&
	       slvpu_suits(ctx, slvpu_pix_format_find(ctx->decoded.pixelformat), sequence);
}

/* Another sampling or depth brings its own best capture format, unless there are buffers. */
int slvpu_formats_set_sequence(struct slvpu_ctx *ctx, const struct slvpu_sequence *old,
			       const struct slvpu_sequence *new)
{
	if (vb2_is_busy(v4l2_m2m_get_dst_vq(ctx->fh.m2m_ctx)))
		return slvpu_formats_fit(ctx, new) ? 0 : -EBUSY;
	if (new->sampling != old->sampling || new->depth != old->depth)
		slvpu_reset_decoded(ctx, new);
	return 0;
}

static int slvpu_querycap(struct file *file, void *priv, struct v4l2_capability *cap)
{
	strscpy(cap->driver, SLVPU_NAME);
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
	struct slvpu_ctx *ctx = slvpu_file_ctx(file);
	const struct slvpu_pix_format *format;
	struct slvpu_sequence sequence;

	slvpu_controls_get_sequence(ctx, &sequence);
	format = slvpu_capture_format(ctx, &sequence, f->index);
	if (!format)
		return -EINVAL;
	f->pixelformat = format->fourcc;
	strscpy(f->description, slvpu_describe_format(format->fourcc));
	return 0;
}

static int slvpu_enum_framesizes(struct file *file, void *priv, struct v4l2_frmsizeenum *f)
{
	const struct slvpu_pix_format *format = slvpu_pix_format_find(f->pixel_format);
	struct slvpu_ctx *ctx = slvpu_file_ctx(file);
	int codec = slvpu_find_codec(ctx, f->pixel_format);

	if (format && slvpu_is_offered(ctx, format))
		codec = ctx->codec;
	if (f->index || codec < 0)
		return -EINVAL;
	f->type = V4L2_FRMSIZE_TYPE_STEPWISE;
	f->stepwise = slvpu_codecs[codec]->sizes;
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

static bool slvpu_is_our_api(const struct slvpu_ctx *ctx, const struct v4l2_format *f)
{
	return V4L2_TYPE_IS_MULTIPLANAR(f->type) == ctx->dev->shape.multiplanar;
}

static int slvpu_g_fmt(struct file *file, void *priv, struct v4l2_format *f)
{
	struct slvpu_ctx *ctx = slvpu_file_ctx(file);

	if (!slvpu_is_our_api(ctx, f))
		return -EINVAL;
	slvpu_write_format(f, V4L2_TYPE_IS_OUTPUT(f->type) ? &ctx->coded : &ctx->decoded);
	return 0;
}

static int slvpu_adjust(struct slvpu_ctx *ctx, struct v4l2_format *f, struct v4l2_pix_format *pix)
{
	struct slvpu_sequence sequence;

	if (!slvpu_is_our_api(ctx, f))
		return -EINVAL;

	slvpu_read_format(f, pix);
	if (V4L2_TYPE_IS_OUTPUT(f->type)) {
		slvpu_adjust_coded(ctx, pix);
	} else {
		slvpu_controls_get_sequence(ctx, &sequence);
		slvpu_adjust_decoded(ctx, &sequence, pix);
	}
	slvpu_write_format(f, pix);
	return 0;
}

static int slvpu_try_fmt(struct file *file, void *priv, struct v4l2_format *f)
{
	struct v4l2_pix_format pix;

	return slvpu_adjust(slvpu_file_ctx(file), f, &pix);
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
