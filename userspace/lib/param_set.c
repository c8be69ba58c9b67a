// SPDX-License-Identifier: MIT
#include <errno.h>
#include <inttypes.h>

#include "userspace/lib/param_set.h"

int param_set_store(struct param_set *set, uint64_t *versions, const struct nal *nal,
		    const void *parsed, size_t parsed_size)
{
	if (buffer_equals(&set->nal, nal->data, nal->size))
		return 0;
	if (buffer_set(&set->nal, nal->data, nal->size) ||
	    buffer_set(&set->parsed, parsed, parsed_size))
		return -ENOMEM;
	set->offset = nal->offset;
	set->version = ++*versions;
	return 1;
}

void param_sets_free(struct param_set *sets, int count)
{
	for (int i = 0; i < count; i++) {
		buffer_free(&sets[i].nal);
		buffer_free(&sets[i].parsed);
	}
}

struct bits param_set_reread(const struct param_set *set)
{
	struct nal nal = { .data = set->nal.data, .size = set->nal.size };

	return nal_payload(&nal);
}

int param_set_broken(const struct slvpu_log *log, const struct nal *nal, const char *kind,
		     const char *fault)
{
	log_error(log, "byte %" PRIu64 ": %s is broken: %s", nal->offset, kind, fault);
	return 0;
}

void param_set_violation(const struct param_set *set, const struct slvpu_log *log,
			 enum slvpu_log_level level, const char *kind, int id, const char *rule)
{
	if (rule)
		log_write(log, level, "byte %" PRIu64 ": %s %d: %s", set->offset, kind, id, rule);
}
