"""Reading one reference: its authors, year and place, then its title and venue."""

import re
from collections.abc import Sequence
from itertools import islice

from bibfed.formats.references.authors import Byline, read_authors
from bibfed.formats.references.locator import YEAR, Locator, find_locator
from bibfed.formats.references.markup import split_identifiers
from bibfed.formats.tex.journals import JOURNALS
from bibfed.model.author import Author
from bibfed.model.dates import PartialDate
from bibfed.model.record import Record
from bibfed.model.reference import Reference
from bibfed.resolver.versions import is_status

_NUMBERING = re.compile(
    r"[•*·] ?|- |\[[^\[\]]{1,20}\][.:]? ?|\(\d{1,4}\) ?|\d{1,4}[.)] ?(?!\d)|\d{1,3} ?(?=[^\W\d])"
)
_SAME_AUTHORS = re.compile(r"[—–_-]{2,}|—|(?i:idem)\b")
_YEAR_AFTER_AUTHORS = re.compile(
    rf"[ ,.:;]{{0,4}}(?:\((?i:eds?)\.?\)[ ,.]{{0,3}})?"
    rf"(?:\(({YEAR})[a-z]?(?:, [^()]{{1,20}})?\)|({YEAR})[a-z]?(?=[,.:;]| [^\d]|$))"
)
_QUOTED = re.compile(
    r"[“\"«‘']+ ?(.{3,}?)[,.]? ?[”\"»’']+(?=[,.;:]| (?!and |as |of |the )|(?<=,.) |$)"
)
_CONTAINER = re.compile(
    r"(?:^|[.,?!] )(?:[Ii]n:|In(?= Proc)|(?<=[.?!] )In(?= [A-Z\d])|in(?= [A-Z\d‘“])|presented at) ?"
)
_NO_TITLE = re.compile(
    r"(?i)(?:ph\.? ?d|master|m\.?sc?|doctoral|priv|pers)\S{0,8} (?:thesis|diss|comm)|arxiv"
)
_PHRASE_END = re.compile(r"(?<=[.,?!]) ")
_SENTENCE_END = re.compile(
    r"(?:(?<=[^ .]{2}[.?!])|(?<=\d [a-z]\.)) (?![IVX]+[.:] |[a-z](?!r[Xx]iv))| (?=\([^():]{2,40}:)"
)
_ABBREVIATION = re.compile(
    r"(?:(?:[A-Z][\w'&-]*|of|the|and|&|de|für) ){0,2}(?:[A-Z][^\W\d]{0,12}\.)+"
)
_RUN_TOGETHER = re.compile(r"([A-Za-z]{2,})(\d+)")
_PUNCTUATION = " ,.;:("
_SEMICOLON_AFTER_NUMBER = re.compile(r"(?<=\d)([)\]}.]{0,4}) ?; (?:and |see also )?(?=\D)")
_SEMICOLONS_TRIED = 3
# Physics lists a further work in the same journal by its numbers alone, or after "ibid.".
_SAME_JOURNAL = re.compile(r"(?<=\d{4}\)) ?; (?=(?:ibid\b\W*)?(?:[A-Z] ?)?\d+, ?[A-Z]?\d)")


def parse_reference(text: str, previous: Sequence[Author] = ()) -> Reference:
    """What a text says about a work. A dash in place of the authors stands for `previous`."""
    for cut in islice(_SEMICOLON_AFTER_NUMBER.finditer(text), _SEMICOLONS_TRIED):
        first, rest = _parse_one(text[: cut.end(1)], previous), text[cut.end() :]
        if _is_whole(first.cited) and _is_whole(_parse_one(rest, ()).cited):
            return Reference(text, first.cited, first.text, rest)
    return _parse_one(text, previous)


def _is_whole(cited: Record) -> bool:
    """Whether this much is a reference of its own, and not another place of the same work."""
    is_placed = cited.venue and cited.volume and cited.pages
    return bool(cited.authors and (is_placed or cited.identifiers))


def _parse_one(text: str, previous: Sequence[Author]) -> Reference:
    identifiers, plain = split_identifiers(text)
    plain, *further = _SAME_JOURNAL.split(plain)
    if number := _NUMBERING.match(plain):
        plain = plain[number.end() :]
    if dash := _SAME_AUTHORS.match(plain):
        byline = Byline(tuple(previous), end=dash.end(), is_certain=True)
    else:
        byline = read_authors(plain)
    body, place = _after_authors(plain[byline.end :])
    if byline.authors and not (dash or byline.more):
        whole, whole_place = _after_authors(plain)
        # What looked like a name, as "Physical Review D" does, is the journal or its start.
        boundary = r"[,.\d]" if any(map(str.isalpha, body)) else ","
        if whole_place.volume and whole_place.pages and not re.search(boundary, whole):
            byline, body, place = Byline(), whole, whole_place
    body, volume = _parted(body, place.volume)
    title, venue = _title_and_venue(body, is_placed=bool(volume and place.pages))
    is_byline = byline.is_certain or (byline.is_closed and all(a.given for a in byline.authors))
    if not (is_byline or place.year or place.pages or (byline.authors and _QUOTED.match(body))):
        title = None  # Any prose has words that could be names and a title.
    cited = Record(
        title=title,
        authors=byline.authors,
        more_authors=byline.more,
        date=PartialDate(place.year) if place.year else None,
        venue=_spelt_out(venue) if venue else None,
        volume=volume,
        issue=place.issue,
        pages=place.pages,
        identifiers=tuple(identifiers),
    )
    return Reference(text, cited, body, "; ".join(each for each in further if "(E)" not in each))


def _after_authors(text: str) -> tuple[str, Locator]:
    """The words between the authors and the numbers, and those numbers."""
    year = None
    if dated := _YEAR_AFTER_AUTHORS.match(text):
        year, text = int(dated[1] or dated[2]), text[dated.end() :]
    text = text.lstrip(_PUNCTUATION)
    place = find_locator(text, year)
    return text[: place.start].rstrip(" ,;:("), place


def _parted(body: str, volume: str | None) -> tuple[str, str | None]:
    """Part a journal from the volume that it is run into, as in PRD76."""
    if volume and (parts := _RUN_TOGETHER.fullmatch(volume)):
        return f"{body} {parts[1]}".strip(), parts[2]
    return body, volume


def _title_and_venue(body: str, *, is_placed: bool) -> tuple[str | None, str | None]:
    if quoted := _QUOTED.match(body):
        title, venue = quoted[1], _CONTAINER.sub("", body[quoted.end() :].lstrip(_PUNCTUATION), 1)
        if not title.istitle() or venue or not is_placed:
            return title, venue.strip(" ,") or None
    if container := _CONTAINER.search(body):
        title, venue = body[: container.start()], body[container.end() :]
    elif is_placed:
        title, venue = _split_before_journal(body)
    else:
        title, venue = _split_after_title(body)
    title = title.strip(_PUNCTUATION)
    return title if " " in title else None, venue.strip(" ,") or None


def _split_before_journal(body: str) -> tuple[str, str]:
    """The journal is the last phrase, with the abbreviations that lead up to it."""
    phrases = _PHRASE_END.split(body)
    start = len(phrases) - 1
    if start and len(phrases[start].split()[-1]) == 1 == len(phrases[start].split()):
        start -= 1  # A series, as in "Phys. Rev., D".
    while start and _ABBREVIATION.fullmatch(phrases[start - 1]):
        if " " in phrases[start - 1] and start == 1 and len(phrases[start].split()) > 1:
            break  # A short title, as in "Deep Learning. Nature Reviews".
        start -= 1
    return " ".join(phrases[:start]), " ".join(phrases[start:])


def _split_after_title(body: str) -> tuple[str, str]:
    """Without a volume and page, the title is the first sentence, or all before the last comma."""
    is_journal = _spelt_out(body.partition(",")[0]) in JOURNALS.values()
    if is_journal or is_status(body) or _NO_TITLE.match(body):
        return "", body
    title, *rest = _SENTENCE_END.split(body.rstrip(_PUNCTUATION), maxsplit=1)
    if not rest and ", " in title:
        title, *rest = re.split(
            r", (?=[A-Z]|arXiv|submitted|accepted|preprint|to appear)", title, maxsplit=1
        )
    return title, "".join(rest)


def _spelt_out(venue: str) -> str:
    """A journal's full name for an acronym that is also its macro, such as ApJ or PRD."""
    acronym = re.sub(r"[ .&]", "", re.sub("^a ?& ?a", "aap", venue.lower()))
    return JOURNALS.get(acronym, venue) if len(venue) < 12 and not venue.istitle() else venue
