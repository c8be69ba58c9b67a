# SPDX-License-Identifier: MIT
"""Damage loses only what it must, is named, and ends at the next random-access point."""

import random

import pytest

from bitstream import join, split
from harness import SAMPLES, assert_exact, decode, frames, reference, sample, slvpu, vector
from hevc_bitstream import (CRA, IDR_N_LP, SPS, SUFFIX_SEI, kind, slices, with_screen_content,
                            with_size)

SIZES = {"closed-gop": (176, 144), "low-delay": (128, 96), "open-gop": (202, 118),
         "slices": (192, 192)}


def expected(name: str) -> list[str]:
    return frames(reference(SAMPLES / f"{name}.hevc"), *SIZES[name])


def without_picture(name: str, number: int) -> bytes:
    """For a stream with one slice in each picture, and a hash after that."""
    units = split(sample(name))
    at = slices(units)[number]
    return join(units[:at] + units[at + 2:])


def test_lost_picture_is_named_and_the_others_come_out() -> None:
    result = decode(without_picture("low-delay", 3))
    got = frames(result.damaged("picture 3 (order count 4", "order count 3 is missing"), 128, 96)
    want = expected("low-delay")
    assert result.errors.count("\n") == 1
    assert len(got) == 15 and got[:3] == want[:3] and got[7:] == want[8:]


def test_lost_picture_is_concealed_from_its_neighbour() -> None:
    got = decode(without_picture("low-delay", 3)).damaged()
    want = reference(SAMPLES / "low-delay.hevc")
    size = 128 * 96 * 3 // 2
    ours, true = got[3 * size:4 * size], want[4 * size:5 * size]
    assert sum(abs(a - b) for a, b in zip(ours, true)) < sum(abs(128 - b) for b in true) / 3


@pytest.mark.parametrize("name", ["closed-gop", "low-delay"])
@pytest.mark.parametrize("number", [0, 8])
def test_lost_idr_spoils_only_its_own_sequence(name: str, number: int) -> None:
    got = frames(decode(without_picture(name, number)).damaged(f"picture {number} "), *SIZES[name])
    want = expected(name)
    assert got[:number] == want[:number] and got[number + 7:] == want[number + 8:]


@pytest.mark.parametrize("number", range(1, 9))
def test_any_lost_picture_of_an_open_gop_ends_at_the_next_cra(number: int) -> None:
    result = decode(without_picture("open-gop", number))
    got, want = frames(result.output, 202, 118), expected("open-gop")
    assert len(got) == 23 and got[-8:] == want[-8:]
    assert result.status == (0 if set(got) < set(want) else 1)


@pytest.mark.parametrize("which", [0, 1, 2])
def test_lost_slice_keeps_its_picture(which: int) -> None:
    units = split(sample("slices"))
    del units[slices(units)[6 + which]]
    got = frames(decode(join(units)).damaged("picture 2 ", "slices are missing"), 192, 192)
    want = expected("slices")
    assert len(got) == 12 and got[:2] == want[:2] and got[6:] == want[6:]


def test_slice_cut_short() -> None:
    units = split(sample("low-delay"))
    at = slices(units)[2]
    units[at] = units[at][:len(units[at]) // 2]
    got = frames(decode(join(units)).damaged("picture 2 ", "cut short"), 128, 96)
    want = expected("low-delay")
    assert len(got) == 16 and got[:2] == want[:2] and got[8:] == want[8:]


@pytest.mark.parametrize("start", [1, 30, 90, 1000, 2500, 4000])
def test_capture_that_starts_anywhere(start: int) -> None:
    result = decode(sample("closed-gop")[start + 3:])
    assert frames(result.damaged(), 176, 144)[-16:] == expected("closed-gop")[8:]


@pytest.mark.parametrize("seed", range(8))
def test_capture_that_ends_within_a_slice(seed: int) -> None:
    units, choice = split(sample("low-delay")), random.Random(seed)
    number = choice.randrange(1, 16)
    at = slices(units)[number]
    cut = units[at][:choice.randrange(2, len(units[at]) - 2)]
    got = frames(decode(join(units[:at] + [cut])).damaged(), 128, 96)
    assert got[:number] == expected("low-delay")[:number] and len(got) <= number + 1


def test_starting_at_a_cra_skips_its_rasl_pictures_without_complaint() -> None:
    units = split(sample("open-gop"))
    cra = [kind(unit) for unit in units].index(CRA)
    assert frames(decode(join(units[cra - 3:])).clean(), 202, 118) == expected("open-gop")[8:]


def test_broken_copy_of_a_parameter_set_loses_nothing() -> None:
    units = split(sample("closed-gop"))
    at = max(i for i, unit in enumerate(units) if kind(unit) == SPS)
    units[at] = units[at][:20]
    assert_exact(decode(join(units)).damaged("an SPS is broken"), "closed-gop")


def test_broken_unit_header_loses_nothing_else() -> None:
    units = split(sample("closed-gop"))
    units.insert(5, b"\xc0\x00junk")
    assert_exact(decode(join(units)).damaged("broken header"), "closed-gop")


@pytest.mark.parametrize("middle, words", [
    (with_screen_content(sample("still")), "screen content"),
    (with_size(sample("still"), 32000, 64), "limit"),
], ids=["tool", "size"])
def test_unsupported_part_of_a_stream_is_skipped(middle: bytes, words: str) -> None:
    got = decode(sample("low-delay") + middle + sample("low-delay")).damaged(words)
    assert frames(got, 128, 96) == expected("low-delay") * 2


def test_format_change_whose_idr_is_lost() -> None:
    second = [unit for unit in split(sample("low-delay")) if kind(unit) != IDR_N_LP]
    got = decode(sample("closed-gop") + join(second)).damaged("format changes")
    first = reference(SAMPLES / "closed-gop.hevc")
    assert got.startswith(first) and len(frames(got[len(first):], 128, 96)) == 14


@pytest.mark.parametrize("name, words", [
    ("closed-gop", "Cr does not match its MD5"), ("low-delay", "Cr does not match its checksum"),
    ("rext-400", "Y does not match its CRC"),
])
def test_wrong_hash_fails_verification_only(name: str, words: str) -> None:
    units = split(sample(name))
    at = [kind(unit) for unit in units].index(SUFFIX_SEI)
    units[at] = units[at][:-2] + bytes([units[at][-2] ^ 0x10]) + units[at][-1:]
    assert_exact(decode(join(units)).clean(), name)
    assert_exact(decode(join(units), "--verify").damaged("picture 0 ", words), name)


@pytest.mark.parametrize("seed", range(24))
def test_random_damage_ends_at_the_next_idr(seed: int) -> None:
    stream, choice = bytearray(sample("slices")), random.Random(seed)
    half = stream.rindex(b"\0\0\1\x40\x01")
    at = choice.randrange(100, half - 200)
    stream[at:at + choice.randrange(200)] = choice.randbytes(choice.randrange(200))
    result = decode(bytes(stream), "--verify", "--threads", str(1 + seed % 3))
    got, want = frames(result.output, 192, 192), expected("slices")
    assert got[-6:] == want[6:] and result.status in (0, 1)


@pytest.mark.parametrize("name, count", [("broadcast_720p_main10", 59), ("loewe_1080p", 6)])
def test_broadcast_capture_gives_each_picture_from_its_first_irap(name: str, count: int) -> None:
    slvpu("decode", vector(f"hevc/damaged/{name}.ts"), "-v").damaged(f": {count} frames")
