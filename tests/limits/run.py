#!/usr/bin/python3
# SPDX-License-Identifier: MIT
"""Decodes a stream at each limit, and one just past it, through the driver. Prints TAP."""

import argparse
import re
import resource
import shlex
import subprocess
import sys
import tempfile
from pathlib import Path

sys.dont_write_bytecode = True

from cases import CASES, Case  # noqa: E402
from hevc_writer import HevcWriter  # noqa: E402
from stream import Stream  # noqa: E402
from vvc_writer import VvcWriter  # noqa: E402

BUILD = Path(__file__).resolve().parents[2] / "build"


def title(case: Case) -> str:
    return f"{case.stream.codec}: {case.name} {'is refused by name' if case.status else 'is exact'}"


def write_stream(stream: Stream, path: Path) -> None:
    with path.open("wb") as file:
        file.writelines((HevcWriter if stream.codec == "hevc" else VvcWriter)(stream).chunks())


def script(case: Case, number: int, device: str) -> str:
    command = ([str(BUILD / "slvpu"), "decode", "--md5", "--device", device, f"{number}.bin"]
               if case.check == "md5" else
               [str(BUILD / "tests/limits/spot-check"), device, f"{number}.bin", str(case.hold)])
    line = f"{shlex.join(command)} >{number}.out 2>{number}.err; echo $? >{number}.status\n"
    reload = "modprobe -r slvpu && modprobe slvpu {} || exit\n"
    if case.accelerator_memory:
        line = f"echo {case.accelerator_memory}; read -r answer\n{line}"
    if case.module_options:
        line = reload.format(case.module_options) + line + reload.format("")
    return line


def limit_accelerator(vm: int, mib: int) -> None:
    """Lets it grow by so much. What it starts with, the workers' stacks, depends on the host."""
    pid = int(subprocess.check_output(["pgrep", "--parent", str(vm), "--exact", "slvpu-accel"]))
    status = dict(line.split(":", 1) for line in Path(f"/proc/{pid}/status").read_text().splitlines())
    limit = (int(status["VmData"].split()[0]) << 10) + (mib << 20)
    resource.prlimit(pid, resource.RLIMIT_DATA, (limit, limit))


def run_script(prefix: list[str], lines: list[str], folder: Path) -> None:
    """A number that the script prints asks for that limit on the accelerator's memory."""
    (folder / "script").write_text("".join(lines))
    with subprocess.Popen([*prefix, "sh", "script"], cwd=folder, text=True, stdin=subprocess.PIPE,
                          stdout=subprocess.PIPE) as process:
        assert process.stdin and process.stdout
        for request in process.stdout:
            limit_accelerator(process.pid, int(request))
            print(file=process.stdin, flush=True)


def fault(case: Case, files: Path) -> str:
    """What is wrong with the outcome, if anything is."""
    if not files.with_suffix(".status").exists():
        return "it did not run to its end"
    status, output, errors = (files.with_suffix(end).read_text()
                              for end in (".status", ".out", ".err"))
    if int(status) != case.status or case.message not in errors or (errors and not case.message):
        return f"status {status}{errors}"
    if case.status:
        return ""
    expected = [case.stream.digest()] if case.check == "md5" else case.stream.spot_digests()
    return "" if output.split() == expected else f"expected {expected}, got {output.split()}"


def check_writer(folder: Path) -> str:
    """The expected samples come from the standard. Another decoder confirms our reading of it."""
    stream = Stream("hevc", 696, 184, 444, 10, pictures=20, dpb=16, tile_widths=(4,), slicing="row")
    write_stream(stream, folder / "peer.hevc")
    output = subprocess.run(["ffmpeg", "-nostdin", "-v", "error", "-i", "peer.hevc", "-f", "md5", "-"],
                            cwd=folder, capture_output=True, text=True, check=False)
    return "" if output.stdout.strip() == f"MD5={stream.digest()}" else output.stdout + output.stderr


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--full", action="store_true", help="also the cases that take gigabytes")
    parser.add_argument("--only", default="", metavar="REGEX", help="the cases whose names match")
    parser.add_argument("--embedded", action="store_true", help="decode on the host instead")
    parser.add_argument("vm_options", nargs="*", metavar="-- VM-OPTION")
    return parser.parse_args()


def main() -> int:
    arguments = parse_arguments()
    device = "embedded" if arguments.embedded else "/dev/video0"
    cases = [case for case in CASES if (case.quick or arguments.full)
             and re.search(arguments.only, title(case))
             and not (case.needs_driver and arguments.embedded)]
    guest = [str(BUILD / "slvpu"), "vm", "--timeout", "3000" if arguments.full else "600",
             *arguments.vm_options]

    with tempfile.TemporaryDirectory(dir=BUILD, prefix="limits-") as name:
        folder = Path(name)
        for number, case in enumerate(cases):
            write_stream(case.stream, folder / f"{number}.bin")
        for machine in sorted({case.machine for case in cases}):
            prefix = [*guest, *([f"--memory={machine[0]}"] if machine[0] else []), "--"]
            run_script([] if arguments.embedded else prefix,
                       [script(case, number, device) for number, case in enumerate(cases)
                        if case.machine == machine], folder)
        results = [(title(case), fault(case, folder / str(number)))
                   for number, case in enumerate(cases)]
        results.append(("FFmpeg decodes a written stream as expected", check_writer(folder)))

    for number, (description, why) in enumerate(results, 1):
        print(f"{'not ok' if why else 'ok'} {number} - {description}")
        for line in why.splitlines():
            print(f"# {line}")
    print(f"1..{len(results)}")
    return any(why for _, why in results)


if __name__ == "__main__":
    sys.exit(main())
