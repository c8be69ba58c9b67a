// SPDX-License-Identifier: MIT
#include <fcntl.h>
#include <kselftest.h>
#include <linux/media.h>
#include <poll.h>
#include <signal.h>
#include <stdatomic.h>
#include <sys/mman.h>

#include "tests/selftests/random_calls.h"
#include "tests/selftests/system.h"

#define FIRST_SHARED_FD 256
#define MAPPINGS 4
#define MAX_CONTROLS 64
#define MAX_PAYLOAD (64 * 1024)
#define PAGE 4096

enum place {
	VIDEO,
	MEDIA,
	EXPORTED,
	HEAP,
	FIRST_REQUEST,
	PLACES = FIRST_REQUEST + CLIENT_REQUESTS,
};

/* Only its types are used, to describe buffers. */
static struct client model;
static struct v4l2_query_ext_ctrl controls[MAX_CONTROLS];
static unsigned int num_controls;
static _Atomic(void *) mappings[MAPPINGS];
static atomic_int last_filled = -1;
static int nothing;

unsigned int pick(struct caller *caller, unsigned int limit)
{
	return rand_r(&caller->seed) % limit;
}

static bool one_in(struct caller *caller, unsigned int odds)
{
	return !pick(caller, odds);
}

static int shared_fd(int site, int place)
{
	return FIRST_SHARED_FD + site * PLACES + place;
}

static int pick_fd(struct caller *caller, enum place place)
{
	int site = one_in(caller, 16) ? (int)pick(caller, SITES) : caller->site;

	return shared_fd(site,
			 place + (place == FIRST_REQUEST ? pick(caller, CLIENT_REQUESTS) : 0));
}

/* Moves the descriptor @fd, unless it is an error, into a shared place. */
static int keep(struct caller *caller, enum place place, int fd)
{
	if (fd < 0)
		return fd;
	dup2(fd, pick_fd(caller, place));
	return close(fd);
}

void share_client(struct caller *caller, const struct client *client)
{
	dup2(client->video, shared_fd(caller->site, VIDEO));
	dup2(client->media, shared_fd(caller->site, MEDIA));
	for (int i = 0; i < CLIENT_REQUESTS; i++)
		dup2(client->requests[i], shared_fd(caller->site, FIRST_REQUEST + i));
}

bool site_is_alive(const struct caller *caller)
{
	struct v4l2_capability capability;

	return !try_ioctl(shared_fd(caller->site, VIDEO), VIDIOC_QUERYCAP, &capability);
}

void allow_interruptions(bool allow)
{
	sigset_t signals;

	sigemptyset(&signals);
	sigaddset(&signals, SIGUSR1);
	pthread_sigmask(allow ? SIG_UNBLOCK : SIG_BLOCK, &signals, NULL);
}

/* A fault in the copy of a signal's frame is fatal, so a call that may need one gets none. */
static bool may_wait(unsigned long request)
{
	return request == VIDIOC_DQBUF || request == VIDIOC_DQEVENT;
}

/* Now and then one of the ioctl's allocations or copies fails. */
static int call_fd(struct caller *caller, int fd, unsigned long request, void *argument)
{
	int ret;

	/* VIDIOC_STREAMOFF would meet fail_command, and hold everyone up until the reset. */
	if (!one_in(caller, 12) || caller->fault < 0 || may_wait(request) ||
	    request == VIDIOC_STREAMOFF)
		return try_ioctl(fd, request, argument);

	allow_interruptions(false);
	fail_nth(caller->fault, 1 + (int)pick(caller, 1 + pick(caller, 24)));
	ret = try_ioctl(fd, request, argument);
	fail_nth_end(caller->fault);
	allow_interruptions(true);
	return ret;
}

static int call(struct caller *caller, enum place place, unsigned long request, void *argument)
{
	return call_fd(caller, pick_fd(caller, place), request, argument);
}

static uint32_t pick_type(struct caller *caller)
{
	if (one_in(caller, 32))
		return pick(caller, V4L2_BUF_TYPE_META_OUTPUT + 2);
	return pick(caller, 2) ? model.src_type : model.dst_type;
}

static uint32_t pick_memory(struct caller *caller)
{
	if (one_in(caller, 32))
		return pick(caller, V4L2_MEMORY_DMABUF + 2);
	return one_in(caller, 4) ? V4L2_MEMORY_DMABUF : V4L2_MEMORY_MMAP;
}

static uint32_t pick_index(struct caller *caller)
{
	return pick(caller, one_in(caller, 8) ? 70 : 4);
}

static uint32_t pick_fourcc(struct caller *caller)
{
	static const uint32_t fourccs[] = {
		V4L2_PIX_FMT_HEVC_SLICE, SLVPU_PIX_FMT_VVC_SLICE, V4L2_PIX_FMT_NV12,
		V4L2_PIX_FMT_P010,	 V4L2_PIX_FMT_XBGR32,	  SLVPU_PIX_FMT_P416,
		V4L2_PIX_FMT_GREY,	 V4L2_PIX_FMT_H264_SLICE,
	};

	return fourccs[pick(caller, ARRAY_SIZE(fourccs))];
}

/* @limit bounds the lengths: buffers of a format that is set must not exhaust the memory. */
static struct v4l2_format pick_format(struct caller *caller, unsigned int limit)
{
	struct v4l2_format format = { .type = pick_type(caller) };
	struct v4l2_pix_format_mplane *mp = &format.fmt.pix_mp;

	mp->width = pick(caller, limit);
	mp->height = pick(caller, limit);
	mp->pixelformat = pick_fourcc(caller);
	mp->num_planes = one_in(caller, 16) ? pick(caller, 10) : 1;
	mp->colorspace = pick(caller, V4L2_COLORSPACE_DCI_P3 + 2);
	mp->plane_fmt[0].bytesperline = pick(caller, limit);
	mp->plane_fmt[0].sizeimage = pick(caller, limit) * 1024;
	return format;
}

static void pick_buffer(struct caller *caller, struct buffer *buffer)
{
	uint32_t type = pick_type(caller);

	client_describe(&model, buffer, type, pick_index(caller));
	buffer->v4l2.memory = pick_memory(caller);
	buffer->v4l2.timestamp.tv_usec = pick(caller, 8);
	buffer->v4l2.flags = one_in(caller, 4) ? V4L2_BUF_FLAG_M2M_HOLD_CAPTURE_BUF : 0;
	if (V4L2_TYPE_IS_OUTPUT(type) != one_in(caller, 16)) {
		buffer->v4l2.flags |= V4L2_BUF_FLAG_REQUEST_FD;
		buffer->v4l2.request_fd = pick_fd(caller, FIRST_REQUEST);
	}
	buffer->plane.bytesused = 1 + pick(caller, one_in(caller, 8) ? 1 << 20 : 8000);
	buffer->plane.data_offset = one_in(caller, 8) ? pick(caller, 8000) : 0;
	buffer->plane.m.fd = pick_fd(caller, one_in(caller, 16) ? MEDIA : HEAP);
}

static int reopen_video(struct caller *caller)
{
	return keep(caller, VIDEO, open_video(O_RDWR | O_NONBLOCK));
}

static int reopen_media(struct caller *caller)
{
	return keep(caller, MEDIA, open_media());
}

static int close_any(struct caller *caller)
{
	return dup2(nothing, shared_fd(caller->site, (int)pick(caller, PLACES))) < 0 ? -errno : 0;
}

static int set_blocking(struct caller *caller)
{
	return fcntl(pick_fd(caller, VIDEO), F_SETFL, one_in(caller, 3) ? 0 : O_NONBLOCK);
}

static int poll_any(struct caller *caller)
{
	struct pollfd fds[] = { { pick_fd(caller, VIDEO), POLLIN | POLLOUT | POLLPRI, 0 },
				{ pick_fd(caller, FIRST_REQUEST), POLLPRI, 0 } };

	return poll(fds, ARRAY_SIZE(fds), (int)pick(caller, 3)) > 0 ? 0 : -ETIMEDOUT;
}

static int allocate_request(struct caller *caller)
{
	int fd, ret = try_ioctl(pick_fd(caller, MEDIA), MEDIA_IOC_REQUEST_ALLOC, &fd);

	return ret ?: keep(caller, FIRST_REQUEST, fd);
}

static int queue_request(struct caller *caller)
{
	int request = pick(caller, 2) ? last_filled : pick_fd(caller, FIRST_REQUEST);

	return call_fd(caller, request, MEDIA_REQUEST_IOC_QUEUE, NULL);
}

static int reinit_request(struct caller *caller)
{
	return call(caller, FIRST_REQUEST, MEDIA_REQUEST_IOC_REINIT, NULL);
}

static int get_topology(struct caller *caller)
{
	struct media_v2_link links[8];
	struct media_v2_topology topology = { .num_links = pick(caller, ARRAY_SIZE(links)),
					      .ptr_links = (uintptr_t)links };

	return call(caller, MEDIA, MEDIA_IOC_G_TOPOLOGY, &topology);
}

static int enumerate_formats(struct caller *caller)
{
	struct v4l2_fmtdesc format = { .index = pick(caller, 4), .type = pick_type(caller) };

	return call(caller, VIDEO, VIDIOC_ENUM_FMT, &format);
}

static int enumerate_sizes(struct caller *caller)
{
	struct v4l2_frmsizeenum sizes = { .index = one_in(caller, 4) };

	sizes.pixel_format = pick_fourcc(caller);
	return call(caller, VIDEO, VIDIOC_ENUM_FRAMESIZES, &sizes);
}

static int try_format(struct caller *caller)
{
	struct v4l2_format format = pick_format(caller, 1U << pick(caller, 31));

	return call(caller, VIDEO, pick(caller, 2) ? VIDIOC_TRY_FMT : VIDIOC_G_FMT, &format);
}

static int set_format(struct caller *caller)
{
	struct v4l2_format format = pick_format(caller, 200);

	return call(caller, VIDEO, VIDIOC_S_FMT, &format);
}

static int request_buffers(struct caller *caller)
{
	struct v4l2_requestbuffers request = { .count = pick(caller, 5) };

	request.type = pick_type(caller);
	request.memory = pick_memory(caller);
	return call(caller, VIDEO, VIDIOC_REQBUFS, &request);
}

static int create_buffers(struct caller *caller)
{
	struct v4l2_create_buffers create = { .format = pick_format(caller, 300) };

	create.count = pick(caller, one_in(caller, 32) ? 70 : 3);
	create.memory = pick_memory(caller);
	return call(caller, VIDEO, VIDIOC_CREATE_BUFS, &create);
}

/* The DMA API forbids two mappings that write the same memory, so a capture dma-buf is new. */
static int call_on_buffer(struct caller *caller, unsigned long request)
{
	struct buffer buffer;
	int dmabuf = -1, ret;

	pick_buffer(caller, &buffer);
	if (buffer.v4l2.type == model.dst_type && buffer.v4l2.memory == V4L2_MEMORY_DMABUF) {
		dmabuf = one_in(caller, 8) ? -1 : allocate_dmabuf(PAGE << pick(caller, 6));
		buffer.plane.m.fd = dmabuf;
	}
	ret = call(caller, VIDEO, request, &buffer.v4l2);
	close(dmabuf);
	return ret;
}

static int prepare_buffer(struct caller *caller)
{
	return call_on_buffer(caller, VIDIOC_PREPARE_BUF);
}

static int queue_buffer(struct caller *caller)
{
	return call_on_buffer(caller, VIDIOC_QBUF);
}

static int dequeue_buffer(struct caller *caller)
{
	return call_on_buffer(caller, VIDIOC_DQBUF);
}

static int export_buffer(struct caller *caller)
{
	struct v4l2_exportbuffer export = { .type = pick_type(caller), .flags = O_RDWR };
	int ret;

	export.index = pick_index(caller);
	ret = try_ioctl(pick_fd(caller, VIDEO), VIDIOC_EXPBUF, &export);
	return ret ?: keep(caller, EXPORTED, export.fd);
}

/* No fault is injected: videobuf2 never puts a dma-buf that it has failed to attach. */
static int import_exported(struct caller *caller)
{
	struct buffer buffer;

	client_describe(&model, &buffer, model.src_type, pick_index(caller));
	buffer.v4l2.memory = V4L2_MEMORY_DMABUF;
	buffer.plane.m.fd = pick_fd(caller, EXPORTED);
	buffer.plane.bytesused = 1;
	return try_ioctl(pick_fd(caller, VIDEO), VIDIOC_PREPARE_BUF, &buffer.v4l2);
}

static int renew_heap_buffer(struct caller *caller)
{
	return keep(caller, HEAP, allocate_dmabuf(PAGE << pick(caller, 8)));
}

/* The mapping stays until another takes its place. */
static int map_buffer(struct caller *caller)
{
	int fd = pick_fd(caller, one_in(caller, 4) ? EXPORTED : VIDEO);
	struct buffer buffer;
	uint8_t *data;

	client_describe(&model, &buffer, pick_type(caller), pick_index(caller));
	try_ioctl(fd, VIDIOC_QUERYBUF, &buffer.v4l2);
	data = mmap(NULL, PAGE, PROT_READ | PROT_WRITE, MAP_SHARED, fd, buffer.plane.m.mem_offset);
	if (data == MAP_FAILED)
		return -errno;
	data[pick(caller, PAGE)] ^= 0x55;
	data = atomic_exchange(&mappings[pick(caller, MAPPINGS)], data);
	return data ? munmap(data, PAGE) : 0;
}

static int stream_on(struct caller *caller)
{
	return call(caller, VIDEO, VIDIOC_STREAMON, &(uint32_t){ pick_type(caller) });
}

static int stream_off(struct caller *caller)
{
	return call(caller, VIDEO, VIDIOC_STREAMOFF, &(uint32_t){ pick_type(caller) });
}

static int command_decoder(struct caller *caller)
{
	struct v4l2_decoder_cmd command = { .cmd = V4L2_DEC_CMD_FLUSH - one_in(caller, 4) };

	return call(caller, VIDEO, VIDIOC_DECODER_CMD, &command);
}

/* The payload is the control's current value, with a few bytes changed. */
static int call_on_control(struct caller *caller, unsigned long request)
{
	static _Thread_local uint8_t payload[MAX_PAYLOAD];
	const struct v4l2_query_ext_ctrl *query = &controls[pick(caller, num_controls)];
	struct v4l2_ext_control control = { .id = query->id };
	struct v4l2_ext_controls list = { .count = 1, .controls = &control };
	uint32_t size = query->elem_size * (query->nr_of_dims ? 1 + pick(caller, 5) : 1);

	control.value = (int)pick(caller, 3);
	if (query->flags & V4L2_CTRL_FLAG_HAS_PAYLOAD) {
		control.ptr = payload;
		control.size = sizeof(payload);
		try_ioctl(pick_fd(caller, VIDEO), VIDIOC_G_EXT_CTRLS, &list);
		control.size = size < sizeof(payload) ? size : sizeof(payload);
		for (int bytes = (int)pick(caller, 4); bytes--;)
			payload[pick(caller, control.size)] = pick(caller, 1 << pick(caller, 9));
	}
	if (pick(caller, 2)) {
		list.which = V4L2_CTRL_WHICH_REQUEST_VAL;
		list.request_fd = pick_fd(caller, FIRST_REQUEST);
	}
	return call(caller, VIDEO, request, &list);
}

static int set_control(struct caller *caller)
{
	return call_on_control(caller, VIDIOC_S_EXT_CTRLS);
}

static int get_or_try_control(struct caller *caller)
{
	return call_on_control(caller, pick(caller, 2) ? VIDIOC_G_EXT_CTRLS : VIDIOC_TRY_EXT_CTRLS);
}

static int subscribe(struct caller *caller)
{
	struct v4l2_event_subscription event = { .type = V4L2_EVENT_CTRL };

	event.id = controls[pick(caller, num_controls)].id;
	event.flags = pick(caller, 4);
	return call(caller, VIDEO,
		    one_in(caller, 3) ? VIDIOC_UNSUBSCRIBE_EVENT : VIDIOC_SUBSCRIBE_EVENT, &event);
}

static int dequeue_event(struct caller *caller)
{
	return call(caller, VIDEO, VIDIOC_DQEVENT, &(struct v4l2_event){});
}

/* Makes a request of valid slice parameters and whatever a buffer holds. */
static int fill_request(struct caller *caller)
{
	struct picture *picture = inter_picture(&small_sequence, 1 + pick(caller, 8), 1);
	size_t size = (1 + pick(caller, picture->num_slices)) * sizeof(*picture->slices);
	uint32_t flags = pick(caller, 2) * V4L2_BUF_FLAG_M2M_HOLD_CAPTURE_BUF;
	int request = pick_fd(caller, FIRST_REQUEST), ret;
	struct client client = model;

	client.video = pick_fd(caller, VIDEO);
	client.queued = pick(caller, CLIENT_REQUESTS);
	client.requests[client.queued] = request;
	try_ioctl(request, MEDIA_REQUEST_IOC_REINIT, NULL);
	ret = client_set_control(&client, request, V4L2_CID_STATELESS_HEVC_SLICE_PARAMS,
				 picture->slices, size);
	ret = ret ?: client_attach_bitstream(&client, 100, picture->timestamp, flags);
	if (!ret)
		last_filled = request;
	return ret;
}

static struct kind {
	const char *name;
	int (*make)(struct caller *caller);
	unsigned int weight;
	atomic_long made;
	atomic_long worked;
} kinds[] = {
	{ "open video", reopen_video, 1 },
	{ "open media", reopen_media, 2 },
	{ "close", close_any, 3 },
	{ "fcntl", set_blocking, 1 },
	{ "poll", poll_any, 4 },
	{ "mmap", map_buffer, 4 },
	{ "heap alloc", renew_heap_buffer, 2 },
	{ "REQUEST_ALLOC", allocate_request, 6 },
	{ "REQUEST_QUEUE", queue_request, 14 },
	{ "REQUEST_REINIT", reinit_request, 6 },
	{ "fill a request", fill_request, 12 },
	{ "G_TOPOLOGY", get_topology, 2 },
	{ "ENUM_FMT", enumerate_formats, 2 },
	{ "ENUM_FRAMESIZES", enumerate_sizes, 1 },
	{ "G_FMT, TRY_FMT", try_format, 3 },
	{ "S_FMT", set_format, 4 },
	{ "REQBUFS", request_buffers, 4 },
	{ "CREATE_BUFS", create_buffers, 2 },
	{ "PREPARE_BUF", prepare_buffer, 3 },
	{ "QBUF", queue_buffer, 14 },
	{ "import an export", import_exported, 4 },
	{ "DQBUF", dequeue_buffer, 10 },
	{ "EXPBUF", export_buffer, 3 },
	{ "STREAMON", stream_on, 8 },
	{ "STREAMOFF", stream_off, 3 },
	{ "DECODER_CMD", command_decoder, 3 },
	{ "S_EXT_CTRLS", set_control, 10 },
	{ "G_, TRY_EXT_CTRLS", get_or_try_control, 4 },
	{ "(UN)SUBSCRIBE_EVENT", subscribe, 2 },
	{ "DQEVENT", dequeue_event, 1 },
};

void make_random_call(struct caller *caller)
{
	unsigned int total = 0, chosen;
	struct kind *kind = kinds;

	for (size_t i = 0; i < ARRAY_SIZE(kinds); i++)
		total += kinds[i].weight;
	for (chosen = pick(caller, total); chosen >= kind->weight; kind++)
		chosen -= kind->weight;
	kind->worked += !kind->make(caller);
	kind->made++;
}

int report_calls(void)
{
	int never = 0;

	ksft_print_msg("%-20s %9s %9s\n", "call", "made", "worked");
	for (size_t i = 0; i < ARRAY_SIZE(kinds); i++) {
		ksft_print_msg("%-20s %9ld %9ld\n", kinds[i].name, (long)kinds[i].made,
			       (long)kinds[i].worked);
		never += !kinds[i].worked;
	}
	return never;
}

static void clear_sites(void)
{
	for (int fd = shared_fd(0, 0); fd < shared_fd(SITES, 0); fd++)
		dup2(nothing, fd);
}

int random_calls_init(void)
{
	struct v4l2_query_ext_ctrl query = {};
	struct client client;
	int ret = client_open(&client);

	while (!ret && num_controls < MAX_CONTROLS) {
		query.id |= V4L2_CTRL_FLAG_NEXT_CTRL | V4L2_CTRL_FLAG_NEXT_COMPOUND;
		if (try_ioctl(client.video, VIDIOC_QUERY_EXT_CTRL, &query))
			break;
		controls[num_controls++] = query;
	}
	model = (struct client){ .src_type = client.src_type, .dst_type = client.dst_type };
	client_close(&client);

	nothing = open("/dev/null", O_RDONLY);
	clear_sites();
	return ret ?: V4L2_TYPE_IS_MULTIPLANAR(model.src_type) ? 0 : -EOPNOTSUPP;
}

void random_calls_exit(void)
{
	clear_sites();
	for (int i = 0; i < MAPPINGS; i++)
		if (mappings[i])
			munmap(mappings[i], PAGE);
}
