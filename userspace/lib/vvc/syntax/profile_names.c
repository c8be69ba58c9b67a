// SPDX-License-Identifier: MIT
/* The profiles of annex A. */
#include "userspace/lib/vvc/syntax/syntax.h"

static const struct profile {
	uint8_t idc;
	bool version_1;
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

static const struct profile unknown = { .name = "unknown" };

static const struct profile *find_profile(const struct vvc_ptl *ptl)
{
	for (size_t i = 0; i < ARRAY_SIZE(profiles); i++)
		if (profiles[i].idc == ptl->general_profile_idc)
			return &profiles[i];
	return &unknown;
}

const char *vvc_profile_name(const struct vvc_ptl *ptl)
{
	return find_profile(ptl)->name;
}

bool vvc_profile_is_version_1(const struct vvc_ptl *ptl)
{
	return find_profile(ptl)->version_1;
}

bool vvc_profile_is_known(const struct vvc_ptl *ptl)
{
	return find_profile(ptl) != &unknown;
}
