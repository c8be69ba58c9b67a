// SPDX-License-Identifier: MIT
#include <drm_fourcc.h>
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

/* The one pixel size that every driver's dumb buffers can have. */
#define DUMB_BYTES 4

struct dmabuf {
	struct slvpu_buffer buffer;
	uint8_t *_Atomic data;
	atomic_int count;
};

static const struct {
	uint32_t v4l2, drm;
} formats[] = {
	{ V4L2_PIX_FMT_NV12, DRM_FORMAT_NV12 }, { V4L2_PIX_FMT_P010, DRM_FORMAT_P010 },
	{ V4L2_PIX_FMT_P012, DRM_FORMAT_P012 }, { SLVPU_PIX_FMT_P016, DRM_FORMAT_P016 },
	{ V4L2_PIX_FMT_NV16, DRM_FORMAT_NV16 }, { SLVPU_PIX_FMT_P210, DRM_FORMAT_P210 },
	{ V4L2_PIX_FMT_NV24, DRM_FORMAT_NV24 }, { V4L2_PIX_FMT_XBGR32, DRM_FORMAT_XRGB8888 },
};

static struct dmabuf *to_dmabuf(const struct slvpu_buffer *buffer)
{
	return container_of(buffer, struct dmabuf, buffer);
}

uint32_t dmabuf_drm_format(const struct slvpu_pix_format *pixels)
{
	for (size_t i = 0; i < ARRAY_SIZE(formats); i++)
		if (formats[i].v4l2 == pixels->fourcc)
			return formats[i].drm;
	return DRM_FORMAT_INVALID;
}

const struct slvpu_pix_format *dmabuf_pixels(uint32_t drm_format)
{
	for (size_t i = 0; i < ARRAY_SIZE(formats); i++)
		if (formats[i].drm == drm_format)
			return slvpu_pix_format_find(formats[i].v4l2);
	return NULL;
}

struct slvpu_buffer dmabuf_layout(const struct slvpu_pix_format *pixels, uint32_t width,
				  uint32_t height, uint32_t stride)
{
	uint32_t chroma_stride = slvpu_pix_chroma_stride(pixels, stride);

	return (struct slvpu_buffer){
		.fd = -1,
		.drm_format = dmabuf_drm_format(pixels),
		.modifier = DRM_FORMAT_MOD_LINEAR,
		.size = slvpu_pix_size(pixels, stride, height),
		.width = width,
		.height = height,
		.plane_count = chroma_stride ? 2 : 1,
		.offset = { 0, chroma_stride ? stride * height : 0 },
		.pitch = { stride, chroma_stride },
	};
}

bool dmabuf_same_layout(const struct slvpu_buffer *a, const struct slvpu_buffer *b)
{
	return a->drm_format == b->drm_format && a->modifier == b->modifier &&
	       !memcmp(a->offset, b->offset, sizeof(a->offset)) &&
	       !memcmp(a->pitch, b->pitch, sizeof(a->pitch));
}

int dmabuf_wrap(const struct slvpu_buffer **buffer, int fd, const struct slvpu_buffer *layout)
{
	off_t size = lseek(fd, 0, SEEK_END);
	struct dmabuf *d = size < (off_t)layout->size ? NULL : calloc(1, sizeof(*d));

	if (!d) {
		close(fd);
		return -ENOMEM;
	}
	d->buffer = *layout;
	d->buffer.fd = fd;
	d->buffer.size = size;
	d->count = 1;
	*buffer = &d->buffer;
	return 0;
}

/* Returns a dma-buf with room for @layout, and the pitch that the driver would like it to have. */
static int export_dumb(int drm_fd, const struct slvpu_buffer *layout, uint32_t *pitch)
{
	uint32_t stride = layout->pitch[0], handle;
	uint64_t size;
	int fd;

	if (!stride)
		return -EINVAL;
	if (drmModeCreateDumbBuffer(drm_fd, howmany(stride, DUMB_BYTES),
				    howmany(layout->size, stride), DUMB_BYTES * 8, 0, &handle,
				    pitch, &size))
		return -errno;
	if (drmPrimeHandleToFD(drm_fd, handle, DRM_CLOEXEC | DRM_RDWR, &fd))
		fd = -errno;
	drmModeDestroyDumbBuffer(drm_fd, handle);
	return fd;
}

int dmabuf_create_dumb(const struct slvpu_buffer **buffer, int drm_fd,
		       const struct slvpu_buffer *layout)
{
	uint32_t pitch;
	int fd = export_dumb(drm_fd, layout, &pitch);

	return fd < 0 ? fd : dmabuf_wrap(buffer, fd, layout);
}

int slvpu_buffer_create(const struct slvpu_buffer **buffer, int drm_fd, uint32_t drm_format,
			uint32_t width, uint32_t height)
{
	const struct slvpu_pix_format *pixels = dmabuf_pixels(drm_format);
	struct slvpu_buffer layout;
	uint32_t pitch;
	int fd;

	if (!pixels || !width || !height || (width | height) > UINT16_MAX ||
	    (pixels->sampling == SLVPU_SAMPLING_420 && height % 2))
		return -EINVAL;
	layout = dmabuf_layout(pixels, width, height, width * pixels->bytes);
	fd = export_dumb(drm_fd, &layout, &pitch);
	if (fd < 0)
		return fd;
	layout = dmabuf_layout(pixels, width, height, pitch);
	return dmabuf_wrap(buffer, fd, &layout);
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
	if (d->data)
		munmap(d->data, buffer->size);
	close(buffer->fd);
	free(d);
}

uint8_t *dmabuf_map(const struct slvpu_buffer *buffer)
{
	struct dmabuf *d = to_dmabuf(buffer);
	uint8_t *data, *none = NULL;

	if (d->data)
		return d->data;
	data = mmap(NULL, buffer->size, PROT_READ | PROT_WRITE, MAP_SHARED, buffer->fd, 0);
	if (data != MAP_FAILED && !atomic_compare_exchange_strong(&d->data, &none, data))
		munmap(data, buffer->size);
	return d->data;
}

static int synchronise(const struct slvpu_buffer *buffer, uint32_t access, uint64_t edge)
{
	struct dma_buf_sync sync = { edge | (access & SLVPU_READ ? DMA_BUF_SYNC_READ : 0) |
				     (access & SLVPU_WRITE ? DMA_BUF_SYNC_WRITE : 0) };

	return drmIoctl(buffer->fd, DMA_BUF_IOCTL_SYNC, &sync) ? -errno : 0;
}

int slvpu_buffer_begin_access(const struct slvpu_buffer *buffer, uint32_t access, uint8_t **data)
{
	if (!access || (access & ~(SLVPU_READ | SLVPU_WRITE)))
		return -EINVAL;
	*data = dmabuf_map(buffer);
	return *data ? synchronise(buffer, access, DMA_BUF_SYNC_START) : -errno;
}

void slvpu_buffer_end_access(const struct slvpu_buffer *buffer, uint32_t access)
{
	synchronise(buffer, access, DMA_BUF_SYNC_END);
}
