// SPDX-License-Identifier: GPL-2.0
/*
 * The accelerator: sessions, commands in flight, the watchdog and resets.
 *
 * Every submitted job stops being busy within a bounded time: by its completion, by a reset, or
 * because the device is given up. Whoever clears &slvpu_job.busy under the ring lock has ended it.
 */

#include <linux/dma-mapping.h>
#include <linux/iopoll.h>
#include <linux/module.h>
#include <linux/sizes.h>

#include "driver/slvpu.h"
#include "driver/trace.h"

#define SLVPU_WATCHDOG_MS 250
#define SLVPU_RESET_POLL_US 1000

/* A device that shows progress may just have much to do, so it gets this many timeouts. */
#define SLVPU_PATIENCE 8

/* It gets as many again for each such load in flight, since any job may wait for all others. */
#define SLVPU_LOAD_UNIT SZ_16M

/* One job waits in the ring and one for its interrupt, beyond those that the device works on. */
#define SLVPU_JOBS_IN_TRANSIT 2

static unsigned int timeout_ms = 4000;
module_param(timeout_ms, uint, 0644);
MODULE_PARM_DESC(timeout_ms, "How long the device may make no progress (default: 4000)");

static unsigned int slvpu_timeout_ms(void)
{
	return clamp(READ_ONCE(timeout_ms), 2U * SLVPU_WATCHDOG_MS, 600000U);
}

/* Makes @dma at least @size bytes long. Its content is lost if it grows. */
int slvpu_dma_reserve(struct slvpu_dev *dev, struct slvpu_dma *dma, size_t size)
{
	if (size <= dma->size)
		return 0;

	slvpu_dma_free(dev, dma);
	size = PAGE_SIZE << get_order(size);
	dma->cpu = dma_alloc_coherent(dev->dma_dev, size, &dma->address, GFP_KERNEL | __GFP_NOWARN);
	if (!dma->cpu)
		return -ENOMEM;
	dma->size = size;
	return 0;
}

void slvpu_dma_free(struct slvpu_dev *dev, struct slvpu_dma *dma)
{
	if (dma->cpu)
		dma_free_coherent(dev->dma_dev, dma->size, dma->cpu, dma->address);
	*dma = (struct slvpu_dma){};
}

static void slvpu_end_job(struct slvpu_ctx *ctx, struct slvpu_job *job, u32 cause,
			  const char *reason)
{
	lockdep_assert_held(&ctx->dev->ring_lock);

	job->busy = false;
	slvpu_error_add(&job->error, cause, reason);
	ctx->busy_jobs--;
	ctx->stalled_ms = 0;
	slvpu_jobs_schedule(ctx);
}

static void slvpu_complete(struct slvpu_dev *dev, const struct slvpu_accel_completion *completion)
{
	u32 status = le32_to_cpu(completion->status);
	u32 tag = le32_to_cpu(completion->tag);
	u32 session = tag / SLVPU_SESSION_JOBS;
	struct slvpu_ctx *ctx = session < SLVPU_ACCEL_SESSIONS ? dev->sessions[session] : NULL;

	trace_slvpu_completion(completion);
	if (!ctx || !ctx->jobs[tag % SLVPU_SESSION_JOBS].busy) {
		dev_err_ratelimited(dev->dev, "completion of an unknown command %u\n", tag);
		return;
	}
	if (status != SLVPU_ACCEL_OK)
		dev_dbg(dev->dev, "session %u: status %u: %s\n", session, status,
			completion->reason);
	slvpu_end_job(ctx, &ctx->jobs[tag % SLVPU_SESSION_JOBS], slvpu_cause_of_status(status),
		      completion->reason);
}

static unsigned int slvpu_drain(struct slvpu_dev *dev)
{
	struct slvpu_accel_completion completion;
	unsigned int count = 0;
	unsigned long flags;

	spin_lock_irqsave(&dev->ring_lock, flags);
	while (dev->state == SLVPU_RUNNING && slvpu_ring_pop(&dev->ring, &completion)) {
		slvpu_complete(dev, &completion);
		count++;
	}
	spin_unlock_irqrestore(&dev->ring_lock, flags);
	return count;
}

void slvpu_accel_interrupt(struct slvpu_dev *dev)
{
	if (should_fail(&dev->fail_irq, 1))
		return;
	slvpu_count(dev, SLVPU_COUNT_INTERRUPTS);
	slvpu_drain(dev);
}

static void slvpu_set_state(struct slvpu_dev *dev, enum slvpu_state state)
{
	lockdep_assert_held(&dev->state_lock);

	spin_lock_irq(&dev->ring_lock);
	WRITE_ONCE(dev->state, state);
	spin_unlock_irq(&dev->ring_lock);
}

static void slvpu_fail_busy_jobs(struct slvpu_dev *dev, u32 cause, const char *reason)
{
	struct slvpu_ctx *ctx;
	unsigned int i;

	spin_lock_irq(&dev->ring_lock);
	list_for_each_entry(ctx, &dev->contexts, node)
		for (i = 0; i < SLVPU_SESSION_JOBS; i++)
			if (ctx->jobs[i].busy)
				slvpu_end_job(ctx, &ctx->jobs[i], cause, reason);
	spin_unlock_irq(&dev->ring_lock);
}

/* Wakes every client that waits, and fails the requests that it has queued. */
static void slvpu_fail_contexts(struct slvpu_dev *dev)
{
	struct slvpu_ctx *ctx;

	list_for_each_entry(ctx, &dev->contexts, node) {
		vb2_queue_error(v4l2_m2m_get_src_vq(ctx->fh.m2m_ctx));
		vb2_queue_error(v4l2_m2m_get_dst_vq(ctx->fh.m2m_ctx));
		slvpu_jobs_schedule(ctx);
	}
}

/* Return: whether the device has done anything since the last call. */
static bool slvpu_has_progressed(struct slvpu_dev *dev)
{
	u32 before = dev->progress;

	lockdep_assert_held(&dev->state_lock);

	dev->progress = readl(&dev->ring.regs->progress);
	return dev->progress != before;
}

static int slvpu_wait_for_reset(struct slvpu_dev *dev)
{
	unsigned int tries = 0;
	bool done;
	int ret;

	do {
		ret = read_poll_timeout(slvpu_ring_reset_done, done, done, SLVPU_RESET_POLL_US,
					slvpu_timeout_ms() * USEC_PER_MSEC, false, &dev->ring);
	} while (ret && slvpu_has_progressed(dev) && ++tries < SLVPU_PATIENCE);
	return ret;
}

/* The device loses its sessions' pictures. Jobs end only once it has let go of their buffers. */
static int slvpu_reset(struct slvpu_dev *dev, bool run)
{
	int ret;

	slvpu_set_state(dev, SLVPU_RESETTING);
	slvpu_ring_begin_reset(&dev->ring, run);
	slvpu_bus_ring_doorbell(dev);
	ret = slvpu_wait_for_reset(dev);
	if (ret) {
		dev_err(dev->dev, "the accelerator does not answer a reset\n");
		/* Should it wake up, it must not go on to use rings that may have been freed. */
		slvpu_ring_begin_reset(&dev->ring, false);
	}

	slvpu_set_state(dev, run && !ret ? SLVPU_RUNNING : SLVPU_GONE);
	if (slvpu_is_gone(dev)) {
		slvpu_fail_contexts(dev);
		slvpu_fail_busy_jobs(dev, SLVPU_CAUSE_DEVICE, SLVPU_GONE_REASON);
	} else {
		slvpu_fail_busy_jobs(dev, SLVPU_CAUSE_RESET, SLVPU_RESET_REASON);
	}
	return ret;
}

static void slvpu_arm_watchdog(struct slvpu_dev *dev)
{
	schedule_delayed_work(&dev->watchdog, msecs_to_jiffies(SLVPU_WATCHDOG_MS));
}

/* Return: what one period of the watchdog counts for, given the work that is in flight. */
static unsigned int slvpu_weigh_period(struct slvpu_dev *dev)
{
	struct slvpu_ctx *ctx;
	unsigned int i;
	u64 load = 0;

	lockdep_assert_held(&dev->ring_lock);

	list_for_each_entry(ctx, &dev->contexts, node)
		for (i = 0; ctx->busy_jobs && i < SLVPU_SESSION_JOBS; i++)
			if (ctx->jobs[i].busy)
				load += ctx->jobs[i].load;
	return SLVPU_WATCHDOG_MS / min_t(u64, 1 + load / SLVPU_LOAD_UNIT, SLVPU_WATCHDOG_MS);
}

/* Return: the longest that a session has waited for a completion, or 0 if none is waiting. */
static unsigned int slvpu_age_sessions(struct slvpu_dev *dev)
{
	unsigned int longest = 0, period;
	struct slvpu_ctx *ctx;

	spin_lock_irq(&dev->ring_lock);
	period = slvpu_weigh_period(dev);
	list_for_each_entry(ctx, &dev->contexts, node) {
		if (ctx->busy_jobs)
			ctx->stalled_ms += period;
		longest = max(longest, ctx->stalled_ms);
	}
	spin_unlock_irq(&dev->ring_lock);
	return longest;
}

/* It counts its own periods rather than time, which jumps when a virtual machine is paused. */
static void slvpu_watchdog(struct work_struct *work)
{
	struct slvpu_dev *dev = container_of(to_delayed_work(work), struct slvpu_dev, watchdog);
	unsigned int timeout = slvpu_timeout_ms();
	unsigned int longest;

	/* A lost interrupt costs one period and no picture. */
	atomic_long_add(slvpu_drain(dev), &dev->counters[SLVPU_COUNT_POLLED_COMPLETIONS]);

	guard(mutex)(&dev->state_lock);
	longest = slvpu_age_sessions(dev);
	if (!longest || slvpu_has_progressed(dev))
		dev->stalled_ms = 0;
	else
		dev->stalled_ms += SLVPU_WATCHDOG_MS;

	if (dev->stalled_ms > timeout || longest > SLVPU_PATIENCE * timeout) {
		dev_err(dev->dev, "a command timed out; resetting the accelerator\n");
		slvpu_count(dev, SLVPU_COUNT_RESETS);
		slvpu_reset(dev, true);
		dev->stalled_ms = 0;
	} else if (longest) {
		slvpu_arm_watchdog(dev);
	}
}

int slvpu_accel_start(struct slvpu_dev *dev)
{
	struct slvpu_ring *ring = &dev->ring;
	int ret;

	INIT_DELAYED_WORK(&dev->watchdog, slvpu_watchdog);
	dev->job_limit = SLVPU_JOBS_IN_TRANSIT + min_t(u32, readl(&ring->regs->useful_jobs),
						       SLVPU_SESSION_JOBS - SLVPU_JOBS_IN_TRANSIT);
	dev->features = readl(&ring->regs->features);
	if (slvpu_shape_needs_layouts(&dev->shape) &&
	    !(dev->features & SLVPU_ACCEL_FEATURE_LAYOUTS))
		return dev_err_probe(dev->dev, -ENODEV,
				     "the accelerator cannot write the formats of boards\n");
	if (slvpu_is_audited(dev))
		writel(dev->shape.board ? dev->shape.board - slvpu_boards + 1 : 0,
		       &ring->regs->board);
	ring->memory = dmam_alloc_coherent(dev->dma_dev, sizeof(*ring->memory), &ring->address,
					   GFP_KERNEL);
	if (!ring->memory)
		return -ENOMEM;

	mutex_lock(&dev->state_lock);
	ret = slvpu_reset(dev, true);
	mutex_unlock(&dev->state_lock);
	return ret;
}

/* Afterwards nothing touches the registers or the rings, and every job fails at once. */
void slvpu_accel_stop(struct slvpu_dev *dev)
{
	mutex_lock(&dev->state_lock);
	if (!slvpu_is_gone(dev))
		slvpu_reset(dev, false);
	mutex_unlock(&dev->state_lock);
	cancel_delayed_work_sync(&dev->watchdog);
}

int slvpu_accel_get_session(struct slvpu_ctx *ctx)
{
	struct slvpu_dev *dev = ctx->dev;
	unsigned int i;

	spin_lock_irq(&dev->ring_lock);
	for (i = 0; i < SLVPU_ACCEL_SESSIONS; i++) {
		if (!dev->sessions[i]) {
			dev->sessions[i] = ctx;
			ctx->session = i;
			break;
		}
	}
	spin_unlock_irq(&dev->ring_lock);
	return i < SLVPU_ACCEL_SESSIONS ? 0 : -EBUSY;
}

void slvpu_accel_put_session(struct slvpu_ctx *ctx)
{
	spin_lock_irq(&ctx->dev->ring_lock);
	ctx->dev->sessions[ctx->session] = NULL;
	spin_unlock_irq(&ctx->dev->ring_lock);
}

/**
 * slvpu_accel_submit() - start a job
 * @ctx: its context, whose work runs when the job has ended
 * @job: one of the context's
 * @command: complete but for its tag and session
 */
void slvpu_accel_submit(struct slvpu_ctx *ctx, struct slvpu_job *job,
			struct slvpu_accel_command *command)
{
	struct slvpu_dev *dev = ctx->dev;
	bool lost = should_fail(&dev->fail_command, 1);

	command->tag = cpu_to_le32(ctx->session * SLVPU_SESSION_JOBS + (job - ctx->jobs));
	command->session = cpu_to_le16(ctx->session);
	trace_slvpu_command(command);

	guard(mutex)(&dev->state_lock);
	spin_lock_irq(&dev->ring_lock);
	if (slvpu_is_gone(dev)) {
		slvpu_error_add(&job->error, SLVPU_CAUSE_DEVICE, SLVPU_GONE_REASON);
	} else if (!lost && slvpu_ring_push(&dev->ring, command)) {
		slvpu_error_add(&job->error, SLVPU_CAUSE_DEVICE, "the command ring is full");
	} else {
		job->busy = true;
		ctx->busy_jobs++;
		slvpu_bus_ring_doorbell(dev);
		slvpu_arm_watchdog(dev);
	}
	spin_unlock_irq(&dev->ring_lock);
}

bool slvpu_accel_is_busy(struct slvpu_ctx *ctx, const struct slvpu_job *job)
{
	bool busy;

	spin_lock_irq(&ctx->dev->ring_lock);
	busy = job->busy;
	spin_unlock_irq(&ctx->dev->ring_lock);
	return busy;
}
