// SPDX-License-Identifier: MIT
#include <assert.h>
#include <stdlib.h>

#include "userspace/include/slvpu-coding.h"
#include "userspace/lib/api/inspection.h"

#define SAME_VALUE(name) ((int)SLVPU_##name == (int)FW_##name)

static_assert(SLVPU_BLOCK_SIZE == 1 << FW_BLOCK_LOG2_SIZE, "the sizes of a block differ");
static_assert(sizeof(struct fw_block) <= sizeof(struct slvpu_block), "the blocks share an array");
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
	struct slvpu_block blocks[]; /* until the picture is done, the firmware's smaller ones */
};

static void add_reference(struct slvpu_coding *coding, int32_t order_count)
{
	uint32_t i = coding->reference_count++;

	for (; i && coding->references[i - 1] > order_count; i--)
		coding->references[i] = coding->references[i - 1];
	coding->references[i] = order_count;
}

struct fw_inspection *inspection_begin(const struct codec *codec, const struct backend_job *job)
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

/* From the end, so that no block is overwritten before it has been read. */
static void publish_blocks(struct inspection *record)
{
	size_t count = (size_t)record->coding.blocks_wide * record->coding.blocks_high;

	while (count--) {
		struct fw_block b = record->firmware.blocks[count];

		record->blocks[count] = (struct slvpu_block){
			.mv = { { b.mv[0][0], b.mv[0][1] }, { b.mv[1][0], b.mv[1][1] } },
			.ref_idx = { b.ref_idx[0], b.ref_idx[1] },
			.kind = b.kind,
			.intra_mode = b.intra_mode,
			.qp = b.qp,
			.lossless = b.lossless,
			.spared = b.spared,
			.boundary = { b.boundary[0], b.boundary[1] },
			.strength = { b.strength[0], b.strength[1] },
		};
	}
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
	publish_blocks(record);
	picture->frame.coding = &record->coding;
}
