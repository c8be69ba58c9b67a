// SPDX-License-Identifier: GPL-2.0
/* The two videobuf2 queues. */

#include <media/videobuf2-dma-sg.h>

#include "driver/compat.h"
#include "driver/slvpu.h"

/* Return: how many planes of memory the queue's format has. @sizes receives the size of each. */
static unsigned int slvpu_queue_planes(struct vb2_queue *q, u32 *sizes)
{
	struct slvpu_ctx *ctx = vb2_get_drv_priv(q);

	if (!q->is_output)
		return slvpu_capture_planes(&ctx->decoded, sizes);
	sizes[0] = ctx->coded.sizeimage;
	return 1;
}

static int slvpu_queue_setup(struct vb2_queue *q, unsigned int *num_buffers,
			     unsigned int *num_planes, unsigned int sizes[],
			     struct device *alloc_devs[])
{
	u32 needed[SLVPU_PLANES];
	unsigned int i, planes = slvpu_queue_planes(q, needed);

	if (!*num_planes) {
		*num_planes = planes;
		memcpy(sizes, needed, planes * sizeof(*sizes));
	}
	if (*num_planes != planes)
		return -EINVAL;
	for (i = 0; i < planes; i++)
		if (sizes[i] < needed[i])
			return -EINVAL;
	if (!q->is_output)
		slvpu_audit_capture_buffers(vb2_get_drv_priv(q));
	return 0;
}

/* Runs again whenever a buffer is given another dma-buf, which stays mapped until then. */
static int slvpu_buf_init(struct vb2_buffer *vb)
{
	struct slvpu_ctx *ctx = vb2_get_drv_priv(vb->vb2_queue);
	struct slvpu_dma *segments = vb->vb2_queue->is_output ? &ctx->src_segments[vb->index] :
								&ctx->dst_segments[vb->index];
	struct slvpu_accel_segment *next;
	unsigned int plane, count = 0;
	int ret;

	for (plane = 0; plane < vb->num_planes; plane++)
		count += vb2_dma_sg_plane_desc(vb, plane)->nents;
	if (count > SLVPU_ACCEL_MAX_SEGMENTS)
		return -EINVAL;
	ret = slvpu_dma_reserve(ctx->dev, segments, count * sizeof(*next));
	if (ret)
		return ret;

	next = segments->cpu;
	for (plane = 0; plane < vb->num_planes; plane++) {
		struct sg_table *sgt = vb2_dma_sg_plane_desc(vb, plane);

		slvpu_segments_write(next, sgt);
		next += sgt->nents;
	}
	slvpu_vb2_buffer(vb)->segments = segments;
	return 0;
}

static void slvpu_buf_cleanup(struct vb2_buffer *vb)
{
	struct slvpu_ctx *ctx = vb2_get_drv_priv(vb->vb2_queue);

	slvpu_dma_free(ctx->dev, slvpu_vb2_buffer(vb)->segments);
}

static int slvpu_buf_out_validate(struct vb2_buffer *vb)
{
	to_vb2_v4l2_buffer(vb)->field = V4L2_FIELD_NONE;
	return 0;
}

/* OUTPUT buffers outlive a change of resolution, so they may be smaller than their format. */
static int slvpu_buf_prepare(struct vb2_buffer *vb)
{
	unsigned int i, planes;
	u32 needed[SLVPU_PLANES];

	if (vb->vb2_queue->is_output) {
		if (vb->planes[0].data_offset > vb2_get_plane_payload(vb, 0))
			return -EINVAL;
		return slvpu_audit_output_buffer(vb2_get_drv_priv(vb->vb2_queue), vb);
	}

	planes = slvpu_queue_planes(vb->vb2_queue, needed);
	for (i = 0; i < planes; i++) {
		if (vb2_plane_size(vb, i) < needed[i])
			return -EINVAL;
		vb2_set_plane_payload(vb, i, needed[i]);
	}
	return 0;
}

static void slvpu_buf_queue(struct vb2_buffer *vb)
{
	struct slvpu_ctx *ctx = vb2_get_drv_priv(vb->vb2_queue);

	slvpu_vb2_buffer(vb)->order = atomic64_inc_return(&ctx->buffers_queued);
	v4l2_m2m_buf_queue(ctx->fh.m2m_ctx, to_vb2_v4l2_buffer(vb));
	slvpu_jobs_schedule(ctx);
}

static void slvpu_buf_request_complete(struct vb2_buffer *vb)
{
	struct slvpu_ctx *ctx = vb2_get_drv_priv(vb->vb2_queue);

	v4l2_ctrl_request_complete(vb->req_obj.req, &ctx->ctrl_handler);
}

/* Gives back the buffers of one queue that no job has taken. */
void slvpu_queues_return(struct slvpu_ctx *ctx, bool output, enum vb2_buffer_state state)
{
	struct v4l2_m2m_ctx *m2m_ctx = ctx->fh.m2m_ctx;
	struct vb2_v4l2_buffer *buf;

	while ((buf = v4l2_m2m_buf_remove(output ? &m2m_ctx->out_q_ctx : &m2m_ctx->cap_q_ctx))) {
		if (state != VB2_BUF_STATE_QUEUED)
			slvpu_buf_request_complete(&buf->vb2_buf);
		v4l2_m2m_buf_done(buf, state);
	}
}

static int slvpu_start_streaming(struct vb2_queue *q, unsigned int count)
{
	struct slvpu_ctx *ctx = vb2_get_drv_priv(q);
	int ret = q->is_output ? slvpu_audit_output_stream(ctx) : 0;

	if (!ret)
		ret = slvpu_jobs_start(ctx, q->is_output);
	if (ret)
		slvpu_queues_return(ctx, q->is_output, VB2_BUF_STATE_QUEUED);
	return ret;
}

static void slvpu_stop_streaming(struct vb2_queue *q)
{
	struct slvpu_ctx *ctx = vb2_get_drv_priv(q);

	slvpu_jobs_stop(ctx, q->is_output);
	slvpu_queues_return(ctx, q->is_output, VB2_BUF_STATE_ERROR);
}

static const struct vb2_ops slvpu_queue_ops = {
	.queue_setup = slvpu_queue_setup,
	.buf_init = slvpu_buf_init,
	.buf_cleanup = slvpu_buf_cleanup,
	.buf_out_validate = slvpu_buf_out_validate,
	.buf_prepare = slvpu_buf_prepare,
	.buf_queue = slvpu_buf_queue,
	.buf_request_complete = slvpu_buf_request_complete,
	.start_streaming = slvpu_start_streaming,
	.stop_streaming = slvpu_stop_streaming,
	/* clang-format off */
	SLVPU_VB2_WAIT_OPS
	/* clang-format on */
};

static int slvpu_queue_init(struct slvpu_ctx *ctx, struct vb2_queue *q, enum v4l2_buf_type type)
{
	q->type = type;
	q->io_modes = VB2_MMAP | VB2_DMABUF;
	q->drv_priv = ctx;
	q->ops = &slvpu_queue_ops;
	q->mem_ops = &vb2_dma_sg_memops;
	/* Buffers can be larger than memory. The client is to hear so, and not to be killed. */
	q->gfp_flags = __GFP_RETRY_MAYFAIL;
	q->buf_struct_size = sizeof(struct slvpu_buffer);
	q->timestamp_flags = V4L2_BUF_FLAG_TIMESTAMP_COPY;
	q->lock = &ctx->dev->ioctl_lock;
	q->dev = ctx->dev->dma_dev;
	return vb2_queue_init(q);
}

int slvpu_queues_init(void *priv, struct vb2_queue *src, struct vb2_queue *dst)
{
	struct slvpu_ctx *ctx = priv;
	const struct slvpu_shape *shape = &ctx->dev->shape;
	int ret;

	src->max_num_buffers = ARRAY_SIZE(ctx->src_segments);
	src->supports_requests = true;
	src->requires_requests = true;
	if (shape->decode_mode.min == SLVPU_SLICE_BASED)
		src->subsystem_flags = VB2_V4L2_FL_SUPPORTS_M2M_HOLD_CAPTURE_BUF;
	ret = slvpu_queue_init(ctx, src,
			       shape->multiplanar ? V4L2_BUF_TYPE_VIDEO_OUTPUT_MPLANE :
						    V4L2_BUF_TYPE_VIDEO_OUTPUT);
	if (ret)
		return ret;

	dst->max_num_buffers = ARRAY_SIZE(ctx->dst_segments);
	return slvpu_queue_init(ctx, dst,
				shape->multiplanar ? V4L2_BUF_TYPE_VIDEO_CAPTURE_MPLANE :
						     V4L2_BUF_TYPE_VIDEO_CAPTURE);
}

/*
 * videobuf2 would cancel the requests of a stopped queue under its lock for mmap(), and that takes
 * the lock of the controls, under which the core faults in user memory. So this cancels them first.
 */
int slvpu_queues_reqbufs(struct file *file, void *priv, struct v4l2_requestbuffers *request)
{
	struct vb2_queue *src = v4l2_m2m_get_src_vq(slvpu_file_ctx(file)->fh.m2m_ctx);

	if (!vb2_is_streaming(src) && !vb2_verify_memory_type(src, request->memory, request->type))
		vb2_streamoff(src, src->type);
	return v4l2_m2m_ioctl_reqbufs(file, priv, request);
}

/* videobuf2 skips the cleanup of a buffer whose dma-buf it drops for a bad one. */
void slvpu_queues_exit(struct slvpu_ctx *ctx)
{
	unsigned int i;

	for (i = 0; i < ARRAY_SIZE(ctx->src_segments); i++)
		slvpu_dma_free(ctx->dev, &ctx->src_segments[i]);
	for (i = 0; i < ARRAY_SIZE(ctx->dst_segments); i++)
		slvpu_dma_free(ctx->dev, &ctx->dst_segments[i]);
}
