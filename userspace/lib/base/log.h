/* SPDX-License-Identifier: MIT */
#ifndef USERSPACE_LIB_BASE_LOG_H
#define USERSPACE_LIB_BASE_LOG_H

#include <errno.h>

#include "userspace/include/slvpu.h"
#include "userspace/lib/base/util.h"

#define LOG_LINE_SIZE 400

/* With no @log, the message is discarded. */
PRINTF_LIKE(3, 4)
void log_write(const struct slvpu_log *log, enum slvpu_log_level level, const char *format, ...);

#define log_error(log, ...) log_write(log, SLVPU_LOG_ERROR, __VA_ARGS__)
#define log_warning(log, ...) log_write(log, SLVPU_LOG_WARNING, __VA_ARGS__)

/* Says why a call fails, and evaluates to @error for the caller to return. */
#define log_fatal(log, error, ...) (log_write(log, SLVPU_LOG_FATAL, __VA_ARGS__), (error))
#define log_no_memory(log) log_fatal(log, -ENOMEM, "out of memory")

#endif
