"""Made-up records."""

import bibfed
from bibfed import Author, Identifier, PartialDate, Record

TITLE = "Tidal heating of icy moons in eccentric orbits"
TEAM = "Okafor, Ada; Lindqvist, Per; Moreau, Zoé"
ABSTRACT = (
    "Moons locked into resonances flex along every orbit, which melts their interiors. Using "
    "layered viscoelastic models, we estimate dissipation, ocean thickness, surface cracking "
    "and their dependence upon eccentricity."
)


def record(title=TITLE, authors=TEAM, year=2020, ids="", **fields):
    """Identifiers are separated by blanks, authors by semicolons."""
    return Record(
        title=title,
        authors=tuple(Author.parse(name) for name in authors.split("; ") if name),
        date=PartialDate.parse(year) if year else None,
        identifiers=tuple(map(_identifier, ids.split())),
        **fields,
    )


def _identifier(text):
    if text.startswith("pmid:"):
        return Identifier(*text.split(":"))
    return Identifier.parse(text, "bibcode" if "arXiv" in text else None)


def article(title=TITLE, **fields):
    place = {"venue": "The Astrophysical Journal", "volume": "900", "pages": "101-112"}
    return record(title, **{"type": "article", **place, **fields})


def preprint(title=TITLE, **fields):
    return record(title, **{"type": "preprint", "year": 2019, **fields})


def bare(ids, **fields):
    return record(None, "", None, ids, **fields)


def sizes(*records, **options):
    """How many of the records each work has, largest first."""
    works = bibfed.merge(records, **options)
    return sorted((len(work.members) or 1 for work in works), reverse=True)
