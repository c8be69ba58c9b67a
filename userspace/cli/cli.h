/* SPDX-License-Identifier: MIT */
/* What the subcommands of slvpu share: exit status, messages and options. */
#ifndef USERSPACE_CLI_CLI_H
#define USERSPACE_CLI_CLI_H

#include <getopt.h>

#include "userspace/include/slvpu.h"
#include "userspace/lib/base/util.h"

enum status {
	STATUS_CLEAN,
	STATUS_DAMAGED, /* or a check failed; all that could be done was */
	STATUS_FAILED,
};

/* Each takes its own name as argv[0] and returns the exit status. */
int cmd_decode(int argc, char **argv);
int cmd_info(int argc, char **argv);
int cmd_check(int argc, char **argv);
int cmd_extract(int argc, char **argv);
int cmd_inspect(int argc, char **argv);
int cmd_devices(int argc, char **argv);
int cmd_play(int argc, char **argv);
int cmd_wrap(int argc, char **argv);
int cmd_vm(int argc, char **argv);

/* These write "slvpu: NAME: message" to stderr. fail() returns -1. */
PRINTF_LIKE(2, 3) int fail(const char *name, const char *format, ...);
PRINTF_LIKE(2, 3) void report_damage(const char *name, const char *format, ...);
PRINTF_LIKE(2, 3) void report(const char *name, const char *format, ...);

/* Sends the library's messages about a file the same way. */
struct slvpu_log report_log(const char *name);

/* How many warnings the library has given. */
unsigned long warning_count(void);

/* Shows how far long work has got, if stderr is a terminal. @percent is negative if unknown. */
void show_progress(uint64_t frames, int percent);

/* The exit status after work that returned @result, and the damage reported during it. */
enum status exit_status(int result);

/**
 * struct syntax - the options of a subcommand
 * @help: what --help prints
 * @options: for getopt_long(); a value below 128 is a short option too
 * @take: handles one option; returns 0, or -1 after saying why not
 */
struct syntax {
	const char *help;
	const struct option *options;
	int (*take)(void *opaque, int option, const char *value);
};

#define FIRST_LONG_OPTION 128

/* Sets @file to the one operand, or expects none if that is NULL. --help exits. Returns 0 or -1. */
int parse_arguments(int argc, char **argv, const struct syntax *syntax, void *opaque,
		    const char **file);

/* Returns 0, or -1 after saying what @text should have been. */
int parse_number(const char *option, const char *text, uint32_t min, uint32_t max, uint32_t *value);

/* Returns the index of @text among @count names, or -1 after listing them. */
int parse_choice(const char *option, const char *text, const char *const *names, size_t count);

/* Sets @layers as &slvpu_settings.temporal_layers takes it. */
int parse_max_temporal_id(const char *text, uint32_t *layers);

/* Sets @device as &slvpu_settings.device takes it. */
int parse_device(const char *text, const char **device);

#endif
