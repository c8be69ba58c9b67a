# SPDX-License-Identifier: MIT
"""A stream that breaks a rule and can still be decoded exactly is, with a warning."""

from fractions import Fraction

import pytest

import hevc_bitstream as hevc
import vvc_bitstream as vvc
from bitstream import Editor, join, split, ue
from harness import assert_exact, decode, sample, slvpu

TIMING = f"{1:032b}{50:032b}"
BT2020_PQ = f"{9:08b}{16:08b}{9:08b}"
END = "01"  # no extension, and the stop bit


def assert_forgiven(stream: bytes, name: str, words: str, suffix: str = "hevc") -> None:
    result = decode(stream)
    assert result.status == 0 and words in result.errors, result.errors
    assert all("warning" in line for line in result.errors.splitlines()), result.errors
    assert_exact(result.output, name, suffix)
    slvpu("check", "-", stdin=stream).damaged(words)


def assert_described(stream: bytes, *words: str) -> None:
    text = slvpu("info", "-", stdin=stream).output.decode()
    assert all(word in text for word in words), text


def hevc_vui(location: int = 0, window: str = "0", timing: str = TIMING, hrd: str = "0",
             mv_length: int = 15) -> str:
    """From vui_parameters_present_flag on: 4:3 samples, BT.2020 and PQ, and 50 pictures a second."""
    return (f"11{14:08b}0" f"110101{BT2020_PQ}" f"1{ue(location)}1" f"000{window}" f"1{timing}0{hrd}"
            f"1000111{ue(mv_length)}1")


def hevc_hrd(duration: int = 1, cpbs: int = 1, bit_rate: int = 1) -> str:
    schedules = f"{ue(bit_rate - 1)}10" * cpbs
    return f"1100{0:023b}1{ue(duration - 1)}{ue(cpbs - 1)}{schedules}"


@pytest.mark.parametrize("name", ["closed-gop", "rext-422"])
def test_sound_vui_draws_no_warning(name: str) -> None:
    stream = hevc.with_tail(sample(name), hevc_vui(hrd=hevc_hrd()) + END)
    assert_exact(decode(stream).clean(), name)


@pytest.mark.parametrize("name", ["closed-gop", "rext-422"])
@pytest.mark.parametrize("vui, words", [
    (hevc_vui(location=6), "chroma_sample_loc_type_top_field"),
    (hevc_vui(mv_length=17), "log2_max_mv_length_horizontal"),
    (hevc_vui(hrd=hevc_hrd(duration=5000)), "elemental_duration_in_tc_minus1"),
    (hevc_vui(hrd=hevc_hrd(cpbs=40)), "cpb_cnt_minus1"),
    (hevc_vui(hrd=hevc_hrd(bit_rate=1 << 32)), "bit_rate_value_minus1"),
], ids=["location", "vector length", "duration", "CPBs", "bit rate"])
def test_bad_advisory_value_loses_only_itself(name: str, vui: str, words: str) -> None:
    stream = hevc.with_tail(sample(name), vui + END)
    assert_forgiven(stream, name, words)
    assert_described(stream, "4:3", "transfer PQ", "50 a second")


@pytest.mark.parametrize("tail, words", [
    (hevc_vui(timing="0" * 64) + END, "is zero"), (hevc_vui()[:60], "VUI is broken"),
], ids=["zero", "cut short"])
def test_bad_timing_keeps_the_colour_description(tail: str, words: str) -> None:
    stream = hevc.with_tail(sample("closed-gop"), tail)
    assert_forgiven(stream, "closed-gop", words)
    assert_described(stream, "4:3", "transfer PQ")


def test_vui_of_a_draft_keeps_its_rate() -> None:
    stream = hevc.with_tail(sample("closed-gop"), hevc_vui(window="") + END)
    assert_forgiven(stream, "closed-gop", "draft")
    assert_described(stream, "transfer PQ", "50 a second")


def test_sps_that_may_have_lost_a_range_extension_is_broken() -> None:
    result = decode(hevc.with_tail(sample("rext-422"), hevc_vui()[:60]))
    assert result.status == 2 and "an SPS is broken" in result.errors


def test_bad_value_in_a_vvc_vui_loses_only_itself() -> None:
    vui = f"100010{14:08b}01{BT2020_PQ}01{ue(7)}1"
    vui += "0" * (-len(vui) % 8)
    start = f"001101{ue(len(vui) // 8 - 1)}"
    length = len(Editor(split(vvc.with_tail(sample("low-delay", "266"), "1"))[0]).bits) - 1
    stream = vvc.with_tail(sample("low-delay", "266"),
                           start + "0" * (-(length + len(start)) % 8) + vui + END)
    assert_forgiven(stream, "low-delay", "vui_chroma_sample_loc_type", "266")
    assert_described(stream, "4:3", "transfer PQ")


def without_last_bits(unit: bytes, count: int) -> bytes:
    editor = Editor(unit)
    editor.bits = editor.bits[:-count]
    return editor.unit()


@pytest.mark.parametrize("name", ["closed-gop", "rext-422"])
@pytest.mark.parametrize("kind", [hevc.VPS, hevc.SPS, hevc.PPS])
@pytest.mark.parametrize("count", [1, 2])
def test_set_that_lacks_its_last_bits(name: str, kind: int, count: int) -> None:
    stream = join([without_last_bits(unit, count) if hevc.kind(unit) == kind else unit
                   for unit in split(sample(name))])
    assert_forgiven(stream, name, "bits")


@pytest.mark.parametrize("kind", [vvc.SPS, vvc.PPS, vvc.PREFIX_APS])
def test_vvc_set_that_lacks_its_stop_bit(kind: int) -> None:
    stream = join([without_last_bits(unit, 1) if vvc.kind(unit) == kind else unit
                   for unit in split(sample("tools", "266"))], b"\0\0\0\1")
    assert_forgiven(stream, "tools", "bits", "266")


def test_copy_that_is_cut_short_leaves_the_whole_set_in_place() -> None:
    units = split(hevc.with_tail(sample("closed-gop"), hevc_vui() + END))
    at = [hevc.kind(unit) for unit in units].index(hevc.SPS)
    units.insert(at + 1, units[at][:-8])
    assert_forgiven(join(units), "closed-gop", "cut short")
    assert_described(join(units), "50 a second")


def test_empty_conformance_window_shows_the_whole_picture() -> None:
    stream = join([Editor(unit).skip(104).skip_ue(4).replace(1, f"1{ue(88)}111").unit()
                   if hevc.kind(unit) == hevc.SPS else unit for unit in split(sample("closed-gop"))])
    assert_forgiven(stream, "closed-gop", "conformance window")


def test_pps_that_has_lost_a_coding_tool_is_broken() -> None:
    result = decode(join([unit[:-2] if hevc.kind(unit) == hevc.PPS else unit
                          for unit in split(sample("closed-gop"))]))
    assert result.status == 2 and "a PPS is broken" in result.errors


@pytest.mark.parametrize("name", ["closed-gop", "open-gop"])
@pytest.mark.parametrize("size, reorder, words", [
    (3, 2, "understates its DPB"), (1, 2, "understates its DPB"), (5, 1, "reordered"),
    (1, 0, "reordered"), (5, 40, "max_num_reorder_pics"),
])
def test_frames_keep_their_order_whatever_the_limits(name: str, size: int, reorder: int,
                                                     words: str) -> None:
    assert_forgiven(hevc.with_limits(sample(name), size, reorder), name, words)


def test_small_dpb_with_no_reordering_is_reported_only_by_check() -> None:
    stream = hevc.with_limits(sample("low-delay"), 1, 0)
    assert_exact(decode(stream).clean(), "low-delay")
    slvpu("check", "-", stdin=stream).damaged("understates its DPB")


@pytest.mark.parametrize("size, reorder, words", [(5, 4, "understates its DPB"),
                                                  (7, 1, "reordered")])
def test_vvc_frames_keep_their_order_whatever_the_limits(size: int, reorder: int,
                                                         words: str) -> None:
    stream = vvc.with_limits(sample("random-access", "266"), size, reorder)
    assert_forgiven(stream, "random-access", words, "266")


@pytest.mark.parametrize("idc", [6, 7, 9, 11, 20])
def test_profile_whose_tools_are_not_used(idc: int) -> None:
    assert_forgiven(hevc.with_profile(sample("closed-gop"), idc), "closed-gop", "profile")


def test_screen_content_extension_that_enables_nothing() -> None:
    stream = hevc.with_profile(hevc.with_screen_content(sample("closed-gop"), "00000"), 9)
    assert_forgiven(stream, "closed-gop", "profile")


@pytest.mark.parametrize("idc", [2, 35, 5])
def test_vvc_profile_whose_tools_are_not_used(idc: int) -> None:
    assert_forgiven(vvc.with_profile(sample("low-delay", "266"), idc), "low-delay", "profile", "266")


@pytest.mark.parametrize("idc", [1, 4])
@pytest.mark.parametrize("tools, name", [
    ("10000", "intra block copy"), (f"01{ue(31)}{ue(32)}0000", "palette"),
    ("00100", "motion vector resolution"), ("00001", "boundary filters"),
])
def test_screen_content_is_refused_by_name_under_any_label(idc: int, tools: str, name: str) -> None:
    stream = hevc.with_profile(hevc.with_screen_content(sample("closed-gop"), tools), idc)
    decode(stream).refused("screen content", name)


def test_colour_transform_in_a_pps_is_refused_by_name() -> None:
    def edit(pps: bytes) -> bytes:
        editor = Editor(pps)
        editor.bits = editor.bits[:-2] + "100010000" "01" "0111" "0" "1"
        return editor.unit()
    stream = join([edit(unit) if hevc.kind(unit) == hevc.PPS else unit
                   for unit in split(sample("rext-444"))])
    decode(stream).refused("screen content", "colour transform")


@pytest.mark.parametrize("tools, name", [("10000", "extended precision"), ("00100", "Rice"),
                                         ("00001", "last coefficient")])
def test_vvc_range_extension_is_refused_by_name_under_main_10(tools: str, name: str) -> None:
    decode(vvc.with_tail(sample("low-delay", "266"), f"001100110000000{tools}1")).refused(name)


def test_units_of_a_record_that_are_joined_by_start_codes() -> None:
    stream = sample("low-delay", "266")
    sps, pps = split(stream)[:2]
    whole = vvc.record([sps, pps])
    # A padded start code takes the place of the second array's header.
    joined = vvc.record([sps + b"\0\0\0\0\1" + pps])
    assert len(joined) == len(whole)
    assert_forgiven(vvc.mp4(stream).replace(whole, joined), "low-delay", "start code", "266")


@pytest.mark.parametrize("count", [1, 3, 8])
def test_slices_alone_are_said_to_lack_parameter_sets(count: int) -> None:
    for units, slices in ((split(sample("closed-gop")), hevc.slices),
                          (split(sample("low-delay", "266")), vvc.slices)):
        result = decode(join([units[i] for i in slices(units)[:count]]))
        assert result.status == 2 and "parameter set" in result.errors


def rate_in_y4m(stream: bytes, highest: int) -> Fraction:
    slvpu("decode", "-", "-o", "out.y4m", "--max-temporal-id", str(highest), stdin=stream).clean()
    with open("out.y4m", "rb") as file:
        rate = next(word for word in file.readline().decode().split() if word[0] == "F")
    return Fraction(rate[1:].replace(":", "/"))


@pytest.mark.parametrize("highest, rate", [(0, 10), (1, 50), (6, 50)])
def test_rate_is_that_of_the_highest_decoded_sub_layer(highest: int, rate: int) -> None:
    hrd = "100" f"1{ue(4)}1" f"1{ue(0)}1"
    stream = hevc.with_tail(sample("temporal-layers"), hevc_vui(hrd=hrd) + END)
    assert rate_in_y4m(stream, highest) == rate


@pytest.mark.parametrize("highest, rate", [(0, 10), (1, 50)])
def test_rate_of_a_sub_layer_may_come_from_the_vps(highest: int, rate: int) -> None:
    def edit(vps: bytes) -> bytes:
        editor = Editor(vps)
        hrd = f"{ue(1)}{ue(0)}00" f"1{ue(4)}1" f"1{ue(0)}1"
        editor.bits = editor.bits[:-3] + f"1{TIMING}0{hrd}{END}"
        return editor.unit()
    units = split(hevc.with_tail(sample("temporal-layers"), "0" + END))
    stream = join([edit(unit) if hevc.kind(unit) == hevc.VPS else unit for unit in units])
    assert rate_in_y4m(stream, highest) == rate


@pytest.mark.parametrize("highest", [0, 3, 4])
def test_vvc_rate_is_that_of_the_highest_decoded_sub_layer(highest: int) -> None:
    durations = "".join(f"1{ue((16 >> i) - 1)}" for i in range(5))
    stream = vvc.with_tail(sample("random-access", "266"), f"001{durations}00{END}")
    assert rate_in_y4m(stream, highest) == Fraction(25, 16 >> highest)
