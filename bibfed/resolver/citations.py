"""How citations differ from records in writing a journal, a volume and a page."""

from __future__ import annotations

import re

from bibfed.model.record import Record
from bibfed.model.text import words
from bibfed.model.wordlists import SMALL_WORDS
from bibfed.resolver.features import Features
from bibfed.resolver.publication import PROCEEDINGS, Publication, same_volume
from bibfed.resolver.spelling import is_contraction, is_misspelling
from bibfed.resolver.venues import same_venue

# These number their articles anew each month. The volume is cited as 06, as 2017 or as 1706.
_BY_MONTH = (
    "Journal of High Energy Physics",
    "Journal of Cosmology and Astroparticle Physics",
    "Journal of Statistical Mechanics",
)
_FIRST_YEAR_BY_MONTH = 1997
_NUMBERED_WITH_A = "Astronomy and Astrophysics"
_FIRST_PAGE = re.compile(r"(?:pp?\.? ?(?=\d))?([A-Za-z]{0,4})(\d[A-Za-z\d]{0,12}(?:\.\d+)?)")
_LETTERS = re.compile(r"(?i)[ ,:.]+lett(?:ers|\.)?$")
_SERIES = re.compile(r"(?i) ser(?:ies|\.)?$")
_JOURNAL = re.compile(r"(?i)^(?:the )?j(?:ournal of(?: the)?|\.)? ?(?<![a-z])")


def volumes_of(cited: Record) -> list[str]:
    """The volumes under which a source may have a cited work."""
    place = Publication(cited)
    if place.volume is None:
        return []
    if not _is_by_month(place):
        # Older records of physics journals have the series in the volume: D76.
        series = _series(place.venue).upper() or (cited.volume or "")[:1]
        return [str(place.volume), *([f"{series}{place.volume}"] if "A" <= series <= "E" else [])]
    year, month = _year_and_month(place)
    forms = (
        month and f"{month:02}",
        year and str(year),
        year and month and f"{year % 100:02}{month:02}",
    )
    return [form for form in forms if form]


def pages_of(cited: Record) -> list[str]:
    """The first pages under which a source may have it: citations drop a letter or a zero."""
    place = Publication(cited)
    if place.first_page is None or not (page := _FIRST_PAGE.search(cited.pages or "")):
        return []
    letter, number = page.groups()
    forms = [letter + number]
    if letter or not number.isdigit():
        return forms
    if _is_by_month(place):
        forms.append(number.zfill(3))
    elif len(number) == 5:
        forms.append(f"0{number}")
    elif _LETTERS.search(place.venue) and len(number) <= 3:
        forms.append(f"L{number}")
    elif same_venue(place.venue, _NUMBERED_WITH_A) and len(number) <= 3:
        forms.append(f"A{number}")
    return list(dict.fromkeys(forms))


def page_letter(record: Record) -> str:
    """The letter of a first page such as L12, which is not the volume's page 12."""
    page = _FIRST_PAGE.match(record.pages or "")
    return page[1].upper() if page else ""


def same_volume_as_cited(cited: Features, version: Features) -> bool | None:
    """Whether the volumes agree; None if one is missing."""
    ours, theirs = cited.publication, version.publication
    if ours.volume is None or theirs.volume is None:
        return None
    if not (_is_by_month(ours) and _is_by_month(theirs)):
        return same_volume(ours, theirs)
    dates = zip(_year_and_month(ours), _year_and_month(theirs), strict=True)
    known = [one == other for one, other in dates if one and other]
    return all(known) if known else None


def _is_by_month(place: Publication) -> bool:
    return any(same_venue(place.venue, journal) for journal in _BY_MONTH)


def _year_and_month(place: Publication) -> tuple[int | None, int | None]:
    """The year and month of an issue. 2003 is a year unless the work is of 2020."""
    volume = place.volume or 0
    if volume <= 12:
        return place.year, volume
    year, month = divmod(volume, 100)
    year = _FIRST_YEAR_BY_MONTH + (year - _FIRST_YEAR_BY_MONTH) % 100
    if 1 <= month <= 12 and (volume < _FIRST_YEAR_BY_MONTH or volume > 2100 or place.year == year):
        return year, month
    return volume, place.issue


def compare_venues(cited: Features, version: Features, text: str | None) -> bool | None:
    """Whether the venues agree; None if one is missing or they are neither alike nor unlike.

    `text` holds the cited venue, and may be all of it although it was taken for a title too.
    """
    ours, theirs = cited.publication, version.publication
    if not ours.venue or not theirs.venue:
        return None
    is_letter = "L" in (page_letter(cited.record), page_letter(version.record))
    our_names = _names(ours.venue, cited.record, is_letter) | {text or ours.venue}
    their_names = _names(theirs.venue, version.record, is_letter)
    is_meeting = theirs.kind == PROCEEDINGS and not ours.volume
    if any(same_venue(a, b, meetings=is_meeting) for a in our_names for b in their_names):
        return True
    one, other = _letters(ours.venue), _letters(theirs.venue)
    if one == _letters((version.record.bibcode or "")[4:9]):
        return True
    if _series(ours.venue) and _series(theirs.venue) not in ("", _series(ours.venue)):
        return False
    short, full = sorted((one, other), key=len)
    # The shorter name may have lost its start, so a common first letter is put before both.
    is_alike = is_contraction(f"-{short}", f"-{full}") or is_misspelling(
        one, other, len(short) // 5
    )
    return None if is_alike or other in _letters(text or "") else False


def _names(venue: str, record: Record, is_letter: bool) -> set[str]:
    """A venue with and without the parts that citations put elsewhere or leave out."""
    if series := re.fullmatch(r"([A-Z]?) ?\d+([A-Z]?)", record.volume or ""):
        venue = f"{venue} {series[1]}{series[2]}".strip()
    short = _SERIES.sub("", _LETTERS.sub("", venue) if is_letter else venue)
    # After a list of authors, the J. of a journal passes for an initial.
    return {venue, short, _JOURNAL.sub("", short)}


def _series(venue: str) -> str:
    last = "".join(words(venue)[-1:])
    return last if len(last) == 1 and last != "j" else ""


def _letters(venue: str) -> str:
    return "".join(word for word in words(venue) if len(word) == 1 or word not in SMALL_WORDS)
