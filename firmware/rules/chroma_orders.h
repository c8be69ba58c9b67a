/* SPDX-License-Identifier: ((GPL-2.0 WITH Linux-syscall-note) OR MIT) */
/*
 * The formats that are NV12 but for the order of their chroma samples. The device writes them, as
 * cedrus does. The library has no need to read them, since cedrus offers NV12 as well.
 */
#ifndef FIRMWARE_RULES_CHROMA_ORDERS_H
#define FIRMWARE_RULES_CHROMA_ORDERS_H

#include "firmware/rules/layouts.h"

/* Each component has a plane of its own, with lines of half the stride. */
#define SLVPU_CHROMA_APART 0x1
#define SLVPU_CHROMA_CR_FIRST 0x2

/* Return: how a format's chroma differs from NV12's, or 0 if it is not one of these formats. */
static inline unsigned int slvpu_chroma_order(__u32 fourcc)
{
	switch (fourcc) {
	case V4L2_PIX_FMT_NV21:
		return SLVPU_CHROMA_CR_FIRST;
	case V4L2_PIX_FMT_YUV420:
		return SLVPU_CHROMA_APART;
	case V4L2_PIX_FMT_YVU420:
		return SLVPU_CHROMA_APART | SLVPU_CHROMA_CR_FIRST;
	default:
		return 0;
	}
}

/* As slvpu_layout_find(), but these formats have the layout of NV12. */
static inline struct slvpu_layout slvpu_writable_layout(__u32 fourcc)
{
	return slvpu_layout_find(slvpu_chroma_order(fourcc) ? V4L2_PIX_FMT_NV12 : fourcc);
}

#endif
