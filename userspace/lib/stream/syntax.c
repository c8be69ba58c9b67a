// SPDX-License-Identifier: MIT
#include "userspace/lib/stream/format.h"
#include "userspace/lib/stream/syntax.h"

#define EXTENDED_SAR 255

void keep_element(struct bits *b, struct buffer *list, const void *element, size_t size)
{
	if (list && buffer_append(list, element, size))
		bits_fail(b, "there is no memory for it");
}

/* Too high a count is still followed, since the syntax after the CPBs has to be found. */
uint8_t parse_cpb_cnt_minus1(struct bits *b)
{
	uint8_t count_minus1 = UE(b, cpb_cnt_minus1, UINT8_MAX);

	if (count_minus1 > 31)
		bits_violate(b, "cpb_cnt_minus1 is out of range");
	return count_minus1;
}

uint16_t parse_elemental_duration(struct bits *b)
{
	return ADVISORY_UE(b, elemental_duration_in_tc_minus1, 2047, 0);
}

struct slvpu_ratio hrd_picture_rate(uint32_t time_scale, uint32_t num_units_in_tick,
				    uint16_t duration_minus1)
{
	return make_ratio(time_scale, (duration_minus1 + 1ULL) * num_units_in_tick);
}

bool apply_window(struct slvpu_format *format, const uint32_t offsets[4])
{
	uint64_t left = (uint64_t)offsets[0] << format_shift_x(format, 1);
	uint64_t right = (uint64_t)offsets[1] << format_shift_x(format, 1);
	uint64_t top = (uint64_t)offsets[2] << format_shift_y(format, 1);
	uint64_t bottom = (uint64_t)offsets[3] << format_shift_y(format, 1);

	if (left + right >= format->width || top + bottom >= format->height)
		return false;
	format->crop = (struct slvpu_rect){ left, top, format->width - left - right,
					    format->height - top - bottom };
	return true;
}

void parse_colour_description(struct bits *b, struct slvpu_colour *colour)
{
	uint32_t codes = bits_u(b, 24);

	if (b->fault)
		return;
	colour->primaries = codes >> 16;
	colour->transfer = codes >> 8;
	colour->matrix = codes;
}

struct slvpu_ratio parse_aspect_ratio(struct bits *b)
{
	/* H.273, table 7 */
	static const uint8_t ratios[][2] = {
		{ 0, 0 },   { 1, 1 },	 { 12, 11 }, { 10, 11 }, { 16, 11 }, { 40, 33 },
		{ 24, 11 }, { 20, 11 },	 { 32, 11 }, { 80, 33 }, { 18, 11 }, { 15, 11 },
		{ 64, 33 }, { 160, 99 }, { 4, 3 },   { 3, 2 },	 { 2, 1 },
	};
	unsigned int aspect_ratio_idc = bits_u(b, 8);

	if (aspect_ratio_idc == EXTENDED_SAR) {
		uint32_t sar_width = bits_u(b, 16);
		uint32_t sar_height = bits_u(b, 16);

		return make_ratio(sar_width, b->fault ? 0 : sar_height);
	}
	if (aspect_ratio_idc >= ARRAY_SIZE(ratios) || b->fault)
		aspect_ratio_idc = 0;
	return make_ratio(ratios[aspect_ratio_idc][0], ratios[aspect_ratio_idc][1]);
}
