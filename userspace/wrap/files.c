// SPDX-License-Identifier: MIT
/* The descriptor is the real video node's, so fstat() and the file's flags need no imitation. */
#include <errno.h>
#include <pthread.h>
#include <stdio.h>
#include <sys/stat.h>
#include <sys/sysmacros.h>
#include <unistd.h>

#include "userspace/wrap/files.h"

#define VIDEO_MAJOR 81
#define MAX_FILES 65536

static struct {
	struct adapter *_Atomic adapter;
	dev_t number;
} files[MAX_FILES];
static int end_of_files;
static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;

/* Above zero while libslvpu may be at work on this thread, whose calls then pass the hooks by. */
static __thread int depth;

bool files_may_have(int fd)
{
	return fd >= 0 && fd < MAX_FILES && files[fd].adapter;
}

void files_put(struct adapter *adapter)
{
	int error = errno;

	adapter_unref(adapter);
	depth--;
	errno = error;
}

/* Takes over the caller's reference. */
static void set_file(int fd, struct adapter *adapter, dev_t number)
{
	struct adapter *old;

	pthread_mutex_lock(&lock);
	old = files[fd].adapter;
	files[fd].adapter = adapter;
	files[fd].number = number;
	end_of_files = MAX(end_of_files, fd + 1);
	pthread_mutex_unlock(&lock);
	if (old) {
		depth++;
		files_put(old);
	}
}

void files_forget(int fd)
{
	if (files_may_have(fd))
		set_file(fd, NULL, 0);
}

/* The device number of a video node, or else 0. */
static dev_t video_number(int fd)
{
	int error = errno;
	struct stat status;
	bool is_video = !fstat(fd, &status) && S_ISCHR(status.st_mode) &&
			major(status.st_rdev) == VIDEO_MAJOR;

	errno = error;
	return is_video ? status.st_rdev : 0;
}

struct adapter *files_get(int fd)
{
	struct adapter *adapter;
	dev_t number;

	/* fclose() and close_range() pass no hook, so an entry may be stale. */
	if (depth || !files_may_have(fd))
		return NULL;
	number = video_number(fd);
	pthread_mutex_lock(&lock);
	adapter = files[fd].number == number ? files[fd].adapter : NULL;
	if (adapter)
		adapter_ref(adapter);
	pthread_mutex_unlock(&lock);
	depth += !!adapter;
	return adapter;
}

void files_copy(int from, int to)
{
	struct adapter *adapter = to >= 0 && to < MAX_FILES ? files_get(from) : NULL;

	if (adapter) {
		set_file(to, adapter, video_number(to));
		depth--;
	} else {
		files_forget(to);
	}
}

/* A child shares the parent's open devices, and must not stop them by closing its copies. */
static void forget_all(void)
{
	pthread_mutex_init(&lock, NULL);
	while (end_of_files)
		files[--end_of_files].adapter = NULL;
}

__attribute__((constructor)) static void watch_forks(void)
{
	pthread_atfork(NULL, NULL, forget_all);
}

int files_adopt(int fd)
{
	dev_t number = depth ? 0 : video_number(fd);
	struct adapter *adapter;
	char link[32], path[64];
	int error = errno, ret;
	ssize_t length;

	files_forget(fd);
	if (!number)
		return 0;
	snprintf(link, sizeof(link), "/proc/self/fd/%d", fd);
	length = readlink(link, path, sizeof(path) - 1);
	path[MAX(length, 0)] = '\0';

	depth++;
	ret = adapter_open(&adapter, path);
	if (!ret && fd >= MAX_FILES) {
		adapter_unref(adapter);
		ret = -EMFILE;
	}
	depth--;
	if (!ret)
		set_file(fd, adapter, number);
	errno = error;
	return ret == -ENODEV ? 0 : ret;
}
