"""The entries to check, from files of any format, and what BibTeX says of them besides a record."""

from __future__ import annotations

import io
import os
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from pathlib import Path

from bibfed.errors import FormatError, InputError
from bibfed.formats import BibEntry, BibFile, detect, scan
from bibfed.formats.bibtex.originals import sources_in
from bibfed.formats.bibtex.parser import Outline
from bibfed.formats.detection import find_format
from bibfed.formats.reading import BIBTEX_FORMATS, definitions_in
from bibfed.formats.streams import name_of, read_whole
from bibfed.formats.tex.stand_ins import unknown_macros
from bibfed.model.record import Record
from bibfed.plugin.specs import Problem

Bibliography = str | os.PathLike[str] | Record

_ACCEPT = re.compile(r"(?i)\W*accept(?:ed)?\b(.*)")
_FIELD_NAMES = {
    "author": "authors",
    "date": "year",
    "page": "pages",
    "eprint": "arxiv",
    "adsurl": "bibcode",
    **dict.fromkeys(("journal", "journaltitle", "booktitle"), "venue"),
}


@dataclass(frozen=True, eq=False)
class File:
    """A file that was read. `bibtex` is its editable form, if it is BibTeX."""

    name: str
    path: Path | None
    data: bytes
    bibtex: BibFile | None


@dataclass(frozen=True, eq=False)
class Entry:
    """A record to check, and where it stands."""

    record: Record
    file: File | None = None
    typed: BibEntry | None = None

    @property
    def key(self) -> str:
        """Its citation key, or else what it is best known by."""
        record = self.record
        return next(iter((*record.keys, *map(str, record.identifiers))), record.title or "")

    def field(self, name: str) -> str:
        """A BibTeX field that the record has no attribute for; empty if there is none."""
        return str(self.record.extra.get("bibtex", {}).get(name, ""))

    @property
    def accepted(self) -> frozenset[str] | None:
        """The fields that `bibfed = {accept ...}` names; empty for all, None without that mark."""
        if not (mark := _ACCEPT.match(self.field("bibfed"))):
            return None
        names = re.findall(r"\w+", mark[1].lower())
        return frozenset(_FIELD_NAMES.get(name, name) for name in names)

    @property
    def macros(self) -> set[str]:
        """The macros of unknown meaning in it, whose names stand for them in its record."""
        typed = (blocks[-1] for blocks in sources_in(self.record))
        return {name for text in typed if "\\" in text for name in unknown_macros(text)}


def read_entries(
    given: Bibliography | Iterable[Bibliography], format: str | None, encoding: str | None
) -> tuple[list[File | None], list[Entry | Problem]]:
    """The files, with None for a bare record, and the entries and problems of each in turn."""
    items = list(given) if isinstance(given, Iterable) and not isinstance(given, str) else [given]
    for each in items:
        if not isinstance(each, str | os.PathLike | Record):
            raise InputError(f"check takes paths or records, not {type(each).__name__} objects.")
    paths = [os.fspath(each) for each in items if not isinstance(each, Record)]
    outlines = definitions_in(paths[1:], encoding)
    files: dict[str | None, File | None] = {}
    entries: list[Entry | Problem] = []
    for each in items:
        if isinstance(each, Record):
            files[None] = None
            entries.append(Entry(each))
        elif (real := os.path.realpath(each)) not in files:
            files[real] = file = _open(os.fspath(each), format, encoding, outlines)
            entries += _entries_of(file, format, encoding)
    return list(files.values()), entries


def is_bibtex(head: bytes, name: str, format: str | None, encoding: str | None) -> bool:
    """Whether a file that starts so is BibTeX, or has no entries of any format."""
    try:
        format = format or detect(head, name, encoding)
    except FormatError as error:
        raise FormatError(f"{name}: {error}") from error
    return not format or find_format(format, "read") in BIBTEX_FORMATS


def _open(path: str, format: str | None, encoding: str | None, outlines: list[Outline]) -> File:
    name, data = name_of(path) or path, read_whole(path)
    bibtex = None
    if is_bibtex(data[: 2**16], name, format, encoding):
        try:
            bibtex = BibFile(data, encoding, outlines)
        except FormatError as error:
            raise FormatError(f"{name}: {error}") from error
    return File(name, None if path == "-" else Path(path).expanduser(), data, bibtex)


def _entries_of(file: File, format: str | None, encoding: str | None) -> Iterator[Entry | Problem]:
    if file.bibtex:
        items: list[BibEntry | Problem] = [*file.bibtex.entries, *file.bibtex.problems]
        for item in sorted(items, key=lambda each: each.line or 0):
            if isinstance(item, Problem):
                yield replace(item, file=file.name)
            else:
                yield Entry(item.record, file, item)
        return
    stream = io.BytesIO(file.data)
    stream.name = file.name
    for read in scan(stream, format, encoding=encoding):
        yield Entry(read, file) if isinstance(read, Record) else read
