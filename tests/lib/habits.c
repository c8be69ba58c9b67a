// SPDX-License-Identifier: MIT
/*
 * Preloaded, this gives the HEVC requests of libslvpu the habits of another client.
 *
 *   HABITS=chromium      those of Chromium
 *   HABITS=ffmpeg        those of FFmpeg's v4l2request
 *   HABITS=ffmpeg-2024   the same, but bit_size still covers the slice header
 *   HABITS_LOG=FILE      a process that made requests appends their number to this file
 */
#include <dlfcn.h>
#include <linux/media.h>
#include <linux/videodev2.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>

#include "firmware/headers/bits.h"
#include "firmware/headers/hevc/nal_types.h"
#include "userspace/lib/base/util.h"

#define MAX_CONTROLS 6
#define MAX_BUFFERS 64

/**
 * struct client - what sets a client apart
 * @name: the value of HABITS
 * @controls: those that it sets in a request, in its order
 * @first_timestamp: that of capture buffer 0, in microseconds
 * @amend: changes the payload of one of those controls
 * @announce: changes an SPS that is set outside a request, and returns whether to set it at all
 */
struct client {
	const char *name;
	uint32_t controls[MAX_CONTROLS];
	unsigned int first_timestamp;
	void (*amend)(const struct v4l2_ext_control *control);
	bool (*announce)(struct v4l2_ctrl_hevc_sps *sps);
};

static int (*real_ioctl)(int fd, unsigned long request, ...);
static const struct client *client;
static unsigned int requests;

/* Of the request that is being filled. Both clients set the SPS first. */
static struct v4l2_ctrl_hevc_sps sps;

/* The library's timestamp of the picture in each capture buffer. It gives no picture 0. */
static uint64_t pictures[MAX_BUFFERS];

/* The OUTPUT buffer of a picture's first request, while it waits for the capture buffer. */
static struct {
	bool waiting;
	struct v4l2_buffer buffer;
	struct v4l2_plane planes[VIDEO_MAX_PLANES];
} first;

static void chromium_pps(struct v4l2_ctrl_hevc_pps *pps)
{
	if (!(pps->flags & V4L2_HEVC_PPS_FLAG_UNIFORM_SPACING))
		return;
	memset(pps->column_width_minus1, 0, sizeof(pps->column_width_minus1));
	memset(pps->row_height_minus1, 0, sizeof(pps->row_height_minus1));
}

static void fill_unused(uint8_t *entries, unsigned int used, uint8_t value)
{
	memset(entries + used, value, V4L2_HEVC_DPB_ENTRIES_NUM_MAX - used);
}

static void chromium_decode(struct v4l2_ctrl_hevc_decode_params *decode)
{
	fill_unused(decode->poc_st_curr_before, decode->num_poc_st_curr_before, 0xff);
	fill_unused(decode->poc_st_curr_after, decode->num_poc_st_curr_after, 0xff);
	fill_unused(decode->poc_lt_curr, decode->num_poc_lt_curr, 0xff);
	for (int i = 0; i < decode->num_active_dpb_entries; i++)
		decode->dpb[i].field_pic = V4L2_HEVC_SEI_PIC_STRUCT_FRAME;

	/* Only the build for ChromeOS fills it. */
	decode->num_delta_pocs_of_ref_rps_idx = 0;
}

static void chromium_amend(const struct v4l2_ext_control *control)
{
	if (control->id == V4L2_CID_STATELESS_HEVC_PPS)
		chromium_pps(control->ptr);
	if (control->id == V4L2_CID_STATELESS_HEVC_DECODE_PARAMS)
		chromium_decode(control->ptr);
	if (control->id == V4L2_CID_STATELESS_HEVC_SCALING_MATRIX &&
	    !(sps.flags & V4L2_HEVC_SPS_FLAG_SCALING_LIST_ENABLED))
		memset(control->ptr, 0, control->size);
}

/*
 * Chromium announces only 10 bits, and only with the fields that choose a format. The formats that
 * it cannot decode are announced here in the same way, and so is a return to 8 bits.
 */
static bool chromium_announce(struct v4l2_ctrl_hevc_sps *announced)
{
	static bool needed;

	*announced = (struct v4l2_ctrl_hevc_sps){
		.pic_width_in_luma_samples = announced->pic_width_in_luma_samples,
		.pic_height_in_luma_samples = announced->pic_height_in_luma_samples,
		.bit_depth_luma_minus8 = announced->bit_depth_luma_minus8,
		.bit_depth_chroma_minus8 = announced->bit_depth_chroma_minus8,
		.chroma_format_idc = announced->chroma_format_idc,
	};
	needed |= announced->bit_depth_luma_minus8 || announced->bit_depth_chroma_minus8 ||
		  announced->chroma_format_idc != 1;
	return needed;
}

static bool ffmpeg_sps(struct v4l2_ctrl_hevc_sps *sent)
{
	if (!(sent->flags & V4L2_HEVC_SPS_FLAG_PCM_ENABLED)) {
		sent->pcm_sample_bit_depth_luma_minus1 = -1;
		sent->pcm_sample_bit_depth_chroma_minus1 = -1;
		sent->log2_min_pcm_luma_coding_block_size_minus3 = -3;
	}
	return true;
}

/* Where a header names a set of the SPS, FFmpeg gives the length of short_term_ref_pic_set_idx. */
static uint16_t ffmpeg_set_size(uint16_t size)
{
	return size ?: ceil_log2(MAX(sps.num_short_term_ref_pic_sets, 1));
}

/* FFmpeg reads every header into one structure, which keeps what a header does not have. */
static void ffmpeg_leftovers(struct v4l2_ctrl_hevc_slice_params *slice)
{
	static struct v4l2_ctrl_hevc_slice_params last;
	bool intra = slice->slice_type == V4L2_HEVC_SLICE_TYPE_I;
	bool temporal = slice->flags & V4L2_HEVC_SLICE_PARAMS_FLAG_SLICE_TEMPORAL_MVP_ENABLED;
	uint64_t absent = 0;

	if (slice->slice_type != V4L2_HEVC_SLICE_TYPE_B)
		absent |= V4L2_HEVC_SLICE_PARAMS_FLAG_MVD_L1_ZERO;
	if (intra)
		absent |= V4L2_HEVC_SLICE_PARAMS_FLAG_CABAC_INIT;
	if (intra || !temporal)
		absent |= V4L2_HEVC_SLICE_PARAMS_FLAG_COLLOCATED_FROM_L0;
	if (intra && temporal)
		slice->collocated_ref_idx = last.collocated_ref_idx;
	slice->flags = (slice->flags & ~absent) | (last.flags & absent);
	last = *slice;
}

static void ffmpeg_slices(struct v4l2_ctrl_hevc_slice_params *slices, size_t count,
			  bool counts_header)
{
	uint32_t start = 0;

	for (struct v4l2_ctrl_hevc_slice_params *slice = slices; slice < slices + count; slice++) {
		uint32_t size = slice->bit_size / 8;

		if (!counts_header)
			slice->bit_size -= 8 * slice->data_byte_offset;
		slice->data_byte_offset += start;
		start += size;
		if (!hevc_is_idr(slice->nal_unit_type))
			slice->short_term_ref_pic_set_size =
				ffmpeg_set_size(slice->short_term_ref_pic_set_size);
		ffmpeg_leftovers(slice);
	}
}

static void ffmpeg_amend_with(const struct v4l2_ext_control *control, bool counts_header)
{
	struct v4l2_ctrl_hevc_decode_params *decode = control->ptr;

	if (control->id == V4L2_CID_STATELESS_HEVC_SPS)
		ffmpeg_sps(control->ptr);
	if (control->id == V4L2_CID_STATELESS_HEVC_SLICE_PARAMS)
		ffmpeg_slices(control->ptr,
			      control->size / sizeof(struct v4l2_ctrl_hevc_slice_params),
			      counts_header);
	if (control->id == V4L2_CID_STATELESS_HEVC_DECODE_PARAMS &&
	    !(decode->flags & V4L2_HEVC_DECODE_PARAM_FLAG_IDR_PIC))
		decode->short_term_ref_pic_set_size =
			ffmpeg_set_size(decode->short_term_ref_pic_set_size);
}

static void ffmpeg_amend(const struct v4l2_ext_control *control)
{
	ffmpeg_amend_with(control, false);
}

static void ffmpeg_2024_amend(const struct v4l2_ext_control *control)
{
	ffmpeg_amend_with(control, true);
}

/* clang-format off */
#define ID(name) V4L2_CID_STATELESS_HEVC_##name
#define CHROMIUM_CONTROLS { ID(SPS), ID(PPS), ID(SCALING_MATRIX), ID(DECODE_PARAMS) }
#define FFMPEG_CONTROLS { ID(SPS), ID(PPS), ID(DECODE_PARAMS), ID(SCALING_MATRIX), \
			  ID(SLICE_PARAMS), ID(ENTRY_POINT_OFFSETS) }
/* clang-format on */

static const struct client clients[] = {
	{ "chromium", CHROMIUM_CONTROLS, 0, chromium_amend, chromium_announce },
	{ "ffmpeg", FFMPEG_CONTROLS, 1, ffmpeg_amend, ffmpeg_sps },
	{ "ffmpeg-2024", FFMPEG_CONTROLS, 1, ffmpeg_2024_amend, ffmpeg_sps },
};

/* Return: MAX_BUFFERS if no capture buffer has that picture. */
static unsigned int find_buffer(uint64_t timestamp)
{
	unsigned int index = 0;

	while (index < MAX_BUFFERS && pictures[index] != timestamp)
		index++;
	return index;
}

/* Both clients make a timestamp from the index of a capture buffer, and so use it many times. */
static struct timeval timestamp_of(unsigned int index)
{
	return (struct timeval){ .tv_usec = client->first_timestamp + index };
}

static void stamp_references(struct v4l2_ctrl_hevc_decode_params *decode)
{
	for (int i = 0; i < decode->num_active_dpb_entries; i++) {
		struct timeval timestamp = timestamp_of(find_buffer(decode->dpb[i].timestamp));

		decode->dpb[i].timestamp = v4l2_timeval_to_ns(&timestamp);
	}
}

/*
 * The library names a picture's capture buffer only after it has queued the first request. That
 * request is therefore held back until its timestamp is known.
 */
static int queue_bitstream(int fd, struct v4l2_buffer *buffer)
{
	unsigned int index = find_buffer(v4l2_timeval_to_ns(&buffer->timestamp));

	if (index < MAX_BUFFERS) {
		buffer->timestamp = timestamp_of(index);
		return real_ioctl(fd, VIDIOC_QBUF, buffer);
	}
	first.waiting = true;
	first.buffer = *buffer;
	if (V4L2_TYPE_IS_MULTIPLANAR(buffer->type)) {
		memcpy(first.planes, buffer->m.planes, buffer->length * sizeof(*first.planes));
		first.buffer.m.planes = first.planes;
	}
	return 0;
}

/* Both clients queue the capture buffer between the OUTPUT buffer and the request. */
static int queue_picture(int fd, struct v4l2_buffer *capture)
{
	int request = first.buffer.request_fd;

	first.waiting = false;
	pictures[capture->index] = v4l2_timeval_to_ns(&first.buffer.timestamp);
	first.buffer.timestamp = timestamp_of(capture->index);
	if (real_ioctl(fd, VIDIOC_QBUF, &first.buffer) || real_ioctl(fd, VIDIOC_QBUF, capture))
		return -1;
	return real_ioctl(request, MEDIA_REQUEST_IOC_QUEUE, NULL);
}

static int queue_buffer(int fd, struct v4l2_buffer *buffer)
{
	return V4L2_TYPE_IS_OUTPUT(buffer->type) ? queue_bitstream(fd, buffer) :
						   queue_picture(fd, buffer);
}

static const struct v4l2_ext_control *find_control(const struct v4l2_ext_controls *set, uint32_t id)
{
	for (unsigned int i = 0; i < set->count; i++)
		if (set->controls[i].id == id)
			return &set->controls[i];
	return NULL;
}

/* The library makes the payloads anew for each request, so they may be changed in place. */
static int fill_request(int fd, struct v4l2_ext_controls set)
{
	struct v4l2_ext_control kept[MAX_CONTROLS];
	unsigned int count = 0;

	for (int i = 0; i < MAX_CONTROLS; i++) {
		const struct v4l2_ext_control *control = find_control(&set, client->controls[i]);

		if (!control)
			continue;
		if (control->id == V4L2_CID_STATELESS_HEVC_SPS)
			memcpy(&sps, control->ptr, sizeof(sps));
		if (control->id == V4L2_CID_STATELESS_HEVC_DECODE_PARAMS)
			stamp_references(control->ptr);
		client->amend(control);
		kept[count++] = *control;
	}
	set.controls = kept;
	set.count = count;
	requests++;
	return real_ioctl(fd, VIDIOC_S_EXT_CTRLS, &set);
}

/* Beside its SPS the library sets the two menus, which both clients leave at their defaults. */
static int set_controls(int fd, struct v4l2_ext_controls set)
{
	const struct v4l2_ext_control *given = find_control(&set, V4L2_CID_STATELESS_HEVC_SPS);
	struct v4l2_ctrl_hevc_sps announced;
	struct v4l2_ext_control control;

	if (set.which == V4L2_CTRL_WHICH_REQUEST_VAL)
		return fill_request(fd, set);
	if (given) {
		memcpy(&announced, given->ptr, sizeof(announced));
		if (!client->announce(&announced))
			return 0;
		control = *given;
		control.ptr = &announced;
		set.controls = &control;
		set.count = 1;
	}
	return real_ioctl(fd, VIDIOC_S_EXT_CTRLS, &set);
}

__attribute__((visibility("default"))) int ioctl(int fd, unsigned long request, ...)
{
	void *argument;
	va_list args;

	va_start(args, request);
	argument = va_arg(args, void *);
	va_end(args);
	if (request == VIDIOC_S_EXT_CTRLS)
		return set_controls(fd, *(struct v4l2_ext_controls *)argument);
	if (request == VIDIOC_QBUF)
		return queue_buffer(fd, argument);
	if (request == MEDIA_REQUEST_IOC_QUEUE && first.waiting)
		return 0;
	return real_ioctl(fd, request, argument);
}

__attribute__((constructor)) static void choose_client(void)
{
	const char *name = getenv("HABITS") ?: "";

	real_ioctl = dlsym(RTLD_NEXT, "ioctl");
	for (size_t i = 0; i < ARRAY_SIZE(clients); i++)
		if (!strcmp(name, clients[i].name))
			client = &clients[i];
	if (!client) {
		fprintf(stderr, "HABITS names no client: '%s'\n", name);
		exit(EXIT_FAILURE);
	}
}

__attribute__((destructor)) static void log_requests(void)
{
	const char *path = getenv("HABITS_LOG");
	FILE *log = path && requests ? fopen(path, "a") : NULL;

	if (!log)
		return;
	fprintf(log, "%u\n", requests);
	fclose(log);
}
