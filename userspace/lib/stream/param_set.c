// SPDX-License-Identifier: MIT
#include <inttypes.h>
#include <string.h>

#include "userspace/lib/stream/param_set.h"

/* Such a copy adds nothing to the set, and may have lost something. */
static bool is_start_of(const struct param_set *set, const struct nal *nal)
{
	return nal->size <= set->nal.size && !memcmp(set->nal.data, nal->data, nal->size);
}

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
	if (parsed.violation && is_start_of(set, nal)) {
		log_write(store->log, store->violation_level,
			  "byte %" PRIu64 ": %s is a copy that is cut short", nal->offset,
			  parsed.kind);
		return 0;
	}
	if (buffer_set(&set->nal, nal->data, nal->size) ||
	    buffer_set(&set->parsed, parsed.data, parsed.size))
		return log_no_memory(store->log);
	set->padding = nal->padding;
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

struct bits param_set_read(const struct nal *nal)
{
	struct bits b = nal_payload(nal);

	/* No unit holds three zero bytes in a row, so that many are padding or damage. */
	if (nal->padding < 3)
		b.padding = nal->padding;
	return b;
}

struct bits param_set_reread(const struct param_set *set)
{
	struct nal nal = { .data = set->nal.data, .size = set->nal.size, .padding = set->padding };

	return param_set_read(&nal);
}

void param_set_violation(const struct param_set *set, const struct slvpu_log *log,
			 enum slvpu_log_level level, const char *kind, int id, const char *rule)
{
	if (rule)
		log_write(log, level, "byte %" PRIu64 ": %s %d: %s", set->offset, kind, id, rule);
}
