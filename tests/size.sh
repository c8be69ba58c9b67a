# SPDX-License-Identifier: MIT
# shellcheck shell=bash
# How much to test: small for make check, medium for .ci/run, large for make check-all.

export SIZE=${SIZE:-large}
if [[ ! $SIZE =~ ^(small|medium|large)$ ]]; then
	echo "SIZE must be small, medium or large, not $SIZE" >&2
	exit 2
fi

# by_size SMALL MEDIUM LARGE: prints one of them.
by_size() {
	case $SIZE in
	small) echo "$1" ;;
	medium) echo "$2" ;;
	large) echo "$3" ;;
	esac
}

# at_least medium|large
at_least() {
	[ "$SIZE" = "$1" ] || [ "$SIZE" = large ]
}
