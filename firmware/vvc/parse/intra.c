// SPDX-License-Identifier: MIT
/* The prediction modes of an intra unit (7.3.11.5, 8.4.3) */
#include "firmware/vvc/parse/parser.h"
#include "firmware/vvc/parse/planar_mpm.h"
#include "firmware/vvc/tables/angles.h"

/* The intra_chroma_pred_mode that takes the luma mode. */
#define CHROMA_FOLLOWS_LUMA 4

/* The ctxInc of intra_mip_flag where one side is more than twice as long as the other. */
#define MIP_CONTEXT_OBLONG 3

/* The chroma mode in 4:2:2, where samples are twice as wide as they are high. */
static const uint8_t mode_422[INTRA_LAST + 1] = {
	0,  1,	61, 62, 63, 64, 65, 66, 2,  3,	5,  6,	8,  10, 12, 13, 14, 16, 18, 20, 22, 23, 24,
	26, 28, 30, 31, 33, 34, 35, 36, 37, 38, 39, 40, 41, 41, 42, 43, 43, 44, 44, 45, 45, 46, 47,
	48, 48, 49, 49, 50, 51, 51, 52, 52, 53, 54, 55, 55, 56, 56, 57, 57, 58, 59, 59, 60,
};

/* Returns whether the plane uses BDPCM, and if so sets @mode. */
static bool parse_bdpcm(struct parser *p, int plane, int *mode)
{
	const struct plane_layout *layout = &p->pic->plane[plane];
	const int context = plane == PLANE_LUMA ? CTX_BDPCM_LUMA : CTX_BDPCM_CHROMA;
	const int dir_context = plane == PLANE_LUMA ? CTX_BDPCM_LUMA_DIR : CTX_BDPCM_CHROMA_DIR;

	if (!SPS_HAS(p->pic, BDPCM) || p->cu.log2_width - layout->shift_x > p->log2_max_ts ||
	    p->cu.log2_height - layout->shift_y > p->log2_max_ts || !parse_bin(p, context))
		return false;
	p->cu.bdpcm[plane] = true;
	*mode = parse_bin(p, dir_context) ? INTRA_VERTICAL : INTRA_HORIZONTAL;
	return true;
}

/* Returns intra_mip_flag. */
static bool parse_mip(struct parser *p)
{
	static const uint8_t num_modes[3] = { 16, 8, 6 }; /* by mipSizeId */
	struct coding_unit *cu = &p->cu;
	int context = MIP_CONTEXT_OBLONG;

	if (!SPS_HAS(p->pic, MIP))
		return false;
	if (abs(cu->log2_width - cu->log2_height) <= 1)
		context = neighbours_with(p, CELL_MIP);
	if (!parse_bin(p, CTX_MIP + context))
		return false;

	cu->flags |= CELL_MIP;
	cu->mip_transposed = cabac_bypass(&p->cabac);
	cu->luma_mode =
		cabac_bypass_truncated(&p->cabac, num_modes[mip_size_id(cu->width, cu->height)]);
	return true;
}

/* Neither further reference lines nor modes are kept from the row of CTBs above. */
static bool is_below_ctb_top(const struct parser *p)
{
	return p->cu.y & p->ctb_mask;
}

/* 8.4.2 */
static int derive_luma_mode(const struct parser *p, int code)
{
	const struct coding_unit *cu = &p->cu;
	const struct cell *corner = corner_cell(p, TREE_LUMA, cu->x, cu->y);
	const struct cell *a = cell_left(corner, cu->height - CELL_SIZE);
	const struct cell *b = cell_above(corner, cu->width - CELL_SIZE);

	return mode_from_code(code, cu->has_left ? a->intra_mode : INTRA_PLANAR,
			      is_below_ctb_top(p) ? b->intra_mode : INTRA_PLANAR);
}

static void count_mode_code(const struct parser *p, int code)
{
	static const uint8_t counters[] = {
		FW_COUNT_MPM_0,
		FW_COUNT_MPM_1,
		FW_COUNT_MPM_2,
		FW_COUNT_MPM_3,
		FW_COUNT_MPM_4,
		[CODE_PLANAR] = FW_COUNT_MPM_PLANAR,
		[CODE_REMAINDER] = FW_COUNT_MPM_MISS,
	};

	inspector_count(&p->inspector, counters[imin(code, CODE_REMAINDER)]);
}

static void parse_luma_mode(struct parser *p)
{
	struct coding_unit *cu = &p->cu;
	int code;

	if (parse_bdpcm(p, PLANE_LUMA, &cu->luma_mode) || parse_mip(p))
		return;

	if (SPS_HAS(p->pic, MRL) && is_below_ctb_top(p) && parse_bin(p, CTX_LUMA_REF_IDX))
		cu->ref_line = 1 + parse_bin(p, CTX_LUMA_REF_IDX + 1);
	if (SPS_HAS(p->pic, ISP) && !cu->ref_line && !cu->act && fits_one_transform(p) &&
	    unit_area(cu) > 16 && parse_bin(p, CTX_ISP_MODE))
		cu->isp = parse_bin(p, CTX_ISP_SPLIT) ? ISP_VERTICAL : ISP_HORIZONTAL;

	code = read_mode_code(&p->cabac, p->entropy.contexts, cu->ref_line, cu->isp);
	cu->luma_mode = derive_luma_mode(p, code);
	if (unlikely(p->inspector.record))
		count_mode_code(p, code);
}

static void parse_chroma_mode(struct parser *p, bool allows_cclm)
{
	static const uint8_t fixed[] = { INTRA_PLANAR, INTRA_VERTICAL, INTRA_HORIZONTAL, INTRA_DC };
	const enum fw_chroma format = p->pic->sps.sps_chroma_format_idc;
	struct coding_unit *cu = &p->cu;
	/* In 4:4:4, chroma can follow luma into a matrix mode, which no fixed mode then repeats. */
	const bool mip = (cu->flags & CELL_MIP) && format == FW_CHROMA_444;
	int coded = CHROMA_FOLLOWS_LUMA, mode = collocated_luma_mode(p);

	if (!cu->act) {
		if (parse_bdpcm(p, PLANE_CHROMA, &cu->chroma_mode))
			return;
		if (allows_cclm && parse_bin(p, CTX_CCLM_FLAG)) {
			cu->cclm = CCLM_BOTH + parse_index(bins(p), CTX_CCLM_IDX, 2);
			return;
		}
		if (parse_bin(p, CTX_INTRA_CHROMA_PRED_MODE))
			coded = (int)cabac_bypass_bits(&p->cabac, 2);
	}

	cu->chroma_mip = mip && coded == CHROMA_FOLLOWS_LUMA;
	/* A fixed mode that would repeat the luma mode stands for the last angular mode instead. */
	if (coded != CHROMA_FOLLOWS_LUMA)
		mode = fixed[coded] == mode && !mip ? INTRA_LAST : fixed[coded];
	cu->chroma_mode = format == FW_CHROMA_422 ? mode_422[mode] : mode;
}

void vvc_parse_intra_modes(struct parser *p, bool allows_cclm)
{
	vvc_find_decoded_neighbours(p);
	if (has_luma(p))
		parse_luma_mode(p);
	if (has_chroma(p))
		parse_chroma_mode(p, allows_cclm);
}
