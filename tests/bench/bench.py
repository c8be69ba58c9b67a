#!/usr/bin/python3
# SPDX-License-Identifier: MIT
"""Compares the speed and peak memory of slvpu with its peers', as whole processes run in turn."""

import argparse
import csv
import hashlib
import os
import statistics
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
SLVPU = os.environ.get("SLVPU", str(ROOT / "build" / "slvpu"))
STAGES = Path(SLVPU).parent / "slvpu-stages"
VECTORS = Path(os.environ.get("SLVPU_VECTORS", ROOT.parent / "shared" / "vectors"))

# What limits FFmpeg as --simd limits slvpu.
CPU_FLAGS = {"none": "0", "avx2": "-avx512-avx512icl"}


@dataclass
class Run:
    seconds: float
    mebibytes: float


def run(command: list[str], stdin: bytes = b"") -> str:
    result = subprocess.run(command, input=stdin, capture_output=True, check=False)
    if result.returncode:
        sys.exit(f"{' '.join(command)} failed:\n{result.stderr.decode(errors='replace')}")
    return result.stdout.decode()


def measure(command: list[str], stdin: bytes = b"") -> Run:
    # A child of this interpreter would count its memory too, so GNU time stands in between.
    with tempfile.NamedTemporaryFile("r") as report:
        start = time.perf_counter()
        run(["time", "-f", "%M", "-o", report.name, *command], stdin)
        return Run(time.perf_counter() - start, int(report.read()) / 1024)


def known_digests() -> dict[Path, str]:
    digests = {}
    for folder in (VECTORS, ROOT / "tests" / "samples"):
        if (folder / "manifest.tsv").exists():
            with open(folder / "manifest.tsv", encoding="utf-8") as manifest:
                for row in csv.DictReader(manifest, delimiter="\t", quoting=csv.QUOTE_NONE):
                    digests[(folder / row["path"]).resolve()] = row["md5"]
    return digests


def our_command(stream: Path, threads: int, simd: str | None) -> list[str]:
    limit = ["--simd", simd] if simd else []
    return [SLVPU, "decode", str(stream), "--device", "embedded", "--threads", str(threads), *limit]


def is_vvc(stream: Path) -> bool:
    return '"VVC"' in run([SLVPU, "info", "--json", str(stream)]).upper()


def is_vvdec(peer: str) -> bool:
    return "vvdec" in Path(peer).name


def ffmpeg_command(peer: str, stream: Path, threads: int, simd: str | None) -> list[str]:
    limit = ["-cpuflags", CPU_FLAGS[simd]] if simd else []
    return [peer, "-v", "error", *limit, "-threads", str(threads), "-noautorotate",
            "-i", f"file:{stream}", "-map", "0:v:0", "-fps_mode", "passthrough"]


def peer_command(peer: str, stream: Path, threads: int, simd: str | None) -> list[str]:
    """Decodes and writes nothing. VVdeC has no AVX-512, and its 0 threads are the caller's one."""
    if not is_vvdec(peer):
        return [*ffmpeg_command(peer, stream, threads, simd), "-f", "null", "-"]
    limit = ["--simd", "0"] if simd == "none" else []
    return [peer, "-v", "0", *limit, "-t", str(threads if threads > 1 else 0), "-b", str(stream)]


def peer_version(peer: str) -> str:
    return run([peer, "--version" if is_vvdec(peer) else "-version"]).split(" Copyright")[0].strip()


def peers_for(vvc: bool, peers: list[str]) -> list[str]:
    """Those that can decode the codec."""
    return [p for p in peers
            if (vvc if is_vvdec(p) else (" vvc " if vvc else " hevc ") in run([p, "-decoders"]))]


def peer_digest(peer: str, stream: Path) -> str:
    if not is_vvdec(peer):
        command = [*ffmpeg_command(peer, stream, 0, None), "-c:v", "rawvideo", "-f", "md5", "-"]
        return run(command).strip().removeprefix("MD5=")
    with tempfile.NamedTemporaryFile(suffix=".yuv") as output:
        run([peer, "-v", "0", "-b", str(stream), "-o", output.name])
        return hashlib.file_digest(output, "md5").hexdigest()


def check_digest(stream: Path, expected: str, args: argparse.Namespace) -> None:
    digest = run([*our_command(stream, max(args.threads), args.simd), "--md5"]).strip()
    if digest != expected:
        sys.exit(f"{stream}: our MD5 is {digest}, not {expected}")


def compare(stream: Path, threads: int, peers: list[str], args: argparse.Namespace) -> list[float]:
    """Prints a row, and returns for each peer the median of its time over ours."""
    commands = [[*our_command(stream, threads, args.simd), "--null"]]
    commands += [peer_command(peer, stream, threads, args.simd) for peer in peers]
    rounds = [[measure(command) for command in commands] for _ in range(args.runs)]
    ratios = []
    row = f"{stream.name[:32]:32}"
    for column in range(len(commands)):
        row += f" |{statistics.median(r[column].seconds for r in rounds):7.3f} s"
        row += f"{max(r[column].mebibytes for r in rounds):5.0f} MiB"
        if column:
            ratios.append(statistics.median(r[column].seconds / r[0].seconds for r in rounds))
            row += f"{ratios[-1]:6.2f}x"
    print(row, flush=True)
    return ratios


def compare_lengths(stream: Path, threads: int, args: argparse.Namespace) -> None:
    """Prints how time and memory grow when a raw stream is repeated ten times."""
    once = stream.read_bytes()
    with tempfile.NamedTemporaryFile() as longer:
        longer.write(once * 10)
        longer.flush()
        sources = {"file": [(stream, b""), (Path(longer.name), b"")],
                   "pipe": [(Path("-"), once), (Path("-"), once * 10)]}
        for kind, pair in sources.items():
            rounds = [[measure(our_command(path, threads, args.simd), piped) for path, piped in pair]
                      for _ in range(args.runs)]
            growth = statistics.median(long.seconds / short.seconds for short, long in rounds)
            peaks = [max(r[column].mebibytes for r in rounds) for column in (0, 1)]
            print(f"{stream.name[:32]:32} {threads} thread(s), {kind}: {growth:5.2f}x the time, "
                  f"{peaks[0]:.1f} -> {peaks[1]:.1f} MiB", flush=True)


def compare_guest(stream: Path, threads: int, args: argparse.Namespace) -> None:
    """Prints the speed through the driver as a share of the embedded speed, boot time aside."""
    embedded = our_command(stream, threads, None)
    timed = ["time", "-f", "%e", "-o", "/dev/stdout", "slvpu", "decode", "--device", "/dev/video0"]
    script = f'for run in $(seq {args.runs}); do command "$@" || exit; done'
    before = [measure(embedded).seconds for _ in range(args.runs)]
    guest = run([SLVPU, "vm", "--threads", str(threads), "--", "sh", "-c", script, "sh", *timed,
                 str(stream.resolve())])
    ours = statistics.median(before + [measure(embedded).seconds for _ in range(args.runs)])
    theirs = statistics.median(map(float, guest.split()))
    print(f"{stream.name[:32]:32} {threads} thread(s): {ours:6.2f} s embedded, {theirs:6.2f} s in "
          f"the guest, {ours / theirs:4.0%}", flush=True)


def compare_peers(streams: list[Path], vvc: bool, args: argparse.Namespace) -> None:
    peers = peers_for(vvc, args.peer)
    if not peers:
        print(f"\nskipped: {len(streams)} VVC stream(s), for want of a peer. Name vvdecapp or an "
              "FFmpeg 7.1 or later in PEERS.")
        return
    digests = known_digests()
    for stream in streams:
        check_digest(stream, digests.get(stream.resolve()) or peer_digest(peers[0], stream), args)

    print(f"\nMedians of {args.runs} runs. A ratio above 1 means that slvpu is the faster.")
    for number, peer in enumerate(peers, 1):
        print(f"peer {number}: {peer_version(peer)}")
    for threads in args.threads:
        heads = "".join(f" | {f'peer {n + 1}':24}" for n in range(len(peers)))
        print(f"\n{f'{threads} thread(s)':32} | {'slvpu':17}{heads}".rstrip())
        table = [compare(stream, threads, peers, args) for stream in streams]
        means = "".join(f" |{statistics.geometric_mean(c):24.2f}x" for c in zip(*table))
        print(f"{'geometric mean':32} |{'':18}{means}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("streams", nargs="*", type=Path, help="default: the bench vectors")
    parser.add_argument("--threads", type=int, action="append", help="default: 1 and 2")
    parser.add_argument("--runs", type=int, default=5, help="of each program on each stream")
    parser.add_argument("--simd", choices=CPU_FLAGS, help="limit every program's instructions")
    parser.add_argument("--peer", action="append", default=["ffmpeg"],
                        help="a further FFmpeg, or vvdecapp")
    instead = parser.add_mutually_exclusive_group()
    instead.add_argument("--length", action="store_true", help="compare with a longer stream")
    instead.add_argument("--guest", action="store_true", help="compare with the driver in QEMU")
    instead.add_argument("--stages", action="store_true", help="show where the time goes")
    args = parser.parse_args()
    args.threads = args.threads or [1, 2]
    streams = args.streams or [s for kind in ("hevc", "266")
                               for s in sorted(VECTORS.glob(f"bench/*.{kind}"))]
    if not streams:
        print(f"There are no streams in {VECTORS}/bench. The bundled sample is so short that it\n"
              "measures mostly start-up: name your own with STREAMS=.")
        streams = [ROOT / "tests" / "samples" / "demo.hevc"]

    if args.stages:
        for stream in streams:
            report = run([str(STAGES), *our_command(stream, 1, args.simd)[1:]])
            print(f"{stream.name[:32]:32} {report}", end="", flush=True)
    elif args.length or args.guest:
        for stream in streams:
            for threads in args.threads:
                (compare_guest if args.guest else compare_lengths)(stream, threads, args)
    else:
        for vvc in (False, True):
            if of_codec := [stream for stream in streams if is_vvc(stream) == vvc]:
                compare_peers(of_codec, vvc, args)


if __name__ == "__main__":
    main()
