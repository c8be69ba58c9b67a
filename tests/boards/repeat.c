// SPDX-License-Identifier: MIT
/*
 * Under emulation, linking FFmpeg takes far longer than decoding a short stream. Preloaded into the
 * program that $REPEAT names, this stops it just before main(), and lets a copy go on for each path
 * on standard input. The copy finds that stream at /tmp/stream. An empty line ends the program.
 */
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#define STREAM "/tmp/stream"
#define TIME_LIMIT 60

static void die(const char *what)
{
	perror(what);
	_exit(EXIT_FAILURE);
}

/* The terminal gives one line at a time. */
static void link_next_stream(void)
{
	char path[PATH_MAX];
	ssize_t size = read(STDIN_FILENO, path, sizeof(path));

	if (size <= 1)
		_exit(EXIT_SUCCESS);
	path[size - 1] = '\0';
	unlink(STREAM);
	if (symlink(path, STREAM))
		die(STREAM);
}

__attribute__((constructor)) static void repeat(void)
{
	int status = 0;
	pid_t copy;

	if (strcmp(program_invocation_short_name, getenv("REPEAT") ?: "") != 0)
		return;
	do {
		dprintf(STDOUT_FILENO, "@status %d\n",
			WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status));
		link_next_stream();
		copy = fork();
	} while (copy > 0 && waitpid(copy, &status, 0) == copy);

	if (copy)
		die("fork");
	if (dup2(open("/dev/null", O_RDONLY | O_CLOEXEC), STDIN_FILENO) < 0)
		die("/dev/null");
	alarm(TIME_LIMIT);
}
