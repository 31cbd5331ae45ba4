"""What a query means on a Record."""

import re
import unicodedata
from collections.abc import Callable, Iterable
from fnmatch import fnmatchcase
from functools import lru_cache

from bibfed.model.author import Author
from bibfed.model.record import Record
from bibfed.model.text import fold, words
from bibfed.model.wordlists import PARTICLES, SMALL_WORDS, UMLAUTS
from bibfed.query.tree import And, Dates, Flag, HasId, Name, Not, Numbers, Or, Query, Tag, Text

_TEXTS: dict[str, Callable[[Record], Iterable[str | None]]] = {
    "title": lambda record: [record.title],
    "abstract": lambda record: [record.abstract],
    "affiliation": lambda record: (each for a in record.authors for each in a.affiliations),
    "keyword": lambda record: record.keywords,
    "venue": lambda record: [record.venue, record.journal_ref],
    "comment": lambda record: [record.comment],
    "report_number": lambda record: record.report_numbers,
    "full": lambda record: [record.title, record.abstract, *record.keywords],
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
_GREEK = {
    letter: unicodedata.name(letter).split()[-1].lower().replace("lamda", "lambda")
    for letter in "αβγδεζηθικλμνξοπρστυφχψω"
}
_GREEK_NAMED = str.maketrans({letter: f" {name} " for letter, name in _GREEK.items()})
_GREEK_NAME = re.compile(rf"\b(?:var)?({'|'.join(_GREEK.values())})\b")


def matches(query: Query, record: Record) -> bool:
    """A missing field meets no clause. A partial date meets any range that it overlaps."""
    match query:
        case And(operands):
            return all(matches(operand, record) for operand in operands)
        case Or(operands):
            return any(matches(operand, record) for operand in operands)
        case Not(operand):
            return not matches(operand, record)
        case Text(field):
            return any(text and _has_text(text, query) for text in _TEXTS[field](record))
        case Name(field):
            authors = record.authors[:1] if field == "first_author" else record.authors
            return any(_is_named(author, query) for author in authors)
        case Tag(field, value):
            return _has_tag(record, field, value)
        case Dates(field, low, high):
            date = {"date": record.date, "updated": record.updated}.get(field)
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
    forms = [written, fold(written), fold(written.translate(UMLAUTS))]
    forms += [re.sub(r"([aou])e|(a)a", r"\1\2", form) for form in forms[1:]]
    return tuple(dict.fromkeys(forms))


def _has_tag(record: Record, field: str, value: str) -> bool:
    match field:
        case "type":
            return record.type == value
        case "category" | "primary_category":
            held = record.categories if field == "category" else [record.primary_category or ""]
            forms = (value.lower(), f"{value.lower()}.*")
            return any(fnmatchcase(each.lower(), form) for each in held for form in forms)
        case "orcid":
            return any(author.orcid == value for author in record.authors)
        case "bibstem":
            return _bibstem(record.bibcode or "").lower() == value.lower()
        case "volume" | "page":
            return _locator(value) in map(_locator, _locators(record, field))
    return False


def _bibstem(bibcode: str) -> str:
    """A bibcode's journal. The Astrophysical Journal's Letters differ from it only by their L."""
    journal = bibcode[4:9].rstrip(".")
    return "ApJL" if journal == "ApJ" and bibcode[13] == "L" else journal


def _locators(record: Record, field: str) -> list[str]:
    """A record's volume or first page; failing that, whatever in its journal reference may be."""
    if own := record.volume if field == "volume" else record.pages:
        return [own, re.split(r"\s*[-–—]", own)[0]]
    # In Phys.Rev.D76 the letter is the series; in 500:L93 it belongs to the page.
    pattern = r"\d+" if field == "volume" else r"(?<![\w-])[A-Za-z]?\d+"
    return re.findall(pattern, record.journal_ref or "")


def _locator(text: str) -> str:
    return text.lower().lstrip("0")


def _has_text(text: str, wanted: Text) -> bool:
    if _text_pattern(wanted.value, wanted.wildcard)(_spaced(text)):
        return True
    if wanted.wildcard:
        return False
    if wanted.field == "venue":
        return _names_venue(text, wanted.value)
    named = _greek_phrase(wanted.value)
    return bool(named and _text_pattern(named, False)(_spaced(_name_greek(text))))


@lru_cache(maxsize=4096)
def _greek_phrase(value: str) -> str | None:
    """A phrase with its Greek symbols named, so that Lyα, Ly$\\alpha$ and Ly alpha agree.
    None if it has no such symbol, as in a word of the Greek language."""
    named = _name_greek(value)
    is_symbolic = len(value) == 1 or re.search("[a-z]", fold(value))
    return named if is_symbolic and _GREEK_NAME.search(named) else None


def _name_greek(text: str) -> str:
    return _GREEK_NAME.sub(r"\1", _spaced(text).translate(_GREEK_NAMED))


def _names_venue(text: str, value: str) -> bool:
    """Whether a venue or journal reference has the words of `value` in a row, either of the two
    being abbreviated or compact: Physical Review D, Phys. Rev. D 76 and Phys.Rev.D76 agree."""
    held, wanted = _venue_words(text), _venue_words(value)
    if len(wanted) == 1:
        # One word is too little to tell Nature from Nat. or JHEP from J.
        (word,) = wanted
        return any(each.startswith(word[:-1]) if "." in word else each == word for each in held)
    starts = range(len(held) - len(wanted) + 1) if wanted else ()
    return any(all(map(_same_venue_word, held[start:], wanted)) for start in starts)


@lru_cache(maxsize=4096)
def _venue_words(text: str) -> list[str]:
    """Words, each with its dot if it has one, and numbers apart from them: D76 is D and 76."""
    found = re.findall(r"[^\W\d_]+\.?|\d+", unicodedata.normalize("NFC", text).lower())
    # A is a series as well as an article.
    return [fold(word) for word in found if len(word) == 1 or word not in SMALL_WORDS]


def _same_venue_word(one: str, other: str) -> bool:
    short, long = sorted((one, other), key=lambda word: len(word.rstrip(".")))
    stem = short.rstrip(".")
    # A letter may be a series, and only J., R. and Z. are the usual initials of words.
    may_be_cut = stem.isalpha() and (stem in "jrz" or len(stem) + short.endswith(".") > 2)
    return long.startswith(stem) if may_be_cut else long.rstrip(".") == stem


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
    if author.given and len(author.family.rstrip(".")) == 1 and author.family.isupper():
        # A source that expects the family name last has read "Hinton G. E." backwards.
        turned = Author.parse(author.name)
        return _is_person_or_group(author, name) or _is_person_or_group(turned, name)
    return _is_person_or_group(author, name)


def _is_person_or_group(author: Author, name: Name) -> bool:
    if name.wildcard:
        parts = words(author.family)
        return any(fnmatchcase(each, fold(name.family)) for each in (*parts, "-".join(parts)))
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
    return _plain(text if not text or text.isascii() else text.lower().translate(UMLAUTS))


def _same_person(
    given: list[str], family: list[str], asked_given: list[str], asked_family: list[str]
) -> bool:
    whole, asked_whole = given + family, asked_given + asked_family
    # Either side may have split a compound name too late, leaving its first part a given name.
    if len(family) > len(asked_family) and asked_whole[-len(family) :] == family:
        asked_given = asked_whole[: -len(family)]
    elif len(asked_family) >= len(family) and whole[-len(asked_family) :] == asked_family:
        given = whole[: -len(asked_family)]
    elif _core(family) != _core(asked_family):
        return False
    if not asked_given:
        return True
    if len(asked_given) > 1 and given[:1] == ["".join(asked_given)]:  # Po-Ling, signed Poling
        return True
    asked_given = [word for word in asked_given if word not in PARTICLES] or asked_given
    return bool(given) and all(
        ours == theirs or (min(len(ours), len(theirs)) == 1 and ours[0] == theirs[0])
        for ours, theirs in zip(given, asked_given, strict=False)
        if ours not in PARTICLES or ours is given[0]
    )


def _core(family: list[str]) -> list[str]:
    return [word for word in family[:-1] if word not in PARTICLES] + family[-1:]
