# SPDX-License-Identifier: MIT
# shellcheck shell=bash
# TAP output for the test scripts, which run from the top of the checkout.

tap_count=0
tap_failures=0

# check DESCRIPTION COMMAND...: shows the command's output only if it fails.
check() {
	local description=$1 output

	shift
	tap_count=$((tap_count + 1))
	if output=$("$@" 2>&1); then
		echo "ok $tap_count - $description"
	else
		tap_failures=$((tap_failures + 1))
		echo "not ok $tap_count - $description"
		tail -n 80 <<<"$output" | sed 's/^/# /'
		return 1
	fi
}

# skip DESCRIPTION REASON
skip() {
	tap_count=$((tap_count + 1))
	echo "ok $tap_count - $1 # SKIP $2"
}

# same EXPECTED ACTUAL
same() {
	[ "$1" = "$2" ] && return
	echo "expected '$1', got '$2'"
	return 1
}

# suite COMMAND...: passes on the TAP of a command that writes its own.
suite() {
	"$@" && return
	check "$* ends well" false
}

finish() {
	echo "1..$tap_count"
	[ $tap_failures = 0 ]
}

# In the guest: load_driver [PARAMETER]...
load_driver() {
	modprobe -r slvpu && modprobe slvpu "$@" && [ -c /dev/video0 ]
}
