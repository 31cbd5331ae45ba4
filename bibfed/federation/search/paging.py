"""The one paging loop: every hit of one native search, once, whatever the service does."""

from __future__ import annotations

from dataclasses import replace

from bibfed.errors import RateLimitError, TransientError
from bibfed.model.record import Record
from bibfed.plugin.backend import Backend, Page, PageRequest
from bibfed.transport.http import ATTEMPTS

_SMALLEST_FALLBACK = 25
_PAGES_BEFORE_REGROWING = 3


class PageSize:
    def __init__(self, backend: Backend) -> None:
        self._backend = backend
        self.largest = backend.page_size
        self._good_pages = 0
        self._regrown = False

    def shrink(self, failed: int) -> None:
        if failed > _SMALLEST_FALLBACK:
            self.limit(max(failed // 5, _SMALLEST_FALLBACK))

    def limit(self, size: int) -> None:
        self.largest, self._good_pages = size, 0

    def succeeded(self) -> None:
        """Try full pages again, once: the trouble may have had nothing to do with their size."""
        self._good_pages += 1
        shrunk = self.largest < self._backend.page_size
        if shrunk and not self._regrown and self._good_pages >= _PAGES_BEFORE_REGROWING:
            self.largest, self._regrown = self._backend.page_size, True

    def fitted(self, request: PageRequest, wanted: int) -> PageRequest:
        window, size = self._backend.window, min(wanted, self.largest)
        if window and request.offset + 2 * size > window:
            # arXiv refuses pages near the end of its window unless their size divides it,
            # so the last page may overlap the one before.
            size = min(size, window - request.offset)
            sizes = (each for each in range(size, self.largest + 1) if window % each == 0)
            size = next(sizes, 0) or next(n for n in range(size, 0, -1) if window % n == 0)
            if request.offset + size > window:
                return replace(request, size=size, offset=window - size, cursor=None)
        return replace(request, size=size)


def fingerprint(record: Record) -> int:
    """What tells a repeated entry, small enough to keep for millions."""
    if not record.identifiers:
        return hash(record)
    # Chapters, and an article and its erratum, may have just one DOI between them.
    return hash((record.title, record.type, *map(str, record.identifiers)))


class _OddPageError(TransientError):
    """A page that is short or has repeats. If it comes so twice, it is the service's answer."""


class Pager:
    """Pages through one search as far as the service's window goes.

    `at_least` is how many hits an earlier search has shown that there must be.
    """

    def __init__(self, backend: Backend, request: PageRequest, at_least: int = 0) -> None:
        self._backend = backend
        self._request = request
        self._size = PageSize(backend)
        self._seen: set[int] = set()
        self._repeats = 0
        self._pages_run_short = False
        self._at_least = at_least
        # Totals waver. Believing the largest can cost a request; the smallest, records.
        self.total: int | None = None
        self._first_total: int | None = None
        self._last_total: int | None = None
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
        unseen = max(0, min(self._first_total, self.total) - len(self._seen))
        if self.exhausted:
            return unseen
        # A repeat took another hit's place, unless new hits at the top pushed it down.
        return min(unseen, max(0, self._repeats - (self.total - self._first_total)))

    def next_page(self, size: int) -> list[Record]:
        """The records of the next page that have not come before."""
        request, page = self._fetch(size)
        distinct = {fingerprint(record): record for record in page.records}
        overlap = self._request.offset - request.offset
        self._repeats += max(0, len(distinct.keys() & self._seen) - overlap)
        found = self._passed_over(request, page) | distinct
        new = [record for mark, record in found.items() if mark not in self._seen]
        self._seen.update(found)
        if self._confirms_the_end(page):
            self.total = page.total
        elif page.total is not None:
            self.total = max(self.total or 0, page.total)
            self._first_total = page.total if self._first_total is None else self._first_total
            self._last_total = page.total

        offset = request.offset + len(distinct)
        # After an irregular page the cursor may point past hits that never came.
        cursor = page.cursor if len(new) == request.size else None
        self._request = replace(request, offset=offset, cursor=cursor)
        # More hits than the total show that it is wrong; then only an empty page is the end.
        self.exhausted = len(self._seen) == self.total or (not new and offset >= (self.total or 0))
        self._size.succeeded()
        return new

    def _fetch(self, size: int) -> tuple[PageRequest, Page]:
        # A repeated search must fall back at the same pages, to find them in the cache.
        http, topic = self._backend.http, f"page size for {self._request} {size}"
        if remembered := http.recall(topic):
            self._size.limit(int(remembered))
        before = self._size.largest
        faults: list[TransientError] = []
        fetched = http.retrying(lambda: self._attempt(size, faults))
        if self._size.largest < before:
            http.remember(topic, str(self._size.largest))
        return fetched

    def _attempt(self, size: int, faults: list[TransientError]) -> tuple[PageRequest, Page]:
        # Throttling is no reason for smaller pages, which only mean more requests.
        heavy = [f for f in faults if not isinstance(f, RateLimitError | _OddPageError)]
        if len(heavy) >= 2 and faults[-1] is heavy[-1]:
            self._size.shrink(min(size, self._size.largest))
        request = self._size.fitted(self._request, size)
        asked_twice = any(isinstance(fault, _OddPageError) for fault in faults)
        try:
            page = self._backend.fetch(request)
            self._vet(request, page, lenient=asked_twice or len(faults) == ATTEMPTS - 1)
        except TransientError as fault:
            faults.append(fault)
            raise
        return request, page

    def _vet(self, request: PageRequest, page: Page, *, lenient: bool) -> None:
        if not isinstance(page, Page) or not all(isinstance(r, Record) for r in page.records):
            raise TypeError("fetch must return a Page of Records")
        total = max(self.total or 0, page.total or 0, self._at_least)
        place = f"at hit {request.offset:,} of {total:,}"
        if (self.total is not None and self._request.offset >= total) or self._confirms_the_end(
            page
        ):
            return
        if not page.records and self._request.offset < total:
            raise TransientError(f"an empty page came {place}")
        new = len({fingerprint(record) for record in page.records} - self._seen)
        if page.records and not new:
            raise TransientError(f"the page {place} only repeats earlier hits")
        # The hits that such a page lacks need not be its last ones, so it is asked for again.
        end = request.offset + len(page.records)
        # One that ends on a multiple of its size was cut to fit a service's page numbers.
        short = end < min(request.offset + request.size, total) and end % request.size != 0
        overlap = self._request.offset - request.offset
        if lenient:
            self._pages_run_short |= short
        elif new < len(page.records) - overlap:
            raise _OddPageError(f"the page {place} repeats earlier hits")
        elif short and not self._pages_run_short:
            raise _OddPageError(f"the page {place} is short")

    def _confirms_the_end(self, page: Page) -> bool:
        """Whether an empty page agrees with the one before that all have come."""
        return not page.records and page.total == self._last_total == len(self._seen) > 0

    def _passed_over(self, request: PageRequest, page: Page) -> dict[int, Record]:
        """Where the total has fallen, hits have moved up into the part that was already read."""
        fall = (self._last_total or 0) - (page.total or 0) if page.records and page.total else 0
        size = min(fall, request.offset, self._size.largest)
        if size <= 0 or request.cursor:
            return {}
        gap = replace(request, offset=request.offset - size, size=size)
        records = self._backend.http.retrying(lambda: self._backend.fetch(gap)).records
        return {fingerprint(record): record for record in records}
