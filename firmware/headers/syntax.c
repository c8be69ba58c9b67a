// SPDX-License-Identifier: MIT
#include "firmware/headers/syntax.h"

/* The flags that end a set, with those of its extensions, reach into two bytes at most. */
#define MAX_LOST_BYTES 2

const char *parse_trailing_bits(const struct bits *b)
{
	struct bits rest = *b;

	if (!bits_align(&rest) || rest.next != rest.end)
		return "it does not end with rbsp_trailing_bits()";
	return NULL;
}

void forgive_lost_end(struct bits *b)
{
	if (b->fault != bits_cut_short || b->missing > MAX_LOST_BYTES)
		return;
	b->fault = NULL;
	bits_violate(b, "it lacks its last bits");
}

/* No DPB is larger than the standards allow. The other limits give way to the loosest. */
static void parse_sub_layer_limits(struct bits *b, struct dpb_limits *l)
{
	const unsigned int most = MAX_DPB_SIZE - 1;

	READ_UE(b, l, max_dec_pic_buffering_minus1, most);
	l->max_num_reorder_pics =
		ADVISORY_UE(b, max_num_reorder_pics, most, l->max_dec_pic_buffering_minus1);
	l->max_latency_increase_plus1 = ADVISORY_UE(b, max_latency_increase_plus1, UE_MAX, 0);
	if (l->max_num_reorder_pics > l->max_dec_pic_buffering_minus1) {
		bits_violate(b, "max_num_reorder_pics is above max_dec_pic_buffering_minus1");
		l->max_dec_pic_buffering_minus1 = l->max_num_reorder_pics;
	}
}

void parse_dpb_limits(struct bits *b, struct dpb_limits *limits, bool each_sub_layer,
		      int max_sub_layers_minus1)
{
	int first = each_sub_layer ? 0 : max_sub_layers_minus1;

	for (int i = first; i <= max_sub_layers_minus1; i++) {
		struct dpb_limits *l = &limits[i];

		parse_sub_layer_limits(b, l);
		if (i > first &&
		    (l->max_num_reorder_pics < l[-1].max_num_reorder_pics ||
		     l->max_dec_pic_buffering_minus1 < l[-1].max_dec_pic_buffering_minus1))
			bits_violate(b, "a sub-layer has smaller DPB limits than the one below it");
	}
	for (int i = 0; i < first; i++)
		limits[i] = limits[first];
}

void parse_window(struct bits *b, uint32_t offsets[4])
{
	for (int side = 0; side < 4; side++)
		offsets[side] = UE(b, conf_win_offset, UE_MAX);
}
