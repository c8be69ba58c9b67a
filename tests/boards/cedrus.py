# SPDX-License-Identifier: MIT
"""The video engine of Allwinner's H6. The layouts are those that Linux 7.2's cedrus writes.

The driver sends lists, weights and the length of the slice header through ports, of which plain
memory would keep only the last word. So the registers lie in an empty part of the PCI window, where
QEMU traces each write and a read gives all ones. The status must read otherwise, and has the 16
bytes of an ivshmem device laid over it.
"""

import os
import re

from fields import Block, Fields, Frames, References, array, digest, signed
from hardware import Bus, Hardware, Job, word
from slice_header import B_SLICE, I_SLICE

BASE = 0x2000_0008  # As in boards.dtsi.
PCI_CONFIGURATION = 0x3f00_0000 + (1 << 15)
TRIGGER, STATUS, SRAM_OFFSET, SRAM_DATA = 0x534, 0x538, 0x5e0, 0x5e4
FLUSH_BITS, DECODE_SLICE = 3, 8
FRAME_INFO, SCALING, LISTS, SRAM_SIZE = 0x400, 0x800, 0xc00, 0xc20
TARGET_SLOT = 16

LAYOUTS = {
    0x0c4: "chroma_buf_len:32",
    0x0c8: "luma_stride:16 chroma_stride:16",
    0x0ec: ":4 out_fmt:3",
    0x500: "nal_unit_type:6 nuh_temporal_id_plus1:3",
    0x504: """chroma_format_idc:2 separate_colour_plane_flag bit_depth_luma_minus8:3
        bit_depth_chroma_minus8:3 log2_min_cb_size_minus3:2 log2_diff_max_min_cb_size:2
        log2_min_tb_size_minus2:2 log2_diff_max_min_tb_size:2 max_transform_hierarchy_depth_inter:3
        max_transform_hierarchy_depth_intra:3 amp_enabled_flag sample_adaptive_offset_enabled_flag
        sps_temporal_mvp_enabled_flag strong_intra_smoothing_enabled_flag""",
    0x508: "width:14 :2 height:14",
    0x50c: """pcm_bit_depth_luma_minus1:4 pcm_bit_depth_chroma_minus1:4
        log2_min_pcm_cb_size_minus3:2 log2_diff_max_min_pcm_cb_size:2 :2
        pcm_loop_filter_disabled_flag pcm_enabled_flag""",
    0x510: """sign_data_hiding_enabled_flag constrained_intra_pred_flag transform_skip_enabled_flag
        cu_qp_delta_enabled_flag diff_cu_qp_delta_depth:2 :2 init_qp_minus26:7 :1 pps_cb_qp_offset:6
        :2 pps_cr_qp_offset:6""",
    0x514: """weighted_pred_flag weighted_bipred_flag transquant_bypass_enabled_flag
        tiles_enabled_flag entropy_coding_sync_enabled_flag loop_filter_across_tiles_enabled_flag
        pps_loop_filter_across_slices_enabled_flag :1 log2_parallel_merge_level_minus2:3""",
    0x520: """first_slice_segment_in_pic_flag dependent_slice_segment_flag slice_type:2
        colour_plane_id:2 slice_temporal_mvp_enabled_flag slice_sao_luma_flag slice_sao_chroma_flag
        mvd_l1_zero_flag cabac_init_flag collocated_from_l0_flag collocated_ref_idx:4
        num_ref_idx_l0_active_minus1:4 num_ref_idx_l1_active_minus1:4
        five_minus_max_num_merge_cand:3 :1 picture_type:2""",
    0x524: """slice_qp_delta:7 :1 slice_cb_qp_offset:5 :3 slice_cr_qp_offset:5 not_low_delay
        slice_loop_filter_across_slices_enabled_flag slice_deblocking_filter_disabled_flag
        slice_beta_offset_div2:4 slice_tc_offset_div2:4""",
    0x528: "luma_log2_weight_denom:3 :1 chroma_log2_weight_denom:3 :1 num_entry_point_offsets:14",
    0x52c: "ctb_x:10 :6 ctb_y:10",
    0x548: "bits_len:32",
    0x568: "tile_start_x:16 tile_start_y:16 tile_end_x:16 tile_end_y:16",
}
WEIGHTS = " ".join(f"{array(f'luma_l{x}', 16, 16)} {array(f'chroma_l{x}', 16, 32)}" for x in (0, 1))


def describe_references(sram: bytes, registers: Fields, frames: Frames) -> Fields:
    references = References(frames)
    frames.write(word(sram, FRAME_INFO // 4 + 8 * TARGET_SLOT + 4))
    for slot in range(TARGET_SLOT + 1):
        top, bottom, top_motion, bottom_motion, luma, chroma = (
            word(sram, FRAME_INFO // 4 + 8 * slot + i) for i in range(6))
        if slot == TARGET_SLOT:
            frames.write(top_motion)
        if luma:
            references.add(slot, luma, order_count=signed(top, 32), chroma=chroma - luma,
                           bottom_order_count=signed(bottom, 32), motion=frames.at(top_motion),
                           bottom_motion=bottom_motion - top_motion)

    fields = references.fields()
    for x in range({B_SLICE: 2, I_SLICE: 0}.get(int(registers["registers.slice_type"]), 1)):
        size = int(registers[f"registers.num_ref_idx_l{x}_active_minus1"]) + 1
        fields[f"list{x}"] = " ".join(references.in_slot(entry & 0x7f) + "L" * (entry >> 7)
                                      for entry in sram[LISTS + 16 * x:][:size])
    return fields


class Cedrus(Hardware):
    name, module = "cedrus", "sunxi-cedrus"
    qemu_options = ["-trace", "memory_region_ops_write",
                    "-object", "memory-backend-ram,id=status,size=16",
                    "-device", "ivshmem-plain,memdev=status,addr=1"]

    def __init__(self) -> None:
        self.partial_line = b""
        self.writes: list[tuple[int, int]] = []

    def connect(self, bus: Bus) -> None:
        bus.ask(f"writel {PCI_CONFIGURATION + 0x18} {BASE + STATUS}")  # BAR 2
        bus.ask(f"writew {PCI_CONFIGURATION + 0x04} 2")  # Memory Space Enable

    def reset(self, bus: Bus) -> None:
        self.writes.clear()

    def is_started(self, bus: Bus) -> bool:
        try:
            trace = self.partial_line + os.read(bus.trace, 1 << 20)
        except BlockingIOError:
            return False
        lines, _, self.partial_line = trace.rpartition(b"\n")
        self.writes += [(int(address, 16) - BASE, int(value, 16))
                        for address, value in re.findall(rb"addr (0x2000\w{4}) value (\w+)", lines)]
        return self.writes[-1:] == [(TRIGGER, DECODE_SLICE)]

    def record(self, bus: Bus) -> Job:
        registers, sram = bytearray(0x600), bytearray(SRAM_SIZE)
        sram_offset = header_bits = 0
        for offset, value in self.writes:
            if offset == SRAM_OFFSET:
                sram_offset = value
            elif offset == SRAM_DATA:
                sram[sram_offset:sram_offset + 4] = value.to_bytes(4, "little")
                sram_offset += 4
            elif offset == TRIGGER and value & 15 == FLUSH_BITS:
                header_bits += value >> 8
            else:
                registers[offset:offset + 4] = value.to_bytes(4, "little")
        registers[STATUS + 4:STATUS + 16] = bytes.fromhex(
            bus.ask(f"read {BASE + STATUS + 4} 12").removeprefix("0x"))

        start, bits = word(registers, 0x540 // 4) << 8 & 0xffffffff, word(registers, 0x548 // 4)
        # An entry point takes one word with wavefronts, and four with tiles.
        entry_size = 4 if word(registers, 0x514 // 4) & 1 << 4 else 16
        entries = word(registers, 0x528 // 4) >> 8
        return {"registers": bytes(registers), "sram": bytes(sram),
                "header_bits": header_bits.to_bytes(4, "little"),
                "bitstream": bus.read(start, bits // 8),
                "entry_points": bus.read(word(registers, 0x564 // 4) << 8, entries * entry_size)}

    def complete(self, bus: Bus) -> None:
        self.writes.clear()
        bus.ask(f"writel {BASE + STATUS} 1")
        bus.interrupt()

    def describe(self, job: Job, frames: Frames) -> Fields:
        registers, sram = Block("registers", job["registers"]), job["sram"]
        registers.drop(0x560 // 4, 0x564 // 4)
        fields = registers.words({offset // 4: layout for offset, layout in LAYOUTS.items()})
        fields |= {"registers.bits_end": registers.word(0x54c // 4) - registers.take(8 * 0x540, 28),
                   "header_bits": word(job["header_bits"], 0),
                   "bitstream": digest(job["bitstream"])}
        return (fields | describe_references(sram, fields, frames) | registers.rest() |
                Block("weights", sram[:FRAME_INFO]).fields(0, WEIGHTS) |
                Block("scaling", sram[SCALING:LISTS]).rest() |
                Block("entry_points", job["entry_points"]).rest())
