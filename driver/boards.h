/* SPDX-License-Identifier: GPL-2.0 */
/* How the driver of a real decoder appears to its clients. */
#ifndef SLVPU_BOARDS_H
#define SLVPU_BOARDS_H

#include <linux/bits.h>

#include "firmware/rules/chroma_orders.h"

#define SLVPU_BOARD_FORMATS 5

/* The values that a menu control may take, and the one that it starts with if it may. */
struct slvpu_choice {
	u8 min;
	u8 max;
	u8 def;
};

/**
 * struct slvpu_capture - a capture format as a decoder offers it
 * @fourcc: its V4L2 code
 * @step_width: the width is rounded up to a multiple of this
 * @step_height: and the height to a multiple of this
 * @trailer: optional: the bytes that the decoder wants for itself behind the picture
 */
struct slvpu_capture {
	u32 fourcc;
	u8 step_width;
	u8 step_height;
	u32 (*trailer)(u32 width, u32 height, u32 depth);
};

/**
 * enum slvpu_habit - the ways in which a driver negotiates otherwise than ours
 * @SLVPU_FIXES_STRIDE: it ignores the length of lines that a client asks for
 * @SLVPU_FIXES_SIZE: the capture size is that of the OUTPUT format, whatever a client asks for
 * @SLVPU_TAKES_ANY_SIZE: the capture size may be less than that of the OUTPUT format
 * @SLVPU_TAKES_ANY_FORMAT: a client may set a capture format that is not listed for the depth
 * @SLVPU_LISTS_ALL_AT_FIRST: while it knows no depth, it lists the formats of every depth
 * @SLVPU_FORGETS_DEPTH: after S_FMT on OUTPUT it knows no depth, until the SPS changes
 * @SLVPU_KEEPS_DEPTH: it goes by the greatest depth that the file has ever been given
 * @SLVPU_RESETS_AT_SEQUENCE: every new SPS resets the capture format
 * @SLVPU_SIZES_BY_SEQUENCE: the capture size that it suggests is that of the SPS
 * @SLVPU_KEEPS_CHOICE: nothing resets a capture format that a client has set
 * @SLVPU_STRIDE_IN_SAMPLES: in a capture format that a client has set, bytesperline is the width
 * @SLVPU_NEEDS_BITSTREAM_SIZE: it refuses to try an OUTPUT format without a sizeimage
 * @SLVPU_DROPS_LOW_BITS: 8-bit formats take deeper pictures
 * @SLVPU_ADDS_CHROMA: 4:2:0 formats take 4:0:0 pictures
 */
enum slvpu_habit {
	SLVPU_FIXES_STRIDE = BIT(0),
	SLVPU_FIXES_SIZE = BIT(1),
	SLVPU_TAKES_ANY_SIZE = BIT(2),
	SLVPU_TAKES_ANY_FORMAT = BIT(3),
	SLVPU_LISTS_ALL_AT_FIRST = BIT(4),
	SLVPU_FORGETS_DEPTH = BIT(5),
	SLVPU_KEEPS_DEPTH = BIT(6),
	SLVPU_RESETS_AT_SEQUENCE = BIT(7),
	SLVPU_SIZES_BY_SEQUENCE = BIT(8),
	SLVPU_KEEPS_CHOICE = BIT(9),
	SLVPU_STRIDE_IN_SAMPLES = BIT(10),
	SLVPU_NEEDS_BITSTREAM_SIZE = BIT(11),
	SLVPU_DROPS_LOW_BITS = BIT(12),
	SLVPU_ADDS_CHROMA = BIT(13),
};

/**
 * struct slvpu_board - the HEVC decoder of a board
 * @driver: the name of its driver
 * @formats: its capture formats, in its driver's order
 * @sizes: what S_FMT makes of a size
 * @listed_sizes: what VIDIOC_ENUM_FRAMESIZES says, or zeroes if the driver lacks that call
 * @stride_align: of bytesperline in a linear format, if the width does not see to that
 * @single_planar: it has the single-planar API
 * @habits: &enum slvpu_habit bits
 * @depths: a bit for each depth that it decodes
 * @mixed_depths: luma and chroma may differ in depth
 * @decode_mode: 0 is slice-based, 1 frame-based
 * @start_code: 0 is none, 1 Annex B
 * @slices: elements in the control for slice parameters, or 0 if it has none
 * @entry_points: likewise for entry points
 * @sps_sets: it has the controls for the reference sets of the SPS
 * @level: the menu of levels; if its max is 0, there are no menus of levels and profiles
 * @skipped_profiles: a bit for each profile up to Main 10 that the menu leaves out
 */
struct slvpu_board {
	const char *driver;
	struct slvpu_capture formats[SLVPU_BOARD_FORMATS];
	struct v4l2_frmsize_stepwise sizes;
	struct v4l2_frmsize_stepwise listed_sizes;
	unsigned int stride_align;
	bool single_planar;
	u32 habits;

	u32 depths;
	bool mixed_depths;

	struct slvpu_choice decode_mode;
	struct slvpu_choice start_code;
	u32 slices;
	u32 entry_points;
	bool sps_sets;
	struct slvpu_choice level;
	u32 skipped_profiles;
};

extern const struct slvpu_board slvpu_boards[];

#endif
