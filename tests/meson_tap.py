#!/usr/bin/python3
# SPDX-License-Identifier: MIT
"""Runs `meson test` in a build folder and prints a TAP line for each case, not each program."""

import json
import re
import subprocess
import sys
from pathlib import Path


def main() -> int:
    folder, *options = sys.argv[1:]
    log = Path(folder, "meson-logs", "testlog.json")
    log.unlink(missing_ok=True)
    status = subprocess.run(["meson", "test", "-C", folder, *options], check=False).returncode
    for line in log.read_text().splitlines() if log.exists() else []:
        test = json.loads(line)
        output = test.get("stdout", "")
        cases = re.findall(r"^(ok|not ok)\b[ \d-]*(.*)$", output, re.MULTILINE)
        for verdict, case in cases:
            # cmocka calls a skipped case "not ok", and prints the reason on the line before.
            skipped = re.search(rf"^(.*)\n.* {re.escape(case)}$", output, re.MULTILINE)
            if case.startswith("# SKIP ") and skipped:
                verdict, case = "ok", f"{case.removeprefix('# SKIP ')} # SKIP {skipped[1]}"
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
