/* SPDX-License-Identifier: MIT */
/* Finds decoders through the media controller. */
#ifndef USERSPACE_LIB_BACKENDS_V4L2_MEDIA_H
#define USERSPACE_LIB_BACKENDS_V4L2_MEDIA_H

#include "userspace/lib/base/log.h"

struct media_decoder {
	const char *media_path;
	const char *video_path;
	dev_t video_number;
};

/* Returns 0 to go on. */
typedef int (*media_visitor)(void *opaque, const struct media_decoder *decoder);

/* Returns what the last call of @visit did, or 0. @log hears of nodes that cannot be opened. */
int media_for_each_decoder(media_visitor visit, void *opaque, const struct slvpu_log *log);

#endif
