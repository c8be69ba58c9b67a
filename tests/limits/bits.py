# SPDX-License-Identifier: MIT
"""Writes syntax elements and arithmetic code words, as both standards have them."""

import re
from typing import Protocol


def u(count: int, value: int) -> str:
    return f"{value:0{count}b}" if count else ""


def index(count: int, value: int) -> str:
    """One of so many values, in Ceil(Log2(count)) bits."""
    return u((count - 1).bit_length(), value)


def ue(value: int) -> str:
    code = f"{value + 1:b}"
    return "0" * (len(code) - 1) + code


def se(value: int) -> str:
    return ue(2 * value - 1 if value > 0 else -2 * value)


def escaped(bits: str) -> bytes:
    """Ends the bits with a one and zeroes, and adds emulation prevention."""
    bits += "1" + "0" * (-(len(bits) + 1) % 8)
    return re.sub(b"\0\0(?=[\0-\3])", b"\0\0\3", int(bits, 2).to_bytes(len(bits) // 8, "big"))


class Context(Protocol):
    def code(self, value: int, whole: int) -> tuple[bool, int]:
        """Learns from a bin. Returns whether it was the less probable, and the range of that."""


class Encoder:
    """The arithmetic encoder that H.265 9.3.4.x informatively describes, for one substream."""

    def __init__(self) -> None:
        self.low = 0
        self.range = 510
        self.shifts = 0

    def normalise(self) -> None:
        shift = 9 - self.range.bit_length()
        self.range <<= shift
        self.low <<= shift
        self.shifts += shift

    def bin(self, context: Context, value: int) -> None:
        is_lps, lps_range = context.code(value, self.range)
        self.range -= lps_range
        if is_lps:
            self.low += self.range
            self.range = lps_range
        self.normalise()

    def bypass_zero(self) -> None:
        self.low <<= 1
        self.shifts += 1

    def go_on(self) -> None:
        """A terminating bin of 0."""
        self.range -= 2
        self.normalise()

    def finish(self) -> bytes:
        """A terminating bin of 1. The last bit that the decoder reads is also the stop bit."""
        return escaped(u(self.shifts + 8, (self.low + self.range - 2) >> 1))
