# SPDX-License-Identifier: MIT
"""Runs each test in a folder of its own, and adds a TAP line for it to pytest's report."""

from pathlib import Path

import pytest

pytest.register_assert_rewrite("harness")
LINES: list[str] = []


@pytest.fixture(autouse=True)
def own_folder(tmp_path: Path, monkeypatch: pytest.MonkeyPatch) -> None:
    monkeypatch.chdir(tmp_path)


def pytest_runtest_logreport(report: pytest.TestReport) -> None:
    if report.skipped and isinstance(report.longrepr, tuple):
        LINES.append(f"ok - {report.nodeid} # SKIP {report.longrepr[2]}")
    elif report.failed or report.when == "call":
        LINES.append(f"{'not ok' if report.failed else 'ok'} - {report.nodeid}")


def pytest_unconfigure() -> None:
    print("\n".join(LINES))
