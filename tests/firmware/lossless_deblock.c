// SPDX-License-Identifier: MIT
/* Expected values are worked from H.265 8.6.1, 8.7.2.5 and 8.7.3. */
#include "firmware/hevc/filter/lossless_deblock.h"

#include "firmware/hevc/dsp/dsp.h"
#include "firmware/hevc/tables/thresholds.h"
#include "firmware/runtime/cpu.h"
#include "tests/firmware/simd_levels.h"

#define STRIDE 64

struct block_kind {
	int qp;
	bool spared;
};

/* The edge, with bS 2, between two 8x8 blocks side by side. */
static struct edge edge_between(struct block_kind left, struct block_kind right)
{
	struct quant_map map;
	uint8_t p, q, tc;

	quant_record(&map, 0, 0, 1, left.qp, left.spared);
	quant_record(&map, 1, 0, 1, right.qp, right.spared);
	p = map.entry[quant_index(0, 0)];
	q = map.entry[quant_index(1, 0)];
	tc = edge_tc(edge_qp(p, q), 2, 0);
	return (struct edge){ 8, { tc, tc }, edge_beta(edge_qp(p, q), 0), edge_spared_sides(p, q) };
}

/* Filters flat sides of 100 and 110, at every level of SIMD, and checks p1 to q1 of each line. */
static void assert_filters_to(struct edge edge, int p1, int p0, int q0, int q1)
{
	const uint8_t expected[8] = { 100, 100, p1, p0, q0, q1, 110, 110 };
	const struct edge edges[2 * EDGE_BATCH] = { edge, edge, edge, edge };

	for (int level = 0; cpu_has_level(level); level++) {
		uint8_t samples[8][STRIDE];
		struct hevc_dsp dsp;

		for (int y = 0; y < 8; y++) {
			memset(samples[y], 110, STRIDE);
			memset(samples[y], 100, 8);
		}
		hevc_dsp_init(&dsp, 8, cpu_levels[level].flags);
		dsp.deblock[PLANE_LUMA][EDGE_VERTICAL](samples[0], STRIDE, edges, 1, 8);
		for (int y = 0; y < 8; y++)
			assert_memory_equal(&samples[y][4], expected, sizeof(expected));
	}
}

static void a_block_without_a_quantiser_inherits_the_predicted_qp(void **state)
{
	struct quant_map map;

	quant_record(&map, 0, 0, 2, 20, true);
	quant_record(&map, 2, 0, 2, 35, false);
	quant_record(&map, 0, 2, 2, 24, true);
	assert_int_equal(quant_predict_qp(&map, 2, 2, 51), 30);
	/* The QP before it in decoding order stands in for a neighbour in another CTB. */
	assert_int_equal(quant_predict_qp(&map, 0, 2, 35), 28);
	assert_int_equal(quant_predict_qp(&map, 0, 0, -12), -12);
}

static void pcm_at_qp_30_gives_beta_22_and_tc_3(void **state)
{
	const struct edge edge =
		edge_between((struct block_kind){ 30, is_spared(false, true, false) },
			     (struct block_kind){ 30, false });

	assert_int_equal(edge.beta, 22);
	assert_int_equal(edge.tc[0], 3);
	assert_filters_to(edge, 101, 103, 107, 109);
}

static void a_lossless_side_counts_for_the_qp_but_is_not_changed(void **state)
{
	const struct block_kind lossless = { 22, is_spared(true, false, false) },
				lossy = { 37, false };

	assert_int_equal(edge_qp(22 + QUANT_QP_BIAS + QUANT_SPARED, 37 + QUANT_QP_BIAS), 30);
	assert_filters_to(edge_between(lossless, lossy), 100, 100, 107, 109);
	assert_filters_to(edge_between(lossy, lossless), 101, 103, 110, 110);
	assert_filters_to(edge_between((struct block_kind){ 37, true }, lossless), 100, 100, 110,
			  110);
}

static void pcm_is_spared_only_when_its_filter_is_disabled(void **state)
{
	assert_false(is_spared(false, true, false));
	assert_true(is_spared(false, true, true));
	assert_false(is_spared(false, false, true));
}

static void sao_is_undone_in_spared_blocks_alone(void **state)
{
	uint8_t before[16][STRIDE], after[16][STRIDE];
	const struct sao_block block = { after[0], before[0], STRIDE, STRIDE, 16, 12, 8 };

	memset(before, 1, sizeof(before));
	memset(after, 2, sizeof(after));
	hevc_restore_spared(&block, 1ULL << (CTB_GRID + 1), 0, 8, 8);
	for (int y = 0; y < 16; y++)
		for (int x = 0; x < STRIDE; x++)
			assert_int_equal(after[y][x], x / 8 == 1 && y >= 8 && y < 12 ? 1 : 2);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(the_cpu_has_every_instruction_set),
		cmocka_unit_test(a_block_without_a_quantiser_inherits_the_predicted_qp),
		cmocka_unit_test(pcm_at_qp_30_gives_beta_22_and_tc_3),
		cmocka_unit_test(a_lossless_side_counts_for_the_qp_but_is_not_changed),
		cmocka_unit_test(pcm_is_spared_only_when_its_filter_is_disabled),
		cmocka_unit_test(sao_is_undone_in_spared_blocks_alone),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
