// SPDX-License-Identifier: MIT
#include <linux/media.h>
#include <string.h>
#include <unistd.h>

#include "userspace/lib/backends/v4l2/quirks.h"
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

/* Leaves @payload empty if the control is not to be sent. */
static int make_payload(struct buffer *payload, const struct device *d,
			const struct backend_job *job, const struct slice_run *run,
			unsigned int index)
{
	const struct codec_control *control = &d->codec->v4l2->controls[index];
	size_t first, count = select_elements(control, &job->controls[index], run, &first);
	const uint8_t *elements = job->controls[index].data;
	size_t size = control->element_size;

	payload->size = 0;
	if (!count || !d->controls[index].max_elements)
		return 0;
	if (buffer_set(payload, elements + first * size, count * size))
		return -ENOMEM;
	if (d->start_codes && control->add_start_code)
		for (size_t i = 0; i < count; i++)
			control->add_start_code((uint8_t *)payload->data + i * size,
						sizeof(start_code));
	return quirks_amend(d, job, index, payload);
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
		struct buffer *payload = &r->payloads[i];

		if (make_payload(payload, d, job, run, i))
			return -ENOMEM;
		if (payload->size)
			list[controls.count++] = (struct v4l2_ext_control){
				.id = codec->controls[i].id,
				.size = payload->size,
				.ptr = payload->data,
			};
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
	size_t size = run->size + (d->start_codes ? run->count * sizeof(start_code) : 0);
	size_t zeros = quirks_padding(d, size) + quirks_overread(d);
	struct queue_request request = {
		.bytes_used = size + quirks_padding(d, size),
		.timestamp = picture_timestamp(job->picture),
		.flags = more ? V4L2_BUF_FLAG_M2M_HOLD_CAPTURE_BUF : 0,
	};
	int ret = r->fd < 0 ? v4l2_call(d->media_fd, MEDIA_IOC_REQUEST_ALLOC, &r->fd) : 0;

	if (!ret)
		ret = queue_get(output, size + zeros, &r->bitstream);
	if (ret)
		return ret;
	copy_slices(r->bitstream->data, d, job, run);
	memset((uint8_t *)r->bitstream->data + size, 0, zeros);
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
	for (int i = 0; i < JOB_MAX_CONTROLS; i++)
		buffer_free(&r->payloads[i]);
}
