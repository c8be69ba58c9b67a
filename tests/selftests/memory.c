// SPDX-License-Identifier: MIT
/* Buffers whose addresses need more than 32 bits. */

#include <fcntl.h>

#include "tests/selftests/client.h"
#include "tests/selftests/harness.h"

#define FOUR_GIB (1ULL << 32)
#define PAGEMAP_FRAME_MASK ((1ULL << 55) - 1)

static bool has_high_memory(void)
{
	FILE *ranges = fopen("/proc/iomem", "r");
	bool found = false;
	char line[200];

	while (ranges && fgets(line, sizeof(line), ranges))
		found |= strstr(line, ": System RAM") && strtoull(line, NULL, 16) >= FOUR_GIB;
	if (ranges)
		fclose(ranges);
	return found;
}

static int count_high(int pagemap, const struct mapping *mappings, int count)
{
	uint64_t page = sysconf(_SC_PAGESIZE), entry;
	int high = 0;

	for (int i = 0; i < count; i++) {
		off_t place = (off_t)((uintptr_t)mappings[i].data / page * sizeof(entry));

		if (pread(pagemap, &entry, sizeof(entry), place) == sizeof(entry))
			high += (entry & PAGEMAP_FRAME_MASK) * page >= FOUR_GIB;
	}
	return high;
}

TEST(buffers_above_4_gib_decode_exactly)
{
	int pagemap = open("/proc/self/pagemap", O_RDONLY);
	struct client client;

	if (!has_high_memory())
		SKIP(return, "there is no RAM above 4 GiB");
	if (pagemap < 0)
		SKIP(return, "the kernel lacks CONFIG_PROC_PAGE_MONITOR");
	ASSERT_EQ(0, client_begin(&client, &small_sequence));
	EXPECT_EQ(EXACT, client_decode_stream(&client, &small_sequence, 1, CLIENT_FRAMES));
	EXPECT_EQ(CLIENT_REQUESTS, count_high(pagemap, client.src, CLIENT_REQUESTS));
	EXPECT_EQ(CLIENT_FRAMES, count_high(pagemap, client.dst, CLIENT_FRAMES));
}

TEST_HARNESS_MAIN
