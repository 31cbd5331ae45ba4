"""The works that a look-up has found, and which of them an identifier belongs to."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable

from bibfed.model.identifier import Identifier
from bibfed.model.record import Record
from bibfed.resolver import cluster, combine


class Works:
    """The records that have come so far, grouped into works by their identifiers."""

    def __init__(self) -> None:
        self._positions: dict[Record, int] = {}
        self._records: list[Record] = []
        self._holders: dict[str, list[int]] = defaultdict(list)
        self._works: dict[str, list[Record]] = {}

    def add(self, records: Iterable[Record]) -> None:
        """Take in records. The resolver sees only them and those that they are linked to."""
        first_new = len(self._records)
        for record in records:
            position = len(self._records)
            if self._positions.setdefault(record, position) == position:
                self._records.append(record)
                for key in _keys(record):
                    self._holders[key].append(position)
        linked, keys = self._linked_to(range(first_new, len(self._records)))
        self._works.update((key, []) for key in keys)
        for group in cluster(linked, identifiers_only=True).groups:
            work = combine([linked[index] for index in group.indices], group.reasons)
            for identifier in work.identifiers:
                self._works[identifier.key].append(work)

    def carrying(self, identifier: Identifier) -> list[Record]:
        """Every work that has an identifier."""
        return self._works.get(identifier.key, [])

    def of(self, identifier: Identifier) -> list[Record]:
        """The works with the strongest claim. More than one makes the identifier ambiguous."""
        works = self.carrying(identifier)
        if len(works) < 2:
            return works
        claims = [_claim(work, identifier) for work in works]
        strongest = max(claims)
        return [work for work, claim in zip(works, claims, strict=True) if claim == strongest]

    def _linked_to(self, positions: Iterable[int]) -> tuple[list[Record], set[str]]:
        """These records and all that a chain of identifiers joins to them, and their keys."""
        found = set(positions)
        pending = list(found)
        keys: set[str] = set()
        while pending:
            for key in _keys(self._records[pending.pop()]) - keys:
                keys.add(key)
                pending += (each for each in self._holders[key] if each not in found)
                found.update(self._holders[key])
        return [self._records[position] for position in sorted(found)], keys


def is_authors_claim(work: Record, identifier: Identifier) -> bool:
    """Whether a work has a DOI only because its preprint names it."""
    return identifier.scheme == "doi" and not _claim(work, identifier)


def _keys(record: Record) -> set[str]:
    return {each.key for each in record.identifiers}.union(*map(_keys, record.members))


def _claim(work: Record, identifier: Identifier) -> tuple[int, ...]:
    """A claim's strength, its weightiest part first. Empty where only a preprint makes it."""
    holders = [each for each in work.members or [work] if each.has(identifier)]
    # An entry from the user's own files may have a typo, and an erratum repeats its article's ids.
    standing = any(not each.keys for each in holders), work.type != "erratum"
    if identifier.scheme == "arxiv":
        return standing
    published = [each for each in holders if each.type != "preprint"]
    if not published:
        return ()
    value = identifier.value.lower()
    is_preferred = any(each.ids(identifier.scheme)[0].lower() == value for each in published)
    # Chapters carry their book's DOI.
    is_whole = work.type in ("book", "proceedings")
    return *standing, is_preferred + is_whole
