// SPDX-License-Identifier: MIT
#include <drm_fourcc.h>

#include "userspace/lib/api/drm_formats.h"
#include "userspace/lib/base/util.h"

/* Debian 12's libdrm lacks these. */
#ifndef DRM_FORMAT_NV20
#define DRM_FORMAT_NV20 fourcc_code('N', 'V', '2', '0')
#endif
#ifndef DRM_FORMAT_MOD_MTK
#define DRM_FORMAT_MOD_VENDOR_MTK 0x0b
#define DRM_FORMAT_MOD_MTK(flags) fourcc_mod_code(MTK, flags)
#define MTK_FMT_MOD_TILE_16L32S 0x1
#define MTK_FMT_MOD_10BIT_LAYOUT_LSBTILED (0x1 << 16)
#define MTK_FMT_MOD_10BIT_LAYOUT_LSBRASTER (0x2 << 16)
#endif

#define MEDIATEK(low_bits) DRM_FORMAT_MOD_MTK(MTK_FMT_MOD_TILE_16L32S | (low_bits))

/* Those with one block of memory and no modifier come first. The 4x4 tiles follow GStreamer. */
static const struct drm_format {
	uint32_t v4l2, drm;
	uint64_t modifier;
} formats[] = {
	{ V4L2_PIX_FMT_NV12, DRM_FORMAT_NV12, DRM_FORMAT_MOD_LINEAR },
	{ V4L2_PIX_FMT_P010, DRM_FORMAT_P010, DRM_FORMAT_MOD_LINEAR },
	{ V4L2_PIX_FMT_P012, DRM_FORMAT_P012, DRM_FORMAT_MOD_LINEAR },
	{ SLVPU_PIX_FMT_P016, DRM_FORMAT_P016, DRM_FORMAT_MOD_LINEAR },
	{ V4L2_PIX_FMT_NV16, DRM_FORMAT_NV16, DRM_FORMAT_MOD_LINEAR },
	{ SLVPU_PIX_FMT_P210, DRM_FORMAT_P210, DRM_FORMAT_MOD_LINEAR },
	{ V4L2_PIX_FMT_NV24, DRM_FORMAT_NV24, DRM_FORMAT_MOD_LINEAR },
	{ V4L2_PIX_FMT_XBGR32, DRM_FORMAT_XRGB8888, DRM_FORMAT_MOD_LINEAR },
	{ V4L2_PIX_FMT_NV15, DRM_FORMAT_NV15, DRM_FORMAT_MOD_LINEAR },
	{ V4L2_PIX_FMT_NV20, DRM_FORMAT_NV20, DRM_FORMAT_MOD_LINEAR },

	{ V4L2_PIX_FMT_NV12M, DRM_FORMAT_NV12, DRM_FORMAT_MOD_LINEAR },
	{ V4L2_PIX_FMT_NV12_4L4, DRM_FORMAT_NV12, DRM_FORMAT_MOD_VIVANTE_TILED },
	{ V4L2_PIX_FMT_NV15_4L4, DRM_FORMAT_NV15, DRM_FORMAT_MOD_VIVANTE_TILED },
	{ V4L2_PIX_FMT_P010_4L4, DRM_FORMAT_P010, DRM_FORMAT_MOD_VIVANTE_TILED },
	{ V4L2_PIX_FMT_NV12_32L32, DRM_FORMAT_NV12, DRM_FORMAT_MOD_ALLWINNER_TILED },
	{ V4L2_PIX_FMT_MM21, DRM_FORMAT_NV12, MEDIATEK(0) },
	{ V4L2_PIX_FMT_MT2110T, DRM_FORMAT_NV15, MEDIATEK(MTK_FMT_MOD_10BIT_LAYOUT_LSBTILED) },
	{ V4L2_PIX_FMT_MT2110R, DRM_FORMAT_NV15, MEDIATEK(MTK_FMT_MOD_10BIT_LAYOUT_LSBRASTER) },
	/* The Raspberry Pi's kernel takes a column height of 0 to mean each plane's own height. */
	{ V4L2_PIX_FMT_NV12MT_COL128, DRM_FORMAT_NV12, DRM_FORMAT_MOD_BROADCOM_SAND128 },
	{ V4L2_PIX_FMT_NV12MT_10_COL128, DRM_FORMAT_P030, DRM_FORMAT_MOD_BROADCOM_SAND128 },
	{ V4L2_PIX_FMT_NV12_COL128, DRM_FORMAT_NV12, DRM_FORMAT_MOD_BROADCOM_SAND128 },
	{ V4L2_PIX_FMT_NV12_10_COL128, DRM_FORMAT_P030, DRM_FORMAT_MOD_BROADCOM_SAND128 },
};

static struct drm_format find_format(uint32_t fourcc)
{
	for (size_t i = 0; i < ARRAY_SIZE(formats); i++)
		if (formats[i].v4l2 == fourcc)
			return formats[i];
	return (struct drm_format){ fourcc, DRM_FORMAT_INVALID, DRM_FORMAT_MOD_LINEAR };
}

uint32_t drm_format_to_v4l2(uint32_t drm_format)
{
	for (size_t i = 0; i < ARRAY_SIZE(formats); i++)
		if (formats[i].drm == drm_format && formats[i].modifier == DRM_FORMAT_MOD_LINEAR)
			return formats[i].v4l2;
	return 0;
}

uint32_t drm_format_of(uint32_t fourcc)
{
	const uint32_t drm_format = find_format(fourcc).drm;

	return drm_format_to_v4l2(drm_format) == fourcc ? drm_format : DRM_FORMAT_INVALID;
}

struct slvpu_buffer drm_describe(const struct slvpu_geometry *g)
{
	const struct drm_format format = find_format(g->layout.fourcc);
	struct slvpu_buffer buffer = {
		.drm_format = format.drm,
		.modifier = format.modifier,
		.width = g->width,
		.height = g->height,
		.plane_count = slvpu_geometry_planes(g),
		.v4l2_format = g->layout.fourcc,
	};

	if (g->layout.order == SLVPU_ORDER_SHARED_COLUMNS)
		buffer.modifier = DRM_FORMAT_MOD_BROADCOM_SAND128_COL_HEIGHT(g->stride);
	/* A pitch is that of one line of samples, whatever the tiles. */
	for (uint32_t p = 0; p < buffer.plane_count; p++) {
		buffer.offset[p] = g->plane[p].offset;
		buffer.pitch[p] = g->layout.order == SLVPU_ORDER_ROWS ?
					  g->plane[p].down / g->layout.tile_lines[p] :
					  slvpu_layout_line_bytes(&g->layout, g->width);
	}
	return buffer;
}
