// SPDX-License-Identifier: MIT
#include <argz.h>
#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include "userspace/cli/cli.h"
#include "userspace/vm/process.h"

void program_add(struct program *program, const char *format, ...)
{
	char *argument;
	va_list args;
	int length;

	va_start(args, format);
	length = vasprintf(&argument, format, args);
	va_end(args);
	if (length < 0) {
		program->failed = true;
		return;
	}
	program->failed |= argz_add(&program->arguments, &program->size, argument) != 0;
	free(argument);
}

void program_add_words(struct program *program, const char *words)
{
	program->failed |= argz_add_sep(&program->arguments, &program->size, words, ' ') != 0;
}

static _Noreturn void become(const struct program *program, char **argv, pid_t parent)
{
	prctl(PR_SET_PDEATHSIG, program->foreground ? SIGTERM : SIGKILL);
	if (getppid() != parent)
		_exit(STATUS_FAILED);
	if (!program->foreground)
		setsid();

	dup2(open("/dev/null", O_RDONLY | O_CLOEXEC), STDIN_FILENO);
	if (program->errors)
		dup2(program->errors, STDERR_FILENO);
	dup2(program->output ? program->output : STDERR_FILENO, STDOUT_FILENO);
	for (int i = 0; i < MAX_INHERITED && program->inherited[i]; i++)
		fcntl(program->inherited[i], F_SETFD, 0);
	execvp(argv[0], argv);
	fail(argv[0], "%s", strerror(errno));
	_exit(STATUS_FAILED);
}

pid_t program_start(struct program *program)
{
	char **argv = calloc(argz_count(program->arguments, program->size) + 1, sizeof(*argv));
	pid_t parent = getpid(), pid = -1;

	if (argv && !program->failed) {
		argz_extract(program->arguments, program->size, argv);
		pid = fork();
		if (!pid)
			become(program, argv, parent);
	}
	if (pid < 0)
		fail("vm", "cannot start a process: %s", strerror(errno));
	free(argv);
	free(program->arguments);
	return pid < 0 ? 0 : pid;
}

bool program_capture(struct program *program, char *text, size_t size)
{
	int status = -1;
	ssize_t length;
	pid_t pid;

	program->output = memfd_create("slvpu-output", MFD_CLOEXEC);
	program->failed |= program->output < 0;
	pid = program_start(program);
	if (pid)
		waitpid(pid, &status, 0);

	length = pread(program->output, text, size, 0);
	close(program->output);
	if (status || length <= 0)
		return false;
	text[length - 1] = '\0';
	return true;
}

void process_stop(volatile pid_t *process)
{
	pid_t pid = *process;

	if (!pid)
		return;
	kill(pid, SIGKILL);
	*process = 0;
	waitpid(pid, NULL, 0);
}
