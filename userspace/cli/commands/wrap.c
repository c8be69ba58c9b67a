// SPDX-License-Identifier: MIT
/* slvpu wrap: runs a command with the stateful adapter loaded into it. */
#include <errno.h>
#include <pwd.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/utsname.h>
#include <unistd.h>

#include "userspace/cli/cli.h"
#include "userspace/cli/location.h"

/* As a shell has them. */
#define STATUS_CANNOT_RUN 126
#define STATUS_NOT_FOUND 127

#define REGISTRY_SUFFIX ".slvpu-wrap"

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

/* Returns the variable, or NULL if it is empty. */
static const char *setting(const char *variable)
{
	const char *value = getenv(variable);

	return value && *value ? value : NULL;
}

/* Names a registry in the folder that GStreamer uses by default, and returns as asprintf() does. */
static int name_default_registry(char **path)
{
	const char *cache = setting("XDG_CACHE_HOME"), *home = setting("HOME");
	const struct passwd *user = cache || home ? NULL : getpwuid(getuid());
	struct utsname system = {};

	uname(&system);
	if (!home)
		home = user ? user->pw_dir : "";
	return asprintf(path, "%s%s/gstreamer-1.0/registry.%s.bin" REGISTRY_SUFFIX, cache ?: home,
			cache ? "" : "/.cache", system.machine);
}

/* Whether a registry is already the adapter's, or is no file that could remember a device. */
static bool registry_can_stay(const char *path)
{
	struct stat status;

	return !strcmp(strrchr(path, '.') ?: "", REGISTRY_SUFFIX) ||
	       (!stat(path, &status) && !S_ISREG(status.st_mode));
}

/*
 * GStreamer's registry remembers which elements the devices gave, and asks again only when a node
 * changes. A decoder gives other elements under the adapter, so those need a registry of their own.
 */
static int separate_gstreamer_registry(void)
{
	const char *plain = setting("GST_REGISTRY_1_0") ?: setting("GST_REGISTRY");
	char *path;
	int ret;

	if (plain && registry_can_stay(plain))
		return 0;
	ret = plain ? asprintf(&path, "%s" REGISTRY_SUFFIX, plain) : name_default_registry(&path);
	if (ret < 0)
		return fail("wrap", "out of memory");
	ret = setenv("GST_REGISTRY_1_0", path, 1);
	free(path);
	return ret ? fail("wrap", "out of memory") : 0;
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
	if (location_init() || preload_adapter() || separate_gstreamer_registry())
		return STATUS_FAILED;

	execvp(argv[first], &argv[first]);
	error = errno;
	fail(argv[first], "%s", strerror(error));
	return error == ENOENT ? STATUS_NOT_FOUND : STATUS_CANNOT_RUN;
}
