/* SPDX-License-Identifier: GPL-2.0 */
#ifndef SLVPU_RING_H
#define SLVPU_RING_H

#include <linux/types.h>

#include "uapi/slvpu-accel.h"

#define SLVPU_RING_SIZE 512

/* Both rings, as they lie in DMA memory. */
struct slvpu_ring_memory {
	struct slvpu_accel_command commands[SLVPU_RING_SIZE];
	struct slvpu_accel_completion completions[SLVPU_RING_SIZE];
};

/**
 * struct slvpu_ring - the driver's end of the two rings. The caller serialises all access.
 * @regs: the device's registers
 * @memory: the rings
 * @address: their bus address
 * @submitted: commands written since the reset
 * @consumed: completions read since the reset
 */
struct slvpu_ring {
	struct slvpu_accel_regs __iomem *regs;
	struct slvpu_ring_memory *memory;
	dma_addr_t address;
	u32 submitted;
	u32 consumed;
};

void slvpu_ring_begin_reset(struct slvpu_ring *ring, bool run);
bool slvpu_ring_reset_done(const struct slvpu_ring *ring);
int slvpu_ring_push(struct slvpu_ring *ring, const struct slvpu_accel_command *command);
bool slvpu_ring_pop(struct slvpu_ring *ring, struct slvpu_accel_completion *completion);

#endif
