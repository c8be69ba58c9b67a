/* SPDX-License-Identifier: MIT */
/*
 * The syntax elements that H.265 and H.266 code alike, though with different probability models.
 * A @context is the first that the codec has for the element. Clauses are those of H.265.
 */
#ifndef FIRMWARE_COMMON_SYNTAX_H
#define FIRMWARE_COMMON_SYNTAX_H

#include "firmware/common/plane.h"
#include "firmware/common/sao.h"

struct parser;

/* How a codec reads bins. The functions here are always inlined, so @decision is a direct call. */
struct bins {
	struct parser *parser;
	unsigned int (*decision)(struct parser *p, int context);
	struct cabac *cabac; /* for bypass bins */
};

/* inter_pred_idc, as a mask of lists. */
enum {
	USES_L0 = 1,
	USES_L1 = 2,
	USES_BOTH = 3
};

/* initType (9.3.2.2) */
static inline int context_init_type(bool is_i, bool is_b, bool cabac_init_flag)
{
	if (is_i)
		return 0;
	if (is_b)
		return cabac_init_flag ? 1 : 2;
	return cabac_init_flag ? 2 : 1;
}

static ALWAYS_INLINE int next_bin(struct bins b, int context)
{
	return (int)b.decision(b.parser, context);
}

/* Counts ones up to a zero or up to @max. Each bin's context lies @step after the one before. */
static ALWAYS_INLINE int parse_unary(struct bins b, int context, int step, int max)
{
	int count = 0;

	while (count < max && next_bin(b, context + step * count))
		count++;
	return count;
}

/* The same code, but with bypass bins after the first. Many indices are coded like this. */
static ALWAYS_INLINE int parse_index(struct bins b, int context, int max)
{
	if (max <= 0 || !next_bin(b, context))
		return 0;
	return 1 + cabac_bypass_unary(b.cabac, max - 1);
}

static ALWAYS_INLINE int parse_ref_idx(struct bins b, int context, int num_refs)
{
	if (num_refs < 2 || !next_bin(b, context))
		return 0;
	return 1 + parse_index(b, context + 1, num_refs - 2);
}

/*
 * mvd_coding() (7.3.8.9). The context of abs_mvd_greater1_flag follows that of
 * abs_mvd_greater0_flag. The codecs end a long abs_mvd_minus2 differently.
 */
static ALWAYS_INLINE void parse_mvd_coding(struct bins b, int context, int mvd[2],
					   int (*abs_mvd_minus2)(struct parser *p))
{
	for (int i = 0; i < 2; i++)
		mvd[i] = next_bin(b, context);
	for (int i = 0; i < 2; i++)
		if (mvd[i])
			mvd[i] += next_bin(b, context + 1);
	for (int i = 0; i < 2; i++) {
		if (!mvd[i])
			continue;
		if (mvd[i] == 2)
			mvd[i] += abs_mvd_minus2(b.parser);
		mvd[i] = cabac_bypass_sign(b.cabac, mvd[i]);
	}
}

/* CuQpDeltaVal (7.4.9.10). cu_qp_delta_abs is unary up to 5, and EG0 from there (9.3.3.8). */
static ALWAYS_INLINE int parse_cu_qp_delta(struct bins b, int context)
{
	int magnitude;

	if (!next_bin(b, context))
		return 0;
	magnitude = 1 + parse_unary(b, context + 1, 0, 4);
	if (magnitude == 5)
		magnitude += cabac_bypass_golomb(b.cabac, 0);
	return cabac_bypass_sign(b.cabac, magnitude);
}

/* The QP wraps within -@bd_offset to @max_qp (8.6.1). Returns false if @delta is out of range. */
static inline bool add_cu_qp_delta(int *qp, int delta, int bd_offset, int max_qp)
{
	const int count = bd_offset + max_qp + 1;

	if (delta < -count / 2 || delta >= count / 2)
		return false;
	*qp += delta;
	if (*qp < -bd_offset)
		*qp += count;
	else if (*qp > max_qp)
		*qp -= count;
	return true;
}

/*
 * cu_chroma_qp_offset_idx, or -1 if cu_chroma_qp_offset_flag is 0. Its context follows the flag's.
 */
static ALWAYS_INLINE int parse_chroma_qp_offset_idx(struct bins b, int context, int list_len_minus1)
{
	if (!next_bin(b, context))
		return -1;
	return parse_unary(b, context + 1, 0, list_len_minus1);
}

/* What sao() needs to know of its CTU. */
struct sao_context {
	bool used[MAX_PLANES]; /* by the slice */
	int log2_offset_scale[MAX_PLANES];
	const struct plane_layout *plane;
	const struct sao *left, *above; /* NULL where the CTU may not merge */
};

/* sao() (7.3.8.3). The context of sao_type_idx follows that of the merge flags. */
static ALWAYS_INLINE void parse_sao(struct bins b, int context, struct sao sao[MAX_PLANES],
				    const struct sao_context *ctu)
{
	if (!ctu->used[PLANE_LUMA] && !ctu->used[PLANE_CHROMA])
		return;

	if (ctu->left && next_bin(b, context))
		memcpy(sao, ctu->left, MAX_PLANES * sizeof(*sao));
	else if (ctu->above && next_bin(b, context))
		/* NOLINTNEXTLINE(clang-analyzer-core.NonNull*): it takes @sao for NULL if left is. */
		memcpy(sao, ctu->above, MAX_PLANES * sizeof(*sao));
	else
		for (int i = 0; i < MAX_PLANES; i++)
			if (ctu->used[i] && next_bin(b, context + 1))
				sao_parse(&sao[i], b.cabac, i, ctu->plane[i].depth,
					  ctu->log2_offset_scale[i]);
}

#endif
