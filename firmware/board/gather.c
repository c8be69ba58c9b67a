// SPDX-License-Identifier: MIT
#include <endian.h>
#include <stdlib.h>
#include <string.h>
#include <sys/param.h>

#include "firmware/board/gather.h"
#include "firmware/board/progress.h"

/* A busy host can take seconds to fault in the largest slice, so progress is shown this often. */
#define COPY_STEP ((size_t)4 << 20)

static const struct gather_codec *const codecs[] = { &gather_hevc, &gather_vvc };

static const struct gather_codec *find_codec(uint32_t fourcc)
{
	for (size_t i = 0; i < sizeof(codecs) / sizeof(codecs[0]); i++)
		if (codecs[i]->fourcc == fourcc)
			return codecs[i];
	return NULL;
}

/*
 * Appends @size bytes, which must not be 0. Return: the first of them, or NULL if memory ran out.
 */
static uint8_t *extend(struct gathered *bytes, size_t size)
{
	if (size > bytes->capacity - bytes->size) {
		size_t capacity = MAX(bytes->size + size, bytes->capacity + bytes->capacity / 2);
		uint8_t *data = realloc(bytes->data, capacity);

		if (!data)
			return NULL;
		bytes->data = data;
		bytes->capacity = capacity;
	}
	bytes->size += size;
	return bytes->data + bytes->size - size;
}

bool gathered_append(struct gathered *bytes, const void *data, size_t size)
{
	uint8_t *copy = extend(bytes, size);

	if (copy)
		memcpy(copy, data, size);
	return copy;
}

/* Return: the index of the control, or -1. */
static int find_control(const struct gather_codec *codec, uint32_t id)
{
	for (unsigned int i = 0; i < codec->num_controls; i++)
		if (codec->controls[i].id == id)
			return (int)i;
	return -1;
}

static struct result add_control(struct gather *gather, uint32_t id, const void *data, size_t size)
{
	const int index = find_control(gather->codec, id);
	const struct gather_control *control;
	struct gathered *payload;

	if (id == SLVPU_ACCEL_PARAM_AUDIT && size == sizeof(gather->seen)) {
		memcpy(&gather->seen, data, size);
		return RESULT_OK;
	}
	if (index < 0)
		return result_invalid("a control is unknown");

	control = &gather->codec->controls[index];
	payload = &gather->payloads[index];
	if (!size || size % control->size ||
	    (control->kind == GATHER_SINGLE && size != control->size))
		return result_invalid("a control has the wrong size");
	if (control->kind != GATHER_PER_SLICE)
		payload->size = 0;
	if (payload->size + size > SLVPU_ACCEL_MAX_PARAMS)
		return result_invalid("the picture has too many slices");
	return gathered_append(payload, data, size) ? RESULT_OK : RESULT_NO_MEMORY;
}

static struct result add_controls(struct gather *gather, const uint8_t *params, size_t size)
{
	struct result result = RESULT_OK;
	struct slvpu_accel_param header;

	for (size_t at = 0; !result.status && at < size;) {
		size_t length;

		if (size - at < sizeof(header))
			return result_invalid("the parameters are cut short");
		memcpy(&header, params + at, sizeof(header));
		at += sizeof(header);
		length = le32toh(header.size);
		if (size - at < length)
			return result_invalid("the parameters are cut short");

		result = add_control(gather, le32toh(header.id), params + at, length);
		at += roundup(length, SLVPU_ACCEL_PARAM_ALIGN);
	}
	return result;
}

/* A NAL unit's header cannot be two zero bytes, since its temporal id is stored plus one. */
static bool has_start_code(const uint8_t *slice, size_t size)
{
	return size >= 2 && !slice[0] && !slice[1];
}

/* The limit is on NAL units, so it must leave room for their start codes. */
static size_t max_bitstream(bool start_codes)
{
	return SLVPU_ACCEL_MAX_BITSTREAM + (start_codes ? SLVPU_ACCEL_START_CODE_ROOM : 0);
}

static void copy_slice(const struct gather *gather, uint64_t offset, uint8_t *to, size_t size,
		       struct slvpu_accel_regs *regs)
{
	for (size_t done = 0; done < size; done += COPY_STEP) {
		dma_read(&gather->source, offset + done, to + done, MIN(size - done, COPY_STEP));
		show_progress(regs);
	}
}

/* Copies the slices whose parameters start at @first, and none of the padding after them. */
static struct result add_bitstream(struct gather *gather, size_t first, uint64_t available,
				   bool start_codes, struct slvpu_accel_regs *regs)
{
	const struct gathered *params = &gather->payloads[GATHER_SLICE_PARAMS];
	const struct gather_codec *codec = gather->codec;
	uint64_t offset = 0;

	for (size_t at = first; at < params->size;
	     at += codec->controls[GATHER_SLICE_PARAMS].size) {
		size_t size = codec->slice_size(params->data + at);
		uint8_t *slice;

		if (!size || size > available - offset)
			return result_invalid("a slice is empty or reaches past the bitstream");
		if (size + gather->bitstream.size > max_bitstream(start_codes))
			return result_invalid("the picture is above the limit of 256 MiB");
		slice = extend(&gather->bitstream, size);
		if (!slice)
			return RESULT_NO_MEMORY;

		copy_slice(gather, offset, slice, size, regs);
		offset += size;
		if (has_start_code(slice, size) != start_codes)
			return result_invalid(start_codes ? "a slice lacks its start code" :
							    "a slice has an unexpected start code");
	}
	return RESULT_OK;
}

static struct result add_buffer(struct gather *gather, size_t size, struct slvpu_accel_regs *regs)
{
	uint8_t *copy;

	if ((uint64_t)size + gather->bitstream.size > max_bitstream(true))
		return result_invalid("the picture is above the limit of 256 MiB");
	copy = extend(&gather->bitstream, size);
	if (!copy)
		return RESULT_NO_MEMORY;
	copy_slice(gather, 0, copy, size, regs);
	return RESULT_OK;
}

/* Copies a whole byte stream, and has the codec find the slices in the copy. */
static struct result add_byte_stream(struct gather *gather, size_t size,
				     struct slvpu_accel_regs *regs)
{
	struct result result = add_buffer(gather, size, regs);
	struct annex_b stream;

	if (result.status)
		return result;
	if (!annex_b_start(&stream, gather->bitstream.data + gather->bitstream.size - size, size,
			   regs))
		return result_invalid("a slice lacks its start code");
	result = gather->codec->read_slices(gather, &stream);
	gather->bitstream.size = stream.kept - gather->bitstream.data;
	return result;
}

/* Adds a command's controls, and makes its buffer the source. */
static struct result open_command(struct gather *gather, const struct dma_memory *memory,
				  const struct slvpu_accel_slices *slices)
{
	const struct gather_codec *codec = find_codec(le32toh(slices->codec));
	uint32_t bitstream_size = le32toh(slices->bitstream_size);
	uint32_t params_size = le32toh(slices->params_size);
	uint32_t flags = le32toh(slices->flags);
	enum slvpu_accel_status status;
	const uint8_t *params;

	if (!codec || (gather->codec && gather->codec != codec))
		return result_invalid("the codec is unknown, or changes within a picture");
	if ((flags & ~SLVPU_ACCEL_FLAGS) || params_size > SLVPU_ACCEL_MAX_PARAMS)
		return result_invalid("the flags are unknown, or the parameters too large");
	params = dma_map(memory, le64toh(slices->params), params_size);
	if (!params)
		return result_of_dma(SLVPU_ACCEL_BAD_ADDRESS, "the parameters are not in memory");
	status = dma_list_load(&gather->source, memory, &slices->bitstream);
	if (!status && gather->source.size < bitstream_size)
		status = SLVPU_ACCEL_BAD_ADDRESS;
	if (status)
		return result_of_dma(status, "the bitstream is not in memory");

	gather->codec = codec;
	return add_controls(gather, params, params_size);
}

static struct result add_slices(struct gather *gather, const struct dma_memory *memory,
				const struct slvpu_accel_slices *slices,
				struct slvpu_accel_regs *regs)
{
	const bool start_codes = le32toh(slices->flags) & SLVPU_ACCEL_FLAG_START_CODES;
	const uint32_t bitstream_size = le32toh(slices->bitstream_size);
	const size_t first = gather->payloads[GATHER_SLICE_PARAMS].size;
	struct result result = open_command(gather, memory, slices);
	const struct gather_codec *codec = gather->codec;

	if (result.status)
		return result;
	if (gather->payloads[GATHER_SLICE_PARAMS].size == first) {
		if (start_codes && bitstream_size && codec->read_slices)
			return add_byte_stream(gather, bitstream_size, regs);
	} else if (codec->place_slices) {
		codec->place_slices(gather, first, bitstream_size);
	}
	return add_bitstream(gather, first, bitstream_size, start_codes, regs);
}

struct result gather_add(struct gather *gather, const struct dma_memory *memory,
			 const struct slvpu_accel_slices *slices, struct slvpu_accel_regs *regs)
{
	size_t sizes[GATHER_MAX_CONTROLS], bitstream_size = gather->bitstream.size;
	struct result result;

	for (int i = 0; i < GATHER_MAX_CONTROLS; i++)
		sizes[i] = gather->payloads[i].size;
	result = add_slices(gather, memory, slices, regs);
	if (!result.status)
		return result;

	/* Take back what was appended. A control that was replaced is replaced again by a retry. */
	for (int i = 0; i < GATHER_MAX_CONTROLS; i++)
		gather->payloads[i].size = sizes[i];
	gather->bitstream.size = bitstream_size;
	return result;
}

struct result gather_copy(struct gather *gather, const struct dma_memory *memory,
			  const struct slvpu_accel_slices *slices, struct slvpu_accel_regs *regs)
{
	struct result result;

	gather_clear(gather);
	gather->seen = (struct slvpu_accel_audit){};
	result = open_command(gather, memory, slices);
	if (result.status || !slices->bitstream_size)
		return result;
	return add_buffer(gather, le32toh(slices->bitstream_size), regs);
}

struct result gather_fill_job(const struct gather *gather, struct fw_job *job)
{
	const char *why;

	if (!gather->bitstream.size)
		return result_invalid("the picture has no slices");
	job->bitstream = gather->bitstream.data;
	job->bitstream_size = gather->bitstream.size;
	why = gather->codec->fill_job(job, gather->payloads);
	return why ? result_invalid(why) : RESULT_OK;
}

void gather_clear(struct gather *gather)
{
	gather->codec = NULL;
	gather->bitstream.size = 0;
	for (int i = 0; i < GATHER_MAX_CONTROLS; i++)
		gather->payloads[i].size = 0;
}

void gather_trim(struct gather *gather)
{
	if (!gather->codec)
		gather_free(gather);
}

void gather_free(struct gather *gather)
{
	free(gather->bitstream.data);
	for (int i = 0; i < GATHER_MAX_CONTROLS; i++)
		free(gather->payloads[i].data);
	dma_list_free(&gather->source);
	*gather = (struct gather){ 0 };
}
