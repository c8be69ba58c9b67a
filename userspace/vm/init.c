// SPDX-License-Identifier: MIT
/*
 * The guest's init. It mounts the host's files, loads the driver, runs one command and reports on
 * it. Failing that, it says why on the console, and the kernel's panic ends the guest.
 */

#include <argz.h>
#include <err.h>
#include <errno.h>
#include <fcntl.h>
#include <glob.h>
#include <poll.h>
#include <signal.h>
#include <spawn.h>
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/mount.h>
#include <sys/signalfd.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <sys/wait.h>
#include <unistd.h>

#include "userspace/vm/channel.h"

/* The initramfs has these; the names of the modules sort in the order of their dependencies. */
#define BASE_MODULES "/modules/*.ko"
#define OWN_FILES "/slvpu"

#define DECODER "/dev/video0"
#define NEW_ROOT "/host"
#define NINEP_OPTIONS "trans=virtio,version=9p2000.L,cache=loose,msize=512000"

#define STATUS_TROUBLE 2
#define STATUS_CANNOT_RUN 126
#define STATUS_NOT_FOUND 127
#define STATUS_SIGNAL_BASE 128

struct command {
	char *directory;
	char *slvpu;
	char *module_options;
	char *display_module;
	char *arguments;
	size_t arguments_size;
};

static struct message message;
static int channel;

static void must(bool succeeded, const char *what)
{
	if (!succeeded)
		err(EXIT_FAILURE, "%s", what);
}

static void mount_at(const char *path, const char *type, const char *source, unsigned long flags,
		     const char *options)
{
	mkdir(path, 0755);
	must(!mount(source, path, type, flags, options), path);
}

static void mount_special(const char *path, const char *type)
{
	mount_at(path, type, type, 0, NULL);
}

/* For a file system that a kernel may lack, and the guest can do without. */
static void mount_optional(const char *path, const char *type)
{
	mkdir(path, 0755);
	must(!mount(type, path, type, 0, NULL) || errno == ENODEV || errno == ENOENT, path);
}

static int load_module(const char *path, const char *options)
{
	int fd = open(path, O_RDONLY | O_CLOEXEC);
	long ret = syscall(SYS_finit_module, fd, options, 0);

	close(fd);
	return ret ? -1 : 0;
}

static void load_base_modules(void)
{
	glob_t modules;

	/* A kernel may have them all built in. */
	if (glob(BASE_MODULES, 0, NULL, &modules))
		return;
	for (size_t i = 0; i < modules.gl_pathc; i++)
		must(!load_module(modules.gl_pathv[i], ""), modules.gl_pathv[i]);
	globfree(&modules);
}

/* The port appears some time after its device, and reads as ended until QEMU has announced it. */
static void open_channel(void)
{
	struct pollfd port = { -1, POLLOUT, 0 };
	glob_t ports;

	while (glob("/dev/vport*", 0, NULL, &ports))
		usleep(1000);
	channel = open(ports.gl_pathv[0], O_RDWR | O_CLOEXEC);
	must(channel >= 0, ports.gl_pathv[0]);
	globfree(&ports);

	port.fd = channel;
	while (poll(&port, 1, -1) < 0 || (port.revents & POLLHUP))
		usleep(1000);
	must(!channel_send(channel, MESSAGE_BOOTED, NULL, 0), "the channel");
}

static void set_variable(char *assignment)
{
	const char *name = strsep(&assignment, "=");

	if (assignment)
		setenv(name, assignment, 1);
}

static void receive_command(struct command *command)
{
	clearenv();
	do {
		must(!channel_receive(channel, &message, NULL, NULL), "the channel");
		if (message.type == MESSAGE_DIRECTORY)
			command->directory = strdup(message.data);
		else if (message.type == MESSAGE_SLVPU)
			command->slvpu = strdup(message.data);
		else if (message.type == MESSAGE_MODULE_OPTIONS)
			command->module_options = strdup(message.data);
		else if (message.type == MESSAGE_DISPLAY_MODULE)
			command->display_module = strdup(message.data);
		else if (message.type == MESSAGE_ARGUMENT)
			argz_add(&command->arguments, &command->arguments_size, message.data);
		else if (message.type == MESSAGE_VARIABLE)
			set_variable(message.data);
	} while (message.type != MESSAGE_RUN);
	must(command->directory && command->slvpu && command->module_options && command->arguments,
	     "the command");
}

static void enter_host_root(void)
{
	mount_at(NEW_ROOT, "9p", ROOT_MOUNT_TAG, MS_RDONLY, NINEP_OPTIONS);
	mount_special(NEW_ROOT "/run", "tmpfs");
	mount_at(NEW_ROOT "/run/slvpu", NULL, OWN_FILES, MS_BIND, NULL);
	must(!chdir(NEW_ROOT) && !mount(".", "/", NULL, MS_MOVE, NULL) && !chroot("."), NEW_ROOT);

	mount_special("/proc", "proc");
	mount_special("/sys", "sysfs");
	mount_optional("/sys/kernel/debug", "debugfs");
	mount_optional("/sys/kernel/tracing", "tracefs");
	mount_special("/dev", "devtmpfs");
	mount_optional("/dev/pts", "devpts");
	mount_special("/dev/shm", "tmpfs");
	mount_special("/run/tmp", "tmpfs");
	must(!symlink("/proc/self/fd", "/dev/fd") && !symlink("fd/0", "/dev/stdin") &&
		     !symlink("fd/1", "/dev/stdout") && !symlink("fd/2", "/dev/stderr"),
	     "/dev");
}

static void enter_work_directory(char *path)
{
	/* Under /run or /dev/shm, the guest's own empty file system lacks the parents. */
	for (char *slash = path; (slash = strchr(slash + 1, '/'));) {
		*slash = '\0';
		mkdir(path, 0755);
		*slash = '/';
	}
	mount_at(path, "9p", WORK_MOUNT_TAG, 0, NINEP_OPTIONS);
	must(!chdir(path), path);
}

static bool modprobe(char *module)
{
	char *const argv[] = { "modprobe", module, NULL };
	int status;
	pid_t pid;

	return !posix_spawnp(&pid, argv[0], NULL, NULL, argv, environ) &&
	       waitpid(pid, &status, 0) == pid && !status;
}

static void load_driver(const char *options)
{
	if (!access(DECODER, F_OK))
		errx(STATUS_TROUBLE, "a built-in driver has taken " DECODER "; make it a module");
	if (load_module("/run/slvpu/slvpu.ko", options))
		err(STATUS_TROUBLE, "cannot load the driver with '%s'", options);
	if (access(DECODER, F_OK))
		errx(STATUS_TROUBLE, "the driver refused the device; --kernel-log shows why");
}

static _Noreturn void run(const struct command *command)
{
	size_t count = argz_count(command->arguments, command->arguments_size);
	char **argv = calloc(count + 1, sizeof(*argv));
	sigset_t none;

	must(argv, "the command");
	argz_extract(command->arguments, command->arguments_size, argv);
	program_invocation_short_name = "slvpu: vm";
	load_driver(command->module_options);
	if (command->display_module && !modprobe(command->display_module))
		errx(STATUS_TROUBLE, "cannot load %s for the display", command->display_module);
	channel_send(channel, MESSAGE_STARTED, NULL, 0);

	sigemptyset(&none);
	sigprocmask(SIG_SETMASK, &none, NULL);
	setsid();
	execvp(argv[0], argv);
	err(errno == ENOENT ? STATUS_NOT_FOUND : STATUS_CANNOT_RUN, "%s", argv[0]);
}

/* Return: a pipe's reading end. A process of its own fills it, so that it can wait for room. */
static int start_input(void)
{
	int ends[2];
	pid_t pid;

	must(!pipe2(ends, O_CLOEXEC), "pipe");
	pid = fork();
	must(pid >= 0, "fork");
	if (!pid) {
		close(ends[0]);
		while (!channel_receive(channel, &message, NULL, NULL) && message.size)
			write_fully(ends[1], message.data, message.size);
		_exit(EXIT_SUCCESS);
	}
	close(ends[1]);
	return ends[0];
}

static pid_t start_command(const struct command *command, struct pollfd *out, struct pollfd *errors)
{
	int input = start_input();
	int out_ends[2], error_ends[2];
	pid_t pid;

	must(!pipe2(out_ends, O_CLOEXEC) && !pipe2(error_ends, O_CLOEXEC), "pipe");
	pid = fork();
	must(pid >= 0, "fork");
	if (!pid) {
		dup2(input, STDIN_FILENO);
		dup2(out_ends[1], STDOUT_FILENO);
		dup2(error_ends[1], STDERR_FILENO);
		run(command);
	}
	close(out_ends[1]);
	close(error_ends[1]);
	*out = (struct pollfd){ out_ends[0], POLLIN, 0 };
	*errors = (struct pollfd){ error_ends[0], POLLIN, 0 };
	return pid;
}

/* Sends what is in a pipe now, and stops watching the pipe once it has ended. */
static void forward(struct pollfd *pipe, enum message_type type)
{
	int waiting = 0;

	ioctl(pipe->fd, FIONREAD, &waiting);
	if (!waiting && (pipe->revents & POLLHUP))
		pipe->fd = -1;
	while (waiting > 0) {
		ssize_t size = read(pipe->fd, message.data, MESSAGE_MAX_SIZE);

		must(size > 0 && !channel_send(channel, type, message.data, size), "the channel");
		waiting -= (int)size;
	}
}

/* Reaps orphans too. Return: the command's exit status as a shell gives it, or -1 if it runs on. */
static int reap(int signals, pid_t command)
{
	struct signalfd_siginfo signal;
	int status;
	pid_t pid;

	must(read(signals, &signal, sizeof(signal)) > 0, "signalfd");
	while ((pid = waitpid(-1, &status, WNOHANG)) > 0)
		if (pid == command)
			return WIFEXITED(status) ? WEXITSTATUS(status) :
						   STATUS_SIGNAL_BASE + WTERMSIG(status);
	return -1;
}

static uint8_t supervise(const struct command *command)
{
	enum {
		OUT,
		ERRORS,
		SIGNALS,
		COUNT
	};
	struct pollfd fds[COUNT];
	sigset_t children;
	int status = -1;
	pid_t pid;

	sigemptyset(&children);
	sigaddset(&children, SIGCHLD);
	sigprocmask(SIG_BLOCK, &children, NULL);
	fds[SIGNALS] = (struct pollfd){ signalfd(-1, &children, SFD_CLOEXEC), POLLIN, 0 };
	pid = start_command(command, &fds[OUT], &fds[ERRORS]);

	while (status < 0) {
		must(poll(fds, COUNT, -1) > 0, "poll");
		if (fds[SIGNALS].revents)
			status = reap(fds[SIGNALS].fd, pid);
		forward(&fds[OUT], MESSAGE_STDOUT);
		forward(&fds[ERRORS], MESSAGE_STDERR);
	}
	return status;
}

int main(void)
{
	static struct command command;
	uint8_t status;

	mount_special("/dev", "devtmpfs");
	load_base_modules();
	open_channel();
	receive_command(&command);
	enter_host_root();
	must(!mkdir(GUEST_BIN, 0755) && !symlink(command.slvpu, GUEST_BIN "/slvpu"), GUEST_BIN);
	enter_work_directory(command.directory);

	status = supervise(&command);
	sync();
	must(!channel_send(channel, MESSAGE_STATUS, &status, sizeof(status)), "the channel");
	for (;;)
		pause();
}
