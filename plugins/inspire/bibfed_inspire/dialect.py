"""Queries in INSPIRE's language.

INSPIRE groups operators from the right and reads what it cannot parse as free text, so every
group is bracketed, and a value is quoted wherever quotes keep its meaning.
"""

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

EARLIEST = "earliest date"
"""The field of Dates by which INSPIRE sorts: when any version first appeared."""

_PREFIXES = {
    "any": "",
    "title": "t ",
    "abstract": "abstracts.value:",
    "affiliation": "aff ",
    "keyword": "k ",
    "comment": "public_notes.value:",
    "report_number": "r ",
    "venue": "j ",
}
_WILDCARD_FIELDS = ("title", "abstract", "affiliation", "keyword", "comment")
_ID_FIELDS = {
    "arxiv": "arxiv",
    "doi": "doi",
    "bibcode": "external_system_identifiers.value",
    "inspire": "recid",
}
_TYPE_CODES = {"thesis": "t", "book": "b", "inproceedings": "c", "proceedings": "proceedings"}
_TYPES_NOT_HELD = ("abstract", "erratum", "editorial", "software", "dataset")
# INSPIRE's parser recurses once for each operand, and runs out of stack at about 70.
_MOST_OPERANDS = 12
_FIRST_YEAR = 1500


class InspireDialect(Dialect):
    # Not `venue`: records have only the compressed name, such as Phys.Rev.D.
    checkable = (
        *("any", "title", "abstract", "affiliation", "keyword", "comment", "report_number"),
        *("author", "first_author", "category", "type", "date", "refereed", "citations"),
        "identifier",
    )
    everything = f"de >= {_FIRST_YEAR}"
    max_length = 3000

    def clause(self, clause: Clause) -> str | Wider | bool | None:
        match clause:
            case Text():
                return _text(clause)
            case Name():
                return _name(clause)
            case Tag("type", value) if value in _TYPE_CODES:
                return Wider(f"(tc {_TYPE_CODES[value]})")
            case Tag("type", value):
                return False if value in _TYPES_NOT_HELD else None
            case Tag(_, value):
                return _category(value)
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
        return _joined("and", parts)

    def any_of(self, parts: Sequence[str]) -> str:
        return _joined("or", parts)

    def without(self, keep: str, drop: str) -> str:
        return f"({keep} and not {drop})"


def identifier_term(identifier: Identifier) -> str | None:
    """The search for an identifier, unless INSPIRE cannot hold it. There is no escape for `"`."""
    field, value = _ID_FIELDS.get(identifier.scheme), identifier.value
    if field is None or re.search(r'["\\]', value):
        return None
    bare = identifier.scheme != "bibcode" and re.fullmatch(r"[\w./-]+", value)
    return f"{field}:{value}" if bare else f'{field}:"{value}"'


def _joined(operator: str, parts: Sequence[str]) -> str:
    if len(parts) > _MOST_OPERANDS:
        starts = range(0, len(parts), _MOST_OPERANDS)
        groups = [_joined(operator, parts[at : at + _MOST_OPERANDS]) for at in starts]
        return _joined(operator, groups)
    return parts[0] if len(parts) == 1 else f"({f' {operator} '.join(parts)})"


def _phrase(text: str) -> str:
    # A colon starts a field even within quotes.
    return '"' + " ".join(re.sub(r'["“”\\*?:]', " ", text).split()) + '"'


def _stem(pattern: str) -> str:
    """What stands before the first wildcard. INSPIRE has only a trailing `*`."""
    return re.split(r"[*?]", pattern)[0]


def _text(text: Text) -> str | Wider | None:
    prefix = _PREFIXES[text.field]
    if not text.wildcard:
        # In a journal, commas set off volume and page.
        value = text.value.replace(",", " ") if text.field == "venue" else text.value
        return prefix + _phrase(value)
    stem = _stem(text.value)
    if not stem or text.field not in _WILDCARD_FIELDS:
        return None
    # A value without quotes runs on into what follows, unless a bracket ends it.
    native = f"({prefix}{stem}*)"
    return native if text.value == f"{stem}*" else Wider(native)


def _name(name: Name) -> Wider | None:
    """Sources split names in different places, so this asks for the last word and an initial."""
    field = "fa" if name.field == "first_author" else "a"
    if name.wildcard:
        stem = _stem(name.family)
        # The word Collaboration is not part of what INSPIRE stores.
        if not stem or "collaboration".startswith(stem.lower()):
            return None
        return Wider(f"(({field} {stem}*) or (cn {stem}*))")
    whole = f"{name.given or ''} {name.family}"
    group = re.sub(r"(?i)^\s*the\b|\bcollaborations?\b", " ", whole)
    last = re.findall(r"[^\W_]+(?:'[^\W_]+)*", name.family)[-1:]
    if not words(group) or not last:
        return None
    if name.is_collaboration:
        return Wider(f"(cn {_phrase(group)} or {field} {_phrase(group)})")
    given, forms = words(name.given or ""), name_forms(last[0])
    if given and given[0][0].isalpha() and not {"and", "or", "not"}.intersection(forms):
        # In quotes this would be a phrase, and "Riess, A" would miss "Riess, Adam".
        terms = [f"({field} {form}, {given[0][0]})" for form in forms]
        if len(given[0]) > 1:  # It may be half of a double family name.
            terms.append(f"{field} {_phrase(whole)}")
    else:
        terms = [f"{field} {_phrase(form)}" for form in forms]
    if not given or len(given[0]) > 1:
        terms.append(f"cn {_phrase(group)}")
    return Wider(_joined("or", terms))


def _category(value: str) -> Wider | None:
    # INSPIRE compares with case: astro-ph.CO, but cond-mat.str-el.
    archive, dot, subject = value.lower().partition(".")
    field = "arxiv_eprints.categories"
    if _stem(value) != value:
        return Wider(f"({field}:{_stem(archive)}*)") if _stem(archive) else None
    if dot:
        return Wider(f'{field}:"{archive}.{subject.upper() if len(subject) == 2 else subject}"')
    return Wider(f'({field}:"{archive}" or {field}:{archive}.*)')


def _years(dates: Dates) -> Wider | None:
    """`date` tests each of a paper's dates, of which the record's is one. Many have no month."""
    ends = (dates.low, dates.high)
    low, high = (end.year if end and end.year >= _FIRST_YEAR else None for end in ends)
    if low and high:
        return Wider(f"date {low}->{high}")
    if low or high:
        return Wider(f"date >= {low}" if low else f"date <= {high}")
    return None
