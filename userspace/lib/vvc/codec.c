// SPDX-License-Identifier: MIT
/* The VVC codec's descriptor, and the framing of its NAL units. */
#include <errno.h>

#include "firmware/headers/vvc/nal_types.h"
#include "userspace/lib/vvc/syntax/syntax.h"
#include "userspace/lib/vvc/vvc.h"

/* A unit with nuh_reserved_zero_bit is for a later version, like one of a reserved layer. */
static bool parse_nal_header(const struct nal *nal, struct nal_header *header)
{
	struct bits b = bits_start(nal->data, nal->size);
	bool forbidden_zero_bit = bits_flag(&b);
	unsigned int layer_id = bits_u(&b, 7);

	header->layer_id = MIN(layer_id, SLVPU_VVC_MAX_LAYERS - 1);
	header->type = bits_u(&b, 5);
	header->temporal_id = bits_u(&b, 3) - 1;
	header->is_slice = vvc_is_slice(header->type);
	return !b.fault && !forbidden_zero_bit && header->temporal_id < SLVPU_VVC_MAX_SUB_LAYERS;
}

/* An HEVC slice reads as TRAIL_NUT, of one layer or another, so that type has no vote. */
static int probe(const struct nal *nal, const struct nal_header *header)
{
	struct bits b = nal_payload(nal);
	struct vvc_sequence s;

	if (header->type == VVC_TRAIL_NUT)
		return 0;
	if (header->type != VVC_SPS_NUT)
		return !header->layer_id && (header->is_slice || header->type == VVC_PH_NUT);
	vvc_parse_sequence(&b, &s, NULL);
	if (b.fault)
		return 0;
	if (!s.sps.refusal && !b.violation)
		return PROBE_CERTAIN;
	/* One that passes a limit or breaks a rule proves less, so it needs a profile to be sure. */
	return s.sps.ptl.general_profile_idc && !header->layer_id ? PROBE_CERTAIN : 0;
}

/* VvcPTLRecord (ISO/IEC 14496-15, 11.2.4.1) */
static size_t ptl_record_size(const uint8_t *record, size_t size, int num_sublayers)
{
	size_t at;

	if (!size)
		return SIZE_MAX;
	at = 3 + (record[0] & 0x3f); /* num_bytes_constraint_info */
	if (num_sublayers > 1 && at < size)
		at += 1 + __builtin_popcount(record[at] >> (9 - num_sublayers));
	return at < size ? at + 1 + 4 * (size_t)record[at] : SIZE_MAX; /* ptl_num_sub_profiles */
}

/* The offset of num_of_arrays in a VvcDecoderConfigurationRecord, or SIZE_MAX. */
static size_t find_arrays(const uint8_t *record, size_t size)
{
	const size_t before_ptl = 4, after_ptl = 6;
	size_t ptl;

	if (!size || !(record[0] & 1)) /* ptl_present_flag */
		return 1;
	if (size < before_ptl)
		return SIZE_MAX;
	ptl = ptl_record_size(record + before_ptl, size - before_ptl, record[2] >> 4 & 7);
	return ptl < size ? before_ptl + ptl + after_ptl : SIZE_MAX;
}

static int parse_record(const uint8_t *record, size_t size, nal_handler handle, void *opaque)
{
	size_t at = find_arrays(record, size);

	if (at >= size)
		return -ENOMSG;
	for (int arrays = record[at++]; arrays; arrays--) {
		size_t num_nalus = 1;
		unsigned int type;
		int ret;

		if (size - at < 3)
			return -ENOMSG;
		type = record[at++] & 0x1f;
		if (type != VVC_DCI_NUT && type != VVC_OPI_NUT) {
			num_nalus = read_be16(record + at);
			at += 2;
		}
		ret = codec_parse_array(record, size, &at, num_nalus, handle, opaque);
		if (ret)
			return ret;
	}
	return (record[0] >> 1 & 3) + 1; /* LengthSizeMinusOne */
}

const struct codec vvc_codec = {
	.id = SLVPU_CODEC_VVC,
	.name = "VVC",
	.max_depth = SLVPU_VVC_MAX_BIT_DEPTH,
	.max_size = SLVPU_VVC_MAX_SIZE,
	.parse_nal_header = parse_nal_header,
	.probe = probe,
	.parse_record = parse_record,
	.create = vvc_create,
	.destroy = vvc_destroy,
	.decode_nal = vvc_decode_nal,
	.restart = vvc_restart,
	.scan_create = vvc_scan_create,
	.scan_destroy = vvc_scan_destroy,
	.scan_nal = vvc_scan_nal,
	.v4l2 = &vvc_v4l2,
	.fill_firmware_job = vvc_fill_firmware_job,
	.inspection = &vvc_inspection,
};
