"""A search gives every hit, or says that it did not, however the service fails."""

import random
import socket
import time
import warnings
from dataclasses import replace

import pytest

import bibfed
from bibfed import Client, IncompleteError, IncompleteWarning
from bibfed.testing import Response
from bibfed_ads.backend import Ads
from bibfed_arxiv.backend import Arxiv
from tests.helpers import only, papers, run
from tests.transport.faults import FAULTS, inject

WORKS = papers(120)
IDS = sorted(work.arxiv for work in WORKS)
SOURCES = ["arxiv", "ads"]
SLOW = ("hangs", "trickles")


@pytest.fixture(autouse=True)
def _small_pages_and_no_waits(monkeypatch, waits):
    for backend in (Arxiv, Ads):
        monkeypatch.setattr(backend, "page_size", 40)


def search(**arguments):
    with Client(**arguments) as client:
        return client.search("title:neutrino", limit=120, identifiers_only=True)


def found(results):
    return sorted(work.arxiv for work in results)


@pytest.mark.parametrize("at", [0, 1], ids=["first page", "later page"])
@pytest.mark.parametrize("fault", FAULTS)
@pytest.mark.parametrize("source", SOURCES)
def test_recovers_from_a_single_fault(serve, source, fault, at, monkeypatch):
    if fault in SLOW:
        monkeypatch.setenv(f"BIBFED_{source.upper()}_TIMEOUT", "0.2")
    server = serve(source, WORKS)
    inject(server, lambda number, _: fault if number == at else None)
    results = search()
    assert (found(results), results.complete) == (IDS, True)

    # No bad reply was cached: the search repeats rightly, from the cache alone.
    assert found(search(offline=True)) == IDS


@pytest.mark.parametrize("fault", ["short page", "repeats added"])
@pytest.mark.parametrize("source", SOURCES)
def test_recovers_from_a_fault_on_every_page(serve, source, fault):
    inject(serve(source, WORKS), lambda *_: fault)
    results = search()
    assert (found(results), results.complete) == (IDS, True)


@pytest.mark.parametrize("seed", range(12))
def test_a_storm_ends_complete_or_declared_partial(serve, seed):
    quick = [name for name in FAULTS if name not in SLOW]
    for source in SOURCES:
        dice = random.Random(f"{seed} {source}")
        server = serve(source, WORKS)
        inject(server, lambda *_, dice=dice: dice.choice(quick) if dice.random() < 0.6 else None)
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        results = search()
    assert len(set(found(results))) == len(results)
    assert results.complete == (not any(w.category is IncompleteWarning for w in caught))
    for source, report in results.reports.items():
        given = found(work for work in results if source in work.sources)
        assert given == IDS if report.status == "complete" else report.error


@pytest.mark.parametrize("source", SOURCES)
def test_asks_for_a_smaller_page_when_a_large_one_keeps_failing(serve, source):
    def too_large(_, request):
        return "502" if int(request.param("rows") or request.param("max_results")) > 30 else None

    inject(serve(source, WORKS), too_large)
    assert found(search()) == found(search(offline=True)) == IDS


def test_a_hit_removed_in_mid_search_does_not_hide_another(serve):
    server = serve("arxiv", WORKS)
    before, after = server.app, Arxiv().stand_in(WORKS[:-1])
    server.app = lambda request: (after if server.requests[1:] else before)(request)
    with Client() as client:
        assert found(client.search("neutrino", limit=100, sort="date")) == IDS[20:]


def test_hits_that_never_come_make_the_result_partial(serve):
    server = serve("arxiv", [only(work, "arxiv", title="Neutrino") for work in WORKS])
    app = server.app
    server.app = lambda request: replace(
        (reply := app(request)), body=reply.body.replace(WORKS[7].arxiv, WORKS[8].arxiv)
    )
    with pytest.warns(IncompleteWarning, match="1 of the hits .* never came"):
        assert len(search()) == 119


@pytest.mark.parametrize(
    ("response", "error", "message"),
    [
        (
            Response.json({"error": {"msg": "undefined field x"}}, 400),
            bibfed.SourceError,
            "field x",
        ),
        (
            Response("<html><h1>Request Line is too large</h1>", 400),
            bibfed.SourceError,
            "too large",
        ),
        (Response.json({"message": "Expired"}, 401), bibfed.AuthError, "Expired. Check your token"),
        (
            Response("Too many", 429, {"X-RateLimit-Reset": "2000000000"}),
            bibfed.QuotaError,
            r"Too many\. The limit resets at 20\d\d-\d\d-\d\d \d\d:\d\d UTC",
        ),
        (Response("", 429, {"Retry-After": "7200"}), bibfed.QuotaError, "resets at"),
    ],
)
def test_what_cannot_improve_fails_at_once(serve, response, error, message):
    server = serve("ads", app=lambda _: response)
    with pytest.raises(error, match=message):
        search()
    assert len(server.requests) == 1


def test_one_source_down_leaves_the_others_hits(serve):
    serve("arxiv", WORKS)
    inject(serve("ads", WORKS), lambda *_: "503")
    with pytest.warns(IncompleteWarning, match="ads failed: HTTP 503: busy") as caught:
        results = search()
    assert caught[0].filename == __file__
    assert (found(results), results.complete) == (IDS, False)
    assert "INCOMPLETE" in repr(results)
    with pytest.raises(IncompleteError) as raised:
        search(strict=True)
    assert found(raised.value.results) == IDS
    command = run("search", "neutrino", "-f", "jsonl")
    assert (command.exit_code, len(command.stdout.splitlines())) == (3, 10)
    assert "ads failed" in command.stderr


def test_all_sources_down_is_an_error(serve):
    for source in SOURCES:
        inject(serve(source, WORKS), lambda *_: "502")
    command = run("search", "neutrino")
    assert (command.exit_code, command.stdout) == (1, "")
    assert "ads failed" in command.stderr
    assert "arxiv failed" in command.stderr


def test_a_stream_that_ends_short_says_so(serve):
    inject(serve("arxiv", WORKS), lambda number, _: "empty page" if number else None)
    stream = Client().stream("neutrino")
    with pytest.warns(IncompleteWarning, match="empty page came at hit 40 of 120"):
        assert len(list(stream)) == 40
    assert (stream.complete, stream.reports["arxiv"].status) == (False, "partial")


def test_no_network_is_said_at_once_with_a_way_out(serve, monkeypatch):
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        serve("arxiv", [])
        monkeypatch.setenv("BIBFED_ARXIV_URL", f"http://127.0.0.1:{closed.getsockname()[1]}/")
        monkeypatch.setenv("BIBFED_ARXIV_INTERVAL", "30")
        for command in (run("search", "neutrino"), run("resolve", "1204.4485")):
            assert command.exit_code == 1
            assert "--sandbox" in command.stderr


def test_progress_is_reported_with_the_reason_for_a_wait(serve):
    inject(serve("arxiv", WORKS), lambda number, _: "429" if number == 1 else None)
    seen = []
    search(progress=seen.append)
    assert seen[-1] == bibfed.Progress("arxiv", 120, 120)
    assert any("Rate exceeded" in (each.message or "") for each in seen)


def test_sources_are_asked_at_the_same_time(serve):
    servers = [serve(source, WORKS[:3]) for source in SOURCES]
    for server, other in zip(servers, servers[::-1], strict=True):

        def after_the_other(request, app=server.app, other=other):
            deadline = time.time() + 0.4
            while not other.requests and time.time() < deadline:
                time.sleep(0.005)
            return app(request) if other.requests else Response("alone", 400)

        server.app = after_the_other
    assert search().complete
