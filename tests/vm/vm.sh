# SPDX-License-Identifier: MIT
# shellcheck shell=bash
# What the tests of `slvpu vm` share. They run on the host, from the top of the checkout.
. tests/tap.sh

top=$PWD
slvpu=$top/build/slvpu
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

# ends_with STATUS PATTERN ARGUMENT...: the pattern is sought in standard error.
ends_with() {
	local status=$1 pattern=$2

	shift 2
	"$slvpu" vm --timeout 300 "$@" 2>"$work/stderr"
	same "$status" $? && grep -E -- "$pattern" "$work/stderr" && return
	cat "$work/stderr"
	return 1
}

# decodes ARGUMENT...: a sample is exact through the driver, in a guest that is started so.
decodes() {
	local digest

	digest=$("$slvpu" vm --timeout 300 "$@" -- \
		slvpu decode --device /dev/video0 --md5 "$top/tests/samples/still.hevc") &&
		grep -P "^still.hevc\t$digest\t" "$top/tests/samples/manifest.tsv"
}

# start WORD ARGUMENT...: sets vm, accelerator and qemu, once the guest has said the word.
start() {
	local word=$1

	shift
	: >"$work/stdout"
	env --default-signal "$slvpu" vm --timeout 300 "$@" >"$work/stdout" 2>"$work/stderr" &
	vm=$!
	until grep -q "$word" "$work/stdout"; do
		sleep 0.1
		kill -0 $vm || return
	done
	read -r accelerator qemu <"/proc/$vm/task/$vm/children"
	same "slvpu-accel qemu-system-x86" "$(cat "/proc/$accelerator/comm" "/proc/$qemu/comm" | xargs)"
}
