/* SPDX-License-Identifier: MIT */
/* What the parts of VVC's audit share. */
#ifndef FIRMWARE_BOARD_AUDIT_VVC_H
#define FIRMWARE_BOARD_AUDIT_VVC_H

#include "firmware/board/audit/request.h"
#include "firmware/board/vvc.h"
#include "firmware/headers/vvc/headers.h"

/**
 * struct vvc_units - SLVPU_CID_VVC_HEADERS, parsed
 * @active: the SPS and the PPS
 * @ph: the picture header's unit, after its NAL unit header; empty if there is none
 * @aps: by type and id; the size is 0 if there is none
 */
struct vvc_units {
	struct vvc_active active;
	struct bits ph;
	struct vvc_aps aps[VVC_APS_TYPES][VVC_MAX_APS];
};

/* nal_unit_header() */
struct vvc_unit_header {
	unsigned int nuh_layer_id;
	unsigned int nal_unit_type;
	unsigned int temporal_id;
};

/* vvc_fields.c */
extern const struct structure vvc_sps_fields;
extern const struct structure vvc_pps_fields;
extern const struct structure vvc_tiles_fields;
extern const struct structure vvc_subpic_fields;
extern const struct structure vvc_ph_fields;
extern const struct structure vvc_decode_fields;
extern const struct structure vvc_dpb_fields;
extern const struct structure vvc_slice_fields;
extern const struct structure vvc_alf_fields;
extern const struct structure vvc_lmcs_fields;
extern const struct structure vvc_scaling_fields;

/* vvc_sets.c */

struct vvc_unit_header vvc_read_unit_header(struct bits *b);

/* Fills in @units, which starts zeroed. Returns NULL, or why the control is of no use. */
const char *audit_vvc_load(struct vvc_units *units, const struct gathered *control);

/* These check the controls that hold the SPS and the PPS, and the APSs that a header names. */
void audit_vvc_sets(struct findings *f, const struct slvpu_vvc_controls *given,
		    const struct vvc_active *active);
void audit_vvc_picture_aps(struct findings *f, const struct slvpu_vvc_controls *given,
			   const struct vvc_units *units, const struct vvc_picture_header *ph);
void audit_vvc_alf(struct findings *f, const struct slvpu_vvc_controls *given,
		   const struct vvc_units *units, unsigned int ids);

#endif
