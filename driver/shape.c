// SPDX-License-Identifier: GPL-2.0
/* The module parameters that restrict the driver to the shape of some real decoder. */

#include <linux/module.h>
#include <linux/seq_buf.h>
#include <linux/sizes.h>

#include "driver/slvpu.h"
#include "firmware/rules/boards.h"

/* Every codec's pictures are whole blocks of this many samples each way. */
#define SLVPU_SIZE_STEP 8

static char *board = "";
module_param(board, charp, 0444);
MODULE_PARM_DESC(board, "Board to imitate: rk3399, rk3588, imx8m, cedrus, mt8195 or rpi5");

static char *formats[SLVPU_MAX_FORMATS];
static unsigned int num_formats;
module_param_array(formats, charp, &num_formats, 0444);
MODULE_PARM_DESC(formats, "Capture formats to offer, as V4L2 codes such as NV12,NV15");

static char *decode_mode = "both";
module_param(decode_mode, charp, 0444);
MODULE_PARM_DESC(decode_mode, "Decode modes to offer: slice, frame or both (default)");

static char *start_code = "both";
module_param(start_code, charp, 0444);
MODULE_PARM_DESC(start_code, "Start codes to offer: none, annexb or both (default)");

static unsigned int stride_align = 16;
module_param(stride_align, uint, 0444);
MODULE_PARM_DESC(stride_align, "Alignment of lines, a power of two from 4 to 4096 (default: 16)");

static bool multiplanar = true;
module_param(multiplanar, bool, 0444);
MODULE_PARM_DESC(multiplanar, "Use the multi-planar API (default: true)");

static bool extensions = true;
module_param(extensions, bool, 0444);
MODULE_PARM_DESC(extensions, "Offer more than mainline's HEVC, NV12 and P010 (default: true)");

static bool entry_points = true;
module_param(entry_points, bool, 0444);
MODULE_PARM_DESC(entry_points, "Offer the control for entry points (default: true)");

static bool slvpu_parse_choice(const char *value, const char *first, const char *second,
			       struct slvpu_choice *choice)
{
	choice->min = !strcmp(value, second);
	choice->max = !!strcmp(value, first);
	choice->def = choice->max;
	return choice->min == choice->max || !strcmp(value, "both");
}

/* Leaves the values that both have. Return: whether there are any. */
static bool slvpu_narrow_choice(struct slvpu_choice *choice, const struct slvpu_choice *other)
{
	choice->min = max(choice->min, other->min);
	choice->max = min(choice->max, other->max);
	if (choice->min > choice->max)
		return false;
	choice->def = clamp(other->def, choice->min, choice->max);
	return true;
}

static int slvpu_refuse_board(struct device *parent)
{
	DECLARE_SEQ_BUF(names, 128);
	unsigned int i;

	for (i = 0; i < SLVPU_NUM_BOARDS; i++)
		seq_buf_printf(&names, "%s%s", i ? ", " : "", slvpu_board_names()[i]);
	return dev_err_probe(parent, -EINVAL, "board is not one of %s\n", seq_buf_str(&names));
}

/* The other parameters can take from what a board has, but add nothing to it. */
static int slvpu_read_board(struct device *parent, struct slvpu_shape *shape)
{
	int id = match_string(slvpu_board_names(), SLVPU_NUM_BOARDS, board);

	if (id < 0)
		return slvpu_refuse_board(parent);
	shape->board = &slvpu_boards[id];
	if (!slvpu_narrow_choice(&shape->decode_mode, &shape->board->decode_mode))
		return dev_err_probe(parent, -EINVAL, "%s lacks that decode_mode\n", board);
	if (!slvpu_narrow_choice(&shape->start_code, &shape->board->start_code))
		return dev_err_probe(parent, -EINVAL, "%s lacks that start_code\n", board);

	shape->habits = shape->board->habits;
	shape->stride_align = max(shape->stride_align, shape->board->stride_align);
	shape->multiplanar &= !shape->board->single_planar;
	shape->extensions = false;
	return 0;
}

const struct slvpu_capture *slvpu_shape_find_format(const struct slvpu_shape *shape, u32 fourcc)
{
	unsigned int i;

	for (i = 0; i < shape->num_formats; i++)
		if (shape->formats[i].fourcc == fourcc)
			return &shape->formats[i];
	return NULL;
}

/* A format has the board's sizes if the board has it, and otherwise whole tiles. */
static void slvpu_add_format(struct slvpu_shape *shape, u32 fourcc)
{
	const struct slvpu_layout layout = slvpu_writable_layout(fourcc);
	struct slvpu_capture format = {
		.fourcc = fourcc,
		.step_width = max_t(u8, layout.tile_samples, SLVPU_SIZE_STEP),
		.step_height = max_t(u8, layout.tile_lines[0], SLVPU_SIZE_STEP),
	};
	unsigned int i;

	for (i = 0; shape->board && i < SLVPU_BOARD_FORMATS; i++)
		if (shape->board->formats[i].fourcc == fourcc)
			format = shape->board->formats[i];
	if ((layout.memories == 1 || shape->multiplanar) && !slvpu_shape_find_format(shape, fourcc))
		shape->formats[shape->num_formats++] = format;
}

/* Return: the code of the format with this name, less any spaces at its end, or 0. */
static u32 slvpu_parse_format(const char *name)
{
	char code[4];
	u32 fourcc;

	if (strlen(name) > sizeof(code))
		return 0;
	memcpy_and_pad(code, sizeof(code), name, strlen(name), ' ');
	fourcc = v4l2_fourcc(code[0], code[1], code[2], code[3]);
	return slvpu_writable_layout(fourcc).fourcc ? fourcc : 0;
}

static void slvpu_add_usual_formats(struct slvpu_shape *shape)
{
	const struct slvpu_pix_format *format;
	unsigned int i;

	if (shape->board) {
		for (i = 0; i < SLVPU_BOARD_FORMATS && shape->board->formats[i].fourcc; i++)
			slvpu_add_format(shape, shape->board->formats[i].fourcc);
	} else if (shape->extensions) {
		for (i = 0; (format = slvpu_pix_format_at(i)); i++)
			slvpu_add_format(shape, format->fourcc);
	} else {
		slvpu_add_format(shape, V4L2_PIX_FMT_NV12);
		slvpu_add_format(shape, V4L2_PIX_FMT_P010);
	}
}

static int slvpu_read_formats(struct device *parent, struct slvpu_shape *shape)
{
	unsigned int i;

	for (i = 0; i < num_formats; i++) {
		u32 fourcc = slvpu_parse_format(formats[i]);

		if (!fourcc)
			return dev_err_probe(parent, -EINVAL, "formats has the unknown code %s\n",
					     formats[i]);
		slvpu_add_format(shape, fourcc);
	}
	if (!num_formats)
		slvpu_add_usual_formats(shape);
	if (!shape->num_formats)
		return dev_err_probe(parent, -EINVAL,
				     "every capture format needs the multi-planar API\n");
	return 0;
}

/* Whether the accelerator must have %SLVPU_ACCEL_FEATURE_LAYOUTS. */
bool slvpu_shape_needs_layouts(const struct slvpu_shape *shape)
{
	unsigned int i;

	for (i = 0; i < shape->num_formats; i++)
		if (!slvpu_pix_format_find(shape->formats[i].fourcc))
			return true;
	return shape->board;
}

int slvpu_shape_read(struct device *parent, struct slvpu_shape *shape)
{
	int ret;

	if (!slvpu_parse_choice(decode_mode, "slice", "frame", &shape->decode_mode))
		return dev_err_probe(parent, -EINVAL, "decode_mode is not slice, frame or both\n");
	if (!slvpu_parse_choice(start_code, "none", "annexb", &shape->start_code))
		return dev_err_probe(parent, -EINVAL, "start_code is not none, annexb or both\n");
	if (!is_power_of_2(stride_align) || stride_align < 4 || stride_align > SZ_4K)
		return dev_err_probe(parent, -EINVAL,
				     "stride_align is no power of two from 4 to 4096\n");

	shape->stride_align = stride_align;
	shape->multiplanar = multiplanar;
	shape->extensions = extensions;
	shape->entry_points = entry_points;
	ret = *board ? slvpu_read_board(parent, shape) : 0;
	return ret ?: slvpu_read_formats(parent, shape);
}
