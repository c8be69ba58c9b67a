# SPDX-License-Identifier: MIT
"""What writing a stream takes in either codec."""

from abc import ABC, abstractmethod
from collections.abc import Iterator

from bits import se, ue
from stream import Area, Stream, offset

START_CODE = b"\0\0\0\1"
CABAC_ZERO_WORD = b"\0\0\3"


class Writer(ABC):
    def __init__(self, stream: Stream) -> None:
        self.stream = stream
        self.substreams: dict[tuple[Area, bool, bool], bytes] = {}

    @abstractmethod
    def parameter_sets(self) -> list[bytes]:
        ...

    @abstractmethod
    def picture_header(self, picture: int) -> list[bytes]:
        ...

    @abstractmethod
    def slice_header(self, picture: int, number: int, data: list[bytes], extension: str) -> bytes:
        ...

    @abstractmethod
    def substream(self, area: Area, intra: bool, ends_slice: bool) -> bytes:
        ...

    @staticmethod
    def weights(picture: int, number: int) -> str:
        """pred_weight_table(), with weights of 1."""
        return ue(0) + se(0) + "11" + "".join(se(0) + se(offset(picture, number, component))
                                              for component in range(3))

    def slice(self, picture: int, number: int, extension_bytes: int = 0) -> bytes:
        areas = self.stream.slices[number]
        keys = [(area, not picture, area == areas[-1]) for area in areas]
        for key in keys:
            if key not in self.substreams:
                self.substreams[key] = self.substream(*key)
        data = [self.substreams[key] for key in keys]
        extension = ue(extension_bytes) + "11111111" * extension_bytes
        return self.slice_header(picture, number, data, extension) + b"".join(data)

    def padded_slice(self, picture: int, number: int, size: int) -> bytes:
        """The header's extension makes up what is no whole number of words."""
        unit = next(unit for unit in (self.slice(picture, number, extra) for extra in range(8))
                    if (size - len(unit)) % len(CABAC_ZERO_WORD) == 0)
        return unit + CABAC_ZERO_WORD * ((size - len(unit)) // len(CABAC_ZERO_WORD))

    def units(self) -> Iterator[bytes]:
        count, total = len(self.stream.slices), self.stream.coded_bytes
        yield from self.parameter_sets()
        for picture in range(self.stream.pictures):
            yield from self.picture_header(picture)
            for number in range(count):
                if total and picture:
                    yield self.padded_slice(picture, number, (total + number) // count)
                else:
                    yield self.slice(picture, number)

    def chunks(self) -> Iterator[bytes]:
        """The byte stream."""
        for unit in self.units():
            yield START_CODE
            yield unit
