"""A search whose works are handed over as they arrive."""

from __future__ import annotations

import pickle
from collections.abc import Generator, Iterator, Mapping
from dataclasses import replace
from tempfile import SpooledTemporaryFile
from typing import IO, Any, Self

from bibfed.errors import BibfedWarning
from bibfed.federation.reports import Report, errors_in, reports_of, warn, warn_incomplete
from bibfed.federation.search.ranking import interleave
from bibfed.federation.search.request import Order, SearchRequest
from bibfed.federation.search.worker import Worker, fetch_together, make_workers, running
from bibfed.federation.sources import ActiveSource
from bibfed.model.record import Record
from bibfed.resolver import cluster, combine, conflict

_BYTES_IN_MEMORY = 2**22
_AUTHORS_KEPT = 30
# A whole journal issue can have one DOI. Comparing with all its papers would take quadratic time.
_WORKS_PER_IDENTIFIER = 50


class Stream(Iterator[Record]):
    """A lazy iterator over a search's works, each once. Use it in a `with` block, or `close` it.

    Hits merge with those that have arrived by then; a later hit for the same work is dropped.
    """

    def __init__(
        self, sources: list[ActiveSource], request: SearchRequest, *, strict: bool
    ) -> None:
        self._workers = make_workers(sources, replace(request, streamed=True))
        self._ended = False
        self._works = self._run(request, strict)

    @property
    def reports(self) -> Mapping[str, Report]:
        """Each source's report so far. None is `complete` before the stream has ended."""
        reports = reports_of(worker.report for worker in self._workers)
        for name, report in reports.items():
            if report.status == "complete" and not self._ended:
                error = "the stream has not been read to its end"
                reports[name] = replace(report, status="partial", error=error)
        return reports

    @property
    def complete(self) -> bool:
        """Whether the stream has ended with nothing missing."""
        return self._ended and not errors_in(self.reports.values())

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

    def _run(self, request: SearchRequest, strict: bool) -> Generator[Record, None, None]:
        with running(self._workers), SpooledTemporaryFile(_BYTES_IN_MEMORY) as file:
            yield from _works(self._workers, request, _SeenWorks(file))
        self._ended = True
        # A list shows its notes, but nobody may look at a stream's reports.
        for worker in self._workers:
            for note in worker.order_notes:
                warn(f"{worker.report.source.name} {note}", BibfedWarning)
        warn_incomplete(errors_in(self.reports.values()), strict=strict, results=self)


def _works(workers: list[Worker], request: SearchRequest, seen: _SeenWorks) -> Iterator[Record]:
    left = request.limit
    while left != 0 and any(worker.hits or not worker.done for worker in workers):
        fetch_together([worker for worker in workers if not worker.hits], left, one_page=True)
        works = _next_works(workers, request.order, seen)[:left]
        left = None if left is None else left - len(works)
        for index, work in enumerate(works):
            # The next page is fetched from half way, so reading a few works costs one request.
            if index == len(works) // 2 > 0 and left != 0:
                for worker in workers:
                    if not worker.hits:
                        worker.start(left, one_page=True)
            yield work


def _next_works(workers: list[Worker], order: Order, seen: _SeenWorks) -> list[Record]:
    """The works whose turn has come, merged with the hits that are still queued."""
    due = list(interleave(workers, order))
    hits = due + [record for worker in workers for record in worker.hits]
    works = [
        combine([hits[index] for index in group.indices], group.reasons)
        for group in cluster(hits, identifiers_only=True).groups
        if group.indices[0] < len(due)
    ]
    new = [work for work in works if work not in seen]
    for work in works:
        seen.add(work)
    # Merging may have changed a work's date, so the order is made anew.
    return sorted(new, key=order.key) if order.has_key else new


class _SeenWorks:
    """The works that a stream has handed over, for the resolver to compare later hits with.

    There may be millions, so they go to a temporary file. Memory holds only where each starts.
    """

    def __init__(self, file: IO[bytes]) -> None:
        self._file = file
        self._end = 0
        self._offsets: dict[int, tuple[int, ...]] = {}

    def __contains__(self, work: Record) -> bool:
        offsets = {at for each in work.identifiers for at in self._offsets.get(hash(each.key), ())}
        return any(conflict(self._read(offset), work) is None for offset in offsets)

    def add(self, work: Record) -> None:
        own = (self._end,)
        self._file.seek(self._end)
        self._end += self._file.write(pickle.dumps(_abridged(work.to_dict())))
        for key in (hash(each.key) for each in work.identifiers):
            self._offsets[key] = self._offsets.get(key, ())[1 - _WORKS_PER_IDENTIFIER :] + own

    def _read(self, offset: int) -> Record:
        self._file.seek(offset)
        return Record.from_dict(pickle.load(self._file), validate=False)


def _abridged(work: dict[str, Any]) -> dict[str, Any]:
    """A work's JSON form, less the bulk that the resolver ignores once an identifier is shared."""
    authors = work["authors"]
    return work | {
        **dict.fromkeys(("abstract", "links", "extra")),
        "authors": authors[:_AUTHORS_KEPT],
        "more_authors": work.get("more_authors") or len(authors) > _AUTHORS_KEPT,
        "members": list(map(_abridged, work.get("members", ()))),
    }
