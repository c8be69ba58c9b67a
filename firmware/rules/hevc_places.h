/* SPDX-License-Identifier: ((GPL-2.0 WITH Linux-syscall-note) OR MIT) */
/*
 * Where the slices of an HEVC request are in its buffer. The kernel's documentation does not say what
 * bit_size and data_byte_offset count, and clients have come to differ.
 */
#ifndef FIRMWARE_RULES_HEVC_PLACES_H
#define FIRMWARE_RULES_HEVC_PLACES_H

#include "firmware/rules/hevc.h"

/**
 * enum slvpu_hevc_counting - what the two fields count. A slice begins with its start code, if any.
 * @SLVPU_HEVC_DATA_SIZE: the offset is from the buffer, and the size is that of the slice data
 * @SLVPU_HEVC_FROM_SLICE: both are from the start of the slice. The firmware takes only this.
 * @SLVPU_HEVC_OFFSET_FROM_BUFFER: the offset is from the buffer, and the size from the slice
 * @SLVPU_HEVC_FROM_BUFFER: both are from the start of the buffer
 * @SLVPU_HEVC_NUM_COUNTINGS: how many there are
 */
enum slvpu_hevc_counting {
	SLVPU_HEVC_DATA_SIZE,
	SLVPU_HEVC_FROM_SLICE,
	SLVPU_HEVC_OFFSET_FROM_BUFFER,
	SLVPU_HEVC_FROM_BUFFER,
	SLVPU_HEVC_NUM_COUNTINGS,
};

/* A slice, the data after its header, and its end, in bytes from the start of the buffer. */
struct slvpu_hevc_place {
	__u64 start;
	__u64 data;
	__u64 end;
};

/* Moves on to the next slice. @place starts zeroed. */
static inline void slvpu_hevc_next_place(struct slvpu_hevc_place *place,
					 const struct v4l2_ctrl_hevc_slice_params *slice,
					 enum slvpu_hevc_counting counting)
{
	place->start = place->end;
	place->data = slice->data_byte_offset;
	place->end = slice->bit_size / 8;
	if (counting == SLVPU_HEVC_FROM_SLICE)
		place->data += place->start;
	if (counting == SLVPU_HEVC_DATA_SIZE)
		place->end += place->data;
	else if (counting != SLVPU_HEVC_FROM_BUFFER)
		place->end += place->start;
}

/*
 * Whether the slices can have been counted in that way. Padding may follow them, except with
 * %SLVPU_HEVC_DATA_SIZE, which could not be told from it.
 */
static inline int slvpu_hevc_places_fit(const struct slvpu_hevc_controls *c, __u64 payload_size,
					enum slvpu_hevc_counting counting)
{
	struct slvpu_hevc_place place = { 0 };
	__u32 i;

	for (i = 0; i < c->num_slices; i++) {
		slvpu_hevc_next_place(&place, &c->slices[i], counting);
		if (place.data <= place.start || place.data >= place.end)
			return 0;
	}
	return counting == SLVPU_HEVC_DATA_SIZE ? place.end == payload_size :
						  place.end <= payload_size;
}

/* As slvpu_hevc_check_controls(), for a request that may count in any of the ways. */
static inline const char *slvpu_hevc_check_request(const struct slvpu_hevc_controls *c,
						   __u64 payload_size)
{
	int counting;

	for (counting = 0; counting < SLVPU_HEVC_NUM_COUNTINGS; counting++)
		if (slvpu_hevc_places_fit(c, payload_size, counting))
			return slvpu_hevc_check_headers(c);
	return slvpu_hevc_check_controls(c, payload_size);
}

#endif
