// SPDX-License-Identifier: MIT
#include <endian.h>
#include <errno.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/eventfd.h>
#include <sys/queue.h>

#include "firmware/board/device.h"
#include "firmware/board/output.h"
#include "firmware/board/progress.h"
#include "firmware/board/session.h"

SLIST_HEAD(job_list, board_job);

/* A DECODE command that has been passed to the firmware. */
struct board_job {
	SLIST_ENTRY(board_job) link;
	struct device *device;
	uint32_t tag;
	struct output output;
	bool unfit; /* the picture turned out not to fit its buffer */
};

/**
 * struct device - the accelerator
 * @config: what it is made of
 * @sessions: its streams
 * @reset: the value of the reset register that was last obeyed
 * @ring_size: entries in each ring; 0 while the device is stopped
 * @commands: the command ring, in the guest's memory
 * @completions: the completion ring, likewise
 * @taken: commands read since the reset
 * @lock: protects @completed and @idle_jobs, which the workers share with the doorbell's thread
 * @completed: completions written since the reset
 * @idle_jobs: kept for reuse
 */
struct device {
	struct device_config config;
	struct sessions sessions;
	uint32_t reset;
	uint32_t ring_size;
	const uint8_t *commands;
	uint8_t *completions;
	uint32_t taken;

	pthread_mutex_t lock;
	uint32_t completed;
	struct job_list idle_jobs;
};

static uint32_t read_reg(const __le32 *reg)
{
	return le32toh(__atomic_load_n(reg, __ATOMIC_ACQUIRE));
}

static void write_reg(__le32 *reg, uint32_t value)
{
	__atomic_store_n(reg, htole32(value), __ATOMIC_RELEASE);
}

/*
 * A driver that has asked for a reset may be about to free its memory, so nothing may be written.
 */
static bool reset_requested(const struct device *device)
{
	return read_reg(&device->config.regs->reset) != device->reset;
}

static void complete(struct device *device, uint32_t tag, struct result result)
{
	struct slvpu_accel_completion completion = { htole32(tag), htole32(result.status), "" };

	if (result.reason)
		snprintf(completion.reason, sizeof(completion.reason), "%s", result.reason);

	show_progress(device->config.regs);
	pthread_mutex_lock(&device->lock);
	if (!reset_requested(device)) {
		size_t index = device->completed++ % device->ring_size;

		memcpy(device->completions + index * sizeof(completion), &completion,
		       sizeof(completion));
		write_reg(&device->config.regs->completed, device->completed);
	}
	pthread_mutex_unlock(&device->lock);
	eventfd_write(device->config.interrupt_fd, 1);
}

static struct board_job *get_job(struct device *device)
{
	struct board_job *job;

	pthread_mutex_lock(&device->lock);
	job = SLIST_FIRST(&device->idle_jobs);
	if (job)
		SLIST_REMOVE_HEAD(&device->idle_jobs, link);
	pthread_mutex_unlock(&device->lock);
	return job ? job : calloc(1, sizeof(*job));
}

static void put_job(struct device *device, struct board_job *job)
{
	pthread_mutex_lock(&device->lock);
	SLIST_INSERT_HEAD(&device->idle_jobs, job, link);
	pthread_mutex_unlock(&device->lock);
}

static void job_working(void *opaque)
{
	show_progress(((struct board_job *)opaque)->device->config.regs);
}

static void substream_found(void *opaque, unsigned int segment, size_t offset)
{
	audit_add_substream(((struct board_job *)opaque)->device->config.audit, segment, offset);
}

static bool audits_substreams(const struct device *device,
			      const struct slvpu_accel_command *command)
{
	return device->config.audit &&
	       audit_wants_substreams(device->config.audit, le16toh(command->session));
}

static void lines_done(void *opaque, const struct fw_frame *frame, int first, int end)
{
	struct board_job *job = opaque;

	show_progress(job->device->config.regs);
	job->unfit = !output_takes(&job->output, &frame->format);
	if (!job->unfit && !reset_requested(job->device))
		output_write(&job->output, frame, first, end);
}

static const char *describe_damage(unsigned int damage)
{
	if (damage & FW_DAMAGE_MISSING_REF)
		return "a reference picture is missing or unfit";
	if (damage & FW_DAMAGE_SLICE_DATA)
		return "slice data is cut short or breaks the syntax";
	if (damage & FW_DAMAGE_SLICE_ORDER)
		return "slices overlap or are out of order";
	return "a slice is missing";
}

static void job_done(void *opaque, unsigned int damage)
{
	struct board_job *job = opaque;
	struct device *device = job->device;
	struct result result = RESULT_OK;
	uint32_t tag = job->tag;

	if (job->unfit)
		result = result_invalid("the picture does not fit its buffer");
	else if (damage)
		result = (struct result){ SLVPU_ACCEL_DAMAGED, describe_damage(damage) };
	put_job(device, job);
	complete(device, tag, result);
}

static struct result submit(struct session *session, struct board_job *job,
			    const struct slvpu_accel_command *command)
{
	const struct slvpu_accel_picture *picture = &command->picture;
	struct fw_job fw_job = {
		.working = job_working,
		.substream = audits_substreams(job->device, command) ? substream_found : NULL,
		.lines_done = lines_done,
		.done = job_done,
		.opaque = job,
	};
	struct result result;
	const char *why;
	int ret;

	for (int i = 0; i < SLVPU_ACCEL_REFS; i++)
		if (picture->refs[i] != SLVPU_ACCEL_NO_SLOT)
			fw_job.refs[i] = session->slots[picture->refs[i]];
	result = gather_fill_job(&session->gather, &fw_job);
	if (!result.status)
		result = output_load(&job->output, &job->device->config.memory, picture,
				     &command->layout);
	if (result.status)
		return result;

	ret = fw_try_submit(session->fw, &fw_job, &session->slots[picture->slot], &why);
	if (ret == -ENOMEM)
		return RESULT_NO_MEMORY;
	return ret ? result_invalid(why) : RESULT_OK;
}

/* Return: a refusal, or success. After a success, job_done() completes the command. */
static struct result start_job(struct device *device, struct session *session,
			       const struct slvpu_accel_command *command)
{
	struct board_job *job = session_open(&device->sessions, session) ? get_job(device) : NULL;
	struct result result;

	if (!job)
		return RESULT_NO_MEMORY;
	job->device = device;
	job->tag = le32toh(command->tag);
	result = submit(session, job, command);
	if (result.status)
		put_job(device, job);
	return result;
}

static struct result add_slices(struct device *device, struct session *session,
				const struct slvpu_accel_command *command)
{
	return gather_add(&session->gather, &device->config.memory, &command->slices,
			  device->config.regs);
}

typedef struct result step_fn(struct device *device, struct session *session,
			      const struct slvpu_accel_command *command);

/* Repeats a step while it fails for lack of memory and more memory can be found. */
static struct result retry_for_memory(step_fn *step, struct device *device, struct session *session,
				      const struct slvpu_accel_command *command)
{
	enum remedy remedy = REMEDY_OWN_JOBS;

	do {
		struct result result = step(device, session, command);

		show_progress(device->config.regs);
		if (result.status != SLVPU_ACCEL_NO_MEMORY)
			return result;
	} while (session_make_room(&device->sessions, session, &remedy));
	return session_refuse(&device->sessions, session);
}

static struct result take_slices(struct device *device, struct session *session,
				 const struct slvpu_accel_command *command)
{
	const struct device_config *config = &device->config;
	struct result result = RESULT_OK;
	bool wanted = true;

	if (config->audit)
		result = audit_command(config->audit, &config->memory, command, config->regs,
				       &wanted);
	if (result.status || !wanted)
		return result;
	return retry_for_memory(add_slices, device, session, command);
}

/* Return: as start_job(). */
static struct result decode(struct device *device, struct session *session,
			    const struct slvpu_accel_command *command)
{
	struct result result = session_begin_picture(session, command);

	if (!result.status && command->slices.params_size)
		result = take_slices(device, session, command);
	if (!result.status)
		result = retry_for_memory(start_job, device, session, command);
	if (!result.status && audits_substreams(device, command)) {
		while (fw_session_wait(session->fw))
			show_progress(device->config.regs);
		audit_check_substreams(device->config.audit, le16toh(command->session),
				       &session->gather);
	}
	return result;
}

static bool sets_reserved_field(const struct slvpu_accel_command *command)
{
	return slvpu_any_set(command->layout.reserved, sizeof(command->layout.reserved)) ||
	       slvpu_any_set(command->picture.reserved, sizeof(command->picture.reserved));
}

static void close_session(struct device *device, unsigned int number)
{
	session_close(&device->sessions, &device->sessions.session[number]);
	if (device->config.audit)
		audit_close_session(device->config.audit, number);
}

static void execute(struct device *device, const struct slvpu_accel_command *command)
{
	unsigned int number = le16toh(command->session);
	uint32_t tag = le32toh(command->tag);
	struct result result = RESULT_OK;
	struct session *session;

	if (number >= SLVPU_ACCEL_SESSIONS || sets_reserved_field(command)) {
		complete(device, tag, result_invalid("the session or a reserved field is wrong"));
		return;
	}

	session = &device->sessions.session[number];
	switch (le16toh(command->opcode)) {
	case SLVPU_ACCEL_GATHER:
		/* Until the DECODE command comes, any picture may be among its references. */
		session->listed = UINT64_MAX;
		result = take_slices(device, session, command);
		if (result.status)
			gather_clear(&session->gather);
		break;
	case SLVPU_ACCEL_DECODE:
		result = decode(device, session, command);
		gather_clear(&session->gather);
		if (!result.status)
			return; /* job_done() completes it. */
		break;
	case SLVPU_ACCEL_CLOSE:
		close_session(device, number);
		break;
	default:
		result = result_invalid("the opcode is unknown");
	}
	complete(device, tag, result);
}

/* Afterwards no worker is running a job. */
static void release_memory(struct device *device)
{
	struct board_job *job;

	for (int i = 0; i < SLVPU_ACCEL_SESSIONS; i++)
		close_session(device, i);
	while ((job = SLIST_FIRST(&device->idle_jobs))) {
		SLIST_REMOVE_HEAD(&device->idle_jobs, link);
		output_free(&job->output);
		free(job);
	}
}

static void *map_ring(const struct device *device, const __le32 *low, const __le32 *high,
		      size_t entry_size)
{
	return dma_map(&device->config.memory, (uint64_t)read_reg(high) << 32 | read_reg(low),
		       (uint64_t)device->ring_size * entry_size);
}

static void reset(struct device *device)
{
	struct slvpu_accel_regs *regs = device->config.regs;

	release_memory(device);

	device->reset = read_reg(&regs->reset);
	device->ring_size = read_reg(&regs->ring_size);
	device->commands = map_ring(device, &regs->commands_lo, &regs->commands_hi,
				    sizeof(struct slvpu_accel_command));
	device->completions = map_ring(device, &regs->completions_lo, &regs->completions_hi,
				       sizeof(struct slvpu_accel_completion));
	if (!device->commands || !device->completions ||
	    device->ring_size > SLVPU_ACCEL_MAX_RING_SIZE ||
	    (device->ring_size & (device->ring_size - 1)))
		device->ring_size = 0;

	device->taken = 0;
	device->completed = 0;
	write_reg(&regs->submitted, 0);
	write_reg(&regs->completed, 0);
	write_reg(&regs->reset_done, device->reset);
}

/* A guest that overruns its ring cannot make the device hold more jobs than fit in it. */
static uint32_t room_for_commands(struct device *device)
{
	uint32_t outstanding;

	pthread_mutex_lock(&device->lock);
	outstanding = device->taken - device->completed;
	pthread_mutex_unlock(&device->lock);
	return device->ring_size - outstanding;
}

void device_ring(struct device *device)
{
	struct slvpu_accel_command command;

	if (device->config.audit)
		audit_read_registers(device->config.audit, device->config.regs);
	if (reset_requested(device))
		reset(device);

	for (uint32_t room = room_for_commands(device); room && !reset_requested(device); room--) {
		if (device->taken == read_reg(&device->config.regs->submitted))
			break;
		memcpy(&command,
		       device->commands + device->taken++ % device->ring_size * sizeof(command),
		       sizeof(command));
		execute(device, &command);
	}
}

struct device *device_create(const struct device_config *config)
{
	struct device *device = calloc(1, sizeof(*device));
	struct slvpu_accel_regs *regs = config->regs;

	if (!device || !fw_limit_memory(config->fw, config->memory_limit)) {
		free(device);
		return NULL;
	}
	device->config = *config;
	device->sessions.fw = config->fw;
	device->sessions.regs = regs;
	device->sessions.memory_limit = config->memory_limit;
	pthread_mutex_init(&device->lock, NULL);

	write_reg(&regs->version, SLVPU_ACCEL_VERSION);
	write_reg(&regs->doorbell, config->doorbell);
	write_reg(&regs->useful_jobs, fw_useful_jobs(config->fw));
	write_reg(&regs->memory_mib, config->memory_limit >> 20);
	write_reg(&regs->features, SLVPU_ACCEL_FEATURE_SPARE_SLOTS | SLVPU_ACCEL_FEATURE_LAYOUTS |
					   (config->audit ? SLVPU_ACCEL_FEATURE_AUDIT : 0));
	write_reg(&regs->magic, SLVPU_ACCEL_MAGIC);
	return device;
}

void device_destroy(struct device *device)
{
	release_memory(device);
	pthread_mutex_destroy(&device->lock);
	free(device);
}
