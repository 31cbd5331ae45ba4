"""JSON Lines: a record's own JSON form, one to a line. Nothing is lost in it."""

import json
from collections.abc import Iterable, Iterator
from typing import Any, BinaryIO

from bibfed.errors import InputError
from bibfed.formats.decoding import Lines
from bibfed.model.record import Record
from bibfed.plugin.specs import Problem


def read(stream: BinaryIO, *, encoding: str | None = None) -> Iterator[Record | Problem]:
    lines = Lines(stream, encoding)
    for number, line in enumerate(lines, 1):
        if line.isspace() or not line:
            continue
        try:
            data = json.loads(line)
        except (ValueError, RecursionError) as error:
            yield Problem(f"not a line of JSON: {getattr(error, 'msg', error)}", number)
        else:
            yield from_json(data, number)
    yield from lines.notes


def from_json(data: Any, line: int) -> Record | Problem:
    try:
        return Record.from_dict(data)
    except (InputError, RecursionError) as error:
        return Problem(f"not a record: {error}", line)


def write(records: Iterable[Record], stream: BinaryIO) -> None:
    for record in records:
        line = json.dumps(record.to_dict(), ensure_ascii=False)
        if not line.isascii():
            # Many readers take these for the end of a line.
            for char in "\x85\u2028\u2029":
                line = line.replace(char, f"\\u{ord(char):04x}")
        stream.write(line.encode("utf-8", "backslashreplace") + b"\n")
