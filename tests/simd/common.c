// SPDX-License-Identifier: MIT
/* Every entry of the shared DSP table, over the whole range of input that it can be given. */
#include "firmware/common/dsp/dsp.h"
#include "firmware/vvc/tables/tables.h"
#include "tests/simd/harness.h"

static struct dsp dsp[NUM_TWINS], below;
static union mc_tmp tmp[NUM_TWINS], second_tmp;

/* The widths in each class. */
static const int narrowest[NUM_MC_WIDTHS] = { 4, 12, 20 }, widest[NUM_MC_WIDTHS] = { 8, 16, 64 };

#define BEGIN_ENTRY(entry, ...) BEGIN(dsp[VECTOR].entry, below.entry, __VA_ARGS__)

/* VVC's filters include all of HEVC's. */
static const int8_t *pick_taps(int plane)
{
	if (plane == PLANE_CHROMA)
		return vvc_chroma_taps[SCALING_NONE][pick(1, 31)];
	return vvc_luma_taps[pick(LUMA_FILTER_NORMAL, LUMA_FILTER_SMOOTH_HALF)][pick(1, 15)];
}

/* Two filters in turn give values from -16830 to 33150. */
static void fill_intermediate(union mc_tmp *out)
{
	/* The length is prime, so that the values do not repeat from line to line. */
	int16_t values[127];

	for (size_t i = 0; i < ARRAY_SIZE(values); i++)
		values[i] = (int16_t)(pick_extreme(-16830, 33150) - MC_BIAS);
	for (size_t i = 0; i < ARRAY_SIZE(out->narrow); i++)
		out->narrow[i] = values[i % ARRAY_SIZE(values)];
}

static void pick_blocks(struct mc_block block[NUM_TWINS], enum mc_width width_class)
{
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

	expect_equal_targets(block->width * test_sample_bytes, block->height,
			     (written - block->width) * test_sample_bytes);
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
			 plane_names[plane], outputs[output], filters[filter], widest[width_class]))
		return;
	while (next_round()) {
		const uint8_t *src =
			canvas_origin(&source) + (ptrdiff_t)pick(0, 31) * test_sample_bytes;
		const int8_t *across = pick_taps(plane), *down = pick_taps(plane);

		pick_blocks(block, width_class);
		RUN_BOTH(dsp[twin].mc[plane][width_class][output][filter](&block[twin], src,
									  CANVAS_STRIDE, across,
									  down));
		expect_equal_blocks(block);
	}
}

static void check_weight(enum mc_width width_class)
{
	struct mc_block block[NUM_TWINS];

	if (!BEGIN_ENTRY(weight[width_class], "weight_w%d", widest[width_class]))
		return;
	while (next_round()) {
		const int log2_wd = pick_extreme(0, 7) + MC_BITS - test_depth,
			  max = 1 << test_depth;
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

/* DST-VII and DCT-VIII exist only for sizes from 4 to 32. */
static const sample_pairs *pick_basis(int log2_size)
{
	if (log2_size < 2 || log2_size > 5)
		return transform_basis[TRANSFORM_DCT2][log2_size];
	return transform_basis[pick(0, NUM_TRANSFORM_TYPES - 1)][log2_size];
}

static void pick_transform(struct transform *t, struct coef *coefs, int log2_width, int log2_height)
{
	const int limit = 1 << pick_extreme(3, 15);
	const int sparseness = is_timed_round() ? 3 : pick_extreme(0, 7);
	const int width = imin(1 << log2_width, MAX_CODED);
	const int height = imin(1 << log2_height, MAX_CODED);

	*t = (struct transform){
		.coefs = coefs,
		.last_x = is_timed_round() ? (width - 1) / 2 : pick_extreme(0, width - 1),
		.last_y = is_timed_round() ? (height - 1) / 2 : pick_extreme(0, height - 1),
		.across = pick_basis(log2_width),
		.down = pick_basis(log2_height),
		.height = 1 << log2_height,
		.shift = 20 - test_depth,
	};
	for (int x = 0; x <= t->last_x; x++)
		for (int y = 0; y <= t->last_y; y++)
			if (!pick(0, sparseness))
				coefs[t->count++] =
					(struct coef){ COEF_POSITION(x, y),
						       (int16_t)pick_extreme(-limit, limit - 1) };
}

/* Both passes together, with one side of the block fixed and the other any size. */
static void check_transform(int log2_size, bool columns)
{
	int16_t out[NUM_TWINS][MAX_TRANSFORM * MAX_TRANSFORM] CACHE_ALIGNED;
	struct coef coefs[MAX_CODED * MAX_CODED];
	struct transform t;

	if (!(columns ? BEGIN_ENTRY(transform_columns[log2_size], "transform_columns_%d",
				    1 << log2_size) :
			BEGIN_ENTRY(transform_lines[log2_size], "transform_lines_%d",
				    1 << log2_size)))
		return;
	while (next_round()) {
		const int other = is_timed_round() ? log2_size : pick(0, LOG2_MAX_TRANSFORM);
		const int log2_width = columns ? other : log2_size;
		const int log2_height = columns ? log2_size : other;

		pick_transform(&t, coefs, log2_width, log2_height);
		RUN_BOTH(dsp_transform(&dsp[twin], out[twin], &t, log2_width, log2_height));
		expect_equal(out[PORTABLE], out[VECTOR], 2L << log2_width, 2 << log2_width,
			     t.height);
	}
}

static void pick_targets(struct residual_block block[NUM_TWINS], int log2_width)
{
	const int height = 1 << (is_timed_round() ? log2_width : pick(0, LOG2_MAX_TRANSFORM));

	for (int twin = 0; twin < NUM_TWINS; twin++)
		block[twin] = (struct residual_block){ canvas_origin(&target[twin]), CANVAS_STRIDE,
						       height, test_depth };
}

static void check_add_residual(int plane, int log2_width)
{
	static int16_t residual[2][MAX_TRANSFORM * MAX_TRANSFORM];
	struct residual_block block[NUM_TWINS];

	if (!BEGIN_ENTRY(add_residual[plane][log2_width], "add_residual_%s_%d", plane_names[plane],
			 1 << log2_width))
		return;
	while (next_round()) {
		const int limit = 1 << pick_extreme(3, 15);

		pick_targets(block, log2_width);
		for (int i = 0; i < 2 * block->height << log2_width; i++)
			residual[i % 2][i / 2] = (int16_t)pick_extreme(-limit, limit - 1);
		RUN_BOTH(dsp[twin].add_residual[plane][log2_width](&block[twin], residual[0],
								   residual[1]));
		expect_equal_targets(0, 0, 0);
	}
}

static void check_add_dc(int plane, int log2_width)
{
	struct residual_block block[NUM_TWINS];

	if (!BEGIN_ENTRY(add_dc[plane][log2_width], "add_dc_%s_%d", plane_names[plane],
			 1 << log2_width))
		return;
	while (next_round()) {
		const int limit = 1 << pick_extreme(3, test_depth);
		const int even = pick_extreme(-limit, limit), odd = pick_extreme(-limit, limit);

		pick_targets(block, log2_width);
		RUN_BOTH(dsp[twin].add_dc[plane][log2_width](&block[twin], even, odd));
		expect_equal_targets(0, 0, 0);
	}
}

static void check_sao(sao_fn *portable, sao_fn *vector, sao_fn *inherited, const char *name)
{
	sao_fn *const functions[NUM_TWINS] = { portable, vector };
	const int limit = ((1 << (imin(test_depth, 10) - 5)) - 1) << imax(test_depth - 10, 0);
	struct sao_block block[NUM_TWINS];

	if (!BEGIN(vector, inherited, "sao_%s", name))
		return;
	while (next_round()) {
		const int width = 8 * pick_extreme(1, 16), height = pick_extreme(2, 64);
		const ptrdiff_t neighbour =
			pick(0, 1) * CANVAS_STRIDE + (ptrdiff_t)pick(-2, 2) * test_sample_bytes;
		struct sao sao = { .band_position = { pick_extreme(0, 31), pick_extreme(0, 31) } };

		for (int c = 0; c < 2; c++)
			for (int i = 0; i < SAO_OFFSETS; i++)
				sao.offset[c][i] = (int16_t)pick_extreme(-limit, limit);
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
		expect_equal_targets(block->width * test_sample_bytes, block->height, CACHE_LINE);
	}
}

void check_common(void)
{
	dsp_init(&dsp[PORTABLE], test_depth, test_sample_bytes, 0);
	dsp_init(&dsp[VECTOR], test_depth, test_sample_bytes, test_level->flags);
	dsp_init(&below, test_depth, test_sample_bytes, test_level[-1].flags);

	for (int width_class = 0; width_class < NUM_MC_WIDTHS; width_class++) {
		for (int plane = 0; plane < MAX_PLANES; plane++)
			for (int output = 0; output < NUM_MC_OUTPUTS; output++)
				for (int filter = 0; filter < NUM_MC_FILTERS; filter++)
					check_mc(plane, width_class, output, filter);
		check_weight(width_class);
	}
	for (int log2_size = 0; log2_size <= LOG2_MAX_TRANSFORM; log2_size++) {
		check_transform(log2_size, true);
		check_transform(log2_size, false);
		for (int plane = 0; plane < MAX_PLANES; plane++) {
			check_add_residual(plane, log2_size);
			check_add_dc(plane, log2_size);
		}
	}
	check_sao(dsp[PORTABLE].sao_band, dsp[VECTOR].sao_band, below.sao_band, "band");
	check_sao(dsp[PORTABLE].sao_edge, dsp[VECTOR].sao_edge, below.sao_edge, "edge");
	check_sao(dsp[PORTABLE].sao_copy, dsp[VECTOR].sao_copy, below.sao_copy, "copy");
}
