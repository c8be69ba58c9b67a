// SPDX-License-Identifier: MIT
#include <stdlib.h>
#include <string.h>

#include "userspace/cli/input/queue.h"

static size_t size_of(const struct input_packet *packet)
{
	return sizeof(struct queued) + packet->record_size + packet->packet.size;
}

static void append(struct queue *queue, struct queued *item)
{
	item->next = NULL;
	if (queue->first)
		queue->last->next = item;
	else
		queue->first = item;
	queue->last = item;
	queue->bytes += size_of(&item->input);
}

bool queue_add(struct queue *queue, const struct input_packet *packet)
{
	struct queued *item = malloc(size_of(packet));

	if (!item)
		return false;
	item->input = *packet;
	item->input.packet.data = memcpy(item->bytes, packet->packet.data, packet->packet.size);
	if (packet->record_size)
		item->input.record = memcpy(item->bytes + packet->packet.size, packet->record,
					    packet->record_size);
	append(queue, item);
	return true;
}

bool queue_take(struct queue *queue, struct input_packet *packet)
{
	free(queue->taken);
	queue->taken = queue->first;
	if (!queue->taken)
		return false;
	queue->first = queue->taken->next;
	*packet = queue->taken->input;
	queue->bytes -= size_of(packet);
	return true;
}

void queue_keep_track(struct queue *queue, int track)
{
	struct queued *item = queue->first, *next;

	free(queue->taken);
	*queue = (struct queue){};
	for (; item; item = next) {
		next = item->next;
		if (item->input.track == track)
			append(queue, item);
		else
			free(item);
	}
}
