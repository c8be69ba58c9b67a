# SPDX-License-Identifier: MIT
"""Writes the containers that the oldest supported FFmpeg cannot."""

import re
import struct
import subprocess
from pathlib import Path

from bitstream import join, split
from harness import SLVPU, ffmpeg
from hevc_bitstream import SUFFIX_SEI, kind
from vvc_bitstream import box, words


def libavformat_version() -> int:
    """The major version that the command loads."""
    strings = subprocess.run(["grep", "-aoE", r"libavformat\.so\.[0-9]+", SLVPU],
                             capture_output=True, check=True).stdout
    return int(re.findall(rb"\d+", strings)[0])


def pictures(stream: bytes) -> list[list[bytes]]:
    """The units of each picture of an HEVC stream in which a hash ends each."""
    groups: list[list[bytes]] = [[]]
    for unit in split(stream):
        groups[-1].append(unit)
        if kind(unit) == SUFFIX_SEI:
            groups.append([])
    return groups[:-1]


def with_lengths(units: list[bytes]) -> bytes:
    return b"".join(words(len(unit)) + unit for unit in units)


def hvcc(stream: bytes) -> bytes:
    Path("record.hevc").write_bytes(stream)
    ffmpeg("-y", "-i", "record.hevc", "-c", "copy", "record.mp4")
    data = Path("record.mp4").read_bytes()
    at = data.rindex(b"hvcC")
    return data[at + 4:at - 4 + int.from_bytes(data[at - 4:at], "big")]


def recorder_stream(stream: bytes, pictures_per_time: int = 1) -> bytes:
    """A program stream at 20 pictures a second behind a header, with a packet for each unit."""
    pack = b"\0\0\1\xba\x44\0\4\0\4\1\0\0\3\xfa\xff\xff"
    stream_map = b"\0\0\1\xbc\0\x0e\xe0\xff\0\0\0\4\x24\xe0\0\0" + bytes(4)
    data = b"IMKH" + bytes(range(36))
    for number, units in enumerate(pictures(stream)):
        data += pack + (b"" if number else stream_map)
        for index, unit in enumerate(units):
            header, time = b"\x80\0\0", 4500 * number
            if not index and not number % pictures_per_time:
                header = b"\x80\x80\5\x21" + struct.pack(">HH", time >> 14 | 1, time << 1 & 0xffff | 1)
            payload = header + b"\0\0\0\1" + unit
            data += b"\0\0\1\xe0" + struct.pack(">H", len(payload)) + payload
    return data


def dhav(stream: bytes) -> bytes:
    """The format of Dahua's recorders, at 25 pictures a second."""
    data = b""
    for number, units in enumerate(pictures(stream)):
        body = bytes([0x80, 0, 16, 12, 0x81, 0, 0x0c, 25]) + join(units, b"\0\0\0\1")
        size = 24 + len(body) + 8
        data += struct.pack("<4sBBBBIIIHBB", b"DHAV", 0xfc if number else 0xfd, 0, 0, 0, number, size,
                            0x50420000, 40 * number, 8, 0) + body + b"dhav" + struct.pack("<I", size)
    return data


def enhanced_flv(stream: bytes) -> bytes:
    def tag(time: int, body: bytes) -> bytes:
        return words(9 << 24 | len(body), time << 8) + bytes(3) + body + words(11 + len(body))
    tags = [tag(40 * number, b"\x93hvc1" + with_lengths(units))
            for number, units in enumerate(pictures(stream))]
    return b"FLV\1\1" + words(9, 0) + tag(0, b"\x90hvc1" + hvcc(stream)) + b"".join(tags)


def matroska(codec: str, record: bytes, samples: list[bytes], times: list[int]) -> bytes:
    """One track, with times in milliseconds and no stated rate."""
    def element(name: str, *content: bytes) -> bytes:
        payload = b"".join(content)
        return bytes.fromhex(name) + words(1 << 28 | len(payload)) + payload
    track = element("ae", element("d7", b"\1"), element("83", b"\1"), element("86", codec.encode()),
                    element("63a2", record), element("e0", element("b0", b"\x80"), element("ba", b"\x60")))
    blocks = [element("a3", struct.pack(">BHB", 0x81, time, 0x80), sample)
              for time, sample in zip(times, samples)]
    return (element("1a45dfa3", element("4282", b"matroska")) +
            element("18538067", element("1549a966", element("2ad7b1", words(1000000))),
                    element("1654ae6b", track), element("1f43b675", element("e7", b"\0"), *blocks)))


def heif(stream: bytes, grid: bool) -> bytes:
    """A 128x96 picture as item 1. With grid, the primary item is a grid that holds it."""
    picture = with_lengths([unit for unit in split(stream) if kind(unit) < 32])
    layout = struct.pack(">4xHH", 128, 96)
    start = box("ftyp", b"heic", bytes(4), b"mif1heic")
    items = [(b"hvc1", len(start) + 8, len(picture))]
    if grid:
        items.append((b"grid", len(start) + 8 + len(picture), len(layout)))
    count = struct.pack(">H", len(items))
    return start + box("mdat", picture, layout) + box(
        "meta", bytes(4), box("hdlr", bytes(8), b"pict", bytes(13)), box("pitm", bytes(4), count),
        box("iloc", bytes(4), b"\x44\0", count,
            *(struct.pack(">HHHII", i, 0, 1, at, size) for i, (_, at, size) in enumerate(items, 1))),
        box("iinf", bytes(4), count,
            *(box("infe", words(2 << 24, i << 16), item[0], b"\0") for i, item in enumerate(items, 1))),
        box("iref", bytes(4), box("dimg", b"\0\2\0\1\0\1")) if grid else b"",
        box("iprp", box("ipco", box("hvcC", hvcc(stream)), box("ispe", words(0, 128, 96))),
            box("ipma", words(0, len(items)), b"\0\1\2\x81\2", b"\0\2\1\2" if grid else b"")))
