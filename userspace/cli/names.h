/* SPDX-License-Identifier: MIT */
/* What the command calls the library's constants. */
#ifndef USERSPACE_CLI_NAMES_H
#define USERSPACE_CLI_NAMES_H

#include "userspace/include/slvpu.h"

extern const char *const chroma_names[SLVPU_CHROMA_444 + 1];
extern const char *const simd_names[SLVPU_SIMD_AVX512 + 1];

/* The code points of H.273. */
const char *primaries_name(unsigned int code);
const char *transfer_name(unsigned int code);
const char *matrix_name(unsigned int code);

#endif
