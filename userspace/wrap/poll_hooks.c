// SPDX-License-Identifier: MIT
/* poll(), select() and their kin. Each becomes one ppoll() loop if an adapter is in its set. */
#include <errno.h>
#include <signal.h>
#include <stdlib.h>
#include <sys/select.h>
#include <sys/time.h>

#include "userspace/wrap/deadline.h"
#include "userspace/wrap/files.h"
#include "userspace/wrap/hook.h"

HOOK(int, poll, struct pollfd *fds, nfds_t count, int timeout);
HOOK(int, __poll_chk, struct pollfd *fds, nfds_t count, int timeout, size_t size);
HOOK_AS(PPOLL_SYMBOL, int, ppoll, struct pollfd *fds, nfds_t count, const struct timespec *timeout,
	const sigset_t *mask);
HOOK_AS(PPOLL_CHK_SYMBOL, int, __ppoll_chk, struct pollfd *fds, nfds_t count,
	const struct timespec *timeout, const sigset_t *mask, size_t size);
HOOK_AS(SELECT_SYMBOL, int, select, int end, fd_set *readable, fd_set *writable, fd_set *urgent,
	struct timeval *timeout);
HOOK_AS(PSELECT_SYMBOL, int, pselect, int end, fd_set *readable, fd_set *writable, fd_set *urgent,
	const struct timespec *timeout, const sigset_t *mask);

static bool has_adapter(const struct pollfd *fds, nfds_t count)
{
	for (nfds_t i = 0; i < count; i++)
		if (files_may_have(fds[i].fd))
			return true;
	return false;
}

/* What the kernel is asked about in place of one of the caller's descriptors. */
struct stand_in {
	struct pollfd fds[ADAPTER_WATCH_SIZE];
};

/* Sets the stand-in, and the result if it is an adapter that is ready. Returns 0 or -errno. */
static int prepare(struct pollfd *fd, struct stand_in *stand_in, bool *watching)
{
	struct adapter *adapter = files_get(fd->fd);
	int ret;

	fd->revents = 0;
	*watching = false;
	for (int i = 0; i < ADAPTER_WATCH_SIZE; i++)
		stand_in->fds[i] = (struct pollfd){ .fd = -1 };
	if (!adapter) {
		stand_in->fds[0] = *fd;
		return 0;
	}
	ret = adapter_poll(adapter, fd->events, stand_in->fds);
	files_put(adapter);
	fd->revents = MAX(ret, 0);
	*watching = !ret;
	return MIN(ret, 0);
}

/* Returns how many are ready, which may be none before the deadline; or -errno. */
static int poll_once(struct pollfd *fds, nfds_t count, struct stand_in *stand_ins, bool *watching,
		     int64_t deadline, const sigset_t *mask)
{
	struct timespec timeout;
	int ret = 0, ready = 0;

	for (nfds_t i = 0; i < count; i++) {
		int error = prepare(&fds[i], &stand_ins[i], &watching[i]);

		ret = MIN(ret, error);
		if (fds[i].revents)
			deadline = 0;
	}
	timeout = time_until(deadline);
	if (!ret && NEXT(ppoll)(stand_ins->fds, count * ADAPTER_WATCH_SIZE,
				deadline == FOREVER ? NULL : &timeout, mask) < 0)
		ret = -errno;

	for (nfds_t i = 0; i < count; i++) {
		if (watching[i])
			adapter_unwatch(stand_ins[i].fds);
		else
			fds[i].revents |= stand_ins[i].fds[0].revents;
		ready += !!fds[i].revents;
	}
	return ret ?: ready;
}

static int poll_until(struct pollfd *fds, nfds_t count, int64_t deadline, const sigset_t *mask)
{
	struct stand_in *stand_ins = calloc(count ?: 1, sizeof(*stand_ins));
	bool *watching = calloc(count ?: 1, sizeof(*watching));
	int ret = stand_ins && watching ? 0 : -ENOMEM;

	/* The last round starts after the deadline, so that work that ended just then counts. */
	for (bool late = false; !ret && !late;) {
		late = now() >= deadline;
		ret = poll_once(fds, count, stand_ins, watching, deadline, mask);
	}
	free(stand_ins);
	free(watching);
	if (ret < 0)
		errno = -ret;
	return MAX(ret, -1);
}

int hook_poll(struct pollfd *fds, nfds_t count, int timeout)
{
	if (!has_adapter(fds, count))
		return NEXT(poll)(fds, count, timeout);
	return poll_until(fds, count, deadline_of_ms(timeout), NULL);
}

int hook_ppoll(struct pollfd *fds, nfds_t count, const struct timespec *timeout,
	       const sigset_t *mask)
{
	if (!has_adapter(fds, count))
		return NEXT(ppoll)(fds, count, timeout, mask);
	return poll_until(fds, count, deadline_of(timeout), mask);
}

int hook___poll_chk(struct pollfd *fds, nfds_t count, int timeout, size_t size)
{
	if (size / sizeof(*fds) < count)
		return NEXT(__poll_chk)(fds, count, timeout, size);
	return hook_poll(fds, count, timeout);
}

int hook___ppoll_chk(struct pollfd *fds, nfds_t count, const struct timespec *timeout,
		     const sigset_t *mask, size_t size)
{
	if (size / sizeof(*fds) < count)
		return NEXT(__ppoll_chk)(fds, count, timeout, mask, size);
	return hook_ppoll(fds, count, timeout, mask);
}

#define SETS 3

/* For each of select()'s sets: what it asks of poll(), and what answers it, as in fs/select.c. */
static const struct {
	short asked, answers;
} meanings[SETS] = {
	{ POLLIN, POLLIN | POLLHUP | POLLERR },
	{ POLLOUT, POLLOUT | POLLERR },
	{ POLLPRI, POLLPRI },
};

static short events_in(fd_set *const *sets, int fd)
{
	short events = 0;

	for (int s = 0; s < SETS; s++)
		if (sets[s] && FD_ISSET(fd, sets[s]))
			events |= meanings[s].asked;
	return events;
}

static bool sets_have_adapter(fd_set *const *sets, int end)
{
	for (int fd = 0; fd < end && end <= FD_SETSIZE; fd++)
		if (files_may_have(fd) && events_in(sets, fd))
			return true;
	return false;
}

static int select_until(fd_set *const *sets, int end, int64_t deadline, const sigset_t *mask)
{
	struct pollfd fds[FD_SETSIZE];
	int count = 0, ready = 0;

	for (int fd = 0; fd < end; fd++) {
		fds[count] = (struct pollfd){ fd, .events = events_in(sets, fd) };
		count += !!fds[count].events;
	}
	if (poll_until(fds, count, deadline, mask) < 0)
		return -1;
	for (int i = 0; i < count; i++) {
		if (fds[i].revents & POLLNVAL) {
			errno = EBADF;
			return -1;
		}
	}

	for (int i = 0; i < count; i++) {
		for (int s = 0; s < SETS; s++) {
			if (!(fds[i].events & meanings[s].asked))
				continue;
			if (fds[i].revents & meanings[s].answers)
				ready++;
			else
				FD_CLR(fds[i].fd, sets[s]);
		}
	}
	return ready;
}

int hook_select(int end, fd_set *readable, fd_set *writable, fd_set *urgent,
		struct timeval *timeout)
{
	fd_set *const sets[SETS] = { readable, writable, urgent };
	int64_t deadline = FOREVER;
	int ret;

	if (!sets_have_adapter(sets, end))
		return NEXT(select)(end, readable, writable, urgent, timeout);
	if (timeout)
		deadline = deadline_after(timeout->tv_sec, (int64_t)timeout->tv_usec * NS_PER_US);
	ret = select_until(sets, end, deadline, NULL);
	if (deadline != FOREVER) {
		struct timespec left = time_until(deadline);

		TIMESPEC_TO_TIMEVAL(timeout, &left);
	}
	return ret;
}

int hook_pselect(int end, fd_set *readable, fd_set *writable, fd_set *urgent,
		 const struct timespec *timeout, const sigset_t *mask)
{
	fd_set *const sets[SETS] = { readable, writable, urgent };

	if (!sets_have_adapter(sets, end))
		return NEXT(pselect)(end, readable, writable, urgent, timeout, mask);
	return select_until(sets, end, deadline_of(timeout), mask);
}
