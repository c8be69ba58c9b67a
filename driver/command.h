/* SPDX-License-Identifier: GPL-2.0 */
#ifndef SLVPU_COMMAND_H
#define SLVPU_COMMAND_H

#include <linux/scatterlist.h>

#include "driver/codec.h"

/**
 * struct slvpu_slots - the pictures that a session keeps, one for each capture buffer
 * @timestamp: the name by which requests refer to each
 * @filled: a bit for each slot that has a picture, or will once the jobs before are done
 */
struct slvpu_slots {
	u64 timestamp[SLVPU_ACCEL_SLOTS];
	u64 filled;
};

u8 slvpu_slots_find(const struct slvpu_slots *slots, u64 timestamp);
void slvpu_slots_fill(struct slvpu_slots *slots, unsigned int slot, u64 timestamp);
void slvpu_slots_evict(struct slvpu_slots *slots, unsigned int slot, u64 timestamp);
u64 slvpu_slots_resolve(const struct slvpu_slots *slots, const struct slvpu_request *request,
			u8 *refs);

size_t slvpu_param_size(const struct slvpu_payload *payload);
void slvpu_param_write(void *to, u32 id, const struct slvpu_payload *payload);
size_t slvpu_params_size(const struct slvpu_payload *payloads, unsigned long send);
void slvpu_params_write(void *to, const struct slvpu_codec *codec,
			const struct slvpu_payload *payloads, unsigned long send);

void slvpu_segments_write(struct slvpu_accel_segment *to, const struct sg_table *sgt);
void slvpu_picture_set_format(struct slvpu_accel_picture *picture,
			      const struct v4l2_pix_format *coded,
			      const struct v4l2_pix_format *decoded);

#endif
