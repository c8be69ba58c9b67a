# SPDX-License-Identifier: MIT
"""Turns registers and tables into named fields."""

import hashlib

Fields = dict[str, int | str]


def digest(data: bytes) -> str:
    return hashlib.md5(data).hexdigest()[:12]


def signed(value: int, bits: int) -> int:
    return value - (value >> bits - 1 << bits)


class Block:
    """Little-endian bits. Each is taken once, and rest() gives those that have no name."""

    def __init__(self, name: str, data: bytes) -> None:
        self.name = name
        self.bits = int.from_bytes(data, "little")

    def take(self, at: int, width: int) -> int:
        value = self.bits >> at & (1 << width) - 1
        self.bits ^= value << at
        return value

    def word(self, index: int) -> int:
        return self.take(32 * index, 32)

    def drop(self, *indices: int) -> None:
        """For words that hold the address of a table, or of the driver's own memory."""
        for index in indices:
            self.word(index)

    def fields(self, at: int, layout: str) -> Fields:
        """A layout lists NAME:WIDTH from the lowest bit. The width 1 and a gap's name are left out."""
        fields: Fields = {}
        for item in layout.split():
            name, _, width = item.partition(":")
            if name:
                fields[f"{self.name}.{name}"] = self.take(at, int(width or 1))
            at += int(width or 1)
        return fields

    def words(self, layouts: dict[int, str]) -> Fields:
        return {name: value for index, layout in layouts.items()
                for name, value in self.fields(32 * index, layout).items()}

    def rest(self) -> Fields:
        data = self.bits.to_bytes((self.bits.bit_length() + 7) // 8, "little")
        return {f"{self.name}.{at:#05x}": f"{int.from_bytes(data[at:at + 4], 'little'):#010x}"
                for at in range(0, len(data), 4) if any(data[at:at + 4])}


def array(name: str, count: int, width: int) -> str:
    return " ".join(f"{name}.{i}:{width}" for i in range(count))


class Frames:
    """Knows which picture of the stream each buffer holds."""

    def __init__(self) -> None:
        self.current = ""
        self.pictures: dict[int, str] = {}

    def write(self, address: int) -> None:
        self.pictures[address] = self.current

    def at(self, address: int) -> str:
        return self.pictures.get(address, "unwritten")


class References:
    """The slots of one job. A reference goes by its picture, whichever slot holds it."""

    def __init__(self, frames: Frames) -> None:
        self.frames = frames
        self.slots: dict[int, str] = {}
        self.entries: dict[str, list[str]] = {}

    def add(self, slot: int, address: int, **properties: int | str) -> None:
        picture = self.slots[slot] = self.frames.at(address)
        for name, value in properties.items():
            self.entries.setdefault(f"reference.{picture}.{name}", []).append(str(value))

    def in_slot(self, slot: int) -> str:
        return self.slots.get(slot, "empty")

    def fields(self) -> Fields:
        return {name: " ".join(sorted(values)) for name, values in self.entries.items()}
