"""Fetch every page of one native query and apply the local filter.

At the service's paging limit, continue by date.
"""

from __future__ import annotations

from collections import deque

from bibfed.federation.reports import ReportBuilder
from bibfed.federation.search.paging import Pager
from bibfed.federation.search.request import Order, SearchRequest
from bibfed.model.dates import PartialDate
from bibfed.model.record import Record
from bibfed.plugin.backend import PageRequest
from bibfed.query.planner import Part, plan
from bibfed.query.tree import Dates, conjuncts

# The page size where some hits will be dropped, so that a request for a few does not take many.
_ROOMY_PAGE = 100


class Subquery:
    """One part of a source's plan. Each `fetch_page` adds to `hits`, until it is `done`."""

    def __init__(
        self, part: Part, order: Order, request: SearchRequest, report: ReportBuilder
    ) -> None:
        self.hits: deque[Record] = deque()
        self.done = False
        self.total: int | None = None
        self.order_note: str | None = None
        """Set once the paging limit has forced a change to date order."""
        self._planned = part
        self._request = request
        self._report = report
        self._backend = report.source.backend
        self._discarded = 0
        self._last_record: Record | None = None
        # Past the paging limit the query is sent again from this date, and some hits come twice.
        self._resumed_at: PartialDate | None = None
        self._fingerprints: set[int] = set()
        # A source that cannot filter on `updated` is done when its hits, in that order, pass this.
        self._cutoff = _updated_bound(part, order)
        if order == Order() and "updated" in self._backend.sorts:
            self._cutoff = _updated_bound(part, Order("updated"))
            if self._cutoff:
                order = Order("updated")
                report.add_note("asked for its latest revisions first, as it cannot filter on them")
        self._send(part, order)

    @property
    def missing(self) -> int:
        """How many hits the service is known to have withheld."""
        if self._pager.exhausted and (self._resumed_at or self.order_note):
            return max(self._pager.missing, self._still_to_come)
        return self._pager.missing

    def fetch_page(self, wanted: int | None) -> None:
        if self._pager.at_paging_limit and not self._continue_by_date():
            self.done = True
            return
        records = self._pager.next_page(self._page_size(wanted))
        self._report.answered = True
        if self.total is None:
            self.total = self._pager.total
            if self._should_restart_by_date():
                self._switch_to_date_order("its hits were fetched by date")
                return
        self._filter(records)
        self.done = self._pager.exhausted or self._is_past_cutoff() or self._is_over_budget(wanted)

    @property
    def _still_to_come(self) -> int:
        return (self.total or 0) - len(self._fingerprints)

    def _send(self, part: Part, order: Order) -> None:
        """Start paging through a native query from its first hit."""
        self._part, self._order = part, order
        options = self._request.options.get(self._report.source.name, {})
        first_page = PageRequest(
            part.query,
            sort=order.sort,
            ascending=order.ascending,
            ids=part.ids,
            options=options,
            filtered=part.check is not None,
        )
        self._pager = Pager(self._backend, first_page, at_least=self._still_to_come)

    def _page_size(self, wanted: int | None) -> int:
        if self._part.ids:
            return len(self._part.ids)
        if self._cutoff and wanted is None:
            return max(2 * _ROOMY_PAGE, 4 * self._report.fetched)
        # After a change of order, any number of the next hits may have come already.
        if wanted is None or self.order_note:
            return self._backend.page_size
        if self._part.check is None:
            return wanted + (_ROOMY_PAGE if self._resumed_at else 0)
        return max(_ROOMY_PAGE, 2 * wanted, 4 * self._discarded)

    def _filter(self, records: dict[int, Record]) -> None:
        check, report = self._part.check, self._report
        for mark, record in records.items():
            self._last_record = record
            if self._backend.window:
                if mark in self._fingerprints:
                    continue
                self._fingerprints.add(mark)
            report.fetched += 1
            if check is None or check.matches(record):
                self.hits.append(record)
            else:
                self._discarded += 1
                report.discarded += 1

    def _is_past_cutoff(self) -> bool:
        updated = self._last_record.updated if self._last_record else None
        if not (updated and self._cutoff and self._order.sort == "updated"):
            return False
        if self._order.ascending:
            return updated.start > self._cutoff.end
        return updated.end < self._cutoff.start

    def _is_over_budget(self, wanted: int | None) -> bool:
        settings = self._backend.settings
        budget = settings.number("check_budget", self._backend.check_budget or 0)
        satisfied = wanted is not None and len(self.hits) >= wanted
        if not budget or self._discarded < budget or satisfied:
            return False
        self._report.record_error(
            f"stopped after {self._discarded:,} hits failed the local check of {self._part.check}. "
            f"Narrow the query, or raise {settings.variable('check_budget')}"
        )
        return True

    def _should_restart_by_date(self) -> bool:
        """Whether to change to date order at once.

        If every hit is wanted, changing only at the paging limit would fetch all before it twice.
        """
        window, total, limit = self._backend.window, self.total or 0, self._request.limit
        if not window or total <= window or self._part.check is not None:
            return False
        wants_all = not self._request.streamed and (limit is None or limit >= total)
        return wants_all and self._order.sort != "date" and "date" in self._backend.sorts

    def _switch_to_date_order(self, consequence: str) -> None:
        window = self._backend.window
        self.order_note = (
            f"cannot keep the order by {self._order} past {window:,} hits; {consequence}"
        )
        self._report.add_note(self.order_note)
        self._send(self._planned, Order("date"))

    def _continue_by_date(self) -> bool:
        """Send the query again for the dates not yet reached, if that can be done."""
        report, limit = self._report, self._request.limit
        stuck = f"the service gives only the first {self._backend.window:,} hits. Narrow the query"
        if self._pager.missing:
            report.record_error(missing_hits(self._pager.missing))
        if self._order.sort != "date":
            # With a limit, hits in date order would pass for the most cited or last updated.
            misleading = self._order.has_key and limit is not None and limit < (self.total or 0)
            if misleading or "date" not in self._backend.sorts:
                report.record_error(f"in order of {self._order}, {stuck}")
                return False
            self._switch_to_date_order("the rest follow by date")
            return True
        reached = self._backend.sort_date(self._last_record) if self._last_record else None
        ends = (reached, None) if self._order.ascending else (None, reached)
        rest = self._planned.meaning & Dates(self._backend.window_field, *ends)
        parts = plan(rest, self._backend.dialect) if reached else []
        if reached == self._resumed_at or len(parts) != 1:
            report.record_error(stuck)
            return False
        self._resumed_at = reached
        self._send(parts[0], self._order)
        return True


def missing_hits(count: int) -> str:
    return f"{count:,} of the hits that the service announced never came; --refresh asks anew"


def _updated_bound(part: Part, order: Order) -> PartialDate | None:
    """The date of revision past which, in this order, no hit can pass the local filter."""
    if part.check is None or order.sort != "updated":
        return None
    ranges = [t for t in conjuncts(part.check) if isinstance(t, Dates) and t.field == "updated"]
    return next(filter(None, (t.high if order.ascending else t.low for t in ranges)), None)
