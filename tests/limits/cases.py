# SPDX-License-Identifier: MIT
"""Each limit of Documentation/limits.rst, and one step past it."""

from dataclasses import dataclass, replace
from typing import Literal

from stream import Stream

MIB = 1 << 20


@dataclass(frozen=True)
class Case:
    name: str
    stream: Stream
    # "md5" reads every sample, with slvpu decode. "spots" reads few, with spot-check.
    check: Literal["md5", "spots"] = "spots"
    hold: int = 0
    status: int = 0
    message: str = ""
    module_options: str = ""
    # In MiB, if not the default.
    guest_memory: int = 0
    accelerator_memory: int = 0
    quick: bool = True

    @property
    def machine(self) -> tuple[int, int]:
        """Cases share a guest if this is equal. No limit holds back memory that malloc has kept
        from an earlier stream, so one that is to run short needs a new accelerator."""
        return self.guest_memory, self.accelerator_memory

    @property
    def needs_driver(self) -> bool:
        return bool(self.hold or self.module_options or self.guest_memory or self.accelerator_memory)


def refused(name: str, stream: Stream, message: str) -> Case:
    return Case(name, replace(stream, pictures=1), "md5", status=2, message=message)


def tiled(stream: Stream, columns: int, rows: int) -> Stream:
    """Tiles of the stream's size."""
    return replace(stream, width=columns * stream.width, height=rows * stream.height,
                   tile_widths=(stream.ctbs(stream.width),) * (columns - 1),
                   tile_heights=(stream.ctbs(stream.height),) * (rows - 1))


def sliced(stream: Stream, columns: int, rows: int) -> Stream:
    """Slices of the stream's size, in one row of tiles."""
    return replace(tiled(stream, columns, 1), height=rows * stream.height)


def size_cases(codec: Literal["hevc", "vvc"], depth: int) -> list[Case]:
    largest = Stream(codec, 8192, 4352, 444, depth, pictures=20, dpb=16)
    widest, tallest = Stream(codec, 16888, 72), Stream(codec, 72, 16888)
    return [
        Case("a width of 16888", widest, "md5"),
        Case("a height of 16888", tallest, "md5"),
        refused("a width of 16896", replace(widest, width=16896), "16888"),
        refused("a height of 16896", replace(tallest, height=16896), "16888"),
        Case("35651584 samples", Stream(codec, 8192, 4352, pictures=2)),
        refused("35717120 samples", Stream(codec, 8192, 4360), "35651584"),
        Case("a DPB of 16", Stream(codec, 64, 64, pictures=40, dpb=16), "md5"),
        # Neither standard allows it, so it takes several pictures to tell which this follows.
        Case("a DPB of 17", Stream(codec, 64, 64, pictures=40, dpb=17), "md5", status=2,
             message="max_dec_pic_buffering_minus1"),
        Case(f"the largest picture, in 4:4:4 at {depth} bits, with a full DPB", largest, quick=False),
        Case("every sample of that picture, in tiles",
             replace(largest, pictures=2, dpb=2, tile_widths=(6,) * 19, slicing="tile"), "md5",
             quick=False),
        Case("the largest picture of the greatest width",
             replace(largest, width=16888, height=2104, pictures=3, dpb=2), quick=False),
        Case("the largest picture of the greatest height",
             replace(largest, width=2104, height=16888, pictures=3, dpb=2), quick=False),
    ]


def byte_cases(codec: Literal["hevc", "vvc"]) -> list[Case]:
    unit = Stream(codec, 256, 64, pictures=2, coded_bytes=256 * MIB)
    slices = replace(tiled(unit, 4, 4), slicing="tile")
    cases = [
        Case("a NAL unit of 256 MiB", unit, "md5"),
        Case("a NAL unit of one byte more", replace(unit, coded_bytes=256 * MIB + 1), "md5",
             status=1, message="a NAL unit is above the limit of 256 MiB"),
        Case("a picture of 256 MiB, slice by slice", slices, "md5",
             module_options="decode_mode=slice"),
        Case("a picture of one byte more", replace(slices, coded_bytes=256 * MIB + 1), "md5",
             status=1, message="picture is above the limit of 256 MiB"),
    ]
    return [replace(case, quick=False) for case in cases]


def hevc_cases() -> list[Case]:
    tile = Stream("hevc", 256, 64, pictures=2, slicing="tile")
    row = Stream("hevc", 256, 16, pictures=2, log2_ctb=4, slicing="row")
    long_tile = Stream("hevc", 4368, 64, log2_ctb=4, slicing="tile")
    return [
        *size_cases("hevc", 16),
        *byte_cases("hevc"),
        Case("20 by 22 tiles", tiled(tile, 20, 22)),
        Case("20 by 22 tiles in one slice", replace(tiled(tile, 20, 22), slicing="picture")),
        refused("21 columns of tiles", tiled(tile, 21, 1), "20 by 22 tiles"),
        refused("23 rows of tiles", tiled(tile, 1, 23), "20 by 22 tiles"),
        Case("a tile 256 CTBs wide", replace(long_tile, tile_widths=(256,)), "md5"),
        refused("a tile 257 CTBs wide", replace(long_tile, tile_widths=(257,)), "256"),
        Case("1024 slices", sliced(row, 4, 256), "md5"),
        refused("1025 slices", sliced(row, 5, 205), "1024 slice segments"),
    ]


def vvc_cases() -> list[Case]:
    tile = Stream("vvc", 32, 32, pictures=2, log2_ctb=5, slicing="tile")
    row, subpicture = replace(tile, slicing="row"), replace(tile, slicing="subpicture")
    largest = Stream("vvc", 8192, 4352, 444, pictures=20, dpb=16)
    return [
        *size_cases("vvc", 10),
        *byte_cases("vvc"),
        Case("7680x4320 at 10 bits", Stream("vvc", 7680, 4320, depth=10, pictures=12, dpb=6)),
        # At 8 bits the device keeps two copies of each picture, so nothing takes more of it.
        Case("the largest picture, in 4:4:4 at 8 bits, with a full DPB", largest, quick=False),
        Case("30 by 33 tiles", tiled(tile, 30, 33), "md5"),
        refused("31 columns of tiles", tiled(tile, 31, 1), "30 tile columns"),
        refused("992 tiles", tiled(tile, 16, 62), "990 tiles"),
        Case("1000 slices", sliced(row, 8, 125), "md5"),
        refused("1001 slices", sliced(row, 7, 143), "1000 slices"),
        Case("1000 subpictures", sliced(subpicture, 8, 125), "md5"),
        refused("1001 subpictures", sliced(subpicture, 7, 143), "1000 subpictures"),
    ]


def buffer_cases() -> list[Case]:
    # The frames that are held include the reference, and one more buffer is decoded into.
    small = Stream("hevc", 64, 64, pictures=140)
    return [
        Case("64 capture buffers", small, hold=63),
        Case("65 capture buffers", small, hold=64, status=1,
             message="out of buffers while holding 64 frames"),
        Case("64 capture buffers of 3840x2160 at 10 bits",
             replace(small, width=3840, height=2160, depth=10, pictures=70), hold=63, quick=False),
    ]


def memory_cases() -> list[Case]:
    stream = Stream("vvc", 2048, 1088, 444, 10, pictures=30, dpb=4)
    return [
        Case("a stream with memory for one job at a time", stream, accelerator_memory=150),
        Case("a stream that the accelerator has no memory for", stream, "md5", status=2,
             message="/dev/video0: out of memory: the accelerator", accelerator_memory=32),
        Case("a stream that the guest has no memory for",
             Stream("hevc", 8192, 4352, 444, 16, pictures=8, dpb=16), status=1,
             message="no memory for more than", guest_memory=512, quick=False),
    ]


CASES = hevc_cases() + vvc_cases() + buffer_cases() + memory_cases()
