"""Where a record says that it appeared, and comparing volumes, issues and pages."""

from __future__ import annotations

import re
from functools import lru_cache

from bibfed.model.record import Record
from bibfed.model.wordlists import MONTHS, PLACEHOLDERS
from bibfed.resolver.report_numbers import (
    mentioned_numbers,
    numbers_in,
    report_numbers,
    series_numbers,
)
from bibfed.resolver.venues import same_venue
from bibfed.resolver.versions import is_preprint

PREPRINT = "preprint"
UNPLACED = "record without a venue"
ARTICLE = "journal article"
PROCEEDINGS = "proceedings paper"
ABSTRACT = "meeting abstract"
BOOK = "book"
REPORT = "report"
THESIS = "thesis"
SOFTWARE = "software or data record"

_KIND_BY_TYPE = {
    "inproceedings": PROCEEDINGS,
    "chapter": PROCEEDINGS,
    "abstract": ABSTRACT,
    "book": BOOK,
    "proceedings": BOOK,
    "report": REPORT,
    "thesis": THESIS,
    "software": SOFTWARE,
    "dataset": SOFTWARE,
}
# The journals and series that print the papers of many meetings.
_SERIES = (
    r"\bconf\w*\W+(?:ser|proc)|\bweb (?:of )?conf|^pos\b|proceedings of science|\bproc\w*\W+suppl"
    r"|\b(?:proc)?spie\b|\blect\w*\W+notes|^pmlr$|\bproc\w*\W+(?:of )?mach\w*\W+learn"
)
_KIND_BY_VENUE = {
    THESIS: r"\b(?:dissertations?|thesis)\b",
    SOFTWARE: r"\b(?:ascl|source code library|zenodo|vizier|data catalog|github)\b",
    ABSTRACT: r"\babstracts?\b|\bbaas\b|bulletin of the american \w+ society"
    r"|\b(?:aas|aps|agu|egu|dps|iau|cospar|american astronomical society)\b"
    r".*\b(?:meeting|assembly)",
    PROCEEDINGS: r"\b(?:conf(?:erences?)?|symp(?:osium)?|workshops?|congress|colloquium|meeting)\b"
    rf"|{_SERIES}",
}
_MEETINGS_A_YEAR = 3
_NO_VALUE = PLACEHOLDERS | {"none", "na"}
_NUMBER = re.compile(r"\d{1,12}")
_PAGES = re.compile(r"(\d{1,12})[A-Za-z]?(?:\s*[-‐‑–—]+\s*[A-Za-z]*(\d{1,12}))?")
# An article's or abstract's number in place of pages: 91500N, 03LT01, 252.12.
_ITEM_NUMBER = re.compile(r"#?(\d{5}[A-Z]|\d+[A-Z]+\d+|\d+\.\d+)(?:-[\d+]+)?")
# Ovid writes S14-S22 as Suppl-22, and spreadsheets turn 21-8 into 21-Aug.
_LAST_PAGE_ONLY = re.compile(r"(?i)suppl\w*\W*-\s*[a-z]?(\d{1,12})")
_MONTHS = list(map(str.title, MONTHS))
_MONTH = re.compile(rf"(?<=^\d\d-)(?:{'|'.join(_MONTHS)})$|^(?:{'|'.join(_MONTHS)})(?=-\d\d$)")
_ARXIV_ID = re.compile(r"arxiv|\b\d{4}\.\d{4,5}|/\d{7}", re.IGNORECASE)


class Publication:
    """The kind of publication, and its venue, volume, issue and pages as far as they are known."""

    __slots__ = ("first_page", "issue", "kind", "last_page", "numbers", "venue", "volume", "year")

    def __init__(self, record: Record) -> None:
        preprint = is_preprint(record)
        venue, volume, issue, pages = (
            "" if preprint else _value(text)
            for text in (record.venue, record.volume, record.issue, record.pages)
        )
        self.year = record.year
        self.venue = venue
        self.volume = first_number(volume)
        self.issue = first_number(issue)
        self.first_page, self.last_page = page_range(pages)
        self.numbers = report_numbers(record)
        """Its report numbers."""
        if preprint:
            self.kind = PREPRINT
            return
        named = _kind_of_venue(venue or pages)
        typed = _KIND_BY_TYPE.get(record.type or "")
        plain = ARTICLE if venue or self.volume else UNPLACED
        self.kind = (typed or named or plain) if named in (None, PROCEEDINGS) else named
        if self.volume is None and self.first_page is None:
            self.numbers = self.numbers or mentioned_numbers(record)
            is_bare = self.kind == UNPLACED and record.type != "article"
            if self.numbers and not typed and (is_bare or numbers_in([venue])):
                self.kind = REPORT
            self.numbers = self.numbers or series_numbers(record)

    @property
    def is_draft(self) -> bool:
        """Whether this may be any version of a work, and so its year any before publication."""
        return self.kind in (PREPRINT, UNPLACED)

    @property
    def is_one_page(self) -> bool:
        """Whether the pages are a range of one page, as a meeting abstract's are."""
        return self.first_page is not None and self.first_page == self.last_page


@lru_cache(maxsize=8192)
def _value(text: str | None) -> str:
    """A field's text, or nothing for a placeholder or a misplaced arXiv id."""
    text = (text or "").strip()
    return "" if text.lower() in _NO_VALUE or _ARXIV_ID.search(text) else text


@lru_cache(maxsize=4096)
def first_number(text: str) -> int | None:
    """The first number in a text: 82 for `D82`."""
    match = _NUMBER.search(text)
    return int(match[0]) if match else None


@lru_cache(maxsize=8192)
def page_range(text: str) -> tuple[int | None, int | None]:
    """The first and last page; `617-20` ends at 620. Of several ranges, the lowest counts."""
    if len(text) < 20 and (item := _ITEM_NUMBER.fullmatch(text)):
        return int(item[1].replace(".", ""), 36), None
    if last_only := _LAST_PAGE_ONLY.fullmatch(text):
        return None, int(last_only[1])
    ranges = _PAGES.findall(_MONTH.sub(lambda month: str(_MONTHS.index(month[0]) + 1), text))
    if not ranges:
        return None, None
    if not all(last for _, last in ranges):
        del ranges[1:]
    first, last = min(ranges, key=lambda each: int(each[0]))
    return int(first) or None, int(first[: -len(last)] + last) if last else None


@lru_cache(maxsize=4096)
def _kind_of_venue(venue: str) -> str | None:
    text = venue.lower()
    return next(
        (kind for kind, pattern in _KIND_BY_VENUE.items() if re.search(pattern, text)), None
    )


def same_start(a: Publication, b: Publication) -> bool:
    """Whether both start on the same page of the same volume, or of one year's proceedings."""
    if a.first_page is None or a.first_page != b.first_page:
        return False
    if a.volume is None or b.volume is None:
        return a.first_page > 1 and same_range(a, b) and a.year == b.year and venues_agree(a, b)
    return same_volume(a, b)


def same_volume(a: Publication, b: Publication) -> bool:
    """Whether both are known to be in the same volume."""
    if a.volume is None or b.volume is None:
        return False
    if a.volume == b.volume:
        return True
    # Some volumes have two numbers: JCAP 2016(05) is also 1605, and an AAS meeting is in BAAS.
    if a.first_page is None or a.first_page != b.first_page or a.year != b.year:
        return False
    renumbered = _is_dated(a) or _is_dated(b) or a.kind == b.kind == ABSTRACT
    return renumbered and venues_agree(a, b)


def is_reprinted_abstract(a: Publication, b: Publication) -> bool:
    """Whether one has a meeting's own numbers, and the other those of the society's bulletin."""
    if not (a.kind == b.kind == ABSTRACT and a.volume and b.volume and a.year == b.year):
        return False
    return abs(a.volume - b.volume) > _MEETINGS_A_YEAR and venues_agree(a, b)


def prints_the_meeting(a: Publication, b: Publication) -> bool:
    """Whether one names only a meeting, and the other a volume of a series of proceedings."""
    meeting, series = (a, b) if a.volume is None else (b, a)
    if not a.kind == b.kind == PROCEEDINGS or meeting.volume or meeting.first_page:
        return False
    in_time = not (meeting.year and series.year) or 0 <= series.year - meeting.year <= 2
    return in_time and bool(series.volume and re.search(_SERIES, series.venue.lower()))


def _is_dated(publication: Publication) -> bool:
    """Whether the volume is a year, or a year and month."""
    if not publication.volume or not publication.year:
        return False
    year, month = divmod(publication.volume, 100)
    return publication.volume == publication.year or (
        0 < year == publication.year % 100 and 1 <= month <= 12
    )


def venues_agree(a: Publication, b: Publication) -> bool:
    """Whether both name a venue, and it can be the same one."""
    meetings = _may_be_a_meeting(a) and _may_be_a_meeting(b) and {a.kind, b.kind} != {ARTICLE}
    return same_venue(a.venue, b.venue, meetings=meetings)


def _may_be_a_meeting(publication: Publication) -> bool:
    """Whether the venue is a meeting, or one word without a volume, as a meeting's acronym is."""
    is_bare = publication.volume is None and publication.venue.isalpha()
    return is_bare or publication.kind in (PROCEEDINGS, ABSTRACT)


def volumes_differ(a: Publication, b: Publication) -> bool:
    """Whether both have a real volume, and not the same one."""
    if a.volume is None or b.volume is None or same_volume(a, b):
        return False
    # Catalogues put the year where they know no volume.
    return (a.volume == a.year) == (b.volume == b.year)


def issues_differ(a: Publication, b: Publication) -> bool:
    """Whether both have an issue, and not the same one."""
    return a.issue is not None and b.issue is not None and a.issue != b.issue


def pages_differ(a: Publication, b: Publication) -> bool:
    """Whether both have final page numbers, and agree in neither the first nor the last."""
    if a.first_page is None or b.first_page is None or a.first_page == b.first_page:
        return False
    if awaits_its_volume(a, b) or awaits_its_volume(b, a):
        return False
    # Where articles have numbers, catalogues put a count of pages or a rank in their place.
    low, high = sorted((a, b), key=lambda each: each.first_page or 0)
    is_a_count = low.first_page == 1 or (low.last_page is None and (low.first_page or 0) < 100)
    if is_a_count and _is_numbered(high) and high.kind != ABSTRACT:
        return False
    return a.last_page is None or a.last_page != b.last_page


def share_a_page(a: Publication, b: Publication) -> bool:
    """Whether both start on the same page, or end on it."""
    ends = ((a.first_page, b.first_page), (a.last_page, b.last_page))
    return any(ours is not None and ours == theirs for ours, theirs in ends)


def page_and_number(a: Publication, b: Publication) -> bool:
    """Whether one has an article's number where the other has its page."""
    return _is_numbered(a) != _is_numbered(b) and a.last_page is None and b.last_page is None


def awaits_its_volume(early: Publication, late: Publication) -> bool:
    """Whether `early` can be `late` published online, with a provisional year and pages."""
    # One page in a journal is a meeting's abstract, which the full article may follow.
    if early.kind != late.kind or (late.kind == ARTICLE and late.is_one_page):
        return False
    return early.volume is None and late.volume is not None


def same_length(a: Publication, b: Publication) -> bool:
    """Whether both have as many pages, and one does not simply follow the other."""
    if not (a.first_page and a.last_page and b.first_page and b.last_page):
        return False
    follows = a.first_page - b.last_page in (0, 1) or b.first_page - a.last_page in (0, 1)
    return a.last_page - a.first_page == b.last_page - b.first_page and not follows


def same_range(a: Publication, b: Publication) -> bool:
    """Whether both have the same range of two or more pages."""
    same = (a.first_page, a.last_page) == (b.first_page, b.last_page)
    return same and a.last_page not in (None, a.first_page)


def fills_its_pages(a: Publication, b: Publication) -> bool:
    """Whether what starts on a page is too long to share it, or is numbered on its own."""
    if ABSTRACT in (a.kind, b.kind):
        return False
    lengths = [p.last_page - p.first_page for p in (a, b) if p.first_page and p.last_page]
    return max(lengths) > 1 if lengths else _is_numbered(a)


def _is_numbered(publication: Publication) -> bool:
    """Whether the pages are an article number."""
    return (publication.first_page or 0) >= 10_000 and publication.last_page is None


def years_apart(a: Publication, b: Publication) -> int:
    """The difference of the years; 0 if one is missing."""
    return abs(a.year - b.year) if a.year and b.year else 0
