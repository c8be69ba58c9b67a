// SPDX-License-Identifier: MIT
/* The steps are those of "Initialization" in the kernel's dev-stateless-decoder.rst. */
#include <endian.h>

#include "firmware/board/audit/calls.h"

/* clang-format off */
static const struct lapse {
	bool is_habit;
	unsigned int boards;
	const char *text;
} lapses[SLVPU_ACCEL_LAPSES] = {
	[SLVPU_ACCEL_SEQUENCE_BEFORE_FORMAT] = {
		true, RK3399 | RK3588,
		"the SPS was set (step 2) before VIDIOC_S_FMT on the OUTPUT queue (step 1)",
	},
	[SLVPU_ACCEL_SEQUENCE_EXCEEDS_FORMAT] = {
		false, ALL_BOARDS & ~RPI5,
		"v4l2_format.width or height of the OUTPUT queue is less than the coded size in the SPS",
	},
	[SLVPU_ACCEL_SEQUENCE_AFTER_CHOICE] = {
		true, NO_BOARD,
		"the SPS was set (step 2) after VIDIOC_S_FMT on the CAPTURE queue (step 5), which lets most drivers undo that choice",
	},
	[SLVPU_ACCEL_BUFFERS_BEFORE_SEQUENCE] = {
		true, RK3399 | RK3588,
		"capture buffers were allocated (step 7) with no SPS set (step 2) since VIDIOC_S_FMT on the OUTPUT queue",
	},
	[SLVPU_ACCEL_STREAM_BEFORE_SEQUENCE] = {
		true, RK3588,
		"VIDIOC_STREAMON on the OUTPUT queue (step 9) came before any SPS (step 2)",
	},
	[SLVPU_ACCEL_STREAM_BEFORE_BUFFERS] = {
		true, NO_BOARD,
		"VIDIOC_STREAMON on the OUTPUT queue (step 9) came before there were capture buffers (step 7), which hantro needs in Linux 6.1",
	},
	[SLVPU_ACCEL_SHORT_BUFFER] = {
		true, ALL_BOARDS & ~RPI5,
		"an OUTPUT buffer is shorter than sizeimage",
	},
};

/* clang-format on */

void report_lapse(struct findings *f, enum slvpu_accel_lapse lapse)
{
	const struct lapse *l = &lapses[lapse];

	findings_add(f, (struct finding_kind){ l, l->is_habit, l->boards }, "%s", l->text);
}

/* These drivers take the size or the layout of a picture from the format. */
void check_coded_size(struct findings *f, const struct slvpu_accel_audit *seen)
{
	const unsigned int readers = IMX8M | CEDRUS | MT8195;

	if (seen->width != seen->right_width)
		found_error(
			f, readers,
			"v4l2_format.width of the OUTPUT queue is %u, but the stream's coded size makes it %u",
			le16toh(seen->width), le16toh(seen->right_width));
	if (seen->height != seen->right_height)
		found_error(
			f, readers,
			"v4l2_format.height of the OUTPUT queue is %u, but the stream's coded size makes it %u",
			le16toh(seen->height), le16toh(seen->right_height));
}
