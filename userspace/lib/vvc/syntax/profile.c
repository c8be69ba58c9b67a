// SPDX-License-Identifier: MIT
/* Profiles, tiers and levels (7.3.3, annex A). */
#include "userspace/lib/vvc/syntax/syntax.h"

/* The constraints of version 1, from gci_intra_only_constraint_flag on. */
#define CONSTRAINT_BITS 71

static const struct profile {
	uint8_t idc;
	bool supported;
	const char *name;
} profiles[] = {
	{ 0, true, "none" },
	{ 1, true, "Main 10" },
	{ 65, true, "Main 10 Still Picture" },
	{ 33, true, "Main 10 4:4:4" },
	{ 97, true, "Main 10 4:4:4 Still Picture" },
	{ 17, true, "Multilayer Main 10" },
	{ 81, true, "Multilayer Main 10 Still Picture" },
	{ 49, true, "Multilayer Main 10 4:4:4" },
	{ 113, true, "Multilayer Main 10 4:4:4 Still Picture" },
	{ 2, false, "Main 12" },
	{ 10, false, "Main 12 Intra" },
	{ 66, false, "Main 12 Still Picture" },
	{ 34, false, "Main 12 4:4:4" },
	{ 42, false, "Main 12 4:4:4 Intra" },
	{ 98, false, "Main 12 4:4:4 Still Picture" },
	{ 35, false, "Main 16 4:4:4" },
	{ 43, false, "Main 16 4:4:4 Intra" },
	{ 99, false, "Main 16 4:4:4 Still Picture" },
};

static const struct profile *find_profile(const struct vvc_ptl *ptl)
{
	static const struct profile unknown = { .name = "unknown" };

	for (size_t i = 0; i < ARRAY_SIZE(profiles); i++)
		if (profiles[i].idc == ptl->general_profile_idc)
			return &profiles[i];
	return &unknown;
}

const char *vvc_profile_name(const struct vvc_ptl *ptl)
{
	return find_profile(ptl)->name;
}

bool vvc_profile_is_supported(const struct vvc_ptl *ptl)
{
	return find_profile(ptl)->supported;
}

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
