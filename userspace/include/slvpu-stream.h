/* SPDX-License-Identifier: MIT */
#ifndef SLVPU_STREAM_H
#define SLVPU_STREAM_H

#include "slvpu.h"

#ifdef __cplusplus
extern "C" {
#endif

/**
 * DOC: Scanning
 *
 * A scanner reads a stream's headers and decodes nothing. It describes the stream, logs an error
 * wherever the parameter sets break a rule, logs a warning where they say something twice, and can
 * pass on the NAL units of one operation point: a layer set and a highest temporal id.
 */

#define SLVPU_MAX_TEMPORAL_LAYERS 7

/**
 * enum slvpu_scanner_flags - optional behaviour of a scanner
 * @SLVPU_SCAN_CHECK: a broken rule is an error even where a decoder would only warn of it, and
 *	the pictures are checked against the DPB limits of their SPS
 * @SLVPU_SCAN_LAYER_SET: extract only the layers of &slvpu_scanner_settings.layer_set
 */
enum slvpu_scanner_flags {
	SLVPU_SCAN_CHECK = 1 << 0,
	SLVPU_SCAN_LAYER_SET = 1 << 1,
};

/**
 * struct slvpu_scanner_settings - how to scan
 * @codec: the stream's standard
 * @flags: &enum slvpu_scanner_flags
 * @log: where messages go
 * @extract: optional. Receives each NAL unit of the operation point, with no start code or length.
 *	It returns 0, or a negative value that ends the scan and becomes its result. The unit lasts
 *	only for the call, which must not call the scanner.
 * @opaque: passed to @extract
 * @temporal_layers: extract only TemporalId 0 to this less one, or 0 for all
 * @layer_set: with %SLVPU_SCAN_LAYER_SET, an index into the VPS's layer sets
 * @reserved: must be zero
 */
struct slvpu_scanner_settings {
	enum slvpu_codec codec;
	uint32_t flags;
	struct slvpu_log log;
	int (*extract)(void *opaque, const uint8_t *unit, size_t size);
	void *opaque;
	uint32_t temporal_layers;
	uint32_t layer_set;
	uint64_t reserved[8];
};

/**
 * struct slvpu_schedule - one way of delivering an operation point, from its HRD parameters
 * @layer_set: its layer set
 * @temporal_id: its highest temporal id
 * @in_sps: nonzero if the SPS gives it, not the VPS
 * @vcl: nonzero if it counts slices and filler only, not all NAL units
 * @constant: nonzero for a constant bit rate
 * @reserved: zero
 * @bit_rate: BitRate, in bits a second
 * @cpb_size: CpbSize, in bits
 */
struct slvpu_schedule {
	uint16_t layer_set;
	uint8_t temporal_id, in_sps, vcl, constant;
	uint8_t reserved[18];
	uint64_t bit_rate, cpb_size;
};

/**
 * struct slvpu_temporal_layer - the base layer up to one temporal id
 * @pictures: how many have exactly this temporal id
 * @dpb_size: how many pictures a decoder must keep
 * @reorder: how many may come before a picture in decoding order and after it in output order
 * @reserved: zero
 */
struct slvpu_temporal_layer {
	uint64_t pictures;
	uint32_t dpb_size, reorder;
	uint32_t reserved[4];
};

/**
 * struct slvpu_stream - a stream, as its first picture's parameter sets describe it
 * @codec: its standard
 * @profile: the profile's name
 * @profile_idc: general_profile_idc
 * @high_tier: general_tier_flag
 * @level: ten times the level, so 41 for level 4.1
 * @unsupported: NULL, or why this library cannot decode it
 * @format: the shape and colour of its pictures
 * @hdr: its static HDR metadata
 * @format_changes: how often the size, sampling or depth changes later
 * @pictures: how many the base layer has
 * @layers: a bit for each layer id that has a slice
 * @temporal_layer_count: the entries of @temporal_layers in use
 * @temporal_layers: by temporal id
 * @layer_set_count: the entries of @layer_sets, at least one
 * @layer_sets: for each layer set, a bit for each layer id in it
 * @schedule_count: the entries of @schedules
 * @schedules: all that the VPS and the SPS give
 */
struct slvpu_stream {
	enum slvpu_codec codec;
	const char *profile;
	uint32_t profile_idc, high_tier, level;
	const char *unsupported;
	struct slvpu_format format;
	struct slvpu_hdr hdr;
	uint64_t format_changes;
	uint64_t pictures;
	uint64_t layers;
	uint32_t temporal_layer_count;
	struct slvpu_temporal_layer temporal_layers[SLVPU_MAX_TEMPORAL_LAYERS];
	uint32_t layer_set_count;
	const uint64_t *layer_sets;
	uint32_t schedule_count;
	const struct slvpu_schedule *schedules;
};

struct slvpu_scanner;

/**
 * slvpu_scanner_open() - make a scanner, which expects an Annex B byte stream
 * @scanner: receives it
 * @settings: how to scan; the library keeps no pointer to them
 *
 * Return: 0; -EINVAL for a bad setting; -ENOMEM.
 */
SLVPU_API int slvpu_scanner_open(struct slvpu_scanner **scanner,
				 const struct slvpu_scanner_settings *settings);

/**
 * slvpu_scanner_close() - destroy a scanner
 * @scanner: the scanner, or NULL
 */
SLVPU_API void slvpu_scanner_close(struct slvpu_scanner *scanner);

/**
 * slvpu_scanner_configure() - take parameter sets from a container
 * @scanner: the scanner
 * @record: as for slvpu_configure()
 * @size: its bytes
 *
 * Return: 0; -EBADMSG for a broken record; a failure as for slvpu_scanner_send().
 */
SLVPU_API int slvpu_scanner_configure(struct slvpu_scanner *scanner, const uint8_t *record,
				      size_t size);

/**
 * slvpu_scanner_send() - scan a whole packet
 * @scanner: the scanner
 * @packet: the bytes, at least one
 *
 * Return: 0; -EINVAL for a bad packet. The other failures are final, and every later call repeats
 * them: -ERANGE if the VPS lacks the layer set to extract, or that is empty or, in HEVC, lacks the
 * base layer; what the extract callback returned; -ENOMEM.
 */
SLVPU_API int slvpu_scanner_send(struct slvpu_scanner *scanner, const struct slvpu_packet *packet);

/**
 * slvpu_scanner_finish() - say that the stream has ended, and learn what it was
 * @scanner: the scanner
 * @stream: receives the description, which is valid until the next call on the scanner
 *
 * Return: 0; -ENODATA if no picture had its parameter sets; a failure as for slvpu_scanner_send().
 */
SLVPU_API int slvpu_scanner_finish(struct slvpu_scanner *scanner,
				   const struct slvpu_stream **stream);

#ifdef __cplusplus
}
#endif

#endif
