"""Putting the hits of several sources in one order."""

from __future__ import annotations

from collections import deque
from collections.abc import Iterator, Sequence
from typing import Protocol

from bibfed._collector import collector_paused
from bibfed.federation.search.request import Order
from bibfed.model.record import Record
from bibfed.resolver import cluster, combine

# The constant of Cormack, Clarke and Büttcher's reciprocal rank fusion (SIGIR 2009).
_FUSION_K = 60


class Queue(Protocol):
    """An ordered run of records: `hits` have arrived, and more follow unless it is `done`."""

    hits: deque[Record]
    done: bool


@collector_paused()
def rank(runs: Sequence[Sequence[Record]], order: Order, *, identifiers_only: bool) -> list[Record]:
    """Merge each source's ordered hits into works, best first."""
    hits = [record for run in runs for record in run]
    origins = [(source, rank) for source, run in enumerate(runs) for rank in range(len(run))]
    scored = []
    for group in cluster(hits, identifiers_only=identifiers_only).groups:
        # A source votes once for a work, with the best rank that it gave any of its records.
        best: dict[int, int] = {}
        for index in group.indices:
            best.setdefault(*origins[index])
        score = sum(1 / (_FUSION_K + 1 + rank) for rank in best.values())
        scored.append((score, combine([hits[index] for index in group.indices], group.reasons)))
    works = [work for _, work in sorted(scored, key=lambda pair: -pair[0])]
    return sorted(works, key=order.key) if order.has_key else works


def interleave(queues: Sequence[Queue], order: Order) -> Iterator[Record]:
    """Take records off the queues for as long as none that is still to arrive could come first."""
    turn = 0
    while all(queue.hits or queue.done for queue in queues):
        ready = [queue.hits for queue in queues if queue.hits]
        if not ready:
            return
        if order.has_key and len(ready) > 1:
            yield min(ready, key=lambda hits: order.key(hits[0])).popleft()
        else:
            yield ready[turn % len(ready)].popleft()
            turn += 1
