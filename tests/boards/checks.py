# SPDX-License-Identifier: MIT
"""The checks of tests/boards/run. Each gives its complaints, and passes if it has none."""

import argparse
import os
import re
import sys
import tempfile
from collections.abc import Iterable, Iterator
from pathlib import Path

import streams
from cedrus import Cedrus
from clients import Clients
from compare import Described, StrangeJob, describe, differences
from expectations import Entry, Expectations, matches
from fields import Fields
from hantro import Hantro
from hardware import Hardware
from machine import GuestError, Machine, Recording
from rkvdec import Rk3399, Rk3576, Rk3588
from streams import Stream

BOARDS = {model.name: model for model in (Rk3399(), Rk3588(), Rk3576(), Hantro(), Cedrus())}
CLIENTS = ["library", "wrap", "vaapi"]
# What is taken of the vectors at a size less than large: one stream for each thing that a driver reads.
FEW = """samples/* amvp-slices-lists change-resolution confwin-padded dslice ltrp-sps mix-17 pcm-10bit-dqp
    picsize-136x8 rps-inter-pred slist-pps tiles-nonuniform-nolf tiles-uniform wp-b-random
    wpp-row-segments"""
STATUS_DAMAGED, STATUS_REFUSED, STATUS_SIGNAL = 1, 2, range(129, 160)
IDR_N_LP = 20


class Tap:
    def __init__(self) -> None:
        self.count = self.failures = 0

    def check(self, name: str, check: Iterable[str]) -> None:
        complaints: list[str] = []
        try:
            complaints.extend(check)
        except StrangeJob as error:
            complaints.append(str(error))
        self.count += 1
        self.failures += bool(complaints)
        print(f"{'not ok' if complaints else 'ok'} {self.count} - {name}")
        for line in "\n".join(complaints).splitlines()[:20]:
            print(f"# {line}")
        sys.stdout.flush()


def ending(recording: Recording, status: int, *words: str) -> Iterator[str]:
    if recording.status != status or not all(word in recording.output for word in words):
        yield (f"expected status {status}{''.join(f' and {word!r}' for word in words)}, "
               f"but got {recording.status} and:\n{recording.output}")


def harm(recording: Recording) -> Iterator[str]:
    for warning in recording.kernel_warnings():
        yield f"the kernel warns: {warning}"
    if recording.status in STATUS_SIGNAL:
        yield f"ended by signal {recording.status - 128}:\n{recording.output}"


def references(fields: Fields) -> list[str]:
    """Those in list 0 if the driver makes one, and otherwise those in any slot."""
    if "list0" in fields:
        return str(fields["list0"]).split()
    return [name.split(".")[1] for name in fields if name.startswith("reference.")]


class Board:
    def __init__(self, hardware: Hardware, clients: Clients, table: Expectations) -> None:
        self.hardware = hardware
        self.clients = clients
        self.table = table

    def about(self, kind: str, client: str, stream: Stream) -> list[Entry]:
        return self.table.about(kind, self.hardware.name, client, stream)

    def shows_known_failure(self, client: str, stream: Stream, recording: Recording) -> bool:
        for entry in self.about("failure", client, stream):
            if entry.message in recording.output:
                entry.is_used = True
                return True
        return False

    def lists_the_device(self) -> Iterator[str]:
        recording = self.clients.shell("slvpu devices")
        entry, = self.about("device", "library", streams.still())
        entry.is_used = True
        yield from harm(recording)
        yield from ending(recording, 0, f"{entry.message}embedded:")

    def has_buffers_before_streaming(self) -> Iterator[str]:
        """The order of dev-stateless-decoder.rst, as the kernel's own log of ioctls shows it."""
        switch = "/sys/class/video4linux/video0/dev_debug"
        recording = self.clients.shell(
            f"echo 3 >{switch}; slvpu decode /streams/{streams.still().key} --device /dev/video0; "
            f"echo 0 >{switch}; dmesg -c | grep -E 'VIDIOC_(REQBUFS|CREATE_BUFS|STREAMON)'")
        before, started, _ = recording.output.partition("VIDIOC_STREAMON")
        if not started or not re.search(r"count=[1-9].*type=vid-cap", before):
            yield f"streaming does not start after capture buffers are made:\n{recording.output}"

    def programs_as_gstreamer(self, client: str, stream: Stream) -> Iterator[str]:
        recording = self.clients.decode(client, stream)
        yield from harm(recording)
        if not self.shows_known_failure(client, stream, recording):
            yield from ending(recording, 0)
        ours = describe(self.hardware, stream, recording.jobs)

        model = self.clients.gstreamer(stream)
        yield from (f"GStreamer: {complaint}" for complaint in ending(model, 0))
        theirs = describe(self.hardware, stream, model.jobs)
        if not ours or not theirs:
            yield f"the hardware got {len(ours)} jobs from us, and {len(theirs)} from GStreamer"
        else:
            yield from self.unlisted(client, stream, ours, theirs)

    def unlisted(self, client: str, stream: Stream, ours: Described,
                 theirs: Described) -> Iterable[str]:
        """The first difference of each field."""
        entries = self.about("difference", client, stream)
        firsts: dict[str, str] = {}
        for difference in differences(ours, theirs):
            entry = next((entry for entry in entries if entry.covers(difference)), None)
            if entry:
                entry.is_used = True
            else:
                firsts.setdefault(difference.field, str(difference))
        return firsts.values()

    def conceals_a_missing_reference(self, client: str) -> Iterator[str]:
        stream = streams.missing_reference()
        recording = self.clients.decode(client, stream)
        yield from harm(recording)
        yield from ending(recording, STATUS_DAMAGED if client == "library" else 0)
        jobs = describe(self.hardware, stream, recording.jobs)
        if len(jobs) != len(stream.slices()):
            yield f"{len(jobs)} of {len(stream.slices())} pictures have reached the hardware"
        for (picture, _), fields in jobs.items():
            earlier = {f"#{number}" for number in range(picture)}
            if fields["nal_unit_type"] != IDR_N_LP and not set(references(fields)) <= earlier:
                yield f"picture {picture} refers to {references(fields)}"

    def refuses(self, client: str, stream: Stream, refusal: Entry) -> Iterator[str]:
        refusal.is_used = True
        recording = self.clients.decode(client, stream)
        yield from harm(recording)
        if client == "library":
            yield from ending(recording, STATUS_DAMAGED if refusal.picture else STATUS_REFUSED,
                              refusal.message)
        pictures = {picture for picture, _ in describe(self.hardware, stream, recording.jobs)}
        if refusal.picture in pictures:
            yield f"picture {refusal.picture} has reached the hardware"

    def falls_back(self, stream: Stream, refusal: Entry) -> Iterator[str]:
        recording = self.clients.decode("auto", stream)
        yield from harm(recording)
        if refusal.has_references:
            yield from ending(recording, STATUS_DAMAGED, refusal.message, "not decoded")
            return
        yield from ending(recording, 0, refusal.message, "the embedded decoder takes over")
        # What the hardware has decoded has no pixels.
        if not refusal.picture and stream.md5:
            yield from ending(recording, 0, stream.md5)


def check_board(tap: Tap, board: Board, clients: list[str], chosen: list[Stream]) -> None:
    name = board.hardware.name
    tap.check(f"{name}: slvpu devices", board.lists_the_device())
    tap.check(f"{name}: buffers come before streaming", board.has_buffers_before_streaming())
    for client in clients:
        for stream in chosen:
            if refusals := board.about("refusal", client, stream):
                tap.check(f"{name}, {client}: refuses {stream.name}",
                          board.refuses(client, stream, refusals[0]))
            else:
                tap.check(f"{name}, {client}: {stream.name}",
                          board.programs_as_gstreamer(client, stream))
        tap.check(f"{name}, {client}: a missing reference",
                  board.conceals_a_missing_reference(client))
    for stream in chosen:
        for refusal in board.about("refusal", "library", stream)[:1]:
            tap.check(f"{name}, auto: {stream.name}",
                      board.falls_back(stream, refusal))


def run_board(tap: Tap, hardware: Hardware, table: Expectations, chosen: list[Stream],
              options: argparse.Namespace) -> None:
    with tempfile.TemporaryDirectory() as work:
        folders = {"sid": options.root, "build": options.build, "streams": Path(work, "streams")}
        folders["streams"].mkdir()
        for stream in *chosen, streams.still(), streams.missing_reference():
            (folders["streams"] / stream.key).write_bytes(stream.data)

        machine = Machine(hardware, folders, Path(work))
        try:
            machine.boot()
            clients = Clients(machine, options.root)
            check_board(tap, Board(hardware, clients, table), options.client or CLIENTS, chosen)
        except (GuestError, OSError) as error:
            tap.check(f"{hardware.name}: the guest runs to the end", [str(error)])
        finally:
            machine.stop()


def main() -> int:
    parser = argparse.ArgumentParser(prog="tests/boards/run")
    parser.add_argument("--root", type=Path, required=True, help=argparse.SUPPRESS)
    parser.add_argument("--build", type=Path, required=True, help="the arm64 build to test")
    parser.add_argument("--board", action="append", choices=BOARDS)
    parser.add_argument("--client", action="append", choices=CLIENTS)
    parser.add_argument("stream", nargs="*")
    options = parser.parse_args()

    tap, table, vectors = Tap(), Expectations(), streams.vectors()
    patterns = " ".join(options.stream) or ("*" if os.environ.get("SIZE") == "large" else FEW)
    chosen = [stream for stream in streams.samples() + vectors if matches(stream.name, patterns)]
    if not chosen:
        parser.error("there is no such stream")
    if not vectors:
        tap.check(f"hevc/main # SKIP there is no manifest in {streams.VECTORS}", [])
    for name in options.board or BOARDS:
        run_board(tap, BOARDS[name], table, chosen, options)
    if vectors and patterns == "*" and not options.board and not options.client:
        tap.check("each entry of expectations.toml is needed", table.unused())
    print(f"1..{tap.count}")
    return 1 if tap.failures else 0


if __name__ == "__main__":
    sys.exit(main())
