/* SPDX-License-Identifier: MIT */
/* What the audit has found. The first finding of each kind is kept, and its repeats are counted. */
#ifndef FIRMWARE_BOARD_AUDIT_FINDINGS_H
#define FIRMWARE_BOARD_AUDIT_FINDINGS_H

#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>

#include "firmware/rules/boards.h"

/* Sets of boards, and so of their drivers. */
enum {
	NO_BOARD,
	RK3399 = 1 << SLVPU_BOARD_RK3399,
	RK3588 = 1 << SLVPU_BOARD_RK3588,
	IMX8M = 1 << SLVPU_BOARD_IMX8M,
	CEDRUS = 1 << SLVPU_BOARD_CEDRUS,
	MT8195 = 1 << SLVPU_BOARD_MT8195,
	RPI5 = 1 << SLVPU_BOARD_RPI5,
	ALL_BOARDS = (1 << SLVPU_NUM_BOARDS) - 1,
};

/* More than there are kinds. */
#define MAX_FINDINGS 512

/**
 * struct finding_kind - what the repeats of a finding have in common
 * @key: any address that stands for this kind alone
 * @is_habit: some drivers accept it. It is then a note, unless it breaks the imitated board.
 * @boards: those whose drivers read the field; of a habit, those that it breaks
 */
struct finding_kind {
	const void *key;
	bool is_habit;
	unsigned int boards;
};

/**
 * struct finding_place - where the audit is
 * @in_picture: the rest is valid
 * @picture: its number in decoding order, from 0
 * @order_count: its order count
 * @timestamp: its timestamp
 * @slice: the number of the slice segment in it, or -1
 */
struct finding_place {
	bool in_picture;
	uint64_t picture;
	int32_t order_count;
	uint64_t timestamp;
	int slice;
};

struct finding {
	struct finding_kind kind;
	struct finding_place place;
	bool is_error;
	uint64_t count;
	char text[320];
};

/**
 * struct findings - all that has been found
 * @board: the board that the driver imitates, as a set
 * @place: where the next finding is
 * @doubt: NULL, or words to add to the next finding
 * @errors: how many there have been, repeats included
 * @count: elements of @list in use
 * @list: in the order in which they were first seen
 */
struct findings {
	unsigned int board;
	struct finding_place place;
	const char *doubt;
	uint64_t errors;
	unsigned int count;
	struct finding list[MAX_FINDINGS];
};

__attribute__((format(printf, 3, 4))) void findings_add(struct findings *f,
							struct finding_kind kind,
							const char *format, ...);

/* Each format is a kind of its own. */
#define found_error(f, readers, format, ...) \
	findings_add(f, (struct finding_kind){ format, false, readers }, format, ##__VA_ARGS__)
#define found_habit(f, breaks, format, ...) \
	findings_add(f, (struct finding_kind){ format, true, breaks }, format, ##__VA_ARGS__)

/* Writes a line for each finding, the errors first. */
void findings_print(const struct findings *f, FILE *to);

#endif
