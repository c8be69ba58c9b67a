// SPDX-License-Identifier: MIT
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <poll.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

#include "userspace/cli/cli.h"
#include "userspace/cli/location.h"
#include "userspace/vm/channel.h"
#include "userspace/vm/machine.h"
#include "userspace/vm/process.h"
#include "userspace/vm/qemu.h"

#define KVM_DEVICE "/dev/kvm"

/* Emulation boots the guest in less time than this, so a slower KVM would be no gain. */
#define KVM_TRIAL_MS 10000
#define BOOT_LIMIT_MS 300000

/* The accelerator first finishes the pictures that it has begun. */
#define REPORT_LIMIT_MS 60000
#define REPORT_POLL_MS 5

#define LOG_TAIL_SIZE 8192

enum outcome {
	NOT_STARTED = -1, /* and the reason has been given */
	BOOTED,
	STOPPED,
};

static volatile pid_t accelerator, qemu;

/* The folder that holds vmlinuz and initramfs. */
static char boot_files[PATH_MAX];

int machine_prepare(const struct machine_config *config)
{
	struct program script = { .foreground = true };

	if (config->accel == ACCEL_KVM && access(KVM_DEVICE, R_OK | W_OK))
		return fail(KVM_DEVICE, "%s; --accel tcg needs no KVM", strerror(errno));

	program_add(&script, "%s", location_of(PART_BOOT_SCRIPT));
	program_add(&script, "%s", location_of(PART_GUEST_INIT));
	if (config->kernel) {
		program_add(&script, "own");
		program_add(&script, "%s", config->kernel);
	} else {
		program_add(&script, "%s", config->debug_kernel ? "debug" : "stock");
	}
	if (!program_capture(&script, boot_files, sizeof(boot_files)))
		return fail("vm", "cannot prepare the guest's kernel");
	return 0;
}

static pid_t start_accelerator(const struct machine_config *config, int ram, int bus)
{
	struct program program = { .inherited = { ram, bus } };

	program_add(&program, "%s", location_of(PART_ACCELERATOR));
	program_add(&program, "--ram=/proc/self/fd/%d", ram);
	program_add(&program, "--socket-fd=%d", bus);
	if (config->threads)
		program_add(&program, "--threads=%u", config->threads);
	if (config->audit)
		program_add(&program, "--audit");
	return program_start(&program);
}

static int start_processes(const struct machine_config *config, struct watch *watch, bool kvm)
{
	int ram = memfd_create("slvpu-guest-ram", MFD_CLOEXEC);
	int monitor = monitor_open(&watch->monitor);
	int bus[2], channel[2], messages[2];
	struct qemu_wiring wiring;

	if (ram < 0 || monitor < 0 || ftruncate(ram, (off_t)config->memory_mib << 20) ||
	    socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, bus) ||
	    socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, channel) ||
	    pipe2(messages, O_CLOEXEC) || fcntl(messages[0], F_SETFL, O_NONBLOCK))
		return fail("vm", "cannot make the guest's RAM and sockets: %s", strerror(errno));
	watch->channel = channel[0];
	watch->messages = messages[0];
	wiring = (struct qemu_wiring){ ram, bus[1], channel[1], monitor, messages[1] };

	accelerator = start_accelerator(config, ram, bus[0]);
	if (accelerator)
		qemu = qemu_start(config, &wiring, boot_files, kvm);
	close(ram);
	close(monitor);
	close(bus[0]);
	close(bus[1]);
	close(channel[1]);
	close(messages[1]);
	return qemu ? 0 : -1;
}

static int await_data(void *watch)
{
	return watch_wait(watch, -1) == WATCH_DATA ? 0 : -1;
}

/* On trial, KVM has little time, and what QEMU prints is shown only if the guest boots. */
static enum outcome boot(const struct machine_config *config, struct watch *watch, enum accel accel)
{
	bool on_trial = accel == ACCEL_AUTO;
	static struct message greeting;

	*watch = (struct watch){
		.muted = on_trial,
		.debugged = qemu_has_debugger(config),
		.boot_limit_ms = on_trial ? KVM_TRIAL_MS : BOOT_LIMIT_MS,
	};
	if (start_processes(config, watch, accel != ACCEL_TCG))
		return NOT_STARTED;
	if (channel_receive(watch->channel, &greeting, await_data, watch))
		return STOPPED;
	watch->muted = false;
	watch->boot_limit_ms = 0;
	return BOOTED;
}

/*
 * Only booting the real kernel shows that KVM works. Where /dev/kvm is nested badly, it opens and
 * runs the BIOS, and then stops at an instruction that it cannot handle.
 */
static enum outcome emulate_instead(const struct machine_config *config, struct watch *watch)
{
	struct watch trial = *watch;
	enum outcome outcome;

	machine_stop();
	watch_close(&trial);
	/* A log that is no regular file keeps both consoles. */
	if (ftruncate(config->kernel_log, 0) && errno != EINVAL)
		return fail("vm", "cannot empty the kernel's log: %s", strerror(errno));

	/* If emulation fails too, KVM was not the cause. */
	outcome = boot(config, watch, ACCEL_TCG);
	if (outcome == BOOTED)
		report("vm", "KVM cannot run the guest (%s), so it is emulated",
		       *trial.cause ? trial.cause : "QEMU ended");
	return outcome;
}

int machine_start(const struct machine_config *config, struct watch *watch)
{
	enum accel accel = config->accel;
	enum outcome outcome;

	if (accel == ACCEL_AUTO && access(KVM_DEVICE, R_OK | W_OK))
		accel = ACCEL_TCG;
	outcome = boot(config, watch, accel);
	if (outcome == STOPPED && accel == ACCEL_AUTO)
		outcome = emulate_instead(config, watch);
	if (outcome == STOPPED)
		return machine_explain(config, watch);
	return outcome == BOOTED ? 0 : -1;
}

static void show_end_of_log(int log)
{
	off_t end = lseek(log, 0, SEEK_END);
	char tail[LOG_TAIL_SIZE];
	ssize_t size =
		pread(log, tail, sizeof(tail), end > LOG_TAIL_SIZE ? end - LOG_TAIL_SIZE : 0);

	if (size > 0)
		write_fully(STDERR_FILENO, tail, size);
}

int machine_explain(const struct machine_config *config, struct watch *watch)
{
	watch_relay_messages(watch);
	show_end_of_log(config->kernel_log);
	return fail("vm", "the guest stopped before the command ended%s%s",
		    *watch->cause ? ": " : "", watch->cause);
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

int machine_end_audit(void)
{
	int status;

	process_stop(&qemu);
	for (int waited = 0; accelerator && waited < REPORT_LIMIT_MS; waited += REPORT_POLL_MS) {
		if (waitpid(accelerator, &status, WNOHANG) > 0) {
			accelerator = 0;
			return WIFEXITED(status) && WEXITSTATUS(status) <= 1 ? WEXITSTATUS(status) :
									       -1;
		}
		poll(NULL, 0, REPORT_POLL_MS);
	}
	return -1;
}

void machine_stop(void)
{
	process_stop(&qemu);
	process_stop(&accelerator);
}
