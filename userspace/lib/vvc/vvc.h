/* SPDX-License-Identifier: MIT */
/* The functions behind the VVC codec's descriptor. */
#ifndef USERSPACE_LIB_VVC_VVC_H
#define USERSPACE_LIB_VVC_VVC_H

#include "firmware/rules/vvc.h"
#include "userspace/lib/stream/codec.h"

/* Indices into &job.controls. */
enum vvc_control {
	VVC_CONTROL_VPS,
	VVC_CONTROL_OLS,
	VVC_CONTROL_SPS,
	VVC_CONTROL_PPS,
	VVC_CONTROL_TILES,
	VVC_CONTROL_SUBPICS,
	VVC_CONTROL_PICTURE_HEADER,
	VVC_CONTROL_DECODE,
	VVC_CONTROL_ALF,
	VVC_CONTROL_LMCS,
	VVC_CONTROL_SCALING,
	VVC_CONTROL_SLICES,
	VVC_CONTROL_HEADERS,
	VVC_CONTROLS,
};

extern const struct codec_v4l2 vvc_v4l2;
extern const struct codec_inspection vvc_inspection;

/* A job's controls, as the rules and the firmware see them. */
struct slvpu_vvc_controls vvc_job_controls(const struct backend_job *job);
void vvc_fill_firmware_job(const struct backend_job *job, struct fw_job *fw_job);

void *vvc_create(struct frontend *frontend);
void vvc_destroy(void *state);
int vvc_decode_nal(void *state, const struct nal *nal, const struct nal_header *header);
void vvc_restart(void *state);

void *vvc_scan_create(struct scan *scan);
void vvc_scan_destroy(void *state);
int vvc_scan_nal(void *state, const struct nal *nal, const struct nal_header *header);

#endif
