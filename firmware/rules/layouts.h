/* SPDX-License-Identifier: ((GPL-2.0 WITH Linux-syscall-note) OR MIT) */
/*
 * Where the samples of a capture format lie: the one description that the driver sizes buffers by,
 * the firmware writes by and the library reads by.
 *
 * A picture has a plane of luma and a plane of interleaved Cb and Cr, and each plane is a grid of
 * tiles. In a linear format a tile is one sample, or one packed group of them.
 */
#ifndef FIRMWARE_RULES_LAYOUTS_H
#define FIRMWARE_RULES_LAYOUTS_H

#include "uapi/slvpu-formats.h"

#ifndef V4L2_PIX_FMT_NV15
#define V4L2_PIX_FMT_NV15 v4l2_fourcc('N', 'V', '1', '5')
#define V4L2_PIX_FMT_NV20 v4l2_fourcc('N', 'V', '2', '0')
#endif
#ifndef V4L2_PIX_FMT_NV15_4L4
#define V4L2_PIX_FMT_NV15_4L4 v4l2_fourcc('V', 'T', '1', '5')
#endif
#ifndef V4L2_PIX_FMT_MT2110T
#define V4L2_PIX_FMT_MT2110T v4l2_fourcc('M', 'T', '2', 'T')
#define V4L2_PIX_FMT_MT2110R v4l2_fourcc('M', 'T', '2', 'R')
#endif

/* These four are in the Raspberry Pi's kernel, and not in mainline. */
#ifndef V4L2_PIX_FMT_NV12_COL128
#define V4L2_PIX_FMT_NV12_COL128 v4l2_fourcc('N', 'C', '1', '2')
#define V4L2_PIX_FMT_NV12_10_COL128 v4l2_fourcc('N', 'C', '3', '0')
#endif
#ifndef V4L2_PIX_FMT_NV12MT_COL128
#define V4L2_PIX_FMT_NV12MT_COL128 v4l2_fourcc('N', 'c', '1', '2')
#define V4L2_PIX_FMT_NV12MT_10_COL128 v4l2_fourcc('N', 'c', '3', '0')
#endif

#define SLVPU_PLANES 2

/* The split packings mix the bits of so many samples and lines. No other mixes more lines. */
#define LAYOUT_SPLIT_WIDTH 16
#define LAYOUT_STRIP 4

/**
 * enum slvpu_packing - how the samples of a tile become bytes
 * @SLVPU_PACKING_PLAIN: line by line, each sample a byte or the high bits of a word
 * @SLVPU_PACKING_4_IN_5: line by line, four samples in five bytes, lowest bits first
 * @SLVPU_PACKING_3_IN_4: line by line, three samples in the low 30 bits of a 32-bit word
 * @SLVPU_PACKING_SPLIT_DOWN: 16 samples by 4 lines at a time. First come 16 bytes with the two low
 *	bits of each sample, each byte for a column, and then 64 bytes with the high bits.
 * @SLVPU_PACKING_SPLIT_ALONG: the same, but each of the 16 bytes is for four samples of a line
 */
enum slvpu_packing {
	SLVPU_PACKING_PLAIN,
	SLVPU_PACKING_4_IN_5,
	SLVPU_PACKING_3_IN_4,
	SLVPU_PACKING_SPLIT_DOWN,
	SLVPU_PACKING_SPLIT_ALONG,
};

/**
 * enum slvpu_tile_order - which tile follows which in memory
 * @SLVPU_ORDER_ROWS: from left to right, then from top to bottom
 * @SLVPU_ORDER_COLUMNS: from top to bottom, then from left to right
 * @SLVPU_ORDER_SHARED_COLUMNS: the same, but each column holds its luma and then its chroma.
 *	V4L2's bytesperline is then the number of lines in a column.
 */
enum slvpu_tile_order {
	SLVPU_ORDER_ROWS,
	SLVPU_ORDER_COLUMNS,
	SLVPU_ORDER_SHARED_COLUMNS,
};

/**
 * struct slvpu_layout - a capture format
 * @fourcc: its V4L2 code
 * @plain: the code of the format in slvpu-formats.h that holds the same samples
 * @memories: 1, or 2 if each plane has a block of memory to itself
 * @tile_samples: in a line of a tile, with Cb and Cr each counted
 * @tile_bytes: in that line
 * @tile_lines: in a tile of each plane
 * @packing: an &enum slvpu_packing
 * @order: an &enum slvpu_tile_order
 */
struct slvpu_layout {
	__u32 fourcc;
	__u32 plain;
	__u8 memories;
	__u8 tile_samples;
	__u8 tile_bytes;
	__u8 tile_lines[SLVPU_PLANES];
	__u8 packing;
	__u8 order;
};

/* clang-format off */
#define SLVPU_LAYOUT(name, _plain, _memories, samples, bytes, luma, chroma, _packing, _order) \
	{ .fourcc = V4L2_PIX_FMT_##name, .plain = (_plain), .memories = (_memories), \
	  .tile_samples = (samples), .tile_bytes = (bytes), .tile_lines[0] = (luma), \
	  .tile_lines[1] = (chroma), \
	  .packing = SLVPU_PACKING_##_packing, .order = SLVPU_ORDER_##_order }
/* clang-format on */

/* The formats of boards, beyond those of slvpu-formats.h; NULL after the last. */
static inline const struct slvpu_layout *slvpu_board_layout_at(unsigned int index)
{
	/* clang-format off */
	static const struct slvpu_layout layouts[] = {
		SLVPU_LAYOUT(NV12M,            V4L2_PIX_FMT_NV12,  2,   1,   1,  1,  1, PLAIN,       ROWS),
		SLVPU_LAYOUT(NV15,             V4L2_PIX_FMT_P010,  1,   4,   5,  1,  1, 4_IN_5,      ROWS),
		SLVPU_LAYOUT(NV20,             SLVPU_PIX_FMT_P210, 1,   4,   5,  1,  1, 4_IN_5,      ROWS),
		SLVPU_LAYOUT(NV12_4L4,         V4L2_PIX_FMT_NV12,  1,   4,   4,  4,  4, PLAIN,       ROWS),
		SLVPU_LAYOUT(NV15_4L4,         V4L2_PIX_FMT_P010,  1,   4,   5,  4,  4, 4_IN_5,      ROWS),
		SLVPU_LAYOUT(P010_4L4,         V4L2_PIX_FMT_P010,  1,   4,   8,  4,  4, PLAIN,       ROWS),
		SLVPU_LAYOUT(NV12_32L32,       V4L2_PIX_FMT_NV12,  1,  32,  32, 32, 32, PLAIN,       ROWS),
		SLVPU_LAYOUT(MM21,             V4L2_PIX_FMT_NV12,  2,  16,  16, 32, 16, PLAIN,       ROWS),
		SLVPU_LAYOUT(MT2110T,          V4L2_PIX_FMT_P010,  2,  16,  20, 32, 16, SPLIT_DOWN,  ROWS),
		SLVPU_LAYOUT(MT2110R,          V4L2_PIX_FMT_P010,  2,  16,  20, 32, 16, SPLIT_ALONG, ROWS),
		SLVPU_LAYOUT(NV12MT_COL128,    V4L2_PIX_FMT_NV12,  2, 128, 128,  1,  1, PLAIN,       COLUMNS),
		SLVPU_LAYOUT(NV12MT_10_COL128, V4L2_PIX_FMT_P010,  2,  96, 128,  1,  1, 3_IN_4,      COLUMNS),
		SLVPU_LAYOUT(NV12_COL128,      V4L2_PIX_FMT_NV12,  1, 128, 128,  1,  1, PLAIN,       SHARED_COLUMNS),
		SLVPU_LAYOUT(NV12_10_COL128,   V4L2_PIX_FMT_P010,  1,  96, 128,  1,  1, 3_IN_4,      SHARED_COLUMNS),
	};
	/* clang-format on */

	return index < sizeof(layouts) / sizeof(layouts[0]) ? &layouts[index] : NULL;
}

/* The layout of a format of either kind. Its fourcc is 0 if there is no such format. */
static inline struct slvpu_layout slvpu_layout_find(__u32 fourcc)
{
	const struct slvpu_pix_format *plain = slvpu_pix_format_find(fourcc);
	const struct slvpu_layout *layout;
	unsigned int i;

	if (plain)
		return (struct slvpu_layout){
			.fourcc = fourcc,
			.plain = fourcc,
			.memories = 1,
			.tile_samples = 1,
			.tile_bytes = plain->bytes,
			.tile_lines[0] = 1,
			.tile_lines[1] = 1,
		};
	for (i = 0; (layout = slvpu_board_layout_at(i)); i++)
		if (layout->fourcc == fourcc)
			return *layout;
	return (struct slvpu_layout){};
}

/* Whether each sample is a byte or a word, and each line follows the last. */
static inline int slvpu_layout_is_plain(const struct slvpu_layout *layout)
{
	return layout->tile_samples == 1;
}

/* The bytes that a line of @samples takes in whole tiles. */
static inline __u32 slvpu_layout_line_bytes(const struct slvpu_layout *layout, __u32 samples)
{
	return (samples + layout->tile_samples - 1) / layout->tile_samples * layout->tile_bytes;
}

/* The least bytesperline of a picture. @height is even. */
static inline __u32 slvpu_layout_min_stride(const struct slvpu_layout *layout, __u16 width,
					    __u16 height)
{
	if (layout->order == SLVPU_ORDER_SHARED_COLUMNS)
		return height + height / 2;
	return slvpu_layout_line_bytes(layout, width);
}

/**
 * struct slvpu_plane - where a plane's tiles are
 * @memory: which of the buffer's blocks of memory it is in
 * @offset: of its first tile there
 * @across: bytes from a tile to the one on its right
 * @down: bytes from a tile to the one below
 */
struct slvpu_plane {
	__u32 memory;
	__u64 offset;
	__u64 across;
	__u64 down;
};

/**
 * struct slvpu_geometry - a buffer of some format and size
 * @layout: its format
 * @samples: the sampling and depth that it holds
 * @width: luma samples in a line, as V4L2 gives them
 * @height: lines of luma, likewise
 * @stride: bytesperline, likewise
 * @plane: luma and chroma; a format without chroma has only the first
 * @size: the bytes that each block of memory needs, or 0
 */
struct slvpu_geometry {
	struct slvpu_layout layout;
	const struct slvpu_pix_format *samples;
	__u32 width;
	__u32 height;
	__u32 stride;
	struct slvpu_plane plane[SLVPU_PLANES];
	__u64 size[SLVPU_PLANES];
};

static inline int slvpu_geometry_planes(const struct slvpu_geometry *g)
{
	return slvpu_pix_chroma_stride(g->samples, 1) ? 2 : 1;
}

/* The lines of a plane that go with @luma_lines. */
static inline __u32 slvpu_geometry_lines(const struct slvpu_geometry *g, int plane,
					 __u32 luma_lines)
{
	return plane && g->samples->sampling == SLVPU_SAMPLING_420 ? luma_lines / 2 : luma_lines;
}

/* The samples in a line of a plane that go with @luma_samples. */
static inline __u32 slvpu_geometry_samples(const struct slvpu_geometry *g, int plane,
					   __u32 luma_samples)
{
	return plane ? slvpu_pix_chroma_stride(g->samples, luma_samples) : luma_samples;
}

/* Where line @y of the plane starts in the tile that is number @tile from the left. */
static inline __u64 slvpu_geometry_offset(const struct slvpu_geometry *g, int plane, __u32 tile,
					  __u32 y)
{
	const struct slvpu_plane *p = &g->plane[plane];
	const __u32 lines = g->layout.tile_lines[plane];

	return p->offset + tile * p->across + y / lines * p->down +
	       y % lines * g->layout.tile_bytes;
}

static inline void slvpu_geometry_place(struct slvpu_geometry *g, int plane)
{
	const struct slvpu_layout *l = &g->layout;
	const __u32 tile_lines = l->tile_lines[plane];
	const __u32 rows =
		(slvpu_geometry_lines(g, plane, g->height) + tile_lines - 1) / tile_lines;
	const __u32 columns = slvpu_layout_line_bytes(l, g->width) / l->tile_bytes;
	struct slvpu_plane *p = &g->plane[plane];

	p->memory = l->memories > 1 ? plane : 0;
	p->offset = g->size[p->memory];
	if (l->order == SLVPU_ORDER_ROWS) {
		p->across = (__u64)l->tile_bytes * tile_lines;
		p->down = (plane ? slvpu_pix_chroma_stride(g->samples, g->stride) : g->stride) *
			  tile_lines;
		g->size[p->memory] += rows * p->down;
	} else if (l->order == SLVPU_ORDER_COLUMNS) {
		p->across = (__u64)l->tile_bytes * rows;
		p->down = l->tile_bytes;
		g->size[p->memory] += columns * p->across;
	} else {
		p->offset = plane ? (__u64)l->tile_bytes * g->height : 0;
		p->across = (__u64)l->tile_bytes * g->stride;
		p->down = l->tile_bytes;
		g->size[p->memory] = columns * p->across;
	}
}

/*
 * Works out the geometry of a buffer from its V4L2 format. Returns 0 if the format is unknown, or
 * if its numbers leave no room for its samples.
 */
static inline int slvpu_geometry_init(struct slvpu_geometry *g, __u32 fourcc, __u32 width,
				      __u32 height, __u32 stride)
{
	int plane;

	*g = (struct slvpu_geometry){
		.layout = slvpu_layout_find(fourcc),
		.width = width,
		.height = height,
		.stride = stride,
	};
	g->samples = slvpu_pix_format_find(g->layout.plain);
	if (!g->samples || (width | height) > 0xffff ||
	    (g->samples->sampling == SLVPU_SAMPLING_420 && height % 2) ||
	    stride < slvpu_layout_min_stride(&g->layout, width, height))
		return 0;
	for (plane = 0; plane < slvpu_geometry_planes(g); plane++)
		slvpu_geometry_place(g, plane);
	return 1;
}

#endif
