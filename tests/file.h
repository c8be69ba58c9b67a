/* SPDX-License-Identifier: MIT */
#ifndef TESTS_FILE_H
#define TESTS_FILE_H

#include <err.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>

/* The whole of a file, in memory of exactly its size. Exits if it cannot be read. */
static inline uint8_t *read_file(const char *path, size_t *size)
{
	FILE *file = fopen(path, "rb");
	struct stat status;
	uint8_t *data;

	if (!file || fstat(fileno(file), &status))
		err(1, "%s", path);
	*size = status.st_size;
	data = malloc(*size ?: 1);
	if (!data || fread(data, 1, *size, file) != *size)
		err(1, "%s", path);
	fclose(file);
	return data;
}

#endif
