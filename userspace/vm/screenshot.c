// SPDX-License-Identifier: MIT
/* Has QEMU write its display as a PNG file. */
#include <errno.h>
#include <json.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/socket.h>
#include <unistd.h>

#include "userspace/cli/output.h"
#include "userspace/vm/screenshot.h"

#define COMMANDS                                                   \
	"{\"execute\": \"qmp_capabilities\"}\n"                    \
	"{\"execute\": \"screendump\", \"id\": 1, \"arguments\": " \
	"{\"filename\": \"/proc/self/fd/%d\", \"format\": \"png\"}}\n"

int screenshot_prepare(struct screenshot *screenshot)
{
	screenshot->image = memfd_create("slvpu-screenshot", MFD_CLOEXEC);
	if (screenshot->image < 0 ||
	    socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, screenshot->monitor))
		return fail("vm", "cannot make QEMU's monitor: %s", strerror(errno));
	return 0;
}

/* Skips the greeting, events and other answers. Returns NULL if QEMU has gone. */
static json_object *read_answer(FILE *monitor)
{
	json_object *answer = NULL;
	char *line = NULL;
	size_t room = 0;

	while (!json_object_object_get(answer, "id")) {
		json_object_put(answer);
		answer = NULL;
		if (getline(&line, &room, monitor) < 0)
			break;
		answer = json_tokener_parse(line);
	}
	free(line);
	return answer;
}

static int dump_display(const struct screenshot *screenshot, const char *path)
{
	FILE *monitor = fdopen(screenshot->monitor[0], "r");
	json_object *answer = NULL, *cause;
	int ret = 0;

	if (monitor && dprintf(screenshot->monitor[0], COMMANDS, screenshot->image) > 0)
		answer = read_answer(monitor);
	if (!answer)
		ret = fail(path, "QEMU has stopped, so there is no screenshot");
	else if (!json_pointer_get(answer, "/error/desc", &cause))
		ret = fail(path, "QEMU takes no screenshot: %s", json_object_get_string(cause));
	json_object_put(answer);
	if (monitor)
		fclose(monitor);
	return ret;
}

int screenshot_save(struct screenshot *screenshot, const char *path)
{
	struct output output = {};
	uint8_t bytes[BUFSIZ];
	ssize_t size;
	int ret = dump_display(screenshot, path) ?: output_open(&output, path, -1);

	while (!ret && (size = read(screenshot->image, bytes, sizeof(bytes))) > 0)
		ret = output_write(&output, bytes, size);
	return output_close(&output, ret);
}
