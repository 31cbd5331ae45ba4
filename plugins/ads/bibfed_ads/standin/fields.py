"""ADS's index: what one value of a query finds in each field."""

import re
from collections.abc import Callable, Iterable, Sequence
from fnmatch import translate
from functools import lru_cache, partial
from itertools import chain, product
from math import ceil, prod
from typing import Any, NamedTuple

from bibfed import Record
from bibfed.testing import Index, spellings, unaccented
from bibfed_ads.standin.documents import FIELDS, stored, values
from bibfed_ads.standin.text import Analyser, Terms, has_phrase, is_acronym

Hits = frozenset[int]

TEXT = ("title", "abstract", "keyword", "aff", "pubnote", "body", "ack")
NAMES = ("author", "first_author")
# Fields whose values are matched whole and in lower case, each with what it leaves out of them.
_KEYS = {
    **dict.fromkeys(("alternate_bibcode", "bibcode", "doi", "identifier"), "doi:|arxiv:|[-_ ]"),
    **dict.fromkeys(("database", "doctype", "issue", "property", "volume", "year"), "[-_ ]"),
    **dict.fromkeys(("arxiv_class", "orcid_other", "orcid_pub", "orcid_user"), "[-_.]"),
    **dict.fromkeys(("bibstem", "eid", "esources", "nedid", "page", "pub", "simbid"), "^$"),
}
_COUNTS = ("citation_count", "read_count", "author_count")
_DATES = {"pubdate": "date", "entdate": "entry_date"}
_TIMESTAMP = re.compile(r"\d{4}-\d\d-\d\dT\d\d:\d\d:\d\dZ|\*")
# Fields that stand for others. The nameless one is for bare terms.
GROUPS: dict[str, tuple[str, ...]] = {
    "": (*NAMES, "year", "title", "abstract", "identifier", "bibstem", "keyword"),
    "abs": ("title", "abstract", "keyword"),
    "full": ("title", "abstract", "keyword", "body", "ack"),
    "arxiv": ("identifier",),
    "collection": ("database",),
    "orcid": ("orcid_pub", "orcid_user", "orcid_other"),
}
SEARCHABLE = frozenset((*TEXT, *NAMES, *_KEYS, *_COUNTS, *_DATES, *GROUPS, "entry_date", "pub_raw"))

_SIMILARITY_FROM = 150
_LONGEST_NAME = 6
TOO_MANY_CLAUSES = "Query contains too many nested clauses; maxClauseCount is set to 1024"


class SolrError(Exception):
    """A request that Solr answers with status 400."""


class Value(NamedTuple):
    """A word or phrase of a query, without its backslashes."""

    text: str
    has_wildcards: bool = False
    slop: int = 0
    synonyms: bool = True


class Found(NamedTuple):
    """What a value finds in one field, and the number of clauses that it expands to.

    `hits` is None if nothing is left of the value, as of a stop word.
    """

    hits: Hits | None
    clauses: int = 1


class Fields:
    """The searchable fields of some records, each indexed on first use."""

    def __init__(self, records: Sequence[Record], stop_words: Iterable[str]) -> None:
        self._analysers = dict.fromkeys(TEXT, Analyser(stop_words)) | {"aff": Analyser(())}
        columns: dict[str, Callable[[Record], Any]] = {
            **{field: partial(stored, field=field) for field in FIELDS},
            **{f"terms {field}": partial(self._terms, field) for field in TEXT},
            **{f"terms {field}": partial(_keys, field) for field in _KEYS},
            **{f"terms {field}": partial(_names, field) for field in NAMES},
            **{f"families {field}": partial(_families, field) for field in NAMES},
            "cites": lambda record: record.extra.get("cites", {}).get("keys", ()),
            "known as": lambda record: [identifier.key for identifier in record.identifiers],
        }
        self.index = Index(records, columns)

    def find(self, field: str, value: Value) -> Found:
        """The records that have a value in a field that is no group."""
        if field in TEXT:
            return self._text(field, value)
        if field in NAMES:
            return self._authors(field, value)
        if field == "year" and re.fullmatch(r"\d{4}-\d{4}", value.text):
            return Found(self.between(field, *value.text.split("-")))
        if field == "pub_raw":
            wanted = _line(value.text)
            return Found(self.index.where(field, lambda line: wanted in _line(line)))
        if field in _KEYS:
            return Found(self._key(field, value))
        return Found(self.between(field, value.text, value.text))

    def matching(self, field: str, pattern: re.Pattern[str]) -> Hits:
        """The records that have a term which a pattern matches whole."""
        if field not in (*TEXT, *NAMES, *_KEYS):
            raise SolrError(f"The field {field} takes no pattern")
        # The capitals that stand for acronyms here are not in ADS's index.
        return self.index.having_any(
            f"terms {field}", lambda term: pattern.fullmatch(term) and term == term.lower()
        )

    def between(self, field: str, low: str, high: str) -> Hits:
        """The records within an inclusive range, where `*` is an open end."""
        if (field, low, high) == ("year", "*", "*") or (field, low) == ("entry_date", "*"):
            return frozenset()
        try:
            if field == "entry_date" and not all(map(_TIMESTAMP.fullmatch, (low, high))):
                raise ValueError(low, high)
            if field in _DATES:
                field, low, high = _DATES[field], _instant(low, False), _instant(high, True)
            if field in _DATES.values():
                return self.index.where(field, lambda at: low <= at and (high == "*" or at <= high))
            if field in ("year", *_COUNTS):
                least = 0 if low == "*" else int(low)
                most = float("inf") if high == "*" else int(high)
                return self.index.where(field, lambda number: least <= int(number) <= most)
        except ValueError:
            pass
        raise SolrError(f"Invalid value for field {field}: [{low} TO {high}]")

    def citations(self, hits: Hits) -> Hits:
        """The records that cite any of these."""
        keys = (each.key for number in hits for each in self.index.records[number].identifiers)
        return self._having("cites", keys)

    def references(self, hits: Hits) -> Hits:
        """The records that any of these cites."""
        return self._having("known as", (key for n in hits for key in self.index["cites"][n]))

    def _having(self, column: str, keys: Iterable[str]) -> Hits:
        return frozenset().union(*(self.index.having(column, key) for key in keys))

    def _positions(self, field: str, record: Record) -> list[list[Terms]]:
        return list(map(self._analysers[field].positions, values(record, field)))

    def _terms(self, field: str, record: Record) -> Terms:
        return frozenset().union(*chain(*self._positions(field, record)))

    def _text(self, field: str, value: Value) -> Found:
        # An acronym loses its star.
        if value.has_wildcards and not is_acronym(value.text.removesuffix("*")):
            return Found(self.matching(field, _wildcards(unaccented(value.text))))
        tokens = self._analysers[field].readings(value.text, synonyms=value.synonyms)
        if not tokens:
            return Found(None)
        words = [terms for readings in tokens for terms in readings[0]]
        if len(value.text) >= _SIMILARITY_FROM:
            return self._similar(field, words)
        compounds = sum(len(readings) > 1 for readings in tokens)
        if compounds >= (3 if len(words) > 12 else 6):
            raise SolrError(f"The phrase is too deep to be expanded: {value.text}")
        phrases = (list(chain(*readings)) for readings in product(*tokens))
        hits = (self._phrase(field, phrase, value.slop) for phrase in phrases)
        return Found(frozenset().union(*hits), prod(map(len, tokens)))

    def _phrase(self, field: str, phrase: list[Terms], slop: int) -> Hits:
        hits = frozenset.intersection(*(self._having(f"terms {field}", each) for each in phrase))
        if len(phrase) == 1:
            return hits
        texts = ((n, text) for n in hits for text in self._positions(field, self.index.records[n]))
        return frozenset(number for number, text in texts if has_phrase(text, phrase, slop))

    def _similar(self, field: str, words: list[Terms]) -> Found:
        """The records that have half of the first 30 different words, in any order."""
        found = [self._having(f"terms {field}", each) for each in list(dict.fromkeys(words))[:30]]
        least = ceil(len(found) / 2)
        hits = (n for n in frozenset().union(*found) if sum(n in each for each in found) >= least)
        return Found(frozenset(hits), len(found))

    def _key(self, field: str, value: Value) -> Hits:
        text = value.text.lower()
        # Of all patterns, only a prefix is stripped of signs as the field's values are.
        if not value.has_wildcards or not re.search("[*?]", text.removesuffix("*")):
            text = re.sub(_KEYS[field], "", text)
        return self.index.having(f"terms {field}", text, wildcards=value.has_wildcards)

    def _authors(self, field: str, value: Value) -> Found:
        asked = _name_forms(value.text)
        if value.has_wildcards:
            patterns = (_wildcards(f"{family}, {given}".rstrip(", ")) for family, given in asked)
            return Found(frozenset().union(*(self.matching(field, each) for each in patterns)))
        length = max(len(f"{family} {given}".split()) for family, given in asked)
        if length > _LONGEST_NAME:
            return Found(None)
        if "," not in value.text and length > 1:
            asked |= {(name.rpartition(" ")[2], name.rpartition(" ")[0]) for name, _ in asked}
        agree = _same_name if value.synonyms else tuple.__eq__
        hits = frozenset(
            number
            for number in self._having(f"families {field}", (family for family, _ in asked))
            for name in values(self.index.records[number], field)
            if any(agree(own, each) for own in _name_forms(name) for each in asked)
        )
        return Found(hits, 7 if length > 1 else 2)


def _keys(field: str, record: Record) -> list[str]:
    return [re.sub(_KEYS[field], "", value.lower()) for value in values(record, field)]


def _line(text: str) -> str:
    """A citation line's words between blanks. Commas stick to them."""
    return f" {' '.join(re.sub('[-_.]', '', text.lower()).split())} "


def _wildcards(text: str) -> re.Pattern[str]:
    return re.compile(translate(text.lower().replace("[", "[[]")))


def _instant(text: str, upper: bool) -> str:
    """A bound of `pubdate` or `entdate` as a timestamp. One with a day starts after midnight."""
    if text == "*":
        return "*" if upper else ""
    parts = [int(part) for part in text.split("-")]
    year, month, day = parts + ([12, 31] if upper else [1, 0])[len(parts) - 1 :]
    if month > 12 or day > 31:
        raise ValueError(text)
    return f"{year:04}-{month:02}-{day:02}T{'23:59:59' if upper else '00:30:00'}Z"


@lru_cache(maxsize=65_536)
def _name_forms(name: str) -> frozenset[tuple[str, str]]:
    """Each spelling of a name as family and given names, in plain lower-case words."""
    family, given, *_ = f"{name},".split(",")
    return frozenset(product(spellings(family), spellings(given)))


def _names(field: str, record: Record) -> list[str]:
    forms = (form for name in values(record, field) for form in _name_forms(name))
    return [f"{family}, {given}".strip() for family, given in forms]


def _families(field: str, record: Record) -> set[str]:
    return {family for name in values(record, field) for family, _ in _name_forms(name)}


def _same_name(own: tuple[str, str], asked: tuple[str, str]) -> bool:
    """The whole family name must agree, and the given names as far as both sides have them."""
    if own[0] != asked[0] or (asked[1] and not own[1]):
        return False
    return all(
        ours == theirs or (1 in (len(ours), len(theirs)) and ours[0] == theirs[0])
        for ours, theirs in zip(own[1].split(), asked[1].split(), strict=False)
    )
