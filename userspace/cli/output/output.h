/* SPDX-License-Identifier: MIT */
/*
 * An output file that takes its name only when it is complete, so that a failure leaves an existing
 * file as it was. Failures return -1 and have been reported.
 */
#ifndef USERSPACE_CLI_OUTPUT_OUTPUT_H
#define USERSPACE_CLI_OUTPUT_OUTPUT_H

#include <stdio.h>

#include "userspace/cli/cli.h"

/**
 * struct output - an open output; a process has one at most
 * @name: for messages
 * @file: where to write
 * @target: the path that the file will have, or NULL for a device or pipe, which is written as is
 */
struct output {
	const char *name;
	FILE *file;
	char *target;
};

/* "-" is stdout. Refuses a terminal there, and the file of descriptor @input, which may be -1. */
int output_open(struct output *output, const char *path, int input);
int output_write(struct output *output, const void *data, size_t size);

/* Keeps the file unless @result is negative. Returns @result, or -1. @output may be all zero. */
int output_close(struct output *output, int result);

#endif
