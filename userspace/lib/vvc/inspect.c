// SPDX-License-Identifier: MIT
/* What a VVC job says about how its picture was coded. */
#include "firmware/headers/vvc/nal_types.h"
#include "firmware/inspect.h"
#include "userspace/include/slvpu-coding.h"
#include "userspace/lib/vvc/vvc.h"

#define NAME(type) [VVC_##type] = #type

static const char *const nal_names[] = {
	NAME(TRAIL_NUT),  NAME(STSA_NUT), NAME(RADL_NUT), NAME(RASL_NUT),
	NAME(IDR_W_RADL), NAME(IDR_N_LP), NAME(CRA_NUT),  NAME(GDR_NUT),
};

static const struct codec_counter counters[] = {
	{ FW_COUNT_INTRA_UNITS, "units", "intra" },
	{ FW_COUNT_INTER_UNITS, "units", "inter" },
	{ FW_COUNT_SKIPPED_UNITS, "units", "skipped" },
	{ FW_COUNT_COPY_UNITS, "units", "copied" },
	{ FW_COUNT_PALETTE_UNITS, "units", "palette" },
	{ FW_COUNT_MPM_PLANAR, "mpm", "planar" },
	{ FW_COUNT_MPM_0, "mpm", "first" },
	{ FW_COUNT_MPM_1, "mpm", "second" },
	{ FW_COUNT_MPM_2, "mpm", "third" },
	{ FW_COUNT_MPM_3, "mpm", "fourth" },
	{ FW_COUNT_MPM_4, "mpm", "fifth" },
	{ FW_COUNT_MPM_MISS, "mpm", "miss" },
	{ FW_COUNT_MERGE_SPATIAL, "merge", "spatial" },
	{ FW_COUNT_MERGE_TEMPORAL, "merge", "temporal" },
	{ FW_COUNT_MERGE_HISTORY, "merge", "history" },
	{ FW_COUNT_MERGE_AVERAGED, "merge", "averaged" },
	{ FW_COUNT_MERGE_ZERO, "merge", "zero" },
	{ FW_COUNT_MVD_BLOCKS, "merge", "none" },
	{ FW_COUNT_MERGE_SUB_BLOCK_TEMPORAL, "sub_block", "temporal" },
	{ FW_COUNT_MERGE_AFFINE_INHERITED, "sub_block", "inherited" },
	{ FW_COUNT_MERGE_AFFINE_CONSTRUCTED, "sub_block", "constructed" },
};

/* No control has the type of a slice's NAL unit, as decoding does not depend on it. */
static const char *name_nal_type(const struct backend_job *job)
{
	const struct job_slice *slices = job->slices.data;
	const uint8_t *unit = job->bitstream.data;
	unsigned int type = unit[1] >> 3;

	for (unsigned int i = 0; i < job_slice_count(job); unit += slices[i++].size)
		if (unit[1] >> 3 != type)
			return "mixed";
	return nal_names[type];
}

static void describe(const struct backend_job *job, struct slvpu_coding *coding)
{
	struct slvpu_vvc_controls c = vvc_job_controls(job);
	unsigned int slice_type = SLVPU_VVC_SLICE_TYPE_I;

	for (unsigned int i = 0; i < c.num_slices; i++)
		slice_type = MIN(slice_type, c.slices[i].sh_slice_type);
	coding->slice_type = "BPI"[slice_type];
	coding->nal_type = name_nal_type(job);
	coding->temporal_id = c.decode->temporal_id;
	coding->angular_modes = 65;
}

static int32_t order_count(const struct backend_job *job, unsigned int entry)
{
	return vvc_job_controls(job).decode->dpb[entry].pic_order_cnt_val;
}

const struct codec_inspection vvc_inspection = {
	.counters = counters,
	.counter_count = ARRAY_SIZE(counters),
	.describe = describe,
	.order_count = order_count,
};
