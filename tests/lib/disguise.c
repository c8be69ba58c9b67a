// SPDX-License-Identifier: MIT
/*
 * Preloaded, this makes a driver look like hardware that no module parameter imitates.
 *
 *   DISGUISE_HIDE=ID      it lacks that control
 *   DISGUISE_FORMAT=CODE  it has only that capture format
 *   DISGUISE_REFUSE=N     it refuses the controls of the Nth request
 *   DISGUISE_SPOIL=ID     it finds the byte DISGUISE_SPOIL_AT of that control spoilt, in each request
 *   DISGUISE_WATCH=ID     it prints whether each payload of that control is blank
 */
#include <dlfcn.h>
#include <errno.h>
#include <linux/videodev2.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>

#include "userspace/lib/base/util.h"

static unsigned long setting(const char *name)
{
	return strtoul(getenv(name) ?: "0", NULL, 0);
}

static bool refuses_controls(const struct v4l2_ext_controls *set)
{
	static unsigned long requests;

	for (const struct v4l2_ext_control *c = set->controls; c < set->controls + set->count;
	     c++) {
		if (c->id == setting("DISGUISE_HIDE"))
			return true;
		if (c->id == setting("DISGUISE_SPOIL") && set->which == V4L2_CTRL_WHICH_REQUEST_VAL)
			((uint8_t *)c->ptr)[setting("DISGUISE_SPOIL_AT")] = INT8_MAX;
		if (c->id == setting("DISGUISE_WATCH"))
			fputs(all_zero(c->ptr, c->size) ? "blank\n" : "filled\n", stderr);
	}
	return set->which == V4L2_CTRL_WHICH_REQUEST_VAL &&
	       ++requests == setting("DISGUISE_REFUSE");
}

static bool refuses(unsigned long request, const void *argument)
{
	const struct v4l2_query_ext_ctrl *query = argument;
	const struct v4l2_fmtdesc *description = argument;

	switch (request) {
	case VIDIOC_QUERY_EXT_CTRL:
		return query->id == setting("DISGUISE_HIDE");
	case VIDIOC_S_EXT_CTRLS:
		return refuses_controls(argument);
	case VIDIOC_ENUM_FMT:
		return getenv("DISGUISE_FORMAT") && V4L2_TYPE_IS_CAPTURE(description->type) &&
		       description->index;
	default:
		return false;
	}
}

static void rename_format(unsigned long request, void *argument, const char *code)
{
	struct v4l2_fmtdesc *description = argument;
	struct v4l2_format *format = argument;

	if (request == VIDIOC_ENUM_FMT && V4L2_TYPE_IS_CAPTURE(description->type))
		memcpy(&description->pixelformat, code, 4);
	if ((request == VIDIOC_G_FMT || request == VIDIOC_S_FMT) &&
	    V4L2_TYPE_IS_CAPTURE(format->type))
		memcpy(&format->fmt.pix.pixelformat, code, 4);
}

__attribute__((visibility("default"))) int ioctl(int fd, unsigned long request, ...)
{
	int (*real)(int fd, unsigned long request, ...) = dlsym(RTLD_NEXT, "ioctl");
	const char *code = getenv("DISGUISE_FORMAT");
	void *argument;
	va_list args;
	int ret;

	va_start(args, request);
	argument = va_arg(args, void *);
	va_end(args);
	if (refuses(request, argument)) {
		errno = EINVAL;
		return -1;
	}
	ret = real(fd, request, argument);
	if (!ret && code)
		rename_format(request, argument, code);
	return ret;
}
