// SPDX-License-Identifier: MIT
/*
 * Programs whose time_t has 32 bits. One process may hold code of both kinds. The rest of the
 * adapter is built with 64-bit time, and each call here is converted and passed on to it.
 */
#include <linux/videodev2.h>
#include <stdint.h>
#include <sys/epoll.h>
#include <sys/select.h>

#include "userspace/wrap/hook.h"
#include "userspace/wrap/time32.h"

#if HAS_TIME32

_Static_assert(sizeof(time_t) == 8, "the adapter must be built with _TIME_BITS=64");

/* A timeval or a timespec. */
struct time32 {
	int32_t seconds;
	int32_t fraction;
};

#define MEMBER(type, name) typeof(((struct type *)NULL)->name) name

struct buffer32 {
	uint32_t index, type, bytesused, flags, field;
	struct time32 timestamp;
	struct v4l2_timecode timecode;
	uint32_t sequence, memory;
	MEMBER(v4l2_buffer, m);
	uint32_t length, reserved2;
	int32_t request_fd;
};

struct event32 {
	uint32_t type;
	MEMBER(v4l2_event, u);
	uint32_t pending, sequence;
	struct time32 timestamp;
	uint32_t id, reserved[8];
};

/* The number of an ioctl includes the size of its argument. */
#define WITH_ARGUMENT(request, type) \
	_IOC(_IOC_DIR(request), _IOC_TYPE(request), _IOC_NR(request), sizeof(type))

#define COPY_ALL_BUT_TIME(to, from)                                                             \
	((to)->index = (from)->index, (to)->type = (from)->type,                                \
	 (to)->bytesused = (from)->bytesused, (to)->flags = (from)->flags,                      \
	 (to)->field = (from)->field, (to)->timecode = (from)->timecode,                        \
	 (to)->sequence = (from)->sequence, (to)->memory = (from)->memory, (to)->m = (from)->m, \
	 (to)->length = (from)->length, (to)->reserved2 = (from)->reserved2,                    \
	 (to)->request_fd = (from)->request_fd)

static int call_with_buffer(adapter_call *call, struct adapter *adapter, unsigned int request,
			    struct buffer32 *narrow)
{
	struct v4l2_buffer wide = {
		.timestamp = { narrow->timestamp.seconds, narrow->timestamp.fraction },
	};
	int ret;

	COPY_ALL_BUT_TIME(&wide, narrow);
	ret = call(adapter, WITH_ARGUMENT(request, wide), &wide);
	if (ret)
		return ret;
	COPY_ALL_BUT_TIME(narrow, &wide);
	narrow->timestamp = (struct time32){ wide.timestamp.tv_sec, wide.timestamp.tv_usec };
	return 0;
}

static int dequeue_event(adapter_call *call, struct adapter *adapter, struct event32 *narrow)
{
	struct v4l2_event wide;
	int ret = call(adapter, VIDIOC_DQEVENT, &wide);

	if (ret)
		return ret;
	*narrow = (struct event32){
		.type = wide.type,
		.u = wide.u,
		.pending = wide.pending,
		.sequence = wide.sequence,
		.timestamp = { wide.timestamp.tv_sec, wide.timestamp.tv_nsec },
		.id = wide.id,
	};
	return 0;
}

int time32_ioctl(adapter_call *call, struct adapter *adapter, unsigned int request, void *argument)
{
	if (!argument)
		return call(adapter, request, NULL);
	switch (request) {
	case WITH_ARGUMENT(VIDIOC_QUERYBUF, struct buffer32):
	case WITH_ARGUMENT(VIDIOC_QBUF, struct buffer32):
	case WITH_ARGUMENT(VIDIOC_DQBUF, struct buffer32):
		return call_with_buffer(call, adapter, request, argument);
	case WITH_ARGUMENT(VIDIOC_DQEVENT, struct event32):
		return dequeue_event(call, adapter, argument);
	default:
		return call(adapter, request, argument);
	}
}

EXPORT_AS("ppoll", int, ppoll32, struct pollfd *fds, nfds_t count, const struct time32 *timeout,
	  const sigset_t *mask);
HOOK_AS("__ppoll_chk", int, ppoll32_chk, struct pollfd *fds, nfds_t count,
	const struct time32 *timeout, const sigset_t *mask, size_t size);
EXPORT_AS("select", int, select32, int end, fd_set *readable, fd_set *writable, fd_set *urgent,
	  struct time32 *timeout);
EXPORT_AS("pselect", int, pselect32, int end, fd_set *readable, fd_set *writable, fd_set *urgent,
	  const struct time32 *timeout, const sigset_t *mask);

#define WIDEN(type, time) ((time) ? &(struct type){ (time)->seconds, (time)->fraction } : NULL)

int hook_ppoll32(struct pollfd *fds, nfds_t count, const struct time32 *timeout,
		 const sigset_t *mask)
{
	return ppoll(fds, count, WIDEN(timespec, timeout), mask);
}

int hook_ppoll32_chk(struct pollfd *fds, nfds_t count, const struct time32 *timeout,
		     const sigset_t *mask, size_t size)
{
	if (size / sizeof(*fds) < count)
		return NEXT(ppoll32_chk)(fds, count, timeout, mask, size);
	return hook_ppoll32(fds, count, timeout, mask);
}

int hook_select32(int end, fd_set *readable, fd_set *writable, fd_set *urgent,
		  struct time32 *timeout)
{
	struct timeval *left = WIDEN(timeval, timeout);
	int ret = select(end, readable, writable, urgent, left);

	if (timeout)
		*timeout = (struct time32){ left->tv_sec, left->tv_usec };
	return ret;
}

int hook_pselect32(int end, fd_set *readable, fd_set *writable, fd_set *urgent,
		   const struct time32 *timeout, const sigset_t *mask)
{
	return pselect(end, readable, writable, urgent, WIDEN(timespec, timeout), mask);
}

#if __GLIBC_PREREQ(2, 35)
EXPORT_AS("epoll_pwait2", int, epoll_pwait32, int epoll, struct epoll_event *events, int room,
	  const struct time32 *timeout, const sigset_t *mask);

int hook_epoll_pwait32(int epoll, struct epoll_event *events, int room,
		       const struct time32 *timeout, const sigset_t *mask)
{
	return epoll_pwait2(epoll, events, room, WIDEN(timespec, timeout), mask);
}
#endif

#else

int time32_ioctl(adapter_call *call, struct adapter *adapter, unsigned int request, void *argument)
{
	return call(adapter, request, argument);
}

#endif
