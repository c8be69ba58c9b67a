// SPDX-License-Identifier: MIT
#include <errno.h>
#include <fcntl.h>
#include <linux/dma-buf.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>
#include <xf86drm.h>
#include <xf86drmMode.h>

#include "userspace/lib/api/dmabuf.h"
#include "userspace/lib/api/drm_formats.h"

/* The one pixel size that every driver's dumb buffers can have. */
#define DUMB_BYTES 4

struct dmabuf {
	struct slvpu_buffer buffer;
	struct slvpu_geometry geometry;
	uint8_t *_Atomic data[SLVPU_PLANES]; /* each block of memory, once it is mapped */
	atomic_int count;
};

static struct dmabuf *to_dmabuf(const struct slvpu_buffer *buffer)
{
	return container_of(buffer, struct dmabuf, buffer);
}

const struct slvpu_geometry *dmabuf_geometry(const struct slvpu_buffer *buffer)
{
	return &to_dmabuf(buffer)->geometry;
}

/* Block number N of a buffer's memory is where its plane N starts. */
static unsigned int memories_of(const struct slvpu_buffer *buffer)
{
	return dmabuf_geometry(buffer)->layout.memories;
}

bool dmabuf_suits(const struct slvpu_buffer *buffer, const struct slvpu_geometry *g)
{
	const struct slvpu_geometry *own = dmabuf_geometry(buffer);

	for (uint32_t p = 0; p < buffer->plane_count; p++) {
		const struct slvpu_plane *a = &own->plane[p], *b = &g->plane[p];

		if (a->offset != b->offset || a->across != b->across || a->down != b->down ||
		    buffer->plane_size[p] < g->size[b->memory])
			return false;
	}
	return own->layout.fourcc == g->layout.fourcc;
}

int dmabuf_wrap(const struct slvpu_buffer **buffer, const int *fds, const struct slvpu_geometry *g)
{
	struct slvpu_buffer b = drm_describe(g);
	bool has_room = true;
	struct dmabuf *d;

	for (uint32_t p = 0; p < b.plane_count; p++) {
		const unsigned int memory = g->plane[p].memory;
		const off_t size = lseek(fds[memory], 0, SEEK_END);

		has_room &= size >= (off_t)g->size[memory];
		b.plane_fd[p] = fds[memory];
		b.plane_size[p] = size;
	}
	b.fd = b.plane_fd[0];
	b.size = b.plane_size[0];

	d = has_room ? malloc(sizeof(*d)) : NULL;
	if (!d) {
		for (int m = 0; m < g->layout.memories; m++)
			close(fds[m]);
		return -ENOMEM;
	}
	*d = (struct dmabuf){ b, *g, .count = 1 };
	*buffer = &d->buffer;
	return 0;
}

/* Returns a dma-buf with room for @g, and the pitch that the driver would like it to have. */
static int export_dumb(int drm_fd, const struct slvpu_geometry *g, uint32_t *pitch)
{
	uint32_t handle;
	uint64_t size;
	int fd;

	if (!g->stride)
		return -EINVAL;
	if (drmModeCreateDumbBuffer(drm_fd, howmany(g->stride, DUMB_BYTES),
				    howmany(g->size[0], g->stride), DUMB_BYTES * 8, 0, &handle,
				    pitch, &size))
		return -errno;
	if (drmPrimeHandleToFD(drm_fd, handle, DRM_CLOEXEC | DRM_RDWR, &fd))
		fd = -errno;
	drmModeDestroyDumbBuffer(drm_fd, handle);
	return fd;
}

int dmabuf_create_dumb(const struct slvpu_buffer **buffer, int drm_fd,
		       const struct slvpu_geometry *g)
{
	uint32_t pitch;
	const int fds[SLVPU_PLANES] = { export_dumb(drm_fd, g, &pitch) };

	return fds[0] < 0 ? fds[0] : dmabuf_wrap(buffer, fds, g);
}

int slvpu_buffer_create(const struct slvpu_buffer **buffer, int drm_fd, uint32_t drm_format,
			uint32_t width, uint32_t height)
{
	const struct slvpu_layout layout = slvpu_layout_find(drm_format_to_v4l2(drm_format));
	int fds[SLVPU_PLANES] = {};
	struct slvpu_geometry g;
	uint32_t pitch;

	if (!layout.fourcc || !width || !height ||
	    !slvpu_geometry_init(&g, layout.fourcc, width, height,
				 slvpu_layout_line_bytes(&layout, width)))
		return -EINVAL;
	fds[0] = export_dumb(drm_fd, &g, &pitch);
	if (fds[0] < 0)
		return fds[0];
	slvpu_geometry_init(&g, layout.fourcc, width, height, MAX(pitch, g.stride));
	return dmabuf_wrap(buffer, fds, &g);
}

const struct slvpu_buffer *dmabuf_ref(const struct slvpu_buffer *buffer)
{
	to_dmabuf(buffer)->count++;
	return buffer;
}

void slvpu_buffer_release(const struct slvpu_buffer *buffer)
{
	struct dmabuf *d = buffer ? to_dmabuf(buffer) : NULL;

	if (!d || --d->count)
		return;
	for (unsigned int m = 0; m < memories_of(buffer); m++) {
		if (d->data[m])
			munmap(d->data[m], buffer->plane_size[m]);
		close(buffer->plane_fd[m]);
	}
	free(d);
}

uint8_t *dmabuf_map(const struct slvpu_buffer *buffer, unsigned int memory)
{
	uint8_t *_Atomic *known = &to_dmabuf(buffer)->data[memory];
	const size_t size = buffer->plane_size[memory];
	uint8_t *data, *none = NULL;

	if (*known)
		return *known;
	data = mmap(NULL, size, PROT_READ | PROT_WRITE, MAP_SHARED, buffer->plane_fd[memory], 0);
	if (data != MAP_FAILED && !atomic_compare_exchange_strong(known, &none, data))
		munmap(data, size);
	return *known;
}

void dmabuf_read(const struct slvpu_buffer *buffer, const struct layout_read *read)
{
	const struct dmabuf *d = to_dmabuf(buffer);

	layout_read(&d->geometry, d->data[d->geometry.plane[read->plane].memory], read);
}

static int synchronise(const struct slvpu_buffer *buffer, uint32_t access, uint64_t edge)
{
	struct dma_buf_sync sync = { edge | (access & SLVPU_READ ? DMA_BUF_SYNC_READ : 0) |
				     (access & SLVPU_WRITE ? DMA_BUF_SYNC_WRITE : 0) };

	for (unsigned int m = 0; m < memories_of(buffer); m++)
		if (drmIoctl(buffer->plane_fd[m], DMA_BUF_IOCTL_SYNC, &sync))
			return -errno;
	return 0;
}

int slvpu_buffer_begin_access(const struct slvpu_buffer *buffer, uint32_t access, uint8_t **data)
{
	if (!access || (access & ~(SLVPU_READ | SLVPU_WRITE)))
		return -EINVAL;
	for (unsigned int m = 0; m < memories_of(buffer); m++)
		if (!dmabuf_map(buffer, m))
			return -errno;
	*data = dmabuf_map(buffer, 0);
	return synchronise(buffer, access, DMA_BUF_SYNC_START);
}

void slvpu_buffer_end_access(const struct slvpu_buffer *buffer, uint32_t access)
{
	synchronise(buffer, access, DMA_BUF_SYNC_END);
}
