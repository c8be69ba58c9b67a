/* SPDX-License-Identifier: MIT */
#ifndef SLVPU_DEVICES_H
#define SLVPU_DEVICES_H

#include "slvpu.h"

#ifdef __cplusplus
extern "C" {
#endif

/**
 * enum slvpu_device_flags - the shape of a decoder's interface
 * @SLVPU_DEVICE_FRAME_BASED: it takes a picture in one request
 * @SLVPU_DEVICE_SLICE_BASED: it takes a slice in each request
 * @SLVPU_DEVICE_ANNEX_B: it takes slices with start codes
 * @SLVPU_DEVICE_NO_START_CODE: it takes slices without
 * @SLVPU_DEVICE_MULTI_PLANAR: it speaks the multi-planar V4L2 API
 * @SLVPU_DEVICE_VIRTUAL: it is a test driver that decodes nothing, so "auto" passes it over
 */
enum slvpu_device_flags {
	SLVPU_DEVICE_FRAME_BASED = 1 << 0,
	SLVPU_DEVICE_SLICE_BASED = 1 << 1,
	SLVPU_DEVICE_ANNEX_B = 1 << 2,
	SLVPU_DEVICE_NO_START_CODE = 1 << 3,
	SLVPU_DEVICE_MULTI_PLANAR = 1 << 4,
	SLVPU_DEVICE_VIRTUAL = 1 << 5,
};

/**
 * struct slvpu_device_format - a kind of stream that a decoder takes
 * @chroma: its sampling
 * @depth: its bit depth: 8, 10, 12 or 16
 * @fourcc: the V4L2 format that frames come in, or 0 for the embedded decoder
 * @readable: zero if this library knows none of the formats that the decoder offers
 * @reserved: zero
 */
struct slvpu_device_format {
	enum slvpu_chroma chroma;
	uint32_t depth;
	uint32_t fourcc;
	uint32_t readable;
	uint32_t reserved[4];
};

/**
 * struct slvpu_device - a decoder for one codec
 * @codec: the codec
 * @path: what &slvpu_settings.device takes
 * @media_path: its media controller node; NULL for the embedded decoder
 * @driver: the driver's name
 * @name: the device's name
 * @flags: &enum slvpu_device_flags
 * @max_width: of a picture, or 0 if it does not say
 * @max_height: of a picture, or 0 if it does not say
 * @simd: the instructions that the embedded decoder would use
 * @threads: the threads that the embedded decoder would use
 * @controls: the names of the codec's controls that a driver has, up to a NULL
 * @format_count: the entries of @formats
 * @formats: the kinds of stream that it takes
 */
struct slvpu_device {
	enum slvpu_codec codec;
	const char *path;
	const char *media_path;
	const char *driver;
	const char *name;
	uint32_t flags;
	uint32_t max_width, max_height;
	enum slvpu_simd simd;
	uint32_t threads;
	const char *const *controls;
	uint32_t format_count;
	const struct slvpu_device_format *formats;
};

/**
 * slvpu_list_devices() - find the decoders of this machine
 * @found: called for each decoder and codec, in the order that "auto" prefers; the embedded decoder
 *	is last. What it is given is valid during the call only.
 * @opaque: passed to @found
 * @log: gets a warning about each node that cannot be opened; may be NULL
 *
 * Any thread may call this at any time.
 *
 * Return: 0; -EINVAL if SLVPU_SIMD is set to no known name; -ENOMEM.
 */
SLVPU_API int slvpu_list_devices(void (*found)(void *opaque, const struct slvpu_device *device),
				 void *opaque, const struct slvpu_log *log);

#ifdef __cplusplus
}
#endif

#endif
