"""Carrying the fields that every format has, but a Record lacks, from one format to another.

A reader leaves them in `record.extra` under its own names, and a writer finds them here.
"""

import re
from collections.abc import Mapping
from typing import Any, NamedTuple

from bibfed.formats.names import author_list, bibtex_names, csl_name, plain_name, plain_names
from bibfed.formats.tex.decode import from_export, from_tex
from bibfed.model.author import Author
from bibfed.model.record import Record


class Field(NamedTuple):
    """What each format calls one field."""

    bibtex: str
    ris: str
    csl: str
    csv: str


_FIELDS = (
    Field("series", "T3", "collection-title", "Series"),
    Field("address", "CY", "publisher-place", "Place"),
    Field("edition", "ET", "edition", "Edition"),
    Field("language", "LA", "language", "Language"),
    Field("isbn", "SN", "ISBN", "ISBN"),
    Field("issn", "SN", "ISSN", "ISSN"),
    Field("shorttitle", "ST", "title-short", "Short Title"),
)
_ISSN = re.compile(r"\d{4}-?\d{3}[\dXx](?![\d-])")


def shared_fields(record: Record, format: str) -> dict[str, str]:
    """Plain values that other formats left in a record, under the names that `format` uses."""
    found: dict[str, str] = {}
    for origin, extra in record.extra.items():
        if origin != format and origin in Field._fields:
            for field in _FIELDS:
                if text := _text(extra, origin, field):
                    found.setdefault(getattr(field, format), text)
    return found


def shared_editors(record: Record, format: str) -> tuple[Author, ...]:
    """The editors that another format left in a record."""
    bibtex, ris, csl, table = (
        record.extra.get(origin, {}) if origin != format else {} for origin in Field._fields
    )
    names = (
        bibtex_names(str(bibtex.get("editor", "")))
        if "editor" in bibtex
        else [plain_name(str(name)) for name in ris.get("ED") or ris.get("A2") or ()]
        or [csl_name(name) for name in csl.get("editor", ())]
        or plain_names(str(table.get("Editor", "")))
    )
    return author_list(names)[0]


def _text(extra: Mapping[str, Any], origin: str, field: Field) -> str | None:
    value = extra.get(getattr(field, origin))
    value = value[0] if isinstance(value, tuple) and value else value
    if not isinstance(value, str | int):
        return None
    if (
        origin == "ris"
        and field.ris == "SN"
        and bool(_ISSN.match(str(value))) != (field.csl == "ISSN")
    ):
        return None
    return from_tex(str(value)) if origin == "bibtex" else from_export(str(value))
