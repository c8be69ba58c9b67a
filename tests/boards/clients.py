# SPDX-License-Identifier: MIT
"""Runs the clients in the guest."""

import hashlib
import inspect
import pickle
import zlib
from pathlib import Path

from machine import GuestError, Machine, Recording
from streams import Stream

FFMPEG = "ffmpeg -nostdin -v warning -filter_threads 1 -threads 1"
# FFmpeg would convert to the first picture's colour space, which it cannot do to a surface.
FRAMES = "-f hevc -i /tmp/stream -fps_mode passthrough -noautoscale -vf setparams=colorspace=bt709"

# The program that repeat.c stops, and the whole command.
COMMANDS = {
    "library": ("slvpu", "slvpu decode /tmp/stream --device /dev/video0"),
    "auto": ("slvpu", "slvpu decode /tmp/stream --device auto --md5"),
    # At a change of size hevc_v4l2m2m waits for all its buffers, so the output must hold only copies.
    "wrap": ("ffmpeg", f"slvpu wrap {FFMPEG} -c:v hevc_v4l2m2m {FRAMES},copy -f null -"),
    # Without the flag, FFmpeg would keep back each picture that lacks a reference.
    "vaapi": ("ffmpeg", f"{FFMPEG} -flags output_corrupt -hwaccel vaapi -hwaccel_output_format vaapi "
                        f"-hwaccel_device /dev/dri/renderD128 {FRAMES} -f null -"),
    # The formats are those that the library prefers.
    "gstreamer": ("gst-launch-1.0", "gst-launch-1.0 --quiet --no-fault --no-position "
                  "filesrc location=/tmp/stream ! h265parse ! v4l2slh265dec "
                  "! 'video/x-raw,format={NV12,P010_10LE,NV12_10LE40}' ! fakesink"),
}


class Clients:
    """Keeps the program that ran last ready for the next stream."""

    def __init__(self, machine: Machine, root: Path) -> None:
        self.machine = machine
        self.cache = root / "recordings"
        self.waiting: str | None = None
        versions = (root / "versions").read_text()
        recorder = inspect.getsource(type(machine.hardware).record)
        self.circumstances = f"{versions} {machine.hardware.name} {recorder}"

    def shell(self, command: str) -> Recording:
        if self.waiting:
            self.machine.run("")
            self.waiting = None
        return self.machine.run(command)

    def decode(self, client: str, stream: Stream) -> Recording:
        if self.waiting != client:
            program, command = COMMANDS[client]
            start = self.shell(f"REPEAT={program} LD_PRELOAD=/build/repeat.so {command}")
            if start.status:
                raise GuestError(f"{program} does not start:\n{start.output}")
            self.waiting = client
        return self.machine.run(f"/streams/{stream.key}")

    def gstreamer(self, stream: Stream) -> Recording:
        """Nothing of ours has a part in this recording, so it is kept."""
        key = f"{self.circumstances} {COMMANDS['gstreamer']} {stream.key}"
        path = self.cache / hashlib.md5(key.encode()).hexdigest()
        if path.exists():
            return Recording(**pickle.loads(zlib.decompress(path.read_bytes())))
        recording = self.decode("gstreamer", stream)
        if not recording.kernel_warnings():
            self.cache.mkdir(exist_ok=True)
            path.with_suffix(".new").write_bytes(zlib.compress(pickle.dumps(vars(recording)), 1))
            path.with_suffix(".new").replace(path)
        return recording
