// SPDX-License-Identifier: MIT
#include <endian.h>
#include <stdlib.h>
#include <string.h>
#include <sys/param.h>
#ifdef __SSE2__
#include <emmintrin.h>
#endif

#include "firmware/board/dma.h"

#define LOW_MEMORY_SIZE (2ULL << 30)
#define HIGH_MEMORY_ADDRESS (4ULL << 30)
#define CACHE_LINE 64

void *dma_map(const struct dma_memory *memory, uint64_t address, uint64_t size)
{
	uint64_t end = MIN(memory->size, LOW_MEMORY_SIZE);

	if (address >= HIGH_MEMORY_ADDRESS) {
		address -= HIGH_MEMORY_ADDRESS - LOW_MEMORY_SIZE;
		end = memory->size;
	}
	return address < end && size <= end - address ? memory->base + address : NULL;
}

/* Adds to the list, joining runs that touch. */
static void append(struct dma_list *list, uint8_t *data, uint64_t size)
{
	const struct dma_run *last = list->count ? &list->runs[list->count - 1] : NULL;

	if (!last || last->data + (list->size - last->start) != data)
		list->runs[list->count++] = (struct dma_run){ data, list->size };
	list->size += size;
	list->runs[list->count].start = list->size;
}

enum slvpu_accel_status dma_list_load(struct dma_list *list, const struct dma_memory *memory,
				      const struct slvpu_accel_buffer *buffer)
{
	uint32_t count = le32toh(buffer->count);
	uint32_t skip = le32toh(buffer->offset);
	struct slvpu_accel_segment segment;
	const uint8_t *table;

	list->count = 0;
	list->size = 0;
	table = dma_map(memory, le64toh(buffer->segments), (uint64_t)count * sizeof(segment));
	if (!table || count > SLVPU_ACCEL_MAX_SEGMENTS)
		return SLVPU_ACCEL_BAD_ADDRESS;

	if (count >= list->capacity) {
		dma_list_free(list);
		list->runs = calloc(count + 1, sizeof(*list->runs));
		if (!list->runs)
			return SLVPU_ACCEL_NO_MEMORY;
		list->capacity = count + 1;
	}

	for (uint32_t i = 0; i < count; i++) {
		uint32_t size, skipped;
		uint8_t *data;

		memcpy(&segment, table + i * sizeof(segment), sizeof(segment));
		size = le32toh(segment.size);
		data = dma_map(memory, le64toh(segment.address), size);
		if (!data || !size || segment.reserved)
			return SLVPU_ACCEL_BAD_ADDRESS;

		skipped = MIN(skip, size);
		skip -= skipped;
		if (size > skipped)
			append(list, data + skipped, size - skipped);
	}
	return SLVPU_ACCEL_OK;
}

void dma_list_free(struct dma_list *list)
{
	free(list->runs);
	*list = (struct dma_list){ 0 };
}

/* Return: the byte at @offset. @size is cut down to what is contiguous from there. */
static uint8_t *locate(const struct dma_list *list, uint64_t offset, size_t *size)
{
	size_t low = 0, high = list->count;

	while (high - low > 1) {
		size_t middle = (low + high) / 2;

		if (list->runs[middle].start <= offset)
			low = middle;
		else
			high = middle;
	}
	*size = MIN(*size, list->runs[low + 1].start - offset);
	return list->runs[low].data + (offset - list->runs[low].start);
}

void dma_read(const struct dma_list *list, uint64_t offset, void *to, size_t size)
{
	for (size_t done = 0, part; done < size; done += part) {
		const uint8_t *from;

		part = size - done;
		from = locate(list, offset + done, &part);
		memcpy((uint8_t *)to + done, from, part);
	}
}

/* The board never reads pixels back, so they need not evict the reference pictures from cache. */
static void copy_past_cache(uint8_t *to, const uint8_t *from, size_t size)
{
	size_t done = 0;

#ifdef __SSE2__
	done = MIN(size, -(uintptr_t)to % CACHE_LINE);
	memcpy(to, from, done);
	for (; size - done >= CACHE_LINE; done += CACHE_LINE)
		for (size_t i = done; i < done + CACHE_LINE; i += sizeof(__m128i))
			_mm_stream_si128((__m128i *)(to + i),
					 _mm_loadu_si128((const __m128i *)(from + i)));
#endif
	memcpy(to + done, from + done, size - done);
}

void dma_write(const struct dma_list *list, uint64_t offset, const void *from, size_t size)
{
	for (size_t done = 0, part; done < size; done += part) {
		uint8_t *to;

		part = size - done;
		to = locate(list, offset + done, &part);
		copy_past_cache(to, (const uint8_t *)from + done, part);
	}
}

void dma_write_barrier(void)
{
#ifdef __SSE2__
	_mm_sfence();
#endif
}
