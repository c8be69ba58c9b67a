/* SPDX-License-Identifier: ((GPL-2.0 WITH Linux-syscall-note) OR MIT) */
/* The payload of the read-only controls that say why something failed. */
#ifndef _UAPI_SLVPU_ERRORS_H
#define _UAPI_SLVPU_ERRORS_H

#include <linux/types.h>

/* The elements of SLVPU_CID_PICTURE_ERRORS: one for each index of a capture buffer. */
#define SLVPU_PICTURE_ERRORS 64

/**
 * enum slvpu_cause - the kind of an error. More may be added.
 * @SLVPU_CAUSE_NONE: there is no error
 * @SLVPU_CAUSE_DAMAGED: slices or references are damaged or missing; the picture is concealed
 * @SLVPU_CAUSE_INVALID: the controls or the slices break the rules, and were refused
 * @SLVPU_CAUSE_NO_MEMORY: the driver or the accelerator lacks the memory
 * @SLVPU_CAUSE_RESET: the accelerator timed out, and its reset lost the picture or a reference
 * @SLVPU_CAUSE_DEVICE: the accelerator has failed or is gone
 */
enum slvpu_cause {
	SLVPU_CAUSE_NONE,
	SLVPU_CAUSE_DAMAGED,
	SLVPU_CAUSE_INVALID,
	SLVPU_CAUSE_NO_MEMORY,
	SLVPU_CAUSE_RESET,
	SLVPU_CAUSE_DEVICE,
};

/**
 * struct slvpu_ctrl_error - why something failed
 * @cause: an &enum slvpu_cause. With %SLVPU_CAUSE_NONE, the other fields are zero.
 * @number: counts the errors of an open file from 1, so that a new one can be told from an old one
 * @reason: the cause in words, for a person; ends with a zero byte
 */
struct slvpu_ctrl_error {
	__u32 cause;
	__u32 number;
	char reason[120];
};

#endif
