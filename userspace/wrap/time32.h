/* SPDX-License-Identifier: MIT */
#ifndef USERSPACE_WRAP_TIME32_H
#define USERSPACE_WRAP_TIME32_H

#include "userspace/wrap/adapter.h"

typedef int adapter_call(struct adapter *adapter, unsigned int request, void *argument);

/* Makes an ioctl through @call. If its argument has 32-bit time, it is converted both ways. */
int time32_ioctl(adapter_call *call, struct adapter *adapter, unsigned int request, void *argument);

#endif
