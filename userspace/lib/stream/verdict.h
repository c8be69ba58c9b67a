/* SPDX-License-Identifier: MIT */
/*
 * What a decoder makes of the messages about a VPS. No sample depends on a VPS, so all that is
 * wrong with it comes to one warning, or under %SLVPU_STRICT to a failure.
 */
#ifndef USERSPACE_LIB_STREAM_VERDICT_H
#define USERSPACE_LIB_STREAM_VERDICT_H

#include "userspace/lib/stream/frontend.h"

/* The first of the most serious messages. It starts as all zero. */
struct verdict {
	bool found;
	enum slvpu_log_level level;
	char message[LOG_LINE_SIZE];
};

/* A log whose messages go into @verdict. */
struct slvpu_log verdict_log(struct verdict *verdict);

static inline bool verdict_has_error(const struct verdict *verdict)
{
	return verdict->found && verdict->level != SLVPU_LOG_WARNING;
}

/* Tells the caller, and whether the VPS is @used even so. Returns 0 or -EBADMSG. */
int verdict_report(const struct verdict *verdict, const struct frontend *f, bool used);

#endif
