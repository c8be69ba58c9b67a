// SPDX-License-Identifier: MIT
/*
 * The kernel would report on the idle node behind an adapter's descriptor. So the program's set gets
 * a stand-in, which is readable whenever the adapter is worth asking. The set itself then wakes
 * those who wait for it, also through poll() or through another set.
 */
#include <errno.h>
#include <pthread.h>
#include <stdatomic.h>
#include <sys/eventfd.h>
#include <unistd.h>

#include "userspace/wrap/files.h"
#include "userspace/wrap/interests.h"

#define MAX_INTERESTS 256

/**
 * struct interest - one adapter in one set
 * @used: the other members are valid
 * @spent: it has %EPOLLONESHOT, and has been reported
 * @watching: @watch is valid
 * @epoll: the program's set
 * @fd: the program's descriptor of the adapter
 * @event: what the program has asked for
 * @stand_in: an epoll set of ours, which holds @due and @watch
 * @due: an eventfd that is readable while there is something to report
 * @watch: as adapter_watch() has filled it
 */
struct interest {
	atomic_bool used;
	bool spent;
	bool watching;
	atomic_int epoll;
	atomic_int fd;
	struct epoll_event event;
	int stand_in;
	int due;
	struct pollfd watch[ADAPTER_WATCH_SIZE];
};

/* An event's data is an address in this table, so it is known for ours even after its removal. */
static struct interest interests[MAX_INTERESTS];
static atomic_int end_of_interests;

/* It is recursive because the descriptors that are closed under it pass through the hooks. */
static pthread_mutex_t lock = PTHREAD_RECURSIVE_MUTEX_INITIALIZER_NP;

static int add_to_set(int epoll, int fd, struct interest *interest)
{
	struct epoll_event event = { .events = EPOLLIN, .data.u64 = (uintptr_t)interest };

	return epoll_ctl(epoll, EPOLL_CTL_ADD, fd, &event) ? -errno : 0;
}

static void disarm(struct interest *interest)
{
	eventfd_read(interest->due, &(eventfd_t){ 0 });
	if (!interest->watching)
		return;
	for (int i = 0; i < ADAPTER_WATCH_SIZE; i++)
		epoll_ctl(interest->stand_in, EPOLL_CTL_DEL, interest->watch[i].fd, NULL);
	adapter_unwatch(interest->watch);
	interest->watching = false;
}

/* Makes the stand-in wait for the adapter's next change, and returns the events that are ready. */
static uint32_t arm(struct interest *interest, struct adapter *adapter)
{
	int ready;

	disarm(interest);
	ready = adapter_watch(adapter, (short)interest->event.events, interest->watch);
	if (ready < 0)
		return EPOLLERR;
	interest->watching = true;
	for (int i = 0; i < ADAPTER_WATCH_SIZE; i++) {
		int fd = interest->watch[i].fd;
		int ret = fd < 0 ? 0 : add_to_set(interest->stand_in, fd, NULL);

		/* If another thread has just closed the decoder, that change wakes us anyway. */
		if (ret == -ENOMEM || ret == -ENOSPC)
			ready |= EPOLLERR;
	}
	return ready;
}

static void modify(struct interest *interest, struct adapter *adapter,
		   const struct epoll_event *event)
{
	interest->event = *event;
	interest->spent = false;
	if (arm(interest, adapter))
		eventfd_write(interest->due, 1);
}

static void release(struct interest *interest)
{
	interest->used = false;
	disarm(interest);
	epoll_ctl(interest->epoll, EPOLL_CTL_DEL, interest->stand_in, NULL);
	close(interest->stand_in);
	close(interest->due);
}

static int open_stand_in(struct interest *interest)
{
	interest->stand_in = epoll_create1(EPOLL_CLOEXEC);
	interest->due = eventfd(0, EFD_CLOEXEC | EFD_NONBLOCK);
	interest->watching = false;
	if (interest->stand_in < 0 || interest->due < 0)
		return -ENOMEM;
	return add_to_set(interest->stand_in, interest->due, NULL) ?:
		       add_to_set(interest->epoll, interest->stand_in, interest);
}

static int add(int epoll, int fd, struct adapter *adapter, const struct epoll_event *event)
{
	struct interest *interest;
	int index = 0, ret;

	while (index < MAX_INTERESTS && interests[index].used)
		index++;
	if (index == MAX_INTERESTS)
		return -ENOSPC;
	interest = &interests[index];
	interest->epoll = epoll;
	interest->fd = fd;
	ret = open_stand_in(interest);
	if (ret) {
		release(interest);
		return ret;
	}
	if (index >= end_of_interests)
		end_of_interests = index + 1;
	interest->used = true;
	modify(interest, adapter, event);
	return 0;
}

static struct interest *find(int epoll, int fd)
{
	for (int i = 0; i < end_of_interests; i++)
		if (interests[i].used && interests[i].epoll == epoll && interests[i].fd == fd)
			return &interests[i];
	return NULL;
}

int interests_control(int epoll, int operation, int fd, struct adapter *adapter,
		      const struct epoll_event *event)
{
	struct interest *interest;
	int ret = 0;

	if (operation != EPOLL_CTL_DEL && !event)
		return -EFAULT;
	pthread_mutex_lock(&lock);
	interest = find(epoll, fd);
	if (operation == EPOLL_CTL_ADD)
		ret = interest ? -EEXIST : add(epoll, fd, adapter, event);
	else if (operation != EPOLL_CTL_MOD && operation != EPOLL_CTL_DEL)
		ret = -EINVAL;
	else if (!interest)
		ret = -ENOENT;
	else if (operation == EPOLL_CTL_MOD)
		modify(interest, adapter, event);
	else
		release(interest);
	pthread_mutex_unlock(&lock);
	return ret;
}

/* Returns the events to report now, and prepares the stand-in for the next wait. */
static uint32_t collect(struct interest *interest)
{
	struct adapter *adapter;
	uint32_t ready;

	if (!interest->used || interest->spent)
		return 0;
	adapter = files_get(interest->fd);
	if (!adapter) {
		release(interest);
		return 0;
	}
	ready = arm(interest, adapter);
	files_put(adapter);

	interest->spent = ready && (interest->event.events & EPOLLONESHOT);
	if (interest->spent)
		disarm(interest);
	else if (ready && !(interest->event.events & EPOLLET))
		eventfd_write(interest->due, 1);
	return ready;
}

/* Returns whether the event is for the program to see. */
static bool translate(struct epoll_event *event)
{
	uint64_t offset = event->data.u64 - (uintptr_t)interests;
	struct interest *interest;

	if (offset >= sizeof(interests))
		return true;
	interest = &interests[offset / sizeof(*interest)];
	pthread_mutex_lock(&lock);
	event->events = collect(interest);
	event->data = interest->event.data;
	pthread_mutex_unlock(&lock);
	return event->events;
}

int interests_translate(struct epoll_event *events, int count)
{
	int kept = 0;

	if (!end_of_interests)
		return count;
	for (int i = 0; i < count; i++)
		if (translate(&events[i]))
			events[kept++] = events[i];
	return kept;
}

static bool names(const struct interest *interest, int fd)
{
	return interest->used && (interest->fd == fd || interest->epoll == fd);
}

void interests_forget(int fd)
{
	int error = errno;

	for (int i = 0; i < end_of_interests; i++) {
		if (!names(&interests[i], fd))
			continue;
		pthread_mutex_lock(&lock);
		if (names(&interests[i], fd))
			release(&interests[i]);
		pthread_mutex_unlock(&lock);
	}
	errno = error;
}

/* A child shares the parent's sets, and must not change them by closing its copies. */
static void forget_all(void)
{
	lock = (pthread_mutex_t)PTHREAD_RECURSIVE_MUTEX_INITIALIZER_NP;
	while (end_of_interests)
		interests[--end_of_interests].used = false;
}

__attribute__((constructor)) static void watch_forks(void)
{
	pthread_atfork(NULL, NULL, forget_all);
}
