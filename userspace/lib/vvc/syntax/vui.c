// SPDX-License-Identifier: MIT
/* Video usability information (H.274 7.2). */
#include "userspace/lib/vvc/syntax/syntax.h"

/* H.273 has no such code point, and takes 0 where nothing is said. */
#define CHROMA_LOCATION_UNKNOWN 6

void vvc_parse_vui(struct bits *b, struct slvpu_format *format)
{
	bool vui_progressive_source_flag = bits_flag(b);
	bool vui_interlaced_source_flag = bits_flag(b);
	struct slvpu_colour *colour = &format->colour;

	bits_skip(b, 2); /* vui_non_packed_constraint_flag, vui_non_projected_constraint_flag */
	if (bits_flag(b)) { /* vui_aspect_ratio_info_present_flag */
		bits_skip(b, 1); /* vui_aspect_ratio_constant_flag */
		format->sample_aspect = parse_aspect_ratio(b);
	}
	if (bits_flag(b)) /* vui_overscan_info_present_flag */
		bits_skip(b, 1);
	if (bits_flag(b)) { /* vui_colour_description_present_flag */
		parse_colour_description(b, colour);
		colour->full_range = bits_flag(b);
	}
	if (bits_flag(b)) { /* vui_chroma_loc_info_present_flag */
		colour->chroma_location =
			ADVISORY_UE(b, vui_chroma_sample_loc_type, CHROMA_LOCATION_UNKNOWN, 0) %
			CHROMA_LOCATION_UNKNOWN;
		if (!vui_progressive_source_flag || vui_interlaced_source_flag)
			ADVISORY_UE(b, vui_chroma_sample_loc_type_bottom_field,
				    CHROMA_LOCATION_UNKNOWN, 0);
	}
}
