# SPDX-License-Identifier: MIT
"""Compares what two clients have made a driver program."""

from collections.abc import Iterator
from dataclasses import dataclass

from fields import Fields, Frames
from hardware import Hardware, Job
from slice_header import units
from streams import Stream

# Jobs by the number of their picture in decoding order, and of their first slice segment.
Described = dict[tuple[int, int], Fields]


class StrangeJob(Exception):
    pass


@dataclass
class Difference:
    place: tuple[int, int]
    field: str
    ours: str
    theirs: str
    context: Fields  # The whole of our job, or of theirs if we have none.

    def __str__(self) -> str:
        picture, segment = self.place
        return (f"picture {picture}{f', slice {segment}' if segment else ''}: {self.field} "
                f"is {self.ours}, not {self.theirs}")


def describe(hardware: Hardware, stream: Stream, jobs: list[Job]) -> Described:
    """Finds each job in the stream by its bitstream, since clients may leave pictures out."""
    described: Described = {}
    frames = Frames()
    slices = iter(stream.slices())
    for i, job in enumerate(jobs):
        # A driver that takes no start codes gets one slice at a time.
        start = (units(job["bitstream"][:1024]) if job["bitstream"].startswith(b"\0\0")
                 else [job["bitstream"]])[0]
        place = next(((picture, segment) for picture, segment, unit in slices
                      if start.startswith(unit[:512].rstrip(b"\0"))), None)
        if not place:
            raise StrangeJob(f"job {i} starts with no slice that is left: {start[:16].hex()}")
        frames.current = f"#{place[0]}"
        described[place] = hardware.describe(job, frames) | {
            "picture": place[0], "slice": place[1], "nal_unit_type": start[0] >> 1}
    return described


def differences(ours: Described, theirs: Described) -> Iterator[Difference]:
    for place in sorted(ours.keys() | theirs.keys()):
        if place not in ours:
            yield Difference(place, "job", "absent", "present", theirs[place])
        elif place not in theirs:
            yield Difference(place, "job", "present", "absent", ours[place])
        elif ours[place] != theirs[place]:
            for field in ours[place] | theirs[place]:
                a, b = (str(job[place].get(field, "absent")) for job in (ours, theirs))
                if a != b:
                    yield Difference(place, field, a, b, ours[place])
