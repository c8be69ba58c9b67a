// SPDX-License-Identifier: MIT
#include <inttypes.h>
#include <string.h>

#include "userspace/lib/stream/param_set.h"

int param_set_add(struct param_store *store, struct param_set *sets, const struct nal *nal,
		  struct parsed_set parsed)
{
	struct param_set *set;

	if (parsed.fault) {
		log_error(store->log, "byte %" PRIu64 ": %s is broken: %s", nal->offset,
			  parsed.kind, parsed.fault);
		return 0;
	}
	set = &sets[parsed.id];
	if (buffer_equals(&set->nal, nal->data, nal->size))
		return 0;
	if (buffer_set(&set->nal, nal->data, nal->size) ||
	    buffer_set(&set->parsed, parsed.data, parsed.size))
		return log_no_memory(store->log);
	set->offset = nal->offset;
	set->version = ++store->versions;
	param_set_violation(set, store->log, store->violation_level, strchr(parsed.kind, ' ') + 1,
			    parsed.id, parsed.violation);
	return 0;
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

void param_set_violation(const struct param_set *set, const struct slvpu_log *log,
			 enum slvpu_log_level level, const char *kind, int id, const char *rule)
{
	if (rule)
		log_write(log, level, "byte %" PRIu64 ": %s %d: %s", set->offset, kind, id, rule);
}
