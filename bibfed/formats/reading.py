"""Reading a file of any format."""

from __future__ import annotations

import warnings
from collections.abc import Iterable, Iterator
from dataclasses import replace

from bibfed._lazy import load
from bibfed.errors import FormatError, IncompleteError, IncompleteWarning, InputError
from bibfed.formats.decoding import Lines
from bibfed.formats.detection import detect, named
from bibfed.formats.streams import Input, OnProgress, Source, name_of, open_input
from bibfed.model.listing import RecordListing
from bibfed.model.record import Record
from bibfed.plugin.registry import describe
from bibfed.plugin.specs import Problem


class Entries(RecordListing):
    """The records of a file, in order, with the `problems` met in reading it."""

    def __init__(self, items: Iterable[Record | Problem] = ()) -> None:
        found = list(items)
        super().__init__(item for item in found if isinstance(item, Record))
        self.problems = tuple(item for item in found if isinstance(item, Problem))

    @property
    def complete(self) -> bool:
        """Whether every entry gave a record."""
        return not any(problem.lost for problem in self.problems)

    def __repr__(self) -> str:
        return f"<Entries: {len(self)} records, {len(self.problems)} problems>"


def read(
    source: Source, format: str | None = None, *, encoding: str | None = None, strict: bool = False
) -> Entries:
    """Read a bibliography from a path, "-" (standard input) or an open file.

    An entry that cannot be read gives an IncompleteWarning, or with `strict` an IncompleteError.
    """
    entries = Entries(scan(source, format, encoding=encoding))
    if lost := [problem for problem in entries.problems if problem.lost]:
        more = f" (and {len(lost) - 1} more; see .problems)" if len(lost) > 1 else ""
        message = f"Not every entry could be read: {lost[0]}{more}"
        if strict:
            raise IncompleteError(message, results=entries)
        warnings.warn(message, IncompleteWarning, stacklevel=2)
    return entries


def scan(
    source: Source,
    format: str | None = None,
    *,
    encoding: str | None = None,
    progress: OnProgress | None = None,
) -> Iterator[Record | Problem]:
    """Yield a file's records and problems as they are read.

    `progress(bytes_done, bytes_total)` is called now and then; the total may be None.
    """
    file = name_of(source)
    format = named(format, "read").name if format else None
    with open_input(source, progress) as opened:
        started = False
        try:
            for item in _items(opened, file, format, "utf-8" if opened.is_text else encoding):
                started = True
                yield replace(item, file=file) if isinstance(item, Problem) else item
        except InputError as error:
            fault = opened.damage or str(error)
        else:
            fault = opened.damage or ""
        if fault and not started:
            raise FormatError(str(Problem(fault, file=file)))
        if fault:
            yield Problem(f"the rest is lost: {fault}", file=file)


def _items(
    opened: Input, file: str | None, format: str | None, encoding: str | None
) -> Iterator[Record | Problem]:
    format = format or detect(opened.head, file, encoding)
    if not format or not opened.head:
        return
    options = {"encoding": encoding} if encoding else {}
    try:
        spec = named(format, "read")
        if spec.by_line:
            lines = Lines(opened.stream, encoding)
            yield from load(spec.read)(lines)
            yield from lines.notes
        else:
            yield from load(spec.read)(opened.stream, **options)
    except InputError:
        raise
    except Exception as error:
        raise FormatError(f"the {format} reader failed: {describe(error)}") from error
