/* SPDX-License-Identifier: ((GPL-2.0 WITH Linux-syscall-note) OR MIT) */
/* The names of the boards that driver/boards.c describes, for the driver and for slvpu vm. */
#ifndef FIRMWARE_RULES_BOARDS_H
#define FIRMWARE_RULES_BOARDS_H

enum slvpu_board_id {
	SLVPU_BOARD_RK3399,
	SLVPU_BOARD_RK3588,
	SLVPU_BOARD_IMX8M,
	SLVPU_BOARD_CEDRUS,
	SLVPU_BOARD_MT8195,
	SLVPU_BOARD_RPI5,
	SLVPU_NUM_BOARDS,
};

/* Return: the name of each, by &enum slvpu_board_id. */
static inline const char *const *slvpu_board_names(void)
{
	static const char *const names[SLVPU_NUM_BOARDS] = {
		[SLVPU_BOARD_RK3399] = "rk3399", [SLVPU_BOARD_RK3588] = "rk3588",
		[SLVPU_BOARD_IMX8M] = "imx8m",	 [SLVPU_BOARD_CEDRUS] = "cedrus",
		[SLVPU_BOARD_MT8195] = "mt8195", [SLVPU_BOARD_RPI5] = "rpi5",
	};

	return names;
}

#endif
