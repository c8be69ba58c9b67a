// SPDX-License-Identifier: MIT
#include <inttypes.h>
#include <stdarg.h>
#include <string.h>

#include "firmware/board/audit/findings.h"

static const char *const drivers[SLVPU_NUM_BOARDS] = {
	[SLVPU_BOARD_RK3399] = "rkvdec (rk3399)",     [SLVPU_BOARD_RK3588] = "rkvdec (rk3588)",
	[SLVPU_BOARD_IMX8M] = "hantro (imx8m)",	      [SLVPU_BOARD_CEDRUS] = "cedrus",
	[SLVPU_BOARD_MT8195] = "mtk-vcodec (mt8195)", [SLVPU_BOARD_RPI5] = "hevc_dec (rpi5)",
};

void findings_add(struct findings *f, struct finding_kind kind, const char *format, ...)
{
	const bool is_error = !kind.is_habit || (kind.boards & f->board);
	struct finding *finding = f->list;
	va_list args;
	size_t length;

	f->errors += is_error;
	for (; finding < f->list + f->count; finding++) {
		if (finding->kind.key == kind.key && finding->is_error == is_error) {
			finding->count++;
			return;
		}
	}
	if (f->count == MAX_FINDINGS)
		return;
	f->count++;

	*finding = (struct finding){ kind, f->place, is_error, .count = 1 };
	va_start(args, format);
	vsnprintf(finding->text, sizeof(finding->text), format, args);
	va_end(args);
	length = strlen(finding->text);
	snprintf(finding->text + length, sizeof(finding->text) - length, "%s", f->doubt ?: "");
}

static void print_place(const struct finding_place *place, FILE *to)
{
	if (!place->in_picture)
		return;
	fprintf(to, "picture %" PRIu64 " (order count %" PRId32 ", at %" PRIu64 " ns)",
		place->picture, place->order_count, place->timestamp);
	if (place->slice >= 0)
		fprintf(to, ", slice %d", place->slice);
	fputs(": ", to);
}

static void print_drivers(const struct finding_kind *kind, FILE *to)
{
	const char *joint = kind->is_habit ? " It breaks " : " It is read by ";
	unsigned int rest = kind->boards;

	if (!rest && !kind->is_habit)
		fputs(" No board's driver reads it.", to);
	while (rest) {
		fprintf(to, "%s%s", joint, drivers[__builtin_ctz(rest)]);
		rest &= rest - 1;
		joint = rest & (rest - 1) ? ", " : " and ";
	}
	if (kind->boards)
		fputc('.', to);
}

static void print_some(const struct findings *f, bool errors, FILE *to)
{
	for (const struct finding *finding = f->list; finding < f->list + f->count; finding++) {
		if (finding->is_error != errors)
			continue;
		fprintf(to, "slvpu: audit: %s: ", errors ? "error" : "note");
		print_place(&finding->place, to);
		fprintf(to, "%s.", finding->text);
		print_drivers(&finding->kind, to);
		if (finding->count > 1)
			fprintf(to, " Seen %" PRIu64 " times.", finding->count);
		fputc('\n', to);
	}
}

void findings_print(const struct findings *f, FILE *to)
{
	print_some(f, true, to);
	print_some(f, false, to);
}
