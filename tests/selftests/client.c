// SPDX-License-Identifier: MIT
#include <errno.h>
#include <fcntl.h>
#include <linux/dma-heap.h>
#include <linux/media.h>
#include <poll.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/mman.h>
#include <unistd.h>

#include "tests/selftests/client.h"
#include "tests/selftests/system.h"

#define PATIENCE_MS 20000
#define BITSTREAM_SIZE (256 * 1024)
#define PAIRS_IN_FLIGHT 3

static const uint8_t start_code[] = { 0, 0, 1 };

int try_ioctl(int fd, unsigned long request, void *argument)
{
	return ioctl(fd, request, argument) ? -errno : 0;
}

static int wait_for(int fd, short events, int timeout_ms)
{
	struct pollfd wanted = { fd, events, 0 };
	int ready = poll(&wanted, 1, timeout_ms);

	if (ready < 0)
		return -errno;
	return ready ? 0 : -ETIMEDOUT;
}

static int get_menu(struct client *client, uint32_t id)
{
	struct v4l2_control control = { .id = id };

	return try_ioctl(client->video, VIDIOC_G_CTRL, &control) ?: control.value;
}

int client_open(struct client *client)
{
	struct v4l2_capability capability;
	bool multiplanar;
	int ret;

	*client = (struct client){ .patience_ms = PATIENCE_MS };
	client->video = open_video(O_RDWR | O_NONBLOCK);
	client->media = open_media();
	if (client->video < 0 || client->media < 0)
		return client->video < 0 ? client->video : client->media;
	ret = try_ioctl(client->video, VIDIOC_QUERYCAP, &capability);
	if (ret)
		return ret;
	multiplanar = capability.device_caps & V4L2_CAP_VIDEO_M2M_MPLANE;
	client->src_type = multiplanar ? V4L2_BUF_TYPE_VIDEO_OUTPUT_MPLANE :
					 V4L2_BUF_TYPE_VIDEO_OUTPUT;
	client->dst_type = multiplanar ? V4L2_BUF_TYPE_VIDEO_CAPTURE_MPLANE :
					 V4L2_BUF_TYPE_VIDEO_CAPTURE;

	for (int i = 0; !ret && i < CLIENT_REQUESTS; i++)
		ret = try_ioctl(client->media, MEDIA_IOC_REQUEST_ALLOC, &client->requests[i]);
	client->slice_based = get_menu(client, V4L2_CID_STATELESS_HEVC_DECODE_MODE) ==
			      V4L2_STATELESS_HEVC_DECODE_MODE_SLICE_BASED;
	client->start_codes = get_menu(client, V4L2_CID_STATELESS_HEVC_START_CODE) ==
			      V4L2_STATELESS_HEVC_START_CODE_ANNEX_B;
	return ret;
}

static void unmap(struct mapping *mappings, int count)
{
	for (int i = 0; i < count; i++)
		if (mappings[i].data)
			munmap(mappings[i].data, mappings[i].size);
	memset(mappings, 0, count * sizeof(*mappings));
}

void client_close(struct client *client)
{
	unmap(client->src, CLIENT_REQUESTS);
	unmap(client->dst, CLIENT_FRAMES);
	close(client->video);
	close(client->media);
	for (int i = 0; i < CLIENT_REQUESTS; i++)
		if (client->requests[i])
			close(client->requests[i]);
	for (int i = 0; i < CLIENT_FRAMES; i++)
		if (client->dmabufs[i] > 0)
			close(client->dmabufs[i]);
	*client = (struct client){ .video = -1, .media = -1 };
}

int client_set_controls(struct client *client, int request, struct v4l2_ext_control *controls,
			unsigned int count)
{
	struct v4l2_ext_controls set = {
		.which = request < 0 ? V4L2_CTRL_WHICH_CUR_VAL : V4L2_CTRL_WHICH_REQUEST_VAL,
		.request_fd = request < 0 ? 0 : request,
		.count = count,
		.controls = controls,
	};

	return try_ioctl(client->video, VIDIOC_S_EXT_CTRLS, &set);
}

int client_set_control(struct client *client, int request, uint32_t id, const void *payload,
		       size_t size)
{
	struct v4l2_ext_control control = { .id = id, .size = size, .ptr = (void *)payload };

	return client_set_controls(client, request, &control, 1);
}

int client_set_menu(struct client *client, uint32_t id, int value)
{
	struct v4l2_control control = { id, value };

	return try_ioctl(client->video, VIDIOC_S_CTRL, &control);
}

int client_set_mode(struct client *client, bool slice_based, bool start_codes)
{
	int ret = client_set_menu(client, V4L2_CID_STATELESS_HEVC_DECODE_MODE, !slice_based);

	client->slice_based = slice_based;
	client->start_codes = start_codes;
	return ret ?: client_set_menu(client, V4L2_CID_STATELESS_HEVC_START_CODE, start_codes);
}

bool client_has_control(struct client *client, uint32_t id)
{
	struct v4l2_query_ext_ctrl query = { .id = id };

	return !try_ioctl(client->video, VIDIOC_QUERY_EXT_CTRL, &query);
}

static int format_ioctl(struct client *client, unsigned long request, enum v4l2_buf_type type,
			struct v4l2_pix_format *pix)
{
	struct v4l2_format format = { .type = type, .fmt.pix = *pix };
	struct v4l2_pix_format_mplane *mp = &format.fmt.pix_mp;
	int ret;

	if (V4L2_TYPE_IS_MULTIPLANAR(type))
		*mp = (struct v4l2_pix_format_mplane){
			.width = pix->width,
			.height = pix->height,
			.pixelformat = pix->pixelformat,
			.colorspace = pix->colorspace,
			.plane_fmt[0] = { pix->sizeimage, pix->bytesperline, { 0 } },
			.num_planes = 1,
		};
	ret = try_ioctl(client->video, request, &format);

	/* The two structures agree up to the field order. */
	*pix = format.fmt.pix;
	if (V4L2_TYPE_IS_MULTIPLANAR(type)) {
		pix->colorspace = mp->colorspace;
		pix->bytesperline = mp->plane_fmt[0].bytesperline;
		pix->sizeimage = mp->plane_fmt[0].sizeimage;
	}
	return ret;
}

int client_get_format(struct client *client, enum v4l2_buf_type type,
		      struct v4l2_pix_format *format)
{
	return format_ioctl(client, VIDIOC_G_FMT, type, format);
}

int client_set_format(struct client *client, enum v4l2_buf_type type,
		      struct v4l2_pix_format *format)
{
	return format_ioctl(client, VIDIOC_S_FMT, type, format);
}

int client_set_sps(struct client *client, uint32_t id, const void *sps, size_t size)
{
	int ret = client_set_control(client, -1, id, sps, size);

	return ret ?: client_get_format(client, client->dst_type, &client->format);
}

int client_negotiate(struct client *client, const struct sequence *sequence)
{
	struct v4l2_ctrl_hevc_sps sps = sequence_sps(sequence);
	struct v4l2_pix_format coded = {
		.width = sequence->width,
		.height = sequence->height,
		.pixelformat = V4L2_PIX_FMT_HEVC_SLICE,
		.sizeimage = BITSTREAM_SIZE,
		.colorspace = V4L2_COLORSPACE_REC709,
	};
	int ret = client_set_format(client, client->src_type, &coded);

	return ret ?: client_set_sps(client, V4L2_CID_STATELESS_HEVC_SPS, &sps, sizeof(sps));
}

static enum v4l2_memory memory_of(const struct client *client, enum v4l2_buf_type type)
{
	return type == client->dst_type && client->dmabufs[0] ? V4L2_MEMORY_DMABUF :
								V4L2_MEMORY_MMAP;
}

void client_describe(const struct client *client, struct buffer *buffer, enum v4l2_buf_type type,
		     unsigned int index)
{
	*buffer = (struct buffer){ .v4l2 = { .index = index, .type = type } };
	buffer->v4l2.memory = memory_of(client, type);
	if (buffer->v4l2.memory == V4L2_MEMORY_DMABUF) {
		buffer->v4l2.m.fd = client->dmabufs[index];
		buffer->plane.m.fd = client->dmabufs[index];
	}
	if (V4L2_TYPE_IS_MULTIPLANAR(type)) {
		buffer->v4l2.m.planes = &buffer->plane;
		buffer->v4l2.length = 1;
	}
}

static int request_buffers(struct client *client, enum v4l2_buf_type type, unsigned int count)
{
	struct v4l2_requestbuffers request = { .count = count, .type = type };
	int ret;

	request.memory = memory_of(client, type);
	ret = try_ioctl(client->video, VIDIOC_REQBUFS, &request);
	return ret ?: request.count == count ? 0 : -ENOMEM;
}

static struct mapping *mappings_of(struct client *client, enum v4l2_buf_type type)
{
	return type == client->src_type ? client->src : client->dst;
}

int client_map(struct client *client, enum v4l2_buf_type type, unsigned int index)
{
	struct mapping *mapping = &mappings_of(client, type)[index];
	bool multiplanar = V4L2_TYPE_IS_MULTIPLANAR(type);
	int fd = client->video;
	struct buffer buffer;
	off_t offset = 0;
	void *data;
	int ret;

	client_describe(client, &buffer, type, index);
	if (buffer.v4l2.memory == V4L2_MEMORY_DMABUF) {
		fd = client->dmabufs[index];
		mapping->size = client->format.sizeimage;
	} else {
		ret = try_ioctl(fd, VIDIOC_QUERYBUF, &buffer.v4l2);
		if (ret)
			return ret;
		mapping->size = multiplanar ? buffer.plane.length : buffer.v4l2.length;
		offset = multiplanar ? buffer.plane.m.mem_offset : buffer.v4l2.m.offset;
	}
	data = mmap(NULL, mapping->size, PROT_READ | PROT_WRITE, MAP_SHARED, fd, offset);
	if (data == MAP_FAILED)
		return -errno;
	mapping->data = data;
	return 0;
}

int client_make_buffers(struct client *client, enum v4l2_buf_type type)
{
	unsigned int count = type == client->src_type ? CLIENT_REQUESTS : CLIENT_FRAMES;
	int ret;

	if (mappings_of(client, type)->data)
		return 0;
	ret = request_buffers(client, type, count);
	for (unsigned int i = 0; !ret && i < count; i++)
		ret = client_map(client, type, i);
	return ret;
}

int client_queue_frame(struct client *client, unsigned int index)
{
	struct buffer buffer;

	client_describe(client, &buffer, client->dst_type, index);
	return try_ioctl(client->video, VIDIOC_QBUF, &buffer.v4l2);
}

int client_stream(struct client *client, enum v4l2_buf_type type, bool on)
{
	bool fill = on && type == client->dst_type && !client->chooses_frames;
	int ret = 0;

	for (int i = 0; !ret && fill && i < CLIENT_FRAMES; i++)
		ret = client_queue_frame(client, i);
	ret = ret ?: try_ioctl(client->video, on ? VIDIOC_STREAMON : VIDIOC_STREAMOFF, &type);
	if (on || type != client->src_type)
		return ret;

	/* Stopping completes every request. */
	for (; !ret && client->reaped < client->queued; client->reaped++)
		ret = wait_for(client->requests[client->reaped % CLIENT_REQUESTS], POLLPRI, 0);
	return ret;
}

int client_start(struct client *client)
{
	int ret = client_make_buffers(client, client->src_type);

	ret = ret ?: client_make_buffers(client, client->dst_type);
	ret = ret ?: client_stream(client, client->src_type, true);
	return ret ?: client_stream(client, client->dst_type, true);
}

int client_begin(struct client *client, const struct sequence *sequence)
{
	int ret = client_open(client);

	ret = ret ?: client_negotiate(client, sequence);
	return ret ?: client_start(client);
}

int client_free_frames(struct client *client)
{
	unmap(client->dst, CLIENT_FRAMES);
	return request_buffers(client, client->dst_type, 0);
}

int client_stop(struct client *client)
{
	int ret = client_stream(client, client->src_type, false);

	return ret ?: client_stream(client, client->dst_type, false);
}

int allocate_dmabuf(size_t size)
{
	struct dma_heap_allocation_data allocation = { .len = size, .fd_flags = O_RDWR };
	int heap = open("/dev/dma_heap/system", O_RDONLY);
	int ret = try_ioctl(heap, DMA_HEAP_IOCTL_ALLOC, &allocation);

	close(heap);
	return ret ?: (int)allocation.fd;
}

int client_allocate_dmabufs(struct client *client)
{
	for (int i = 0; i < CLIENT_FRAMES; i++) {
		client->dmabufs[i] = allocate_dmabuf(client->format.sizeimage);
		if (client->dmabufs[i] < 0)
			return client->dmabufs[i];
	}
	return 0;
}

static int reap_request(struct client *client)
{
	unsigned int index = client->reaped % CLIENT_REQUESTS;
	int ret = wait_for(client->requests[index], POLLPRI, client->patience_ms);
	struct buffer buffer;

	client_describe(client, &buffer, client->src_type, 0);
	ret = ret ?: try_ioctl(client->video, VIDIOC_DQBUF, &buffer.v4l2);
	if (ret)
		return ret;
	client->reaped++;
	client->failed_requests += !!(buffer.v4l2.flags & V4L2_BUF_FLAG_ERROR);
	return buffer.v4l2.index == index ? 0 : -EILSEQ;
}

int client_wait_for_requests(struct client *client)
{
	int ret = 0;

	while (!ret && client->reaped < client->queued)
		ret = reap_request(client);
	return ret;
}

/* A slice that claims more than SLICE_MAX_SIZE bytes gets only those. */
size_t client_copy_slice(const struct client *client, uint8_t *to, const uint8_t *data,
			 struct v4l2_ctrl_hevc_slice_params *params)
{
	size_t prefix = client->start_codes ? sizeof(start_code) : 0;
	size_t size = params->bit_size / 8 < SLICE_MAX_SIZE ? params->bit_size / 8 : SLICE_MAX_SIZE;

	memcpy(to, start_code, prefix);
	memcpy(to + prefix, data, size);
	params->bit_size += prefix * 8;
	params->data_byte_offset += prefix;
	return prefix + size;
}

static int set_picture_controls(struct client *client, int request, const struct picture *picture)
{
	int ret = client_set_control(client, request, V4L2_CID_STATELESS_HEVC_SPS, &picture->sps,
				     sizeof(picture->sps));

	ret = ret   ?:
		      client_set_control(client, request, V4L2_CID_STATELESS_HEVC_PPS,
					 &picture->pps, sizeof(picture->pps));
	return ret   ?:
		       client_set_control(client, request, V4L2_CID_STATELESS_HEVC_DECODE_PARAMS,
					  &picture->decode, sizeof(picture->decode));
}

int client_next_request(struct client *client, uint8_t **bitstream)
{
	unsigned int index = client->queued % CLIENT_REQUESTS;
	int ret = 0;

	if (client->queued - client->reaped == CLIENT_REQUESTS)
		ret = reap_request(client);
	ret = ret ?: try_ioctl(client->requests[index], MEDIA_REQUEST_IOC_REINIT, NULL);
	*bitstream = client->src[index].data;
	return ret ?: client->requests[index];
}

int client_attach_bitstream(struct client *client, size_t size, uint64_t timestamp, uint32_t flags)
{
	unsigned int index = client->queued % CLIENT_REQUESTS;
	struct buffer buffer;

	client_describe(client, &buffer, client->src_type, index);
	/* Zero is an old way of saying all. */
	buffer.v4l2.bytesused = size ?: 1;
	buffer.plane.bytesused = size ?: 1;
	buffer.v4l2.timestamp.tv_usec = (long)timestamp;
	buffer.v4l2.flags = V4L2_BUF_FLAG_REQUEST_FD | flags;
	buffer.v4l2.request_fd = client->requests[index];
	return try_ioctl(client->video, VIDIOC_QBUF, &buffer.v4l2);
}

int client_prepare(struct client *client, const struct picture *picture, unsigned int first,
		   unsigned int count, uint32_t flags)
{
	struct v4l2_ctrl_hevc_slice_params slices[PICTURE_MAX_SLICES];
	uint8_t *bitstream;
	int request = client_next_request(client, &bitstream);
	size_t size = 0;
	int ret = 0;

	if (request < 0)
		return request;
	for (unsigned int i = 0; i < count; i++) {
		slices[i] = picture->slices[first + i];
		size += client_copy_slice(client, bitstream + size, picture->data[first + i],
					  &slices[i]);
	}

	/* As other clients do, later slices leave out what has not changed. */
	if (!first)
		ret = set_picture_controls(client, request, picture);
	if (!ret && count)
		ret = client_set_control(client, request, V4L2_CID_STATELESS_HEVC_SLICE_PARAMS,
					 slices, count * sizeof(*slices));
	ret = ret ?: client_attach_bitstream(client, size, picture->timestamp, flags);
	return ret ?: request;
}

int client_queue(struct client *client)
{
	int ret = try_ioctl(client->requests[client->queued % CLIENT_REQUESTS],
			    MEDIA_REQUEST_IOC_QUEUE, NULL);

	client->queued += !ret;
	return ret;
}

int client_submit(struct client *client, const struct picture *picture)
{
	unsigned int step = client->slice_based ? 1 : picture->num_slices;
	int ret = 0;

	for (unsigned int i = 0; !ret && i < picture->num_slices; i += step) {
		bool last = i + step == picture->num_slices;

		ret = client_prepare(client, picture, i, step,
				     last ? 0 : V4L2_BUF_FLAG_M2M_HOLD_CAPTURE_BUF);
		if (ret >= 0)
			ret = client_queue(client);
	}
	return ret;
}

bool client_has_frame(struct client *client)
{
	return !wait_for(client->video, POLLIN, 0);
}

int client_receive(struct client *client, struct frame *frame)
{
	int ret = wait_for(client->video, POLLIN, client->patience_ms);
	struct buffer buffer;

	client_describe(client, &buffer, client->dst_type, 0);
	ret = ret ?: try_ioctl(client->video, VIDIOC_DQBUF, &buffer.v4l2);
	if (ret)
		return ret;
	if (buffer.v4l2.index >= CLIENT_FRAMES)
		return -ERANGE;

	client->last_frame = buffer.v4l2.index;
	frame->index = buffer.v4l2.index;
	frame->sequence = buffer.v4l2.sequence;
	frame->timestamp = v4l2_timeval_to_ns(&buffer.v4l2.timestamp) / 1000;
	frame->failed = buffer.v4l2.flags & V4L2_BUF_FLAG_ERROR;
	frame->pixels = (struct pixels){ client->dst[frame->index].data,
					 client->format.bytesperline, client->format.height };
	return client->chooses_frames ? 0 : client_queue_frame(client, frame->index);
}

/* An element that cannot be read has a cause that does not exist. */
static struct slvpu_ctrl_error get_error(struct client *client, uint32_t id, unsigned int index)
{
	struct slvpu_ctrl_error errors[SLVPU_PICTURE_ERRORS];
	struct v4l2_ext_control control = { .id = id, .size = sizeof(errors), .ptr = errors };
	struct v4l2_ext_controls controls = { .count = 1, .controls = &control };

	if (try_ioctl(client->video, VIDIOC_G_EXT_CTRLS, &controls))
		return (struct slvpu_ctrl_error){ .cause = UINT32_MAX };
	return errors[index];
}

struct slvpu_ctrl_error client_frame_error(struct client *client)
{
	return get_error(client, SLVPU_CID_PICTURE_ERRORS, client->last_frame);
}

struct slvpu_ctrl_error client_call_error(struct client *client)
{
	return get_error(client, SLVPU_CID_CALL_ERROR, 0);
}

int client_expect(struct client *client, const struct sequence *sequence, uint64_t timestamp,
		  uint32_t seed)
{
	struct frame frame;
	int ret = client_receive(client, &frame);

	if (ret)
		return ret;
	if (frame.timestamp != timestamp)
		return -EILSEQ;
	if (frame.failed)
		return FLAGGED;
	return pattern_percent(&frame.pixels, sequence, seed) == 100 ? EXACT : SILENTLY_WRONG;
}

int client_decode(struct client *client, const struct picture *picture, uint32_t seed)
{
	const struct v4l2_ctrl_hevc_sps *sps = &picture->sps;
	struct sequence sequence = { sps->pic_width_in_luma_samples,
				     sps->pic_height_in_luma_samples, sps->chroma_format_idc,
				     sps->bit_depth_luma_minus8 + 8 };
	int ret = client_submit(client, picture);

	ret = ret ?: client_wait_for_requests(client);
	return ret ?: client_expect(client, &sequence, picture->timestamp, seed);
}

int decode_afresh(void)
{
	struct client client;
	int ret = client_begin(&client, &small_sequence);

	ret = ret ?: client_decode_stream(&client, &small_sequence, 1, 1);
	client_close(&client);
	return ret;
}

int client_decode_stream(struct client *client, const struct sequence *sequence, uint32_t seed,
			 unsigned int pairs)
{
	unsigned int sent = 0;
	int ret = 0;

	for (unsigned int received = 0; !ret && received < pairs; received++) {
		for (; !ret && sent < pairs && sent < received + PAIRS_IN_FLIGHT; sent++) {
			uint64_t time = 2ULL * sent;

			ret = client_submit(client, intra_picture(sequence, time, seed + sent));
			ret = ret ?: client_submit(client, inter_picture(sequence, time + 1, time));
		}
		ret = ret ?: client_expect(client, sequence, 2ULL * received, seed + received);
		ret = ret ?: client_expect(client, sequence, 2ULL * received + 1, seed + received);
	}
	return ret;
}
