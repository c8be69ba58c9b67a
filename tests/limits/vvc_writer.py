# SPDX-License-Identifier: MIT
"""Writes a Stream in H.266. Comments name the first syntax element of a line."""

from bits import Encoder, escaped, index, se, u, ue
from stream import Area
from writer import Writer

TRAIL, IDR_N_LP, SPS, PPS, PH = 0, 8, 15, 16, 19
QP = 26


class Context:
    """9.3.2.2 and 9.3.4.3.2"""

    def __init__(self, init_value: int, shift_idx: int) -> None:
        slope, start = (init_value >> 3) - 4, (init_value & 7) * 18 + 1
        state = min(max((slope * (QP - 16) >> 1) + start, 1), 127)
        self.quick, self.slow = state << 3, state << 7
        self.quick_shift = (shift_idx >> 2) + 2
        self.slow_shift = (shift_idx & 3) + 3 + self.quick_shift

    def code(self, value: int, whole: int) -> tuple[bool, int]:
        state = self.slow + 16 * self.quick
        mps = state >> 14
        self.quick += (1023 * value >> self.quick_shift) - (self.quick >> self.quick_shift)
        self.slow += (16383 * value >> self.slow_shift) - (self.slow >> self.slow_shift)
        return value != mps, ((whole >> 5) * ((32767 - state if mps else state) >> 9) >> 1) + 4


def unit(kind: int, bits: str) -> bytes:
    return escaped(u(8, 0) + u(5, kind) + "001" + bits)


class VvcWriter(Writer):
    def subpictures(self) -> str:
        s = self.stream
        if s.slicing != "subpicture":
            return "0"
        columns, rows = s.ctbs(s.width), s.ctbs(s.height)
        bits = "1" + ue(len(s.slices) - 1) + "10"
        for number, (area,) in enumerate(s.slices):
            if number:
                bits += index(columns, area.columns[0]) + index(rows, area.rows[0])
            if number < len(s.slices) - 1:
                bits += index(columns, len(area.columns) - 1) + index(rows, len(area.rows) - 1)
        return bits + ue(15) + "0"  # sps_subpic_id_len_minus1

    def sps(self) -> str:
        s = self.stream
        is_420 = s.chroma == 420
        return (u(11, 0) + u(2, 1 if is_420 else 3) + u(2, s.log2_ctb - 5) + "1"
                + u(7, 1 if is_420 else 33) + "1" + u(8, 105) + "10" + u(6, 0) + u(8, 0)  # the PTL
                + "00" + ue(s.width) + ue(s.height) + "0"  # sps_gdr_enabled_flag
                + self.subpictures() + ue(s.depth - 8) + "00"
                + u(4, 4) + "0" + u(4, 0)  # sps_log2_max_pic_order_cnt_lsb_minus4
                + ue(s.dpb - 1) + 2 * ue(0)  # dpb_parameters()
                + ue(1) + "0" + 2 * ue(0) + "0" + 2 * ue(0)  # units of 8 and more, by quadtree
                + ("1" if s.log2_ctb > 5 else "") + "000"  # sps_max_luma_transform_size_64_flag
                + "01" + se(0) + 3 * ue(0)  # sps_joint_cbcr_enabled_flag
                + "000" + "100" + "01" + ue(0)  # sps_sao_enabled_flag, sps_weighted_pred_flag
                + "0000000" + ue(5) + "0000" + ue(0)  # sps_ref_wraparound_enabled_flag
                + "0000" + ("00" if is_420 else "")  # sps_isp_enabled_flag
                + "0" + ("" if is_420 or s.log2_ctb > 5 else "0")  # sps_palette_enabled_flag
                + "000000" + "0000")  # sps_ibc_enabled_flag, sps_timing_hrd_params_present_flag

    def partitions(self) -> str:
        s = self.stream
        bits = (u(2, s.log2_ctb - 5) + ue(len(s.tile_widths)) + ue(len(s.tile_heights))
                + "".join(ue(len(part) - 1) for part in s.tile_columns + s.tile_rows)
                + "0")  # pps_loop_filter_across_tiles_enabled_flag
        if s.slicing == "subpicture":
            return bits + "110"  # pps_rect_slice_flag
        if s.slicing != "row":
            return bits + "00"
        # For one row of tiles. Of each: its slices' width in tiles, and one explicit height.
        in_tile = ue(1) + ue(0)
        return (bits + "10" + ue(len(s.slices) - 1) + "0"
                + (ue(0) + in_tile) * len(s.tile_widths) + in_tile + "0")

    def pps(self) -> str:
        s = self.stream
        tiled = len(s.tiles) > 1
        return (u(11, 0) + ue(s.width) + ue(s.height) + "000" + u(1, not tiled) + "0"
                + (self.partitions() if tiled else "")
                + "0" + 2 * ue(0) + "0100"  # pps_cabac_init_present_flag
                + se(QP - 26) + "00" + "101"  # then pps_deblocking_filter_control_present_flag
                + ("0000" if tiled else "") + "010")  # pps_rpl_info_in_ph_flag

    def parameter_sets(self) -> list[bytes]:
        return [unit(SPS, self.sps()), unit(PPS, self.pps())]

    def picture_header(self, picture: int) -> list[bytes]:
        return [unit(PH, ("0010" if picture else "1000") + ue(0) + u(8, picture % 256)
                     + ("0" if picture else ""))]  # ph_mvd_l1_zero_flag

    def place(self, number: int) -> str:
        s = self.stream
        if s.slicing == "subpicture":
            return u(16, number)
        if s.slicing == "row":
            return index(len(s.slices), number)
        more_tiles = len(s.tiles) - number > 1
        return index(len(s.tiles), number) + (ue(len(s.slices[number]) - 1) if more_tiles else "")

    def slice_header(self, picture: int, number: int, data: list[bytes], extension: str) -> bytes:
        bits = "0" + self.place(number)
        if picture:
            kept = self.stream.references(picture)
            bits += (ue(1)  # sh_slice_type
                     + ue(kept) + ue(kept - 1) + "1" + (ue(1) + "0") * (kept - 1) + ue(0)  # the lists
                     + ("0" if kept > 1 else "") + self.weights(picture, number))
        else:
            bits += "0"  # sh_no_output_of_prior_pics_flag
        return unit(TRAIL if picture else IDR_N_LP, bits + se(0) + extension)

    def substream(self, area: Area, intra: bool, ends_slice: bool) -> bytes:
        split_cu = Context(19 if intra else 11, 12)
        cu_skip = [Context(57, 5), Context(59, 4), Context(45, 8)]
        mpm = Context(45, 6)
        # intra_luma_not_planar_flag, intra_chroma_pred_mode, and the three coded flags
        zeroes = [Context(28, 5), Context(34, 5), Context(12, 5), Context(33, 2), Context(15, 5)]
        encoder = Encoder()

        for units in self.stream.ctus(area):
            for log2_size, neighbours in units:
                if log2_size > 3:
                    encoder.bin(split_cu, 0)
                encoder.bin(mpm if intra else cu_skip[neighbours], 1)
                for context in zeroes if intra else ():
                    encoder.bin(context, 0)
        return encoder.finish()
