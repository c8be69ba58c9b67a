// SPDX-License-Identifier: GPL-2.0
/*
 * The media node and its requests.
 *
 * Any thread may use or close a request at any time, and the core leaves some of the resulting
 * races open. They are closed here.
 */

#include <linux/compat.h>
#include <linux/delay.h>
#include <linux/module.h>
#include <linux/rwsem.h>

#include "driver/slvpu.h"

/*
 * An open media node keeps nothing alive but its &struct media_devnode, and the core does not wait
 * for its ioctls when it is unregistered. So these wrap the core's operations in a lock.
 */
static DECLARE_RWSEM(slvpu_media_lock);
static const struct media_file_operations *slvpu_core_media_fops;
static struct media_file_operations slvpu_media_fops;

static bool slvpu_media_is_registered(struct file *file)
{
	return media_devnode_is_registered(media_devnode_data(file));
}

static long slvpu_media_ioctl(struct file *file, unsigned int cmd, unsigned long arg)
{
	guard(rwsem_read)(&slvpu_media_lock);
	if (!slvpu_media_is_registered(file))
		return -EIO;
	if (in_compat_syscall())
		return slvpu_core_media_fops->compat_ioctl(file, cmd, arg);
	return slvpu_core_media_fops->ioctl(file, cmd, arg);
}

int slvpu_media_register(struct slvpu_dev *dev)
{
	int ret;

	guard(rwsem_write)(&slvpu_media_lock);
	ret = media_device_register(&dev->mdev);
	if (ret)
		return ret;

	if (!slvpu_core_media_fops) {
		slvpu_core_media_fops = dev->mdev.devnode->fops;
		slvpu_media_fops = *slvpu_core_media_fops;
		slvpu_media_fops.ioctl = slvpu_media_ioctl;
		slvpu_media_fops.compat_ioctl = slvpu_media_ioctl;
	}
	smp_store_release(&dev->mdev.devnode->fops, &slvpu_media_fops); /* The node may be open. */
	return 0;
}

void slvpu_media_unregister(struct slvpu_dev *dev)
{
	guard(rwsem_write)(&slvpu_media_lock);
	media_device_unregister(&dev->mdev);
}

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

/* The device and the module outlast this call, unless it sleeps after the put: see device.c. */
static void slvpu_request_free(struct media_request *req)
{
	struct slvpu_dev *dev = container_of(req->mdev, struct slvpu_dev, mdev);

	kfree(req);
	slvpu_device_put(dev);
	module_put(THIS_MODULE);
}

/* Return: the context of the request's buffer, of which it has exactly one. */
static struct slvpu_ctx *slvpu_request_ctx(struct media_request *req)
{
	struct media_request_object *obj;

	list_for_each_entry(obj, &req->objects, list)
		if (vb2_request_object_is_buffer(obj))
			break;
	return vb2_get_drv_priv(container_of(obj, struct vb2_buffer, req_obj)->vb2_queue);
}

/* Nothing would ever complete controls that were set through another file. */
static bool slvpu_has_foreign_controls(struct media_request *req, struct slvpu_ctx *ctx)
{
	struct media_request_object *obj;

	list_for_each_entry(obj, &req->objects, list)
		if (!vb2_request_object_is_buffer(obj) && obj->priv != &ctx->ctrl_handler)
			return true;
	return false;
}

static int slvpu_request_validate(struct media_request *req)
{
	struct slvpu_dev *dev = container_of(req->mdev, struct slvpu_dev, mdev);
	unsigned int buffers = vb2_request_buffer_cnt(req);
	struct slvpu_ctx *ctx;

	if (slvpu_is_gone(dev))
		return -EIO;
	if (buffers != 1) {
		dev_dbg(dev->dev, "request refused: it has %u buffers\n", buffers);
		return buffers ? -EINVAL : -ENOENT;
	}

	ctx = slvpu_request_ctx(req);
	if (slvpu_has_foreign_controls(req, ctx)) {
		dev_dbg(dev->dev, "request refused: it has controls of another file\n");
		slvpu_errors_refuse_call(ctx, "the request has controls of another file");
		return -EINVAL;
	}
	return slvpu_controls_check_request(ctx, req) ?: vb2_request_validate(req);
}

const struct media_device_ops slvpu_media_ops = {
	.req_alloc = slvpu_request_alloc,
	.req_free = slvpu_request_free,
	.req_validate = slvpu_request_validate,
	.req_queue = v4l2_m2m_request_queue,
};

/*
 * Return: the context's controls in some request, to which it has taken a reference; NULL if there
 * are none; or -EAGAIN if the first such request is being freed.
 */
static struct media_request_object *slvpu_hold_request(struct slvpu_ctx *ctx)
{
	struct v4l2_ctrl_handler *controls;
	struct media_request *req;

	/* A request cannot go until it has taken this lock, to leave the list. */
	guard(mutex)(ctx->ctrl_handler.lock);
	controls = list_first_entry_or_null(&ctx->ctrl_handler.requests, struct v4l2_ctrl_handler,
					    requests);
	if (!controls)
		return NULL;
	req = READ_ONCE(controls->req_obj.req);
	return req && kref_get_unless_zero(&req->kref) ? &controls->req_obj : ERR_PTR(-EAGAIN);
}

/*
 * Takes a closing context's controls out of every request. v4l2_ctrl_handler_free() would too, but
 * with no lock against a thread that closes the request, and frees them as well.
 */
void slvpu_requests_detach(struct slvpu_ctx *ctx)
{
	struct media_request_object *obj;
	struct media_request *req;

	lockdep_assert_held(&ctx->dev->mdev.req_queue_mutex);

	while ((obj = slvpu_hold_request(ctx))) {
		if (IS_ERR(obj)) {
			fsleep(USEC_PER_MSEC);
			continue;
		}
		req = obj->req;
		media_request_object_unbind(obj);
		media_request_object_put(obj);
		media_request_put(req);
	}
}

/*
 * Completes the requests of a device that has gone. Those that wait for VIDIOC_STREAMON have not
 * reached the driver, and their client can no longer stop the queue.
 */
void slvpu_requests_cancel(struct slvpu_dev *dev)
{
	struct slvpu_ctx *ctx;

	guard(mutex)(&dev->mdev.req_queue_mutex);
	guard(mutex)(&dev->ioctl_lock);
	list_for_each_entry(ctx, &dev->contexts, node) {
		struct vb2_queue *src = v4l2_m2m_get_src_vq(ctx->fh.m2m_ctx);

		vb2_streamoff(src, src->type);
		vb2_queue_error(src);
	}
}
