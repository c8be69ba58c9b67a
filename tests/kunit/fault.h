/* SPDX-License-Identifier: GPL-2.0 */
/* For a codec's suite, whose test->priv is a copy of its request called valid. */
#ifndef TESTS_KUNIT_FAULT_H
#define TESTS_KUNIT_FAULT_H

#include <kunit/test.h>

#include "driver/codec.h"

#define BITSTREAM_SIZE 200

/* @field set to @value must be refused, with @reason among the words. */
struct fault {
	const char *name;
	struct slvpu_payload field;
	s64 value;
	const char *reason;
};

/* clang-format off */
#define ONE(field) { &(field), 1, sizeof(field) }
#define ALL(array) { array, sizeof(array) / sizeof((array)[0]), sizeof((array)[0]) }
#define FAULT(field, value, reason) { #field "=" #value, ONE(valid.field), value, reason }
/* clang-format on */

static inline int copy_request(struct kunit *test, const void *valid, size_t size)
{
	test->priv = kunit_kmalloc(test, size, GFP_KERNEL);
	if (!test->priv)
		return -ENOMEM;
	memcpy(test->priv, valid, size);
	return 0;
}

/* Checks as the driver does: each control when it is set, and then all of them together. */
static inline const char *check_payloads(const struct slvpu_codec *codec,
					 const struct slvpu_payload *payloads,
					 struct slvpu_request *request)
{
	const char *why = NULL;
	unsigned int i;

	for (i = 0; !why && i < codec->num_controls; i++)
		if (payloads[i].data)
			why = codec->check_control(codec->controls[i].cfg.id, payloads[i].data,
						   payloads[i].count);
	return why ?: slvpu_codec_read_request(codec, payloads, BITSTREAM_SIZE, request);
}

static inline void apply_fault(struct kunit *test, const void *valid)
{
	const struct fault *fault = test->param_value;
	const void *low_bytes = &fault->value;

	if (IS_ENABLED(CONFIG_CPU_BIG_ENDIAN))
		low_bytes += sizeof(fault->value) - fault->field.elem_size;
	memcpy(test->priv + (fault->field.data - valid), low_bytes, fault->field.elem_size);
}

static inline void expect_refusal(struct kunit *test, const char *why)
{
	const struct fault *fault = test->param_value;

	KUNIT_ASSERT_NOT_NULL(test, why);
	KUNIT_EXPECT_NOT_NULL_MSG(test, strstr(why, fault->reason), "the reason is: %s", why);
}

#endif
