"""The one paging loop: every hit of one native search, once, whatever the service does."""

from __future__ import annotations

from dataclasses import replace

from bibfed.errors import RateLimitError, TransientError
from bibfed.model.record import Record
from bibfed.plugin.backend import Backend, Page, PageRequest
from bibfed.transport.http import ATTEMPTS

_SMALLEST_FALLBACK = 25
_PAGES_BEFORE_REGROWING = 3


def fingerprint(record: Record) -> int:
    """What tells a repeated entry, small enough to keep for millions."""
    if not record.identifiers:
        return hash(record)
    # Chapters, and an article and its erratum, may have just one DOI between them.
    return hash((record.title, record.type, *map(str, record.identifiers)))


class Pager:
    """Pages through one search as far as the service's window goes."""

    def __init__(self, backend: Backend, request: PageRequest) -> None:
        self._backend = backend
        self._request = request
        self._seen: set[int] = set()
        self._largest = backend.page_size
        self._good_pages = 0
        self._regrown = False
        self._first_total: int | None = None
        self._repeats = 0
        self.total: int | None = None
        self.exhausted = False

    @property
    def at_window(self) -> bool:
        window = self._backend.window
        return not self.exhausted and window is not None and self._request.offset >= window

    @property
    def missing(self) -> int:
        """How many hits the service is known to have withheld."""
        if self.total is None or self._first_total is None:
            return 0
        unseen = max(0, self._first_total - len(self._seen))
        if self.exhausted:
            return unseen
        # A repeat took another hit's place, unless new hits at the top pushed it down.
        return min(unseen, max(0, self._repeats - (self.total - self._first_total)))

    def next_page(self, size: int) -> list[Record]:
        """The records of the next page that have not come before."""
        faults: list[TransientError] = []
        request, page = self._backend.http.retrying(lambda: self._attempt(size, faults))
        distinct = {fingerprint(record): record for record in page.records}
        new = [record for mark, record in distinct.items() if mark not in self._seen]
        self._seen.update(distinct)
        self._repeats += max(0, len(distinct) - len(new) - (self._request.offset - request.offset))
        if page.total is not None:
            # Totals waver. Believing the largest can cost a request; the smallest, records.
            self.total = max(self.total or 0, page.total)
            self._first_total = page.total if self._first_total is None else self._first_total

        offset = request.offset + len(distinct)
        # After an irregular page the cursor may point past hits that never came.
        cursor = page.cursor if len(new) == request.size else None
        self._request = replace(request, offset=offset, cursor=cursor)
        self.exhausted = (not new and offset >= (self.total or 0)) or (
            self.total is not None and offset >= self.total and len(self._seen) >= self.total
        )
        self._regrow()
        return new

    def _attempt(self, size: int, faults: list[TransientError]) -> tuple[PageRequest, Page]:
        size = min(size, self._largest)
        # Throttling is no reason for smaller pages, which only mean more requests.
        heavy = [f for f in faults if not isinstance(f, RateLimitError | _RepeatsError)]
        if len(heavy) >= 2 and faults[-1] is heavy[-1] and size > _SMALLEST_FALLBACK:
            size = self._largest = max(size // 5, _SMALLEST_FALLBACK)
            self._good_pages = 0
        request = self._fitted(size)
        try:
            page = self._backend.fetch(request)
            self._vet(request, page, faults)
        except TransientError as fault:
            faults.append(fault)
            raise
        return request, page

    def _fitted(self, size: int) -> PageRequest:
        window, offset = self._backend.window, self._request.offset
        if window and offset + 2 * size > window:
            # arXiv refuses pages near the end of its window unless their size divides it,
            # so the last page may overlap the one before.
            size = min(size, window - offset)
            sizes = (each for each in range(size, self._largest + 1) if window % each == 0)
            size = next(sizes, 0) or next(n for n in range(size, 0, -1) if window % n == 0)
            if offset + size > window:
                return replace(self._request, size=size, offset=window - size, cursor=None)
        return replace(self._request, size=size)

    def _vet(self, request: PageRequest, page: Page, faults: list[TransientError]) -> None:
        if not isinstance(page, Page) or not all(isinstance(r, Record) for r in page.records):
            raise TypeError("fetch must return a Page of Records")
        total = max(self.total or 0, page.total or 0)
        if self._request.offset >= total and self.total is not None:
            return
        if not page.records and self._request.offset < total:
            raise TransientError(f"an empty page came at hit {request.offset:,} of {total:,}")
        marks = {fingerprint(record) for record in page.records}
        new = len(marks - self._seen)
        if page.records and not new:
            raise TransientError(f"the page at hit {request.offset:,} only repeats earlier hits")
        expected = len(page.records) - (self._request.offset - request.offset)
        # Repeats may stand in for hits. If they come twice, they are the service's true answer.
        asked_twice = any(isinstance(fault, _RepeatsError) for fault in faults)
        if new < expected and not asked_twice and len(faults) < ATTEMPTS - 1:
            raise _RepeatsError(f"the page at hit {request.offset:,} repeats earlier hits")

    def _regrow(self) -> None:
        """Try full pages again, once: the trouble may have had nothing to do with their size."""
        self._good_pages += 1
        shrunk = self._largest < self._backend.page_size
        if shrunk and not self._regrown and self._good_pages >= _PAGES_BEFORE_REGROWING:
            self._largest, self._regrown = self._backend.page_size, True


class _RepeatsError(TransientError):
    pass
