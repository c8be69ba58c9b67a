// SPDX-License-Identifier: MIT
#include <fcntl.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "userspace/cli/cli.h"

static const struct {
	const char *name;
	int (*run)(int argc, char **argv);
	const char *summary;
} commands[] = {
	{ "decode", cmd_decode, "decode a file to YUV, Y4M or a digest" },
	{ "info", cmd_info, "print a stream's profile, size, colour and operation points" },
	{ "check", cmd_check, "say where the parameter sets break the rules" },
	{ "extract", cmd_extract, "write one operation point as a stream of its own" },
	{ "inspect", cmd_inspect, "say or paint how each picture was coded" },
	{ "play", cmd_play, "play a file on a KMS display" },
	{ "devices", cmd_devices, "list the decoders found and what each can do" },
	{ "wrap", cmd_wrap, "run a program that speaks the stateful V4L2 decoder API" },
	{ "vm", cmd_vm, "run a command in a guest that has the accelerator and the driver" },
};

static void print_help(FILE *to)
{
	fputs("Usage: slvpu COMMAND [ARGUMENT]...\n"
	      "       slvpu --help | --version\n\n",
	      to);
	for (size_t i = 0; i < ARRAY_SIZE(commands); i++)
		fprintf(to, "  %-9s%s\n", commands[i].name, commands[i].summary);
	fputs("\n'slvpu COMMAND --help' lists a command's options. The exit status is 0 if all is\n"
	      "well, 1 if the stream is damaged or fails a check, and 2 if nothing could be done.\n",
	      to);
}

/*
 * The first files to be opened would take the numbers of closed standard streams, and so get our
 * messages. What takes them here can be neither read nor written, and is closed again by exec.
 */
static void reserve_standard_streams(void)
{
	int fd;

	do {
		fd = open("/", O_PATH | O_CLOEXEC);
	} while (fd >= 0 && fd <= STDERR_FILENO);
	if (fd >= 0)
		close(fd);
}

static int run_command(int argc, char **argv)
{
	for (size_t i = 0; i < ARRAY_SIZE(commands); i++)
		if (!strcmp(argv[0], commands[i].name))
			return commands[i].run(argc, argv);
	return exit_status(
		fail(argv[0], "%s; see 'slvpu --help'",
		     argv[0][0] == '-' ? "a command must come first" : "no such command"));
}

static bool asks_for_help(const char *word)
{
	return !strcmp(word, "--help") || !strcmp(word, "-h") || !strcmp(word, "help");
}

int main(int argc, char **argv)
{
	reserve_standard_streams();
	if (argc < 2) {
		print_help(stderr);
		return STATUS_FAILED;
	}
	if (!strcmp(argv[1], "--version")) {
		printf("slvpu %s\n", slvpu_version());
		return exit_status(0);
	}
	if (!asks_for_help(argv[1]))
		return run_command(argc - 1, argv + 1);
	if (argc > 2 && !asks_for_help(argv[2]))
		return run_command(2, (char *[]){ argv[2], "--help", NULL });
	print_help(stdout);
	return exit_status(0);
}
