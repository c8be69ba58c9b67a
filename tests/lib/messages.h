/* SPDX-License-Identifier: MIT */
/* A log that tests can look into. */
#ifndef TESTS_LIB_MESSAGES_H
#define TESTS_LIB_MESSAGES_H

#include <stdio.h>
#include <string.h>

#include "tests/firmware/unit.h"
#include "userspace/include/slvpu.h"

struct messages {
	int count[SLVPU_LOG_WARNING + 1];
	char last[400];
};

static inline void keep_message(void *opaque, enum slvpu_log_level level, const char *message)
{
	struct messages *messages = opaque;

	messages->count[level]++;
	snprintf(messages->last, sizeof(messages->last), "%s", message);
}

static inline struct slvpu_log log_to(struct messages *messages)
{
	return (struct slvpu_log){ keep_message, messages };
}

static inline void assert_said(const struct messages *messages, enum slvpu_log_level level,
			       const char *words)
{
	assert_int_equal(messages->count[level], 1);
	if (!strstr(messages->last, words))
		fail_msg("'%s' does not say '%s'", messages->last, words);
}

#endif
