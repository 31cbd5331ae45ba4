"""The DataCite source."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from typing import Any
from urllib.parse import quote

from bibfed import Identifier, Record, SourceError, TransientError
from bibfed.plugin import Backend, LooksUp, Reply, batched
from bibfed_datacite.probes import PROBES
from bibfed_datacite.records import is_work, to_record


class DataCite(Backend, LooksUp):
    """Look-ups by DOI, through DataCite's `/dois` routes."""

    description = "DataCite: the DOIs of software and data, as from Zenodo, figshare and VizieR"
    url = "https://api.datacite.org"
    interval = 0.6  # 500 requests in five minutes.
    sorts = ()
    probes = PROBES

    looks_up = ("doi",)
    # It adds nothing to a work that another source knows, so it gets only what they all lack.
    gives = ()
    lookup_order = 90

    def batches(self, identifiers: Sequence[Identifier]) -> Iterable[Sequence[Identifier]]:
        """Batches of DOIs that fit a URL. A list is cut at commas, so a DOI with one goes alone."""
        yield from ([each] for each in identifiers if "," in each.value)
        listable = (each for each in identifiers if "," not in each.value)
        yield from batched(listable, 100, max_bytes=3000, render=lambda each: f"{each},")

    def lookup(self, identifiers: Sequence[Identifier]) -> list[Record]:
        """The works of one batch of DOIs."""
        return self._work(*identifiers) if len(identifiers) == 1 else self._list(identifiers)

    def stand_in(self, records: Sequence[Record] | None = None) -> Callable[[Any], Any]:
        """An imitation of the service, for tests and the sandbox."""
        from bibfed_datacite.standin import StandIn

        return StandIn(records)

    def _work(self, doi: Identifier) -> list[Record]:
        # Unescaped, the slashes of a DOI that holds /../ would lead to another path.
        path = quote(doi.value, safe="" if "/." in doi.value else "/")
        reply = self.http.get(f"/dois/{path}", accept=(404,))
        if reply.status != 404:
            return _read(reply, [doi])
        if not reply.body.lstrip().startswith(b"{"):  # DataCite's own 404 is JSON.
            raise reply.error()
        return []

    def _list(self, dois: Sequence[Identifier]) -> list[Record]:
        params = {
            "ids": ",".join(each.value for each in dois),
            "page[size]": len(dois),
            "disable-facets": "true",
        }
        return _read(self.http.get("/dois", params), dois)


def _read(reply: Reply, dois: Sequence[Identifier]) -> list[Record]:
    """The works that were asked for. One may be absent only from a reply that is whole."""
    body = reply.json("data")
    works, meta = body["data"], body.get("meta")
    total = meta.get("total") if isinstance(meta, dict) else None
    if not isinstance(works, list):
        works, total = [works], 1
    if not isinstance(total, int) or not all(map(is_work, works)):
        raise reply.unreadable("a work, or a list of works with its count")
    asked = {each.value.lower() for each in dois}
    by_doi = {work["id"].lower(): work for work in works}
    if not asked <= by_doi.keys():
        if others := by_doi.keys() - asked:
            raise SourceError(f"it sent {min(others)}, which was not asked for")
        if len(by_doi) < total:
            raise TransientError(f"only {len(by_doi)} of the {total} announced works came")
    return [to_record(work) for doi, work in by_doi.items() if doi in asked]
