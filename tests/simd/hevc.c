// SPDX-License-Identifier: MIT
/* Every entry of the HEVC DSP table, over the whole range of input that it can be given. */
#include "firmware/hevc/dsp.h"
#include "tests/simd/harness.h"

static struct hevc_dsp dsp[NUM_TWINS], below;
static union mc_tmp tmp[NUM_TWINS], second_tmp;

static const char *const plane_names[] = { "luma", "chroma" };

#define BEGIN_ENTRY(entry, ...) BEGIN(dsp[VECTOR].entry, below.entry, "hevc_" __VA_ARGS__)

/* Two filters in turn give values from -16830 to 33150. */
static void fill_intermediate(union mc_tmp *out)
{
	int16_t values[127];

	for (size_t i = 0; i < ARRAY_SIZE(values); i++)
		values[i] = (int16_t)(pick_extreme(-16830, 33150) - MC_BIAS);
	for (size_t i = 0; i < ARRAY_SIZE(out->narrow); i++)
		out->narrow[i] = values[i % ARRAY_SIZE(values)];
}

static void pick_blocks(struct mc_block block[NUM_TWINS], enum mc_width width_class)
{
	static const int narrowest[] = { 4, 12, 20 }, widest[] = { 8, 16, 64 };
	const int width = 4 * pick_extreme(narrowest[width_class] / 4, widest[width_class] / 4);
	const int height = 2 * pick_extreme(1, 32);

	fill_intermediate(&tmp[PORTABLE]);
	tmp[VECTOR] = tmp[PORTABLE];
	for (int twin = 0; twin < NUM_TWINS; twin++)
		block[twin] = (struct mc_block){
			.dst = canvas_origin(&target[twin]),
			.dst_stride = CANVAS_STRIDE,
			.tmp = &tmp[twin],
			.width = is_timed_round() ? widest[width_class] : width,
			.height = is_timed_round() ? widest[width_class] : height,
			.depth = test_depth,
		};
}

static void expect_equal_blocks(const struct mc_block *block)
{
	const int written = (int)align_up(block->width, 8 << mc_width_class(block->width));

	expect_equal_targets(block->width * sample_bytes(), block->height,
			     (written - block->width) * sample_bytes());
	expect_equal(&tmp[PORTABLE], &tmp[VECTOR], MC_TMP_STRIDE * sizeof(int16_t),
		     block->width * (int)sizeof(int16_t), block->height);
}

static void check_mc(int plane, enum mc_width width_class, enum mc_output output,
		     enum mc_filter filter)
{
	static const char *const outputs[] = { "put", "prep", "average" };
	static const char *const filters[] = { "copy", "h", "v", "hv" };
	struct mc_block block[NUM_TWINS];

	if (!BEGIN_ENTRY(mc[plane][width_class][output][filter], "mc_%s_%s_%s_w%d",
			 plane_names[plane], outputs[output], filters[filter],
			 width_class == MC_UP_TO_64 ? 64 : 8 << width_class))
		return;
	while (next_round()) {
		const uint8_t *src =
			canvas_origin(&source) + (ptrdiff_t)pick(0, 31) * sample_bytes();
		const int fx = filter & MC_H ? pick(1, plane ? 7 : 3) : 0;
		const int fy = filter & MC_V ? pick(1, plane ? 7 : 3) : 0;

		pick_blocks(block, width_class);
		RUN_BOTH(dsp[twin].mc[plane][width_class][output][filter](&block[twin], src,
									  CANVAS_STRIDE, fx, fy));
		expect_equal_blocks(block);
	}
}

static void check_weight(enum mc_width width_class)
{
	struct mc_block block[NUM_TWINS];

	if (!BEGIN_ENTRY(weight[width_class], "weight_w%d",
			 width_class == MC_UP_TO_64 ? 64 : 8 << width_class))
		return;
	while (next_round()) {
		const int log2_wd = pick_extreme(0, 7) + 14 - test_depth, max = 1 << test_depth;
		struct mc_weights weights = { .shift = log2_wd + pick(0, 1) };

		for (int parity = 0; parity < 2; parity++) {
			weights.rounding[parity] = pick_extreme(-max, max - 1) * (1 << log2_wd);
			for (int i = 0; i < 2; i++) {
				weights.weight[i][parity] = (int16_t)pick_extreme(-127, 255);
				weights.rounding[parity] += weights.weight[i][parity] * MC_BIAS;
			}
		}
		pick_blocks(block, width_class);
		fill_intermediate(&second_tmp);
		RUN_BOTH(dsp[twin].weight[width_class](&block[twin], &second_tmp, &weights));
		expect_equal_blocks(block);
	}
}

static void check_transform(enum transform transform)
{
	const int size = transform_size(transform);
	int16_t out[NUM_TWINS][MAX_TB_SIZE * MAX_TB_SIZE] CACHE_ALIGNED;
	struct coef coefs[MAX_TB_SIZE * MAX_TB_SIZE];

	if (!BEGIN_ENTRY(transform[transform], "%s_%d", transform == DST_4 ? "dst" : "dct", size))
		return;
	while (next_round()) {
		const int limit = 1 << pick_extreme(3, 15), sparseness = pick_extreme(0, 7);
		struct residual residual = {
			.last_x = is_timed_round() ? size / 2 - 1 : pick_extreme(0, size - 1),
			.last_y = is_timed_round() ? size / 2 - 1 : pick_extreme(0, size - 1),
		};

		for (int x = 0; x <= residual.last_x; x++)
			for (int y = 0; y <= residual.last_y; y++)
				if (!pick(0, is_timed_round() ? 3 : sparseness))
					coef_put(&coefs[residual.count++], COEF_POSITION(x, y),
						 pick_extreme(-limit, limit - 1), false);
		RUN_BOTH(dsp[twin].transform[transform](out[twin], coefs, &residual,
							20 - test_depth));
		expect_equal(out[PORTABLE], out[VECTOR], 2L * size, 2 * size, size);
	}
}

static void check_add_residual(int plane, int index)
{
	int16_t residual[2][MAX_TB_SIZE * MAX_TB_SIZE] CACHE_ALIGNED;

	if (!BEGIN_ENTRY(add_residual[plane][index], "add_residual_%s_%d", plane_names[plane],
			 4 << index))
		return;
	while (next_round()) {
		const int limit = 1 << pick_extreme(3, 15);

		for (int i = 0; i < 2 * MAX_TB_SIZE * MAX_TB_SIZE; i++)
			residual[i % 2][i / 2] = (int16_t)pick_extreme(-limit, limit - 1);
		RUN_BOTH(dsp[twin].add_residual[plane][index](canvas_origin(&target[twin]),
							      CANVAS_STRIDE, residual[0],
							      residual[1], test_depth));
		expect_equal_targets(0, 0, 0);
	}
}

static void check_add_dc(int plane, int index)
{
	if (!BEGIN_ENTRY(add_dc[plane][index], "add_dc_%s_%d", plane_names[plane], 4 << index))
		return;
	while (next_round()) {
		const int limit = 1 << pick_extreme(3, test_depth);
		const int even = pick_extreme(-limit, limit), odd = pick_extreme(-limit, limit);

		RUN_BOTH(dsp[twin].add_dc[plane][index](canvas_origin(&target[twin]), CANVAS_STRIDE,
							even, odd, test_depth));
		expect_equal_targets(0, 0, 0);
	}
}

/* All of a side, half of it, or any part. */
static uint16_t pick_available(int units)
{
	return pick(0, 2) ? low_bits(units >> pick(0, 1)) : pick_extreme(0, (int)low_bits(units));
}

static void check_intra(int plane, int index, int first_mode, int last_mode, const char *name)
{
	const int size = 4 << index, log2_unit = plane && size < MAX_TB_SIZE ? 1 : 2;

	if (!BEGIN_ENTRY(intra[plane][index], "intra_%s_%s_%d", name, plane_names[plane], size))
		return;
	for (int mode = first_mode; next_round();
	     mode = mode == last_mode ? first_mode : mode + 1) {
		const struct intra_params params = {
			.mode = mode,
			.flags = is_timed_round() ?
					 INTRA_HAS_CORNER :
					 pick(0, size < MAX_TB_SIZE ? 15 : 7) | (pick(0, 3) > 0),
			.left = is_timed_round() ? low_bits(size >> log2_unit) :
						   pick_available(2 * size >> log2_unit),
			.top = is_timed_round() ? low_bits(2 * size >> log2_unit) :
						  pick_available(2 * size >> log2_unit),
			.log2_unit_left = log2_unit,
			.log2_unit_top = log2_unit,
		};

		RUN_BOTH(dsp[twin].intra[plane][index](canvas_origin(&target[twin]), CANVAS_STRIDE,
						       &params, test_depth));
		expect_equal_targets(0, 0, 0);
	}
}

static void check_deblock(int plane, enum edge_direction direction)
{
	struct edge edges[64 + 2 * EDGE_BATCH] = { 0 };

	if (!BEGIN_ENTRY(deblock[plane][direction], "deblock_%s_%s", plane_names[plane],
			 direction == EDGE_VERTICAL ? "vertical" : "horizontal"))
		return;
	while (next_round()) {
		const int count = is_timed_round() ? 64 : pick_extreme(1, 64);

		for (int i = 0; i < count; i++)
			edges[i] = (struct edge){
				.offset =
					i / 8 * 8 * (int)CANVAS_STRIDE + i % 8 * 8 * sample_bytes(),
				.tc = { pick_extreme(0, 24), pick_extreme(0, 24) },
				.beta = pick_extreme(0, 64),
				.flags = pick(0, 1) ? 0 : pick(0, 3),
			};
		for (int i = 0; i < EDGE_BATCH - 1; i++)
			edges[count + i] = edges[count - 1];
		RUN_BOTH(dsp[twin].deblock[plane][direction](canvas_origin(&target[twin]),
							     CANVAS_STRIDE, edges, count,
							     test_depth));
		expect_equal_targets(0, 0, 0);
	}
}

static void check_sao(sao_fn *portable, sao_fn *vector, sao_fn *inherited, const char *name)
{
	sao_fn *const functions[NUM_TWINS] = { portable, vector };
	const int limit = ((1 << (imin(test_depth, 10) - 5)) - 1) << imax(test_depth - 10, 0);
	struct sao_block block[NUM_TWINS];

	if (!BEGIN(vector, inherited, "hevc_sao_%s", name))
		return;
	while (next_round()) {
		const int width = 8 * pick_extreme(1, 16), height = pick_extreme(2, 64);
		const ptrdiff_t neighbour =
			pick(0, 1) * CANVAS_STRIDE + (ptrdiff_t)pick(-2, 2) * sample_bytes();
		struct sao sao = { .band_position = { pick_extreme(0, 31), pick_extreme(0, 31) } };

		for (int i = 0; i < 8; i++)
			sao.offset[i / 4][i % 4] = (int16_t)pick_extreme(-limit, limit);
		for (int twin = 0; twin < NUM_TWINS; twin++)
			block[twin] = (struct sao_block){
				.dst = canvas_origin(&target[twin]),
				.src = canvas_origin(&source),
				.dst_stride = CANVAS_STRIDE,
				.src_stride = CANVAS_STRIDE,
				.width = is_timed_round() ? 64 : width,
				.height = is_timed_round() ? 64 : height,
				.depth = test_depth,
			};
		RUN_BOTH(functions[twin](&block[twin], &sao, neighbour));
		expect_equal_targets(block->width * sample_bytes(), block->height, CACHE_LINE);
	}
}

static void check_plane(int plane)
{
	for (int width_class = 0; width_class < NUM_MC_WIDTHS; width_class++)
		for (int output = 0; output < NUM_MC_OUTPUTS; output++)
			for (int filter = 0; filter < NUM_MC_FILTERS; filter++)
				check_mc(plane, width_class, output, filter);

	for (int index = 0; index < NUM_TB_SIZES; index++) {
		check_add_residual(plane, index);
		check_add_dc(plane, index);
		check_intra(plane, index, INTRA_PLANAR, INTRA_PLANAR, "planar");
		check_intra(plane, index, INTRA_DC, INTRA_DC, "dc");
		check_intra(plane, index, INTRA_DC + 1, INTRA_DIAGONAL - 1, "horizontal");
		check_intra(plane, index, INTRA_DIAGONAL, INTRA_LAST, "vertical");
	}
	check_deblock(plane, EDGE_VERTICAL);
	check_deblock(plane, EDGE_HORIZONTAL);
}

void check_hevc(void)
{
	hevc_dsp_init(&dsp[PORTABLE], test_depth, FW_SIMD_NONE);
	hevc_dsp_init(&dsp[VECTOR], test_depth, test_simd);
	hevc_dsp_init(&below, test_depth, test_simd - 1);

	for (int plane = 0; plane < MAX_PLANES; plane++)
		check_plane(plane);
	for (int width_class = 0; width_class < NUM_MC_WIDTHS; width_class++)
		check_weight(width_class);
	for (int transform = 0; transform < NUM_TRANSFORMS; transform++)
		check_transform(transform);
	check_sao(dsp[PORTABLE].sao_band, dsp[VECTOR].sao_band, below.sao_band, "band");
	check_sao(dsp[PORTABLE].sao_edge, dsp[VECTOR].sao_edge, below.sao_edge, "edge");
	check_sao(dsp[PORTABLE].sao_copy, dsp[VECTOR].sao_copy, below.sao_copy, "copy");
}
