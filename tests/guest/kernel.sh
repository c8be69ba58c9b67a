# SPDX-License-Identifier: MIT
# shellcheck shell=bash
# In the guest: checks that need something of the kernel.

# check_if PATH OPTION DESCRIPTION COMMAND...: PATH exists if the kernel has CONFIG_OPTION.
check_if() {
	if [ -e "$1" ]; then
		check "${@:3}"
	else
		skip "$3" "the kernel lacks CONFIG_$2"
	fi
}
