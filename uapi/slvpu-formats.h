/* SPDX-License-Identifier: ((GPL-2.0 WITH Linux-syscall-note) OR MIT) */
/*
 * The capture formats. A YCbCr format is one block of memory: height lines of luma, then the lines
 * of interleaved Cb and Cr. Samples of more than 8 bits are little-endian 16-bit words, shifted
 * left by 16 minus the depth that the stream gives their component.
 */
#ifndef _UAPI_SLVPU_FORMATS_H
#define _UAPI_SLVPU_FORMATS_H

#ifndef __KERNEL__
#include <stddef.h>
#include <time.h> /* videodev2.h needs it in ISO C */
#endif
#include <linux/types.h>
#include <linux/videodev2.h>

/* Mainline's since Linux 6.4. */
#ifndef V4L2_PIX_FMT_P012
#define V4L2_PIX_FMT_P012 v4l2_fourcc('P', '0', '1', '2')
#define V4L2_PIX_FMT_Y012 v4l2_fourcc('Y', '0', '1', '2')
#endif

/* P010's relatives that V4L2 lacks, under their usual codes. */
#define SLVPU_PIX_FMT_P016 v4l2_fourcc('P', '0', '1', '6')
#define SLVPU_PIX_FMT_P210 v4l2_fourcc('P', '2', '1', '0')
#define SLVPU_PIX_FMT_P216 v4l2_fourcc('P', '2', '1', '6')
#define SLVPU_PIX_FMT_P410 v4l2_fourcc('P', '4', '1', '0')
#define SLVPU_PIX_FMT_P416 v4l2_fourcc('P', '4', '1', '6')

/* The values of chroma_format_idc, and one for pictures that are converted. */
enum slvpu_sampling {
	SLVPU_SAMPLING_400,
	SLVPU_SAMPLING_420,
	SLVPU_SAMPLING_422,
	SLVPU_SAMPLING_444,
	SLVPU_SAMPLING_RGB,
};

/**
 * struct slvpu_pix_format - a capture format
 * @fourcc: its V4L2 code
 * @sampling: an &enum slvpu_sampling
 * @depth: the most bits in a sample
 * @bytes: in a luma sample, or in an RGB pixel
 */
struct slvpu_pix_format {
	__u32 fourcc;
	__u8 sampling;
	__u8 depth;
	__u8 bytes;
};

/* The formats in order of preference; NULL after the last. */
static inline const struct slvpu_pix_format *slvpu_pix_format_at(unsigned int index)
{
	static const struct slvpu_pix_format formats[] = {
		{ V4L2_PIX_FMT_NV12, SLVPU_SAMPLING_420, 8, 1 },
		{ V4L2_PIX_FMT_P010, SLVPU_SAMPLING_420, 10, 2 },
		{ V4L2_PIX_FMT_P012, SLVPU_SAMPLING_420, 12, 2 },
		{ SLVPU_PIX_FMT_P016, SLVPU_SAMPLING_420, 16, 2 },
		{ V4L2_PIX_FMT_NV16, SLVPU_SAMPLING_422, 8, 1 },
		{ SLVPU_PIX_FMT_P210, SLVPU_SAMPLING_422, 10, 2 },
		{ SLVPU_PIX_FMT_P216, SLVPU_SAMPLING_422, 16, 2 },
		{ V4L2_PIX_FMT_NV24, SLVPU_SAMPLING_444, 8, 1 },
		{ SLVPU_PIX_FMT_P410, SLVPU_SAMPLING_444, 10, 2 },
		{ SLVPU_PIX_FMT_P416, SLVPU_SAMPLING_444, 16, 2 },
		{ V4L2_PIX_FMT_GREY, SLVPU_SAMPLING_400, 8, 1 },
		{ V4L2_PIX_FMT_Y012, SLVPU_SAMPLING_400, 12, 2 },
		{ V4L2_PIX_FMT_Y16, SLVPU_SAMPLING_400, 16, 2 },
		/* DRM calls it XRGB8888. */
		{ V4L2_PIX_FMT_XBGR32, SLVPU_SAMPLING_RGB, 8, 4 },
	};

	return index < sizeof(formats) / sizeof(formats[0]) ? &formats[index] : NULL;
}

static inline const struct slvpu_pix_format *slvpu_pix_format_find(__u32 fourcc)
{
	const struct slvpu_pix_format *format;
	unsigned int i;

	for (i = 0; (format = slvpu_pix_format_at(i)); i++)
		if (format->fourcc == fourcc)
			break;
	return format;
}

/* Whether a format can take pictures of this sampling whose deeper component has @depth bits. */
static inline int slvpu_pix_format_takes(const struct slvpu_pix_format *format, int sampling,
					 int depth)
{
	if (format->sampling == SLVPU_SAMPLING_RGB)
		return 1;
	return format->sampling == sampling && depth <= format->depth &&
	       (depth > 8) == (format->depth > 8);
}

/* Bytes from one chroma line to the next, given those from one luma line to the next. */
static inline __u64 slvpu_pix_chroma_stride(const struct slvpu_pix_format *format, __u32 stride)
{
	if (format->sampling == SLVPU_SAMPLING_400 || format->sampling == SLVPU_SAMPLING_RGB)
		return 0;
	return format->sampling == SLVPU_SAMPLING_444 ? 2ULL * stride : stride;
}

/* Bytes in a whole picture; @height is even. */
static inline __u64 slvpu_pix_size(const struct slvpu_pix_format *format, __u32 stride,
				   __u16 height)
{
	int chroma_lines = format->sampling == SLVPU_SAMPLING_420 ? height / 2 : height;

	return (__u64)stride * height + slvpu_pix_chroma_stride(format, stride) * chroma_lines;
}

#endif
