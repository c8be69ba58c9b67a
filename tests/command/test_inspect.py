# SPDX-License-Identifier: MIT
"""slvpu inspect"""

import subprocess
from pathlib import Path

import pytest

from bitstream import split
from harness import SAMPLES, ffmpeg, sample, slvpu, vector
from hevc_bitstream import slices

KINDS = ["partitions", "intra", "motion", "qp", "deblock"]
TOOLS = SAMPLES / "tools.hevc"


def test_picture_types_are_those_that_ffprobe_finds() -> None:
    path = SAMPLES / "open-gop.hevc"
    probe = subprocess.run(["ffprobe", "-v", "error", "-show_entries", "frame=pict_type", "-of",
                            "default=nw=1:nk=1", path], capture_output=True, text=True, check=True)
    pictures = slvpu("inspect", path, "--json").json()
    assert [picture["type"] for picture in pictures] == probe.stdout.split()
    assert [picture["order_count"] for picture in pictures] == list(range(24))
    assert pictures[8]["nal_type"] == "CRA_NUT" and pictures[7]["nal_type"].startswith("RASL")


def test_sizes_and_references() -> None:
    units = split(sample("slices"))
    pictures = slvpu("inspect", SAMPLES / "slices.hevc", "--json").json()
    assert sum(picture["bytes"] for picture in pictures) == sum(len(units[i]) for i in slices(units))
    assert {picture["slices"] for picture in pictures} == {3}
    assert [picture["references"] for picture in pictures[:3]] == [[], [0], [0, 1]]


def test_counters_agree_with_each_other() -> None:
    pictures = slvpu("inspect", TOOLS, "--json").json()
    for picture in pictures:
        units = picture["units"]
        assert units["intra"] <= sum(picture["mpm"].values()) <= 4 * units["intra"]
        predicted = sum(picture["merge"].values()) - units["skipped"]
        assert units["inter"] <= predicted <= 4 * units["inter"]
        assert units["lossless"] or not picture["edges"]["spared"]
    assert any(picture["edges"]["spared"] for picture in pictures)


def test_pcm_is_counted() -> None:
    pictures = slvpu("inspect", vector("hevc/main/pcm-unfiltered-dqp.hevc"), "--json").json()
    assert any(p["units"]["pcm"] and p["edges"]["spared"] for p in pictures)


def test_text_names_each_frame() -> None:
    text = slvpu("inspect", TOOLS, "--frame", "0").clean().decode()
    assert text.startswith("frame 0: picture 0, I IDR_N_LP, order count 0") and "frame 1" not in text


def test_each_drawing_is_a_different_png_with_a_legend() -> None:
    images = set()
    for drawing in KINDS:
        slvpu("inspect", TOOLS, "--draw", drawing, "--frame", "3", "-o", "out.png").clean()
        assert Path("out.png").read_bytes().startswith(b"\x89PNG")
        # The picture is magnified to 1024 wide, and white text stands beside it.
        legend = ffmpeg("-i", "out.png", "-vf", "crop=200:300:1024:0", "-pix_fmt", "gray",
                        "-f", "rawvideo", "-")
        assert sum(value > 200 for value in legend) > 300
        images.add(ffmpeg("-i", "out.png", "-vf", "crop=1024:768:0:0", "-f", "md5", "-"))
    assert len(images) == len(KINDS)


@pytest.mark.parametrize("options, words", [
    ("--draw qp", "go together"), ("--draw art -o out.png", ", ".join(KINDS)),
    ("--draw motion -o out.png", "no picture has motion"),
    ("--draw qp --frame 1 -o out.png", "no frame 1"),
])
def test_impossible_drawing(options: str, words: str) -> None:
    slvpu("inspect", SAMPLES / "still.hevc", *options.split()).refused(words)
    assert not Path("out.png").exists()
