/* SPDX-License-Identifier: MIT */
/* Which descriptors of this process stand for an adapter. None of these changes errno. */
#ifndef USERSPACE_WRAP_FILES_H
#define USERSPACE_WRAP_FILES_H

#include <dlfcn.h>

#include "userspace/lib/util.h"
#include "userspace/wrap/adapter.h"

/* Gives a newly opened descriptor an adapter if it is a stateless decoder's. Returns 0 or -errno. */
int files_adopt(int fd);

/* @to has become a copy of @from, which may be any descriptor. */
void files_copy(int from, int to);
void files_forget(int fd);

/* It takes no lock, so that a signal handler may use other descriptors. */
bool files_may_have(int fd);

/* Returns a reference for files_put(), or NULL. In between, the thread opens the real devices. */
struct adapter *files_get(int fd);
void files_put(struct adapter *adapter);

/* Declares hook_NAME(), which takes the place of the C library's NAME(). */
#define HOOK(type, name, ...)             \
	static void *_Atomic next_##name; \
	__attribute__((visibility("default"))) type hook_##name(__VA_ARGS__) __asm__(#name)

/* The function whose place a hook has taken. */
#define NEXT(name) ((typeof(hook_##name) *)find_next(&next_##name, #name))

static inline void *find_next(void *_Atomic *next, const char *name)
{
	if (!*next)
		*next = dlsym(RTLD_NEXT, name);
	return *next;
}

#endif
