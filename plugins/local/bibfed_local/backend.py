"""The backend of the source `local`."""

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
from bibfed_local.rows import Scope
from bibfed_local.searching import FACETS, SORT_COLUMNS

_OPEN_SEARCHES = 16
_LOOKUPS_AT_ONCE = 1000


class Local(Backend, LooksUp, Counts, Holds, Checks):
    """Searches, looks up and stores works in the library that the settings name."""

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
        # The hits of unfinished searches by cursor, so that additions cannot shift their pages.
        self._searches: OrderedDict[str, Sequence[int]] = OrderedDict()
        self._cursors = map(str, count())
        self._lock = threading.Lock()

    @property
    def _library(self) -> Library:
        scope = Scope.ALL if self.settings.flag("sandbox", False) else Scope.REAL
        return Library.configured(self.settings).seeing(scope)

    def prepare(self) -> str | None:
        """Learn the library's identifier schemes, or say that there is no library yet.

        This can be called again at any time. While there is no file, it only looks for one.
        """
        # Other errors are raised on use. Returned here, they would pass for an empty library.
        with suppress(BibfedError):
            try:
                self.looks_up = tuple(dict.fromkeys((*self.looks_up, *self._library.schemes())))
            except NoLibraryError:
                return "there is no library yet; start one with `bibfed library add FILE`"
        return None

    def fetch(self, request: PageRequest) -> Page:
        """One page of hits. The cursor names the list of hits that the first page found."""
        with self._lock:
            hits = self._searches.pop(request.cursor or "", None)
        if hits is None:
            hits = self._library.hits(_parsed(request), request.sort, request.ascending)
        end = request.offset + request.size
        records = list(map(_with_local_source, self._library.records(hits[request.offset : end])))
        if end >= len(hits):
            return Page(records, len(hits))
        with self._lock:
            self._searches[cursor := next(self._cursors)] = hits
            if len(self._searches) > _OPEN_SEARCHES:
                self._searches.popitem(last=False)
        return Page(records, len(hits), cursor)

    def batches(self, identifiers: Sequence[Identifier]) -> Iterator[Sequence[Identifier]]:
        """The identifiers in batches of a size that keeps memory small."""
        for start in range(0, len(identifiers), _LOOKUPS_AT_ONCE):
            yield identifiers[start : start + _LOOKUPS_AT_ONCE]

    def lookup(self, identifiers: Sequence[Identifier]) -> list[Record]:
        """The stored works that have any of these identifiers."""
        return list(map(_with_local_source, self._library.lookup(identifiers)))

    def facet(
        self, request: PageRequest, field: str, limit: int, min_count: int
    ) -> list[tuple[str, int]]:
        """The most frequent values of a field among all hits, with their counts."""
        counts = self._library.count(_parsed(request), field).items()
        frequent = (pair for pair in counts if pair[1] >= min_count)
        return heapq.nsmallest(limit, frequent, key=lambda pair: (-pair[1], pair[0]))

    def holds(self, records: Sequence[Record]) -> list[bool]:
        """For each record, whether the library has its work."""
        return self._library.holds(records)

    def keep(self, records: Iterable[Record]) -> int:
        """Store the records, and return how many were new works."""
        outcomes = self._library.add(records)
        self.prepare()  # The records may have brought new identifier schemes.
        return outcomes["new"]

    def check(self) -> Mapping[str, Any]:
        """The library's path, size and counts."""
        return self._library.info()

    def close(self) -> None:
        """Forget the searches that were not paged to their end."""
        with self._lock:
            self._searches.clear()


def _parsed(request: PageRequest) -> Query | None:
    text = request.query or EVERYTHING
    return None if text.strip() == EVERYTHING else Q.parse(text)


def _with_local_source(record: Record) -> Record:
    """The record with `local` as its only source.

    Members are changed too, or a merge would name their sources as if those had been asked.
    """
    return record.replace(sources=(SOURCE,), members=map(_with_local_source, record.members))
