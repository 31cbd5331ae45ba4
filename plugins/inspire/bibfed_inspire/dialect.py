"""Queries in INSPIRE's language."""

import re
from collections.abc import Sequence

from bibfed import Identifier
from bibfed.plugin import (
    Clause,
    Dates,
    Dialect,
    Flag,
    HasId,
    Name,
    Numbers,
    Tag,
    Text,
    Wider,
    name_forms,
    words,
)
from bibfed_inspire.syntax import joined, quoted, reads_as_date, unquoted
from bibfed_inspire.text import text_query

EARLIEST = "earliest date"
"""The field of Dates by which INSPIRE sorts: when any version first appeared."""

_ID_FIELDS = {
    "arxiv": "arxiv",
    "doi": "doi",
    "bibcode": "external_system_identifiers.value",
    "inspire": "recid",
    "texkey": "texkey",
}
_TYPE_CODES = {"thesis": "t", "book": "b", "inproceedings": "c", "proceedings": "proceedings"}
_TYPES_NOT_HELD = ("abstract", "erratum", "editorial", "software", "dataset")
_CATEGORY_PREFIXES = {"category": "arxiv_eprints.categories:", "primary_category": "primarch "}
_FIRST_YEAR = 1500
_VOLUME, _YEAR = "publication_info.journal_volume:", "publication_info.year:"
# The journals whose volume at INSPIRE is the month. The first of them began in 1997.
_BY_MONTH = ("JHEP", "JCAP")
_FIRST_YEAR_BY_MONTH = 1997


class InspireDialect(Dialect):
    """Renders clauses for the `q` parameter of `/literature`."""

    # Not `venue` or `affiliation`: records have only INSPIRE's short names for them.
    checkable = (
        *("any", "title", "abstract", "keyword", "comment", "report_number"),
        *("author", "first_author", "category", "type", "date", "refereed", "citations"),
        *("identifier", "primary_category", "volume", "page"),
    )
    # Not `orcid`: few papers carry their authors' ORCIDs, so a search would miss most.
    searchable = ("added", "full")
    everything = f"de >= {_FIRST_YEAR}"
    max_length = 3000

    def clause(self, clause: Clause) -> str | Wider | bool | None:
        """Native text for a clause; see `Dialect.clause`."""
        match clause:
            case Text():
                return text_query(clause)
            case Name():
                return _name(clause)
            case Tag("type", value) if value in _TYPE_CODES:
                return Wider(f"(tc {_TYPE_CODES[value]})")
            case Tag("type", value):
                return False if value in _TYPES_NOT_HELD else None
            case Tag("volume", value):
                return _volume(value)
            case Tag("page", value):
                return _page(value)
            case Tag(field, value) if field in _CATEGORY_PREFIXES:
                return _category(_CATEGORY_PREFIXES[field], value)
            case Dates("added"):
                return _added(clause)
            case Dates("date"):
                return _years(clause)
            case Dates(field, None, high) if field == EARLIEST:
                return f"de <= {high}"
            case Numbers(_, low, high):
                return f"topcite {low or 0}" + ("+" if high is None else f"->{high}")
            case Flag(_, refereed):
                return "(tc p)" if refereed else "(not tc p)"
            case HasId(_, identifier):
                if not (term := identifier_term(identifier)):
                    return False
                # The DOI of an erratum finds the paper too.
                return Wider(f"({term})") if identifier.scheme == "doi" else f"({term})"
        return None

    def all_of(self, parts: Sequence[str]) -> str:
        """The parts joined with `and`, in brackets."""
        return joined("and", parts)

    def any_of(self, parts: Sequence[str]) -> str:
        """The parts joined with `or`, in brackets."""
        return joined("or", parts)

    def without(self, keep: str, drop: str) -> str:
        """The hits of `keep` that are not hits of `drop`."""
        return f"({keep} and not {drop})"


def identifier_term(identifier: Identifier) -> str | None:
    """The search for an identifier, unless INSPIRE cannot hold it. There is no escape for `"`."""
    field, value = _ID_FIELDS.get(identifier.scheme), identifier.value
    if field is None or re.search(r'["\\]', value):
        return None
    bare = identifier.scheme != "bibcode" and re.fullmatch(r"[\w./-]+", value)
    return f"{field}:{value}" if bare else f'{field}:"{value}"'


def _stem(pattern: str) -> str:
    """What stands before the first wildcard."""
    return re.split(r"[*?]", pattern)[0]


def _name(name: Name) -> Wider | None:
    """Sources split names in different places, so this asks for the last word and an initial."""
    prefix = "fa " if name.field == "first_author" else "a "
    if name.wildcard:
        stem = _stem(name.family)
        # The word Collaboration is not part of what INSPIRE stores.
        if not stem or "collaboration".startswith(stem.lower()) or reads_as_date(stem):
            return None
        return Wider(joined("or", (unquoted(each, f"{stem}*") for each in (prefix, "cn "))))
    whole = f"{name.given or ''} {name.family}"
    group = re.sub(r"(?i)^\s*the\b|\bcollaborations?\b", " ", whole)
    last = re.findall(r"[^\W_]+(?:'[^\W_]+)*", name.family.replace("’", "'"))[-1:]
    if not words(group) or not last:
        return None
    if name.is_collaboration:
        return Wider(joined("or", (quoted(each, group) for each in ("cn ", prefix))))
    given = next(iter(words(name.given or "")), "")
    terms = [_person(prefix, form, given[:1]) for form in name_forms(last[0])]
    if len(given) > 1:  # It may be half of a double family name.
        terms.append(quoted(prefix, whole))
    if len(given) != 1:
        terms.append(quoted("cn ", group))
    return Wider(joined("or", terms))


def _person(prefix: str, family: str, initial: str) -> str:
    # INSPIRE's name parser rewrites the two degrees with dots.
    if not initial.isalpha() or reads_as_date(family) or family in ("md", "phd"):
        return quoted(prefix, family)
    # In quotes this would be a phrase, and "Riess, A" would miss "Riess, Adam".
    return unquoted(prefix, f"{family}, {initial}")


def _category(prefix: str, value: str) -> Wider | None:
    if reads_as_date(value):
        return None
    # INSPIRE compares with case: astro-ph.CO, but cond-mat.str-el.
    archive, dot, subject = value.lower().partition(".")
    if _stem(value) != value:
        stem = _stem(archive)
        return Wider(unquoted(prefix, f"{stem}*")) if stem else None
    if dot:
        return Wider(
            quoted(prefix, f"{archive}.{subject.upper() if len(subject) == 2 else subject}")
        )
    return Wider(joined("or", [quoted(prefix, archive), unquoted(prefix, f"{archive}.*")]))


def _volume(value: str) -> str:
    """JHEP's volume for June 2017 is 06 at INSPIRE, and is also cited as 2017 and as 1706.

    Volumes and pages are not Wider, although an erratum's find the paper too: in an OR of pairs,
    the local check would drop every such paper whose record has the month.
    """
    plain = value.lstrip("0") or value
    terms = [quoted(_VOLUME, each) for each in (value, plain, plain.zfill(2))]
    readings = []
    if re.fullmatch(r"(?:19|20)[0-9]{2}", value) and int(value) >= _FIRST_YEAR_BY_MONTH:
        readings.append(quoted(_YEAR, value))
    if re.fullmatch(r"[0-9]{2}(?:0[1-9]|1[0-2])", value):
        year = _FIRST_YEAR_BY_MONTH + (int(value[:2]) - _FIRST_YEAR_BY_MONTH) % 100
        readings.append(joined("and", [quoted(_YEAR, str(year)), quoted(_VOLUME, value[2:])]))
    if readings:
        journals = joined("or", (quoted("journal_title_variants:", each) for each in _BY_MONTH))
        terms.append(joined("and", [journals, joined("or", readings)]))
    return joined("or", terms)


def _page(value: str) -> str:
    """A first page or article number. INSPIRE ignores its leading zeros, but not its case."""
    forms = (value, value.upper(), value.lower())
    return joined("or", (quoted("publication_info.page_artid:", each) for each in forms))


def _added(dates: Dates) -> str | bool | None:
    """INSPIRE drops a time of day, and records do not say when they were added."""
    low, high = dates.low, dates.high
    if (low and low.time is not None) or (high and high.time is not None):
        return None
    if high and high.year < _FIRST_YEAR:
        return False
    if low and low.year >= _FIRST_YEAR:
        return f"da {low}->{high}" if high else f"da >= {low}"
    return f"da <= {high}" if high else True


def _years(dates: Dates) -> Wider | None:
    """Whole years, as many dates have no month. INSPIRE's `date` tests all of a paper's dates."""
    ends = (dates.low, dates.high)
    low, high = (end.year if end and end.year >= _FIRST_YEAR else None for end in ends)
    if low and high:
        return Wider(f"date {low}->{high}")
    if low or high:
        return Wider(f"date >= {low}" if low else f"date <= {high}")
    return None
