"""Carrying the fields that every format has, but a Record lacks, from one format to another.

A reader leaves them in `record.extra` under its own names, and a writer finds them here.
"""

import re
from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

from bibfed.formats.names import author_list, bibtex_names, csl_name, line_names, plain_names
from bibfed.formats.tex.decode import from_export, from_tex
from bibfed.formats.values import read_csl_date
from bibfed.model.author import Author
from bibfed.model.record import Record

_ORIGINS = ("bibtex", "ris", "csl", "csv")


class Field(NamedTuple):
    """What each format calls one field. Of several names between bars, the first is written."""

    bibtex: str
    ris: str
    csl: str
    csv: str
    kinds: tuple[str, ...] = ()
    """The kinds of work for which the names agree, if not for all."""


_ACCESSED = Field("urldate", "Y2", "accessed", "Access Date", ("other", "software", "dataset"))
_GENRE = Field("type", "M3", "genre", "Type", ("report", "thesis"))
_ISBN = Field("isbn", "SN", "ISBN", "ISBN|ISBNs|isbn")
_ISSN = Field("issn", "SN", "ISSN", "ISSN|ISSNs|issn|primary_location.source.issn_l")
_FIELDS = (
    Field("series", "T3", "collection-title", "Series|Book Series Title|series"),
    Field("address|location", "CY|PP", "publisher-place", "Place|Place Of Publication|address"),
    Field("edition", "ET", "edition", "Edition|edition"),
    Field("language", "LA", "language", "Language|Language of Original Document|language"),
    _ISBN,
    _ISSN,
    Field("shorttitle", "ST", "title-short", "Short Title"),
    _GENRE,
    _ACCESSED,
)
_ISSN_SHAPE = re.compile(r"\d{4}-?\d{3}[\dXx](?![\d-])")
# biblatex's keys for the field `type`.
_GENRES = {
    "mathesis": "Master's thesis",
    "phdthesis": "PhD thesis",
    "candthesis": "Candidate thesis",
    "techreport": "Technical report",
    "resreport": "Research report",
}
_TYPE_FIELDS = {"bibtex": "ENTRYTYPE", "ris": "TY", "csl": "type", "csv": "Item Type"}
_WEB_PAGES = frozenset(
    "online|www|electronic|elec|web|web page|blog|webpage|post|post-weblog|blogpost".split("|")
)


def shared_fields(record: Record, format: str) -> dict[str, str]:
    """Plain values that other formats left in a record, under the names that `format` uses."""
    found: dict[str, str] = {}
    for origin, extra in record.extra.items():
        if origin != format and origin in _ORIGINS:
            for field in _FIELDS:
                applies = not field.kinds or record.type in field.kinds
                if applies and (text := _text(extra, origin, field)):
                    found.setdefault(getattr(field, format).partition("|")[0], text)
    return found


def shared_editors(record: Record, format: str) -> tuple[Author, ...]:
    """The editors that another format left in a record."""
    if record.extra.keys().isdisjoint(_ORIGINS):
        return ()
    bibtex, ris, csl, table = (
        record.extra.get(origin, {}) if origin != format else {} for origin in _ORIGINS
    )
    names = (
        bibtex_names(str(bibtex.get("editor", "")))
        if "editor" in bibtex
        else [
            name for line in ris.get("ED") or ris.get("A2") or () for name in line_names(str(line))
        ]
        or [csl_name(name) for name in csl.get("editor", ())]
        or plain_names(next(_values(table, "Editor|Editors|Book Editors|editor"), ""))
    )
    return author_list(names)[0]


def is_web_page(record: Record) -> bool:
    """Whether a file called the work a web page, which `Record.type` has no name for."""
    return any(
        value.lower() in _WEB_PAGES
        for origin, name in _TYPE_FIELDS.items()
        for value in _values(record.extra.get(origin, {}), name)
    )


def _values(extra: Mapping[str, Any], names: str) -> Iterator[str]:
    for name in names.split("|"):
        value = extra.get(name)
        for each in value if isinstance(value, tuple) else (value,):
            if isinstance(each, str | int):
                yield str(each)


def _text(extra: Mapping[str, Any], origin: str, field: Field) -> str | None:
    if field is _ACCESSED:
        date = read_csl_date(extra.get(getattr(field, origin)))
        return str(date) if date else None
    values = _values(extra, getattr(field, origin))
    if origin == "ris" and field in (_ISBN, _ISSN):
        values = (each for each in values if bool(_ISSN_SHAPE.match(each)) == (field is _ISSN))
    value = next(values, None)
    if origin != "bibtex":
        return from_export(value)
    if field is _GENRE and (value or extra.get("ENTRYTYPE") == "mastersthesis"):
        return _GENRES.get(value or "mathesis") or from_tex(value)
    return from_tex(value)
