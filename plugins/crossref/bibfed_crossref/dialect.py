"""Queries for Crossref, which has no operators and no phrases.

Any one word of a parameter makes a hit, and more words only raise its rank. Dates are those of
first publication, not the volume's. So every clause but `added` is `Wider`, and joining may widen
it further.
"""

import re
from collections.abc import Iterable, Sequence

from bibfed.plugin import (
    STOP_WORDS,
    Clause,
    Dates,
    Dialect,
    HasId,
    Name,
    Tag,
    Text,
    Wider,
    name_forms,
    word_forms,
    words,
)
from bibfed_crossref.native import Parameters, pooled
from bibfed_crossref.records import TYPES

_PARAMETERS = {"any": "query", "title": "query.bibliographic", "venue": "query.container-title"}
# How many years before its volume a work is taken to have come online, at most.
_ONLINE_AHEAD = 2
_TOKEN = re.compile(r"[^\W_]+(?:['.][^\W_]+)*")


class CrossrefDialect(Dialect):
    """Renders clauses as the parameters of `/works`."""

    # Not `abstract` or `affiliation`: too few publishers deposit them for a miss to mean anything.
    checkable = (
        *("any", "title", "venue", "author", "first_author"),
        *("type", "date", "citations", "identifier", "volume", "page", "orcid"),
    )
    searchable = ("added",)
    max_length = 3000

    def clause(self, clause: Clause) -> str | Wider | bool | None:
        """Parameters that find at least what the clause means; see `Dialect.clause`."""
        match clause:
            case Text(field, value, wildcard=False) if field in _PARAMETERS:
                return _phrase(_PARAMETERS[field], value)
            case Name(wildcard=False):
                return _name(clause)
            case Tag("type", value):
                # Crossref files an erratum under an article's type, so the type is checked locally.
                named = [each for each, kind in TYPES.items() if kind == value]
                return _filter("type", named) if named else None
            case Tag("volume" | "page", value):
                numbers = _TOKEN.findall(f"{value} {value.lstrip('0')}".lower())
                return _search("query.bibliographic", numbers)
            case Tag("orcid", value):
                # The filter finds editors as well as authors.
                return _filter("orcid", [value])
            case Dates("date"):
                return _published(clause)
            case Dates("added"):
                return _added(clause)
            case HasId(_, identifier) if identifier.scheme == "doi":
                # A comma ends a filter, and has no escape.
                return None if "," in identifier.value else _filter("doi", [identifier.value])
            case HasId(_, identifier) if identifier.scheme != "arxiv":
                return False
        return None

    def all_of(self, parts: Sequence[str]) -> str:
        """Every part's parameters, with the narrowest range of dates."""
        each = list(map(Parameters.parse, parts))
        filters = pooled(part.filters for part in each)
        for name, values in filters.items():
            if name.startswith("from-"):
                filters[name] = [max(values)]
            elif name.startswith("until-"):  # 2019 ends after 2019-06.
                filters[name] = [min(values, key=lambda date: f"{date}~")]
        return str(Parameters(pooled(part.texts for part in each), filters))

    def any_of(self, parts: Sequence[str]) -> str | None:
        """Parameters that find the hits of every part, or None if there are none such."""
        each = list(map(Parameters.parse, parts))
        first = each[0]
        if not all(part.texts for part in each):
            filters = pooled(part.filters for part in each)
            one_list = list(filters) in (["doi"], ["type"], ["orcid"])
            listed = one_list and not any(part.texts for part in each)
            return str(Parameters(filters=filters)) if listed else None
        texts = pooled(part.texts for part in each)
        shared = {name: texts[name] for name in texts if all(name in part.texts for part in each)}
        # `query` looks wherever the other parameters do.
        anywhere = pooled({"query": values} for values in texts.values())
        filters = {
            name: values
            for name, values in first.filters.items()
            if all(part.filters.get(name) == values for part in each)
        }
        return str(Parameters(shared or anywhere, filters))

    def without(self, keep: str, drop: str) -> None:
        """None, as Crossref has no negation."""
        return

    def group(self, native: str) -> str:
        """A native query unchanged, as parameters need no brackets."""
        return native


def _search(parameter: str, terms: Iterable[str]) -> Wider:
    return Wider(str(Parameters({parameter: list(dict.fromkeys(terms))})))


def _filter(name: str, values: list[str]) -> Wider:
    return Wider(str(Parameters(filters={name: values})))


def _phrase(parameter: str, text: str) -> Wider | None:
    """All words, for the ranking, and the last in all its forms, so that no match is missed."""
    # Crossref's index may lack stop words, so none can be relied on to find a work.
    telling = [word for word in words(text) if word not in STOP_WORDS]
    if not telling:
        return None
    return _search(parameter, [*_TOKEN.findall(text.lower()), *word_forms(telling[-1])])


def _name(name: Name) -> Wider | None:
    family = _TOKEN.findall(name.family.lower())
    if name.is_collaboration:
        family = [each for each in family if each not in ("the", "collaboration")] or family
    if STOP_WORDS.issuperset(family):
        return None
    given = [each for each in words(name.given or "") if len(each) > 1]
    return _search("query.author", [*given, *family, *name_forms(family[-1])])


def _published(dates: Dates) -> Wider:
    low, high = dates.low, dates.high
    first = f"{max(low.year - _ONLINE_AHEAD, 1):04}" if low else None
    return Wider(_between("pub", first, str(high)[:10] if high else None))


def _added(dates: Dates) -> str | None:
    """The days on which a DOI was first deposited. Crossref takes no time of day."""
    low, high = dates.low, dates.high
    if any("T" in str(end) for end in (low, high)):
        return None
    return _between("created", low and low.start.date(), high and high.end.date())


def _between(kind: str, first: object, last: object) -> str:
    ends = {f"from-{kind}-date": first, f"until-{kind}-date": last}
    return str(Parameters(filters={name: [str(end)] for name, end in ends.items() if end}))
