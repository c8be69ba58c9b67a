// SPDX-License-Identifier: MIT
#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "userspace/cli/cli.h"

#define MAX_TEMPORAL_ID 6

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

int parse_arguments(int argc, char **argv, const struct syntax *syntax, void *opaque,
		    const char **file)
{
	char letters[2 * FIRST_LONG_OPTION + 2];
	const char *command = argv[0];
	int option;

	list_short_options(letters, syntax->options);
	while ((option = getopt_long(argc, argv, letters, syntax->options, NULL)) != -1) {
		const char *given = argv[optind - 1];

		if (option == ':')
			return fail(command, "%s needs a value", given);
		if (option == '?' && (optopt == 'h' || !strcmp(given, "--help"))) {
			fputs(syntax->help, stdout);
			exit(exit_status(0));
		}
		if (option == '?' && optopt && optopt < FIRST_LONG_OPTION)
			return fail(command, "unknown option -%c; see --help", optopt);
		if (option == '?')
			return fail(command, "unknown option %s; see --help", given);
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

int take_switch(void *flag, int option, const char *value)
{
	*(bool *)flag = true;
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
	if (parse_number("--max-temporal-id", text, 0, MAX_TEMPORAL_ID, layers))
		return -1;
	++*layers;
	return 0;
}
