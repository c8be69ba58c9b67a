/* SPDX-License-Identifier: MIT */
/* The functions behind the HEVC codec's descriptor. */
#ifndef USERSPACE_LIB_HEVC_HEVC_H
#define USERSPACE_LIB_HEVC_HEVC_H

#include "userspace/lib/codec.h"

/* Indices into &job.controls. */
enum hevc_control {
	HEVC_CONTROL_VPS,
	HEVC_CONTROL_SPS,
	HEVC_CONTROL_PPS,
	HEVC_CONTROL_RANGE,
	HEVC_CONTROL_SCALING,
	HEVC_CONTROL_DECODE,
	HEVC_CONTROL_SLICES,
	HEVC_CONTROL_RANGE_SLICES,
	HEVC_CONTROL_ENTRY_POINTS,
	HEVC_CONTROLS,
};

void *hevc_create(struct frontend *frontend);
void hevc_destroy(void *state);
int hevc_decode_nal(void *state, const struct nal *nal, const struct nal_header *header);
void hevc_restart(void *state);

#endif
