// SPDX-License-Identifier: MIT
/* The prediction modes of an intra coding unit, and pcm_sample() (7.3.8.5, 7.3.8.7) */
#include "firmware/hevc/parse/intra_mpm.h"
#include "firmware/hevc/parse/parser.h"

/* The chroma mode in 4:2:2, where samples are twice as wide as they are high. */
static const uint8_t mode_422[INTRA_LAST + 1] = {
	0,  1,	2,  2,	2,  2,	3,  5,	7,  8,	10, 12, 13, 15, 17, 18, 19, 20,
	21, 22, 23, 23, 24, 24, 25, 25, 26, 27, 27, 28, 28, 29, 29, 30, 31,
};

/* constrained_intra_pred_flag: inter neighbours count as not available (8.4.4.2.1). */
static void drop_inter_neighbours(struct parser *p)
{
	struct neighbours *available = &p->cu.available;
	const struct cell *corner = cell_at(p, p->cu.x, p->cu.y);

	for_each_bit(i, available->left)
		if (motion_is_inter(&cell_left(corner, i)->motion))
			available->left &= ~(1U << i);
	for_each_bit(i, available->top)
		if (motion_is_inter(&cell_above(corner, i)->motion))
			available->top &= ~(1U << i);
	if (motion_is_inter(&corner->motion))
		available->corner = false;
}

/* mpm_idx or rem_intra_luma_pred_mode, and from it IntraPredModeY (8.4.2) */
static int parse_luma_mode(struct parser *p, const struct rect *block,
			   bool prev_intra_luma_pred_flag)
{
	const struct cell *corner = cell_at(p, block->x, block->y);
	const bool has_left = left_is_available(p, block->x);
	/* A neighbour in the CTB above counts as DC. */
	const bool has_above = block->y & p->ctb_mask;
	const struct mpm_list list =
		mpm_candidates(has_left ? cell_left(corner, 0)->intra_mode : INTRA_DC,
			       has_above ? cell_above(corner, 0)->intra_mode : INTRA_DC);

	if (prev_intra_luma_pred_flag) {
		int mpm_idx = cabac_bypass_unary(&p->cabac, NUM_MPMS - 1);

		inspector_count(&p->inspector, FW_COUNT_MPM_0 + mpm_idx);
		return list.mode[mpm_idx];
	}
	inspector_count(&p->inspector, FW_COUNT_MPM_MISS);
	return mpm_remaining_mode(&list, (int)cabac_bypass_bits(&p->cabac, REM_MODE_BITS));
}

/* intra_chroma_pred_mode (Table 9-35), and from it IntraPredModeC (8.4.3) */
static void parse_chroma_modes(struct parser *p, int parts)
{
	const enum fw_chroma format = p->pic->sps.chroma_format_idc;
	struct coding_unit *cu = &p->cu;

	cu->chroma_follows_luma = 0;
	for (int i = 0; i < (format == FW_CHROMA_444 ? parts : 1); i++) {
		int coded = CHROMA_FOLLOWS_LUMA, mode;

		if (parse_bin(p, CTX_INTRA_CHROMA_PRED_MODE))
			coded = (int)cabac_bypass_bits(&p->cabac, 2);
		mode = intra_chroma_mode(coded, cu->luma_mode[i]);
		cu->chroma_mode[i] = format == FW_CHROMA_422 ? mode_422[mode] : mode;
		cu->chroma_follows_luma |= (coded == CHROMA_FOLLOWS_LUMA) << i;
	}
}

void hevc_parse_intra_modes(struct parser *p)
{
	struct coding_unit *cu = &p->cu;
	const bool split = cu->part_mode == PART_NxN;
	const int parts = split ? 4 : 1, size = 1 << (cu->log2_size - split);
	unsigned int probable = 0;

	if (PPS_HAS(p->pic, CONSTRAINED_INTRA_PRED))
		drop_inter_neighbours(p);

	for (int i = 0; i < parts; i++)
		probable |= parse_bin(p, CTX_PREV_INTRA_LUMA_PRED) << i;
	for (int i = 0; i < parts; i++) {
		struct rect block = { cu->x + (i & 1) * size, cu->y + (i >> 1) * size, size, size };
		int mode = parse_luma_mode(p, &block, probable >> i & 1);

		cu->luma_mode[i] = mode;
		hevc_record_block(p, &block, &NO_MOTION, mode);
		if (unlikely(p->inspector.record))
			hevc_inspect_block(p, &block, &NO_MOTION, FW_BLOCK_INTRA, mode);
	}
	if (p->pic->planes > 1)
		parse_chroma_modes(p, parts);
}

/* Up to 16 bits. The slice's padding covers the read past them. */
static int read_bits_at(const uint8_t *data, size_t bit, int count)
{
	uint32_t word;

	memcpy(&word, data + bit / 8, sizeof(word));
	return (int)(be32toh(word) << bit % 8 >> (32 - count));
}

/* Reads one square of one component, starting at *@bit, and emits it as a lossless residual. */
static void read_pcm_samples(struct parser *p, struct residual *residual, int log2_size,
			     size_t *bit, int bits, int depth)
{
	struct commands *commands = p->commands;
	struct coef *coef = commands->coefs + commands->count.coefs;

	*residual = (struct residual){
		.first = commands->count.coefs,
		.count = 1 << 2 * log2_size,
		.kind = RESIDUAL_BYPASS,
	};
	for (int y = 0; y < 1 << log2_size; y++) {
		for (int x = 0; x < 1 << log2_size; x++, *bit += bits) {
			int sample = read_bits_at(p->cabac.data, *bit, bits) << (depth - bits);

			coef = coef_put(coef, COEF_POSITION(x, y), sample, p->pic->wide);
		}
	}
	commands->count.coefs = coef - commands->coefs;
}

void hevc_parse_pcm(struct parser *p)
{
	const struct hevc_picture *pic = p->pic;
	const struct coding_unit *cu = &p->cu;
	const struct plane_layout *chroma = &pic->plane[PLANE_CHROMA];
	const int size = 1 << cu->log2_size, log2_chroma = cu->log2_size - chroma->shift_x;
	const int luma_bits = pic->sps.pcm_sample_bit_depth_luma_minus1 + 1;
	const int chroma_bits = pic->sps.pcm_sample_bit_depth_chroma_minus1 + 1;
	/* Each chroma component is one square, or two in 4:2:2. */
	const int squares = pic->planes > 1 ? 1 << (chroma->shift_x - chroma->shift_y) : 0;
	const int chroma_samples = 2 * squares << 2 * log2_chroma;
	const size_t bytes = (size * size * luma_bits + chroma_samples * chroma_bits) / 8;
	const struct rect block = { cu->x, cu->y, size, size };
	struct transform_block *luma, *pairs[2];
	size_t start, bit;

	hevc_record_block(p, &block, &NO_MOTION, INTRA_DC);
	edges_mark_square(p->edges.intra, cu->x & p->ctb_mask, cu->y & p->ctb_mask, size);
	if (unlikely(p->inspector.record))
		hevc_inspect_block(p, &block, &NO_MOTION, FW_BLOCK_PCM, INTRA_DC);

	if (!cabac_finish(&p->cabac, &start) || bytes > p->cabac.size - start) {
		p->broken = true;
		return;
	}
	bit = start * 8;

	luma = hevc_emit_transform(p, PLANE_LUMA, cu->x, cu->y, cu->log2_size, INTRA_PCM);
	read_pcm_samples(p, luma->residual, cu->log2_size, &bit, luma_bits,
			 pic->plane[PLANE_LUMA].depth);
	for (int i = 0; i < squares; i++)
		pairs[i] = hevc_emit_transform(p, PLANE_CHROMA, cu->x, cu->y + i * size / 2,
					       log2_chroma, INTRA_PCM);
	for (int c = 0; c < 2; c++)
		for (int i = 0; i < squares; i++)
			read_pcm_samples(p, &pairs[i]->residual[c], log2_chroma, &bit, chroma_bits,
					 chroma->depth);

	if (!cabac_start(&p->cabac, start + bytes))
		p->broken = true;
}
