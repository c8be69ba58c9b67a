#!/usr/bin/python3
# SPDX-License-Identifier: MIT
"""Runs `meson test` in a build folder and prints a TAP line for each case, not each program."""

import json
import re
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path


def read_cases(output: str) -> Iterator[tuple[str, str]]:
    """The verdict and the description of each TAP line."""
    before = ""
    for line in output.splitlines():
        # cmocka prints the reason for a skip on the line before. Its versions differ in where they
        # put the name, and 1.1.5 says "not ok".
        if skip := re.fullmatch(r"(?:not )?ok \d+ (?:# SKIP (.*)|- (.*) # SKIP)", line):
            yield "ok", f"{skip[1] or skip[2]} # SKIP {before}"
        elif case := re.fullmatch(r"(ok|not ok)\b(?: \d+)?[ -]*(.*)", line):
            yield case[1], case[2]
        before = line


def main() -> int:
    folder, *options = sys.argv[1:]
    log = Path(folder, "meson-logs", "testlog.json")
    log.unlink(missing_ok=True)
    status = subprocess.run(["meson", "test", "-C", folder, *options], check=False).returncode
    lines = log.read_text().splitlines() if log.exists() else []
    if not lines:
        print(f"not ok - {folder} has tests")
        return status or 1
    for line in lines:
        test = json.loads(line)
        output = test.get("stdout", "")
        cases = list(read_cases(output))
        for verdict, case in cases:
            print(f"{verdict} - {test['name']}: {case}")
        if test["result"] not in ("OK", "SKIP"):
            if all(verdict == "ok" for verdict, _ in cases):
                print(f"not ok - {test['name']}: {test['result']}")
            for text in (output + test.get("stderr", "")).splitlines():
                print(f"# {text}")
        elif not cases:
            skip = f" # SKIP {output.strip()}" if test["result"] == "SKIP" else ""
            print(f"ok - {test['name']}{skip}")
    return status


if __name__ == "__main__":
    sys.exit(main())
