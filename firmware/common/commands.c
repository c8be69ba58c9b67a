// SPDX-License-Identifier: MIT
#include "firmware/common/commands.h"

static size_t lay_out(struct commands *commands, void *block, const struct command_sizes *sizes)
{
	size_t size = sizeof(*commands);

	*commands = (struct commands){ 0 };
	for (int plane = 0; plane < MAX_PLANES; plane++)
		for (int direction = 0; direction < 2; direction++)
			commands->edges[plane][direction] =
				layout_place(block, &size, sizes->edges[plane]);
	commands->inter = layout_place(block, &size, sizes->inter);
	commands->transform = layout_place(block, &size, sizes->transform);
	commands->coefs = layout_place(block, &size, sizes->coefs);
	return size;
}

size_t commands_size(const struct command_sizes *sizes)
{
	struct commands unused;

	return lay_out(&unused, NULL, sizes);
}

struct commands *commands_init(void *block, const struct command_sizes *sizes)
{
	lay_out(block, block, sizes);
	return block;
}
