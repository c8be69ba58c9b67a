// SPDX-License-Identifier: MIT
/* In the guest: frames as dma-bufs, the decoder's own and the dumb buffers of vgem. */
#include <drm_fourcc.h>
#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <unistd.h>

#include "tests/lib/client.h"
#include "tests/players/planar.h"
#include "userspace/include/slvpu-buffers.h"

#define VGEM "/dev/dri/card0"

static void assert_exporter(int fd, const char *name)
{
	char path[64], text[400] = "";
	int info;

	snprintf(path, sizeof(path), "/proc/self/fdinfo/%d", fd);
	info = open(path, O_RDONLY);
	assert_true(read(info, text, sizeof(text) - 1) > 0);
	close(info);
	if (!strstr(text, name))
		fail_msg("%s is not the exporter in:\n%s", name, text);
}

static void digest_buffer(MD5_CTX *md5, const struct slvpu_frame *frame)
{
	const struct slvpu_buffer *b = frame->buffer;
	uint8_t *data;

	assert_int_equal(b->plane_count, 2);
	assert_int_equal(b->modifier, DRM_FORMAT_MOD_LINEAR);
	assert_int_equal(slvpu_buffer_begin_access(b, SLVPU_READ, &data), 0);
	/* NV12 and P010 have the same codes in V4L2 and in DRM. */
	digest_packed(md5, &(struct packed_picture){
				   slvpu_pix_format_find(b->drm_format),
				   frame->format.crop.width,
				   frame->format.crop.height,
				   { data + b->offset[0], data + b->offset[1] },
				   { b->pitch[0], b->pitch[1] },
			   });
	slvpu_buffer_end_access(b, SLVPU_READ);
}

/* The frames are read after their decoder has gone: as components, and through their buffers. */
static void check_sample(const char *name, const struct slvpu_allocator *allocator,
			 uint32_t drm_format, const char *exporter)
{
	struct sample sample = load_sample(name);
	struct client c = { .hold = true };
	struct slvpu_settings settings = { .device = "/dev/video0",
					   .log = log_to(&c.messages),
					   .allocator = allocator };
	char digest[MD5_DIGEST_STRING_LENGTH];
	MD5_CTX md5;

	MD5Init(&c.md5);
	assert_int_equal(slvpu_open(&c.decoder, &settings), 0);
	client_send(&c, (struct slvpu_packet){ sample.data, .size = sample.size });
	client_drain(&c);
	slvpu_close(c.decoder);

	MD5Init(&c.md5);
	MD5Init(&md5);
	for (int i = 0; i < c.count; i++) {
		assert_non_null(c.held[i]->buffer);
		assert_int_equal(c.held[i]->buffer->drm_format, drm_format);
		assert_exporter(c.held[i]->buffer->fd, exporter);
		client_digest(&c, c.held[i]);
		digest_buffer(&md5, c.held[i]);
		slvpu_frame_release(c.held[i]);
	}
	assert_string_equal(MD5End(&md5, digest), sample.md5);
	assert_string_equal(MD5End(&c.md5, digest), sample.md5);
	free(sample.data);
}

static uint32_t choose_first(void *opaque, const struct slvpu_format *format,
			     const uint32_t *offered, size_t count)
{
	return count ? offered[0] : 0;
}

static void the_decoders_buffers_are_exported(void **state)
{
	check_sample("open-gop.hevc", NULL, DRM_FORMAT_NV12, "videobuf2");
	check_sample("hdr10.hevc", NULL, DRM_FORMAT_P010, "videobuf2");
}

static void dumb_buffers_are_imported(void **state)
{
	struct slvpu_allocator allocator = { open(VGEM, O_RDWR), .choose = choose_first };

	check_sample("open-gop.hevc", &allocator, DRM_FORMAT_NV12, "drm");
	check_sample("hdr10.hevc", &allocator, DRM_FORMAT_P010, "drm");
	close(allocator.drm_fd);
}

static void a_node_with_no_dumb_buffers_leaves_the_decoder_its_own(void **state)
{
	struct slvpu_allocator allocator = { open("/dev/dri/renderD128", O_RDWR),
					     .choose = choose_first };

	check_sample("open-gop.hevc", &allocator, DRM_FORMAT_NV12, "videobuf2");
	close(allocator.drm_fd);
}

static void a_buffer_of_no_known_shape_is_refused(void **state)
{
	const struct slvpu_buffer *buffer;
	int card = open(VGEM, O_RDWR);

	assert_int_equal(slvpu_buffer_create(&buffer, card, DRM_FORMAT_YUYV, 64, 64), -EINVAL);
	assert_int_equal(slvpu_buffer_create(&buffer, card, DRM_FORMAT_NV12, 64, 0), -EINVAL);
	assert_int_equal(slvpu_buffer_create(&buffer, card, DRM_FORMAT_NV12, 64, 63), -EINVAL);
	assert_int_equal(slvpu_buffer_create(&buffer, card, DRM_FORMAT_NV12, 64, 64), 0);
	slvpu_buffer_release(buffer);
	close(card);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(the_decoders_buffers_are_exported),
		cmocka_unit_test(dumb_buffers_are_imported),
		cmocka_unit_test(a_node_with_no_dumb_buffers_leaves_the_decoder_its_own),
		cmocka_unit_test(a_buffer_of_no_known_shape_is_refused),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
