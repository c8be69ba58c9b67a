# SPDX-License-Identifier: MIT
"""Rockchip's three decoders. The layouts are those that Linux 7.2's rkvdec writes."""

from fields import Block, Fields, Frames, References, array, digest, signed
from hardware import REGISTERS, Bus, HardwareInRam, Job, word
from slice_header import ShortTermSet, SliceHeader, units

SCALING_SIZE, SETS_SIZE = 1360, 3216

# Stretches of the table of parameters that all three have.
SPS = """log2_max_pic_order_cnt_lsb:5 log2_diff_max_min_cb_size:2 log2_min_cb_size:3
    log2_min_tb_size:3 log2_diff_max_min_tb_size:2 max_transform_hierarchy_depth_inter:3
    max_transform_hierarchy_depth_intra:3 scaling_list_enabled_flag amp_enabled_flag
    sample_adaptive_offset_enabled_flag pcm_enabled_flag pcm_bit_depth_luma:4 pcm_bit_depth_chroma:4
    pcm_loop_filter_disabled_flag log2_diff_max_min_pcm_cb_size:3 log2_min_pcm_cb_size:3
    num_short_term_ref_pic_sets:7 long_term_ref_pics_present_flag num_long_term_ref_pics_sps:6
    sps_temporal_mvp_enabled_flag strong_intra_smoothing_enabled_flag"""
PPS = """pps_id:6 pps_sps_id:4 dependent_slice_segments_enabled_flag output_flag_present_flag
    num_extra_slice_header_bits:13 sign_data_hiding_enabled_flag cabac_init_present_flag
    num_ref_idx_l0_default_active:4 num_ref_idx_l1_default_active:4 init_qp_minus26:7
    constrained_intra_pred_flag transform_skip_enabled_flag cu_qp_delta_enabled_flag
    log2_min_cu_qp_delta_size:3 pps_cb_qp_offset:5 pps_cr_qp_offset:5
    pps_slice_chroma_qp_offsets_present_flag weighted_pred_flag weighted_bipred_flag
    transquant_bypass_enabled_flag tiles_enabled_flag entropy_coding_sync_enabled_flag
    pps_loop_filter_across_slices_enabled_flag loop_filter_across_tiles_enabled_flag
    deblocking_filter_override_enabled_flag pps_deblocking_filter_disabled_flag
    pps_beta_offset_div2:4 pps_tc_offset_div2:4 lists_modification_present_flag
    log2_parallel_merge_level:3 slice_segment_header_extension_present_flag"""
IDS = "vps_id:4 sps_id:4 chroma_format_idc:2"
TILE_COUNTS = "num_tile_columns:5 num_tile_rows:5"


def tile_sizes(width: int) -> str:
    return f"{array('column_width', 20, width)} {array('row_height', 22, width)}"


def first_header(bitstream: bytes) -> SliceHeader:
    return SliceHeader(units(bitstream[:1024])[0])


def describe_scaling(job: Job, fields: Fields) -> Fields:
    if not fields["parameters.scaling_list_enabled_flag"]:
        return {}
    return Block("scaling", job["scaling"]).rest()


def short_term_set(table: Block, index: int) -> ShortTermSet:
    at = 1024 + 384 * index
    count = table.take(at, 4) + table.take(at + 4, 4)
    return [(signed(table.take(at + 8 + 17 * i, 16), 16), table.take(at + 24 + 17 * i, 1))
            for i in range(count)]


def describe_sets(job: Job, fields: Fields, order_count: int) -> Fields:
    """The SPS's reference sets, and the references that the picture's header takes from them."""
    table = Block("sets", job["sets"])
    short = [short_term_set(table, i)
             for i in range(int(fields["parameters.num_short_term_ref_pic_sets"]))]
    long = [(table.take(32 * i, 16), table.take(32 * i + 16, 1))
            for i in range(int(fields["parameters.num_long_term_ref_pics_sps"]))]
    sets: Fields = {f"sets.short_term.{i}": str(entries) for i, entries in enumerate(short)}
    sets |= {f"sets.long_term.{i}": str(entry) for i, entry in enumerate(long)}

    header = first_header(job["bitstream"])
    if header.is_idr:
        return sets
    header.read_start(fields)
    deltas = [delta for delta, used in header.read_short_term_set(short) if used]
    picks = [lsb for i in header.read_long_term_picks(len(long))
             for lsb, used in long[i:i + 1] if used]
    present = {int(count) - signed(order_count, 32) for name, counts in fields.items()
               if name.endswith(".order_count") for count in str(counts).split()}
    return sets | {"derived.short_term": str(deltas), "derived.long_term": str(sorted(picks)),
                   "derived.long_term_order": str(picks),
                   "derived.lacking": len(set(deltas) - present)}


class Rk3399(HardwareInRam):
    name, module = "rk3399", "rockchip-vdec"
    start_register, status_register, status_done = 0x4, 0x4, 0x1000
    # The driver rounds the length of the bitstream up to 16, and adds 64.
    SURPLUS = 15 + 64

    def record(self, bus: Bus) -> Job:
        registers = bus.read(REGISTERS, 0x200)
        bitstream = bus.read(word(registers, 4), word(registers, 5))
        parameters = bus.read(word(registers, 42) + 80 * first_header(bitstream).pps_id, 80)
        return {"registers": registers, "bitstream": bitstream, "parameters": parameters,
                "scaling": bus.read(int.from_bytes(parameters[74:78], "little"), SCALING_SIZE),
                "slices": bus.read(word(registers, 43), 32 * (word(registers, 3) >> 21))}

    def describe(self, job: Job, frames: Frames) -> Fields:
        registers = Block("registers", job["registers"])
        table = Block("parameters", job["parameters"])
        frames.write(registers.word(7))
        registers.drop(4, 6, 42, 43)
        table.take(592, 32)  # The address of the scaling lists.

        references = References(frames)
        for slot in range(15):
            # The first four addresses hold a bit for each valid slot.
            is_valid = word(job["registers"], 10 + slot // 4) >> slot % 4 & 1
            address, order_count = registers.word(10 + slot) & ~15, registers.word(25 + slot)
            if is_valid:
                references.add(slot, address, order_count=signed(order_count, 32))

        fields = registers.words({
            3: "y_hor_virstride:9 :3 uv_hor_virstride:9 slice_num:11", 5: "stream_len:32",
            8: "y_virstride:20", 9: "yuv_virstride:21", 40: "cur_poc:32"})
        fields |= table.fields(0, f"{IDS} width:13 height:13 luma_depth:4 chroma_depth:4 {SPS}")
        fields |= table.fields(128, f"{PPS} :3 {TILE_COUNTS}") | table.fields(256, tile_sizes(8))
        fields["bitstream"] = digest(job["bitstream"][:-self.SURPLUS])
        return (fields | self.describe_slices(job, fields, references) | references.fields() |
                describe_scaling(job, fields) | registers.rest() | table.rest())

    def describe_slices(self, job: Job, parameters: Fields, references: References) -> Fields:
        fields: Fields = {}
        sizes = 0, 0
        for i, unit in enumerate(units(job["bitstream"])[:len(job["slices"]) // 32]):
            header = SliceHeader(unit)
            is_independent = header.read_start(parameters)
            name = f"slice.{i}" if is_independent else f"dependent_slice.{i}"
            entry = Block(name, job["slices"][32 * i:32 * i + 32])
            fields |= entry.fields(182, "lowdelay size_of_sets:10 size_of_short_term_set:9 "
                                        "num_rps_poc:4")
            if is_independent:
                sizes = header.read_list_sizes(int(fields[f"{name}.size_of_sets"]))

            # Where the index and the long-term flag of each entry are. The driver writes the
            # fields above over all but the first 10 entries of list 1.
            places = ([(1 + 5 * n, 5 * n) for n in range(15)],
                      [((76 if n < 4 else 128) + 5 * n, (75 if n < 5 else 132) + 5 * n)
                       for n in range(10)])
            for x in 0, 1:
                fields[f"{name}.list{x}"] = " ".join(
                    references.in_slot(entry.take(index, 4)) + "L" * entry.take(flag, 1)
                    for index, flag in places[x][:sizes[x]])
            fields |= entry.rest()
        return fields


class Rk3588(HardwareInRam):
    name, module = "rk3588", "rockchip-vdec"
    start_register, status_register, status_done = 0x28, 0x380, 4

    def record(self, bus: Bus) -> Job:
        registers = bus.read(REGISTERS, self.status_register)
        bitstream = bus.read(word(registers, 128), word(registers, 16))
        pps_id = first_header(bitstream).pps_id
        return {"registers": registers, "bitstream": bitstream,
                "parameters": bus.read(word(registers, 161) + 112 * pps_id, 112),
                "sets": bus.read(word(registers, 163), SETS_SIZE),
                "scaling": bus.read(word(registers, 180), SCALING_SIZE)}

    def describe(self, job: Job, frames: Frames) -> Fields:
        registers = Block("registers", job["registers"])
        table = Block("parameters", job["parameters"])
        target = registers.word(130)
        frames.write(target)
        registers.drop(128, 129, *range(133, 143), 161, 163, 180, 197)

        references = References(frames)
        for slot in range(16):
            address, motion = registers.word(164 + slot), registers.word(181 + slot)
            order_count = signed(registers.word(67 + slot), 32)
            if registers.take(32 * 99 + slot // 4 * 8 + slot % 4, 1):
                references.add(slot, address, order_count=order_count, colmv=motion - address)

        fields = registers.words({
            13: ":24 cur_pic_is_idr", 16: "stream_len:32", 18: "y_hor_virstride:16",
            19: "uv_hor_virstride:16", 20: "y_virstride:28", 65: "cur_poc:32"})
        fields |= {"registers.colmv": registers.word(131) - target,
                   "registers.error_ref": frames.at(registers.word(132)),
                   "bitstream": digest(job["bitstream"])}
        fields |= table.fields(0, f"{IDS} width:16 height:16 luma_depth:4 chroma_depth:4 {SPS} :7 "
                                  "sps_max_dec_pic_buffering_minus1:4")
        fields |= table.fields(128, f"{PPS} :3 {TILE_COUNTS}") | table.fields(256, tile_sizes(12))
        fields |= references.fields()
        return (fields | describe_sets(job, fields, int(fields["registers.cur_poc"])) |
                describe_scaling(job, fields) | registers.rest() | table.rest())


class Rk3576(HardwareInRam):
    name, module = "rk3576", "rockchip-vdec"
    start_register, status_register, status_done = 0x1040, 0x104c, 1

    def record(self, bus: Bus) -> Job:
        registers = bus.read(REGISTERS, 0x400)
        return {"registers": registers,
                "bitstream": bus.read(word(registers, 128), word(registers, 66)),
                "parameters": bus.read(word(registers, 131), 16 * word(registers, 67)),
                "sets": bus.read(word(registers, 129), SETS_SIZE),
                "scaling": bus.read(word(registers, 132), SCALING_SIZE)}

    def describe(self, job: Job, frames: Frames) -> Fields:
        registers = Block("registers", job["registers"])
        table = Block("parameters", job["parameters"])
        target = registers.word(168)
        frames.write(target)
        registers.drop(*range(128, 133), *range(140, 162, 2))

        references = References(frames)
        for slot in range(16):
            address, payload, motion = (registers.word(first + slot) for first in (170, 195, 217))
            order_count = signed(table.take(332 + 32 * slot, 32), 32)
            if table.take(844 + slot, 1):
                references.add(slot, address, order_count=order_count, payload=payload - address,
                               colmv=motion - address)

        fields = registers.words({66: "stream_len:32", 68: "y_hor_virstride:32",
                                  69: "uv_hor_virstride:32", 70: "y_virstride:32"})
        fields |= {"registers.payload": registers.word(192) - target,
                   "registers.colmv": registers.word(216) - target,
                   "registers.error_ref": frames.at(registers.word(169)),
                   "bitstream": digest(job["bitstream"])}
        fields |= table.fields(0, f"{IDS} width:16 height:16 luma_depth:3 chroma_depth:3 {SPS} :7 "
                                  f"sps_max_dec_pic_buffering_minus1:4 :3 {PPS}")
        fields |= table.fields(300, "cur_poc:32")
        fields |= table.fields(860, f"{TILE_COUNTS} {tile_sizes(12)}")
        fields |= references.fields()
        return (fields | describe_sets(job, fields, int(fields["parameters.cur_poc"])) |
                describe_scaling(job, fields) | registers.rest() | table.rest())
