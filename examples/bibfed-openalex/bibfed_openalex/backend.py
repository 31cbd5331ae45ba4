"""The OpenAlex source."""

import re
from collections.abc import Callable, Iterable, Sequence
from typing import Any
from urllib.parse import quote

from bibfed import Identifier, Record
from bibfed.plugin import Backend, LooksUp, Page, PageRequest, Probe, batched

from bibfed_openalex.dialect import Filters, fits_filter
from bibfed_openalex.records import FIELDS, to_record

SORTS = {"date": "publication_date", "citations": "cited_by_count"}
RIESS, FINDCHIRP = "10.1086/300499", "10.1103/PhysRevD.85.122006"


class OpenAlex(Backend, LooksUp):
    """Searches and look-ups, through OpenAlex's `/works` routes."""

    description = "OpenAlex: works in every field"
    dialect = Filters()
    url = "https://api.openalex.org"
    interval = 1.0
    page_size = 100
    window = 10_000
    sorts = ("relevance", *SORTS)
    ascending_sorts = tuple(SORTS)
    probes = (
        Probe("a name and a year", 'author:Riess "accelerating universe" year:1998', [RIESS]),
        Probe("OR within one filter", "title:FINDCHIRP OR title:PyCBC", [FINDCHIRP]),
        Probe("a batch of DOIs among all works", finds=[RIESS, FINDCHIRP]),
    )

    looks_up = ("openalex", "doi")
    gives = ("openalex", "doi", "publication")
    issues = ("openalex",)
    lookup_order = 90  # OpenAlex merges some works wrongly, so other sources go first.

    def prepare(self) -> None:
        """Use the key, if there is one."""
        if key := self.settings.get("token", "OPENALEX_API_KEY"):
            self.http.authorize(key)

    def fetch(self, request: PageRequest) -> Page:
        """Fetch the numbered page that holds the offset, and drop the hits before it."""
        page, skipped = divmod(request.offset, request.size)
        params = {"filter": request.query, "page": page + 1, "per_page": request.size}
        if request.sort in SORTS:
            params["sort"] = SORTS[request.sort] + ("" if request.ascending else ":desc")
        if re.search(r"(^|,)(doi|openalex):", request.query or ""):
            params["include_xpac"] = "true"  # Or a list lacks most datasets and repository copies.
        data = self.http.get("/works", params | {"select": FIELDS}).json("meta", "results")
        return Page([to_record(work) for work in data["results"][skipped:]], data["meta"]["count"])

    def batches(self, identifiers: Sequence[Identifier]) -> Iterable[Sequence[Identifier]]:
        """DOIs in batches that fit one filter, and every other identifier alone."""
        # A merged work's former id is followed only when it is asked for alone.
        listed = {i: None for i in identifiers if i.scheme == "doi" and fits_filter(i.value)}
        yield from batched(listed, 100, render=lambda doi: f"{doi}|")
        yield from ([each] for each in identifiers if each not in listed)

    def lookup(self, identifiers: Sequence[Identifier]) -> list[Record]:
        """Fetch a batch as a list, or one work by its address."""
        if len(identifiers) > 1:
            return self.fetch_all("doi:" + "|".join(map(str, identifiers)), self.page_size)
        (asked,) = identifiers  # A single work costs nothing of the daily budget.
        address = f"doi:{quote(asked.value)}" if asked.scheme == "doi" else asked.value
        reply = self.http.get(f"/works/{address}", {"select": FIELDS}, accept=[404])
        if reply.status == 404:
            return []
        record = to_record(reply.json("id"))
        return [record.replace(identifiers=(*record.identifiers, asked))]

    def stand_in(self, records: Sequence[Record] | None = None) -> Callable[[Any], Any]:
        """An imitation of the service, for tests and the sandbox."""
        from bibfed_openalex.standin import StandIn

        return StandIn(records)
