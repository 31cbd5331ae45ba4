"""Which papers one `prefix:value` term finds."""

import calendar
import datetime as dt
import re
from collections.abc import Callable, Sequence
from fnmatch import fnmatchcase
from functools import cache
from typing import Any

from bibfed import Author, Record
from bibfed.testing import Index
from bibfed_arxiv.standin import papers
from bibfed_arxiv.standin.analysis import GAP, name_terms, plain_terms, stemmed_terms, stopped_terms
from bibfed_arxiv.standin.errors import ApiError, server_error
from bibfed_arxiv.taxonomy import CATEGORIES

Hits = frozenset[int]
_NONE: Hits = frozenset()

_Analyser = Callable[[str], list[str]]
_TEXTS: dict[str, tuple[Callable[[Record], str | None], _Analyser]] = {
    "ti": (papers.title, stemmed_terms),
    "abs": (papers.abstract, stemmed_terms),
    "whole abs": (papers.abstract, plain_terms),
    "co": (lambda record: record.comment, stopped_terms),
    "jr": (papers.journal_ref, stopped_terms),
    "rn": (lambda record: ", ".join(record.report_numbers), stopped_terms),
}
_TEXT_PREFIXES = ("ti", "abs", "co", "jr", "rn")


def make_index(records: Sequence[Record]) -> Index:
    """The papers, with a column for each way in which they are searched or sorted."""
    columns: dict[str, Callable[[Record], Any]] = {
        "au": lambda record: map(_stored_name, record.authors),
        "cat": lambda record: [each.lower() for each in papers.categories(record)],
        "subjects": lambda record: map(_subject_terms, papers.categories(record)),
        "doi": papers.dois,
        "id": lambda record: [papers.paper_id(record), papers.versioned_id(record)],
        "announced": lambda record: [papers.paper_id(record).rpartition("/")[2][:4]],
        "submittedDate": papers.submitted,
        "lastUpdatedDate": papers.updated,
    }
    return Index(records, columns | {name: _text_column(*how) for name, how in _TEXTS.items()})


def find(index: Index, prefix: str, value: str) -> Hits:
    """The papers that a term finds. A quoted `value` still has its quotes."""
    quoted, value = value.startswith('"'), value.strip('"').strip()
    if prefix == "submittedDate":
        low, high = _minutes(value)
        return index.where(prefix, lambda time: low <= time <= high)
    if prefix == "cat":
        return index.having(prefix, value.lower(), wildcards=True)
    if prefix == "all":
        return _in_any_field(index, value, quoted)
    return _in_field(index, prefix, value, quoted)


def _in_any_field(index: Index, value: str, quoted: bool) -> Hits:
    hits = _subjects(index, value) | _announced(index, value, quoted)
    for prefix in ("au", "doi", "id", *_TEXT_PREFIXES):
        hits |= _in_field(index, prefix, value, quoted)
        # Abstracts are slow to index, and cannot add to a word that every title has.
        if prefix == "ti" and hits == index.everything:
            break
    return hits


def _in_field(index: Index, prefix: str, value: str, quoted: bool) -> Hits:
    if value.startswith(("*", "?")) and not (quoted and prefix in (*_TEXT_PREFIXES, "id")):
        raise ApiError("Query cannot start with a wildcard") if prefix == "doi" else server_error()
    if prefix == "au":
        return _author(index, value, quoted)
    if prefix == "id":
        return _NONE if quoted else _id(index, value)
    if _is_pattern(value) and (prefix == "doi" or not quoted):
        # A pattern is put in lower case, but is neither split nor stemmed.
        return index.having(prefix, value.lower(), wildcards=True)
    if prefix == "doi":
        return index.having(prefix, value)
    if quoted:
        unstemmed = _phrase(index, "whole abs", value) if prefix == "abs" else _NONE
        return _phrase(index, prefix, value) | unstemmed
    return _with_all(index, prefix, _TEXTS[prefix][1](value))


def _is_pattern(value: str) -> bool:
    return "*" in value or "?" in value


def _text_column(read: Callable[[Record], str | None], analyse: _Analyser) -> Callable[..., Any]:
    return lambda record: analyse(text) if (text := read(record)) else ()


def _with_all(index: Index, column: str, terms: Sequence[str]) -> Hits:
    hits = [index.having(column, term) for term in terms if term != GAP]
    return frozenset.intersection(*hits) if hits else _NONE


def _phrase(index: Index, column: str, value: str) -> Hits:
    """A stop word inside a phrase stands for any word, and one at either end is dropped."""
    read, analyse = _TEXTS[column]
    terms = analyse(value)
    places = [(place, term) for place, term in enumerate(terms) if term != GAP]
    candidates = _with_all(index, column, terms)
    if len(places) < 2:
        return candidates

    def has_phrase(number: int) -> bool:
        text = dict(enumerate(analyse(read(index.records[number]) or "")))
        starts = (place - places[0][0] for place, term in text.items() if term == places[0][1])
        return any(all(text.get(start + at) == term for at, term in places) for start in starts)

    return frozenset(filter(has_phrase, candidates))


def _stored_name(author: Author) -> tuple[str, ...]:
    # arXiv puts a blank after each dot, so J.-L. is stored as J. -L., and keeps a suffix apart.
    return name_terms(f"{author.given or ''} {author.family}".replace(".", ". "))


def _author(index: Index, value: str, quoted: bool) -> Hits:
    """Each word must be a whole word of one name, so an initial finds only an initial."""
    pieces = value.split()
    if not pieces:
        return _NONE
    if any(piece[0] in "*?" for piece in pieces) or {pieces[0], pieces[-1]} & {"||", "&&"}:
        raise server_error()
    family, comma, given = value.partition(",")
    wanted = name_terms(f"{family} {given and given + '*'}" if comma and not quoted else value)

    def is_named(name: tuple[str, ...]) -> bool:
        if not quoted and not comma:
            name += tuple(term[0] for term in name[:-1])
        return all(
            any(fnmatchcase(term, word) for term in name) if _is_pattern(word) else word in name
            for word in wanted
        )

    return index.having_any("au", is_named) if wanted else _NONE


def _id(index: Index, value: str) -> Hits:
    if _is_pattern(value):
        return index.having("id", value.lower(), wildcards=True)
    if re.fullmatch(r"\d{7}", value):
        return index.having("id", f"*/{value}", wildcards=True)
    return _NONE if "/" in value else index.having("id", value)


@cache
def _subject_terms(category_id: str) -> frozenset[str]:
    text = category_id
    if category := CATEGORIES.get(category_id):
        text += f" {category.name} {category.archive.id} {category.archive.name}"
    return frozenset(stopped_terms(text))


def _subjects(index: Index, value: str) -> Hits:
    """`all:` finds the words, in any order, in the ids and names of a category and its archive."""
    wanted = set(stopped_terms(value)) - {GAP}
    return index.having_any("subjects", wanted.issubset) if wanted else _NONE


def _announced(index: Index, value: str, quoted: bool) -> Hits:
    """`all:` reads four digits as a year, and as the year and month that begin an id."""
    if quoted or not re.fullmatch(r"\d{4}", value):
        return _NONE
    year = value[2:] if 1991 <= int(value) < 2091 else None
    return index.having_any("announced", lambda month: month == value or month[:2] == year)


def _minutes(value: str) -> tuple[dt.datetime, dt.datetime]:
    """Both bounds mean second 0 of their minute."""
    try:
        low, high = value.split(" TO ")
        if len(high) == 6:
            high += str(calendar.monthrange(int(high[:4]), int(high[4:]))[1])
        return _minute(low, "01010000"), _minute(high, "12312359")
    except ValueError as error:
        raise server_error() from error


def _minute(digits: str, filler: str) -> dt.datetime:
    if not digits.isdigit() or len(digits) not in (4, 6, 8, 12, 13, 14):
        raise ValueError(digits)
    digits += filler[len(digits) - 4 :]
    return dt.datetime.strptime(digits[:12], "%Y%m%d%H%M").replace(tzinfo=dt.UTC)
