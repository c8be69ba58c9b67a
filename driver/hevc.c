// SPDX-License-Identifier: GPL-2.0
/* HEVC: its controls, and what a request's controls mean. The rules are in firmware/rules. */

#include <kunit/visibility.h>

#include "driver/codec.h"
#include "driver/hevc.h"
#include "driver/trace.h"
#include "firmware/rules/hevc_places.h"
#include "firmware/rules/hevc_vps.h"
#include "uapi/slvpu-controls.h"
#include "uapi/slvpu-hevc-rps.h"

/* With wavefronts, one for each row of the smallest CTBs in each column of tiles. */
#define SLVPU_HEVC_MAX_ENTRY_POINTS \
	(DIV_ROUND_UP(SLVPU_HEVC_MAX_SIZE, 16) * SLVPU_HEVC_MAX_TILE_COLUMNS)

/* 7.4.3.2 */
#define SLVPU_HEVC_MAX_SHORT_TERM_SETS 64
#define SLVPU_HEVC_MAX_LONG_TERM_CANDIDATES 32

/* The range extensions that put something into slice headers. */
#define SLVPU_HEVC_RANGE_IN_SLICES \
	(SLVPU_HEVC_RANGE_FLAG_HIGH_PRECISION_OFFSETS | SLVPU_HEVC_RANGE_FLAG_CHROMA_QP_OFFSET_LIST)

/* The smallest valid 8-bit 4:2:0 sequence, which fits any OUTPUT format. */
static const struct v4l2_ctrl_hevc_sps slvpu_hevc_default_sps = {
	.pic_width_in_luma_samples = SLVPU_HEVC_MIN_SIZE,
	.pic_height_in_luma_samples = SLVPU_HEVC_MIN_SIZE,
	.log2_diff_max_min_luma_coding_block_size = 1,
	.chroma_format_idc = SLVPU_SAMPLING_420,
};

static const struct slvpu_ctrl_hevc_layer_set slvpu_hevc_base_layer_set = { BIT(0) };

/* clang-format off */
#define SLVPU_EXTENSION(...) .role = SLVPU_ROLE_EXTENSION, SLVPU_COMPOUND(__VA_ARGS__)

static const struct slvpu_control slvpu_hevc_controls[SLVPU_HEVC_NUM_CONTROLS] = {
	[SLVPU_HEVC_SPS] = {
		.role = SLVPU_ROLE_SEQUENCE,
		.cfg.id = V4L2_CID_STATELESS_HEVC_SPS,
		.cfg.p_def.p_const = &slvpu_hevc_default_sps,
	},
	[SLVPU_HEVC_PPS] = {
		.cfg.id = V4L2_CID_STATELESS_HEVC_PPS,
	},
	[SLVPU_HEVC_SLICES] = {
		.role = SLVPU_ROLE_SLICES,
		.cfg.id = V4L2_CID_STATELESS_HEVC_SLICE_PARAMS,
		SLVPU_DYNAMIC_ARRAY(SLVPU_HEVC_MAX_SLICES),
	},
	[SLVPU_HEVC_SCALING] = {
		.cfg.id = V4L2_CID_STATELESS_HEVC_SCALING_MATRIX,
	},
	[SLVPU_HEVC_DECODE] = {
		.role = SLVPU_ROLE_PICTURE,
		.cfg.id = V4L2_CID_STATELESS_HEVC_DECODE_PARAMS,
	},
	[SLVPU_HEVC_DECODE_MODE] = {
		.role = SLVPU_ROLE_DECODE_MODE,
		.cfg.id = V4L2_CID_STATELESS_HEVC_DECODE_MODE,
	},
	[SLVPU_HEVC_START_CODE] = {
		.role = SLVPU_ROLE_START_CODE,
		.cfg.id = V4L2_CID_STATELESS_HEVC_START_CODE,
	},
	[SLVPU_HEVC_ENTRY_POINTS] = {
		.role = SLVPU_ROLE_ENTRY_POINTS,
		.cfg.id = V4L2_CID_STATELESS_HEVC_ENTRY_POINT_OFFSETS,
		.cfg.max = U32_MAX,
		.cfg.step = 1,
		SLVPU_DYNAMIC_ARRAY(SLVPU_HEVC_MAX_ENTRY_POINTS),
	},
	[SLVPU_HEVC_PROFILE] = {
		.role = SLVPU_ROLE_PROFILE,
		.cfg.id = V4L2_CID_MPEG_VIDEO_HEVC_PROFILE,
		.cfg.max = V4L2_MPEG_VIDEO_HEVC_PROFILE_MAIN_10,
	},
	[SLVPU_HEVC_LEVEL] = {
		.role = SLVPU_ROLE_LEVEL,
		.cfg.id = V4L2_CID_MPEG_VIDEO_HEVC_LEVEL,
		.cfg.max = V4L2_MPEG_VIDEO_HEVC_LEVEL_6_2,
	},
	[SLVPU_HEVC_VPS] = {
		SLVPU_EXTENSION(SLVPU_CID_HEVC_VPS, "HEVC Video Parameter Set",
				struct slvpu_ctrl_hevc_vps),
	},
	[SLVPU_HEVC_LAYER_SETS] = {
		SLVPU_EXTENSION(SLVPU_CID_HEVC_LAYER_SETS, "HEVC Layer Sets",
				struct slvpu_ctrl_hevc_layer_set),
		SLVPU_DYNAMIC_ARRAY(SLVPU_HEVC_MAX_LAYER_SETS),
		.cfg.p_def.p_const = &slvpu_hevc_base_layer_set,
	},
	[SLVPU_HEVC_HRD] = {
		SLVPU_EXTENSION(SLVPU_CID_HEVC_HRD, "HEVC HRD Parameters",
				struct slvpu_ctrl_hevc_hrd),
		SLVPU_DYNAMIC_ARRAY(SLVPU_HEVC_MAX_LAYER_SETS),
	},
	[SLVPU_HEVC_CPB] = {
		SLVPU_EXTENSION(SLVPU_CID_HEVC_CPB, "HEVC CPB Specifications",
				struct slvpu_ctrl_hevc_cpb),
		SLVPU_DYNAMIC_ARRAY(SLVPU_HEVC_MAX_CPBS),
	},
	[SLVPU_HEVC_RANGE] = {
		SLVPU_EXTENSION(SLVPU_CID_HEVC_RANGE_PARAMS, "HEVC Range Parameters",
				struct slvpu_ctrl_hevc_range_params),
	},
	[SLVPU_HEVC_RANGE_SLICES] = {
		SLVPU_EXTENSION(SLVPU_CID_HEVC_RANGE_SLICE_PARAMS, "HEVC Range Slice Parameters",
				struct slvpu_ctrl_hevc_range_slice_params),
		SLVPU_DYNAMIC_ARRAY(SLVPU_HEVC_MAX_SLICES),
	},
	/* These two are mainline's, but are described in full for the kernels that lack them. */
	[SLVPU_HEVC_ST_RPS] = {
		.role = SLVPU_ROLE_SPS_SETS,
		SLVPU_COMPOUND(V4L2_CID_STATELESS_HEVC_EXT_SPS_ST_RPS, "HEVC Short Term Ref Sets",
			       struct v4l2_ctrl_hevc_ext_sps_st_rps),
		.cfg.type = V4L2_CTRL_TYPE_HEVC_EXT_SPS_ST_RPS,
		SLVPU_DYNAMIC_ARRAY(SLVPU_HEVC_MAX_SHORT_TERM_SETS),
	},
	[SLVPU_HEVC_LT_RPS] = {
		.role = SLVPU_ROLE_SPS_SETS,
		SLVPU_COMPOUND(V4L2_CID_STATELESS_HEVC_EXT_SPS_LT_RPS, "HEVC Long Term Ref Sets",
			       struct v4l2_ctrl_hevc_ext_sps_lt_rps),
		.cfg.type = V4L2_CTRL_TYPE_HEVC_EXT_SPS_LT_RPS,
		SLVPU_DYNAMIC_ARRAY(SLVPU_HEVC_MAX_LONG_TERM_CANDIDATES),
	},
};

/* clang-format on */

static_assert(SLVPU_HEVC_NUM_CONTROLS <= SLVPU_MAX_CONTROLS);

static const char *slvpu_hevc_check_st_rps(const struct v4l2_ctrl_hevc_ext_sps_st_rps *sets,
					   u32 count)
{
	u32 i;

	for (i = 0; i < count; i++) {
		if (sets[i].flags & ~V4L2_HEVC_EXT_SPS_ST_RPS_FLAG_INTER_REF_PIC_SET_PRED)
			return "a short-term set has an unknown flag";
		if (sets[i].num_negative_pics + sets[i].num_positive_pics >
		    V4L2_HEVC_DPB_ENTRIES_NUM_MAX)
			return "a short-term set has more than 16 pictures";
	}
	return NULL;
}

static const char *slvpu_hevc_check_lt_rps(const struct v4l2_ctrl_hevc_ext_sps_lt_rps *candidates,
					   u32 count)
{
	u32 i;

	for (i = 0; i < count; i++)
		if (candidates[i].flags & ~V4L2_HEVC_EXT_SPS_LT_RPS_FLAG_USED_LT)
			return "a long-term candidate has an unknown flag";
	return NULL;
}

/* Chromium chooses a capture format with such an SPS. No request can be decoded with it. */
static bool slvpu_hevc_is_outline(const struct v4l2_ctrl_hevc_sps *sps)
{
	const struct v4l2_ctrl_hevc_sps outline = {
		.pic_width_in_luma_samples = sps->pic_width_in_luma_samples,
		.pic_height_in_luma_samples = sps->pic_height_in_luma_samples,
		.bit_depth_luma_minus8 = sps->bit_depth_luma_minus8,
		.bit_depth_chroma_minus8 = sps->bit_depth_chroma_minus8,
		.chroma_format_idc = sps->chroma_format_idc,
	};

	return !memcmp(sps, &outline, sizeof(outline));
}

static const char *slvpu_hevc_check_control(u32 id, const void *data, u32 count)
{
	const struct slvpu_ctrl_hevc_range_slice_params *range_slices = data;
	const char *why = NULL;
	u32 i;

	switch (id) {
	case V4L2_CID_STATELESS_HEVC_SPS:
		return slvpu_hevc_is_outline(data) ? slvpu_hevc_check_format(data) :
						     slvpu_hevc_check_sps(data);
	case V4L2_CID_STATELESS_HEVC_DECODE_PARAMS:
		return slvpu_hevc_check_decode(data);
	case V4L2_CID_STATELESS_HEVC_EXT_SPS_ST_RPS:
		return slvpu_hevc_check_st_rps(data, count);
	case V4L2_CID_STATELESS_HEVC_EXT_SPS_LT_RPS:
		return slvpu_hevc_check_lt_rps(data, count);
	case SLVPU_CID_HEVC_VPS:
		return slvpu_hevc_check_vps(data);
	case SLVPU_CID_HEVC_LAYER_SETS:
		return slvpu_hevc_check_layer_sets(data, count);
	case SLVPU_CID_HEVC_HRD:
		return slvpu_hevc_check_hrd(data, count);
	case SLVPU_CID_HEVC_CPB:
		return slvpu_hevc_check_cpbs(data, count);
	case SLVPU_CID_HEVC_RANGE_SLICE_PARAMS:
		for (i = 0; !why && i < count; i++)
			why = slvpu_hevc_check_range_slice(&range_slices[i]);
		return why;
	default:
		return NULL;
	}
}

static void slvpu_hevc_read_sequence(const void *data, struct slvpu_sequence *sequence)
{
	const struct v4l2_ctrl_hevc_sps *sps = data;

	sequence->width = sps->pic_width_in_luma_samples;
	sequence->height = sps->pic_height_in_luma_samples;
	sequence->sampling = sps->chroma_format_idc;
	sequence->depth = 8 + max(sps->bit_depth_luma_minus8, sps->bit_depth_chroma_minus8);
	sequence->mixed_depths = sps->bit_depth_luma_minus8 != sps->bit_depth_chroma_minus8;
}

static unsigned long slvpu_hevc_list_entries(const u8 *ref_idx, unsigned int active_minus1)
{
	unsigned long used = 0;
	unsigned int i;

	for (i = 0; i <= active_minus1; i++)
		if (ref_idx[i] != SLVPU_HEVC_MISSING_REFERENCE)
			used |= BIT(ref_idx[i]);
	return used;
}

static unsigned long slvpu_hevc_set_entries(const u8 *set, unsigned int count)
{
	unsigned long used = 0;
	unsigned int i;

	for (i = 0; i < count; i++)
		if (set[i] < V4L2_HEVC_DPB_ENTRIES_NUM_MAX)
			used |= BIT(set[i]);
	return used;
}

/* All the pictures that a slice may put into its lists (8.3.4). */
static unsigned long slvpu_hevc_current_entries(const struct v4l2_ctrl_hevc_decode_params *decode)
{
	return slvpu_hevc_set_entries(decode->poc_st_curr_before, decode->num_poc_st_curr_before) |
	       slvpu_hevc_set_entries(decode->poc_st_curr_after, decode->num_poc_st_curr_after) |
	       slvpu_hevc_set_entries(decode->poc_lt_curr, decode->num_poc_lt_curr);
}

static void slvpu_hevc_read_references(const struct slvpu_hevc_controls *c,
				       struct slvpu_request *request)
{
	const struct v4l2_ctrl_hevc_slice_params *slice;
	unsigned int i;

	request->dpb_size = c->decode->num_active_dpb_entries;
	for (i = 0; i < request->dpb_size; i++)
		request->dpb[i] = c->decode->dpb[i].timestamp;

	if (!c->slices) {
		request->dpb_used = slvpu_hevc_current_entries(c->decode);
		return;
	}
	for (slice = c->slices; slice < c->slices + c->num_slices; slice++) {
		if ((slice->flags & V4L2_HEVC_SLICE_PARAMS_FLAG_DEPENDENT_SLICE_SEGMENT) ||
		    slice->slice_type == V4L2_HEVC_SLICE_TYPE_I)
			continue;
		request->dpb_used |= slvpu_hevc_list_entries(slice->ref_idx_l0,
							     slice->num_ref_idx_l0_active_minus1);
		if (slice->slice_type == V4L2_HEVC_SLICE_TYPE_B)
			request->dpb_used |=
				slvpu_hevc_list_entries(slice->ref_idx_l1,
							slice->num_ref_idx_l1_active_minus1);
	}
}

static const char *slvpu_hevc_check_with_vps(const struct slvpu_payload *p,
					     const struct slvpu_hevc_controls *c)
{
	const struct slvpu_hevc_vps_controls v = {
		.vps = p[SLVPU_HEVC_VPS].data,
		.layer_sets = p[SLVPU_HEVC_LAYER_SETS].data,
		.num_layer_sets = p[SLVPU_HEVC_LAYER_SETS].count,
		.hrd = p[SLVPU_HEVC_HRD].data,
		.num_hrd = p[SLVPU_HEVC_HRD].count,
		.cpbs = p[SLVPU_HEVC_CPB].data,
		.num_cpbs = p[SLVPU_HEVC_CPB].count,
	};

	return v.vps ? slvpu_hevc_check_against_vps(&v, c) : NULL;
}

static bool slvpu_hevc_is_set(const struct slvpu_payload *p)
{
	return p->count > 1 || memchr_inv(p->data, 0, p->elem_size);
}

/*
 * A decoder that can take no slice parameters depends on the reference sets of the SPS, if it has
 * their controls. Ours uses them only if the client does.
 */
static bool slvpu_hevc_uses_sets(const struct slvpu_payload *p)
{
	return p[SLVPU_HEVC_ST_RPS].data &&
	       (!p[SLVPU_HEVC_SLICES].elem_size || slvpu_hevc_is_set(&p[SLVPU_HEVC_ST_RPS]) ||
		slvpu_hevc_is_set(&p[SLVPU_HEVC_LT_RPS]));
}

/* The accelerator needs neither the VPS nor the entry points. */
static unsigned long slvpu_hevc_needed_controls(const struct slvpu_payload *p,
						const struct slvpu_hevc_controls *c)
{
	unsigned long send = BIT(SLVPU_HEVC_SPS) | BIT(SLVPU_HEVC_PPS) | BIT(SLVPU_HEVC_DECODE);

	if (c->slices)
		send |= BIT(SLVPU_HEVC_SLICES);
	else if (slvpu_hevc_uses_sets(p))
		send |= BIT(SLVPU_HEVC_ST_RPS) | BIT(SLVPU_HEVC_LT_RPS);
	if (c->sps->flags & V4L2_HEVC_SPS_FLAG_SCALING_LIST_ENABLED)
		send |= BIT(SLVPU_HEVC_SCALING);
	if (c->range)
		send |= BIT(SLVPU_HEVC_RANGE);
	if (c->range_slices)
		send |= BIT(SLVPU_HEVC_RANGE_SLICES);
	return send;
}

static unsigned long slvpu_hevc_audited_controls(const struct slvpu_payload *p)
{
	unsigned long audit = p[SLVPU_HEVC_ENTRY_POINTS].data ? BIT(SLVPU_HEVC_ENTRY_POINTS) : 0;

	if (slvpu_hevc_uses_sets(p))
		audit |= BIT(SLVPU_HEVC_ST_RPS) | BIT(SLVPU_HEVC_LT_RPS);
	return audit;
}

static const char *slvpu_hevc_read_request(const struct slvpu_payload *p, u32 bitstream_size,
					   struct slvpu_request *request)
{
	struct slvpu_hevc_controls c = {
		.sps = p[SLVPU_HEVC_SPS].data,
		.pps = p[SLVPU_HEVC_PPS].data,
		.decode = p[SLVPU_HEVC_DECODE].data,
		.scaling = p[SLVPU_HEVC_SCALING].data,
		.range = p[SLVPU_HEVC_RANGE].data,
		.slices = p[SLVPU_HEVC_SLICES].data,
		.num_slices = p[SLVPU_HEVC_SLICES].count,
	};
	bool has_range_slices;
	const char *why;
	u32 i;

	trace_slvpu_hevc_picture(c.sps, c.pps, c.decode);
	for (i = 0; trace_slvpu_hevc_slice_enabled() && i < c.num_slices; i++)
		trace_slvpu_hevc_slice(&c.slices[i]);

	has_range_slices = c.slices && c.range && (c.range->flags & SLVPU_HEVC_RANGE_IN_SLICES);
	if (has_range_slices && p[SLVPU_HEVC_RANGE_SLICES].count == c.num_slices)
		c.range_slices = p[SLVPU_HEVC_RANGE_SLICES].data;
	request->send = slvpu_hevc_needed_controls(p, &c);
	request->audit = slvpu_hevc_audited_controls(p);
	if (has_range_slices && !c.range_slices)
		return "the slices and their range extensions differ in number";

	/* Without slice parameters, the accelerator reads and checks the headers. */
	why = c.slices ? slvpu_hevc_check_request(&c, bitstream_size) :
			 slvpu_hevc_check_picture(&c);
	if (!why)
		why = slvpu_hevc_check_with_vps(p, &c);
	if (why)
		return why;

	slvpu_hevc_read_sequence(c.sps, &request->sequence);
	slvpu_hevc_read_references(&c, request);
	return NULL;
}

const struct slvpu_codec slvpu_hevc_codec = {
	.fourcc = V4L2_PIX_FMT_HEVC_SLICE,
	.sizes.min_width = SLVPU_HEVC_MIN_SIZE,
	.sizes.max_width = SLVPU_HEVC_MAX_SIZE,
	.sizes.step_width = SLVPU_HEVC_MIN_SIZE,
	.sizes.min_height = SLVPU_HEVC_MIN_SIZE,
	.sizes.max_height = SLVPU_HEVC_MAX_SIZE,
	.sizes.step_height = SLVPU_HEVC_MIN_SIZE,
	.controls = slvpu_hevc_controls,
	.num_controls = SLVPU_HEVC_NUM_CONTROLS,
	.check_control = slvpu_hevc_check_control,
	.read_sequence = slvpu_hevc_read_sequence,
	.read_request = slvpu_hevc_read_request,
};
EXPORT_SYMBOL_IF_KUNIT(slvpu_hevc_codec);
