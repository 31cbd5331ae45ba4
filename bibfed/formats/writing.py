"""Writing records in any format."""

from __future__ import annotations

import codecs
import gzip
import io
import os
import sys
import warnings
from collections.abc import Callable, Collection, Iterable, Iterator
from contextlib import contextmanager
from typing import IO, Any

from bibfed._lazy import load
from bibfed.atomic import atomic_file
from bibfed.errors import BibfedError, FormatError, IncompleteWarning, InputError
from bibfed.formats.builtin import FORMATS
from bibfed.formats.detection import format_for, named
from bibfed.formats.streams import name_of
from bibfed.model.record import Record
from bibfed.plugin.registry import describe
from bibfed.plugin.specs import Format

Target = str | os.PathLike[str] | IO[bytes] | IO[str]


def write(
    records: Iterable[Record],
    target: Target,
    format: str | None = None,
    *,
    max_authors: int | None = None,
    on_refusal: Callable[[str], None] | None = None,
    **options: Any,
) -> int:
    """Write records as UTF-8 to a path or an open file, and return how many there were.

    A path is written whole or not at all; its extension picks the format, and `.gz` compresses.
    Author lists longer than `max_authors` are cut, and marked as cut. Records that the format
    cannot hold give an IncompleteWarning, or else a message each to `on_refusal`.
    """
    if max_authors is not None and max_authors < 1:
        raise InputError(f"max_authors must be at least 1, not {max_authors}.")
    name = name_of(target)
    if not format and (not name or name.startswith("<")):
        raise FormatError("Name the format to write to a stream, as in format='bibtex'.")
    spec = named(format or format_for(name or ""), "write")
    with _blaming(spec):
        writer, refuses = load(spec.write), spec.refuses and load(spec.refuses)
    refusals: list[str] = []
    count = 0

    def prepared() -> Iterator[Record]:
        nonlocal count
        for record in [records] if isinstance(records, Record) else records:
            if not isinstance(record, Record):
                hint = " Write their .records instead." * hasattr(type(records), "records")
                raise InputError(
                    f"Only records can be written, not {type(record).__name__} objects.{hint}"
                )
            if refuses and (reason := refuses(record)):
                label = record.keys[0] if record.keys else repr(record)
                (on_refusal or refusals.append)(f"{label} is left out: {reason}")
                continue
            count += 1
            if max_authors and len(record.authors) > max_authors:
                record = record.replace(authors=record.authors[:max_authors], more_authors=True)
            yield record

    # A writer that is given a list can look ahead, and keep new keys clear of existing ones.
    given = list(prepared()) if isinstance(records, Collection) else prepared()
    with _open_output(target) as stream, _blaming(spec):
        writer(given, stream, **options)
    if refusals:
        more = f" (and {len(refusals) - 5} more)" if len(refusals) > 5 else ""
        warnings.warn("; ".join(refusals[:5]) + more, IncompleteWarning, stacklevel=2)
    return count


@contextmanager
def _blaming(spec: Format) -> Iterator[None]:
    """Turn a plugin's fault into an error that names its format."""
    try:
        yield
    except Exception as error:
        if spec in FORMATS or isinstance(error, BibfedError | OSError | Warning):
            raise
        raise FormatError(f"the {spec.name} writer failed: {describe(error)}") from error


class _ToText(io.RawIOBase):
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
    if target == "-":
        target = sys.stdout
    if isinstance(target, str | os.PathLike):
        with atomic_file(target) as file:
            if os.fspath(target).lower().endswith(".gz"):
                with gzip.GzipFile("", "wb", fileobj=file, mtime=0) as archive:
                    yield archive
            else:
                yield file
    elif not hasattr(target, "write"):
        raise InputError(f"Give a path or an open file to write to, not {type(target).__name__}.")
    elif not isinstance(target, io.TextIOBase) and not hasattr(target, "encoding"):
        yield target
    elif buffer := getattr(target, "buffer", None):
        # Past the text layer, whose encoding may not be UTF-8.
        target.flush()
        yield buffer
        buffer.flush()
    else:
        yield _ToText(target)
