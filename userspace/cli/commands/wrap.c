// SPDX-License-Identifier: MIT
/* slvpu wrap: runs a command with the stateful adapter loaded into it. */
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "userspace/cli/cli.h"
#include "userspace/cli/location.h"

/* As a shell has them. */
#define STATUS_CANNOT_RUN 126
#define STATUS_NOT_FOUND 127

static const char help[] =
	"Usage: slvpu wrap [--] COMMAND [ARGUMENT]...\n"
	"Runs a command for which each stateless V4L2 decoder is a stateful one, and returns its\n"
	"status. Other files and devices are as they were.\n";

/* Adds @item to the end of a variable that is a list. */
static int append(const char *variable, const char *item)
{
	const char *others = getenv(variable) ?: "";
	char *list;
	int ret;

	if (asprintf(&list, "%s%s%s", others, *others ? ":" : "", item) < 0)
		return fail("wrap", "out of memory");
	ret = setenv(variable, list, 1);
	free(list);
	return ret ? fail("wrap", "out of memory") : 0;
}

static int preload_adapter(void)
{
	const char *path = location_of(PART_ADAPTER);
	const char *name = strrchr(path, '/') + 1;

	if (access(path, R_OK))
		return fail(path, "%s", strerror(errno));
	if (!strpbrk(path, " :"))
		return append("LD_PRELOAD", path);

	/* A space ends an item of LD_PRELOAD, but not one of the path along which it is sought. */
	if (strpbrk(path, ":;"))
		return fail(path, "the dynamic linker cannot be given a path with a colon, "
				  "or with both a space and a semicolon");
	return append("LD_LIBRARY_PATH", strndupa(path, name - path)) ?: append("LD_PRELOAD", name);
}

int cmd_wrap(int argc, char **argv)
{
	static const struct option none[] = { {} };
	static const struct syntax syntax = { help, none, .take = NULL };
	int first = 1, error;

	if (argc > 1 && !strcmp(argv[1], "--"))
		first++;
	else if (argc > 1 && argv[1][0] == '-' && parse_arguments(2, argv, &syntax, NULL, NULL))
		return STATUS_FAILED;
	if (first >= argc)
		return exit_status(fail("wrap", "no command; see --help"));
	if (location_init() || preload_adapter())
		return STATUS_FAILED;

	execvp(argv[first], &argv[first]);
	error = errno;
	fail(argv[first], "%s", strerror(error));
	return error == ENOENT ? STATUS_NOT_FOUND : STATUS_CANNOT_RUN;
}
