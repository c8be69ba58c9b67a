// SPDX-License-Identifier: MIT
/*
 * In the guest: what FFmpeg and mpv do not ask of the VA-API driver. The picture is the first of a
 * sample, and its expected samples are those of its own hash SEI message.
 *
 * With --packed, the driver's frames are tiled or packed.
 */
#include <drm_fourcc.h>
#include <fcntl.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <unistd.h>
#include <va/va_drm.h>
#include <va/va_drmcommon.h>

#include "firmware/headers/hevc/nal_types.h"
#include "firmware/headers/hevc/slice.h"
#include "tests/lib/client.h"
#include "tests/players/planar.h"
#include "userspace/lib/hevc/hevc.h"
#include "userspace/lib/hevc/params.h"

/* It is coded as 208x120. */
#define SAMPLE "open-gop.hevc"
#define WIDTH 202
#define HEIGHT 118

/* More than a V4L2 queue has buffers. */
#define MANY_SURFACES 70

#define MUST(call) assert_int_equal(call, VA_STATUS_SUCCESS)

static struct {
	int node;
	VADisplay display;
	VAConfigID config;
	VAContextID context;
	struct messages messages;
	struct sample sample;
	struct hevc_params params;
	VAPictureParameterBufferHEVC picture;
	VASliceParameterBufferHEVC slice;
	struct buffer data;
	bool packed;
	char md5[MD5_DIGEST_STRING_LENGTH];
} va;

/* Only what an intra picture of this sample uses. */
static void describe_picture(const struct v4l2_ctrl_hevc_sps *sps,
			     const struct v4l2_ctrl_hevc_pps *pps)
{
	VAPictureParameterBufferHEVC *p = &va.picture;
	typeof(p->pic_fields.bits) *flags = &p->pic_fields.bits;

	for (size_t i = 0; i < ARRAY_SIZE(p->ReferenceFrames); i++)
		p->ReferenceFrames[i].flags = VA_PICTURE_HEVC_INVALID;
	p->pic_width_in_luma_samples = sps->pic_width_in_luma_samples;
	p->pic_height_in_luma_samples = sps->pic_height_in_luma_samples;
	p->log2_min_luma_coding_block_size_minus3 = sps->log2_min_luma_coding_block_size_minus3;
	p->log2_diff_max_min_luma_coding_block_size = sps->log2_diff_max_min_luma_coding_block_size;
	p->log2_diff_max_min_transform_block_size =
		sps->log2_diff_max_min_luma_transform_block_size;
	p->max_transform_hierarchy_depth_intra = sps->max_transform_hierarchy_depth_intra;
	p->init_qp_minus26 = pps->init_qp_minus26;
	p->diff_cu_qp_delta_depth = pps->diff_cu_qp_delta_depth;
	p->slice_parsing_fields.bits.sample_adaptive_offset_enabled_flag = 1;
	flags->chroma_format_idc = 1;
	flags->entropy_coding_sync_enabled_flag = 1;
	flags->strong_intra_smoothing_enabled_flag =
		!!(sps->flags & V4L2_HEVC_SPS_FLAG_STRONG_INTRA_SMOOTHING_ENABLED);
	flags->sign_data_hiding_enabled_flag =
		!!(pps->flags & V4L2_HEVC_PPS_FLAG_SIGN_DATA_HIDING_ENABLED);
	flags->pps_loop_filter_across_slices_enabled_flag =
		!!(pps->flags & V4L2_HEVC_PPS_FLAG_PPS_LOOP_FILTER_ACROSS_SLICES_ENABLED);
	flags->cu_qp_delta_enabled_flag = !!(pps->flags & V4L2_HEVC_PPS_FLAG_CU_QP_DELTA_ENABLED);
}

static void describe_slice(const struct nal *nal, const struct nal_header *header)
{
	struct hevc_slice_context context = hevc_slice_context(hevc_params_sps(&va.params, 0),
							       hevc_params_pps(&va.params, 0), nal,
							       header);
	struct bits b = nal_payload(nal);
	struct hevc_slice s;

	hevc_parse_slice(&b, &s, hevc_parse_slice_start(&b, header->type), &context);
	assert_null(b.fault);
	describe_picture(context.sps, context.pps);
	va.slice = (VASliceParameterBufferHEVC){
		.slice_data_size = nal->size,
		.slice_data_byte_offset = s.ctrl.data_byte_offset,
		.slice_qp_delta = s.ctrl.slice_qp_delta,
		.LongSliceFlags.fields = { .LastSliceOfPic = 1,
					   .slice_type = V4L2_HEVC_SLICE_TYPE_I,
					   .slice_sao_luma_flag = 1,
					   .slice_sao_chroma_flag = 1 },
	};
	assert_int_equal(buffer_set(&va.data, nal->data, nal->size), 0);
}

static int read_unit(void *opaque, const struct nal *nal)
{
	struct nal_header header;

	assert_true(hevc_codec.parse_nal_header(nal, &header));
	if (header.type == HEVC_SPS_NUT || header.type == HEVC_PPS_NUT)
		return hevc_params_add(&va.params, nal, header.type);
	if (header.is_slice)
		describe_slice(nal, &header);
	return header.is_slice;
}

static void find_expected_digest(void)
{
	struct client c;

	client_open(&c, 1, SLVPU_VERIFY);
	c.hold = true;
	client_send(&c, (struct slvpu_packet){ va.sample.data, .size = va.sample.size });
	client_drain(&c);
	assert_true(c.held[0]->flags & SLVPU_FRAME_HASH_MATCHES);
	MD5Init(&c.md5);
	client_digest(&c, c.held[0]);
	MD5End(&c.md5, va.md5);
	for (int i = 0; i < c.count; i++)
		slvpu_frame_release(c.held[i]);
	slvpu_close(c.decoder);
}

static void keep_error(void *opaque, const char *message)
{
	keep_message(&va.messages, SLVPU_LOG_FATAL, message);
}

static int open_display(void **state)
{
	static const struct slvpu_log silence;
	int major, minor;

	va.sample = load_sample(SAMPLE);
	va.params.store.log = &silence;
	nal_for_each(va.sample.data, va.sample.size, read_unit, NULL);
	find_expected_digest();

	va.node = open("/dev/dri/renderD128", O_RDWR);
	va.display = vaGetDisplayDRM(va.node);
	vaSetInfoCallback(va.display, NULL, NULL);
	MUST(vaInitialize(va.display, &major, &minor));
	vaSetErrorCallback(va.display, keep_error, NULL);
	MUST(vaCreateConfig(va.display, VAProfileHEVCMain, VAEntrypointVLD, NULL, 0, &va.config));
	MUST(vaCreateContext(va.display, va.config, WIDTH, HEIGHT, 0, NULL, 0, &va.context));
	return 0;
}

static int close_display(void **state)
{
	MUST(vaTerminate(va.display));
	close(va.node);
	hevc_params_free(&va.params);
	buffer_free(&va.data);
	free(va.sample.data);
	memset(&va.params, 0, sizeof(va.params));
	va.data = (struct buffer){};
	return 0;
}

static VASurfaceID create_surface(unsigned int width, unsigned int height)
{
	VASurfaceID surface;

	MUST(vaCreateSurfaces(va.display, VA_RT_FORMAT_YUV420, width, height, &surface, 1, NULL,
			      0));
	return surface;
}

static void render(VABufferType type, void *data, size_t size)
{
	VABufferID buffer;

	MUST(vaCreateBuffer(va.display, va.context, type, size, 1, data, &buffer));
	vaRenderPicture(va.display, va.context, &buffer, 1);
	MUST(vaDestroyBuffer(va.display, buffer));
}

static VAStatus decode_with(VASurfaceID surface, VAPictureParameterBufferHEVC picture,
			    VASliceParameterBufferHEVC slice)
{
	va.messages = (struct messages){};
	MUST(vaBeginPicture(va.display, va.context, surface));
	render(VAPictureParameterBufferType, &picture, sizeof(picture));
	render(VASliceParameterBufferType, &slice, sizeof(slice));
	render(VASliceDataBufferType, va.data.data, va.data.size);
	return vaEndPicture(va.display, va.context);
}

static void decode(VASurfaceID surface)
{
	MUST(decode_with(surface, va.picture, va.slice));
}

static void assert_picture(const uint8_t *data, const uint32_t *offsets, const uint32_t *pitches)
{
	char digest[MD5_DIGEST_STRING_LENGTH];
	MD5_CTX md5;

	MD5Init(&md5);
	digest_packed(&md5, &(struct packed_picture){ slvpu_pix_format_find(V4L2_PIX_FMT_NV12),
						      WIDTH,
						      HEIGHT,
						      { data + offsets[0], data + offsets[1] },
						      { pitches[0], pitches[1] } });
	assert_string_equal(MD5End(&md5, digest), va.md5);
}

static VADRMPRIMESurfaceDescriptor export(VASurfaceID surface, uint32_t layers)
{
	VADRMPRIMESurfaceDescriptor prime;

	MUST(vaExportSurfaceHandle(va.display, surface, VA_SURFACE_ATTRIB_MEM_TYPE_DRM_PRIME_2,
				   VA_EXPORT_SURFACE_READ_ONLY | layers, &prime));
	return prime;
}

static void close_objects(const VADRMPRIMESurfaceDescriptor *prime)
{
	for (uint32_t i = 0; i < prime->num_objects; i++)
		assert_int_equal(close(prime->objects[i].fd), 0);
}

/* As clients do, this derives an image where it can, and otherwise gets one. */
static void assert_image(VASurfaceID surface)
{
	VAImage image;
	VAStatus status = vaDeriveImage(va.display, surface, &image);
	void *data;

	assert_int_equal(status, va.packed ? VA_STATUS_ERROR_OPERATION_FAILED : VA_STATUS_SUCCESS);
	if (status) {
		MUST(vaCreateImage(va.display, &(VAImageFormat){ .fourcc = VA_FOURCC_NV12 }, WIDTH,
				   HEIGHT, &image));
		MUST(vaGetImage(va.display, surface, 0, 0, WIDTH, HEIGHT, image.image_id));
	}
	MUST(vaMapBuffer(va.display, image.buf, &data));
	assert_picture(data, image.offsets, image.pitches);
	MUST(vaUnmapBuffer(va.display, image.buf));
	MUST(vaDestroyImage(va.display, image.image_id));
}

static void assert_early_export_is_filled(unsigned int width, unsigned int height)
{
	VASurfaceID surface = create_surface(width, height);
	VADRMPRIMESurfaceDescriptor prime = export(surface, VA_EXPORT_SURFACE_COMPOSED_LAYERS);
	size_t size = prime.objects[0].size;
	uint8_t *data =
		mmap(NULL, size, PROT_READ | PROT_WRITE, MAP_SHARED, prime.objects[0].fd, 0);

	assert_ptr_not_equal(data, MAP_FAILED);
	assert_int_equal(prime.width, width);
	assert_int_equal(prime.height, height);
	assert_int_equal(prime.layers[0].drm_format, DRM_FORMAT_NV12);
	for (int round = 0; round < 2; round++) {
		memset(data, 0, size);
		decode(surface);
		MUST(vaSyncSurface(va.display, surface));
		assert_picture(data, prime.layers[0].offset, prime.layers[0].pitch);
	}
	MUST(vaDestroySurfaces(va.display, &surface, 1));
	assert_picture(data, prime.layers[0].offset, prime.layers[0].pitch);
	munmap(data, size);
	close(prime.objects[0].fd);
}

static void a_cropped_surface_exported_early_gets_its_pictures(void **state)
{
	assert_early_export_is_filled(WIDTH, HEIGHT);
}

static void a_larger_surface_exported_early_gets_its_pictures(void **state)
{
	assert_early_export_is_filled(WIDTH + 100, HEIGHT + 100);
}

static void a_larger_surface_gives_its_picture_as_an_image(void **state)
{
	VASurfaceID surface = create_surface(WIDTH + 200, HEIGHT + 100);

	decode(surface);
	assert_image(surface);
}

/* GStreamer takes the layout of one for that of the other. */
static void created_and_derived_images_have_one_layout(void **state)
{
	static const int sizes[][2] = { { WIDTH, HEIGHT }, { 640, 360 }, { 1280, 720 } };

	for (size_t i = 0; i < ARRAY_SIZE(sizes); i++) {
		VAImage created, derived;

		MUST(vaDeriveImage(va.display, create_surface(sizes[i][0], sizes[i][1]), &derived));
		MUST(vaCreateImage(va.display, &derived.format, sizes[i][0], sizes[i][1],
				   &created));
		assert_memory_equal(created.offsets, derived.offsets, sizeof(created.offsets));
		assert_memory_equal(created.pitches, derived.pitches, sizeof(created.pitches));
		assert_int_equal(created.data_size, derived.data_size);
	}
}

static void separate_layers_are_the_same_planes(void **state)
{
	VASurfaceID surface = create_surface(WIDTH, HEIGHT);
	VADRMPRIMESurfaceDescriptor one = export(surface, VA_EXPORT_SURFACE_COMPOSED_LAYERS);
	VADRMPRIMESurfaceDescriptor two = export(surface, VA_EXPORT_SURFACE_SEPARATE_LAYERS);

	assert_int_equal(two.num_layers, 2);
	assert_int_equal(two.layers[0].drm_format, DRM_FORMAT_R8);
	assert_int_equal(two.layers[1].drm_format, DRM_FORMAT_GR88);
	for (int p = 0; p < 2; p++) {
		assert_int_equal(one.layers[0].object_index[p], one.num_objects == 2 ? p : 0);
		assert_int_equal(two.layers[p].object_index[0], one.layers[0].object_index[p]);
		assert_int_equal(two.layers[p].offset[0], one.layers[0].offset[p]);
		assert_int_equal(two.layers[p].pitch[0], one.layers[0].pitch[p]);
	}
	close_objects(&one);
	close_objects(&two);
}

static void images_carry_a_picture_from_one_surface_to_another(void **state)
{
	VASurfaceID from = create_surface(WIDTH, HEIGHT), to = create_surface(WIDTH, HEIGHT);
	VAImage image;

	decode(from);
	MUST(vaCreateImage(va.display, &(VAImageFormat){ .fourcc = VA_FOURCC_NV12 }, WIDTH, HEIGHT,
			   &image));
	MUST(vaGetImage(va.display, from, 0, 0, WIDTH, HEIGHT, image.image_id));
	MUST(vaPutImage(va.display, to, image.image_id, 0, 0, WIDTH, HEIGHT, 0, 0, WIDTH, HEIGHT));
	assert_image(to);
	assert_int_equal(vaGetImage(va.display, from, 2, 0, WIDTH, HEIGHT, image.image_id),
			 VA_STATUS_ERROR_INVALID_PARAMETER);
}

static void a_client_may_have_more_surfaces_than_the_device_has_buffers(void **state)
{
	VASurfaceID surfaces[MANY_SURFACES];

	for (int i = 0; i < MANY_SURFACES; i++) {
		surfaces[i] = create_surface(WIDTH, HEIGHT);
		decode(surfaces[i]);
	}
	assert_image(surfaces[0]);
	assert_image(surfaces[MANY_SURFACES - 1]);
	MUST(vaDestroySurfaces(va.display, surfaces, MANY_SURFACES));
}

static void a_bad_picture_is_refused_by_its_cause_and_the_next_is_exact(void **state)
{
	VASurfaceID surface = create_surface(WIDTH, HEIGHT);
	VAPictureParameterBufferHEVC picture = va.picture;
	VASliceParameterBufferHEVC slice = va.slice;

	slice.slice_data_size++;
	assert_int_not_equal(decode_with(surface, va.picture, slice), VA_STATUS_SUCCESS);
	assert_said(&va.messages, SLVPU_LOG_FATAL, "past the end of its buffer");
	picture.pps_tc_offset_div2 = 7;
	assert_int_not_equal(decode_with(surface, picture, va.slice), VA_STATUS_SUCCESS);
	assert_said(&va.messages, SLVPU_LOG_FATAL, "pps_tc_offset_div2 is out of range");
	assert_int_not_equal(decode_with(create_surface(64, 64), va.picture, va.slice),
			     VA_STATUS_SUCCESS);
	assert_said(&va.messages, SLVPU_LOG_FATAL, "another size or format");
	decode(surface);
	assert_image(surface);
}

static void ids_of_the_wrong_kind_are_refused(void **state)
{
	VAConfigID config;

	assert_int_equal(vaSyncSurface(va.display, va.config), VA_STATUS_ERROR_INVALID_SURFACE);
	assert_int_equal(vaSyncSurface(va.display, VA_INVALID_ID), VA_STATUS_ERROR_INVALID_SURFACE);
	assert_int_equal(vaEndPicture(va.display, va.context), VA_STATUS_ERROR_INVALID_CONTEXT);
	assert_int_equal(vaCreateConfig(va.display, VAProfileH264Main, VAEntrypointVLD, NULL, 0,
					&config),
			 VA_STATUS_ERROR_UNSUPPORTED_PROFILE);
}

int main(int argc, char **argv)
{
	const struct CMUnitTest plain_tests[] = {
		cmocka_unit_test(a_cropped_surface_exported_early_gets_its_pictures),
		cmocka_unit_test(a_larger_surface_exported_early_gets_its_pictures),
		cmocka_unit_test(created_and_derived_images_have_one_layout),
	};
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(a_larger_surface_gives_its_picture_as_an_image),
		cmocka_unit_test(separate_layers_are_the_same_planes),
		cmocka_unit_test(images_carry_a_picture_from_one_surface_to_another),
		cmocka_unit_test(a_client_may_have_more_surfaces_than_the_device_has_buffers),
		cmocka_unit_test(a_bad_picture_is_refused_by_its_cause_and_the_next_is_exact),
		cmocka_unit_test(ids_of_the_wrong_kind_are_refused),
	};
	int failures;

	va.packed = argc > 1 && !strcmp(argv[1], "--packed");
	failures = cmocka_run_group_tests(tests, open_display, close_display);
	if (!va.packed)
		failures += cmocka_run_group_tests(plain_tests, open_display, close_display);
	return failures;
}
