// SPDX-License-Identifier: MIT
#include "firmware/board/audit/request.h"

void request_refuse(struct audit_request *r, unsigned int boards, const char *why)
{
	const struct finding_kind kind = { why, .is_habit = true, .boards = boards };

	if (!(boards & r->findings->board) || r->refusal)
		return;
	findings_add(r->findings, kind, "the request is refused: %s", why);
	r->refusal = why;
}

void request_set_order_count(struct audit_request *r, int32_t order_count)
{
	r->current.order_count = order_count;
	r->findings->place.order_count = order_count;
}

/* Without start codes, only the parameters tell how many slices there are. */
bool request_count_slices(struct audit_request *r, const char *control, unsigned int count,
			  unsigned int readers)
{
	struct unit unit = r->unit;
	unsigned int units = 0;

	if (!unit.start_codes)
		return true;
	while (unit_next(&unit, NO_GUESS))
		units++;
	if (units != count)
		found_error(
			r->findings, readers,
			"%s has %u elements, but should have %u, one for each NAL unit in the buffer",
			control, count, units);
	return units == count;
}
