# SPDX-License-Identifier: MIT
# shellcheck shell=bash
# What the tests that run GStreamer share.

# use_few_plugins FOLDER PLUGIN: under emulation, scanning every plugin would take minutes.
use_few_plugins() {
	local plugin

	mkdir "$1/plugins"
	for plugin in coreelements videoparsersbad videoconvertscale debugutilsbad "$2"; do
		ln -s /usr/lib/*/gstreamer-1.0/"libgst$plugin.so" "$1/plugins/"
	done
	export GST_PLUGIN_SYSTEM_PATH=$1/plugins GST_REGISTRY=$1/registry GST_REGISTRY_FORK=no
}

# gstreamer_is_at_least VERSION
gstreamer_is_at_least() {
	{ echo "$1" && gst-launch-1.0 --gst-version | grep -oE '[0-9]+(\.[0-9]+)+'; } | sort -CV
}
