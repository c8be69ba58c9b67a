// SPDX-License-Identifier: MIT
/* The public decoder: moves data from the splitter, through the codec, to the backend and out. */
#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/epoll.h>
#include <unistd.h>

#include "userspace/lib/backends/backend.h"
#include "userspace/lib/stream/hash.h"

#define DECODER_FLAGS \
	(SLVPU_VERIFY | SLVPU_STRICT | SLVPU_INSPECT | SLVPU_ANY_LAYOUT | SLVPU_LOOK_AHEAD)

/* The steps that follow the last byte of a picture or of the stream. Each may yield one job. */
enum ending {
	ENDING_NONE,
	ENDING_NAL,
	ENDING_PICTURE,
};

/**
 * struct slvpu_decoder - one stream being decoded
 * @settings: the caller's; the device's name and the allocator last only while it is opened
 * @codec: the stream's standard
 * @codec_state: that codec's
 * @splitter: finds NAL units
 * @frontend: the pictures and jobs
 * @backend: decodes the jobs
 * @may_fall_back: it is a device that the caller did not ask for by name
 * @poll_fd: an epoll descriptor, which holds the backend's while that is busy
 * @watching: it holds it now
 * @first_pending: the oldest picture that the backend works on, or NULL
 * @newest_pending: the newest
 * @started: the backend has taken a job
 * @ending: what is left to do before more bytes are taken
 * @draining: every picture is to be output once that is done
 * @stall: 0, or why the backend does not take the ready job: -EAGAIN or -ENOBUFS
 * @error: 0, or the fatal error that every call now returns
 */
struct slvpu_decoder {
	struct slvpu_settings settings;
	const struct codec *codec;
	void *codec_state;
	struct nal_splitter splitter;
	struct frontend frontend;
	struct backend *backend;
	bool may_fall_back;
	int poll_fd;
	bool watching;
	struct picture *first_pending;
	struct picture *newest_pending;
	bool started;
	enum ending ending;
	bool draining;
	int stall;
	int error;
};

static int decode_nal(void *opaque, const struct nal *nal)
{
	struct slvpu_decoder *d = opaque;
	struct nal_header header;

	if (!codec_read_header(d->codec, &d->settings.log, nal, &header) ||
	    header.temporal_id > d->frontend.max_temporal_id)
		return 0;
	return d->codec->decode_nal(d->codec_state, nal, &header);
}

static void verify_picture(struct slvpu_decoder *d, struct picture *picture)
{
	const struct picture_hash *hashes = picture->hashes.data;

	for (size_t i = 0; i < picture->hashes.size / sizeof(*hashes); i++) {
		const char *component = hash_mismatch(&hashes[i], &picture->frame);

		if (!component)
			continue;
		picture->frame.flags |= SLVPU_FRAME_HASH_DIFFERS;
		picture_damaged(picture, &d->settings.log, "%s does not match its %s", component,
				hash_name(&hashes[i]));
		return;
	}
	picture->frame.flags |= SLVPU_FRAME_HASH_MATCHES;
}

/* For the oldest pending picture, whose references are complete. */
static void inherit_damage(struct picture *picture)
{
	const uint32_t damage = SLVPU_FRAME_DAMAGED | SLVPU_FRAME_DEVICE_FAULT;

	for (int i = 0; i < PICTURE_MAX_REFS; i++)
		if (picture->refs[i] && (picture->used_refs >> i & 1))
			picture->frame.flags |= picture->refs[i]->frame.flags & damage;
}

static void complete_picture(struct slvpu_decoder *d, struct picture *picture)
{
	picture_drop_refs(picture);
	if (picture->surface && picture->hashes.size &&
	    !(picture->frame.flags & SLVPU_FRAME_DEVICE_FAULT))
		verify_picture(d, picture);
	picture->done = true;
}

static int collect_pictures(struct slvpu_decoder *d)
{
	while (d->first_pending) {
		struct picture *picture = d->first_pending;
		int ret;

		inherit_damage(picture);
		ret = d->backend->collect(d->backend, picture);
		if (ret)
			return ret == -EAGAIN ? 0 : ret;
		d->first_pending = picture->next_pending;
		complete_picture(d, picture);
		picture_unref(picture);
	}
	return 0;
}

/* An idle video node polls as an error, which would make a caller's event loop spin. */
static void watch_backend(struct slvpu_decoder *d, bool busy)
{
	struct epoll_event event = { .events = d->backend->events };

	if (busy == d->watching)
		return;
	if (epoll_ctl(d->poll_fd, busy ? EPOLL_CTL_ADD : EPOLL_CTL_DEL, d->backend->fd, &event))
		d->error = log_fatal(&d->settings.log, -EIO, "epoll: %s", strerror(errno));
	d->watching = busy;
}

static int fall_back(struct slvpu_decoder *d)
{
	struct backend *embedded;
	int ret;

	if (d->first_pending)
		return -EAGAIN;
	ret = embedded_open(&embedded, d->codec, &d->settings);
	if (ret)
		return ret;
	log_warning(&d->settings.log, "%s; the embedded decoder takes over", d->backend->why);
	d->backend->close(d->backend);
	d->backend = embedded;
	d->may_fall_back = false;
	return 0;
}

static int submit_job(struct slvpu_decoder *d)
{
	struct picture *picture = d->frontend.ready->picture;
	int ret = job_slice_count(d->frontend.ready) ?
			  d->backend->submit(d->backend, d->frontend.ready) :
			  backend_refuse(d->backend, -EINVAL, "none of its slices is sound");

	/* The embedded decoder cannot use the device's pictures as references. */
	if (ret == -ENOTSUP && d->may_fall_back && !picture->used_refs)
		return fall_back(d);
	if (ret == -ENOTSUP && !d->started)
		return log_fatal(&d->settings.log, ret, "%s", d->backend->why);
	if (ret && ret != -ENOTSUP && ret != -EINVAL)
		return ret;
	if (ret) {
		picture_damaged(picture, &d->settings.log, "not decoded: %s", d->backend->why);
		complete_picture(d, picture);
	} else {
		if (d->first_pending)
			d->newest_pending->next_pending = picture;
		else
			d->first_pending = picture;
		d->newest_pending = picture_ref(picture);
		d->started = true;
	}
	frontend_release_job(&d->frontend);
	return 0;
}

static int end_input(struct slvpu_decoder *d)
{
	struct nal nal;

	if (d->ending == ENDING_NAL) {
		d->ending = ENDING_PICTURE;
		nal_finish(&d->splitter, &nal);
		return decode_nal(d, &nal);
	}
	d->ending = ENDING_NONE;
	frontend_end_picture(&d->frontend);
	if (d->draining) {
		dpb_output_all(&d->frontend.dpb);
		/* If the stream goes on, it is not to blame for pictures that now come too late. */
		d->frontend.dpb.last_output = INT64_MIN;
	}
	return 0;
}

static bool frame_is_ready(struct slvpu_decoder *d)
{
	struct dpb *dpb = &d->frontend.dpb;

	while (dpb->first_output && dpb->first_output->done && !dpb->first_output->surface)
		picture_unref(dpb_next_output(dpb));
	return dpb->first_output && dpb->first_output->done;
}

/*
 * Does all that needs no new input. It stops at a frame that is ready, whose memory the next job
 * can then have. Returns whether the decoder can take input.
 */
static bool advance(struct slvpu_decoder *d)
{
	bool wants_input = false;

	d->stall = 0;
	while (!d->error && !d->stall) {
		int ret;

		if (!(d->settings.flags & SLVPU_LOOK_AHEAD))
			dpb_output_due(&d->frontend.dpb);
		d->error = collect_pictures(d);
		if (d->error || frame_is_ready(d))
			break;
		if (!d->frontend.ready && d->ending == ENDING_NONE) {
			wants_input = !d->draining;
			break;
		}
		if (!d->first_pending)
			watch_backend(d, false);
		ret = d->frontend.ready ? submit_job(d) : end_input(d);
		if (ret == -EAGAIN || ret == -ENOBUFS)
			d->stall = ret;
		else if (ret)
			d->error = ret;
	}
	watch_backend(d, d->first_pending || d->stall == -EAGAIN);
	return wants_input && !d->error;
}

ssize_t slvpu_send(struct slvpu_decoder *d, const struct slvpu_packet *packet)
{
	struct slvpu_packet rest = *packet;

	if (nal_check_packet(&d->splitter, packet))
		return -EINVAL;
	while (rest.size && advance(d)) {
		struct nal nal;
		ssize_t taken = nal_split(&d->splitter, &rest, &nal);

		d->error = taken < 0 ? taken : decode_nal(d, &nal);
		if (d->error)
			break;
		rest.data += taken;
		rest.size -= taken;
	}
	if (!rest.size && (packet->flags & SLVPU_PACKET_ENDS_PICTURE))
		d->ending = ENDING_NAL;
	if (!rest.size)
		advance(d);
	if (d->error)
		return d->error;
	return rest.size == packet->size ? -EAGAIN : (ssize_t)(packet->size - rest.size);
}

int slvpu_receive(struct slvpu_decoder *d, const struct slvpu_frame **frame)
{
	bool wants_input = advance(d);

	if (frame_is_ready(d)) {
		*frame = &dpb_next_output(&d->frontend.dpb)->frame;
		return 0;
	}
	if (d->error)
		return d->error;
	if (wants_input)
		return -ENODATA;
	if (d->stall)
		return d->stall;
	if (d->first_pending)
		return -EAGAIN;
	d->draining = false;
	return -EPIPE;
}

static int configure_nal(void *opaque, const struct nal *nal)
{
	struct slvpu_decoder *d = opaque;
	struct nal_header header;

	if (!codec_read_header(d->codec, &d->settings.log, nal, &header) || header.is_slice)
		return 0;
	d->error = d->codec->decode_nal(d->codec_state, nal, &header);
	return d->error;
}

int slvpu_configure(struct slvpu_decoder *d, const uint8_t *record, size_t size)
{
	int ret;

	if (d->ending == ENDING_NONE && (d->frontend.open || d->splitter.state == NAL_INSIDE))
		d->ending = ENDING_NAL;
	if (!advance(d))
		return d->error ?: -EAGAIN;
	ret = codec_configure(d->codec, &d->splitter, record, size, configure_nal, d);
	d->frontend.default_hdr = d->frontend.next_hdr;
	return ret;
}

void slvpu_drain(struct slvpu_decoder *d)
{
	d->ending = ENDING_NAL;
	d->draining = true;
}

/* A job that is ready stays so, as a slice-based device may have a part of it already. */
void slvpu_flush(struct slvpu_decoder *d)
{
	nal_reset(&d->splitter);
	frontend_flush(&d->frontend);
	d->codec->restart(d->codec_state);
	d->ending = ENDING_NONE;
	d->draining = false;
}

const struct slvpu_format *slvpu_first_format(const struct slvpu_decoder *d)
{
	return d->frontend.first_format.width ? &d->frontend.first_format : NULL;
}

int slvpu_poll_fd(const struct slvpu_decoder *d)
{
	return d->poll_fd;
}

static int open_backend(struct slvpu_decoder *d)
{
	const char *device = d->settings.device;
	const struct slvpu_log *log = &d->settings.log;
	bool inspect = d->settings.flags & SLVPU_INSPECT;

	if (!device || !strcmp(device, "auto")) {
		d->may_fall_back = !inspect &&
				   !v4l2_open(&d->backend, d->codec, NULL, &d->settings);
		if (d->may_fall_back)
			return 0;
	} else if (strcmp(device, "embedded") != 0) {
		if (inspect)
			return log_fatal(log, -EINVAL, "only the embedded decoder can inspect");
		return v4l2_open(&d->backend, d->codec, device, &d->settings);
	}
	return embedded_open(&d->backend, d->codec, &d->settings);
}

static int check_settings(const struct slvpu_settings *s)
{
	if (!codec_find(s->codec) || (s->flags & ~DECODER_FLAGS) || s->simd > SLVPU_SIMD_AVX512 ||
	    !all_zero(s->reserved, sizeof(s->reserved)))
		return log_fatal(&s->log, -EINVAL, "a setting is unknown to this library");
	if (s->threads > SLVPU_MAX_THREADS)
		return log_fatal(&s->log, -EINVAL, "%u threads are above the limit of %d",
				 s->threads, SLVPU_MAX_THREADS);
	return 0;
}

static int init_decoder(struct slvpu_decoder *d, const struct slvpu_settings *settings)
{
	int ret;

	d->settings = *settings;
	d->codec = codec_find(settings->codec);
	d->splitter.log = &d->settings.log;
	d->poll_fd = epoll_create1(EPOLL_CLOEXEC);
	if (d->poll_fd < 0) {
		ret = -errno;
		return log_fatal(&settings->log, ret, "epoll: %s", strerror(-ret));
	}
	ret = frontend_init(&d->frontend, &d->settings);
	if (ret)
		return ret;
	d->codec_state = d->codec->create(&d->frontend);
	if (!d->codec_state)
		return log_no_memory(&settings->log);
	return open_backend(d);
}

int slvpu_open(struct slvpu_decoder **decoder, const struct slvpu_settings *settings)
{
	int ret = check_settings(settings);
	struct slvpu_decoder *d;

	if (ret)
		return ret;
	d = calloc(1, sizeof(*d));
	if (!d)
		return log_no_memory(&settings->log);
	ret = init_decoder(d, settings);
	if (ret)
		slvpu_close(d);
	else
		*decoder = d;
	return ret;
}

void slvpu_close(struct slvpu_decoder *d)
{
	if (!d)
		return;
	if (d->backend)
		d->backend->close(d->backend);
	while (d->first_pending) {
		struct picture *picture = d->first_pending;

		d->first_pending = picture->next_pending;
		picture_drop_refs(picture);
		picture_unref(picture);
	}
	if (d->codec_state)
		d->codec->destroy(d->codec_state);
	frontend_free(&d->frontend);
	nal_free(&d->splitter);
	if (d->poll_fd >= 0)
		close(d->poll_fd);
	free(d);
}

const char *slvpu_version(void)
{
	return SLVPU_VERSION;
}
