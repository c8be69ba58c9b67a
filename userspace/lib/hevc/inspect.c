// SPDX-License-Identifier: MIT
/* What an HEVC job says about how its picture was coded. */
#include "firmware/headers/hevc/nal_types.h"
#include "firmware/inspect.h"
#include "firmware/rules/hevc.h"
#include "userspace/include/slvpu-coding.h"
#include "userspace/lib/hevc/hevc.h"

#define NAME(type) [HEVC_##type] = #type

static const char *const nal_names[] = {
	NAME(TRAIL_N),	NAME(TRAIL_R),	  NAME(TSA_N),	  NAME(TSA_R),
	NAME(STSA_N),	NAME(STSA_R),	  NAME(RADL_N),	  NAME(RADL_R),
	NAME(RASL_N),	NAME(RASL_R),	  NAME(BLA_W_LP), NAME(BLA_W_RADL),
	NAME(BLA_N_LP), NAME(IDR_W_RADL), NAME(IDR_N_LP), NAME(CRA_NUT),
};

static const struct codec_counter counters[] = {
	{ FW_COUNT_INTRA_UNITS, "units", "intra" },
	{ FW_COUNT_INTER_UNITS, "units", "inter" },
	{ FW_COUNT_SKIPPED_UNITS, "units", "skipped" },
	{ FW_COUNT_PCM_UNITS, "units", "pcm" },
	{ FW_COUNT_LOSSLESS_UNITS, "units", "lossless" },
	{ FW_COUNT_MPM_0, "mpm", "first" },
	{ FW_COUNT_MPM_1, "mpm", "second" },
	{ FW_COUNT_MPM_2, "mpm", "third" },
	{ FW_COUNT_MPM_MISS, "mpm", "miss" },
	{ FW_COUNT_MERGE_SPATIAL, "merge", "spatial" },
	{ FW_COUNT_MERGE_TEMPORAL, "merge", "temporal" },
	{ FW_COUNT_MERGE_COMBINED, "merge", "combined" },
	{ FW_COUNT_MERGE_ZERO, "merge", "zero" },
	{ FW_COUNT_MVD_BLOCKS, "merge", "none" },
	{ FW_COUNT_EDGES_FILTERED, "edges", "filtered" },
	{ FW_COUNT_EDGES_SPARED, "edges", "spared" },
};

static void describe(const struct backend_job *job, struct slvpu_coding *coding)
{
	const struct v4l2_ctrl_hevc_slice_params *slices = job->controls[HEVC_CONTROL_SLICES].data;
	unsigned int slice_type = V4L2_HEVC_SLICE_TYPE_I;

	for (unsigned int i = 0; i < job_slice_count(job); i++)
		slice_type = MIN(slice_type, slices[i].slice_type);
	coding->slice_type = "BPI"[slice_type];
	coding->nal_type = nal_names[slices[0].nal_unit_type];
	coding->temporal_id = slices[0].nuh_temporal_id_plus1 - 1;
	coding->angular_modes = 33;
}

static int32_t order_count(const struct backend_job *job, unsigned int entry)
{
	const struct v4l2_ctrl_hevc_decode_params *decode = job->controls[HEVC_CONTROL_DECODE].data;

	return decode->dpb[entry].pic_order_cnt_val;
}

const struct codec_inspection hevc_inspection = {
	.counters = counters,
	.counter_count = ARRAY_SIZE(counters),
	.describe = describe,
	.order_count = order_count,
};
