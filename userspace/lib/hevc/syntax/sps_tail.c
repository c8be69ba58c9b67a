// SPDX-License-Identifier: MIT
/* The end of the sequence parameter set, where encoders go wrong: the VUI and the extensions. */
#include "userspace/lib/hevc/syntax/syntax.h"
#include "userspace/lib/stream/format.h"

static void parse_range_extension(struct bits *b, struct hevc_sps *sps)
{
	static const uint32_t range_flags[] = {
		SLVPU_HEVC_RANGE_FLAG_TRANSFORM_SKIP_ROTATION,
		SLVPU_HEVC_RANGE_FLAG_TRANSFORM_SKIP_CONTEXT,
		SLVPU_HEVC_RANGE_FLAG_IMPLICIT_RDPCM,
		SLVPU_HEVC_RANGE_FLAG_EXPLICIT_RDPCM,
		SLVPU_HEVC_RANGE_FLAG_EXTENDED_PRECISION_PROCESSING,
		SLVPU_HEVC_RANGE_FLAG_INTRA_SMOOTHING_DISABLED,
		SLVPU_HEVC_RANGE_FLAG_HIGH_PRECISION_OFFSETS,
		SLVPU_HEVC_RANGE_FLAG_PERSISTENT_RICE_ADAPTATION,
		SLVPU_HEVC_RANGE_FLAG_CABAC_BYPASS_ALIGNMENT,
	};

	for (size_t i = 0; i < ARRAY_SIZE(range_flags); i++)
		READ_FLAG(b, sps->range_flags, range_flags[i]);
}

static void skip_palette(struct bits *b, const struct slvpu_format *format)
{
	size_t entry_bits =
		format->luma_depth + (format_components(format) - 1) * format->chroma_depth;

	UE(b, palette_max_size, UE_MAX);
	UE(b, delta_palette_max_predictor_size, UE_MAX);
	if (bits_flag(b)) /* sps_palette_predictor_initializers_present_flag */
		bits_skip(b, entry_bits * (UE(b, sps_num_palette_predictor_initializers_minus1,
					      UINT16_MAX) +
					   1));
}

/* Returns NULL, or the refusal of the first tool that it enables. */
static const char *parse_scc_extension(struct bits *b, const struct slvpu_format *format)
{
	bool sps_curr_pic_ref_enabled_flag = bits_flag(b);
	bool palette_mode_enabled_flag = bits_flag(b);
	unsigned int motion_vector_resolution_control_idc;
	bool intra_boundary_filtering_disabled_flag;

	if (palette_mode_enabled_flag)
		skip_palette(b, format);
	motion_vector_resolution_control_idc = bits_u(b, 2);
	intra_boundary_filtering_disabled_flag = bits_flag(b);

	if (sps_curr_pic_ref_enabled_flag)
		return HEVC_SCC_REFUSAL("intra block copy");
	if (palette_mode_enabled_flag)
		return HEVC_SCC_REFUSAL("palette mode");
	if (motion_vector_resolution_control_idc)
		return HEVC_SCC_REFUSAL("adaptive motion vector resolution");
	if (intra_boundary_filtering_disabled_flag)
		return HEVC_SCC_REFUSAL("disabled intra boundary filters");
	return NULL;
}

/* The 3D extension is for higher layers, and is not read. */
static void parse_extensions(struct bits *b, struct hevc_sps *sps)
{
	unsigned int present = bits_flag(b) ? bits_u(b, 8) : 0;

	forgive_lost_end(b);
	if (present & HEVC_RANGE_EXTENSION)
		parse_range_extension(b, sps);
	if (present & HEVC_MULTILAYER_EXTENSION)
		bits_skip(b, 1); /* inter_view_mv_vert_constraint_flag */
	if (present & HEVC_SCC_EXTENSION)
		sps->refusal = present & HEVC_3D_EXTENSION ? HEVC_SCC_REFUSAL("with 3D") :
							     parse_scc_extension(b, &sps->format);
	if ((present & HEVC_EXTENSION_4BITS) && !hevc_profile_is_known(&sps->ptl))
		sps->refusal = UNKNOWN_EXTENSION;
	if (!(present & (HEVC_3D_EXTENSION | HEVC_EXTENSION_4BITS)))
		bits_violate(b, parse_trailing_bits(b));
}

static bool ends_here(const struct bits *b)
{
	return !b->fault && !parse_trailing_bits(b);
}

/*
 * Recovery: encoders of the standard's drafts wrote no default_display_window_flag. If the set makes
 * sense when it is read in that way, @b moves to its end and @sps has that reading.
 */
static bool recover_draft_vui(struct bits *b, struct hevc_sps *sps, struct buffer *cpbs)
{
	struct hevc_sps draft = *sps;
	struct bits rest = *b;

	draft.format.picture_rate = (struct slvpu_ratio){};
	hevc_parse_vui(&rest, &draft, NULL, true);
	if (bits_flag(&rest) || !ends_here(&rest) || !draft.format.picture_rate.num)
		return false;
	if (cpbs)
		cpbs->size = 0;
	sps->vui.hrd = (struct slvpu_ctrl_hevc_hrd){};
	hevc_parse_vui(b, sps, cpbs, true);
	bits_violate(b, "its VUI follows a draft of the standard");
	return true;
}

/*
 * Recovery: version 1 has nothing after the VUI that decoding needs. So a fault costs only the values
 * that come after it, and bits that make no well-formed extension enable no tool.
 */
static void recover_version_1(struct bits *b, struct hevc_sps *sps)
{
	sps->range_flags = 0;
	sps->refusal = NULL;
	if (b->fault)
		b->violation = "its VUI is broken";
	b->fault = NULL;
}

void hevc_parse_sps_tail(struct bits *b, struct hevc_sps *sps, struct buffer *cpbs)
{
	bool vui_parameters_present_flag = bits_flag(b);
	struct bits vui = *b;

	/* E.3.1 infers this where there is no VUI. */
	sps->vui.frame_field_info_present_flag = sps->ptl.general_progressive_source_flag &&
						 sps->ptl.general_interlaced_source_flag;
	if (vui_parameters_present_flag)
		hevc_parse_vui(b, sps, cpbs, false);
	parse_extensions(b, sps);
	if (ends_here(b) || hevc_profile_has_extensions(&sps->ptl))
		return;

	recover_version_1(b, sps);
	if (vui_parameters_present_flag && recover_draft_vui(&vui, sps, cpbs))
		*b = vui;
}
