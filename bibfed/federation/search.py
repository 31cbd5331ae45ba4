"""A search over several sources at once, merged and ranked."""

from __future__ import annotations

from collections.abc import Callable, Sequence

from bibfed.federation.feed import Feed, stopping
from bibfed.federation.order import Order
from bibfed.federation.reports import raise_if_all_failed
from bibfed.federation.task import Task
from bibfed.model.record import Record
from bibfed.resolver import cluster, combine

# The constant of Cormack, Clarke and Büttcher's reciprocal rank fusion (SIGIR 2009).
_FUSION_K = 60
_MOST_SIFTED = 5000

Sift = Callable[[list[Record]], list[Record]]


def run_search(
    feeds: list[Feed], task: Task, *, identifiers_only: bool, sift: Sift = list
) -> list[Record]:
    """The best works among those that `sift` lets through."""
    wanted = task.limit
    with stopping(feeds):
        while True:
            for feed in feeds:
                feed.start(wanted)
            for feed in feeds:
                feed.collect()
            runs = [list(feed.waiting) for feed in feeds]
            ranked = rank(runs, task.order, identifiers_only=identifiers_only)
            works = sift(ranked)
            unfinished = [feed for feed in feeds if not feed.done]
            if task.limit is None or len(works) >= task.limit or not unfinished:
                break
            if (dropped := len(ranked) - len(works)) >= _MOST_SIFTED:
                for feed in unfinished:
                    feed.tally.fall_short(f"stopped after {dropped:,} hits that are not new")
                break
            # Hits were merged or sifted out. Ask for plenty, to ask seldom.
            wanted = max(10, 2 * (task.limit - len(works)), 8 * dropped)
    for feed in feeds:
        feed.settle()
    raise_if_all_failed(feed.tally for feed in feeds)
    return works[: task.limit]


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
