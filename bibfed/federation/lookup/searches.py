"""Putting many small questions to one source in few searches, none of which is cut short."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple
from urllib.parse import quote_plus

from bibfed.errors import SourceError
from bibfed.federation.lookup.questions import Question
from bibfed.federation.reports import ReportBuilder
from bibfed.federation.search.paging import Pager
from bibfed.federation.search.subquery import missing_hits
from bibfed.federation.sources import ActiveSource
from bibfed.model.record import Record
from bibfed.plugin.backend import PageRequest
from bibfed.query.planner import UnplannableError, plan
from bibfed.query.render import render
from bibfed.query.tree import Query, Text

_QUESTIONS_PER_SEARCH = 50
_HITS_PER_SEARCH = 500
_RANKED_HITS = 20
# Room for the operator between two questions, and for the brackets around all.
_JOINT = len("+OR+")
_BRACKETS = len("%28%29")
# Enough refused requests to single out two or three bad questions by halving a batch.
_MAX_REFUSALS = 24


class Asked(NamedTuple):
    """A question in the source's own language, and the position of the reference that it is for."""

    position: int
    native: str
    narrower: Query | None = None


Found = tuple[set[int], list[Record]]
"""The hits of one search, after the positions of the references that it was for."""


class SourceSearch:
    """One source's searches during a job, and which references it could not answer."""

    def __init__(self, source: ActiveSource) -> None:
        source.require_ready()
        self.name = source.name
        self.report = ReportBuilder(source)
        self.asked: set[int] = set()
        self.failed: dict[int, str] = {}
        """Why there is no answer, not even "no hits", for the reference at a position."""
        self.outage = source.broken
        self._backend = source.backend
        self._refusals = 0
        self._too_wide: set[str] = set()

    @property
    def only_ranks(self) -> bool:
        """Whether the source cannot tell AND from OR, and so just puts the likeliest hits first."""
        one, other = Text("title", "tidal"), Text("title", "tails")
        with self.report.guard():
            both, either = (
                render(q, self._backend.dialect).text for q in (one & other, one | other)
            )
            return both is not None and both == either
        return False

    def translate(self, position: int, question: Question) -> list[Asked]:
        """The native searches for a question; none if the source cannot take it."""
        if not self.report.source.broken:
            earlier, self.report.error = self.report.error, None
            with self.report.guard():
                try:
                    parts = plan(question.query, self._backend.dialect)
                except UnplannableError:
                    parts = None
                self.report.error = earlier
                self.asked.update(() if parts is None else [position])
                return [Asked(position, str(part.query), question.narrower) for part in parts or ()]
        self.asked.add(position)
        self.failed[position] = str(self.report.error)
        return []

    def search(self, questions: Iterable[Asked]) -> Iterator[Found]:
        """Every hit of the questions, a batch at a time."""
        for batch in self._batches(questions):
            yield from self._search(batch)

    def best_hits(self, question: Asked) -> list[Record]:
        """The first few hits of a source that `only_ranks`."""
        return self._fetch([question], question.native, ranked=True) or []

    def _batches(self, questions: Iterable[Asked]) -> Iterator[list[Asked]]:
        room = self._backend.dialect.max_length
        batch: list[Asked] = []
        size = _BRACKETS
        for question in questions:
            length = _length(question.native) + _JOINT
            if batch and (len(batch) == _QUESTIONS_PER_SEARCH or (room and size + length > room)):
                yield batch
                batch, size = [], _BRACKETS
            batch.append(question)
            size += length
        if batch:
            yield batch

    def _search(self, batch: list[Asked]) -> Iterator[Found]:
        native = self._joined(batch)
        hits = self._fetch(batch, native) if native and native not in self._too_wide else None
        if hits is not None:
            yield {each.position for each in batch}, hits
        elif len(batch) > 1:
            yield from self._search(batch[: len(batch) // 2])
            yield from self._search(batch[len(batch) // 2 :])
        else:
            position, _, narrower = batch[0]
            if narrower is not None and (again := self.translate(position, Question(narrower))):
                yield from self.search(again)
            else:
                self._fail(batch, f"more than {_HITS_PER_SEARCH} works would have to be compared")

    def _joined(self, batch: Sequence[Asked]) -> str | None:
        """One native query for a batch; None if the source cannot take one."""
        dialect = self._backend.dialect
        texts = list(dict.fromkeys(each.native for each in batch))
        if len(texts) == 1:
            return texts[0]
        with self.report.guard():
            native = dialect.any_of(texts)
            return (
                None
                if dialect.max_length and _length(native or "") > dialect.max_length
                else native
            )
        return None

    def _fetch(
        self, batch: list[Asked], native: str, *, ranked: bool = False
    ) -> list[Record] | None:
        """A search's hits; None if it must be split. After an outage nothing more is sent."""
        report = self.report
        if not self.outage:
            # A report keeps its first error, which must not hide one that comes now.
            earlier, report.error = report.error, None
            with report.guard():
                hits = self._first_hits(native) if ranked else self._all_hits(native)
                report.error = earlier
                report.answered = True
                report.looked_up += 0 if hits is None else len(batch)
                report.report_progress()
                return None if hits is None else list(map(report.source.stamp, hits))
            error, report.error = report.error, earlier
            self._refusals += 1
            if getattr(error, "status", None) in (400, 414) and self._refusals <= _MAX_REFUSALS:
                if len(batch) > 1:
                    return None
                self._fail(batch, str(error))
                return []
            self.outage = SourceError(str(error))
            report.error = earlier or error
        self._fail(batch, str(self.outage))
        return []

    def _first_hits(self, native: str) -> list[Record]:
        hits = list(Pager(self._backend, PageRequest(native)).next_page(_RANKED_HITS).values())
        self.report.fetched += len(hits)
        return hits

    def _all_hits(self, native: str) -> list[Record] | None:
        """None if there are too many, as the work might be among those not fetched."""
        pager = Pager(self._backend, PageRequest(native))
        hits: list[Record] = []
        while not pager.exhausted:
            if pager.at_paging_limit or max(len(hits), pager.total or 0) > _HITS_PER_SEARCH:
                self._too_wide.add(native)
                return None
            page = pager.next_page(_HITS_PER_SEARCH).values()
            self.report.fetched += len(page)
            hits += page
        if pager.missing:
            raise SourceError(missing_hits(pager.missing))
        return hits

    def _fail(self, batch: Iterable[Asked], reason: str) -> None:
        self.report.record_error(reason)
        self.failed.update((each.position, reason) for each in batch)


def _length(native: str) -> int:
    return len(quote_plus(native, ":/"))
