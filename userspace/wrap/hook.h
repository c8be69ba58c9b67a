/* SPDX-License-Identifier: MIT */
/* Takes the place of a function of the C library, through LD_PRELOAD. */
#ifndef USERSPACE_WRAP_HOOK_H
#define USERSPACE_WRAP_HOOK_H

#include <dlfcn.h>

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
