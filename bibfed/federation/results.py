"""What a search returns, and the base that it shares with a look-up's answers."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from types import MappingProxyType
from typing import TypeVar

from bibfed.federation.reports import Report
from bibfed.model import display
from bibfed.model.listing import Listing, RecordListing
from bibfed.model.record import Record

_Item = TypeVar("_Item")
_SHOWN_IN_REPR = 10


class Reported(Listing[_Item]):
    """A read-only sequence with a report for each source."""

    _noun = "items"
    _html_head: tuple[str, ...] = ()

    def __init__(
        self, items: Iterable[_Item], reports: Mapping[str, Report], *, sandbox: bool = False
    ) -> None:
        self._sandbox = sandbox
        super().__init__(items)
        self._reports = dict(reports)

    @property
    def reports(self) -> Mapping[str, Report]:
        """Each source's report, by the source's name."""
        return MappingProxyType(self._reports)

    @property
    def complete(self) -> bool:
        """Whether every source that was asked gave all that it was asked for."""
        return not any(report.fell_short for report in self._reports.values())

    def __repr__(self) -> str:
        lines = [f"  {line}" for line in map(self._line, self._items[:_SHOWN_IN_REPR])]
        headline, *notes = self._summary(_SHOWN_IN_REPR)
        lines = [f"<{type(self).__name__}: {headline}", *lines, *notes]
        return "\n".join(map(display.printable, lines)) + ">"

    def _repr_html_(self) -> str:
        shown = display.SHOWN_IN_NOTEBOOK
        rows = map(self._cells, self[:shown])
        return display.html_table(rows, self._summary(shown), self._html_head)

    def _summary(self, shown: int) -> list[str]:
        count = f"{len(self):,} {self._noun}{'' if len(self) == 1 else 's'}"
        state = "complete" if self.complete else "INCOMPLETE"
        state += ", from the sandbox" if self._sandbox else ""
        lines = [f"{count}, {state}" + (f", the first {shown} shown" if len(self) > shown else "")]
        for report in self._reports.values():
            lines += [str(report), *(f"{report.source} {note}" for note in report.notes)]
        return lines

    def _line(self, item: _Item) -> str:
        raise NotImplementedError

    def _cells(self, item: _Item) -> list[str]:
        raise NotImplementedError


class Results(Reported[Record], RecordListing):
    """The works that a search found, best first.

    Attributes:
        has_more: Whether the search stopped at its limit with hits left over.
    """

    _noun = "work"

    def __init__(
        self,
        items: Iterable[Record],
        reports: Mapping[str, Report],
        *,
        sandbox: bool = False,
        has_more: bool = False,
    ) -> None:
        super().__init__(items, reports, sandbox=sandbox)
        self.has_more = has_more

    def _line(self, item: Record) -> str:
        lead = display.shorten(display.byline(item), 24)
        return f"{item.year or '':4}  {lead:24}  {display.shorten(item.title or '(no title)', 46)}"

    def _cells(self, item: Record) -> list[str]:
        return display.html_cells(item)
