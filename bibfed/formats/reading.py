"""Reading a file of any format."""

from __future__ import annotations

import os
import warnings
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from bibfed._lazy import load
from bibfed.errors import FormatError, IncompleteError, IncompleteWarning, InputError
from bibfed.formats.builtin import FORMATS
from bibfed.formats.decoding import Lines, decode_exactly
from bibfed.formats.detection import detect, find_format, unexpected_error
from bibfed.formats.streams import Input, OnProgress, Source, name_of, open_input
from bibfed.model.listing import RecordListing
from bibfed.model.record import Record
from bibfed.plugin.specs import Problem

if TYPE_CHECKING:
    from bibfed.formats.bibtex.parser import Outline

BIBTEX_FORMATS = [each for each in FORMATS if each.name in ("bibtex", "biblatex")]
_BIBTEX_ENDINGS = tuple(ending for each in BIBTEX_FORMATS for ending in each.extensions)


class Entries(RecordListing):
    """The records of a file, in order, with the `problems` met in reading it.

    `path` is the file's absolute path, or None for standard input or an open file.
    """

    def __init__(self, items: Iterable[Record | Problem] = ()) -> None:
        found = list(items)
        super().__init__(item for item in found if isinstance(item, Record))
        self.problems = tuple(item for item in found if isinstance(item, Problem))
        self.path: str | None = None
        self._outlines: list[Outline] = []

    @property
    def complete(self) -> bool:
        """Whether every entry gave a record."""
        return not any(problem.lost for problem in self.problems)

    def __repr__(self) -> str:
        return f"<Entries: {len(self)} records, {len(self.problems)} problems>"


def read(
    source: Source, format: str | None = None, *, encoding: str | None = None, strict: bool = False
) -> Entries:
    """Read a whole bibliography.

    Args:
        source: A path, "-" for standard input, or an open file. It may be gzipped.
        format: A format's name, such as "bibtex". By default the content and extension decide.
        encoding: The file's encoding, if it is not Unicode or Windows-1252.
        strict: Whether a lost entry raises IncompleteError instead of an IncompleteWarning.

    Returns:
        The records in the file's order, with the `problems` met in reading them.

    Raises:
        FormatError: The file cannot be opened, or nothing in it can be read.
        IncompleteError: With `strict`, an entry was lost. Its `results` hold the others.

    Examples:
        >>> import io, bibfed
        >>> entries = bibfed.read(io.StringIO("@book{k, title = {Galactic Dynamics}}"))
        >>> entries[0].title, entries.complete
        ('Galactic Dynamics', True)
    """
    outlines: list[Outline] = []
    entries = Entries(scan_with(outlines, source, format, encoding))
    entries._outlines = outlines
    if isinstance(source, str | os.PathLike) and source != "-":
        entries.path = str(Path(source).expanduser().absolute())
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
    """Read a bibliography entry by entry. The file is opened when iteration starts.

    Args:
        source: A path, "-" for standard input, or an open file. It may be gzipped.
        format: A format's name, such as "bibtex". By default the content and extension decide.
        encoding: The file's encoding, if it is not Unicode or Windows-1252.
        progress: Called now and then with the bytes read and the total, which may be None.
            An error that it raises passes unchanged.

    Returns:
        An iterator of records and problems. If the file breaks off, the last problem says so.

    Raises:
        FormatError: The file cannot be opened, or nothing in it can be read.

    Examples:
        >>> import io, bibfed
        >>> file = io.StringIO("@book{a, year = 1987} @book{b, year = 2008}")
        >>> next(bibfed.scan(file)).year
        1987
    """
    return scan_with([], source, format, encoding, progress)


def scan_with(
    outlines: list[Outline],
    source: Source,
    format: str | None,
    encoding: str | None,
    progress: OnProgress | None = None,
) -> Iterator[Record | Problem]:
    """Like `scan`. A BibTeX file may use the definitions in `outlines`, and adds its own."""
    file = name_of(source)
    format = find_format(format, "read").name if format else None
    with open_input(source, progress) as opened:
        started = False
        reason, cause = "", None
        try:
            encoding = "utf-8" if opened.is_text else encoding
            for item in _items(opened, file, format, encoding, outlines):
                if opened.progress_error:
                    break
                started = True
                yield replace(item, file=file) if isinstance(item, Problem) else item
        except InputError as error:
            reason, cause = str(error), error.__cause__ or error
        if opened.progress_error:
            raise opened.progress_error
        if opened.damage:  # It explains whatever the reader made of the early end.
            reason, cause = opened.damage, opened.damage_cause
        if reason and not started:
            raise FormatError(str(Problem(reason, file=file))) from cause
        if reason:
            yield Problem(f"the rest is lost: {reason}", file=file)


def definitions_in(paths: Iterable[str], encoding: str | None) -> list[Outline]:
    """The `@string`s and preambles of BibTeX files, for files that are read before them.

    A file that cannot be read is passed over here, and reported when its turn comes.
    """
    found = []
    for path in paths:
        if path.lower().removesuffix(".gz").endswith(_BIBTEX_ENDINGS) and Path(path).is_file():
            from bibfed.formats.bibtex.parser import definitions_of

            with suppress(InputError), open_input(path) as opened:
                found.append(definitions_of(decode_exactly(opened.stream.read(), encoding)[0]))
    return found


def _items(
    opened: Input,
    file: str | None,
    format: str | None,
    encoding: str | None,
    outlines: list[Outline],
) -> Iterator[Record | Problem]:
    """What the format's reader yields. Any failure comes out as an InputError."""
    format = format or detect(opened.head, file, encoding)
    if not format or not opened.head:
        return
    options: dict[str, Any] = {"encoding": encoding} if encoding else {}
    try:
        spec = find_format(format, "read")
        if spec in BIBTEX_FORMATS:
            options["outlines"] = outlines
        if spec.by_line:
            lines = Lines(opened.stream, encoding)
            yield from load(spec.read)(lines)
            yield from lines.notes
        else:
            yield from load(spec.read)(opened.stream, **options)
    except InputError:
        raise
    except Exception as error:
        if not opened.progress_error:  # Otherwise `scan` raises that.
            raise unexpected_error(format, "reader", error) from error
