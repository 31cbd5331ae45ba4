"""Queries in ADS's language, with every operator and bracket written out."""

import re
from collections.abc import Sequence

from bibfed.plugin import Clause, Dates, Dialect, Flag, HasId, Name, Numbers, Tag, Text, Wider
from bibfed_ads import terms
from bibfed_ads.records import DOCTYPES
from bibfed_ads.terms import either

# `abs:` would include titles and keywords. A term with no prefix is called bare.
_PREFIXES = {
    "any": "",
    "title": "title:",
    "abstract": "abstract:",
    "affiliation": "aff:",
    "keyword": "keyword:",
    "comment": "pubnote:",
    "full": "full:",
}
_TERM = r'[^\W_]+|"[^"]*"'
_BARE = re.compile(_TERM)
_ONE_WORD = re.compile(rf'({"|".join(_PREFIXES.values())})([^\W\d_]+|"[^\s\d"]* ?")')
# A long word or compound that was typed in capitals, as `terms.text` marks it.
_LOWERED = re.compile(r'"(?:\w{9,}|\S+ )"')
_MAY_BE_DROPPED = re.compile(rf"(?:title|abstract|abs|keyword|pubnote|full):(?:{_TERM})(?:~\d+)?")
# ADS allows 1,024 clauses. A bare term expands to about 10, or 23 if it is a phrase or is made
# safe for an AND. These limits and `max_length` keep a query below that.
_MOST_BARE_IN_AND = 25
_MOST_BARE_IN_OR = 40
# No other archive's name starts with one of these, as math-ph does with math.
_DISTINCT_ARCHIVES = ("cs", "econ", "eess", "nlin", "physics", "stat")


class AdsDialect(Dialect):
    """Translates for ADS's parser, without knowing its stop words or synonyms."""

    checkable = tuple(
        "any title abstract affiliation keyword comment venue author first_author orcid category "
        "primary_category type date refereed citations identifier bibstem volume page".split()
    )
    searchable = ("added", "database", "full")
    everything = "*:*"
    max_length = 2700

    def clause(self, clause: Clause) -> str | Wider | bool | None:
        """One clause in ADS's language."""
        match clause:
            case Text("venue"):
                return terms.venue(clause)
            case Text("any", value) if value.endswith(","):
                return _with_comma(terms.text("", clause))
            case Text(field) if field in _PREFIXES:
                return terms.text(_PREFIXES[field], clause)
            case Name():
                return terms.name(clause)
            case Tag("type", "other"):
                named = [f"doctype:{each}" for each, kind in DOCTYPES.items() if kind != "other"]
                return self.without(self.everything, either(named))
            case Tag(field, value):
                return _tag(field, value)
            case Dates("date"):
                return _dates(clause)
            case Dates("added"):
                return _entry_dates(clause)
            case Numbers(_, low, high):
                return f"citation_count:[{low or 0} TO {'*' if high is None else high}]"
            case Flag(_, refereed):
                return "property:refereed" if refereed else "property:notrefereed"
            case HasId(_, identifier):
                if identifier.scheme not in ("arxiv", "doi", "bibcode", "ascl"):
                    return False
                native = f"identifier:{terms.quoted_identifier(identifier)}"
                return Wider(native) if "?" in native else native
        return None

    def all_of(self, parts: Sequence[str]) -> str:
        """All of the parts. Bare words among them may be stop words, or an author's name."""
        bare = list(filter(_BARE.fullmatch, parts))
        typed = " ".join(each.strip('"') for each in bare if _has_letter(each))
        # The end of a very long text is sought in titles, abstracts and keywords alone.
        surplus = set(bare[_MOST_BARE_IN_AND:])
        parts = _unshouted([f"abs:{each}" if each in surplus else each for each in parts])
        words = [each for each in parts if _BARE.fullmatch(each) and _has_letter(each)]
        others = [each for each in parts if each not in words]
        words = list(dict.fromkeys(terms.term(word.strip('", ')) for word in words))
        required = list(map(_unless_stop_word, words))
        if words and not surplus and all(map(_MAY_BE_DROPPED.fullmatch, others)):
            # Nothing but stop words must not find everything.
            required.append(either([*words, *others]))
        if len(words) > 1 and (authors := terms.author_of(typed)):
            required = [either([_every(required), *authors])]
        return _every(required + others)

    def any_of(self, parts: Sequence[str]) -> str:
        """Any of the parts. Many bare terms go field by field, which takes fewer clauses."""
        bare = list(filter(_BARE.fullmatch, parts))
        if len(bare) <= _MOST_BARE_IN_OR:
            return either(list(parts))
        by_field = [f"{field}:{either(bare)}" for field in ("abs", "author", "bibstem")]
        years = [f"year:{each}" for each in bare if re.fullmatch("[0-9]{4}", each)]
        return either([*by_field, *years, *(each for each in parts if not _BARE.fullmatch(each))])


def _with_comma(native: str | Wider | None) -> str | Wider | None:
    """A bare word with its comma, which ADS ignores. `all_of` sees a family name end there."""
    if isinstance(native, str) and _ONE_WORD.fullmatch(native):
        return '"' + native.strip('"') + ',"'
    return native


def _unless_stop_word(word: str) -> str:
    """A part of an AND that requires a bare word, unless it is a stop word.

    ADS drops a stop word from titles and abstracts but still seeks it among the authors, so a bare
    "the" finds nothing. Where `title:the` is dropped, `(*:* AND title:the)` is every record.
    """
    return f"({word} OR (*:* AND title:{word}))"


def _unshouted(parts: list[str]) -> list[str]:
    """The parts, with their single words in lower case if those make up a text in capitals."""
    single = {part: word for part in parts if (word := _ONE_WORD.fullmatch(part))}
    typed = (
        word[2].upper() if _LOWERED.fullmatch(word[2]) else word[2] for word in single.values()
    )
    if not terms.is_shouted(" ".join(typed)):
        return parts
    return [part.lower() if part in single else part for part in parts]


def _has_letter(text: str) -> bool:
    return any(map(str.isalpha, text))


def _every(parts: list[str]) -> str:
    return parts[0] if len(parts) == 1 else f"({' AND '.join(parts)})"


def _tag(field: str, value: str) -> str | Wider | None:
    match field:
        case "type":
            return either([f"doctype:{each}" for each, kind in DOCTYPES.items() if kind == value])
        case "category":
            return _category(value)
        case "primary_category":
            # ADS has no field for it. It is the first of a record's categories.
            native = _category(value)
            return Wider(native) if isinstance(native, str) else native
        case "bibstem" | "orcid":
            return f"{field}:{terms.term(value)}"
        case "database":
            return terms.collections([value.lower()])
        case "volume":
            return terms.volume(value)
        case "page":
            return terms.page(value)
    return None


def _category(value: str) -> str | Wider | None:
    """The index has categories without dots and hyphens, so `math.*` also finds math-ph."""
    stem = value.lower().removesuffix("*").removesuffix(".")
    if re.search(r"[*?]", stem):
        pattern = re.sub(r"[*?]+", "*", re.sub(r"[.-]", "", stem) + "*")
        return None if pattern[0] == "*" else Wider(f'arxiv_class:"{pattern}"')
    if not stem.strip(".-"):
        return None
    if "." in stem and not value.endswith("*"):
        return f'arxiv_class:"{value}"'
    native = f'arxiv_class:"{stem}*"'
    return native if "-" in stem or stem in _DISTINCT_ARCHIVES else Wider(native)


def _dates(dates: Dates) -> str | Wider:
    low, high = dates.low, dates.high
    if not any(end and end.month for end in (low, high)):
        if low and high and low.year >= 1000:
            # The short forms let more references share a request.
            return f"year:{low.year}" if low == high else f"year:{low.year}-{high.year}"
        return f"year:[{low.year if low else '*'} TO {high.year if high else '*'}]"
    # Most records have no day, and a bound with one would lose those of its month.
    start = f"{low.start.year:04}-{low.start.month:02}" if low else "*"
    end = f"{high.end.year:04}-{high.end.month:02}" if high else "*"
    native = f"pubdate:[{start} TO {end}]"
    return Wider(native) if any(each and each.day for each in (low, high)) else native


def _entry_dates(dates: Dates) -> str:
    """Whole days. `entdate` would lose the first day's records, and an open start finds nothing."""
    first = dates.low.start.date() if dates.low else "1000-01-01"
    last = f'"{dates.high.end.date()}T23:59:59Z"' if dates.high else "*"
    return f'entry_date:["{first}T00:00:00Z" TO {last}]'
