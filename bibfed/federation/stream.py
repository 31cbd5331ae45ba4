"""A search whose works are handed over as they arrive."""

from __future__ import annotations

from collections.abc import Generator, Iterator, Mapping
from typing import Self

from bibfed.errors import BibfedWarning
from bibfed.federation.feed import Feed, stopping
from bibfed.federation.order import interleave
from bibfed.federation.passed import Passed
from bibfed.federation.reports import Report, complain, raise_if_all_failed, reports_of, warn
from bibfed.federation.task import Task
from bibfed.model.record import Record
from bibfed.resolver import cluster, combine


class Stream(Iterator[Record]):
    """An iterator over works, each once. Of those that have passed it keeps only identifiers.

    Hits merge with those that have arrived by then; a later hit for the same work is dropped.
    """

    def __init__(self, feeds: list[Feed], task: Task, *, strict: bool) -> None:
        self._feeds = feeds
        self._ended = False
        self._works = self._run(task, strict)

    @property
    def reports(self) -> Mapping[str, Report]:
        """Each source's report, so far."""
        return reports_of(feed.tally for feed in self._feeds)

    @property
    def complete(self) -> bool:
        """Whether the stream has ended with nothing missing."""
        return self._ended and not any(report.fell_short for report in self.reports.values())

    def __next__(self) -> Record:
        return next(self._works)

    def close(self) -> None:
        """Stop fetching."""
        self._works.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def __repr__(self) -> str:
        return f"<Stream {'; '.join(map(str, self.reports.values()))}>"

    def _run(self, task: Task, strict: bool) -> Generator[Record, None, None]:
        feeds = self._feeds
        with stopping(feeds):
            yield from _works(feeds, task)
        for feed in feeds:
            feed.settle()
        self._ended = True
        raise_if_all_failed(feed.tally for feed in feeds)
        reports = self.reports.values()
        for report in reports:
            for note in (note for note in report.notes if note.startswith("cannot keep")):
                warn(f"{report.source} {note}", BibfedWarning)
        complain([str(each) for each in reports if each.fell_short], strict=strict, results=self)


def _works(feeds: list[Feed], task: Task) -> Iterator[Record]:
    passed = Passed()
    left = task.limit
    while left != 0 and not all(feed.done and not feed.waiting for feed in feeds):
        starved = [feed for feed in feeds if not feed.waiting]
        for feed in starved:
            feed.start(left, one_page=True)
        for feed in starved:
            feed.collect()
        works = _next_works(feeds, task, passed)[:left]
        left = None if left is None else left - len(works)
        for index, work in enumerate(works):
            # Not at once: a reader who wants only the first few should cost no second request.
            if index == len(works) // 2 and index and left != 0:
                for feed in feeds:
                    if not feed.waiting:
                        feed.start(left, one_page=True)
            yield work


def _next_works(feeds: list[Feed], task: Task, passed: Passed) -> list[Record]:
    due = list(interleave(feeds, task.order))
    hits = due + [record for feed in feeds for record in feed.waiting]
    groups = cluster(hits, identifiers_only=True).groups
    works = (
        combine([hits[index] for index in group.indices], group.reasons)
        for group in groups
        if group.indices[0] < len(due)
    )
    new = passed.admit(list(works))
    # Merging may have changed a work's date.
    return sorted(new, key=task.order.key) if task.order.has_key else new
