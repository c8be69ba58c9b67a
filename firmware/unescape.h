/* SPDX-License-Identifier: MIT */
#ifndef FIRMWARE_UNESCAPE_H
#define FIRMWARE_UNESCAPE_H

#include <stddef.h>
#include <stdint.h>

/*
 * Copies a NAL unit without its emulation prevention bytes (H.265 7.3.1.1), and returns the size of
 * the copy. A guest may change @src meanwhile, to no effect but on the bytes copied.
 */
size_t unescape_nal(uint8_t *dst, const uint8_t *src, size_t size);

#endif
