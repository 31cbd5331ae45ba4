"""Queries in arXiv's language, which has no precedence, no escapes and no lone NOT."""

import datetime as dt
import re
from collections.abc import Iterator, Sequence
from fnmatch import fnmatchcase

from bibfed import Identifier, QueryError
from bibfed.plugin import (
    Clause,
    Dates,
    Dialect,
    HasId,
    Name,
    Tag,
    Text,
    Wider,
    batched,
    fold,
    suggestion,
    words,
)

_PREFIXES = {
    "any": "all",
    "title": "ti",
    "abstract": "abs",
    "comment": "co",
    "venue": "jr",
    "report_number": "rn",
}
# The index drops these, and a search that ANDs one finds nothing.
_STOP_WORDS = frozenset(
    "a an and are as at be but by for if in into is it no not of on or such that the their then "
    "there these they this to was will with".split()
)
_EARLIEST = dt.datetime(1900, 1, 1, tzinfo=dt.UTC)
_LATEST = dt.datetime(2999, 12, 31, 23, 59, tzinfo=dt.UTC)


def _submitted(start: dt.datetime, end: dt.datetime) -> str:
    return f"submittedDate:[{start:%Y%m%d%H%M} TO {end:%Y%m%d%H%M}]"


class ArxivDialect(Dialect):
    checkable = (
        *("any", "title", "abstract", "comment", "venue", "author", "first_author"),
        *("category", "type", "date", "updated", "identifier"),
    )
    everything = _submitted(_EARLIEST, _LATEST)
    # arXiv refuses a request line of over 4,094 bytes.
    max_length = 3800

    def clause(self, clause: Clause) -> str | Wider | bool | None:
        match clause:
            case Text(field) if field in _PREFIXES:
                return self._text(_PREFIXES[field], clause)
            case Name():
                return self._name(clause)
            case Tag("type", value):
                return value == "preprint"
            case Tag(_, value):
                return self.any_of([f"cat:{each}" for each in _categories(value)])
            case Dates("date"):
                return _dates(clause)
            case Dates(_, _, high) if high:
                # `lastUpdatedDate:` is silently read as `submittedDate:`.
                before = _dates(Dates("date", None, high))
                return Wider(before) if isinstance(before, str) else before
            case HasId(_, identifier):
                return self._identifier(identifier)
        return None

    def any_of(self, parts: Sequence[str]) -> str:
        unique = list(dict.fromkeys(parts))
        return unique[0] if len(unique) == 1 else f"({' OR '.join(unique)})"

    def without(self, keep: str, drop: str) -> str:
        return f"({keep} ANDNOT {drop})"

    def id_lists(self, identifiers: Sequence[Identifier]) -> list[list[Identifier]]:
        ids = [each for each in dict.fromkeys(identifiers) if each.scheme == "arxiv"]
        # Some versions of legacy ids fail the whole request, so each of those goes alone.
        risky = [each for each in ids if each.version and each.archive]
        plain = (each for each in ids if each not in risky)
        batches = batched(plain, 200, max_bytes=3000, render=lambda each: f"{each},")
        return [*batches, *([each] for each in risky)]

    def _text(self, prefix: str, text: Text) -> str | None:
        if text.wildcard and text.value[0] in "*?":
            return None
        if not text.wildcard and _STOP_WORDS.issuperset(words(text.value)):
            return None
        # Accents count everywhere but in names, and authors do not always type them.
        spellings = [text.value] if text.value.isascii() else [text.value.lower(), fold(text.value)]
        values = (each if text.wildcard else _literal(each) for each in spellings)
        return self.any_of([f"{prefix}:{value}" for value in values])

    def _name(self, name: Name) -> str | Wider | None:
        if name.wildcard and name.family[0] in "*?":
            return None
        family = name.family.removeprefix("The ") if name.is_collaboration else name.family
        first = next(iter(re.findall(r"[^\W_]+", name.given or "")), "")
        if len(first) > 1:
            # A full name does not find the papers that are signed with an initial.
            native = self.any_of(
                [f"au:{_literal(f'{each} {family}')}" for each in (first, first[0])]
            )
        else:
            native = f"au:{family if name.wildcard else _literal(family)}"
        return Wider(native) if name.given or name.field == "first_author" else native

    def _identifier(self, identifier: Identifier) -> str | bool | None:
        if identifier.scheme == "doi":
            if '"' in identifier.value or "\\" in identifier.value:
                return None
            return self.any_of([f'doi:"{each}"' for each in doi_spellings(identifier.value)])
        if identifier.scheme == "arxiv":
            return None if identifier.archive else f"id:{identifier.value}"
        return False


def doi_spellings(doi: str) -> list[str]:
    """`doi:` minds case. Many tools lower the case of a DOI, so the APS's own is restored."""
    prefix, slash, suffix = doi.partition("/")
    if prefix == "10.1103":
        journal, dot, rest = suffix.partition(".")
        parts = "Phys|Rev|Mod|Lett|Applied|Research|Fluids|Materials|Accel|Beams|Quantum"
        known = {part.lower(): part for part in parts.split("|")}
        pieces = re.findall(f"(?i){parts}|.", journal)
        suffix = (
            "".join(known.get(each.lower(), each.upper()) for each in pieces) + dot + rest.upper()
        )
    elif doi.islower() and re.match(r"s\d{4}-|jhep", suffix):
        suffix = suffix.upper()
    return list(dict.fromkeys([doi, prefix + slash + suffix]))


def _literal(text: str) -> str:
    """A word or phrase that the server can only read as text."""
    syntax = r'["“”\\*?:\[\]]' if _is_balanced(text) else r'["“”\\*?:\[\]()]'
    text = " ".join(re.sub(syntax, " ", text).split())
    text = re.sub(r"\b(?:AND|OR|NOT|ANDNOT)\b", lambda match: match[0].lower(), text)
    return text if text.isalnum() else f'"{text}"'


def _is_balanced(text: str) -> bool:
    depth = 0
    for char in text:
        depth += (char == "(") - (char == ")")
        if depth < 0:
            return False
    return depth == 0


def _dates(dates: Dates) -> str | Wider | bool:
    start = max(dates.low.start, _EARLIEST) if dates.low else _EARLIEST
    end = min(dates.high.end, _LATEST) if dates.high else _LATEST
    if start > end:
        return False
    # The server cuts seconds off.
    odd_end = bool(dates.high and dates.high.time and end.second)
    native = _submitted(start, end + dt.timedelta(minutes=odd_end))
    return Wider(native) if start.second or odd_end else native


def _categories(value: str) -> Iterator[str]:
    """What to send for a category, an archive or a pattern."""
    from bibfed_arxiv.taxonomy import ARCHIVES, CATEGORIES

    wanted = value.lower()
    forms = (wanted, f"{wanted}.*")
    found = [
        each for each in CATEGORIES.values() if any(fnmatchcase(each.id.lower(), f) for f in forms)
    ]
    if not found:
        raise QueryError(
            f"arXiv has no category {value!r}.{suggestion(value, [*CATEGORIES, *ARCHIVES])} "
            "`bibfed arxiv categories` lists them."
        )
    for archive in dict.fromkeys(ARCHIVES[each.archive_id] for each in found):
        chosen = [each.id for each in found if each.archive_id == archive.id]
        if len(chosen) == len(archive) > 1:
            # `cat:cs` finds nothing, and `cat:math*` would include math-ph.
            yield f"{archive.id}*" if archive.id in CATEGORIES else f"{archive.id}.*"
        else:
            yield from chosen
    if len(found) == 1:
        # A paper need not list both names of a category.
        (category,) = found
        yield from (each.id for each in CATEGORIES.values() if each.alias_of == category.id)
        yield from filter(None, [category.alias_of])
