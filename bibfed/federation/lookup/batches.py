"""Asking one source for identifiers, in batches, so that a bad identifier fails alone."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial

from bibfed.errors import SourceError
from bibfed.federation.reports import ReportBuilder
from bibfed.federation.sources import ActiveSource
from bibfed.model.builtin_schemes import BUILT_IN
from bibfed.model.identifier import Identifier
from bibfed.model.record import Record
from bibfed.plugin.protocols import LooksUp

# Enough refused requests to single out two or three bad identifiers by halving a batch.
_MAX_REFUSALS = 24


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
        self._outage = str(source.broken) if source.broken else None
        self._refusals = 0

    def ask(self, identifiers: Sequence[Identifier]) -> list[Record]:
        """The records that the source has. After an outage it is not asked again."""
        report = self.report
        self.asked.update(each.key for each in identifiers)
        report.goal = (report.goal or 0) + len(identifiers)
        found: list[Record] = []
        answered: set[str] = set()
        if not self._outage:
            # A report keeps its first error, which must not hide an outage that begins now.
            earlier, report.error = report.error, None
            with report.guard():
                report.report_progress()
                for batch in self.backend.batches(identifiers):
                    self._ask_batch(list(batch), found, answered)
            self._outage = str(report.error) if report.error else None
            report.error = report.error or earlier
        for key in (each.key for each in identifiers if each.key not in answered):
            self.failed.setdefault(key, self._outage or "its plugin left this one out")
            report.record_error(self.failed[key])
        return list(map(report.source.stamp, found))

    def _ask_batch(self, batch: list[Identifier], found: list[Record], answered: set[str]) -> None:
        report = self.report
        cached_before = report.activity.cached
        try:
            records = report.source.backend.http.retrying(partial(self._lookup, batch))
        except SourceError as error:
            self._refusals += 1
            if error.status not in (400, 414) or self._refusals > _MAX_REFUSALS:
                raise
            if len(batch) == 1:
                self.failed[batch[0].key] = str(error)
                return
            # One bad identifier spoils a batch. Set apart those that the error names, or half.
            named = [each for each in batch if each.value in str(error)]
            suspects = named if 0 < len(named) < len(batch) else batch[: len(batch) // 2]
            self._ask_batch([each for each in batch if each not in suspects], found, answered)
            self._ask_batch(suspects, found, answered)
            return
        found += records
        answered.update(each.key for each in batch)
        if report.activity.cached > cached_before:
            self.from_cache.update(each.key for each in batch)
        report.answered = True
        report.fetched += len(records)
        report.looked_up += len(batch)
        report.report_progress()

    def _lookup(self, batch: list[Identifier]) -> list[Record]:
        records = list(self.backend.lookup(batch))
        if not all(isinstance(record, Record) for record in records):
            raise TypeError("lookup must give Records")
        return records


class _Unavailable(LooksUp):
    """Stands for a backend that cannot be asked. A broken one might have known any identifier."""

    looks_up = gives = tuple(BUILT_IN)

    def lookup(self, identifiers: Sequence[Identifier]) -> list[Record]:
        raise NotImplementedError
