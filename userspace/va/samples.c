// SPDX-License-Identifier: MIT
#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "firmware/layouts/write.h"
#include "userspace/va/samples.h"

#define READ_WRITE (SLVPU_READ | SLVPU_WRITE)

/* A buffer that is being changed: in place if its layout is plain, and otherwise in @copy. */
struct view {
	const struct slvpu_buffer *buffer;
	struct plain_lines lines;
	uint8_t *copy;
};

static struct layout_read part_of(struct slvpu_rect area, int plane)
{
	return (struct layout_read){
		.plane = plane,
		.x = area.x,
		.y = area.y >> plane,
		.samples = roundup(area.width, 2),
		.lines = (area.height + plane) >> plane,
	};
}

static void read_area(const struct slvpu_buffer *from, struct slvpu_rect area,
		      struct plain_lines to)
{
	for (int p = 0; p < SLVPU_PLANES; p++) {
		struct layout_read read = part_of(area, p);

		read.to = to.plane[p];
		read.stride = to.pitch[p];
		dmabuf_read(from, &read);
	}
}

int samples_get(const struct slvpu_buffer *from, struct slvpu_rect area, struct plain_lines to)
{
	uint8_t *data;
	int ret = slvpu_buffer_begin_access(from, SLVPU_READ, &data);

	if (ret)
		return ret;
	read_area(from, area, to);
	slvpu_buffer_end_access(from, SLVPU_READ);
	return 0;
}

static int view_open(struct view *v, const struct slvpu_buffer *b)
{
	const struct slvpu_geometry *g = dmabuf_geometry(b);
	const size_t pitch = (size_t)g->width * g->samples->bytes, luma = pitch * g->height;
	uint8_t *data;
	int ret = slvpu_buffer_begin_access(b, READ_WRITE, &data);

	*v = (struct view){ .buffer = b };
	if (ret)
		return ret;
	if (slvpu_layout_is_plain(&g->layout)) {
		for (int p = 0; p < SLVPU_PLANES; p++) {
			v->lines.plane[p] = dmabuf_map(b, g->plane[p].memory) + b->offset[p];
			v->lines.pitch[p] = b->pitch[p];
		}
		return 0;
	}
	v->copy = malloc(luma + luma / 2);
	if (!v->copy) {
		slvpu_buffer_end_access(b, READ_WRITE);
		return -ENOMEM;
	}
	v->lines = (struct plain_lines){ { v->copy, v->copy + luma }, { pitch, pitch } };
	read_area(b, (struct slvpu_rect){ 0, 0, g->width, g->height }, v->lines);
	return 0;
}

static void store(void *view, unsigned int memory, uint64_t offset, const void *data, size_t size)
{
	memcpy(dmabuf_map(((struct view *)view)->buffer, memory) + offset, data, size);
}

static void view_close(struct view *v)
{
	const struct slvpu_geometry *g = dmabuf_geometry(v->buffer);

	for (int p = 0; v->copy && p < SLVPU_PLANES; p++) {
		const struct layout_source source = { v->lines.plane[p], v->lines.pitch[p],
						      .samples = g->width,
						      .lines = g->height >> p };

		layout_write(g, p, &source, &(struct layout_sink){ store, v });
	}
	free(v->copy);
	slvpu_buffer_end_access(v->buffer, READ_WRITE);
}

int samples_put(const struct slvpu_buffer *to, struct slvpu_rect area, struct plain_lines from)
{
	const size_t bytes = dmabuf_geometry(to)->samples->bytes;
	struct view v;
	int ret = view_open(&v, to);

	if (ret)
		return ret;
	for (int p = 0; p < SLVPU_PLANES; p++) {
		const struct layout_read part = part_of(area, p);

		for (size_t y = 0; y < part.lines; y++)
			memcpy(v.lines.plane[p] + (part.y + y) * v.lines.pitch[p] + part.x * bytes,
			       from.plane[p] + y * from.pitch[p], part.samples * bytes);
	}
	view_close(&v);
	return 0;
}

int samples_copy(const struct slvpu_buffer *to, const struct slvpu_buffer *from)
{
	const struct slvpu_rect area = { 0, 0, MIN(to->width, from->width),
					 MIN(to->height, from->height) };
	struct view v;
	int ret = view_open(&v, to);

	if (ret)
		return ret;
	ret = samples_get(from, area, v.lines);
	view_close(&v);
	return ret;
}
