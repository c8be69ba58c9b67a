// SPDX-License-Identifier: MIT
/* slvpu vm: runs a command in a guest that has the accelerator and the driver. */

#include <argz.h>
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <pthread.h>
#include <signal.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/param.h>
#include <sys/timerfd.h>
#include <unistd.h>

#include "firmware/firmware.h"
#include "firmware/rules/boards.h"
#include "userspace/cli/cli.h"
#include "userspace/cli/location.h"
#include "userspace/vm/channel.h"
#include "userspace/vm/machine.h"
#include "userspace/vm/screenshot.h"

/* As timeout(1) has it. */
#define STATUS_TIMED_OUT 124

enum {
	OPTION_DEBUG_KERNEL = FIRST_LONG_OPTION,
	OPTION_KERNEL,
	OPTION_ACCEL,
	OPTION_BOARD,
	OPTION_AUDIT,
	OPTION_MODULE_OPTIONS,
	OPTION_TIMEOUT,
	OPTION_KERNEL_LOG,
	OPTION_MEMORY,
	OPTION_CPUS,
	OPTION_THREADS,
	OPTION_QEMU,
	OPTION_DISPLAY,
	OPTION_SCREENSHOT,
	OPTION_SCREENSHOT_AT,
};

static const char *const accel_names[] = {
	[ACCEL_AUTO] = "auto",
	[ACCEL_KVM] = "kvm",
	[ACCEL_TCG] = "tcg",
};

/* A decoder can write into the first one's buffers. The debug kernel has only the second. */
static const char *const display_modules[] = { "virtio-gpu", "bochs" };
static const char *const display_devices[] = { "virtio-gpu-pci", "bochs-display" };

struct vm {
	struct machine_config machine;
	const char *board;
	const char *module_options;
	const char *kernel_log;
	uint32_t timeout;
	const char *display_module;
	const char *screenshot_path; /* NULL again once it is taken */
	uint32_t screenshot_at;
	int screenshot_timer;
	bool screenshot_failed;
	char **command;
	struct watch watch;
};

static const char help[] =
	"Usage: slvpu vm [OPTION]... -- COMMAND [ARGUMENT]...\n\n"
	"Runs a command in a guest whose /dev/video0 is the slvpu decoder, and returns its status.\n"
	"The guest sees this machine's files, and can write to the working directory alone.\n\n"
	"  --debug-kernel         boot a kernel with KUnit, KASAN, UBSAN and lockdep\n"
	"  --kernel DIR           boot a kernel tree that you have built, or /lib/modules/RELEASE\n"
	"  --accel KIND           kvm, tcg (emulation), or auto (the default): KVM if it works\n"
	"  --board NAME           give the decoder the formats, modes and controls of a board:\n"
	"                         rk3399, rk3588, imx8m, cedrus, mt8195 or rpi5\n"
	"  --audit                report each control that disagrees with its stream, and each call\n"
	"                         that a board would not forgive; an error makes the status 1\n"
	"  --module-options TEXT  load the driver with these parameters\n"
	"  --timeout SECONDS      end the guest after that long, with status 124\n"
	"  --kernel-log FILE      write the guest's console there\n"
	"  --display[=KIND]       give the guest a display: virtio-gpu (the default) or bochs\n"
	"  --screenshot FILE      save that display as a PNG file when the command ends\n"
	"  --screenshot-at SECONDS   or that long after it starts, if that is sooner\n"
	"  --memory MIB           the guest's RAM (default: 8192)\n"
	"  --cpus N               the guest's CPUs (default: 1)\n"
	"  --threads N            the accelerator's threads (default: one for each CPU)\n"
	"  --qemu ARGUMENT        pass one more argument to QEMU; may be repeated\n";

static int choose_display(struct vm *vm, const char *kind)
{
	int choice = parse_choice("--display", kind, display_modules, ARRAY_SIZE(display_modules));

	if (choice < 0)
		return -1;
	vm->display_module = display_modules[choice];
	vm->machine.display = display_devices[choice];
	return 0;
}

/* Completes the options that imply a display. */
static int settle_display(struct vm *vm)
{
	if (vm->screenshot_at && !vm->screenshot_path)
		return fail("vm", "--screenshot-at needs --screenshot");
	if (vm->screenshot_path) {
		vm->machine.screenshot = memfd_create("slvpu-screenshot", MFD_CLOEXEC);
		vm->screenshot_timer = timerfd_create(CLOCK_MONOTONIC, TFD_CLOEXEC);
		if (vm->machine.screenshot < 0 || vm->screenshot_timer < 0)
			return fail("vm", "cannot prepare a screenshot: %s", strerror(errno));
	}
	if (!vm->display_module && !vm->screenshot_path)
		return 0;
	if (vm->display_module && *vm->display_module)
		return choose_display(vm, vm->display_module);
	return choose_display(vm, display_modules[vm->machine.debug_kernel]);
}

static int take_option(void *opaque, int option, const char *value)
{
	struct vm *vm = opaque;
	struct machine_config *machine = &vm->machine;
	int choice;

	switch (option) {
	case OPTION_DEBUG_KERNEL:
		machine->debug_kernel = true;
		return 0;
	case OPTION_KERNEL:
		machine->kernel = value;
		return *value ? 0 : fail("vm", "--kernel needs a folder");
	case OPTION_ACCEL:
		choice = parse_choice("--accel", value, accel_names, ARRAY_SIZE(accel_names));
		if (choice < 0)
			return -1;
		machine->accel = choice;
		return 0;
	case OPTION_BOARD:
		vm->board = value;
		return MIN(parse_choice("--board", value, slvpu_board_names(), SLVPU_NUM_BOARDS),
			   0);
	case OPTION_AUDIT:
		machine->audit = true;
		return 0;
	case OPTION_MODULE_OPTIONS:
		vm->module_options = value;
		return 0;
	case OPTION_TIMEOUT:
		return parse_number("--timeout", value, 1, INT_MAX, &vm->timeout);
	case OPTION_KERNEL_LOG:
		vm->kernel_log = value;
		return 0;
	case OPTION_DISPLAY:
		vm->display_module = value ?: "";
		return 0;
	case OPTION_SCREENSHOT:
		vm->screenshot_path = value;
		return 0;
	case OPTION_SCREENSHOT_AT:
		return parse_number("--screenshot-at", value, 1, INT_MAX, &vm->screenshot_at);
	case OPTION_MEMORY:
		return parse_number("--memory", value, 256, 1 << 20, &machine->memory_mib);
	case OPTION_CPUS:
		return parse_number("--cpus", value, 1, 8, &machine->cpus);
	case OPTION_THREADS:
		return parse_number("--threads", value, 1, FW_MAX_WORKERS, &machine->threads);
	default:
		if (argz_add(&machine->qemu_arguments, &machine->qemu_arguments_size, value))
			return fail("vm", "out of memory");
		return 0;
	}
}

static int parse(struct vm *vm, int argc, char **argv)
{
	static const struct option options[] = {
		{ "debug-kernel", no_argument, NULL, OPTION_DEBUG_KERNEL },
		{ "kernel", required_argument, NULL, OPTION_KERNEL },
		{ "accel", required_argument, NULL, OPTION_ACCEL },
		{ "board", required_argument, NULL, OPTION_BOARD },
		{ "audit", no_argument, NULL, OPTION_AUDIT },
		{ "module-options", required_argument, NULL, OPTION_MODULE_OPTIONS },
		{ "timeout", required_argument, NULL, OPTION_TIMEOUT },
		{ "kernel-log", required_argument, NULL, OPTION_KERNEL_LOG },
		{ "memory", required_argument, NULL, OPTION_MEMORY },
		{ "cpus", required_argument, NULL, OPTION_CPUS },
		{ "threads", required_argument, NULL, OPTION_THREADS },
		{ "qemu", required_argument, NULL, OPTION_QEMU },
		{ "display", optional_argument, NULL, OPTION_DISPLAY },
		{ "screenshot", required_argument, NULL, OPTION_SCREENSHOT },
		{ "screenshot-at", required_argument, NULL, OPTION_SCREENSHOT_AT },
		{ 0 },
	};
	static const struct syntax syntax = { help, options, take_option };
	int end = 1;

	while (end < argc && strcmp(argv[end], "--") != 0)
		end++;
	if (end == argc && argc > 1 && argv[1][0] != '-')
		return fail("vm", "put -- before the command: slvpu vm -- %s", argv[1]);
	if (parse_arguments(end, argv, &syntax, vm, NULL))
		return -1;
	if (end + 1 >= argc)
		return fail("vm", "no command; give one after --");
	if (vm->machine.kernel && vm->machine.debug_kernel)
		return fail("vm", "give either --kernel or --debug-kernel");
	vm->command = &argv[end + 1];
	return settle_display(vm);
}

/* For the signal handler. */
static volatile sig_atomic_t is_auditing;

static void on_signal(int number)
{
	static const char timed_out[] = "slvpu: vm: the time limit is reached\n";

	if (is_auditing)
		machine_end_audit();
	machine_stop();
	if (number == SIGALRM) {
		write_fully(STDERR_FILENO, timed_out, sizeof(timed_out) - 1);
		_exit(STATUS_TIMED_OUT);
	}
	raise(number);
}

static void catch_signals(void)
{
	static const int fatal[] = { SIGINT, SIGTERM, SIGHUP, SIGQUIT, SIGPIPE };
	struct sigaction action = { .sa_handler = on_signal, .sa_flags = SA_RESETHAND }, before;

	sigfillset(&action.sa_mask);
	for (size_t i = 0; i < ARRAY_SIZE(fatal); i++)
		if (!sigaction(fatal[i], NULL, &before) && before.sa_handler != SIG_IGN)
			sigaction(fatal[i], &action, NULL);
	sigaction(SIGALRM, &action, NULL);
}

PRINTF_LIKE(3, 4)
static void send_text(const struct vm *vm, enum message_type type, const char *format, ...)
{
	static char text[MESSAGE_MAX_SIZE];
	va_list args;

	va_start(args, format);
	vsnprintf(text, sizeof(text), format, args);
	va_end(args);
	channel_send(vm->watch.channel, type, text, strlen(text));
}

/* Later variables replace earlier ones. */
static void send_environment(const struct vm *vm)
{
	const char *path = getenv("PATH");

	for (char **variable = environ; *variable; variable++)
		send_text(vm, MESSAGE_VARIABLE, "%s", *variable);
	send_text(vm, MESSAGE_VARIABLE, "PATH=" GUEST_BIN ":%s:/usr/sbin:/sbin",
		  path ? path : "/usr/bin:/bin");
	send_text(vm, MESSAGE_VARIABLE, "LIBVA_DRIVERS_PATH=%s",
		  location_of(PART_VA_DRIVER_FOLDER));
	send_text(vm, MESSAGE_VARIABLE, "LIBVA_DRIVER_NAME=slvpu");
	send_text(vm, MESSAGE_VARIABLE, "MODPROBE_OPTIONS=-d /run/slvpu -C /run/slvpu/modprobe.d");
	send_text(vm, MESSAGE_VARIABLE, "TMPDIR=/run/tmp");
	send_text(vm, MESSAGE_VARIABLE, "XDG_CACHE_HOME=/run/tmp");
	send_text(vm, MESSAGE_VARIABLE, "XDG_RUNTIME_DIR=/run/tmp");
}

/* All that goes to the guest, on a thread that may wait. It is the other end that sees errors. */
static void *feed_guest(void *opaque)
{
	static char data[MESSAGE_MAX_SIZE];
	const struct vm *vm = opaque;
	ssize_t size;

	send_text(vm, MESSAGE_DIRECTORY, "%s", getcwd(data, sizeof(data)) ? data : "/");
	send_text(vm, MESSAGE_SLVPU, "%s", location_of(PART_COMMAND));
	if (vm->board)
		send_text(vm, MESSAGE_MODULE_OPTIONS, "board=%s %s", vm->board, vm->module_options);
	else
		send_text(vm, MESSAGE_MODULE_OPTIONS, "%s", vm->module_options);
	if (vm->display_module)
		send_text(vm, MESSAGE_DISPLAY_MODULE, "%s", vm->display_module);
	for (char **argument = vm->command; *argument; argument++)
		send_text(vm, MESSAGE_ARGUMENT, "%s", *argument);
	send_environment(vm);
	channel_send(vm->watch.channel, MESSAGE_RUN, NULL, 0);

	while ((size = read(STDIN_FILENO, data, sizeof(data))) > 0)
		if (channel_send(vm->watch.channel, MESSAGE_STDIN, data, size))
			break;
	channel_send(vm->watch.channel, MESSAGE_STDIN, NULL, 0);
	return NULL;
}

/* With signals blocked, a dead guest or a terminal that is not ours just fails its calls. */
static int start_feeding(struct vm *vm)
{
	sigset_t all, before;
	pthread_t thread;
	int error;

	sigfillset(&all);
	pthread_sigmask(SIG_SETMASK, &all, &before);
	error = pthread_create(&thread, NULL, feed_guest, vm);
	pthread_sigmask(SIG_SETMASK, &before, NULL);
	if (error)
		return fail("vm", "cannot start a thread: %s", strerror(error));
	pthread_detach(thread);
	return 0;
}

static int take_screenshot(struct vm *vm)
{
	const char *path = vm->screenshot_path;

	vm->screenshot_path = NULL;
	if (path && screenshot_save(&vm->watch.monitor, vm->machine.screenshot, path))
		vm->screenshot_failed = true;
	return vm->screenshot_failed ? -1 : 0;
}

/* Waits for the guest's data, and takes the screenshot if its time comes meanwhile. */
static int await_data(void *opaque)
{
	struct vm *vm = opaque;
	enum watch_event event;

	do {
		event = watch_wait(&vm->watch, vm->screenshot_path ? vm->screenshot_timer : -1);
	} while (event == WATCH_TIMER && !take_screenshot(vm));
	return event == WATCH_DATA ? 0 : -1;
}

/* Return: the command's exit status, or -1. */
static int relay_output(struct vm *vm)
{
	struct itimerspec delay = { .it_value.tv_sec = vm->screenshot_at };
	static struct message message;

	while (!channel_receive(vm->watch.channel, &message, await_data, vm)) {
		int fd = message.type == MESSAGE_STDOUT ? STDOUT_FILENO : STDERR_FILENO;

		if (message.type == MESSAGE_STATUS)
			return take_screenshot(vm) ?: (uint8_t)message.data[0];
		if (message.type == MESSAGE_STARTED && vm->screenshot_at)
			timerfd_settime(vm->screenshot_timer, 0, &delay, NULL);
		if (write_fully(fd, message.data, message.size))
			return fail("vm", "cannot write the output: %s", strerror(errno));
	}
	return vm->screenshot_failed ? -1 : machine_explain(&vm->machine, &vm->watch);
}

/* A command that has failed keeps its own status. */
static int add_audit(int status)
{
	int verdict = machine_end_audit();

	if (verdict < 0)
		verdict = fail("vm", "the audit is incomplete");
	return status ?: verdict;
}

static int run(struct vm *vm)
{
	struct machine_config *machine = &vm->machine;
	int status;

#ifndef __x86_64__
	return fail("vm", "the guest runs this machine's programs, so it needs an x86-64 build");
#endif
	if (location_init())
		return -1;
	machine->kernel_log = vm->kernel_log ?
				      open(vm->kernel_log, O_RDWR | O_CREAT | O_TRUNC, 0666) :
				      memfd_create("slvpu-kernel-log", 0);
	if (machine->kernel_log < 0)
		return fail(vm->kernel_log ? vm->kernel_log : "vm", "%s", strerror(errno));

	catch_signals();
	if (machine_prepare(machine))
		return -1;
	alarm(vm->timeout);
	status = machine_start(machine, &vm->watch);
	is_auditing = machine->audit && !status;
	status = status ?: start_feeding(vm) ?: relay_output(vm);
	machine_check();
	if (is_auditing)
		status = add_audit(status);
	machine_stop();
	return status;
}

int cmd_vm(int argc, char **argv)
{
	/* The feeding thread reads this until the process ends. */
	static struct vm vm = { .machine = { .memory_mib = 8192, .cpus = 1 },
				.module_options = "" };
	int status = parse(&vm, argc, argv) ? -1 : run(&vm);

	return status < 0 ? STATUS_FAILED : status;
}
