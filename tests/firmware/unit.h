/* SPDX-License-Identifier: MIT */
/* cmocka, after the headers that it needs. */
#ifndef TESTS_FIRMWARE_UNIT_H
#define TESTS_FIRMWARE_UNIT_H

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

/* cmocka 2 deprecates the only name that cmocka 1 has for this. */
#ifndef assert_int_in_range
#define assert_int_in_range assert_in_range
#endif

#endif
