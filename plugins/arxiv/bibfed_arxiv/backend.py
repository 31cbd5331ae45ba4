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
from bibfed_arxiv.dialect import ArxivDialect, doi_spellings

if TYPE_CHECKING:
    import datetime as dt

    from bibfed import Client
    from bibfed_arxiv.harvest import Harvest

_SORTS = {"relevance": "relevance", "date": "submittedDate", "updated": "lastUpdatedDate"}
_EMPTY_REPLIES_TO_BELIEVE = 3


class Arxiv(Backend, LooksUp, Checks):
    description = "arXiv: preprints in physics, mathematics, computer science and more"
    dialect = ArxivDialect()
    url = "https://export.arxiv.org/api/query"
    interval = 3.0
    timeout = 60.0
    page_size = 2000
    window = 10_000
    sorts = ascending_sorts = tuple(_SORTS)

    looks_up = ("arxiv", "doi")
    gives = ("arxiv", "doi", "version")
    issues = ("arxiv",)
    lookup_order = 20

    def fetch(self, request: PageRequest) -> Page:
        if request.ids and not request.query:
            found = self._by_id(request.ids)
            if request.sort != "relevance":
                found.sort(
                    key=lambda hit: str(getattr(hit, request.sort)), reverse=not request.ascending
                )
            return Page(found[request.offset :], len(found))
        # Beside a query, an id with a version finds nothing.
        bare = tuple(replace(each, version=None) for each in request.ids)
        feed = self._feed(replace(request, ids=bare))
        return Page(feed.records, feed.total)

    def batches(self, identifiers: Sequence[Identifier]) -> Iterable[Sequence[Identifier]]:
        yield from self.dialect.id_lists(identifiers)
        dois = (each for each in identifiers if each.scheme == "doi")
        yield from batched(
            dois, 100, max_bytes=3850, render=lambda each: _doi_query([each]) + " OR "
        )

    def lookup(self, identifiers: Sequence[Identifier]) -> list[Record]:
        if identifiers[0].scheme == "arxiv":
            return self._by_id(identifiers)
        query = _doi_query(identifiers)
        hits = self.fetch_all(query, 2 * len(identifiers) + 10) if query else []
        asked = {each.key for each in identifiers}
        return [hit for hit in hits if any(each.key in asked for each in hit.identifiers)]

    def check(self) -> Mapping[str, Any]:
        params = {"id_list": "1204.4485", "max_results": 1}
        read_feed(self.http.get("", params, cache=False))
        return {"answers at": self.http.url}

    def download(
        self,
        paper: str | Identifier | Record,
        to: str | os.PathLike[str] = ".",
        *,
        kind: Literal["pdf", "source"] = "pdf",
    ) -> Path:
        """Save a paper's PDF or source in the folder `to`, and return the file's path."""
        from bibfed_arxiv.download import download

        return download(self, paper, Path(to), kind)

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
        from bibfed_arxiv.standin import StandIn

        return StandIn(records)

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
        """Ask again for what a short page left out, until the feed's count is accounted for."""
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


def _doi_query(dois: Iterable[Identifier]) -> str:
    # A quote cannot be escaped, so a DOI with one cannot be asked for.
    values = (each.value for each in dois if '"' not in each.value and "\\" not in each.value)
    return " OR ".join(f'doi:"{spelling}"' for value in values for spelling in doi_spellings(value))
