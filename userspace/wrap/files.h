/* SPDX-License-Identifier: MIT */
/* Which descriptors of this process stand for an adapter. None of these changes errno. */
#ifndef USERSPACE_WRAP_FILES_H
#define USERSPACE_WRAP_FILES_H

#include "userspace/lib/base/util.h"
#include "userspace/wrap/adapter.h"

/* Gives a newly opened descriptor an adapter if it is a stateless decoder's. Returns 0 or -errno. */
int files_adopt(int fd);

/* @to has become a copy of @from, which may be any descriptor. */
void files_copy(int from, int to);
void files_forget(int fd);

/* It takes no lock, so that a signal handler may use other descriptors. */
bool files_may_have(int fd);

/* Returns a reference for files_put(), or NULL. In between, the thread opens the real devices. */
struct adapter *files_get(int fd);
void files_put(struct adapter *adapter);

#endif
