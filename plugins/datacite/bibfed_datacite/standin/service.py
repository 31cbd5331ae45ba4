"""DataCite's `/dois` routes: single works, and lists by `ids`. It does not search."""

from collections.abc import Iterable
from urllib.parse import unquote

from bibfed import Record
from bibfed.testing import Request, Response
from bibfed_datacite.standin.items import SANDBOX, item

_PARAMETERS = frozenset({"ids", "page[size]", "disable-facets", "mailto"})
_DEFAULT_PAGE, _LARGEST_PAGE = 25, 1000
# DataCite's own limit is not known. This is a web server's usual one.
_LONGEST_URL = 4096


class StandIn:
    """Answers as DataCite does, from the records that have a DOI. Give it to a `Server`."""

    def __init__(self, records: Iterable[Record] | None = None) -> None:
        items = (item(each) for each in (SANDBOX if records is None else records) if each.doi)
        self._by_doi = {each["id"]: each for each in items}

    def __call__(self, request: Request) -> Response:
        if len(request.target) > _LONGEST_URL:
            return Response("<html><h1>414 Request-URI Too Large</h1></html>", 414)
        if request.path.rstrip("/") == "/dois":
            return self._list(request)
        if work := self._by_doi.get(unquote(request.path).removeprefix("/dois/").lower()):
            return Response.json({"data": work})
        return _error(404, "The resource you are looking for doesn't exist.")

    def _list(self, request: Request) -> Response:
        size = request.param("page[size]", str(_DEFAULT_PAGE))
        # DataCite would pass over a misspelt parameter, and list its whole collection.
        if request.params.keys() - _PARAMETERS or not size.isdecimal():
            return _error(400, "The stand-in does not take these parameters.")
        ids = request.param("ids").lower()
        dois = self._by_doi.keys() & ids.split(",") if ids else self._by_doi.keys()
        # The order is not the request's.
        page = sorted(dois, reverse=True)[: min(int(size), _LARGEST_PAGE)]
        works = [self._by_doi[doi] for doi in page]
        return Response.json({"data": works, "meta": {"total": len(dois), "page": 1}})


def _error(status: int, title: str) -> Response:
    return Response.json({"errors": [{"status": str(status), "title": title}]}, status)
