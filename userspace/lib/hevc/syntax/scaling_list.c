// SPDX-License-Identifier: MIT
/* Scaling lists (7.3.4, 7.4.5), kept in raster order as the V4L2 control has them. */
#include <string.h>

#include "userspace/lib/hevc/syntax/syntax.h"

#define FLAT 16

/* Table 7-6, for intra and inter blocks, in the order of the up-right diagonal scan. */
static const uint8_t default_lists[2][64] = {
	{ 16, 16, 16, 16, 16, 16, 16, 16, 16, 16, 17, 16, 17, 16, 17, 18, 17, 18, 18, 17, 18, 21,
	  19, 20, 21, 20, 19, 21, 24, 22, 22, 24, 24, 22, 22, 24, 25, 25, 27, 30, 27, 25, 25, 29,
	  31, 35, 35, 31, 29, 36, 41, 44, 41, 36, 47, 54, 54, 47, 65, 70, 65, 88, 88, 115 },
	{ 16, 16, 16, 16, 16, 16, 16, 16, 16, 16, 17, 17, 17, 17, 17, 18, 18, 18, 18, 18, 18, 20,
	  20, 20, 20, 20, 20, 20, 24, 24, 24, 24, 24, 24, 24, 24, 25, 25, 25, 25, 25, 25, 25, 28,
	  28, 28, 28, 28, 28, 33, 33, 33, 33, 33, 41, 41, 41, 41, 54, 54, 54, 71, 71, 91 },
};

struct list {
	uint8_t *coefficients;
	int side;
	uint8_t *dc; /* NULL below 16x16 */
	bool inter;
};

static int list_count(int size_id)
{
	return size_id == 3 ? 2 : 6;
}

static struct list find_list(struct v4l2_ctrl_hevc_scaling_matrix *m, int size_id, int i)
{
	bool inter = i >= list_count(size_id) / 2;

	switch (size_id) {
	case 0:
		return (struct list){ m->scaling_list_4x4[i], 4, NULL, inter };
	case 1:
		return (struct list){ m->scaling_list_8x8[i], 8, NULL, inter };
	case 2:
		return (struct list){ m->scaling_list_16x16[i], 8,
				      &m->scaling_list_dc_coef_16x16[i], inter };
	default:
		return (struct list){ m->scaling_list_32x32[i], 8,
				      &m->scaling_list_dc_coef_32x32[i], inter };
	}
}

/* 6.5.3 */
static void store_diagonally(const struct list *list, const uint8_t *values)
{
	int last = list->side - 1;

	for (int diagonal = 0; diagonal <= 2 * last; diagonal++)
		for (int x = MAX(0, diagonal - last); x <= MIN(diagonal, last); x++)
			list->coefficients[(diagonal - x) * list->side + x] = *values++;
}

static void set_default(const struct list *list)
{
	if (list->side == 4)
		memset(list->coefficients, FLAT, 16);
	else
		store_diagonally(list, default_lists[list->inter]);
	if (list->dc)
		*list->dc = FLAT;
}

static void copy_list(const struct list *list, struct list from)
{
	memcpy(list->coefficients, from.coefficients, (size_t)list->side * list->side);
	if (list->dc && from.dc)
		*list->dc = *from.dc;
}

static void parse_coefficients(struct bits *b, const struct list *list)
{
	uint8_t values[64] = {};
	uint8_t next_coef = 8;

	if (list->dc) {
		next_coef = SE(b, scaling_list_dc_coef_minus8, -7, 247) + 8;
		*list->dc = next_coef;
	}
	for (int i = 0; i < list->side * list->side; i++) {
		next_coef += SE(b, scaling_list_delta_coef, -128, 127);
		values[i] = next_coef;
	}
	store_diagonally(list, values);
}

void hevc_parse_scaling_list(struct bits *b, struct v4l2_ctrl_hevc_scaling_matrix *matrix)
{
	for (int size_id = 0; size_id < 4; size_id++) {
		for (int i = 0; i < list_count(size_id); i++) {
			struct list list = find_list(matrix, size_id, i);
			int back;

			if (bits_flag(b)) { /* scaling_list_pred_mode_flag */
				parse_coefficients(b, &list);
				continue;
			}
			back = UE(b, scaling_list_pred_matrix_id_delta, i);
			if (back)
				copy_list(&list, find_list(matrix, size_id, i - back));
			else
				set_default(&list);
		}
	}
}

void hevc_default_scaling_list(struct v4l2_ctrl_hevc_scaling_matrix *matrix)
{
	for (int size_id = 0; size_id < 4; size_id++) {
		for (int i = 0; i < list_count(size_id); i++) {
			struct list list = find_list(matrix, size_id, i);

			set_default(&list);
		}
	}
}
