"""INSPIRE's hits as Records. One hit covers a preprint, its journal version and any errata."""

import re
from collections.abc import Iterable, Iterator, Mapping
from typing import Any

from bibfed import Author, Identifier, Link, Notice, PartialDate, Record
from bibfed.plugin import clean_text

Json = Mapping[str, Any]

_KEPT_AS_EXTRA = (
    "texkeys document_type earliest_date preprint_date number_of_pages "
    "citation_count_without_self_citations"
).split()
FIELDS = (
    *_KEPT_AS_EXTRA,
    # Only these parts of an author: the whole would bring e-mail addresses.
    *"authors.full_name authors.affiliations.value authors.ids authors.inspire_roles".split(),
    *"control_number titles abstracts collaborations arxiv_eprints dois publication_info".split(),
    *"external_system_identifiers imprints thesis_info report_numbers keywords".split(),
    *"public_notes refereed withdrawn citation_count inspire_categories urls".split(),
)
_TYPES = {
    "thesis": "thesis",
    "book": "book",
    "proceedings": "proceedings",
    "book chapter": "chapter",
    "conference paper": "inproceedings",
    "article": "article",
    "report": "report",
    "activity report": "report",
    "note": "report",
}
_OF_THE_PAPER = (None, "publication")
_CORRECTING = ("erratum", "addendum")
_SAYS_GROUP = re.compile(r"(?i)\b(?:collaboration|consortium|group|team)")


def to_record(hit: Json) -> Record:
    """The Record for one hit, which describes the published version if there is one."""
    data = hit["metadata"]
    number = str(data.get("control_number") or hit["id"])
    eprints = _objects(data, "arxiv_eprints")
    categories = tuple(dict.fromkeys(c for each in eprints for c in each.get("categories") or ()))
    dois, other_dois = _dois(data)
    place = _place(data)
    kind = _type(data, place, has_doi=any(each not in other_dois for each in dois))
    if kind == "preprint":
        place = {}
    titles = _texts(map(_title, _objects(data, "titles")))
    extra = {key: data.get(key) for key in _KEPT_AS_EXTRA} | {
        "alternate_titles": list(titles[1:]),
        "subjects": list(_values(data, "inspire_categories", "term")),
        "other_dois": other_dois,
    }
    return Record(
        title=next(iter(titles), None),
        abstract=next(iter(_values(data, "abstracts")), None),
        authors=_authors(data),
        date=_date(data, place, kind),
        type=kind,
        venue=clean_text(place.get("journal_title") or place.get("conf_acronym")),
        volume=_text(place.get("journal_volume")),
        issue=_text(place.get("journal_issue")),
        pages=_pages(place),
        publisher=_publisher(data),
        journal_ref=_journal_ref(data) if not place.get("journal_title") else None,
        comment="; ".join(_values(data, "public_notes")) or None,
        report_numbers=_values(data, "report_numbers"),
        categories=categories,
        primary_category=next(iter(categories), None),
        keywords=_values(data, "keywords"),
        # `refereed` is absent when false. With `document_type` absent too, it was not asked for.
        refereed=bool(data.get("refereed"))
        if data.keys() & {"refereed", "document_type"}
        else None,
        citation_count=data.get("citation_count"),
        links=(
            Link(f"https://inspirehep.net/literature/{number}"),
            *(Link(e["value"], "other") for e in _objects(data, "urls") if e.get("value")),
        ),
        identifiers=(*_identifiers(data, dois), Identifier("inspire", number)),
        notices=_notices(data, other_dois),
        extra={"inspire": {key: value for key, value in extra.items() if value or value == 0}},
        sources=("inspire",),
    )


def read_date(value: object) -> PartialDate | None:
    """A date as INSPIRE writes it, or None if it is absent or unreadable."""
    try:
        return PartialDate.parse(str(value)) if value else None
    except ValueError:
        return None


def _dois(data: Json) -> tuple[list[str], dict[str, str]]:
    """The work's DOIs, best first, and the material of each DOI that is not the publication's."""
    entries = [each for each in _objects(data, "dois") if each.get("value")]
    entries.sort(key=lambda each: each.get("source") == "arXiv")
    others = {e["value"]: e["material"] for e in entries if e.get("material") not in _OF_THE_PAPER}
    # Authors give arXiv an erratum's DOI too, and from there it arrives as the publication's.
    foreign = {value.lower() for value in others}
    own = [each["value"] for each in entries if each["value"].lower() not in foreign]
    return own + [value for value, material in others.items() if material == "preprint"], others


def _identifiers(data: Json, dois: list[str]) -> Iterable[Identifier]:
    texts: dict[str, Iterable[str]] = {
        "arxiv": _values(data, "arxiv_eprints"),
        "doi": dois,
        "bibcode": _of_schema(data, "external_system_identifiers", "ADS"),
    }
    found = (Identifier.try_parse(text, scheme) for scheme in texts for text in texts[scheme])
    return filter(None, found)


def _notices(data: Json, other_dois: Mapping[str, str]) -> tuple[Notice, ...]:
    dois = {doi.lower(): doi for doi, material in other_dois.items() if material in _CORRECTING}
    notices = [Notice("correction", doi) for doi in dois.values()]
    places = _objects(data, "publication_info")
    if not notices and any(each.get("material") in _CORRECTING for each in places):
        notices.append(Notice("correction"))
    return (*notices, Notice("withdrawal")) if data.get("withdrawn") else tuple(notices)


def _places(data: Json) -> list[Json]:
    places = _objects(data, "publication_info")
    return [e for e in places if e.get("material") in _OF_THE_PAPER and not e.get("hidden")]


def _place(data: Json) -> Json:
    """Where the paper itself appeared: a journal before a conference, the fullest entry first."""
    details = ("journal_title", "journal_volume")
    return max(
        _places(data),
        key=lambda each: (*(key in each for key in details), bool(_pages(each)), "year" in each),
        default={},
    )


def _type(data: Json, place: Json, *, has_doi: bool) -> str | None:
    named = data.get("document_type") or ()
    kind = next((_TYPES[each] for each in _TYPES if each in named), "other" if named else None)
    if kind in ("thesis", "book", "proceedings"):
        return kind
    if place.get("journal_title"):
        # Proceedings in a journal are cited like any of its articles.
        return "chapter" if kind == "chapter" else "article"
    if kind in ("report", "other") or (kind in ("inproceedings", "chapter") and _pages(place)):
        return kind
    return "preprint" if data.get("arxiv_eprints") or (kind == "article" and not has_doi) else kind


def _date(data: Json, place: Json, kind: str | None) -> PartialDate | None:
    """The cited version's date. It is always one that INSPIRE's `date` search looks at."""
    first = read_date(data.get("earliest_date"))
    posted = read_date(data.get("preprint_date"))
    imprints = sorted(filter(None, (read_date(e.get("date")) for e in _objects(data, "imprints"))))
    if kind == "preprint":
        return posted or first or next(iter(imprints), None)
    defended = read_date((data.get("thesis_info") or {}).get("date")) if kind == "thesis" else None
    if cited := defended or read_date(place.get("year")):
        # Later imprints are those of errata; one of another year is the early online version's.
        same_year = (each for each in imprints if each.year == cited.year and each.month)
        return cited if cited.month else next(same_year, cited)
    return next(iter(imprints), None) or first or posted


def _pages(place: Json) -> str | None:
    start, end = place.get("page_start"), place.get("page_end")
    if start and end and start != end:
        return f"{start}-{end}"
    return _text(place.get("artid") or start)


def _journal_ref(data: Json) -> str | None:
    return next(iter(_texts(each.get("pubinfo_freetext") for each in _places(data))), None)


def _publisher(data: Json) -> str | None:
    schools = _values(data.get("thesis_info") or {}, "institutions", "name")
    return next(iter(schools + _values(data, "imprints", "publisher")), None)


def _authors(data: Json) -> tuple[Author, ...]:
    people = [
        Author.parse(
            each["full_name"],
            affiliations=_values(each, "affiliations"),
            orcid=next(_of_schema(each, "ids", "ORCID"), None),
        )
        for each in _objects(data, "authors")
        if each.get("full_name") and "supervisor" not in (each.get("inspire_roles") or ())
    ]
    groups = _values(data, "collaborations")
    names = (name if _SAYS_GROUP.search(name) else f"{name} Collaboration" for name in groups)
    # Collaborations come last, so that the first author is INSPIRE's.
    return (*people, *(Author(name, is_collaboration=True) for name in names))


def _title(entry: Json) -> str:
    return ": ".join(filter(None, (entry.get("title"), entry.get("subtitle"))))


def _objects(data: Json, key: str) -> list[Json]:
    return [each for each in data.get(key) or () if isinstance(each, dict)]


def _values(data: Json, key: str, part: str = "value") -> tuple[str, ...]:
    return _texts(each.get(part) for each in _objects(data, key))


def _of_schema(data: Json, key: str, schema: str) -> Iterator[str]:
    return (each.get("value", "") for each in _objects(data, key) if each.get("schema") == schema)


def _texts(values: Iterable[object]) -> tuple[str, ...]:
    return tuple(dict.fromkeys(filter(None, map(_text, values))))


def _text(value: object) -> str | None:
    return None if value is None else clean_text(str(value))
