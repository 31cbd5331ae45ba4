"""Writing records in any format."""

from __future__ import annotations

import codecs
import io
import os
import sys
import warnings
from collections.abc import Callable, Collection, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import IO, TYPE_CHECKING, Any

from bibfed._lazy import load
from bibfed.atomic import atomic_file
from bibfed.errors import BibfedError, FormatError, IncompleteWarning, InputError
from bibfed.formats.builtin import FORMATS
from bibfed.formats.detection import find_format, format_for, unexpected_error
from bibfed.formats.reading import BIBTEX_FORMATS, Entries
from bibfed.formats.streams import compressing, name_of
from bibfed.model import frames
from bibfed.model.record import Record
from bibfed.plugin.specs import Format

if TYPE_CHECKING:
    from pandas import DataFrame

Target = str | os.PathLike[str] | IO[bytes] | IO[str]


def write(
    records: Iterable[Record] | DataFrame,
    target: Target,
    format: str | None = None,
    *,
    max_authors: int | None = None,
    on_refusal: Callable[[str], None] | None = None,
    **options: Any,
) -> int:
    """Write records as a bibliography in UTF-8.

    Args:
        records: Any iterable of records, or a table from `to_pandas`. An error that the iterable
            raises passes unchanged.
        target: A path, "-" for standard output, or an open file. A path is written whole or not
            at all, and compressed if it ends in `.gz`.
        format: A format's name, such as "bibtex". By default the extension decides.
        max_authors: Longer author lists are cut, and marked as cut.
        on_refusal: Called with a message for each record that the format cannot hold. Without
            it, such records give one IncompleteWarning.
        **options: Passed on to the format's writer. BibTeX and biblatex take `normalize=True`,
            which rebuilds entries that would be written as they were typed.

    Returns:
        How many records were written.

    Raises:
        FormatError: The format is unknown, or a plugin's writer failed.
        InputError: The path cannot be written, or `records` holds something else.

    Examples:
        >>> import io, bibfed
        >>> file = io.StringIO()
        >>> bibfed.write([bibfed.Record(title="Galactic Dynamics")], file, "ris")
        1
        >>> file.getvalue().splitlines()[1]
        'TI  - Galactic Dynamics'
    """
    if frames.is_frame(records):
        records = list(frames.records_in(records))
    if max_authors is not None and max_authors < 1:
        raise InputError(f"max_authors must be at least 1, not {max_authors}.")
    name = name_of(target)
    if not format and (not name or name.startswith("<")):
        raise FormatError("Name the format to write to a stream, as in format='bibtex'.")
    spec = find_format(format or format_for(name or ""), "write")
    with _naming_plugin(spec):
        writer = load(spec.write)
    if isinstance(records, Entries) and spec in BIBTEX_FORMATS:
        options.setdefault("outlines", records._outlines)
    refusals: list[str] = []
    accepted = _AcceptedRecords(records, spec, max_authors, on_refusal or refusals.append)
    # A writer that is given a list can look ahead, and keep new keys clear of existing ones.
    given = list(accepted) if isinstance(records, Collection) else iter(accepted)
    with _open_output(target) as stream:
        with _naming_plugin(spec):
            try:
                writer(given, stream, **options)
            except Exception:
                if not accepted.error:
                    raise
        if accepted.error:
            raise accepted.error
    if refusals:
        more = f" (and {len(refusals) - 5} more)" if len(refusals) > 5 else ""
        warnings.warn("; ".join(refusals[:5]) + more, IncompleteWarning, stacklevel=2)
    return accepted.count


@dataclass
class _AcceptedRecords:
    """The records that a format can hold, counted and cut to `max_authors` on their way to it."""

    records: Iterable[Record]
    spec: Format
    max_authors: int | None
    on_refusal: Callable[[str], None]
    count: int = 0
    error: Exception | None = None
    """What iterating raised. It is kept, because the writer that it crosses may catch it."""

    def __iter__(self) -> Iterator[Record]:
        try:
            for record in [self.records] if isinstance(self.records, Record) else self.records:
                if self._accepts(record):
                    self.count += 1
                    yield self._shortened(record)
        except Exception as error:
            self.error = error
            raise

    def _accepts(self, record: object) -> bool:
        if not isinstance(record, Record):
            hint = " Write their .records instead." * hasattr(type(self.records), "records")
            raise InputError(
                f"Only records can be written, not {type(record).__name__} objects.{hint}"
            )
        with _naming_plugin(self.spec):
            reason = self.spec.refuses and load(self.spec.refuses)(record)
        if reason:
            label = record.keys[0] if record.keys else repr(record)
            self.on_refusal(f"{label} is left out: {reason}")
        return not reason

    def _shortened(self, record: Record) -> Record:
        if self.max_authors and len(record.authors) > self.max_authors:
            return record.replace(authors=record.authors[: self.max_authors], more_authors=True)
        return record


@contextmanager
def _naming_plugin(spec: Format) -> Iterator[None]:
    """Turn an unexpected error in a plugin's code into one that names its format."""
    try:
        yield
    except Exception as error:
        # A failed write to an open file names no file. An error with a name is the plugin's own.
        is_from_target = isinstance(error, OSError) and error.filename is None
        if spec in FORMATS or is_from_target or isinstance(error, BibfedError | Warning):
            raise
        raise unexpected_error(spec.name, "writer", error) from error


class _TextAdapter(io.RawIOBase):
    """A binary stream that writes its UTF-8 to a text stream."""

    def __init__(self, target: IO[Any]) -> None:
        self._target = target
        self._decoder = codecs.getincrementaldecoder("utf-8")()

    def writable(self) -> bool:
        return True

    def write(self, data: Any) -> int:
        self._target.write(self._decoder.decode(bytes(data)))
        return len(data)


@contextmanager
def _open_output(target: Target) -> Iterator[Any]:
    """A binary stream to any target. Only what was opened here is closed."""
    if target == "-":
        target = sys.stdout
    if isinstance(target, str | os.PathLike):
        with atomic_file(target) as file, compressing(file, target) as stream:
            yield stream
    elif not hasattr(target, "write"):
        raise InputError(f"Give a path or an open file to write to, not {type(target).__name__}.")
    elif not isinstance(target, io.TextIOBase) and not hasattr(target, "encoding"):
        yield target
    elif buffer := getattr(target, "buffer", None):
        # The text layer is bypassed, because its encoding may not be UTF-8.
        target.flush()
        yield buffer
        buffer.flush()
    else:
        yield _TextAdapter(target)
