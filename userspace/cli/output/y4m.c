// SPDX-License-Identifier: MIT
#include <inttypes.h>
#include <string.h>

#include "userspace/cli/output/y4m.h"

/* Y4M has one depth for all components, and names only some. Samples are scaled up to it. */
static unsigned int file_depth(const struct slvpu_format *format)
{
	unsigned int depth = MAX(format->luma_depth, format->chroma_depth);

	if (depth <= 10)
		return depth;
	if (depth <= 12)
		return 12;
	return depth <= 14 && format->chroma != SLVPU_CHROMA_400 ? 14 : 16;
}

/* Of chroma_sample_loc_type, Y4M names left (0), top left (2) and centre. */
static const char *siting_name(unsigned int location)
{
	if (location == 0)
		return "mpeg2";
	return location == 2 ? "paldv" : "jpeg";
}

static void name_sampling(char *name, size_t size, const struct slvpu_format *format)
{
	static const char *const samplings[] = { "mono", "420", "422", "444" };
	unsigned int depth = file_depth(format);

	if (depth > 8)
		snprintf(name, size, "%s%s%u", samplings[format->chroma],
			 format->chroma == SLVPU_CHROMA_400 ? "" : "p", depth);
	else if (format->chroma != SLVPU_CHROMA_420)
		snprintf(name, size, "%s", samplings[format->chroma]);
	else
		snprintf(name, size, "420%s", siting_name(format->colour.chroma_location));
}

/* Each field is a frame of the file, which can only say that they are fields and which is first. */
static char interlacing(const struct slvpu_frame *first)
{
	if (first->flags & SLVPU_FRAME_TOP_FIELD)
		return 't';
	return first->flags & SLVPU_FRAME_BOTTOM_FIELD ? 'b' : 'p';
}

static int write_header(struct output *output, const struct input *input,
			const struct slvpu_frame *frame)
{
	const struct slvpu_format *format = &frame->format;
	struct slvpu_ratio aspect = input_sample_aspect(input, format);
	struct slvpu_ratio rate = input_picture_rate(input, format);
	char sampling[16], header[160];
	int size;

	if (!rate.num)
		rate = DEFAULT_PICTURE_RATE;
	name_sampling(sampling, sizeof(sampling), format);
	size = snprintf(header, sizeof(header),
			"YUV4MPEG2 W%u H%u F%u:%u I%c A%u:%u C%s XCOLORRANGE=%s\n",
			format->crop.width, format->crop.height, rate.num, rate.den,
			interlacing(frame), aspect.num, aspect.den, sampling,
			format->colour.full_range ? "FULL" : "LIMITED");
	return output_write(output, header, size);
}

static void scale_up(uint8_t *words, size_t size, unsigned int shift)
{
	for (size_t i = 0; shift && i < size; i += 2) {
		unsigned int sample = (words[i] | words[i + 1] << 8) << shift;

		words[i] = sample;
		words[i + 1] = sample >> 8;
	}
}

static bool fits_header(const struct slvpu_format *header, const struct slvpu_format *format)
{
	return header->crop.width == format->crop.width &&
	       header->crop.height == format->crop.height && header->chroma == format->chroma &&
	       file_depth(header) == file_depth(format);
}

int y4m_write_frame(struct y4m *y4m, struct output *output, const struct input *input,
		    const struct slvpu_frame *frame, uint8_t *planar, size_t size)
{
	const struct slvpu_format *format = &frame->format;
	unsigned int depth = file_depth(format);

	if (!y4m->format.width) {
		y4m->format = *format;
		if (write_header(output, input, frame))
			return -1;
	}
	if (!fits_header(&y4m->format, format))
		return fail(output->name,
			    "the format changes at picture %" PRIu64
			    ", which Y4M cannot hold; write planar YUV instead",
			    frame->number);
	if (depth > 8) {
		size_t luma_size = (size_t)format->crop.width * format->crop.height * 2;

		scale_up(planar, luma_size, depth - format->luma_depth);
		scale_up(planar + luma_size, size - luma_size, depth - format->chroma_depth);
	}
	return output_write(output, "FRAME\n", strlen("FRAME\n")) ?:
		       output_write(output, planar, size);
}
