// SPDX-License-Identifier: MIT
/*
 * Works out how a client counts bit_size and data_byte_offset, and rewrites both as the firmware
 * takes them. The numbers alone may fit several ways of counting, so the slice headers decide.
 */
#include <sys/param.h>

#include "firmware/board/hevc.h"
#include "firmware/headers/start_code.h"
#include "firmware/rules/hevc_places.h"

/* The most entry points, with as many emulation prevention bytes as they can have, take less. */
#define MAX_HEADER_SIZE ((size_t)128 << 10)

/**
 * struct run - the slices of one command
 * @gather: has the controls, and the guest's buffer
 * @controls: with these slices alone
 * @payload_size: bytes in that buffer
 */
struct run {
	const struct gather *gather;
	struct slvpu_hevc_controls controls;
	uint64_t payload_size;
};

/*
 * Returns the bytes before the slice data without emulation prevention, or 0 if no header ends
 * where @place says. Some clients count the emulation prevention bytes, so either will do.
 */
static size_t measure_header(const struct run *run, const struct slvpu_hevc_place *place)
{
	static const struct hevc_slice any_slice;
	const size_t given = place->data - place->start;
	const size_t size = MIN(place->end - place->start, MIN(2 * given, MAX_HEADER_SIZE));
	struct hevc_slice_context context = gather_hevc_context(&run->controls);
	uint8_t bytes[MAX_HEADER_SIZE];
	struct hevc_slice slice;
	size_t start_code, header;
	struct bits b;

	dma_read(&run->gather->source, place->start, bytes, size);
	start_code = start_code_size(bytes, size);
	b = bits_start(bytes + start_code, size - start_code);
	context.previous = &any_slice;
	if (!hevc_parse_slice_unit(&b, &slice, context) || b.fault)
		return 0;
	header = start_code + slice.ctrl.data_byte_offset;
	return given == header || given == (size_t)(b.next - bytes) ? header : 0;
}

static bool headers_confirm(const struct run *run, enum slvpu_hevc_counting counting)
{
	struct slvpu_hevc_place place = {};

	for (uint32_t i = 0; i < run->controls.num_slices; i++) {
		slvpu_hevc_next_place(&place, &run->controls.slices[i], counting);
		if (!measure_header(run, &place))
			return false;
	}
	return true;
}

static bool fits(const struct run *run, enum slvpu_hevc_counting counting)
{
	return slvpu_hevc_places_fit(&run->controls, run->payload_size, counting);
}

static uint64_t sum_of_sizes(const struct slvpu_hevc_controls *c)
{
	uint64_t size = 0;

	for (uint32_t i = 0; i < c->num_slices; i++)
		size += c->slices[i].bit_size / 8;
	return size;
}

/* Decoding needs no headers, so a client may send slices whose headers cannot be read. */
static enum slvpu_hevc_counting choose_counting(const struct run *run)
{
	for (int counting = 0; counting < SLVPU_HEVC_NUM_COUNTINGS; counting++)
		if (fits(run, counting) && headers_confirm(run, counting))
			return counting;
	if (fits(run, SLVPU_HEVC_FROM_SLICE) && sum_of_sizes(&run->controls) == run->payload_size)
		return SLVPU_HEVC_FROM_SLICE;
	for (int counting = 0; counting < SLVPU_HEVC_NUM_COUNTINGS; counting++)
		if (fits(run, counting))
			return counting;
	return SLVPU_HEVC_NUM_COUNTINGS;
}

void gather_hevc_place_slices(struct gather *gather, size_t first, uint64_t payload_size)
{
	struct run run = { gather, .payload_size = MIN(payload_size, UINT32_MAX / 8) };
	struct gathered *params = &gather->payloads[HEVC_PARAM_SLICES];
	struct v4l2_ctrl_hevc_slice_params *slices = (void *)(params->data + first);
	struct slvpu_hevc_place place = {};
	enum slvpu_hevc_counting counting;

	if (gather_hevc_controls(&run.controls, gather->payloads) ||
	    slvpu_hevc_check_picture(&run.controls))
		return;
	run.controls.slices = slices;
	run.controls.num_slices = (params->size - first) / sizeof(*slices);
	counting = choose_counting(&run);
	if (counting == SLVPU_HEVC_NUM_COUNTINGS)
		return;

	for (uint32_t i = 0; i < run.controls.num_slices; i++) {
		slvpu_hevc_next_place(&place, &slices[i], counting);
		slices[i].bit_size = 8 * (place.end - place.start);
		slices[i].data_byte_offset = measure_header(&run, &place) ?:
									    place.data - place.start;
	}
}
