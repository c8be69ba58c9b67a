/* SPDX-License-Identifier: MIT */
/* Reads the configuration record of an MP4 track whose codec libavformat does not know. */
#ifndef USERSPACE_CLI_INPUT_MP4_H
#define USERSPACE_CLI_INPUT_MP4_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* The bytes of a VisualSampleEntry that come before its boxes. */
#define MP4_VISUAL_ENTRY_FIELDS 78

/**
 * struct mp4_box - a kind of box
 * @types: its one or two names
 * @fields: how many bytes of it come before the part that is wanted
 */
struct mp4_box {
	char types[2][5];
	int64_t fields;
};

/* Where a codec keeps its decoder configuration record. */
struct mp4_boxes {
	struct mp4_box sample_entry;
	struct mp4_box record;
};

/* @type is four bytes. */
bool mp4_box_has_type(const struct mp4_box *box, const char *type);

/* Returns the record of the file's track of this index, for free(), or NULL. */
uint8_t *mp4_read_record(int fd, int64_t file_size, int track, const struct mp4_boxes *boxes,
			 size_t *size);

#endif
