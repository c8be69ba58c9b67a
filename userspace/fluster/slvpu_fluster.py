#!/usr/bin/python3
# SPDX-License-Identifier: MIT
"""Fluster's entries for slvpu. Run this in place of fluster, or copy it to fluster/decoders.

SLVPU names the command, if it is not slvpu on PATH. SLVPU_DEVICE names the V4L2 decoder, if it is
not /dev/video0.
"""

import os
import subprocess

from fluster.codec import Codec, OutputFormat
from fluster.decoder import Decoder, register_decoder

# Damage is reported with every frame written, and it is for the digest to judge those.
STATUS_DAMAGED = 1


class Slvpu(Decoder):
    """slvpu decode, on its embedded decoder."""

    binary = os.environ.get("SLVPU", "slvpu")
    device = "embedded"

    @property
    def name(self) -> str:
        return f"slvpu-{self.codec.value}"

    @property
    def description(self) -> str:
        return f"slvpu's {self.codec.value} decoder ({self.device})"

    def decode(
        self,
        input_filepath: str,
        output_filepath: str,
        output_format: OutputFormat,
        timeout: int,
        verbose: bool,
        keep_files: bool,
        optional_params: object = None,
    ) -> str:
        """Returns the MD5 of the planar YUV, which is written only if it is to be kept."""
        command = [self.binary, "decode", "--md5", "--device", self.device, input_filepath]
        if keep_files:
            command += ["-o", output_filepath]
        result = subprocess.run(command, capture_output=True, text=True, timeout=timeout)
        if verbose:
            print(" ".join(command), result.stderr, sep="\n", end="")
        if result.returncode not in (0, STATUS_DAMAGED):
            raise RuntimeError(result.stderr or f"slvpu ended with status {result.returncode}")
        return result.stdout.strip()


class SlvpuV4L2(Slvpu):
    """slvpu decode, through a stateless driver."""

    device = os.environ.get("SLVPU_DEVICE", "/dev/video0")
    hw_acceleration = True

    @property
    def name(self) -> str:
        return f"{super().name}-V4L2"

    def check(self, verbose: bool) -> bool:
        return os.path.exists(self.device) and bool(super().check(verbose))


@register_decoder
class SlvpuH265(Slvpu):
    codec = Codec.H265


@register_decoder
class SlvpuH266(Slvpu):
    codec = Codec.H266


@register_decoder
class SlvpuV4L2H265(SlvpuV4L2):
    codec = Codec.H265


@register_decoder
class SlvpuV4L2H266(SlvpuV4L2):
    codec = Codec.H266


if __name__ == "__main__":
    from fluster.main import fluster_main

    fluster_main()
