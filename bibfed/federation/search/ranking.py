"""Putting the hits of several sources in one order."""

from __future__ import annotations

from collections import deque
from collections.abc import Iterator, Sequence
from typing import Protocol

from bibfed.federation.search.request import Order
from bibfed.model.record import Record
from bibfed.resolver import cluster, combine

# The constant of Cormack, Clarke and Büttcher's reciprocal rank fusion (SIGIR 2009).
_FUSION_K = 60


def rank(runs: Sequence[Sequence[Record]], order: Order, *, identifiers_only: bool) -> list[Record]:
    """Merge each source's ordered hits into works, best first."""
    hits = [record for run in runs for record in run]
    places = [(source, place) for source, run in enumerate(runs) for place in range(len(run))]
    scored = []
    for group in cluster(hits, identifiers_only=identifiers_only).groups:
        if len(group.indices) == 1:
            (index,) = group.indices
            scored.append((_vote(places[index][1]), hits[index]))
            continue
        # A source votes once for a work, with its best place.
        best = dict(sorted((places[index] for index in group.indices), reverse=True))
        score = sum(map(_vote, best.values()))
        scored.append((score, combine([hits[index] for index in group.indices], group.reasons)))
    works = [work for _, work in sorted(scored, key=lambda pair: -pair[0])]
    return sorted(works, key=order.key) if order.has_key else works


def _vote(place: int) -> float:
    return 1 / (_FUSION_K + 1 + place)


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
