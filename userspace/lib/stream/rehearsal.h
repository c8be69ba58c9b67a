/* SPDX-License-Identifier: MIT */
/* Takes a stream through the DPB with nothing decoded, to learn whether it keeps to its limits. */
#ifndef USERSPACE_LIB_STREAM_REHEARSAL_H
#define USERSPACE_LIB_STREAM_REHEARSAL_H

#include "userspace/lib/stream/codec.h"

struct rehearsal;

/* A broken limit is an error in @log, and nothing else is logged. Returns NULL for lack of memory. */
struct rehearsal *rehearsal_create(const struct codec *codec, const struct slvpu_log *log);

/* Accepts NULL. */
void rehearsal_destroy(struct rehearsal *r);

/* Returns 0 or -ENOMEM. */
int rehearsal_take(struct rehearsal *r, const struct nal *nal, const struct nal_header *header);

#endif
