"""One source's look-ups during a crosswalk."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial

from bibfed.errors import SourceError
from bibfed.federation.reports import OnProgress, ReportBuilder
from bibfed.federation.sources import ActiveSource
from bibfed.model.identifier import Identifier
from bibfed.model.record import Record
from bibfed.plugin.protocols import LooksUp

# Enough to single out two or three bad identifiers, not to go on when all are refused.
_MAX_REFUSALS = 24


class SourceLookup:
    def __init__(self, member: ActiveSource, on_progress: OnProgress | None) -> None:
        member.require_ready()
        self.name = member.name
        self.report = ReportBuilder(member, on_progress)
        self.source: LooksUp = (
            member.backend if isinstance(member.backend, LooksUp) else _Anything()
        )
        if not member.broken and not isinstance(member.backend, LooksUp):
            self.report.skipped = "it cannot look up identifiers"
        self.asked: set[str] = set()
        self.failed: dict[str, str] = {}
        """Why each identifier that got no answer got none."""
        self.from_cache: set[str] = set()
        self._down = member.broken
        self._refusals = 0

    def ask(self, identifiers: Sequence[Identifier]) -> list[Record]:
        report = self.report
        self.asked.update(each.key for each in identifiers)
        report.goal = (report.goal or 0) + len(identifiers)
        found: list[Record] = []
        answered: set[str] = set()
        if not self._down:
            earlier, report.error = report.error, None
            with report.guard():
                report.report_progress()
                for batch in self.source.batches(identifiers):
                    self._ask_batch(list(batch), found, answered)
            self._down = str(report.error) if report.error else None
            report.error = report.error or earlier
        for key in (each.key for each in identifiers if each.key not in answered):
            self.failed.setdefault(key, self._down or "its plugin left this one out")
            report.record_error(self.failed[key])
        return list(map(report.member.stamped, found))

    def _ask_batch(self, batch: list[Identifier], found: list[Record], answered: set[str]) -> None:
        report = self.report
        cached = report.activity.cached
        try:
            records = report.member.backend.http.retrying(partial(self._lookup, batch))
        except SourceError as error:
            self._refusals += 1
            if error.status not in (400, 414) or self._refusals > _MAX_REFUSALS:
                raise
            if len(batch) == 1:
                self.failed[batch[0].key] = str(error)
                return
            named = [each for each in batch if each.value in str(error)]
            culprits = named if 0 < len(named) < len(batch) else batch[: len(batch) // 2]
            self._ask_batch([each for each in batch if each not in culprits], found, answered)
            self._ask_batch(culprits, found, answered)
            return
        found += records
        answered.update(each.key for each in batch)
        if report.activity.cached > cached:
            self.from_cache.update(each.key for each in batch)
        report.worked = True
        report.fetched += len(records)
        report.looked_up += len(batch)
        report.report_progress()

    def _lookup(self, batch: list[Identifier]) -> list[Record]:
        records = list(self.source.lookup(batch))
        if not all(isinstance(record, Record) for record in records):
            raise TypeError("lookup must give Records")
        return records


class _Anything(LooksUp):
    """Stands for a source whose plugin is broken, so that it cannot say what it would know."""

    looks_up = gives = ("arxiv", "doi", "bibcode")

    def lookup(self, identifiers: Sequence[Identifier]) -> list[Record]:
        raise SourceError("it cannot look up identifiers")
