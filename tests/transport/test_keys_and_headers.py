"""A service with an API key, its own headers, arrays for replies, and cursors but no total."""

import json
import logging
import traceback

import pytest

from bibfed import Client, Record, SourceError
from bibfed.plugin import Backend, Dialect, Page
from bibfed.testing import BackendTests, Response, Server
from tests.helpers import TOKEN, papers


class Everything(Dialect):
    everything = "all"


def service(records):
    def app(request):
        if not (request.headers.get("x-api-key") or request.param("api_key")):
            return Response("no key", 401)
        start = int(request.param("after", "0"))
        end = start + min(7, int(request.param("size")))
        more = str(end) if end < len(records) else None
        body = [{"work": each.to_dict(), "next": more} for each in records[start:end]]
        return Response(json.dumps(body))

    return app


class Keyed(Backend):
    name, url, interval, dialect = "keyed", "https://example.org", 0, Everything()

    def __init__(self, **place):
        self.place = place

    def prepare(self):
        self.http.authorize(self.settings.get("token"), **self.place)

    def fetch(self, request):
        params = {"after": request.cursor or request.offset, "size": request.size}
        items = self.http.get("/works", params, headers={"accept": "application/json"}).json()
        if not all("work" in item for item in items):
            raise SourceError("not a list of works")
        cursor = items[-1]["next"] if items else None
        return Page([Record.from_dict(item["work"]) for item in items], cursor=cursor)

    def stand_in(self, records=None):
        return service(records)


PLACES = [{"header": "X-API-Key"}, {"parameter": "api_key"}]


def client(server, place):
    return Client([Keyed(**place)], settings={"keyed": {"url": server.url, "token": TOKEN}})


@pytest.mark.parametrize("place", PLACES)
def test_a_service_with_cursors_and_no_total_is_walked_once(place, caplog):
    with caplog.at_level(logging.DEBUG), Server(service(papers(20))) as server:
        for _ in range(2):
            with client(server, place) as opened:
                assert len(opened.search("neutrino", limit=None)) == 20
                assert len(opened.source("keyed").fetch_all("all", 50)) == 20
    searches = [each.param("after") for each in server.requests if each.param("size") == "100"]
    assert searches == ["0", "7", "14"]
    assert server.requests[0].headers["accept"] == "application/json"
    assert "authorization" not in server.requests[0].headers
    assert ("GET /works" in caplog.text, TOKEN in caplog.text) == (True, False)


@pytest.mark.parametrize("place", PLACES)
def test_a_key_goes_to_no_other_host_and_into_no_error(place):
    with Server(service([])) as other:
        redirect = lambda request: Response("", 302, {"Location": other.url + request.target})  # noqa: E731
        with Server(redirect) as server, client(server, place) as opened:
            with pytest.raises(SourceError, match="not sent to another host") as redirected:
                opened.search("neutrino")
            with pytest.raises(SourceError, match="no key"):
                opened.source("keyed").http.get(other.url)
    with pytest.raises(SourceError, match="connect") as refused:
        client(server, place).search("neutrino")
    assert len(other.requests) == 1
    for caught in (redirected, refused):
        assert TOKEN not in "".join(traceback.format_exception(caught.value))


def test_replies_to_other_headers_are_cached_apart():
    with Server(lambda request: Response(request.headers["accept"])) as server:
        http = client(server, {}).source("keyed").http
        for kind in ("a/a", "b/b", "a/a"):
            assert http.retrying(lambda k=kind: http.get(headers={"Accept": k})).text == kind
    assert len(server.requests) == 2


@pytest.mark.parametrize("place", PLACES)
class TestTheKitAcceptsSuchKeys(BackendTests):
    @pytest.fixture(autouse=True)
    def _place(self, place):
        self.place = place

    def make_backend(self):
        return Keyed(**self.place)
