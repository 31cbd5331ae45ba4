"""Crossref's `/works` routes: single works, lists, offsets and cursors."""

import hashlib
from collections.abc import Iterable
from functools import lru_cache
from typing import Any
from urllib.parse import quote, unquote

from bibfed import Record
from bibfed.testing import Request, Response, catalogue
from bibfed_crossref.standin.items import item
from bibfed_crossref.standin.search import RefusedError, Search, first_day

MAX_ROWS = 1000
MAX_OFFSET = 10_000
_PARAMETERS = frozenset("filter sort order rows offset cursor select mailto".split())
_SELECTABLE = frozenset(
    "DOI ISBN ISSN URL abstract article-number author container-title created editor group-title "
    "is-referenced-by-count issue issued license link original-title page published "
    "published-online published-print publisher reference relation score short-container-title "
    "subject subtitle title type update-to updated-by volume".split()
)


class StandIn:
    """Answers as Crossref does, from the records that have a DOI. Give it to a `Server`.

    A record's further DOIs are aliases of its first.
    """

    def __init__(self, records: Iterable[Record] | None = None) -> None:
        records = catalogue("crossref") if records is None else records
        self._records = [record for record in records if record.doi]
        self._items = list(map(item, self._records))
        self._search = Search(self._records, self._items)
        self._by_doi = {each["DOI"]: each for each in self._items}
        self._aliases = {
            alias.lower(): record.ids("doi")[0]
            for record in self._records
            for alias in record.ids("doi")[1:]
        }
        self._ordered = lru_cache(maxsize=8)(self._in_order)

    def __call__(self, request: Request) -> Response:
        if request.path.rstrip("/") == "/works":
            try:
                return self._list(request)
            except RefusedError as error:
                return _failure(400, *error.args)
        doi = unquote(request.path).removeprefix("/works/").lower()
        if doi in self._by_doi:
            return _success(request, "work", self._by_doi[doi])
        if doi in self._aliases:
            return Response("", 301, {"Location": f"/works/{quote(self._aliases[doi])}"})
        return Response("Resource not found.", 404, {"Content-Type": "text/plain"})

    def _list(self, request: Request) -> Response:
        texts = tuple((n, request.param(n)) for n in request.params if n.startswith("query"))
        if unknown := request.params.keys() - _PARAMETERS - dict(texts).keys():
            raise RefusedError("unknown-parameter", min(unknown))
        select = set(filter(None, request.param("select").split(",")))
        if unknown := select - _SELECTABLE:
            raise RefusedError("select-not-available", min(unknown))
        rows = _number(request, "rows", 20, MAX_ROWS)
        start = _number(request, "offset", 0, MAX_OFFSET - rows)
        sort, cursor = request.param("sort", "score"), request.param("cursor")
        search = (texts, request.param("filter"), sort, request.param("order", "desc"))
        # A cursor is valid only together with the parameters that it was made for.
        seal = hashlib.sha256(repr(search).encode()).hexdigest()[:8] + "+/="
        if cursor and sort in ("published", "issued"):
            raise RefusedError("sort-criteria-incompatible-with-cursor", sort)
        if cursor and "offset" in request.params:
            raise RefusedError("cursor-with-offset-or-sample", cursor)
        if cursor not in ("", "*"):
            if not cursor.startswith(seal) or not cursor.removeprefix(seal).isdecimal():
                return _failure(404, "cursor-invalid", cursor)
            start = int(cursor.removeprefix(seal))
        hits = self._ordered(*search)
        items = [
            {key: value for key, value in self._items[at].items() if key in select or not select}
            for at in hits[start : start + rows]
        ]
        message = {"total-results": len(hits), "items": items, "items-per-page": rows}
        more = {"next-cursor": f"{seal}{start + rows}"} if cursor else {}
        return _success(request, "work-list", message | more)

    def _in_order(
        self, texts: tuple[tuple[str, str], ...], filters: str, sort: str, order: str
    ) -> list[int]:
        scores = self._search.scores(dict(texts), filters)
        keys: dict[str, Any] = {
            "score": scores.get,
            "is-referenced-by-count": lambda at: self._items[at]["is-referenced-by-count"],
            **dict.fromkeys(("published", "issued"), lambda at: first_day(self._items[at])),
        }
        if sort not in keys:
            raise RefusedError("sort-not-available", sort)
        return sorted(sorted(scores), key=keys[sort], reverse=order != "asc")


def _number(request: Request, name: str, default: int, most: int) -> int:
    text = request.param(name, str(default))
    if not text.isdecimal() or int(text) > most:
        raise RefusedError("integer-not-valid", text)
    return int(text)


def _success(request: Request, kind: str, message: dict[str, Any]) -> Response:
    pool = "polite" if request.param("mailto") else "public"
    headers = {"x-api-pool": f"{pool}-{'single' if kind == 'work' else 'array'}"}
    return Response.json({"status": "ok", "message-type": kind, "message": message}, 200, headers)


def _failure(status: int, kind: str, value: str) -> Response:
    message = [{"type": kind, "value": value, "message": f"{kind.replace('-', ' ')}: {value}"}]
    failure = "validation-failure" if status == 400 else "resource-failure"
    return Response.json({"status": "failed", "message-type": failure, "message": message}, status)
