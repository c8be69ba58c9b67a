# SPDX-License-Identifier: MIT
# shellcheck shell=bash
# What the scripts that fill the cache share.
#
# A kernel's folder there holds vmlinuz, lib/modules/RELEASE, and build, to compile modules against.
# If v4l2-mem2mem had to be added, extra.symvers names its symbols.

here=$(dirname "$(readlink -f "${BASH_SOURCE[0]}")")
cache=$(realpath -m "${XDG_CACHE_HOME:-$HOME/.cache}/slvpu")
oldest_series=6.12
PATH+=:/usr/sbin:/sbin

# A calling make's flags and variables are not meant for the kernel's.
unset MAKEFLAGS MAKELEVEL CC CFLAGS LDFLAGS

say() {
	echo "slvpu: vm: $*" >&2
}

die() {
	say "$@"
	exit 2
}

# Runs a noisy command, and shows what it said only if it fails.
quietly() {
	local output

	output=$("$@" 2>&1) && return
	tail -n 30 <<<"$output" >&2
	die "$1 failed"
}

is_new_enough() {
	printf '%s\n' $oldest_series "$1" | sort -CV
}

# Kbuild and apt's configuration cannot quote a path.
is_plain() {
	[[ $1 != *[^-+./0-9A-Z_a-z]* ]]
}

# plain_folder PREFIX: makes a folder that starts so if that is plain, and a temporary one if not.
plain_folder() {
	local prefix

	for prefix in "$1" "${TMPDIR:-/var/tmp}/slvpu" /var/tmp/slvpu; do
		! is_plain "$prefix" || break
	done
	mktemp -d "$prefix.XXXXXX"
}

# fill ENTRY FUNCTION: unless the entry is there, the function makes it in the folder that it is
# given, and may use $work. Both have plain paths.
fill() {
	if [ ! -e "$1/complete" ]; then
		mkdir -p "$cache"
		exec 9>"$1.lock"
		flock 9
	fi
	# Another process may have filled the entry while this one waited for the lock.
	if [ ! -e "$1/complete" ]; then
		rm -rf "$1" "$1".work*
		work=$(plain_folder "$1.work")
		trap 'rm -rf "$work"' EXIT
		mkdir "$work/entry"
		"$2" "$work/entry"
		mv -T "$work/entry" "$1"
		touch "$1/complete"
	fi
}

# Removes the entries of one kind that have not been used for a week.
expire() {
	[ ! -d "$cache" ] || find "$cache" -maxdepth 1 -name "$1-*" -mtime +7 -exec rm -rf {} +
}

# kbuild TREE FOLDER [MAKE_ARGUMENT]...: builds the modules in that folder, whatever the two paths.
kbuild() (
	local symbols=${1%/*}/extra.symvers tree sources scratch

	tree=$(readlink -f "$1")
	sources=$(readlink -f "$2")
	shift 2
	scratch=$(plain_folder "$sources")
	trap 'rm -rf "$scratch"' EXIT

	if ! is_plain "$tree"; then
		cp -rs "$tree/." "$scratch/tree"
		tree=$scratch/tree
	fi
	if [ -f "$symbols" ]; then
		cp "$symbols" "$scratch"
		set -- KBUILD_EXTRA_SYMBOLS="$scratch/extra.symvers" "$@"
	fi
	! grep -qx CONFIG_CC_IS_CLANG=y "$tree/.config" || set -- CC=clang "$@"
	! grep -qx CONFIG_LD_IS_LLD=y "$tree/.config" || set -- LLVM=1 "$@"
	# The modules get no BTF, so Kbuild need not look for the pahole that the kernel had.
	# shellcheck disable=SC2016 # make expands it.
	set -- CONFIG_DEBUG_INFO_BTF_MODULES= 'PAHOLE_VERSION=$(CONFIG_PAHOLE_VERSION)' "$@"
	set -- -s -C "$tree" -j"$(nproc)" "$@" modules

	if is_plain "$sources"; then
		make M="$sources" "$@"
	else
		cp -a "$sources" "$scratch/module"
		make M="$scratch/module" "$@" && cp -a --remove-destination "$scratch/module/." "$sources"
	fi
)

# index_modules KERNEL. Some builds of kmod look in lib/modules, and others in usr/lib/modules.
index_modules() {
	ln -sfn . "$1/usr"
	quietly depmod -b "$1" "$(basename "$1"/lib/modules/*)"
}

# add_mem2mem KERNEL SOURCE_FILE: for a kernel that lacks that module, as Debian's do on amd64.
add_mem2mem() {
	mkdir "$work/mem2mem"
	cp "$2" "$work/mem2mem/"
	echo 'obj-m := v4l2-mem2mem.o' >"$work/mem2mem/Kbuild"
	quietly kbuild "$1/build" "$work/mem2mem"
	cp "$work/mem2mem/Module.symvers" "$1/extra.symvers"
	install -D -t "$(echo "$1"/lib/modules/*)/extra" "$work/mem2mem/v4l2-mem2mem.ko"
}
