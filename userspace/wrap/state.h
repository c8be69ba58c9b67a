/* SPDX-License-Identifier: MIT */
/* The inside of an adapter. Every function here runs under its lock. */
#ifndef USERSPACE_WRAP_STATE_H
#define USERSPACE_WRAP_STATE_H

#include <pthread.h>
#include <stdatomic.h>

#include "uapi/slvpu-formats.h"
#include "userspace/include/slvpu.h"
#include "userspace/wrap/queue.h"

#define OUTPUT_TYPE V4L2_BUF_TYPE_VIDEO_OUTPUT_MPLANE
#define CAPTURE_TYPE V4L2_BUF_TYPE_VIDEO_CAPTURE_MPLANE

#define CODEC_COUNT (SLVPU_CODEC_VVC + 1)

/**
 * struct codec_limits - what the decoder behind an adapter takes of one codec
 * @pixel_formats: a bit for each index of slvpu_pix_format_at()
 * @max_width: of a picture
 * @max_height: of a picture
 */
struct codec_limits {
	uint32_t pixel_formats;
	uint32_t max_width;
	uint32_t max_height;
};

/**
 * struct abilities - what the decoder behind an adapter can do
 * @path: what &slvpu_settings.device takes
 * @name: the device's name
 * @bus_info: where the device is, as its driver says
 * @codecs: a bit for each &enum slvpu_codec
 * @limits: by &enum slvpu_codec
 */
struct abilities {
	char path[64];
	char name[32];
	char bus_info[32];
	uint32_t codecs;
	struct codec_limits limits[CODEC_COUNT];
};

enum phase {
	PHASE_DECODING,
	PHASE_LAST, /* the next capture buffer is the empty one with the LAST flag */
	PHASE_STOPPED,
};

enum drain {
	DRAIN_NONE,
	DRAIN_INPUT, /* some buffers from before the command have yet to be sent */
	DRAIN_DECODER,
	DRAIN_FRAMES, /* the decoder has returned its last frame */
};

enum event {
	EVENT_SOURCE_CHANGE,
	EVENT_EOS,
	EVENT_CONTROL,
	EVENT_COUNT,
};

/**
 * struct events - the events of a file; like ones merge, as they do in the kernel
 * @subscribed: by &enum event
 * @queue: those that have yet to be dequeued
 * @pending: how many
 * @sequence: of the next
 */
struct events {
	bool subscribed[EVENT_COUNT];
	struct v4l2_event queue[EVENT_COUNT];
	unsigned int pending;
	uint32_t sequence;
};

/**
 * struct adapter - one open file
 * @references: how many there are
 * @change_fd: an eventfd that the next change of @published signals, or -1 if no one watches
 * @lock: guards all but @references
 * @published: a summary of all that a caller may wait for
 * @abilities: of the decoder
 * @output: the client's bitstream buffers
 * @capture: its picture buffers
 * @events: its events
 * @codec: as the OUTPUT format names it
 * @coded: the OUTPUT format
 * @pixels: the CAPTURE format's layout
 * @stream: the format of the pictures, or a placeholder
 * @stream_known: it is no placeholder
 * @began_with: the queue whose formats the client listed first, or 0; it becomes the bitstream
 *	queue once that one's format has been read or set
 * @decoder: from the first STREAMON until the bitstream buffers are freed, else NULL
 * @decoder_busy: its descriptor is worth waiting for
 * @failed: it has failed for good
 * @frames: decoded ones, in output order. Each is copied only as the client dequeues it, so that a
 *	client that restarts its capture queue loses none.
 * @frame_count: how many
 * @phase: whether frames flow
 * @changing: the client may yet be answering a source change, so its STREAMOFF aborts no drain
 * @seeking: no whole picture has come since a seek
 * @drain_after_setup: the drain was asked for after the client had answered the last source change
 * @drain: how far a drain has got
 * @drain_buffers: under %DRAIN_INPUT, how many buffers come before the end
 */
struct adapter {
	atomic_int references;
	int change_fd;
	pthread_mutex_t lock;
	uint64_t published;
	struct abilities abilities;
	struct slot_queue output;
	struct slot_queue capture;
	struct events events;

	enum slvpu_codec codec;
	struct v4l2_pix_format_mplane coded;
	const struct slvpu_pix_format *pixels;
	struct slvpu_format stream;
	bool stream_known;
	uint32_t began_with;

	struct slvpu_decoder *decoder;
	bool decoder_busy;
	bool failed;
	const struct slvpu_frame *frames[VIDEO_MAX_FRAME];
	unsigned int frame_count;
	enum phase phase;
	bool changing;
	bool seeking;
	bool drain_after_setup;
	enum drain drain;
	unsigned int drain_buffers;
};

/* A function that takes an ioctl's argument is that ioctl, and returns 0 or a negative errno. */

/* controls.c */
int controls_query(struct v4l2_queryctrl *query);
int controls_query_extended(struct v4l2_query_ext_ctrl *query);
int controls_access(struct v4l2_control *control, bool write);
int controls_access_extended(struct v4l2_ext_controls *list, unsigned int request);

/* decoding.c */
void decoding_advance(struct adapter *a);
void decoding_reset(struct adapter *a);
bool decoding_can_dequeue(struct adapter *a);
int decoding_dequeue(struct adapter *a, struct v4l2_buffer *buffer);
int decoding_stream_on(struct adapter *a, struct slot_queue *q);
int decoding_stream_off(struct adapter *a, struct slot_queue *q);
int decoding_try_command(struct v4l2_decoder_cmd *command);
int decoding_command(struct adapter *a, struct v4l2_decoder_cmd *command);

/* events.c */
int events_subscribe(struct events *e, const struct v4l2_event_subscription *subscription);
int events_unsubscribe(struct events *e, const struct v4l2_event_subscription *subscription);
int events_dequeue(struct events *e, struct v4l2_event *event);
void events_raise(struct events *e, enum event kind);

/* formats.c */
int formats_init(struct adapter *a, const char *device);
void formats_set_stream(struct adapter *a, const struct slvpu_format *format);
bool formats_same_colour(const struct slvpu_format *a, const struct slvpu_format *b);
uint32_t formats_buffer_size(const struct adapter *a, const struct slot_queue *q);
int formats_enumerate(struct adapter *a, struct v4l2_fmtdesc *description);
int formats_enumerate_sizes(const struct adapter *a, struct v4l2_frmsizeenum *sizes);
int formats_get(struct adapter *a, struct v4l2_format *format);
int formats_try(const struct adapter *a, struct v4l2_format *format);
int formats_set(struct adapter *a, struct v4l2_format *format);

/* pack.c: writes the visible part of a frame to @to, with no padding. */
void pack_frame(uint8_t *to, const struct slvpu_pix_format *pixels,
		const struct slvpu_frame *frame);

/* selection.c */
int selection_get(const struct adapter *a, struct v4l2_selection *selection);
int selection_set(const struct adapter *a, struct v4l2_selection *selection);
int selection_get_crop(const struct adapter *a, struct v4l2_crop *crop);
int selection_get_crop_limits(const struct adapter *a, struct v4l2_cropcap *limits);

#endif
