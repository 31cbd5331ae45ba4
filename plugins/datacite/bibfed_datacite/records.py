"""DataCite's works as Records."""

import re
from collections.abc import Mapping
from typing import Any

from bibfed import Author, Identifier, Link, PartialDate, Record
from bibfed.plugin import clean_text, work_type

Json = Mapping[str, Any]

# The values of `resourceTypeGeneral` that `work_type` does not know, or takes for something else.
_TYPES = {
    "Collection": "other",
    "ComputationalNotebook": "software",
    "ConferenceProceeding": "proceedings",
    "DataPaper": "article",
    "Workflow": "software",
}
# Such a work appears in no journal or book, and is cited by its repository.
_DEPOSITED = ("software", "dataset", "other", None)
# DataCite's codes for a required value that is missing, such as (:unav).
_NO_VALUE = re.compile(r"\(?:(?:un(?:ac|al|ap|as|av|kn)|none|null|tba|etal)\)?")
# The formats write these fields as they are, so a version may hold nothing that TeX would act on.
_PLAIN_VERSION = re.compile(r"[A-Za-z0-9 .+-]+")


def is_work(data: object) -> bool:
    """Whether an entry of a reply has the shape that `to_record` needs."""
    if not isinstance(data, dict):
        return False
    return isinstance(data.get("id"), str) and isinstance(data.get("attributes"), dict)


def to_record(data: Json) -> Record:
    """The Record for one of DataCite's works.

    Its only identifier is its own DOI. The others may be shared with another version or work.
    """
    work, doi = data["attributes"], Identifier("doi", data["id"])
    kind, container = _type(_object(work, "types")), _object(work, "container")
    publisher = _name(work.get("publisher"))
    pages = dict.fromkeys(
        filter(None, (_text(container.get(e)) for e in ("firstPage", "lastPage")))
    )
    creators = _list(work, "creators")
    subjects = (_text(each.get("subject")) for each in _objects(work, "subjects"))
    citations = work.get("citationCount")
    return Record(
        title=_title(_objects(work, "titles")),
        abstract=_abstract(_objects(work, "descriptions")),
        authors=tuple(filter(None, map(_author, _objects(work, "creators")))),
        more_authors=":etal" in str(creators[-1:]),
        date=_date(work, "Submitted" if kind == "preprint" else "Issued"),
        type=kind,
        venue=_text(container.get("title")) or (publisher if kind in _DEPOSITED else None),
        volume=_text(container.get("volume")),
        issue=_text(container.get("issue")),
        pages="-".join(pages) or None,
        publisher=publisher,
        comment=_on_versions(work),
        keywords=tuple(dict.fromkeys(filter(None, subjects))),
        citation_count=citations if isinstance(citations, int) else None,
        links=(Link(url),) if (url := doi.url) else (),
        identifiers=(doi,),
        extra=_extra(work, kind),
        sources=("datacite",),
    )


def _type(types: Json) -> str | None:
    general = _text(types.get("resourceTypeGeneral"))
    if general == "Text":  # Older records name their kind only in free text.
        return work_type(_text(types.get("resourceType")) or general)
    return _TYPES.get(general or "") or work_type(general)


def _title(titles: list[Json]) -> str | None:
    """The main title with its subtitle; failing that, any title."""
    by_type: dict[str | None, str] = {}
    for each in titles:
        if text := _text(each.get("title")):
            by_type.setdefault(_text(each.get("titleType")), text)
    title, subtitle = by_type.get(None), by_type.get("Subtitle")
    if not title or not subtitle or subtitle.lower() in title.lower():
        return title or next(iter(by_type.values()), None)
    return f"{title} {subtitle}" if title[-1] in ".:?!" else f"{title}: {subtitle}"


def _abstract(descriptions: list[Json]) -> str | None:
    abstracts = (each for each in descriptions if each.get("descriptionType") == "Abstract")
    return next(filter(None, (_text(each.get("description")) for each in abstracts)), None)


def _author(creator: Json) -> Author | None:
    family, given, name = (_text(creator.get(key)) for key in ("familyName", "givenName", "name"))
    if family and given and family.lower() == "collaboration":
        name = f"{given} {family}"
    if not (name := name or family or given):
        return None
    orcids = (
        _text(each.get("nameIdentifier"))
        for each in _objects(creator, "nameIdentifiers")
        if str(each.get("nameIdentifierScheme")).upper() == "ORCID"
    )
    places = filter(None, map(_name, _list(creator, "affiliation")))
    read = Author.parse(name, affiliations=list(places), orcid=next(orcids, None))
    if creator.get("nameType") == "Organizational":
        return Author(name, None, None, read.affiliations, read.orcid, is_collaboration=True)
    # Zenodo puts a whole name in `familyName` if it was not told how to split it.
    if family and given and not read.is_collaboration:
        return Author(family, given, None, read.affiliations, read.orcid)
    return read


def _date(work: Json, date_type: str) -> PartialDate | None:
    """The year that DataCite says to cite, with the day of this type if that lies in it."""
    year = _read_date(work.get("publicationYear"))
    dates = (
        _read_date(each.get("date"))
        for wanted in (date_type, "Issued", "Available")
        for each in _objects(work, "dates")
        if each.get("dateType") == wanted
    )
    return next((each for each in dates if each and (not year or each.year == year.year)), year)


def _read_date(value: object) -> PartialDate | None:
    """A day, month or year; of a range, the start. Many write 1 January for a bare year."""
    match = re.match(r"(\d{4})(?!\d)(?:(?!-01-01)-(\d\d)(?:-(\d\d))?)?", str(value))
    try:
        return PartialDate(*map(int, filter(None, match.groups()))) if match else None  # type: ignore[arg-type]
    except ValueError:
        return None


def _related_dois(work: Json, relation: str) -> list[str]:
    related = (e for e in _objects(work, "relatedIdentifiers") if e.get("relationType") == relation)
    found = (Identifier.try_parse(str(each.get("relatedIdentifier"))) for each in related)
    return list(dict.fromkeys(each.value for each in found if each and each.scheme == "doi"))


def _on_versions(work: Json) -> str | None:
    """A remark that tells a version's DOI from the one that stands for all versions."""
    if concepts := _related_dois(work, "IsVersionOf"):
        return f"One version of {', '.join(concepts)}"
    return "Stands for all versions" if _related_dois(work, "HasVersion") else None


def _extra(work: Json, kind: str | None) -> dict[str, dict[str, Any]]:
    version = _text(work.get("version"))
    own = {
        "version": version,
        "version_of": _related_dois(work, "IsVersionOf"),
        "versions": _related_dois(work, "HasVersion"),
        **{key: work.get(key) for key in ("types", "url", "rightsList", "relatedIdentifiers")},
    }
    extra = {"datacite": {key: value for key, value in own.items() if value}}
    if version and kind in _DEPOSITED and _PLAIN_VERSION.fullmatch(version):
        extra |= {format: {"version": version} for format in ("bibtex", "csl")}
    return extra


def _text(value: object) -> str | None:
    text = clean_text(str(value)) if isinstance(value, str | int | float) else None
    return None if not text or _NO_VALUE.match(text) else text


def _name(value: object) -> str | None:
    """A publisher or affiliation, which may be text or an object."""
    return _text(value.get("name") if isinstance(value, dict) else value)


def _list(data: Json, key: str) -> list[Any]:
    """A field as a list, whether DataCite sent one, a single value or nothing."""
    value = data.get(key)
    return value if isinstance(value, list) else [value]


def _objects(data: Json, key: str) -> list[Json]:
    return [each for each in _list(data, key) if isinstance(each, dict)]


def _object(data: Json, key: str) -> Json:
    return next(iter(_objects(data, key)), {})
