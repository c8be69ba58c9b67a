// SPDX-License-Identifier: MIT
/* Every entry of the VVC DSP table, over the whole range of input that it can be given. */
#include "firmware/vvc/dsp/inter.h"
#include "firmware/vvc/picture.h"
#include "tests/simd/harness.h"

static struct vvc_dsp dsp[NUM_TWINS], below;
static union mc_tmp tmp[2];

#define BEGIN_ENTRY(entry, ...) BEGIN(dsp[VECTOR].entry, below.entry, "vvc_" __VA_ARGS__)
#define TARGET(width, height)                                                            \
	((struct dst_block){ canvas_origin(&target[twin]), CANVAS_STRIDE, width, height, \
			     test_depth })

static struct src_block source_at(int x, int y)
{
	return (struct src_block){ canvas_origin(&source) + y * CANVAS_STRIDE + x * SAMPLE_BYTES,
				   CANVAS_STRIDE };
}

static int pick_size(int log2_least, int log2_most, int typical)
{
	return is_timed_round() ? typical : 1 << pick(log2_least, log2_most);
}

static struct intra_params pick_neighbours(int width, int height)
{
	return (struct intra_params){
		.left = is_timed_round() ? height : 2 * pick_extreme(0, height),
		.top = is_timed_round() ? 2 * width : 2 * pick_extreme(0, width),
		.ref_height = 2 * height,
		.ref_width = 2 * width,
	};
}

/*
 * 8.4.5.2.7: an oblong block gives up some angles at one end of the range for wide ones at the
 * other.
 */
static int pick_angle(int width, int height, bool vertical)
{
	const int ratio = abs(ilog2(width) - ilog2(height));
	const int replaced = ratio > 1 ? 6 + 2 * ratio : 6 * ratio;
	const int shift = width > height ? replaced : -replaced;
	int mode;

	if (vertical)
		return pick_extreme(INTRA_DIAGONAL, INTRA_LAST + shift);
	mode = pick_extreme(2 + shift, INTRA_DIAGONAL - 1);
	/* The wide angles below mode 2 skip the numbers of planar and DC. */
	return mode < 2 ? mode - 2 : mode;
}

enum intra_kind {
	PLANAR_OR_DC,
	HORIZONTAL,
	VERTICAL,
	NUM_KINDS
};

static void check_intra(int plane, int width, enum intra_kind kind)
{
	static const char *const names[] = { "planar_dc", "horizontal", "vertical" };
	const int class = mc_width_class(width << plane);

	if (!BEGIN_ENTRY(intra[plane][class], "intra_%s_%s_%d", names[kind], plane_names[plane],
			 width))
		return;
	while (next_round()) {
		const int height =
			pick_size(imax(ilog2(width) - 4, plane), imin(ilog2(width) + 4, 6), width);
		struct intra_params params = pick_neighbours(width, height);

		params.mode = (int8_t)(kind == PLANAR_OR_DC ?
					       pick(INTRA_PLANAR, INTRA_DC) :
					       pick_angle(width, height, kind == VERTICAL));
		params.flags = pick(0, 1) ? INTRA_GAUSSIAN : 0;
		if (!plane && params.mode != INTRA_PLANAR && !pick(0, 3))
			params.ref_line = pick(1, 2);
		else if (pick(0, 1))
			params.flags |= INTRA_SMOOTH;
		if (!params.ref_line && (plane || height >= 4) &&
		    (params.mode <= INTRA_HORIZONTAL || params.mode >= INTRA_VERTICAL))
			params.flags |= INTRA_PDPC;
		if (params.mode == INTRA_PLANAR)
			params.ciip_weight = pick(0, 3);

		RUN_BOTH(dsp[twin].intra[plane][class](&TARGET(width << plane, height), &params));
		expect_equal_targets(0, 0, 0);
	}
}

static void check_matrix(int width)
{
	const int class = mc_width_class(width);

	if (!BEGIN_ENTRY(matrix[PLANE_LUMA][class], "matrix_%d", width))
		return;
	while (next_round()) {
		const int height = pick_size(2, 6, width);
		struct intra_params params = pick_neighbours(width, height);

		params.mode = (int8_t)pick(0, width * height == 16 ? 15 : 5);
		params.flags = pick(0, 1) ? INTRA_TRANSPOSED : 0;
		RUN_BOTH(dsp[twin].matrix[PLANE_LUMA][class](&TARGET(width, height), &params));
		expect_equal_targets(0, 0, 0);
	}
}

static void check_cclm(int width)
{
	const int class = mc_width_class(2 * width);

	if (!BEGIN_ENTRY(cclm[class], "cclm_%d", width))
		return;
	while (next_round()) {
		const int height = pick_size(1, 5, 8);
		const int flags = pick(0, INTRA_HAS_LEFT | INTRA_HAS_TOP);
		const int sampling = is_timed_round() ? LUMA_420 :
							pick(LUMA_444, LUMA_420_COLLOCATED);
		struct linear_model model;

		for (int c = 0; c < 2; c++) {
			model.a[c] = pick_extreme(-16, 16);
			model.k[c] = pick_extreme(1, 14);
			model.b[c] = pick(0, 1 << test_depth) -
				     (model.a[c] * pick(0, 1 << test_depth) >> model.k[c]);
		}
		RUN_BOTH(dsp[twin].cclm[class](&TARGET(2 * width, height), source_at(0, 0),
					       sampling, flags, &model));
		expect_equal_targets(0, 0, 0);
	}
}

/* Uneven pieces. Each is at least a 32nd of the range, so no two start in the same 32nd. */
static void pick_lmcs(struct lmcs *lmcs)
{
	const int bin = 1 << (test_depth - LOG2_LMCS_BINS);
	struct slvpu_ctrl_vvc_lmcs aps = { .lmcs_min_bin_idx = pick(0, 3),
					   .lmcs_delta_max_bin_idx = pick(0, 3) };
	const int last = LMCS_BINS - 1 - aps.lmcs_delta_max_bin_idx;
	int room = (1 << test_depth) - 1;

	for (int i = aps.lmcs_min_bin_idx; i <= last; i++) {
		const int codewords =
			pick_extreme(bin / 2, imin(4 * bin, room - (last - i) * bin / 2));

		aps.lmcs_delta_cw[i] = (int16_t)(codewords - bin);
		room -= codewords;
	}
	vvc_setup_lmcs(lmcs, &aps, test_depth);
}

static void check_map_forward(void)
{
	static struct lmcs lmcs;

	if (!BEGIN_ENTRY(map_forward, "map_forward"))
		return;
	while (next_round()) {
		pick_lmcs(&lmcs);
		RUN_BOTH(dsp[twin].map_forward(&TARGET(128, 16), &lmcs.forward));
		expect_equal_targets(0, 0, 0);
	}
}

static void check_map_inverse(void)
{
	static struct lmcs lmcs;

	if (!BEGIN_ENTRY(map_inverse, "map_inverse"))
		return;
	while (next_round()) {
		pick_lmcs(&lmcs);
		RUN_BOTH(dsp[twin].map_inverse(&TARGET(128, 16), &lmcs.inverse));
		expect_equal_targets(0, 0, 0);
	}
}

static void check_scale_residual(void)
{
	int16_t residual[NUM_TWINS][256];

	if (!BEGIN_ENTRY(scale_residual, "scale_residual"))
		return;
	while (next_round()) {
		const int scale = pick_extreme(256, 16384), range = 1 << pick(4, 15);

		for (size_t i = 0; i < ARRAY_SIZE(residual[0]); i++)
			residual[PORTABLE][i] = (int16_t)pick(-range, range - 1);
		memcpy(residual[VECTOR], residual[PORTABLE], sizeof(residual[0]));
		RUN_BOTH(dsp[twin].scale_residual(residual[twin], 256, scale, test_depth));
		expect_equal(residual[PORTABLE], residual[VECTOR], 0, sizeof(residual[0]), 1);
	}
}

/* Predictions near the source, or anywhere in a word. */
static void pick_predictions(void)
{
	const int noise = 1 << pick(0, 15);

	for (int list = 0; list < 2; list++) {
		for (int y = 0; y < MC_MAX_SIZE; y++) {
			const sample *line = (const sample *)source_at(list, y).at;

			for (int x = 0; x < MC_TMP_STRIDE; x++) {
				const int near = (line[x] << (MC_BITS - test_depth)) - MC_BIAS;

				tmp[list].narrow[y * MC_TMP_STRIDE + x] =
					clip_int16(near + pick(-noise, noise));
			}
		}
	}
}

static void check_dmvr(void)
{
	if (!BEGIN_ENTRY(dmvr, "dmvr"))
		return;
	while (next_round()) {
		const int width = pick_size(3, 4, 16), height = pick_size(3, 4, 16);
		const struct src_block from[2] = { source_at(0, 0),
						   source_at(pick(0, 20), pick(0, 20)) };
		const struct mv mv[2] = { { pick(0, 15), pick(0, 15) },
					  { pick(0, 15), pick(0, 15) } };
		struct dmvr_result result[NUM_TWINS];

		RUN_BOTH(result[twin] = dsp[twin].dmvr(from, mv, width, height, test_depth));
		expect_equal(&result[PORTABLE], &result[VECTOR], 0, sizeof(*result), 1);
	}
}

static void check_bdof(void)
{
	if (!BEGIN_ENTRY(bdof, "bdof"))
		return;
	while (next_round()) {
		const int width = pick_size(3, 4, 16), height = pick_size(3, 4, 16);
		const struct src_block nearest[2] = { source_at(0, 0), source_at(1, 0) };

		pick_predictions();
		RUN_BOTH(dsp[twin].bdof(&TARGET(width, height), tmp, nearest));
		expect_equal_targets(0, 0, 0);
	}
}

static struct prof pick_prof(void)
{
	const int limit = PROF_MV_LIMIT - 1;
	struct prof prof;

	for (int axis = 0; axis < 2; axis++)
		for (int y = 0; y < AFFINE_SIZE; y++)
			for (int x = 0; x < AFFINE_SIZE; x++)
				prof.diff[axis][y][x] = (int16_t)pick_extreme(-limit, limit);
	return prof;
}

static void check_affine(bool with_prof)
{
	if (!BEGIN_ENTRY(affine, "affine%s", with_prof ? "_prof" : ""))
		return;
	while (next_round()) {
		const int count = pick_size(1, 4, 8);
		struct affine_sub_block blocks[MC_MAX_SIZE / AFFINE_SIZE + AFFINE_BATCH];
		const struct prof prof = pick_prof();

		for (size_t i = 0; i < ARRAY_SIZE(blocks); i++)
			blocks[i] =
				(struct affine_sub_block){ source_at(pick(0, 60), pick(0, 60)).at,
							   pick(0, 15), pick(0, 15) };
		RUN_BOTH(dsp[twin].affine(tmp[twin].narrow, blocks, count, CANVAS_STRIDE,
					  with_prof ? &prof : NULL, test_depth));
		expect_equal(&tmp[PORTABLE], &tmp[VECTOR], MC_TMP_STRIDE * sizeof(int16_t),
			     AFFINE_SIZE * count * (int)sizeof(int16_t), AFFINE_SIZE);
	}
}

static void check_blend(int width)
{
	const int class = mc_width_class(width);

	if (!BEGIN_ENTRY(blend[class], "blend_%d", width))
		return;
	while (next_round()) {
		const struct ramp ramp = { pick(-1000, 1000), pick_extreme(-32, 32),
					   pick_extreme(-32, 32) };
		const int height = pick_size(2, 6, width), plane = pick(0, 1);

		pick_predictions();
		RUN_BOTH(dsp[twin].blend[class](&TARGET(width, height), tmp, &ramp, plane));
		expect_equal_targets(0, 0, 0);
	}
}

/* The last entries of the standard's table, at ten bits and at eight. */
#define MAX_TC 395
#define MAX_BETA 88

static uint16_t pick_tc(void)
{
	return pick_extreme(0, MAX_TC >> (10 - test_depth) >> pick(0, 4)) |
	       (pick(0, 7) ? 0 : EDGE_SPARE_P) | (pick(0, 7) ? 0 : EDGE_SPARE_Q);
}

static void pick_luma_segment(struct edge *edge, int i, int longest)
{
	edge->luma.tc[i] = pick_tc();
	edge->luma.beta[i] = pick_extreme(0, MAX_BETA);
	edge->luma.length_p[i] = longest < 3 ? longest : pick(3, longest) | 1;
	edge->luma.length_q[i] = longest < 3 ? longest : pick(3, longest) | 1;
}

static void pick_chroma_segment(struct edge *edge, int i, int longest)
{
	for (int c = 0; c < 2; c++) {
		edge->chroma.tc[i][c] = pick_tc() | (longest > 3 && pick(0, 3) ? EDGE_LONG : 0) |
					(pick(0, 3) ? 0 : EDGE_SHORT_P);
		edge->chroma.beta[i][c] = pick_extreme(0, MAX_BETA);
	}
}

/* Edges lie as close as their filters' lengths allow. */
static int edge_gap(int plane, int longest)
{
	if (longest > 3)
		return 16;
	return longest > 1 || plane == PLANE_CHROMA ? 8 : 4;
}

static void check_deblock(int plane, enum edge_direction direction)
{
	const bool vertical = direction == EDGE_VERTICAL;

	if (!BEGIN_ENTRY(deblock[plane][direction], "deblock_%s_%s", plane_names[plane],
			 vertical ? "vertical" : "horizontal"))
		return;
	while (next_round()) {
		const int count = is_timed_round() ? 64 : pick_extreme(1, 64);
		const int longest = is_timed_round() || pick(0, 1) ? 7 : pick(1, 3);
		const int gap = edge_gap(plane, longest);
		const bool long_segments = pick(0, 1);
		struct edge edges[64 + EDGE_BATCH] = { 0 };

		for (int i = 0; i < count; i++) {
			const int across = i % 8 * gap, along = i / 8 * 8;

			edges[i].offset = (vertical ? along : across) * CANVAS_STRIDE +
					  (vertical ? across : along) * SAMPLE_BYTES;
			for (int segment = 0; segment < 2; segment++) {
				if (plane == PLANE_LUMA)
					pick_luma_segment(&edges[i], segment, longest);
				else
					pick_chroma_segment(&edges[i], segment, longest);
			}
			if (plane && vertical)
				edges[i].offset += across * SAMPLE_BYTES;
		}
		RUN_BOTH(dsp[twin].deblock[plane][direction](canvas_origin(&target[twin]),
							     CANVAS_STRIDE, edges, count,
							     test_depth, long_segments));
		expect_equal_targets(0, 0, 0);
	}
}

static int16_t pick_clip(bool clips)
{
	const int index = clips ? pick(0, 3) : 0;

	return (int16_t)(1 << (test_depth - (index ? 2 * index + 1 : 0)));
}

/* Its height is a multiple of @unit. aim() gives it a place to write. */
static struct alf_block pick_alf_block(int unit, int widest)
{
	return (struct alf_block){
		.out = { NULL, CANVAS_STRIDE,
			 is_timed_round() ? 64 : 8 * pick_extreme(1, widest / 8),
			 is_timed_round() ? 32 : unit * pick_extreme(4 / unit, 32 / unit),
			 test_depth },
		.in = source_at(0, 0),
		.boundary_above = pick(0, 1),
		.boundary_below = pick(0, 1),
	};
}

static const struct alf_block *aim(struct alf_block *block, enum twin twin)
{
	block->out.dst = canvas_origin(&target[twin]);
	return block;
}

static void expect_equal_alf(const struct alf_block *block)
{
	expect_equal_targets(block->out.width * (int)SAMPLE_BYTES, block->out.height, CACHE_LINE);
}

static struct alf_filter pick_luma_filter(int range, bool clips)
{
	struct alf_filter filter = { 0 };

	for (int i = 0; i < ALF_LUMA_TAPS; i++) {
		filter.coeff[i] = (int16_t)pick_extreme(-range, range - 1);
		filter.clip[i] = pick_clip(clips);
		filter.centre = (int16_t)(filter.centre - 2 * filter.coeff[i]);
	}
	return filter;
}

static void check_alf_luma(bool clips)
{
	static struct alf_set set;

	if (!BEGIN_ENTRY(alf_luma, "alf_luma%s", clips ? "_clipped" : ""))
		return;
	while (next_round()) {
		struct alf_block block = pick_alf_block(4, MAX_CTB_SIZE);
		const int range = 1 << pick(3, 7);

		set = (struct alf_set){ .clips = clips };
		for (int i = 0; i < SLVPU_VVC_ALF_CLASSES; i++)
			for (int j = 0; j < ALF_TRANSPOSES; j++)
				set.filter[i][j] = pick_luma_filter(range, clips);
		RUN_BOTH(dsp[twin].alf_luma(aim(&block, twin), &set));
		expect_equal_alf(&block);
	}
}

static struct alf_chroma pick_chroma_filter(void)
{
	const int range = 1 << pick(3, 7), clips = pick(0, 1);
	struct alf_chroma filter;

	for (int i = 0; i < 2 * ALF_CC_TAPS; i++)
		filter.coeff[i / 2][i % 2] = (int16_t)pick_extreme(-range, range - 1);
	for (int i = 0; i < 2 * ALF_CHROMA_TAPS; i++)
		filter.clip[i / 2][i % 2] = pick_clip(clips);
	return filter;
}

static void check_alf_chroma(void)
{
	if (!BEGIN_ENTRY(alf_chroma, "alf_chroma"))
		return;
	while (next_round()) {
		const struct alf_chroma filter = pick_chroma_filter();
		struct alf_block block = pick_alf_block(2, MAX_CTB_SIZE);

		RUN_BOTH(dsp[twin].alf_chroma(aim(&block, twin), &filter));
		expect_equal_alf(&block);
	}
}

static void check_alf_cc(void)
{
	if (!BEGIN_ENTRY(alf_cc, "alf_cc"))
		return;
	while (next_round()) {
		const struct alf_chroma filter = pick_chroma_filter();
		const int sampling = is_timed_round() ? LUMA_420 : pick(LUMA_444, LUMA_420);
		const int shift_x = sampling != LUMA_444, shift_y = sampling == LUMA_420;
		struct alf_block block = pick_alf_block(2, MAX_CTB_SIZE);

		RUN_BOTH(dsp[twin].alf_cc(aim(&block, twin), &filter, shift_x, shift_y));
		expect_equal_alf(&block);
	}
}

void check_vvc(void)
{
	vvc_dsp_init(&dsp[PORTABLE], test_depth, 0);
	vvc_dsp_init(&dsp[VECTOR], test_depth, test_level->flags);
	vvc_dsp_init(&below, test_depth, test_level[-1].flags);

	for (int width = 4; width <= MAX_TRANSFORM; width *= 2) {
		for (int kind = 0; kind < NUM_KINDS; kind++) {
			check_intra(PLANE_LUMA, width, kind);
			check_intra(PLANE_CHROMA, width / 2, kind);
		}
		check_matrix(width);
		check_cclm(width / 2);
		if (width >= 8)
			check_blend(width);
	}
	check_map_forward();
	check_map_inverse();
	check_scale_residual();
	check_dmvr();
	check_bdof();
	check_affine(false);
	check_affine(true);
	for (int plane = 0; plane < MAX_PLANES; plane++) {
		check_deblock(plane, EDGE_VERTICAL);
		check_deblock(plane, EDGE_HORIZONTAL);
	}
	check_alf_luma(false);
	check_alf_luma(true);
	check_alf_chroma();
	check_alf_cc();
}
