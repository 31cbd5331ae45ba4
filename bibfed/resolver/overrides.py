"""The pairs that the user forces together or forbids."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property

from bibfed.errors import InputError, suggestion
from bibfed.model.identifier import Identifier
from bibfed.model.record import Record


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

    def _find(self, option: str, name: str) -> set[int]:
        identifier = None if name in self._positions else Identifier.try_parse(name)
        if found := self._positions.get(identifier.key if identifier else name):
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
            for name in (*record.keys, *(each.key for each in record.identifiers)):
                positions[name].add(index)
        return dict(positions)
