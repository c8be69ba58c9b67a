// SPDX-License-Identifier: GPL-2.0
/*
 * The driver's part of an audit: what only it can see of a client. It passes on the bare facts, and
 * the accelerator judges and reports them.
 */

#include "driver/slvpu.h"
#include "firmware/rules/boards.h"

/* The bits of &slvpu_ctx.calls. */
enum slvpu_call {
	SLVPU_SET_CODED_FORMAT,
	SLVPU_SET_SEQUENCE,
	SLVPU_SET_SEQUENCE_SINCE_FORMAT,
};

/* The boards whose drivers fail the call that has each lapse. */
static const unsigned long slvpu_refusing_boards[SLVPU_ACCEL_LAPSES] = {
	[SLVPU_ACCEL_SEQUENCE_BEFORE_FORMAT] = BIT(SLVPU_BOARD_RK3399) | BIT(SLVPU_BOARD_RK3588),
	[SLVPU_ACCEL_STREAM_BEFORE_SEQUENCE] = BIT(SLVPU_BOARD_RK3588),
	[SLVPU_ACCEL_SHORT_BUFFER] = ~BIT(SLVPU_BOARD_RPI5),
};

/* Return: 0, or -EINVAL if the imitated board would refuse the call. */
static int slvpu_lapse(struct slvpu_ctx *ctx, enum slvpu_accel_lapse lapse)
{
	struct slvpu_dev *dev = ctx->dev;
	const struct slvpu_board *board = dev->shape.board;

	if (!slvpu_is_audited(dev))
		return 0;

	spin_lock_irq(&dev->ring_lock);
	if (!slvpu_is_gone(dev)) {
		writel(readl(&dev->ring.regs->lapses[lapse]) + 1, &dev->ring.regs->lapses[lapse]);
		slvpu_bus_ring_doorbell(dev);
	}
	spin_unlock_irq(&dev->ring_lock);
	return board && (slvpu_refusing_boards[lapse] & BIT(board - slvpu_boards)) ? -EINVAL : 0;
}

static bool slvpu_has_capture_buffers(struct slvpu_ctx *ctx)
{
	return vb2_is_busy(v4l2_m2m_get_dst_vq(ctx->fh.m2m_ctx));
}

void slvpu_audit_coded_format(struct slvpu_ctx *ctx)
{
	set_bit(SLVPU_SET_CODED_FORMAT, &ctx->calls);
	clear_bit(SLVPU_SET_SEQUENCE_SINCE_FORMAT, &ctx->calls);
}

/* The core tells a driver of a value that has not changed only by trying it, so a trial counts. */
int slvpu_audit_sequence(struct slvpu_ctx *ctx, const struct slvpu_sequence *sequence)
{
	bool is_first = !test_and_set_bit(SLVPU_SET_SEQUENCE_SINCE_FORMAT, &ctx->calls);

	set_bit(SLVPU_SET_SEQUENCE, &ctx->calls);
	if (!test_bit(SLVPU_SET_CODED_FORMAT, &ctx->calls))
		return slvpu_lapse(ctx, SLVPU_ACCEL_SEQUENCE_BEFORE_FORMAT);
	if (sequence->width > ctx->coded.width || sequence->height > ctx->coded.height)
		return slvpu_lapse(ctx, SLVPU_ACCEL_SEQUENCE_EXCEEDS_FORMAT);
	if (is_first && ctx->decoded_chosen && !slvpu_has_capture_buffers(ctx) &&
	    !slvpu_has_habit(ctx, SLVPU_KEEPS_CHOICE))
		return slvpu_lapse(ctx, SLVPU_ACCEL_SEQUENCE_AFTER_CHOICE);
	return 0;
}

void slvpu_audit_capture_buffers(struct slvpu_ctx *ctx)
{
	if (!slvpu_has_capture_buffers(ctx) &&
	    !test_bit(SLVPU_SET_SEQUENCE_SINCE_FORMAT, &ctx->calls))
		slvpu_lapse(ctx, SLVPU_ACCEL_BUFFERS_BEFORE_SEQUENCE);
}

int slvpu_audit_output_buffer(struct slvpu_ctx *ctx, struct vb2_buffer *vb)
{
	if (vb2_plane_size(vb, 0) < ctx->coded.sizeimage)
		return slvpu_lapse(ctx, SLVPU_ACCEL_SHORT_BUFFER);
	return 0;
}

int slvpu_audit_output_stream(struct slvpu_ctx *ctx)
{
	if (!slvpu_has_capture_buffers(ctx))
		slvpu_lapse(ctx, SLVPU_ACCEL_STREAM_BEFORE_BUFFERS);
	if (!test_bit(SLVPU_SET_SEQUENCE, &ctx->calls))
		return slvpu_lapse(ctx, SLVPU_ACCEL_STREAM_BEFORE_SEQUENCE);
	return 0;
}

/**
 * slvpu_audit_request() - describe a request of the held picture
 * @ctx: its context
 * @request: what its controls amount to
 * @refusal: NULL, or why it is refused; @request is then incomplete
 * @spare_slots: a bit for each slot whose picture the interface forbids it to refer to
 * @seen: receives the description
 */
void slvpu_audit_request(struct slvpu_ctx *ctx, const struct slvpu_request *request,
			 const char *refusal, u64 spare_slots, struct slvpu_accel_audit *seen)
{
	struct v4l2_pix_format fitted;
	u8 refs[SLVPU_ACCEL_REFS];
	unsigned int i;

	*seen = (struct slvpu_accel_audit){
		.timestamp = cpu_to_le64(ctx->held.dst->vb2_buf.timestamp),
		.flags = ctx->held.audit_flags,
	};
	ctx->held.audit_flags = 0;
	if (refusal) {
		strscpy(seen->refusal, refusal);
		return;
	}

	fitted = ctx->coded;
	fitted.width = request->sequence.width;
	fitted.height = request->sequence.height;
	slvpu_formats_adjust_coded(ctx, &fitted);
	seen->width = cpu_to_le16(ctx->coded.width);
	seen->height = cpu_to_le16(ctx->coded.height);
	seen->right_width = cpu_to_le16(fitted.width);
	seen->right_height = cpu_to_le16(fitted.height);

	slvpu_slots_resolve(&ctx->slots, request, refs);
	for (i = 0; i < request->dpb_size; i++)
		if (!(request->dpb_unavailable & BIT(i)) &&
		    (refs[i] == SLVPU_ACCEL_NO_SLOT || (spare_slots & BIT_ULL(refs[i]))))
			seen->queued_refs |= cpu_to_le16(BIT(i));
}
