// SPDX-License-Identifier: MIT
#include <errno.h>
#include <limits.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "userspace/cli/output/output.h"

static char temporary[PATH_MAX];

static void remove_and_die(int signal_number)
{
	unlink(temporary);
	signal(signal_number, SIG_DFL);
	raise(signal_number);
}

static void remove_on_signals(void)
{
	static const int fatal[] = { SIGHUP, SIGINT, SIGPIPE, SIGQUIT, SIGTERM, SIGXCPU };

	for (size_t i = 0; i < ARRAY_SIZE(fatal); i++)
		if (signal(fatal[i], remove_and_die) == SIG_IGN)
			signal(fatal[i], SIG_IGN);
}

static mode_t new_file_mode(void)
{
	mode_t mask = umask(0);

	umask(mask);
	return 0666 & ~mask;
}

static FILE *open_beside(const char *target, mode_t mode)
{
	const char *slash = strrchr(target, '/');
	int fd;

	snprintf(temporary, sizeof(temporary), "%.*s.slvpu-XXXXXX",
		 slash ? (int)(slash + 1 - target) : 0, target);
	remove_on_signals();
	fd = mkstemp(temporary);
	if (fd < 0)
		return NULL;
	/* Some file systems have no modes, and that is no reason to stop. */
	(void)fchmod(fd, mode);
	return fdopen(fd, "w");
}

static bool is_same_file(const struct stat *status, int fd)
{
	struct stat other;

	return !fstat(fd, &other) && other.st_dev == status->st_dev &&
	       other.st_ino == status->st_ino;
}

static int open_standard_output(struct output *output, int input)
{
	const char *name = "standard output";
	struct stat status;

	if (isatty(STDOUT_FILENO))
		return fail(name, "it is a terminal; send it to a file or a pipe");
	if (!fstat(STDOUT_FILENO, &status) && S_ISREG(status.st_mode) &&
	    is_same_file(&status, input))
		return fail(name, "it is the input file");
	*output = (struct output){ .name = name, .file = stdout };
	return 0;
}

int output_open(struct output *output, const char *path, int input)
{
	struct stat status;
	bool exists = !stat(path, &status);

	/* A limit on file size is then reported as a full disk is. */
	signal(SIGXFSZ, SIG_IGN);
	*output = (struct output){ .name = path };
	if (!strcmp(path, "-") || (exists && is_same_file(&status, STDOUT_FILENO)))
		return open_standard_output(output, input);

	if (exists && !S_ISREG(status.st_mode)) {
		output->file = fopen(path, "we");
	} else if (exists && is_same_file(&status, input)) {
		return fail(path, "the output would replace the input");
	} else if (!exists && !lstat(path, &status)) {
		return fail(path, "it is a symbolic link that leads nowhere");
	} else if (exists ? !access(path, W_OK) : errno == ENOENT && *path) {
		output->target = exists ? realpath(path, NULL) : strdup(path);
		if (output->target)
			output->file = open_beside(output->target, exists ? status.st_mode & 0777 :
									    new_file_mode());
	}
	return output->file ? 0 : fail(path, "cannot write: %s", strerror(errno));
}

int output_write(struct output *output, const void *data, size_t size)
{
	if (fwrite(data, 1, size, output->file) != size)
		return fail(output->name, "cannot write: %s", strerror(errno));
	return 0;
}

int output_close(struct output *output, int result)
{
	if (output->file) {
		bool failed = output->file == stdout ? fflush(stdout) : fclose(output->file);

		if (result >= 0 &&
		    (failed || (output->target && rename(temporary, output->target))))
			result = fail(output->name, "cannot write: %s", strerror(errno));
		if (result < 0 && output->target)
			unlink(temporary);
	}
	free(output->target);
	*output = (struct output){};
	return result;
}
