"""The ADS source: what it can do, and the requests that each job takes."""

from __future__ import annotations

import datetime as dt
from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import suppress
from functools import cached_property, partial
from pathlib import Path
from typing import Any

from bibfed import Identifier, Record
from bibfed.plugin import Backend, Checks, Cites, Counts, LooksUp, Page, PageRequest, batched
from bibfed_ads import libraries, search, services
from bibfed_ads import options as own_options
from bibfed_ads.dialect import AdsDialect
from bibfed_ads.objects import Objects
from bibfed_ads.probes import PROBES
from bibfed_ads.terms import quoted_identifier

_SORTS = {
    "relevance": "score",
    "date": "date",
    "citations": "citation_count",
    "popularity": "read_count",
}
_FACETS = {
    "year": "year",
    "author": "author_facet_hier",
    "first_author": "first_author_facet_hier",
    "affiliation": "aff_facet_hier",
    "type": "doctype_facet_hier",
    "venue": "bibstem_facet",
    "keyword": "keyword_facet",
    "property": "property",
    "collection": "database",
    "bibgroup": "bibgroup_facet",
    "data": "data_facet",
}
# bigquery has a quota of 100 a day, so it is kept for lists that would cost over 20 searches.
_BIGQUERY_FROM = 1001
_LOOKUP_BATCH = 50


class Ads(Backend, LooksUp, Cites, Counts, Checks):
    """Searches, look-ups, citations, facets, libraries, metrics and export, through ADS's API."""

    description = "NASA ADS (SciX): astronomy and physics, with citations"
    dialect = AdsDialect()
    url = "https://api.scixplorer.org/v1"
    interval = 0.25
    page_size = 2000
    sorts = ascending_sorts = tuple(_SORTS)
    options = own_options.OPTIONS
    limiting_options = ("library",)
    probes = PROBES
    facet_fields = tuple(_FACETS)

    looks_up = ("bibcode", "arxiv", "doi")
    gives = ("bibcode", "arxiv", "doi", "publication")
    issues = ("bibcode",)
    lags = True
    lookup_order = 10

    def prepare(self) -> str | None:
        """Find the token, or say how to get one."""
        variables = ("ADS_API_TOKEN", "ADS_DEV_KEY", "SCIX_API_TOKEN")
        token = (self.settings.get("token", *variables) or "").strip() or _stored_token()
        if not token:
            return f"no token. Get one at {search.TOKEN_PAGE} and set ADS_API_TOKEN"
        self.http.authorize(token)
        return None

    def check_options(self, options: own_options.Options) -> None:
        """Refuse bad filters, fields and highlights before any request is sent."""
        for read in (own_options.filters, own_options.fields, own_options.highlighting):
            read(options)
        # A search begins, and a library may have been edited since the last one.
        self._held.clear()

    def fetch(self, request: PageRequest) -> Page:
        """One page of a search, by cursor where there is one."""
        among = self._among(request)
        if among == []:
            return Page([], 0)
        # Nothing shows that bigquery, which a large library needs, takes a cursor.
        cursor = request.cursor or ("*" if request.offset == 0 and not among else None)
        params = {
            **self._conditions(request),
            "fl": own_options.fields(request.options, filtered=request.filtered),
            "rows": request.size,
            # Without a unique last sort key, tied hits repeat or vanish between pages.
            "sort": f"{_SORTS[request.sort]} {'asc' if request.ascending else 'desc'},id desc",
            "cursorMark": cursor,
            "start": None if cursor else request.offset,
            **own_options.highlighting(request.options),
        }
        return search.to_page(search.send(self.http, params, among))

    def batches(self, identifiers: Sequence[Identifier]) -> Iterable[Sequence[Identifier]]:
        """Batches that fit a URL. A very long list of bibcodes is cut for bigquery instead."""
        bibcodes = [each for each in identifiers if each.scheme == "bibcode"]
        if len(bibcodes) >= _BIGQUERY_FROM:
            yield from (bibcodes[at : at + 2000] for at in range(0, len(bibcodes), 2000))
            identifiers = [each for each in identifiers if each.scheme != "bibcode"]
        yield from batched(
            identifiers,
            _LOOKUP_BATCH,
            max_bytes=3500,
            render=lambda i: f"{quoted_identifier(i)} OR ",
        )

    def lookup(self, identifiers: Sequence[Identifier]) -> list[Record]:
        """The records of one batch of identifiers."""
        if len(identifiers) > _LOOKUP_BATCH:
            return self.fetch_all("*:*", 2000, partial(self._fetch_among, identifiers))
        return self.fetch_all(search.any_of(identifiers), 2 * len(identifiers) + 10)

    def citations_query(self, record: Record) -> str:
        """The native query for the works that cite a record."""
        return f'citations(bibcode:"{record.bibcode}")'

    def references_query(self, record: Record) -> str:
        """The native query for the works that a record cites."""
        return f'references(bibcode:"{record.bibcode}")'

    def facet(
        self, request: PageRequest, field: str, limit: int, min_count: int
    ) -> list[tuple[str, int]]:
        """The commonest values of a field among a query's hits, with their counts."""
        among = self._among(request)
        if among == []:
            return []
        name = _FACETS[field]
        # A hierarchy's values start with their level. Types are on the second, below "Article".
        level = ("1/" if field == "type" else "0/") if name.endswith("_hier") else None
        params = {
            **self._conditions(request),
            "fl": "id",
            "rows": 0,
            "facet": "true",
            "facet.field": name,
            "facet.limit": limit,
            "facet.mincount": min_count,
            "facet.prefix": level,
        }
        data = search.vetted(search.send(self.http, params, among), "facet_counts")
        flat = data["facet_counts"]["facet_fields"][name]
        values = (
            str(each).split("/", 2 if level == "1/" else 1)[-1] if level else str(each)
            for each in flat[::2]
        )
        return list(zip(values, flat[1::2], strict=True))

    def check(self) -> Mapping[str, Any]:
        """Try the token, and report the quota. This costs one request."""
        reply = search.send(self.http, {"q": "year:1929", "fl": "id", "rows": 0}, cache=False)
        search.vetted(reply)
        limit, remaining, reset = (
            int(value)
            if (value := reply.headers.get(f"x-ratelimit-{name}", "")).isdecimal()
            else None
            for name in ("limit", "remaining", "reset")
        )
        facts = {"token": "accepted", "limit": limit, "remaining": remaining}
        if reset:
            facts["resets"] = f"{dt.datetime.fromtimestamp(reset, dt.UTC):%Y-%m-%d %H:%M} UTC"
        return {key: value for key, value in facts.items() if value is not None}

    def libraries(self) -> list[dict[str, Any]]:
        """The user's libraries, each with its `name`, `id`, `num_documents`, `owner` and more."""
        with search.token_hint():
            return self.http.retrying(partial(libraries.listed, self.http))

    def library(self, *names: str) -> list[Identifier]:
        """The bibcodes in a library, or in any of several.

        Args:
            names: The name or id of each. A public library of another user takes its id or link.

        Raises:
            InputError: No library that the user may read has the name, or several have.
        """
        with search.token_hint():
            return self.http.retrying(partial(libraries.bibcodes, self.http, names))

    def metrics(self, works: services.Works, types: Sequence[str] = ()) -> dict[str, Any]:
        """ADS's metrics of some works, as it sends them.

        Args:
            works: Bibcodes, DOIs, arXiv ids or Records. Unknown ones give an IncompleteWarning.
            types: Any of basic, citations, indicators, histograms and timeseries; by default all.

        Raises:
            NotFoundError: ADS has none of the works, or no metrics for them.
        """
        return services.metrics(self.http, self._find, works, types)

    def export(
        self, works: services.Works, format: str = "bibtex", *, template: str | None = None
    ) -> str:
        """Works in one of ADS's own formats, in the order given.

        Args:
            works: Bibcodes, DOIs, arXiv ids or Records. Unknown ones give an IncompleteWarning.
            format: bibtex, aastex, ris, custom, or another that ADS has.
            template: The pattern for the format custom.

        Raises:
            NotFoundError: ADS has none of the works.
        """
        return services.export(self.http, self._find, works, format, template)

    def stand_in(self, records: Sequence[Record] | None = None) -> Callable[[Any], Any]:
        """An imitation of ADS for the sandbox and for tests."""
        from bibfed_ads.standin import StandIn

        return StandIn(records)

    def _find(self, identifiers: Sequence[Identifier]) -> list[Record]:
        lookups = (partial(self.lookup, batch) for batch in self.batches(identifiers))
        return [record for lookup in lookups for record in self.http.retrying(lookup)]

    @cached_property
    def _objects(self) -> Objects:
        return Objects(self.http)

    @cached_property
    def _held(self) -> dict[tuple[str, ...], list[Identifier]]:
        """The libraries that the current search has read, so that its pages need not."""
        return {}

    def _among(self, request: PageRequest) -> list[Identifier] | None:
        """The bibcodes to which the option `library` limits a search, if it is given."""
        if (names := request.options.get("library")) is None:
            return None
        if (held := self._held.get(names)) is None:
            held = self._held[names] = self.library(*names)
        return held

    def _conditions(self, request: PageRequest) -> dict[str, Any]:
        """The query and its filters, with their objects translated."""
        with search.token_hint():
            query, *filters = map(
                self._objects.translate,
                [request.query or "", *own_options.filters(request.options)],
            )
        return {"q": query, "fq": filters}

    def _fetch_among(self, bibcodes: Sequence[Identifier], request: PageRequest) -> Page:
        params = {
            "q": request.query,
            "fl": own_options.fields({}),
            "rows": request.size,
            "start": request.offset,
            "sort": "id desc",
        }
        return search.to_page(search.send(self.http, params, bibcodes))


def _stored_token() -> str | None:
    """The token in the files that other ADS clients use."""
    for name in ("token", "dev_key"):
        with suppress(OSError, RuntimeError, UnicodeError):
            data = (Path.home() / ".ads" / name).read_bytes()
            # PowerShell's `>` writes UTF-16.
            if token := data.decode("utf-16" if data[:2] == b"\xff\xfe" else "utf-8-sig").strip():
                return token
    return None
