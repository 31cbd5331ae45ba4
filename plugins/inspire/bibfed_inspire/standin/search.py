"""What each field of INSPIRE's search finds."""

import re
from collections.abc import Callable, Sequence
from typing import Any

from bibfed import Record
from bibfed.testing import Index, Phrase, unaccented
from bibfed_inspire.standin.syntax import Hits, MalformedError, Parser

_TEXTS = {
    "t": "titles.title",
    "title": "titles.title",
    "cn": "collaborations.value",
    "k": "keywords.value",
    "r": "report_numbers.value",
    "aff": "authors.affiliations.value",
    "abstracts.value": "abstracts.value",
    "public_notes.value": "public_notes.value",
}
_FREE_TEXT = (
    "titles.title abstracts.value keywords.value authors.full_name collaborations.value "
    "publication_info.journal_title publication_info.conf_acronym public_notes.value "
    "report_numbers.value"
)
_KEYS = {
    "arxiv": "arxiv_eprints.value",
    "doi": "dois.value",
    "recid": "control_number",
    "j": "publication_info.journal_title publication_info.conf_acronym",
    "arxiv_eprints.categories": "arxiv_eprints.categories",
    "external_system_identifiers.value": "external_system_identifiers.value",
}
_DATES = {
    "de": "earliest_date",
    "jy": "publication_info.year",
    "date": "earliest_date imprints.date preprint_date publication_info.year thesis_info.date",
}
_TYPE_CODES = {"t": "thesis", "b": "book", "c": "conference paper"}


def first_day(date: object) -> str:
    """A year or month is indexed as its first day."""
    return f"{date}-01-01"[:10]


class Search:
    def __init__(self, records: Sequence[Record], papers: Sequence[dict[str, Any]]) -> None:
        paper_of = {id(record): paper for record, paper in zip(records, papers, strict=True)}

        def column(paths: str, form: Callable[[list[Any]], Any]) -> Callable[[Record], Any]:
            return lambda record: form(
                [value for path in paths.split() for value in _at(paper_of[id(record)], path)]
            )

        def keys(form: Callable[[Any], Any]) -> Callable[[list[Any]], list[Any]]:
            return lambda values: list(map(form, values))

        texts = {**_TEXTS, "": _FREE_TEXT}
        readers = {
            **{f: column(p, lambda v: unaccented(Index.text(v))) for f, p in texts.items()},
            **{f: column(p, keys(_caseless(f))) for f, p in _KEYS.items()},
            **{f: column(p, keys(first_day)) for f, p in _DATES.items()},
            "topcite": column("citation_count", list),
            "tc": column("document_type refereed", list),
            "a": column("authors", list),
            "fa": column("authors", lambda authors: authors[:1]),
            "keys": lambda record: [each.key for each in record.identifiers],
            "cites": lambda record: record.extra.get("cites", {}).get("keys", ()),
        }
        self._index = Index(records, readers)

    def hits(self, query: str) -> Hits:
        if not query.strip():
            return self._index.everything
        try:
            return Parser(query, self._index.everything, self._term).hits()
        except MalformedError:
            return _union(self._text("", word, True) for word in re.findall(r"\w+", query))

    def _term(self, field: str, value: str, quoted: bool) -> Hits:
        if not field or field in _TEXTS:
            return self._text(field, value, quoted)
        if field in ("a", "author", "fa"):
            test = _name_test(unaccented(value), quoted)
            return self._index.where(
                field.replace("author", "a"), lambda all_: any(map(test, all_))
            )
        if field in _KEYS:
            return self._index.having(field, _caseless(field)(value), wildcards=not quoted)
        if field in _DATES:
            low, high = _range(value, r"\d{4}(?:-\d\d){0,2}")
            return self._index.having_any(field, lambda day: low <= day and day <= f"{high or 9}~")
        if field == "topcite":
            low, high = _range(value, r"\d+")
            return self._index.having_any(field, lambda n: int(low or 0) <= n <= int(high or n))
        if field == "tc":
            wanted = True if value == "p" else _TYPE_CODES.get(value, value)
            return self._index.having_any(field, lambda each: each == wanted)
        if field in ("refersto:recid", "citedby:recid"):
            ours, theirs = ("keys", "cites") if field.startswith("refersto") else ("cites", "keys")
            keys = (
                key for at in self._index.having("recid", value) for key in self._index[ours][at]
            )
            return _union(self._index.having(theirs, key) for key in keys)
        return frozenset()

    def _text(self, field: str, value: str, quoted: bool) -> Hits:
        # `*` works only without quotes and after a field, and `?` never.
        value = re.sub(r"[*?]" if quoted or not field else r"\?", " ", unaccented(value))
        phrases = [Phrase(each) for each in ([value] if quoted else value.split())]
        return self._index.where(field, lambda text: all(each.found_in(text) for each in phrases))


def _at(data: Any, path: str) -> list[Any]:
    if isinstance(data, list):
        return [value for each in data for value in _at(each, path)]
    if not path:
        return [data]
    key, _, rest = path.partition(".")
    return _at(data[key], rest) if key in data else []


def _caseless(field: str) -> Callable[[Any], str]:
    if field == "j":
        return lambda name: re.sub(r"\W", "", name.lower())
    return str.lower if field == "doi" else str


def _union(found: Any) -> Hits:
    return frozenset[int]().union(*found)


def _range(value: str, end: str) -> tuple[str, str]:
    """Both ends, inclusive. An open one is empty."""
    if match := re.fullmatch(rf"({end})->({end})", value):
        return match[1], match[2]
    if match := re.fullmatch(rf">=\s*({end})|({end})\+", value):
        return match[1] or match[2], ""
    if match := re.fullmatch(rf"(<=\s*)?({end})", value):
        return "" if match[1] else match[2], match[2]
    raise MalformedError


def _name_test(value: str, quoted: bool) -> Callable[[dict[str, Any]], bool]:
    """In quotes a name is a phrase in "Family, Given". Without, it is read as a name."""
    if quoted or "*" in value:
        phrase = Phrase(value, plurals=False)
        return lambda author: phrase.found_in(unaccented(author["full_name"]))
    family, comma, given = value.partition(",")
    if not comma:
        given, _, family = value.rpartition(" ")
    last, start = Phrase(family, plurals=False), given.strip(" .").lower()

    def test(author: dict[str, Any]) -> bool:
        first = unaccented(author.get("first_name", "")).lower()
        fits = first.startswith(start) or re.match(rf"{re.escape(start[:1])}\b", first)
        return bool(fits) and last.found_in(unaccented(author.get("last_name", "")))

    return test
