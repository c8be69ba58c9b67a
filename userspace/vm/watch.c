// SPDX-License-Identifier: MIT
/*
 * A QEMU that exits closes the channel. One that stays, with its CPUs stopped, says nothing, so its
 * monitor is asked whenever the guest has been quiet for a while. Limits count this process's own
 * waits rather than time, which jumps when the host sleeps.
 */
#include <poll.h>
#include <string.h>
#include <unistd.h>

#include "userspace/lib/base/util.h"
#include "userspace/vm/channel.h"
#include "userspace/vm/watch.h"

#define QUIET_MS 250
#define ANSWER_SECONDS 1

/* A monitor of the user's own may pause the guest for a moment. */
#define PAUSE_LIMIT_MS 10000
#define NO_ANSWER_LIMIT_MS 30000

/* QMP's run states that the guest does not leave without a reset. */
static const struct {
	const char *state;
	const char *cause;
} final_states[] = {
	{ "internal-error", "KVM met an internal error" },
	{ "guest-panicked", "the kernel panicked" },
	{ "shutdown", "the guest shut down" },
};

struct waited {
	int total_ms;
	int not_running_ms;
};

void watch_relay_messages(struct watch *watch)
{
	char text[BUFSIZ];
	ssize_t size;

	while ((size = read(watch->messages, text, sizeof(text))) > 0)
		write_fully(STDERR_FILENO, text, size);
	if (!size) {
		close(watch->messages);
		watch->messages = -1;
	}
}

/* Sets @state to QEMU's run state. Return: whether it answered. */
static bool ask_state(struct watch *watch, char *state, size_t size)
{
	json_object *answer = monitor_call(&watch->monitor, "query-status", "", ANSWER_SECONDS);
	json_object *status;
	bool answered = answer && !json_pointer_get(answer, "/return/status", &status);

	if (answered)
		snprintf(state, size, "%s", json_object_get_string(status));
	json_object_put(answer);
	return answered;
}

/* Sets the cause if the guest has stopped. */
static void examine(struct watch *watch, struct waited *waited)
{
	char *cause = watch->cause, state[32] = "";
	bool answered = ask_state(watch, state, sizeof(state));
	int period_ms = QUIET_MS + (answered ? 0 : ANSWER_SECONDS * 1000);

	for (size_t i = 0; i < ARRAY_SIZE(final_states); i++) {
		if (!strcmp(state, final_states[i].state)) {
			snprintf(cause, sizeof(watch->cause), "%s", final_states[i].cause);
			return;
		}
	}
	if (watch->debugged)
		return;

	waited->total_ms += watch->boot_limit_ms ? period_ms : 0;
	waited->not_running_ms = strcmp(state, "running") ? waited->not_running_ms + period_ms : 0;
	if (answered && waited->not_running_ms > PAUSE_LIMIT_MS)
		snprintf(cause, sizeof(watch->cause), "QEMU keeps it in the state \"%s\"", state);
	else if (waited->not_running_ms > NO_ANSWER_LIMIT_MS)
		snprintf(cause, sizeof(watch->cause), "QEMU does not answer");
	else if (waited->total_ms > watch->boot_limit_ms)
		snprintf(cause, sizeof(watch->cause), "it did not boot in %d seconds",
			 watch->boot_limit_ms / 1000);
}

enum watch_event watch_wait(struct watch *watch, int timer)
{
	struct waited waited = {};

	while (!*watch->cause) {
		struct pollfd fds[] = {
			{ watch->muted ? -1 : watch->messages, .events = POLLIN },
			{ timer, .events = POLLIN },
			{ watch->channel, .events = POLLIN },
		};

		if (!poll(fds, ARRAY_SIZE(fds), QUIET_MS))
			examine(watch, &waited);
		if (fds[0].revents)
			watch_relay_messages(watch);
		if (fds[1].revents)
			return WATCH_TIMER;
		if (fds[2].revents)
			return WATCH_DATA;
	}
	return WATCH_STOPPED;
}

void watch_close(struct watch *watch)
{
	close(watch->channel);
	if (watch->messages >= 0)
		close(watch->messages);
	monitor_close(&watch->monitor);
}
