"""Asking one source for identifiers, in batches, so that a bad identifier fails alone."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from functools import partial

from bibfed.errors import BibfedError, SourceError
from bibfed.federation.reports import ReportBuilder
from bibfed.federation.sources import ActiveSource
from bibfed.model.builtin_schemes import BUILT_IN
from bibfed.model.identifier import Identifier
from bibfed.model.record import Record
from bibfed.plugin.protocols import LooksUp

Batch = list[Identifier]
_Lookup = Callable[[Batch], Iterable[Record]]

# Enough refused requests to single out two or three bad items by halving a batch.
_MAX_REFUSALS = 24


class Refusals:
    """Counts the batches that a service has turned down for something in them."""

    def __init__(self) -> None:
        self._count = 0

    def may_split(self, error: BibfedError) -> bool:
        """Whether to go on with the batch's parts. If not, the error counts as an outage."""
        is_refusal = getattr(error, "status", None) in (400, 414)
        self._count += is_refusal
        return is_refusal and self._count <= _MAX_REFUSALS


class SourceLookup:
    """One source's look-ups during a job, and what became of each identifier, by its key."""

    def __init__(self, source: ActiveSource) -> None:
        source.require_ready()
        self.name = source.name
        self.report = ReportBuilder(source)
        self.backend = source.backend if isinstance(source.backend, LooksUp) else _Unavailable()
        if not source.broken and not isinstance(source.backend, LooksUp):
            self.report.skipped = "it cannot look up identifiers"
        self.asked: set[str] = set()
        self.from_cache: set[str] = set()
        self.failed: dict[str, str] = {}
        """Why the source gave no answer, not even "unknown", for an identifier."""
        self.in_company: dict[str, Identifier] = {}
        """What has been answered only in a batch with others, and so may be asked for alone."""
        self._outage = str(source.broken) if source.broken else None
        self._refusals = Refusals()

    @property
    def has_last_resort(self) -> bool:
        """Whether asking for one identifier alone may find what a batch did not."""
        return type(self.backend).lookup_alone is not LooksUp.lookup_alone

    def cut(self, identifiers: Batch) -> list[Batch]:
        """The plugin's batches, with each identifier in just one. Any that it leaves out fail."""
        left = {each: each for each in identifiers}
        batches = []

        def take() -> None:
            for batch in self.backend.batches(identifiers):
                batches.append([left.pop(each) for each in batch if each in left])

        error = self.report.attempt(take)
        for each in left:
            self.failed[each.key] = str(error or "its plugin left this one out")
        return [batch for batch in (*batches, list(left)) if batch]

    def ask(self, batch: Batch, *, last_resort: bool = False) -> list[Record]:
        """The records that the source has. After an outage it is not asked again."""
        report = self.report
        lookup = self._lookup_alone if last_resort else self.backend.lookup
        found: list[Record] = []
        answered: set[str] = set()
        askable = [each for each in batch if each.key not in self.failed]
        ask = partial(self._ask_batch, lookup, askable, found, answered)
        if askable and not self._outage and (error := report.attempt(ask)):
            self._outage, report.error = str(error), error
        for key in (each.key for each in batch if each.key not in answered):
            report.record_error(self.failed.setdefault(key, str(self._outage)))
        return list(map(report.source.stamp, found))

    def _ask_batch(
        self, lookup: _Lookup, batch: Batch, found: list[Record], answered: set[str]
    ) -> None:
        report = self.report
        self._report_progress()
        cached_before = report.activity.cached
        try:
            records = report.source.backend.http.retrying(lambda: _checked(lookup(batch)))
        except SourceError as error:
            if not self._refusals.may_split(error):
                raise
            if len(batch) == 1:
                self.failed[batch[0].key] = str(error)
                return
            # One bad identifier spoils a batch. Set apart those that the error names, or half.
            named = [each for each in batch if each.value in str(error)]
            suspects = named if 0 < len(named) < len(batch) else batch[: len(batch) // 2]
            for part in ([each for each in batch if each not in suspects], suspects):
                self._ask_batch(lookup, part, found, answered)
            return
        found += records
        answered.update(each.key for each in batch)
        if len(batch) > 1:
            self.in_company.update((each.key, each) for each in batch)
        else:
            self.in_company.pop(batch[0].key, None)
        if report.activity.cached > cached_before:
            self.from_cache.update(each.key for each in batch)
        report.answered = True
        report.fetched += len(records)
        report.looked_up += len(batch)
        self._report_progress()

    def _lookup_alone(self, batch: Batch) -> Iterable[Record]:
        (identifier,) = batch
        return self.backend.lookup_alone(identifier)

    def _report_progress(self) -> None:
        self.report.activity.sleep(0)  # Raises Cancelled if the caller has gone.
        self.report.report_progress()


def _checked(given: Iterable[Record]) -> list[Record]:
    records = list(given)
    if not all(isinstance(record, Record) for record in records):
        raise TypeError("lookup must give Records")
    return records


class _Unavailable(LooksUp):
    """Stands for a backend that cannot be asked. A broken one might have known any identifier."""

    looks_up = gives = tuple(BUILT_IN)

    def lookup(self, identifiers: Sequence[Identifier]) -> list[Record]:
        raise NotImplementedError
