# SPDX-License-Identifier: MIT
"""Changes VVC streams, and puts them into containers, which Debian's FFmpeg cannot."""

import struct

from bitstream import Editor, join, split

RASL, IDR_W_RADL, CRA = 3, 7, 9
VPS, SPS, PPS, PREFIX_APS, PH, EOS, SUFFIX_SEI = 14, 15, 16, 17, 19, 21, 24
ALF_APS = 0


def kind(unit: bytes) -> int:
    return unit[1] >> 3


def layer(unit: bytes) -> int:
    return unit[0] & 0x3f


def slices(units: list[bytes]) -> list[int]:
    """Where the slices are among the units."""
    return [i for i, unit in enumerate(units) if kind(unit) < 12]


def with_profile(stream: bytes, idc: int) -> bytes:
    return join([Editor(unit).skip(16).replace(7, f"{idc:07b}").unit() if kind(unit) == SPS
                 else unit for unit in split(stream)])


def with_tail(stream: bytes, bits: str) -> bytes:
    """Replaces the SPS from where it has said that 25 ticks make a second."""
    def edit(sps: bytes) -> bytes:
        editor, timing = Editor(sps), f"{1:032b}{25:032b}"
        editor.at = editor.bits.rindex(timing) + len(timing)
        return editor.replace(len(editor.bits), bits).unit()
    return join([edit(unit) if kind(unit) == SPS else unit for unit in split(stream)])


def at_size(sps: bytes) -> Editor:
    """For an SPS with no constraints, sub-layer levels, sub-profiles or resampling."""
    sub_layers = sps[3] >> 5
    return Editor(sps).skip(16 + 8 * -(-(19 + 7 * bool(sub_layers)) // 8) + 8 + 2)


def with_size(stream: bytes, width: int, height: int) -> bytes:
    return join([at_size(unit).replace_ue(width).replace_ue(height).unit() if kind(unit) == SPS
                 else unit for unit in split(stream)])


def with_limits(stream: bytes, size: int, reorder: int) -> bytes:
    """For a cropped stream whose sub-layers share their limits."""
    def edit(sps: bytes) -> bytes:
        editor = at_size(sps).skip_ue(2).skip(1).skip_ue(4).skip(1).skip_ue().skip(12)
        return editor.replace_ue(size - 1).replace_ue(reorder).unit()
    return join([edit(unit) if kind(unit) == SPS else unit for unit in split(stream)])


def box(name: str, *content: bytes) -> bytes:
    payload = b"".join(content)
    return struct.pack(">I4s", 8 + len(payload), name.encode()) + payload


def words(*values: int) -> bytes:
    return struct.pack(f">{len(values)}I", *values)


def record(units: list[bytes]) -> bytes:
    """A VvcDecoderConfigurationRecord (ISO/IEC 14496-15) of three sub-layers, one with a level."""
    ptl = bytes([1, 2, 32, 0x80, 0x80, 16, 1]) + words(7)
    arrays = [struct.pack(">BHH", 0x80 | kind(unit), 1, len(unit)) + unit for unit in units]
    return b"\xff\x00\x31\x1f" + ptl + bytes(6) + bytes([len(arrays)]) + b"".join(arrays)


def mp4(stream: bytes, with_record: bool = True) -> bytes:
    """For a stream with one slice in each picture and a hash after that, at 25 a second."""
    units = split(stream)
    samples = [b""]
    for unit in units:
        if kind(unit) not in (SPS, PPS):
            samples[-1] += words(len(unit)) + unit
        if kind(unit) == SUFFIX_SEI:
            samples.append(b"")
    samples.pop()

    config = box("vvcC", bytes(4), record([unit for unit in units if kind(unit) in (SPS, PPS)]))
    entry = box("vvc1", words(0, 1, 0, 0, 0, 0, 128 << 16 | 96), bytes(46), b"\0\x18\xff\xff",
                config if with_record else b"")
    start = box("ftyp", b"isom", bytes(4))
    tables = box("stbl", box("stsd", words(0, 1), entry), box("stts", words(0, 1, len(samples), 1)),
                 box("stsc", words(0, 1, 1, len(samples), 1)),
                 box("stsz", words(0, 0, len(samples), *map(len, samples))),
                 box("stco", words(0, 1, len(start) + 8)))
    media = box("mdia", box("mdhd", words(0, 0, 0, 25, len(samples), 0)),
                box("hdlr", words(0, 0), b"vide", bytes(13)), box("minf", tables))
    return start + box("mdat", *samples) + box("moov", box("trak", media))


def section(table: int, content: bytes) -> bytes:
    data = struct.pack(">BHHBBB", table, 0xb000 | len(content) + 9, 1, 0xc1, 0, 0) + content
    crc = 0xffffffff
    for byte in data:
        crc ^= byte << 24
        for _ in range(8):
            crc = crc << 1 ^ (0x104c11db7 if crc >> 31 else 0)
    return b"\0" + data + words(crc)


def transport_stream(stream: bytes, stream_type: int = 0x33) -> bytes:
    """One program, whose stream is a single PES packet."""
    packets = []
    for pid, data in ((0, section(0, b"\0\1\xe1\0")),
                      (0x100, section(2, b"\xe1\1\xf0\0%c\xe1\1\xf0\0" % stream_type)),
                      (0x101, b"\0\0\1\xe0\0\0\x80\0\0" + stream)):
        for number, at in enumerate(range(0, len(data), 182)):
            part = data[at:at + 182]
            header = struct.pack(">BHB", 0x47, (not at) << 14 | pid, 0x30 | number % 16)
            stuffing = 182 - len(part)
            packets.append(header + bytes([1 + stuffing, 0]) + b"\xff" * stuffing + part)
    return b"".join(packets)
