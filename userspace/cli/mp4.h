/* SPDX-License-Identifier: MIT */
/* Reads the one box of an MP4 file that libavformat 5 and 6 pass over: VVC's configuration. */
#ifndef USERSPACE_CLI_MP4_H
#define USERSPACE_CLI_MP4_H

#include <stddef.h>
#include <stdint.h>

/* Returns the first VVC track's decoder configuration record, for free(), or NULL. */
uint8_t *mp4_read_vvc_record(int fd, int64_t file_size, size_t *size);

#endif
