"""Reading and writing JSON Lines: a record's own JSON form, one to a line. Nothing is lost."""

import json
from collections.abc import Iterable, Iterator
from dataclasses import fields
from typing import Any, BinaryIO

from bibfed.errors import FormatError, InputError
from bibfed.formats.csv_columns import header_of
from bibfed.formats.csv_row import Row, Table
from bibfed.model.limits import TOO_DEEP, check_json
from bibfed.model.record import Record
from bibfed.plugin.specs import Problem

_KEYS = frozenset({*(each.name for each in fields(Record)), "format_version", "year", "versions"})


def read(lines: Iterable[str]) -> Iterator[Record | Problem]:
    """The record or problem of each line."""
    noted: set[str] = set()
    for number, line in enumerate(lines, 1):
        if not line.strip() or line.lstrip().startswith(("#", "//", "```")):
            continue
        try:
            data = json.loads(line)
            check_json(data)
        except (FormatError, RecursionError) as error:
            yield beyond_limits(error, number)
        except ValueError as error:
            reason = str(error)
            if isinstance(error, json.JSONDecodeError):
                reason = f"{error.msg.removesuffix(' at')} at column {error.pos + 1}"
            yield Problem(f"not a line of JSON: {reason}", number)
        else:
            yield from from_json(data, number, noted)


def beyond_limits(error: FormatError | RecursionError, line: int) -> Problem:
    """The problem of a JSON value that `check_json`, or before it the parser, found too large."""
    reason = TOO_DEEP if isinstance(error, RecursionError) else error
    return Problem(f"cannot read this entry: {reason}", line)


def from_json(data: Any, line: int, noted: set[str]) -> Iterator[Record | Problem]:
    """The record in a JSON value, which may be a row that `bibfed resolve` wrote.

    `noted` has the doubts that were reported for this file. Each is reported once.
    """
    if isinstance(data, dict) and data.keys() >= {"input", "status", "record"}:
        if not data["record"]:
            yield Problem(f"{data['input']!r} has no record: {data['status']}", line)
            return
        data = data["record"]
    if row := as_row(data, noted):
        yield from row.read(line)
        return
    unknown = {}
    if isinstance(data, dict) and not _KEYS.isdisjoint(data):
        unknown = {key: data.pop(key) for key in list(data) if key not in _KEYS}
    try:
        record = Record.from_dict(data)
    except InputError as error:
        yield Problem(f"not a record: {error}", line)
        return
    if unknown:
        message = f"not bibfed's keys, so only kept in extra: {', '.join(unknown)}"
        if message not in noted:
            noted.add(message)
            yield Problem(message, line, lost=False)
        record = record.replace(extra={**record.extra, "jsonl": unknown})
    yield record


def as_row(data: Any, noted: set[str]) -> Row | None:
    """Another program's flat object, such as pandas writes for a table, read like a CSV row."""
    if not isinstance(data, dict) or "format_version" in data:
        return None
    values = [each if isinstance(each, list) else [each] for each in data.values()]
    if any(isinstance(item, dict | list) for value in values for item in value):
        return None
    header = header_of(list(data))
    known = (
        (header.names[at] for places in header.columns.values() for at in places) if header else ()
    )
    if not header or (_KEYS.issuperset(known) and not data.get("authors")):
        return None
    cells = ["; ".join(str(item).strip() for item in value if item is not None) for value in values]
    for at in header.columns.get("authors", ()):
        cells[at] += ";" * isinstance(data[list(data)[at]], list)  # A list of one is one name.
    return Row(Table(header, noted=noted), cells)


def write(records: Iterable[Record], stream: BinaryIO) -> None:
    """Write a line per record."""
    encode = json.JSONEncoder(ensure_ascii=False, check_circular=False).encode
    for record in records:
        line = encode(record.to_dict())
        if not line.isascii():
            # These characters are escaped, because many readers take them for a line's end.
            for char in "\x85\u2028\u2029":
                line = line.replace(char, f"\\u{ord(char):04x}")
        stream.write(line.encode("utf-8", "backslashreplace") + b"\n")
