// SPDX-License-Identifier: MIT
/*
 * The C library's calls on files, as LD_PRELOAD lets us have them. libv4l2's plugins would not do:
 * they see neither mmap() nor select().
 */
#include <errno.h>
#include <fcntl.h>
#include <linux/videodev2.h>
#include <stdarg.h>
#include <sys/mman.h>
#include <unistd.h>

#include "userspace/wrap/files.h"
#include "userspace/wrap/hook.h"
#include "userspace/wrap/interests.h"
#include "userspace/wrap/time32.h"

HOOK(int, open, const char *path, int flags, ...);
HOOK(int, open64, const char *path, int flags, ...);
HOOK(int, openat, int folder, const char *path, int flags, ...);
HOOK(int, openat64, int folder, const char *path, int flags, ...);
HOOK(int, __open_2, const char *path, int flags);
HOOK(int, __open64_2, const char *path, int flags);
HOOK(int, __openat_2, int folder, const char *path, int flags);
HOOK(int, __openat64_2, int folder, const char *path, int flags);
HOOK(int, close, int fd);
HOOK(int, dup, int fd);
HOOK(int, dup2, int from, int to);
HOOK(int, dup3, int from, int to, int flags);
HOOK(int, fcntl, int fd, int command, ...);
HOOK(int, fcntl64, int fd, int command, ...);
HOOK(int, ioctl, int fd, unsigned long request, ...);
#if HAS_TIME32
HOOK(int, __fcntl_time64, int fd, int command, ...);
HOOK(int, __ioctl_time64, int fd, unsigned long request, ...);
#endif
HOOK(void *, mmap, void *address, size_t length, int access, int flags, int fd, long offset);
HOOK(void *, mmap64, void *address, size_t length, int access, int flags, int fd, int64_t offset);

/* The one optional argument after @last. Where there is none, the value goes unused. */
#define ARGUMENT_AFTER(last)                  \
	({                                    \
		va_list args;                 \
		void *value;                  \
		va_start(args, last);         \
		value = va_arg(args, void *); \
		va_end(args);                 \
		value;                        \
	})

static int fail_with(int error)
{
	errno = -error;
	return -1;
}

static int opened(int fd)
{
	int ret = fd < 0 ? 0 : files_adopt(fd);

	if (!ret)
		return fd;
	NEXT(close)(fd);
	return fail_with(ret);
}

int hook_open(const char *path, int flags, ...)
{
	return opened(NEXT(open)(path, flags, ARGUMENT_AFTER(flags)));
}

int hook_open64(const char *path, int flags, ...)
{
	return opened(NEXT(open64)(path, flags, ARGUMENT_AFTER(flags)));
}

int hook_openat(int folder, const char *path, int flags, ...)
{
	return opened(NEXT(openat)(folder, path, flags, ARGUMENT_AFTER(flags)));
}

int hook_openat64(int folder, const char *path, int flags, ...)
{
	return opened(NEXT(openat64)(folder, path, flags, ARGUMENT_AFTER(flags)));
}

/* A program built with _FORTIFY_SOURCE calls these four. */
int hook___open_2(const char *path, int flags)
{
	return opened(NEXT(__open_2)(path, flags));
}

int hook___open64_2(const char *path, int flags)
{
	return opened(NEXT(__open64_2)(path, flags));
}

int hook___openat_2(int folder, const char *path, int flags)
{
	return opened(NEXT(__openat_2)(folder, path, flags));
}

int hook___openat64_2(int folder, const char *path, int flags)
{
	return opened(NEXT(__openat64_2)(folder, path, flags));
}

int hook_close(int fd)
{
	interests_forget(fd);
	files_forget(fd);
	return NEXT(close)(fd);
}

static int copied(int from, int to)
{
	if (to != from)
		interests_forget(to);
	files_copy(from, to);
	return to;
}

int hook_dup(int fd)
{
	return copied(fd, NEXT(dup)(fd));
}

int hook_dup2(int from, int to)
{
	return copied(from, NEXT(dup2)(from, to));
}

int hook_dup3(int from, int to, int flags)
{
	return copied(from, NEXT(dup3)(from, to, flags));
}

static int controlled(int fd, int command, int result)
{
	return command == F_DUPFD || command == F_DUPFD_CLOEXEC ? copied(fd, result) : result;
}

int hook_fcntl(int fd, int command, ...)
{
	return controlled(fd, command, NEXT(fcntl)(fd, command, ARGUMENT_AFTER(command)));
}

int hook_fcntl64(int fd, int command, ...)
{
	return controlled(fd, command, NEXT(fcntl64)(fd, command, ARGUMENT_AFTER(command)));
}

/* Priorities belong to the node, whichever interface it presents. */
static bool is_for_adapter(unsigned int request)
{
	return _IOC_TYPE(request) == 'V' && request != VIDIOC_G_PRIORITY &&
	       request != VIDIOC_S_PRIORITY;
}

static int control_device(typeof(hook_ioctl) *next, int fd, unsigned long request, void *argument)
{
	struct adapter *adapter = is_for_adapter(request) ? files_get(fd) : NULL;
	adapter_call *call;
	int ret;

	if (!adapter)
		return next(fd, request, argument);
	call = NEXT(fcntl)(fd, F_GETFL) & O_NONBLOCK ? adapter_ioctl : adapter_ioctl_waiting;
	ret = time32_ioctl(call, adapter, request, argument);
	files_put(adapter);
	return ret ? fail_with(ret) : 0;
}

int hook_ioctl(int fd, unsigned long request, ...)
{
	return control_device(NEXT(ioctl), fd, request, ARGUMENT_AFTER(request));
}

#if HAS_TIME32
int hook___fcntl_time64(int fd, int command, ...)
{
	return controlled(fd, command, NEXT(__fcntl_time64)(fd, command, ARGUMENT_AFTER(command)));
}

int hook___ioctl_time64(int fd, unsigned long request, ...)
{
	return control_device(NEXT(__ioctl_time64), fd, request, ARGUMENT_AFTER(request));
}
#endif

/* Gives back the reference to @adapter. */
static void *map_buffer(struct adapter *adapter, void *address, size_t length, int access,
			int flags, int64_t offset)
{
	int memory = flags & MAP_SHARED ? adapter_open_memory(adapter, offset, length) : -EINVAL;
	void *data;

	files_put(adapter);
	if (memory < 0) {
		errno = -memory;
		return MAP_FAILED;
	}
	data = NEXT(mmap64)(address, length, access, flags, memory, 0);
	NEXT(close)(memory);
	return data;
}

void *hook_mmap(void *address, size_t length, int access, int flags, int fd, long offset)
{
	struct adapter *adapter = flags & MAP_ANONYMOUS ? NULL : files_get(fd);

	if (!adapter)
		return NEXT(mmap)(address, length, access, flags, fd, offset);
	return map_buffer(adapter, address, length, access, flags, offset);
}

void *hook_mmap64(void *address, size_t length, int access, int flags, int fd, int64_t offset)
{
	struct adapter *adapter = flags & MAP_ANONYMOUS ? NULL : files_get(fd);

	if (!adapter)
		return NEXT(mmap64)(address, length, access, flags, fd, offset);
	return map_buffer(adapter, address, length, access, flags, offset);
}
