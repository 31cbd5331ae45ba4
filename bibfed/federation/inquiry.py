"""One source's look-ups during a crosswalk."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial

from bibfed.errors import SourceError
from bibfed.federation.reports import OnProgress, Tally
from bibfed.federation.roster import Member
from bibfed.model.identifier import Identifier
from bibfed.model.record import Record
from bibfed.plugin.protocols import LooksUp

# Enough to single out two or three bad identifiers, not to go on when all are refused.
_MAX_REFUSALS = 24


class Inquiry:
    def __init__(self, member: Member, on_progress: OnProgress | None) -> None:
        member.require_ready()
        self.name = member.name
        self.tally = Tally(member, on_progress)
        self.source: LooksUp = (
            member.backend if isinstance(member.backend, LooksUp) else _Anything()
        )
        if not member.broken and not isinstance(member.backend, LooksUp):
            self.tally.skipped = "it cannot look up identifiers"
        self.asked: set[str] = set()
        self.failed: dict[str, str] = {}
        """Why each identifier that got no answer got none."""
        self.from_cache: set[str] = set()
        self._down = member.broken
        self._refusals = 0

    def ask(self, identifiers: Sequence[Identifier]) -> list[Record]:
        tally = self.tally
        self.asked.update(each.key for each in identifiers)
        tally.goal = (tally.goal or 0) + len(identifiers)
        found: list[Record] = []
        answered: set[str] = set()
        if not self._down:
            earlier, tally.shortfall = tally.shortfall, None
            with tally.guard():
                tally.announce()
                for batch in self.source.batches(identifiers):
                    self._ask_batch(list(batch), found, answered)
            self._down = str(tally.shortfall) if tally.shortfall else None
            tally.shortfall = tally.shortfall or earlier
        for key in (each.key for each in identifiers if each.key not in answered):
            self.failed.setdefault(key, self._down or "its plugin left this one out")
            tally.fall_short(self.failed[key])
        return list(map(tally.member.stamped, found))

    def _ask_batch(self, batch: list[Identifier], found: list[Record], answered: set[str]) -> None:
        tally = self.tally
        cached = tally.activity.cached
        try:
            records = tally.member.backend.http.retrying(partial(self._lookup, batch))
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
        if tally.activity.cached > cached:
            self.from_cache.update(each.key for each in batch)
        tally.worked = True
        tally.fetched += len(records)
        tally.looked_up += len(batch)
        tally.announce()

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
