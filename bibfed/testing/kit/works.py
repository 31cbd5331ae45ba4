"""Made-up works for the kit. Each field has values that some of them share and others lack."""

import datetime as dt
from functools import cache

from bibfed import Author, Identifier, PartialDate, Record

COUNT = 30
COMMON_WORD = "neutrino"
"""In the title of every work but the last three."""
AWKWARD_PHRASES = (
    "dust AND ashes",
    'so-called "ghost" rings',
    "O'Hara: a (very) brief reply",
    "salt & pepper, 50% off #1",
    "Schrödinger [sic] 3/4",
)
"""Each is in one title."""
AWKWARD_DOI = "10.5555/(SICI)1234-5678(199901)1:2<3::AID-KIT4>3.0.CO;2-5"
CITED, CITING = 3, 20
"""The numbers of a work that several cite, and of one that cites several."""

_SUBJECTS = ("dark matter", "matter in dark halo", "solar wind", "quasar jet", "lattice plasma")
_MANNERS = ("Measuring", "Modelling", "Revisiting", "Simulating", "Bounding", "Imaging")
_PEOPLE = (
    Author("Okafor", "Ngozi", affiliations=("Lakeside Observatory",)),
    Author("Lindqvist", "Maja", affiliations=("Hilltop Institute",)),
    Author("Tanaka", "Hiro", affiliations=("Hilltop Institute",)),
    Author("Okafor", "Chidi", affiliations=("Harbour College",)),
    Author("Müller", "Jörg", affiliations=("Harbour College",)),
    Author("Rossi", "Elena", affiliations=("Hilltop Institute",)),
    Author("Haddad", "Samir", affiliations=("Lakeside Observatory",)),
)
_VENUES = (("Annals of Examples", "AnEx."), ("Specimen Letters", "SpecL"))
_CATEGORIES = ("hep-ph", "astro-ph.CO", "gr-qc", "astro-ph.HE")


@cache
def made_up_works() -> tuple[Record, ...]:
    """The works that a source holds during the checks."""
    return tuple(map(made_up_work, range(COUNT)))


def made_up_work(number: int) -> Record:
    """The work with this number. The source holds those below COUNT."""
    date = _date(number)
    authors = [_PEOPLE[(number + step) % len(_PEOPLE)] for step in (0, 2)]
    venue, stem = _VENUES[number % 2]
    volume, page = 10 + number, 100 + 20 * number
    bibcode = f"{date.year}{stem}{volume:.>4}.{page:.>4}{authors[0].family[0]}"
    cited = {CITING: (1, 2, CITED), 21: (CITED,), 22: (CITED, 4), 23: (CITED,)}.get(number, ())
    return Record(
        title=_title(number),
        abstract=f"We report on a {('balloon', 'satellite', 'reactor')[number % 3]} experiment.",
        authors=tuple(authors),
        date=PartialDate.parse(date),
        updated=PartialDate.parse(date + dt.timedelta(days=1 + number * 7 % 5 * 200)),
        type="inproceedings" if number % 6 == 5 else "article",
        venue=venue,
        volume=str(volume),
        pages=f"{page}-{page + 9}",
        comment="Invited talk" if number % 4 == 1 else "Twelve figures",
        report_numbers=(f"KIT-PUB-{100 + number}",),
        categories=(_CATEGORIES[number % 4],),
        primary_category=_CATEGORIES[number % 4],
        keywords=("cosmology" if number % 4 == 2 else "instrumentation",),
        refereed=number % 6 != 5,
        # Counts are tied on purpose: an unstable sort loses tied works between pages.
        citation_count=number * 7 % 12 * 10,
        read_count=number * 13 % COUNT,
        identifiers=(
            _arxiv_id(number),
            Identifier("doi", AWKWARD_DOI if number == 7 else f"10.5555/kit.{1000 + number}"),
            Identifier("bibcode", bibcode),
        ),
        extra={"cites": {"keys": [_arxiv_id(each).key for each in cited]}} if cited else {},
    )


def _title(number: int) -> str:
    particle = "photon" if COUNT - 3 <= number < COUNT else COMMON_WORD
    title = f"{_MANNERS[number % 6]} {_SUBJECTS[number % 5]} with {particle} array {101 + number}"
    awkward = dict(enumerate(AWKWARD_PHRASES, 10)).get(number)
    return f"{title}, {awkward}" if awkward else title


def _date(number: int) -> dt.date:
    """A month of its own for each work, in another order than that of the works."""
    year, month = divmod(number * 11 % 31 * 2, 12)
    return dt.date(2016 + year, 1 + month, 15)


def _arxiv_id(number: int) -> Identifier:
    return Identifier("arxiv", f"{_date(number):%y%m}.{1001 + number:05}")
