# SPDX-License-Identifier: MIT
"""Reads as much of a slice header (7.3.6.1) as decides which entries of its tables rkvdec uses."""

from fields import Fields

B_SLICE, P_SLICE, I_SLICE = range(3)
# The difference in order count, and whether the current picture uses the reference.
ShortTermSet = list[tuple[int, int]]


def units(bitstream: bytes) -> list[bytes]:
    return [unit.rstrip(b"\0") for unit in bitstream.split(b"\0\0\1")[1:]]


def ceil_log2(value: int) -> int:
    return max(value - 1, 0).bit_length()


class SliceHeader:
    """Each method goes on from where the one above it has stopped."""

    def __init__(self, unit: bytes) -> None:
        start = unit[2:512].replace(b"\0\0\3", b"\0\0")
        self.bits = f"{int.from_bytes(start, 'big'):0{8 * len(start)}b}"
        self.at = 0
        self.parameters: Fields = {}
        self.slice_type = I_SLICE

        nal_unit_type = unit[0] >> 1
        self.is_idr = nal_unit_type in (19, 20)
        self.is_first = self.u(1)
        self.u(16 <= nal_unit_type <= 23)
        self.pps_id = self.ue()

    def u(self, count: int) -> int:
        self.at += count
        return int(self.bits[self.at - count:self.at] or "0", 2)

    def ue(self) -> int:
        zeros = max(self.bits.find("1", self.at) - self.at, 0)
        return self.u(2 * zeros + 1) - 1

    def get(self, name: str) -> int:
        return int(self.parameters[f"parameters.{name}"])

    def read_start(self, parameters: Fields) -> bool:
        """Reads up to the reference sets. Returns false for a dependent slice segment."""
        self.parameters = parameters
        if not self.is_first:
            if self.u(self.get("dependent_slice_segments_enabled_flag")):
                return False
            ctb = 1 << self.get("log2_min_cb_size") + self.get("log2_diff_max_min_cb_size")
            self.u(ceil_log2(-(-self.get("width") // ctb) * -(-self.get("height") // ctb)))
        self.u(self.get("num_extra_slice_header_bits"))
        self.slice_type = self.ue()
        self.u(self.get("output_flag_present_flag"))
        if not self.is_idr:
            self.u(self.get("log2_max_pic_order_cnt_lsb"))
        return True

    def read_short_term_set(self, sets: list[ShortTermSet]) -> ShortTermSet:
        if self.u(1):
            index = self.u(ceil_log2(len(sets)))
            return sets[index] if index < len(sets) else []
        if sets and self.u(1):
            return self.read_predicted_set(sets[-1 - self.ue() % len(sets)])
        entries = []
        for sign, count in (-1, self.ue()), (1, self.ue()):
            delta = 0
            for _ in range(min(count, 16)):
                delta += sign * (self.ue() + 1)
                entries.append((delta, self.u(1)))
        return entries

    def read_predicted_set(self, source: ShortTermSet) -> ShortTermSet:
        """Equations 7-61 and 7-62."""
        delta_rps = (1 - 2 * self.u(1)) * (self.ue() + 1)
        entries = []
        for delta, _ in [*source, (0, 0)]:
            used = self.u(1)
            if (used or self.u(1)) and delta + delta_rps:
                entries.append((delta + delta_rps, used))
        return sorted(entries, key=lambda entry: (entry[0] > 0, abs(entry[0])))

    def read_long_term_picks(self, candidates: int) -> list[int]:
        """Gives each lt_idx_sps."""
        if not self.get("long_term_ref_pics_present_flag") or not candidates:
            return []
        count = min(self.ue(), 32)
        self.ue()
        picks = []
        for _ in range(count):
            picks.append(self.u(ceil_log2(candidates)))
            if self.u(1):
                self.ue()
        return picks

    def read_list_sizes(self, size_of_sets: int) -> tuple[int, int]:
        """Passes over the reference sets, in place of the three methods above."""
        if self.slice_type == I_SLICE:
            return 0, 0
        self.u(1 + size_of_sets)
        self.u(self.get("sps_temporal_mvp_enabled_flag"))
        if self.get("sample_adaptive_offset_enabled_flag"):
            self.u(2 if self.get("chroma_format_idc") else 1)
        override = self.u(1)
        l0 = self.ue() + 1 if override else self.get("num_ref_idx_l0_default_active")
        if self.slice_type == P_SLICE:
            return l0, 0
        return l0, self.ue() + 1 if override else self.get("num_ref_idx_l1_default_active")
