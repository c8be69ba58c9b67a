/* SPDX-License-Identifier: ((GPL-2.0 WITH Linux-syscall-note) OR MIT) */
/*
 * The ids and types of slvpu's own V4L2 controls. All are optional, and like any control each keeps
 * its value until a request or a client changes it.
 */
#ifndef _UAPI_SLVPU_CONTROLS_H
#define _UAPI_SLVPU_CONTROLS_H

#include <linux/v4l2-controls.h>

#include "slvpu-hevc-range.h"
#include "slvpu-hevc-vps.h"

/* Ids from 0x1000 up in a class belong to drivers: see V4L2_CTRL_DRIVER_PRIV(). */
#define SLVPU_CID_BASE (V4L2_CTRL_CLASS_CODEC_STATELESS | 0x2000)

#define SLVPU_CID_HEVC_VPS (SLVPU_CID_BASE + 0)
#define SLVPU_CID_HEVC_LAYER_SETS (SLVPU_CID_BASE + 1)
#define SLVPU_CID_HEVC_HRD (SLVPU_CID_BASE + 2)
#define SLVPU_CID_HEVC_CPB (SLVPU_CID_BASE + 3)
#define SLVPU_CID_HEVC_RANGE_PARAMS (SLVPU_CID_BASE + 4)
#define SLVPU_CID_HEVC_RANGE_SLICE_PARAMS (SLVPU_CID_BASE + 5)

/*
 * Each control has a compound type of its own. Another driver may use the same id for something
 * else, so a client checks the type that VIDIOC_QUERY_EXT_CTRL reports.
 */
#define SLVPU_CTRL_TYPE(id) (0x5300 + (0xff & (id)))

#endif
