/* SPDX-License-Identifier: MIT */
#ifndef SLVPU_H
#define SLVPU_H

#include <stddef.h>
#include <stdint.h>
#include <sys/types.h>

#ifdef __cplusplus
extern "C" {
#endif

/**
 * DOC: Conventions
 *
 * A function that can fail returns a negative errno value. If it has a log, it has by then logged
 * the cause; -EAGAIN, -ENODATA, -ENOBUFS and -EPIPE from a decoder are states, and are not logged.
 * Damage to the stream is no failure: it is logged, concealed and flagged on the frames that it
 * reaches, and decoding goes on. No pointer may be NULL unless its description says so.
 *
 * One thread at a time may call the functions of one decoder or scanner, and those share nothing. A
 * frame may be read and released by any thread, and may outlive its decoder. A callback runs on the
 * thread that called the library; it and its opaque pointer must last as long as what it was given
 * to.
 */

/**
 * DOC: Compatibility
 *
 * Zero the structures that you fill, reserved fields included: zero is the default. A library that
 * does not know a flag, a value or a reserved field refuses it with -EINVAL. &struct slvpu_log and
 * &struct slvpu_allocator never grow; later options go into the settings that hold them.
 *
 * &struct slvpu_frame, &struct slvpu_buffer, &struct slvpu_coding, &struct slvpu_device and
 * &struct slvpu_stream may grow at the end, so only the library makes them. Every other structure
 * keeps its size, and may be copied and indexed. In what the library fills, ignore reserved fields
 * and unknown flags, and expect enumerations to gain values.
 */

#define SLVPU_API __attribute__((visibility("default")))

/**
 * enum slvpu_codec - a video coding standard
 * @SLVPU_CODEC_HEVC: H.265
 * @SLVPU_CODEC_VVC: H.266
 */
enum slvpu_codec {
	SLVPU_CODEC_HEVC,
	SLVPU_CODEC_VVC,
};

/**
 * enum slvpu_log_level - what a message means
 * @SLVPU_LOG_FATAL: why a call is about to fail
 * @SLVPU_LOG_ERROR: the stream is damaged or breaks a rule of the standard, or a picture is lost
 *	to a reset of the device
 * @SLVPU_LOG_WARNING: the stream is odd or wasteful, or "auto" passes over a device that cannot
 *	decode it; every picture will be right
 */
enum slvpu_log_level {
	SLVPU_LOG_FATAL,
	SLVPU_LOG_ERROR,
	SLVPU_LOG_WARNING,
};

/**
 * struct slvpu_log - where messages go
 * @write: receives one line, with no newline, that names the place and the cause. The line lasts
 *	only for the call, which must not call the library. NULL discards messages.
 * @opaque: passed to @write
 */
struct slvpu_log {
	void (*write)(void *opaque, enum slvpu_log_level level, const char *message);
	void *opaque;
};

/**
 * enum slvpu_simd - the most advanced instructions that the embedded decoder may use
 * @SLVPU_SIMD_AUTO: what the environment variable SLVPU_SIMD names, or else the CPU's best
 * @SLVPU_SIMD_NONE: portable C
 * @SLVPU_SIMD_AVX2: AVX2
 * @SLVPU_SIMD_AVX512: AVX-512
 */
enum slvpu_simd {
	SLVPU_SIMD_AUTO,
	SLVPU_SIMD_NONE,
	SLVPU_SIMD_AVX2,
	SLVPU_SIMD_AVX512,
};

/**
 * enum slvpu_decoder_flags - optional behaviour of a decoder
 * @SLVPU_VERIFY: compare each picture with its hash SEI message
 * @SLVPU_STRICT: fail on a VPS that breaks a rule or says something twice, instead of warning
 * @SLVPU_INSPECT: record how each picture was coded; only the embedded decoder can
 * @SLVPU_ANY_LAYOUT: the caller reads frames with slvpu_frame_copy() or shows their buffers. A frame
 *	that a device has tiled or packed may then have no components, which saves a copy of it.
 * @SLVPU_LOOK_AHEAD: a frame waits for the next picture's header or for slvpu_drain(), even after
 *	%SLVPU_PACKET_ENDS_PICTURE. Frames then keep their order if the SPS understates the reordering.
 */
enum slvpu_decoder_flags {
	SLVPU_VERIFY = 1 << 0,
	SLVPU_STRICT = 1 << 1,
	SLVPU_INSPECT = 1 << 2,
	SLVPU_ANY_LAYOUT = 1 << 3,
	SLVPU_LOOK_AHEAD = 1 << 4,
};

#define SLVPU_MAX_THREADS 64

struct slvpu_allocator;

/**
 * struct slvpu_settings - how to decode
 * @codec: the stream's standard; see slvpu_probe()
 * @flags: &enum slvpu_decoder_flags
 * @device: "embedded", the path of a V4L2 video node, or "auto" (or NULL) for the first stateless
 *	decoder of the codec, and the embedded one if there is none or it lacks what the stream needs
 * @threads: how many threads the embedded decoder decodes on, or 0 for one on each CPU. With 1 it
 *	starts no thread, and the calls that move the stream on do the work.
 * @simd: limits the embedded decoder's instructions
 * @temporal_layers: decode only TemporalId 0 to this less one, or 0 for all
 * @log: where messages go
 * @allocator: lets a display choose the format and memory of frames (see slvpu-buffers.h), or NULL
 * @reserved: must be zero
 */
struct slvpu_settings {
	enum slvpu_codec codec;
	uint32_t flags;
	const char *device;
	uint32_t threads;
	enum slvpu_simd simd;
	uint32_t temporal_layers;
	struct slvpu_log log;
	const struct slvpu_allocator *allocator;
	uint64_t reserved[8];
};

/**
 * enum slvpu_packet_flags - what the caller knows about a packet
 * @SLVPU_PACKET_ENDS_PICTURE: its last byte ends a picture, which then need not wait for the next
 * @SLVPU_PACKET_DISCARD: decode the pictures that start in it, but return no frame for them
 */
enum slvpu_packet_flags {
	SLVPU_PACKET_ENDS_PICTURE = 1 << 0,
	SLVPU_PACKET_DISCARD = 1 << 1,
};

/**
 * struct slvpu_packet - some bytes of the stream, cut anywhere
 * @data: the bytes; the library keeps no pointer to them
 * @size: how many
 * @timestamp: passed on, unread, to each picture whose first slice starts in this packet
 * @flags: &enum slvpu_packet_flags
 * @reserved: must be zero
 */
struct slvpu_packet {
	const uint8_t *data;
	size_t size;
	int64_t timestamp;
	uint32_t flags;
	uint32_t reserved[5];
};

/**
 * enum slvpu_chroma - the sampling, numbered as chroma_format_idc is
 * @SLVPU_CHROMA_400: luma only
 * @SLVPU_CHROMA_420: chroma at half the width and half the height
 * @SLVPU_CHROMA_422: chroma at half the width
 * @SLVPU_CHROMA_444: chroma at full size
 */
enum slvpu_chroma {
	SLVPU_CHROMA_400,
	SLVPU_CHROMA_420,
	SLVPU_CHROMA_422,
	SLVPU_CHROMA_444,
};

/**
 * struct slvpu_rect - a part of a picture, in luma samples
 * @x: columns to its left
 * @y: lines above it
 * @width: its columns
 * @height: its lines
 */
struct slvpu_rect {
	uint32_t x, y, width, height;
};

/**
 * struct slvpu_ratio - a fraction; both parts are zero if it is unknown
 * @num: numerator
 * @den: denominator
 */
struct slvpu_ratio {
	uint32_t num, den;
};

/**
 * struct slvpu_colour - what the samples mean, in the code points of H.273 (2 is "unspecified")
 * @primaries: ColourPrimaries
 * @transfer: TransferCharacteristics
 * @matrix: MatrixCoefficients
 * @full_range: VideoFullRangeFlag
 * @chroma_location: Chroma420SampleLocType
 * @reserved: zero
 */
struct slvpu_colour {
	uint8_t primaries, transfer, matrix, full_range, chroma_location;
	uint8_t reserved[3];
};

/**
 * struct slvpu_format - what the pictures of a sequence have in common
 * @width: luma samples in a line, before cropping
 * @height: lines, before cropping
 * @crop: the conformance window: the part to show
 * @chroma: the sampling
 * @luma_depth: bits in a luma sample
 * @chroma_depth: bits in a chroma sample
 * @sample_aspect: a sample's width over its height
 * @picture_rate: pictures in a second: with the temporal layers that are decoded, if the stream
 *	states a rate for the highest of those, and otherwise with all of them
 * @colour: what the samples mean
 * @reserved: zero
 */
struct slvpu_format {
	uint32_t width, height;
	struct slvpu_rect crop;
	enum slvpu_chroma chroma;
	uint32_t luma_depth, chroma_depth;
	struct slvpu_ratio sample_aspect, picture_rate;
	struct slvpu_colour colour;
	uint32_t reserved[9];
};

/**
 * struct slvpu_hdr - static HDR metadata; a value that the stream does not give is zero
 * @display_primaries: x and y of the mastering display's green, blue and red, in units of 0.00002
 * @white_point: x and y of its white, in the same units
 * @max_luminance: its brightest level, in units of 0.0001 cd/m2
 * @min_luminance: its darkest level, in the same units
 * @max_content_light_level: MaxCLL, in cd/m2
 * @max_average_light_level: MaxFALL, in cd/m2
 * @preferred_transfer: TransferCharacteristics to use in place of the format's, as for HLG
 * @reserved: zero
 */
struct slvpu_hdr {
	uint16_t display_primaries[3][2];
	uint16_t white_point[2];
	uint32_t max_luminance, min_luminance;
	uint16_t max_content_light_level, max_average_light_level;
	uint8_t preferred_transfer;
	uint8_t reserved[11];
};

/**
 * struct slvpu_component - where the samples of Y, Cb or Cr lie
 * @data: the top left sample, before cropping; NULL for the chroma of 4:0:0, in an RGB frame, and
 *	perhaps under %SLVPU_ANY_LAYOUT
 * @stride: bytes from one line to the next
 * @step: bytes from one sample to the next
 * @bytes: 1, or 2 for a little-endian word
 * @shift: shift the byte or word right by this much to get the sample
 * @depth: bits in the sample
 * @reserved: zero
 */
struct slvpu_component {
	const uint8_t *data;
	ptrdiff_t stride;
	uint8_t step, bytes, shift, depth;
	uint8_t reserved[12];
};

/**
 * enum slvpu_frame_flags - what is known about a frame
 * @SLVPU_FRAME_RANDOM_ACCESS: decoding can start at this picture
 * @SLVPU_FRAME_DAMAGED: some of it, or of a picture that it depends on, was concealed
 * @SLVPU_FRAME_HASH_MATCHES: under %SLVPU_VERIFY, it matches its hash SEI message
 * @SLVPU_FRAME_HASH_DIFFERS: under %SLVPU_VERIFY, it does not
 * @SLVPU_FRAME_TOP_FIELD: it is the top field of an interlaced frame
 * @SLVPU_FRAME_BOTTOM_FIELD: it is the bottom field of an interlaced frame
 * @SLVPU_FRAME_DEVICE_FAULT: with %SLVPU_FRAME_DAMAGED: the stream is not to blame. The device was
 *	reset, and lost this picture or one that it depends on.
 */
enum slvpu_frame_flags {
	SLVPU_FRAME_RANDOM_ACCESS = 1 << 0,
	SLVPU_FRAME_DAMAGED = 1 << 1,
	SLVPU_FRAME_HASH_MATCHES = 1 << 2,
	SLVPU_FRAME_HASH_DIFFERS = 1 << 3,
	SLVPU_FRAME_TOP_FIELD = 1 << 4,
	SLVPU_FRAME_BOTTOM_FIELD = 1 << 5,
	SLVPU_FRAME_DEVICE_FAULT = 1 << 6,
};

struct slvpu_buffer;
struct slvpu_coding;

/**
 * struct slvpu_frame - a decoded picture, in the decoder's own memory
 * @format: its shape and colour
 * @hdr: its HDR metadata
 * @component: Y, Cb and Cr
 * @timestamp: that of the packet in which it started
 * @number: how many pictures were decoded before it; messages name pictures by this
 * @order_count: PicOrderCntVal
 * @flags: &enum slvpu_frame_flags
 * @coding: under %SLVPU_INSPECT, how it was coded (see slvpu-coding.h); else NULL
 * @buffer: the dma-buf that holds it (see slvpu-buffers.h); NULL from the embedded decoder, from a
 *	driver that cannot export its memory, and if there are several without %SLVPU_ANY_LAYOUT
 */
struct slvpu_frame {
	struct slvpu_format format;
	struct slvpu_hdr hdr;
	struct slvpu_component component[3];
	int64_t timestamp;
	uint64_t number;
	int32_t order_count;
	uint32_t flags;
	const struct slvpu_coding *coding;
	const struct slvpu_buffer *buffer;
};

struct slvpu_decoder;

/**
 * slvpu_version() - the library's version
 *
 * Return: a constant string such as "1.2.3".
 */
SLVPU_API const char *slvpu_version(void);

/**
 * slvpu_probe() - tell which standard an Annex B byte stream follows
 * @data: its first bytes, or bytes from anywhere in it that hold an SPS
 * @size: how many
 *
 * Slices with no parameter sets tell too, if their headers fit only one standard.
 *
 * Return: an &enum slvpu_codec, or -ENOMSG if these bytes do not tell.
 */
SLVPU_API int slvpu_probe(const uint8_t *data, size_t size);

/**
 * slvpu_open() - make a decoder, which expects an Annex B byte stream
 * @decoder: receives it
 * @settings: how to decode; the library keeps no pointer to them, their device or their allocator
 *
 * Return: 0; -EINVAL for a bad setting, or if SLVPU_SIMD is set to no known name; -ENODEV if the
 * device is no stateless decoder of the codec; the error from opening the device or another
 * descriptor; -ENOMEM.
 */
SLVPU_API int slvpu_open(struct slvpu_decoder **decoder, const struct slvpu_settings *settings);

/**
 * slvpu_close() - destroy a decoder, after waiting for the pictures that it is working on
 * @decoder: the decoder, or NULL
 */
SLVPU_API void slvpu_close(struct slvpu_decoder *decoder);

/**
 * slvpu_configure() - take parameter sets from a container
 * @decoder: the decoder
 * @record: a decoder configuration record of ISO/IEC 14496-15, after which packets hold
 *	length-prefixed NAL units; or NAL units with start codes, after which packets do too
 * @size: its bytes
 *
 * Call it before the first packet, and again after a whole picture if the record changes. A packet
 * that holds one whole picture, has %SLVPU_PACKET_ENDS_PICTURE and is framed in the other way is
 * decoded with a warning.
 *
 * Return: 0; -EAGAIN if slvpu_receive() must be called first; -EBADMSG for a broken record; a
 * failure as for slvpu_send().
 */
SLVPU_API int slvpu_configure(struct slvpu_decoder *decoder, const uint8_t *record, size_t size);

/**
 * slvpu_send() - give the decoder more of the stream
 * @decoder: the decoder
 * @packet: the bytes, at least one
 *
 * The decoder stops taking bytes when it has enough work or a frame is ready. Call slvpu_receive()
 * then, and send the rest with the same timestamp and flags. It takes none during a drain.
 *
 * This never waits for a device or another thread. It may do work, though: the hashes of
 * %SLVPU_VERIFY, and with one thread the decoding.
 *
 * Return: the number of bytes taken; -EAGAIN if it can take none; -EINVAL for a bad packet. The
 * other failures are final, and every later call repeats them: -ENOTSUP if the stream's first
 * picture needs a tool, format or size that the decoder lacks (later ones are skipped with an
 * error message); -EBADMSG under %SLVPU_STRICT; -EIO if the device fails; -ENOMEM, also if it
 * is the device that lacks the memory.
 */
SLVPU_API ssize_t slvpu_send(struct slvpu_decoder *decoder, const struct slvpu_packet *packet);

/**
 * slvpu_receive() - take the next frame in output order
 * @decoder: the decoder
 * @frame: receives the frame, which is the caller's until slvpu_frame_release()
 *
 * Like slvpu_send(), this may work but never waits.
 *
 * Return: 0; -ENODATA if the decoder wants more of the stream; -EAGAIN if it is busy, so wait for
 * slvpu_poll_fd(); -EPIPE once, when slvpu_drain() is complete; -ENOBUFS if the device cannot go on
 * until the caller releases frames; a final failure as for slvpu_send(), after the frames that were
 * ready by then.
 */
SLVPU_API int slvpu_receive(struct slvpu_decoder *decoder, const struct slvpu_frame **frame);

/**
 * slvpu_first_format() - learn the stream's format before its first frame
 * @decoder: the decoder
 *
 * Return: the format of the first picture; before that has begun, that of a sequence parameter set
 * that has come; before there is one, NULL. It is valid until the next call on the decoder.
 */
SLVPU_API const struct slvpu_format *slvpu_first_format(const struct slvpu_decoder *decoder);

/**
 * slvpu_poll_fd() - a descriptor to wait on
 * @decoder: the decoder, which owns the descriptor
 *
 * After slvpu_receive() has returned -EAGAIN or -ENODATA, it polls readable when the call is worth
 * repeating.
 *
 * Return: the descriptor, the same for the decoder's life.
 */
SLVPU_API int slvpu_poll_fd(const struct slvpu_decoder *decoder);

/**
 * slvpu_drain() - say that the stream has ended
 * @decoder: the decoder
 *
 * slvpu_receive() then returns every remaining frame, and -EPIPE. Reference pictures are kept, so
 * the stream may go on afterwards.
 */
SLVPU_API void slvpu_drain(struct slvpu_decoder *decoder);

/**
 * slvpu_flush() - forget all input and all frames not yet received, to seek
 * @decoder: the decoder
 *
 * Parameter sets are kept. If the next picture is a CRA picture, its RASL pictures are skipped
 * with no message.
 */
SLVPU_API void slvpu_flush(struct slvpu_decoder *decoder);

/**
 * slvpu_frame_release() - give a frame back
 * @frame: the frame, or NULL
 */
SLVPU_API void slvpu_frame_release(const struct slvpu_frame *frame);

/**
 * slvpu_frame_copy() - copy a frame's cropped samples as planar YUV
 * @frame: the frame
 * @planar: receives Y, Cb and Cr (Y alone for 4:0:0) with no padding: one byte a sample if luma
 *	and chroma both have 8 bits, else two, little-endian and unscaled
 * @size: the room at @planar; if it is too little, nothing is copied and @planar may be NULL
 *
 * Return: the size of the copy, whether or not it was made; 0 for an RGB frame.
 */
SLVPU_API size_t slvpu_frame_copy(const struct slvpu_frame *frame, uint8_t *planar, size_t size);

#ifdef __cplusplus
}
#endif

#endif
