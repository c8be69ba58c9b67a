# SPDX-License-Identifier: MIT
"""The command on VVC: containers, damage, refusals, layers and inspection."""

from functools import partial
from pathlib import Path

import pytest

import harness
from bitstream import join, split, temporal_id
from harness import SAMPLES, decode, frames, slvpu, vector
from vvc_bitstream import (ALF_APS, CRA, EOS, PH, PPS, PREFIX_APS, RASL, SPS, SUFFIX_SEI, VPS, kind,
                           layer, mp4, slices, transport_stream, with_profile, with_size, with_tail)

SIZES = {"low-delay": (128, 96), "random-access": (202, 118), "tiles": (192, 192)}
MULTILAYER = ["ILRPL_A_Huawei_3", "OLS_A_Tencent_6", "OLS_B_Tencent_6", "OLS_C_Tencent_6",
              "OPI_B_Nokia_4", "SPATSCAL444_A_Qualcomm_3", "SPATSCAL_A_Qualcomm_4", "VPS_A_INTEL_4",
              "VPS_B_ERICSSON_2", "VPS_C_ERICSSON_3"]

sample = partial(harness.sample, suffix="266")
assert_exact = partial(harness.assert_exact, suffix="266")


def expected(name: str) -> list[str]:
    """A digest of each frame, once all of them together have matched the manifest's."""
    yuv = decode(sample(name)).clean()
    assert_exact(yuv, name)
    return frames(yuv, *SIZES[name])


def from_first_cra(units: list[bytes]) -> list[bytes]:
    at = next(i for i, unit in enumerate(units) if kind(unit) == CRA)
    return units[max(i for i in range(at) if kind(units[i]) == SPS):]


def test_mp4_from_a_file_and_from_a_pipe() -> None:
    data = mp4(sample("low-delay"))
    Path("in").write_bytes(data)
    assert_exact(decode("in").clean(), "low-delay")
    assert_exact(decode(data).clean(), "low-delay")


def test_mp4_without_a_configuration_is_refused() -> None:
    result = decode(mp4(sample("low-delay"), with_record=False))
    assert (result.status, result.output) == (2, b"")
    assert "no parameter sets" in result.errors


def test_transport_stream() -> None:
    assert_exact(decode(transport_stream(sample("random-access"))).clean(), "random-access")


def test_each_frame_keeps_its_own_size_through_resampling() -> None:
    pictures = slvpu("inspect", SAMPLES / "resampling.266", "--json").json()
    assert [picture["width"] for picture in pictures] == [192] + [96] * 24
    assert slvpu("info", SAMPLES / "resampling.266", "--json").json()["format_changes"] == 1


def test_start_at_a_cra_skips_its_rasl_pictures_in_silence() -> None:
    stream = join(from_first_cra(split(sample("random-access"))))
    assert frames(decode(stream, "--verify").clean(), 202, 118) == expected("random-access")[16:]


def test_end_of_sequence_makes_a_cra_start_afresh() -> None:
    units = split(sample("random-access"))
    got = decode(join(units + [bytes([0, EOS << 3 | 1])] + from_first_cra(units))).clean()
    assert frames(got, 202, 118) == expected("random-access") + expected("random-access")[16:]


def test_lost_picture_is_named_and_the_others_come_out() -> None:
    units = split(sample("low-delay"))
    del units[slices(units)[3]]
    result = decode(join(units) + sample("low-delay"))
    got = frames(result.damaged("picture 3 (order count 4", "order count 3 is missing"), 128, 96)
    want = expected("low-delay")
    assert result.errors.count("\n") == 1
    assert len(got) == 15 and got[:3] == want[:3] and got[7:] == want


def test_lost_idr_spoils_only_its_own_sequence() -> None:
    units = split(sample("low-delay"))
    del units[slices(units)[0]]
    stream = sample("low-delay") + join(units) + sample("low-delay")
    got = frames(decode(stream).damaged("picture 8 ", "random-access picture"), 128, 96)
    assert len(got) == 23 and got[:8] == got[15:] == expected("low-delay")


def test_rasl_pictures_of_a_lost_cra_are_concealed() -> None:
    units = split(sample("random-access"))
    del units[next(i for i, unit in enumerate(units) if kind(unit) == CRA)]
    assert any(kind(unit) == RASL for unit in units)
    got = frames(decode(join(units)).damaged("order count 16 is missing"), 202, 118)
    assert len(got) == 32 and got[-1] == expected("random-access")[-1]


def test_slice_cut_short() -> None:
    units = split(sample("low-delay"))
    at = slices(units)[2]
    units[at] = units[at][:len(units[at]) // 2]
    got = frames(decode(join(units)).damaged("picture 2 ", "cut short"), 128, 96)
    assert len(got) == 8 and got[:2] == expected("low-delay")[:2]


def test_lost_aps_is_named_and_costs_no_frame() -> None:
    units = [unit for unit in split(sample("tiles"))
             if kind(unit) != PREFIX_APS or unit[2] >> 5 != ALF_APS]
    assert len(frames(decode(join(units)).damaged("ALF APS", "is missing"), 192, 192)) == 9


def test_lost_pps_is_named_once() -> None:
    units = [unit for unit in split(sample("low-delay")) if kind(unit) != PPS]
    result = decode(join(units) + sample("low-delay"))
    assert_exact(result.damaged("PPS 0 is missing"), "low-delay")
    assert result.errors.count("\n") == 1


@pytest.mark.parametrize("start", [1, 30, 90, 1000])
def test_capture_that_starts_anywhere(start: int) -> None:
    got = frames(decode(sample("random-access")[start + 4:]).damaged(), 202, 118)
    assert got[-17:] == expected("random-access")[16:]


def test_capture_of_many_trailing_pictures_is_not_taken_for_hevc() -> None:
    units = split(sample("low-delay"))
    trailing = [units[i] for i in slices(units)[1:]]
    assert_exact(decode(join(trailing * 20 + units)).damaged("no parameter sets"), "low-delay")


@pytest.mark.parametrize("name, hash_name", [("tools", "MD5"), ("grey", "CRC"),
                                             ("low-delay", "checksum")])
def test_wrong_hash_is_named(name: str, hash_name: str) -> None:
    units = split(sample(name))
    at = next(i for i, unit in enumerate(units) if kind(unit) == SUFFIX_SEI)
    units[at] = units[at][:6] + bytes([units[at][6] ^ 0x40]) + units[at][7:]
    decode(join(units), "--verify").damaged("picture 0 ", f"Y does not match its {hash_name}")


def test_hashes_of_subpictures_are_verified() -> None:
    units = split(vector("vvc/conformance/MNUT_B_Nokia_3.bit").read_bytes())
    assert "20 frames, of which 20 match" in decode(join(units), "--verify", "-v").errors
    at = [i for i, unit in enumerate(units) if kind(unit) == SUFFIX_SEI][3]
    units[at] = units[at][:-3] + bytes([units[at][-3] ^ 0x40]) + units[at][-2:]
    decode(join(units), "--verify").damaged("picture 0 ", "Cr does not match")


def test_slices_whose_picture_header_is_lost_join_no_other_picture() -> None:
    units = split(vector("vvc/conformance/SUBPIC_C_ERICSSON_1.bit").read_bytes())
    want = frames(decode(join(units)).clean(), 416 * 2, 240)
    del units[max(i for i, unit in enumerate(units) if kind(unit) == PH)]
    got = frames(decode(join(units)).damaged("picture header is missing"), 416 * 2, 240)
    assert len(got) == len(want) - 1 and set(got) < set(want)


@pytest.mark.parametrize("idc, name", [(2, "Main 12 ("), (42, "Main 12 4:4:4 Intra"),
                                       (35, "Main 16 4:4:4 ("), (5, "unknown")])
def test_range_extension_profile_is_refused_by_name(idc: int, name: str) -> None:
    extended_precision = with_tail(sample("low-delay"), "001100" "110000000" "10000" "1")
    decode(with_profile(extended_precision, idc)).refused("not supported", name)


@pytest.mark.parametrize("width, height, limit", [(16896, 96, "16888"), (8192, 8192, "35651584"),
                                                  (1 << 31, 96, "16888")])
def test_picture_past_a_limit_is_refused(width: int, height: int, limit: str) -> None:
    decode(with_size(sample("low-delay"), width, height)).refused(limit)


def test_check_finds_a_pps_that_does_not_fit_its_sps() -> None:
    slvpu("check", "--strict", SAMPLES / "low-delay.266").clean()
    slvpu("check", "-", stdin=with_size(sample("low-delay"), 136, 96)).damaged("PPS 0", "size")


def test_info_gives_what_the_encoder_was_told() -> None:
    info = slvpu("info", SAMPLES / "random-access.266", "--json").json()
    assert (info["codec"], info["profile"], info["pictures"]) == ("VVC", "Main 10", 33)
    assert (info["width"], info["height"]) == (202, 118)
    text = slvpu("info", SAMPLES / "random-access.266").clean().decode()
    assert "4:3" in text and "25 a second" in text
    text = slvpu("info", SAMPLES / "tools.266").clean().decode()
    assert "transfer PQ" in text and "1000" in text
    assert "level 3.1" in slvpu("info", SAMPLES / "tiles.266").clean().decode()


def test_only_layer_is_the_base_layer_whatever_its_id() -> None:
    stream = join([b"\5" + unit[1:] for unit in split(sample("low-delay"))])
    assert_exact(decode(stream).clean(), "low-delay")
    assert b" {5}\nOperation points" in slvpu("info", "-", stdin=stream).clean()


@pytest.mark.parametrize("highest", [0, 2, 3])
def test_each_sub_layer_doubles_the_pictures(highest: int) -> None:
    want = expected("random-access")[::16 >> highest]
    limit = ["--max-temporal-id", str(highest)]
    assert frames(decode(sample("random-access"), *limit).clean(), 202, 118) == want
    part = slvpu("extract", SAMPLES / "random-access.266", "-o", "-", *limit).clean()
    assert max(map(temporal_id, split(part))) == highest
    assert frames(decode(part, "--verify").clean(), 202, 118) == want


@pytest.mark.parametrize("name", MULTILAYER)
def test_base_layer_verifies_and_the_others_are_said_to_be_skipped(name: str) -> None:
    result = decode(vector(f"vvc/multilayer/{name}.bit"), "--verify", "-v")
    count = result.errors.splitlines()[-1].split(": ")[-1].split()[0]
    assert result.status == 0 and f"{count} frames, of which {count} match" in result.errors
    assert "skipping the layers above" in result.errors


@pytest.mark.parametrize("name", MULTILAYER[:-1])
def test_each_output_layer_set_is_extracted_with_its_layers(name: str) -> None:
    path = vector(f"vvc/multilayer/{name}.bit")
    units = split(path.read_bytes())
    layer_sets = slvpu("info", path, "--json").json()["layer_sets"]
    assert len(layer_sets) > 1
    for index, layers in enumerate(layer_sets):
        part = split(slvpu("extract", path, "--layer-set", str(index), "-o", "-").clean())
        assert [part[i] for i in slices(part)] == [units[i] for i in slices(units)
                                                   if layer(units[i]) in layers]
        assert decode(join(part), "--verify").status == 0
    slvpu("extract", path, "--layer-set", str(len(layer_sets)), "-o", "x").refused("no layer set")


def test_missing_vps_is_a_warning_and_with_strict_a_refusal() -> None:
    path = vector("vvc/multilayer/OLS_A_Tencent_6.bit")
    stream = join([unit for unit in split(path.read_bytes()) if kind(unit) != VPS])
    result = decode(stream)
    assert (result.status, result.output) == (0, decode(path).output)
    assert "decoding without the VPS" in result.errors
    decode(stream, "--strict").refused("VPS 1: it is missing")
    slvpu("check", "-", stdin=stream).damaged("its VPS is missing")


def test_inspect_counts_the_tools_that_the_encoder_was_given() -> None:
    def total(name: str, group: str, counter: str) -> int:
        pictures = slvpu("inspect", SAMPLES / f"{name}.266", "--json").json()
        return sum(picture[group][counter] for picture in pictures)

    assert total("tools", "mpm", "planar") and total("tools", "merge", "averaged")
    assert total("screen", "units", "copied") and not total("tools", "units", "palette")
    first, second = slvpu("inspect", SAMPLES / "low-delay.266", "--json").json()[:2]
    assert (first["type"], first["nal_type"], first["units"]["inter"]) == ("I", "IDR_N_LP", 0)
    assert (second["nal_type"], second["references"]) == ("TRAIL_NUT", [0])


@pytest.mark.parametrize("drawing", ["partitions", "intra", "motion", "qp", "deblock"])
def test_each_drawing_is_a_png(drawing: str) -> None:
    image = slvpu("inspect", SAMPLES / "tools.266", "--draw", drawing, "-o", "-").clean()
    assert image.startswith(b"\x89PNG")
