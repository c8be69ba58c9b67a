// SPDX-License-Identifier: MIT
#include <inttypes.h>
#include <string.h>

#include "firmware/board/audit/fields.h"

static unsigned int count_numbers(const struct field *field, int first_dim)
{
	unsigned int count = 1;

	for (int d = first_dim; d < FIELD_MAX_RANK && field->dims[d]; d++)
		count *= field->dims[d];
	return count;
}

/* Controls are little-endian, as every host of the device is. */
static int64_t read_number(const struct field *field, const void *structure, unsigned int i)
{
	const int spare_bits = 64 - 8 * field->size;
	uint64_t value = 0;

	memcpy(&value, (const uint8_t *)structure + field->offset + i * field->size, field->size);
	if (field->mask)
		return value & field->mask;
	return field->is_signed ? (int64_t)(value << spare_bits) >> spare_bits : (int64_t)value;
}

static void report(struct findings *f, const char *structure, const struct field *field,
		   unsigned int i, int64_t given, int64_t right)
{
	const struct finding_kind kind = { field, .boards = field->readers };
	const bool is_flag = __builtin_popcountll(field->mask) == 1;
	char indices[FIELD_MAX_RANK * sizeof("[65535]")] = "";
	int length = 0;

	for (int d = 0; d < FIELD_MAX_RANK && field->dims[d]; d++)
		length += sprintf(indices + length, "[%u]",
				  i / count_numbers(field, d + 1) % field->dims[d]);
	if (field->mask && !is_flag)
		findings_add(f, kind, "%s.%s has the unknown bits %#" PRIx64, structure,
			     field->name, (uint64_t)given);
	else
		findings_add(f, kind, "%s.%s%s is %" PRId64 ", but should be %" PRId64, structure,
			     field->name, indices, is_flag ? !!given : given,
			     is_flag ? !!right : right);
}

void compare_fields(struct findings *f, const struct structure *structure, const void *given,
		    const void *right)
{
	for (const struct field *field = structure->fields; field->name; field++) {
		const unsigned int count = count_numbers(field, 0);
		unsigned int i = 0;

		while (i < count && read_number(field, given, i) == read_number(field, right, i))
			i++;
		if (i < count)
			report(f, structure->name, field, i, read_number(field, given, i),
			       read_number(field, right, i));
	}
}

void compare_element(struct findings *f, const struct structure *structure, unsigned int index,
		     const void *given, const void *right)
{
	char name[80];

	snprintf(name, sizeof(name), "%s[%u]", structure->name, index);
	compare_fields(f, &(struct structure){ name, structure->fields }, given, right);
}

void excuse_from(void *right, const void *given, size_t size, size_t offset)
{
	if (offset < size)
		memcpy((uint8_t *)right + offset, (const uint8_t *)given + offset, size - offset);
}
