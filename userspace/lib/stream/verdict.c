// SPDX-License-Identifier: MIT
#include <errno.h>
#include <stdio.h>

#include "userspace/lib/stream/verdict.h"

static void keep_worst(void *opaque, enum slvpu_log_level level, const char *message)
{
	struct verdict *verdict = opaque;

	if (verdict->found && verdict->level <= level)
		return;
	verdict->found = true;
	verdict->level = level;
	snprintf(verdict->message, sizeof(verdict->message), "%s", message);
}

struct slvpu_log verdict_log(struct verdict *verdict)
{
	return (struct slvpu_log){ .write = keep_worst, .opaque = verdict };
}

int verdict_report(const struct verdict *verdict, const struct frontend *f, bool used)
{
	if (!verdict->found)
		return 0;
	if (f->flags & SLVPU_STRICT)
		return log_fatal(f->log, -EBADMSG, "%s", verdict->message);
	log_warning(f->log, "%s%s", verdict->message, used ? "" : "; decoding without the VPS");
	return 0;
}
