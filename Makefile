# SPDX-License-Identifier: MIT
# The front door. Meson builds userspace and the firmware, and Kbuild the driver.

# Each target first installs the Debian packages that it lacks. PACKAGES=true turns that off.
PACKAGES ?= .ci/install-packages

# make bench THREADS="1 2" RUNS=5 STREAMS="a.hevc b.mp4" PEERS="/path/to/ffmpeg /path/to/vvdecapp"
BENCH_FLAGS = $(addprefix --threads=,$(THREADS)) $(addprefix --runs=,$(RUNS)) \
	$(addprefix --simd=,$(SIMD)) $(addprefix --peer=,$(PEERS))

FUZZ_SECONDS ?= 1800

# What each build folder is for.
SETUP_build :=
SANITIZED := -Db_lundef=false -Doptimization=1 -Ddebug=false -Dc_args=-gline-tables-only
SETUP_build-asan := $(SANITIZED) -Db_sanitize=address,undefined
SETUP_build-tsan := $(SANITIZED) -Db_sanitize=thread
SETUP_build-fuzz := $(SETUP_build-asan) -Dfuzz=true
CC_build-asan := clang
CC_build-tsan := clang
CC_build-fuzz := clang
TARGETS_build-tsan := slvpu tests/board/device tests/board/memory tests/lib/decoder tests/players/adapter
TARGETS_build-fuzz := $(addprefix tests/fuzz/,fuzz-stream fuzz-job make-job-seed)

checks := $(addprefix check-,host sanitizers guest clients debug cross boards deb releases)

.PHONY: all demo install deb check check-all $(checks) lint docs bench fuzz soak clean
.PHONY: build build-asan build-tsan build-fuzz
.NOTPARALLEL:

all: build

build build-asan build-tsan build-fuzz:
	@$(PACKAGES) build $(if $(CC_$@),test sanitizers)
	@test -f $@/build.ninja || $(if $(CC_$@),CC="$$(command -v ccache) $(CC_$@)") \
		meson setup $@ $(SETUP_$@) $(MESON_FLAGS)
	@ninja -C $@ $(TARGETS_$@)

demo: build
	build/slvpu info tests/samples/demo.hevc
	build/slvpu decode tests/samples/demo.hevc --device embedded --verify --verbose -o build/demo.y4m
	@echo "The pictures are in build/demo.y4m."

install: build
	@$(PACKAGES) vm
	meson install -C build
	[ -n "$(DESTDIR)" ] || [ "$$(id -u)" != 0 ] || /sbin/ldconfig

deb:
	@$(PACKAGES) build deb
	debian/build

check:
	@SIZE=$(or $(SIZE),small) tests/run $(PARTS)

check-all:
	@SIZE=large tests/run

$(checks):
	@tests/run $(@:check-%=%)

lint:
	@tests/run lint

docs:
	@$(PACKAGES) build
	sphinx-build -q -W --keep-going -b html Documentation build/Documentation

bench: build
	@$(PACKAGES) test
	@tests/bench/bench.py $(BENCH_FLAGS) $(STREAMS)

fuzz: build-fuzz
	tests/fuzz/run stream $(FUZZ_SECONDS)
	tests/fuzz/run job $(FUZZ_SECONDS)

soak: build
	@$(PACKAGES) test vm guest
	tests/guest/run soak vaapi

clean:
	rm -rf build build-*/
