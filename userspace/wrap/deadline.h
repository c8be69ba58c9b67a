/* SPDX-License-Identifier: MIT */
/* The ends of waits, in nanoseconds on the monotonic clock. */
#ifndef USERSPACE_WRAP_DEADLINE_H
#define USERSPACE_WRAP_DEADLINE_H

#include <stdint.h>
#include <time.h>

#define NS_PER_S 1000000000LL
#define NS_PER_MS 1000000
#define NS_PER_US 1000
#define FOREVER INT64_MAX

static inline int64_t now(void)
{
	struct timespec time;

	clock_gettime(CLOCK_MONOTONIC, &time);
	return time.tv_sec * NS_PER_S + time.tv_nsec;
}

static inline int64_t deadline_after(int64_t seconds, int64_t nanoseconds)
{
	return seconds > INT32_MAX ? FOREVER : now() + seconds * NS_PER_S + nanoseconds;
}

static inline int64_t deadline_of(const struct timespec *timeout)
{
	return timeout ? deadline_after(timeout->tv_sec, timeout->tv_nsec) : FOREVER;
}

static inline struct timespec time_until(int64_t deadline)
{
	int64_t left = deadline - now();

	return left > 0 ? (struct timespec){ left / NS_PER_S, left % NS_PER_S } :
			  (struct timespec){};
}

static inline int64_t deadline_of_ms(int timeout)
{
	return timeout < 0 ? FOREVER : deadline_after(0, (int64_t)timeout * NS_PER_MS);
}

#endif
