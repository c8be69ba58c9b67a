// SPDX-License-Identifier: MIT
#include <argz.h>
#include <stdlib.h>
#include <string.h>

#include "userspace/vm/channel.h"
#include "userspace/vm/process.h"
#include "userspace/vm/qemu.h"

#define QEMU "qemu-system-x86_64"

/*
 * QEMU 7.2 has two faults that crash an emulated kernel. Its cmpxchg16b can leave a stale result in
 * the flags, and on threads of their own its CPUs can run code that has just been patched. This is
 * the oldest version that we have seen to have neither.
 */
#define SOUND_QEMU_VERSION 10

/* A panic ends QEMU. The guest's checks of its timers can fail when the host is busy. */
#define KERNEL_ARGUMENTS \
	"console=ttyS0 loglevel=4 panic=-1 oops=panic no_timer_check tsc=reliable mitigations=off"

/* The guest runs this system's programs. Emulating vector instructions is slower than lacking them. */
#ifdef __AVX__
#define EMULATED_CPU "max"
#else
#define EMULATED_CPU "Nehalem"
#endif

static long major_version(void)
{
	static const char label[] = " version ";
	struct program program = {};
	char text[128], *found;

	program_add_words(&program, QEMU " --version");
	if (!program_capture(&program, text, sizeof(text)))
		return 0;
	found = strstr(text, label);
	return found ? strtol(found + strlen(label), NULL, 10) : 0;
}

static void add_cpus(struct program *program, const struct machine_config *config, bool kvm)
{
	if (kvm)
		program_add_words(program, "-accel kvm -cpu max");
	else if (major_version() >= SOUND_QEMU_VERSION)
		program_add_words(program, "-accel tcg,thread=multi -cpu " EMULATED_CPU);
	else
		program_add_words(program, "-accel tcg,thread=single -cpu " EMULATED_CPU ",-cx16");
	program_add(program, "-smp");
	program_add(program, "%u", config->cpus);
}

static void add_memory(struct program *program, const struct machine_config *config, int ram)
{
	/* The accelerator expects RAM to be split at 2 GiB. */
	program_add_words(program,
			  "-machine q35,memory-backend=ram,max-ram-below-4g=2G,sata=off,smbus=off");
	program_add(program, "-object");
	program_add(program,
		    "memory-backend-file,id=ram,share=on,size=%uM,mem-path=/proc/self/fd/%d",
		    config->memory_mib, ram);
}

static void add_socket(struct program *program, const char *id, int fd)
{
	program_add(program, "-chardev");
	program_add(program, "socket,id=%s,fd=%d", id, fd);
}

static void add_devices(struct program *program, const struct machine_config *config,
			const struct qemu_wiring *wiring)
{
	add_socket(program, "bus", wiring->bus);
	program_add_words(program, "-device ivshmem-doorbell,chardev=bus,vectors=1");

	add_socket(program, "channel", wiring->channel);
	program_add_words(program, "-device virtio-serial-pci,max_ports=2");
	program_add_words(program, "-device virtserialport,chardev=channel");

	add_socket(program, "slvpu-monitor", wiring->monitor);
	program_add_words(program, "-qmp chardev:slvpu-monitor");

	program_add(program, "-chardev");
	program_add(program, "file,id=log,append=on,path=/proc/self/fd/%d", config->kernel_log);
	program_add_words(program, "-serial chardev:log");

	program_add_words(program, "-virtfs local,path=/,mount_tag=" ROOT_MOUNT_TAG
				   ",security_model=none,multidevs=remap,readonly=on");
	program_add_words(program, "-virtfs local,path=.,mount_tag=" WORK_MOUNT_TAG
				   ",security_model=none,multidevs=remap");

	if (config->display) {
		program_add(program, "-device");
		program_add(program, "%s", config->display);
	}
}

pid_t qemu_start(const struct machine_config *config, const struct qemu_wiring *wiring,
		 const char *boot_files, bool kvm)
{
	struct program program = {
		.inherited = { wiring->ram, wiring->bus, wiring->channel, wiring->monitor,
			       config->kernel_log, config->screenshot },
		.errors = wiring->messages,
	};

	program_add_words(&program,
			  QEMU " -nodefaults -no-user-config -no-reboot -display none -nic none");
	add_cpus(&program, config, kvm);
	add_memory(&program, config, wiring->ram);
	add_devices(&program, config, wiring);
	program_add(&program, "-kernel");
	program_add(&program, "%s/vmlinuz", boot_files);
	program_add(&program, "-initrd");
	program_add(&program, "%s/initramfs", boot_files);
	program_add(&program, "-append");
	program_add(&program, "%s", KERNEL_ARGUMENTS);
	program.failed |= argz_append(&program.arguments, &program.size, config->qemu_arguments,
				      config->qemu_arguments_size) != 0;
	return program_start(&program);
}

bool qemu_has_debugger(const struct machine_config *config)
{
	const char *argument = NULL;

	while ((argument =
			argz_next(config->qemu_arguments, config->qemu_arguments_size, argument))) {
		/* QEMU takes one dash or two. */
		const char *option = argument + !strncmp(argument, "--", 2);

		if (!strcmp(option, "-s") || !strcmp(option, "-gdb"))
			return true;
	}
	return false;
}
