// SPDX-License-Identifier: MIT
/*
 * The C library's calls for epoll. Every wait passes through here, because another thread may add an
 * adapter to the set while it lasts.
 */
#include <errno.h>

#include "userspace/wrap/deadline.h"
#include "userspace/wrap/files.h"
#include "userspace/wrap/hook.h"
#include "userspace/wrap/interests.h"

HOOK(int, epoll_ctl, int epoll, int operation, int fd, struct epoll_event *event);
HOOK(int, epoll_pwait, int epoll, struct epoll_event *events, int room, int timeout,
     const sigset_t *mask);
HOOK_AS(EPOLL_PWAIT2_SYMBOL, int, epoll_pwait2, int epoll, struct epoll_event *events, int room,
	const struct timespec *timeout, const sigset_t *mask);
EXPORT_AS("epoll_wait", int, epoll_wait, int epoll, struct epoll_event *events, int room,
	  int timeout);

int hook_epoll_ctl(int epoll, int operation, int fd, struct epoll_event *event)
{
	struct adapter *adapter = files_get(fd);
	int ret;

	if (!adapter)
		return NEXT(epoll_ctl)(epoll, operation, fd, event);
	ret = interests_control(epoll, operation, fd, adapter, event);
	files_put(adapter);
	if (ret)
		errno = -ret;
	return ret ? -1 : 0;
}

/* It rounds up, so that a wait does not end early. */
static int ms_until(int64_t deadline)
{
	int64_t left = deadline - now();

	return left > 0 ? (left + NS_PER_MS - 1) / NS_PER_MS : 0;
}

/* Returns whether a wait goes on, because it was woken only by adapters with nothing to report. */
static bool woke_for_nothing(struct epoll_event *events, int *count)
{
	if (*count <= 0)
		return false;
	*count = interests_translate(events, *count);
	return !*count;
}

int hook_epoll_pwait(int epoll, struct epoll_event *events, int room, int timeout,
		     const sigset_t *mask)
{
	int64_t deadline = deadline_of_ms(timeout);
	int count = NEXT(epoll_pwait)(epoll, events, room, timeout, mask);

	while (woke_for_nothing(events, &count))
		count = NEXT(epoll_pwait)(epoll, events, room,
					  timeout < 0 ? -1 : ms_until(deadline), mask);
	return count;
}

int hook_epoll_wait(int epoll, struct epoll_event *events, int room, int timeout)
{
	return hook_epoll_pwait(epoll, events, room, timeout, NULL);
}

int hook_epoll_pwait2(int epoll, struct epoll_event *events, int room,
		      const struct timespec *timeout, const sigset_t *mask)
{
	int64_t deadline = deadline_of(timeout);
	int count = NEXT(epoll_pwait2)(epoll, events, room, timeout, mask);

	while (woke_for_nothing(events, &count)) {
		struct timespec left = time_until(deadline);

		count = NEXT(epoll_pwait2)(epoll, events, room, timeout ? &left : NULL, mask);
	}
	return count;
}
