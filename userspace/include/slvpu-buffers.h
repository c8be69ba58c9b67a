/* SPDX-License-Identifier: MIT */
#ifndef SLVPU_BUFFERS_H
#define SLVPU_BUFFERS_H

#include "slvpu.h"

#ifdef __cplusplus
extern "C" {
#endif

/**
 * DOC: Sharing buffers
 *
 * A frame from a V4L2 decoder lies in a dma-buf, which &slvpu_frame.buffer describes in DRM's
 * terms. By default that is the decoder's own memory, exported. Some displays show only memory of
 * their own; for those, a &struct slvpu_allocator has the decoder write into their dumb buffers.
 *
 * Many boards write tiles, or pack their samples, and some give each plane a dma-buf of its own. A
 * buffer of several dma-bufs is shown only to a caller that has set %SLVPU_ANY_LAYOUT.
 *
 * A frame's buffer may be a reference for later pictures, so never write to it. The library
 * brackets the CPU's reading of a frame's components by itself.
 */

#define SLVPU_MAX_PLANES 4

/**
 * struct slvpu_buffer - a picture's memory, as drmModeAddFB2WithModifiers() and EGL take it
 * @fd: the dma-buf of the first plane, which the library owns. A duplicate keeps the memory, but not
 *	the picture: once a frame is released, the decoder writes another into its buffer.
 * @drm_format: a DRM_FORMAT_* code, or DRM_FORMAT_INVALID if DRM has none for this layout
 * @modifier: a DRM_FORMAT_MOD_* code
 * @size: the bytes of that dma-buf
 * @width: its pixels in a line; at least the picture's
 * @height: its lines; at least the picture's
 * @plane_count: the entries of each array that are in use
 * @offset: of each plane in its dma-buf
 * @pitch: bytes from one line of each plane to the next, as if it had no tiles
 * @plane_fd: the dma-buf of each plane; those that share one have the same descriptor
 * @plane_size: the bytes of each of those dma-bufs
 * @v4l2_format: the code of its format in V4L2
 */
struct slvpu_buffer {
	int fd;
	uint32_t drm_format;
	uint64_t modifier;
	uint64_t size;
	uint32_t width, height;
	uint32_t plane_count;
	uint32_t offset[SLVPU_MAX_PLANES], pitch[SLVPU_MAX_PLANES];
	uint64_t plane_size[SLVPU_MAX_PLANES];
	int plane_fd[SLVPU_MAX_PLANES];
	uint32_t v4l2_format;
};

/**
 * struct slvpu_allocator - where a V4L2 decoder puts pictures that are to be shown
 * @drm_fd: a DRM primary node that stays open while the decoder is, or -1 (not 0) for none.
 *	Pictures of a chosen format go into its dumb buffers; if the decoder cannot import those,
 *	into its own memory.
 * @choose: called before the first picture of each format, with the linear DRM formats that the
 *	decoder can write it in. Returns one of them; any other value, such as 0, means the usual
 *	format in the decoder's own memory. A frame in an RGB format has no components. It must not
 *	call the library. NULL chooses nothing.
 * @opaque: passed to @choose
 */
struct slvpu_allocator {
	int drm_fd;
	uint32_t (*choose)(void *opaque, const struct slvpu_format *format, const uint32_t *offered,
			   size_t count);
	void *opaque;
};

/**
 * slvpu_buffer_create() - allocate a dumb buffer and export it
 * @buffer: receives it, which is the caller's until slvpu_buffer_release()
 * @drm_fd: a DRM primary node
 * @drm_format: DRM_FORMAT_XRGB8888, or a format that frames come in
 * @width: its pixels in a line, up to 65535
 * @height: its lines, up to 65535; even for 4:2:0
 *
 * Return: 0; -EINVAL for another format or size; the error from the DRM driver; -ENOMEM.
 */
SLVPU_API int slvpu_buffer_create(const struct slvpu_buffer **buffer, int drm_fd,
				  uint32_t drm_format, uint32_t width, uint32_t height);

/**
 * slvpu_buffer_release() - give back a buffer from slvpu_buffer_create(), on any thread
 * @buffer: the buffer, or NULL
 */
SLVPU_API void slvpu_buffer_release(const struct slvpu_buffer *buffer);

/**
 * enum slvpu_access - what the CPU does with a buffer
 * @SLVPU_READ: it reads
 * @SLVPU_WRITE: it writes
 */
enum slvpu_access {
	SLVPU_READ = 1 << 0,
	SLVPU_WRITE = 1 << 1,
};

/**
 * slvpu_buffer_begin_access() - make a buffer coherent for the CPU, on any thread
 * @buffer: the buffer
 * @access: &enum slvpu_access
 * @data: receives the first byte of its first dma-buf, which is the same for the buffer's life
 *
 * Return: 0; -EINVAL if @access is 0 or has unknown bits; the error from mapping or synchronising
 * the dma-buf.
 */
SLVPU_API int slvpu_buffer_begin_access(const struct slvpu_buffer *buffer, uint32_t access,
					uint8_t **data);

/**
 * slvpu_buffer_end_access() - hand a buffer back to the devices, on any thread
 * @buffer: the buffer
 * @access: as it was given to slvpu_buffer_begin_access()
 */
SLVPU_API void slvpu_buffer_end_access(const struct slvpu_buffer *buffer, uint32_t access);

#ifdef __cplusplus
}
#endif

#endif
