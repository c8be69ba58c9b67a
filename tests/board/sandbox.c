// SPDX-License-Identifier: MIT
/* What the accelerator's process can still do once it is confined. Each try is a child process. */

#include <errno.h>
#include <fcntl.h>
#include <pthread.h>
#include <signal.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

#include "firmware/board/sandbox.h"
#include "tests/firmware/unit.h"

#define LIMIT (256UL << 20)

static pthread_barrier_t confined;

static void *second_thread(void *action)
{
	pthread_barrier_wait(&confined);
	_exit((*(int (**)(void))action)());
}

/* Return: the wait status of a process whose second thread, older than the sandbox, does this. */
static int status_of(int (*action)(void))
{
	static const struct rlimit no_core;
	pthread_t thread;
	int status = -1;
	pid_t pid;

	if (BOARD_SANITIZED) {
		print_message("a sanitizer's runtime cannot be confined\n");
		skip();
	}
	pid = fork();
	if (!pid) {
		pthread_barrier_init(&confined, NULL, 2);
		if (setrlimit(RLIMIT_CORE, &no_core) ||
		    pthread_create(&thread, NULL, second_thread, &action) || sandbox_enter(LIMIT))
			_exit(EXIT_FAILURE);
		pthread_barrier_wait(&confined);
		pthread_join(thread, NULL);
	}
	assert_int_equal(waitpid(pid, &status, 0), pid);
	return status;
}

static void *map(size_t size, int protection)
{
	return mmap(NULL, size, protection, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
}

static int allocate(void)
{
	return map(LIMIT / 2, PROT_WRITE) == MAP_FAILED || map(LIMIT / 2, PROT_WRITE) != MAP_FAILED;
}

static int open_file(void)
{
	return open("/dev/null", O_RDONLY) >= 0 || errno != EACCES;
}

static int make_socket(void)
{
	return socket(AF_UNIX, SOCK_STREAM, 0);
}

static int make_process(void)
{
	return fork();
}

static int make_code(void)
{
	return !map(1, PROT_READ | PROT_EXEC);
}

static int look_for_parent(void)
{
	return kill(getppid(), 0);
}

static void memory_ends_at_the_limit(void **state)
{
	assert_int_equal(status_of(allocate), 0);
}

static void files_cannot_be_opened(void **state)
{
	assert_int_equal(status_of(open_file), 0);
}

static void other_system_calls_end_the_process(void **state)
{
	assert_int_equal(WTERMSIG(status_of(make_socket)), SIGSYS);
	assert_int_equal(WTERMSIG(status_of(make_process)), SIGSYS);
	assert_int_equal(WTERMSIG(status_of(make_code)), SIGSYS);
	assert_int_equal(WTERMSIG(status_of(look_for_parent)), SIGSYS);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(memory_ends_at_the_limit),
		cmocka_unit_test(files_cannot_be_opened),
		cmocka_unit_test(other_system_calls_end_the_process),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
