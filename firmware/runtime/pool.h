/* SPDX-License-Identifier: MIT */
/*
 * A session's memory: pools of equal blocks, charged to one budget. A pool hands out the block that
 * came back last, which is the likeliest to be in cache, so blocks held in reserve are never
 * touched.
 */
#ifndef FIRMWARE_RUNTIME_POOL_H
#define FIRMWARE_RUNTIME_POOL_H

#include "firmware/common/util.h"

struct budget;
struct pool;

/*
 * Whatever is charged to the budget is also charged to @parent, which may be NULL. Returns NULL if
 * memory ran out. After budget_unref(), the budget lasts until its pools and children have gone.
 */
struct budget *budget_create(size_t limit, struct budget *parent);
void budget_unref(struct budget *budget);

/* Whether its own limit refused the last block that was asked for. */
bool budget_hit_limit(const struct budget *budget);

enum pool_use {
	POOL_SPARSE, /* sized for the worst case, and mostly untouched */
	POOL_DENSE, /* written in full, so worth huge pages */
};

/*
 * Makes *@pool a pool of @size-byte blocks. If it was a pool of another size, that one is released.
 * Returns false, with *@pool NULL, if memory ran out.
 */
bool pool_resize(struct pool **pool, struct budget *budget, size_t size, enum pool_use use);

size_t pool_block_size(const struct pool *pool);
const struct pool *pool_of(const void *data);

/* Grows the pool to @count blocks, so that pool_get() cannot fail until that many are out. */
bool pool_reserve(struct pool *pool, unsigned int count);

/* Returns a block aligned to a cache line, or NULL. Any thread may get and put blocks. */
void *pool_get(struct pool *pool);
void pool_put(void *data);

/* A pool and its spare blocks last until every reference is gone and every block is back. */
struct pool *pool_ref(struct pool *pool);
void pool_unref(struct pool *pool);

#endif
