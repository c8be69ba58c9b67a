# SPDX-License-Identifier: MIT
# make OUTPUT=FOLDER [HARNESS=KERNEL_SOURCE/tools/testing/selftests]
#
# Meson does not build these, because their harness comes with the kernel's source.

root := ../..
HARNESS ?= $(shell $(root)/userspace/vm/kernel-cache source)/tools/testing/selftests
CFLAGS ?= -O1 -g
flags = -D_GNU_SOURCE -Wall -Werror -I$(root) -isystem $(HARNESS) $(CFLAGS)

tests := allocations boards causes chromium contexts controls death decode descriptors errors \
	faults ffmpeg lifetime memory random shape spare vvc
helpers := $(addprefix $(OUTPUT)/,client.o picture.o system.o vvc_client.o)
headers := $(wildcard *.h $(root)/uapi/*.h) $(root)/tests/lib/writer.h

all: $(addprefix $(OUTPUT)/,$(tests))

$(OUTPUT)/random: $(OUTPUT)/random_calls.o
$(OUTPUT)/chromium $(OUTPUT)/ffmpeg: $(OUTPUT)/header.o

$(OUTPUT)/%.o: %.c $(headers)
	@mkdir -p $(OUTPUT)
	$(CC) $(flags) -c -o $@ $<

$(OUTPUT)/%: $(OUTPUT)/%.o $(helpers)
	$(CC) $(CFLAGS) -pthread -o $@ $^

.PHONY: all
.SECONDARY:
