"""How citations differ from records in writing a journal, a volume and a page."""

from __future__ import annotations

import re
from functools import lru_cache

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
_FIRST_PAGE = re.compile(r"(?:pp?\.? ?(?=\d))?([A-Za-z]{0,4})(\d[A-Za-z\d]{0,24}(?:\.\d+)?)")
_SERIES_IN_VOLUME = re.compile(r"([A-Za-z]?)[0-9]{1,6}([A-Za-z]?)")
_LETTERS = re.compile(r"(?i)[ ,:.]+lett(?:ers|\.)?$")
_SERIES = re.compile(r"(?i) ser(?:ies|\.)?$")
# After a list of authors, the J. of a journal passes for an initial.
_FIRST_WORD = re.compile(r"(?i)^(?:the )?(?:journal of|j\b\.?|ann(?:u|ual)?\b\.?(?= ?rev)) ?")


def volumes_of(cited: Record) -> list[str]:
    """The volumes under which a source may have a cited work."""
    place = Publication(cited)
    if place.volume is None:
        return []
    if not _is_by_month(place.venue):
        # Older records have the journal's series in the volume: D76 or 59B.
        series = _series(_with_series(place.venue, cited)).upper()
        as_cited = [cited.volume or ""] if _SERIES_IN_VOLUME.fullmatch(cited.volume or "") else []
        return list(dict.fromkeys([str(place.volume), f"{series}{place.volume}", *as_cited]))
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
    if _is_by_month(place.venue):
        forms.append(number.zfill(3))
    elif len(number) == 5:
        forms.append(f"0{number}")
    elif _LETTERS.search(_with_series(place.venue, cited)) and len(number) <= 3:
        forms.append(f"L{number}")
    elif same_venue(place.venue, _NUMBERED_WITH_A) and len(number) <= 3:
        forms.append(f"A{number}")
    return list(dict.fromkeys(forms))


def same_page_as_cited(cited: Features, version: Features) -> bool | None:
    """Whether the first pages agree, but for a letter left out; None if one is missing."""
    ours, theirs = cited.publication.first_page, version.publication.first_page
    if ours is None or theirs is None:
        return None
    return (
        ours == theirs and len({_page_letter(each.record) for each in (cited, version)} - {""}) < 2
    )


def same_volume_as_cited(cited: Features, version: Features) -> bool | None:
    """Whether the volumes agree; None if one is missing."""
    ours, theirs = cited.publication, version.publication
    if ours.volume is None or theirs.volume is None:
        return None
    if not (_is_by_month(ours.venue) and _is_by_month(theirs.venue)):
        return same_volume(ours, theirs)
    dates = zip(_year_and_month(ours), _year_and_month(theirs), strict=True)
    known = [one == other for one, other in dates if one and other]
    return all(known) if known else None


def is_one_place(cited: Features, version: Features) -> bool:
    """Whether an equal volume and page leave no doubt, as a missing letter or month does."""
    places = (cited.publication, version.publication)
    lacks_month = any(_is_by_month(each.venue) and not _year_and_month(each)[1] for each in places)
    return _page_letter(cited.record) == _page_letter(version.record) and not lacks_month


@lru_cache(maxsize=4096)
def _is_by_month(venue: str) -> bool:
    return any(_is_named(venue, journal) for journal in _BY_MONTH)


def _is_named(one: str, other: str, *, meetings: bool = False) -> bool:
    """`same_venue`, also where a hyphen parts a word, as in Astro-Particle."""
    joined = (re.sub(r"(?<=\w)-(?=\w)", "", name) for name in (one, other))
    return same_venue(one, other, meetings=meetings) or same_venue(*joined)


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


def same_venue_as_cited(cited: Features, version: Features, text: str | None) -> bool | None:
    """Whether the venues agree; None if one is missing or they are neither alike nor unlike.

    `text` holds the cited venue, and may be all of it although it was taken for a title too.
    """
    ours, theirs = cited.publication, version.publication
    if not ours.venue or not theirs.venue:
        return None
    is_letter = "L" in (_page_letter(cited.record), _page_letter(version.record))
    our_name, their_name = (_with_series(f.publication.venue, f.record) for f in (cited, version))
    our_names = _names(our_name, is_letter)
    if text and cited.record.title:
        our_names.add(_with_series(text, cited.record))
    their_names = _names(their_name, is_letter)
    is_meeting = theirs.kind == PROCEEDINGS and not ours.volume
    if any(_is_named(a, b, meetings=is_meeting) for a in our_names for b in their_names):
        return True
    one, other = _letters(our_name), _letters(their_name)
    if one == _letters((version.record.bibcode or "")[4:9]):
        return True
    if PROCEEDINGS in (ours.kind, theirs.kind) and ours.volume and theirs.volume:
        return None  # One may name the series, and the other the meeting.
    if len({_series(our_name), _series(their_name)} - {""}) > 1:
        return False
    short, full = sorted((one, other), key=len)
    # The shorter name may have lost its start, so a common first letter is put before both.
    is_alike = is_contraction(f"-{short}", f"-{full}") or is_misspelling(
        one, other, len(short) // 5
    )
    return None if is_alike or other in _letters(text or "") else False


def _with_series(venue: str, record: Record) -> str:
    parts = _SERIES_IN_VOLUME.fullmatch(record.volume or "")
    series = (parts[1] or parts[2]) if parts and not _series(venue) else ""
    return f"{venue} {series}".strip()


def _names(venue: str, is_letter: bool) -> set[str]:
    """A venue with and without the parts that citations leave out."""
    short = _SERIES.sub("", _LETTERS.sub("", venue) if is_letter else venue)
    return {venue, short, _FIRST_WORD.sub("", short)}


def _series(venue: str) -> str:
    """The letter that ends a name such as Physical Review D."""
    letter = re.search(r"(?<!&)[ .,]([a-hx])\.?$", venue.lower())
    return letter[1] if letter else ""


def _letters(venue: str) -> str:
    return "".join(word for word in words(venue) if len(word) == 1 or word not in SMALL_WORDS)


def _page_letter(record: Record) -> str:
    """The letter of a first page such as L12, which is not the volume's page 12."""
    page = _FIRST_PAGE.match(record.pages or "")
    return page[1].upper() if page else ""
