// SPDX-License-Identifier: MIT
/* Each quirk is a limit that a driver's source shows and does not check, as of Linux 7.2. */
#include <string.h>

#include "userspace/lib/backends/v4l2/quirks.h"
#include "userspace/lib/hevc/hevc.h"

/* It writes the distance to each reference into a register of 8 bits. */
static const char *distant_reference(const struct device *d, const struct backend_job *job)
{
	const struct v4l2_ctrl_hevc_decode_params *c = job->controls[HEVC_CONTROL_DECODE].data;

	for (int i = 0; i < c->num_active_dpb_entries; i++) {
		int64_t distance = (int64_t)c->pic_order_cnt_val - c->dpb[i].pic_order_cnt_val;

		if (distance < INT8_MIN || distance > INT8_MAX)
			return "it cannot use a reference whose order count is over 127 away";
	}
	return NULL;
}

static const struct quirk {
	const char *driver;
	enum slvpu_codec codec;
	const char *(*refusal)(const struct device *d, const struct backend_job *job);
} quirks[] = {
	{ "hantro-vpu", SLVPU_CODEC_HEVC, distant_reference },
};

const char *quirks_refusal(const struct device *d, const struct backend_job *job)
{
	const char *why = NULL;

	for (const struct quirk *q = quirks; q < quirks + ARRAY_SIZE(quirks) && !why; q++)
		if (q->codec == d->codec->id &&
		    !strcmp(q->driver, (const char *)d->capability.driver))
			why = q->refusal(d, job);
	return why;
}
