// SPDX-License-Identifier: GPL-2.0
/* The command and completion rings, and the registers that drive them. */

#include <kunit/visibility.h>
#include <linux/export.h>
#include <linux/io.h>
#include <linux/wordpart.h>

#include "driver/ring.h"

/**
 * slvpu_ring_begin_reset() - empty the rings and ask the device for a reset
 * @ring: the rings
 * @run: whether the device is to use the rings afterwards, or to stay stopped
 */
void slvpu_ring_begin_reset(struct slvpu_ring *ring, bool run)
{
	dma_addr_t completions = ring->address + offsetof(struct slvpu_ring_memory, completions);
	struct slvpu_accel_regs __iomem *regs = ring->regs;

	ring->submitted = 0;
	ring->consumed = 0;

	writel(lower_32_bits(ring->address), &regs->commands_lo);
	writel(upper_32_bits(ring->address), &regs->commands_hi);
	writel(lower_32_bits(completions), &regs->completions_lo);
	writel(upper_32_bits(completions), &regs->completions_hi);
	writel(run ? SLVPU_RING_SIZE : 0, &regs->ring_size);
	writel(readl(&regs->reset) + 1, &regs->reset);
}
EXPORT_SYMBOL_IF_KUNIT(slvpu_ring_begin_reset);

bool slvpu_ring_reset_done(const struct slvpu_ring *ring)
{
	return readl(&ring->regs->reset_done) == readl(&ring->regs->reset);
}
EXPORT_SYMBOL_IF_KUNIT(slvpu_ring_reset_done);

/**
 * slvpu_ring_push() - hand a command to the device; the caller rings the doorbell
 * @ring: the rings
 * @command: what to copy there
 *
 * A command holds its place until its completion has been read, so neither ring can overflow.
 *
 * Return: 0, or -ENOSPC.
 */
int slvpu_ring_push(struct slvpu_ring *ring, const struct slvpu_accel_command *command)
{
	if (ring->submitted - ring->consumed == SLVPU_RING_SIZE)
		return -ENOSPC;

	ring->memory->commands[ring->submitted++ % SLVPU_RING_SIZE] = *command;
	writel(ring->submitted, &ring->regs->submitted);
	return 0;
}
EXPORT_SYMBOL_IF_KUNIT(slvpu_ring_push);

/**
 * slvpu_ring_pop() - take the next completion
 * @ring: the rings
 * @completion: receives it
 *
 * Return: false if there is none, or if the device claims more completions than it had commands.
 */
bool slvpu_ring_pop(struct slvpu_ring *ring, struct slvpu_accel_completion *completion)
{
	u32 ready = readl(&ring->regs->completed) - ring->consumed;

	if (!ready || ready > ring->submitted - ring->consumed)
		return false;

	*completion = ring->memory->completions[ring->consumed++ % SLVPU_RING_SIZE];
	completion->reason[sizeof(completion->reason) - 1] = '\0';
	return true;
}
EXPORT_SYMBOL_IF_KUNIT(slvpu_ring_pop);
