# SPDX-License-Identifier: MIT
"""The table in expectations.toml, which says what its keys mean."""

import tomllib
from dataclasses import dataclass, field
from fnmatch import fnmatchcase
from pathlib import Path

from compare import Difference
from streams import Stream


def matches(value: object, patterns: str) -> bool:
    return any(fnmatchcase(str(value), pattern) for pattern in patterns.split())


@dataclass
class Entry:
    reason: str
    boards: str = "*"
    clients: str = "*"
    streams: str = "*"
    formats: str = "*"
    message: str = ""
    picture: int = 0
    has_references: bool = False
    fields: str = ""
    ours: str = "*"
    theirs: str = "*"
    when: dict[str, str] = field(default_factory=dict)
    is_used: bool = False

    def covers(self, difference: Difference) -> bool:
        return (matches(difference.field, self.fields) and matches(difference.ours, self.ours) and
                matches(difference.theirs, self.theirs) and
                all(matches(difference.context.get(name, "absent"), patterns)
                    for name, patterns in self.when.items()))


class Expectations:
    def __init__(self) -> None:
        table = tomllib.loads(Path(__file__).with_suffix(".toml").read_text(encoding="utf-8"))
        self.entries = {kind: [Entry(**entry) for entry in entries] for kind, entries in table.items()}

    def about(self, kind: str, board: str, client: str, stream: Stream) -> list[Entry]:
        return [entry for entry in self.entries[kind] if matches(board, entry.boards) and
                matches(client, entry.clients) and matches(stream.name, entry.streams) and
                matches(stream.format, entry.formats)]

    def unused(self) -> list[str]:
        return [entry.reason for entries in self.entries.values() for entry in entries
                if not entry.is_used]
