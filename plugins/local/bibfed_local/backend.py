"""The library as a source."""

import heapq
import threading
from collections import OrderedDict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from itertools import count
from typing import Any

from bibfed import BibfedError, Identifier, Q, Query, Record
from bibfed.plugin import Backend, Checks, Counts, Holds, LooksUp, Page, PageRequest
from bibfed_local.database import NoLibraryError
from bibfed_local.dialect import EVERYTHING, LocalDialect
from bibfed_local.library import SOURCE, Library
from bibfed_local.searching import FACETS, SORT_COLUMNS

_OPEN_SEARCHES = 16
_LOOKUPS_AT_ONCE = 1000


class Local(Backend, LooksUp, Counts, Holds, Checks):
    name = SOURCE
    description = "Your own library, on this computer"
    dialect = LocalDialect()
    interval = 0
    page_size = 1000
    check_budget = None
    sorts = ascending_sorts = ("relevance", *SORT_COLUMNS)
    facet_fields = tuple(FACETS)
    looks_up: Sequence[str] = ("arxiv", "doi", "bibcode")
    gives = (*looks_up, "publication")
    lookup_order = 0

    def __init__(self) -> None:
        # A search is run once, and paged through as it stood then, whatever is added meanwhile.
        self._searches: OrderedDict[str, Sequence[int]] = OrderedDict()
        self._cursors = map(str, count())
        self._lock = threading.Lock()

    @property
    def _library(self) -> Library:
        return Library.configured(self.settings)

    def prepare(self) -> str | None:
        # Any other fault comes again on use. As a hint here, it would pass for "nothing is held".
        with suppress(BibfedError):
            try:
                self.looks_up = tuple(dict.fromkeys((*self.looks_up, *self._library.schemes())))
            except NoLibraryError:
                return "there is no library yet; start one with `bibfed library add FILE`"
        return None

    def fetch(self, request: PageRequest) -> Page:
        with self._lock:
            hits = self._searches.pop(request.cursor or "", None)
        if hits is None:
            hits = self._library.hits(_parsed(request), request.sort, request.ascending)
        end = request.offset + request.size
        records = list(map(_marked, self._library.records(hits[request.offset : end])))
        if end >= len(hits):
            return Page(records, len(hits))
        with self._lock:
            self._searches[cursor := next(self._cursors)] = hits
            if len(self._searches) > _OPEN_SEARCHES:
                self._searches.popitem(last=False)
        return Page(records, len(hits), cursor)

    def batches(self, identifiers: Sequence[Identifier]) -> Iterator[Sequence[Identifier]]:
        for start in range(0, len(identifiers), _LOOKUPS_AT_ONCE):
            yield identifiers[start : start + _LOOKUPS_AT_ONCE]

    def lookup(self, identifiers: Sequence[Identifier]) -> list[Record]:
        return list(map(_marked, self._library.lookup(identifiers)))

    def facet(
        self, request: PageRequest, field: str, limit: int, min_count: int
    ) -> list[tuple[str, int]]:
        counts = self._library.count(_parsed(request), field).items()
        frequent = (pair for pair in counts if pair[1] >= min_count)
        return heapq.nsmallest(limit, frequent, key=lambda pair: (-pair[1], pair[0]))

    def holds(self, records: Sequence[Record]) -> list[bool]:
        return self._library.holds(records)

    def keep(self, records: Iterable[Record]) -> int:
        return self._library.add(records)["new"]

    def check(self) -> Mapping[str, Any]:
        return self._library.info()

    def close(self) -> None:
        with self._lock:
            self._searches.clear()


def _parsed(request: PageRequest) -> Query | None:
    text = request.query or EVERYTHING
    return None if text.strip() == EVERYTHING else Q.parse(text)


def _marked(record: Record) -> Record:
    """Members too, or a merge would name their sources as if those had been asked."""
    return record.replace(sources=(SOURCE,), members=map(_marked, record.members))
