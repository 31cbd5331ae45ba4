"""Fetching one source's hits on a thread of its own, so that all sources are asked at once."""

from __future__ import annotations

import threading
from collections import deque
from collections.abc import Iterable, Iterator
from contextlib import contextmanager

from bibfed.errors import InputError
from bibfed.federation.reports import ReportBuilder, is_refusal, raise_if_all_failed
from bibfed.federation.search.plan import plan_for
from bibfed.federation.search.ranking import interleave
from bibfed.federation.search.request import SearchRequest
from bibfed.federation.search.subquery import Subquery, missing_hits
from bibfed.federation.sources import ActiveSource
from bibfed.model.record import Record
from bibfed.resolver import fingerprint
from bibfed.transport.activity import Cancelled


class Worker:
    """Runs the subqueries of one source's plan. Call `start`, then `wait`, then read `hits`."""

    def __init__(self, source: ActiveSource, request: SearchRequest) -> None:
        source.require_ready()
        plan = plan_for(source, request)
        self.hits: deque[Record] = deque()
        self.keeps_order = plan.order == request.order
        self.report = ReportBuilder(source)
        self.report.goal = request.limit
        self.report.activity.refresh = request.refresh
        if plan.error:
            self.report.record_error(plan.error)
        elif plan.skipped:
            self.report.skipped = plan.skipped
        else:
            self.report.query = plan.query
            self.report.notes += plan.notes
        parts = () if plan.skipped else plan.parts
        self._order = plan.order
        self._subqueries = [Subquery(part, plan.order, request, self.report) for part in parts]
        self._fingerprints: set[int] = set()
        # The thread fills these two, and `wait` passes them on to the caller's thread.
        self._fetched: list[Record] = []
        self._exception: BaseException | None = None
        self._thread: threading.Thread | None = None
        self.done = not self._subqueries

    @property
    def order_notes(self) -> list[str]:
        """Where the paging limit forced hits into another order than the one asked for."""
        return list(dict.fromkeys(each.order_note for each in self._subqueries if each.order_note))

    def start(self, wanted: int | None, *, one_page: bool = False) -> None:
        """Begin to fetch `wanted` more hits (None: all), or just the next page of them."""
        if not self.done and not self._thread:
            # A daemon, so that a plugin stuck in a call cannot keep the program from ending.
            self._thread = threading.Thread(target=self._run, args=(wanted, one_page), daemon=True)
            self._thread.start()

    def wait(self) -> None:
        """Wait for what `start` began, and add it to `hits`."""
        if not self._thread:
            return
        while self._thread.is_alive():
            self._thread.join(0.1)  # A join without a timeout is deaf to Ctrl-C on Windows.
        self._thread = None
        if self._exception:
            raise self._exception
        self.hits += self._fetched
        self._fetched = []
        self.done = all(subquery.done for subquery in self._subqueries)

    def finish(self) -> None:
        """Report the hits that the service announced but never sent. Call this last."""
        if missing := sum(subquery.missing for subquery in self._subqueries):
            self.report.record_error(missing_hits(missing))

    def _run(self, wanted: int | None, one_page: bool) -> None:
        try:
            while not all(subquery.done for subquery in self._subqueries):
                self._fetch_pages(None if wanted is None else wanted - len(self._fetched))
                self._take_hits()
                if self._fetched and (one_page or (wanted and len(self._fetched) >= wanted)):
                    return
        except Cancelled:
            pass
        except BaseException as exception:  # Not the backend's, which `guard` has reported.
            self._exception = exception

    def _fetch_pages(self, wanted: int | None) -> None:
        """Fetch a page for each subquery that has run out of hits."""
        for subquery in self._subqueries:
            if subquery.hits or subquery.done:
                continue
            self.report.activity.sleep(0)  # Raises Cancelled if the caller has gone.
            if not self._fetch_page(subquery, wanted):
                # A refused subquery concerns only itself; an outage would fail the others too.
                for each in [subquery] if is_refusal(self.report.error) else self._subqueries:
                    each.done = True

    def _fetch_page(self, subquery: Subquery, wanted: int | None) -> bool:
        """Whether the page came. If not, the report has the error."""
        with self.report.guard():
            self.report.report_progress()
            subquery.fetch_page(wanted)
            totals = [each.total for each in self._subqueries if each.total is not None]
            self.report.total = sum(totals) if totals else None
            self.report.report_progress()
            return True
        return False

    def _take_hits(self) -> None:
        """Move the subqueries' hits into one ordered list, without those that two have found."""
        for record in interleave(self._subqueries, self._order):
            if len(self._subqueries) > 1:
                if (mark := fingerprint(record)) in self._fingerprints:
                    continue
                self._fingerprints.add(mark)
            self._fetched.append(self.report.source.stamp(record))


def make_workers(sources: Iterable[ActiveSource], request: SearchRequest) -> list[Worker]:
    """A worker for each source, or an error if the search cannot be put to any."""
    workers = [Worker(source, request) for source in sources]
    asked = [worker for worker in workers if not worker.report.skipped]
    if not asked:
        reasons = "; ".join(f"{each.report.source.name}: {each.report.skipped}" for each in workers)
        raise InputError(f"No source can be asked. {reasons or 'All are disabled'}.")
    if not any(worker.keeps_order or worker.report.error for worker in asked):
        names = ", ".join(worker.report.source.name for worker in asked)
        raise InputError(f"{names} cannot sort by {request.order}. Choose another sort or source.")
    return workers


def fetch_together(workers: list[Worker], wanted: int | None, *, one_page: bool = False) -> None:
    """Have all workers fetch at once, and wait for them."""
    for worker in workers:
        worker.start(wanted, one_page=one_page)
    for worker in workers:
        worker.wait()


@contextmanager
def running(workers: list[Worker]) -> Iterator[None]:
    """Stop the workers on the way out, also after Ctrl-C. After a normal end, finish their reports
    and raise if every source failed."""
    try:
        yield
    finally:
        for worker in workers:
            worker.report.activity.stop.set()
    for worker in workers:
        worker.finish()
    raise_if_all_failed(worker.report for worker in workers)
