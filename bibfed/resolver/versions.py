"""Telling a preprint from a publication, and putting records in an order of their own."""

from __future__ import annotations

import re
from dataclasses import fields

from bibfed.model.record import Record

_PREPRINT_VENUE = re.compile(
    r"\b(?:(?:ar|bio ?r|med ?r|chemr|psyar|socar|earthar|techr)xiv|pre-?prints?\b|e-?prints?\b"
    r"|corr$|ssrn|research square|submitted\b|in prep)",
    re.IGNORECASE,
)


def is_preprint(record: Record) -> bool:
    """Whether a record describes a preprint, by its type, venue or identifiers."""
    if record.type == "preprint":
        return True
    if record.venue:
        return bool(_PREPRINT_VENUE.search(record.venue))
    if record.volume or record.type not in (None, "article", "other") or not record.arxiv:
        return False
    # All that is left to show a publication is an identifier that arXiv did not give.
    return all(each.scheme == "arxiv" or each.implied for each in record.identifiers)


class Canonical:
    """A sort key that depends on a record's content alone, so that input order never decides."""

    __slots__ = ("_brief", "_record")

    def __init__(self, record: Record) -> None:
        self._record = record
        self._brief = (record.sources, record.keys, record.title or "", record.venue or "")

    def __lt__(self, other: Canonical) -> bool:
        if self._brief != other._brief:
            return self._brief < other._brief
        return _spelt_out(self._record) < _spelt_out(other._record)


def _spelt_out(record: Record) -> list[str]:
    return [repr(getattr(record, field.name)) for field in fields(record)]
