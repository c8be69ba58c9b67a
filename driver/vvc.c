// SPDX-License-Identifier: GPL-2.0
/* VVC: its controls, and what a request's controls mean. The rules are in firmware/rules. */

#include <kunit/visibility.h>

#include "driver/codec.h"
#include "driver/trace.h"
#include "driver/vvc.h"
#include "firmware/rules/vvc_vps.h"
#include "uapi/slvpu-controls.h"

/* The smallest valid 8-bit 4:2:0 sequence, which fits any OUTPUT format. */
static const struct slvpu_ctrl_vvc_sps slvpu_vvc_default_sps = {
	.sps_pic_width_max_in_luma_samples = SLVPU_VVC_MIN_SIZE,
	.sps_pic_height_max_in_luma_samples = SLVPU_VVC_MIN_SIZE,
	.sps_chroma_format_idc = SLVPU_SAMPLING_420,
	.max_num_merge_cand = 1,
};

static const char *const slvpu_vvc_decode_modes[] = { "Slice-Based", "Frame-Based", NULL };
static const char *const slvpu_vvc_start_codes[] = { "No Start Code", "Annex B Start Code", NULL };

/* clang-format off */
#define SLVPU_MENU(_id, _name, _items)							\
	.cfg.id = (_id), .cfg.name = (_name), .cfg.type = V4L2_CTRL_TYPE_MENU,		\
	.cfg.qmenu = (_items)

static const struct slvpu_control slvpu_vvc_controls[SLVPU_VVC_NUM_CONTROLS] = {
	[SLVPU_VVC_DECODE_MODE] = {
		.role = SLVPU_ROLE_DECODE_MODE,
		SLVPU_MENU(SLVPU_CID_VVC_DECODE_MODE, "VVC Decode Mode", slvpu_vvc_decode_modes),
	},
	[SLVPU_VVC_START_CODE] = {
		.role = SLVPU_ROLE_START_CODE,
		SLVPU_MENU(SLVPU_CID_VVC_START_CODE, "VVC Start Code", slvpu_vvc_start_codes),
	},
	[SLVPU_VVC_VPS] = {
		SLVPU_COMPOUND(SLVPU_CID_VVC_VPS, "VVC Video Parameter Set",
			       struct slvpu_ctrl_vvc_vps),
	},
	[SLVPU_VVC_OLS] = {
		SLVPU_COMPOUND(SLVPU_CID_VVC_OLS, "VVC Output Layer Sets",
			       struct slvpu_ctrl_vvc_ols),
		SLVPU_DYNAMIC_ARRAY(SLVPU_VVC_MAX_OLSS),
	},
	[SLVPU_VVC_SPS] = {
		.role = SLVPU_ROLE_SEQUENCE,
		SLVPU_COMPOUND(SLVPU_CID_VVC_SPS, "VVC Sequence Parameter Set",
			       struct slvpu_ctrl_vvc_sps),
		.cfg.p_def.p_const = &slvpu_vvc_default_sps,
	},
	[SLVPU_VVC_PPS] = {
		SLVPU_COMPOUND(SLVPU_CID_VVC_PPS, "VVC Picture Parameter Set",
			       struct slvpu_ctrl_vvc_pps),
	},
	[SLVPU_VVC_TILES] = {
		SLVPU_COMPOUND(SLVPU_CID_VVC_TILES, "VVC Tiles", struct slvpu_ctrl_vvc_tiles),
	},
	[SLVPU_VVC_SUBPICS] = {
		SLVPU_COMPOUND(SLVPU_CID_VVC_SUBPICS, "VVC Subpictures",
			       struct slvpu_ctrl_vvc_subpic),
		SLVPU_DYNAMIC_ARRAY(SLVPU_VVC_MAX_SLICES),
	},
	[SLVPU_VVC_PH] = {
		SLVPU_COMPOUND(SLVPU_CID_VVC_PICTURE_HEADER, "VVC Picture Header",
			       struct slvpu_ctrl_vvc_picture_header),
	},
	[SLVPU_VVC_DECODE] = {
		SLVPU_COMPOUND(SLVPU_CID_VVC_DECODE_PARAMS, "VVC Decode Parameters",
			       struct slvpu_ctrl_vvc_decode_params),
	},
	[SLVPU_VVC_ALF] = {
		SLVPU_COMPOUND(SLVPU_CID_VVC_ALF, "VVC Adaptive Loop Filter",
			       struct slvpu_ctrl_vvc_alf),
	},
	[SLVPU_VVC_LMCS] = {
		SLVPU_COMPOUND(SLVPU_CID_VVC_LMCS, "VVC Luma Mapping", struct slvpu_ctrl_vvc_lmcs),
	},
	[SLVPU_VVC_SCALING] = {
		SLVPU_COMPOUND(SLVPU_CID_VVC_SCALING_LIST, "VVC Scaling List",
			       struct slvpu_ctrl_vvc_scaling_list),
	},
	[SLVPU_VVC_SLICES] = {
		.role = SLVPU_ROLE_SLICES,
		SLVPU_COMPOUND(SLVPU_CID_VVC_SLICE_PARAMS, "VVC Slice Parameters",
			       struct slvpu_ctrl_vvc_slice_params),
		SLVPU_DYNAMIC_ARRAY(SLVPU_VVC_MAX_SLICES),
	},
	[SLVPU_VVC_HEADERS] = {
		.role = SLVPU_ROLE_AUDIT,
		SLVPU_COMPOUND(SLVPU_CID_VVC_HEADERS, "VVC Headers", u8),
		SLVPU_DYNAMIC_ARRAY(SLVPU_VVC_MAX_HEADERS),
	},
};

/* clang-format on */

static_assert(SLVPU_VVC_NUM_CONTROLS <= SLVPU_MAX_CONTROLS);
static_assert(SLVPU_VVC_DPB_SIZE <= SLVPU_ACCEL_REFS);

/* The other controls have ranges that depend on the SPS. */
static const char *slvpu_vvc_check_control(u32 id, const void *data, u32 count)
{
	switch (id) {
	case SLVPU_CID_VVC_VPS:
		return slvpu_vvc_vps_is_given(data) ? slvpu_vvc_check_vps(data) : NULL;
	case SLVPU_CID_VVC_SPS:
		return slvpu_vvc_check_sps(data);
	case SLVPU_CID_VVC_ALF:
		return slvpu_vvc_check_alf(data);
	default:
		return NULL;
	}
}

/* Capture buffers have the largest size, so that a sequence can change its size within them. */
static void slvpu_vvc_read_sequence(const void *data, struct slvpu_sequence *sequence)
{
	const struct slvpu_ctrl_vvc_sps *sps = data;

	sequence->width = sps->sps_pic_width_max_in_luma_samples;
	sequence->height = sps->sps_pic_height_max_in_luma_samples;
	sequence->sampling = sps->sps_chroma_format_idc;
	sequence->depth = 8 + sps->sps_bitdepth_minus8;
}

static void slvpu_vvc_read_references(const struct slvpu_vvc_controls *c,
				      struct slvpu_request *request)
{
	const struct slvpu_ctrl_vvc_slice_params *slice;
	unsigned int list, i;

	request->dpb_size = c->decode->num_active_dpb_entries;
	for (i = 0; i < request->dpb_size; i++) {
		request->dpb[i] = c->decode->dpb[i].timestamp;
		if (c->decode->dpb[i].flags & SLVPU_VVC_DPB_FLAG_UNAVAILABLE)
			request->dpb_unavailable |= BIT(i);
	}

	for (slice = c->slices; slice < c->slices + c->num_slices; slice++)
		for (list = 0; list < 2; list++)
			for (i = 0; i < slice->num_ref_idx_active[list]; i++)
				request->dpb_used |= BIT(slice->ref_idx[list][i]);
}

/* The accelerator needs no VPS, and only the APSs that are in use. */
static unsigned long slvpu_vvc_needed_controls(const struct slvpu_vvc_controls *c)
{
	unsigned long send = BIT(SLVPU_VVC_SPS) | BIT(SLVPU_VVC_PPS) | BIT(SLVPU_VVC_TILES) |
			     BIT(SLVPU_VVC_SUBPICS) | BIT(SLVPU_VVC_PH) | BIT(SLVPU_VVC_DECODE) |
			     BIT(SLVPU_VVC_SLICES);
	u32 i;

	for (i = 0; i < c->num_slices; i++)
		if (c->slices[i].flags & SLVPU_VVC_SLICE_FLAG_ALF)
			send |= BIT(SLVPU_VVC_ALF);
	if (c->ph->flags & SLVPU_VVC_PH_FLAG_LMCS)
		send |= BIT(SLVPU_VVC_LMCS);
	if (c->ph->flags & SLVPU_VVC_PH_FLAG_EXPLICIT_SCALING_LIST)
		send |= BIT(SLVPU_VVC_SCALING);
	return send;
}

static const char *slvpu_vvc_read_request(const struct slvpu_payload *p, u32 bitstream_size,
					  struct slvpu_request *request)
{
	const struct slvpu_vvc_controls c = {
		.sps = p[SLVPU_VVC_SPS].data,
		.pps = p[SLVPU_VVC_PPS].data,
		.tiles = p[SLVPU_VVC_TILES].data,
		.subpics = p[SLVPU_VVC_SUBPICS].data,
		.ph = p[SLVPU_VVC_PH].data,
		.decode = p[SLVPU_VVC_DECODE].data,
		.alf = p[SLVPU_VVC_ALF].data,
		.lmcs = p[SLVPU_VVC_LMCS].data,
		.scaling = p[SLVPU_VVC_SCALING].data,
		.slices = p[SLVPU_VVC_SLICES].data,
		.num_subpics = p[SLVPU_VVC_SUBPICS].count,
		.num_slices = p[SLVPU_VVC_SLICES].count,
	};
	const char *why;
	u32 i;

	trace_slvpu_vvc_picture(c.sps, c.pps, c.ph, c.decode);
	for (i = 0; trace_slvpu_vvc_slice_enabled() && i < c.num_slices; i++)
		trace_slvpu_vvc_slice(&c.slices[i]);

	request->send = slvpu_vvc_needed_controls(&c);
	request->audit = BIT(SLVPU_VVC_ALF) | BIT(SLVPU_VVC_LMCS) | BIT(SLVPU_VVC_SCALING) |
			 BIT(SLVPU_VVC_HEADERS);
	why = slvpu_vvc_check_controls(&c, bitstream_size);
	if (!why)
		why = slvpu_vvc_check_against_vps(p[SLVPU_VVC_VPS].data, p[SLVPU_VVC_OLS].data,
						  p[SLVPU_VVC_OLS].count, c.decode);
	if (why)
		return why;

	slvpu_vvc_read_sequence(c.sps, &request->sequence);
	slvpu_vvc_read_references(&c, request);
	return NULL;
}

const struct slvpu_codec slvpu_vvc_codec = {
	.fourcc = SLVPU_PIX_FMT_VVC_SLICE,
	.description = "VVC Parsed Slice Data",
	.sizes.min_width = SLVPU_VVC_MIN_SIZE,
	.sizes.max_width = SLVPU_VVC_MAX_SIZE,
	.sizes.step_width = SLVPU_VVC_MIN_SIZE,
	.sizes.min_height = SLVPU_VVC_MIN_SIZE,
	.sizes.max_height = SLVPU_VVC_MAX_SIZE,
	.sizes.step_height = SLVPU_VVC_MIN_SIZE,
	.controls = slvpu_vvc_controls,
	.num_controls = SLVPU_VVC_NUM_CONTROLS,
	.check_control = slvpu_vvc_check_control,
	.read_sequence = slvpu_vvc_read_sequence,
	.read_request = slvpu_vvc_read_request,
};
EXPORT_SYMBOL_IF_KUNIT(slvpu_vvc_codec);
