"""The pairs that the user forces together, forbids, or has decided in a review."""

from __future__ import annotations

import hashlib
import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

from bibfed.errors import InputError, suggestion
from bibfed.model.identifier import Identifier
from bibfed.model.record import Record
from bibfed.model.text import words

_MARKED_NAME = re.compile(r"(.*)@([0-9a-f]{8})")


@dataclass(frozen=True, slots=True)
class Decision:
    """A person's answer to whether two records are one work.

    Attributes:
        first: A citation key or identifier, or a name that `Decision.about` gave.
        second: The same for the other record.
        same: Whether they are one work.
    """

    first: str
    second: str
    same: bool

    @classmethod
    def about(cls, first: Record, second: Record, same: bool) -> Decision:
        """An answer that finds these two again, even where keys are missing or used twice."""
        return cls(_name(first), _name(second), same)

    @property
    def label(self) -> str:
        """The pair in words."""
        return " and ".join(map(repr, sorted((self.first, self.second))))


def _name(record: Record) -> str:
    """A record's key or identifier, if that is one word, and a digest: `smith2020@3fa9c2d1`."""
    record = record.members[0] if record.members else record
    name = next(iter(_names(record)), "")
    is_one_word = name.isprintable() and " " not in name and not name.startswith("#")
    return f"{name * is_one_word}@{_digest(record)}"


def _names(record: Record) -> tuple[str, ...]:
    return (*record.keys, *(each.key for each in record.identifiers))


def _digest(record: Record) -> str:
    """Eight digits that stand for what a record cites, however its file spells that."""
    cited = [record.title, record.year, record.venue, record.volume, record.issue, record.pages]
    cited += [*(author.family for author in record.authors[:3]), *record.report_numbers]
    cited += sorted(each.key for each in record.identifiers)
    text = "|".join("".join(words(str(each or ""))) for each in cited)
    return hashlib.sha256(text.encode()).hexdigest()[:8]


class RecordIndex:
    """Finds the positions of records by citation key or identifier."""

    def __init__(self, records: Sequence[Record]) -> None:
        self._records = records

    def pairs(
        self, option: str, given: Iterable[tuple[str, str]]
    ) -> Iterator[tuple[set[int], set[int], str]]:
        """For each pair of names, the positions that either stands for, and the pair in words."""
        for pair in given:
            if (
                not isinstance(pair, tuple | list)
                or len(pair) != 2
                or not all(isinstance(name, str | Identifier) for name in pair)
            ):
                raise InputError(
                    f"{option} takes pairs of citation keys or identifiers, "
                    f"as in [('smith2020', '2001.01234')], not {pair!r}."
                )
            first, second = map(str, pair)
            label = " and ".join(map(repr, sorted((first, second))))
            yield self._find(option, first), self._find(option, second), label

    def decided(self, given: Iterable[Decision]) -> Iterator[tuple[set[int], set[int], Decision]]:
        """The last answer on each pair, with its positions. Those on other records are skipped."""
        latest = {}
        for decision in given:
            if not isinstance(decision, Decision):
                raise InputError(
                    f"decisions takes what read_decisions gives, not {decision!r}. "
                    "For a file, write decisions=read_decisions('bibfed-decisions.txt')."
                )
            left, right = self._find_marked(decision.first), self._find_marked(decision.second)
            if left and right:
                latest[frozenset(map(frozenset, (left, right)))] = left, right, decision
        return iter(latest.values())

    def _find_marked(self, name: str) -> set[int]:
        """The records that a name with a digest stands for, or a plain name."""
        if not (marked := _MARKED_NAME.fullmatch(name)):
            return self._look_up(name)
        # The key alone will not do, as exports number their entries afresh.
        digested = self._by_digest.get(marked[2], set())
        return digested & self._look_up(marked[1]) or digested

    def _look_up(self, name: str) -> set[int]:
        identifier = None if name in self._positions else Identifier.try_parse(name)
        return self._positions.get(identifier.key if identifier else name, set())

    def _find(self, option: str, name: str) -> set[int]:
        if found := self._look_up(name):
            return found
        keys = [key for record in self._records for key in record.keys]
        raise InputError(
            f"Cannot {option} {name!r}: no record has that citation key or identifier."
            + suggestion(name, keys)
        )

    @cached_property
    def _positions(self) -> dict[str, set[int]]:
        positions = defaultdict(set)
        for index, record in enumerate(self._records):
            for name in _names(record):
                positions[name].add(index)
        return dict(positions)

    @cached_property
    def _by_digest(self) -> dict[str, set[int]]:
        positions = defaultdict(set)
        for index, record in enumerate(self._records):
            for each in record.members or (record,):
                positions[_digest(each)].add(index)
        return dict(positions)
