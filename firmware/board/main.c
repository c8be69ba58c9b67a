// SPDX-License-Identifier: MIT
/* slvpu-accel: runs the firmware as a PCI device of one QEMU, and ends when that does. */

#include <err.h>
#include <errno.h>
#include <fcntl.h>
#include <getopt.h>
#include <limits.h>
#include <malloc.h>
#include <sched.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/param.h>
#include <sys/stat.h>
#include <unistd.h>

#include "firmware/board/bus.h"
#include "firmware/board/device.h"
#include "firmware/board/sandbox.h"

#define EXIT_AUDIT_FAILED 1
#define EXIT_TROUBLE 2

/* Blocks of this size or more go back to the host as soon as they are freed. */
#define OWN_MAPPING_SIZE (1 << 20)

/* A session may use half, which holds a full DPB of the largest pictures and the largest job. */
#define DEFAULT_MEMORY_MIB (sizeof(size_t) > 4 ? 16384 : 1024)

static const char usage[] =
	"Usage: slvpu-accel --ram FILE (--socket PATH | --socket-fd N) [OPTION]...\n"
	"\n"
	"  --ram FILE          the guest's RAM, which QEMU maps with share=on\n"
	"  --socket PATH       listen there for QEMU's ivshmem-doorbell device\n"
	"  --socket-fd N       use a socket that is connected to it already\n"
	"  --threads N         decode on N threads (default: one for each CPU)\n"
	"  --audit             audit every request, and report at the end; an error gives status 1\n"
	"  --memory-limit MIB  the most memory that the guest can make it hold (default: 16384, or\n"
	"                      1024 in a 32-bit build)\n";

struct options {
	const char *ram;
	const char *socket_path;
	int socket_fd;
	unsigned int threads;
	size_t memory_limit;
	bool audit;
};

static long parse_number(const char *name, long min, long max)
{
	char *end;
	long value = strtol(optarg, &end, 10);

	if (end == optarg || *end || value < min || value > max)
		errx(EXIT_TROUBLE, "--%s takes a number from %ld to %ld", name, min, max);
	return value;
}

static unsigned int count_cpus(void)
{
	cpu_set_t cpus;

	return sched_getaffinity(0, sizeof(cpus), &cpus) ? 1 : CPU_COUNT(&cpus);
}

static void parse_options(struct options *options, int argc, char **argv)
{
	static const struct option table[] = {
		{ "ram", required_argument, NULL, 'r' },
		{ "socket", required_argument, NULL, 's' },
		{ "socket-fd", required_argument, NULL, 'f' },
		{ "threads", required_argument, NULL, 't' },
		{ "memory-limit", required_argument, NULL, 'm' },
		{ "audit", no_argument, NULL, 'a' },
		{ "help", no_argument, NULL, 'h' },
		{ 0 },
	};
	int option, sockets;

	while ((option = getopt_long(argc, argv, "", table, NULL)) != -1) {
		switch (option) {
		case 'r':
			options->ram = optarg;
			break;
		case 's':
			options->socket_path = optarg;
			break;
		case 'f':
			options->socket_fd = (int)parse_number("socket-fd", 0, INT_MAX);
			break;
		case 't':
			options->threads = parse_number("threads", 1, FW_MAX_WORKERS);
			break;
		case 'm':
			options->memory_limit =
				parse_number("memory-limit", 64, MIN(SIZE_MAX >> 20, 1 << 20));
			options->memory_limit <<= 20;
			break;
		case 'a':
			options->audit = true;
			break;
		case 'h':
			fputs(usage, stdout);
			exit(EXIT_SUCCESS);
		default:
			exit(EXIT_TROUBLE);
		}
	}
	sockets = (options->socket_path != NULL) + (options->socket_fd >= 0);
	if (optind < argc || !options->ram || sockets != 1) {
		fputs(usage, stderr);
		exit(EXIT_TROUBLE);
	}
}

static struct dma_memory map_ram(const char *path)
{
	int fd = open(path, O_RDWR);
	struct stat status;
	void *base;

	if (fd < 0 || fstat(fd, &status))
		err(EXIT_TROUBLE, "%s", path);
	if (!status.st_size)
		errx(EXIT_TROUBLE, "%s: is empty; give it the size of the guest's RAM first", path);
	base = mmap(NULL, status.st_size, PROT_READ | PROT_WRITE, MAP_SHARED, fd, 0);
	if (base == MAP_FAILED)
		err(EXIT_TROUBLE, "%s: cannot map it", path);
	close(fd);
	return (struct dma_memory){ base, status.st_size };
}

static int finish_audit(struct audit *audit, const struct slvpu_accel_regs *regs)
{
	bool failed;

	audit_read_registers(audit, regs);
	failed = audit_report(audit, stderr);
	audit_destroy(audit);
	return failed ? EXIT_AUDIT_FAILED : EXIT_SUCCESS;
}

int main(int argc, char **argv)
{
	struct options options = {
		.socket_fd = -1,
		.threads = MIN(count_cpus(), FW_MAX_WORKERS),
		.memory_limit = (size_t)DEFAULT_MEMORY_MIB << 20,
	};
	struct device_config config;
	struct device *device;
	struct bus bus;
	int ret;

	parse_options(&options, argc, argv);
	/* Left alone, malloc comes to keep frames in its heap, whose holes count against our limit. */
	mallopt(M_MMAP_THRESHOLD, OWN_MAPPING_SIZE);
	config.memory = map_ram(options.ram);
	if (options.socket_path)
		options.socket_fd = bus_accept(options.socket_path);
	if (options.socket_fd < 0)
		err(EXIT_TROUBLE, "%s", options.socket_path);
	if (bus_create(&bus, options.socket_fd))
		err(EXIT_TROUBLE, "cannot make the device's registers");

	config.regs = bus.regs;
	config.doorbell = bus.doorbell;
	config.interrupt_fd = bus.interrupt_fd;
	config.memory_limit = options.memory_limit;
	config.fw = fw_create(options.threads, FW_CPU_ALL);
	config.audit = options.audit ? audit_create() : NULL;
	device = config.fw && (config.audit || !options.audit) ? device_create(&config) : NULL;
	if (!device)
		errx(EXIT_TROUBLE, "cannot start the firmware: out of memory or threads");
	if (bus_attach(&bus))
		err(EXIT_TROUBLE, "cannot talk to QEMU");

	/* A sanitizer needs terabytes of shadow memory, and system calls of its own. */
	ret = BOARD_SANITIZED ? 0 : sandbox_enter(options.memory_limit);
	if (ret)
		errx(EXIT_TROUBLE, "cannot confine the process: %s", strerror(-ret));

	while (bus_wait(&bus))
		device_ring(device);

	device_destroy(device);
	fw_destroy(config.fw);
	return config.audit ? finish_audit(config.audit, config.regs) : EXIT_SUCCESS;
}
