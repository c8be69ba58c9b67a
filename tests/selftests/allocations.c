// SPDX-License-Identifier: MIT
/*
 * Each allocation and each copy of each call fails in turn. The call must give a clean error or do
 * without, and the context must then decode exactly.
 */

#include <fcntl.h>
#include <glob.h>
#include <linux/media.h>

#include "tests/selftests/harness.h"
#include "tests/selftests/system.h"
#include "tests/selftests/vvc_client.h"

#define SECONDS 1800
#define SEED 5
#define MAX_WORKERS 64

static const struct sequence *const small = &small_sequence;

/**
 * struct operation - some calls, and how to get to them and back
 * @begin: makes the client; by default as client_begin()
 * @prepare: runs before each attempt, if there is one
 * @attempt: the calls that meet the fault
 * @recover: gets the client ready to decode again, if it needs that
 * @also: an error that the core gives for a failed allocation, besides ENOMEM
 */
struct operation {
	int (*begin)(struct client *client);
	int (*prepare)(struct client *client);
	int (*attempt)(struct client *client);
	int (*recover)(struct client *client);
	int also;
};

static int begin_hevc(struct client *client)
{
	return client_begin(client, small);
}

static int begin_slices(struct client *client)
{
	return begin_hevc(client) ?: client_set_mode(client, true, false);
}

static int begin_vvc(struct client *client)
{
	return vvc_begin(client, false);
}

static int begin_imported(struct client *client)
{
	int ret = client_open(client) ?: client_negotiate(client, small);

	return ret ?: client_allocate_dmabufs(client) ?: client_start(client);
}

static int decode_hevc(struct client *client)
{
	static uint32_t seed;

	/* Another pattern each time, so that an old picture cannot pass for the new one. */
	seed++;
	return client_decode(client, intra_picture(small, seed, seed), seed);
}

static int decode_vvc(struct client *client)
{
	return vvc_decode_stream(client, 1) ?: client_wait_for_requests(client);
}

static int restart(struct client *client)
{
	return client_stop(client) ?: client_start(client);
}

static int free_frames(struct client *client)
{
	return client_stop(client) ?: client_free_frames(client);
}

static int renew_frames(struct client *client)
{
	return free_frames(client) ?: client_start(client);
}

/* A fault in the copy of a new descriptor leaves it open, under a number that nobody learns. */
static int close_new(int ret, int fd)
{
	if (!ret)
		close(fd);
	return ret;
}

static int open_nodes(struct client *client)
{
	static const char *const nodes[] = { "/dev/video0", "/dev/media0" };

	for (size_t i = 0; i < ARRAY_SIZE(nodes); i++) {
		int fd = open(nodes[i], O_RDWR);

		if (fd < 0)
			return -errno;
		close(fd);
	}
	return 0;
}

static int allocate_request(struct client *client)
{
	int fd, ret = try_ioctl(client->media, MEDIA_IOC_REQUEST_ALLOC, &fd);

	return close_new(ret, fd);
}

static int export_buffer(struct client *client)
{
	struct v4l2_exportbuffer export = { .type = client->dst_type };
	int ret = try_ioctl(client->video, VIDIOC_EXPBUF, &export);

	return close_new(ret, export.fd);
}

static int map_buffer(struct client *client)
{
	struct buffer buffer;
	void *data;
	int ret;

	client_describe(client, &buffer, client->dst_type, 0);
	ret = try_ioctl(client->video, VIDIOC_QUERYBUF, &buffer.v4l2);
	if (ret)
		return ret;
	data = mmap(NULL, buffer.plane.length, PROT_READ, MAP_SHARED, client->video,
		    buffer.plane.m.mem_offset);
	return data == MAP_FAILED ? -errno : munmap(data, buffer.plane.length);
}

struct call {
	unsigned long request;
	void *argument;
};

static int call_all(int fd, const struct call *calls, size_t count)
{
	int ret = 0;

	for (size_t i = 0; !ret && i < count; i++)
		ret = try_ioctl(fd, calls[i].request, calls[i].argument);
	return ret;
}

static int query_graph(struct client *client)
{
	struct media_v2_entity entities[3];
	struct media_link_desc links[2];
	struct media_pad_desc pads[2];
	const struct call calls[] = {
		{ MEDIA_IOC_DEVICE_INFO, &(struct media_device_info){} },
		{ MEDIA_IOC_ENUM_ENTITIES, &(struct media_entity_desc){ .id = 1 } },
		{ MEDIA_IOC_ENUM_LINKS, &(struct media_links_enum){ 1, pads, links } },
		{ MEDIA_IOC_G_TOPOLOGY,
		  &(struct media_v2_topology){ .num_entities = ARRAY_SIZE(entities),
					       .ptr_entities = (uintptr_t)entities } },
	};

	return call_all(client->media, calls, ARRAY_SIZE(calls));
}

static int query_formats(struct client *client)
{
	struct v4l2_format format = { .type = client->dst_type };
	const struct call calls[] = {
		{ VIDIOC_QUERYCAP, &(struct v4l2_capability){} },
		{ VIDIOC_ENUM_FMT, &(struct v4l2_fmtdesc){ .type = client->src_type } },
		{ VIDIOC_ENUM_FMT, &(struct v4l2_fmtdesc){ .type = client->dst_type } },
		{ VIDIOC_ENUM_FRAMESIZES,
		  &(struct v4l2_frmsizeenum){ .pixel_format = V4L2_PIX_FMT_NV12 } },
		{ VIDIOC_G_FMT, &format },
		{ VIDIOC_TRY_FMT, &format },
	};

	return call_all(client->video, calls, ARRAY_SIZE(calls));
}

static int use_controls(struct client *client)
{
	static struct v4l2_ctrl_hevc_slice_params slices[PICTURE_MAX_SLICES];
	const uint32_t mode = V4L2_CID_STATELESS_HEVC_DECODE_MODE;
	struct v4l2_ext_control array = { .id = V4L2_CID_STATELESS_HEVC_SLICE_PARAMS,
					  .size = sizeof(slices),
					  .ptr = slices };
	struct v4l2_ext_controls controls = { .count = 1, .controls = &array };
	struct v4l2_control menu = { .id = mode };
	const struct call calls[] = {
		{ VIDIOC_QUERYCTRL, &(struct v4l2_queryctrl){ .id = mode } },
		{ VIDIOC_QUERY_EXT_CTRL, &(struct v4l2_query_ext_ctrl){ .id = mode } },
		{ VIDIOC_QUERYMENU, &(struct v4l2_querymenu){ .id = mode } },
		{ VIDIOC_G_CTRL, &menu },
		{ VIDIOC_S_CTRL, &menu },
		{ VIDIOC_G_EXT_CTRLS, &controls },
		{ VIDIOC_TRY_EXT_CTRLS, &controls },
		{ VIDIOC_S_EXT_CTRLS, &controls },
	};

	return call_all(client->video, calls, ARRAY_SIZE(calls));
}

static int use_events(struct client *client)
{
	struct v4l2_event_subscription subscription = {
		.type = V4L2_EVENT_CTRL,
		.id = V4L2_CID_STATELESS_HEVC_DECODE_MODE,
		.flags = V4L2_EVENT_SUB_FL_SEND_INITIAL,
	};
	const struct call calls[] = {
		{ VIDIOC_UNSUBSCRIBE_EVENT, &subscription },
		{ VIDIOC_SUBSCRIBE_EVENT, &subscription },
		{ VIDIOC_DQEVENT, &(struct v4l2_event){} },
	};

	return call_all(client->video, calls, ARRAY_SIZE(calls));
}

static int flush(struct client *client)
{
	struct v4l2_decoder_cmd command = { .cmd = V4L2_DEC_CMD_FLUSH };

	return try_ioctl(client->video, VIDIOC_TRY_DECODER_CMD, &command) ?:
		       try_ioctl(client->video, VIDIOC_DECODER_CMD, &command);
}

static int negotiate(struct client *client)
{
	return client_negotiate(client, small);
}

static int negotiate_and_start(struct client *client)
{
	return negotiate(client) ?: client_start(client);
}

static int request_buffer(struct client *client)
{
	struct v4l2_requestbuffers request = { 1, client->dst_type, V4L2_MEMORY_MMAP };

	return try_ioctl(client->video, VIDIOC_REQBUFS, &request);
}

static int create_buffer(struct client *client)
{
	struct v4l2_create_buffers create = { .count = 1, .memory = V4L2_MEMORY_MMAP };

	create.format.type = client->dst_type;
	return try_ioctl(client->video, VIDIOC_G_FMT, &create.format) ?:
		       try_ioctl(client->video, VIDIOC_CREATE_BUFS, &create);
}

static int request_imported(struct client *client)
{
	struct v4l2_requestbuffers request = { 2, client->dst_type, V4L2_MEMORY_DMABUF };

	return free_frames(client) ?: try_ioctl(client->video, VIDIOC_REQBUFS, &request);
}

static int import_buffers(struct client *client)
{
	struct buffer first, second;

	client_describe(client, &first, client->dst_type, 0);
	client_describe(client, &second, client->dst_type, 1);
	return try_ioctl(client->video, VIDIOC_PREPARE_BUF, &first.v4l2) ?:
		       try_ioctl(client->video, VIDIOC_QBUF, &second.v4l2);
}

static int stream_on_and_off(struct client *client)
{
	const struct call calls[] = {
		{ VIDIOC_STREAMON, &client->src_type },
		{ VIDIOC_STREAMON, &client->dst_type },
		{ VIDIOC_STREAMOFF, &client->dst_type },
		{ VIDIOC_STREAMOFF, &client->src_type },
	};

	return call_all(client->video, calls, ARRAY_SIZE(calls));
}

/* clang-format off */
FIXTURE(calls) { struct client client; int fault; };
FIXTURE_VARIANT(calls) { struct operation operation; };
#define OPERATION(name, ...) FIXTURE_VARIANT_ADD(calls, name) { { __VA_ARGS__ } }

OPERATION(open, .attempt = open_nodes);
OPERATION(graph, .attempt = query_graph);
OPERATION(request_alloc, .attempt = allocate_request);
OPERATION(enumeration, .attempt = query_formats);
OPERATION(controls, .attempt = use_controls);
OPERATION(events, .attempt = use_events);
OPERATION(decoder_cmd, .begin = begin_slices, .attempt = flush);
OPERATION(mmap, .attempt = map_buffer);
OPERATION(expbuf, .attempt = export_buffer, .also = EINVAL);
OPERATION(s_fmt, .prepare = free_frames, .attempt = negotiate, .recover = negotiate_and_start);
OPERATION(reqbufs, .prepare = free_frames, .attempt = request_buffer, .recover = renew_frames);
OPERATION(create_bufs, .prepare = free_frames, .attempt = create_buffer, .recover = renew_frames);
OPERATION(import, .begin = begin_imported, .prepare = request_imported, .attempt = import_buffers,
	  .recover = renew_frames, .also = EINVAL);
OPERATION(streamon, .prepare = client_stop, .attempt = stream_on_and_off, .recover = restart);
OPERATION(hevc_picture, .attempt = decode_hevc, .recover = restart);
OPERATION(vvc_picture, .begin = begin_vvc, .attempt = decode_vvc, .recover = restart);
/* clang-format on */

FIXTURE_SETUP(calls)
{
	if (!fail_nth_prepare())
		SKIP(return, NO_FAULT_INJECTION);
	self->fault = fail_nth_open();
	ASSERT_LE(0, self->fault);
	ASSERT_EQ(0, (variant->operation.begin ?: begin_hevc)(&self->client));
}

FIXTURE_TEARDOWN(calls)
{
	client_close(&self->client);
}

/* Goes through the faults: of slab objects until one does not strike, and then of pages. */
struct sweep {
	bool pages;
	int n;
	int struck;
};

/* Return: whether there is another fault to try. */
static bool sweep_on(struct sweep *sweep, bool struck)
{
	sweep->struck += struck;
	if (struck)
		return true;
	sweep->n = 0;
	sweep->pages = !sweep->pages;
	if (fail_nth_choose(sweep->pages))
		ksft_exit_fail_msg("cannot choose the kind of fault\n");
	return sweep->pages;
}

static int run_step(int (*step)(struct client *client), struct client *client)
{
	return step ? step(client) : 0;
}

TEST_F_TIMEOUT(calls, fail_cleanly, SECONDS)
{
	const struct operation *operation = &variant->operation;
	struct client *client = &self->client;
	struct sweep sweep = {};
	int failures = 0;
	bool struck;

	do {
		int ret;

		ASSERT_EQ(0, run_step(operation->prepare, client));
		fail_nth(self->fault, ++sweep.n);
		ret = operation->attempt(client);
		struck = fail_nth_end(self->fault);

		if (ret &&
		    !(struck && (ret == -ENOMEM || ret == -EFAULT || ret == -operation->also))) {
			TH_LOG("fault %d", sweep.n);
			ASSERT_EQ(0, ret);
		}
		failures += !!ret;
		ASSERT_EQ(0, run_step(operation->recover, client));
		ASSERT_EQ(EXACT,
			  (operation->begin == begin_vvc ? decode_vvc : decode_hevc)(client));
	} while (sweep_on(&sweep, struck));
	TH_LOG("%d faults gave %d errors", sweep.struck, failures);
	EXPECT_LT(0, failures);
}

/* The fail-nth files of the threads that may run a context's work. */
struct workers {
	int faults[MAX_WORKERS];
	int count;
};

static void open_workers(struct workers *workers)
{
	glob_t names;

	workers->count = 0;
	if (glob("/proc/[0-9]*/comm", 0, NULL, &names))
		return;
	for (size_t i = 0; i < names.gl_pathc && workers->count < MAX_WORKERS; i++) {
		int fd = open(names.gl_pathv[i], O_RDONLY), cpu;
		char text[64] = "";

		if (read(fd, text, sizeof(text) - 1) > 0 &&
		    sscanf(text, "kworker/%d:", &cpu) == 1) {
			snprintf(text, sizeof(text), "/proc/%ld/fail-nth",
				 strtol(names.gl_pathv[i] + strlen("/proc/"), NULL, 10));
			workers->faults[workers->count++] = open(text, O_RDWR);
		}
		close(fd);
	}
	globfree(&names);
}

/* Return: the outcome of a new context's first picture, for which the driver allocates most. */
static int decode_with_failing_workers(struct client *client, int n, bool *struck)
{
	struct workers workers;
	int ret;

	open_workers(&workers);
	for (int i = 0; i < workers.count; i++)
		fail_nth(workers.faults[i], n);
	ret = decode_hevc(client);
	*struck = false;
	for (int i = 0; i < workers.count; i++) {
		*struck |= fail_nth_end(workers.faults[i]);
		close(workers.faults[i]);
	}
	return ret;
}

/* clang-format off */
FIXTURE(driver) { int fault; };
/* clang-format on */

FIXTURE_SETUP(driver)
{
	if (!fail_nth_prepare())
		SKIP(return, NO_FAULT_INJECTION);
	self->fault = fail_nth_open();
	ASSERT_LE(0, self->fault);
	ASSERT_NE(NULL, device_address());
}

FIXTURE_TEARDOWN(driver)
{
	bind_driver();
	write_text(TIMEOUT_MS, "4000");
}

/* The last fault is the driver's own fail_command, which the watchdog ends. */
TEST_F_TIMEOUT(driver, a_job_that_fails_is_flagged, SECONDS)
{
	struct sweep sweep = {};
	int flagged = 0;
	bool struck;

	ASSERT_EQ(0, write_text(TIMEOUT_MS, "1000"));
	do {
		struct client client;
		int outcome;

		ASSERT_EQ(0, begin_hevc(&client));
		outcome = decode_with_failing_workers(&client, ++sweep.n, &struck);
		ASSERT_TRUE(outcome == EXACT || (struck && outcome == FLAGGED));
		if (outcome == FLAGGED) {
			uint32_t cause = client_frame_error(&client).cause;

			ASSERT_TRUE(cause == SLVPU_CAUSE_NO_MEMORY || cause == SLVPU_CAUSE_RESET);
			flagged += cause == SLVPU_CAUSE_NO_MEMORY;
		}
		ASSERT_EQ(EXACT, decode_hevc(&client));
		client_close(&client);
	} while (sweep_on(&sweep, struck));
	TH_LOG("%d faults gave %d errors", sweep.struck, flagged);
	EXPECT_LT(0, flagged);
}

static int bind_with_fault(int fault, int n, bool *struck)
{
	const char *address = device_address();
	int fd = open(DRIVER "bind", O_WRONLY);
	int ret;

	fail_nth(fault, n);
	ret = write(fd, address, strlen(address)) < 0 ? -errno : 0;
	*struck = fail_nth_end(fault);
	close(fd);
	return ret;
}

static bool has_left_nothing(void)
{
	static const char *const traces[] = { "/dev/video*", "/dev/media*", DEBUGFS,
					      "/sys/bus/platform/devices/slvpu*" };

	for (size_t i = 0; i < ARRAY_SIZE(traces); i++)
		if (open_match(traces[i], O_PATH) != -ENOENT)
			return false;
	return true;
}

/* Each probe gets further than the last. Decoding is slow, so only a soak does so each time. */
TEST_F_TIMEOUT(driver, a_probe_that_fails_leaves_nothing_and_the_next_works, SECONDS)
{
	int every = soak_rounds(0) ? 1 : 32;
	struct sweep sweep = {};
	int failures = 0;
	bool struck;

	do {
		int ret;

		unbind_driver();
		ret = bind_with_fault(self->fault, ++sweep.n, &struck);
		if (ret) {
			ASSERT_TRUE(struck);
			ASSERT_TRUE(has_left_nothing());
			failures++;
		}
		if (sweep.n % every == 0 || !struck) {
			ASSERT_EQ(0, ret ? bind_driver() : 0);
			ASSERT_EQ(EXACT, decode_afresh());
		}
	} while (sweep_on(&sweep, struck));
	TH_LOG("%d faults gave %d errors", sweep.struck, failures);
	EXPECT_LT(0, failures);
}

TEST_HARNESS_MAIN
