"""A Record as the document that ADS would store: its fields and its facet values."""

import re
from collections.abc import Callable, Iterable
from html import escape
from typing import Any

from bibfed import Author, Record
from bibfed_ads.standin.objects import tags

_DOCTYPES = {
    "preprint": "eprint",
    "chapter": "inbook",
    "thesis": "phdthesis",
    "report": "techreport",
    "other": "misc",
}
_ASTRONOMY = frozenset("A&A AJ ApJ ApJL ApJS ARA&A MNRAS PASP".split())
_PHYSICS = ("cond-mat", "gr-qc", "hep-", "math-ph", "nlin", "nucl-", "physics", "quant-ph")
# Fields whose text is HTML.
_MARKED_UP = ("title", "abstract", "pub_raw")
_PLAIN_DIGITS = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹₀₁₂₃₄₅₆₇₈₉", "0123456789" * 2)


def _short_name(author: Author) -> str:
    """A name as `Surname, I`."""
    return f"{author.family}, {author.given[0]}" if author.given else author.family


def _dois(record: Record) -> list[str]:
    return [*record.ids("doi"), *(f"10.48550/arXiv.{each}" for each in record.ids("arxiv"))]


def _identifiers(record: Record) -> list[str]:
    eprints = (f"arXiv:{each}" for each in record.ids("arxiv"))
    return [*eprints, *reversed(record.ids("bibcode")), *_dois(record)]


def _bibstem(record: Record) -> list[str]:
    code = record.bibcode or ""
    if code[4:9] == "ApJ.." and code[13:14] == "L":
        return ["ApJL", f"ApJL{code[8:13]}"]
    return ["arXiv" if code[4:5].islower() else code[4:9].rstrip("."), code[4:13]]


def _pub(record: Record) -> str | None:
    return record.venue or ("arXiv e-prints" if record.type == "preprint" else None)


def _page(record: Record) -> list[str]:
    if record.pages:
        return [record.pages.partition("-")[0]]
    return [f"arXiv:{record.arxiv}"] if record.arxiv and record.type == "preprint" else []


def _pub_raw(record: Record) -> str:
    parts = (("", _pub(record)), ("Volume ", record.volume), ("pp. ", record.pages))
    return ", ".join(label + value for label, value in parts if value)


def _esources(record: Record) -> list[str]:
    eprint = ["EPRINT_HTML", "EPRINT_PDF"] if record.arxiv else []
    return [*eprint, "PUB_HTML"] if record.doi else eprint


def _property(record: Record) -> list[str]:
    is_article = record.type in ("article", "preprint", "inproceedings", "chapter")
    flags = {
        "ARTICLE" if is_article else "NONARTICLE": record.type,
        "EPRINT_OPENACCESS": record.arxiv,
        "ESOURCE": record.arxiv or record.doi,
        "OPENACCESS": record.arxiv,
        "REFEREED" if record.refereed else "NOT REFEREED": record.refereed is not None,
    }
    return [flag for flag, applies in flags.items() if applies]


def _database(record: Record) -> list[str]:
    stem = _bibstem(record)[0]
    found = []
    if stem in _ASTRONOMY or any(each.startswith("astro-ph") for each in record.categories):
        found.append("astronomy")
    if stem.startswith("Ph") or any(each.startswith(_PHYSICS) for each in record.categories):
        found.append("physics")
    return found or ["general"]


def _date(record: Record) -> str | None:
    return f"{record.year}-{record.date.month or 1:02}-01T00:00:00Z" if record.date else None


def _entry_date(record: Record) -> str | None:
    """Midnight of the first day that the record's date allows."""
    return f"{record.date.start.date()}T00:00:00Z" if record.date else None


def _levels(authors: Iterable[Author]) -> list[str]:
    return [
        value
        for author in authors
        for value in (f"0/{_short_name(author)}", f"1/{_short_name(author)}/{author.sort_name}")
    ]


def _doctype(record: Record) -> str | None:
    return record.type and _DOCTYPES.get(record.type, record.type)


def _doctype_levels(record: Record) -> list[str]:
    if not record.type:
        return []
    group = "Article" if "ARTICLE" in _property(record) else "Non-Article"
    names = {"article": "Journal Article", "preprint": "e-print"}
    return [f"0/{group}", f"1/{group}/{names.get(record.type, record.type.title())}"]


FIELDS: dict[str, Callable[[Record], Any]] = {
    "abstract": lambda record: record.abstract,
    "ack": lambda record: None,
    "aff": lambda record: ["; ".join(author.affiliations) or "-" for author in record.authors],
    "alternate_bibcode": lambda record: record.ids("bibcode")[1:],
    "arxiv_class": lambda record: record.categories,
    "author": lambda record: [author.sort_name for author in record.authors],
    "author_count": lambda record: len(record.authors),
    "author_norm": lambda record: list(map(_short_name, record.authors)),
    "bibcode": lambda record: record.bibcode,
    "bibstem": _bibstem,
    "body": lambda record: None,
    "citation_count": lambda record: record.citation_count,
    "database": _database,
    "date": _date,
    "doctype": _doctype,
    "doi": _dois,
    "eid": lambda record: None,
    "entry_date": _entry_date,
    "esources": _esources,
    "first_author": lambda record: record.authors[0].sort_name if record.authors else None,
    "identifier": _identifiers,
    "issue": lambda record: record.issue,
    "keyword": lambda record: record.keywords,
    "nedid": lambda record: tags("nedid", record),
    "orcid_other": lambda record: ["-"] * len(record.authors),
    "orcid_pub": lambda record: [author.orcid or "-" for author in record.authors],
    "orcid_user": lambda record: ["-"] * len(record.authors),
    "page": _page,
    "page_range": lambda record: record.pages,
    "property": _property,
    "pub": _pub,
    "pub_raw": _pub_raw,
    "pubdate": lambda record: record.date and f"{record.year}-{record.date.month or 0:02}-00",
    "publisher": lambda record: record.publisher,
    "pubnote": lambda record: [record.comment] if record.comment else [],
    "read_count": lambda record: record.read_count,
    "simbid": lambda record: tags("simbid", record),
    "title": lambda record: [record.title] if record.title else [],
    "volume": lambda record: record.volume,
    "year": lambda record: record.date and str(record.year),
}
FACETS: dict[str, Callable[[Record], Iterable[str]]] = {
    "aff_facet_hier": lambda record: [
        f"0/{place}" for author in record.authors for place in author.affiliations
    ],
    "author_facet_hier": lambda record: _levels(record.authors),
    "bibgroup_facet": lambda record: (),
    "bibstem_facet": lambda record: _bibstem(record)[:1],
    "data_facet": lambda record: (),
    "database": _database,
    "doctype_facet_hier": _doctype_levels,
    "first_author_facet_hier": lambda record: _levels(record.authors[:1]),
    "keyword_facet": lambda record: record.keywords,
    "property": lambda record: [flag.lower().replace(" ", "") for flag in _property(record)],
    "year": lambda record: values(record, "year"),
}


def stored(record: Record, field: str) -> Any:
    """A field as ADS stores it. What the record has in `extra["ads"]` is taken as it is."""
    if field in (own := record.extra.get("ads", {})):
        return own[field]
    value = FIELDS[field](record)
    if not value or field not in _MARKED_UP:
        return value
    return _html(value) if isinstance(value, str) else list(map(_html, value))


def values(record: Record, field: str) -> list[str]:
    """A stored field as a list of texts."""
    return _listed(stored(record, field))


def plain_values(record: Record, field: str) -> list[str]:
    """A field as a list of texts without markup."""
    return _listed(FIELDS[field](record))


def _listed(value: Any) -> list[str]:
    return [value] if isinstance(value, str) else list(value or ())


def _html(text: str) -> str:
    text = escape(text, quote=False)
    if text.isascii():
        return text
    for tag, digits in (("SUP", "[⁰¹²³⁴-⁹]+"), ("SUB", "[₀-₉]+")):
        text = re.sub(digits, rf"<{tag}>\g<0></{tag}>", text)
    return text.translate(_PLAIN_DIGITS)
