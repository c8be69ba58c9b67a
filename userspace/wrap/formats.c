// SPDX-License-Identifier: MIT
/*
 * Formats. A capture buffer holds the visible part of a picture and no padding, which is the one
 * layout that every client reads rightly.
 */
#include <errno.h>
#include <stdio.h>
#include <string.h>

#include "userspace/include/slvpu-devices.h"
#include "userspace/lib/backends/v4l2/colour.h"
#include "userspace/wrap/state.h"

#define MIN_SIZE 2
#define MAX_SIZE 16888 /* where the decoder names no limit: that of level 6.2 */
#define DEFAULT_WIDTH 1280
#define DEFAULT_HEIGHT 720

#define MIN_BITSTREAM (1U << 20)
#define MAX_BITSTREAM (256U << 20)

static const struct {
	uint32_t fourcc;
	const char *description;
	bool in_mainline;
} codecs[CODEC_COUNT] = {
	[SLVPU_CODEC_HEVC] = { V4L2_PIX_FMT_HEVC, "HEVC", true },
	[SLVPU_CODEC_VVC] = { v4l2_fourcc('H', '2', '6', '6'), "VVC", false },
};

/* The index of the first format that holds such pictures. The table has one for all. */
static unsigned int pixel_format_for(enum slvpu_chroma chroma, unsigned int depth)
{
	unsigned int i = 0;

	while (!slvpu_pix_format_takes(slvpu_pix_format_at(i), chroma, depth))
		i++;
	return i;
}

static void note_device(void *opaque, const struct slvpu_device *device)
{
	struct abilities *can = opaque;
	struct codec_limits *limits;

	if (strcmp(device->path, can->path) != 0 || device->codec >= ARRAY_SIZE(codecs))
		return;
	snprintf(can->name, sizeof(can->name), "%s", device->name);
	limits = &can->limits[device->codec];
	limits->max_width = device->max_width ?: MAX_SIZE;
	limits->max_height = device->max_height ?: MAX_SIZE;
	for (uint32_t i = 0; i < device->format_count; i++)
		if (device->formats[i].readable)
			limits->pixel_formats |= 1U << pixel_format_for(device->formats[i].chroma,
									device->formats[i].depth);
	if (limits->pixel_formats)
		can->codecs |= 1U << device->codec;
}

/* Where the set bit is that has @n others below it, or -1. */
static int nth_bit(uint32_t bits, uint32_t n)
{
	while (bits && n--)
		bits &= bits - 1;
	return __builtin_ffs(bits) - 1;
}

static int find_codec(const struct adapter *a, uint32_t fourcc)
{
	int codec;

	for (uint32_t n = 0; (codec = nth_bit(a->abilities.codecs, n)) >= 0; n++)
		if (codecs[codec].fourcc == fourcc)
			break;
	return codec;
}

/* Capture format @n, or NULL. Once the stream is known, only its own is left. */
static const struct slvpu_pix_format *offered_pixels(const struct adapter *a, uint32_t n)
{
	int index = nth_bit(a->abilities.limits[a->codec].pixel_formats, n);

	if (a->stream_known)
		return n ? NULL : a->pixels;
	return index < 0 ? NULL : slvpu_pix_format_at(index);
}

static const struct slvpu_pix_format *find_pixels(const struct adapter *a, uint32_t fourcc)
{
	const struct slvpu_pix_format *pixels;

	for (uint32_t n = 0; (pixels = offered_pixels(a, n)); n++)
		if (pixels->fourcc == fourcc)
			break;
	return pixels;
}

static uint32_t fit_length(uint32_t length, uint32_t max)
{
	return roundup(MIN(MAX(length, MIN_SIZE), max & ~1U), 2);
}

static struct v4l2_pix_format_mplane adjust_coded(const struct adapter *a,
						  const struct v4l2_pix_format_mplane *wish)
{
	int wished = find_codec(a, wish->pixelformat);
	int codec = wished < 0 ? __builtin_ctz(a->abilities.codecs) : wished;
	struct v4l2_pix_format_mplane f = {
		.width = fit_length(wish->width, a->abilities.limits[codec].max_width),
		.height = fit_length(wish->height, a->abilities.limits[codec].max_height),
		.pixelformat = codecs[codec].fourcc,
		.field = V4L2_FIELD_NONE,
		.num_planes = 1,
		.colorspace = wish->colorspace,
		.ycbcr_enc = wish->ycbcr_enc,
		.quantization = wish->quantization,
		.xfer_func = wish->xfer_func,
	};
	/* FFmpeg asks for half a raw picture, and silently cuts a packet that is longer. */
	uint32_t size = MAX(wish->plane_fmt[0].sizeimage, f.width * f.height * 2);

	f.plane_fmt[0].sizeimage = MIN(MAX(size, MIN_BITSTREAM), MAX_BITSTREAM);
	return f;
}

static struct v4l2_pix_format_mplane describe_capture(const struct adapter *a,
						      const struct slvpu_pix_format *pixels)
{
	struct v4l2_pix_format_mplane f = a->coded;
	uint32_t stride = a->stream.crop.width * pixels->bytes;

	f.width = a->stream.crop.width;
	f.height = a->stream.crop.height;
	f.pixelformat = pixels->fourcc;
	f.plane_fmt[0].bytesperline = stride;
	f.plane_fmt[0].sizeimage = slvpu_pix_size(pixels, stride, f.height);
	return f;
}

static void set_coded(struct adapter *a, const struct v4l2_pix_format_mplane *f)
{
	a->coded = *f;
	a->codec = find_codec(a, f->pixelformat);
	a->stream =
		(struct slvpu_format){ f->width, f->height, .crop = { 0, 0, f->width, f->height } };
	a->stream_known = false;
	a->pixels = offered_pixels(a, 0);
}

int formats_init(struct adapter *a, const char *device)
{
	static const struct slvpu_log silence;
	struct v4l2_pix_format_mplane f = { DEFAULT_WIDTH, DEFAULT_HEIGHT,
					    .colorspace = V4L2_COLORSPACE_REC709 };
	int ret;

	snprintf(a->abilities.path, sizeof(a->abilities.path), "%s", device);
	ret = slvpu_list_devices(note_device, &a->abilities, &silence);
	if (!a->abilities.codecs)
		return ret ?: -ENODEV;
	f = adjust_coded(a, &f);
	set_coded(a, &f);
	return 0;
}

void formats_set_stream(struct adapter *a, const struct slvpu_format *format)
{
	unsigned int depth = format->chroma == SLVPU_CHROMA_400 ?
				     format->luma_depth :
				     MAX(format->luma_depth, format->chroma_depth);
	struct colour_v4l2 colour = colour_to_v4l2(format);

	a->stream = *format;
	a->stream_known = true;
	a->pixels = slvpu_pix_format_at(pixel_format_for(format->chroma, depth));
	a->coded.width = format->width;
	a->coded.height = format->height;
	SET_COLOUR(a->coded, colour);
}

/* Whether a client would read the same colour space for both. */
bool formats_same_colour(const struct slvpu_format *a, const struct slvpu_format *b)
{
	struct colour_v4l2 first = colour_to_v4l2(a), second = colour_to_v4l2(b);

	return !memcmp(&first, &second, sizeof(first));
}

uint32_t formats_buffer_size(const struct adapter *a, const struct slot_queue *q)
{
	if (q->type == OUTPUT_TYPE)
		return a->coded.plane_fmt[0].sizeimage;
	return describe_capture(a, a->pixels).plane_fmt[0].sizeimage;
}

/*
 * v4l2-compliance does not take a device for a decoder if it lists a coded format that mainline
 * lacks. It lists the capture formats first, which a client that follows dev-decoder.rst does only
 * once it has chosen a coded one. So such a client alone does not see the others.
 */
static uint32_t listed_codecs(const struct adapter *a)
{
	uint32_t listed = 1U << a->codec;

	if (a->began_with != CAPTURE_TYPE)
		return a->abilities.codecs;
	for (int codec = 0; codec < CODEC_COUNT; codec++)
		if (codecs[codec].in_mainline)
			listed |= 1U << codec;
	return listed & a->abilities.codecs;
}

/* These are the V4L2 core's words, which v4l2-compliance expects. */
static void name_pixels(char *text, size_t size, const struct slvpu_pix_format *pixels)
{
	static const char *const samplings[] = { "Greyscale", "Y/UV 4:2:0", "Y/UV 4:2:2",
						 "Y/UV 4:4:4" };
	const char *sampling = samplings[pixels->sampling];

	if (pixels->depth == 8 && pixels->sampling != SLVPU_SAMPLING_400)
		snprintf(text, size, "%s", sampling);
	else if (pixels->fourcc == V4L2_PIX_FMT_Y012)
		snprintf(text, size, "12-bit Greyscale (bits 15-4)");
	else
		snprintf(text, size, "%u-bit %s", pixels->depth, sampling);
}

int formats_enumerate(struct adapter *a, struct v4l2_fmtdesc *d)
{
	const struct slvpu_pix_format *pixels = offered_pixels(a, d->index);
	int codec = nth_bit(listed_codecs(a), d->index);
	char *text = (char *)d->description;

	if (!a->began_with && (d->type == OUTPUT_TYPE || d->type == CAPTURE_TYPE))
		a->began_with = d->type;
	*d = (struct v4l2_fmtdesc){ .index = d->index, .type = d->type };
	if (d->type == OUTPUT_TYPE && codec >= 0) {
		d->pixelformat = codecs[codec].fourcc;
		d->flags = V4L2_FMT_FLAG_COMPRESSED | V4L2_FMT_FLAG_CONTINUOUS_BYTESTREAM |
			   V4L2_FMT_FLAG_DYN_RESOLUTION;
		snprintf(text, sizeof(d->description), "%s", codecs[codec].description);
	} else if (d->type == CAPTURE_TYPE && pixels) {
		d->pixelformat = pixels->fourcc;
		name_pixels(text, sizeof(d->description), pixels);
	}
	return d->pixelformat ? 0 : -EINVAL;
}

int formats_enumerate_sizes(const struct adapter *a, struct v4l2_frmsizeenum *sizes)
{
	int codec = find_codec(a, sizes->pixel_format);
	const struct codec_limits *limits = &a->abilities.limits[codec < 0 ? (int)a->codec : codec];

	if (sizes->index || (codec < 0 && !find_pixels(a, sizes->pixel_format)))
		return -EINVAL;
	*sizes = (struct v4l2_frmsizeenum){
		.pixel_format = sizes->pixel_format,
		.type = V4L2_FRMSIZE_TYPE_STEPWISE,
		.stepwise = { MIN_SIZE, limits->max_width, 1, MIN_SIZE, limits->max_height, 1 },
	};
	return 0;
}

static int answer(struct v4l2_format *format, struct v4l2_pix_format_mplane f)
{
	if (format->type != OUTPUT_TYPE && format->type != CAPTURE_TYPE)
		return -EINVAL;
	memset(&format->fmt, 0, sizeof(format->fmt));
	format->fmt.pix_mp = f;
	return 0;
}

int formats_get(struct adapter *a, struct v4l2_format *format)
{
	if (format->type == OUTPUT_TYPE)
		a->began_with = OUTPUT_TYPE;
	return answer(format,
		      format->type == OUTPUT_TYPE ? a->coded : describe_capture(a, a->pixels));
}

int formats_try(const struct adapter *a, struct v4l2_format *format)
{
	const struct v4l2_pix_format_mplane *wish = &format->fmt.pix_mp;

	if (format->type == OUTPUT_TYPE)
		return answer(format, adjust_coded(a, wish));
	if (a->stream_known)
		return answer(format, describe_capture(a, a->pixels));
	return answer(format, describe_capture(a, find_pixels(a, wish->pixelformat) ?: a->pixels));
}

/* After a source change, a client sets the new format while it still has the old buffers. */
static int set_capture(struct adapter *a, const struct v4l2_pix_format_mplane *f)
{
	const struct slvpu_pix_format *pixels = find_pixels(a, f->pixelformat);

	if (a->capture.count && pixels != a->pixels)
		return -EBUSY;
	a->pixels = pixels;
	return 0;
}

int formats_set(struct adapter *a, struct v4l2_format *format)
{
	if (formats_try(a, format))
		return -EINVAL;
	if (format->type == CAPTURE_TYPE)
		return set_capture(a, &format->fmt.pix_mp);
	if (a->output.count || a->capture.count)
		return -EBUSY;
	set_coded(a, &format->fmt.pix_mp);
	a->began_with = OUTPUT_TYPE;
	return 0;
}
