// SPDX-License-Identifier: MIT
/*
 * What a client holds may outlive the binding, the device or the module, and may go in any order.
 * The kernel's checkers are half of each test. SLVPU_SOAK_ROUNDS=120 tries every order.
 */

#include <fcntl.h>
#include <linux/media.h>
#include <poll.h>
#include <pthread.h>
#include <sys/syscall.h>

#include "tests/selftests/client.h"
#include "tests/selftests/harness.h"
#include "tests/selftests/system.h"

#define SEED 5
#define MANY_REQUESTS 24

static const struct sequence *const small = &small_sequence;

enum thing {
	VIDEO,
	MEDIA,
	REQUEST,
	MAPPING,
	DMABUF,
	THINGS,
};

/* One of each, and nothing else. The mapping and the dma-buf show the same decoded picture. */
struct holdings {
	int fds[THINGS];
	struct mapping mapping;
	struct pixels pixels;
};

/* The request is queued, and waits for a capture buffer. */
static int acquire(struct holdings *held)
{
	struct v4l2_exportbuffer export = { .flags = O_RDONLY };
	struct client client;
	struct frame frame;
	int ret = client_begin(&client, small);

	ret = ret ?: client_submit(&client, intra_picture(small, 1, SEED));
	ret = ret ?: client_receive(&client, &frame);
	if (ret)
		return ret;
	export.type = client.dst_type;
	export.index = frame.index;
	ret = try_ioctl(client.video, VIDIOC_EXPBUF, &export);
	ret = ret ?: client_stream(&client, client.dst_type, false);
	ret = ret ?: client_submit(&client, intra_picture(small, 2, SEED));

	*held = (struct holdings){
		.fds = { dup(client.video), dup(client.media), dup(client.requests[1]), 0,
			 export.fd },
		.mapping = client.dst[frame.index],
		.pixels = frame.pixels,
	};
	client.dst[frame.index].data = NULL;
	client_close(&client);
	return ret;
}

static void release(struct holdings *held, enum thing thing)
{
	if (thing == MAPPING)
		munmap(held->mapping.data, held->mapping.size);
	else
		close(held->fds[thing]);
	held->fds[thing] = -1;
}

static bool has_completed(int request)
{
	struct pollfd done = { request, POLLPRI, 0 };

	return poll(&done, 1, 0) == 1 && done.revents == POLLPRI;
}

static bool dmabuf_shows_picture(const struct holdings *held)
{
	void *data = mmap(NULL, held->mapping.size, PROT_READ, MAP_SHARED, held->fds[DMABUF], 0);
	struct pixels pixels = { data, held->pixels.stride, held->pixels.height };
	bool shows = data != MAP_FAILED && pattern_percent(&pixels, small, SEED) == 100;

	munmap(data, held->mapping.size);
	return shows;
}

/* Return: whether something that has lost its device is as the manual says. */
static bool is_orphaned(const struct holdings *held, enum thing thing)
{
	struct v4l2_capability capability;
	int fd = held->fds[thing], request;

	switch (thing) {
	case VIDEO:
		return try_ioctl(fd, VIDIOC_QUERYCAP, &capability) == -ENODEV;
	case MEDIA:
		return try_ioctl(fd, MEDIA_IOC_REQUEST_ALLOC, &request) == -EIO;
	case REQUEST:
		return has_completed(fd);
	case MAPPING:
		return pattern_percent(&held->pixels, small, SEED) == 100;
	default:
		return dmabuf_shows_picture(held);
	}
}

/* Every number below 120 gives another order, and its remainder by 5 is what goes last. */
static void choose_order(enum thing *order, int number)
{
	for (int i = 0; i < THINGS; i++)
		order[i] = i;
	for (int left = THINGS; left > 1; number /= left--) {
		enum thing chosen = order[number % left];

		order[number % left] = order[left - 1];
		order[left - 1] = chosen;
	}
}

static int unload_module(void)
{
	return syscall(SYS_delete_module, "slvpu", O_NONBLOCK) ? -errno : 0;
}

/* clang-format off */
FIXTURE(lifetime) { struct holdings held; };
/* clang-format on */

FIXTURE_SETUP(lifetime)
{
	ASSERT_NE(NULL, device_address());
}

/* Binding anew, with nothing open, brings /dev/video0 back. */
FIXTURE_TEARDOWN(lifetime)
{
	if (access(DRIVER, F_OK)) {
		EXPECT_EQ(0, system("modprobe slvpu"));
	} else {
		unbind_driver();
		EXPECT_EQ(0, bind_driver());
	}
	EXPECT_EQ(EXACT, decode_afresh());
}

TEST_F_TIMEOUT(lifetime, things_go_in_any_order_after_an_unbind, SOAK_SECONDS)
{
	for (int round = 0; round < soak_rounds(THINGS); round++) {
		enum thing order[THINGS];

		choose_order(order, round);
		ASSERT_EQ(0, acquire(&self->held));
		ASSERT_EQ(0, unbind_driver());
		ASSERT_EQ(0, bind_driver());
		for (int i = 0; i < THINGS; i++) {
			for (int left = i; left < THINGS; left++)
				ASSERT_TRUE(is_orphaned(&self->held, order[left]));
			release(&self->held, order[i]);
		}
		ASSERT_EQ(0, read_number(REFERENCES, ""));
	}
}

TEST_F_TIMEOUT(lifetime, things_outlive_the_pci_device, SOAK_SECONDS)
{
	ASSERT_EQ(0, acquire(&self->held));
	ASSERT_EQ(0, write_text(DRIVER "*:*/remove", "1"));
	ASSERT_EQ(0, write_text("/sys/bus/pci/rescan", "1"));
	EXPECT_EQ(EXACT, decode_afresh());
	for (int thing = 0; thing < THINGS; thing++) {
		EXPECT_TRUE(is_orphaned(&self->held, thing));
		release(&self->held, thing);
	}
}

static void *unload_at_once(void *unused)
{
	while (unload_module() == -EWOULDBLOCK)
		continue;
	return NULL;
}

TEST_F_TIMEOUT(lifetime, a_request_holds_the_module_and_a_dmabuf_outlives_it, SOAK_SECONDS)
{
	pthread_t unloader;

	ASSERT_EQ(0, acquire(&self->held));
	ASSERT_EQ(0, unbind_driver());
	release(&self->held, VIDEO);
	release(&self->held, MEDIA);
	release(&self->held, MAPPING);
	ASSERT_EQ(-EWOULDBLOCK, unload_module());
	EXPECT_EQ(0, try_ioctl(self->held.fds[REQUEST], MEDIA_REQUEST_IOC_REINIT, NULL));

	ASSERT_EQ(0, pthread_create(&unloader, NULL, unload_at_once, NULL));
	release(&self->held, REQUEST);
	pthread_join(unloader, NULL);
	EXPECT_EQ(-ENOENT, unload_module());
	EXPECT_TRUE(is_orphaned(&self->held, DMABUF));
	release(&self->held, DMABUF);
}

TEST_F(lifetime, an_unbind_completes_a_request_that_waits_for_streaming)
{
	struct client client;

	ASSERT_EQ(0, client_begin(&client, small));
	ASSERT_EQ(0, client_stop(&client));
	ASSERT_EQ(0, client_submit(&client, intra_picture(small, 1, SEED)));
	EXPECT_FALSE(has_completed(client.requests[0]));
	ASSERT_EQ(0, unbind_driver());
	EXPECT_TRUE(has_completed(client.requests[0]));
	client_close(&client);
}

TEST_F(lifetime, freeing_the_buffers_completes_a_request_that_waits_for_streaming)
{
	struct v4l2_requestbuffers none = { .memory = V4L2_MEMORY_USERPTR };
	struct client client;

	ASSERT_EQ(0, client_begin(&client, small));
	ASSERT_EQ(0, client_stop(&client));
	ASSERT_EQ(0, client_submit(&client, intra_picture(small, 1, SEED)));
	none.type = client.src_type;
	ASSERT_EQ(-EINVAL, try_ioctl(client.video, VIDIOC_REQBUFS, &none));
	EXPECT_FALSE(has_completed(client.requests[0]));
	none.memory = V4L2_MEMORY_MMAP;
	ASSERT_EQ(0, try_ioctl(client.video, VIDIOC_REQBUFS, &none));
	EXPECT_TRUE(has_completed(client.requests[0]));
	client_close(&client);
}

/* Leaves the first error in place of the media device's descriptor. */
static void *allocate_requests(void *argument)
{
	int *media = argument, request, ret;

	while (!(ret = try_ioctl(*media, MEDIA_IOC_REQUEST_ALLOC, &request)))
		close(request);
	close(*media);
	*media = ret;
	return NULL;
}

TEST_F_TIMEOUT(lifetime, requests_are_allocated_during_an_unbind, SOAK_SECONDS)
{
	for (int round = 0; round < soak_rounds(4); round++) {
		int media = open_media();
		pthread_t thread;

		ASSERT_EQ(0, pthread_create(&thread, NULL, allocate_requests, &media));
		ASSERT_EQ(0, unbind_driver());
		pthread_join(thread, NULL);
		ASSERT_EQ(-EIO, media);
		ASSERT_EQ(0, bind_driver());
	}
}

static void *close_requests(void *argument)
{
	const int *requests = argument;

	for (int i = MANY_REQUESTS; i--;)
		close(requests[i]);
	return NULL;
}

TEST_F_TIMEOUT(lifetime, requests_and_their_context_are_closed_at_once, SOAK_SECONDS)
{
	struct v4l2_ctrl_hevc_sps sps = sequence_sps(small);

	for (int round = 0; round < soak_rounds(8); round++) {
		int requests[MANY_REQUESTS];
		struct client client;
		pthread_t thread;

		ASSERT_EQ(0, client_open(&client));
		for (int i = 0; i < MANY_REQUESTS; i++) {
			ASSERT_EQ(0,
				  try_ioctl(client.media, MEDIA_IOC_REQUEST_ALLOC, &requests[i]));
			ASSERT_EQ(0, client_set_control(&client, requests[i],
							V4L2_CID_STATELESS_HEVC_SPS, &sps,
							sizeof(sps)));
		}
		ASSERT_EQ(0, pthread_create(&thread, NULL, close_requests, requests));
		client_close(&client);
		pthread_join(thread, NULL);
		ASSERT_EQ(0, read_number(REFERENCES, ""));
	}
}

/* Return: how many DMA mappings the kernel's checker knows of, or -1. */
static int count_mappings(void)
{
	FILE *dump = fopen("/sys/kernel/debug/dma-api/dump", "r");
	char line[300];
	int count = 0;

	if (!dump)
		return -1;
	while (fgets(line, sizeof(line), dump))
		count += !!strstr(line, "slvpu");
	fclose(dump);
	return count;
}

TEST_F(lifetime, a_buffer_that_is_given_a_bad_dmabuf_leaves_nothing_mapped)
{
	int mappings = count_mappings();
	struct client client;
	struct buffer buffer;

	if (mappings < 0)
		SKIP(return, "the kernel lacks CONFIG_DMA_API_DEBUG");
	ASSERT_EQ(0, client_open(&client));
	ASSERT_EQ(0, client_negotiate(&client, small));
	ASSERT_EQ(0, client_allocate_dmabufs(&client));
	ASSERT_EQ(0, client_start(&client));
	ASSERT_EQ(0, client_stop(&client));
	ASSERT_LT(mappings, count_mappings());

	client_describe(&client, &buffer, client.dst_type, 0);
	buffer.plane.m.fd = client.media;
	EXPECT_EQ(-EINVAL, try_ioctl(client.video, VIDIOC_QBUF, &buffer.v4l2));
	client_close(&client);
	EXPECT_EQ(mappings, count_mappings());
}

TEST_HARNESS_MAIN
