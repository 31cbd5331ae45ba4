"""Whether an entry has a work's year, venue, volume and pages."""

from __future__ import annotations

import datetime as dt
import re
from collections.abc import Mapping, Sequence

from bibfed.model.record import Record
from bibfed.model.text import words
from bibfed.resolver.citations import (
    same_page_as_cited,
    same_venue_as_cited,
    same_volume_as_cited,
    volumes_of,
)
from bibfed.resolver.features import Features
from bibfed.resolver.publication import (
    ABSTRACT,
    ARTICLE,
    PREPRINT,
    PROCEEDINGS,
    SOFTWARE,
    Publication,
    awaits_its_volume,
    prints_the_meeting,
)
from bibfed.resolver.venues import same_venue

# Few preprints wait longer for their publication.
_YEARS_AS_PREPRINT = 3
_FIRST_YEAR_ONLINE = 1995
_SMALLEST_ARTICLE_NUMBER = 1000
_ACRONYM = re.compile(r"\b[A-Z]{3,}(?![A-Za-z])")
_ORGANISERS = frozenset("ACM IEEE CVF IFIP SIAM USENIX".split())
_LONGEST_NAME = 20


def has_a_place(cited: Features, version: Features) -> bool:
    """Whether venue, volume and pages are those of a paper, and not a book's series or length."""
    record = cited.record
    if record.type in ("article", "inproceedings"):
        return True
    is_remark = record.type == "other" and not record.volume  # As in BibTeX's `howpublished`.
    return not is_remark and version.publication.kind in (ARTICLE, PROCEEDINGS, ABSTRACT)


def same_year(cited: Features, version: Features) -> bool | None:
    """Whether the years of two publications agree, or one can be that of online publication."""
    ours, theirs = cited.publication, version.publication
    if not ours.year or not theirs.year:
        return None
    ahead = theirs.year - ours.year
    if ahead > 1 and theirs.kind == SOFTWARE:  # One DOI stands for all of its releases.
        return None
    if ahead == -1:
        # A service dates a volume by its printing, and so does a bibcode.
        return not (theirs.volume and (version.record.bibcode or not version.record.keys))
    return 0 <= ahead <= (2 if awaits_its_volume(ours, theirs) else 1)


def is_early_year(cited: Features, version: Features, work: Record) -> bool:
    """Whether an article is cited a year early, before its preprint or before any was online."""
    year = cited.publication.year
    if not year or version.publication.year != year + 1 or version.publication.kind != ARTICLE:
        return False
    return year < _FIRST_YEAR_ONLINE or _year_on_arxiv(work) == year + 1


def within_lifetime(cited: Features, versions: Sequence[Features], work: Record) -> bool | None:
    """Whether the year can be that of some version, where no two publications can be compared."""
    dates = [date for each in versions for date in (each.record.date, each.record.updated) if date]
    years = [date.year for date in dates]
    posted, year = _year_on_arxiv(work), cited.record.year
    if not year or not years:
        return None
    first, last = min(*years, posted or years[0]), max(*years, posted or 0)
    is_published = [not each.publication.is_draft for each in versions]
    if not cited.publication.is_draft:  # Its publication is unknown, and may be of any later year.
        return None if first - 1 <= year <= dt.date.today().year + 1 else False
    if cited.publication.kind != PREPRINT or (work.arxiv and work.identifiers[0].month == 1):
        first -= 1  # It may have been online, or submitted, in December.
    elif all(is_published) and not posted:
        first -= _YEARS_AS_PREPRINT
    # Only arXiv itself tells when a preprint was last revised.
    knows_revisions = any(each.record.updated for each in versions)
    return first <= year <= last + (not knows_revisions)


def _year_on_arxiv(work: Record) -> int | None:
    return next((each.year for each in work.identifiers if each.scheme == "arxiv"), None)


def same_venue_as_typed(
    cited: Features, version: Features, journals: Mapping[str, str], same_numbers: bool
) -> bool | None:
    """Whether the venues agree. With the `same_numbers`, names that are only alike will do."""
    ours, theirs = cited.publication, version.publication
    if not ours.venue or not theirs.venue:
        return None
    if ours.venue == theirs.venue:
        return True
    cited, version = _spelt_out(cited, journals), _spelt_out(version, journals)
    names = cited.publication.venue, version.publication.venue
    agrees = same_venue_as_cited(cited, version, None)
    if agrees:
        return True
    if ours.kind == theirs.kind == ARTICLE and (ours.volume or theirs.volume):
        are_two = all(name in journals.values() for name in names) or _are_sisters(cited, version)
        return None if agrees is None and same_numbers and not are_two else False
    if any(_names_the_meeting(*pair) for pair in (names, names[::-1])):
        return True
    # One may name the meeting, and the other the series or book that printed it.
    return None if same_numbers or prints_the_meeting(ours, theirs) else False


def _are_sisters(a: Features, b: Features) -> bool:
    """Whether a word such as Letters, Supplement or Physics sets two like names apart."""
    names = sorted((words(each.publication.venue) for each in (a, b)), key=len)
    if names[0] == names[1][:-1] and len(names[1][-1]) > 1:
        return True
    is_letter = any((each.record.pages or "").startswith("L") for each in (a, b))
    marks = {"supp"} if is_letter else {"supp", "lett"}
    ours, theirs = ({word[:4] for word in name} & marks for name in names)
    return ours != theirs and min(map(len, names)) > 1


def _names_the_meeting(short: str, full: str) -> bool:
    """Whether one name is part of the other, has its acronym, or is made from its last words."""
    parts = full.split()[:_LONGEST_NAME]
    endings = (" ".join(parts[start:]) for start in range(1, len(parts) - 2))
    acronyms = set(_ACRONYM.findall(short)).intersection(_ACRONYM.findall(full))
    return (
        bool(acronyms - _ORGANISERS)
        or same_venue(short, full, meetings=True)
        or any(same_venue(short, each) for each in endings)
    )


def _spelt_out(features: Features, journals: Mapping[str, str]) -> Features:
    name = journals.get("".join(words(features.publication.venue)))
    return Features(features.record.replace(venue=name)) if name else features


def same_volume_as_typed(cited: Features, version: Features) -> bool | None:
    """Whether the volumes agree, in any of the forms that the journal's are cited in."""
    ours, theirs = cited.publication, version.publication
    if ours.volume is None or theirs.volume is None:
        return None
    # A journal that counts by month has the year in its volume, but that is judged on its own.
    dated = Features(cited.record.replace(date=version.record.date))
    if not set(volumes_of(dated.record)).isdisjoint(volumes_of(version.record)):
        return ours.volume == theirs.volume or same_volume_as_cited(dated, version)
    # Catalogues put the year where they know no volume, and a meeting has its bulletin's too.
    low, high = sorted((ours.volume, theirs.volume))
    is_year = theirs.volume == high == theirs.year and low < high - 100
    is_bulletin = theirs.kind == ABSTRACT and low < high / 2
    return None if is_year or (is_bulletin and same_volume_as_cited(dated, version)) else False


def same_pages(cited: Features, version: Features) -> bool | None:
    """Whether the first pages agree, and the last ones where both are given."""
    ours, theirs = cited.publication, version.publication
    if ours.first_page is None or theirs.first_page is None:
        return None
    if same_page_as_cited(cited, version):
        ends = [end for end in (_last_page(ours), _last_page(theirs)) if end] or [0]
        # Some count a blank last page, and some do not.
        return max(ends) - min(ends) <= 1
    # Where articles have numbers, each one's pages count from 1. So do those of a proof.
    if _counts_pages(ours) and (theirs.last_page is None or awaits_its_volume(ours, theirs)):
        return None
    is_number = (
        ours.first_page >= _SMALLEST_ARTICLE_NUMBER or (cited.record.pages or "")[0].isalpha()
    )
    if _counts_pages(theirs) and (
        awaits_its_volume(theirs, ours) or (is_number and not ours.last_page)
    ):
        return None
    return False


def _last_page(place: Publication) -> int | None:
    """The end of a range of several pages. In 061102-16, the second number counts them."""
    first, last = place.first_page or 0, place.last_page or 0
    return last if first < last and first < 10_000 else None


def _counts_pages(place: Publication) -> bool:
    return place.first_page == 1 and place.last_page is not None
