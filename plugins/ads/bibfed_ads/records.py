"""ADS's documents as Records."""

import re
from collections.abc import Mapping
from functools import lru_cache
from typing import Any
from urllib.parse import quote

from bibfed import Author, Identifier, Link, PartialDate, Record
from bibfed.plugin import clean_text

FIELDS = (
    "bibcode,alternate_bibcode,identifier,doi,title,abstract,author,aff,orcid_pub,orcid_user,"
    "orcid_other,year,pubdate,doctype,pub,pub_raw,bibstem,volume,issue,page,page_range,pubnote,"
    "arxiv_class,keyword,property,esources,database,citation_count,read_count"
).split(",")
DOCTYPES = {
    "article": "article",
    "eprint": "preprint",
    "inproceedings": "inproceedings",
    "inbook": "chapter",
    "book": "book",
    "proceedings": "proceedings",
    "abstract": "abstract",
    "phdthesis": "thesis",
    "mastersthesis": "thesis",
    "techreport": "report",
    "software": "software",
    "catalog": "dataset",
    "dataset": "dataset",
    "erratum": "erratum",
    "editorial": "editorial",
}
_KEPT_AS_EXTRA = ("doctype", "bibstem", "property", "esources", "database")
_MAPPED = frozenset({*FIELDS, "id"}.difference(_KEPT_AS_EXTRA))
_ORCID_COLUMNS = ("orcid_other", "orcid_user", "orcid_pub")
_CATEGORY = re.compile(r"[a-z]+(?:-[a-z]+)*(?:\.[A-Za-z-]+)?")
_BIBCODE = re.compile(r"\d{4}[A-Za-z]")
_STRAY_MARK = re.compile(r"</?em>|^(?:/?em|m)?>|</?(?:em?)?$")
_NOTED_DOI = re.compile(r"(?:^|; )doi:(10\.\S+)\s*$")


def to_record(doc: Mapping[str, Any], highlights: Mapping[str, Any] | None = None) -> Record:
    """A document as a Record. Fields that have no place there go to `extra["ads"]`."""
    doctype = _first(doc, "doctype")
    bibcode = _first(doc, "bibcode")
    is_eprint = doctype == "eprint" or bool(
        not doctype and bibcode and Identifier("bibcode", bibcode).implied
    )
    properties = _all(doc, "property")
    classes = _all(doc, "arxiv_class")
    categories = tuple(filter(_CATEGORY.fullmatch, classes))
    # Numbers among the keywords are ids in a thesaurus. Old records spell their categories out.
    keywords = [
        each
        for each in _all(doc, "keyword") + classes
        if not each.isdigit() and each not in categories
    ]
    abstract = clean_text(_first(doc, "abstract"))
    extra = {key: value for key, value in doc.items() if key not in _MAPPED or not bibcode}
    titles = _all(doc, "title")
    if len(titles) > 1:
        extra["alternate_titles"] = [clean_text(title) for title in titles[1:]]
    if highlights:
        extra["highlights"] = {key: _snippets(_all(highlights, key)) for key in highlights}
    return Record(
        title=clean_text(titles[0]) if titles else None,
        abstract=None if abstract == "Not Available" else abstract,
        authors=tuple(_authors(doc)),
        date=_date(_first(doc, "pubdate") or "", _first(doc, "year")),
        type="preprint" if is_eprint else DOCTYPES.get(doctype, "other") if doctype else None,
        venue=None if is_eprint else clean_text(_first(doc, "pub")),
        volume=_first(doc, "volume"),
        issue=_first(doc, "issue"),
        pages=None if is_eprint else _first(doc, "page_range") or _first(doc, "page"),
        journal_ref=None if is_eprint else clean_text(_first(doc, "pub_raw")),
        comment=clean_text("; ".join(_all(doc, "pubnote"))),
        categories=categories,
        primary_category=categories[0] if categories else None,
        keywords=tuple(dict.fromkeys(filter(None, map(clean_text, keywords)))),
        refereed=("REFEREED" in properties) if properties else None,
        citation_count=_count(doc, "citation_count"),
        read_count=_count(doc, "read_count"),
        links=_links(bibcode, _all(doc, "esources"), properties) if bibcode else (),
        identifiers=tuple(_identifiers(doc, doctype)),
        extra={"ads": extra} if extra else {},
        sources=("ads",),
    )


def highlights(record: Record) -> list[str]:
    """The passages that ADS marked in a record, if the search asked for them."""
    by_field = record.extra.get("ads", {}).get("highlights", {})
    return [snippet for snippets in by_field.values() for snippet in snippets]


def _identifiers(doc: Mapping[str, Any], doctype: str | None) -> list[Identifier]:
    """The current bibcode first, and DOIs in ADS's order."""
    codes, dois = _all(doc, "bibcode") + _all(doc, "alternate_bibcode"), _all(doc, "doi")
    others = set(_all(doc, "identifier")).difference(codes, dois)
    found = [Identifier("bibcode", code) for code in codes]
    # An arXiv DOI would only be read as the arXiv id that stands beside it.
    found += [
        Identifier("doi", doi)
        for doi in dois
        if doi.replace("10.48550/arXiv.", "arXiv:") not in others
    ]
    for text in sorted(others):
        if text.startswith("ascl:"):
            found.append(Identifier("ascl", text.removeprefix("ascl:")))
        elif other := Identifier.try_parse(
            text.removeprefix("arXiv:"), "bibcode" if _BIBCODE.match(text) else None
        ):
            found.append(other)
    if doctype == "eprint":
        # Until ADS joins an e-print to its article, the journal's DOI is only in this note.
        noted = (_NOTED_DOI.search(note) for note in _all(doc, "pubnote"))
        found += filter(None, (Identifier.try_parse(match[1]) for match in noted if match))
    return found


def _authors(doc: Mapping[str, Any]) -> list[Author]:
    names = doc.get("author") or doc.get("author_norm") or []
    names = names if isinstance(names, list) else [names]
    # A few old records give one affiliation for all their authors.
    listed = doc.get("aff")
    if isinstance(listed, list) and len(listed) == 1:
        listed = listed * len(names)
    places = {index: _places(text) for index, text in _by_author(listed, len(names)).items()}
    orcids: dict[int, str] = {}
    for column in _ORCID_COLUMNS:
        orcids |= _by_author(doc.get(column), len(names))
    return [
        Author.parse(str(name), affiliations=places.get(index, ()), orcid=orcids.get(index))
        for index, name in enumerate(names)
        if name
    ]


def _by_author(column: Any, count: int) -> dict[int, str]:
    """A column's values by the author's place. If the lengths differ, none can be assigned."""
    if not isinstance(column, list) or len(column) != count or column.count("-") == count:
        return {}
    return {index: str(each) for index, each in enumerate(column) if each and each != "-"}


def _places(text: str | None) -> list[str]:
    return [each for each in text.split("; ") if each != "-"] if (text := clean_text(text)) else []


@lru_cache(maxsize=4096)
def _date(pubdate: str, year: str | None) -> PartialDate | None:
    # The field `date` is not used, because ADS fills in its unknown parts.
    for text in (pubdate, pubdate[:7], year or pubdate[:4]):
        try:
            return PartialDate.parse(text)
        except ValueError:
            continue
    return None


def _links(bibcode: str, copies: list[str], properties: list[str]) -> tuple[Link, ...]:
    code = quote(bibcode, safe="")
    page = Link(f"https://ui.adsabs.harvard.edu/abs/{code}/abstract")
    for kind in ("EPRINT_PDF", "ADS_PDF", "PUB_PDF"):
        if kind in copies and (kind != "PUB_PDF" or "PUB_OPENACCESS" in properties):
            return page, Link(f"https://ui.adsabs.harvard.edu/link_gateway/{code}/{kind}", "pdf")
    return (page,)


def _snippets(windows: list[str]) -> list[str]:
    """Highlights marked `**so**`. ADS cuts a window for each marked word, even through a mark."""
    by_text: dict[str, str] = {}
    for window in windows:
        marked = _STRAY_MARK.sub("", re.sub(r"<em>(.*?)</em>", r"**\1**", window))
        if snippet := clean_text(marked):
            by_text.setdefault(snippet.replace("**", ""), snippet)
    return [
        snippet
        for text, snippet in by_text.items()
        if not any(text in other for other in by_text if other != text)
    ]


def _count(doc: Mapping[str, Any], name: str) -> int | None:
    value = doc.get(name)
    return int(value) if isinstance(value, int | float) and value >= 0 else None


def _all(doc: Mapping[str, Any], name: str) -> list[str]:
    """A field as a list of texts, whether ADS sent a list, one value or nothing."""
    value = doc.get(name)
    if value is None:
        return []
    texts = []
    for each in value if isinstance(value, list) else (value,):
        if each is not None and (text := str(each).strip()):
            texts.append(text)
    return texts


def _first(doc: Mapping[str, Any], name: str) -> str | None:
    value = doc.get(name)
    if isinstance(value, list):
        value = next(filter(None, value), None)
    return None if value is None else str(value).strip() or None
