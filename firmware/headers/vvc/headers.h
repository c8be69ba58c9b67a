/* SPDX-License-Identifier: MIT */
/* The picture header, the slice header, and the parts that either may carry. */
#ifndef FIRMWARE_HEADERS_VVC_HEADERS_H
#define FIRMWARE_HEADERS_VVC_HEADERS_H

#include "firmware/headers/vvc/sets.h"

/* A slice as far as it is known. It starts as a copy of what the picture header says for all. */
struct vvc_slice {
	struct slvpu_ctrl_vvc_slice_params ctrl; /* its reference lists are yet to be built */
	struct vvc_rpl rpls[2];
	uint32_t position; /* grows from each slice of a picture to the next */
	bool sh_no_output_of_prior_pics_flag;
};

/* picture_header_structure() */
struct vvc_picture_header {
	struct slvpu_ctrl_vvc_picture_header ctrl;
	bool ph_gdr_pic_flag;
	bool ph_inter_slice_allowed_flag;
	bool ph_intra_slice_allowed_flag;
	uint8_t ph_pic_parameter_set_id;
	uint16_t ph_pic_order_cnt_lsb;
	uint32_t ph_recovery_poc_cnt;
	bool ph_poc_msb_cycle_present_flag;
	uint32_t ph_poc_msb_cycle_val;
	uint8_t ph_lmcs_aps_id;
	uint8_t ph_scaling_list_aps_id;
	bool ph_pic_output_flag;
	struct vvc_slice slice;
};

/* A picture header is read in two steps, because it names the PPS that its rest depends on. */
void vvc_parse_ph_start(struct bits *b, struct vvc_picture_header *ph);
void vvc_parse_ph_rest(struct bits *b, const struct vvc_active *a, struct vvc_picture_header *ph);

/* slice_header(), from after the picture header that it may have (@own_ph). */
void vvc_parse_slice(struct bits *b, const struct vvc_active *a,
		     const struct vvc_picture_header *ph, struct vvc_slice *slice,
		     unsigned int nal_unit_type, bool own_ph);

/* ref_pic_lists() */
void vvc_parse_ref_pic_lists(struct bits *b, const struct vvc_active *a, struct vvc_rpl rpls[2]);

/* A conforming order count fits 32 bits. That of a damaged stream wraps, so sums are unsigned. */
struct vvc_wanted {
	uint32_t order_count;
	uint32_t mask; /* the bits of it that are known */
};

/* 8.3.2: the picture that an entry names, in a picture whose order count is @current. */
struct vvc_wanted vvc_describe_entry(const struct vvc_rpl_entry *entry, const struct vvc_sps *sps,
				     uint32_t current);

/* pred_weight_table(), in a picture header if the PPS puts it there. */
void vvc_parse_weights(struct bits *b, const struct vvc_active *a, struct vvc_slice *slice);

/* These update a slice from whichever header has them. */
void vvc_parse_alf_use(struct bits *b, const struct vvc_active *a, struct vvc_slice *slice);
void vvc_parse_qp_delta(struct bits *b, const struct vvc_active *a, struct vvc_slice *slice);
void vvc_parse_sao_use(struct bits *b, const struct vvc_active *a, struct vvc_slice *slice);
void vvc_parse_deblocking_override(struct bits *b, const struct vvc_active *a,
				   struct vvc_slice *slice);

/* The extension of either header. */
static inline void vvc_skip_header_extension(struct bits *b)
{
	bits_skip(b, 8 * (size_t)UE(b, extension_length, 256));
}

#endif
