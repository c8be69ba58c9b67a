/* SPDX-License-Identifier: MIT */
#ifndef FIRMWARE_BOARD_RESULT_H
#define FIRMWARE_BOARD_RESULT_H

#include <stddef.h>

#include "uapi/slvpu-accel.h"

/* What a completion reports. @reason is NULL if all went well. */
struct result {
	enum slvpu_accel_status status;
	const char *reason;
};

#define RESULT_OK ((struct result){ SLVPU_ACCEL_OK, NULL })
#define RESULT_NO_MEMORY ((struct result){ SLVPU_ACCEL_NO_MEMORY, "the memory limit is reached" })

static inline struct result result_invalid(const char *reason)
{
	return (struct result){ SLVPU_ACCEL_INVALID, reason };
}

/* For a status that came from reading the guest's memory; @reason explains a bad address. */
static inline struct result result_of_dma(enum slvpu_accel_status status, const char *reason)
{
	return status == SLVPU_ACCEL_NO_MEMORY ? RESULT_NO_MEMORY :
						 (struct result){ status, reason };
}

#endif
