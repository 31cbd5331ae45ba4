"""The features of a record that the rules compare."""

from __future__ import annotations

from collections.abc import Container
from functools import cached_property
from typing import Any

from bibfed.model.record import Record
from bibfed.model.text import words
from bibfed.resolver.authors import AuthorList
from bibfed.resolver.dois import doi_core
from bibfed.resolver.notices import notice_kind
from bibfed.resolver.publication import PREPRINT, Publication
from bibfed.resolver.titles import Title

_COLUMN_WORDS = frozenset(
    "editor editors editorial guest s note notes comments letter message chair president preface "
    "foreword introduction book review reviews column news special issue section this index "
    "contents erratum errata reply response commentary discussion abstracts announcements".split()
)
# An abstract with fewer long words is a placeholder such as "No abstract is available".
_SHORTEST_ABSTRACT = 15


class Features:
    """What is compared of one record. Each part is computed lazily, as most are never needed."""

    def __init__(self, record: Record, owner: int = 0) -> None:
        self.record = record
        self.owner = owner
        """The position of the input that is this record, or has it as a member."""
        self.recurring = False
        """Whether the input shows this title to be that of a column."""
        self.usage: Container[str] = ()
        """The words that the input shows to be real."""

    @cached_property
    def title(self) -> Title:
        """The title, prepared for comparing."""
        return Title(self.record.title or "", self.usage)

    @cached_property
    def authors(self) -> AuthorList:
        """The author list, prepared for comparing."""
        return AuthorList(self.record.authors, is_cut=self.record.more_authors)

    @cached_property
    def publication(self) -> Publication:
        """Where the record says that it appeared."""
        return Publication(self.record)

    @cached_property
    def notice(self) -> str | None:
        """Whether this is "an erratum", "a comment" or "a reply"."""
        if self.record.type == "erratum":
            return "an erratum"
        return notice_kind(self.record.title or "")

    @property
    def is_column(self) -> bool:
        """Whether the title names a journal's column, such as "Editor's Notes", not a work."""
        found = self.title.words
        stock = len(_COLUMN_WORDS.intersection(found))
        needed = len(found) / 2 if "editor" in found else len(found)
        return self.recurring or 0 < needed <= stock

    @property
    def is_typed(self) -> bool:
        """Whether a person, not a source, may have put the identifiers there."""
        return bool(self.record.keys) or not self.record.sources

    @cached_property
    def abstract_words(self) -> set[str]:
        """The abstract's long words; none if it is too short to be a real one."""
        found = {word for word in words(self.record.abstract or "") if len(word) > 3}
        return found if len(found) >= _SHORTEST_ABSTRACT else set()

    @cached_property
    def exclusive_ids(self) -> dict[str, tuple[str, ...]]:
        """By scheme, the identifiers that another record of this work cannot contradict."""
        found: dict[str, tuple[str, ...]] = {}
        for each in self.record.identifiers:
            scheme, value = each.scheme, each.key
            if each.implied or each.provisional:
                continue
            if scheme == "doi":
                value = doi_core(value)
            if scheme == "bibcode":
                value = value[:-1]  # The author's initial gets corrected.
            elif scheme != "arxiv" and self.publication.kind == PREPRINT:
                # arXiv passes on the article's DOI; other servers give the preprint its own.
                passed_on = scheme == "doi" and self.record.arxiv
                scheme = scheme if passed_on else f"preprint {scheme}"
            found[scheme] = (*found.get(scheme, ()), value)
        return found

    @property
    def signature(self) -> tuple[Any, ...]:
        """A key that is equal for records which raise the same objections."""
        record = self.record
        where = (record.type, record.venue, record.volume, record.issue, record.pages, record.year)
        numbers = frozenset(self.publication.numbers)
        return record.title, record.identifiers, numbers, record.authors[:3], where, self.is_typed


def compare_abstracts(a: Features, b: Features) -> float | None:
    """The share of words that two abstracts have in common, if both records have one."""
    if not a.record.abstract or not b.record.abstract:
        return None
    ours, theirs = a.abstract_words, b.abstract_words
    return 2 * len(ours & theirs) / (len(ours) + len(theirs)) if ours and theirs else None


def features_of(record: Record, owner: int = 0) -> list[Features]:
    """The features of a record, or of each of its members, so that merging again adds nothing."""
    if not record.members:
        return [Features(record, owner)]
    parts = [each for member in record.members for each in features_of(member, owner)]
    known = {each.key for part in parts for each in part.record.identifiers}
    gained = tuple(each for each in record.identifiers if each.key not in known)
    return [*parts, Features(Record(identifiers=gained), owner)] if gained else parts
