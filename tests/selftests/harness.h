/* SPDX-License-Identifier: MIT */
/* The kernel's harness, with the patience that an emulated debug kernel on a busy host needs. */
#ifndef TESTS_SELFTESTS_HARNESS_H
#define TESTS_SELFTESTS_HARNESS_H

#include <kselftest_harness.h>

#undef TEST_TIMEOUT_DEFAULT
#define TEST_TIMEOUT_DEFAULT 300

#endif
