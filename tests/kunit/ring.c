// SPDX-License-Identifier: GPL-2.0
/* The rings, against a device that the test plays. */

#include <kunit/test.h>

#include "driver/compat.h"
#include "driver/ring.h"

struct fixture {
	struct slvpu_accel_regs regs;
	struct slvpu_ring_memory memory;
	struct slvpu_ring ring;
};

static int ring_init(struct kunit *test)
{
	struct fixture *f = kunit_kzalloc(test, sizeof(*f), GFP_KERNEL);

	if (!f)
		return -ENOMEM;
	f->ring.regs = (__force void __iomem *)&f->regs;
	f->ring.memory = &f->memory;
	f->ring.address = 0x12340000;
	test->priv = f;
	return 0;
}

static int push(struct fixture *f, u32 tag)
{
	struct slvpu_accel_command command = { .tag = cpu_to_le32(tag) };

	return slvpu_ring_push(&f->ring, &command);
}

static void complete_next(struct fixture *f)
{
	u32 index = le32_to_cpu(f->regs.completed) % SLVPU_RING_SIZE;

	f->memory.completions[index].tag = f->memory.commands[index].tag;
	le32_add_cpu(&f->regs.completed, 1);
}

static void reset_announces_both_rings(struct kunit *test)
{
	struct fixture *f = test->priv;

	slvpu_ring_begin_reset(&f->ring, true);
	KUNIT_EXPECT_EQ(test, le32_to_cpu(f->regs.ring_size), 512);
	KUNIT_EXPECT_EQ(test, le32_to_cpu(f->regs.commands_lo), 0x12340000);
	KUNIT_EXPECT_EQ(test, le32_to_cpu(f->regs.completions_lo), 0x12340000 + 512 * 128);
	KUNIT_EXPECT_FALSE(test, slvpu_ring_reset_done(&f->ring));
	f->regs.reset_done = f->regs.reset;
	KUNIT_EXPECT_TRUE(test, slvpu_ring_reset_done(&f->ring));
}

static void stopping_is_a_new_reset_without_rings(struct kunit *test)
{
	struct fixture *f = test->priv;

	slvpu_ring_begin_reset(&f->ring, true);
	f->regs.reset_done = f->regs.reset;
	slvpu_ring_begin_reset(&f->ring, false);
	KUNIT_EXPECT_EQ(test, le32_to_cpu(f->regs.ring_size), 0);
	KUNIT_EXPECT_FALSE(test, slvpu_ring_reset_done(&f->ring));
}

static void a_command_holds_its_place_until_its_completion_is_read(struct kunit *test)
{
	struct slvpu_accel_completion completion;
	struct fixture *f = test->priv;
	u32 i;

	for (i = 0; i < SLVPU_RING_SIZE; i++)
		KUNIT_ASSERT_EQ(test, push(f, i), 0);
	KUNIT_EXPECT_EQ(test, push(f, i), -ENOSPC);
	complete_next(f);
	KUNIT_EXPECT_EQ(test, push(f, i), -ENOSPC);
	KUNIT_ASSERT_TRUE(test, slvpu_ring_pop(&f->ring, &completion));
	KUNIT_EXPECT_EQ(test, push(f, i), 0);
}

static void counters_wrap_around(struct kunit *test)
{
	struct slvpu_accel_completion completion;
	struct fixture *f = test->priv;
	u32 i;

	f->ring.submitted = U32_MAX - 2;
	f->ring.consumed = U32_MAX - 2;
	f->regs.completed = cpu_to_le32(U32_MAX - 2);
	for (i = 0; i < 6; i++)
		KUNIT_ASSERT_EQ(test, push(f, 100 + i), 0);
	KUNIT_EXPECT_EQ(test, le32_to_cpu(f->regs.submitted), 3);

	for (i = 0; i < 6; i++) {
		KUNIT_EXPECT_FALSE(test, slvpu_ring_pop(&f->ring, &completion));
		complete_next(f);
		KUNIT_ASSERT_TRUE(test, slvpu_ring_pop(&f->ring, &completion));
		KUNIT_EXPECT_EQ(test, le32_to_cpu(completion.tag), 100 + i);
	}
}

static void more_completions_than_commands_are_ignored(struct kunit *test)
{
	struct slvpu_accel_completion completion;
	struct fixture *f = test->priv;

	KUNIT_ASSERT_EQ(test, push(f, 1), 0);
	f->regs.completed = cpu_to_le32(2);
	KUNIT_EXPECT_FALSE(test, slvpu_ring_pop(&f->ring, &completion));
	f->regs.completed = cpu_to_le32(U32_MAX);
	KUNIT_EXPECT_FALSE(test, slvpu_ring_pop(&f->ring, &completion));
}

static void a_reason_always_ends(struct kunit *test)
{
	struct slvpu_accel_completion completion;
	struct fixture *f = test->priv;

	memset(f->memory.completions[0].reason, 'x', sizeof(completion.reason));
	KUNIT_ASSERT_EQ(test, push(f, 1), 0);
	complete_next(f);
	KUNIT_ASSERT_TRUE(test, slvpu_ring_pop(&f->ring, &completion));
	KUNIT_EXPECT_EQ(test, strnlen(completion.reason, sizeof(completion.reason)), 119);
}

static struct kunit_case ring_cases[] = {
	KUNIT_CASE(reset_announces_both_rings),
	KUNIT_CASE(stopping_is_a_new_reset_without_rings),
	KUNIT_CASE(a_command_holds_its_place_until_its_completion_is_read),
	KUNIT_CASE(counters_wrap_around),
	KUNIT_CASE(more_completions_than_commands_are_ignored),
	KUNIT_CASE(a_reason_always_ends),
	{}
};

static struct kunit_suite ring_suite = {
	.name = "slvpu-ring",
	.init = ring_init,
	.test_cases = ring_cases,
};

kunit_test_suite(ring_suite);

SLVPU_IMPORT_KUNIT_SYMBOLS;
MODULE_DESCRIPTION("KUnit tests of the slvpu driver");
MODULE_LICENSE("GPL");
