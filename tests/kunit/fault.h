/* SPDX-License-Identifier: GPL-2.0 */
/* For a codec's suite, whose test->priv is a valid request as its own struct controls. */
#ifndef TESTS_KUNIT_FAULT_H
#define TESTS_KUNIT_FAULT_H

#include <kunit/test.h>

#include "driver/codec.h"

#define BITSTREAM_SIZE 200

/* @field set to @value must be refused, with @reason among the words. */
struct fault {
	const char *name;
	size_t offset;
	size_t size;
	s64 value;
	const char *reason;
};

/* clang-format off */
#define FAULT(field, value, reason) \
	{ #field "=" #value, offsetof(struct controls, field), \
	  sizeof_field(struct controls, field), value, reason }

#define ONE(field) { &(field), 1, sizeof(field) }
#define ALL(array) { array, ARRAY_SIZE(array), sizeof(*(array)) }
/* clang-format on */

/* Checks as the driver does: each control when it is set, and then all of them together. */
static inline const char *check_payloads(const struct slvpu_codec *codec,
					 const struct slvpu_payload *payloads,
					 struct slvpu_request *request)
{
	const char *why = NULL;
	unsigned int i;

	for (i = 0; !why && i < codec->num_controls; i++)
		why = codec->check_control(codec->controls[i].cfg.id, payloads[i].data,
					   payloads[i].count);
	return why ?: codec->read_request(payloads, BITSTREAM_SIZE, request);
}

static inline void apply_fault(struct kunit *test)
{
	const struct fault *fault = test->param_value;
	const void *low_bytes = &fault->value;

	if (IS_ENABLED(CONFIG_CPU_BIG_ENDIAN))
		low_bytes += sizeof(fault->value) - fault->size;
	memcpy(test->priv + fault->offset, low_bytes, fault->size);
}

static inline void expect_refusal(struct kunit *test, const char *why)
{
	const struct fault *fault = test->param_value;

	KUNIT_ASSERT_NOT_NULL(test, why);
	KUNIT_EXPECT_NOT_NULL_MSG(test, strstr(why, fault->reason), "the reason is: %s", why);
}

#endif
