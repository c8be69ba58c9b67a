// SPDX-License-Identifier: GPL-2.0
/* The module parameters that restrict the driver to the shape of some real decoder. */

#include <linux/module.h>
#include <linux/sizes.h>

#include "driver/slvpu.h"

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
	return choice->min == choice->max || !strcmp(value, "both");
}

int slvpu_shape_read(struct device *parent, struct slvpu_shape *shape)
{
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
	return 0;
}
