/* SPDX-License-Identifier: GPL-2.0 */
/* Everything that differs between Linux 6.12 and later kernels. */
#ifndef SLVPU_COMPAT_H
#define SLVPU_COMPAT_H

#include <linux/dcache.h>
#include <linux/fault-inject.h>
#include <linux/module.h>
#include <linux/version.h>
#include <media/v4l2-fh.h>
#include <media/v4l2-mem2mem.h>

#if LINUX_VERSION_CODE >= KERNEL_VERSION(6, 13, 0)
#define SLVPU_IMPORT_KUNIT_SYMBOLS MODULE_IMPORT_NS("EXPORTED_FOR_KUNIT_TESTING")
#else
#define SLVPU_IMPORT_KUNIT_SYMBOLS MODULE_IMPORT_NS(EXPORTED_FOR_KUNIT_TESTING)
#endif

static inline void slvpu_fh_add(struct v4l2_fh *fh, struct file *file)
{
#if LINUX_VERSION_CODE >= KERNEL_VERSION(6, 18, 0)
	v4l2_fh_add(fh, file);
#else
	file->private_data = fh;
	v4l2_fh_add(fh);
#endif
}

static inline void slvpu_fh_del(struct v4l2_fh *fh, struct file *file)
{
#if LINUX_VERSION_CODE >= KERNEL_VERSION(6, 18, 0)
	v4l2_fh_del(fh, file);
#else
	v4l2_fh_del(fh);
#endif
}

static inline void slvpu_copy_metadata(const struct vb2_v4l2_buffer *src,
				       struct vb2_v4l2_buffer *dst)
{
#if LINUX_VERSION_CODE >= KERNEL_VERSION(6, 19, 0)
	v4l2_m2m_buf_copy_metadata(src, dst);
#else
	v4l2_m2m_buf_copy_metadata(src, dst, true);
#endif
}

/* An attribute holds its folder in debugfs, unless the kernel is one that copies the name. */
static inline void slvpu_fault_attr_put(struct fault_attr *attr)
{
#if defined(CONFIG_FAULT_INJECTION) && !defined(FAULT_ATTR_DNAME_LEN)
	dput(attr->dname);
#endif
}

#if LINUX_VERSION_CODE >= KERNEL_VERSION(7, 0, 0)
#define SLVPU_VB2_WAIT_OPS
#else
#define SLVPU_VB2_WAIT_OPS .wait_prepare = vb2_ops_wait_prepare, .wait_finish = vb2_ops_wait_finish,
#endif

#endif
