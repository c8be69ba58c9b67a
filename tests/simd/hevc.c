// SPDX-License-Identifier: MIT
/* Every entry of the HEVC DSP table, over the whole range of input that it can be given. */
#include "firmware/hevc/dsp/dsp.h"
#include "tests/simd/harness.h"

static struct hevc_dsp dsp[NUM_TWINS], below;

#define BEGIN_ENTRY(entry, ...) BEGIN(dsp[VECTOR].entry, below.entry, "hevc_" __VA_ARGS__)

/* All of a side, half of it, or any part. */
static uint16_t pick_available(int units)
{
	return pick(0, 2) ? low_bits(units >> pick(0, 1)) : pick_extreme(0, (int)low_bits(units));
}

/* Any flags, but mostly with a corner. The largest blocks have no boundary filters. */
static uint8_t pick_intra_flags(int size)
{
	const int others = INTRA_HAS_CORNER | INTRA_SMOOTH | INTRA_ALLOW_STRONG;
	const int flags = pick(0, size < MAX_TB_SIZE ? others | INTRA_BLEND_EDGES : others);

	return pick(0, 3) ? flags | INTRA_HAS_CORNER : flags;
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
			.flags = is_timed_round() ? INTRA_HAS_CORNER : pick_intra_flags(size),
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
				.offset = i / 8 * 8 * (int)CANVAS_STRIDE +
					  i % 8 * 8 * test_sample_bytes,
				.tc = { pick_extreme(0, 24), pick_extreme(0, 24) },
				.beta = pick_extreme(0, 64),
				.flags = pick(0, 1) ? 0 : pick(0, EDGE_SPARE_P | EDGE_SPARE_Q),
			};
		for (int i = 0; i < EDGE_BATCH - 1; i++)
			edges[count + i] = edges[count - 1];
		RUN_BOTH(dsp[twin].deblock[plane][direction](canvas_origin(&target[twin]),
							     CANVAS_STRIDE, edges, count,
							     test_depth));
		expect_equal_targets(0, 0, 0);
	}
}

static void check_plane(int plane)
{
	for (int index = 0; index < NUM_TB_SIZES; index++) {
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
	hevc_dsp_init(&dsp[PORTABLE], test_depth, 0);
	hevc_dsp_init(&dsp[VECTOR], test_depth, test_level->flags);
	hevc_dsp_init(&below, test_depth, test_level[-1].flags);

	for (int plane = 0; plane < MAX_PLANES; plane++)
		check_plane(plane);
}
