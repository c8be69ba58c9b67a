// SPDX-License-Identifier: MIT
#include "firmware/runtime/pool.h"

#include <pthread.h>
#include <stdatomic.h>
#include <sys/mman.h>

#define HUGE_PAGE ((size_t)2 << 20)

struct budget {
	atomic_uint refs;
	atomic_size_t left;
	atomic_bool hit_limit;
	struct budget *parent;
};

struct block {
	struct pool *pool;
	struct block *next;
	uint8_t data[] CACHE_ALIGNED;
};

struct pool {
	struct budget *budget;
	size_t size;
	enum pool_use use;

	pthread_mutex_t lock;
	struct block *spare;
	unsigned int blocks; /* spare or out */
	unsigned int refs;
};

struct budget *budget_create(size_t limit, struct budget *parent)
{
	struct budget *budget = malloc(sizeof(*budget));

	if (!budget)
		return NULL;
	*budget = (struct budget){ .refs = 1, .left = limit, .parent = parent };
	if (parent)
		atomic_fetch_add(&parent->refs, 1);
	return budget;
}

void budget_unref(struct budget *budget)
{
	while (budget && atomic_fetch_sub(&budget->refs, 1) == 1) {
		struct budget *parent = budget->parent;

		free(budget);
		budget = parent;
	}
}

bool budget_hit_limit(const struct budget *budget)
{
	return budget->hit_limit;
}

/* Refunds @budget and its ancestors, up to but not including @end. */
static void budget_refund(struct budget *budget, const struct budget *end, size_t size)
{
	for (; budget != end; budget = budget->parent)
		atomic_fetch_add(&budget->left, size);
}

static bool budget_take_own(struct budget *budget, size_t size)
{
	size_t left = atomic_load(&budget->left);

	do {
		if (left < size)
			return false;
	} while (!atomic_compare_exchange_weak(&budget->left, &left, left - size));
	return true;
}

static bool budget_take(struct budget *budget, size_t size)
{
	budget->hit_limit = !budget_take_own(budget, size);
	if (budget->hit_limit)
		return false;
	for (struct budget *ancestor = budget->parent; ancestor; ancestor = ancestor->parent) {
		if (!budget_take_own(ancestor, size)) {
			budget_refund(budget, ancestor, size);
			return false;
		}
	}
	return true;
}

static size_t block_bytes(const struct pool *pool)
{
	return sizeof(struct block) + pool->size;
}

static struct block *block_create(struct pool *pool)
{
	size_t bytes = block_bytes(pool);
	bool huge = pool->use == POOL_DENSE && bytes >= HUGE_PAGE;
	struct block *block;

	if (!budget_take(pool->budget, bytes))
		return NULL;
	if (posix_memalign((void **)&block, huge ? HUGE_PAGE : CACHE_LINE, bytes)) {
		budget_refund(pool->budget, NULL, bytes);
		return NULL;
	}
	/* Only a hint: without it there are more page faults and TLB misses. */
	if (huge)
		madvise(block, bytes, MADV_HUGEPAGE);
	block->pool = pool;
	block->next = NULL;
	pool->blocks++;
	return block;
}

/* Unlocks the pool, and frees its spare blocks once nobody can ask for one. */
static void pool_unlock(struct pool *pool)
{
	bool last;

	while (!pool->refs && pool->spare) {
		struct block *block = pool->spare;

		pool->spare = block->next;
		pool->blocks--;
		free(block);
		budget_refund(pool->budget, NULL, block_bytes(pool));
	}
	last = !pool->refs && !pool->blocks;
	pthread_mutex_unlock(&pool->lock);

	if (last) {
		budget_unref(pool->budget);
		pthread_mutex_destroy(&pool->lock);
		free(pool);
	}
}

bool pool_resize(struct pool **pool, struct budget *budget, size_t size, enum pool_use use)
{
	if (*pool && (*pool)->size == size)
		return true;

	pool_unref(*pool);
	*pool = malloc(sizeof(**pool));
	if (!*pool)
		return false;
	**pool = (struct pool){ .budget = budget, .size = size, .use = use, .refs = 1 };
	pthread_mutex_init(&(*pool)->lock, NULL);
	atomic_fetch_add(&budget->refs, 1);
	return true;
}

size_t pool_block_size(const struct pool *pool)
{
	return pool ? pool->size : 0;
}

const struct pool *pool_of(const void *data)
{
	return container_of(data, struct block, data)->pool;
}

bool pool_reserve(struct pool *pool, unsigned int count)
{
	struct block **end = &pool->spare;
	bool enough;

	pthread_mutex_lock(&pool->lock);
	while (pool->blocks < count) {
		/* New blocks go last, so that those which have been touched are reused first. */
		while (*end)
			end = &(*end)->next;
		*end = block_create(pool);
		if (!*end)
			break;
	}
	enough = pool->blocks >= count;
	pthread_mutex_unlock(&pool->lock);
	return enough;
}

void *pool_get(struct pool *pool)
{
	struct block *block;

	pthread_mutex_lock(&pool->lock);
	block = pool->spare;
	if (block)
		pool->spare = block->next;
	else
		block = block_create(pool);
	pthread_mutex_unlock(&pool->lock);
	return block ? block->data : NULL;
}

void pool_put(void *data)
{
	struct block *block;
	struct pool *pool;

	if (!data)
		return;
	block = container_of(data, struct block, data);
	pool = block->pool;

	pthread_mutex_lock(&pool->lock);
	block->next = pool->spare;
	pool->spare = block;
	pool_unlock(pool);
}

struct pool *pool_ref(struct pool *pool)
{
	pthread_mutex_lock(&pool->lock);
	pool->refs++;
	pthread_mutex_unlock(&pool->lock);
	return pool;
}

void pool_unref(struct pool *pool)
{
	if (!pool)
		return;
	pthread_mutex_lock(&pool->lock);
	pool->refs--;
	pool_unlock(pool);
}
