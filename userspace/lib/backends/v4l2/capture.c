// SPDX-License-Identifier: MIT
#include <string.h>

#include "userspace/lib/api/dmabuf.h"
#include "userspace/lib/api/frame.h"
#include "userspace/lib/backends/v4l2/capture.h"
#include "userspace/lib/backends/v4l2/colour.h"

#define MAX_OFFERED 16

static bool is_rgb(const struct capture_format *format)
{
	return format->pixels->sampling == SLVPU_SAMPLING_RGB;
}

bool capture_suits(const struct capture *c, const struct backend_job *job)
{
	const struct slvpu_format *format = &job->largest;
	struct colour_v4l2 old = colour_to_v4l2(&c->stream), new = colour_to_v4l2(format);

	if (job->target && !dmabuf_same_layout(job->target, &c->layout))
		return false;
	if (is_rgb(&c->format) && memcmp(&old, &new, sizeof(old)) != 0)
		return false;
	return format_same_shape(&c->stream, format);
}

static void describe(struct capture *c)
{
	const struct capture_format *f = &c->format;

	c->layout = dmabuf_layout(f->pixels, f->width, f->height, f->stride);
	c->layout.size = f->size;
}

static const struct slvpu_pix_format *ask_allocator(const struct capture *c, const struct device *d)
{
	uint32_t offered[MAX_OFFERED], fourcc, chosen;
	size_t count = 0;

	for (uint32_t i = 0; count < MAX_OFFERED && (fourcc = device_capture_fourcc(d, i)); i++) {
		const struct slvpu_pix_format *pixels = slvpu_pix_format_find(fourcc);

		if (pixels && dmabuf_drm_format(pixels) &&
		    !(c->wants_samples && pixels->sampling == SLVPU_SAMPLING_RGB))
			offered[count++] = dmabuf_drm_format(pixels);
	}
	chosen = c->allocator.choose(c->allocator.opaque, &c->stream, offered, count);
	while (count--)
		if (offered[count] == chosen)
			return dmabuf_pixels(chosen);
	return NULL;
}

/* Only a trial tells: a display's memory may be out of the decoder's reach, or in too many pieces. */
static bool can_import_dumb(struct capture *c)
{
	const struct slvpu_buffer *trial;
	bool can;

	if (c->allocator.drm_fd < 0 || dmabuf_create_dumb(&trial, c->allocator.drm_fd, &c->layout))
		return false;
	can = queue_can_import(&c->queue, trial);
	slvpu_buffer_release(trial);
	return can;
}

/* The driver is asked for pictures of the buffer's size, as it was when it allocated the buffer. */
static int negotiate_target(struct capture *c, struct device *d, const struct backend_job *job,
			    size_t bitstream_size)
{
	const struct slvpu_buffer *target = job->target;
	struct slvpu_format padded = c->stream;
	int ret;

	padded.width = MAX(padded.width, target->width);
	padded.height = MAX(padded.height, target->height);
	ret = device_negotiate(d, job, &padded, bitstream_size, &c->format);
	if (ret)
		return ret;
	describe(c);
	if (!dmabuf_same_layout(target, &c->layout) || target->size < c->layout.size)
		return device_explain(d, -ENOTSUP,
				      "the picture needs a buffer of another size or format");
	c->queue.memory = V4L2_MEMORY_DMABUF;
	return 0;
}

int capture_negotiate(struct capture *c, struct device *d, const struct backend_job *job,
		      size_t bitstream_size)
{
	const struct slvpu_pix_format *chosen;
	bool selected;
	int ret;

	c->stream = job->largest;
	c->queue.memory = V4L2_MEMORY_MMAP;
	if (job->target)
		return negotiate_target(c, d, job, bitstream_size);

	ret = device_negotiate(d, job, &c->stream, bitstream_size, &c->format);
	if (ret)
		return ret;
	chosen = c->allocator.choose ? ask_allocator(c, d) : NULL;
	selected = chosen && device_select_capture(d, &c->stream, chosen, &c->format);
	if (chosen && !selected) {
		ret = device_negotiate(d, job, &c->stream, bitstream_size, &c->format);
		if (ret)
			return ret;
	}
	describe(c);
	if (selected && can_import_dumb(c))
		c->queue.memory = V4L2_MEMORY_DMABUF;
	return 0;
}

/* A driver that cannot export still decodes, into frames that name no buffer. */
static void export(const struct capture *c, struct mapping *m)
{
	int fd = queue_export(&c->queue, m->index);

	if (fd >= 0)
		dmabuf_wrap(&m->dmabuf, fd, &c->layout);
}

static int import_dumb(const struct capture *c, struct mapping *m)
{
	if (dmabuf_create_dumb(&m->dmabuf, c->allocator.drm_fd, &c->layout))
		return -ENOMEM;
	m->data = dmabuf_map(m->dmabuf);
	if (m->data)
		return 0;
	slvpu_buffer_release(m->dmabuf);
	m->dmabuf = NULL;
	return -ENOMEM;
}

/* A dma-buf keeps its index where it can, which saves the driver mapping it again. */
static int get_for_target(struct capture *c, const struct slvpu_buffer *target,
			  struct mapping **buffer)
{
	int ret;

	for (unsigned int i = 0; i < c->queue.count; i++) {
		struct mapping *m = c->queue.buffers[i];

		if (m->dmabuf == target && mapping_is_unused(m)) {
			m->count++;
			*buffer = m;
			return 0;
		}
	}
	ret = queue_get(&c->queue, 0, buffer);
	if (!ret) {
		slvpu_buffer_release((*buffer)->dmabuf);
		(*buffer)->dmabuf = dmabuf_ref(target);
	}
	return ret;
}

int capture_get(struct capture *c, const struct backend_job *job, struct mapping **buffer)
{
	int ret;

	if (job->target)
		return get_for_target(c, job->target, buffer);
	ret = queue_get(&c->queue, 0, buffer);
	if (ret || (*buffer)->dmabuf)
		return ret;
	if (c->queue.memory == V4L2_MEMORY_MMAP)
		export(c, *buffer);
	else
		ret = import_dumb(c, *buffer);
	if (ret)
		mapping_put(*buffer);
	return ret;
}

static void release_surface(void *surface)
{
	struct mapping *m = surface;

	if (m->reading)
		slvpu_buffer_end_access(m->dmabuf, SLVPU_READ);
	m->reading = false;
	mapping_put(m);
}

void capture_attach(const struct capture *c, const struct backend_job *job, struct mapping *buffer)
{
	struct picture *picture = job->picture;

	picture->surface = buffer;
	picture->release_surface = release_surface;
	picture->frame.buffer = buffer->dmabuf;
	if (!job->target && !is_rgb(&c->format)) {
		struct frame_layout layout = {
			.plane = { buffer->data, buffer->data + c->layout.offset[1] },
			.stride = { c->layout.pitch[0], c->layout.pitch[1] },
			.bytes = c->format.pixels->bytes,
			.high_bits = true,
		};

		frame_set_layout(&picture->frame, &layout);
	}
}

/* videobuf2 makes its own memory coherent as it is dequeued. */
int capture_finish(const struct capture *c, const struct picture *picture)
{
	struct mapping *m = picture->surface;
	uint8_t *data;
	int ret;

	if (c->queue.memory == V4L2_MEMORY_MMAP || !picture->frame.component[0].data)
		return 0;
	ret = slvpu_buffer_begin_access(m->dmabuf, SLVPU_READ, &data);
	m->reading = !ret;
	return ret;
}

int capture_allocate(struct capture *c, const struct slvpu_buffer **buffer)
{
	int fd = queue_export_orphan(&c->queue);

	return fd < 0 ? fd : dmabuf_wrap(buffer, fd, &c->layout);
}
