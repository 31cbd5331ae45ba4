"""INSPIRE's index: how each field is cut into tokens, and what a query finds among them.

No field is stemmed. Some are one token, which only the whole value matches.
"""

import re
from collections.abc import Callable, Iterable, Sequence
from typing import Any

from bibfed import Record
from bibfed.testing import Index, unaccented
from bibfed_inspire.standin.syntax import Group, Term, read

Hits = frozenset[int]
_Analyser = Callable[[str], list[str]]

# Unicode's word boundaries: O'Hara, Phys.Rev.D, H_0 and 2.5 are one word each.
_WORD = re.compile(r"\w+(?:(?:(?<=[^\W\d_])[.:'’](?=[^\W\d_])|(?<=\d)[.,;'’](?=\d))\w+)*")


def first_day(date: object) -> str:
    """The day under which a date is indexed: of a year or month, the first."""
    return f"{date}-01-01"[:10]


def _words(text: str) -> list[str]:
    return _WORD.findall(text.lower())


def _folded_words(text: str) -> list[str]:
    return [unaccented(word).replace("’", "'") for word in _words(text)]


def _title(text: str) -> list[str]:
    return _folded_words(re.sub(r"\$[^$]+\$", "", text))


def _name(text: str) -> list[str]:
    return _folded_words(text.replace(".", " "))


def _whole(text: str) -> list[str]:
    return [text]


def _caseless(text: str) -> list[str]:
    return [text.lower()]


def _page(text: str) -> list[str]:
    return [text.lstrip("0")]


def _report_number(text: str) -> list[str]:
    return [re.sub("[^a-z0-9]", "", text.lower())]


def _day(text: str) -> list[str]:
    return [first_day(text)]


_DATES = "earliest_date imprints.date preprint_date publication_info.year thesis_info.date"
_FREE_TEXT = (
    "titles.title titles.subtitle abstracts.value keywords.value authors.full_name "
    "authors.affiliations.value authors.raw_affiliations.value collaborations.value "
    "journal_title_variants publication_info.conf_acronym public_notes.value report_numbers.value"
)
# Each field's analyser, and the paths in a paper's metadata if they differ from its name.
_FIELDS: dict[str, tuple[_Analyser, str]] = {
    "_all": (_words, _FREE_TEXT),
    "titles.full_title": (_title, "titles.title titles.subtitle"),
    "titles.title": (_words, ""),
    "abstracts.value": (_words, ""),
    "keywords.value": (_words, ""),
    "public_notes.value": (_words, ""),
    "collaborations.value": (_words, ""),
    "authors.full_name": (_name, ""),
    "first_author.full_name": (_name, ""),
    "authors.affiliations.value": (_caseless, ""),
    "authors.raw_affiliations.value": (_words, ""),
    "report_numbers.value": (_words, ""),
    "report_numbers.value.fuzzy": (_report_number, "report_numbers.value"),
    "journal_title_variants": (_caseless, ""),
    "arxiv_eprints.value.raw": (_caseless, "arxiv_eprints.value"),
    "arxiv_eprints.categories": (_whole, ""),
    "primary_arxiv_category": (_whole, ""),
    "publication_info.journal_volume": (_caseless, ""),
    "publication_info.page_artid": (_page, "publication_info.page_start publication_info.artid"),
    "documents.attachment.content": (_words, ""),
    "dois.value.raw": (_caseless, "dois.value"),
    "external_system_identifiers.value": (_words, ""),
    "control_number": (_whole, ""),
    "texkeys.raw": (_whole, "texkeys"),
    "citation_count": (_whole, ""),
    "document_type": (_whole, ""),
    "refereed": (_caseless, ""),
    "earliest_date": (_day, ""),
    "publication_info.year": (_day, ""),
    "date": (_day, _DATES),
    "_created": (_day, ""),
}


class Search:
    """Finds papers, by their positions, for a native query."""

    def __init__(self, records: Sequence[Record], papers: Sequence[dict[str, Any]]) -> None:
        self._papers = list(map(_indexed, papers))
        position = {id(record): at for at, record in enumerate(records)}

        def tokens(field: str) -> Callable[[Record], Iterable[str]]:
            return lambda record: {t for v in self._values(position[id(record)], field) for t in v}

        readers: dict[str, Callable[[Record], Any]] = {field: tokens(field) for field in _FIELDS}
        readers["keys"] = lambda record: [each.key for each in record.identifiers]
        readers["cites"] = lambda record: record.extra.get("cites", {}).get("keys", ())
        self._index = Index(records, readers)

    def hits(self, query: str) -> Hits:
        """The papers that the service would find. An empty query finds all."""
        return self._find(read(query)) if query.strip() else self._index.everything

    def _find(self, node: Term | Group) -> Hits:
        if isinstance(node, Term):
            return self._term(node.field, node.form, node.value)
        found = list(map(self._find, node.parts))
        if node.operator == "not":
            return self._index.everything - found[0]
        return _union(found) if node.operator == "or" else _intersection(found)

    def _term(self, field: str, form: str, value: str) -> Hits:
        if field in ("refersto:recid", "citedby:recid"):
            return self._linked(value, citing=field == "refersto:recid")
        if field not in _FIELDS:
            return frozenset()
        analyse = _FIELDS[field][0]
        if form == "range" or analyse is _day:
            low, high = value.split("->", 1) if form == "range" else (value, value)
            return self._index.having_any(field, _between(field, low, high))
        if form == "regex":
            return self._matching(field, value)
        if form == "wildcard":
            value = value if analyse is _whole else value.lower()
            value = unaccented(value) if analyse in (_title, _name) else value
            patterns = (".*".join(map(re.escape, each.split("*"))) for each in value.split())
            return _intersection([self._matching(field, each) for each in patterns])
        if form == "words" and analyse is _name:
            return self._named(field, value)
        tokens = analyse(value)
        found = [self._index.having(field, token) for token in tokens]
        if form == "any word":
            return _union(found)
        if form == "words" or len(tokens) == 1:
            return _intersection(found)
        return frozenset(
            at
            for at in _intersection(found)
            if any(f" {' '.join(tokens)} " in f" {' '.join(v)} " for v in self._values(at, field))
        )

    def _values(self, at: int, field: str) -> list[list[str]]:
        """The tokens of each value that a paper has in a field."""
        analyse, paths = _FIELDS[field]
        values = (each for path in (paths or field).split() for each in _at(self._papers[at], path))
        return [analyse(str(value)) for value in values]

    def _matching(self, field: str, pattern: str) -> Hits:
        try:
            return self._index.having_any(field, re.compile(pattern).fullmatch)
        except re.error:
            return frozenset()

    def _named(self, field: str, name: str) -> Hits:
        """Without quotes, a name is a family name and the starts of given names."""
        family, comma, given = name.partition(",")
        if not comma:
            given, _, family = name.rpartition(" ")

        def fits(author: dict[str, Any]) -> bool:
            first_names = _name(author.get("first_name", ""))
            return set(_name(family)) <= set(_name(author.get("last_name", ""))) and all(
                any(each.startswith(asked) or each == asked[0] for each in first_names)
                for asked in _name(given)
            )

        candidates = _intersection([self._index.having(field, each) for each in _name(family)])
        people = field.partition(".")[0]
        return frozenset(at for at in candidates if any(map(fits, _at(self._papers[at], people))))

    def _linked(self, number: str, *, citing: bool) -> Hits:
        """The papers that cite one, or those that it cites."""
        ours, theirs = ("keys", "cites") if citing else ("cites", "keys")
        papers = self._index.having("control_number", number)
        keys = (key for at in papers for key in self._index[ours][at])
        return _union(self._index.having(theirs, key) for key in keys)


def _indexed(paper: dict[str, Any]) -> dict[str, Any]:
    """A paper with the fields that the service derives when it indexes one."""
    journals = _at(paper, "publication_info.journal_title")
    created = _at(paper, "legacy_creation_date") or _at(paper, "earliest_date")
    return paper | {
        "_created": created,
        "primary_arxiv_category": _at(paper, "arxiv_eprints.categories")[:1],
        "first_author": paper.get("authors", [])[:1],
        "journal_title_variants": journals + [each.replace(".", ". ").strip() for each in journals],
    }


def _at(data: Any, path: str) -> list[Any]:
    if isinstance(data, list):
        return [value for each in data for value in _at(each, path)]
    if not path:
        return [data]
    key, _, rest = path.partition(".")
    return _at(data[key], rest) if key in data else []


def _between(field: str, low: str, high: str) -> Callable[[str], bool]:
    """A test of a token against inclusive ends, of which an open one is empty."""
    if field == "citation_count" and f"{low}{high}".isdecimal():
        return lambda count: int(low or 0) <= int(count) <= int(high or count)
    return lambda token: low <= token and token[: len(high)] <= high


def _union(found: Iterable[Hits]) -> Hits:
    return Hits().union(*found)


def _intersection(found: Sequence[Hits]) -> Hits:
    """With nothing left to match, a term finds nothing."""
    return found[0].intersection(*found[1:]) if found else Hits()
