# SPDX-License-Identifier: MIT
"""Writes a Stream in H.265. Comments name the first syntax element of a line."""

from bits import Encoder, escaped, index, se, u, ue
from stream import Area
from writer import Writer

TRAIL_R, IDR_N_LP, VPS, SPS, PPS = 1, 20, 32, 33, 34
QP = 26

# Tables 9-46 and 9-47.
RANGE_LPS = [
    (128, 176, 208, 240), (128, 167, 197, 227), (128, 158, 187, 216), (123, 150, 178, 205),
    (116, 142, 169, 195), (111, 135, 160, 185), (105, 128, 152, 175), (100, 122, 144, 166),
    (95, 116, 137, 158), (90, 110, 130, 150), (85, 104, 123, 142), (81, 99, 117, 135),
    (77, 94, 111, 128), (73, 89, 105, 122), (69, 85, 100, 116), (66, 80, 95, 110),
    (62, 76, 90, 104), (59, 72, 86, 99), (56, 69, 81, 94), (53, 65, 77, 89),
    (51, 62, 73, 85), (48, 59, 69, 80), (46, 56, 66, 76), (43, 53, 63, 72),
    (41, 50, 59, 69), (39, 48, 56, 65), (37, 45, 54, 62), (35, 43, 51, 59),
    (33, 41, 48, 56), (32, 39, 46, 53), (30, 37, 43, 50), (29, 35, 41, 48),
    (27, 33, 39, 45), (26, 31, 37, 43), (24, 30, 35, 41), (23, 28, 33, 39),
    (22, 27, 32, 37), (21, 26, 30, 35), (20, 24, 29, 33), (19, 23, 27, 31),
    (18, 22, 26, 30), (17, 21, 25, 28), (16, 20, 23, 27), (15, 19, 22, 25),
    (14, 18, 21, 24), (14, 17, 20, 23), (13, 16, 19, 22), (12, 15, 18, 21),
    (12, 14, 17, 20), (11, 14, 16, 19), (11, 13, 15, 18), (10, 12, 15, 17),
    (10, 12, 14, 16), (9, 11, 13, 15), (9, 11, 12, 14), (8, 10, 12, 14),
    (8, 9, 11, 13), (7, 9, 11, 12), (7, 9, 10, 12), (7, 8, 10, 11),
    (6, 8, 9, 11), (6, 7, 9, 10), (6, 7, 8, 9),
]
NEXT_STATE_LPS = [
    0, 0, 1, 2, 2, 4, 4, 5, 6, 7, 8, 9, 9, 11, 11, 12, 13, 13, 15, 15, 16, 16, 18, 18, 19, 19, 21,
    21, 22, 22, 23, 24, 24, 25, 26, 26, 27, 27, 28, 29, 29, 30, 30, 30, 31, 32, 32, 33, 33, 33, 34,
    34, 35, 35, 35, 36, 36, 36, 37, 37, 37, 38, 38,
]


class Context:
    """9.3.2.2 and 9.3.4.3.2"""

    def __init__(self, init_value: int) -> None:
        slope, start = (init_value >> 4) * 5 - 45, ((init_value & 15) << 3) - 16
        state = min(max((slope * QP >> 4) + start, 1), 126)
        self.mps = int(state > 63)
        self.state = state - 64 if self.mps else 63 - state

    def code(self, value: int, whole: int) -> tuple[bool, int]:
        is_lps, lps_range = value != self.mps, RANGE_LPS[self.state][whole >> 6 & 3]
        if is_lps and not self.state:
            self.mps = value
        self.state = NEXT_STATE_LPS[self.state] if is_lps else min(self.state + 1, 62)
        return is_lps, lps_range


def unit(kind: int, bits: str) -> bytes:
    return escaped(u(7, kind) + u(9, 1) + bits)


class HevcWriter(Writer):
    def profile_tier_level(self) -> str:
        profile = 2 if self.stream.chroma == 420 and self.stream.depth <= 10 else 4
        return "001" + u(5, profile) + u(32, 1 << 31 >> profile) + "1001" + u(44, 0) + u(8, 186)

    def dpb_parameters(self) -> str:
        return "1" + ue(self.stream.dpb - 1) + ue(0) + ue(0)

    def sps(self) -> str:
        s = self.stream
        return (u(4, 0) + "0001" + self.profile_tier_level() + ue(0)
                + (ue(1) if s.chroma == 420 else ue(3) + "0")  # chroma_format_idc
                + ue(s.width) + ue(s.height) + "0" + 2 * ue(s.depth - 8)
                + ue(4) + self.dpb_parameters()  # log2_max_pic_order_cnt_lsb_minus4
                + ue(0) + ue(s.log2_ctb - 3)  # log2_min_luma_coding_block_size_minus3
                + ue(0) + ue(min(s.log2_ctb, 5) - 2) + 2 * ue(0)  # the same of transform blocks
                + "0000" + ue(0) + "00000")  # scaling_list_enabled_flag

    def pps(self) -> str:
        s = self.stream
        tiles = (ue(len(s.tile_widths)) + ue(len(s.tile_heights)) + "0"
                 + "".join(ue(size - 1) for size in s.tile_widths + s.tile_heights) + "0")
        return (2 * ue(0) + "0000000" + 2 * ue(0) + se(QP - 26) + "000" + 2 * se(0)
                + "0100"  # pps_slice_chroma_qp_offsets_present_flag, weighted_pred_flag
                + ("10" + tiles if len(s.tiles) > 1 else "00")  # tiles_enabled_flag
                + "0101"  # pps_loop_filter_across_slices_enabled_flag
                + "00" + ue(0) + "10")  # pps_scaling_list_data_present_flag

    def parameter_sets(self) -> list[bytes]:
        vps = (u(4, 0) + "11" + u(9, 0) + "1" + u(16, 0xffff) + self.profile_tier_level()
               + self.dpb_parameters() + u(6, 0) + ue(0) + "00")
        return [unit(VPS, vps), unit(SPS, self.sps()), unit(PPS, self.pps())]

    def picture_header(self, picture: int) -> list[bytes]:
        return []

    def slice_header(self, picture: int, number: int, data: list[bytes], extension: str) -> bytes:
        s = self.stream
        first, columns = s.slices[number][0], s.ctbs(s.width)
        bits = u(1, not number) + ("" if picture else "0") + ue(0)
        if number:
            bits += index(columns * s.ctbs(s.height), first.rows[0] * columns + first.columns[0])
        if picture:
            kept = s.references(picture)
            bits += (ue(1) + u(8, picture % 256) + "0"  # slice_type
                     + ue(kept) + ue(0) + (ue(0) + "0") * (kept - 1) + ue(0) + "1"  # st_ref_pic_set
                     + "0" + self.weights(picture, number) + ue(4))
        else:
            bits += ue(2)
        bits += se(0)  # slice_qp_delta
        if len(s.tiles) > 1:
            bits += ue(len(data) - 1)  # num_entry_point_offsets
        if len(data) > 1:
            bits += ue(23) + "".join(u(24, len(part) - 1) for part in data[:-1])
        return unit(TRAIL_R if picture else IDR_N_LP, bits + extension)

    def substream(self, area: Area, intra: bool, ends_slice: bool) -> bytes:
        split_cu = Context(139 if intra else 107)
        cu_skip = [Context(value) for value in (197, 185, 201)]
        part_mode, prev_intra_luma_pred, chroma_mode = Context(184), Context(184), Context(63)
        cbf_chroma, cbf_luma = Context(94), [Context(111), Context(141)]
        encoder = Encoder()

        def intra_unit(log2_size: int) -> None:
            if log2_size == 3:
                encoder.bin(part_mode, 1)
            encoder.bin(prev_intra_luma_pred, 1)
            encoder.bypass_zero()  # mpm_idx
            for context in (chroma_mode, cbf_chroma, cbf_chroma,
                            *([cbf_luma[0]] * 4 if log2_size == 6 else [cbf_luma[1]])):
                encoder.bin(context, 0)

        for number, units in enumerate(self.stream.ctus(area)):
            if number:
                encoder.go_on()  # end_of_slice_segment_flag
            for log2_size, neighbours in units:
                if log2_size > 3:
                    encoder.bin(split_cu, 0)
                if intra:
                    intra_unit(log2_size)
                else:
                    encoder.bin(cu_skip[neighbours], 1)
        if not ends_slice:
            encoder.go_on()
        return encoder.finish()
