// SPDX-License-Identifier: MIT
/* The places of slices in their buffer, and of substreams in their slice. */
#include <string.h>

#include "firmware/board/audit/hevc.h"

#define ENTRY_POINTS "V4L2_CID_STATELESS_HEVC_ENTRY_POINT_OFFSETS"

/* Where slice data begins in the buffer: without the header's emulation prevention, and with it. */
struct data_place {
	size_t unescaped;
	size_t escaped;
};

static struct data_place find_data(const struct unit *unit, size_t header_size)
{
	struct bits b = unit_bits(unit);

	bits_skip(&b, 8 * header_size);
	return (struct data_place){ unit->header + header_size, b.next - unit->buffer->data };
}

/* The Pi's driver gives its hardware this place in the buffer. cedrus reads its way up to it. */
static uint32_t right_offset(struct audit_request *r, uint32_t given, struct data_place data)
{
	const size_t from_slice = data.unescaped - r->unit.start;

	if (r->findings->board == RPI5)
		return data.escaped;
	if (given == from_slice || (given != data.unescaped && given != data.escaped))
		return from_slice;
	if (given == data.unescaped)
		found_habit(
			r->findings, NO_BOARD,
			"v4l2_ctrl_hevc_slice_params.data_byte_offset is %u from the start of the buffer, as only the Pi's driver wants it, and not %zu from the start of the slice",
			given, from_slice);
	else
		found_habit(
			r->findings, CEDRUS,
			"v4l2_ctrl_hevc_slice_params.data_byte_offset is %u with emulation prevention bytes and earlier slices, as only the Pi's driver wants it, and not %zu without",
			given, from_slice);
	return given;
}

/* Only the Pi's driver reads it. One version wants the first habit here, and one the second. */
static uint32_t right_size(struct audit_request *r, uint32_t given, struct data_place data)
{
	const bool on_pi = r->findings->board == RPI5;
	const size_t start = on_pi ? 0 : r->unit.start, bytes = (given + 7ULL) / 8;
	const uint32_t right = 8 * (r->unit.end - start);
	struct unit *unit = &r->unit;

	if (given % 8 == 0 && unit_ends_at(unit, start + bytes))
		return given;
	if (given % 8 == 0 && unit_ends_at(unit, bytes))
		found_habit(
			r->findings, NO_BOARD,
			"v4l2_ctrl_hevc_slice_params.bit_size is %u from the start of the buffer, as older versions of the Pi's driver want it, and not %u from the start of the slice",
			given, right);
	else if (unit_ends_at(unit, data.unescaped + bytes) ||
		 unit_ends_at(unit, data.escaped + bytes))
		found_habit(
			r->findings, NO_BOARD,
			"v4l2_ctrl_hevc_slice_params.bit_size is %u without the slice header, as newer versions of the Pi's driver want it, and not %u with it",
			given, right);
	else
		return right;
	return given;
}

void audit_hevc_place(struct audit_request *r, const struct v4l2_ctrl_hevc_slice_params *given,
		      struct v4l2_ctrl_hevc_slice_params *right)
{
	const struct data_place data = find_data(&r->unit, right->data_byte_offset);
	struct bits b = unit_bits(&r->unit);

	/* cedrus looks there for the bit that ends the header. */
	bits_skip(&b, 8 * (given->data_byte_offset - (size_t)1));
	if (!given->data_byte_offset || !bits_u(&b, 8))
		request_refuse(r, CEDRUS, "the byte before the slice data is zero");

	right->data_byte_offset = right_offset(r, given->data_byte_offset, data);
	right->bit_size = right_size(r, given->bit_size, data);
}

void audit_hevc_entry_points(struct hevc_audit *h, const struct hevc_slice *s)
{
	const struct gathered *payload = &h->request->payloads[HEVC_PARAM_ENTRY_POINTS];
	const size_t first = h->entry_points, count = payload->size / sizeof(uint32_t);
	const uint32_t *given = gathered_data(payload);
	struct audit_stream *stream = h->request->stream;
	struct findings *f = h->request->findings;
	struct bits b = s->entry_points;

	h->entry_points += s->ctrl.num_entry_point_offsets;
	if (h->entry_points > count)
		return;
	for (size_t i = first; i < h->entry_points; i++) {
		const struct substream coded = { f->place.slice, bits_u(&b, s->offset_len) + 1 };

		if (given[i] != coded.bytes) {
			found_error(f, CEDRUS, ENTRY_POINTS "[%zu] is %u, but should be %u", i,
				    given[i], coded.bytes);
			return;
		}
		if (!gathered_append(&stream->entry_points, &coded, sizeof(coded))) {
			found_error(f, NO_BOARD,
				    "the entry points cannot be audited: memory ran out");
			return;
		}
	}
}

/* A control always has an element, so a client leaves it as it is if there are no entry points. */
void audit_hevc_count_entry_points(struct hevc_audit *h)
{
	const size_t count = h->request->payloads[HEVC_PARAM_ENTRY_POINTS].size / sizeof(uint32_t);
	const uint32_t given = h->given.slices->num_entry_point_offsets;

	if (count && h->entry_points && count != h->entry_points)
		found_error(h->request->findings, CEDRUS,
			    ENTRY_POINTS " has %zu elements, but should have %zu", count,
			    h->entry_points);
	if (count && given && given != count)
		request_refuse(h->request, CEDRUS, "the slice has another number of entry points");
}

/* Returns a reader at the start of a segment's slice data. */
static struct bits read_slice_data(const struct gather *picture, uint32_t segment)
{
	const struct gathered *params = &picture->payloads[HEVC_PARAM_SLICES];
	const struct v4l2_ctrl_hevc_slice_params *slice = (const void *)params->data;
	const uint8_t *data = picture->bitstream.data;
	struct bits b;

	for (; segment; segment--)
		data += slice++->bit_size / 8;
	b = bits_start(data, slice->bit_size / 8);
	bits_skip(&b, 8 * (size_t)slice->data_byte_offset);
	b.position = 0;
	return b;
}

/* Damage may end a segment early, so not every claim has a substream. */
void audit_hevc_substreams(struct findings *f, const struct gather *picture,
			   const struct gathered *claimed, const struct gathered *found)
{
	const size_t claims = claimed->size / sizeof(struct substream);
	const size_t count = found->size / sizeof(struct substream);
	const struct substream *claim = gathered_data(claimed), *real = gathered_data(found);
	struct bits b = {};

	for (size_t i = 0, c = 0, first = 0; i < count; i++, c++) {
		const uint8_t *start;

		if (!i || real[i].segment != real[i - 1].segment) {
			b = read_slice_data(picture, real[i].segment);
			for (c = first; c < claims && claim[c].segment < real[i].segment;)
				c++;
			first = c;
		}
		start = b.next;
		bits_skip(&b, 8 * (size_t)real[i].bytes - b.position);
		if (c < claims && claim[c].segment == real[i].segment &&
		    claim[c].bytes == b.next - start)
			continue;
		f->place.slice = real[i].segment;
		found_error(
			f, CEDRUS,
			ENTRY_POINTS
			" gives substream %zu of the slice %u bytes, as its header does, but it really has %td",
			c - first,
			c < claims && claim[c].segment == real[i].segment ? claim[c].bytes : 0,
			b.next - start);
		return;
	}
}
