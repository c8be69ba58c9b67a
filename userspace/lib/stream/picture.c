// SPDX-License-Identifier: MIT
#include <inttypes.h>
#include <pthread.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

#include "userspace/lib/stream/picture.h"

struct picture_pool {
	pthread_mutex_t lock; /* frames come back on any thread */
	struct picture *unused;
	unsigned int users; /* the decoder, and each picture in use */
};

struct picture_pool *picture_pool_create(void)
{
	struct picture_pool *pool = calloc(1, sizeof(*pool));

	if (pool) {
		pthread_mutex_init(&pool->lock, NULL);
		pool->users = 1;
	}
	return pool;
}

static void leave_pool(struct picture_pool *pool, struct picture *picture)
{
	bool last;

	pthread_mutex_lock(&pool->lock);
	if (picture) {
		picture->next_pending = pool->unused;
		pool->unused = picture;
	}
	last = !--pool->users;
	pthread_mutex_unlock(&pool->lock);
	if (!last)
		return;

	while (pool->unused) {
		picture = pool->unused;
		pool->unused = picture->next_pending;
		buffer_free(&picture->hashes);
		free(picture);
	}
	pthread_mutex_destroy(&pool->lock);
	free(pool);
}

void picture_pool_destroy(struct picture_pool *pool)
{
	if (pool)
		leave_pool(pool, NULL);
}

struct picture *picture_new(struct picture_pool *pool)
{
	struct picture *picture;

	pthread_mutex_lock(&pool->lock);
	picture = pool->unused;
	if (picture)
		pool->unused = picture->next_pending;
	else
		picture = calloc(1, sizeof(*picture));
	if (picture) {
		*picture = (struct picture){ .hashes = picture->hashes, .count = 1, .pool = pool };
		picture->hashes.size = 0;
		pool->users++;
	}
	pthread_mutex_unlock(&pool->lock);
	return picture;
}

struct picture *picture_ref(struct picture *picture)
{
	if (picture)
		picture->count++;
	return picture;
}

void picture_unref(struct picture *picture)
{
	if (!picture || --picture->count)
		return;
	picture_drop_refs(picture);
	picture_unref(picture->stand_in);
	if (picture->surface)
		picture->release_surface(picture->surface);
	free(picture->inspection);
	leave_pool(picture->pool, picture);
}

void picture_drop_refs(struct picture *picture)
{
	for (int i = 0; i < PICTURE_MAX_REFS; i++) {
		picture_unref(picture->refs[i]);
		picture->refs[i] = NULL;
	}
}

void picture_damaged(struct picture *picture, const struct slvpu_log *log, const char *format, ...)
{
	char cause[LOG_LINE_SIZE];
	va_list args;

	va_start(args, format);
	vsnprintf(cause, sizeof(cause), format, args);
	va_end(args);
	log_error(log, "picture %" PRIu64 " (order count %d, byte %" PRIu64 "): %s",
		  picture->frame.number, picture->frame.order_count, picture->offset, cause);
	picture->frame.flags |= SLVPU_FRAME_DAMAGED;
}

void slvpu_frame_release(const struct slvpu_frame *frame)
{
	if (frame)
		picture_unref(container_of(frame, struct picture, frame));
}
