/* SPDX-License-Identifier: MIT */
/*
 * One HEVC picture in flight: what all its stages share.
 *
 * Throughout the engine, clauses, tables and equations are numbered as in the first edition of
 * H.265 (2013). The range extensions came later, so their tools are cited by name.
 */
#ifndef FIRMWARE_HEVC_PICTURE_H
#define FIRMWARE_HEVC_PICTURE_H

#include "firmware/hevc/dsp/dsp.h"
#include "firmware/runtime/job.h"

/* Deblocking changes three lines above a row, and SAO reads one further. */
#define FILTER_LAG 4

/* Lines above a row that its strip has room for. */
#define STRIP_MARGIN (FILTER_LAG + 1)

#define LOG2_MOTION_GRID 4

#define SPS_HAS(pic, flag) (!!((pic)->sps.flags & V4L2_HEVC_SPS_FLAG_##flag))
#define PPS_HAS(pic, flag) (!!((pic)->pps.flags & V4L2_HEVC_PPS_FLAG_##flag))
#define RANGE_HAS(pic, flag) (!!((pic)->range.flags & SLVPU_HEVC_RANGE_FLAG_##flag))
#define SLICE_HAS(slice, flag) (!!((slice)->flags & V4L2_HEVC_SLICE_PARAMS_FLAG_##flag))

/* A frame's motion, one entry for each 16x16 block (8.5.3.2.7). */
struct frame_motion {
	struct ref_order order;
	bool valid; /* the blocks are stored only if the SPS allows temporal prediction */
	union motion block[];
};

/* A slice segment. Only the first four fields are set in a dependent one. */
struct slice {
	const uint8_t *data; /* without emulation prevention */
	uint32_t size;
	uint32_t address; /* of its first CTB, in tile scan */
	uint32_t flags;

	uint8_t type;
	int8_t qp; /* SliceQpY */
	int8_t chroma_qp_offset[2]; /* the PPS's and the slice's together */
	bool cu_chroma_qp_offset_enabled;
	int8_t beta_offset, tc_offset;

	uint8_t max_merge_candidates;
	uint8_t num_refs[2];
	int8_t ref[2][V4L2_HEVC_DPB_ENTRIES_NUM_MAX]; /* DPB slots */
	const struct frame_motion *collocated; /* NULL without temporal prediction */
	bool no_backward_refs; /* no picture in its lists follows this one in output order */

	uint16_t weighted[2]; /* masks of the list entries whose weights are not the default */
	uint8_t log2_weight_denom[MAX_PLANES];
	struct pred_weight weight[2][V4L2_HEVC_DPB_ENTRIES_NUM_MAX][NUM_COMPONENTS];
};

/* Tile boundaries along one axis, in CTBs: colBd or rowBd (6.5.1). */
struct tile_axis {
	int count;
	uint16_t start[SLVPU_HEVC_MAX_TILE_ROWS + 1];
};

struct hevc_picture {
	struct job *job;
	struct v4l2_ctrl_hevc_sps sps;
	struct v4l2_ctrl_hevc_pps pps;
	struct slvpu_ctrl_hevc_range_params range;
	struct v4l2_ctrl_hevc_scaling_matrix scaling;

	int width, height;
	int log2_ctb;
	int ctb_columns, ctb_rows;
	int motion_stride;
	int planes;
	int log2_sample_bytes;
	bool wide; /* coefficients or residuals can need more than 16 bits */
	struct plane_layout plane[MAX_PLANES];
	struct tile_axis tile_columns, tile_rows;

	struct ref_order order;
	uint32_t missing_refs; /* a mask of DPB slots; another picture stands in for them */

	/* After the last segment comes a slice that concealed CTUs belong to. */
	struct slice *slices;
	int num_slices;
	bool has_filter_barriers; /* some slice or tile boundary stops the in-loop filters */

	struct hevc_dsp dsp;
	struct ctu *ctus;
	struct parser *parser;
};

/* The bits of CoeffMaxY or CoeffMaxC. A coefficient has a sign as well. */
static inline int log2_coef_range(const struct hevc_picture *pic, int plane)
{
	if (unlikely(RANGE_HAS(pic, EXTENDED_PRECISION_PROCESSING)))
		return imax(15, pic->plane[plane].depth + 6);
	return 15;
}

/* Lines of a plane in a row of CTUs. */
static inline int row_lines(const struct hevc_picture *pic, int row, int plane)
{
	return imin(1 << pic->log2_ctb, pic->height - (row << pic->log2_ctb)) >>
	       pic->plane[plane].shift_y;
}

/* slices.c */
size_t hevc_slices_size(const struct slvpu_hevc_controls *controls);
void hevc_setup_slices(struct hevc_picture *pic, const struct fw_job *request);

/* parse/slice.c */
size_t hevc_parser_size(const struct hevc_picture *pic);
void hevc_parser_init(struct hevc_picture *pic, struct fw_inspection *inspection,
		      unsigned int cpu_flags);
void hevc_parse_row(struct job *job, int row);

/* reconstruct/reconstruct.c */
void hevc_reconstruct_row(struct job *job, int row);

/* filter/filter.c */
void hevc_filter_row(struct job *job, int row);

#endif
