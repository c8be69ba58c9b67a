/* SPDX-License-Identifier: MIT */
/*
 * DMA: the guest's memory, seen through bus addresses. The guest can change that memory at any
 * moment, so whatever steers the board is copied out of it before it is looked at.
 */
#ifndef FIRMWARE_BOARD_DMA_H
#define FIRMWARE_BOARD_DMA_H

#include <stddef.h>
#include <stdint.h>

#include "uapi/slvpu-accel.h"

/* The guest's RAM. Its first 2 GiB are at bus address 0, and the rest at 4 GiB. */
struct dma_memory {
	uint8_t *base;
	uint64_t size;
};

/* A piece of a scatter-gather list, at @start bytes from the beginning of the list. */
struct dma_run {
	uint8_t *data;
	uint64_t start;
};

/**
 * struct dma_list - a checked copy of a scatter-gather list, which is empty when zeroed
 * @runs: @count of them, and one more whose start is @size
 * @count: runs in use
 * @capacity: runs allocated, which are kept from one list to the next
 * @size: bytes in the list
 */
struct dma_list {
	struct dma_run *runs;
	size_t count;
	size_t capacity;
	uint64_t size;
};

/* NULL unless all @size bytes at @address are RAM. */
void *dma_map(const struct dma_memory *memory, uint64_t address, uint64_t size);

enum slvpu_accel_status dma_list_load(struct dma_list *list, const struct dma_memory *memory,
				      const struct slvpu_accel_buffer *buffer);
void dma_list_free(struct dma_list *list);

/* The range must lie within the list. */
void dma_read(const struct dma_list *list, uint64_t offset, void *to, size_t size);
void dma_write(const struct dma_list *list, uint64_t offset, const void *from, size_t size);

/* Orders this thread's dma_write() calls before its later stores. */
void dma_write_barrier(void);

#endif
