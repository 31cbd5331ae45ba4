"""The INSPIRE source."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from typing import Any

from bibfed import Identifier, PartialDate, RateLimitError, Record, SourceError, TransientError
from bibfed.plugin import Backend, Cites, LooksUp, Page, PageRequest, Reply, batched
from bibfed_inspire.dialect import EARLIEST, InspireDialect, identifier_term
from bibfed_inspire.probes import PROBES
from bibfed_inspire.records import FIELDS, read_date, to_record

_SORTS = {"relevance": None, "date": "mostrecent", "citations": "mostcited"}
_PAGING_LIMIT = 10_000
# INSPIRE's parser runs out of stack at about 70 terms in a row.
_LOOKUP_BATCH = 40
# More hits than this show that a look-up was read as free text.
_MOST_LOOKUP_HITS = 1000
# The rate limit is 15 requests in five seconds, and refused requests count too.
_PENALTY_IN_REQUESTS = 15


class Inspire(Backend, LooksUp, Cites):
    """Searches, look-ups and citations, all through INSPIRE's `/literature` search."""

    description = "INSPIRE-HEP: high-energy physics, with citations"
    dialect = InspireDialect()
    url = "https://inspirehep.net/api"
    interval = 0.34
    timeout = 60.0
    # INSPIRE allows 1,000, but fails on such pages when author lists are long.
    page_size = 250
    window = _PAGING_LIMIT
    window_field = EARLIEST
    sorts = tuple(_SORTS)
    probes = PROBES

    looks_up = ("inspire", "arxiv", "doi", "bibcode", "texkey")
    gives = ("arxiv", "doi", "bibcode", "publication")
    issues = ("inspire", "texkey")
    lookup_order = 30

    def fetch(self, request: PageRequest) -> Page:
        """Fetch the numbered page that holds the offset, and drop the hits before it."""
        size = _covering_size(request.offset, request.size, self.window or _PAGING_LIMIT)
        before, skip = divmod(request.offset, size)
        params = {
            "q": request.query,
            "sort": _SORTS[request.sort],
            "size": size,
            "page": before + 1,
            "fields": ",".join(FIELDS),
        }
        hits, total = _read(self._search(params))
        due = min(size, total - before * size)
        if due <= 0:  # Past the end, INSPIRE may repeat a hit.
            return Page([], total)
        if skip and len(hits) < due:
            # The missing hit may lie before the offset, and then skipping would lose a new one.
            raise TransientError(f"page {before + 1} has {len(hits)} of its {due} hits")
        records = map(to_record, hits[skip : skip + request.size])
        return Page([_with_texkeys(each, request.query or "") for each in records], total)

    def sort_date(self, record: Record) -> PartialDate | None:
        """The earliest date. INSPIRE sorts a year or month as its first day."""
        date = read_date(record.extra.get("inspire", {}).get("earliest_date"))
        return PartialDate.parse(date.start.date()) if date else None

    def batches(self, identifiers: Sequence[Identifier]) -> Iterable[Sequence[Identifier]]:
        """Batches that fit one query, with bibcodes apart from the other identifiers."""
        # The search by bibcode is unconfirmed. If it fails, it must not fail the others too.
        for bibcodes in (False, True):
            yield from batched(
                (each for each in identifiers if (each.scheme == "bibcode") == bibcodes),
                _LOOKUP_BATCH,
                max_bytes=3000,
                render=lambda each: f"{identifier_term(each)} or ",
            )

    def lookup(self, identifiers: Sequence[Identifier]) -> list[Record]:
        """Search for any of the identifiers. Raises SourceError if that is read as free text."""

        def fetch(request: PageRequest) -> Page:
            page = self.fetch(request)
            if (page.total or 0) <= _MOST_LOOKUP_HITS:
                return page
            if all(any(record.has(each) for record in page.records) for each in identifiers):
                return replace(page, total=None)
            raise SourceError(f"INSPIRE misread the look-up: {page.total:,} hits", status=400)

        query = " or ".join(filter(None, map(identifier_term, identifiers)))
        return self.fetch_all(query, 100, fetch) if query else []

    def citations_query(self, record: Record) -> str:
        """The native query for the papers that cite this one."""
        return f"refersto:recid:{record.ids('inspire')[0]}"

    def references_query(self, record: Record) -> str:
        """The native query for the papers that this one cites."""
        return f"citedby:recid:{record.ids('inspire')[0]}"

    def stand_in(self, records: Sequence[Record] | None = None) -> Callable[[Any], Any]:
        """An imitation of the service, for tests and the sandbox."""
        from bibfed_inspire.standin import StandIn

        return StandIn(records)

    def _search(self, params: dict[str, Any]) -> Reply:
        try:
            return self.http.get("/literature", params)
        except RateLimitError as error:
            configured = self.settings.number("interval", self.interval)
            # A shorter interval may be set for a mirror, but not for INSPIRE itself.
            interval = self.interval if self.http.is_default else configured
            error.retry_after = max(error.retry_after or 0, _PENALTY_IN_REQUESTS * interval)
            raise


def _with_texkeys(record: Record, query: str) -> Record:
    """The record, with those of its texkeys that the query names among its identifiers.

    The others stay in `extra`: as identifiers they would be in every table and BibTeX entry.
    """
    texkeys = (Identifier("texkey", key) for key in record.extra["inspire"].get("texkeys", ()))
    named = [each for each in texkeys if (term := identifier_term(each)) and term in query]
    return record.replace(identifiers=(*record.identifiers, *named)) if named else record


def _covering_size(offset: int, size: int, paging_limit: int) -> int:
    """The smallest page size at which one page holds all the hits asked for.

    If that would take more than twice as many, `size` stays, and the page brings only the first.
    """
    for candidate in range(size, min(2 * size, 1000) + 1):
        end = (offset // candidate + 1) * candidate
        if offset + size <= end <= paging_limit:
            return candidate
    return size


def _read(reply: Reply) -> tuple[list[dict[str, Any]], int]:
    """The hits and their total, from a list or from a single record."""
    if not isinstance(data := reply.json(), dict):
        raise reply.unreadable("a list of hits with its count")
    found = {"hits": [data], "total": 1} if "metadata" in data else data.get("hits")
    hits, total = (found.get("hits"), found.get("total")) if isinstance(found, dict) else (0, 0)
    if not isinstance(hits, list) or not isinstance(total, int) or not all(map(_is_hit, hits)):
        raise reply.unreadable("a list of hits with its count")
    return hits, total


def _is_hit(hit: object) -> bool:
    if not isinstance(hit, dict) or not isinstance(hit.get("metadata"), dict):
        return False
    return bool(hit.get("id") or hit["metadata"].get("control_number"))
