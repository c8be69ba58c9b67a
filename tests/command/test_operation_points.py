# SPDX-License-Identifier: MIT
"""info, check, extract and --max-temporal-id."""

from pathlib import Path

import pytest

from bitstream import join, split, temporal_id
from harness import SAMPLES, assert_exact, decode, frames, reference, sample, slvpu, vector
from hevc_bitstream import (PPS, PREFIX_SEI, SPS, SUFFIX_SEI, VPS, kind, slices, with_profile,
                            with_screen_content, with_tiles)

LAYERED = SAMPLES / "temporal-layers.hevc"
UNITS = split(LAYERED.read_bytes())
BASE_PICTURES = sum(temporal_id(UNITS[at]) == 0 for at in slices(UNITS))


def test_info_describes_the_pictures() -> None:
    info = slvpu("info", SAMPLES / "open-gop.hevc", "--json").json()
    want = {"profile": "Main", "width": 202, "height": 118, "coded_width": 208, "coded_height": 120,
            "chroma": "4:2:0", "luma_depth": 8, "sample_aspect": [4, 3], "picture_rate": [25, 1],
            "pictures": 24, "layer_sets": [[0]], "unsupported": None}
    assert {key: info[key] for key in want} == want


def test_info_describes_the_colour() -> None:
    text = slvpu("info", SAMPLES / "hdr10.hevc").clean().decode()
    for words in ("Main 10", "primaries BT.2020, transfer PQ", "0.005 to 1000", "MaxFALL 400"):
        assert words in text


def test_info_lists_operation_points_and_hrd() -> None:
    info = slvpu("info", LAYERED, "--json").json()
    points = [(p["max_temporal_id"], p["base_layer_pictures"]) for p in info["operation_points"]]
    assert points == [(0, BASE_PICTURES), (1, 17)] and 0 < BASE_PICTURES < 17
    assert [(h["bit_rate"], h["cpb_size"]) for h in info["hrd"]] == [(200000, 400000)] * 2


def test_info_describes_what_it_cannot_decode() -> None:
    stream = with_profile(with_screen_content(sample("still")), 9)
    info = slvpu("info", "-", "--json", stdin=stream).json()
    assert info["profile"] == "Screen Content Coding" and info["unsupported"]


def test_lower_sub_layer_is_a_subset_of_the_frames() -> None:
    got = frames(decode(LAYERED, "--max-temporal-id", "0", "--verify").clean(), 128, 96)
    assert len(got) == BASE_PICTURES
    assert got == [frame for frame in frames(reference(LAYERED), 128, 96) if frame in got]


def test_temporal_id_above_the_highest_drops_nothing() -> None:
    assert_exact(decode(LAYERED, "--max-temporal-id", "6").clean(), "temporal-layers")
    assert split(slvpu("extract", LAYERED, "-o", "-", "--max-temporal-id", "1").clean()) == UNITS


def test_extracted_stream_decodes_alike_in_ffmpeg() -> None:
    slvpu("extract", LAYERED, "-o", "out.hevc", "--max-temporal-id", "0").clean()
    assert reference("out.hevc") == decode(LAYERED, "--max-temporal-id", "0").clean()
    slvpu("check", "--strict", "out.hevc").clean()


def test_extraction_drops_the_timing_of_the_whole_stream() -> None:
    def times_the_hrd(unit: bytes) -> bool:
        return kind(unit) == PREFIX_SEI and unit[2] in (0, 1)

    got = split(slvpu("extract", LAYERED, "-o", "-", "--max-temporal-id", "0").clean())
    assert any(map(times_the_hrd, UNITS))
    assert not any(map(times_the_hrd, got))


def test_extraction_keeps_each_hash_with_its_picture() -> None:
    got = split(slvpu("extract", LAYERED, "-o", "-", "--max-temporal-id", "0").clean())
    want = [UNITS[at:at + 2] for at in slices(UNITS) if temporal_id(UNITS[at]) == 0]
    assert [got[at:at + 2] for at in slices(got)] == want
    assert sum(kind(unit) == SUFFIX_SEI for unit in got) == BASE_PICTURES


def test_layer_set_that_is_not_there() -> None:
    slvpu("extract", LAYERED, "-o", "out", "--layer-set", "1").refused("no layer set 1")
    assert not Path("out").exists()


def test_base_layer_of_a_stereo_file() -> None:
    path = vector("hevc/wild/mvhevc_stereo_spatial.mp4")
    assert slvpu("info", path, "--json").json()["layers"] == [0, 1]
    slvpu("extract", path, "-o", "out.hevc", "--layer-set", "0").clean()
    assert slvpu("info", "out.hevc", "--json").json()["layers"] == [0]
    assert reference("out.hevc") == decode(path).clean()


@pytest.mark.parametrize("path", sorted(SAMPLES.glob("*.hevc")), ids=lambda path: str(path.stem))
def test_sample_passes_the_strict_check(path: Path) -> None:
    slvpu("check", "--strict", path).clean()


@pytest.mark.parametrize("stream, words", [
    (with_profile(sample("hdr10"), 1), "SPS 0: its bit depth is above its profile's"),
    (with_tiles(sample("closed-gop"), 4, 1), "PPS 0: the tiles do not fit"),
    (join([unit for unit in UNITS if kind(unit) != VPS]), "its VPS is missing"),
    (join([unit[:9] if kind(unit) == VPS else unit for unit in UNITS]), "VPS 0: it is cut short"),
    (join([unit + b"\x80" if kind(unit) == SPS else unit for unit in UNITS]), "trailing_bits"),
    (join([unit for unit in UNITS if kind(unit) != PPS] + UNITS), "PPS is missing"),
], ids=["profile", "tiles", "no VPS", "short VPS", "long SPS", "no PPS"])
def test_check_says_where_a_rule_is_broken(stream: bytes, words: str) -> None:
    slvpu("check", "-", stdin=stream).damaged("byte ", words)


@pytest.mark.parametrize("name, plain, strict, words", [
    ("distinct", 0, 0, ""), ("equal-hrd", 0, 1, "warning"), ("repeated-layer-set", 1, 1, "repeats"),
])
def test_check_treats_the_vps_vectors_as_their_manifest_says(name: str, plain: int, strict: int,
                                                             words: str) -> None:
    path = vector(f"hevc/vps/{name}.hevc")
    result = slvpu("check", path)
    assert (result.status, slvpu("check", "--strict", path).status) == (plain, strict)
    assert words in result.errors and bool(words) == bool(result.errors)
    assert decode(path, "--strict").status == 2 * strict
