/* SPDX-License-Identifier: MIT */
/* One VVC picture in flight: what all its stages share. */
#ifndef FIRMWARE_VVC_PICTURE_H
#define FIRMWARE_VVC_PICTURE_H

#include "firmware/runtime/job.h"
#include "firmware/vvc/dsp/dsp.h"

/* The adaptive loop filter's virtual boundary lies this far above the bottom of a row. */
#define LUMA_LAG 4
#define CHROMA_LAG 2

/* Lines above a row that its strip has room for: the long deblocking filter's reach. */
#define STRIP_MARGIN 8

#define SPS_HAS(pic, flag) (!!((pic)->sps.flags & SLVPU_VVC_SPS_FLAG_##flag))
#define PPS_HAS(pic, flag) (!!((pic)->pps.flags & SLVPU_VVC_PPS_FLAG_##flag))
#define PH_HAS(pic, flag) (!!((pic)->ph.flags & SLVPU_VVC_PH_FLAG_##flag))
#define SLICE_HAS(slice, flag) (!!((slice)->params.flags & SLVPU_VVC_SLICE_FLAG_##flag))

/* The RefPicScale of a reference that has the size of the picture. */
#define LOG2_UNIT_SCALE 14

#define MAX_QP 63

/* The first index of ChromaQpTable. */
enum chroma_qp {
	QP_CB,
	QP_CR,
	QP_CBCR,
	NUM_CHROMA_QPS
};

/* What inter prediction reads. A single grey sample stands in for a picture that is absent. */
struct reference {
	const uint8_t *plane[MAX_PLANES];
	ptrdiff_t stride[MAX_PLANES];
	int width, height;
	bool is_grey;
	bool is_scaled; /* RprConstraintsActiveFlag */
	int scale[2]; /* RefPicScale */
	int window[2]; /* the corner of its scaling window */
};

struct slice {
	struct slvpu_ctrl_vvc_slice_params params;
	const uint8_t *data; /* without emulation prevention */
	uint32_t size;

	struct rect bounds; /* of what its blocks refer to: the subpicture or the picture */
	bool closed_subpic; /* the in-loop filters stop at its subpicture's edges */
	int chroma_qp_offset[NUM_CHROMA_QPS]; /* the PPS's and the slice's together */

	const struct frame_motion *collocated; /* NULL without temporal prediction */
	int collocated_ref; /* the DPB slot of ColPic */
	bool no_backward_refs; /* NoBackwardPredFlag */
	int8_t symmetric_ref_idx[2]; /* RefIdxSymL0 and RefIdxSymL1, or -1 */
	uint16_t weighted[2]; /* masks of the list entries that have a weight flag */
	struct pred_weight weight[2][SLVPU_VVC_MAX_ACTIVE_REFS][NUM_COMPONENTS];
};

/*
 * A rectangle of CTBs that are decoded in raster order: the part of a slice that lies in one tile,
 * or a gap that no slice covers. @right and @bottom lie just outside it.
 */
struct run {
	uint16_t left, right, top, bottom;
	uint16_t slice;
	uint16_t tile;
	bool starts_slice;
};

struct lmcs {
	struct luma_map forward, inverse;
	int16_t chroma_scale[LMCS_BINS];
};

struct vvc_picture {
	struct job *job;
	struct slvpu_ctrl_vvc_sps sps;
	struct slvpu_ctrl_vvc_pps pps;
	struct slvpu_ctrl_vvc_picture_header ph;
	struct slvpu_ctrl_vvc_scaling_list scaling;

	int width, height;
	int depth;
	int log2_ctb;
	int ctb_columns, ctb_rows;
	int motion_stride;
	int planes;
	struct plane_layout plane[MAX_PLANES];
	size_t sao_offset; /* from a sample of a strip to where SAO writes it */

	struct ref_order order;
	struct reference ref[JOB_MAX_REFS];
	uint32_t missing_refs; /* a mask of DPB slots that should have had a picture */
	stored_motion *stored_motion; /* NULL if no later picture reads it */

	/* One more slice follows the last, for concealed CTUs to belong to. */
	struct slice *slices;
	int num_slices;
	struct run *runs; /* they cover the picture once, each after those above and to its left */
	int num_runs;
	bool has_filter_barriers; /* a slice, tile or subpicture stops the in-loop filters */

	struct vvc_dsp dsp;
	struct ctu *ctus;
	struct parser *parser;

	struct slvpu_ctrl_vvc_alf alf;
	struct lmcs lmcs;
	struct alf_set alf_sets[SLVPU_VVC_ALF_APS_COUNT];
};

/* Luma lines in a row of CTUs. */
static inline int row_lines(const struct vvc_picture *pic, int row)
{
	return imin(1 << pic->log2_ctb, pic->height - (row << pic->log2_ctb));
}

static inline int qp_bd_offset(const struct vvc_picture *pic)
{
	return 6 * (pic->depth - 8);
}

/* Whether the filters of CTU @a may read CTU @b. */
static inline bool may_cross(const struct vvc_picture *pic, const struct ctu *a,
			     const struct ctu *b)
{
	const struct slice *first = &pic->slices[a->slice], *second = &pic->slices[b->slice];

	if (a->tile != b->tile && !PPS_HAS(pic, LOOP_FILTER_ACROSS_TILES))
		return false;
	if (first != second && !PPS_HAS(pic, LOOP_FILTER_ACROSS_SLICES))
		return false;
	return first->params.subpic_idx == second->params.subpic_idx || !first->closed_subpic;
}

static inline bool may_deblock(const struct vvc_picture *pic, const struct ctu *a,
			       const struct ctu *b)
{
	return may_cross(pic, a, b) && may_cross(pic, b, a);
}

/* The virtual boundary from @start up to @end, or -1. A CTB has at most one each way. */
static inline int virtual_boundary(const struct vvc_picture *pic, enum edge_direction direction,
				   int start, int end)
{
	const struct slvpu_ctrl_vvc_picture_header *ph = &pic->ph;
	const bool vertical = direction == EDGE_VERTICAL;
	const uint16_t *at = vertical ? ph->virtual_boundary_pos_x : ph->virtual_boundary_pos_y;
	const int count = vertical ? ph->num_ver_virtual_boundaries :
				     ph->num_hor_virtual_boundaries;

	for (int i = 0; i < count; i++)
		if (at[i] >= start && at[i] < end)
			return at[i];
	return -1;
}

/* slices.c */
size_t vvc_slices_size(const struct slvpu_vvc_controls *controls);
void vvc_setup_slices(struct vvc_picture *pic, const struct fw_job *request);

/* runs.c */
void vvc_setup_runs(struct vvc_picture *pic, const struct slvpu_ctrl_vvc_tiles *tiles);

/* tables/lmcs.c */
void vvc_setup_lmcs(struct lmcs *lmcs, const struct slvpu_ctrl_vvc_lmcs *aps, int depth);

/* filter/alf.c */
void vvc_setup_alf(struct vvc_picture *pic, const struct slvpu_ctrl_vvc_alf *alf);
void vvc_alf_row(const struct vvc_picture *pic, int row);

/* parse/slice.c */
size_t vvc_parser_size(const struct vvc_picture *pic);
void vvc_parser_init(struct vvc_picture *pic, struct fw_inspection *inspection,
		     unsigned int cpu_flags);
void vvc_parse_row(struct job *job, int row);

/* reconstruct/reconstruct.c */
void vvc_reconstruct_row(struct job *job, int row);

/* filter/filter.c */
void vvc_filter_row(struct job *job, int row);

/*
 * The CTUs around one that SAO and ALF may not look into, as a mask of NEIGHBOUR(). Those below
 * may not have been parsed yet, so they are left out unless @with_below is set.
 */
unsigned int vvc_closed_neighbours(const struct vvc_picture *pic, int ctb_x, int ctb_y,
				   bool with_below);

#endif
