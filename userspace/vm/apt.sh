# SPDX-License-Identifier: MIT
# shellcheck shell=bash

# use_own_apt FOLDER ARCHITECTURE
#
# From here on, apt keeps its lists and downloads in FOLDER and takes nothing to be installed, so it
# needs no privilege and changes nothing. Its sources are this machine's, with Debian's security
# archive added if they lack it, as debootstrap's do: Debian 12 has Linux 6.12 only there.
use_own_apt() {
	local mirror

	mkdir -p "$1"/{lists,archives}/partial
	touch "$1/status"
	cat /etc/apt/sources.list >"$1/sources.list" 2>/dev/null || true
	cat >"$1/apt.conf" <<-END
		APT::Architecture "$2";
		APT::Architectures { "$2"; };
		APT::Sandbox::User "$(id -un)";
		Acquire::Languages "none";
		Dir::Cache "$1";
		Dir::Etc::SourceList "$1/sources.list";
		Dir::State "$1";
		Dir::State::status "$1/status";
	END
	export APT_CONFIG=$1/apt.conf

	# A source that has nothing to do with us may be broken.
	apt-get -qq update >&2 || true
	[ -z "$(apt_mirror bookworm-security)" ] || return 0
	mirror=$(apt_mirror bookworm)
	[ -n "$mirror" ] || return 0
	printf '\ndeb %s-security bookworm-security main\n' "${mirror%/}" >>"$1/sources.list"
	apt-get -qq update >&2 || true
}

apt_mirror() {
	# shellcheck disable=SC2016 # apt expands it.
	apt-get indextargets --format '$(REPO_URI)' 'Origin: Debian' "Codename: $1" | sed -n 1p || true
}
