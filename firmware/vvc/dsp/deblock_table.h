/* SPDX-License-Identifier: MIT */
/* Specialises a template's filter_luma() and filter_chroma() for each direction. */
#ifndef FIRMWARE_VVC_DSP_DEBLOCK_TABLE_H
#define FIRMWARE_VVC_DSP_DEBLOCK_TABLE_H

#define DEFINE_DEBLOCK(plane, direction)                                                          \
	static void deblock_##plane##_##direction(uint8_t *base, ptrdiff_t stride,                \
						  const struct edge *edges, int count, int depth, \
						  bool long_segments)                             \
	{                                                                                         \
		for (int i = 0; i < count; i += EDGES_AT_ONCE)                                    \
			filter_##plane(base, stride, &edges[i], depth, long_segments,             \
				       EDGE_##direction);                                         \
	}

DEFINE_DEBLOCK(luma, VERTICAL)
DEFINE_DEBLOCK(luma, HORIZONTAL)
DEFINE_DEBLOCK(chroma, VERTICAL)
DEFINE_DEBLOCK(chroma, HORIZONTAL)

DEFINE_INIT(vvc_deblock, vvc_dsp)
{
	dsp->deblock[PLANE_LUMA][EDGE_VERTICAL] = deblock_luma_VERTICAL;
	dsp->deblock[PLANE_LUMA][EDGE_HORIZONTAL] = deblock_luma_HORIZONTAL;
	dsp->deblock[PLANE_CHROMA][EDGE_VERTICAL] = deblock_chroma_VERTICAL;
	dsp->deblock[PLANE_CHROMA][EDGE_HORIZONTAL] = deblock_chroma_HORIZONTAL;
}

#endif
