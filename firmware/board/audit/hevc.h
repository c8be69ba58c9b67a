/* SPDX-License-Identifier: MIT */
/* What the parts of HEVC's audit share. */
#ifndef FIRMWARE_BOARD_AUDIT_HEVC_H
#define FIRMWARE_BOARD_AUDIT_HEVC_H

#include "firmware/board/audit/request.h"
#include "firmware/board/hevc.h"
#include "firmware/rules/hevc_places.h"

#define SLICE_FLAG(name) V4L2_HEVC_SLICE_PARAMS_FLAG_##name

/**
 * struct hevc_audit - an HEVC request under audit
 * @request: what every codec has
 * @given: its controls, of which all but the slices obey the rules
 * @sets: the reference picture sets of the SPS, or NULL if the client has not given them
 * @counting: how it seems to count the places of its slices
 * @decode: the right decode parameters
 * @lists_are_known: the reference picture lists follow from @decode
 * @entry_points: how many its slices so far have had
 */
struct hevc_audit {
	struct audit_request *request;
	struct slvpu_hevc_controls given;
	const struct hevc_sps_rps *sets;
	enum slvpu_hevc_counting counting;
	struct v4l2_ctrl_hevc_decode_params decode;
	bool lists_are_known;
	size_t entry_points;
};

/* A substream of a slice segment. @bytes is its size, or its offset in the unescaped slice data. */
struct substream {
	uint32_t segment;
	uint32_t bytes;
};

/* Whether a header takes any of its reference picture sets from the SPS. */
static inline bool uses_sps_sets(const struct hevc_slice *s)
{
	return s->short_term_ref_pic_set_sps_flag || hevc_st_rps_is_predicted(&s->st_rps) ||
	       s->num_long_term_sps;
}

/* hevc_fields.c */
extern const struct structure hevc_slice_fields;
extern const struct structure hevc_range_slice_fields;
extern const struct structure hevc_decode_fields;
extern const struct structure hevc_dpb_fields;
extern const struct structure hevc_pps_fields;

/* hevc_references.c */

/*
 * The right short_term_ref_pic_set_size. If the set is one of the SPS's, drivers take either 0 or the
 * size of its index, so it is @given if that is one of the two.
 */
unsigned int audit_hevc_set_size(const struct hevc_audit *h, const struct hevc_slice *s,
				 unsigned int given);

/* Checks the decode parameters against the request's first header, and fills in the right ones. */
void audit_hevc_references(struct hevc_audit *h, const struct hevc_slice *s);

/* hevc_places.c */

/*
 * Checks the habits in bit_size and data_byte_offset of the unit at hand, and gives @right the values
 * to expect.
 */
void audit_hevc_place(struct audit_request *r, const struct v4l2_ctrl_hevc_slice_params *given,
		      struct v4l2_ctrl_hevc_slice_params *right);

/* Checks a slice's entry points against its header. After the last slice, checks their number. */
void audit_hevc_entry_points(struct hevc_audit *h, const struct hevc_slice *s);
void audit_hevc_count_entry_points(struct hevc_audit *h);

/* Checks the @claimed sizes of a picture's substreams against the offsets that were @found. */
void audit_hevc_substreams(struct findings *f, const struct gather *picture,
			   const struct gathered *claimed, const struct gathered *found);

#endif
