#!/usr/bin/python3
# SPDX-License-Identifier: MIT
"""Prints all that a program compiled against some headers relies on, one fact a line."""

import argparse
import os
import re
import sys
from collections.abc import Iterator
from pathlib import Path

from clang.cindex import Cursor, CursorKind, Diagnostic, Index, StorageClass, TranslationUnit

PROBE = "value_of_"


def parse(source: str, flags: list[str]) -> TranslationUnit:
    return Index.create().parse(
        "interface.c",
        args=["-ferror-limit=0", *flags],
        unsaved_files=[("interface.c", source)],
    )


def constant_macros(header: str) -> list[str]:
    """Those with a body and no parameters that are no attribute.

    They are read from the text, since a header may define one only for kernel headers that lack it.
    """
    return re.findall(r"^#define (\w+)[ \t]+(?!__attribute__)\S", Path(header).read_text(), re.M)


def describe_record(name: str, record: Cursor) -> Iterator[str]:
    yield f"{name}: {record.type.get_size()} bytes"
    yield from describe_fields(name, record, 0)


def describe_fields(name: str, record: Cursor, start: int) -> Iterator[str]:
    for field in record.type.get_fields():
        offset = start + field.get_field_offsetof() // 8
        inner = field.type.get_declaration()
        if not field.spelling.isidentifier():
            # To a program, the members of an anonymous union are those of the record around it.
            yield from describe_fields(name, inner, offset)
        elif "(unnamed" in field.type.spelling or "(anonymous" in field.type.spelling:
            yield f"{name}.{field.spelling}: at {offset}"
            yield from describe_record(f"{name}.{field.spelling}", inner)
        else:
            yield f"{name}.{field.spelling}: {field.type.spelling} at {offset}"


def describe(cursor: Cursor) -> Iterator[str]:
    if cursor.kind in (CursorKind.STRUCT_DECL, CursorKind.UNION_DECL) and cursor.is_definition():
        yield from describe_record(cursor.type.spelling, cursor)
    elif cursor.kind == CursorKind.ENUM_DECL:
        for constant in cursor.get_children():
            yield f"{constant.spelling.removeprefix(PROBE)} = {constant.enum_value:#x}"
    elif cursor.kind == CursorKind.FUNCTION_DECL and cursor.storage_class != StorageClass.STATIC:
        yield f"{cursor.spelling}(): {cursor.type.spelling}"


def declared_in(unit: TranslationUnit, files: list[str]) -> Iterator[Cursor]:
    for cursor in unit.cursor.get_children():
        if cursor.location.file and os.path.normpath(cursor.location.file.name) in files:
            yield cursor


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("headers", nargs="+")
    arguments, flags = parser.parse_known_args()

    # The compiler works out a macro's value when that is given to an enumerator.
    source = "".join(f'#include "{header}"\n' for header in arguments.headers)
    for header in arguments.headers:
        for macro in constant_macros(header):
            source += f"enum : unsigned long long {{ {PROBE}{macro} = {macro} }};\n"

    unit = parse(source, flags)
    errors = [str(note) for note in unit.diagnostics if note.severity >= Diagnostic.Error]
    if errors:
        sys.exit("\n".join(errors))
    for cursor in declared_in(unit, [*arguments.headers, "interface.c"]):
        for fact in describe(cursor):
            print(fact)


if __name__ == "__main__":
    main()
