// SPDX-License-Identifier: MIT
/* The HEVC codec's descriptor, and the framing of its NAL units. */
#include <errno.h>

#include "firmware/headers/hevc/nal_types.h"
#include "userspace/lib/hevc/hevc.h"
#include "userspace/lib/hevc/syntax/syntax.h"

/* In an HEVCDecoderConfigurationRecord (ISO/IEC 14496-15, 8.3.3.1). */
#define RECORD_LENGTH_SIZE 21
#define RECORD_NUM_OF_ARRAYS 22

static bool parse_nal_header(const struct nal *nal, struct nal_header *header)
{
	struct bits b = bits_start(nal->data, nal->size);
	bool forbidden_zero_bit = bits_flag(&b);

	header->type = bits_u(&b, 6);
	header->layer_id = bits_u(&b, 6);
	header->temporal_id = bits_u(&b, 3) - 1;
	header->is_slice = hevc_is_slice(header->type);
	return !b.fault && !forbidden_zero_bit && header->temporal_id < HEVC_MAX_SUB_LAYERS;
}

static int probe(const struct nal *nal, const struct nal_header *header)
{
	struct bits b = nal_payload(nal);
	struct hevc_sps sps;

	/* TRAIL_N has the same two bytes as VVC's TRAIL_NUT. */
	if (header->layer_id || header->type == HEVC_TRAIL_N)
		return 0;
	if (header->type != HEVC_SPS_NUT)
		return header->is_slice;
	hevc_parse_sps(&b, &sps, NULL);
	return b.fault ? 0 : PROBE_CERTAIN;
}

static int parse_record(const uint8_t *record, size_t size, nal_handler handle, void *opaque)
{
	size_t at = RECORD_NUM_OF_ARRAYS + 1;

	if (size < at)
		return -ENOMSG;
	for (int array = 0; array < record[RECORD_NUM_OF_ARRAYS]; array++) {
		size_t num_nalus;
		int ret;

		if (size - at < 3)
			return -ENOMSG;
		num_nalus = read_be16(record + at + 1);
		at += 3;
		ret = codec_parse_array(record, size, &at, num_nalus, handle, opaque);
		if (ret)
			return ret;
	}
	return (record[RECORD_LENGTH_SIZE] & 3) + 1;
}

const struct codec hevc_codec = {
	.id = SLVPU_CODEC_HEVC,
	.name = "HEVC",
	.max_depth = 16,
	.max_size = SLVPU_HEVC_MAX_SIZE,
	.parse_nal_header = parse_nal_header,
	.probe = probe,
	.parse_record = parse_record,
	.create = hevc_create,
	.destroy = hevc_destroy,
	.decode_nal = hevc_decode_nal,
	.restart = hevc_restart,
	.scan_create = hevc_scan_create,
	.scan_destroy = hevc_scan_destroy,
	.scan_nal = hevc_scan_nal,
	.v4l2 = &hevc_v4l2,
	.fill_firmware_job = hevc_fill_firmware_job,
	.inspection = &hevc_inspection,
};
