// SPDX-License-Identifier: MIT
#include <dlfcn.h>

#include "userspace/cli/input/libav.h"

#define LOAD(name) (av->name = dlsym(library, #name))

const char *libav_load(struct libav *av)
{
	void *library =
		dlopen("libavformat.so." AV_STRINGIFY(LIBAVFORMAT_VERSION_MAJOR), RTLD_LAZY);

	if (library && LOAD(av_dict_get) && LOAD(av_find_input_format) &&
	    LOAD(av_find_program_from_stream) && LOAD(av_free) && LOAD(av_get_media_type_string) &&
	    LOAD(av_log_set_callback) && LOAD(av_malloc) && LOAD(av_match_name) &&
	    LOAD(av_opt_set) && LOAD(av_packet_alloc) && LOAD(av_packet_free) &&
	    LOAD(av_packet_get_side_data) && LOAD(av_packet_unref) &&
	    LOAD(av_probe_input_format3) && LOAD(av_read_frame) && LOAD(av_seek_frame) &&
	    LOAD(av_strerror) && LOAD(avcodec_get_name) && LOAD(avformat_alloc_context) &&
	    LOAD(avformat_close_input) && LOAD(avformat_open_input) && LOAD(avio_alloc_context) &&
	    LOAD(avio_context_free))
		return NULL;
	return dlerror();
}
