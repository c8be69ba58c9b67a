// SPDX-License-Identifier: GPL-2.0
/* Counters and fault injection in debugfs, and the tracepoints' code. */

#include <linux/debugfs.h>
#include <linux/seq_file.h>

#include "driver/compat.h"
#include "driver/slvpu.h"

#define CREATE_TRACE_POINTS
#include "driver/trace.h"

static int slvpu_counters_show(struct seq_file *file, void *unused)
{
	static const char *const names[SLVPU_NUM_COUNTERS] = {
		[SLVPU_COUNT_REQUESTS] = "requests",
		[SLVPU_COUNT_REFUSED_REQUESTS] = "refused_requests",
		[SLVPU_COUNT_PICTURES] = "pictures",
		[SLVPU_COUNT_FAILED_PICTURES] = "failed_pictures",
		[SLVPU_COUNT_INTERRUPTS] = "interrupts",
		[SLVPU_COUNT_POLLED_COMPLETIONS] = "polled_completions",
		[SLVPU_COUNT_RESETS] = "resets",
	};
	struct slvpu_dev *dev = file->private;
	unsigned int i;

	for (i = 0; i < SLVPU_NUM_COUNTERS; i++)
		seq_printf(file, "%s %ld\n", names[i], atomic_long_read(&dev->counters[i]));
	return 0;
}
DEFINE_SHOW_ATTRIBUTE(slvpu_counters);

static void slvpu_add_fault(struct slvpu_dev *dev, const char *name, struct fault_attr *attr)
{
	static const DECLARE_FAULT_ATTR(never);

	*attr = never;
	fault_create_debugfs_attr(name, dev->debugfs, attr);
}

void slvpu_debugfs_init(struct slvpu_dev *dev)
{
	char name[32];

	snprintf(name, sizeof(name), SLVPU_NAME "-%s", dev_name(dev->dev));
	dev->debugfs = debugfs_create_dir(name, NULL);
	debugfs_create_file("counters", 0444, dev->debugfs, dev, &slvpu_counters_fops);
	slvpu_add_fault(dev, "fail_irq", &dev->fail_irq);
	slvpu_add_fault(dev, "fail_command", &dev->fail_command);
}

void slvpu_debugfs_remove(struct slvpu_dev *dev)
{
	debugfs_remove(dev->debugfs);
}

/* Nothing can ask for a fault any more. */
void slvpu_debugfs_exit(struct slvpu_dev *dev)
{
	slvpu_fault_attr_put(&dev->fail_irq);
	slvpu_fault_attr_put(&dev->fail_command);
}
