"""Paging through one native query: every hit once, whatever the service does."""

from __future__ import annotations

from dataclasses import replace

from bibfed.errors import RateLimitError, TransientError
from bibfed.model.record import Record
from bibfed.plugin.backend import Backend, Page, PageRequest
from bibfed.resolver import fingerprint
from bibfed.transport.errors import TooLargeError
from bibfed.transport.http import ATTEMPTS

_SMALLEST_FALLBACK = 25
_PAGES_BEFORE_REGROWING = 3


class _IrregularPageError(TransientError):
    """A page that is short or has repeats. If it comes so twice, it is the service's answer."""


class Pager:
    """Pages through one native query, as far as the service's paging limit allows.

    `at_least` is how many hits an earlier query has shown that there must be.
    """

    def __init__(self, backend: Backend, first_page: PageRequest, at_least: int = 0) -> None:
        self.exhausted = False
        # The total can change between pages. Keep the largest: too high wastes a request, too low
        # loses records.
        self.total: int | None = None
        self._first_total: int | None = None
        self._last_total: int | None = None
        self._at_least = at_least
        self._backend = backend
        self._next = first_page
        self._size = _PageSize(backend.page_size)
        self._seen: set[int] = set()
        self._repeats = 0
        self._short_pages_are_usual = False

    @property
    def at_paging_limit(self) -> bool:
        window = self._backend.window
        return not self.exhausted and window is not None and self._next.offset >= window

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

    def next_page(self, size: int) -> dict[int, Record]:
        """The records of the next page that have not come before, by fingerprint."""
        request, page, records = self._fetch_with_retries(size)
        self._repeats += len(records.keys() & self._seen)
        found = self._hits_that_moved_up(request, page) | records
        new = {mark: record for mark, record in found.items() if mark not in self._seen}
        self._seen.update(new)
        self._update_total(page)

        offset = request.offset + len(records)
        # After an irregular page the cursor may point past hits that never came. But without a
        # total a short page is no sign of that, and the end is where the cursors end.
        uncounted = self.total is None
        cursor = page.cursor if uncounted or len(new) == request.size else None
        self._next = replace(request, offset=offset, cursor=cursor)
        # More hits than the total show that it is wrong; then only an empty page is the end.
        self.exhausted = len(self._seen) == self.total or (not new and offset >= (self.total or 0))
        self.exhausted |= uncounted and bool(request.cursor) and not cursor
        self._size.count_good_page()
        return new

    def _fetch_with_retries(self, size: int) -> tuple[PageRequest, Page, dict[int, Record]]:
        # A smaller size is remembered, so that a repeated search finds its pages in the cache.
        http, topic = self._backend.http, f"page size for {self._next} {size}"
        if remembered := http.recall(topic):
            self._size.cap(int(remembered))
        before = self._size.largest
        errors: list[TransientError] = []
        fetched = http.retrying(lambda: self._attempt(size, errors))
        if self._size.largest < before:
            http.remember(topic, str(self._size.largest))
        return fetched

    def _attempt(
        self, size: int, errors: list[TransientError]
    ) -> tuple[PageRequest, Page, dict[int, Record]]:
        """One try at the next page. `errors` are those of the tries before."""
        self._size.shrink_after(errors, size)
        window = self._backend.window
        room = window - self._next.offset if window else size
        request = replace(self._next, size=min(size, self._size.largest, room))
        asked_twice = any(isinstance(error, _IrregularPageError) for error in errors)
        try:
            page = self._backend.fetch(request)
            records = _by_fingerprint(page)
            self._check(request, page, records, lenient=asked_twice or len(errors) == ATTEMPTS - 1)
        except TransientError as error:
            errors.append(error)
            raise
        return request, page, records

    def _check(
        self, request: PageRequest, page: Page, records: dict[int, Record], *, lenient: bool
    ) -> None:
        """Raise TransientError for a page that must be asked for again."""
        total = max(self.total or 0, page.total or 0, self._at_least)
        past_total = self.total is not None and request.offset >= total
        if past_total or self._confirms_the_end(page):
            return
        place = f"at hit {request.offset:,} of {total:,}"
        if not records and request.offset < total:
            raise TransientError(f"an empty page came {place}")
        new = len(records.keys() - self._seen)
        if records and not new:
            raise TransientError(f"the page {place} only repeats earlier hits")
        # A short page may lack hits from its middle. But one that ends on a multiple of its size
        # was only cut to fit a service's page numbers.
        end = request.offset + len(page.records)
        short = end < min(request.offset + request.size, total) and end % request.size != 0
        if lenient:
            self._short_pages_are_usual |= short
        elif new < len(page.records):
            raise _IrregularPageError(f"the page {place} repeats earlier hits")
        elif short and not self._short_pages_are_usual:
            raise _IrregularPageError(f"the page {place} is short")

    def _update_total(self, page: Page) -> None:
        if self._confirms_the_end(page):
            self.total = page.total
        elif page.total is not None:
            self.total = max(self.total or 0, page.total)
            self._first_total = page.total if self._first_total is None else self._first_total
            self._last_total = page.total

    def _confirms_the_end(self, page: Page) -> bool:
        """Whether an empty page agrees with the one before that all hits have come."""
        return not page.records and page.total == self._last_total == len(self._seen) > 0

    def _hits_that_moved_up(self, request: PageRequest, page: Page) -> dict[int, Record]:
        """If the total has fallen, fetch the hits that slipped into the part already read."""
        fall = (self._last_total or 0) - page.total if page.records and page.total else 0
        size = min(fall, request.offset, self._size.largest)
        if size <= 0 or request.cursor:
            return {}
        gap = replace(request, offset=request.offset - size, size=size)
        return _by_fingerprint(self._backend.http.retrying(lambda: self._backend.fetch(gap)))


class _PageSize:
    """The largest page to ask for, which shrinks while a service struggles with full ones."""

    def __init__(self, full: int) -> None:
        self.largest = self._full = full
        self._good_pages = 0
        self._regrown = False

    def cap(self, size: int) -> None:
        self.largest, self._good_pages = size, 0

    def shrink_after(self, errors: list[TransientError], wanted: int) -> None:
        """Shrink at once after an oversized reply, and after the second timeout or server error."""
        failed = min(wanted, self.largest)
        # Throttling is no reason for smaller pages, which only mean more requests.
        heavy = [e for e in errors if not isinstance(e, RateLimitError | _IrregularPageError)]
        if errors and isinstance(errors[-1], TooLargeError):
            self.cap(max(failed // 5, 1))
        elif len(heavy) >= 2 and errors[-1] is heavy[-1] and failed > _SMALLEST_FALLBACK:
            self.cap(max(failed // 5, _SMALLEST_FALLBACK))

    def count_good_page(self) -> None:
        """Try full pages again, once: the trouble may have had nothing to do with their size."""
        self._good_pages += 1
        shrunk = self.largest < self._full
        if shrunk and not self._regrown and self._good_pages >= _PAGES_BEFORE_REGROWING:
            self.largest, self._regrown = self._full, True


def _by_fingerprint(page: Page) -> dict[int, Record]:
    if not isinstance(page, Page) or not all(isinstance(each, Record) for each in page.records):
        raise TypeError("fetch must return a Page of Records")
    return {fingerprint(record): record for record in page.records}
