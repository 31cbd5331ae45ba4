"""ADS's gateway: tokens, quotas and the way to each endpoint."""

import json
import threading
import time
from collections import Counter
from collections.abc import Iterable
from dataclasses import replace
from typing import Any
from urllib.parse import unquote

from bibfed import Record
from bibfed.testing import Request, Response, catalogue
from bibfed_ads.standin import objects
from bibfed_ads.standin.documents import values
from bibfed_ads.standin.export import FORMATS, export
from bibfed_ads.standin.fields import SolrError
from bibfed_ads.standin.libraries import Library, examples, listing, read
from bibfed_ads.standin.metrics import TYPES, metrics
from bibfed_ads.standin.solr import Solr
from bibfed_ads.standin.text import STOP_WORDS

REQUEST_LINE = 4094
BIGQUERY_QUOTA = 100
MAX_EXPORT = 2000
MAX_METRICS = 3000
_DAY = 86_400


class StandIn:
    """Answers as ADS does, from the records that have a bibcode. Give it to a `Server`.

    Without `token`, any token is accepted. `quota` is the requests a day at each endpoint.
    `stop_words` are dropped from titles, abstracts and the like. `libraries` are the user's.
    """

    path = "/v1"

    def __init__(
        self,
        records: Iterable[Record] | None = None,
        *,
        token: str | None = None,
        quota: int = 5000,
        stop_words: Iterable[str] = STOP_WORDS,
        libraries: Iterable[Library] | None = None,
    ) -> None:
        records = catalogue("ads") if records is None else records
        self._solr = Solr([record for record in records if record.bibcode], stop_words)
        self._libraries = examples() if libraries is None else list(libraries)
        self._token = token
        self._quota = quota
        self._used: Counter[tuple[str, int]] = Counter()
        self._lock = threading.Lock()

    def __call__(self, request: Request) -> Response:
        """Answer a request, after the checks of its length, token and quota."""
        line = len(f"{request.method} {request.target} HTTP/1.1")
        if line > REQUEST_LINE:
            return _page(400, f"Request Line is too large ({line} &gt; {REQUEST_LINE})")
        scheme, _, token = request.headers.get("authorization", "").partition(" ")
        if scheme and scheme.lower() != "bearer":
            return Response("Unauthorized", 401, {"Content-Type": "text/plain"})
        if not token.strip() or self._token not in (None, token):
            return Response.json({"message": "The access token is missing or invalid."}, 401)
        if not request.path.startswith(f"{self.path}/"):
            return _page(404, "Not Found")
        route = unquote(request.path).removeprefix(self.path).strip("/").split("/")
        quota = self._charge(route[-1] if route[0] == "search" else route[0])
        if "Retry-After" in quota:
            return Response.json({"error": "Too many requests"}, 429, quota)
        try:
            response = self._dispatch(request, route)
        except SolrError as error:
            metadata = ["error-class", "org.apache.solr.common.SolrException"]
            fault = {"metadata": metadata, "msg": str(error), "code": 400}
            response = Response.json({"responseHeader": {"status": 400}, "error": fault}, 400)
        return replace(response, headers={**response.headers, **quota})

    def _charge(self, endpoint: str) -> dict[str, str]:
        """Count a request. The headers have `Retry-After` if it is one too many."""
        limit = min(self._quota, BIGQUERY_QUOTA) if endpoint == "bigquery" else self._quota
        now = int(time.time())
        midnight = now - now % _DAY + _DAY
        with self._lock:
            self._used[endpoint, midnight] += 1
            left = limit - self._used[endpoint, midnight]
        headers = {
            "X-RateLimit-Limit": str(limit),
            "X-RateLimit-Remaining": str(max(left, 0)),
            "X-RateLimit-Reset": str(midnight),
        }
        return headers if left >= 0 else {**headers, "Retry-After": str(midnight - now)}

    def _dispatch(self, request: Request, route: list[str]) -> Response:
        match request.method, *route:
            case "GET", "search", "query":
                return Response.json(self._solr.answer(request))
            case "POST", "search", "bigquery":
                return self._bigquery(request)
            case "POST", "export", name if name in FORMATS:
                return self._export(name, _payload(request))
            case "GET", "export", name, code if name in FORMATS:
                reply = self._export(name, {"bibcode": [code]})
                if reply.status != 200:
                    return reply
                text = json.loads(reply.body)["export"]
                return Response(text, headers={"Content-Type": "text/plain; charset=utf-8"})
            case "POST", "metrics":
                return self._metrics(_payload(request))
            case "POST", "objects":
                return Response.json(objects.identify(_payload(request)))
            case "POST", "objects", "query":
                return Response.json(objects.translate(_payload(request)))
            case "GET", "biblib", "libraries":
                return listing(self._libraries)
            case "GET", "biblib", "libraries", key:
                return read(self._libraries, key, request, self._current_bibcode)
            case _, "search", "query" | "bigquery":
                return _page(405, "Method Not Allowed")
        return _page(404, "Not Found")

    def _bigquery(self, request: Request) -> Response:
        heading, *codes = request.body.decode(errors="replace").split() or [""]
        if "big-query/csv" not in request.headers.get("content-type", "") or heading != "bibcode":
            raise SolrError("The body must be big-query/csv and begin with the line 'bibcode'")
        among = frozenset().union(*map(self._solr.by_bibcode, codes))
        return Response.json(self._solr.answer(request, among))

    def _records(self, codes: list[str]) -> list[Record]:
        numbers = dict.fromkeys(each for code in codes for each in self._solr.by_bibcode(code))
        return [self._solr.index.records[number] for number in numbers]

    def _current_bibcode(self, code: str) -> str | None:
        return next((each.bibcode for each in self._records([code])), None)

    def _export(self, name: str, payload: dict[str, Any]) -> Response:
        codes = payload.get("bibcode")
        if not codes or not isinstance(codes, list):
            return Response.json({"error": "no bibcode found in payload"}, 400)
        if name == "custom" and not payload.get("format"):
            return Response.json({"error": "no custom format found in payload"}, 400)
        records = self._records(codes[:MAX_EXPORT])
        if not records:
            return Response.json({"error": "no result from solr"}, 404)
        if payload.get("sort") not in ("no sort", ["no sort"]):
            records.sort(key=lambda each: (values(each, "date"), each.bibcode), reverse=True)
        message = f"Retrieved {len(records)} abstracts, starting with number 1."
        text = export(records, name, str(payload.get("format", "")))
        return Response.json({"msg": message, "export": text})

    def _metrics(self, payload: dict[str, Any]) -> Response:
        codes, types = payload.get("bibcodes"), payload.get("types") or TYPES
        if not isinstance(codes, list) or not 0 < len(codes) <= MAX_METRICS:
            return _no_metrics(f"Give between 1 and {MAX_METRICS} bibcodes", 403)
        # Metrics know no former bibcodes.
        current = {each.bibcode: each for each in self._records(codes)}
        records = [current[code] for code in dict.fromkeys(codes) if code in current]
        if not records or (len(records) == 1 and list(types) == ["timeseries"]):
            return _no_metrics("No data available to generate metrics", 200)
        skipped = [code for code in codes if code not in current]
        return Response.json({"skipped bibcodes": skipped, **metrics(records, types)})


def _payload(request: Request) -> dict[str, Any]:
    try:
        payload = json.loads(request.body)
    except ValueError:
        return {}
    return payload if isinstance(payload, dict) else {}


def _no_metrics(reason: str, status: int) -> Response:
    return Response.json({"Error": "Unable to get results!", "Error Info": reason}, status)


def _page(status: int, text: str) -> Response:
    return Response(f"<html><body>{text}</body></html>", status, {"Content-Type": "text/html"})
