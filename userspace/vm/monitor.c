// SPDX-License-Identifier: MIT
#include <stdbool.h>
#include <stdlib.h>
#include <sys/socket.h>
#include <sys/time.h>
#include <unistd.h>

#include "userspace/vm/monitor.h"

static bool send_command(struct monitor *monitor, const char *command, const char *arguments)
{
	char line[256];
	int size = snprintf(line, sizeof(line),
			    "{\"execute\": \"%s\", \"id\": %d, \"arguments\": {%s}}\n", command,
			    ++monitor->last_id, arguments);

	return size < (int)sizeof(line) &&
	       send(fileno(monitor->socket), line, size, MSG_NOSIGNAL | MSG_DONTWAIT) == size;
}

int monitor_open(struct monitor *monitor)
{
	int ends[2];

	if (socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends))
		return -1;
	monitor->socket = fdopen(ends[0], "r");
	if (monitor->socket && send_command(monitor, "qmp_capabilities", ""))
		return ends[1];
	close(ends[1]);
	return -1;
}

void monitor_close(struct monitor *monitor)
{
	if (monitor->socket)
		fclose(monitor->socket);
	monitor->socket = NULL;
}

json_object *monitor_call(struct monitor *monitor, const char *command, const char *arguments,
			  int seconds)
{
	struct timeval limit = { .tv_sec = seconds };
	json_object *answer = NULL;
	char *line = NULL;
	size_t room = 0;

	setsockopt(fileno(monitor->socket), SOL_SOCKET, SO_RCVTIMEO, &limit, sizeof(limit));
	clearerr(monitor->socket);
	if (!send_command(monitor, command, arguments))
		return NULL;

	/* This passes over the greeting, events, and answers that have come too late. */
	while (json_object_get_int(json_object_object_get(answer, "id")) != monitor->last_id) {
		json_object_put(answer);
		answer = NULL;
		if (getline(&line, &room, monitor->socket) < 0)
			break;
		answer = json_tokener_parse(line);
	}
	free(line);
	return answer;
}
