/* SPDX-License-Identifier: MIT */
/*
 * A small client of the stateless decoder interface, which adapts to the driver's shape. Functions
 * return 0 or a negative errno; one that would wait for too long gives -ETIMEDOUT.
 */
#ifndef TESTS_SELFTESTS_CLIENT_H
#define TESTS_SELFTESTS_CLIENT_H

#include "tests/selftests/picture.h"

#define CLIENT_REQUESTS 8
#define CLIENT_FRAMES 16

struct mapping {
	uint8_t *data;
	size_t size;
};

/**
 * struct client - an open decoder
 * @video: the video device
 * @media: the media device
 * @patience_ms: how long to wait for a request or a frame; 20 seconds at first
 * @src_type: of the OUTPUT queue
 * @dst_type: of the CAPTURE queue
 * @slice_based: the decode mode
 * @start_codes: whether to send them
 * @chooses_frames: a capture buffer is queued only by client_queue_frame()
 * @format: the capture format
 * @src: the OUTPUT buffers, which are used in turn
 * @requests: the request of each
 * @queued: requests queued since streaming began
 * @reaped: how many of those have been seen to complete
 * @failed_requests: how many of those gave their buffer back with an error
 * @dst: the capture buffers. A frame's is usually queued again at once, behind the others.
 * @last_frame: the index of the last frame that was received
 * @dmabufs: set before client_start(): the capture buffers to import, if the first is not 0
 */
struct client {
	int video;
	int media;
	int patience_ms;
	enum v4l2_buf_type src_type;
	enum v4l2_buf_type dst_type;
	bool slice_based;
	bool start_codes;
	bool chooses_frames;
	struct v4l2_pix_format format;
	struct mapping src[CLIENT_REQUESTS];
	int requests[CLIENT_REQUESTS];
	unsigned int queued;
	unsigned int reaped;
	unsigned int failed_requests;
	struct mapping dst[CLIENT_FRAMES];
	unsigned int last_frame;
	int dmabufs[CLIENT_FRAMES];
};

/* A buffer of either API. */
struct buffer {
	struct v4l2_buffer v4l2;
	struct v4l2_plane plane;
};

struct frame {
	struct pixels pixels;
	unsigned int index;
	unsigned int sequence;
	uint64_t timestamp;
	bool failed;
};

/* What client_decode() returns besides errors. */
enum outcome {
	EXACT,
	FLAGGED,
	SILENTLY_WRONG,
};

/* An element of the list for client_set_controls(). */
#define HEVC_CONTROL(name, payload, bytes)                                                      \
	{                                                                                       \
		.id = V4L2_CID_STATELESS_HEVC_##name, .size = (bytes), .ptr = (void *)(payload) \
	}

int try_ioctl(int fd, unsigned long request, void *argument);

int client_open(struct client *client);
void client_close(struct client *client);

/* @request is a descriptor, or -1 for the current value. */
int client_set_controls(struct client *client, int request, struct v4l2_ext_control *controls,
			unsigned int count);
int client_set_control(struct client *client, int request, uint32_t id, const void *payload,
		       size_t size);
int client_set_menu(struct client *client, uint32_t id, int value);
int client_set_mode(struct client *client, bool slice_based, bool start_codes);
bool client_has_control(struct client *client, uint32_t id);

int client_get_format(struct client *client, enum v4l2_buf_type type,
		      struct v4l2_pix_format *format);

/* Sets a queue's format from @format, and reads back what the driver made of it. */
int client_set_format(struct client *client, enum v4l2_buf_type type,
		      struct v4l2_pix_format *format);

/* Sets the current value of an SPS control, and reads the capture format. */
int client_set_sps(struct client *client, uint32_t id, const void *sps, size_t size);

/* Sets the OUTPUT format and the SPS, and reads the capture format. */
int client_negotiate(struct client *client, const struct sequence *sequence);

/* Makes the buffers that do not exist yet, and starts both queues. */
int client_start(struct client *client);

/* All three steps. */
int client_begin(struct client *client, const struct sequence *sequence);

/* Names one of the client's buffers, for an ioctl. */
void client_describe(const struct client *client, struct buffer *buffer, enum v4l2_buf_type type,
		     unsigned int index);

/* Makes and maps all the buffers of a queue, unless they exist. */
int client_make_buffers(struct client *client, enum v4l2_buf_type type);

/* Maps one buffer into @src or @dst. */
int client_map(struct client *client, enum v4l2_buf_type type, unsigned int index);
int client_queue_frame(struct client *client, unsigned int index);

int client_stream(struct client *client, enum v4l2_buf_type type, bool on);
int client_free_frames(struct client *client);

/* Stops both queues, which takes every buffer back. */
int client_stop(struct client *client);

/* Return: a dma-buf from the system's heap. */
int allocate_dmabuf(size_t size);

/* Fills @dmabufs, to suit the capture format. client_close() closes them. */
int client_allocate_dmabufs(struct client *client);

/* Empties the next request. Return: its descriptor. @bitstream receives its buffer's memory. */
int client_next_request(struct client *client, uint8_t **bitstream);
int client_attach_bitstream(struct client *client, size_t size, uint64_t timestamp, uint32_t flags);

/* Copies a slice, and adds its start code to @params. Return: the bytes written. */
size_t client_copy_slice(const struct client *client, uint8_t *to, const uint8_t *data,
			 struct v4l2_ctrl_hevc_slice_params *params);

/* Fills the next request with some of a picture's slices. Return: its descriptor. */
int client_prepare(struct client *client, const struct picture *picture, unsigned int first,
		   unsigned int count, uint32_t flags);
int client_queue(struct client *client);

/* Queues a picture as the decode mode requires. */
int client_submit(struct client *client, const struct picture *picture);

int client_wait_for_requests(struct client *client);
bool client_has_frame(struct client *client);
int client_receive(struct client *client, struct frame *frame);

/* Why the last frame was flagged, and why a call was last refused. */
struct slvpu_ctrl_error client_frame_error(struct client *client);
struct slvpu_ctrl_error client_call_error(struct client *client);

/* Receives a frame and compares it with a pattern. Return: an &enum outcome, or an error. */
int client_expect(struct client *client, const struct sequence *sequence, uint64_t timestamp,
		  uint32_t seed);

/* Both client_submit() and client_expect(); all the picture's requests must complete. */
int client_decode(struct client *client, const struct picture *picture, uint32_t seed);

/* Decodes two pictures with a new client. Return: as client_decode(). */
int decode_afresh(void);

/* Decodes pairs of an intra and an inter picture, several at a time. Return: as client_decode(). */
int client_decode_stream(struct client *client, const struct sequence *sequence, uint32_t seed,
			 unsigned int pairs);

#endif
