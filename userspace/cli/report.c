// SPDX-License-Identifier: MIT
/* Everything that the command writes to stderr. */
#include <errno.h>
#include <inttypes.h>
#include <limits.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

#include "userspace/cli/cli.h"

static bool damaged;
static unsigned long warnings;
static bool progress_shown;

static void erase_progress(void)
{
	if (progress_shown)
		fputs("\r\033[K", stderr);
	progress_shown = false;
}

/* The bytes of the UTF-8 character at @text, or 0 if it is malformed or a control character. */
static size_t printable_length(const unsigned char *text)
{
	size_t length = text[0] >= 0xf0 ? 4 : text[0] >= 0xe0 ? 3 : 2;

	if (text[0] < 0x80)
		return text[0] >= ' ' && text[0] != 0x7f;
	if (text[0] < 0xc2 || text[0] > 0xf4 ||
	    ((text[0] == 0xc2 || text[0] == 0xe0) && text[1] < 0xa0) ||
	    (text[0] == 0xf0 && text[1] < 0x90))
		return 0;
	for (size_t i = 1; i < length; i++)
		if (text[i] >> 6 != 2)
			return 0;
	return length;
}

/* A file's name or content must not steer the terminal. @to has four bytes for each of @text. */
static void escape(char *to, const char *text)
{
	const unsigned char *from = (const unsigned char *)text;

	while (*from) {
		size_t length = printable_length(from);

		if (length)
			to = mempcpy(to, from, length);
		else
			to += sprintf(to, "\\x%02x", *from);
		from += length ?: 1;
	}
	*to = '\0';
}

PRINTF_LIKE(2, 0) static void write_line(const char *name, const char *format, va_list args)
{
	char line[PATH_MAX + 1024], escaped[4 * sizeof(line)];
	int used = snprintf(line, sizeof(line), "%.*s: ", PATH_MAX, *name ? name : "''");

	vsnprintf(line + used, sizeof(line) - used, format, args);
	escape(escaped, line);
	erase_progress();
	fprintf(stderr, "slvpu: %s\n", escaped);
}

int fail(const char *name, const char *format, ...)
{
	va_list args;

	va_start(args, format);
	write_line(name, format, args);
	va_end(args);
	return -1;
}

void report_damage(const char *name, const char *format, ...)
{
	va_list args;

	va_start(args, format);
	write_line(name, format, args);
	va_end(args);
	damaged = true;
}

void report(const char *name, const char *format, ...)
{
	va_list args;

	va_start(args, format);
	write_line(name, format, args);
	va_end(args);
}

static void write_library_message(void *name, enum slvpu_log_level level, const char *message)
{
	damaged |= level == SLVPU_LOG_ERROR;
	warnings += level == SLVPU_LOG_WARNING;
	report(name, "%s%s", level == SLVPU_LOG_WARNING ? "warning: " : "", message);
}

struct slvpu_log report_log(const char *name)
{
	return (struct slvpu_log){ write_library_message, (void *)name };
}

unsigned long warning_count(void)
{
	return warnings;
}

void show_progress(uint64_t frames, int percent)
{
	static time_t next;
	time_t now = time(NULL);

	if (!next)
		next = now + 2;
	if (now < next)
		return;
	next = now + 1;
	if (!isatty(STDERR_FILENO))
		return;
	erase_progress();
	if (percent >= 0)
		fprintf(stderr, "%3d%%  ", percent);
	if (frames)
		fprintf(stderr, "%" PRIu64 " frames", frames);
	progress_shown = true;
}

enum status exit_status(int result)
{
	erase_progress();
	if (result >= 0 && (fflush(stdout) || ferror(stdout)))
		result = fail("standard output", "cannot write: %s", strerror(errno));
	if (result < 0)
		return STATUS_FAILED;
	return damaged ? STATUS_DAMAGED : STATUS_CLEAN;
}
