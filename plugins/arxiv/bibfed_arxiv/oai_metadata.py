"""The three metadata formats of arXiv's OAI-PMH service, as Records."""

import re
from collections.abc import Callable
from functools import cache
from typing import Any

from bibfed import Author, Identifier, PartialDate, Record
from bibfed.plugin import clean_text
from bibfed_arxiv.authors import named, split_authors
from bibfed_arxiv.elements import Element
from bibfed_arxiv.records import preprint, read_date, split_categories, split_report_numbers
from bibfed_arxiv.taxonomy import CATEGORIES, Category

_FORMER_NAMES = {
    "Computer Science - Learning": "cs.LG",
    "Astrophysics - Cosmology and Extragalactic Astrophysics": "astro-ph.CO",
    "Astrophysics - Galaxy Astrophysics": "astro-ph.GA",
}


def _raw(identifier: Identifier, body: Element, header: Element, old_server: bool) -> Record:
    """The format arXivRaw, which lists the versions and has the authors as one line."""
    # By number, as the old server lists v10 before v2.
    versions = {
        int(number[1]): each
        for each in body.all("version")
        if (number := re.fullmatch("v([0-9]{1,4})", each.attributes.get("version", "")))
    }
    first, latest = versions.get(1), versions.get(max(versions, default=0))
    authors, more_authors = split_authors(body.get("authors"))
    return preprint(
        Identifier("arxiv", identifier.value, max(versions, default=None)),
        authors=authors,
        more_authors=more_authors,
        date=read_date(first.get("date")) if first else None,
        updated=read_date(latest.get("date")) if latest else None,
        withdrawn=bool(latest and "I" in (latest.get("source_type") or "")),
        **_shared_fields(body),
    )


def _arxiv(identifier: Identifier, body: Element, header: Element, old_server: bool) -> Record:
    """The format arXiv, which has names split but no versions."""
    created = read_date(body.get("created"))
    people = (each for part in body.all("authors") for each in part.all("author"))
    authors = (
        named(
            each.get("keyname") or "",
            each.get("forenames"),
            each.get("suffix"),
            # arXiv leaves the numbers of footnotes that it could not match.
            [place for place in each.texts("affiliation") if re.search(r"[^\d\s,and]", place)],
        )
        for each in people
    )
    return preprint(
        identifier,
        authors=[each for each in authors if each.family.strip(":;.-")],
        date=created if old_server else _month_of_first_version(identifier, created),
        updated=(read_date(body.get("updated")) if old_server else None) or created,
        **_shared_fields(body),
    )


def _month_of_first_version(
    identifier: Identifier, latest: PartialDate | None
) -> PartialDate | None:
    """The current server's `created` is the latest version's date, so the id has to tell."""
    if not Identifier.try_parse(identifier.value, "arxiv") or not identifier.year:
        return None
    month = PartialDate(identifier.year, identifier.month)
    return min(month, PartialDate(latest.year, latest.month)) if latest else month


def _shared_fields(body: Element) -> dict[str, Any]:
    terms = (body.get("categories") or "").split()
    # The current server puts the MSC class in `acm-class` too, or "None" if there is none.
    given = body.texts("msc-class") + body.texts("acm-class")
    classes = dict.fromkeys(clean_text(each) for each in given if each != "None")
    categories, others = split_categories(terms)
    return {
        "title": body.get("title"),
        "abstract": body.get("abstract"),
        "comment": body.get("comments"),
        "journal_ref": body.get("journal-ref"),
        "dois": " ".join(body.texts("doi")),
        "classes": (categories, (*others, *filter(None, classes))),
        "report_numbers": split_report_numbers(body.get("report-no")),
        "license_url": body.get("license"),
    }


def _dublin_core(
    identifier: Identifier, body: Element, header: Element, old_server: bool
) -> Record:
    """The format oai_dc, which has categories by name and no affiliations."""
    abstract, *comments = body.texts("description") or [""]
    dates = sorted(filter(None, map(read_date, body.texts("date"))))
    others = [each for each in body.texts("identifier") if "arxiv.org/abs/" not in each]
    # `cs:cs:AI` is cs.AI, and `physics:hep-th` is hep-th.
    sets = {".".join(each.split(":")[1:]) for each in header.texts("setSpec")}
    subjects = {
        subject: _category(subject, sets)
        for subject in filter(None, map(clean_text, body.texts("subject")))
    }
    record = preprint(
        identifier,
        title=body.get("title"),
        abstract=abstract,
        authors=list(map(_creator, body.texts("creator"))),
        date=dates[0] if dates else None,
        updated=dates[-1] if dates else None,
        comment=" ".join(each.removeprefix("Comment:") for each in comments),
        journal_ref="; ".join(each for each in others if not each.startswith("doi:")),
        dois=" ".join(each[4:] for each in others if each.startswith("doi:")),
        classes=(
            tuple(dict.fromkeys(filter(None, subjects.values()))),
            tuple(subject for subject, category in subjects.items() if not category),
        ),
    )
    return record if next(iter(subjects.values()), None) else record.replace(primary_category=None)


def _creator(name: str) -> Author:
    family, _, given = name.partition(", ")
    whole = named(family, given, None)
    return whole if whole.is_collaboration else Author.parse(name)


def _category(subject: str, sets: set[str]) -> str | None:
    """The category of this name. Where several have it, the record's sets must decide."""
    candidates = _by_name().get(subject, [])
    for narrowing in (lambda c: c.id in sets, lambda c: not (c.is_legacy or c.alias_of)):
        candidates = list(filter(narrowing, candidates)) or candidates
    return candidates[0].id if len(candidates) == 1 else _FORMER_NAMES.get(subject)


@cache
def _by_name() -> dict[str, list[Category]]:
    names: dict[str, list[Category]] = {}
    for category in CATEGORIES.values():
        for name in (category.name, f"{category.archive.name} - {category.name}"):
            names.setdefault(name, []).append(category)
    return names


READERS: dict[str, Callable[[Identifier, Element, Element, bool], Record]] = {
    "arXivRaw": _raw,
    "arXiv": _arxiv,
    "dc": _dublin_core,
}
