// SPDX-License-Identifier: GPL-2.0
/* The table of codecs, and what all of their requests have in common. */

#include <kunit/visibility.h>

#include "driver/codec.h"

const struct slvpu_codec *const slvpu_codecs[SLVPU_NUM_CODECS] = {
	&slvpu_hevc_codec,
	&slvpu_vvc_codec,
};

/* Return: the place in the codec's table of the first control with a role, or -ENOENT. */
int slvpu_codec_find_role(const struct slvpu_codec *codec, enum slvpu_role role)
{
	int i;

	for (i = 0; i < codec->num_controls; i++)
		if (codec->controls[i].role == role)
			return i;
	return -ENOENT;
}

/* As &slvpu_codec.read_request, which this calls. */
const char *slvpu_codec_read_request(const struct slvpu_codec *codec,
				     const struct slvpu_payload *payloads, u32 bitstream_size,
				     struct slvpu_request *request)
{
	const s32 *start_code = payloads[slvpu_codec_find_role(codec, SLVPU_ROLE_START_CODE)].data;
	const s32 *mode = payloads[slvpu_codec_find_role(codec, SLVPU_ROLE_DECODE_MODE)].data;
	u32 slices = payloads[slvpu_codec_find_role(codec, SLVPU_ROLE_SLICES)].count;
	const char *why;

	*request = (struct slvpu_request){ .start_codes = *start_code == SLVPU_ANNEX_B };
	why = codec->read_request(payloads, bitstream_size, request);
	if (*mode == SLVPU_SLICE_BASED && slices > 1)
		return "a request has several slices in slice-based mode";
	if (!slices && (*mode == SLVPU_SLICE_BASED || !request->start_codes))
		return "only a whole frame with start codes can do without slice parameters";
	return why;
}
EXPORT_SYMBOL_IF_KUNIT(slvpu_codec_read_request);
