"""Records as publishers would deposit them."""

from html import escape
from typing import Any

from bibfed import Author, Record

_TYPES = {
    "article": "journal-article",
    "erratum": "journal-article",
    "preprint": "posted-content",
    "inproceedings": "proceedings-article",
    "chapter": "book-chapter",
    "thesis": "dissertation",
    **{same: same for same in ("book", "proceedings", "report", "dataset")},
}
# Few publishers name the preprint. The American Physical Society does.
_NAMES_PREPRINTS = "10.1103/"


def item(record: Record) -> dict[str, Any]:
    """The item for a record, whose date is taken for that of print.

    `extra["crossref"]` adds or overrides fields, such as `relation`, `published-online`, `created`
    and `article-number`.
    """
    doi, date = (record.doi or "").lower(), record.date
    parts = [each for each in (date.year, date.month, date.day) if each] if date else [None]
    overrides = record.to_dict()["extra"]["crossref"] if "crossref" in record.extra else {}
    # A work is issued when it first appears, online or in print.
    online = overrides.get("published-online", {}).get("date-parts", [])
    issued = {"date-parts": [min([parts, *online]) if date else parts]}
    preprint = {"id-type": "doi", "id": f"10.48550/arXiv.{record.arxiv}", "asserted-by": "subject"}
    abstract = f"<jats:title>Abstract</jats:title><jats:p>{escape(record.abstract or '')}</jats:p>"
    data = {
        "DOI": doi,
        "type": _TYPES.get(record.type or "", "other"),
        "title": record.title and [escape(record.title, quote=False)],
        "abstract": record.abstract and abstract,
        "author": list(map(_author, record.authors)),
        "issued": issued,
        "created": date and issued,
        "published": date and issued,
        "published-print": date and {"date-parts": [parts]},
        "container-title": record.venue and [escape(record.venue, quote=False)],
        "volume": record.volume,
        "issue": record.issue,
        "page": "article-number" not in overrides and record.pages,
        "publisher": record.publisher,
        "relation": (
            record.arxiv and doi.startswith(_NAMES_PREPRINTS) and {"has-preprint": [preprint]}
        ),
        "updated-by": [
            {"DOI": (each.doi or doi).lower(), "type": each.kind, "source": "publisher"}
            for each in record.notices
        ],
    }
    held = {key: value for key, value in data.items() if value}
    return held | {"is-referenced-by-count": record.citation_count or 0} | overrides


def _author(author: Author) -> dict[str, Any]:
    data = {
        "name" if author.is_collaboration else "family": author.family,
        "given": author.given,
        "suffix": author.suffix,
        "ORCID": author.orcid and f"https://orcid.org/{author.orcid}",
    }
    places = [{"name": each} for each in author.affiliations]
    return {key: value for key, value in data.items() if value} | {"affiliation": places}
