# SPDX-License-Identifier: MIT
"""Files as cameras, phones and recorders write them: their formats, tracks and times."""

import hashlib
import random
from collections.abc import Callable
from fractions import Fraction
from pathlib import Path

import pytest

import muxers
import vvc_bitstream as vvc
from bitstream import split
from harness import (SAMPLES, Argument, Result, assert_exact, decode, ffmpeg, reference, sample, slvpu,
                     vector)

LOW_DELAY, STILL = SAMPLES / "low-delay.hevc", SAMPLES / "still.hevc"
PATTERN = ["-f", "lavfi", "-i", "testsrc2=size=64x64:duration=1"]


def both_ways(data: bytes, *options: str) -> Result:
    """The result from a file, which that from a pipe must equal."""
    Path("in").write_bytes(data)
    result, piped = decode("in", *options), decode(data, *options)
    assert (piped.status, piped.output) == (result.status, result.output)
    return result


def header(data: bytes, *options: str) -> dict[str, str]:
    fields = both_ways(data, "--y4m", *options).clean().split(b"\n")[0].decode().split()
    return {field[0]: field[1:] for field in fields}


def rate(data: bytes, *options: str) -> Fraction:
    return Fraction(header(data, *options)["F"].replace(":", "/"))


def mux(container: str, *arguments: Argument) -> bytes:
    ffmpeg("-y", "-fflags", "+genpts", *arguments, "-f", container, "muxed")
    return Path("muxed").read_bytes()


def other_film() -> Path:
    """Like low-delay.hevc it has no reordering, so FFmpeg can give it times."""
    ffmpeg("-y", *PATTERN, "-c", "libx265", "-x265-params", "bframes=0:log-level=none", "other.hevc")
    return Path("other.hevc")


def timed(times: list[int]) -> bytes:
    stream = sample("low-delay")
    samples = [muxers.with_lengths(units) for units in muxers.pictures(stream)] * 20
    return muxers.matroska("V_MPEGH/ISO/HEVC", muxers.hvcc(stream), samples, times)


@pytest.mark.parametrize("write", [muxers.recorder_stream, muxers.dhav])
def test_format_of_a_recorder(write: Callable[[bytes], bytes]) -> None:
    assert_exact(both_ways(write(sample("low-delay"))).clean(), "low-delay")


def test_program_stream_that_starts_anywhere() -> None:
    data = random.Random(1).randbytes(20000) + muxers.recorder_stream(sample("low-delay"))
    assert_exact(both_ways(data).clean(), "low-delay")


def test_enhanced_flv() -> None:
    result = both_ways(muxers.enhanced_flv(sample("low-delay")))
    if muxers.libavformat_version() < 61:
        result.refused("libavformat", "6.1")
    else:
        assert_exact(result.clean(), "low-delay")


@pytest.mark.parametrize("grid", [False, True])
def test_heif(grid: bool) -> None:
    result = both_ways(muxers.heif(sample("still"), grid))
    if muxers.libavformat_version() < 61:
        result.refused("HEIF", "libavformat", "7.0")
    elif grid:
        result.refused("HEIF", "grid")
        assert_exact(decode("in", "--track", "0").clean(), "still")
    else:
        assert_exact(result.clean(), "still")


def test_vvc_in_matroska() -> None:
    units = split(sample("low-delay", "266"))
    sets = [unit for unit in units if vvc.kind(unit) in (vvc.SPS, vvc.PPS)]
    samples = [b""]
    for unit in units:
        samples[-1] += b"" if unit in sets else muxers.with_lengths([unit])
        samples += [b""] * (vvc.kind(unit) == vvc.SUFFIX_SEI)
    data = muxers.matroska("V_MPEGI/ISO/VVC", vvc.record(sets), samples, list(range(0, 320, 40)))
    assert_exact(both_ways(data).clean(), "low-delay", "266")


@pytest.mark.parametrize("stream_type", [0x06, 0x1b, 0x80])
@pytest.mark.parametrize("suffix", ["hevc", "266"])
def test_codec_that_is_not_declared(suffix: str, stream_type: int) -> None:
    data = vvc.transport_stream(sample("low-delay", suffix), stream_type)
    assert_exact(both_ways(data).clean(), "low-delay", suffix)


@pytest.mark.parametrize("container", ["mp4", "matroska", "mpegts"])
def test_single_picture_before_the_film_is_passed_over(container: str) -> None:
    data = mux(container, "-i", STILL, "-fflags", "+genpts", "-i", LOW_DELAY, "-map", "0", "-map", "1",
               "-c", "copy")
    assert_exact(both_ways(data).clean(), "low-delay")
    assert_exact(both_ways(data, "--track", "0").clean(), "still")


@pytest.mark.parametrize("container", ["mp4", "matroska"])
def test_default_track_is_taken_and_the_other_is_mentioned(container: str) -> None:
    data = mux(container, "-i", other_film(), "-fflags", "+genpts", "-i", LOW_DELAY, "-map", "0", "-map", "1",
               "-c", "copy", "-disposition:0", "0", "-disposition:1", "default")
    result = both_ways(data)
    assert_exact(result.output, "low-delay")
    assert result.status == 0 and "track 0 (HEVC) is left out" in result.errors
    tracks = slvpu("info", "in", "--json").json()["tracks"]
    assert [(t["codec"], t["default"], t["chosen"]) for t in tracks] == [("HEVC", False, False),
                                                                        ("HEVC", True, True)]
    assert b"  track 1: video, HEVC" in slvpu("info", "in").clean()
    assert slvpu("info", "in", "--json", "--track", "0").json()["pictures"] == 25
    assert len(slvpu("inspect", "in", "--json", "--track", "0").json()) == 25
    slvpu("check", "in", "--track", "0").clean()
    slvpu("extract", "in", "--track", "0", "-o", "0.hevc").clean()
    assert reference("0.hevc") == reference("other.hevc")


def test_track_that_cannot_be_decoded_is_named() -> None:
    data = mux("mp4", "-i", STILL, *PATTERN, "-map", "0", "-map", "1", "-c:0", "copy", "-c:1", "libx264")
    both_ways(data).refused("its video is h264")
    both_ways(data, "--track", "1").refused("track 1 is h264")
    both_ways(data, "--track", "2").refused("no track 2")
    decode(LOW_DELAY, "--track", "1").refused("no track 1")


@pytest.mark.parametrize("m2ts", ["0", "1"])
@pytest.mark.parametrize("repeats", [1, 12])
@pytest.mark.parametrize("service", ["1", "2"])
def test_service_is_followed_to_another_pid_and_back(service: str, repeats: int, m2ts: str) -> None:
    def part(path: Path, *options: str) -> bytes:
        Path("part.hevc").write_bytes(path.read_bytes() * repeats)
        data = mux("mpegts", "-i", "part.hevc", "-c", "copy", "-mpegts_flags", "initial_discontinuity",
                   *options)
        return b"".join(bytes(4 * int(m2ts)) + data[at:at + 188] for at in range(0, len(data), 188))
    first = part(LOW_DELAY)
    second = part(other_film(), "-mpegts_start_pid", "0x300", "-mpegts_service_id", service)
    want = [reference(path) * repeats for path in (LOW_DELAY, Path("other.hevc"))]
    assert both_ways(first + second).clean() == want[0] + want[1]
    assert both_ways(first + second + first).clean() == want[0] + want[1] + want[0]


def test_video_of_another_codec_that_starts_late_is_mentioned() -> None:
    data = (mux("mpegts", "-i", LOW_DELAY, "-c", "copy") +
            mux("mpegts", *PATTERN, "-c", "libx264", "-mpegts_start_pid", "0x300"))
    result = both_ways(data)
    assert_exact(result.output, "low-delay")
    assert "track 1 (h264) is left out" in result.errors


def test_encrypted_mp4() -> None:
    data = mux("mp4", "-i", LOW_DELAY, "-c", "copy", "-encryption_scheme", "cenc-aes-ctr",
               "-encryption_key", "12" * 16, "-encryption_kid", "34" * 16)
    both_ways(data).refused("encrypted")


def test_scrambled_transport_stream() -> None:
    data = bytearray(mux("mpegts", "-i", LOW_DELAY, "-c", "copy"))
    for at in range(0, len(data), 188):
        if (data[at + 1] & 0x1f, data[at + 2]) == (1, 0):
            data[at + 3] |= 0x80
            data[at + 12:at + 188] = random.Random(at).randbytes(176)
    both_ways(bytes(data)).refused("encrypted")


def test_name_reaches_the_terminal_escaped() -> None:
    name = b"a\x1b[2J\n\xc2\x9b\xff\xc3\xa9".decode(errors="surrogateescape")
    decode(name).refused(r"a\x1b[2J\x0a\xc2\x9b\xffé: No such file")


@pytest.mark.parametrize("times, want", [
    ([round(i * 1000 / 30) + 8 * (i > 20) for i in range(48)], 30),
    ([round(i * 1001 / 30) for i in range(320)], Fraction(30000, 1001)),
    ([20 * i + i % 2 * 3 for i in range(48)], 50),
    ([80 * i for i in range(16)], Fraction(25, 2)),
    ([100 * (i // 2) + 10 * (i % 2) for i in range(17)], 20),
], ids=["one-late", "ntsc", "jitter", "unusual", "uneven"])
def test_rate_comes_from_the_timestamps(times: list[int], want: Fraction) -> None:
    data = timed(times)
    assert rate(data) == want
    assert Fraction(*slvpu("info", "in", "--json").json()["picture_rate"]) == want
    assert abs(rate(mux("mp4", "-i", "in", "-c", "copy")) / want - 1) < 0.02


def test_rate_of_a_long_mp4_is_its_mean() -> None:
    Path("in").write_bytes(timed([10 * i + 80 * max(i - 160, 0) for i in range(320)]))
    assert 19 < rate(mux("mp4", "-i", "in", "-c", "copy")) < 21


def test_rate_when_the_search_for_a_track_has_read_far() -> None:
    Path("long.hevc").write_bytes(sample("low-delay") * 20)
    data = mux("matroska", "-i", STILL, "-fflags", "+genpts", "-i", "long.hevc", "-map", "0", "-map", "1",
               "-c", "copy")
    assert rate(data) == 25


@pytest.mark.parametrize("pictures_per_time", [1, 2])
def test_rate_of_a_program_stream(pictures_per_time: int) -> None:
    assert rate(muxers.recorder_stream(sample("low-delay") * 2, pictures_per_time)) == 20


@pytest.mark.parametrize("highest", range(5))
def test_rate_halves_with_each_sub_layer(highest: int) -> None:
    stream = sample("random-access", "266")
    assert rate(stream, "--max-temporal-id", str(highest)) == rate(stream) / 2 ** (4 - highest)


def test_rate_of_sub_layers_in_a_container() -> None:
    data = muxers.recorder_stream(sample("temporal-layers"))
    assert rate(data) == 20
    assert rate(data, "--max-temporal-id", "0") == 5


@pytest.mark.parametrize("order, mark", [("tff", "t"), ("bff", "b"), ("0", "p")])
def test_fields_are_marked(order: str, mark: str) -> None:
    stream = ffmpeg(*PATTERN, "-c", "libx265", "-x265-params", f"interlace={order}:log-level=none",
                    "-f", "hevc", "-")
    assert header(stream)["I"] == mark


def test_files_of_the_vectors() -> None:
    for row in vector("files/manifest.tsv").read_text().splitlines()[1:]:
        path, statuses, md5, says = row.split("\t")[:4]
        result = both_ways(vector(path).read_bytes())
        assert str(result.status) in statuses.split(" or "), path
        if result.status:
            assert says in result.errors, path
            assert md5 == "-" or muxers.libavformat_version() < 61, path
        else:
            assert hashlib.md5(result.output).hexdigest() == md5, path
