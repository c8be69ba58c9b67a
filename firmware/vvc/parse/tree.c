// SPDX-License-Identifier: MIT
/* coding_tree() (7.3.11.4): quad, binary and ternary splits, in one tree or two. */
#include "firmware/vvc/parse/parser.h"

/* Also used as masks of the splits that are allowed. */
enum split {
	SPLIT_NONE = 0,
	SPLIT_BINARY_HOR = 1 << 0,
	SPLIT_TERNARY_HOR = 1 << 1,
	SPLIT_BINARY_VER = 1 << 2,
	SPLIT_TERNARY_VER = 1 << 3,
	SPLIT_QUAD = 1 << 4,
};

#define SPLITS_HOR (SPLIT_BINARY_HOR | SPLIT_TERNARY_HOR)
#define SPLITS_VER (SPLIT_BINARY_VER | SPLIT_TERNARY_VER)
#define SPLITS_BINARY (SPLIT_BINARY_HOR | SPLIT_BINARY_VER)
#define SPLITS_TERNARY (SPLIT_TERNARY_HOR | SPLIT_TERNARY_VER)
#define SPLITS_ALL (SPLITS_HOR | SPLITS_VER | SPLIT_QUAD)

struct node {
	struct unit_place place;
	int mtt_depth;
	int depth_offset; /* how many of those splits the picture's edge forced */
	int subdiv; /* cbSubdiv */
	unsigned int redundant; /* a split that would repeat what another order of splits gives */
	bool luma_group, chroma_group; /* qgOnY, qgOnC */
};

static const struct slvpu_vvc_partition *constraints(const struct parser *p, enum tree_type tree)
{
	const struct slvpu_ctrl_vvc_picture_header *ph = &p->pic->ph;

	if (!slice_is_intra(p))
		return &ph->inter_slice;
	return tree == TREE_CHROMA ? &ph->intra_slice_chroma : &ph->intra_slice_luma;
}

/* The splits that would leave a chroma block narrower than 4, or with fewer than 16 samples. */
static unsigned int too_small_for_chroma(const struct parser *p, const struct unit_place *place)
{
	const struct plane_layout *chroma = &p->pic->plane[PLANE_CHROMA];
	const int log2_width = place->log2_width - chroma->shift_x;
	const int log2_area = log2_width + place->log2_height - chroma->shift_y;

	return (log2_width <= 3 ? SPLIT_TERNARY_VER : 0) |
	       (log2_width <= 2 ? SPLIT_BINARY_VER | SPLIT_QUAD : 0) |
	       (log2_area <= 5 ? SPLITS_TERNARY : 0) | (log2_area <= 4 ? SPLITS_BINARY : 0);
}

/* The conditions of 6.4.2 and 6.4.3 for a node that reaches past the picture. */
static unsigned int barred_at_edge(const struct unit_place *place, bool past_right,
				   bool past_bottom, int log2_min_qt)
{
	unsigned int barred = SPLITS_TERNARY;

	if (past_bottom || place->log2_height > LOG2_VPDU)
		barred |= SPLIT_BINARY_VER;
	if (!past_bottom || place->log2_width > LOG2_VPDU ||
	    (past_right && place->log2_width > log2_min_qt))
		barred |= SPLIT_BINARY_HOR;
	return barred;
}

/* The splits that 6.4.1 to 6.4.3 do not allow, apart from those at the picture's edges. */
static ALWAYS_INLINE unsigned int barred_splits(const struct parser *p, const struct node *node,
						const struct slvpu_vvc_partition *limits)
{
	const struct unit_place *place = &node->place;
	const int width = place->log2_width, height = place->log2_height;
	const int longer = imax(width, height), min_cb = slvpu_vvc_log2_min_cb_size(&p->pic->sps);
	const int max_mtt_depth = limits->max_mtt_hierarchy_depth + node->depth_offset;
	unsigned int barred = node->redundant;

	barred |= node->mtt_depth || width <= limits->min_qt_log2_size ? SPLIT_QUAD : 0;
	barred |= node->mtt_depth >= max_mtt_depth ? SPLITS_BINARY | SPLITS_TERNARY : 0;
	barred |= longer > limits->max_bt_log2_size ? SPLITS_BINARY : 0;
	barred |= longer > limits->max_tt_log2_size ? SPLITS_TERNARY : 0;

	/* No side may become shorter than MinCbSizeY. */
	barred |= width <= min_cb ? SPLIT_BINARY_VER : 0;
	barred |= width <= min_cb + 1 ? SPLIT_TERNARY_VER : 0;
	barred |= height <= min_cb ? SPLIT_BINARY_HOR : 0;
	barred |= height <= min_cb + 1 ? SPLIT_TERNARY_HOR : 0;

	/* No unit may cover part of one VPDU and part of another. */
	barred |= height > LOG2_VPDU && width <= LOG2_VPDU ? SPLIT_BINARY_VER : 0;
	barred |= width > LOG2_VPDU && height <= LOG2_VPDU ? SPLIT_BINARY_HOR : 0;

	/* No inter unit may be 4x4. */
	if (place->modes == MODES_INTER) {
		barred |= 1 << (width + height) == 32 ? SPLITS_BINARY : 0;
		barred |= 1 << (width + height) == 64 ? SPLITS_TERNARY : 0;
	}
	if (place->tree == TREE_CHROMA)
		barred |= too_small_for_chroma(p, place);
	return barred;
}

struct surroundings {
	const struct cell *left, *above;
	bool has_left, has_above;
};

static inline int count_horizontal(unsigned int splits)
{
	return !!(splits & SPLIT_BINARY_HOR) + !!(splits & SPLIT_TERNARY_HOR);
}

static inline int count_vertical(unsigned int splits)
{
	return !!(splits & SPLIT_BINARY_VER) + !!(splits & SPLIT_TERNARY_VER);
}

/* 9.3.4.2.2, for split_cu_flag */
static int split_flag_context(const struct unit_place *place, const struct surroundings *s,
			      unsigned int allowed)
{
	const int quad = !!(allowed & SPLIT_QUAD);
	const int set = (count_horizontal(allowed) + count_vertical(allowed) + 2 * quad - 1) / 2;

	return 3 * set + (s->has_left & (s->left->log2_height < place->log2_height)) +
	       (s->has_above & (s->above->log2_width < place->log2_width));
}

/* 9.3.4.2.2, for split_qt_flag */
static int quad_flag_context(const struct unit_place *place, const struct surroundings *s)
{
	const int depth = place->qt_depth, set = depth >= 2;

	return 3 * set + (s->has_left & (s->left->qt_depth > depth)) +
	       (s->has_above & (s->above->qt_depth > depth));
}

/* 9.3.4.2.3, for mtt_split_cu_vertical_flag */
static int vertical_flag_context(const struct unit_place *place, const struct surroundings *s,
				 unsigned int allowed)
{
	const int vertical = count_vertical(allowed), horizontal = count_horizontal(allowed);
	const int across = 1 << place->log2_width >> s->above->log2_width;
	const int down = 1 << place->log2_height >> s->left->log2_height;

	if (vertical != horizontal)
		return vertical > horizontal ? 4 : 3;
	if (across == down || !s->has_left || !s->has_above)
		return 0;
	return across < down ? 1 : 2;
}

/* A flag is coded only where both of its values lead to a split that is @allowed. */
static enum split parse_split_kind(struct parser *p, const struct node *node,
				   const struct surroundings *s, unsigned int allowed)
{
	bool vertical = !(allowed & SPLITS_HOR);

	if (!(allowed & ~SPLIT_QUAD))
		return SPLIT_QUAD;
	if ((allowed & SPLIT_QUAD) &&
	    parse_bin(p, CTX_SPLIT_QT + quad_flag_context(&node->place, s)))
		return SPLIT_QUAD;

	if ((allowed & SPLITS_HOR) && (allowed & SPLITS_VER))
		vertical = parse_bin(p, CTX_SPLIT_VERTICAL +
						vertical_flag_context(&node->place, s, allowed));
	allowed &= vertical ? SPLITS_VER : SPLITS_HOR;

	if ((allowed & SPLITS_BINARY) && (allowed & SPLITS_TERNARY)) {
		const bool binary =
			parse_bin(p, CTX_SPLIT_BINARY + 2 * vertical + (node->mtt_depth <= 1));

		allowed &= binary ? SPLITS_BINARY : SPLITS_TERNARY;
	}
	return allowed;
}

static enum split parse_split(struct parser *p, const struct node *node,
			      const struct surroundings *s)
{
	const struct unit_place *place = &node->place;
	const struct slvpu_vvc_partition *limits = constraints(p, place->tree);
	const bool past_right = place->x + (1 << place->log2_width) > p->pic->width;
	const bool past_bottom = place->y + (1 << place->log2_height) > p->pic->height;
	unsigned int allowed = SPLITS_ALL & ~barred_splits(p, node, limits);

	/* A node that reaches past the picture is always split. */
	if (unlikely(past_right || past_bottom)) {
		allowed &=
			~barred_at_edge(place, past_right, past_bottom, limits->min_qt_log2_size);
		return parse_split_kind(p, node, s, allowed);
	}
	if (!allowed || !parse_bin(p, CTX_SPLIT_CU + split_flag_context(place, s, allowed)))
		return SPLIT_NONE;
	return parse_split_kind(p, node, s, allowed);
}

/*
 * modeTypeCondition (7.4.12.4). Where a split would make intra chroma blocks too small, its parts
 * are either all inter, or all intra and share one chroma block.
 */
static enum mode_type parse_mode_type(struct parser *p, const struct unit_place *place,
				      const struct surroundings *s, enum split split)
{
	const enum fw_chroma format = p->pic->sps.sps_chroma_format_idc;
	/* These describe the smallest part, in luma samples. */
	const int part_area =
		1 << (place->log2_width + place->log2_height - (split & SPLITS_BINARY ? 1 : 2));
	const int part_width = 1 << (place->log2_width - (split == SPLIT_TERNARY_VER ? 2 : 1));
	const bool too_small = part_area == 32 && format == FW_CHROMA_420;
	const bool too_narrow = (split & SPLITS_VER) && part_width == 4;
	bool near_intra;

	if (place->modes != MODES_ALL || format == FW_CHROMA_400 || format == FW_CHROMA_444 ||
	    has_dual_tree(p))
		return place->modes;
	if (part_area == 16)
		return MODES_INTRA;
	if (!too_small && !too_narrow)
		return MODES_ALL;
	if (slice_is_intra(p))
		return MODES_INTRA;

	near_intra = (s->has_left && s->left->mode == MODE_INTRA) ||
		     (s->has_above && s->above->mode == MODE_INTRA);
	return parse_bin(p, CTX_NON_INTER + near_intra) ? MODES_INTRA : MODES_INTER;
}

static int luma_group_subdiv(const struct parser *p)
{
	const struct slvpu_ctrl_vvc_picture_header *ph = &p->pic->ph;

	return slice_is_intra(p) ? ph->ph_cu_qp_delta_subdiv_intra_slice :
				   ph->ph_cu_qp_delta_subdiv_inter_slice;
}

static int chroma_group_subdiv(const struct parser *p)
{
	const struct slvpu_ctrl_vvc_picture_header *ph = &p->pic->ph;

	return slice_is_intra(p) ? ph->ph_cu_chroma_qp_offset_subdiv_intra_slice :
				   ph->ph_cu_chroma_qp_offset_subdiv_inter_slice;
}

static void start_groups(struct parser *p, const struct node *node)
{
	if (node->luma_group && node->subdiv <= luma_group_subdiv(p))
		vvc_start_qp_group(p, node->place.x, node->place.y);
	if (node->chroma_group && node->subdiv <= chroma_group_subdiv(p)) {
		p->wants_chroma_qp_offset = true;
		memset(p->cu_chroma_qp_offset, 0, sizeof(p->cu_chroma_qp_offset));
	}
}

/*
 * CclmEnabled (8.4.4). With two trees, a CCLM block has to wait for its luma. The mode is allowed
 * only where the first splits of the VPDU, in both trees, let a decoder work in squares of 32.
 */
static void limit_cclm(struct parser *p, struct node *node, enum split split)
{
	struct unit_place *place = &node->place;

	if (place->log2_width != LOG2_VPDU || !has_dual_tree(p))
		return;
	if (place->tree == TREE_LUMA) {
		if (place->log2_height == LOG2_VPDU)
			p->luma_allows_cclm = split == SPLIT_QUAD;
	} else if (place->log2_height == LOG2_VPDU) {
		place->allows_cclm &= split == SPLIT_QUAD || split == SPLIT_BINARY_HOR;
	} else if (place->log2_height == LOG2_VPDU - 1 && node->mtt_depth == 1) {
		place->allows_cclm &= split == SPLIT_BINARY_VER;
	}
}

static void parse_node(struct parser *p, const struct node *node);

static void parse_if_inside(struct parser *p, const struct node *node)
{
	if (node->place.x < p->pic->width && node->place.y < p->pic->height && !p->broken)
		parse_node(p, node);
}

static void parse_quarters(struct parser *p, struct node *child)
{
	const int x = child->place.x, y = child->place.y;

	/* At the picture's edge, odd limits can force a quad split on a node that is not square. */
	p->broken |= child->place.log2_width != child->place.log2_height;
	child->place.log2_width--;
	child->place.log2_height--;
	child->place.qt_depth++;
	child->subdiv += 2;
	child->mtt_depth = 0;
	child->depth_offset = 0;
	for (int i = 0; i < 4; i++) {
		child->place.x = x + ((i & 1) << child->place.log2_width);
		child->place.y = y + ((i >> 1) << child->place.log2_height);
		parse_if_inside(p, child);
	}
}

/* The two parts of a binary split, or the three of a ternary one. */
static void parse_strips(struct parser *p, struct node *child, enum split split)
{
	const bool vertical = split & SPLITS_VER, ternary = split & SPLITS_TERNARY;
	/* Halving the middle of three parts the same way would repeat two binary splits. */
	const enum split parallel = vertical ? SPLIT_BINARY_VER : SPLIT_BINARY_HOR;
	int *position = vertical ? &child->place.x : &child->place.y;
	int *log2_size = vertical ? &child->place.log2_width : &child->place.log2_height;
	const int edge = vertical ? p->pic->width : p->pic->height;
	const int whole = *log2_size, subdiv = child->subdiv;

	child->mtt_depth++;
	child->depth_offset += *position + (1 << whole) > edge;
	if (ternary) {
		child->luma_group &= subdiv + 2 <= luma_group_subdiv(p);
		child->chroma_group &= subdiv + 2 <= chroma_group_subdiv(p);
	}

	for (int i = 0; i < (ternary ? 3 : 2); i++) {
		const bool middle = ternary && i == 1;
		const int halvings = ternary && !middle ? 2 : 1;

		*log2_size = whole - halvings;
		child->subdiv = subdiv + halvings;
		child->redundant = middle ? parallel : SPLIT_NONE;
		parse_if_inside(p, child);
		*position += 1 << *log2_size;
	}
}

static void parse_node(struct parser *p, const struct node *node)
{
	const struct unit_place *place = &node->place;
	const struct cell *corner = corner_cell(p, place->tree, place->x, place->y);
	const struct surroundings around = {
		.left = cell_left(corner, 0),
		.above = cell_above(corner, 0),
		.has_left = (place->x & p->ctb_mask) || p->has_left,
		.has_above = (place->y & p->ctb_mask) || p->has_top,
	};
	struct node child;
	enum split split;

	start_groups(p, node);
	split = parse_split(p, node, &around);
	if (split == SPLIT_NONE) {
		vvc_parse_coding_unit(p, place);
		return;
	}

	child = *node;
	child.redundant = SPLIT_NONE;
	child.place.modes = parse_mode_type(p, place, &around, split);
	if (child.place.modes == MODES_INTRA)
		child.place.tree = TREE_LUMA;
	limit_cclm(p, &child, split);
	if (split == SPLIT_QUAD)
		parse_quarters(p, &child);
	else
		parse_strips(p, &child, split);

	/* The chroma block that the parts share comes after them. */
	if (place->modes == MODES_ALL && child.place.modes == MODES_INTRA && !p->broken) {
		struct unit_place chroma = *place;

		chroma.tree = TREE_CHROMA;
		chroma.modes = MODES_INTRA;
		vvc_parse_coding_unit(p, &chroma);
	}
}

/* dual_tree_implicit_qt_split() */
static void parse_two_trees(struct parser *p, struct node root)
{
	const int log2_size = imin(p->pic->log2_ctb, LOG2_VPDU);
	const int depth = p->pic->log2_ctb - log2_size;

	start_groups(p, &root);
	for (int i = 0; i < 1 << 2 * depth; i++) {
		struct node node = root;

		node.place.x += (i & 1) << log2_size;
		node.place.y += (i >> 1) << log2_size;
		node.place.log2_width = log2_size;
		node.place.log2_height = log2_size;
		node.place.qt_depth = depth;
		node.subdiv = 2 * depth;

		p->luma_allows_cclm = true;
		node.place.tree = TREE_LUMA;
		node.chroma_group = false;
		parse_if_inside(p, &node);

		node.place.tree = TREE_CHROMA;
		node.place.allows_cclm &= p->luma_allows_cclm;
		node.luma_group = false;
		node.chroma_group = root.chroma_group;
		parse_if_inside(p, &node);
	}
}

void vvc_parse_coding_tree(struct parser *p)
{
	const struct vvc_picture *pic = p->pic;
	const struct node root = {
		.place = {
			.x = p->ctb_x << pic->log2_ctb,
			.y = p->ctb_y << pic->log2_ctb,
			.log2_width = pic->log2_ctb,
			.log2_height = pic->log2_ctb,
			.allows_cclm = SPS_HAS(pic, CCLM),
		},
		.luma_group = PPS_HAS(pic, CU_QP_DELTA),
		.chroma_group = SLICE_HAS(p->slice, CU_CHROMA_QP_OFFSET),
	};

	if (has_dual_tree(p))
		parse_two_trees(p, root);
	else
		parse_node(p, &root);
}
