/* SPDX-License-Identifier: MIT */
/*
 * libavformat is loaded only when a container needs it: with the hundred libraries behind it, it
 * would take a raw stream longer to start than a short one takes to decode.
 */
#ifndef USERSPACE_CLI_INPUT_LIBAV_H
#define USERSPACE_CLI_INPUT_LIBAV_H

#include <libavformat/avformat.h>
#include <libavutil/avstring.h>
#include <libavutil/opt.h>

struct libav {
	typeof(av_dict_get) *av_dict_get;
	typeof(av_find_input_format) *av_find_input_format;
	typeof(av_find_program_from_stream) *av_find_program_from_stream;
	typeof(av_free) *av_free;
	typeof(av_get_media_type_string) *av_get_media_type_string;
	typeof(av_log_set_callback) *av_log_set_callback;
	typeof(av_malloc) *av_malloc;
	typeof(av_match_name) *av_match_name;
	typeof(av_opt_set) *av_opt_set;
	typeof(av_packet_alloc) *av_packet_alloc;
	typeof(av_packet_free) *av_packet_free;
	typeof(av_packet_get_side_data) *av_packet_get_side_data;
	typeof(av_packet_unref) *av_packet_unref;
	typeof(av_probe_input_format3) *av_probe_input_format3;
	typeof(av_read_frame) *av_read_frame;
	typeof(av_seek_frame) *av_seek_frame;
	typeof(av_strerror) *av_strerror;
	typeof(avcodec_get_name) *avcodec_get_name;
	typeof(avformat_alloc_context) *avformat_alloc_context;
	typeof(avformat_close_input) *avformat_close_input;
	typeof(avformat_open_input) *avformat_open_input;
	typeof(avio_alloc_context) *avio_alloc_context;
	typeof(avio_context_free) *avio_context_free;
};

/* Returns NULL, or why the library cannot be had. It stays loaded. */
const char *libav_load(struct libav *av);

#endif
