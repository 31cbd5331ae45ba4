"""Telling a preprint from a publication, and a sort key for the versions of a work."""

from __future__ import annotations

import re
from dataclasses import fields
from functools import cached_property, lru_cache
from typing import Any

from bibfed.model.record import Record

_PREPRINT_VENUE = re.compile(
    r"\b(?:(?:ar|bio ?r|med ?r|chemr|psyar|socar|earthar|techr)xiv|pre-?prints?\b|e-?prints?\b"
    r"|corr$|ssrn|research square|in prep)",
    re.IGNORECASE,
)
# bioRxiv and medRxiv, SSRN, Research Square, Preprints.org, ChemRxiv, TechRxiv and OSF's servers.
_PREPRINT_DOI = re.compile(r"10\.(?:1101/\d|2139/|21203/|20944/|26434/|36227/|312\d\d/osf)")
_FORTHCOMING = re.compile(r"\b(?:submitted|accepted|in press|to appear)\b", re.IGNORECASE)

_STATUS = (
    r"(?i:submitted|accepted(?: for publication)?|in[ -]?press|in ?prep(?:aration)?|to appear"
    r"|to be (?:published|submitted)|forthcoming|(?:under|in) (?:review|revision)|unpublished"
    r"|(?:arxiv )?(?:pre|e)-?prints?|prepublished|(?:epub |online )?ahead of print)"
)
# Capitalised words, as in "Phys. Rev. D", but not what a reader's remark starts with.
_JOURNAL_WORD = r"(?!(?:Errat|Corrig|Data|Code|Paper|Part\b|Thesis|See|Cite))[A-Z\\][A-Za-z&\\]*\.?"
_JOURNAL = rf"(?:the )?{_JOURNAL_WORD}(?: (?:{_JOURNAL_WORD}|of|the|and|in|on|for|\\?&)){{0,11}}"
_ONLY_STATUS = re.compile(
    rf"(?:(?i:manuscript) )?{_STATUS}(?:[.,;]? {_STATUS})?(?:\.? (?:to|in|by|at|for) {_JOURNAL})?"
    rf"|{_JOURNAL},? {_STATUS}"
)


def is_status(text: str) -> bool:
    """Whether a text, plain or TeX, says only that a work is not out yet: "submitted to ApJ"."""
    plain = re.sub(r"\\(?:emph|textit|it|em)\b|[{}()\[\]]", "", text).replace("~", " ")
    return len(plain) < 200 and bool(_ONLY_STATUS.fullmatch(" ".join(plain.split()).strip(".,; ")))


def is_preprint(record: Record) -> bool:
    """Whether a record describes a preprint, by its type, venue or identifiers."""
    if record.type == "preprint":
        return True
    if record.venue:
        return _is_before_publication(record.venue)
    if record.doi and _PREPRINT_DOI.match(record.doi):
        return True
    if record.volume or record.type not in (None, "article", "other") or not record.arxiv:
        return False
    # Only an identifier that arXiv did not give can still show that it is published.
    return all(each.scheme == "arxiv" or each.implied for each in record.identifiers)


def is_published(record: Record) -> bool:
    """Whether a record describes a publication. A bare title or identifier describes neither."""
    if is_preprint(record):
        return False
    if record.venue or record.volume or record.type not in (None, "article", "other"):
        return True
    return record.type == "article" and bool(record.doi or record.bibcode)


def version_of(record: Record) -> str | None:
    """Whether a record is of the "preprint", of the "published" version, or does not say."""
    return "preprint" if is_preprint(record) else "published" if is_published(record) else None


@lru_cache(maxsize=4096)
def _is_before_publication(venue: str) -> bool:
    return bool(_PREPRINT_VENUE.search(venue) or _FORTHCOMING.search(venue))


def content_key(record: Record) -> tuple[Any, ...]:
    """A sort key that depends on a record's content alone, so that input order never decides."""
    return record.sources, record.keys, record.title or "", record.venue or "", _Tiebreaker(record)


class _Tiebreaker:
    """Orders records by all their fields. The text for that is made only if there is a tie."""

    def __init__(self, record: Record) -> None:
        self._record = record

    @cached_property
    def _text(self) -> str:
        return repr([getattr(self._record, field.name) for field in fields(Record)])

    def __lt__(self, other: _Tiebreaker) -> bool:
        return self._text < other._text
