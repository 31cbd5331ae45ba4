"""One source's hits for a search, fetched in the background as they are wanted."""

from __future__ import annotations

import threading
from collections import deque
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress

from bibfed.errors import InputError
from bibfed.federation.explanation import plan_for
from bibfed.federation.order import interleave
from bibfed.federation.pager import fingerprint
from bibfed.federation.reports import OnProgress, Tally
from bibfed.federation.roster import Member
from bibfed.federation.task import Task
from bibfed.federation.walk import Walk, withheld
from bibfed.model.record import Record
from bibfed.transport.activity import Cancelled


class Feed:
    def __init__(self, member: Member, task: Task, on_progress: OnProgress | None) -> None:
        member.require_ready()
        plan = plan_for(member, task)
        self.waiting: deque[Record] = deque()
        self.arrived: list[Record] = []
        self.tally = Tally(member, on_progress, goal=task.limit)
        self.keeps_order = plan.order == task.order
        if plan.fault:
            self.tally.fall_short(plan.fault)
        elif plan.skipped:
            self.tally.skipped = plan.skipped
        else:
            self.tally.query = plan.query
            self.tally.notes += plan.notes
        parts = () if plan.skipped else plan.parts
        self._order = plan.order
        self._walks = [Walk(part, plan.order, task, self.tally) for part in parts]
        self._given: set[int] = set()
        self._worker: threading.Thread | None = None
        self.done = not self._walks

    def start(self, wanted: int | None, *, one_page: bool = False) -> None:
        """Begin to fetch `wanted` more hits (None: all), or just the next page of them."""
        if not self.done and not self._worker:
            # A daemon, so that a plugin stuck in a call cannot keep the program from ending.
            self._worker = threading.Thread(target=self._work, args=(wanted, one_page), daemon=True)
            self._worker.start()

    def collect(self) -> None:
        """Wait for what `start` began, and put it in `waiting`."""
        if self._worker:
            while self._worker.is_alive():
                self._worker.join(0.1)
            self._worker = None
            self.waiting += self.arrived
            self.arrived = []
            self.done = all(walk.done for walk in self._walks)

    def settle(self) -> None:
        """Note what the service withheld. Call this when no more will be fetched."""
        if missing := sum(walk.missing for walk in self._walks):
            self.tally.fall_short(withheld(missing))

    def _work(self, wanted: int | None, one_page: bool) -> None:
        with suppress(Cancelled):
            while not all(walk.done for walk in self._walks):
                self._advance(None if wanted is None else wanted - len(self.arrived))
                if self.arrived and (one_page or (wanted and len(self.arrived) >= wanted)):
                    return

    def _advance(self, wanted: int | None) -> None:
        tally = self.tally
        for walk in self._walks:
            if not walk.waiting and not walk.done:
                tally.activity.sleep(0)
                with tally.guard():
                    tally.announce()
                    walk.advance(wanted)
                    totals = [each.total for each in self._walks if each.total is not None]
                    tally.total = sum(totals) if totals else None
                    tally.announce()
                    continue
                self._give_up_after(walk)
        for record in interleave(self._walks, self._order):
            if len(self._walks) > 1:
                if (mark := fingerprint(record)) in self._given:
                    continue
                self._given.add(mark)
            self.arrived.append(tally.member.stamped(record))

    def _give_up_after(self, failed: Walk) -> None:
        """A refused search concerns only itself; an outage would fail each of the others too."""
        failed.done = True
        if getattr(self.tally.shortfall, "status", None) not in (400, 500):
            for walk in self._walks:
                walk.done = True


def open_feeds(members: Iterable[Member], task: Task, on_progress: OnProgress | None) -> list[Feed]:
    """A feed for each source, or an error if the search could not be put to any."""
    feeds = [Feed(member, task, on_progress) for member in members]
    asked = [feed for feed in feeds if not feed.tally.skipped]
    if not asked:
        reasons = "; ".join(f"{feed.tally.member.name}: {feed.tally.skipped}" for feed in feeds)
        raise InputError(f"No source can be asked. {reasons or 'All are disabled'}.")
    if not any(feed.keeps_order or feed.tally.shortfall for feed in asked):
        names = ", ".join(feed.tally.member.name for feed in asked)
        raise InputError(f"{names} cannot sort by {task.order}. Choose another sort or source.")
    return feeds


@contextmanager
def stopping(feeds: Iterable[Feed]) -> Iterator[None]:
    """Stop the workers on the way out, also after Ctrl-C."""
    try:
        yield
    finally:
        for feed in feeds:
            feed.tally.activity.stop.set()
