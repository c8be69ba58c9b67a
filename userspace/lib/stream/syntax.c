// SPDX-License-Identifier: MIT
#include "userspace/lib/stream/format.h"
#include "userspace/lib/stream/syntax.h"

#define EXTENDED_SAR 255

void keep_element(struct bits *b, struct buffer *list, const void *element, size_t size)
{
	if (list && buffer_append(list, element, size))
		bits_fail(b, "there is no memory for it");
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

		return make_ratio(sar_width, bits_u(b, 16));
	}
	if (aspect_ratio_idc >= ARRAY_SIZE(ratios))
		aspect_ratio_idc = 0;
	return make_ratio(ratios[aspect_ratio_idc][0], ratios[aspect_ratio_idc][1]);
}
