// SPDX-License-Identifier: MIT
/* The backend that hands jobs to a stateless V4L2 driver. */
#include <stdlib.h>
#include <string.h>
#include <sys/epoll.h>
#include <sys/stat.h>
#include <unistd.h>

#include "userspace/lib/backends/backend.h"
#include "userspace/lib/backends/v4l2/capture.h"
#include "userspace/lib/backends/v4l2/errors.h"
#include "userspace/lib/backends/v4l2/quirks.h"
#include "userspace/lib/backends/v4l2/request.h"
#include "userspace/lib/stream/format.h"

/* Enough to keep a device busy that works on several pictures at once. */
#define REQUESTS 6
#define MIN_BITSTREAM_SIZE (256 << 10)

/**
 * struct v4l2 - one decoding context of a driver
 * @backend: its interface; the descriptor is the video node
 * @log: where messages go
 * @device: the driver
 * @streaming: the queues are set up
 * @starved: the log has been told that there is no memory for the next picture
 * @output: the queue of bitstream buffers
 * @capture: the picture buffers
 * @requests: those in flight, and the idle ones
 * @sent: the last run that was queued of the job being submitted; all zero between jobs
 * @last_slice_count: of the picture that was queued last
 */
struct v4l2 {
	struct backend backend;
	const struct slvpu_log *log;
	struct device device;
	bool streaming;
	bool starved;
	struct queue output;
	struct capture capture;
	struct request requests[REQUESTS];
	struct slice_run sent;
	unsigned int last_slice_count;
};

static struct v4l2 *to_v4l2(struct backend *backend)
{
	return container_of(backend, struct v4l2, backend);
}

static int device_failed(struct v4l2 *v, int error)
{
	if (error == -ENOMEM || error == -ENOBUFS)
		return log_fatal(v->log, -ENOMEM, "%s: no memory for its buffers", v->device.path);
	return log_fatal(v->log, -EIO, "%s: the device has failed: %s", v->device.path,
			 errors_of_call(&v->device, error).reason);
}

static int reap(struct v4l2 *v, struct queue *queue)
{
	int ret = queue_reap(queue);

	for (int i = 0; i < REQUESTS; i++)
		request_recycle(&v->requests[i]);
	return ret ? device_failed(v, ret) : 0;
}

static bool is_busy(const struct v4l2 *v)
{
	return v->output.queued || v->capture.queue.queued;
}

static int start_streaming(struct v4l2 *v, const struct backend_job *job)
{
	const struct slvpu_format *format = &job->largest;
	size_t bitstream_size = MAX(format->width * format->height / 2, MIN_BITSTREAM_SIZE);
	int ret;

	if (is_busy(v))
		return -EAGAIN;
	v->streaming = false;
	ret = queue_stop(&v->output) ?: queue_stop(&v->capture.queue);
	if (ret)
		return device_failed(v, ret);

	ret = capture_negotiate(&v->capture, &v->device, job, bitstream_size);
	if (ret == -ENOTSUP)
		return backend_refuse(&v->backend, ret, "%s", v->device.why);
	if (ret)
		return log_fatal(v->log, -EIO, "%s", v->device.why);

	/* A driver may count the buffers of both queues when the first of them starts. */
	ret = queue_allocate(&v->output, REQUESTS) ?:
		      capture_allocate(&v->capture, &v->device, job->dpb_size, REQUESTS);
	ret = ret ?: queue_start(&v->output) ?: queue_start(&v->capture.queue);
	if (ret)
		return device_failed(v, ret);
	v->streaming = true;
	return 0;
}

static int check_job(struct v4l2 *v, const struct backend_job *job)
{
	const struct codec_control *control = request_find_shortfall(&v->device, job);
	const char *quirk = quirks_refusal(&v->device, job);
	const struct device *d = &v->device;

	if (control && d->controls[control - d->codec->v4l2->controls].max_elements)
		return backend_refuse(&v->backend, -ENOTSUP,
				      "%s: its %s control has no room for this picture", d->path,
				      control->name);
	if (control)
		return backend_refuse(&v->backend, -ENOTSUP,
				      "%s: it lacks the %s control, which this stream needs",
				      d->path, control->name);
	if (quirk)
		return backend_refuse(&v->backend, -ENOTSUP, "%s: %s", d->path, quirk);
	if (!v->streaming || !capture_suits(&v->capture, job)) {
		int ret = start_streaming(v, job);

		if (ret)
			return ret;
	}
	if (d->slice_based && job_slice_count(job) > 1 &&
	    !(v->output.capabilities & V4L2_BUF_CAP_SUPPORTS_M2M_HOLD_CAPTURE_BUF))
		return backend_refuse(&v->backend, -ENOTSUP,
				      "%s: it takes only one slice a picture", d->path);
	return 0;
}

static struct request *idle_request(struct v4l2 *v)
{
	for (int i = 0; i < REQUESTS; i++)
		if (!v->requests[i].bitstream)
			return &v->requests[i];
	return NULL;
}

static bool is_refusal(int error)
{
	return error == -EINVAL || error == -ERANGE || error == -ENOENT;
}

/* Return: what tells the caller that it must release frames, which it may not have. */
static int starve(struct v4l2 *v, int error)
{
	const __u64 *size = v->capture.geometry.size;

	if (error == -ENOMEM && !v->starved)
		log_write(v->log, SLVPU_LOG_FATAL,
			  "%s: no memory for more than %u picture buffers of %u KiB",
			  v->device.path, v->capture.queue.count,
			  (unsigned int)((size[0] + size[1]) >> 10));
	v->starved = true;
	return -ENOBUFS;
}

static int request_failed(struct v4l2 *v, int error)
{
	if (!is_refusal(error))
		return error == -EAGAIN ? error : device_failed(v, error);
	return backend_refuse(&v->backend, -EINVAL, "%s refuses it: %s", v->device.path,
			      errors_of_call(&v->device, error).reason);
}

/*
 * The driver fills capture buffers in the order that they are queued. Each is queued only once its
 * first request has been accepted, so that a refusal leaves none over for the next picture.
 */
static int begin_picture(struct v4l2 *v, const struct backend_job *job)
{
	struct slice_run run = request_next_run(&v->device, job, &v->sent);
	struct request *request = idle_request(v);
	struct mapping *buffer;
	int ret;

	if (!request || v->capture.queue.queued >= REQUESTS)
		return -EAGAIN;
	if (v->output.queued && run.count != v->last_slice_count &&
	    quirks_one_slice_count(&v->device))
		return -EAGAIN;
	ret = check_job(v, job);
	if (ret)
		return ret;
	ret = capture_get(&v->capture, job, &buffer);
	if (ret == -ENOBUFS || ret == -ENOMEM)
		return is_busy(v) ? -EAGAIN : starve(v, ret);
	if (ret)
		return ret == -EAGAIN ? ret : device_failed(v, ret);
	v->starved = false;

	ret = request_queue(request, &v->device, &v->output, job, &run);
	if (!ret)
		ret = queue_push(&v->capture.queue, buffer, NULL) ? -EIO : 0;
	if (ret) {
		mapping_put(buffer);
		return request_failed(v, ret);
	}
	queue_mark_queued(&v->capture.queue, buffer);
	capture_attach(&v->capture, job, buffer);
	v->last_slice_count = run.count;
	v->sent = run;
	return 0;
}

/* The driver holds the capture buffer for the slices to come. Tell it that none will. */
static int abandon_picture(struct v4l2 *v, struct picture *picture, int refusal)
{
	struct v4l2_decoder_cmd flush = { .cmd = V4L2_DEC_CMD_FLUSH };
	int ret;

	picture_damaged(picture, v->log, "%s refuses a slice: %s", v->device.path,
			errors_of_call(&v->device, refusal).reason);
	ret = v4l2_call(v->device.video_fd, VIDIOC_DECODER_CMD, &flush);
	return ret ? device_failed(v, ret) : 0;
}

static int continue_picture(struct v4l2 *v, const struct backend_job *job)
{
	for (;;) {
		struct slice_run run = request_next_run(&v->device, job, &v->sent);
		struct request *request = idle_request(v);
		int ret;

		if (!run.count)
			return 0;
		if (!request)
			return -EAGAIN;
		ret = request_queue(request, &v->device, &v->output, job, &run);
		if (ret)
			return is_refusal(ret) ? abandon_picture(v, job->picture, ret) :
						 request_failed(v, ret);
		v->sent = run;
	}
}

static int v4l2_submit(struct backend *backend, const struct backend_job *job)
{
	struct v4l2 *v = to_v4l2(backend);
	int ret = reap(v, &v->output);

	if (!ret && !v->sent.count)
		ret = begin_picture(v, job);
	if (!ret)
		ret = continue_picture(v, job);
	if (ret != -EAGAIN)
		v->sent = (struct slice_run){};
	return ret;
}

/* Says why a picture came back flagged. Returns 0, or a fatal error. */
static int explain_picture(struct v4l2 *v, struct picture *picture, uint32_t index)
{
	struct slvpu_ctrl_error error = errors_of_picture(&v->device, index);
	const char *path = v->device.path;
	uint32_t known = picture->frame.flags;

	switch (error.cause) {
	case SLVPU_CAUSE_NO_MEMORY:
		return log_fatal(v->log, -ENOMEM, "%s: out of memory: %s", path, error.reason);
	case SLVPU_CAUSE_DEVICE:
		return log_fatal(v->log, -EIO, "%s: the device has failed: %s", path, error.reason);
	case SLVPU_CAUSE_RESET:
		if (!(known & SLVPU_FRAME_DEVICE_FAULT))
			picture_damaged(picture, v->log, "%s lost it: %s", path, error.reason);
		picture->frame.flags |= SLVPU_FRAME_DEVICE_FAULT;
		return 0;
	case SLVPU_CAUSE_INVALID:
		picture_damaged(picture, v->log, "%s refuses it: %s", path, error.reason);
		return 0;
	default:
		if (!(known & SLVPU_FRAME_DAMAGED))
			picture_damaged(picture, v->log, "%s could not decode all of it%s%s", path,
					error.cause ? ": " : "", error.reason);
		return 0;
	}
}

static int v4l2_collect(struct backend *backend, struct picture *picture)
{
	const struct mapping *buffer = picture->surface;
	struct v4l2 *v = to_v4l2(backend);
	int ret = reap(v, &v->output) ?: reap(v, &v->capture.queue);

	if (ret || buffer->queued)
		return ret ?: -EAGAIN;
	ret = buffer->failed ? explain_picture(v, picture, buffer->index) : 0;
	if (ret)
		return ret;
	ret = capture_finish(picture);
	return ret ? device_failed(v, ret) : 0;
}

static void v4l2_close(struct backend *backend)
{
	struct v4l2 *v = to_v4l2(backend);

	queue_stop(&v->output);
	queue_stop(&v->capture.queue);
	for (int i = 0; i < REQUESTS; i++)
		request_free(&v->requests[i]);
	device_close(&v->device);
	free(v);
}

int v4l2_geometry(struct backend *backend, const struct slvpu_format *format,
		  struct slvpu_geometry *geometry)
{
	struct backend_job job = { .largest = *format };
	struct v4l2 *v = to_v4l2(backend);
	struct capture *c = &v->capture;
	struct device *d = &v->device;

	if (!c->geometry.samples || !format_same_shape(&c->stream, format)) {
		int ret = d->codec->v4l2->describe_format(&job, format);

		if (ret)
			return backend_refuse(backend, ret, "out of memory");
		ret = capture_negotiate(c, d, &job, 0);
		job_free(&job);
		if (ret)
			return backend_refuse(backend, ret, "%s", d->why);
	}
	*geometry = c->geometry;
	return 0;
}

int v4l2_allocate(struct backend *backend, const struct slvpu_format *format,
		  const struct slvpu_buffer **buffer)
{
	struct v4l2 *v = to_v4l2(backend);
	struct slvpu_geometry geometry;
	int ret = v4l2_geometry(backend, format, &geometry);

	if (ret)
		return ret;
	ret = queue_export_orphan(&v->capture.queue, &geometry, buffer);
	if (ret)
		return backend_refuse(backend, ret, "%s: cannot allocate a buffer: %s",
				      v->device.path, strerror(-ret));
	return 0;
}

struct search {
	struct device *device;
	const struct codec *codec;
	const char *path; /* or NULL for any decoder */
	dev_t number;
};

/* Returns 1 if the device is open, 0 to look further, or an error. */
static int try_decoder(void *opaque, const struct media_decoder *nodes)
{
	struct search *search = opaque;
	struct device *d = search->device;

	if (search->path && nodes->video_number != search->number)
		return 0;
	if (search->path)
		return device_open(d, nodes, search->codec) ?: 1;
	if (device_open(d, nodes, search->codec))
		return 0;
	if (!(d->flags & SLVPU_DEVICE_VIRTUAL))
		return 1;
	device_close(d);
	return 0;
}

static int find_device(struct device *d, const struct codec *codec, const char *path,
		       const struct slvpu_log *log)
{
	struct search search = { .device = d, .codec = codec, .path = path };
	struct stat status;
	int ret;

	if (!path)
		return media_for_each_decoder(try_decoder, &search, NULL) ? 0 : -ENODEV;
	if (stat(path, &status) || access(path, R_OK | W_OK)) {
		ret = -errno;
		return log_fatal(log, ret, "%s: %s", path, strerror(-ret));
	}
	search.number = status.st_rdev;
	ret = S_ISCHR(status.st_mode) ? media_for_each_decoder(try_decoder, &search, NULL) : 0;
	if (ret < 0)
		return log_fatal(log, ret, "%s", d->why);
	return ret ? 0 : log_fatal(log, -ENODEV, "%s is not a stateless video decoder", path);
}

int v4l2_open(struct backend **backend, const struct codec *codec, const char *path,
	      const struct slvpu_settings *settings)
{
	const struct slvpu_log *log = &settings->log;
	struct v4l2 *v = calloc(1, sizeof(*v));
	int ret = v ? find_device(&v->device, codec, path, log) : log_no_memory(log);

	if (ret) {
		free(v);
		return ret;
	}
	v->backend.fd = v->device.video_fd;
	v->backend.events = EPOLLIN | EPOLLOUT;
	v->backend.submit = v4l2_submit;
	v->backend.collect = v4l2_collect;
	v->backend.close = v4l2_close;
	v->log = log;
	v->output = (struct queue){ v->device.video_fd, v->device.output_type,
				    .memory = V4L2_MEMORY_MMAP };
	v->capture.queue = (struct queue){ v->device.video_fd, v->device.capture_type,
					   .memory = V4L2_MEMORY_MMAP };
	v->capture.flags = settings->flags;
	if (settings->allocator)
		v->capture.allocator = *settings->allocator;
	for (int i = 0; i < REQUESTS; i++)
		v->requests[i].fd = -1;
	*backend = &v->backend;
	return 0;
}
