"""Records as repositories would deposit them, and the works that the sandbox holds."""

from typing import Any

from bibfed import Author, Identifier, PartialDate, Record

_TYPES = {
    "article": "JournalArticle",
    "inproceedings": "ConferencePaper",
    "proceedings": "ConferenceProceeding",
    "chapter": "BookChapter",
    "thesis": "Dissertation",
    **{each: each.title() for each in ("preprint", "book", "report", "software", "dataset")},
}


def item(record: Record) -> dict[str, Any]:
    """The item for a record. `extra["datacite"]` adds or overrides attributes."""
    doi = (record.doi or "").lower()
    first, _, last = (record.pages or "").partition("-")
    container = {
        "title": record.venue,
        "volume": record.volume,
        "issue": record.issue,
        "firstPage": first,
        "lastPage": last,
    }
    abstract = {"description": record.abstract, "descriptionType": "Abstract"}
    attributes = {
        "doi": doi,
        "creators": list(map(_creator, record.authors)),
        "titles": [{"title": record.title}],
        "publisher": record.publisher,
        "container": {key: value for key, value in container.items() if value},
        "publicationYear": record.year,
        "dates": [{"date": str(record.date), "dateType": "Issued"}] if record.date else [],
        "subjects": [{"subject": each} for each in record.keywords],
        "types": {"resourceTypeGeneral": _TYPES.get(record.type or "", "Other")},
        "relatedIdentifiers": [],
        "version": None,
        "descriptions": [abstract] if record.abstract else [],
        "citationCount": record.citation_count or 0,
    }
    overrides = record.to_dict()["extra"]["datacite"] if "datacite" in record.extra else {}
    return {"id": doi, "type": "dois", "attributes": attributes | overrides}


def _creator(author: Author) -> dict[str, Any]:
    orcid = {"nameIdentifier": f"https://orcid.org/{author.orcid}", "nameIdentifierScheme": "ORCID"}
    parts = {"familyName": author.family, "givenName": author.given} if author.given else {}
    return parts | {
        "name": ", ".join(parts.values()) or author.family,
        "nameType": "Organizational" if author.is_collaboration else "Personal",
        "affiliation": list(author.affiliations),
        "nameIdentifiers": [orcid] if author.orcid else [],
    }


def _related(relation: str, doi: str) -> dict[str, Any]:
    link = {"relationType": relation, "relatedIdentifier": doi, "relatedIdentifierType": "DOI"}
    return {"relatedIdentifiers": [link]}


_PANDAS, _PANDAS_1_0_3 = "10.5281/zenodo.3509134", "10.5281/zenodo.3715232"
_PANDAS_AUTHORS = (
    "Reback, Jeff; McKinney, Wes; jbrockmendel; Van den Bossche, Joris; Augspurger, Tom"
)

# These are as their usual citations give them. A long list of authors is cut short.
SANDBOX = (
    Record(
        title="pandas-dev/pandas: Pandas",
        authors=(Author("The pandas development team", is_collaboration=True),),
        date=PartialDate(2020, 2),
        type="software",
        publisher="Zenodo",
        identifiers=(Identifier("doi", _PANDAS),),
        extra={"datacite": _related("HasVersion", _PANDAS_1_0_3)},
    ),
    Record(
        title="pandas-dev/pandas: Pandas 1.0.3",
        authors=(*map(Author.parse, _PANDAS_AUTHORS.split("; ")), Author("(:etal)")),
        date=PartialDate(2020, 3, 18),
        type="software",
        publisher="Zenodo",
        identifiers=(Identifier("doi", _PANDAS_1_0_3),),
        extra={"datacite": {"version": "v1.0.3", **_related("IsVersionOf", _PANDAS)}},
    ),
    Record(
        title="Gaia DR3 Part 1. Main source",
        authors=(Author("Gaia Collaboration", is_collaboration=True),),
        date=PartialDate(2022),
        type="dataset",
        publisher="CDS",
        identifiers=(Identifier("doi", "10.26093/cds/vizier.1355"),),
    ),
)
