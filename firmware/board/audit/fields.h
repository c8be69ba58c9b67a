/* SPDX-License-Identifier: MIT */
/* Compares a control with what it should be, by a table of its fields. */
#ifndef FIRMWARE_BOARD_AUDIT_FIELDS_H
#define FIRMWARE_BOARD_AUDIT_FIELDS_H

#include <stddef.h>

#include "firmware/board/audit/findings.h"

#define FIELD_MAX_RANK 3

/**
 * struct field - a number in a structure, an array of numbers, or some bits of a number
 * @name: as the uAPI spells it; NULL ends a table
 * @offset: of the first number
 * @size: bytes in each
 * @is_signed: of each
 * @readers: the boards whose drivers read it
 * @dims: of an array, the outermost first; 0 beyond its rank
 * @mask: the bits, or 0 for all
 */
struct field {
	const char *name;
	uint16_t offset;
	uint8_t size;
	bool is_signed;
	uint8_t readers;
	uint16_t dims[FIELD_MAX_RANK];
	uint64_t mask;
};

#define MEMBER(tag, member) (((struct tag *)NULL)->member)
#define LENGTH(tag, array) (sizeof(MEMBER(tag, array)) / sizeof(MEMBER(tag, array)[0]))

/* NOLINTBEGIN(bugprone-macro-parentheses): the name of a member takes none. */
/* clang-format off */
#define DESCRIBE(tag, title, first, boards)						\
	.name = (title), .offset = offsetof(struct tag, first),				\
	.size = sizeof(MEMBER(tag, first)), .readers = (boards),			\
	.is_signed = (typeof(MEMBER(tag, first)))-1 < 1

#define NUMBER(tag, member, boards) { DESCRIBE(tag, #member, member, boards) }
#define FLAG(tag, flag, boards) { DESCRIBE(tag, "flags & " #flag, flags, boards), .mask = (flag) }
#define OTHER_FLAGS(tag, known) { DESCRIBE(tag, "flags", flags, NO_BOARD), .mask = ~(uint64_t)(known) }
#define ARRAY(tag, member, boards)							\
	{ DESCRIBE(tag, #member, member[0], boards), .dims = { LENGTH(tag, member) } }
#define ARRAY_2D(tag, member, boards)							\
	{ DESCRIBE(tag, #member, member[0][0], boards),					\
	  .dims = { LENGTH(tag, member), LENGTH(tag, member[0]) } }
#define ARRAY_3D(tag, member, boards)							\
	{ DESCRIBE(tag, #member, member[0][0][0], boards),				\
	  .dims = { LENGTH(tag, member), LENGTH(tag, member[0]), LENGTH(tag, member[0][0]) } }
/* clang-format on */
/* NOLINTEND(bugprone-macro-parentheses) */

/* A structure, under the name by which a finding leads up to its fields. */
struct structure {
	const char *name;
	const struct field *fields;
};

/* Reports each field that differs. Of an array, it reports the first element that does. */
void compare_fields(struct findings *f, const struct structure *structure, const void *given,
		    const void *right);

/* Likewise, for element @index of an array of such structures. */
void compare_element(struct findings *f, const struct structure *structure, unsigned int index,
		     const void *given, const void *right);

/* What nothing depends on may have any value: these make the given one the right one. */
#define EXCUSE(right, given, member) \
	memcpy(&(right)->member, &(given)->member, sizeof((right)->member))
#define EXCUSE_FLAGS(right, given, mask) \
	((right)->flags = ((right)->flags & ~(mask)) | ((given)->flags & (mask)))
#define EXCUSE_FROM(right, given, array, first)                             \
	excuse_from((right)->array, (given)->array, sizeof((right)->array), \
		    (first) * sizeof(*(right)->array))

void excuse_from(void *right, const void *given, size_t size, size_t offset);

#endif
