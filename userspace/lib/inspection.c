// SPDX-License-Identifier: MIT
#include <assert.h>
#include <stdlib.h>

#include "userspace/include/slvpu-coding.h"
#include "userspace/lib/inspection.h"

/* The firmware writes its blocks straight into the public array. */
#define SAME_PLACE(field) (offsetof(struct slvpu_block, field) == offsetof(struct fw_block, field))
#define SAME_VALUE(name) ((int)SLVPU_##name == (int)FW_##name)

static_assert(sizeof(struct slvpu_block) == sizeof(struct fw_block) && SAME_PLACE(ref_idx) &&
		      SAME_PLACE(kind) && SAME_PLACE(intra_mode) && SAME_PLACE(qp) &&
		      SAME_PLACE(lossless) && SAME_PLACE(spared) && SAME_PLACE(boundary) &&
		      SAME_PLACE(strength) && SLVPU_BLOCK_SIZE == 1 << FW_BLOCK_LOG2_SIZE,
	      "the layouts of a block differ");
static_assert(SAME_VALUE(BLOCK_INTRA) && SAME_VALUE(BLOCK_PCM) && SAME_VALUE(BLOCK_INTER) &&
		      SAME_VALUE(BLOCK_MERGE) && SAME_VALUE(BLOCK_SKIP) &&
		      SAME_VALUE(BLOCK_MATRIX) && SAME_VALUE(BLOCK_COPY) &&
		      SAME_VALUE(BLOCK_PALETTE) && SAME_VALUE(BOUNDARY_CODING) &&
		      SAME_VALUE(BOUNDARY_PREDICTION) && SAME_VALUE(BOUNDARY_TRANSFORM),
	      "the constants of a block differ");

struct inspection {
	struct slvpu_coding coding;
	const struct codec_inspection *codec;
	struct fw_inspection firmware;
	struct slvpu_counter counters[FW_NUM_COUNTERS];
	struct slvpu_block blocks[];
};

static void add_reference(struct slvpu_coding *coding, int32_t order_count)
{
	uint32_t i = coding->reference_count++;

	for (; i && coding->references[i - 1] > order_count; i--)
		coding->references[i] = coding->references[i - 1];
	coding->references[i] = order_count;
}

struct fw_inspection *inspection_begin(const struct codec *codec, const struct job *job)
{
	struct picture *picture = job->picture;
	uint32_t wide = picture->frame.format.width / SLVPU_BLOCK_SIZE;
	uint32_t high = picture->frame.format.height / SLVPU_BLOCK_SIZE;
	struct inspection *record = malloc(sizeof(*record) + sizeof(*record->blocks) * wide * high);

	if (!record)
		return NULL;
	picture->inspection = record;
	record->codec = codec->inspection;
	record->coding = (struct slvpu_coding){
		.slices = job_slice_count(job),
		.bytes = job->bitstream.size,
		.counter_count = codec->inspection->counter_count,
		.counters = record->counters,
		.blocks_wide = wide,
		.blocks_high = high,
		.blocks = record->blocks,
	};
	codec->inspection->describe(job, &record->coding);
	for (int i = 0; i < PICTURE_MAX_REFS; i++)
		if (picture->used_refs >> i & 1)
			add_reference(&record->coding, codec->inspection->order_count(job, i));
	record->firmware.blocks = (struct fw_block *)record->blocks;
	return &record->firmware;
}

void inspection_end(struct picture *picture)
{
	struct inspection *record = picture->inspection;

	if (!record)
		return;
	for (unsigned int i = 0; i < record->codec->counter_count; i++) {
		const struct codec_counter *counter = &record->codec->counters[i];

		record->counters[i] = (struct slvpu_counter){
			.group = counter->group,
			.name = counter->name,
			.value = record->firmware.count[counter->index],
		};
	}
	picture->frame.coding = &record->coding;
}
