// SPDX-License-Identifier: MIT
/* Selections, and the older ioctls for cropping. A client can read them and change none. */
#include <errno.h>
#include <string.h>

#include "userspace/wrap/state.h"

/* The selection interface takes either kind of type. */
static bool is_capture(uint32_t type)
{
	return type == CAPTURE_TYPE || type == V4L2_BUF_TYPE_VIDEO_CAPTURE;
}

static struct v4l2_rect visible_rect(const struct adapter *a)
{
	const struct slvpu_rect *crop = &a->stream.crop;

	return (struct v4l2_rect){ crop->x, crop->y, crop->width, crop->height };
}

static struct v4l2_rect coded_rect(const struct adapter *a)
{
	return (struct v4l2_rect){ 0, 0, a->stream.width, a->stream.height };
}

int selection_get(const struct adapter *a, struct v4l2_selection *selection)
{
	if (!is_capture(selection->type))
		return -EINVAL;
	switch (selection->target) {
	case V4L2_SEL_TGT_CROP_BOUNDS:
		selection->r = coded_rect(a);
		break;
	case V4L2_SEL_TGT_CROP:
	case V4L2_SEL_TGT_CROP_DEFAULT:
		selection->r = visible_rect(a);
		break;
	case V4L2_SEL_TGT_COMPOSE:
	case V4L2_SEL_TGT_COMPOSE_BOUNDS:
	case V4L2_SEL_TGT_COMPOSE_DEFAULT:
	case V4L2_SEL_TGT_COMPOSE_PADDED:
		selection->r =
			(struct v4l2_rect){ 0, 0, a->stream.crop.width, a->stream.crop.height };
		break;
	default:
		return -EINVAL;
	}
	memset(selection->reserved, 0, sizeof(selection->reserved));
	return 0;
}

/* Whatever is asked for is adjusted to the one rectangle that there is. */
int selection_set(const struct adapter *a, struct v4l2_selection *selection)
{
	if (selection->target != V4L2_SEL_TGT_CROP && selection->target != V4L2_SEL_TGT_COMPOSE)
		return -EINVAL;
	return selection_get(a, selection);
}

int selection_get_crop(const struct adapter *a, struct v4l2_crop *crop)
{
	crop->c = visible_rect(a);
	return is_capture(crop->type) ? 0 : -EINVAL;
}

int selection_get_crop_limits(const struct adapter *a, struct v4l2_cropcap *limits)
{
	if (!is_capture(limits->type))
		return -EINVAL;
	limits->bounds = coded_rect(a);
	limits->defrect = visible_rect(a);
	/* As the V4L2 core answers for a decoder. GStreamer 1.28 cannot negotiate with any other. */
	limits->pixelaspect = (struct v4l2_fract){ 1, 1 };
	return 0;
}
