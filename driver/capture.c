// SPDX-License-Identifier: GPL-2.0
/*
 * Which capture formats a context offers, and their sizes.
 *
 * The OUTPUT format gives the size and the colours. The sequence control gives the sampling and
 * the depth, and with them the formats. A board's driver departs from that by its habits.
 */

#include <linux/sizes.h>

#include "driver/slvpu.h"

/* With the largest picture, a capture buffer stays below 4 GiB. */
#define SLVPU_MAX_STRIDE (68 * SZ_1K)

static bool slvpu_suits(const struct slvpu_ctx *ctx, u32 fourcc,
			const struct slvpu_sequence *sequence)
{
	const struct slvpu_pix_format *samples =
		slvpu_pix_format_find(slvpu_writable_layout(fourcc).plain);
	enum slvpu_sampling sampling = sequence->sampling;
	u32 depth = sequence->depth;

	if (slvpu_has_habit(ctx, SLVPU_ADDS_CHROMA) && samples->sampling == SLVPU_SAMPLING_420 &&
	    sampling == SLVPU_SAMPLING_400)
		sampling = SLVPU_SAMPLING_420;
	if (slvpu_has_habit(ctx, SLVPU_DROPS_LOW_BITS) && samples->depth == 8)
		depth = 8;
	return !sequence->depth || slvpu_pix_format_takes(samples, sampling, depth);
}

/* The formats that suit a sequence, best first; NULL after the last. */
static const struct slvpu_capture *slvpu_suitable_format(const struct slvpu_ctx *ctx,
							 const struct slvpu_sequence *sequence,
							 u32 index)
{
	const struct slvpu_shape *shape = &ctx->dev->shape;
	unsigned int i;

	for (i = 0; i < shape->num_formats; i++)
		if (slvpu_suits(ctx, shape->formats[i].fourcc, sequence) && !index--)
			return &shape->formats[i];
	return NULL;
}

static struct slvpu_sequence slvpu_assumed_sequence(struct slvpu_ctx *ctx)
{
	guard(mutex)(ctx->ctrl_handler.lock);
	return ctx->assumed;
}

/* The module parameters may have left no format for the sequence that a context starts with. */
static const struct slvpu_capture *slvpu_listed_format(const struct slvpu_ctx *ctx,
						       const struct slvpu_sequence *sequence,
						       u32 index)
{
	static const struct slvpu_sequence unknown;

	if (!slvpu_suitable_format(ctx, sequence, 0))
		sequence = &unknown;
	return slvpu_suitable_format(ctx, sequence, index);
}

/* Return: the code of a format for VIDIOC_ENUM_FMT, or 0 after the last. */
u32 slvpu_capture_enumerate(struct slvpu_ctx *ctx, u32 index)
{
	struct slvpu_sequence sequence = slvpu_assumed_sequence(ctx);
	const struct slvpu_capture *format = slvpu_listed_format(ctx, &sequence, index);

	return format ? format->fourcc : 0;
}

static const struct slvpu_capture *slvpu_choose_format(const struct slvpu_ctx *ctx,
						       const struct slvpu_sequence *sequence,
						       u32 wanted)
{
	const struct slvpu_capture *format = slvpu_shape_find_format(&ctx->dev->shape, wanted);

	if (format &&
	    (slvpu_has_habit(ctx, SLVPU_TAKES_ANY_FORMAT) || slvpu_suits(ctx, wanted, sequence)))
		return format;
	return slvpu_listed_format(ctx, sequence, 0);
}

/* A client may ask for more lines or longer ones, to match buffers that it imports. */
static void slvpu_adjust_size(const struct slvpu_ctx *ctx, const struct slvpu_capture *format,
			      struct v4l2_pix_format *pix)
{
	const struct v4l2_frmsize_stepwise *sizes = slvpu_sizes(ctx, slvpu_ctx_codec(ctx));
	u32 min_width = ctx->coded.width, min_height = ctx->coded.height;

	if (slvpu_has_habit(ctx, SLVPU_FIXES_SIZE)) {
		pix->width = ctx->coded.width;
		pix->height = ctx->coded.height;
	} else if (slvpu_has_habit(ctx, SLVPU_TAKES_ANY_SIZE)) {
		min_width = sizes->min_width;
		min_height = sizes->min_height;
	}
	pix->width = slvpu_fit_length(pix->width, min_width, sizes->max_width, format->step_width);
	pix->height =
		slvpu_fit_length(pix->height, min_height, sizes->max_height, format->step_height);
}

static u32 slvpu_choose_stride(const struct slvpu_ctx *ctx, const struct v4l2_pix_format *pix)
{
	const struct slvpu_layout layout = slvpu_writable_layout(pix->pixelformat);
	u32 least = slvpu_layout_min_stride(&layout, pix->width, pix->height);
	u32 wanted = pix->bytesperline;

	/* The Raspberry Pi's driver lets a column be up to twice as tall as it must be. */
	if (layout.order == SLVPU_ORDER_SHARED_COLUMNS)
		return wanted > least && wanted <= 2 * least ? wanted : least;
	if (layout.order == SLVPU_ORDER_COLUMNS || layout.tile_lines[0] > 1)
		return least;

	if (wanted > SLVPU_MAX_STRIDE || slvpu_has_habit(ctx, SLVPU_FIXES_STRIDE))
		wanted = 0;
	return slvpu_fit_length(wanted, least, SLVPU_MAX_STRIDE, ctx->dev->shape.stride_align);
}

/* Return: the bytes of samples in one of a format's blocks of memory, or 0 if it has no such. */
static u32 slvpu_memory_size(const struct v4l2_pix_format *pix, unsigned int memory)
{
	u32 fourcc = slvpu_writable_layout(pix->pixelformat).fourcc;
	struct slvpu_geometry g;

	slvpu_geometry_init(&g, fourcc, pix->width, pix->height, pix->bytesperline);
	return g.size[memory];
}

/* Return: how many planes of memory a capture format has. @sizes receives the size of each. */
unsigned int slvpu_capture_planes(const struct v4l2_pix_format *pix, u32 *sizes)
{
	sizes[0] = pix->sizeimage;
	sizes[1] = slvpu_memory_size(pix, 1);
	return sizes[1] ? 2 : 1;
}

static void slvpu_copy_colours(const struct v4l2_pix_format *coded, struct v4l2_pix_format *pix)
{
	bool rgb = pix->pixelformat == V4L2_PIX_FMT_XBGR32;

	pix->colorspace = coded->colorspace;
	pix->xfer_func = coded->xfer_func;
	pix->ycbcr_enc = rgb ? V4L2_YCBCR_ENC_DEFAULT : coded->ycbcr_enc;
	pix->quantization = rgb ? V4L2_QUANTIZATION_FULL_RANGE : coded->quantization;
}

static void slvpu_adjust(const struct slvpu_ctx *ctx, const struct slvpu_sequence *sequence,
			 struct v4l2_pix_format *pix)
{
	const struct slvpu_capture *format = slvpu_choose_format(ctx, sequence, pix->pixelformat);

	pix->pixelformat = format->fourcc;
	slvpu_adjust_size(ctx, format, pix);
	pix->bytesperline = slvpu_choose_stride(ctx, pix);
	pix->sizeimage = slvpu_memory_size(pix, 0);
	if (format->trailer)
		pix->sizeimage += format->trailer(pix->width, pix->height, sequence->depth);
	pix->field = V4L2_FIELD_NONE;
	pix->flags = 0;
	slvpu_copy_colours(&ctx->coded, pix);
}

/* Turns what a client asks for into the nearest format that the context can have. */
void slvpu_capture_adjust(struct slvpu_ctx *ctx, struct v4l2_pix_format *pix)
{
	struct slvpu_sequence sequence = slvpu_assumed_sequence(ctx);

	slvpu_adjust(ctx, &sequence, pix);
}

static void slvpu_reset(struct slvpu_ctx *ctx)
{
	struct v4l2_pix_format pix = { .width = ctx->coded.width, .height = ctx->coded.height };

	lockdep_assert_held(ctx->ctrl_handler.lock);

	if (ctx->decoded_chosen && slvpu_has_habit(ctx, SLVPU_KEEPS_CHOICE)) {
		slvpu_copy_colours(&ctx->coded, &ctx->decoded);
		return;
	}
	if (ctx->assumed.width && slvpu_has_habit(ctx, SLVPU_SIZES_BY_SEQUENCE)) {
		pix.width = ctx->assumed.width;
		pix.height = ctx->assumed.height;
	}
	slvpu_adjust(ctx, &ctx->assumed, &pix);
	ctx->decoded = pix;
	ctx->decoded_chosen = false;
}

static void slvpu_forget_sequence(struct slvpu_ctx *ctx)
{
	ctx->assumed = (struct slvpu_sequence){
		.sampling = SLVPU_SAMPLING_420,
		.depth = slvpu_has_habit(ctx, SLVPU_LISTS_ALL_AT_FIRST) ? 0 : 8,
	};
}

void slvpu_capture_init(struct slvpu_ctx *ctx)
{
	guard(mutex)(ctx->ctrl_handler.lock);
	slvpu_forget_sequence(ctx);
	slvpu_reset(ctx);
}

/* Follows a new OUTPUT format. */
void slvpu_capture_set_coded(struct slvpu_ctx *ctx, bool other_codec)
{
	guard(mutex)(ctx->ctrl_handler.lock);
	if (slvpu_has_habit(ctx, SLVPU_FORGETS_DEPTH))
		slvpu_forget_sequence(ctx);
	else if (other_codec)
		slvpu_controls_get_sequence(ctx, &ctx->assumed);
	slvpu_reset(ctx);
}

static const char *slvpu_check_against_board(const struct slvpu_board *board,
					     const struct slvpu_sequence *sequence)
{
	bool grey = sequence->sampling == SLVPU_SAMPLING_400 && (board->habits & SLVPU_ADDS_CHROMA);

	if (sequence->sampling != SLVPU_SAMPLING_420 && !grey)
		return "the board does not decode this sampling";
	if (!(board->depths & BIT(sequence->depth)))
		return "the board does not decode this depth";
	if (sequence->mixed_depths && !board->mixed_depths)
		return "the board does not decode luma and chroma of different depths";
	return NULL;
}

/* Return: NULL if such a sequence may be set, or else why not. */
const char *slvpu_capture_check_sequence(struct slvpu_ctx *ctx,
					 const struct slvpu_sequence *sequence)
{
	const struct slvpu_board *board = ctx->dev->shape.board;
	const char *why = board ? slvpu_check_against_board(board, sequence) : NULL;

	if (why)
		return why;
	if (sequence->width > ctx->coded.width || sequence->height > ctx->coded.height)
		return "the picture is larger than the OUTPUT format";
	if (!slvpu_suitable_format(ctx, sequence, 0))
		return "no capture format has this sampling and depth";
	return NULL;
}

bool slvpu_capture_fits(const struct slvpu_ctx *ctx, const struct slvpu_sequence *sequence)
{
	return sequence->width <= ctx->decoded.width && sequence->height <= ctx->decoded.height &&
	       slvpu_suits(ctx, ctx->decoded.pixelformat, sequence);
}

/* Another sampling or depth brings its own best capture format, unless there are buffers. */
int slvpu_capture_set_sequence(struct slvpu_ctx *ctx, const struct slvpu_sequence *sequence)
{
	bool busy = vb2_is_busy(v4l2_m2m_get_dst_vq(ctx->fh.m2m_ctx));
	bool sized_by_depth = busy && slvpu_has_habit(ctx, SLVPU_DROPS_LOW_BITS);
	const struct slvpu_sequence old = ctx->assumed;

	if (busy && !slvpu_capture_fits(ctx, sequence))
		return -EBUSY;
	if (sized_by_depth && sequence->depth > old.depth)
		return -EBUSY;

	ctx->assumed = *sequence;
	if (sized_by_depth || slvpu_has_habit(ctx, SLVPU_KEEPS_DEPTH))
		ctx->assumed.depth = max(sequence->depth, old.depth);
	if (!busy && (ctx->assumed.sampling != old.sampling || ctx->assumed.depth != old.depth ||
		      slvpu_has_habit(ctx, SLVPU_RESETS_AT_SEQUENCE)))
		slvpu_reset(ctx);
	return 0;
}
