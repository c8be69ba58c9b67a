// SPDX-License-Identifier: GPL-2.0
/* The video and media devices, the files of the first, and how long all of them live. */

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
	mutex_lock(&dev->ioctl_lock);
	mutex_lock(&dev->state_lock);
	list_add(&ctx->node, &dev->contexts);
	mutex_unlock(&dev->state_lock);
	mutex_unlock(&dev->ioctl_lock);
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
	mutex_lock(&dev->state_lock);
	list_del(&ctx->node);
	mutex_unlock(&dev->state_lock);
	mutex_unlock(&dev->ioctl_lock);

	slvpu_jobs_exit(ctx);
	v4l2_m2m_ctx_release(m2m_ctx);
	slvpu_queues_exit(ctx);
	slvpu_requests_detach(ctx);
	slvpu_fh_del(&ctx->fh, file);
	v4l2_fh_exit(&ctx->fh);
	slvpu_controls_exit(ctx);
	kfree(ctx);
	return 0;
}

/*
 * The core shows a buffer in its request before it has finished putting it there, and takes it out
 * without the queue's lock. So VIDIOC_QBUF, of any layout, excludes the ioctls of requests.
 */
static long slvpu_ioctl(struct file *file, unsigned int cmd, unsigned long arg)
{
	struct slvpu_dev *dev = video_drvdata(file);
	long ret;

	if (_IOC_NR(cmd) != _IOC_NR(VIDIOC_QBUF))
		return video_ioctl2(file, cmd, arg);

	if (mutex_lock_interruptible(&dev->mdev.req_queue_mutex))
		return -ERESTARTSYS;
	ret = video_ioctl2(file, cmd, arg);
	mutex_unlock(&dev->mdev.req_queue_mutex);
	return ret;
}

static const struct v4l2_file_operations slvpu_fops = {
	.owner = THIS_MODULE,
	.open = slvpu_open,
	.release = slvpu_release,
	.poll = v4l2_m2m_fop_poll,
	.unlocked_ioctl = slvpu_ioctl,
	.mmap = v4l2_m2m_fop_mmap,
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

static LLIST_HEAD(slvpu_released_devices);

/*
 * The last references to a device and to the module may be a request's. The task that drops them
 * has yet to return from slvpu_request_free(), and newer kernels then count the request out of the
 * media device. It does not sleep on the way, so a grace period of Tasks RCU sees it through.
 */
static void slvpu_free_devices(struct work_struct *work)
{
	struct llist_node *released = llist_del_all(&slvpu_released_devices);
	struct slvpu_dev *dev, *next;

	synchronize_rcu_tasks();
	llist_for_each_entry_safe(dev, next, released, released) {
		slvpu_debugfs_exit(dev);
		v4l2_m2m_release(dev->m2m_dev);
		media_device_cleanup(&dev->mdev);
		put_device(dev->dma_dev);
		put_device(dev->dev);
		kfree(dev);
	}
}

static DECLARE_WORK(slvpu_free_work, slvpu_free_devices);

static void slvpu_device_release(struct v4l2_device *v4l2_dev)
{
	struct slvpu_dev *dev = container_of(v4l2_dev, struct slvpu_dev, v4l2_dev);

	llist_add(&dev->released, &slvpu_released_devices);
	schedule_work(&slvpu_free_work);
}

/* Waits until every device that has lost its last reference is freed. */
void slvpu_devices_flush(void)
{
	flush_work(&slvpu_free_work);
}

/* Return: a device with one reference, for slvpu_device_put() to drop, or an error pointer. */
struct slvpu_dev *slvpu_device_create(struct device *parent, struct device *dma_dev)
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
	dev->dma_dev = get_device(dma_dev);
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
	if (dev->shape.board && !dev->shape.board->listed_sizes.max_width)
		v4l2_disable_ioctl(vdev, VIDIOC_ENUM_FRAMESIZES);
	video_set_drvdata(vdev, dev);
}

static void slvpu_release_nothing(struct device *device)
{
}

static int slvpu_register_video_device(struct video_device *vdev)
{
	int ret = video_register_device(vdev, VFL_TYPE_VIDEO, -1);

	/* Most kernels do not put a device that they have failed to add, and so leak its name. */
	if (ret && kref_read(&vdev->dev.kobj.kref)) {
		vdev->dev.release = slvpu_release_nothing;
		put_device(&vdev->dev);
	}
	return ret;
}

static int slvpu_register_entities(struct slvpu_dev *dev)
{
	struct media_entity *entity, *next;
	int ret;

	ret = v4l2_m2m_register_media_controller(dev->m2m_dev, &dev->vdev,
						 MEDIA_ENT_F_PROC_VIDEO_DECODER);
	if (!ret)
		return 0;

	/* If mem2mem fails at its last entity, it leaves the one before. */
	list_for_each_entry_safe(entity, next, &dev->mdev.entities, graph_obj.list) {
		media_device_unregister_entity(entity);
		kfree(entity->name);
	}
	return ret;
}

int slvpu_device_register(struct slvpu_dev *dev)
{
	int ret;

	slvpu_init_video_device(dev);
	ret = slvpu_register_video_device(&dev->vdev);
	if (ret)
		return dev_err_probe(dev->dev, ret, "cannot register the video device\n");
	ret = slvpu_register_entities(dev);
	if (ret)
		goto err_unregister_video;
	ret = slvpu_media_register(dev);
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
	slvpu_debugfs_remove(dev);
	slvpu_media_unregister(dev);
	v4l2_m2m_unregister_media_controller(dev->m2m_dev);
	video_unregister_device(&dev->vdev);
}
