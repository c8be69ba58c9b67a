/* SPDX-License-Identifier: MIT */
/* Turns the firmware's record of a picture into the public one. */
#ifndef USERSPACE_LIB_API_INSPECTION_H
#define USERSPACE_LIB_API_INSPECTION_H

#include "firmware/inspect.h"
#include "userspace/lib/stream/codec.h"

/* Gives the job's picture a record, and returns the part that the firmware fills, or NULL. */
struct fw_inspection *inspection_begin(const struct codec *codec, const struct backend_job *job);

/* Completes the record, if the picture has one, and shows it in the frame. */
void inspection_end(struct picture *picture);

#endif
