"""The arXiv source."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal

from bibfed import Identifier, Record, TransientError
from bibfed.plugin import Backend, Checks, LooksUp, Page, PageRequest, batched
from bibfed_arxiv.atom import Feed, read_feed
from bibfed_arxiv.dialect import MAX_BYTES, ArxivDialect
from bibfed_arxiv.dialect.dois import doi_query
from bibfed_arxiv.probes import PROBES

if TYPE_CHECKING:
    import datetime as dt

    from bibfed import Client
    from bibfed_arxiv.harvest import Harvest

_SORTS = {"relevance": "relevance", "date": "submittedDate", "updated": "lastUpdatedDate"}
_EMPTY_REPLIES_TO_BELIEVE = 3


class Arxiv(Backend, LooksUp, Checks):
    """Searches and look-ups through arXiv's query API, and downloads and harvests beside it."""

    description = "arXiv: preprints in physics, mathematics, computer science and more"
    dialect = ArxivDialect()
    url = "https://export.arxiv.org/api/query"
    interval = 3.0
    timeout = 60.0
    page_size = 2000
    window = 10_000
    sorts = ascending_sorts = tuple(_SORTS)
    probes = PROBES

    looks_up = ("arxiv", "doi")
    gives = ("arxiv", "doi", "version")
    issues = ("arxiv",)
    lookup_order = 20

    def fetch(self, request: PageRequest) -> Page:
        """One page of a search, of a list of ids, or of a search within such a list."""
        batches = self.dialect.id_lists(request.ids, beside=request.query or "")
        if not request.query:
            found = self._by_id(request.ids)
        elif len(batches) > 1:
            found = [hit for ids in batches for hit in self._search_in(ids, request.query)]
        else:
            return self._page(request)
        if request.sort != "relevance":
            found.sort(
                key=lambda hit: str(getattr(hit, request.sort)), reverse=not request.ascending
            )
        return Page(found[request.offset :], len(found))

    def batches(self, identifiers: Sequence[Identifier]) -> Iterable[Sequence[Identifier]]:
        """The arXiv ids, then the DOIs, in batches that fit in one request."""
        yield from self.dialect.id_lists(identifiers)
        dois = (each for each in identifiers if each.scheme == "doi")
        yield from batched(
            dois, 100, max_bytes=MAX_BYTES, render=lambda each: f"{doi_query(each.value)} OR "
        )

    def lookup(self, identifiers: Sequence[Identifier]) -> list[Record]:
        """The papers that have one of a batch of ids or DOIs."""
        if identifiers[0].scheme == "arxiv":
            return self._by_id(identifiers)
        query = " OR ".join(doi_query(each.value) for each in identifiers)
        # A DOI goes as a pattern, which may find a few other papers too.
        hits = self.fetch_all(query, 5 * len(identifiers) + 20)
        asked = {each.key for each in identifiers}
        return [hit for hit in hits if any(each.key in asked for each in hit.identifiers)]

    def check(self) -> Mapping[str, Any]:
        """Ask for one paper, past the cache, to see that the service answers."""
        params = {"id_list": "1204.4485", "max_results": 1}
        read_feed(self.http.get("", params, cache=False))
        return {"answers at": self.http.url}

    def download(
        self,
        paper: str | Identifier | Record,
        to: str | os.PathLike[str] = ".",
        *,
        kind: Literal["pdf", "source"] = "pdf",
        overwrite: bool = False,
    ) -> Path:
        """Save a paper's PDF or source in the folder `to`, and return the file's path.

        A file of that paper which is already there stays, unless `overwrite` is given.
        Raises NotFoundError if the paper is unknown or withdrawn, or its source is private.
        """
        from bibfed_arxiv.download import download

        return download(self, paper, Path(to), kind, overwrite=overwrite)

    def harvest(
        self,
        client: Client,
        sets: object = None,
        *,
        since: str | dt.date | None = None,
        until: str | dt.date | None = None,
        progress: Callable[[Harvest, str | None], None] | None = None,
    ) -> list[Harvest]:
        """Fill or refresh the client's library over OAI-PMH; one Harvest for each set.

        `sets` are categories, archives or OAI set names; none means all of arXiv. Without `since`,
        only what changed after the last harvest is fetched. Stopping short gives an
        IncompleteWarning, and the same call goes on from there.
        """
        from bibfed_arxiv.harvest import harvest

        return harvest(self, client, sets, since, until, progress)

    def stand_in(self, records: Sequence[Record] | None = None) -> Callable[[Any], Any]:
        """An imitation of arXiv that holds `records`, or else the sandbox's papers."""
        from bibfed_arxiv.standin import StandIn

        return StandIn(records)

    def _page(self, request: PageRequest) -> Page:
        sent = _fitted(request, self.window or 0)
        feed, skip = self._feed(sent), request.offset - sent.offset
        due = min(sent.size, feed.total - sent.offset)
        if skip and len(feed.records) < due:
            # The missing hit may lie before the offset, and then skipping would lose a new one.
            raise TransientError(f"the last page has {len(feed.records)} of its {due} hits")
        records = feed.records if sent == request else feed.records[skip : skip + request.size]
        return Page(records, feed.total)

    def _search_in(self, ids: Sequence[Identifier], query: str) -> list[Record]:
        return self.fetch_all(query, len(ids), lambda page: self._page(replace(page, ids=(*ids,))))

    def _feed(self, request: PageRequest, *, cache: bool = True) -> Feed:
        params = {
            "search_query": request.query,
            "id_list": ",".join(map(str, request.ids)) or None,
            "start": request.offset,
            "max_results": request.size,
            "sortBy": _SORTS[request.sort],
            "sortOrder": "ascending" if request.ascending else "descending",
        }
        return read_feed(self.http.get("", params, cache=cache))

    def _by_id(self, identifiers: Sequence[Identifier]) -> list[Record]:
        """The papers of these ids. Those that a reply counts but leaves out are asked for again."""
        found: list[Record] = []
        missing, fruitless = tuple(identifiers), 0
        while missing and fruitless < _EMPTY_REPLIES_TO_BELIEVE:
            request = PageRequest(None, size=len(missing), ids=missing)
            feed = self._feed(request, cache=not fruitless)
            asked = {each.value for each in missing}
            hits = {hit.identifiers[0]: hit for hit in feed.records if hit.arxiv in asked}
            found += hits.values()
            if len({hit.identifiers[:1] for hit in feed.records}) >= feed.total:
                break
            # The old server counted unknown ids too, which looks just like an empty page.
            may_be_unknown = feed.total == len(missing) and (feed.old_server or found)
            if not hits and not may_be_unknown:
                raise TransientError(f"none of the {feed.total} announced entries came")
            fruitless = 0 if hits else fruitless + 1
            answered = {each.value for each in hits}
            missing = tuple(each for each in missing if each.value not in answered)
        return found


def _fitted(request: PageRequest, paging_limit: int) -> PageRequest:
    """A request that covers the same hits and that arXiv takes.

    Near its paging limit, arXiv refuses a page unless the page's size divides that limit.
    """
    if request.offset + 2 * request.size <= paging_limit:
        return request
    sizes = (each for each in range(request.size, paging_limit + 1) if paging_limit % each == 0)
    size = next(sizes, request.size)
    return replace(request, size=size, offset=max(0, min(request.offset, paging_limit - size)))
