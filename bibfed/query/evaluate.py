"""What a query means on a Record."""

import re
from collections.abc import Callable, Iterable
from fnmatch import fnmatchcase
from functools import lru_cache

from bibfed.model.author import PARTICLES, Author
from bibfed.model.record import Record
from bibfed.model.text import fold, words
from bibfed.query.tree import And, Dates, Flag, HasId, Name, Not, Numbers, Or, Query, Tag, Text

_TEXTS: dict[str, Callable[[Record], Iterable[str | None]]] = {
    "title": lambda record: [record.title],
    "abstract": lambda record: [record.abstract],
    "affiliation": lambda record: (each for a in record.authors for each in a.affiliations),
    "keyword": lambda record: record.keywords,
    "venue": lambda record: [record.venue, record.journal_ref],
    "comment": lambda record: [record.comment],
    "report_number": lambda record: record.report_numbers,
    "any": lambda record: [
        record.title,
        record.abstract,
        *record.keywords,
        record.venue,
        record.journal_ref,
        record.comment,
        *record.report_numbers,
        *(author.name for author in record.authors),
    ],
}
_UMLAUTS = str.maketrans({"ä": "ae", "ö": "oe", "ü": "ue", "ø": "oe", "å": "aa"})


def matches(query: Query, record: Record) -> bool:
    """A missing field meets no clause. A partial date meets any range that it overlaps."""
    match query:
        case And(operands):
            return all(matches(operand, record) for operand in operands)
        case Or(operands):
            return any(matches(operand, record) for operand in operands)
        case Not(operand):
            return not matches(operand, record)
        case Text(field, value, wildcard):
            pattern = _text_pattern(value, wildcard)
            return any(text and pattern(_spaced(text)) for text in _TEXTS[field](record))
        case Name(field):
            authors = record.authors[:1] if field == "first_author" else record.authors
            return any(_is_named(author, query) for author in authors)
        case Tag("type", value):
            return record.type == value
        case Tag(_, value):
            forms = (value.lower(), f"{value.lower()}.*")
            return any(fnmatchcase(each.lower(), f) for each in record.categories for f in forms)
        case Dates(field, low, high):
            date = record.date if field == "date" else record.updated
            if date is None:
                return False
            return (not low or date.end >= low.start) and (not high or date.start <= high.end)
        case Numbers(_, low, high):
            count = record.citation_count
            return count is not None and (low or 0) <= count and (high is None or count <= high)
        case Flag(_, value):
            return record.refereed is value
        case HasId(_, identifier):
            return record.has(identifier)
    raise TypeError(f"Only a source can evaluate {query!r}.")


def word_forms(word: str) -> tuple[str, ...]:
    """A folded word with its regular plurals or singulars: the only stemming done locally."""
    if len(word) < 3 or not word.isalpha():
        return (word,)
    if word.endswith("y") and word[-2] not in "aeiou":
        return word, word[:-1] + "ies"
    if word.endswith(("ss", "x", "ch", "sh")):
        return word, word + "es", word + "s"
    if not word.endswith("s"):
        return word, word + "s"
    forms = [word, word + "es", word[:-1]]
    if word.endswith("ies"):
        forms.append(word[:-3] + "y")
    elif word.endswith(("ses", "xes", "ches", "shes")):
        forms.append(word[:-2])
    return tuple(form for form in forms if len(form) > 2)


def name_forms(word: str) -> tuple[str, ...]:
    """A word of a name, then the other spellings that agree with it locally, in lower case:
    Müller gives `muller` and `mueller` too. Wider text for a Name must find them all."""
    written = word.lower()
    forms = [written, fold(written), fold(written.translate(_UMLAUTS))]
    forms += [re.sub(r"([aou])e|(a)a", r"\1\2", form) for form in forms[1:]]
    return tuple(dict.fromkeys(forms))


@lru_cache(maxsize=64)
def _spaced(text: str) -> str:
    return f" {' '.join(words(text))} "


@lru_cache(maxsize=4096)
def _text_pattern(value: str, wildcard: bool) -> Callable[[str], object]:
    if wildcard:
        pattern = fold(value)
        return lambda text: any(fnmatchcase(word, pattern) for word in text.split())
    phrase = " ".join(f"(?:{'|'.join(word_forms(word))})" for word in words(value))
    return re.compile(f" {phrase} ").search


def _is_named(author: Author, name: Name) -> bool:
    if name.wildcard:
        return any(fnmatchcase(word, fold(name.family)) for word in words(author.family))
    if author.is_collaboration or name.is_collaboration:
        wanted = words(f"{name.given or ''} {name.family}")
        return f" {' '.join(wanted).removeprefix('the ')} " in _spaced(author.name)
    # Müller is also written Muller and Mueller.
    return any(
        _same_person(
            spell(author.given), spell(author.family), spell(name.given), spell(name.family)
        )
        for spell in (_plain, _transliterated)
    )


@lru_cache(maxsize=16_384)
def _plain(text: str | None) -> list[str]:
    return words(text or "")


def _transliterated(text: str | None) -> list[str]:
    return _plain(text if not text or text.isascii() else text.lower().translate(_UMLAUTS))


def _same_person(
    given: list[str], family: list[str], asked_given: list[str], asked_family: list[str]
) -> bool:
    whole = given + family
    if family == asked_given + asked_family:  # "Garcia Bellido" read as given and family name
        return True
    # Where a source split a compound name too late, its first part is among the given names.
    if len(asked_family) >= len(family) and whole[-len(asked_family) :] == asked_family:
        given = whole[: -len(asked_family)]
    elif _core(family) != _core(asked_family):
        return False
    if not asked_given:
        return True
    asked_given = [word for word in asked_given if word not in PARTICLES] or asked_given
    return bool(given) and all(
        ours == theirs or (min(len(ours), len(theirs)) == 1 and ours[0] == theirs[0])
        for ours, theirs in zip(given, asked_given, strict=False)
        if ours not in PARTICLES or ours is given[0]
    )


def _core(family: list[str]) -> list[str]:
    return [word for word in family[:-1] if word not in PARTICLES] + family[-1:]
