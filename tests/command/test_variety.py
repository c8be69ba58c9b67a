# SPDX-License-Identifier: MIT
"""Ordinary variety gives the same pixels as the clean stream."""

from pathlib import Path

import pytest

from bitstream import join, split
from harness import SAMPLES, assert_exact, decode, reference, sample, slvpu
from hevc_bitstream import PPS, SPS, VPS, kind, slices

UNITS = split(sample("slices"))


@pytest.mark.parametrize("start_code", [b"\0\0\1", b"\0\0\0\1", bytes(70000) + b"\1"],
                         ids=["3 bytes", "4 bytes", "padded"])
def test_start_codes(start_code: bytes) -> None:
    assert_exact(decode(join(UNITS, start_code) + bytes(9)).clean(), "slices")


@pytest.mark.parametrize("extra", [
    [unit for unit in UNITS[:3] if kind(unit) in (VPS, SPS, PPS)],
    [b"\x4e\x01\xff\x20\x03abc\x80", b"\x50\x01\xfe\x01z\x80"],
    [b"\x4e\x01\x05\xff\xffshort"],
    [b"\x7c\x01vendor", b"\x7e\x01\x02\x01\x80"],
    [b"\x14\x01\xaf", b"\x2c\x01\xaf", b"\x52\x01\x80"],
    [b"\x4c\x01\xff\xff\x80"],
    [unit[:1] + b"\x09" + unit[2:] for unit in UNITS[:6]],
], ids=["parameter sets", "unknown SEI", "broken SEI", "types 62 and 63", "reserved types", "filler",
        "layer 1"])
def test_units_between_all_slices_are_ignored(extra: list[bytes]) -> None:
    units = list(UNITS)
    for at in reversed(slices(UNITS)):
        units[at:at] = extra
    assert_exact(decode(join(units), "--verify").clean(), "slices")


def test_info_says_that_there_are_more_layers() -> None:
    stream = join(UNITS + [UNITS[3][:1] + b"\x09" + UNITS[3][2:]])
    assert b"more layers" in slvpu("info", "-", stdin=stream).clean()
    assert b"more layers" not in slvpu("info", "-", stdin=join(UNITS)).clean()


@pytest.mark.parametrize("name", ["a.mp4", "a.txt", "no extension", "-dash", "pipe:0", "é%d\n.ts"])
def test_the_name_does_not_matter(name: str) -> None:
    Path(name).write_bytes(sample("slices"))
    assert_exact(slvpu("decode", "-o", "-", "--", name).clean(), "slices")


def test_each_frame_comes_at_its_own_size_and_depth() -> None:
    names = ["open-gop", "hdr10", "rext-400", "rext-444", "still", "open-gop"]
    expected = b"".join(reference(SAMPLES / f"{name}.hevc") for name in names)
    assert decode(b"".join(map(sample, names)), "--verify").clean() == expected


def test_a_stream_with_no_vps_decodes_with_a_warning() -> None:
    result = decode(join([unit for unit in UNITS if kind(unit) != VPS]))
    assert result.status == 0 and result.errors.count("warning") == 1
    assert_exact(result.output, "slices")


def test_verifying_a_stream_with_no_hashes_says_so() -> None:
    result = decode(join([unit for unit in UNITS if kind(unit) <= PPS]), "--verify")
    assert result.status == 0 and "12 of 12 frames have no hash" in result.errors


def test_devices_lists_the_embedded_decoder() -> None:
    assert b"embedded: " in slvpu("devices").output
