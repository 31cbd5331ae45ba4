"""One source's hits for a search, fetched in the background as they are wanted."""

from __future__ import annotations

import threading
from collections import deque
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress

from bibfed.errors import InputError
from bibfed.federation.reports import OnProgress, ReportBuilder
from bibfed.federation.search.paging import fingerprint
from bibfed.federation.search.plan import plan_for
from bibfed.federation.search.ranking import interleave
from bibfed.federation.search.request import SearchRequest
from bibfed.federation.search.subquery import Subquery, withheld
from bibfed.federation.sources import ActiveSource
from bibfed.model.record import Record
from bibfed.transport.activity import Cancelled


class Worker:
    def __init__(
        self, member: ActiveSource, task: SearchRequest, on_progress: OnProgress | None
    ) -> None:
        member.require_ready()
        plan = plan_for(member, task)
        self.waiting: deque[Record] = deque()
        self.arrived: list[Record] = []
        self.report = ReportBuilder(member, on_progress, goal=task.limit)
        self.keeps_order = plan.order == task.order
        if plan.fault:
            self.report.record_error(plan.fault)
        elif plan.skipped:
            self.report.skipped = plan.skipped
        else:
            self.report.query = plan.query
            self.report.notes += plan.notes
        parts = () if plan.skipped else plan.parts
        self._order = plan.order
        self._subqueries = [Subquery(part, plan.order, task, self.report) for part in parts]
        self._given: set[int] = set()
        self._thread: threading.Thread | None = None
        self.done = not self._subqueries

    def start(self, wanted: int | None, *, one_page: bool = False) -> None:
        """Begin to fetch `wanted` more hits (None: all), or just the next page of them."""
        if not self.done and not self._thread:
            # A daemon, so that a plugin stuck in a call cannot keep the program from ending.
            self._thread = threading.Thread(target=self._work, args=(wanted, one_page), daemon=True)
            self._thread.start()

    def collect(self) -> None:
        """Wait for what `start` began, and put it in `waiting`."""
        if self._thread:
            while self._thread.is_alive():
                self._thread.join(0.1)
            self._thread = None
            self.waiting += self.arrived
            self.arrived = []
            self.done = all(subquery.done for subquery in self._subqueries)

    def settle(self) -> None:
        """Note what the service withheld. Call this when no more will be fetched."""
        if missing := sum(subquery.missing for subquery in self._subqueries):
            self.report.record_error(withheld(missing))

    def _work(self, wanted: int | None, one_page: bool) -> None:
        with suppress(Cancelled):
            while not all(subquery.done for subquery in self._subqueries):
                self._advance(None if wanted is None else wanted - len(self.arrived))
                if self.arrived and (one_page or (wanted and len(self.arrived) >= wanted)):
                    return

    def _advance(self, wanted: int | None) -> None:
        report = self.report
        for subquery in self._subqueries:
            if not subquery.waiting and not subquery.done:
                report.activity.sleep(0)
                with report.guard():
                    report.report_progress()
                    subquery.advance(wanted)
                    totals = [each.total for each in self._subqueries if each.total is not None]
                    report.total = sum(totals) if totals else None
                    report.report_progress()
                    continue
                self._give_up_after(subquery)
        for record in interleave(self._subqueries, self._order):
            if len(self._subqueries) > 1:
                if (mark := fingerprint(record)) in self._given:
                    continue
                self._given.add(mark)
            self.arrived.append(report.member.stamped(record))

    def _give_up_after(self, failed: Subquery) -> None:
        """A refused search concerns only itself; an outage would fail each of the others too."""
        failed.done = True
        if getattr(self.report.error, "status", None) not in (400, 500):
            for subquery in self._subqueries:
                subquery.done = True


def make_workers(
    members: Iterable[ActiveSource], task: SearchRequest, on_progress: OnProgress | None
) -> list[Worker]:
    """A worker for each source, or an error if the search could not be put to any."""
    workers = [Worker(member, task, on_progress) for member in members]
    asked = [worker for worker in workers if not worker.report.skipped]
    if not asked:
        reasons = "; ".join(
            f"{worker.report.member.name}: {worker.report.skipped}" for worker in workers
        )
        raise InputError(f"No source can be asked. {reasons or 'All are disabled'}.")
    if not any(worker.keeps_order or worker.report.error for worker in asked):
        names = ", ".join(worker.report.member.name for worker in asked)
        raise InputError(f"{names} cannot sort by {task.order}. Choose another sort or source.")
    return workers


@contextmanager
def stopping(workers: Iterable[Worker]) -> Iterator[None]:
    """Stop the workers on the way out, also after Ctrl-C."""
    try:
        yield
    finally:
        for worker in workers:
            worker.report.activity.stop.set()
