// SPDX-License-Identifier: MIT
/*
 * Usage, in the guest: packed SAMPLE FOURCC
 *
 * What a caller gets from a driver that offers only that tiled or packed format for the sample.
 */
#include <stdlib.h>
#include <unistd.h>

#include "firmware/rules/layouts.h"
#include "tests/lib/client.h"
#include "userspace/include/slvpu-buffers.h"

static struct sample sample;
static struct slvpu_layout layout;

static void assert_buffer(const struct slvpu_buffer *b)
{
	assert_non_null(b);
	assert_int_equal(b->v4l2_format, layout.fourcc);
	assert_int_equal(b->plane_fd[0], b->fd);
	assert_int_equal(b->plane_fd[1] != b->fd, layout.memories == 2);
	for (uint32_t p = 0; p < b->plane_count; p++)
		assert_int_equal(lseek(b->plane_fd[p], 0, SEEK_END), b->plane_size[p]);
}

/* The frames are read after their decoder has gone. */
static void check_frames(uint32_t flags, bool has_components, bool has_buffer)
{
	struct client c = { .hold = true };
	struct slvpu_settings settings = { .flags = flags,
					   .device = "/dev/video0",
					   .log = log_to(&c.messages) };
	char digest[MD5_DIGEST_STRING_LENGTH];

	MD5Init(&c.md5);
	assert_int_equal(slvpu_open(&c.decoder, &settings), 0);
	client_send(&c, (struct slvpu_packet){ sample.data, .size = sample.size });
	client_drain(&c);
	slvpu_close(c.decoder);

	MD5Init(&c.md5);
	for (int i = 0; i < c.count; i++) {
		const struct slvpu_frame *frame = c.held[i];

		assert_int_equal(!!frame->component[0].data, has_components);
		if (has_buffer)
			assert_buffer(frame->buffer);
		else
			assert_null(frame->buffer);
		client_digest(&c, frame);
		slvpu_frame_release(frame);
	}
	assert_string_equal(MD5End(&c.md5, digest), sample.md5);
}

static void by_default_a_frame_has_components_and_at_most_one_dmabuf(void **state)
{
	check_frames(0, true, layout.memories == 1);
}

static void with_any_layout_a_frame_is_only_its_buffer(void **state)
{
	check_frames(SLVPU_ANY_LAYOUT, false, true);
}

static void verifying_needs_components(void **state)
{
	check_frames(SLVPU_ANY_LAYOUT | SLVPU_VERIFY, true, true);
}

int main(int argc, char **argv)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(by_default_a_frame_has_components_and_at_most_one_dmabuf),
		cmocka_unit_test(with_any_layout_a_frame_is_only_its_buffer),
		cmocka_unit_test(verifying_needs_components),
	};
	int failures;

	if (argc != 3 || strlen(argv[2]) != 4)
		return 2;
	layout = slvpu_layout_find(v4l2_fourcc(argv[2][0], argv[2][1], argv[2][2], argv[2][3]));
	sample = load_sample(argv[1]);
	failures = cmocka_run_group_tests(tests, NULL, NULL);
	free(sample.data);
	return failures;
}
