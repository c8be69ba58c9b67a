// SPDX-License-Identifier: MIT
#include <errno.h>
#include <libgen.h>
#include <limits.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "userspace/cli/cli.h"
#include "userspace/cli/location.h"

/* In a build folder, every part lies beside the command. Installed, each is under the prefix. */
static const struct {
	const char *installed_folder;
	const char *name;
} parts[PART_COUNT] = {
	[PART_ACCELERATOR] = { INSTALL_BINDIR, "slvpu-accel" },
	[PART_ADAPTER] = { INSTALL_LIBDIR "/slvpu", "libslvpu-wrap.so" },
	[PART_VA_DRIVER_FOLDER] = { INSTALL_LIBDIR "/dri", "" },
	[PART_GUEST_INIT] = { INSTALL_LIBEXECDIR "/slvpu", "slvpu-init" },
	[PART_BOOT_SCRIPT] = { INSTALL_DATADIR "/slvpu/userspace", "vm/boot-files" },
};

static char *paths[PART_COUNT];

static bool is_build_folder(const char *folder)
{
	char path[PATH_MAX + NAME_MAX];

	snprintf(path, sizeof(path), "%s/%s", folder, parts[PART_GUEST_INIT].name);
	return !access(path, F_OK);
}

/* The prefix is taken from where the command is, so that an installed tree can be moved. */
static const char *find_prefix(char *folder)
{
	static const char bindir[] = "/" INSTALL_BINDIR;
	size_t length = strlen(folder);

	if (length < strlen(bindir) || strcmp(folder + length - strlen(bindir), bindir) != 0)
		return INSTALL_PREFIX;
	folder[length - strlen(bindir)] = '\0';
	return folder;
}

static int locate_parts(char *folder)
{
	const char *prefix = is_build_folder(folder) ? NULL : find_prefix(folder);

	for (int i = PART_COMMAND + 1; i < PART_COUNT; i++) {
		const char *installed = parts[i].installed_folder, *name = parts[i].name;
		int ret;

		if (!prefix)
			ret = asprintf(&paths[i], "%s/%s", folder, name);
		else if (installed[0] == '/')
			ret = asprintf(&paths[i], "%s/%s", installed, name);
		else
			ret = asprintf(&paths[i], "%s/%s/%s", prefix, installed, name);
		if (ret < 0)
			return fail(name, "out of memory");
	}
	return 0;
}

int location_init(void)
{
	static char self[PATH_MAX];
	char folder[PATH_MAX];

	if (!realpath("/proc/self/exe", self))
		return fail("/proc/self/exe", "cannot find this program: %s", strerror(errno));
	paths[PART_COMMAND] = self;
	return locate_parts(dirname(memcpy(folder, self, sizeof(folder))));
}

const char *location_of(enum part part)
{
	return paths[part];
}
