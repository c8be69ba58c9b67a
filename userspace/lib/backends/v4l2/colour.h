/* SPDX-License-Identifier: MIT */
/* A stream's colours in V4L2's terms. The numbers are those of H.273, tables 2 to 4. */
#ifndef USERSPACE_LIB_BACKENDS_V4L2_COLOUR_H
#define USERSPACE_LIB_BACKENDS_V4L2_COLOUR_H

#include <linux/videodev2.h>

#include "userspace/include/slvpu.h"
#include "userspace/lib/base/util.h"

struct colour_v4l2 {
	uint8_t colorspace, ycbcr_enc, quantization, xfer_func;
};

/* For a single- or multi-planar format, whose fields have the same names. */
#define SET_COLOUR(pix, colour)                                                        \
	((pix).colorspace = (colour).colorspace, (pix).ycbcr_enc = (colour).ycbcr_enc, \
	 (pix).quantization = (colour).quantization, (pix).xfer_func = (colour).xfer_func)

/* Where the stream does not say, or V4L2 has no name, the picture's size tells SD from HD. */
static inline struct colour_v4l2 colour_to_v4l2(const struct slvpu_format *format)
{
	static const uint8_t primaries[UINT8_MAX + 1] = {
		[1] = V4L2_COLORSPACE_REC709,	     [4] = V4L2_COLORSPACE_470_SYSTEM_M,
		[5] = V4L2_COLORSPACE_470_SYSTEM_BG, [6] = V4L2_COLORSPACE_SMPTE170M,
		[7] = V4L2_COLORSPACE_SMPTE240M,     [9] = V4L2_COLORSPACE_BT2020,
		[11] = V4L2_COLORSPACE_DCI_P3,
	};
	static const uint8_t matrices[UINT8_MAX + 1] = {
		[1] = V4L2_YCBCR_ENC_709,    [5] = V4L2_YCBCR_ENC_601,
		[6] = V4L2_YCBCR_ENC_601,    [7] = V4L2_YCBCR_ENC_SMPTE240M,
		[9] = V4L2_YCBCR_ENC_BT2020, [10] = V4L2_YCBCR_ENC_BT2020_CONST_LUM,
	};
	static const uint8_t transfers[UINT8_MAX + 1] = {
		[7] = V4L2_XFER_FUNC_SMPTE240M,
		[8] = V4L2_XFER_FUNC_NONE,
		[13] = V4L2_XFER_FUNC_SRGB,
		[16] = V4L2_XFER_FUNC_SMPTE2084,
	};
	const struct slvpu_colour *c = &format->colour;
	bool hd = format->crop.width >= 1280 || format->crop.height > 576;
	uint8_t colorspace = primaries[c->primaries] ?:
				     hd		     ? V4L2_COLORSPACE_REC709 :
						       V4L2_COLORSPACE_SMPTE170M;

	return (struct colour_v4l2){
		.colorspace = colorspace,
		.ycbcr_enc = matrices[c->matrix] ?: V4L2_MAP_YCBCR_ENC_DEFAULT(colorspace),
		.quantization = c->full_range ? V4L2_QUANTIZATION_FULL_RANGE :
						V4L2_QUANTIZATION_LIM_RANGE,
		.xfer_func = transfers[c->transfer] ?: V4L2_XFER_FUNC_709,
	};
}

#endif
