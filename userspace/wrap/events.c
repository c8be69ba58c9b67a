// SPDX-License-Identifier: MIT
/* What v4l2-event does for a driver. */
#include <errno.h>
#include <string.h>
#include <time.h>

#include "userspace/wrap/state.h"

static const uint32_t types[EVENT_COUNT] = {
	[EVENT_SOURCE_CHANGE] = V4L2_EVENT_SOURCE_CHANGE,
	[EVENT_EOS] = V4L2_EVENT_EOS,
};

static void forget(struct events *e, uint32_t type)
{
	unsigned int kept = 0;

	for (unsigned int i = 0; i < e->pending; i++)
		if (e->queue[i].type != type)
			e->queue[kept++] = e->queue[i];
	e->pending = kept;
}

int events_subscribe(struct events *e, const struct v4l2_event_subscription *subscription)
{
	for (int kind = 0; kind < EVENT_COUNT; kind++) {
		if (subscription->type == types[kind]) {
			e->subscribed[kind] = true;
			return 0;
		}
	}
	return -EINVAL;
}

int events_unsubscribe(struct events *e, const struct v4l2_event_subscription *subscription)
{
	for (int kind = 0; kind < EVENT_COUNT; kind++) {
		if (subscription->type == types[kind] || subscription->type == V4L2_EVENT_ALL) {
			e->subscribed[kind] = false;
			forget(e, types[kind]);
		}
	}
	return 0;
}

int events_dequeue(struct events *e, struct v4l2_event *event)
{
	if (!e->pending)
		return -ENOENT;
	*event = e->queue[0];
	forget(e, event->type);
	event->pending = e->pending;
	return 0;
}

void events_raise(struct events *e, enum event kind)
{
	struct v4l2_event *event;

	if (!e->subscribed[kind])
		return;
	forget(e, types[kind]);
	event = &e->queue[e->pending++];
	memset(event, 0, sizeof(*event));
	event->type = types[kind];
	event->sequence = e->sequence++;
	if (kind == EVENT_SOURCE_CHANGE)
		event->u.src_change.changes = V4L2_EVENT_SRC_CH_RESOLUTION;
	clock_gettime(CLOCK_MONOTONIC, &event->timestamp);
}
