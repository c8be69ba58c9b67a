/* SPDX-License-Identifier: MIT */
/* What a codec fills in while a stream is scanned. */
#ifndef USERSPACE_LIB_SCAN_H
#define USERSPACE_LIB_SCAN_H

#include "userspace/include/slvpu-stream.h"
#include "userspace/lib/buffer.h"

struct scan {
	struct slvpu_scanner_settings settings;
	struct slvpu_stream stream; /* its profile is NULL until a picture has been described */
	struct buffer layer_sets; /* of uint64_t */
	struct buffer schedules; /* of struct slvpu_schedule */
};

#endif
