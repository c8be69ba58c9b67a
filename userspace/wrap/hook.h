/* SPDX-License-Identifier: MIT */
/* Takes the place of a function of the C library, through LD_PRELOAD. */
#ifndef USERSPACE_WRAP_HOOK_H
#define USERSPACE_WRAP_HOOK_H

#include <dlfcn.h>

/* Whether the C library has two forms of each call that involves time, for 32 and for 64 bits. */
#if __TIMESIZE == 32 && __GLIBC_PREREQ(2, 34)
#define HAS_TIME32 1
#else
#define HAS_TIME32 0
#endif

struct next_function {
	const char *symbol;
	void *_Atomic address;
};

/* Declares hook_NAME(), which a program reaches when it calls the C library's @symbol. */
#define EXPORT_AS(symbol, type, name, ...) \
	__attribute__((visibility("default"))) type hook_##name(__VA_ARGS__) __asm__(symbol)

#define HOOK_AS(text, type, name, ...)                                \
	static struct next_function next_##name = { .symbol = text }; \
	EXPORT_AS(text, type, name, __VA_ARGS__)

/* Declares hook_NAME(), which takes the place of the C library's NAME(). */
#define HOOK(type, name, ...) HOOK_AS(#name, type, name, __VA_ARGS__)

/* The symbols of the calls that take a timeout with 64-bit time. */
#if HAS_TIME32
#define PPOLL_SYMBOL "__ppoll64"
#define PPOLL_CHK_SYMBOL "__ppoll64_chk"
#define SELECT_SYMBOL "__select64"
#define PSELECT_SYMBOL "__pselect64"
#define EPOLL_PWAIT2_SYMBOL "__epoll_pwait2_time64"
#else
#define PPOLL_SYMBOL "ppoll"
#define PPOLL_CHK_SYMBOL "__ppoll_chk"
#define SELECT_SYMBOL "select"
#define PSELECT_SYMBOL "pselect"
#define EPOLL_PWAIT2_SYMBOL "epoll_pwait2"
#endif

/* The function whose place a hook has taken. */
#define NEXT(name) ((typeof(hook_##name) *)find_next(&next_##name))

static inline void *find_next(struct next_function *next)
{
	if (!next->address)
		next->address = dlsym(RTLD_NEXT, next->symbol);
	return next->address;
}

#endif
