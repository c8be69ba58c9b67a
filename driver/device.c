// SPDX-License-Identifier: GPL-2.0
/* The video and media devices, their files and requests, and how long all of them live. */

#include <linux/debugfs.h>
#include <linux/module.h>
#include <media/v4l2-ioctl.h>

#include "driver/compat.h"
#include "driver/slvpu.h"

static int slvpu_open(struct file *file)
{
	struct slvpu_dev *dev = video_drvdata(file);
	struct slvpu_ctx *ctx;
	int ret;

	ctx = kzalloc(sizeof(*ctx), GFP_KERNEL);
	if (!ctx)
		return -ENOMEM;
	ctx->dev = dev;
	v4l2_fh_init(&ctx->fh, &dev->vdev);
	slvpu_jobs_init(ctx);

	ret = slvpu_controls_init(ctx);
	if (ret)
		goto err_free;
	ctx->fh.ctrl_handler = &ctx->ctrl_handler;
	slvpu_formats_init(ctx);

	ctx->fh.m2m_ctx = v4l2_m2m_ctx_init(dev->m2m_dev, ctx, slvpu_queues_init);
	if (IS_ERR(ctx->fh.m2m_ctx)) {
		ret = PTR_ERR(ctx->fh.m2m_ctx);
		goto err_free_controls;
	}

	slvpu_fh_add(&ctx->fh, file);
	mutex_lock(&dev->state_lock);
	list_add(&ctx->node, &dev->contexts);
	mutex_unlock(&dev->state_lock);
	return 0;

err_free_controls:
	slvpu_controls_exit(ctx);
err_free:
	v4l2_fh_exit(&ctx->fh);
	kfree(ctx);
	return ret;
}

static int slvpu_release(struct file *file)
{
	struct slvpu_ctx *ctx = slvpu_file_ctx(file);
	struct v4l2_m2m_ctx *m2m_ctx = ctx->fh.m2m_ctx;
	struct slvpu_dev *dev = ctx->dev;

	/* The watchdog must see the context until its jobs have ended, and no longer. */
	mutex_lock(&dev->ioctl_lock);
	v4l2_m2m_streamoff(file, m2m_ctx, v4l2_m2m_get_src_vq(m2m_ctx)->type);
	v4l2_m2m_streamoff(file, m2m_ctx, v4l2_m2m_get_dst_vq(m2m_ctx)->type);
	mutex_unlock(&dev->ioctl_lock);

	mutex_lock(&dev->state_lock);
	list_del(&ctx->node);
	mutex_unlock(&dev->state_lock);

	slvpu_jobs_exit(ctx);
	v4l2_m2m_ctx_release(m2m_ctx);
	slvpu_fh_del(&ctx->fh, file);
	v4l2_fh_exit(&ctx->fh);
	slvpu_controls_exit(ctx);
	kfree(ctx);
	return 0;
}

static const struct v4l2_file_operations slvpu_fops = {
	.owner = THIS_MODULE,
	.open = slvpu_open,
	.release = slvpu_release,
	.poll = v4l2_m2m_fop_poll,
	.unlocked_ioctl = video_ioctl2,
	.mmap = v4l2_m2m_fop_mmap,
};

/* A request points at the media device, yet the core lets its file outlive both device nodes. */
static struct media_request *slvpu_request_alloc(struct media_device *mdev)
{
	struct media_request *req = kzalloc(sizeof(*req), GFP_KERNEL);

	if (req) {
		/* The core may free a request that gets no descriptor before it has set this. */
		req->mdev = mdev;
		__module_get(THIS_MODULE);
		v4l2_device_get(&container_of(mdev, struct slvpu_dev, mdev)->v4l2_dev);
	}
	return req;
}

static void slvpu_request_free(struct media_request *req)
{
	slvpu_device_put(container_of(req->mdev, struct slvpu_dev, mdev));
	kfree(req);
	module_put(THIS_MODULE);
}

static int slvpu_request_validate(struct media_request *req)
{
	struct slvpu_dev *dev = container_of(req->mdev, struct slvpu_dev, mdev);
	unsigned int buffers = vb2_request_buffer_cnt(req);
	struct media_request_object *obj;
	struct vb2_buffer *vb = NULL;

	if (slvpu_is_gone(dev))
		return -EIO;
	if (buffers != 1) {
		dev_dbg(dev->dev, "request refused: it has %u buffers\n", buffers);
		return buffers ? -EINVAL : -ENOENT;
	}

	list_for_each_entry(obj, &req->objects, list)
		if (vb2_request_object_is_buffer(obj))
			vb = container_of(obj, struct vb2_buffer, req_obj);

	return slvpu_controls_check_request(vb2_get_drv_priv(vb->vb2_queue), req) ?:
		       vb2_request_validate(req);
}

static const struct media_device_ops slvpu_media_ops = {
	.req_alloc = slvpu_request_alloc,
	.req_free = slvpu_request_free,
	.req_validate = slvpu_request_validate,
	.req_queue = v4l2_m2m_request_queue,
};

/* Contexts schedule themselves (see job.c), so mem2mem never finds a job ready to run. */
static int slvpu_m2m_job_ready(void *priv)
{
	return 0;
}

static void slvpu_m2m_device_run(void *priv)
{
	WARN_ON_ONCE(1);
}

static const struct v4l2_m2m_ops slvpu_m2m_ops = {
	.job_ready = slvpu_m2m_job_ready,
	.device_run = slvpu_m2m_device_run,
};

static void slvpu_device_release(struct v4l2_device *v4l2_dev)
{
	struct slvpu_dev *dev = container_of(v4l2_dev, struct slvpu_dev, v4l2_dev);

	v4l2_m2m_release(dev->m2m_dev);
	media_device_cleanup(&dev->mdev);
	put_device(dev->dev);
	kfree(dev);
}

/* Return: a device with one reference, for slvpu_device_put() to drop, or an error pointer. */
struct slvpu_dev *slvpu_device_create(struct device *parent)
{
	struct slvpu_dev *dev;
	int ret;

	dev = kzalloc(sizeof(*dev), GFP_KERNEL);
	if (!dev)
		return ERR_PTR(-ENOMEM);
	ret = slvpu_shape_read(parent, &dev->shape);
	if (ret)
		goto err_free;
	dev->m2m_dev = v4l2_m2m_init(&slvpu_m2m_ops);
	ret = PTR_ERR_OR_ZERO(dev->m2m_dev);
	if (ret)
		goto err_free;

	/* It outlives the binding, so it must not take over the parent's driver data. */
	strscpy(dev->v4l2_dev.name, SLVPU_NAME);
	ret = v4l2_device_register(NULL, &dev->v4l2_dev);
	if (ret)
		goto err_release_m2m;
	dev->v4l2_dev.release = slvpu_device_release;
	dev->v4l2_dev.mdev = &dev->mdev;

	dev->dev = get_device(parent);
	dev->mdev.dev = parent;
	dev->mdev.ops = &slvpu_media_ops;
	strscpy(dev->mdev.model, SLVPU_NAME);
	media_device_init(&dev->mdev);

	mutex_init(&dev->ioctl_lock);
	mutex_init(&dev->state_lock);
	spin_lock_init(&dev->ring_lock);
	INIT_LIST_HEAD(&dev->contexts);
	return dev;

err_release_m2m:
	v4l2_m2m_release(dev->m2m_dev);
err_free:
	kfree(dev);
	return ERR_PTR(ret);
}

void slvpu_device_put(struct slvpu_dev *dev)
{
	v4l2_device_put(&dev->v4l2_dev);
}

static void slvpu_init_video_device(struct slvpu_dev *dev)
{
	struct video_device *vdev = &dev->vdev;

	strscpy(vdev->name, SLVPU_NAME);
	vdev->v4l2_dev = &dev->v4l2_dev;
	vdev->dev_parent = dev->dev;
	vdev->fops = &slvpu_fops;
	vdev->ioctl_ops = &slvpu_ioctl_ops;
	vdev->release = video_device_release_empty;
	vdev->lock = &dev->ioctl_lock;
	vdev->vfl_dir = VFL_DIR_M2M;
	vdev->device_caps =
		V4L2_CAP_STREAMING |
		(dev->shape.multiplanar ? V4L2_CAP_VIDEO_M2M_MPLANE : V4L2_CAP_VIDEO_M2M);
	video_set_drvdata(vdev, dev);
}

int slvpu_device_register(struct slvpu_dev *dev)
{
	int ret;

	slvpu_init_video_device(dev);
	ret = video_register_device(&dev->vdev, VFL_TYPE_VIDEO, -1);
	if (ret)
		return dev_err_probe(dev->dev, ret, "cannot register the video device\n");
	ret = v4l2_m2m_register_media_controller(dev->m2m_dev, &dev->vdev,
						 MEDIA_ENT_F_PROC_VIDEO_DECODER);
	if (ret)
		goto err_unregister_video;
	ret = media_device_register(&dev->mdev);
	if (ret)
		goto err_unregister_entities;

	slvpu_debugfs_init(dev);
	return 0;

err_unregister_entities:
	v4l2_m2m_unregister_media_controller(dev->m2m_dev);
err_unregister_video:
	video_unregister_device(&dev->vdev);
	return dev_err_probe(dev->dev, ret, "cannot register the media device\n");
}

void slvpu_device_unregister(struct slvpu_dev *dev)
{
	debugfs_remove(dev->debugfs);
	media_device_unregister(&dev->mdev);
	v4l2_m2m_unregister_media_controller(dev->m2m_dev);
	video_unregister_device(&dev->vdev);
}
