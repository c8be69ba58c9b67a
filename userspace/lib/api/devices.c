// SPDX-License-Identifier: MIT
/* slvpu_list_devices() */
#include "userspace/lib/backends/backend.h"
#include "userspace/lib/backends/v4l2/formats.h"

#define SAMPLINGS (SLVPU_CHROMA_444 + 1)

/* A size that every decoder takes. */
#define TRIAL_WIDTH 640
#define TRIAL_HEIGHT 480

static const uint8_t depths[] = { 8, 10, 12, 16 };

struct listing {
	void (*found)(void *opaque, const struct slvpu_device *device);
	void *opaque;
	const struct slvpu_log *log;
	struct slvpu_device_format formats[SAMPLINGS * ARRAY_SIZE(depths)];
	const char *controls[JOB_MAX_CONTROLS + 1];
};

static struct slvpu_device_format nth_format(unsigned int n)
{
	return (struct slvpu_device_format){
		.chroma = n / ARRAY_SIZE(depths),
		.depth = depths[n % ARRAY_SIZE(depths)],
		.readable = true,
	};
}

/* A driver has no list of the streams that it takes, so it is offered one of each kind. */
static unsigned int try_formats(struct listing *l, struct device *d)
{
	unsigned int count = 0;
	struct backend_job job = {};

	for (unsigned int n = 0; n < ARRAY_SIZE(l->formats); n++) {
		struct slvpu_device_format kind = nth_format(n);
		struct slvpu_geometry capture;

		job.largest = (struct slvpu_format){
			.width = TRIAL_WIDTH,
			.height = TRIAL_HEIGHT,
			.chroma = kind.chroma,
			.luma_depth = kind.depth,
			.chroma_depth = kind.depth,
		};
		if (d->codec->v4l2->describe_format(&job, &job.largest))
			break;
		kind.readable = !formats_negotiate(d, &job, 0, &capture);
		kind.fourcc = capture.layout.fourcc;
		if (kind.fourcc)
			l->formats[count++] = kind;
	}
	job_free(&job);
	return count;
}

static void find_max_size(const struct device *d, struct slvpu_device *device)
{
	struct v4l2_frmsizeenum sizes = { .pixel_format = d->codec->v4l2->fourcc };

	if (!v4l2_call(d->video_fd, VIDIOC_ENUM_FRAMESIZES, &sizes) &&
	    sizes.type != V4L2_FRMSIZE_TYPE_DISCRETE) {
		device->max_width = sizes.stepwise.max_width;
		device->max_height = sizes.stepwise.max_height;
	}
}

static void list_device(struct listing *l, struct device *d, const struct media_decoder *nodes)
{
	const struct codec_v4l2 *codec = d->codec->v4l2;
	const char **name = l->controls;
	struct slvpu_device device = {
		.codec = d->codec->id,
		.path = nodes->video_path,
		.media_path = nodes->media_path,
		.driver = (const char *)d->capability.driver,
		.name = (const char *)d->capability.card,
		.flags = d->flags,
		.controls = l->controls,
		.format_count = try_formats(l, d),
		.formats = l->formats,
	};

	for (unsigned int i = 0; i < codec->control_count; i++)
		if (d->controls[i].max_elements)
			*name++ = codec->controls[i].name;
	*name = NULL;
	find_max_size(d, &device);
	l->found(l->opaque, &device);
}

static int list_decoder(void *opaque, const struct media_decoder *nodes)
{
	struct listing *l = opaque;
	const struct codec *codec;

	for (unsigned int id = 0; (codec = codec_find(id)); id++) {
		struct device d;
		int ret = device_open(&d, nodes, codec);

		if (!ret)
			list_device(l, &d, nodes);
		else if (ret != -ENODEV)
			log_warning(l->log, "%s", d.why);
		device_close(&d);
	}
	return 0;
}

int slvpu_list_devices(void (*found)(void *opaque, const struct slvpu_device *device), void *opaque,
		       const struct slvpu_log *log)
{
	struct listing l = { .found = found, .opaque = opaque, .log = log };
	struct slvpu_device embedded = {
		.controls = l.controls,
		.formats = l.formats,
	};
	const struct codec *codec;
	int ret;

	media_for_each_decoder(list_decoder, &l, log);

	l.controls[0] = NULL;
	ret = embedded_describe(&embedded, log);
	for (; !ret && (codec = codec_find(embedded.codec)); embedded.codec++) {
		embedded.max_width = codec->max_size;
		embedded.max_height = codec->max_size;
		embedded.format_count = 0;
		for (unsigned int n = 0; n < ARRAY_SIZE(l.formats); n++)
			if (nth_format(n).depth <= codec->max_depth)
				l.formats[embedded.format_count++] = nth_format(n);
		found(opaque, &embedded);
	}
	return ret;
}
