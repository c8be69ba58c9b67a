# SPDX-License-Identifier: MIT
"""Containers in, and Y4M out."""

import os
from pathlib import Path

import pytest

from harness import (SAMPLES, Argument, assert_exact, decode, ffmpeg, frames, reference, sample,
                     slvpu, vector)

LOW_DELAY = SAMPLES / "low-delay.hevc"
FORMATS = {
    "hvc1": "-f mp4 -tag:v hvc1",
    "hev1": "-f mp4 -tag:v hev1 -movflags faststart",
    "fragmented": "-f mp4 -movflags frag_keyframe+empty_moov",
    "mov": "-f mov",
    "matroska": "-f matroska",
    "ts": "-f mpegts",
    "ps": "-f vob -c:a mp2",
    "avi": "-f avi -c:a mp2 -tag:v H265",
    "nut": "-f nut",
    "m2ts": "-f mpegts -mpegts_m2ts_mode 1",
}


def mux(container: str, name: str = "in") -> bytes:
    """An audio track, then the sample. A raw stream has no times, so it must not be reordered."""
    ffmpeg("-f", "lavfi", "-i", "sine=duration=0.5", "-fflags", "+genpts", "-r", "30000/1001",
           "-i", LOW_DELAY, "-map", "0", "-map", "1", "-c:a", "aac", "-c:v", "copy",
           *FORMATS[container].split(), f"file:{name}")
    return Path(name).read_bytes()


def y4m_header(source: bytes | Argument) -> str:
    return decode(source, "--y4m").clean().split(b"\n")[0].decode()


@pytest.mark.parametrize("container", FORMATS)
def test_container_from_a_file_and_from_a_pipe(container: str) -> None:
    data = mux(container)
    assert_exact(decode("in").clean(), "low-delay")
    assert_exact(decode(data).clean(), "low-delay")


@pytest.mark.parametrize("container", ["hvc1", "matroska", "ts"])
def test_extracted_track_decodes_in_ffmpeg(container: str) -> None:
    mux(container)
    slvpu("extract", "in", "-o", "raw.hevc").clean()
    assert_exact(reference("raw.hevc"), "low-delay")


def test_edit_list_hides_the_samples_before_it() -> None:
    mux("hvc1")
    ffmpeg("-ss", "0.1", "-i", "in", "-map", "0:v", "-c", "copy", "cut.mp4")
    want = reference("cut.mp4")
    assert 8 < len(frames(want, 128, 96)) < 16
    assert decode("cut.mp4").clean() == want


def test_name_is_never_taken_for_an_address() -> None:
    mux("hvc1", "concat:a|b")
    assert_exact(decode("concat:a|b").clean(), "low-delay")


def test_list_of_files_is_not_followed() -> None:
    mux("ts", "a.ts")
    Path("list").write_text("ffconcat version 1.0\nfile a.ts\n")
    decode("list").refused("not followed")


def test_playlist_is_not_followed() -> None:
    mux("ts", "a.ts")
    Path("list.m3u8").write_text("#EXTM3U\n#EXT-X-TARGETDURATION:1\n#EXTINF:1,\na.ts\n")
    decode("list.m3u8").refused("not an HEVC")


@pytest.mark.parametrize("container", ["hev1", "fragmented", "matroska", "ts"])
def test_truncated_container_gives_what_is_there(container: str) -> None:
    data = mux(container)
    os.truncate("in", data.index(sample("low-delay").split(b"\0\0\1\x28\x01")[2][:24]) + 400)
    got = frames(decode("in").damaged(), 128, 96)
    assert got[:8] == frames(reference(LOW_DELAY), 128, 96)[:8]


def test_transport_stream_that_starts_within_a_packet() -> None:
    assert_exact(decode(b"torn packet" + mux("ts")).clean(), "low-delay")


def test_lost_transport_packet_is_reported() -> None:
    data = mux("ts")
    at = (data.index(b"\0\0\1\x28\x01") // 188 + 3) * 188
    got = frames(decode(data[:at] + data[at + 188:]).damaged("lost data"), 128, 96)
    assert got[8:] == frames(reference(LOW_DELAY), 128, 96)[8:]


@pytest.mark.parametrize("name, header", [
    ("open-gop", "W202 H118 F25:1 Ip A4:3 C420mpeg2 XCOLORRANGE=LIMITED"),
    ("still", "W128 H96 F25:1 Ip A1:1 C420mpeg2 XCOLORRANGE=FULL"),
    ("hdr10", "W176 H144 F25:1 Ip A1:1 C420p10 XCOLORRANGE=LIMITED"),
    ("rext-400", "W128 H96 F25:1 Ip A1:1 Cmono XCOLORRANGE=LIMITED"),
    ("rext-422", "W128 H96 F25:1 Ip A1:1 C422p10 XCOLORRANGE=LIMITED"),
    ("rext-444", "W128 H96 F25:1 Ip A1:1 C444p12 XCOLORRANGE=LIMITED"),
])
def test_y4m_is_read_back_by_ffmpeg(name: str, header: str) -> None:
    slvpu("decode", SAMPLES / f"{name}.hevc", "-o", "out.y4m").clean()
    assert Path("out.y4m").read_bytes().startswith(f"YUV4MPEG2 {header}\nFRAME\n".encode())
    assert_exact(reference("out.y4m"), name)


def test_y4m_takes_rate_and_aspect_from_the_container() -> None:
    ffmpeg("-r", "30000/1001", "-i", LOW_DELAY, "-c", "copy", "-aspect", "16:9", "in.mp4")
    assert "F30000:1001 Ip A4:3" in y4m_header("in.mp4")


def test_y4m_takes_the_rate_from_the_stream() -> None:
    stream = ffmpeg("-i", LOW_DELAY, "-c", "copy", "-bsf:v", "hevc_metadata=tick_rate=60000/1001",
                    "-f", "hevc", "-")
    assert "F60000:1001" in y4m_header(stream)


def test_y4m_scales_the_shallower_component_up() -> None:
    path = vector("hevc/main/bitdepth-luma8-chroma10.hevc")
    header, _, body = decode(path, "--y4m").clean().split(b"\n", 2)
    width, height = (int(field[1:]) for field in header.split()[1:3])
    planar, scaled = memoryview(decode(path).clean()).cast("H"), memoryview(body[:width * height * 3]).cast("H")
    assert b"C420p10" in header
    assert list(scaled[:width * height]) == [4 * luma for luma in planar[:width * height]]
    assert scaled[width * height:] == planar[width * height:len(scaled)]


def test_y4m_cannot_change_format() -> None:
    stream = sample("low-delay") + sample("hdr10")
    slvpu("decode", "-", "-o", "out.y4m", stdin=stream).refused("format changes at picture 16")
    assert not os.listdir()
