# SPDX-License-Identifier: MIT
"""What cannot be done gets one clear line and status 2, and harms no file."""

import os
import pty
import random
import signal
import subprocess
from pathlib import Path

import pytest

from bitstream import join, split
from harness import SAMPLES, SLVPU, assert_exact, ffmpeg, sample, slvpu
from hevc_bitstream import with_profile, with_screen_content, with_size, with_tiles

GOOD = SAMPLES / "closed-gop.hevc"
PATTERN = ["-f", "lavfi", "-i", "testsrc2=size=64x64:duration=2"]


def assert_refused(*words: str, source: str | Path = "in", options: tuple[str, ...] = ()) -> None:
    Path("out").write_bytes(b"precious")
    before = sorted(os.listdir())
    slvpu("decode", source, "-o", "out", *options).refused(*words)
    assert Path("out").read_bytes() == b"precious"
    assert sorted(os.listdir()) == before


def test_missing_file() -> None:
    assert_refused("in: No such file")


def test_folder() -> None:
    os.mkdir("in")
    assert_refused("in: Is a directory")


def test_empty_file() -> None:
    Path("in").touch()
    assert_refused("in: the file is empty")


@pytest.mark.parametrize("content", [
    b"plain text\n" * 1000, bytes(100000), random.Random(1).randbytes(1 << 20),
    Path("/bin/sh").read_bytes(),
], ids=["text", "zeros", "noise", "program"])
def test_foreign_file(content: bytes) -> None:
    Path("in").write_bytes(content)
    assert_refused("in: not an HEVC")


@pytest.mark.parametrize("codec, container, words", [
    ("libx264", "h264", "not an HEVC"), ("mpeg2video", "mpeg2video", "not an HEVC"),
    ("libx264", "mp4", "h264"), ("libx264", "matroska", "h264"), ("mpeg2video", "mpegts", "mpeg2"),
    ("mpeg4", "avi", "mpeg4"), ("png", "image2pipe", "not an HEVC"),
])
def test_other_codec(codec: str, container: str, words: str) -> None:
    ffmpeg(*PATTERN, "-c:v", codec, "-f", container, "in")
    assert_refused(words)


def test_container_with_no_video() -> None:
    ffmpeg("-f", "lavfi", "-i", "sine=duration=1", "-f", "mp4", "in")
    assert_refused("no HEVC")


def test_mp4_with_no_index() -> None:
    ffmpeg("-i", GOOD, "-c", "copy", "-f", "mp4", "in")
    os.truncate("in", 5000)
    assert_refused("broken MP4", "moov")


def test_parameter_sets_with_no_picture() -> None:
    Path("in").write_bytes(join(split(sample("closed-gop"))[:3]))
    assert_refused("no picture")


@pytest.mark.parametrize("idc, name", [(9, "Screen Content"), (7, "Scalable"), (20, "idc 20")])
def test_unsupported_profile_is_named(idc: int, name: str) -> None:
    Path("in").write_bytes(with_profile(with_screen_content(sample("closed-gop")), idc))
    assert_refused("profile is not supported", name)


@pytest.mark.parametrize("width, height, limit", [
    (16896, 64, "16888"), (64, 1 << 31, "16888"), (65536 + 176, 144, "16888"),
    (8192, 4360, "35651584"),
])
def test_picture_past_a_limit(width: int, height: int, limit: str) -> None:
    Path("in").write_bytes(with_size(sample("closed-gop"), width, height))
    assert_refused("limit", limit)


@pytest.mark.parametrize("columns, rows", [(21, 1), (1, 23)])
def test_too_many_tiles(columns: int, rows: int) -> None:
    Path("in").write_bytes(with_tiles(with_size(sample("closed-gop"), 4096, 2048), columns, rows))
    assert_refused("limit of 20 by 22 tiles")


def test_too_many_slices() -> None:
    units = split(sample("slices"))
    Path("in").write_bytes(join(units[:4] + [units[4]] * 1024))
    assert_refused("limit of 1024 slice segments")


@pytest.mark.parametrize("device, words", [
    ("/dev/null", "/dev/null is not a stateless"), ("out", "out is not a stateless"),
    ("absent", "absent: No such file"), ("embeded", "auto, embedded"),
])
def test_device_that_is_no_decoder(device: str, words: str) -> None:
    assert_refused(words, source=GOOD, options=("--device", device))


@pytest.mark.parametrize("options, words", [
    ("--threads 0", "1 to 64"), ("--threads 2x", "1 to 64"), ("--threads", "needs a value"),
    ("--max-temporal-id -1", "0 to 6"), ("--simd mmx", "none, avx2, avx512"),
    ("--frobnicate", "unknown option --frobnicate"), ("-zv", "unknown option -z"),
    ("--null", "exclude"), ("extra", "unexpected argument"),
    ("--verbose=1", "--verbose takes no value"), ("--md5=1", "--md5 takes no value"),
    ("--threads=1 -zv", "unknown option -z"), ("--md", "did you mean --md5?"),
    ("--thread 1", "did you mean --threads?"), ("--thread=1", "did you mean --threads?"),
])
def test_bad_usage(options: str, words: str) -> None:
    assert_refused(words, source=GOOD, options=tuple(options.split()))


def test_bad_simd_variable(monkeypatch: pytest.MonkeyPatch) -> None:
    monkeypatch.setenv("SLVPU_SIMD", "mmx")
    assert_refused("SLVPU_SIMD", source=GOOD, options=("--device", "embedded"))


@pytest.mark.parametrize("command", ["decode", "info", "check", "extract", "inspect", "devices",
                                     "play", "wrap", "vm"])
def test_each_command_has_help(command: str) -> None:
    text = slvpu(command, "--help").clean()
    assert text.startswith(f"Usage: slvpu {command}".encode())
    assert slvpu(command, "-h").clean() == slvpu("help", command).clean() == text
    assert f"  {command} ".encode() in slvpu("--help").clean()


@pytest.mark.parametrize("arguments, words", [
    (["decod"], "decod: no such command"), (["help", "decod"], "decod: no such command"),
    (["-v", "decode"], "a command must come first"), (["decode", ""], "'': No such file"),
])
def test_bad_command(arguments: list[str], words: str) -> None:
    slvpu(*arguments).refused(words)


def test_output_may_not_replace_the_input() -> None:
    Path("in").write_bytes(sample("still"))
    os.symlink("in", "link")
    slvpu("decode", "in", "-o", "link").refused("would replace the input")
    assert Path("in").read_bytes() == sample("still")


def test_standard_output_may_not_grow_the_input() -> None:
    Path("in").write_bytes(sample("still"))
    with open("in", "ab") as end:
        done = subprocess.run([SLVPU, "extract", "in", "-o", "-"], stdout=end, check=False)
    assert done.returncode == 2 and Path("in").read_bytes() == sample("still")


def test_link_that_leads_nowhere_is_not_replaced() -> None:
    os.symlink("absent", "link")
    slvpu("decode", GOOD, "-o", "link").refused("link: it is a symbolic link")
    assert os.listdir() == ["link"] and Path("link").is_symlink()


def test_samples_are_not_written_to_a_terminal() -> None:
    screen, terminal = pty.openpty()
    done = subprocess.run([SLVPU, "decode", GOOD, "-o", "-"], stdout=terminal,
                          stderr=subprocess.PIPE, timeout=60, check=False)
    os.close(screen)
    os.close(terminal)
    assert done.returncode == 2 and b"it is a terminal" in done.stderr


@pytest.mark.parametrize("closed", ["<&- 2>&-", ">&- 2>&-"])
def test_no_message_reaches_the_output_when_standard_streams_are_closed(closed: str) -> None:
    Path("in").write_bytes(sample("low-delay")[:3000])
    done = subprocess.run(["sh", "-c", f'"$0" decode in -o out {closed}', SLVPU], check=False)
    assert done.returncode == 1
    assert Path("out").read_bytes() == slvpu("decode", "in", "-o", "-").damaged()


@pytest.mark.parametrize("command", [["decode"], ["extract"], ["inspect", "--draw", "qp"]])
def test_full_disk_is_reported(command: list[str]) -> None:
    slvpu(*command, SAMPLES / "still.hevc", "-o", "/dev/full").refused("No space left")


@pytest.mark.parametrize("command", ["decode --md5", "info", "inspect --json"])
def test_full_standard_output_is_reported(command: str) -> None:
    with open("/dev/full", "wb") as full:
        done = subprocess.run([SLVPU, *command.split(), GOOD], stdout=full, stderr=subprocess.PIPE,
                              check=False)
    assert done.returncode == 2 and b"standard output" in done.stderr


def test_inspect_stops_reading_when_it_cannot_print() -> None:
    Path("in").write_bytes(sample("low-delay") * 100)
    with open("in", "rb") as source, open("/dev/full", "wb") as full:
        done = subprocess.run([SLVPU, "inspect", "-"], stdin=source, stdout=full, check=False)
        assert done.returncode == 2 and source.tell() < os.path.getsize("in")


def test_file_that_cannot_be_finished_leaves_the_old_one() -> None:
    Path("out").write_bytes(b"precious")
    done = subprocess.run(["prlimit", "--fsize=100000", SLVPU, "decode", GOOD, "-o", "out"],
                          stderr=subprocess.PIPE, check=False)
    assert done.returncode == 2 and b"out: cannot write" in done.stderr
    assert os.listdir() == ["out"] and Path("out").read_bytes() == b"precious"


@pytest.mark.parametrize("number", [signal.SIGTERM, signal.SIGXCPU])
def test_signal_leaves_nothing_behind(number: int) -> None:
    with subprocess.Popen(["prlimit", "--core=0", SLVPU, "decode", "-", "-o", "out"],
                          stdin=subprocess.PIPE) as process:
        assert process.stdin
        # More than a pipe holds, so that the command is at work by the time that this returns.
        process.stdin.write(sample("demo") * 4)
        process.stdin.flush()
        assert len(os.listdir()) == 1
        process.send_signal(number)
        assert process.wait() == -number
    assert not os.listdir()


def test_replaced_file_keeps_its_mode_and_its_links() -> None:
    Path("real").touch(0o600)
    os.symlink("real", "link")
    slvpu("decode", GOOD, "-o", "link").clean()
    assert_exact(Path("real").read_bytes(), "closed-gop")
    assert Path("link").is_symlink() and Path("real").stat().st_mode & 0o777 == 0o600
