"""Reading and checking a publisher's DOI feed."""

import datetime as dt
import os
import warnings
from collections.abc import Iterable, Iterator
from pathlib import Path

import bibfed
from bibfed import FormatError, Identifier, IdentifierError, Notice, Record
from bibfed.plugin import Problem, clean_text
from bibfed_arxiv.doi_feed.errata import kinds
from bibfed_arxiv.elements import Element, XmlError, elements
from bibfed_arxiv.records import BETWEEN_DOIS

NAME = "doi-feed"
NAMESPACE = "http://arxiv.org/doi_feed"


def validate(path: str | os.PathLike[str], *, encoding: str | None = None) -> list[Problem]:
    """All that is wrong with a feed. A file that is no feed at all is a FormatError."""
    with warnings.catch_warnings(action="ignore", category=bibfed.IncompleteWarning):
        entries = bibfed.read(path, NAME, encoding=encoding)
    if not entries and not entries.problems and _is_blank(path):
        return [Problem("the file is empty", file=os.fspath(path))]
    return list(entries.problems)


def _is_blank(path: str | os.PathLike[str]) -> bool:
    return Path(path).is_file() and not Path(path).read_bytes().strip()


def read(lines: Iterable[str]) -> Iterator[Record | Problem]:
    """A record per <article>. What can be mended is read, with a Problem that is not `lost`."""
    found = elements(lines, depth=1)
    try:
        root = next(found, None)
        if not root:
            return
        if root.name != "preprint":
            raise FormatError(
                f"line {root.line}: the root is <{root.name}>, not the <preprint> of a DOI feed"
            )
        yield from _body(root, found)
    except XmlError as error:
        raise FormatError(f"line {error.line}: {error}") from error


def _body(root: Element, children: Iterable[Element]) -> Iterator[Record | Problem]:
    source = root.attributes.get("identifier", "").strip()
    if root.namespace != NAMESPACE:
        yield _problem(root, f'lacks xmlns="{NAMESPACE}"')
    if not source:
        yield _problem(root, "lacks the identifier by which arXiv knows the feed")
    dated = False
    pairings = _Pairings()
    for element in children:
        if element.name == "article":
            for item in _article(element, source):
                yield item
                if isinstance(item, Record):
                    yield from pairings.contradictions(item, element)
        elif element.name == "date":
            dated = True
            if not _is_date(element.attributes):
                yield _problem(element, "needs year, month and day as the numbers of a real date")
        else:
            holds_entries = bool(element.children) or "preprint_id" in element.attributes
            yield _problem(
                element, "does not belong in a feed; entries are <article>", holds_entries
            )
    if not dated:
        yield _problem(root, "has no <date>")


def _article(element: Element, source: str) -> Iterator[Record | Problem]:
    given = element.attributes
    name = given.get("preprint_id", "").strip()
    try:
        identifier = Identifier.parse(name, "arxiv")
    except IdentifierError as error:
        cause = f"has a bad preprint_id: {error}" if name else "lacks preprint_id"
        yield _problem(element, cause, lost=True)
        return
    journal_ref = clean_text(given.get("journal_ref"))
    dois, faults = _dois(given.get("doi", "").strip())
    if not dois and not journal_ref:
        cause = "; ".join(faults) or "has neither doi nor journal_ref"
        yield _problem(element, f"{name} {cause}", lost=True)
        return
    if not name.startswith("arXiv:"):
        faults.append(f"should have preprint_id written arXiv:{identifier}")
    notices = kinds(dois, journal_ref)
    own = [doi for doi in dois if not notices[doi]]
    if own and own[0] != dois[0]:
        faults.append(f"lists an erratum's DOI first; the article's is {own[0]}")
    if element.children:
        faults.append(f"holds <{element.children[0].name}>, which is ignored; use attributes")
    yield from (_problem(element, f"{name} {fault}") for fault in faults)
    extra = {"identifier": source, "published": given.get("published")}
    yield Record(
        identifiers=(identifier, *(Identifier("doi", doi) for doi in own)),
        journal_ref=journal_ref,
        notices=tuple(Notice(kind, doi) for doi, kind in notices.items() if kind),
        extra={NAME: {key: value for key, value in extra.items() if value}},
        sources=(NAME,),
    )


def _dois(text: str) -> tuple[list[str], list[str]]:
    """The DOIs of the attribute, each once, and what is wrong with it."""
    dois: dict[str, str] = {}
    faults = []
    for piece in filter(None, BETWEEN_DOIS.split(text)):
        doi = Identifier.try_parse(piece, "doi")
        if not doi:
            faults.append(f"has {piece!r} in doi, which is not a DOI")
        elif doi.scheme != "doi":
            faults.append(f"has arXiv's own DOI {piece} in doi, not a publisher's")
        else:
            dois.setdefault(doi.key, doi.value)
    if not faults and {each.lower() for each in dois.values()} != set(text.lower().split()):
        faults.append(f"should have bare DOIs with spaces between: {' '.join(dois.values())}")
    return list(dois.values()), faults


class _Pairings:
    """The pairs of paper and DOI met so far. A feed may repeat one, but should not change it."""

    def __init__(self) -> None:
        self._first: dict[str, tuple[Identifier, int]] = {}

    def contradictions(self, record: Record, element: Element) -> Iterator[Problem]:
        """Problems where an entry pairs its paper or its DOI otherwise than an earlier one."""
        if not record.doi:
            return
        paper, doi = record.identifiers[:2]
        for one, other in ((paper, doi), (doi, paper)):
            before, line = self._first.setdefault(one.key, (other, element.line))
            if before.key != other.key:
                yield _problem(element, f"pairs {one} with {other}, but line {line} with {before}")


def _is_date(parts: dict[str, str]) -> bool:
    try:
        dt.date(int(parts["year"]), int(parts["month"]), int(parts["day"]))
    except (KeyError, ValueError, OverflowError):
        return False
    return True


def _problem(element: Element, cause: str, lost: bool = False) -> Problem:
    return Problem(f"<{element.name}> {cause}", element.line, lost)
