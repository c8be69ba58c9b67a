// SPDX-License-Identifier: MIT
#include <linux/media.h>
#include <string.h>
#include <unistd.h>

#include "userspace/lib/backends/v4l2/request.h"

static const uint8_t start_code[] = { 0, 0, 1 };

struct slice_run request_next_run(const struct device *d, const struct backend_job *job,
				  const struct slice_run *done)
{
	const struct job_slice *slices = job->slices.data;
	struct slice_run run = {
		.first = done->first + done->count,
		.offset = done->offset + done->size,
		.first_entry_point = done->first_entry_point + done->entry_points,
	};

	while (run.first + run.count < job_slice_count(job) && !(run.count && d->slice_based)) {
		run.size += slices[run.first + run.count].size;
		run.entry_points += slices[run.first + run.count].entry_points;
		run.count++;
	}
	return run;
}

/* The elements of a job's control that go with a run. */
static size_t select_elements(const struct codec_control *control, const struct buffer *payload,
			      const struct slice_run *run, size_t *first)
{
	*first = 0;
	if (!payload->size)
		return 0;
	switch (control->scope) {
	case CONTROL_SLICE:
		*first = run->first;
		return run->count;
	case CONTROL_ENTRY_POINT:
		*first = run->first_entry_point;
		return run->entry_points;
	default:
		return payload->size / control->element_size;
	}
}

const struct codec_control *request_find_shortfall(const struct device *d,
						   const struct backend_job *job)
{
	const struct codec_v4l2 *codec = d->codec->v4l2;
	struct slice_run run = {};

	while ((run = request_next_run(d, job, &run)).count) {
		for (unsigned int i = 0; i < codec->control_count; i++) {
			const struct device_control *room = &d->controls[i];
			size_t first, count;

			count = select_elements(&codec->controls[i], &job->controls[i], &run,
						&first);
			if (!room->max_elements) {
				if (job->essential >> i & 1)
					return &codec->controls[i];
			} else if (count > room->max_elements ||
				   (count && count < room->max_elements && !room->dynamic)) {
				return &codec->controls[i];
			}
		}
	}
	return NULL;
}

static int set_controls(struct request *r, const struct device *d, const struct backend_job *job,
			const struct slice_run *run)
{
	const struct codec_v4l2 *codec = d->codec->v4l2;
	struct v4l2_ext_control list[JOB_MAX_CONTROLS];
	struct v4l2_ext_controls controls = {
		.which = V4L2_CTRL_WHICH_REQUEST_VAL,
		.request_fd = r->fd,
		.controls = list,
	};

	for (unsigned int i = 0; i < codec->control_count; i++) {
		const struct codec_control *control = &codec->controls[i];
		size_t first, count = select_elements(control, &job->controls[i], run, &first);
		size_t size = count * control->element_size;
		uint8_t *elements;

		if (!count || !d->controls[i].max_elements)
			continue;
		elements = (uint8_t *)job->controls[i].data + first * control->element_size;
		if (d->start_codes && control->add_start_code) {
			if (buffer_set(&r->scratch, elements, size))
				return -ENOMEM;
			elements = r->scratch.data;
			for (size_t at = 0; at < size; at += control->element_size)
				control->add_start_code(elements + at, sizeof(start_code));
		}
		list[controls.count++] = (struct v4l2_ext_control){ .id = control->id,
								    .size = size,
								    .ptr = elements };
	}
	return v4l2_call(d->video_fd, VIDIOC_S_EXT_CTRLS, &controls);
}

static void copy_slices(uint8_t *to, const struct device *d, const struct backend_job *job,
			const struct slice_run *run)
{
	const uint8_t *from = (const uint8_t *)job->bitstream.data + run->offset;
	const struct job_slice *slices = job->slices.data;

	for (unsigned int i = run->first; i < run->first + run->count; i++) {
		if (d->start_codes)
			to = mempcpy(to, start_code, sizeof(start_code));
		to = mempcpy(to, from, slices[i].size);
		from += slices[i].size;
	}
}

int request_queue(struct request *r, const struct device *d, struct queue *output,
		  const struct backend_job *job, const struct slice_run *run)
{
	bool more = run->first + run->count < job_slice_count(job);
	struct queue_request request = {
		.bytes_used = run->size + (d->start_codes ? run->count * sizeof(start_code) : 0),
		.timestamp = picture_timestamp(job->picture),
		.flags = more ? V4L2_BUF_FLAG_M2M_HOLD_CAPTURE_BUF : 0,
	};
	int ret = r->fd < 0 ? v4l2_call(d->media_fd, MEDIA_IOC_REQUEST_ALLOC, &r->fd) : 0;

	if (!ret)
		ret = queue_get(output, request.bytes_used, &r->bitstream);
	if (ret)
		return ret;
	copy_slices(r->bitstream->data, d, job, run);
	request.fd = r->fd;

	ret = set_controls(r, d, job, run);
	if (!ret)
		ret = queue_push(output, r->bitstream, &request);
	if (!ret)
		ret = v4l2_call(r->fd, MEDIA_REQUEST_IOC_QUEUE, NULL);
	if (ret)
		request_recycle(r);
	else
		queue_mark_queued(output, r->bitstream);
	return ret;
}

void request_recycle(struct request *r)
{
	if (!r->bitstream || r->bitstream->queued)
		return;
	/* A driver may return the buffer a moment before it completes the request. */
	if (v4l2_call(r->fd, MEDIA_REQUEST_IOC_REINIT, NULL)) {
		close(r->fd);
		r->fd = -1;
	}
	mapping_put(r->bitstream);
	r->bitstream = NULL;
}

void request_free(struct request *r)
{
	if (r->fd >= 0)
		close(r->fd);
	if (r->bitstream)
		mapping_put(r->bitstream);
	buffer_free(&r->scratch);
}
