# SPDX-License-Identifier: MIT
"""Runs the command, and FFmpeg as the source of expected values."""

import hashlib
import json
import os
import subprocess
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pytest

ROOT = Path(__file__).resolve().parents[2]
SAMPLES = ROOT / "tests" / "samples"
SLVPU = os.environ.get("SLVPU", str(ROOT / "build" / "slvpu"))
VECTORS = Path(os.environ.get("SLVPU_VECTORS", ROOT.parent / "shared" / "vectors"))

Argument = str | Path


@dataclass
class Result:
    status: int
    output: bytes
    errors: str

    def clean(self) -> bytes:
        assert (self.status, self.errors) == (0, "")
        return self.output

    def damaged(self, *words: str) -> bytes:
        assert self.status == 1, self.errors
        assert self.errors and all(word in self.errors for word in words), self.errors
        return self.output

    def refused(self, *words: str) -> None:
        assert (self.status, self.output) == (2, b""), self.errors
        assert self.errors.count("\n") == 1, self.errors
        assert all(word in self.errors for word in words), self.errors

    def json(self) -> Any:
        return json.loads(self.clean())


def slvpu(*arguments: Argument, stdin: bytes = b"") -> Result:
    done = subprocess.run([SLVPU, *arguments], input=stdin, capture_output=True, timeout=120,
                          check=False)
    return Result(done.returncode, done.stdout, done.stderr.decode(errors="replace"))


def decode(source: bytes | Argument, *options: Argument) -> Result:
    """Planar YUV of a file, or of bytes through a pipe."""
    common: list[Argument] = ["--device", "embedded", "-o", "-", *options]
    if isinstance(source, bytes):
        return slvpu("decode", "-", *common, stdin=source)
    return slvpu("decode", source, *common)


def ffmpeg(*arguments: Argument) -> bytes:
    return subprocess.run(["ffmpeg", "-nostdin", "-v", "error", "-xerror", *arguments],
                          stdout=subprocess.PIPE, timeout=120, check=True).stdout


def reference(path: Argument) -> bytes:
    """Planar YUV, as FFmpeg decodes it."""
    return ffmpeg("-i", path, "-map", "0:v:0", "-fps_mode", "passthrough", "-f", "rawvideo", "-")


def sample(name: str, suffix: str = "hevc") -> bytes:
    return (SAMPLES / f"{name}.{suffix}").read_bytes()


def assert_exact(yuv: bytes, name: str, suffix: str = "hevc") -> None:
    """Compares planar YUV with the digest in the samples' manifest."""
    row = f"\n{name}.{suffix}\t{hashlib.md5(yuv).hexdigest()}\t"
    assert row in (SAMPLES / "manifest.tsv").read_text()


def frames(yuv: bytes, width: int, height: int) -> list[str]:
    """A digest of each 8-bit 4:2:0 frame."""
    size = width * height * 3 // 2
    assert len(yuv) % size == 0
    return [hashlib.md5(yuv[at:at + size]).hexdigest() for at in range(0, len(yuv), size)]


def vector(path: str) -> Path:
    if not (VECTORS / path).exists():
        pytest.skip(f"{path} is not in {VECTORS}")
    return VECTORS / path
