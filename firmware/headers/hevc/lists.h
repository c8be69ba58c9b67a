/* SPDX-License-Identifier: MIT */
/* The reference picture lists (8.3.4), as indices into the DPB of the decode parameters. */
#ifndef FIRMWARE_HEADERS_HEVC_LISTS_H
#define FIRMWARE_HEADERS_HEVC_LISTS_H

#include "firmware/headers/hevc/slice.h"

/*
 * Which picture entry @i of list @x is, counting through the three sets in the order that the list
 * takes them. The long-term set comes last in both lists.
 */
static inline int hevc_list_position(const struct hevc_slice *slice, int x, int i)
{
	return slice->ref_pic_list_modification_flag[x] ? slice->list_entry[x][i] :
							  i % slice->num_pic_total_curr;
}

/* Fills in the lists of a sound header. The sets of @decode must hold NumPicTotalCurr pictures. */
void hevc_build_lists(const struct v4l2_ctrl_hevc_decode_params *decode, struct hevc_slice *slice);

#endif
