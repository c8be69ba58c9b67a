/* SPDX-License-Identifier: MIT */
/* The SEI messages that are VVC's own (annex D, and H.274). */
#ifndef USERSPACE_LIB_VVC_SYNTAX_SEI_H
#define USERSPACE_LIB_VVC_SYNTAX_SEI_H

#include "userspace/lib/stream/sei.h"
#include "userspace/lib/vvc/params.h"

#define VVC_SEI_SCALABLE_NESTING 133
#define VVC_SEI_FRAME_FIELD_INFO 168

/* frame_field_info(). Returns the &enum slvpu_frame_flags of a field, or 0. */
uint32_t vvc_parse_field_info(struct bits *b);

/* Gives a picture the hashes in a suffix SEI unit: its own, or its subpictures'. 0 or -ENOMEM. */
int vvc_parse_hashes(const struct nal *nal, const struct vvc_active *a, struct picture *picture);

#endif
