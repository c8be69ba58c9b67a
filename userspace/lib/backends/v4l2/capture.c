// SPDX-License-Identifier: MIT
#include <stdlib.h>
#include <string.h>

#include "userspace/lib/api/drm_formats.h"
#include "userspace/lib/api/frame.h"
#include "userspace/lib/backends/v4l2/capture.h"
#include "userspace/lib/backends/v4l2/colour.h"

#define MAX_OFFERED 16

/* Linux 6.8 has it. */
#ifndef V4L2_BUF_CAP_SUPPORTS_MAX_NUM_BUFFERS
#define V4L2_BUF_CAP_SUPPORTS_MAX_NUM_BUFFERS (1 << 7)
#endif

/* How many frames a caller may hold where buffers cannot be added. */
#define HELD_FRAMES 4

static bool is_rgb(uint32_t fourcc)
{
	return formats_is_plain(fourcc) &&
	       slvpu_pix_format_find(fourcc)->sampling == SLVPU_SAMPLING_RGB;
}

static bool is_plain(const struct capture *c)
{
	return formats_is_plain(c->geometry.layout.fourcc);
}

/* Hashes are checked on components. */
static bool must_unpack(const struct capture *c)
{
	return !is_plain(c) && (!(c->flags & SLVPU_ANY_LAYOUT) || (c->flags & SLVPU_VERIFY));
}

bool capture_suits(const struct capture *c, const struct backend_job *job)
{
	const struct slvpu_format *format = &job->largest;
	struct colour_v4l2 old = colour_to_v4l2(&c->stream), new = colour_to_v4l2(format);

	if (job->target && !dmabuf_suits(job->target, &c->geometry))
		return false;
	if (is_rgb(c->geometry.layout.fourcc) && memcmp(&old, &new, sizeof(old)) != 0)
		return false;
	return format_same_shape(&c->stream, format);
}

/* Returns the V4L2 code of the format that the caller chooses, or 0. */
static uint32_t ask_allocator(const struct capture *c, const struct device *d)
{
	uint32_t offered[MAX_OFFERED], fourcc, chosen;
	size_t count = 0;

	for (uint32_t i = 0;
	     count < MAX_OFFERED && (fourcc = device_offered_format(d, d->capture_type, i)); i++)
		if (drm_format_of(fourcc) && !((c->flags & SLVPU_VERIFY) && is_rgb(fourcc)))
			offered[count++] = drm_format_of(fourcc);
	chosen = c->allocator.choose(c->allocator.opaque, &c->stream, offered, count);
	while (count--)
		if (offered[count] == chosen)
			return drm_format_to_v4l2(chosen);
	return 0;
}

/* Only a trial tells: a display's memory may be out of the decoder's reach, or in too many pieces. */
static bool can_import_dumb(struct capture *c)
{
	const struct slvpu_buffer *trial;
	bool can;

	if (c->allocator.drm_fd < 0 ||
	    dmabuf_create_dumb(&trial, c->allocator.drm_fd, &c->geometry))
		return false;
	can = queue_can_import(&c->queue, trial);
	slvpu_buffer_release(trial);
	return can;
}

int capture_negotiate(struct capture *c, struct device *d, const struct backend_job *job,
		      size_t bitstream_size)
{
	int ret = formats_negotiate(d, job, bitstream_size, &c->geometry);
	uint32_t chosen;

	c->stream = job->largest;
	c->queue.memory = job->target ? V4L2_MEMORY_DMABUF : V4L2_MEMORY_MMAP;
	if (ret)
		return ret;
	if (job->target && !dmabuf_suits(job->target, &c->geometry))
		return device_explain(d, -ENOTSUP,
				      "the picture needs a buffer of another size or format");

	chosen = c->allocator.choose ? ask_allocator(c, d) : 0;
	if (!chosen)
		return 0;
	if (!formats_select(d, &c->stream, chosen, &c->geometry))
		return formats_negotiate(d, job, bitstream_size, &c->geometry);
	if (can_import_dumb(c))
		c->queue.memory = V4L2_MEMORY_DMABUF;
	return 0;
}

/*
 * hantro makes a plain picture from a tiled one that it keeps to itself. Before Linux 6.8 it has
 * those only for the buffers that exist when streaming starts.
 */
int capture_allocate(struct capture *c, const struct device *d, unsigned int kept,
		     unsigned int in_flight)
{
	struct queue *q = &c->queue;

	q->unmapped = !is_plain(c);
	q->fixed = !strcmp((const char *)d->capability.driver, "hantro-vpu") && is_plain(c) &&
		   !(q->capabilities & V4L2_BUF_CAP_SUPPORTS_MAX_NUM_BUFFERS);
	return queue_allocate(q, kept + (q->fixed ? in_flight + HELD_FRAMES : 1));
}

/* A driver that cannot export still decodes a plain format, into frames that name no buffer. */
static int export(const struct capture *c, struct mapping *m)
{
	int ret = queue_export(&c->queue, m->index, &c->geometry, &m->dmabuf);

	return is_plain(c) ? 0 : ret;
}

static int import_dumb(const struct capture *c, struct mapping *m)
{
	if (dmabuf_create_dumb(&m->dmabuf, c->allocator.drm_fd, &c->geometry))
		return -ENOMEM;
	m->data = dmabuf_map(m->dmabuf, 0);
	if (m->data)
		return 0;
	slvpu_buffer_release(m->dmabuf);
	m->dmabuf = NULL;
	return -ENOMEM;
}

/* The geometry of the plain copy that is made of a tiled or packed picture. */
static struct slvpu_geometry unpacked_geometry(const struct capture *c)
{
	const struct slvpu_pix_format *samples = c->geometry.samples;
	struct slvpu_geometry g;

	slvpu_geometry_init(&g, samples->fourcc, c->stream.width, c->stream.height,
			    c->stream.width * samples->bytes);
	return g;
}

/* Gives a buffer whatever it lacks before its first picture. */
static int equip(const struct capture *c, struct mapping *m)
{
	if (must_unpack(c) && !m->unpacked) {
		size_t size = unpacked_geometry(c).size[0];

		if (!size)
			return -ENOTSUP;
		m->unpacked = malloc(size);
		if (!m->unpacked)
			return -ENOMEM;
	}
	if (m->dmabuf)
		return 0;
	return c->queue.memory == V4L2_MEMORY_MMAP ? export(c, m) : import_dumb(c, m);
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
	if (ret)
		return ret;
	ret = equip(c, *buffer);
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

static void set_components(struct slvpu_frame *frame, const struct slvpu_geometry *g,
			   const uint8_t *data)
{
	struct frame_layout layout = {
		.plane = { data, data + g->plane[1].offset },
		.stride = { g->plane[0].down, g->plane[1].down },
		.bytes = g->samples->bytes,
		.high_bits = true,
	};

	frame_set_layout(frame, &layout);
}

void capture_attach(const struct capture *c, const struct backend_job *job, struct mapping *buffer)
{
	struct picture *picture = job->picture;

	picture->surface = buffer;
	picture->release_surface = release_surface;
	if (job->target)
		return;
	if (c->geometry.layout.memories == 1 || (c->flags & SLVPU_ANY_LAYOUT))
		picture->frame.buffer = buffer->dmabuf;
	if (must_unpack(c)) {
		struct slvpu_geometry g = unpacked_geometry(c);

		set_components(&picture->frame, &g, buffer->unpacked);
	} else if (is_plain(c) && !is_rgb(c->geometry.layout.fourcc)) {
		set_components(&picture->frame, &c->geometry, buffer->data);
	}
}

static void unpack(const struct slvpu_frame *frame, const struct mapping *m)
{
	const struct slvpu_format *format = &frame->format;

	for (int plane = 0; plane < SLVPU_PLANES; plane++) {
		struct layout_read read = frame_plane_part(format, plane, format_area(format));

		read.to = m->unpacked + (frame->component[plane].data - m->unpacked);
		read.stride = frame->component[plane].stride;
		dmabuf_read(m->dmabuf, &read);
	}
}

/* videobuf2 makes the memory that is mapped from its node coherent as it is dequeued. */
int capture_finish(const struct picture *picture)
{
	const struct slvpu_frame *frame = &picture->frame;
	struct mapping *m = picture->surface;
	uint8_t *data;
	int ret;

	if (m->size || !(frame->component[0].data || frame_is_packed(frame)))
		return 0;
	ret = slvpu_buffer_begin_access(m->dmabuf, SLVPU_READ, &data);
	m->reading = !ret;
	if (!ret && m->unpacked)
		unpack(frame, m);
	return ret;
}
