// SPDX-License-Identifier: MIT
/* Profile, tier and level (7.3.3, A.3). */
#include "userspace/lib/hevc/syntax/syntax.h"

#define PROFILE_BITS 88

enum profile_idc {
	PROFILE_MAIN = 1,
	PROFILE_MAIN_10,
	PROFILE_MAIN_STILL_PICTURE,
	PROFILE_RANGE_EXTENSIONS,
	PROFILE_HIGH_THROUGHPUT,
};

static const char *const profile_names[] = {
	"Unspecified",
	"Main",
	"Main 10",
	"Main Still Picture",
	"Format Range Extensions",
	"High Throughput",
	"Multiview Main",
	"Scalable Main",
	"3D Main",
	"Screen Content Coding",
	"Scalable Format Range Extensions",
	"High Throughput Screen Content Coding",
};

void hevc_parse_ptl(struct bits *b, struct hevc_ptl *ptl, int max_sub_layers_minus1)
{
	size_t sub_layer_bits = 0;

	ptl->general_profile_space = bits_u(b, 2);
	ptl->general_tier_flag = bits_flag(b);
	ptl->general_profile_idc = bits_u(b, 5);
	ptl->general_profile_compatibility_flags = bits_u(b, 32);
	ptl->general_progressive_source_flag = bits_flag(b);
	ptl->general_interlaced_source_flag = bits_flag(b);
	bits_skip(b, 46); /* the constraint flags */
	ptl->general_level_idc = bits_u(b, 8);

	for (int i = 0; i < max_sub_layers_minus1; i++) {
		sub_layer_bits += bits_flag(b) ? PROFILE_BITS : 0;
		sub_layer_bits += bits_flag(b) ? 8 : 0;
	}
	if (max_sub_layers_minus1)
		bits_skip(b, 16 - 2 * max_sub_layers_minus1); /* reserved_zero_2bits */
	bits_skip(b, sub_layer_bits);
}

/* The profile that the stream names, or else the first known one that it is compatible with. */
static unsigned int effective_profile(const struct hevc_ptl *ptl)
{
	unsigned int named = ptl->general_profile_idc;

	if (named && named < ARRAY_SIZE(profile_names))
		return named;
	for (unsigned int idc = PROFILE_MAIN; idc < ARRAY_SIZE(profile_names); idc++)
		if (ptl->general_profile_compatibility_flags << idc >> 31)
			return idc;
	return named;
}

bool hevc_profile_is_known(const struct hevc_ptl *ptl)
{
	return !ptl->general_profile_space && effective_profile(ptl) < ARRAY_SIZE(profile_names);
}

const char *hevc_profile_name(const struct hevc_ptl *ptl)
{
	return hevc_profile_is_known(ptl) ? profile_names[effective_profile(ptl)] : "Reserved";
}

/* Early encoders left the profile at 0, and their streams are Main. */
bool hevc_profile_is_supported(const struct hevc_ptl *ptl)
{
	return !ptl->general_profile_space && effective_profile(ptl) <= PROFILE_HIGH_THROUGHPUT;
}

bool hevc_profile_has_extensions(const struct hevc_ptl *ptl)
{
	return ptl->general_profile_space || effective_profile(ptl) >= PROFILE_RANGE_EXTENSIONS;
}

const char *hevc_check_profile(const struct hevc_ptl *ptl, const struct slvpu_format *format)
{
	unsigned int idc = effective_profile(ptl);

	if (idc < PROFILE_MAIN || idc > PROFILE_MAIN_STILL_PICTURE)
		return NULL;
	if (format->chroma != SLVPU_CHROMA_420)
		return "its profile allows only 4:2:0";
	if (MAX(format->luma_depth, format->chroma_depth) > (idc == PROFILE_MAIN_10 ? 10 : 8))
		return "its bit depth is above its profile's";
	return NULL;
}
