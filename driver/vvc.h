/* SPDX-License-Identifier: GPL-2.0 */
#ifndef SLVPU_VVC_H
#define SLVPU_VVC_H

/* The place of each control in slvpu_vvc_codec's table, and of its payload in a request. */
enum slvpu_vvc_control {
	SLVPU_VVC_DECODE_MODE,
	SLVPU_VVC_START_CODE,
	SLVPU_VVC_VPS,
	SLVPU_VVC_OLS,
	SLVPU_VVC_SPS,
	SLVPU_VVC_PPS,
	SLVPU_VVC_TILES,
	SLVPU_VVC_SUBPICS,
	SLVPU_VVC_PH,
	SLVPU_VVC_DECODE,
	SLVPU_VVC_ALF,
	SLVPU_VVC_LMCS,
	SLVPU_VVC_SCALING,
	SLVPU_VVC_SLICES,
	SLVPU_VVC_HEADERS,
	SLVPU_VVC_NUM_CONTROLS,
};

#endif
