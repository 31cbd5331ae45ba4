"""How large a page to ask for."""

from __future__ import annotations

from dataclasses import replace

from bibfed.plugin.backend import Backend, PageRequest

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
