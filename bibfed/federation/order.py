"""Sort orders, and merging several ordered runs of records into one."""

from __future__ import annotations

from collections import deque
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Protocol

from bibfed.errors import InputError, suggestion
from bibfed.model.record import Record

SORTS = ("relevance", "date", "updated", "citations", "popularity")


@dataclass(frozen=True)
class Order:
    sort: str = "relevance"
    ascending: bool = False

    def __post_init__(self) -> None:
        if self.sort not in SORTS:
            hint = suggestion(str(self.sort), SORTS)
            raise InputError(f"Unknown sort {self.sort!r}.{hint} There are {', '.join(SORTS)}.")

    @property
    def has_key(self) -> bool:
        return self.sort != "relevance"

    def key(self, record: Record) -> tuple[bool, float]:
        """Smaller comes first. A record without the value comes last in either direction."""
        if self.sort in ("date", "updated"):
            date = record.date if self.sort == "date" else record.updated
            value = date.start.timestamp() if date else None
        else:
            value = record.citation_count if self.sort == "citations" else record.read_count
        return value is None, (value or 0) * (1 if self.ascending else -1)

    def __str__(self) -> str:
        return f"ascending {self.sort}" if self.ascending else self.sort


class Run(Protocol):
    """Records in order, of which `waiting` have arrived."""

    waiting: deque[Record]

    @property
    def done(self) -> bool: ...


def interleave(runs: Sequence[Run], order: Order) -> Iterator[Record]:
    """Take records off the runs for as long as none that is still to arrive could come first."""
    turn = 0
    while all(run.waiting or run.done for run in runs):
        ready = [run.waiting for run in runs if run.waiting]
        if not ready:
            return
        if order.has_key and len(ready) > 1:
            yield min(ready, key=lambda waiting: order.key(waiting[0])).popleft()
        else:
            yield ready[turn % len(ready)].popleft()
            turn += 1
