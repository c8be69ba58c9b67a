/* SPDX-License-Identifier: MIT */
/* The functions behind the HEVC codec's descriptor. */
#ifndef USERSPACE_LIB_HEVC_HEVC_H
#define USERSPACE_LIB_HEVC_HEVC_H

#include "userspace/lib/stream/codec.h"

/* Indices into &job.controls. */
enum hevc_control {
	HEVC_CONTROL_VPS,
	HEVC_CONTROL_LAYER_SETS,
	HEVC_CONTROL_HRD,
	HEVC_CONTROL_CPB,
	HEVC_CONTROL_SPS,
	HEVC_CONTROL_ST_RPS,
	HEVC_CONTROL_LT_RPS,
	HEVC_CONTROL_PPS,
	HEVC_CONTROL_RANGE,
	HEVC_CONTROL_SCALING,
	HEVC_CONTROL_DECODE,
	HEVC_CONTROL_SLICES,
	HEVC_CONTROL_RANGE_SLICES,
	HEVC_CONTROL_ENTRY_POINTS,
	HEVC_CONTROLS,
};

extern const struct codec_v4l2 hevc_v4l2;
extern const struct codec_inspection hevc_inspection;

void hevc_fill_firmware_job(const struct backend_job *job, struct fw_job *fw_job);

void *hevc_create(struct frontend *frontend);
void hevc_destroy(void *state);
int hevc_decode_nal(void *state, const struct nal *nal, const struct nal_header *header);
void hevc_restart(void *state);

void *hevc_scan_create(struct scan *scan);
void hevc_scan_destroy(void *state);
int hevc_scan_nal(void *state, const struct nal *nal, const struct nal_header *header);

#endif
