// SPDX-License-Identifier: MIT
#include <argz.h>
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <signal.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

#include "userspace/cli/cli.h"
#include "userspace/cli/location.h"
#include "userspace/vm/channel.h"
#include "userspace/vm/machine.h"

#define QEMU "qemu-system-x86_64"
#define MAX_INHERITED 6

/* A panic ends QEMU. The guest's checks of its timers can fail when the host is busy. */
#define KERNEL_ARGUMENTS \
	"console=ttyS0 loglevel=4 panic=-1 oops=panic no_timer_check tsc=reliable mitigations=off"

/**
 * struct program - a process about to start
 * @arguments: an argz vector
 * @size: its bytes
 * @failed: memory ran out for an argument
 * @inherited: descriptors that it keeps; 0 is none
 * @output: its standard output, or 0 for this process's standard error
 * @foreground: the terminal's signals reach it
 */
struct program {
	char *arguments;
	size_t size;
	bool failed;
	int inherited[MAX_INHERITED];
	int output;
	bool foreground;
};

/* The guest's RAM, and both ends of the sockets. */
struct wiring {
	int ram;
	int bus[2];
	int channel[2];
};

static volatile pid_t accelerator, qemu;

PRINTF_LIKE(2, 3) static void add(struct program *program, const char *format, ...)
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

/* Adds arguments that are separated by spaces. */
static void add_words(struct program *program, const char *words)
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
	dup2(program->output ? program->output : STDERR_FILENO, STDOUT_FILENO);
	for (int i = 0; i < MAX_INHERITED && program->inherited[i]; i++)
		fcntl(program->inherited[i], F_SETFD, 0);
	execvp(argv[0], argv);
	fail(argv[0], "%s", strerror(errno));
	_exit(STATUS_FAILED);
}

/* Frees the arguments. Return: the process, or 0 after saying why not. */
static pid_t start(struct program *program)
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

/* Sets @folder to the one that holds vmlinuz and initramfs. */
static int prepare_boot_files(const struct machine_config *config, char *folder, size_t size)
{
	struct program script = { .foreground = true };
	int status = -1;
	ssize_t length;
	pid_t pid;

	script.output = memfd_create("slvpu-boot-files", MFD_CLOEXEC);
	if (script.output < 0)
		return fail("vm", "cannot make a file in memory: %s", strerror(errno));
	add(&script, "%s", location_of(PART_BOOT_SCRIPT));
	add(&script, "%s", config->debug_kernel ? "debug" : "stock");
	add(&script, "%s", location_of(PART_GUEST_INIT));
	pid = start(&script);
	if (pid)
		waitpid(pid, &status, 0);

	length = pread(script.output, folder, size, 0);
	close(script.output);
	if (status || length <= 0)
		return fail("vm", "cannot prepare the guest's kernel");
	folder[length - 1] = '\0';
	return 0;
}

static pid_t start_accelerator(const struct machine_config *config, const struct wiring *wiring)
{
	struct program program = { .inherited = { wiring->ram, wiring->bus[0] } };

	add(&program, "%s", location_of(PART_ACCELERATOR));
	add(&program, "--ram=/proc/self/fd/%d", wiring->ram);
	add(&program, "--socket-fd=%d", wiring->bus[0]);
	if (config->threads)
		add(&program, "--threads=%u", config->threads);
	return start(&program);
}

static void add_machine(struct program *program, const struct machine_config *config,
			const struct wiring *wiring)
{
	add_words(program, QEMU " -nodefaults -no-user-config -no-reboot -display none -nic none");
	/* The accelerator expects RAM to be split at 2 GiB. */
	add_words(program,
		  "-machine q35,memory-backend=ram,max-ram-below-4g=2G,sata=off,smbus=off");
	/*
	 * Emulating later vector instructions is slower than doing without them. QEMU 7.2's cmpxchg16b
	 * can leave a stale result in the flags, and the kernel's allocator then double-faults.
	 */
	add_words(program,
		  access("/dev/kvm", R_OK | W_OK) ? "-cpu Nehalem,-cx16" : "-cpu max -accel kvm");
	/* On threads of their own, QEMU 7.2's CPUs can run code that the kernel has just patched. */
	add_words(program, "-accel tcg,thread=single");
	add(program, "-smp");
	add(program, "%u", config->cpus);
	add(program, "-object");
	add(program, "memory-backend-file,id=ram,share=on,size=%uM,mem-path=/proc/self/fd/%d",
	    config->memory_mib, wiring->ram);
}

static void add_devices(struct program *program, const struct machine_config *config,
			const struct wiring *wiring)
{
	add(program, "-chardev");
	add(program, "socket,id=bus,fd=%d", wiring->bus[1]);
	add_words(program, "-device ivshmem-doorbell,chardev=bus,vectors=1");

	add(program, "-chardev");
	add(program, "socket,id=channel,fd=%d", wiring->channel[1]);
	add_words(program, "-device virtio-serial-pci,max_ports=2");
	add_words(program, "-device virtserialport,chardev=channel");

	add(program, "-chardev");
	add(program, "file,id=log,append=on,path=/proc/self/fd/%d", config->kernel_log);
	add_words(program, "-serial chardev:log");

	add_words(program, "-virtfs local,path=/,mount_tag=" ROOT_MOUNT_TAG
			   ",security_model=none,multidevs=remap,readonly=on");
	add_words(program, "-virtfs local,path=.,mount_tag=" WORK_MOUNT_TAG
			   ",security_model=none,multidevs=remap");
}

static void add_display(struct program *program, const struct machine_config *config)
{
	int *inherited = program->inherited;

	if (!config->display)
		return;
	add(program, "-device");
	add(program, "%s", config->display);
	if (!config->screenshot)
		return;
	add(program, "-chardev");
	add(program, "socket,id=monitor,fd=%d", config->screenshot->monitor[1]);
	add_words(program, "-mon chardev=monitor,mode=control");
	while (*inherited)
		inherited++;
	inherited[0] = config->screenshot->monitor[1];
	inherited[1] = config->screenshot->image;
}

static pid_t start_qemu(const struct machine_config *config, const struct wiring *wiring,
			const char *boot_files)
{
	struct program program = {
		.inherited = { wiring->ram, wiring->bus[1], wiring->channel[1],
			       config->kernel_log },
	};

	add_machine(&program, config, wiring);
	add_devices(&program, config, wiring);
	add_display(&program, config);
	add(&program, "-kernel");
	add(&program, "%s/vmlinuz", boot_files);
	add(&program, "-initrd");
	add(&program, "%s/initramfs", boot_files);
	add(&program, "-append");
	add(&program, "%s", KERNEL_ARGUMENTS);
	program.failed |= argz_append(&program.arguments, &program.size, config->qemu_arguments,
				      config->qemu_arguments_size) != 0;
	return start(&program);
}

int machine_start(const struct machine_config *config)
{
	char boot_files[PATH_MAX];
	struct wiring wiring;

	if (prepare_boot_files(config, boot_files, sizeof(boot_files)))
		return -1;

	wiring.ram = memfd_create("slvpu-guest-ram", MFD_CLOEXEC);
	if (wiring.ram < 0 || ftruncate(wiring.ram, (off_t)config->memory_mib << 20) ||
	    socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, wiring.bus) ||
	    socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, wiring.channel))
		return fail("vm", "cannot make the guest's RAM and sockets: %s", strerror(errno));

	accelerator = start_accelerator(config, &wiring);
	if (accelerator)
		qemu = start_qemu(config, &wiring, boot_files);
	close(wiring.ram);
	close(wiring.bus[0]);
	close(wiring.bus[1]);
	close(wiring.channel[1]);
	if (config->screenshot)
		close(config->screenshot->monitor[1]);
	if (qemu)
		return wiring.channel[0];

	close(wiring.channel[0]);
	machine_stop();
	return -1;
}

void machine_check(void)
{
	int status;

	if (!accelerator || waitpid(accelerator, &status, WNOHANG) <= 0)
		return;
	accelerator = 0;
	if (WIFSIGNALED(status))
		report("vm", "the accelerator died: %s", strsignal(WTERMSIG(status)));
}

static void stop(volatile pid_t *process)
{
	pid_t pid = *process;

	if (!pid)
		return;
	kill(pid, SIGKILL);
	*process = 0;
	waitpid(pid, NULL, 0);
}

void machine_stop(void)
{
	stop(&qemu);
	stop(&accelerator);
}
