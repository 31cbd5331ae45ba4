"""One part of a plan, followed to its end: past the service's window and through the check."""

from __future__ import annotations

from collections import deque

from bibfed.federation.reports import ReportBuilder
from bibfed.federation.search.paging import Pager, fingerprint
from bibfed.federation.search.request import Order, SearchRequest
from bibfed.model.dates import PartialDate
from bibfed.model.record import Record
from bibfed.plugin.backend import PageRequest
from bibfed.query.planner import Part, plan
from bibfed.query.tree import Dates, conjuncts

_FIRST_CHECKED_PAGE = 100


class Subquery:
    def __init__(
        self, part: Part, order: Order, task: SearchRequest, report: ReportBuilder
    ) -> None:
        self.waiting: deque[Record] = deque()
        self.done = False
        self.total: int | None = None
        self._whole = part
        self._task = task
        self._report = report
        self._backend = report.member.backend
        self._earlier: set[int] = set()
        self._anchor: PartialDate | None = None
        self._last: Record | None = None
        self._discarded = 0
        self._reordered = False
        self._cutoff = _updated_bound(part, order)
        if order == Order() and "updated" in self._backend.sorts:
            # The one order in which a search for recent revisions can know that it is done.
            self._cutoff = _updated_bound(part, Order("updated"))
            if self._cutoff:
                order = Order("updated")
                report.note("asked for its latest revisions first, as it cannot filter on them")
        self._begin(part, order)

    @property
    def missing(self) -> int:
        if self._pager.exhausted and (self._anchor or self._reordered):
            return max(self._pager.missing, (self.total or 0) - len(self._earlier))
        return self._pager.missing

    def advance(self, wanted: int | None) -> None:
        """Fetch one page. An error leaves the subquery done."""
        self.done = True
        if self._pager.at_window and not self._go_on_by_date():
            return
        records = self._pager.next_page(self._size(wanted))
        self._report.worked = True
        first_page = self.total is None
        self.total = self._pager.total if first_page else self.total
        if first_page and self._should_restart_by_date():
            self._leave_order("its hits were fetched by date")
            self.done = False
            return
        self._last = records[-1] if records else self._last
        self._admit(records)
        self.done = self._pager.exhausted or self._is_past_cutoff() or self._is_over_budget(wanted)

    def _begin(self, part: Part, order: Order) -> None:
        self._part, self._order = part, order
        options = self._task.options.get(self._report.member.name, {})
        request = PageRequest(
            part.query, sort=order.sort, ascending=order.ascending, ids=part.ids, options=options
        )
        self._pager = Pager(self._backend, request, at_least=(self.total or 0) - len(self._earlier))

    def _size(self, wanted: int | None) -> int:
        if self._part.ids:
            return len(self._part.ids)
        if self._cutoff and wanted is None:
            return max(_FIRST_CHECKED_PAGE * 2, 4 * self._report.fetched)
        # After a change of order, any number of the next hits may have come already.
        if wanted is None or self._reordered:
            return self._backend.page_size
        if self._part.check is None:
            return wanted + (_FIRST_CHECKED_PAGE if self._anchor else 0)
        return max(_FIRST_CHECKED_PAGE, 2 * wanted, 4 * self._discarded)

    def _admit(self, records: list[Record]) -> None:
        check, report = self._part.check, self._report
        for record in records:
            if self._backend.window:
                if (mark := fingerprint(record)) in self._earlier:
                    continue
                self._earlier.add(mark)
            report.fetched += 1
            if check is None or check.matches(record):
                self.waiting.append(record)
            else:
                self._discarded += 1
                report.discarded += 1

    def _is_past_cutoff(self) -> bool:
        last = self._last.updated if self._last and self._order.sort == "updated" else None
        if not (last and self._cutoff):
            return False
        if self._order.ascending:
            return last.start > self._cutoff.end
        return last.end < self._cutoff.start

    def _is_over_budget(self, wanted: int | None) -> bool:
        budget = self._backend.settings.number("check_budget", self._backend.check_budget or 0)
        satisfied = wanted is not None and len(self.waiting) >= wanted
        if not budget or self._discarded < budget or satisfied:
            return False
        self._report.record_error(
            f"stopped after {self._discarded:,} hits failed the local check of {self._part.check}. "
            f"Narrow the query, or raise {self._backend.settings.variable('check_budget')}"
        )
        return True

    def _should_restart_by_date(self) -> bool:
        """When every hit is wanted, the window's worth in another order would come twice."""
        window, total, limit = self._backend.window, self.total or 0, self._task.limit
        everything = not self._task.lazy and (limit is None or limit >= total)
        can = self._order.sort != "date" and "date" in self._backend.sorts and not self._cutoff
        return bool(window and total > window and everything and can and self._part.check is None)

    def _leave_order(self, consequence: str) -> None:
        window = self._backend.window
        self._report.note(
            f"cannot keep the order by {self._order} past {window:,} hits; {consequence}"
        )
        self._reordered = True
        self._begin(self._whole, Order("date"))

    def _go_on_by_date(self) -> bool:
        """Start the search again from the last date reached."""
        report, limit = self._report, self._task.limit
        stuck = f"the service gives only the first {self._backend.window:,} hits. Narrow the query"
        if self._pager.missing:
            report.record_error(withheld(self._pager.missing))
        if self._order.sort != "date":
            # With a limit, hits in date order would pass for the most cited or last updated.
            misleading = self._order.has_key and limit is not None and limit < (self.total or 0)
            if misleading or "date" not in self._backend.sorts:
                report.record_error(f"in order of {self._order}, {stuck}")
                return False
            self._leave_order("the rest follow by date")
            return True
        anchor = self._backend.sort_date(self._last) if self._last else None
        ends = (anchor, None) if self._order.ascending else (None, anchor)
        rest = self._whole.meaning & Dates(self._backend.window_field, *ends)
        parts = plan(rest, self._backend.dialect) if anchor else []
        if anchor == self._anchor or len(parts) != 1:
            report.record_error(stuck)
            return False
        self._anchor = anchor
        self._begin(parts[0], self._order)
        return True


def withheld(count: int) -> str:
    return f"{count:,} of the hits that the service announced never came; --refresh asks anew"


def _updated_bound(part: Part, order: Order) -> PartialDate | None:
    """The time of revision past which, in this order, nothing can pass the check."""
    if part.check is None or order.sort != "updated":
        return None
    ranges = [t for t in conjuncts(part.check) if isinstance(t, Dates) and t.field == "updated"]
    return next(filter(None, (t.high if order.ascending else t.low for t in ranges)), None)
