// SPDX-License-Identifier: MIT
#include <stdarg.h>
#include <stdio.h>

#include "userspace/lib/base/log.h"

void log_write(const struct slvpu_log *log, enum slvpu_log_level level, const char *format, ...)
{
	char line[LOG_LINE_SIZE];
	va_list args;

	if (!log || !log->write)
		return;
	va_start(args, format);
	vsnprintf(line, sizeof(line), format, args);
	va_end(args);
	log->write(log->opaque, level, line);
}
