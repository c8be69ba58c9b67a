/* SPDX-License-Identifier: MIT */
#ifndef USERSPACE_LIB_BASE_UTIL_H
#define USERSPACE_LIB_BASE_UTIL_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <sys/param.h>

#ifndef ARRAY_SIZE
#define ARRAY_SIZE(array) (sizeof(array) / sizeof(*(array)))
#endif
#ifndef container_of
#define container_of(pointer, type, member) ((type *)((char *)(pointer) - (offsetof(type, member))))
#endif
#define PRINTF_LIKE(string, first) __attribute__((format(printf, string, first)))

static inline bool all_zero(const void *data, size_t size)
{
	const uint8_t *bytes = data;

	while (size && !bytes[size - 1])
		size--;
	return !size;
}

static inline size_t read_be16(const uint8_t *bytes)
{
	return bytes[0] << 8 | bytes[1];
}

#endif
