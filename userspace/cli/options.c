// SPDX-License-Identifier: MIT
#include <ctype.h>
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "userspace/cli/cli.h"
#include "userspace/include/slvpu-stream.h"

static void list_short_options(char *letters, const struct option *options)
{
	*letters++ = ':';
	for (; options->name; options++) {
		if (options->val >= FIRST_LONG_OPTION)
			continue;
		*letters++ = options->val;
		if (options->has_arg)
			*letters++ = ':';
	}
	*letters = '\0';
}

/* Says why getopt_long() has returned '?'. Where it failed on a long option, that is @word. */
static int refuse_option(const char *command, const struct option *options, const char *word)
{
	if (!optopt)
		return fail(command, "unknown option %s; see --help", word);
	for (; options->name; options++)
		if (options->val == optopt)
			return fail(command, "--%s takes no value", options->name);
	return fail(command, "unknown option -%c; see --help",
		    isprint((unsigned char)optopt) ? optopt : '?');
}

/* getopt_long() takes any unique start of a name, which a new option could make ambiguous. */
static int refuse_abbreviation(const char *command, const struct option *option, char **argv)
{
	const char *word = argv[optind - (optarg == argv[optind - 1] ? 2 : 1)];
	int length = strcspn(word, "=");

	if (length == strlen("--") + strlen(option->name))
		return 0;
	return fail(command, "unknown option %.*s; did you mean --%s?", length, word, option->name);
}

int parse_arguments(int argc, char **argv, const struct syntax *syntax, void *opaque,
		    const char **file)
{
	char letters[2 * FIRST_LONG_OPTION + 2];
	const char *command = argv[0];

	list_short_options(letters, syntax->options);
	for (;;) {
		int index = -1, option = getopt_long(argc, argv, letters, syntax->options, &index);
		const char *word = argv[optind - 1];

		if (option == -1)
			break;
		if (option == ':')
			return fail(command, "%s needs a value", word);
		if (option == '?' && (optopt == 'h' || !strcmp(word, "--help"))) {
			fputs(syntax->help, stdout);
			exit(exit_status(0));
		}
		if (option == '?')
			return refuse_option(command, syntax->options, word);
		if (index >= 0 && refuse_abbreviation(command, &syntax->options[index], argv))
			return -1;
		if (syntax->take(opaque, option, optarg))
			return -1;
	}
	if (file && optind == argc)
		return fail(command, "no input file; see --help");
	if (file)
		*file = argv[optind++];
	if (optind < argc)
		return fail(command, "unexpected argument '%s'; see --help", argv[optind]);
	return 0;
}

int parse_number(const char *option, const char *text, uint32_t min, uint32_t max, uint32_t *value)
{
	char *end;
	unsigned long long number = strtoull(text, &end, 10);

	if (!isdigit((unsigned char)*text) || *end || number < min || number > max)
		return fail(option, "'%s' is not a number from %u to %u", text, min, max);
	*value = number;
	return 0;
}

int parse_choice(const char *option, const char *text, const char *const *names, size_t count)
{
	char list[200] = "";

	for (size_t i = 0; i < count; i++) {
		size_t used = strlen(list);

		if (!strcmp(text, names[i]))
			return i;
		snprintf(list + used, sizeof(list) - used, "%s%s", i ? ", " : "", names[i]);
	}
	return fail(option, "'%s' is not one of %s", text, list);
}

int parse_max_temporal_id(const char *text, uint32_t *layers)
{
	if (parse_number("--max-temporal-id", text, 0, SLVPU_MAX_TEMPORAL_LAYERS - 1, layers))
		return -1;
	++*layers;
	return 0;
}

int parse_device(const char *text, const char **device)
{
	if (strcmp(text, "auto") != 0 && strcmp(text, "embedded") != 0 && access(text, F_OK))
		return fail("--device",
			    "%s: %s; give auto, embedded or a node that 'slvpu devices' lists",
			    text, strerror(errno));
	*device = text;
	return 0;
}
