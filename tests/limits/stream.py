# SPDX-License-Identifier: MIT
"""
Describes streams that are cheap to write at any size, and whose samples follow from the standards.

The first picture is intra with no residual, and so is grey. Each other one skips all its blocks. It
copies the oldest picture in the DPB, and by weighted prediction adds an offset that differs with the
picture, the slice and the component. No filter is on.
"""

import hashlib
import itertools
import struct
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

GRID = 32  # of spot_check.c


@dataclass(frozen=True)
class Area:
    """In CTBs."""

    columns: range
    rows: range


@dataclass(frozen=True)
class Stream:
    codec: Literal["hevc", "vvc"]
    width: int
    height: int
    chroma: Literal[420, 444] = 420
    depth: int = 8
    pictures: int = 3
    dpb: int = 2
    log2_ctb: int = 6
    # In CTBs, of each tile but the last.
    tile_widths: tuple[int, ...] = ()
    tile_heights: tuple[int, ...] = ()
    # What a slice is. "row" is one row of CTBs in a tile, and so is "subpicture".
    slicing: Literal["picture", "tile", "row", "subpicture"] = "picture"
    # If not 0, the slices of each picture but the first are padded to this many bytes together.
    coded_bytes: int = 0

    def ctbs(self, samples: int) -> int:
        return -(-samples >> self.log2_ctb)

    @cached_property
    def tile_columns(self) -> list[range]:
        return cut(self.tile_widths, self.ctbs(self.width))

    @cached_property
    def tile_rows(self) -> list[range]:
        return cut(self.tile_heights, self.ctbs(self.height))

    @cached_property
    def tiles(self) -> list[Area]:
        return [Area(columns, rows) for rows in self.tile_rows for columns in self.tile_columns]

    @cached_property
    def slices(self) -> list[list[Area]]:
        """The substreams of each."""
        if self.slicing == "picture":
            return [self.tiles]
        if self.slicing == "tile":
            return [[tile] for tile in self.tiles]
        return [[Area(tile.columns, range(y, y + 1))] for tile in self.tiles for y in tile.rows]

    def references(self, picture: int) -> int:
        """How many of the pictures before it a picture keeps."""
        return min(picture, self.dpb - 1)

    def blocks(self, x: int, y: int, log2_size: int) -> Iterator[tuple[int, int, int]]:
        """The coding units of a block, which is split only where it crosses the picture's edge."""
        size = 1 << log2_size
        if x + size <= self.width and y + size <= self.height:
            yield x, y, log2_size
        elif x < self.width and y < self.height:
            for down, across in itertools.product((0, size // 2), repeat=2):
                yield from self.blocks(x + across, y + down, log2_size - 1)

    def ctus(self, area: Area) -> Iterator[list[tuple[int, int]]]:
        """For each unit of each CTU: its log2 size, and how many of left and above are available."""
        left, top = area.columns[0] << self.log2_ctb, area.rows[0] << self.log2_ctb
        for row, column in itertools.product(area.rows, area.columns):
            units = self.blocks(column << self.log2_ctb, row << self.log2_ctb, self.log2_ctb)
            yield [(log2_size, (x > left) + (y > top)) for x, y, log2_size in units]

    def sample(self, picture: int, slice_index: int, component: int) -> int:
        if not picture:
            return 1 << self.depth - 1
        value = self.sample(picture - self.references(picture), slice_index, component)
        value += offset(picture, slice_index, component) << self.depth - 8
        return min(max(value, 0), (1 << self.depth) - 1)

    @cached_property
    def slice_map(self) -> list[tuple[int, ...]]:
        """The slice of each CTB."""
        rows = [[0] * self.ctbs(self.width) for _ in range(self.ctbs(self.height))]
        for number, areas in enumerate(self.slices):
            for area in areas:
                for row, column in itertools.product(area.rows, area.columns):
                    rows[row][column] = number
        return [tuple(row) for row in rows]

    def lines(self, picture: int, component: int, xs: list[int], ys: list[int],
              code: str) -> Iterator[bytes]:
        """The samples at some luma positions, packed."""
        values = [self.sample(picture, i, component) for i in range(len(self.slices))]
        slices, line = None, b""
        for y in ys:
            if self.slice_map[y >> self.log2_ctb] != slices:
                slices = self.slice_map[y >> self.log2_ctb]
                line = struct.pack(f"<{len(xs)}{code}",
                                   *(values[slices[x >> self.log2_ctb]] for x in xs))
            yield line

    def spot_digests(self) -> list[str]:
        """What spot-check prints."""
        xs, ys = ([*range(0, size, GRID), size - 1] for size in (self.width, self.height))
        return [hashlib.md5(b"".join(line for component in range(3)
                                     for line in self.lines(picture, component, xs, ys, "H")))
                .hexdigest() for picture in range(self.pictures)]

    def digest(self) -> str:
        """The MD5 of the planar YUV."""
        md5 = hashlib.md5()
        for picture, component in itertools.product(range(self.pictures), range(3)):
            step = 2 if component and self.chroma == 420 else 1
            xs, ys = (list(range(0, size, step)) for size in (self.width, self.height))
            for line in self.lines(picture, component, xs, ys, "H" if self.depth > 8 else "B"):
                md5.update(line)
        return md5.hexdigest()


def cut(sizes: tuple[int, ...], total: int) -> list[range]:
    return [range(*ends) for ends in itertools.pairwise([0, *itertools.accumulate(sizes), total])]


def offset(picture: int, slice_index: int, component: int) -> int:
    return (7 * picture + 3 * slice_index + 11 * component) % 41 - 20
