"""The Crossref source."""

from __future__ import annotations

import re
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from typing import Any
from urllib.parse import quote

from bibfed import Identifier, PartialDate, Record, SourceError
from bibfed.plugin import Backend, LooksUp, Page, PageRequest, Reply, batched
from bibfed_crossref.dialect import CrossrefDialect
from bibfed_crossref.native import Parameters
from bibfed_crossref.probes import PROBES
from bibfed_crossref.records import SELECT, first_published, to_record

_SORTS = {"relevance": "score", "date": "published", "citations": "is-referenced-by-count"}
_DEEPEST_OFFSET = 10_000
# Requests a second for lists and for single works.
_PUBLIC_RATES = {"list": 1, "single": 5}
_POLITE_RATES = {"list": 3, "single": 10}


class Crossref(Backend, LooksUp):
    """Searches and look-ups by DOI, through Crossref's `/works` routes."""

    description = "Crossref: publishers' records of DOIs, with corrections and retractions"
    dialect = CrossrefDialect()
    url = "https://api.crossref.org"
    interval = 1.0
    timeout = 60.0
    page_size = 1000
    # No `window`: going on by date would silently lose the many works that have no date.
    sorts = tuple(_SORTS)
    ascending_sorts = ("date", "citations")
    probes = PROBES

    looks_up = ("doi",)
    gives = ("doi", "arxiv", "publication")
    lookup_order = 40

    def prepare(self) -> None:
        """Read the setting `mailto`, which decides the rate limits."""
        self._mailto = (self.settings.get("mailto") or "").strip() or None
        if self._mailto and not re.fullmatch(r"[^@\s]+@[^@\s]+\.[^@\s]+", self._mailto):
            raise self.settings.invalid("mailto", "your e-mail address")
        rates = _POLITE_RATES if self._mailto else _PUBLIC_RATES
        self._intervals = {kind: 1 / rate for kind, rate in rates.items()}

    def fetch(self, request: PageRequest) -> Page:
        """Fetch one page: by cursor where Crossref allows one, otherwise by offset."""
        params = {
            **Parameters.parse(request.query or "").to_dict(),
            "sort": _SORTS[request.sort],
            "order": "asc" if request.ascending else "desc",
        }
        cursor_error = None
        # Crossref refuses a cursor in order of date.
        if request.sort != "date" and (request.cursor or not request.offset):
            try:
                return self._list(params | {"cursor": request.cursor or "*"}, request.size)
            except SourceError as error:
                # A cursor from a cached page may have lapsed.
                if not request.cursor or error.status not in (400, 404):
                    raise
                cursor_error = error
        if request.offset >= _DEEPEST_OFFSET:
            way_out = "Narrow the query, or sort by relevance"
            if request.sort != "date":
                way_out = "Its cursor was lost on the way; search again"
            message = f"Crossref gave the first {_DEEPEST_OFFSET:,} hits. {way_out}"
            raise SourceError(message) from cursor_error
        rows = min(request.size, _DEEPEST_OFFSET - request.offset)
        return self._list(params | {"offset": request.offset or None}, rows)

    def sort_date(self, record: Record) -> PartialDate | None:
        """The date of first publication, which can lie in a year before the volume's."""
        return first_published(record.extra.get("crossref", {})) or record.date

    def batches(self, identifiers: Sequence[Identifier]) -> Iterable[Sequence[Identifier]]:
        """Batches of DOIs that fit one filter. A comma would end it, so such a DOI goes alone."""
        yield from ([each] for each in identifiers if "," in each.value)
        listable = (each for each in identifiers if "," not in each.value)
        yield from batched(listable, 50, max_bytes=3000, render=lambda each: f"doi:{each},")

    def lookup(self, identifiers: Sequence[Identifier]) -> list[Record]:
        """The works, and the published versions of those that are preprints."""
        found = self._works(identifiers)
        preprints = (record for record in found if record.type == "preprint")
        linked = (Identifier("doi", doi) for each in preprints for doi in each.ids("doi")[1:])
        published = [each for each in dict.fromkeys(linked) if each not in identifiers]
        return found + self._works(published)

    def lookup_alone(self, identifier: Identifier) -> list[Record]:
        """A list leaves out an alias as it does an unknown DOI. Asked alone, an alias redirects."""
        return self.lookup([identifier])

    def stand_in(self, records: Sequence[Record] | None = None) -> Callable[[Any], Any]:
        """An imitation of the service, for tests and the sandbox."""
        from bibfed_crossref.standin import StandIn

        return StandIn(records)

    def _works(self, identifiers: Sequence[Identifier]) -> list[Record]:
        found: list[Record] = []
        for batch in self.batches(identifiers):
            if len(batch) == 1:
                found += self._work(batch[0])
            else:
                params = Parameters(filters={"doi": [each.value for each in batch]}).to_dict()
                found += self._list(params, len(batch)).records
        return found

    def _work(self, doi: Identifier) -> Sequence[Record]:
        # Unescaped, the slashes of a DOI that holds /../ would lead to another path.
        path = quote(doi.value, safe="" if "/." in doi.value else "/")
        reply = self._get("single", f"/works/{path}", {}, accept=(404,))
        if reply.status == 404:
            if reply.body.lstrip().startswith(b"<"):  # Crossref's own 404 is plain text.
                raise reply.error()
            return []
        return _read(reply, alias=doi).records

    def _list(self, params: Mapping[str, Any], rows: int) -> Page:
        params = {**params, "rows": rows, "select": ",".join(SELECT)}
        return _read(self._get("list", "/works", params))

    def _get(
        self, kind: str, path: str, params: Mapping[str, Any], accept: Collection[int] = ()
    ) -> Reply:
        interval = max(self._intervals[kind], self.settings.number("interval", 0))
        params = {**params, "mailto": self._mailto}
        reply = self.http.get(path, params, accept=accept, interval=interval)
        self._intervals[kind] = max(self._intervals[kind], _announced_interval(reply))
        return reply


def _announced_interval(reply: Reply) -> float:
    """The seconds between requests that a reply's headers ask for, or 0."""
    rate = "/".join(reply.headers.get(f"x-rate-limit-{key}", "") for key in ("limit", "interval"))
    match = re.fullmatch(r"([1-9]\d{0,5})/(\d\d?)s", rate)
    return int(match[2]) / int(match[1]) if match else 0


def _read(reply: Reply, alias: Identifier | None = None) -> Page:
    """The works in a reply. A single work gains `alias`, the DOI that was asked for."""
    message = reply.json("message")["message"]
    if _is_work(message):
        record = to_record(message)
        if alias:
            record = record.replace(identifiers=(*record.identifiers, alias))
        return Page([record], 1)
    listing = message if isinstance(message, dict) else {}
    items, total = listing.get("items"), listing.get("total-results")
    if not isinstance(items, list) or not isinstance(total, int) or not all(map(_is_work, items)):
        raise reply.unreadable("a work, or a list of works with its count")
    return Page([to_record(item) for item in items], total, listing.get("next-cursor"))


def _is_work(data: object) -> bool:
    return isinstance(data, dict) and isinstance(data.get("DOI"), str)
