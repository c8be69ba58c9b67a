// SPDX-License-Identifier: MIT
/* What v4l2-event does for a driver. */
#include <errno.h>
#include <string.h>
#include <time.h>

#include "userspace/wrap/state.h"

static const uint32_t types[EVENT_COUNT] = {
	[EVENT_SOURCE_CHANGE] = V4L2_EVENT_SOURCE_CHANGE,
	[EVENT_EOS] = V4L2_EVENT_EOS,
	[EVENT_CONTROL] = V4L2_EVENT_CTRL,
};

static void forget(struct events *e, uint32_t type)
{
	unsigned int kept = 0;

	for (unsigned int i = 0; i < e->pending; i++)
		if (e->queue[i].type != type)
			e->queue[kept++] = e->queue[i];
	e->pending = kept;
}

static struct v4l2_event *append(struct events *e, enum event kind)
{
	struct v4l2_event *event;

	forget(e, types[kind]);
	event = &e->queue[e->pending++];
	memset(event, 0, sizeof(*event));
	event->type = types[kind];
	event->sequence = e->sequence++;
	clock_gettime(CLOCK_MONOTONIC, &event->timestamp);
	return event;
}

/* The one control never changes, so its only event is the initial one. A class has none. */
static int subscribe_control(struct events *e, const struct v4l2_event_subscription *subscription)
{
	struct v4l2_queryctrl control = { .id = subscription->id & V4L2_CTRL_ID_MASK };
	struct v4l2_event *event;

	if (controls_query(&control))
		return -EINVAL;
	if (control.type == V4L2_CTRL_TYPE_CTRL_CLASS || e->subscribed[EVENT_CONTROL])
		return 0;
	e->subscribed[EVENT_CONTROL] = true;
	if (!(subscription->flags & V4L2_EVENT_SUB_FL_SEND_INITIAL))
		return 0;

	event = append(e, EVENT_CONTROL);
	event->id = control.id;
	event->u.ctrl.changes = V4L2_EVENT_CTRL_CH_VALUE | V4L2_EVENT_CTRL_CH_FLAGS;
	event->u.ctrl.type = control.type;
	event->u.ctrl.value = control.default_value;
	event->u.ctrl.flags = control.flags;
	event->u.ctrl.minimum = control.minimum;
	event->u.ctrl.maximum = control.maximum;
	event->u.ctrl.step = control.step;
	event->u.ctrl.default_value = control.default_value;
	return 0;
}

int events_subscribe(struct events *e, const struct v4l2_event_subscription *subscription)
{
	if (subscription->type == V4L2_EVENT_CTRL)
		return subscribe_control(e, subscription);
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
	if (subscription->type == V4L2_EVENT_CTRL &&
	    subscription->id != V4L2_CID_MIN_BUFFERS_FOR_CAPTURE)
		return 0;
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
	event = append(e, kind);
	if (kind == EVENT_SOURCE_CHANGE)
		event->u.src_change.changes = V4L2_EVENT_SRC_CH_RESOLUTION;
}
