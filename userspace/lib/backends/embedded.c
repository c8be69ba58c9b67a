// SPDX-License-Identifier: MIT
/* The backend that hands jobs straight to the firmware, and its frames straight to the caller. */
#include <errno.h>
#include <sched.h>
#include <stdlib.h>
#include <string.h>
#include <sys/epoll.h>
#include <sys/eventfd.h>
#include <unistd.h>

#include "firmware/firmware.h"
#include "userspace/lib/api/frame.h"
#include "userspace/lib/api/inspection.h"
#include "userspace/lib/backends/backend.h"

#define MAX_JOBS 128

/**
 * struct embedded - a firmware of our own, with one session
 * @backend: its interface; the descriptor is an eventfd
 * @codec: of the stream
 * @log: where messages go
 * @fw: the firmware
 * @session: its session
 * @inspect: each job records how its picture was coded
 * @threaded: jobs finish on other threads, so the descriptor is in use
 * @depth: how many jobs may be unfinished
 * @submitted: counts jobs
 * @finished: counts those that the firmware has done
 * @collected: counts those that the decoder has been told about
 * @damage: of each job between @collected and @finished
 */
struct embedded {
	struct backend backend;
	const struct codec *codec;
	const struct slvpu_log *log;
	struct fw *fw;
	struct fw_session *session;
	bool inspect;
	bool threaded;
	unsigned int depth;
	unsigned int submitted;
	atomic_uint finished;
	unsigned int collected;
	unsigned int damage[MAX_JOBS];
};

static struct embedded *to_embedded(struct backend *backend)
{
	return container_of(backend, struct embedded, backend);
}

static void job_done(void *opaque, unsigned int damage)
{
	struct embedded *e = opaque;

	e->damage[e->finished % MAX_JOBS] = damage;
	e->finished++;
	if (e->threaded)
		eventfd_write(e->backend.fd, 1);
}

static void release_surface(void *surface)
{
	fw_frame_unref(surface);
}

static void attach_frame(struct picture *picture, struct fw_frame *frame)
{
	struct frame_layout layout = {
		.plane = { frame->plane[0], frame->plane[1] },
		.stride = { frame->stride[0], frame->stride[1] },
		.bytes = frame->format.sample_bytes,
	};

	picture->surface = frame;
	picture->release_surface = release_surface;
	frame_set_layout(&picture->frame, &layout);
}

static int embedded_submit(struct backend *backend, const struct backend_job *job)
{
	struct embedded *e = to_embedded(backend);
	struct fw_job fw_job = {
		.bitstream = job->bitstream.data,
		.bitstream_size = job->bitstream.size,
		.done = job_done,
		.opaque = e,
	};
	struct fw_frame *frame;
	const char *why;
	int ret;

	if (e->submitted - e->collected >= e->depth)
		return -EAGAIN;
	e->codec->fill_firmware_job(job, &fw_job);
	for (int i = 0; i < PICTURE_MAX_REFS; i++) {
		const struct picture *ref = job->picture->refs[i];

		/* A picture from before a change of backend is of no use to this one. */
		if (ref && ref->release_surface == release_surface)
			fw_job.refs[i] = ref->surface;
	}
	if (e->inspect) {
		fw_job.inspection = inspection_begin(e->codec, job);
		if (!fw_job.inspection)
			return log_no_memory(e->log);
	}

	ret = fw_submit(e->session, &fw_job, &frame, &why);
	if (ret == -ENOMEM)
		return log_no_memory(e->log);
	if (ret)
		return backend_refuse(backend, ret, "%s", why);
	e->submitted++;
	attach_frame(job->picture, frame);
	return 0;
}

static void report_damage(struct embedded *e, struct picture *picture, unsigned int damage)
{
	if (damage & FW_DAMAGE_SLICE_DATA)
		picture_damaged(picture, e->log, "slice data is cut short or corrupt");
	else if (damage & FW_DAMAGE_MISSING_SLICE)
		picture_damaged(picture, e->log, "slices are missing");
	if (damage & FW_DAMAGE_SLICE_ORDER)
		picture_damaged(picture, e->log, "slices overlap or are out of order");
	if ((damage & FW_DAMAGE_MISSING_REF) && !(picture->frame.flags & SLVPU_FRAME_DAMAGED))
		picture_damaged(picture, e->log, "a reference picture is missing");
}

static int embedded_collect(struct backend *backend, struct picture *picture)
{
	struct embedded *e = to_embedded(backend);
	unsigned int damage;
	eventfd_t events;

	/* Look again after resetting the descriptor, or a job that ends in between wakes no one. */
	if (e->collected == e->finished)
		eventfd_read(backend->fd, &events);
	if (e->collected == e->finished)
		return -EAGAIN;

	damage = e->damage[e->collected++ % MAX_JOBS];
	report_damage(e, picture, damage);
	inspection_end(picture);
	return 0;
}

static void embedded_close(struct backend *backend)
{
	struct embedded *e = to_embedded(backend);

	if (e->session)
		fw_session_destroy(e->session);
	if (e->fw)
		fw_destroy(e->fw);
	if (backend->fd >= 0)
		close(backend->fd);
	free(e);
}

static unsigned int count_cpus(void)
{
	cpu_set_t cpus;

	if (sched_getaffinity(0, sizeof(cpus), &cpus))
		return 1;
	return MIN(CPU_COUNT(&cpus), SLVPU_MAX_THREADS);
}

static const struct {
	const char *name;
	unsigned int cpu_mask;
} levels[] = {
	[SLVPU_SIMD_AUTO] = { "auto", FW_CPU_ALL },
	[SLVPU_SIMD_NONE] = { "none", 0 },
	[SLVPU_SIMD_AVX2] = { "avx2", FW_CPU_X86_AVX2 },
	[SLVPU_SIMD_AVX512] = { "avx512", FW_CPU_X86_AVX2 | FW_CPU_X86_AVX512 },
};

/* Returns a mask of &enum fw_cpu_flag, or an error. */
static int choose_cpu_mask(enum slvpu_simd limit, const struct slvpu_log *log)
{
	const char *name = getenv("SLVPU_SIMD");

	if (limit != SLVPU_SIMD_AUTO || !name || !*name)
		return (int)levels[limit].cpu_mask;
	for (size_t i = 0; i < ARRAY_SIZE(levels); i++)
		if (!strcmp(name, levels[i].name))
			return (int)levels[i].cpu_mask;
	return log_fatal(log, -EINVAL, "SLVPU_SIMD is '%s', not none, avx2 or avx512", name);
}

int embedded_open(struct backend **backend, const struct codec *codec,
		  const struct slvpu_settings *settings)
{
	unsigned int threads = settings->threads ?: count_cpus();
	int cpu_mask = choose_cpu_mask(settings->simd, &settings->log);
	struct embedded *e;

	if (cpu_mask < 0)
		return cpu_mask;
	e = calloc(1, sizeof(*e));
	if (!e)
		return log_no_memory(&settings->log);
	e->backend.fd = eventfd(0, EFD_CLOEXEC | EFD_NONBLOCK);
	e->backend.events = EPOLLIN;
	e->backend.submit = embedded_submit;
	e->backend.collect = embedded_collect;
	e->backend.close = embedded_close;
	e->codec = codec;
	e->log = &settings->log;
	e->inspect = settings->flags & SLVPU_INSPECT;
	e->threaded = threads > 1;
	e->fw = fw_create(e->threaded ? threads : 0, cpu_mask);
	if (e->fw)
		e->session = fw_session_create(e->fw, SIZE_MAX);
	if (!e->session || e->backend.fd < 0) {
		embedded_close(&e->backend);
		return log_fatal(&settings->log, -ENOMEM, "out of memory, threads or descriptors");
	}
	e->depth = MIN(fw_useful_jobs(e->fw), MAX_JOBS);
	*backend = &e->backend;
	return 0;
}

int embedded_describe(struct slvpu_device *device, const struct slvpu_log *log)
{
	int cpu_mask = choose_cpu_mask(SLVPU_SIMD_AUTO, log);
	struct fw *fw;

	if (cpu_mask < 0)
		return cpu_mask;
	fw = fw_create(0, cpu_mask);
	if (!fw)
		return log_no_memory(log);
	for (size_t i = SLVPU_SIMD_NONE; i < ARRAY_SIZE(levels); i++)
		if (levels[i].cpu_mask == fw_cpu_flags(fw))
			device->simd = i;
	fw_destroy(fw);

	device->path = "embedded";
	device->driver = "slvpu";
	device->name = "the firmware, in this process";
	device->flags = SLVPU_DEVICE_FRAME_BASED;
	device->threads = count_cpus();
	return 0;
}
