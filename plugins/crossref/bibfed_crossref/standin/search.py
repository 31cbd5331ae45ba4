"""Crossref's matching: any word of a parameter is a hit, and rare words rank higher."""

import math
import re
from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any

from bibfed import Record
from bibfed.testing import Index, unaccented

_IGNORED = frozenset("a an and for in not of on or the to with".split())


class RefusedError(Exception):
    """A validation failure: its type, and the value at fault."""


def _words(texts: Iterable[str | None]) -> set[str]:
    return set(re.findall(r"[^\W_]+", unaccented(Index.text(texts)).lower())) - _IGNORED


def _names(record: Record) -> list[str]:
    return [author.name for author in record.authors]


def _citation(record: Record) -> list[str | None]:
    # Article numbers are not known to be in Crossref's index.
    pages = None if "article-number" in record.extra.get("crossref", {}) else record.pages
    numbers = [str(record.year or ""), record.volume, record.issue, pages]
    return [record.title, record.venue, *numbers, *_names(record)]


def first_day(item: dict[str, Any], field: str = "issued") -> str:
    """The day by which a work is filtered and sorted: of a year or month, the first."""
    given = item[field]["date-parts"][0] if field in item else ()
    parts = [f"{part:02}" for part in given if part]
    return f"{'-'.join(parts)}-01-01"[:10] if parts else ""


_TEXTS: dict[str, Callable[[Record], Iterable[str | None]]] = {
    "query": lambda record: [*_citation(record), record.abstract],
    "query.bibliographic": _citation,
    "query.title": lambda record: [record.title],
    "query.author": _names,
    "query.container-title": lambda record: [record.venue],
    "query.affiliation": lambda record: [p for each in record.authors for p in each.affiliations],
}


class Search:
    """Finds and scores works, by their positions, for the parameters of a list."""

    def __init__(self, records: Sequence[Record], items: Sequence[dict[str, Any]]) -> None:
        item_of = {id(record): item for record, item in zip(records, items, strict=True)}

        def words_of(name: str) -> Callable[[Record], set[str]]:
            return lambda record: _words(_TEXTS[name](record))

        def day_of(field: str) -> Callable[[Record], Iterable[str]]:
            return lambda record: filter(None, [first_day(item_of[id(record)], field)])

        readers: dict[str, Callable[[Record], Any]] = {name: words_of(name) for name in _TEXTS}
        readers["doi"] = lambda record: [item_of[id(record)]["DOI"]]
        readers["type"] = lambda record: [item_of[id(record)]["type"]]
        readers["orcid"] = lambda record: [a.orcid.lower() for a in record.authors if a.orcid]
        readers["pub"], readers["created"] = day_of("issued"), day_of("created")
        self._index = Index(records, readers)

    def scores(self, texts: Mapping[str, str], filters: str) -> dict[int, float]:
        """The number of each hit, with its score."""
        scores: Counter[int] = Counter()
        found = self._filtered(filters)
        for name, text in texts.items():
            if name not in _TEXTS:
                raise RefusedError("field-query-not-available", name)
            postings = [self._index.having(name, word) for word in sorted(_words([text]))]
            found &= frozenset[int]().union(*postings)
            for numbers in filter(None, postings):
                rarity = math.ceil(100 * math.log(1 + len(self._index.records) / len(numbers)))
                scores.update(dict.fromkeys(numbers, rarity))
        return {number: scores[number] / 100 for number in found}

    def _filtered(self, filters: str) -> frozenset[int]:
        """Different names are ANDed, and a repeated name is ORed."""
        by_name: dict[str, set[int]] = {}
        for name, _, value in (each.partition(":") for each in filters.split(",") if filters):
            by_name.setdefault(name, set()).update(self._filter(name, value))
        return self._index.everything.intersection(*by_name.values())

    def _filter(self, name: str, value: str) -> frozenset[int]:
        if name in ("doi", "type", "orcid"):
            return self._index.having(name, value.lower())
        if not (dated := re.fullmatch("(from|until)-(pub|created)-date", name)):
            raise RefusedError("filter-not-available", name)
        if not re.fullmatch(r"\d{4}(-\d\d){0,2}", value):
            raise RefusedError("date-not-valid", value)
        if dated[1] == "from":
            return self._index.having_any(dated[2], lambda day: day >= value)
        return self._index.having_any(dated[2], lambda day: day[: len(value)] <= value)
