/* SPDX-License-Identifier: MIT */
/* Puts into words what only the driver sees: the order of a client's calls, and its formats. */
#ifndef FIRMWARE_BOARD_AUDIT_CALLS_H
#define FIRMWARE_BOARD_AUDIT_CALLS_H

#include "firmware/board/audit/findings.h"
#include "uapi/slvpu-accel.h"

void report_lapse(struct findings *f, enum slvpu_accel_lapse lapse);
void check_coded_size(struct findings *f, const struct slvpu_accel_audit *seen);

#endif
