/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The slvpu stateless decoder driver.
 *
 * Locks nest in this order: the media device's req_queue_mutex, slvpu_dev.ioctl_lock,
 * slvpu_ctx.job_lock, the control handler's lock or slvpu_dev.state_lock, slvpu_dev.ring_lock.
 */
#ifndef SLVPU_H
#define SLVPU_H

#include <linux/fault-inject.h>
#include <linux/workqueue.h>
#include <media/media-device.h>
#include <media/v4l2-ctrls.h>
#include <media/v4l2-device.h>
#include <media/v4l2-mem2mem.h>

#include "driver/boards.h"
#include "driver/codec.h"
#include "driver/command.h"
#include "driver/errors.h"
#include "driver/ring.h"

#define SLVPU_NAME "slvpu"

/* Each session has its share of the ring, so a command always finds room there. */
#define SLVPU_SESSION_JOBS (SLVPU_RING_SIZE / SLVPU_ACCEL_SESSIONS)

#define SLVPU_MAX_FORMATS 32

/**
 * struct slvpu_shape - which kind of decoder the driver presents, from its module parameters
 * @board: the board that it imitates, or NULL
 * @habits: the &enum slvpu_habit bits of that board
 * @formats: the capture formats, best first
 * @num_formats: elements in @formats, at least one
 * @decode_mode: 0 is slice-based, 1 frame-based
 * @start_code: 0 is none, 1 Annex B
 * @stride_align: of bytesperline in a linear format, a power of two
 * @multiplanar: the multi-planar API rather than the single-planar
 * @extensions: our own controls and codecs
 * @entry_points: the control for entry points
 */
struct slvpu_shape {
	const struct slvpu_board *board;
	u32 habits;
	struct slvpu_capture formats[SLVPU_MAX_FORMATS];
	unsigned int num_formats;
	struct slvpu_choice decode_mode;
	struct slvpu_choice start_code;
	unsigned int stride_align;
	bool multiplanar;
	bool extensions;
	bool entry_points;
};

enum slvpu_counter {
	SLVPU_COUNT_REQUESTS,
	SLVPU_COUNT_REFUSED_REQUESTS,
	SLVPU_COUNT_PICTURES,
	SLVPU_COUNT_FAILED_PICTURES,
	SLVPU_COUNT_INTERRUPTS,
	SLVPU_COUNT_POLLED_COMPLETIONS,
	SLVPU_COUNT_RESETS,
	SLVPU_NUM_COUNTERS,
};

enum slvpu_state {
	SLVPU_RESETTING,
	SLVPU_RUNNING,
	SLVPU_GONE,
};

/**
 * struct slvpu_dev - one accelerator. It lives until it is unbound and its last file is closed.
 * @dev: its device on the bus
 * @dma_dev: the device that memory is mapped for
 * @released: in the list of devices that wait to be freed
 * @shape: what the driver offers
 * @v4l2_dev: also counts the references to this structure
 * @mdev: the media device, for requests
 * @vdev: the video device
 * @m2m_dev: for the mem2mem helpers
 * @ioctl_lock: serialises the ioctls of every context
 * @doorbell: the bus's doorbell register
 * @doorbell_value: what to write there
 * @job_limit: how many jobs a context may have under way
 * @features: that register
 * @state_lock: held across a reset, which therefore holds up commands
 * @contexts: every open context; changes under both @ioctl_lock and @state_lock
 * @ring_lock: protects @ring, @sessions and what is marked so in contexts and jobs
 * @ring: the rings
 * @state: changes under both @state_lock and @ring_lock
 * @sessions: the context that has each of the accelerator's sessions
 * @watchdog: runs while any command is outstanding
 * @progress: that register when it was last read; under @state_lock
 * @stalled_ms: how long it has not changed with commands outstanding; under @state_lock
 * @counters: by &enum slvpu_counter
 * @fail_irq: injected fault: an interrupt is lost
 * @fail_command: injected fault: a command never completes
 * @debugfs: the device's folder there
 */
struct slvpu_dev {
	struct device *dev;
	struct device *dma_dev;
	struct llist_node released;
	struct slvpu_shape shape;

	struct v4l2_device v4l2_dev;
	struct media_device mdev;
	struct video_device vdev;
	struct v4l2_m2m_dev *m2m_dev;
	struct mutex ioctl_lock; /* see above */

	void __iomem *doorbell;
	u32 doorbell_value;
	unsigned int job_limit;
	u32 features;

	struct mutex state_lock; /* see above */
	struct list_head contexts;

	spinlock_t ring_lock; /* see above */
	struct slvpu_ring ring;
	enum slvpu_state state;
	struct slvpu_ctx *sessions[SLVPU_ACCEL_SESSIONS];
	struct delayed_work watchdog;
	u32 progress;
	unsigned int stalled_ms;

	atomic_long_t counters[SLVPU_NUM_COUNTERS];
	struct fault_attr fail_irq;
	struct fault_attr fail_command;
	struct dentry *debugfs;
};

/* Coherent DMA memory. */
struct slvpu_dma {
	void *cpu;
	dma_addr_t address;
	size_t size;
};

/**
 * struct slvpu_buffer - a buffer of either queue
 * @m2m: must come first
 * @segments: the scatter-gather lists of its planes, back to back; the context owns them
 * @order: its place among all the buffers that its context has had queued
 */
struct slvpu_buffer {
	struct v4l2_m2m_buffer m2m;
	struct slvpu_dma *segments;
	u64 order;
};

/**
 * struct slvpu_picture - a picture on its way through the driver
 * @dst: its capture buffer
 * @refs: the slot of each entry of its DPB
 * @used_slots: a bit for each slot that its slices refer to
 * @order: that of the buffer of its first request
 * @bytes: of its slices so far
 * @resets: how many resets there had been when it began
 * @audit_flags: the SLVPU_ACCEL_AUDIT_* of its next request
 * @gathered: the accelerator has been given slices of it
 */
struct slvpu_picture {
	struct vb2_v4l2_buffer *dst;
	u8 refs[SLVPU_ACCEL_REFS];
	u64 used_slots;
	u64 order;
	u64 bytes;
	long resets;
	u8 audit_flags;
	bool gathered;
};

/**
 * struct slvpu_job - at most one command, and the buffers that go back when it is complete
 * @src: the request's buffer, or NULL
 * @picture: the picture that this job finishes; its dst is NULL if there is none
 * @params: the request's controls; the memory is kept for the next job in this place
 * @load: the size of its work, in luma samples and bytes of slices
 * @busy: the accelerator has the command; under the ring lock
 * @error: why the request or the command did not go well; under the ring lock while @busy
 */
struct slvpu_job {
	struct vb2_v4l2_buffer *src;
	struct slvpu_picture picture;
	struct slvpu_dma params;
	u64 load;
	bool busy;
	struct slvpu_ctrl_error error;
};

/**
 * struct slvpu_ctx - one open file
 * @fh: the file handle
 * @dev: its device
 * @node: in &slvpu_dev.contexts
 * @ctrl_handler: its controls
 * @ctrls: by codec and by place in that codec's table; NULL if not offered
 * @codec: the index of the coded format in slvpu_codecs
 * @coded: the OUTPUT format
 * @decoded: the CAPTURE format; its sizeimage is that of the first plane of memory
 * @decoded_chosen: the client has set @decoded
 * @assumed: the sequence that capture formats are offered for, with a depth of 0 if any will do;
 *	under the control handler's lock
 * @src_segments: the scatter-gather list of each OUTPUT buffer
 * @dst_segments: and of each CAPTURE buffer
 * @errors: what its error controls report
 * @buffers_queued: counts the buffers of both queues
 * @calls: a bit for each step of the initialisation that the client has made
 * @work: retires and starts jobs
 * @idle: woken when the last job has been retired
 * @job_lock: protects the rest, up to @slot_resets
 * @src_streaming: requests may be taken
 * @dst_streaming: capture buffers may be taken, and @session is valid
 * @src_sequence: the number of the next OUTPUT buffer
 * @dst_sequence: the number of the next CAPTURE buffer
 * @jobs: a queue, retired in order
 * @started: jobs ever started
 * @retired: jobs ever retired
 * @held: the picture that waits for more slices, if its dst is set
 * @flush: @held is to be decoded as it is
 * @picture_error: that of the jobs retired since the last picture was
 * @slots: the reference pictures as the next job will find them
 * @damaged_slots: a bit for each slot whose last retired picture had an error
 * @slot_resets: &slvpu_picture.resets of each of those pictures
 * @session: its session of the accelerator
 * @busy_jobs: commands outstanding; under the ring lock
 * @stalled_ms: how long none of those has completed; under the ring lock
 *
 * The formats do not change while there are capture buffers, so jobs read them without a lock.
 */
struct slvpu_ctx {
	struct v4l2_fh fh;
	struct slvpu_dev *dev;
	struct list_head node;

	struct v4l2_ctrl_handler ctrl_handler;
	struct v4l2_ctrl *ctrls[SLVPU_NUM_CODECS][SLVPU_MAX_CONTROLS];
	unsigned int codec;
	struct v4l2_pix_format coded;
	struct v4l2_pix_format decoded;
	bool decoded_chosen;
	struct slvpu_sequence assumed;
	struct slvpu_dma src_segments[VB2_MAX_FRAME];
	struct slvpu_dma dst_segments[SLVPU_ACCEL_SLOTS];
	struct slvpu_errors errors;
	atomic64_t buffers_queued;
	unsigned long calls;

	struct work_struct work;
	wait_queue_head_t idle;
	struct mutex job_lock; /* see above */
	bool src_streaming;
	bool dst_streaming;
	u32 src_sequence;
	u32 dst_sequence;
	struct slvpu_job jobs[SLVPU_SESSION_JOBS];
	unsigned int started;
	unsigned int retired;
	struct slvpu_picture held;
	bool flush;
	struct slvpu_ctrl_error picture_error;
	struct slvpu_slots slots;
	u64 damaged_slots;
	long slot_resets[SLVPU_ACCEL_SLOTS];

	unsigned int session;
	unsigned int busy_jobs;
	unsigned int stalled_ms;
};

static inline struct slvpu_ctx *slvpu_file_ctx(struct file *file)
{
	return container_of((struct v4l2_fh *)file->private_data, struct slvpu_ctx, fh);
}

static inline struct slvpu_buffer *slvpu_vb2_buffer(struct vb2_buffer *vb)
{
	return container_of(vb, struct slvpu_buffer, m2m.vb.vb2_buf);
}

/* How many of slvpu_codecs the device offers. */
static inline unsigned int slvpu_num_codecs(const struct slvpu_ctx *ctx)
{
	return ctx->dev->shape.extensions ? SLVPU_NUM_CODECS : SLVPU_NUM_MAINLINE_CODECS;
}

static inline const struct slvpu_codec *slvpu_ctx_codec(const struct slvpu_ctx *ctx)
{
	return slvpu_codecs[ctx->codec];
}

static inline bool slvpu_has_habit(const struct slvpu_ctx *ctx, enum slvpu_habit habit)
{
	return ctx->dev->shape.habits & habit;
}

static inline const struct v4l2_frmsize_stepwise *slvpu_sizes(const struct slvpu_ctx *ctx,
							      const struct slvpu_codec *codec)
{
	return ctx->dev->shape.board ? &ctx->dev->shape.board->sizes : &codec->sizes;
}

static inline u32 slvpu_fit_length(u32 length, u32 min, u32 max, u32 step)
{
	return roundup(clamp(length, min, max), step);
}

static inline bool slvpu_is_gone(const struct slvpu_dev *dev)
{
	return READ_ONCE(dev->state) == SLVPU_GONE;
}

static inline bool slvpu_is_audited(const struct slvpu_dev *dev)
{
	return dev->features & SLVPU_ACCEL_FEATURE_AUDIT;
}

static inline void slvpu_count(struct slvpu_dev *dev, enum slvpu_counter counter)
{
	atomic_long_inc(&dev->counters[counter]);
}

/* accel.c */
int slvpu_accel_start(struct slvpu_dev *dev);
void slvpu_accel_stop(struct slvpu_dev *dev);
void slvpu_accel_interrupt(struct slvpu_dev *dev);
int slvpu_accel_get_session(struct slvpu_ctx *ctx);
void slvpu_accel_put_session(struct slvpu_ctx *ctx);
void slvpu_accel_submit(struct slvpu_ctx *ctx, struct slvpu_job *job,
			struct slvpu_accel_command *command);
bool slvpu_accel_is_busy(struct slvpu_ctx *ctx, const struct slvpu_job *job);
int slvpu_dma_reserve(struct slvpu_dev *dev, struct slvpu_dma *dma, size_t size);
void slvpu_dma_free(struct slvpu_dev *dev, struct slvpu_dma *dma);

/* audit.c. Those that return a value may refuse the call, as the imitated board would. */
void slvpu_audit_coded_format(struct slvpu_ctx *ctx);
int slvpu_audit_sequence(struct slvpu_ctx *ctx, const struct slvpu_sequence *sequence);
void slvpu_audit_capture_buffers(struct slvpu_ctx *ctx);
int slvpu_audit_output_buffer(struct slvpu_ctx *ctx, struct vb2_buffer *vb);
int slvpu_audit_output_stream(struct slvpu_ctx *ctx);
void slvpu_audit_request(struct slvpu_ctx *ctx, const struct slvpu_request *request,
			 const char *refusal, u64 spare_slots, struct slvpu_accel_audit *seen);

/* bus.c */
void slvpu_bus_ring_doorbell(struct slvpu_dev *dev);

/* capture.c */
void slvpu_capture_init(struct slvpu_ctx *ctx);
u32 slvpu_capture_enumerate(struct slvpu_ctx *ctx, u32 index);
void slvpu_capture_adjust(struct slvpu_ctx *ctx, struct v4l2_pix_format *pix);
unsigned int slvpu_capture_planes(const struct v4l2_pix_format *pix, u32 *sizes);
void slvpu_capture_set_coded(struct slvpu_ctx *ctx, bool other_codec);
const char *slvpu_capture_check_sequence(struct slvpu_ctx *ctx,
					 const struct slvpu_sequence *sequence);
int slvpu_capture_set_sequence(struct slvpu_ctx *ctx, const struct slvpu_sequence *sequence);
bool slvpu_capture_fits(const struct slvpu_ctx *ctx, const struct slvpu_sequence *sequence);

/* controls.c */
int slvpu_controls_init(struct slvpu_ctx *ctx);
void slvpu_controls_exit(struct slvpu_ctx *ctx);
int slvpu_controls_check_request(struct slvpu_ctx *ctx, struct media_request *req);
void slvpu_controls_get_sequence(struct slvpu_ctx *ctx, struct slvpu_sequence *sequence);
bool slvpu_controls_is_slice_based(struct slvpu_ctx *ctx);
bool slvpu_controls_has_slices(struct slvpu_ctx *ctx, struct media_request *req);
void slvpu_controls_get_payloads(struct slvpu_ctx *ctx, bool has_slices,
				 struct slvpu_payload *payloads);

/* debug.c */
void slvpu_debugfs_init(struct slvpu_dev *dev);
void slvpu_debugfs_remove(struct slvpu_dev *dev);
void slvpu_debugfs_exit(struct slvpu_dev *dev);

/* device.c */
struct slvpu_dev *slvpu_device_create(struct device *parent, struct device *dma_dev);
int slvpu_device_register(struct slvpu_dev *dev);
void slvpu_device_unregister(struct slvpu_dev *dev);
void slvpu_device_put(struct slvpu_dev *dev);
void slvpu_devices_flush(void);

/* formats.c */
extern const struct v4l2_ioctl_ops slvpu_ioctl_ops;
void slvpu_formats_init(struct slvpu_ctx *ctx);
void slvpu_formats_adjust_coded(const struct slvpu_ctx *ctx, struct v4l2_pix_format *pix);

/* job.c */
void slvpu_jobs_init(struct slvpu_ctx *ctx);
void slvpu_jobs_exit(struct slvpu_ctx *ctx);
void slvpu_jobs_schedule(struct slvpu_ctx *ctx);
int slvpu_jobs_start(struct slvpu_ctx *ctx, bool output);
void slvpu_jobs_stop(struct slvpu_ctx *ctx, bool output);
void slvpu_jobs_flush(struct slvpu_ctx *ctx);

/* queues.c */
int slvpu_queues_init(void *priv, struct vb2_queue *src, struct vb2_queue *dst);
void slvpu_queues_return(struct slvpu_ctx *ctx, bool output, enum vb2_buffer_state state);
int slvpu_queues_reqbufs(struct file *file, void *priv, struct v4l2_requestbuffers *request);
void slvpu_queues_exit(struct slvpu_ctx *ctx);

/* requests.c */
extern const struct media_device_ops slvpu_media_ops;
int slvpu_media_register(struct slvpu_dev *dev);
void slvpu_media_unregister(struct slvpu_dev *dev);
void slvpu_requests_detach(struct slvpu_ctx *ctx);
void slvpu_requests_cancel(struct slvpu_dev *dev);

/* shape.c */
int slvpu_shape_read(struct device *parent, struct slvpu_shape *shape);
const struct slvpu_capture *slvpu_shape_find_format(const struct slvpu_shape *shape, u32 fourcc);
bool slvpu_shape_needs_layouts(const struct slvpu_shape *shape);

#endif
