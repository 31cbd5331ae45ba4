"""A search whose works are handed over as they arrive."""

from __future__ import annotations

import struct
from collections.abc import Generator, Iterator, Mapping
from typing import NamedTuple, Self
from zlib import crc32

from bibfed.errors import BibfedWarning
from bibfed.federation.reports import Report, raise_if_all_failed, reports_of, warn, warn_incomplete
from bibfed.federation.search.ranking import interleave
from bibfed.federation.search.request import SearchRequest
from bibfed.federation.search.worker import Worker, stopping
from bibfed.model.record import Record
from bibfed.model.text import fold, words
from bibfed.resolver import cluster, combine


class Stream(Iterator[Record]):
    """An iterator over works, each once. Of those that have seen it keeps only identifiers.

    Hits merge with those that have arrived by then; a later hit for the same work is dropped.
    """

    def __init__(self, workers: list[Worker], task: SearchRequest, *, strict: bool) -> None:
        self._feeds = workers
        self._ended = False
        self._works = self._run(task, strict)

    @property
    def reports(self) -> Mapping[str, Report]:
        """Each source's report, so far."""
        return reports_of(worker.report for worker in self._feeds)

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

    def _run(self, task: SearchRequest, strict: bool) -> Generator[Record, None, None]:
        workers = self._feeds
        with stopping(workers):
            yield from _works(workers, task)
        for worker in workers:
            worker.settle()
        self._ended = True
        raise_if_all_failed(worker.report for worker in workers)
        reports = self.reports.values()
        for report in reports:
            for note in (note for note in report.notes if note.startswith("cannot keep")):
                warn(f"{report.source} {note}", BibfedWarning)
        warn_incomplete(
            [str(each) for each in reports if each.fell_short], strict=strict, results=self
        )


def _works(workers: list[Worker], task: SearchRequest) -> Iterator[Record]:
    seen = SeenWorks()
    left = task.limit
    while left != 0 and not all(worker.done and not worker.waiting for worker in workers):
        starved = [worker for worker in workers if not worker.waiting]
        for worker in starved:
            worker.start(left, one_page=True)
        for worker in starved:
            worker.collect()
        works = _next_works(workers, task, seen)[:left]
        left = None if left is None else left - len(works)
        for index, work in enumerate(works):
            # Not at once: a reader who wants only the first few should cost no second request.
            if index == len(works) // 2 and index and left != 0:
                for worker in workers:
                    if not worker.waiting:
                        worker.start(left, one_page=True)
            yield work


def _next_works(workers: list[Worker], task: SearchRequest, seen: SeenWorks) -> list[Record]:
    due = list(interleave(workers, task.order))
    hits = due + [record for worker in workers for record in worker.waiting]
    groups = cluster(hits, identifiers_only=True).groups
    works = (
        combine([hits[index] for index in group.indices], group.reasons)
        for group in groups
        if group.indices[0] < len(due)
    )
    new = seen.admit(list(works))
    # Merging may have changed a work's date.
    return sorted(new, key=task.order.key) if task.order.has_key else new


_PACKED = struct.Struct("??IIIQ")


class _Sketch(NamedTuple):
    """Just enough of a work to tell another that carries one of its identifiers.

    The numbers are hashes, 0 for a missing value.
    """

    is_preprint: bool
    is_erratum: bool
    arxiv: int
    bibcode: int
    lead_author: int
    title_words: int
    """A bit for each long word."""

    @classmethod
    def of(cls, work: Record) -> _Sketch:
        kind = work.type == "preprint", work.type == "erratum"
        if not work.doi:
            return cls(*kind, 0, 0, 0, 0)
        lead = fold(work.authors[0].family) if work.authors else None
        arxiv, bibcode, author = (
            hash(x) % 2**32 if x else 0 for x in (work.arxiv, work.bibcode, lead)
        )
        bits = {1 << crc32(word.encode()) % 64 for word in words(work.title or "") if len(word) > 3}
        return cls(*kind, arxiv, bibcode, author, sum(bits))

    def is_same_work(self, other: _Sketch, shared: str) -> bool:
        if shared != "bibcode" and self.is_erratum != other.is_erratum:
            return False
        if shared != "doi":
            return True
        published = not (self.is_preprint or other.is_preprint)
        if _differ(self.arxiv, other.arxiv) or (published and _differ(self.bibcode, other.bibcode)):
            return False
        fewest = min(self.title_words.bit_count(), other.title_words.bit_count())
        related = 3 * (self.title_words & other.title_words).bit_count() >= 2 * fewest
        return related or (not published and self.lead_author == other.lead_author)


def _differ(ours: int, theirs: int) -> bool:
    return bool(ours and theirs and ours != theirs)


class SeenWorks:
    def __init__(self) -> None:
        # Packed, and under the identifier's hash, as there may be millions.
        self._sketches: dict[int, bytes] = {}

    def admit(self, works: list[Record]) -> list[Record]:
        """Those that have not seen before. The resolver has kept these apart from each other."""
        sketched = [(work, _Sketch.of(work)) for work in works]
        new = [work for work, sketch in sketched if not self._has(work, sketch)]
        for work, sketch in sketched:
            packed = _PACKED.pack(*sketch)
            for identifier in work.identifiers:
                # An identifier is remembered as a publication's rather than a preprint's.
                if not (known := self._recall(identifier.key)) or known.is_preprint:
                    self._sketches[hash(identifier.key)] = packed
        return new

    def _has(self, work: Record, sketch: _Sketch) -> bool:
        earlier = ((self._recall(each.key), each.scheme) for each in work.identifiers)
        return any(other and other.is_same_work(sketch, scheme) for other, scheme in earlier)

    def _recall(self, key: str) -> _Sketch | None:
        packed = self._sketches.get(hash(key))
        return _Sketch(*_PACKED.unpack(packed)) if packed else None
