// SPDX-License-Identifier: MIT
#include <errno.h>
#include <fcntl.h>
#include <glob.h>
#include <kselftest.h>
#include <limits.h>
#include <string.h>
#include <sys/mman.h>

#include "tests/selftests/system.h"

#define FAILSLAB "/sys/kernel/debug/failslab/"
#define FAIL_PAGE_ALLOC "/sys/kernel/debug/fail_page_alloc/"

int soak_rounds(int usual)
{
	const char *rounds = getenv("SLVPU_SOAK_ROUNDS");

	return rounds ? (int)strtol(rounds, NULL, 10) : usual;
}

static int find_match(const char *pattern, char path[PATH_MAX])
{
	glob_t paths;

	if (glob(pattern, 0, NULL, &paths))
		return -ENOENT;
	snprintf(path, PATH_MAX, "%s", paths.gl_pathv[0]);
	globfree(&paths);
	return 0;
}

static int try_open(const char *path, int flags)
{
	int fd = open(path, flags);

	return fd < 0 ? -errno : fd;
}

int open_match(const char *pattern, int flags)
{
	char path[PATH_MAX];

	return find_match(pattern, path) ?: try_open(path, flags);
}

int write_text(const char *pattern, const char *text)
{
	int fd = open_match(pattern, O_WRONLY);
	int ret;

	if (fd < 0)
		return fd;
	ret = write(fd, text, strlen(text)) < 0 ? -errno : 0;
	close(fd);
	return ret;
}

long read_number(const char *pattern, const char *name)
{
	int fd = open_match(pattern, O_RDONLY);
	char text[512] = "";
	const char *line = read(fd, text, sizeof(text) - 1) > 0 ? strstr(text, name) : NULL;

	close(fd);
	return line ? strtol(line + strlen(name), NULL, 10) : -1;
}

long counter(const char *name)
{
	return read_number(DEBUGFS "counters", name);
}

int inject(const char *fault, const char *times)
{
	const struct {
		const char *file;
		const char *value;
	} settings[] = { { "verbose", "0" }, { "times", times }, { "probability", "100" } };
	char path[100];
	int ret = 0;

	for (size_t i = 0; !ret && i < ARRAY_SIZE(settings); i++) {
		snprintf(path, sizeof(path), DEBUGFS "%s/%s", fault, settings[i].file);
		ret = write_text(path, settings[i].value);
	}
	return ret;
}

void silence_driver_faults(void)
{
	write_text(DEBUGFS "fail_command/verbose", "0");
}

static int open_node(const char *pattern, int flags)
{
	char path[PATH_MAX], node[32];

	if (find_match(pattern, path))
		return -ENODEV;
	snprintf(node, sizeof(node), "/dev%.20s", strrchr(path, '/'));
	return try_open(node, flags);
}

int open_video(int flags)
{
	return open_node(DRIVER "*:*/video4linux/video*", flags);
}

int open_media(void)
{
	return open_node(DRIVER "*:*/media*", O_RDWR);
}

const char *device_address(void)
{
	static char path[PATH_MAX];

	return path[0] || !find_match(DRIVER "*:*", path) ? path + strlen(DRIVER) : NULL;
}

int bind_driver(void)
{
	return device_address() ? write_text(DRIVER "bind", device_address()) : -ENODEV;
}

int unbind_driver(void)
{
	return device_address() ? write_text(DRIVER "unbind", device_address()) : -ENODEV;
}

static bool must_not_fail(const char *path)
{
	static const char *const caches[] = {
		/* kmemleak, debugobjects and the DMA API's checker would give up. */
		"/kmemleak_",
		"/debug_objects_cache/",
		"/radix_tree_node/",
		/* The IRQ core goes on without a file in /proc, and warns when it removes it. */
		"/proc_dir_entry/",
	};

	for (size_t i = 0; i < ARRAY_SIZE(caches); i++)
		if (strstr(path, caches[i]))
			return true;
	return false;
}

static int choose_caches(void)
{
	glob_t caches;
	int ret = 0;

	if (glob("/sys/kernel/slab/*/failslab", 0, NULL, &caches))
		return -ENOENT;
	for (size_t i = 0; !ret && i < caches.gl_pathc; i++)
		if (!must_not_fail(caches.gl_pathv[i]))
			ret = write_text(caches.gl_pathv[i], "1");
	globfree(&caches);
	return ret;
}

static bool filters_caches(void)
{
	int fd = open(FAILSLAB "cache-filter", O_RDONLY);
	char value = 0;
	bool filters = read(fd, &value, 1) == 1 && value == 'Y';

	close(fd);
	return filters;
}

int fail_nth_choose(bool pages)
{
	return write_text(FAILSLAB "ignore-gfp-wait", pages ? "Y" : "N") ?:
		       write_text(FAIL_PAGE_ALLOC "min-order", pages ? "0" : "99");
}

bool fail_nth_prepare(void)
{
	static const struct {
		const char *path;
		const char *value;
	} settings[] = {
		{ FAILSLAB "verbose", "0" },
		{ FAIL_PAGE_ALLOC "verbose", "0" },
		{ FAIL_PAGE_ALLOC "ignore-gfp-wait", "N" },
		{ FAIL_PAGE_ALLOC "ignore-gfp-highmem", "N" },
		{ "/sys/kernel/debug/fail_usercopy/verbose", "0" },
	};

	for (size_t i = 0; i < ARRAY_SIZE(settings); i++)
		if (write_text(settings[i].path, settings[i].value))
			return false;
	silence_driver_faults();
	if (fail_nth_choose(false))
		return false;
	if (!filters_caches() && (choose_caches() || write_text(FAILSLAB "cache-filter", "Y")))
		ksft_exit_fail_msg("cannot choose the caches that may fail\n");
	return true;
}

int fail_nth_open(void)
{
	/* A fault that strikes while the program is paged in would be a SIGBUS. */
	if (mlockall(MCL_CURRENT))
		return -errno;
	return try_open("/proc/thread-self/fail-nth", O_RDWR);
}

void fail_nth(int fd, int n)
{
	char text[16];

	/* The write is itself a copy, which a fault that is still to come may strike. */
	snprintf(text, sizeof(text), "%d", n);
	while (pwrite(fd, text, strlen(text), 0) < 0 && errno == EFAULT)
		continue;
}

bool fail_nth_end(int fd)
{
	char first = 0;

	/* The file gives what is left of the count, unless the fault strikes this very copy. */
	if (pread(fd, &first, 1, 0) == 1 && first != '0')
		fail_nth(fd, 0);
	return first == '0';
}
