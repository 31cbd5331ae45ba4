"""The real papers that the sandbox serves."""

import tomllib
from functools import cache
from importlib.resources import files
from typing import Any

from bibfed.model.author import Author
from bibfed.model.dates import PartialDate
from bibfed.model.identifier import Identifier
from bibfed.model.record import Record


def catalogue(source: str | None = None) -> list[Record]:
    """Well-known papers, or only those that one source holds in the sandbox.

    A record describes the whole work. `extra["preprint"]` says how its arXiv version differs
    (`submitted`, and perhaps `title` and `doi_listed`); `extra["cites"]["keys"]` names works of
    the catalogue that it cites. Citation and read counts are illustrative.
    """
    return [record for record in _records() if source is None or source in record.sources]


@cache
def _records() -> tuple[Record, ...]:
    works = tomllib.loads(files("bibfed.testing").joinpath("catalogue.toml").read_text("utf-8"))
    return tuple(_record(work, works) for work in works.values())


def _record(work: dict[str, Any], works: dict[str, Any]) -> Record:
    names = work["by"].split("; ")
    identifiers = _identifiers(work)
    venue, volume, issue, pages = work.get("in", "|||").split("|")
    categories = work.get("categories", "").split()
    citations, reads = work.get("counts", (None, None))
    extra: dict[str, dict[str, Any]] = {}
    if (first := identifiers[0]).scheme == "arxiv":
        month = f"{first.year}-{first.month:02}"
        extra["preprint"] = {"submitted": month, **work.get("preprint", {})}
    if cited := work.get("cites", "").split():
        extra["cites"] = {"keys": [_identifiers(works[name])[0].key for name in cited]}
    return Record(
        title=work["title"],
        authors=tuple(Author.parse(name) for name in names if name != "others"),
        more_authors=names[-1] == "others",
        date=PartialDate.parse(work["date"]),
        type="article" if venue else "preprint",
        venue=venue or None,
        volume=volume or None,
        issue=issue or None,
        pages=pages or None,
        refereed=bool(venue),
        categories=categories,
        primary_category=next(iter(categories), None),
        citation_count=citations,
        read_count=reads,
        identifiers=identifiers,
        sources=work["sources"].split(),
        extra=extra,
    )


def _identifiers(work: dict[str, Any]) -> tuple[Identifier, ...]:
    return tuple(
        Identifier.parse(text, "bibcode" if text[:4].isdigit() and text[4].isalpha() else None)
        for text in work["ids"].split()
    )
