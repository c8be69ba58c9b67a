// SPDX-License-Identifier: MIT
#include <unistd.h>

#include "userspace/cli/output/output.h"
#include "userspace/vm/screenshot.h"

#define PATIENCE_SECONDS 30

static int dump_display(struct monitor *monitor, int image, const char *path)
{
	json_object *answer, *cause;
	char arguments[64];
	int ret = 0;

	snprintf(arguments, sizeof(arguments),
		 "\"filename\": \"/proc/self/fd/%d\", \"format\": \"png\"", image);
	answer = monitor_call(monitor, "screendump", arguments, PATIENCE_SECONDS);
	if (!answer)
		ret = fail(path, "QEMU has stopped, so there is no screenshot");
	else if (!json_pointer_get(answer, "/error/desc", &cause))
		ret = fail(path, "QEMU takes no screenshot: %s", json_object_get_string(cause));
	json_object_put(answer);
	return ret;
}

int screenshot_save(struct monitor *monitor, int image, const char *path)
{
	struct output output = {};
	uint8_t bytes[BUFSIZ];
	ssize_t size;
	int ret = dump_display(monitor, image, path) ?: output_open(&output, path, -1);

	while (!ret && (size = read(image, bytes, sizeof(bytes))) > 0)
		ret = output_write(&output, bytes, size);
	return output_close(&output, ret);
}
