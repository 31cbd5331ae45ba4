"""The Record of an arXiv paper, whichever of arXiv's formats it came in."""

import datetime as dt
import re
from collections.abc import Iterable, Sequence
from functools import lru_cache

from bibfed import Author, Identifier, IdentifierError, Link, Notice, PartialDate, Record
from bibfed.plugin import clean_text

_PLAIN_ID = re.compile(r"(\d{4}\.\d{4,5}|[a-z-]+/\d{7})(?:v(\d+))?")
_CATEGORY = re.compile(r"[a-z]+(?:-[a-z]+)*(?:\.[A-Za-z][A-Za-z-]+)?")
BETWEEN_DOIS = re.compile(r"[,;]?\s+|[,;](?=10\.\d{4})")
_WITHDRAWN = re.compile(
    r"(?i)^\W*(?:(?:paper|article|submission|manuscript) )?withdrawn\b"
    r"|\b(?:this|the) (?:paper|article|submission|manuscript|preprint|work|note) "
    r"(?:has been|is|was) (?:\w+ )?withdrawn\b"
)
_BETWEEN_REPORTS = re.compile(r"[,;](?![^(]*\))(?:\s+|(?=[A-Za-z]))")
_MONTHS = {
    name: number
    for number, name in enumerate("Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec".split(), 1)
}


def read_id(text: str) -> Identifier:
    """An id as arXiv itself gave it, which is kept even if it breaks arXiv's rules."""
    if plain := _PLAIN_ID.fullmatch(text):
        return Identifier("arxiv", plain[1], int(plain[2]) if plain[2] else None)
    try:
        return Identifier.parse(text, "arxiv")
    except IdentifierError:
        return Identifier("arxiv", text)


def split_dois(text: str | None) -> list[Identifier]:
    """The publishers' DOIs in a field that may hold several."""
    found = (Identifier.try_parse(piece, "doi") for piece in BETWEEN_DOIS.split(text or ""))
    return [each for each in found if each and each.scheme == "doi"]


def split_report_numbers(text: str | None) -> list[str]:
    """The report numbers in a field that may hold several."""
    text = clean_text(text)
    if not text:
        return []
    pieces = [piece.strip() for piece in _BETWEEN_REPORTS.split(text) if piece.strip()]
    # A piece without a digit shows that the commas belong to a phrase.
    return pieces if all(any(map(str.isdigit, piece)) for piece in pieces) else [text]


def read_date(text: str | None) -> PartialDate | None:
    """A version's date, as in `Mon, 2 Apr 2007 19:18:42 GMT`, or an ISO one; else None."""
    if not text:
        return None
    try:
        if text.endswith("GMT"):
            day, month, year, time, _ = text.split()[-5:]
            return PartialDate(int(year), _MONTHS[month], int(day), dt.time.fromisoformat(time))
        return PartialDate.parse(text)
    except (ValueError, KeyError):
        return None


def split_categories(terms: Iterable[str]) -> tuple[tuple[str, ...], tuple[str, ...]]:
    """Categories, and the MSC and ACM classes that the old server listed among them."""
    return _split_categories(tuple(terms))


@lru_cache(maxsize=4096)
def _split_categories(terms: tuple[str, ...]) -> tuple[tuple[str, ...], tuple[str, ...]]:
    unique = tuple(dict.fromkeys(terms))
    categories = tuple(filter(_CATEGORY.fullmatch, unique))
    return categories, tuple(term for term in unique if term not in categories)


def preprint(
    identifier: Identifier | None,
    *,
    title: str | None,
    abstract: str | None,
    authors: Sequence[Author],
    date: PartialDate | None,
    updated: PartialDate | None,
    comment: str | None,
    journal_ref: str | None,
    dois: str | None,
    classes: tuple[tuple[str, ...], tuple[str, ...]],
    report_numbers: Sequence[str] = (),
    license_url: str | None = None,
    more_authors: bool = False,
    withdrawn: bool = False,
) -> Record:
    """A paper's Record. `classes` is from `split_categories`, the primary category first."""
    categories, subject_classes = classes
    abstract, comment = clean_text(abstract), clean_text(comment)
    # Most of arXiv's formats have no flag for a withdrawal, only the authors' words.
    openings = (text[:200] for text in (comment, abstract) if text)
    withdrawn |= any("ithdrawn" in text.lower() and _WITHDRAWN.search(text) for text in openings)
    extra = {"subject_classes": subject_classes, "license": license_url}
    own = {key: value for key, value in extra.items() if value}
    pages = (("page", "abs"), ("pdf", "pdf")) if identifier else ()
    return Record(
        title=clean_text(title),
        abstract=abstract,
        authors=tuple(authors),
        more_authors=more_authors,
        date=date,
        updated=updated,
        type="preprint",
        journal_ref=clean_text(journal_ref),
        comment=comment,
        report_numbers=tuple(report_numbers),
        categories=categories,
        primary_category=categories[0] if categories else None,
        links=tuple([Link(f"https://arxiv.org/{path}/{identifier}", kind) for kind, path in pages]),
        identifiers=(*([identifier] if identifier else ()), *(split_dois(dois) if dois else ())),
        notices=(Notice("withdrawal"),) if withdrawn else (),
        extra={"arxiv": own} if own else {},
        sources=("arxiv",),
    )
