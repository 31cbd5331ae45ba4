"""INSPIRE's `/literature` endpoint: sorting, numbered pages and the choice of fields."""

from collections.abc import Iterable
from functools import lru_cache
from typing import Any

from bibfed import Record
from bibfed.testing import Request, Response, catalogue
from bibfed_inspire.standin.papers import metadata
from bibfed_inspire.standin.search import Search, first_day
from bibfed_inspire.standin.syntax import TooDeepError

MAX_SIZE = 1000
_FIRST_NUMBER = 9_000_001


class StandIn:
    """Answers as INSPIRE does. Give it to a `Server`.

    A record without an `inspire` identifier is given a number. `window` is the paging limit.
    """

    path = "/api"

    def __init__(self, records: Iterable[Record] | None = None, *, window: int = 10_000) -> None:
        held = list(catalogue("inspire") if records is None else records)
        self._papers = [
            metadata(record, int(next(iter(record.ids("inspire")), number)))
            for number, record in enumerate(held, _FIRST_NUMBER)
        ]
        self._search = Search(held, self._papers)
        self._window = window
        self._ordered = lru_cache(maxsize=8)(self._in_order)

    def __call__(self, request: Request) -> Response:
        if request.path.rstrip("/") != f"{self.path}/literature":
            return _error(404, "The requested URL was not found on the server.")
        numbers = request.param("page", "1"), request.param("size", "10")
        if not all(each.isdecimal() and int(each) for each in numbers):
            return _error(400, "Invalid pagination parameters.")
        page, size = map(int, numbers)
        if size > MAX_SIZE or page * size > self._window:
            return _error(400, "The page is larger or deeper than allowed.")
        query = request.param("q")
        try:
            papers = self._ordered(query, request.param("sort"))
        except TooDeepError:
            return _error(500, "Internal Server Error")
        shown = papers[(page - 1) * size : page * size]
        if not shown and " or " in query:  # Past the end of an OR, INSPIRE repeats a hit.
            shown = papers[-1:]
        fields = request.param("fields")
        paths = [each.split(".") for each in f"{fields},control_number".split(",")]
        hits = [
            {"id": str(each["control_number"]), "metadata": _only(each, paths) if fields else each}
            for each in shown
        ]
        more = {"next": f"{request.path}?page={page + 1}"} if page * size < len(papers) else {}
        return Response.json({"hits": {"hits": hits, "total": len(papers)}, "links": more})

    def _in_order(self, query: str, sort: str) -> list[dict[str, Any]]:
        papers = [self._papers[at] for at in sorted(self._search.hits(query))]
        if sort == "mostrecent":
            papers.sort(key=lambda each: first_day(each.get("earliest_date", 0)), reverse=True)
        elif sort == "mostcited":
            papers.sort(key=lambda each: -each["citation_count"])
        return papers


def _only(data: Any, paths: list[list[str]]) -> Any:
    """The parts that dotted paths name. Unknown ones are ignored."""
    if [] in paths:
        return data
    if isinstance(data, list):
        return [_only(each, paths) for each in data]
    below: dict[str, list[list[str]]] = {}
    for key, *rest in paths:
        if isinstance(data, dict) and key in data:
            below.setdefault(key, []).append(rest)
    return {key: _only(data[key], rests) for key, rests in below.items()}


def _error(status: int, message: str) -> Response:
    return Response.json({"status": status, "message": message}, status)
