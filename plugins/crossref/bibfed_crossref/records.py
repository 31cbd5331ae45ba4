"""Crossref's works as Records."""

import re
from collections.abc import Iterable, Mapping
from typing import Any

from bibfed import Author, Identifier, Link, Notice, PartialDate, Record
from bibfed.plugin import clean_text

Json = Mapping[str, Any]

_KEPT_AS_EXTRA = (
    "type short-container-title original-title ISSN ISBN issued published-print published-online "
    "group-title relation update-to"
).split()
SELECT = (
    *_KEPT_AS_EXTRA,
    *"DOI title subtitle author editor abstract published container-title".split(),
    *"volume issue page article-number publisher subject updated-by is-referenced-by-count".split(),
)
TYPES = {
    "journal-article": "article",
    "posted-content": "preprint",
    "proceedings-article": "inproceedings",
    "proceedings": "proceedings",
    **dict.fromkeys(("book-chapter", "book-section", "book-part", "reference-entry"), "chapter"),
    **dict.fromkeys(("book", "monograph", "edited-book", "reference-book"), "book"),
    "dissertation": "thesis",
    "report": "report",
    "dataset": "dataset",
}
_NOTICES = {
    **dict.fromkeys(
        ("correction", "corrigendum", "erratum", "addendum", "clarification"), "correction"
    ),
    **dict.fromkeys(("withdrawal", "removal"), "withdrawal"),
    "retraction": "retraction",
    "partial_retraction": "partial retraction",
    "expression_of_concern": "expression of concern",
}
_HEADING = re.compile(r"\s*<((?:jats:)?title)\b[^>]*>(.*?)</\1>", re.DOTALL)
_STYLED = re.compile(r"<(i|b|scp)>([^<]+)</\1>")
_DISPLAYED_TEX = re.compile(r"\$\$\s*(.+?)\s*\$\$(?:\s*<mml:math\b.*?</mml:math>)?", re.DOTALL)


def to_record(work: Json) -> Record:
    """The Record for one of Crossref's works."""
    doi = _doi(work["DOI"])
    kind = _type(work, doi)
    titles = _texts(work, "title")
    # A chapter names its series first and its book last.
    containers = _texts(work, "container-title")[:: -1 if kind == "chapter" else 1]
    volume, pages = _first(work, "volume"), _first(work, "page") or _first(work, "article-number")
    extra = {key: work.get(key) for key in _KEPT_AS_EXTRA} | {
        "alternate_titles": titles[1:],
        "series": containers[1:],
        "editors": [each.sort_name for each in _people(work, "editor")],
    }
    extra = {key: value for key, value in extra.items() if value}
    short = [each for each in _texts(work, "short-container-title") if each not in containers]
    return Record(
        title=_title(next(iter(titles), None), _first(work, "subtitle")),
        abstract=_abstract(work.get("abstract")),
        authors=_people(work, "author"),
        date=_cited_date(work),
        type=kind,
        venue=next(iter(containers), None),
        volume=volume,
        issue=_first(work, "issue"),
        pages=pages,
        publisher=_first(work, "publisher"),
        journal_ref=" ".join(filter(None, (short[0], volume, pages))) if short else None,
        keywords=tuple(_texts(work, "subject")),
        citation_count=work.get("is-referenced-by-count"),
        links=(Link(url),) if (url := doi.url) else (),
        identifiers=(doi, *(() if kind == "erratum" else _other_versions(work))),
        notices=_notices(work, doi),
        extra={"crossref": extra} if extra else {},
        sources=("crossref",),
    )


def _doi(text: str) -> Identifier:
    # Crossref has sent slashes escaped twice.
    return Identifier("doi", text.strip().replace("\\/", "/"))


def _updates(work: Json, key: str) -> list[tuple[str, Identifier | None]]:
    """The kind and DOI of each update that is a notice. A new version is none."""
    entries = (
        (_NOTICES.get(re.sub("[ -]", "_", str(each.get("type")).lower())), each.get("DOI"))
        for each in _objects(work, key)
    )
    return [(kind, _doi(doi) if doi else None) for kind, doi in entries if kind]


def _type(work: Json, doi: Identifier) -> str | None:
    if any(target not in (doi, None) for _, target in _updates(work, "update-to")):
        return "erratum"
    return TYPES.get(work["type"], "other") if work.get("type") else None


def _notices(work: Json, doi: Identifier) -> tuple[Notice, ...]:
    # Some publishers retract in place, under the work's own DOI.
    updates = _updates(work, "updated-by")
    updates += [each for each in _updates(work, "update-to") if each[1] == doi]
    notices = (Notice(kind, by.value if by and by != doi else None) for kind, by in updates)
    return tuple(dict.fromkeys(notices))


def _other_versions(work: Json) -> list[Identifier]:
    """The arXiv id, and a preprint's published DOI, unless there are several of the kind."""
    arxiv = {each for each in _related(work, "has-preprint") if each.scheme == "arxiv"}
    published = {each for each in _related(work, "is-preprint-of") if each.scheme == "doi"}
    return [each for found in (arxiv, published) if len(found) == 1 for each in found]


def _related(work: Json, relation: str) -> Iterable[Identifier]:
    for each in _objects(work.get("relation") or {}, relation):
        if found := Identifier.try_parse(str(each.get("id")).replace("\\/", "/")):
            yield Identifier(found.scheme, found.value)


def _people(work: Json, role: str) -> tuple[Author, ...]:
    return tuple(filter(None, map(_person, _objects(work, role))))


def _person(entry: Json) -> Author | None:
    family, given, suffix = (_first(entry, key) for key in ("family", "given", "suffix"))
    name = family or _first(entry, "name") or given
    if not name:
        return None
    places = (each.get("name") or "" for each in _objects(entry, "affiliation"))
    read = Author.parse(name, affiliations=list(places), orcid=entry.get("ORCID"))
    if family and given:
        if family.lower() != "collaboration":
            return Author(family, given, suffix, read.affiliations, read.orcid)
        name = f"{given} {family}"
    is_group = read.is_collaboration or not (family or given)
    return Author(name, None, suffix, read.affiliations, read.orcid, is_group)


def _title(title: str | None, subtitle: str | None) -> str | None:
    if not title or not subtitle or subtitle.lower() in title.lower():
        return title or subtitle
    return f"{title} {subtitle}" if title[-1] in ".:?!" else f"{title}: {subtitle}"


def _abstract(jats: str | None) -> str | None:
    heading = _HEADING.match(jats or "")
    if jats and heading and re.fullmatch(r"(?i)(abstract|summary)\W*", _clean(heading[2]) or ""):
        jats = jats[heading.end() :]
    return _clean(jats)


def first_published(work: Json) -> PartialDate | None:
    """The earlier of online and print publication, by which Crossref filters and sorts."""
    return _date(work.get("issued")) or _date(work.get("published"))


def _cited_date(work: Json) -> PartialDate | None:
    """The first publication's date, or the issue's if the volume is of a later year."""
    first = first_published(work)
    issue = next(iter(_objects(work, "journal-issue")), {})
    dates = work.get("published-print"), issue.get("published-print"), issue.get("published-online")
    of_issue = next(filter(None, map(_date, dates)), None) if work.get("volume") else None
    return of_issue if of_issue and (not first or of_issue.year > first.year) else first


def _date(value: Any) -> PartialDate | None:
    parts = next(iter(value.get("date-parts") or ()), None) if isinstance(value, Mapping) else None
    # An impossible day is no reason to lose the year.
    for length in (3, 2, 1):
        try:
            return PartialDate(*map(int, (parts or ())[:length]))  # type: ignore[arg-type]
        except (TypeError, ValueError):
            continue
    return None


def _clean(text: object) -> str | None:
    if not text:
        return None
    # Springer sets each formula as displayed TeX, at times with a copy in MathML after it.
    return clean_text(_STYLED.sub(_spaced, _DISPLAYED_TEX.sub(r"$\1$", str(text))))


def _spaced(styled: re.Match[str]) -> str:
    """Crossref has lost the spaces around many tags: `of<i>Gaia</i>stars`, `an<scp>R</scp>tool`.

    A styled initial or prefix, as in `<scp>T</scp>ree` or `mi<scp>RNA</scp>s`, never had any.
    """
    before = re.fullmatch("[a-z]{2}", styled.string[max(0, styled.start() - 2) : styled.start()])
    after = re.match("[a-z]{2}", styled.string[styled.end() : styled.end() + 2])
    if (before and after) or (styled[1] == "i" and len(styled[2]) > 3):
        return f"{' ' if before else ''}{styled[0]}{' ' if after else ''}"
    return styled[0]


def _objects(data: Json, key: str) -> list[Json]:
    value = data.get(key)
    return [e for e in (value if isinstance(value, list) else [value]) if isinstance(e, dict)]


def _texts(data: Json, key: str) -> list[str]:
    """A field as a list of texts, whether Crossref sent a list, one value or nothing."""
    value = data.get(key)
    texts = map(_clean, value if isinstance(value, list) else [value])
    return list(dict.fromkeys(filter(None, texts)))


def _first(data: Json, key: str) -> str | None:
    return next(iter(_texts(data, key)), None)
