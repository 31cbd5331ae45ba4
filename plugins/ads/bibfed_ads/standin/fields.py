"""What one term of a query finds in each of ADS's fields."""

import re
from collections.abc import Callable
from fnmatch import fnmatchcase
from functools import partial
from typing import Any

from bibfed import Record
from bibfed.testing import Index, Phrase, spellings, unaccented
from bibfed_ads.standin import docs

Hits = frozenset[int]

TEXT = ("title", "abstract", "keyword", "aff", "pub", "pubnote")
KEYS = tuple(
    "alternate_bibcode arxiv_class bibcode bibstem database doctype doi esources identifier issue "
    "orcid_pub page property volume".split()
)
NAMES = ("author", "first_author")
NUMBERS = ("year", "citation_count", "read_count", "author_count")
# Fields that stand for others. The stand-in holds no full texts.
GROUPS: dict[str, tuple[str, ...]] = {
    "": ("author", "year", "title", "abstract", "identifier", "bibstem", "keyword"),
    "abs": ("title", "abstract", "keyword"),
    "full": ("title", "abstract", "keyword"),
    "ack": (),
    "body": (),
    "arxiv": ("identifier",),
    "collection": ("database",),
    "orcid": ("orcid_pub",),
}
SEARCHABLE = frozenset((*TEXT, *KEYS, *NAMES, *NUMBERS, *GROUPS, "pubdate"))


class SolrError(Exception):
    """A request that Solr answers with status 400."""


def _key(field: str, value: str) -> str:
    if field in ("identifier", "doi"):
        return re.sub(r"^(?:doi|arxiv):|[-_\s]", "", value.lower())
    return value.lower().replace(" ", "")


def _keys(field: str, record: Record) -> list[str]:
    return [_key(field, value) for value in docs.values(record, field)]


def _text(field: str, record: Record) -> str:
    return unaccented(Index.text(docs.values(record, field)))


COLUMNS: dict[str, Callable[[Record], Any]] = {
    **docs.FIELDS,
    **{f"text {field}": partial(_text, field) for field in TEXT},
    **{f"keys {field}": partial(_keys, field) for field in KEYS},
    **{f"keys {field}": partial(docs.values, field=field) for field in NAMES},
    # A record carries the instant before the first day of its month.
    "instant": lambda record: record.date and (record.year, record.date.month or 1, 0),
    "cites": lambda record: record.extra.get("cites", {}).get("keys", ()),
    "known as": lambda record: [identifier.key for identifier in record.identifiers],
}


def citations(index: Index, hits: Hits) -> Hits:
    """The records that cite any of these."""
    keys = (each.key for number in hits for each in index.records[number].identifiers)
    return frozenset().union(*(index.having("cites", key) for key in keys))


def references(index: Index, hits: Hits) -> Hits:
    """The records that any of these cites."""
    keys = (key for number in hits for key in index["cites"][number])
    return frozenset().union(*(index.having("known as", key) for key in keys))


def phrase(value: str, *, exact: bool) -> Phrase:
    """The words of a value, which may still hold backslashes."""
    text = re.sub(r"\\(.)", lambda match: " " if match[1] in "*?" else match[1], value)
    return Phrase(unaccented(text), plurals=not exact, acronyms=True)


def find(index: Index, field: str, value: str, *, exact: bool = False) -> Hits:
    """The records that have a value in a field that is neither a group nor text."""
    wildcards = bool(re.search(r"[*?]", re.sub(r"\\.", "", value)))
    value = re.sub(r"\\(.)", r"\1", value)
    if field in KEYS:
        return index.having(f"keys {field}", _key(field, value), wildcards=wildcards)
    if field in NAMES:
        return _authors(index, field, value, exact)
    if field == "year" and re.fullmatch(r"\d{4}-\d{4}", value):
        return between(index, field, *value.split("-"))
    return between(index, field, value, value)


def between(index: Index, field: str, low: str, high: str) -> Hits:
    """The records within an inclusive range, where `*` is an open end."""
    try:
        if field == "pubdate":
            first, last = _instant(low, upper=False), _instant(high, upper=True)
            return index.where("instant", lambda instant: first <= instant <= last)
        if field in NUMBERS:
            least = 0 if low == "*" else int(low)
            most = float("inf") if high == "*" else int(high)
            return index.where(field, lambda number: least <= int(number) <= most)
    except ValueError:
        pass
    raise SolrError(f"Invalid value for field {field}: [{low} TO {high}]")


def _instant(text: str, *, upper: bool) -> tuple[int, int, int]:
    if text == "*":
        return (9999 if upper else 0, 0, 0)
    parts = [int(part) for part in text.split("-")]
    year, month, day = parts + ([12, 31] if upper else [1, 0])[len(parts) - 1 :]
    if month > 12 or day > 31:
        raise ValueError(text)
    # Day 0 as an upper bound loses its month.
    return year, month or 1, day or -upper


def _authors(index: Index, field: str, value: str, exact: bool) -> Hits:
    if value.startswith("^"):
        field, value = "first_author", value[1:]
        if len(value) <= 3:
            raise SolrError("Query contains too many nested clauses; maxClauseCount is set to 1024")
    if exact:
        wanted = spellings(value)
        return index.having_any(f"keys {field}", lambda name: spellings(name) & wanted)
    family, comma, given = value.partition(",")
    readings = [(family, given)]
    if not comma and " " in value.strip():
        given, _, family = value.strip().rpartition(" ")
        readings.append((family, given))
    people = [(spellings(family), spellings(given.partition(",")[0])) for family, given in readings]
    return index.having_any(
        f"keys {field}", lambda name: any(_is_named(name, *person) for person in people)
    )


def _is_named(name: str, families: set[str], givens: set[str]) -> bool:
    """The whole surname must agree, and the given names as far as both sides have them."""
    family, given, *_ = f"{name},".split(",")
    return any(fnmatchcase(own, each) for own in spellings(family) for each in families) and any(
        all(map(_same_given, own.split(), each.split()))
        for own in spellings(given)
        for each in givens
    )


def _same_given(own: str, wanted: str) -> bool:
    return own[0] == wanted[0] if 1 in (len(own), len(wanted)) else fnmatchcase(own, wanted)
