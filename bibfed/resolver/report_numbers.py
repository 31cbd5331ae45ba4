"""Finding the numbers that institutions give their reports and notes, and comparing them."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator

from bibfed.model.record import Record

ReportNumber = tuple[str | int, ...]
"""The words of the series, then the numbers: `("vega", "conf", 21, 4)`."""

# Two groups of digits, or one that is no year, so that ICRC-2019 and COVID-19 are not taken.
_IN_TEXT = re.compile(
    r"\b[A-Z]{2,}(?:[-/_][A-Za-z]+){0,4}(?:[-/_]\d+(?:[-/_]\d+)+|[-_][A-Z]?(?!(?:19|20)\d\d\b)\d{3,})"
)
# A whole field that names a series and a number in it: GCN Circular 27001, CMS Note 2020/003.
_IN_SERIES = re.compile(
    r"(?!.*\b(?:Version|Release|Accessed|Visited|Retrieved|Chapter|Vol|Volume|Pages?)\b)"
    r"(?:[A-Z][A-Za-z.]*,? ){1,5}(?:no\. ?|#)?(?!(?:19|20)\d\d\.?$)\d+(?:[-/]\d+)?\.?"
)
_OTHER_NUMBERS = re.compile(r"(?i)arxiv|doi|is[bs]n|pmi?[cd]")
_PART = re.compile(r"[^\W\d_]+|\d{1,12}")
_VERSION = re.compile(r"(?i)(?<=\d)\W?(?:v|rev)\W?\d+$")
_REMARK_FIELDS = frozenset("note howpublished series number n1 m1 genre type eprint".split())


def report_numbers(record: Record) -> set[ReportNumber]:
    """A record's report numbers, from their own field or from where a citation prints them."""
    given = list(record.report_numbers)
    if record.type == "report" and record.issue and not record.volume:
        given.append(record.issue)
    found = [each for text in given for each in _IN_TEXT.findall(text) or [text]]
    return _parsed(found) or numbers_in((record.venue, record.issue, record.volume))


def mentioned_numbers(record: Record) -> set[ReportNumber]:
    """The report numbers in a record's notes, comment and links."""
    return numbers_in(_remarks(record))


def series_numbers(record: Record) -> set[ReportNumber]:
    """The numbers of a record without a volume, where blanks set them off or they stand alone."""
    found = [text for text in (record.venue, *_remarks(record)) if _IN_SERIES.fullmatch(text or "")]
    return _parsed(filter(None, [*found, None if record.venue else record.issue]))


def _remarks(record: Record) -> Iterator[str | None]:
    yield record.comment
    yield from (link.url for link in record.links)
    for fields in record.extra.values():
        yield from (str(fields[name]) for name in fields if name.lower() in _REMARK_FIELDS)


def numbers_in(texts: Iterable[str | None]) -> set[ReportNumber]:
    """The report numbers anywhere in these texts."""
    found = _IN_TEXT.findall(" ".join(filter(None, texts)))
    return _parsed(found) if found else set()


def _parsed(texts: Iterable[str]) -> set[ReportNumber]:
    """Numbers without their punctuation, leading zeros, century, version and trailing letters."""
    found = set()
    for text in texts:
        parts = _PART.findall(_VERSION.sub("", text).lower())
        while parts and not parts[-1].isdecimal():
            parts.pop()
        if parts and not _OTHER_NUMBERS.match(text):
            found.add(tuple(map(_part, parts)))
    return found


def _part(text: str) -> str | int:
    if not text.isdecimal():
        return text
    return int(text) % 100 if 1950 <= int(text) < 2050 else int(text)


def share_a_number(ours: set[ReportNumber], theirs: set[ReportNumber]) -> bool:
    """Whether some number is in both, perhaps once without its institution: TR-12, CS-TR-12."""
    return any(a[-len(b) :] == b[-len(a) :] for a in ours for b in theirs)


def share_a_series(ours: set[ReportNumber], theirs: set[ReportNumber]) -> bool:
    """Whether both have a number of the same series."""
    return not set(map(_series, ours)).isdisjoint(map(_series, theirs))


def _series(number: ReportNumber) -> ReportNumber:
    return tuple(part for part in number if isinstance(part, str))
