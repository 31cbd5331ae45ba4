"""A search over several sources at once, merged and ranked."""

from __future__ import annotations

from collections.abc import Callable

from bibfed.federation.reports import raise_if_all_failed
from bibfed.federation.search.ranking import rank
from bibfed.federation.search.request import SearchRequest
from bibfed.federation.search.worker import Worker, stopping
from bibfed.model.record import Record

_MOST_SIFTED = 5000

Sift = Callable[[list[Record]], list[Record]]


def run_search(
    workers: list[Worker], task: SearchRequest, *, identifiers_only: bool, sift: Sift = list
) -> list[Record]:
    """The best works among those that `sift` lets through."""
    wanted = task.limit
    with stopping(workers):
        while True:
            for worker in workers:
                worker.start(wanted)
            for worker in workers:
                worker.collect()
            runs = [list(worker.waiting) for worker in workers]
            ranked = rank(runs, task.order, identifiers_only=identifiers_only)
            works = sift(ranked)
            unfinished = [worker for worker in workers if not worker.done]
            if task.limit is None or len(works) >= task.limit or not unfinished:
                break
            if (dropped := len(ranked) - len(works)) >= _MOST_SIFTED:
                for worker in unfinished:
                    worker.report.record_error(f"stopped after {dropped:,} hits that are not new")
                break
            # Hits were merged or sifted out. Ask for plenty, to ask seldom.
            wanted = max(10, 2 * (task.limit - len(works)), 8 * dropped)
    for worker in workers:
        worker.settle()
    raise_if_all_failed(worker.report for worker in workers)
    return works[: task.limit]
