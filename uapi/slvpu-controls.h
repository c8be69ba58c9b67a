/* SPDX-License-Identifier: ((GPL-2.0 WITH Linux-syscall-note) OR MIT) */
/*
 * The ids and types of slvpu's own V4L2 controls. Those for HEVC are optional. Like any control,
 * each keeps its value until a request or a client changes it.
 */
#ifndef _UAPI_SLVPU_CONTROLS_H
#define _UAPI_SLVPU_CONTROLS_H

#include <linux/v4l2-controls.h>

#include "slvpu-errors.h"
#include "slvpu-hevc-range.h"
#include "slvpu-hevc-vps.h"
#include "slvpu-vvc-vps.h"
#include "slvpu-vvc.h"

/* Ids from 0x1000 up in a class belong to drivers: see V4L2_CTRL_DRIVER_PRIV(). */
#define SLVPU_CID_BASE (V4L2_CTRL_CLASS_CODEC_STATELESS | 0x2000)

#define SLVPU_CID_HEVC_VPS (SLVPU_CID_BASE + 0)
#define SLVPU_CID_HEVC_LAYER_SETS (SLVPU_CID_BASE + 1)
#define SLVPU_CID_HEVC_HRD (SLVPU_CID_BASE + 2)
#define SLVPU_CID_HEVC_CPB (SLVPU_CID_BASE + 3)
#define SLVPU_CID_HEVC_RANGE_PARAMS (SLVPU_CID_BASE + 4)
#define SLVPU_CID_HEVC_RANGE_SLICE_PARAMS (SLVPU_CID_BASE + 5)

/* The first two are menus, with the items of their HEVC namesakes. */
#define SLVPU_CID_VVC_DECODE_MODE (SLVPU_CID_BASE + 32)
#define SLVPU_CID_VVC_START_CODE (SLVPU_CID_BASE + 33)
#define SLVPU_CID_VVC_VPS (SLVPU_CID_BASE + 34)
#define SLVPU_CID_VVC_OLS (SLVPU_CID_BASE + 35)
#define SLVPU_CID_VVC_SPS (SLVPU_CID_BASE + 36)
#define SLVPU_CID_VVC_PPS (SLVPU_CID_BASE + 37)
#define SLVPU_CID_VVC_TILES (SLVPU_CID_BASE + 38)
#define SLVPU_CID_VVC_SUBPICS (SLVPU_CID_BASE + 39)
#define SLVPU_CID_VVC_PICTURE_HEADER (SLVPU_CID_BASE + 40)
#define SLVPU_CID_VVC_DECODE_PARAMS (SLVPU_CID_BASE + 41)
#define SLVPU_CID_VVC_ALF (SLVPU_CID_BASE + 42)
#define SLVPU_CID_VVC_LMCS (SLVPU_CID_BASE + 43)
#define SLVPU_CID_VVC_SCALING_LIST (SLVPU_CID_BASE + 44)
#define SLVPU_CID_VVC_SLICE_PARAMS (SLVPU_CID_BASE + 45)

/*
 * Only a device that audits has it. A dynamic array of bytes: the SPS, the PPS, the APSs and the
 * picture header that a picture uses, as NAL units with start codes.
 */
#define SLVPU_CID_VVC_HEADERS (SLVPU_CID_BASE + 46)

/* For any codec. They are read-only, hold &struct slvpu_ctrl_error, and are in no request. */
#define SLVPU_CID_CALL_ERROR (SLVPU_CID_BASE + 240)
#define SLVPU_CID_PICTURE_ERRORS (SLVPU_CID_BASE + 241)

/*
 * Each compound control has a type of its own. Another driver may use the same id for something
 * else, so a client checks the type that VIDIOC_QUERY_EXT_CTRL reports.
 */
#define SLVPU_CTRL_TYPE(id) (0x5300 + (0xff & (id)))

#endif
