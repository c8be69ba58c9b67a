# SPDX-License-Identifier: MIT
"""The Hantro G2 of the i.MX8M. The layouts are those that Linux 7.2's hantro-vpu writes."""

from fields import Block, Fields, Frames, References, digest, signed
from hardware import REGISTERS, Bus, HardwareInRam, Job, word

LAYOUTS = {
    3: ":14 out_filtering_dis :1 out_rs_e ref_compress_bypass",
    4: "num_ref_frames:5 :1 pic_height_in_cbs:13 pic_width_in_cbs:13",
    5: """:4 cu_qpd_e max_cu_qpd_depth:6 tempor_mvp_e sign_data_hide :1 cr_qp_offset:5
        cb_qp_offset:5 scaling_list_e""",
    6: "stream_len:32",
    7: """:3 slice_hdr_ext_bits:3 slice_hdr_ext_e filt_offset_tc:5 filt_offset_beta:5
        strong_smooth_e filter_override dependent_slice slice_chqp_present pcm_filt_d sao_e
        asym_pred_e filter_over_tiles filter_over_slices weight_bipr_idc:2 weight_pred_e :2
        cabac_init_present""",
    8: """output_format:3 output_8_bits bit_depth_c_minus8:2 bit_depth_y_minus8:2 bit_depth_pcm_c:4
        bit_depth_pcm_y:4 idr_pic_e :13 filt_ctrl_pres const_intra_e""",
    9: "hdr_skip_length:14 refidx0_active:5 refidx1_active:5",
    10: "entropy_sync_e tile_e :12 num_tile_rows:5 num_tile_cols:5 init_qp:7 start_code_e",
    12: """list_mod_e transq_bypass transform_skip pcm_e max_pcm_size:3 min_pcm_size:3 max_cb_size:3
        min_cb_size:3""",
    13: "parallel_merge:4 max_inter_hierdepth:3 max_intra_hierdepth:3 max_trb_size:3 min_trb_size:3",
    20: "pic_height_4x4:12 :4 pic_width_4x4:12 :2 partial_ctb_y partial_ctb_x",
}
# The register with the address of each part of the current picture. Those of the slots follow.
LUMA = 65
PARTS = {"chroma": 99, "motion": 133, "luma_table": 190, "chroma_table": 224}


def describe_references(registers: Block, frames: Frames) -> Fields:
    references = References(frames)
    addresses = [registers.word(LUMA + 2 + 2 * slot) for slot in range(16)]
    for slot, address in enumerate(addresses):
        parts = {name: registers.word(first + 2 + 2 * slot) - address
                 for name, first in PARTS.items()}
        distance = signed(registers.take(32 * (46 + slot // 4) + 24 - slot % 4 * 8, 8), 8)
        long_term = registers.take(32 * 12 + 31 - slot, 1)
        if address:
            references.add(slot, address, distance=distance, long_term=long_term, **parts)

    fields = references.fields()
    for x in 0, 1:
        slots = [registers.take(32 * (14 + i // 3) + i % 3 * 10 + 5 * x, 5) for i in range(16)]
        fields[f"list{x}"] = " ".join(map(references.in_slot, slots))
    return fields


class Hantro(HardwareInRam):
    name, module = "hantro", "hantro-vpu"
    start_register, status_register, status_done = 0x4, 0x4, 0x1100

    def record(self, bus: Bus) -> Job:
        registers = bus.read(REGISTERS, 0x420)
        tiles = (word(registers, 10) >> 14 & 31) * (word(registers, 10) >> 19 & 31)
        return {"registers": registers,
                "bitstream": bus.read(word(registers, 169), word(registers, 6)),
                "tiles": bus.read(word(registers, 167), 4 * tiles),
                "scaling": bus.read(word(registers, 171), 1008)}

    def describe(self, job: Job, frames: Frames) -> Fields:
        registers = Block("registers", job["registers"])
        target = registers.word(LUMA)
        frames.write(target)
        registers.drop(167, 169, 171, 179, 181, 183)

        fields = registers.words(LAYOUTS) | describe_references(registers, frames)
        fields |= {f"registers.{name}": registers.word(index) - target
                   for name, index in PARTS.items()}
        fields |= {"registers.raster_chroma": registers.word(177) - registers.word(175),
                   "registers.stream_fits": int(registers.word(258) >= len(job["bitstream"])),
                   "bitstream": digest(job["bitstream"])}
        if fields["registers.scaling_list_e"]:
            fields |= Block("scaling", job["scaling"]).rest()
        return fields | Block("tiles", job["tiles"]).rest() | registers.rest()
