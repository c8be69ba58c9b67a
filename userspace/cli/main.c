// SPDX-License-Identifier: MIT
#include <stdio.h>
#include <string.h>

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
	fputs("Usage: slvpu COMMAND [ARGUMENT]...\n\n", to);
	for (size_t i = 0; i < ARRAY_SIZE(commands); i++)
		fprintf(to, "  %-9s%s\n", commands[i].name, commands[i].summary);
	fputs("\n'slvpu COMMAND --help' lists a command's options. The exit status is 0 if all is\n"
	      "well, 1 if the stream is damaged or fails a check, and 2 if nothing could be done.\n",
	      to);
}

int main(int argc, char **argv)
{
	if (argc < 2) {
		print_help(stderr);
		return STATUS_FAILED;
	}
	for (size_t i = 0; i < ARRAY_SIZE(commands); i++)
		if (!strcmp(argv[1], commands[i].name))
			return commands[i].run(argc - 1, argv + 1);

	if (!strcmp(argv[1], "--version"))
		printf("slvpu %s\n", slvpu_version());
	else if (!strcmp(argv[1], "--help") || !strcmp(argv[1], "-h"))
		print_help(stdout);
	else
		return exit_status(fail(argv[1], "no such command; see 'slvpu --help'"));
	return exit_status(0);
}
