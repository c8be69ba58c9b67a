// SPDX-License-Identifier: MIT
#include <string.h>

#include "firmware/headers/hevc/slice.h"
#include "tests/audit/pictures.h"
#include "tests/lib/jobs.h"

struct room {
	struct real_picture *next;
	unsigned int count;
};

static void keep_job(void *opaque, const struct backend_job *job)
{
	struct room *room = opaque;
	struct real_picture *p = room->next;

	if (!room->count)
		return;
	room->count--;
	room->next++;
	assert_int_equal(job_slice_count(job), 1);
	assert_int_equal(job->controls[HEVC_CONTROL_ENTRY_POINTS].size, sizeof(p->entry_points));
	assert_true(job->bitstream.size <= sizeof(p->data));

	p->timestamp = picture_timestamp(job->picture);
	memcpy(&p->sps, JOB_CONTROL(job, SPS), sizeof(p->sps));
	memcpy(&p->pps, JOB_CONTROL(job, PPS), sizeof(p->pps));
	memcpy(&p->decode, JOB_CONTROL(job, DECODE), sizeof(p->decode));
	memcpy(&p->slice, JOB_CONTROL(job, SLICES), sizeof(p->slice));
	memcpy(p->entry_points, JOB_CONTROL(job, ENTRY_POINTS), sizeof(p->entry_points));
	memcpy(p->data, job->bitstream.data, job->bitstream.size);
}

void read_real_pictures(struct real_picture *pictures, unsigned int count)
{
	struct room room = { pictures, count };

	for_each_sample_job("open-gop.hevc", keep_job, &room);
	assert_int_equal(room.count, 0);
}

void falsify_entry_point(struct real_picture *p)
{
	const struct hevc_slice_context context = { .sps = &p->sps,
						    .pps = &p->pps,
						    .decode = &p->decode };
	struct bits b = bits_start(p->data, p->slice.bit_size / 8);
	struct hevc_slice slice;

	assert_true(hevc_parse_slice_unit(&b, &slice, context));
	b = slice.entry_points;
	p->entry_points[0] = (bits_u(&b, slice.offset_len) ^ 1) + 1;
	p->data[b.next - 1 - p->data] ^= 1 << b.cached;
}
