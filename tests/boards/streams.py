# SPDX-License-Identifier: MIT
"""The streams that the boards are given."""

import csv
import hashlib
import os
from dataclasses import dataclass
from pathlib import Path

from slice_header import units

TOP = Path(__file__).resolve().parents[2]
SAMPLES = TOP / "tests/samples"
VECTORS = Path(os.environ.get("SLVPU_VECTORS", TOP.parent / "shared/vectors"))


@dataclass
class Stream:
    name: str
    data: bytes
    md5: str | None = None  # Of the decoded frames.
    format: str = "mixed"  # The last word of the manifest's.

    @property
    def key(self) -> str:
        return hashlib.md5(self.data).hexdigest()

    def slices(self) -> list[tuple[int, int, bytes]]:
        """Each slice segment of the base layer, after the numbers of its picture and of itself."""
        slices: list[tuple[int, int, bytes]] = []
        picture, number = -1, 0
        for unit in filter(is_slice, units(self.data)):
            picture, number = (picture + 1, 0) if unit[2] >> 7 else (picture, number + 1)
            slices.append((picture, number, unit))
        return slices


def is_slice(unit: bytes) -> bool:
    if len(unit) < 3 or unit[0] & 1 or unit[1] >> 3:
        return False
    return unit[0] >> 1 <= 9 or 16 <= unit[0] >> 1 <= 21


def from_manifest(folder: Path, start: str, prefix: str) -> list[Stream]:
    if not (folder / "manifest.tsv").exists():
        return []
    with open(folder / "manifest.tsv", encoding="utf-8") as manifest:
        rows = list(csv.DictReader(manifest, delimiter="\t", quoting=csv.QUOTE_NONE))
    return [Stream(prefix + Path(row["path"]).stem, (folder / row["path"]).read_bytes(), row["md5"],
                   row["format"].split()[-1])
            for row in rows if row["path"].startswith(start) and row["path"].endswith(".hevc")]


def sample(name: str) -> bytes:
    return (SAMPLES / f"{name}.hevc").read_bytes()


def samples() -> list[Stream]:
    plain = sample("low-delay")
    return [*from_manifest(SAMPLES, "", "samples/"),
            Stream("samples/size-change", plain + sample("closed-gop") + plain),
            Stream("samples/depth-change", plain + sample("hdr10") + plain)]


def vectors() -> list[Stream]:
    return from_manifest(VECTORS, "hevc/main/", "")


def still() -> Stream:
    return Stream("samples/still", sample("still"))


def missing_reference() -> Stream:
    """Lacks the third picture, to which the next ones refer."""
    whole = Stream("", sample("low-delay"))
    lost = whole.slices()[2][2]
    return Stream("samples/missing-reference", whole.data.replace(b"\0\0\1" + lost, b""))
