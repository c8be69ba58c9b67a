# SPDX-License-Identifier: MIT
"""Changes HEVC streams."""

from bitstream import Editor, join, split, ue

IDR_N_LP, CRA, VPS, SPS, PPS, PREFIX_SEI, SUFFIX_SEI = 20, 21, 32, 33, 34, 39, 40


def kind(unit: bytes) -> int:
    return unit[0] >> 1


def slices(units: list[bytes]) -> list[int]:
    """Where the slices are among the units."""
    return [i for i, unit in enumerate(units) if kind(unit) < VPS]


def with_profile(stream: bytes, idc: int) -> bytes:
    profile = f"{idc:08b}{1 << 31 >> idc:032b}"
    return join([Editor(unit).skip(8).replace(40, profile).unit() if kind(unit) == SPS else unit
                 for unit in split(stream)])


def at_limits(sps: bytes) -> Editor:
    """Stands at sps_sub_layer_ordering_info_present_flag, in an SPS with no sub-layer profiles."""
    editor = Editor(sps).skip(104 + 16 * bool(sps[2] & 0xe)).skip_ue()
    is_444 = editor.bits.startswith(ue(3), editor.at)
    editor.skip_ue().skip(is_444).skip_ue(2)
    cropped = editor.bits[editor.at] == "1"
    return editor.skip(1).skip_ue(4 * cropped + 3)


def with_limits(stream: bytes, size: int, reorder: int) -> bytes:
    """For a stream with one sub-layer."""
    return join([at_limits(unit).skip(1).replace_ue(size - 1).replace_ue(reorder).unit()
                 if kind(unit) == SPS else unit for unit in split(stream)])


def with_tail(stream: bytes, bits: str) -> bytes:
    """Replaces the SPS from vui_parameters_present_flag on, if it has no lists, PCM or sets."""
    def edit(sps: bytes) -> bytes:
        editor = at_limits(sps).skip(1).skip_ue(3 * (sps[2] >> 1 & 7) + 9).skip(8)
        return editor.replace(len(editor.bits), bits).unit()
    return join([edit(unit) if kind(unit) == SPS else unit for unit in split(stream)])


def with_screen_content(stream: bytes, tools: str = "10000") -> bytes:
    """Gives the SPS no VUI and an sps_scc_extension(), by default for intra block copy."""
    return with_tail(stream, f"0100010000{tools}1")


def with_size(stream: bytes, width: int, height: int) -> bytes:
    """For a 4:2:0 stream with one sub-layer."""
    return join([Editor(unit).skip(104).skip_ue(2).replace_ue(width).replace_ue(height).unit()
                 if kind(unit) == SPS else unit for unit in split(stream)])


def with_tiles(stream: bytes, columns: int, rows: int) -> bytes:
    """For a stream with cu_qp_delta and no wavefronts."""
    def edit(pps: bytes) -> bytes:
        editor = Editor(pps).skip_ue(2).skip(7).skip_ue(3).skip(3).skip_ue(3).skip(4)
        return editor.replace(2, f"10{ue(columns - 1)}{ue(rows - 1)}11").unit()
    return join([edit(unit) if kind(unit) == PPS else unit for unit in split(stream)])
