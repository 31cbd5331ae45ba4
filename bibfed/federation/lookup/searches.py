"""Putting many small questions to one source in few searches, none of which is cut short."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from typing import NamedTuple, TypeVar

from bibfed.errors import BibfedError, SourceError
from bibfed.federation.lookup.batches import Refusals
from bibfed.federation.lookup.questions import Question
from bibfed.federation.reports import ReportBuilder
from bibfed.federation.search.paging import Pager
from bibfed.federation.search.subquery import missing_hits
from bibfed.federation.sources import ActiveSource
from bibfed.model.record import Record
from bibfed.plugin.backend import PageRequest
from bibfed.query.dialect import Dialect, express, is_too_long, url_length
from bibfed.query.planner import UnplannableError, plan
from bibfed.query.render import render
from bibfed.query.tree import Tag, Text, clauses

_T = TypeVar("_T")

_QUESTIONS_PER_SEARCH = 50
_HITS_PER_SEARCH = 500
_RANKED_HITS = 20
# Room for the operator between two questions, and for the brackets around all.
_JOINT = len("+OR+")
_BRACKETS = len("%28%29")


class Asked(NamedTuple):
    """A question in the source's own language, and the position of the reference that it is for."""

    position: int
    native: str
    narrower: Question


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
        self._refusals = Refusals()
        self._too_wide: set[str] = set()

    @property
    def only_ranks(self) -> bool:
        """Whether the source cannot tell AND from OR, and so just puts the likeliest hits first."""
        return self._guarded(lambda: _cannot_tell_and_from_or(self._backend.dialect)) is True

    def translate(self, position: int, question: Question) -> list[Asked]:
        """The native searches for a question; none if the source cannot take it."""
        planned = self._guarded(lambda: _plan(position, question, self._backend.dialect))
        if isinstance(planned, BibfedError):
            self.asked.add(position)
            self._fail([position], planned)
            return []
        if planned is not None:
            self.asked.add(position)
        return planned or []

    def search(self, questions: Iterable[Asked]) -> Iterator[Found]:
        """Every hit of the questions, a batch at a time."""
        for batch in self._batches(questions):
            yield from self._search(batch)

    def best_hits(self, question: Asked) -> list[Record]:
        """The first few hits of a source that `only_ranks`."""
        return self._fetch([question], lambda: self._first_hits(question.native)) or []

    def _batches(self, questions: Iterable[Asked]) -> Iterator[list[Asked]]:
        room = self._backend.dialect.max_length
        batch: list[Asked] = []
        size = _BRACKETS
        for question in questions:
            length = url_length(question.native) + _JOINT
            if batch and (len(batch) == _QUESTIONS_PER_SEARCH or (room and size + length > room)):
                yield batch
                batch, size = [], _BRACKETS
            batch.append(question)
            size += length
        if batch:
            yield batch

    def _search(self, batch: list[Asked]) -> Iterator[Found]:
        hits = self._fetch(batch, lambda: self._all_hits(_joined(batch, self._backend.dialect)))
        if hits is not None:
            yield {each.position for each in batch}, hits
        elif len(batch) > 1:
            yield from self._search(batch[: len(batch) // 2])
            yield from self._search(batch[len(batch) // 2 :])
        elif narrower := self.translate(batch[0].position, batch[0].narrower):
            yield from self.search(narrower)
        else:
            self._fail([batch[0].position], SourceError("too many works come into question"))

    def _fetch(
        self, batch: list[Asked], fetch: Callable[[], list[Record] | None]
    ) -> list[Record] | None:
        """A search's hits; None if it must be split. After an outage nothing more is sent."""
        report = self.report
        hits = self._guarded(fetch) if self.outage is None else self.outage
        if hits is None:
            return None
        if isinstance(hits, BibfedError):
            if not self._refusals.may_split(hits):
                self.outage = SourceError(str(hits))
            elif len(batch) > 1:
                return None
            self._fail((each.position for each in batch), hits)
            return []
        report.answered = True
        report.looked_up += len(batch)
        self._guarded(report.report_progress)
        return list(map(report.source.stamp, hits))

    def _guarded(self, call: Callable[[], _T]) -> _T | BibfedError:
        """What a call of the plugin's code gives, or its error, which is not yet reported."""
        return self.report.source.broken or self.report.attempt(call)

    def _first_hits(self, native: str) -> list[Record]:
        hits = list(Pager(self._backend, PageRequest(native)).next_page(_RANKED_HITS).values())
        self.report.fetched += len(hits)
        return hits

    def _all_hits(self, native: str | None) -> list[Record] | None:
        """None if there are too many, as the work might be among those not fetched."""
        if native is None or native in self._too_wide:
            return None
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

    def _fail(self, positions: Iterable[int], error: BibfedError) -> None:
        self.report.record_error(error)
        self.failed.update(dict.fromkeys(positions, str(error)))


def _cannot_tell_and_from_or(dialect: Dialect) -> bool:
    one, other = Text("title", "tidal"), Text("title", "tails")
    both, either = (render(query, dialect).text for query in (one & other, one | other))
    return both is not None and both == either


def _plan(position: int, question: Question, dialect: Dialect) -> list[Asked] | None:
    """The searches for the first of a question's queries that can be planned, if any can.

    Their local checks are left out: the resolver judges the hits, and allows for more.
    """
    tags = (each for query in question[:1] for each in clauses(query) if isinstance(each, Tag))
    # Without its volume or page, the widest query would fetch whole years.
    skipped = len(question) > 1 and any(express(tag, dialect) is None for tag in tags)
    for index in range(skipped, len(question)):
        with suppress(UnplannableError):
            parts = plan(question[index], dialect)
            return [Asked(position, str(part.query), question[index + 1 :]) for part in parts]
    return None


def _joined(batch: Sequence[Asked], dialect: Dialect) -> str | None:
    """One native query for a batch; None if the source cannot take one."""
    texts = list(dict.fromkeys(each.native for each in batch))
    native = dialect.any_of(texts) if len(texts) > 1 else texts[0]
    return None if is_too_long(native, dialect) else native
