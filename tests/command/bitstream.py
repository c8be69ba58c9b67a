# SPDX-License-Identifier: MIT
"""Takes HEVC streams apart, changes them and puts them together again."""

import re

IDR_N_LP, CRA, VPS, SPS, PPS, PREFIX_SEI, SUFFIX_SEI = 20, 21, 32, 33, 34, 39, 40


def split(stream: bytes) -> list[bytes]:
    return [unit.rstrip(b"\0") for unit in stream.split(b"\0\0\1")[1:]]


def join(units: list[bytes], start_code: bytes = b"\0\0\1") -> bytes:
    return b"".join(start_code + unit for unit in units)


def kind(unit: bytes) -> int:
    return unit[0] >> 1


def temporal_id(unit: bytes) -> int:
    return (unit[1] & 7) - 1


def slices(units: list[bytes]) -> list[int]:
    """Where the slices are among the units."""
    return [i for i, unit in enumerate(units) if kind(unit) < VPS]


def ue(value: int) -> str:
    code = f"{value + 1:b}"
    return "0" * (len(code) - 1) + code


class Editor:
    """Steps through the syntax elements of a unit, and replaces some."""

    def __init__(self, unit: bytes) -> None:
        self.bits = "".join(f"{byte:08b}" for byte in unit.replace(b"\0\0\3", b"\0\0")).rstrip("0")
        self.at = 16

    def skip(self, count: int) -> "Editor":
        self.at += count
        return self

    def replace(self, count: int, bits: str) -> "Editor":
        self.bits = self.bits[:self.at] + bits + self.bits[self.at + count:]
        return self.skip(len(bits))

    def ue_size(self) -> int:
        return 2 * (self.bits.index("1", self.at) - self.at) + 1

    def skip_ue(self, count: int = 1) -> "Editor":
        for _ in range(count):
            self.skip(self.ue_size())
        return self

    def replace_ue(self, value: int) -> "Editor":
        return self.replace(self.ue_size(), ue(value))

    def unit(self) -> bytes:
        padded = self.bits + "0" * (-len(self.bits) % 8)
        return re.sub(b"\0\0(?=[\0-\3])", b"\0\0\3", int(padded, 2).to_bytes(len(padded) // 8, "big"))


def with_profile(stream: bytes, idc: int) -> bytes:
    profile = f"{idc:08b}{1 << 31 >> idc:032b}"
    return join([Editor(unit).skip(8).replace(40, profile).unit() if kind(unit) == SPS else unit
                 for unit in split(stream)])


def with_size(stream: bytes, width: int, height: int) -> bytes:
    """For a 4:2:0 stream with one sub-layer."""
    return join([Editor(unit).skip(104).skip_ue(2).replace_ue(width).replace_ue(height).unit()
                 if kind(unit) == SPS else unit for unit in split(stream)])


def with_tiles(stream: bytes, columns: int, rows: int) -> bytes:
    """For a stream with cu_qp_delta and no wavefronts."""
    def edit(pps: bytes) -> bytes:
        editor = Editor(pps).skip_ue(2).skip(7).skip_ue(3).skip(3).skip_ue(3).skip(4)
        return editor.replace(2, f"10{ue(columns - 1)}{ue(rows - 1)}11").unit()
    return join([edit(unit) if kind(unit) == PPS else unit for unit in split(stream)])
