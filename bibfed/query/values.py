"""From a field and what the user wrote for it to a clause. The builder and parser share this."""

import datetime as dt
import re
import unicodedata

from bibfed.errors import InputError, QueryError, suggestion
from bibfed.model.author import Author
from bibfed.model.dates import PartialDate
from bibfed.model.identifier import Identifier
from bibfed.model.text import decode_accents, words
from bibfed.model.wordlists import PARTICLES
from bibfed.model.work_types import TYPES, work_type
from bibfed.query.tree import (
    MAX_VALUE_LENGTH,
    Clause,
    Dates,
    Flag,
    HasId,
    Name,
    Numbers,
    Query,
    Tag,
    Text,
    all_of,
    any_of,
)

TEXT_FIELDS = (
    "any",
    "title",
    "abstract",
    "affiliation",
    "keyword",
    "venue",
    "comment",
    "report_number",
    "full",
)
RANGE_FIELDS = ("year", "date", "updated", "added", "citations")
FIELDS = (
    *TEXT_FIELDS,
    *RANGE_FIELDS,
    "author",
    "first_author",
    "orcid",
    "category",
    "primary_category",
    "database",
    "bibstem",
    "volume",
    "page",
    "type",
    "refereed",
    "identifier",
)
Bound = str | int | dt.date | PartialDate | None

_PATTERN = re.compile(r"(?:[^\W_]|[*?])+")
_TRUTH = {"true": True, "yes": True, "false": False, "no": False}
# For each field whose value is matched whole: a pattern whose first group is kept, and examples.
_TAG_SHAPES = {
    "category": (r"([A-Za-z0-9.*?-]+)", "astro-ph.CO, hep-th or cs"),
    "orcid": (r"(?:\S*orcid\.org/)?((?:[0-9]{4}-){3}[0-9]{3}[0-9Xx])", "0000-0002-1825-0097"),
    "database": (r"([A-Za-z]+)", "astronomy or physics"),
    "bibstem": (r"([A-Za-z][A-Za-z0-9&+.]*)", "ApJ, A&A or PhRvL"),
    "volume": (r"([A-Za-z0-9][A-Za-z0-9.-]*)", "116"),
    "page": (r"([A-Za-z0-9][A-Za-z0-9.]*)(?:[-–—]+[A-Za-z0-9]+)?", "1009, L12 or 061102"),
}
_DAYS_IN = {"d": 1, "w": 7, "m": 30, "y": 365}
_BRACKET_RANGE = re.compile(r'\[\s*"?([^\s"]+)"?\s+TO\s+"?([^\s"]+?)"?\s*\]', re.IGNORECASE)
# 7d, or as ADS writes it, NOW-7DAYS.
_AGO = re.compile(r"(?:now-)?([0-9]{1,3})([dwmy])(?:(?:ay|onth|ear)s?)?")
_ET_AL = re.compile(r"(?<=[\w.]),? et\.? al\.?$")


def clause(field: str, value: str, *, quoted: bool = False) -> Query:
    """The clause for `field:value`. Quotes switch wildcards off in words and names."""
    if len(value) > MAX_VALUE_LENGTH:
        raise QueryError(f"A value may have {MAX_VALUE_LENGTH:,} characters. Shorten this one.")
    value = unicodedata.normalize("NFC", value)
    value = " ".join("".join(char if char.isprintable() else " " for char in value).split())
    if field in RANGE_FIELDS:
        return _read_range(field, value)
    if field == "identifier":
        return any_of(identifiers(value) or [HasId(field, Identifier.parse(value))])
    if not words(value):
        raise QueryError(f"{value!r} has no letter or digit to search for in {field}.")
    if field in TEXT_FIELDS:
        if not quoted and (compound := re.fullmatch(r"(\w[\w-]*)-(\w{2,}\*)", value)):
            # x-ray* becomes two terms: services split words at hyphens, and phrases take no star.
            return Text(field, compound[1]) & clause(field, compound[2])
        pattern = None if quoted else _pattern(value)
        return Text(field, pattern or decode_accents(value), bool(pattern))
    if field in ("author", "first_author"):
        first, *others = _people(value)
        return all_of([_name(field, first, quoted), *(_name("author", o, quoted) for o in others)])
    if field == "refereed":
        if value.lower() not in _TRUTH:
            raise QueryError(f"refereed is true or false, not {value!r}.")
        return Flag(field, _TRUTH[value.lower()])
    return Tag(field, _tag(field, value))


def identifiers(value: str) -> list[HasId]:
    """The clause for an identifier, or for each of several between commas. Empty for other text."""
    # A DOI may have commas of its own.
    for parts in (value.split(","), [value]):
        found = list(filter(None, map(Identifier.try_parse, parts)))
        if len(found) == len(parts):
            return [HasId("identifier", each) for each in found]
    return []


def between(field: str, low: Bound, high: Bound) -> Clause:
    """An inclusive range, open where a bound is None."""
    if low is None and high is None:
        raise QueryError(f"A range of {field} needs at least one end.")
    if field == "citations":
        least, most = (None if end is None else _count(end) for end in (low, high))
        result: Clause = Numbers(field, least, most)
        backwards = least is not None and most is not None and least > most
    else:
        first, last = (None if end is None else _date(end) for end in (low, high))
        result = Dates("date" if field == "year" else field, first, last)
        backwards = first is not None and last is not None and first.start > last.end
    if backwards:
        raise QueryError(f"The range of {field} from {low} to {high} is backwards. Swap its ends.")
    return result


def _pattern(value: str) -> str | None:
    word = value.rstrip(".,;:!")
    # A question's mark, the star of Sgr A* and the power in chi**2 are text.
    if "**" in word:
        return None
    if re.fullmatch(r"[^?]+\?|[A-Z]\*", word):
        word = word[:-1]
    return word if _PATTERN.fullmatch(word) and ("*" in word or "?" in word) else None


def _people(value: str) -> list[str]:
    """The names in "Penzias & Wilson" or "Riess et al.". A group's name may have an "and" too."""
    value = _ET_AL.sub("", value)
    names = re.split(r"; |,? (?:&|and) ", value)
    are_people = all(re.fullmatch(r"\S+|.*[,.].*", name) and words(name) for name in names)
    return names if are_people and not value.endswith(",") else [value]


def _name(field: str, value: str, quoted: bool) -> Name:
    if value.startswith("^"):
        field, value = "first_author", value[1:]
    # A pattern may follow the first half of a double name, as in Vega-R*.
    head, hyphen, tail = value.rpartition("-")
    if not quoted and (head.isalpha() or not hyphen) and (pattern := _pattern(head + tail)):
        return Name(field, head + hyphen + pattern[len(head) :], wildcard=True)
    value = value.replace("_", " ").strip()
    *leading, _ = value.split() or [""]
    # "Di Li" is more often a whole name than a surname; "Del Maestro" is not.
    particles = all(
        word.lower() in PARTICLES and word not in ("Di", "Bin", "Da") for word in leading
    )
    author = Author.parse(value)
    if not author.is_collaboration and (value.endswith(",") or (leading and particles)):
        author = Author(decode_accents(value.rstrip(", ")))
    if not words(author.family):
        raise QueryError(f"{value!r} has no family name. Write it as 'Family, Given'.")
    given = author.given if words(author.given or "") else None
    if given and re.fullmatch(r"[A-Z]{2,3}", given) and not author.family.isupper():
        given = " ".join(given)  # Dialects take a word for a name, so "GE" becomes two initials.
    return Name(field, author.family, given, author.is_collaboration)


def _type(value: str) -> str:
    known = work_type(value)
    if not known or (known == "other" and value.lower() not in ("other", "misc")):
        hint = suggestion(value, TYPES)
        raise QueryError(f"Unknown type {value!r}.{hint} The types are {', '.join(TYPES)}.")
    return known


def _tag(field: str, value: str) -> str:
    if field == "type":
        return _type(value)
    pattern, examples = _TAG_SHAPES[field.removeprefix("primary_")]
    if not (match := re.fullmatch(pattern, value)):
        noun = field.removeprefix("primary_")
        raise QueryError(f"{value!r} is not a possible {noun}. One looks like {examples}.")
    return match[1].upper() if field == "orcid" else match[1]


def _count(value: Bound) -> int:
    if not re.fullmatch(r"[0-9]{1,9}", str(value)):
        raise QueryError(f"{value!r} is not a number of citations.")
    return int(str(value))


def _read_range(field: str, value: str) -> Clause:
    value = value.replace("–", "-")
    if comparison := re.fullmatch(r"([<>])(=?)(.+)", value):
        upward, end = comparison[1] == ">", comparison[3]
        bound = end if comparison[2] else _beside(field, end, upward)
        return between(field, bound, None) if upward else between(field, None, bound)
    number = r"\d+" if field == "citations" else r"\d{4}"
    ends = (
        _BRACKET_RANGE.fullmatch(value)
        or re.fullmatch(r"(.*?)\.\.(.*)", value)
        or re.fullmatch(rf"({number}|\*|)-({number}|\*|)", value)
    )
    low, high = (end.strip() for end in ends.groups()) if ends else (value, value)
    if not ends and field != "citations" and _AGO.fullmatch(value.lower()):
        high = ""  # 7d is the last seven days, and not the one day a week ago.
    if field != "citations" and low == high:
        low = high = low.rstrip("*")
    return between(field, *(None if end in ("", "*") else end for end in (low, high)))


def _date(bound: str | int | dt.date | PartialDate) -> PartialDate:
    """A date, which may be relative to today in UTC: `today`, `yesterday`, `7d`, `2w`, `1y`."""
    if not isinstance(bound, str):
        return PartialDate.parse(bound)
    text = {"today": "0d", "now": "0d", "yesterday": "1d"}.get(bound.lower(), bound)
    if ago := _AGO.fullmatch(text.lower()):
        days = dt.timedelta(int(ago[1]) * _DAYS_IN[ago[2]])
        return PartialDate.parse(today() - days)
    # arXiv's 202301 is a month.
    return PartialDate.parse(f"{text[:4]}-{text[4:]}" if re.fullmatch(r"\d{6}", text) else text)


def today() -> dt.date:
    return dt.datetime.now(dt.UTC).date()


def _beside(field: str, end: str, upward: bool) -> Bound:
    """The nearest value past `end`, at the same precision."""
    if field == "citations":
        return _count(end) + (1 if upward else -1)
    date, second = _date(end), dt.timedelta(seconds=1)
    try:
        past = PartialDate.parse(date.end + second if upward else date.start - second)
    except OverflowError as error:
        raise InputError(f"There is no date beyond {end}.") from error
    return PartialDate(
        past.year, date.month and past.month, date.day and past.day, date.time and past.time
    )
