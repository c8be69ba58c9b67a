// SPDX-License-Identifier: MIT
#include "firmware/headers/syntax.h"

#define MAX_DPB_SIZE 16

const char *parse_trailing_bits(const struct bits *b)
{
	struct bits rest = *b;

	if (!bits_align(&rest) || rest.next != rest.end)
		return "it does not end with rbsp_trailing_bits()";
	return NULL;
}

const char *parse_dpb_limits(struct bits *b, struct dpb_limits *limits, bool each_sub_layer,
			     int max_sub_layers_minus1)
{
	int first = each_sub_layer ? 0 : max_sub_layers_minus1;
	const char *violation = NULL;

	for (int i = first; i <= max_sub_layers_minus1; i++) {
		struct dpb_limits *l = &limits[i];

		READ_UE(b, l, max_dec_pic_buffering_minus1, MAX_DPB_SIZE - 1);
		READ_UE(b, l, max_num_reorder_pics, MAX_DPB_SIZE - 1);
		READ_UE(b, l, max_latency_increase_plus1, UE_MAX);
		if (l->max_num_reorder_pics > l->max_dec_pic_buffering_minus1) {
			violation = "max_num_reorder_pics is above max_dec_pic_buffering_minus1";
			l->max_dec_pic_buffering_minus1 = l->max_num_reorder_pics;
		}
		if (i > first &&
		    (l->max_num_reorder_pics < l[-1].max_num_reorder_pics ||
		     l->max_dec_pic_buffering_minus1 < l[-1].max_dec_pic_buffering_minus1))
			violation = "a sub-layer has smaller DPB limits than the one below it";
	}
	for (int i = 0; i < first; i++)
		limits[i] = limits[first];
	return violation;
}

void parse_window(struct bits *b, uint32_t offsets[4])
{
	for (int side = 0; side < 4; side++)
		offsets[side] = UE(b, conf_win_offset, UE_MAX);
}
