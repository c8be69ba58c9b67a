// SPDX-License-Identifier: MIT
#include <drm_fourcc.h>
#include <string.h>

#include "userspace/cli/cli.h"
#include "userspace/play/convert.h"
#include "userspace/play/screen.h"

static uint32_t choose_format(void *opaque, const struct slvpu_format *format,
			      const uint32_t *offered, size_t count)
{
	const struct kms *kms = opaque;

	for (size_t i = 0; i < count && !format_is_gbr(format); i++)
		for (unsigned int p = 0; p < kms->plane_count; p++)
			if (kms_plane_takes(&kms->planes[p], offered[i]))
				return offered[i];
	return 0;
}

int screen_open(struct screen *s, const char *path)
{
	*s = (struct screen){};
	if (kms_open(&s->kms, path))
		return -1;
	s->allocator = (struct slvpu_allocator){ s->kms.fd, choose_format, &s->kms };
	return 0;
}

static void release_showing(struct screen *s, struct showing *showing)
{
	if (showing->framebuffer)
		drmModeRmFB(s->kms.fd, showing->framebuffer);
	slvpu_frame_release(showing->frame);
	*showing = (struct showing){};
}

/* Closing the card removes the framebuffers of the backdrops. */
void screen_close(struct screen *s)
{
	kms_restore(&s->kms);
	release_showing(s, &s->previous);
	release_showing(s, &s->current);
	slvpu_buffer_release(s->black.buffer);
	for (size_t i = 0; i < ARRAY_SIZE(s->canvases); i++)
		slvpu_buffer_release(s->canvases[i].buffer);
	converter_destroy(s->converter);
	kms_close(&s->kms);
}

/* A new dumb buffer is black. */
static bool prepare_backdrop(struct screen *s, struct backdrop *b)
{
	if (!b->buffer && !slvpu_buffer_create(&b->buffer, s->kms.fd, DRM_FORMAT_XRGB8888,
					       s->kms.mode.hdisplay, s->kms.mode.vdisplay))
		b->framebuffer = kms_add_framebuffer(&s->kms, b->buffer);
	return b->framebuffer;
}

static struct kms_layer backdrop_layer(const struct backdrop *b)
{
	struct slvpu_rect all = { 0, 0, b->buffer->width, b->buffer->height };

	return (struct kms_layer){ b->framebuffer, all, .to = all };
}

/* The largest part of a screen of square pixels that has a picture's proportions, centred. */
static struct slvpu_rect fit(const drmModeModeInfo *mode, struct slvpu_rect crop, double aspect)
{
	double ratio = aspect * crop.width / crop.height;
	uint32_t width = MAX(MIN(mode->vdisplay * ratio + 0.5, mode->hdisplay), 1);
	uint32_t height = MAX(MIN(mode->hdisplay / ratio + 0.5, mode->vdisplay), 1);

	return (struct slvpu_rect){ (mode->hdisplay - width) / 2, (mode->vdisplay - height) / 2,
				    width, height };
}

static bool try_plane(struct screen *s, const drmModeModeInfo *mode, unsigned int plane,
		      const struct kms_layer *picture, double aspect)
{
	struct kms_scene scene = { .mode = *mode };

	if (plane && !prepare_backdrop(s, &s->black))
		return false;
	if (plane)
		scene.layers[0] = backdrop_layer(&s->black);
	scene.layers[plane] = *picture;
	scene.layers[plane].to = fit(mode, picture->from, aspect);
	if (kms_test(&s->kms, &scene))
		return false;
	s->scene = scene;
	return true;
}

/* Has a plane scale the picture; or, where none can, sets a mode of the picture's size. */
static bool arrange_direct(struct screen *s, const struct slvpu_frame *frame, uint32_t framebuffer,
			   double aspect)
{
	struct kms_layer picture = { framebuffer, frame->format.crop,
				     .colour = colour_to_v4l2(&frame->format) };
	struct kms *kms = &s->kms;
	drmModeModeInfo mode;

	for (unsigned int p = 0; p < kms->plane_count; p++)
		if (kms_plane_takes(&kms->planes[p], frame->buffer->drm_format) &&
		    try_plane(s, &kms->mode, p, &picture, aspect))
			return true;
	return aspect == 1 && kms_find_mode(kms, picture.from.width, picture.from.height, &mode) &&
	       try_plane(s, &mode, 0, &picture, aspect);
}

static int arrange_converted(struct screen *s, const struct slvpu_frame *frame, double aspect)
{
	struct backdrop *canvas = &s->canvases[s->converted % ARRAY_SIZE(s->canvases)];

	if (!prepare_backdrop(s, canvas))
		return fail(s->kms.path, "it gives no XRGB8888 framebuffer");
	if (!s->converter)
		s->converter = converter_create();
	if (!s->converter)
		return -1;
	s->scene = (struct kms_scene){ s->kms.mode, { backdrop_layer(canvas) } };
	return converter_draw(s->converter, frame, canvas->buffer,
			      fit(&s->kms.mode, frame->format.crop, aspect));
}

int screen_show(struct screen *s, const struct slvpu_frame *frame, struct slvpu_ratio sample_aspect)
{
	double aspect = sample_aspect.num ? (double)sample_aspect.num / sample_aspect.den : 1;
	struct showing next = { .frame = frame };
	int ret;

	if (frame->flags & (SLVPU_FRAME_TOP_FIELD | SLVPU_FRAME_BOTTOM_FIELD))
		aspect /= 2;
	if (frame->buffer && !format_is_gbr(&frame->format))
		next.framebuffer = kms_add_framebuffer(&s->kms, frame->buffer);
	if (next.framebuffer && arrange_direct(s, frame, next.framebuffer, aspect)) {
		s->direct++;
	} else {
		ret = arrange_converted(s, frame, aspect);
		release_showing(s, &next);
		if (ret)
			return ret;
		s->converted++;
	}

	s->previous = s->current;
	s->current = next;
	ret = kms_commit(&s->kms, &s->scene);
	return ret ? fail(s->kms.path, "cannot show a picture: %s", strerror(-ret)) : 0;
}

int screen_handle_events(struct screen *s)
{
	int ret = kms_handle_events(&s->kms);

	if (ret)
		return fail(s->kms.path, "%s", strerror(-ret));
	if (!s->kms.flipping)
		release_showing(s, &s->previous);
	return 0;
}
