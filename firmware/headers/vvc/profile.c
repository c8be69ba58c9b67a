// SPDX-License-Identifier: MIT
/* profile_tier_level() (7.3.3). */
#include "firmware/headers/vvc/sets.h"

/* The constraints of version 1, from gci_intra_only_constraint_flag on. */
#define CONSTRAINT_BITS 71

static void skip_general_constraints_info(struct bits *b)
{
	if (bits_flag(b)) { /* gci_present_flag */
		bits_skip(b, CONSTRAINT_BITS);
		bits_skip(b, bits_u(b, 8)); /* gci_num_additional_bits */
	}
	vvc_skip_alignment(b);
}

void vvc_parse_ptl(struct bits *b, struct vvc_ptl *ptl, bool profile_present,
		   int max_sublayers_minus1)
{
	size_t sublayer_levels;

	if (profile_present) {
		ptl->general_profile_idc = bits_u(b, 7);
		ptl->general_tier_flag = bits_flag(b);
	}
	ptl->general_level_idc = bits_u(b, 8);
	bits_skip(b, 2); /* ptl_frame_only_constraint_flag, ptl_multilayer_enabled_flag */
	if (profile_present)
		skip_general_constraints_info(b);
	sublayer_levels = __builtin_popcount(bits_u(b, max_sublayers_minus1));
	vvc_skip_alignment(b);
	bits_skip(b, 8 * sublayer_levels);
	if (profile_present)
		bits_skip(b, 32 * (size_t)bits_u(b, 8)); /* general_sub_profile_idc */
}
