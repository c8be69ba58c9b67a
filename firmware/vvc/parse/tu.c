// SPDX-License-Identifier: MIT
/* transform_tree() and transform_unit() (7.3.11.9, 7.3.11.10), and the choice of transforms. */
#include "firmware/vvc/parse/parser.h"

#define MAX_MTS_IDX 4

/* @area is in luma samples. */
struct transform_block *vvc_emit_transform(struct parser *p, int plane, const struct rect *area)
{
	const struct plane_layout *layout = &p->pic->plane[plane];
	struct transform_block *block = &p->commands->transform[p->commands->count.transform++];

	*block = (struct transform_block){
		.x = area->x >> layout->shift_x,
		.y = (area->y & p->ctb_mask) >> layout->shift_y,
		.plane = plane,
		.log2_width = ilog2(area->width) - layout->shift_x,
		.log2_height = ilog2(area->height) - layout->shift_y,
	};
	return block;
}

static void add_unit(struct parser *p, int x, int y, int width, int height)
{
	p->units[p->cu.num_units++] = (struct transform_unit){ .area = { x, y, width, height } };
}

/* Halves an area until neither side is longer than MaxTbSizeY. */
static void split_large(struct parser *p, int x, int y, int width, int height)
{
	const int max = 1 << p->log2_max_tb;

	if (width > max && width > height) {
		split_large(p, x, y, width / 2, height);
		split_large(p, x + width / 2, y, width / 2, height);
	} else if (height > max) {
		split_large(p, x, y, width, height / 2);
		split_large(p, x, y + height / 2, width, height / 2);
	} else {
		add_unit(p, x, y, width, height);
	}
}

static void add_strip(struct parser *p, bool horizontal, int first_quarter, int quarters)
{
	const struct coding_unit *cu = &p->cu;

	if (horizontal)
		add_unit(p, cu->x, cu->y + cu->height * first_quarter / 4, cu->width,
			 cu->height * quarters / 4);
	else
		add_unit(p, cu->x + cu->width * first_quarter / 4, cu->y, cu->width * quarters / 4,
			 cu->height);
}

static void list_units(struct parser *p)
{
	const struct coding_unit *cu = &p->cu;

	if (cu->sbt) {
		const int coded = cu->sbt_quad ? 1 : 2;
		const int first = cu->sbt_second ? 4 - coded : coded; /* SbtNumFourthsTb0 */

		add_strip(p, cu->sbt_horizontal, 0, first);
		add_strip(p, cu->sbt_horizontal, first, 4 - first);
	} else if (cu->isp) {
		/* Units of 8x4 and 4x8 have two sub-partitions, and the others have four. */
		const int quarters = unit_area(cu) == 32 ? 2 : 1;

		for (int i = 0; i < 4; i += quarters)
			add_strip(p, cu->isp == ISP_HORIZONTAL, i, quarters);
	} else {
		split_large(p, cu->x, cu->y, cu->width, cu->height);
	}
}

/*
 * Without a residual, the edges between a large unit's transform units are filtered only if it has
 * sub-blocks. Otherwise one transform unit can stand for them all.
 */
void vvc_skip_transform_tree(struct parser *p)
{
	const struct coding_unit *cu = &p->cu;

	if (cu->flags & CELL_SUB_BLOCKS)
		split_large(p, cu->x, cu->y, cu->width, cu->height);
	else
		add_unit(p, cu->x, cu->y, cu->width, cu->height);
}

/* 8.7.3 */
static void set_scaling(const struct parser *p, struct residual *residual,
			const struct residual_context *context, enum joint_mode joint)
{
	/* Table 38: intra and then the other modes, by component, and by the longer side from 2. */
	static const uint8_t matrices[2][NUM_COMPONENTS][6] = {
		{ { 0, 2, 8, 14, 20, 26 }, { 0, 3, 9, 15, 21, 21 }, { 0, 4, 10, 16, 22, 22 } },
		{ { 0, 5, 11, 17, 23, 27 }, { 0, 6, 12, 18, 24, 24 }, { 1, 7, 13, 19, 25, 25 } },
	};
	/* Qp'CbCr takes the offset of Cb, which is the component that is coded then. */
	static const int8_t act_offset[NUM_COMPONENTS] = { -5, 1, 3 };
	const struct vvc_picture *pic = p->pic;
	const struct coding_unit *cu = &p->cu;
	const enum component c = context->component;
	const int least = residual->transform_skip ? min_transform_skip_qp(p) : 0;
	const int qp = iclip(qp_prime(p, c, joint) + (cu->act ? act_offset[c] : 0), least,
			     MAX_QP + qp_bd_offset(pic));

	residual->dep_quant = SLICE_HAS(p->slice, DEP_QUANT_USED) && !residual->transform_skip;
	residual->qp = qp + residual->dep_quant;

	residual->matrix = FLAT_MATRIX;
	if (unlikely(SLICE_HAS(p->slice, EXPLICIT_SCALING_LIST_USED)) &&
	    !residual->transform_skip &&
	    !(SPS_HAS(pic, SCALING_MATRIX_FOR_ALTERNATIVE_COLOUR_SPACE_DISABLED) &&
	      SPS_HAS(pic, SCALING_MATRIX_DESIGNATED_COLOUR_SPACE) == cu->act))
		residual->matrix = matrices[cu->mode != MODE_INTRA][c]
					   [imax(context->log2_width, context->log2_height) - 1];
}

/* Each level is the sum of those before it in the direction of prediction. */
static void accumulate_bdpcm(struct parser *p, struct residual *residual,
			     const struct residual_context *context, bool vertical)
{
	const int width = 1 << context->log2_width, height = 1 << context->log2_height;
	struct coef *const first = p->commands->coefs + residual->first;
	int16_t level[MAX_CODED * MAX_CODED];
	struct coef *out = first;

	memset(level, 0, COEF_POSITION(width, 0) * sizeof(*level));
	for (int i = 0; i < residual->count; i++)
		level[first[i].position] = first[i].value;

	for (int x = 0; x < width; x++) {
		for (int y = 0; y < height; y++) {
			const int at = COEF_POSITION(x, y);

			if (vertical ? y : x)
				level[at] = clip_int16(level[at] +
						       level[at - (vertical ? 1 : MAX_CODED)]);
			if (level[at])
				*out++ = (struct coef){ at, level[at] };
		}
	}
	residual->count = out - first;
	p->commands->count.coefs = residual->first + residual->count;
}

static bool parse_transform_skip_flag(struct parser *p, const struct transform_block *block)
{
	if (!SPS_HAS(p->pic, TRANSFORM_SKIP) || p->cu.sbt ||
	    (p->cu.isp && block->plane == PLANE_LUMA) ||
	    imax(block->log2_width, block->log2_height) > p->log2_max_ts)
		return false;
	return parse_bin(p, CTX_TRANSFORM_SKIP + block->plane);
}

static void parse_component(struct parser *p, struct transform_block *block,
			    struct residual *residual, enum component component)
{
	struct coding_unit *cu = &p->cu;
	const struct residual_context context = { component, block->log2_width,
						  block->log2_height };
	const bool luma = component == COMPONENT_Y, bdpcm = cu->bdpcm[block->plane];

	residual->transform_skip = bdpcm || parse_transform_skip_flag(p, block);
	if (residual->transform_skip)
		cu->saw |= SAW_TRANSFORM_SKIP | (luma ? SAW_LUMA_TRANSFORM_SKIP : 0);
	set_scaling(p, residual, &context, block->joint);

	if (residual->transform_skip && !SLICE_HAS(p->slice, TS_RESIDUAL_CODING_DISABLED))
		vvc_parse_residual_ts(p, residual, &context);
	else
		p->parse_residual(p, residual, &context);
	if (unlikely(bdpcm))
		accumulate_bdpcm(p, residual, &context,
				 (luma ? cu->luma_mode : cu->chroma_mode) == INTRA_VERTICAL);
}

/* Sub-partitions narrower than 4 are predicted 4 columns at a time. */
static void predict_narrow_partitions(struct parser *p, struct rect area)
{
	if (area.x % 4)
		return;
	area.width = 4;
	vvc_set_intra(p, vvc_emit_transform(p, PLANE_LUMA, &area), &area);
}

static void parse_luma(struct parser *p, const struct transform_unit *unit)
{
	const struct coding_unit *cu = &p->cu;
	const bool narrow = unit->area.width < 4, predicted = cu->mode == MODE_INTRA && !narrow;
	struct transform_block *block;

	if (narrow)
		predict_narrow_partitions(p, unit->area);
	if (!predicted && !unit->coded[COMPONENT_Y] && !cu->act)
		return;

	block = vvc_emit_transform(p, PLANE_LUMA, &unit->area);
	block->flags = cu->act ? BLOCK_ACT : 0;
	if (predicted)
		vvc_set_intra(p, block, &unit->area);
	if (unit->coded[COMPONENT_Y])
		parse_component(p, block, block->residual, COMPONENT_Y);
}

/* 8.7.5.3 */
static unsigned int chroma_scaling_flags(const struct parser *p,
					 const struct transform_block *block)
{
	const bool right = p->cu.x & p->ctb_mask & VPDU_SIZE;
	const bool lower = p->cu.y & p->ctb_mask & VPDU_SIZE;

	if (!SLICE_HAS(p->slice, LMCS_USED) || !PH_HAS(p->pic, CHROMA_RESIDUAL_SCALE) ||
	    block->log2_width + block->log2_height <= 2)
		return 0;
	return BLOCK_SCALE_CHROMA | (right ? BLOCK_RIGHT_VPDU : 0) |
	       (lower ? BLOCK_LOWER_VPDU : 0) | (right || p->has_left ? BLOCK_VPDU_HAS_LEFT : 0) |
	       (lower || p->has_top ? BLOCK_VPDU_HAS_TOP : 0);
}

static void parse_chroma(struct parser *p, const struct transform_unit *unit)
{
	const struct coding_unit *cu = &p->cu;
	const struct rect area = cu->isp ? unit_rect(cu) : unit->area;
	struct transform_block *block;

	if (cu->mode != MODE_INTRA && !unit->coded[COMPONENT_CB] && !unit->coded[COMPONENT_CR] &&
	    !cu->act)
		return;

	block = vvc_emit_transform(p, PLANE_CHROMA, &area);
	block->joint = unit->joint;
	block->flags = chroma_scaling_flags(p, block) | (cu->act ? BLOCK_ACT : 0);
	if (cu->mode == MODE_INTRA)
		vvc_set_intra(p, block, &area);
	if (unit->coded[COMPONENT_CB])
		parse_component(p, block, &block->residual[0], COMPONENT_CB);
	if (unit->coded[COMPONENT_CR] && unit->joint != JOINT_EQUAL)
		parse_component(p, block, &block->residual[unit->joint ? 0 : 1], COMPONENT_CR);
}

/* tu_y_coded_flag. It is inferred to be 1 where nothing else could hold the unit's residual. */
static bool parse_luma_coded_flag(struct parser *p, int index, bool chroma_coded)
{
	const struct coding_unit *cu = &p->cu;
	bool earlier = false;

	if (!cu->isp) {
		if ((cu->mode != MODE_INTRA || cu->act) && !chroma_coded && fits_one_transform(p))
			return true;
		return parse_bin(p, CTX_TU_Y_CODED + cu->bdpcm[PLANE_LUMA]);
	}

	for (int i = 0; i < index; i++)
		earlier |= p->units[i].coded[COMPONENT_Y];
	if (index == cu->num_units - 1 && !earlier)
		return true;
	return parse_bin(p, CTX_TU_Y_CODED_ISP + (index && p->units[index - 1].coded[COMPONENT_Y]));
}

/* tu_joint_cbcr_residual_flag, given the coded flags of Cb and Cr. */
static enum joint_mode parse_joint_mode(struct parser *p, bool cb, bool cr)
{
	const bool may_be_joint = p->cu.mode == MODE_INTRA ? cb || cr : cb && cr;

	if (!SPS_HAS(p->pic, JOINT_CBCR) || !may_be_joint ||
	    !parse_bin(p, CTX_JOINT_CBCR + 2 * cb + cr - 1))
		return JOINT_NONE;
	if (cb && cr)
		return JOINT_EQUAL;
	return cb ? JOINT_HALF_CR : JOINT_HALF_CB;
}

static void parse_unit(struct parser *p, int index)
{
	const struct coding_unit *cu = &p->cu;
	const bool with_chroma = has_chroma(p) && (!cu->isp || index == cu->num_units - 1);
	const bool large = longer_side(cu) > VPDU_SIZE;
	struct transform_unit *unit = &p->units[index];
	bool cb = false, cr = false;

	if (with_chroma) {
		cb = parse_bin(p, CTX_TU_CB_CODED + cu->bdpcm[PLANE_CHROMA]);
		cr = parse_bin(p, cu->bdpcm[PLANE_CHROMA] ? CTX_TU_CR_CODED_BDPCM :
							    CTX_TU_CR_CODED + cb);
	}
	unit->coded[COMPONENT_Y] = has_luma(p) && parse_luma_coded_flag(p, index, cb || cr);
	unit->coded[COMPONENT_CB] = cb;
	unit->coded[COMPONENT_CR] = cr;

	if (p->wants_qp_delta || p->wants_chroma_qp_offset)
		vvc_parse_qp_changes(p, large || cb || cr || unit->coded[COMPONENT_Y],
				     large || cb || cr);
	unit->joint = parse_joint_mode(p, cb, cr);

	if (has_luma(p))
		parse_luma(p, unit);
	if (with_chroma)
		parse_chroma(p, unit);
}

static int parse_lfnst_idx(struct parser *p)
{
	const struct coding_unit *cu = &p->cu;
	const struct plane_layout *plane = &p->pic->plane[first_plane(cu->tree)];
	const struct rect *area = &p->units[0].area;
	const int shorter = imin(area->width >> plane->shift_x, area->height >> plane->shift_y);

	if (cu->mode != MODE_INTRA || !SPS_HAS(p->pic, LFNST) || !fits_one_transform(p) ||
	    shorter < (cu->flags & CELL_MIP ? 16 : 4))
		return 0;
	if (cu->saw & (SAW_TRANSFORM_SKIP | SAW_OUTSIDE_LFNST))
		return 0;
	if (!cu->isp && !(cu->saw & SAW_AC_FOR_LFNST))
		return 0;

	if (!parse_bin(p, CTX_LFNST_IDX + (cu->tree != TREE_SINGLE)))
		return 0;
	return 1 + (int)parse_bin(p, CTX_LFNST_IDX_SECOND);
}

static bool has_explicit_mts(const struct parser *p)
{
	if (p->cu.mode == MODE_INTRA)
		return SPS_HAS(p->pic, EXPLICIT_MTS_INTRA);
	return p->cu.mode == MODE_INTER && SPS_HAS(p->pic, EXPLICIT_MTS_INTER);
}

static int parse_mts_idx(struct parser *p)
{
	const struct coding_unit *cu = &p->cu;

	if (!(cu->saw & SAW_AC_FOR_MTS) || (cu->saw & (SAW_OUTSIDE_MTS | SAW_LUMA_TRANSFORM_SKIP)))
		return 0;
	if (cu->isp || cu->sbt || longer_side(cu) > 32 || !has_explicit_mts(p))
		return 0;
	return parse_unary(bins(p), CTX_MTS_IDX, 1, MAX_MTS_IDX);
}

/* lfnstTrSetIdx. Its table is symmetric about the diagonal mode. */
static int lfnst_set_of(int mode)
{
	const int from_diagonal = abs(mode - INTRA_DIAGONAL);

	if (from_diagonal <= 10) /* modes 24 to 44 */
		return 3;
	if (from_diagonal <= 21) /* modes 13 to 23 and 45 to 55 */
		return 2;
	return mode == INTRA_PLANAR || mode == INTRA_DC ? 0 : 1;
}

/* 8.7.4.1 */
static void set_lfnst(const struct parser *p, struct transform_block *block, int lfnst_idx)
{
	const int mode = vvc_lfnst_mode(p, block);

	block->lfnst_idx = lfnst_idx;
	block->lfnst_set = lfnst_set_of(mode);
	block->flags |= mode > INTRA_DIAGONAL ? BLOCK_LFNST_TRANSPOSED : 0;
	if (SPS_HAS(p->pic, SCALING_MATRIX_FOR_LFNST_DISABLED))
		for (int i = 0; i < 2; i++)
			block->residual[i].matrix = FLAT_MATRIX;
}

static enum transform_type implicit_type(int log2_size)
{
	return log2_size >= 2 && log2_size <= 4 ? TRANSFORM_DST7 : TRANSFORM_DCT2;
}

/* trTypeHor and trTypeVer (8.7.4.1) */
static void set_luma_types(const struct parser *p, struct transform_block *block, int mts_idx)
{
	static const struct {
		uint8_t across, down;
	} explicit_types[MAX_MTS_IDX + 1] = {
		[1] = { TRANSFORM_DST7, TRANSFORM_DST7 },
		[2] = { TRANSFORM_DCT8, TRANSFORM_DST7 },
		[3] = { TRANSFORM_DST7, TRANSFORM_DCT8 },
		[4] = { TRANSFORM_DCT8, TRANSFORM_DCT8 },
	};
	const struct coding_unit *cu = &p->cu;

	if (mts_idx) {
		block->type_across = explicit_types[mts_idx].across;
		block->type_down = explicit_types[mts_idx].down;
	} else if (cu->sbt && imax(block->log2_width, block->log2_height) <= 5) {
		block->type_across = cu->sbt_horizontal || cu->sbt_second ? TRANSFORM_DST7 :
									    TRANSFORM_DCT8;
		block->type_down = !cu->sbt_horizontal || cu->sbt_second ? TRANSFORM_DST7 :
									   TRANSFORM_DCT8;
	} else if (cu->isp || (cu->mode == MODE_INTRA && !SPS_HAS(p->pic, EXPLICIT_MTS_INTRA) &&
			       !(cu->flags & CELL_MIP))) {
		block->type_across = implicit_type(block->log2_width);
		block->type_down = implicit_type(block->log2_height);
	}
}

void vvc_parse_transform_tree(struct parser *p)
{
	const struct coding_unit *cu = &p->cu;
	struct commands *commands = p->commands;
	const uint32_t first = commands->count.transform;
	int lfnst_idx, mts_idx;

	list_units(p);
	for (int i = 0; i < cu->num_units; i++)
		if (!cu->sbt || i == cu->sbt_second)
			parse_unit(p, i);

	/* The transforms are chosen after the residuals, so the commands are completed here. */
	lfnst_idx = parse_lfnst_idx(p);
	mts_idx = lfnst_idx ? 0 : parse_mts_idx(p);
	for (uint32_t i = first; i < commands->count.transform; i++) {
		struct transform_block *block = &commands->transform[i];

		if (lfnst_idx && block->plane == first_plane(cu->tree))
			set_lfnst(p, block, lfnst_idx);
		else if (block->plane == PLANE_LUMA && SPS_HAS(p->pic, MTS))
			set_luma_types(p, block, mts_idx);
	}
}
