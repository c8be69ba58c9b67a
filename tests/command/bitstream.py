# SPDX-License-Identifier: MIT
"""Takes Annex B byte streams apart, changes them and puts them together again."""

import re


def split(stream: bytes) -> list[bytes]:
    return [unit.rstrip(b"\0") for unit in stream.split(b"\0\0\1")[1:]]


def join(units: list[bytes], start_code: bytes = b"\0\0\1") -> bytes:
    return b"".join(start_code + unit for unit in units)


def temporal_id(unit: bytes) -> int:
    return (unit[1] & 7) - 1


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
