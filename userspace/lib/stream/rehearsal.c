// SPDX-License-Identifier: MIT
#include <stdlib.h>

#include "userspace/lib/stream/rehearsal.h"

struct rehearsal {
	const struct codec *codec;
	void *codec_state;
	struct frontend frontend;
};

struct rehearsal *rehearsal_create(const struct codec *codec, const struct slvpu_log *log)
{
	static const struct slvpu_settings silent;
	struct rehearsal *r = calloc(1, sizeof(*r));

	if (!r)
		return NULL;
	r->codec = codec;
	if (!frontend_init(&r->frontend, &silent))
		r->codec_state = codec->create(&r->frontend);
	if (!r->codec_state) {
		rehearsal_destroy(r);
		return NULL;
	}
	r->frontend.rule_log = log;
	r->frontend.rule_level = SLVPU_LOG_ERROR;
	return r;
}

void rehearsal_destroy(struct rehearsal *r)
{
	if (!r)
		return;
	if (r->codec_state)
		r->codec->destroy(r->codec_state);
	frontend_free(&r->frontend);
	free(r);
}

int rehearsal_take(struct rehearsal *r, const struct nal *nal, const struct nal_header *header)
{
	int ret = r->codec->decode_nal(r->codec_state, nal, header);
	struct frontend *f = &r->frontend;

	if (f->ready) {
		picture_drop_refs(f->ready->picture);
		frontend_release_job(f);
	}
	while (f->dpb.first_output)
		picture_unref(dpb_next_output(&f->dpb));
	return ret == -ENOMEM ? log_no_memory(f->rule_log) : 0;
}
