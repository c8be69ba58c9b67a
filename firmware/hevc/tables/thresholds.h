/* SPDX-License-Identifier: MIT */
/* The deblocking filter's thresholds (8.7.2.5.3), not yet scaled to the bit depth. */
#ifndef FIRMWARE_HEVC_TABLES_THRESHOLDS_H
#define FIRMWARE_HEVC_TABLES_THRESHOLDS_H

#include "firmware/hevc/tables/tables.h"

static inline uint8_t edge_beta(int qp, int beta_offset)
{
	return hevc_beta_table[iclip(qp + beta_offset, 0, MAX_QP)];
}

static inline uint8_t edge_tc(int qp, int bs, int tc_offset)
{
	return hevc_tc_table[iclip(qp + 2 * (bs - 1) + tc_offset, 0, MAX_TC_Q)];
}

#endif
