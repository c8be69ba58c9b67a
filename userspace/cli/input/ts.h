/* SPDX-License-Identifier: MIT */
/* The little that the command itself knows of transport streams (H.222.0). */
#ifndef USERSPACE_CLI_INPUT_TS_H
#define USERSPACE_CLI_INPUT_TS_H

#include "userspace/lib/base/util.h"

#define TS_LONGEST_PERIOD 204

/* Each takes bytes from anywhere in a file. */
bool ts_has_packets(const uint8_t *data, size_t size);
bool ts_is_scrambled(const uint8_t *data, size_t size);

/*
 * Puts in a packet of @pid that starts a PES packet and holds none. There must be room for
 * %TS_LONGEST_PERIOD more bytes. Returns how many were added, or 0 if no place was found.
 */
size_t ts_insert_pes_start(uint8_t *data, size_t size, unsigned int pid);

#endif
