# SPDX-License-Identifier: GPL-2.0
# make -C KERNEL_TREE M=$PWD

ccflags-y := -I$(src)

obj-m += slvpu.o
slvpu-y := $(addprefix driver/, accel.o audit.o boards.o bus.o capture.o codec.o command.o \
	controls.o debug.o device.o errors.o formats.o hevc.o job.o queues.o requests.o ring.o \
	shape.o vvc.o)

# For a kernel that lacks it, put its own drivers/media/v4l2-core/v4l2-mem2mem.c beside this file.
ifndef CONFIG_V4L2_MEM2MEM_DEV
obj-m += $(if $(wildcard $(src)/v4l2-mem2mem.c),v4l2-mem2mem.o)
endif

ifdef CONFIG_KUNIT
obj-m += slvpu-kunit.o
slvpu-kunit-y := $(addprefix tests/kunit/, command.o hevc.o ring.o vvc.o)
endif
