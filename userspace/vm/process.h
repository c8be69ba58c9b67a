/* SPDX-License-Identifier: MIT */
/* Starts processes that end with this one. */
#ifndef USERSPACE_VM_PROCESS_H
#define USERSPACE_VM_PROCESS_H

#include <stdbool.h>
#include <sys/types.h>

#include "userspace/lib/base/util.h"

#define MAX_INHERITED 6

/**
 * struct program - a process about to start
 * @arguments: an argz vector
 * @size: its bytes
 * @failed: memory ran out for an argument
 * @inherited: descriptors that it keeps; 0 is none
 * @output: its standard output, or 0 for its standard error
 * @errors: its standard error, or 0 for this process's
 * @foreground: the terminal's signals reach it
 */
struct program {
	char *arguments;
	size_t size;
	bool failed;
	int inherited[MAX_INHERITED];
	int output;
	int errors;
	bool foreground;
};

PRINTF_LIKE(2, 3) void program_add(struct program *program, const char *format, ...);

/* Adds arguments that are separated by spaces. */
void program_add_words(struct program *program, const char *words);

/* Frees the arguments. Return: the process, or 0 after saying why not. */
pid_t program_start(struct program *program);

/* Runs it, and sets @text to its output without the last newline. Return: whether it ended well. */
bool program_capture(struct program *program, char *text, size_t size);

/* Ends a process, if there is one, and waits for it. A signal handler may call this. */
void process_stop(volatile pid_t *process);

#endif
