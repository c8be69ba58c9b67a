# SPDX-License-Identifier: MIT
"""The test runners show a skip as one, and skip nothing that they can run."""

import os
import runpy
import subprocess
from pathlib import Path

import pytest
from harness import ROOT, SAMPLES, SLVPU


def run_vectors(*arguments: str, command: str = SLVPU) -> list[str]:
    """On a set of one stream, which is said to have two layers."""
    rows = (SAMPLES / "manifest.tsv").read_text().splitlines()
    digest = next(row.split("\t")[1] for row in rows if row.startswith("still.hevc\t"))
    Path("layers").mkdir()
    Path("layers/two.hevc").symlink_to(SAMPLES / "still.hevc")
    Path("manifest.tsv").write_text("path\tmd5\n")
    Path("layers/manifest.tsv").write_text("path\tlayer\tplanes\tmd5\n"
                                           f"layers/two.hevc\t0\tall\t{digest}\n"
                                           "layers/two.hevc\t1\tall\t0\n")
    environment = {**os.environ, "SLVPU": command, "SLVPU_VECTORS": os.getcwd()}
    return subprocess.run([ROOT / "tests/vectors/run", "layers/", "--", "--device=embedded",
                           *arguments], env=environment, stdout=subprocess.PIPE, text=True,
                          check=True).stdout.splitlines()


def test_lowest_layer_is_compared_and_the_other_is_a_skip() -> None:
    lowest, other, _ = run_vectors()
    assert lowest == "ok 1 - layers/two.hevc, layer 0 --device=embedded"
    assert "layer 1" in other and "# SKIP" in other


def test_level_that_the_cpu_has_is_run() -> None:
    if "avx2" not in Path("/proc/cpuinfo").read_text().split():
        pytest.skip("this CPU lacks avx2")
    assert "SKIP" not in run_vectors("--simd", "avx2")[0]


def test_level_that_the_cpu_lacks_is_a_skip() -> None:
    lesser = Path("lesser").resolve()
    lesser.write_text(f'#!/bin/sh\nSLVPU_SIMD=none exec "{SLVPU}" "$@"\n')
    lesser.chmod(0o755)
    lines = run_vectors("--simd", "avx2", command=str(lesser))
    assert lines[0].endswith("# SKIP this CPU lacks avx2")


@pytest.mark.parametrize("line", ["not ok 2 # SKIP name", "ok 2 # SKIP name", "ok 2 - name # SKIP",
                                  "ok 2 - name # SKIP why"],
                         ids=["failed", "bare", "named", "with a reason"])
def test_skip_of_each_cmocka_and_of_plain_tap_is_passed_on(line: str) -> None:
    read_cases = runpy.run_path(str(ROOT / "tests/meson_tap.py"))["read_cases"]
    assert list(read_cases(f"1..2\nok 1 - 3 things\nwhy\n{line}\n")) == [
        ("ok", "3 things"), ("ok", "name # SKIP why")]
