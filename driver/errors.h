/* SPDX-License-Identifier: GPL-2.0 */
#ifndef SLVPU_ERRORS_H
#define SLVPU_ERRORS_H

#include <linux/spinlock.h>
#include <media/v4l2-ctrls.h>

#include "uapi/slvpu-accel.h"
#include "uapi/slvpu-errors.h"

#define SLVPU_GONE_REASON "the accelerator does not answer, or its driver is unbound"
#define SLVPU_NO_MEMORY_REASON "the kernel is out of memory for the controls"
#define SLVPU_RESET_REASON "the accelerator timed out and was reset"
#define SLVPU_UNFIT_REASON "the picture does not fit the capture format"

struct slvpu_ctx;

/**
 * struct slvpu_errors - what a context's error controls report
 * @handler: holds those controls
 * @lock: protects the rest; no other lock is taken under it
 * @count: errors so far
 * @call: why an ioctl was last refused
 * @pictures: the outcome of the last picture in each capture buffer
 */
struct slvpu_errors {
	struct v4l2_ctrl_handler handler;
	spinlock_t lock; /* see above */
	u32 count;
	struct slvpu_ctrl_error call;
	struct slvpu_ctrl_error pictures[SLVPU_PICTURE_ERRORS];
};

/* Whether the device is to blame, rather than what it was given. */
static inline bool slvpu_is_fault(u32 cause)
{
	return cause >= SLVPU_CAUSE_NO_MEMORY;
}

void slvpu_error_add(struct slvpu_ctrl_error *error, u32 cause, const char *reason);
u32 slvpu_cause_of_status(u32 status);

int slvpu_errors_init(struct slvpu_ctx *ctx);
void slvpu_errors_exit(struct slvpu_ctx *ctx);
__printf(2, 3) void slvpu_errors_refuse_call(struct slvpu_ctx *ctx, const char *format, ...);
void slvpu_errors_set_picture(struct slvpu_ctx *ctx, unsigned int index,
			      const struct slvpu_ctrl_error *error);

#endif
