"""From an OpenAlex work to a Record. Any field may be absent or null."""

from typing import Any

from bibfed import Author, Identifier, Link, Notice, PartialDate, Record
from bibfed.plugin import clean_text, work_type

FIELDS = (
    "id,doi,ids,title,abstract_inverted_index,authorships,publication_date,type,biblio,"
    "primary_location,locations,keywords,cited_by_count,is_retracted"
)


def to_record(work: dict[str, Any]) -> Record:
    """The Record for one of OpenAlex's works."""
    work = {name: value for name, value in work.items() if value is not None}
    ids = work.get("ids", {})
    doi_url, own_url = work.get("doi") or ids.get("doi"), work.get("id") or ids.get("openalex")
    doi = doi_url and Identifier.try_parse(doi_url.removeprefix("https://doi.org/"))
    own = own_url and Identifier("openalex", own_url.rpartition("/")[2])
    places, biblio = work.get("locations", []), work.get("biblio", {})
    on_arxiv_only = doi and doi.scheme == "arxiv"
    source = {} if on_arxiv_only else work.get("primary_location", {}).get("source") or {}
    index = work.get("abstract_inverted_index", {})
    abstract = sorted((at, word) for word, positions in index.items() for at in positions)
    pages = dict.fromkeys(filter(None, (biblio.get("first_page"), biblio.get("last_page"))))
    kind = "article" if work.get("type") == "review" else work_type(work.get("type"))
    date = work.get("publication_date", "").removesuffix("-01-01")  # 1 January: only a year.
    return Record(
        title=clean_text(work.get("title")),
        abstract=clean_text(" ".join(word for _, word in abstract)),
        authors=tuple(filter(None, map(to_author, work.get("authorships", [])))),
        more_authors=len(work.get("authorships", [])) == 100,  # OpenAlex lists at most 100.
        date=PartialDate.parse(date) if date else None,
        type="preprint" if on_arxiv_only else kind,
        venue=clean_text(source.get("display_name")),
        publisher=clean_text(source.get("host_organization_name")),
        volume=biblio.get("volume") or None,
        issue=biblio.get("issue") or None,
        pages="-".join(pages) or None,
        keywords=tuple(
            filter(None, (each.get("display_name") for each in work.get("keywords", [])))
        ),
        citation_count=work.get("cited_by_count"),
        links=tuple(Link(each["pdf_url"], "pdf") for each in places if each.get("pdf_url")),
        identifiers=tuple(filter(None, (doi, own, arxiv_id(places)))),
        notices=(Notice("retraction"),) if work.get("is_retracted") else (),
        extra={"openalex": {"ids": ids, "type": work.get("type")}},
    )


def to_author(entry: dict[str, Any]) -> Author | None:
    """The Author for an entry of `authorships`, or None if it has no name."""
    profile = entry.get("author") or {}
    name = entry.get("raw_author_name") or profile.get("display_name")
    places = entry.get("raw_affiliation_strings") or ()
    return Author.parse(name, affiliations=places, orcid=profile.get("orcid")) if name else None


def arxiv_id(places: list[dict[str, Any]]) -> Identifier | None:
    """The arXiv id, if the pages name just one. OpenAlex may attach another paper's page."""
    found = (Identifier.try_parse(each.get("landing_page_url"), "arxiv") for each in places)
    values = {each.value for each in found if each}
    return Identifier("arxiv", values.pop()) if len(values) == 1 else None
