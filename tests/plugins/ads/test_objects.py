"""`object:` in native queries."""

import json

import pytest

import bibfed
from bibfed import Client
from bibfed.testing import Response
from bibfed_ads.backend import Ads
from tests.helpers import paper, run

TITLES = ["Dust in NGC 224", "Stars of M3", "Jets of Virgo A", "After GW170817", "On Sgr A* flares"]


@pytest.fixture
def server(serve):
    works = [paper(n, title=title, categories=["astro-ph"]) for n, title in enumerate(TITLES)]
    return serve("ads", works)


def found(query, **options):
    results = bibfed.search(native={"ads": query}, options={"ads": options})
    return sorted(TITLES.index(work.title) for work in results)


def asked(server):
    return [each.path.removeprefix("/v1/") for each in server.requests]


@pytest.mark.parametrize(
    ("query", "expected"),
    [
        ("object:M31", [0]),
        ('OBJECT: "M 31" year:2016', [0]),
        ("object:M3 OR object:M31", [0, 1]),
        ('object:((M3 or M31) OR "M 87") =title:stars', [1]),
        ("object:(M3 -M31) OR title:jets", [1, 2]),
        ("year:2016 -object:M31 NOT object:M87", [1, 3, 4]),
        ("object:GW170817", [3]),
        ('object:"Sagittarius A*"', [4]),
        ('object:"10.68 +41.27:0.1" OR object:M3', [0, 1]),
    ],
)
def test_an_object_is_found_under_any_of_its_names(server, query, expected):
    assert found(query) == expected


def test_a_filter_is_translated_too(server):
    assert found("year:2016", filter="object:M87") == [2]


def test_text_that_only_looks_like_the_field_is_sent_as_it_is(server):
    query = 'title:"an object:M31" OR title:object OR identifier:"10.1/object:1"'
    assert found(query) == []
    assert [each.param("q") for each in server.requests] == [query]


def test_the_service_is_asked_once_for_all_pages_and_facets(server, monkeypatch):
    monkeypatch.setattr(Ads, "page_size", 1)
    native = {"ads": "object:M31 OR title:stars OR title:jets"}
    with Client(["ads"], cache=False) as client:
        assert client.explain(native=native)["ads"].query == native["ads"]
        assert server.requests == []
        assert client.facets(None, ["year", "venue"], native=native)["ads"]["year"] == [("2016", 3)]
        assert len(client.search(native=native)) == 3
    assert asked(server) == ["objects/query", *["search/query"] * 5]


@pytest.mark.parametrize(
    ("query", "message"),
    [
        ("object:M31 OR object:Nowhere", "no object 'Nowhere' in SIMBAD or NED"),
        ('object:"1.5 -3.0:0.01"', "larger radius"),
        ("dust object:", "needs a name"),
    ],
)
def test_an_unknown_object_is_an_error(server, query, message):
    command = run("search", "--native", f"ads={query}")
    assert command.exit_code == 2
    assert message in command.stderr
    assert "search/query" not in asked(server)


@pytest.mark.parametrize(
    ("reply", "message"),
    [
        ({"Error": "Unable to get results!", "Error Info": "SIMBAD timed out"}, "SIMBAD timed out"),
        ({"query": "((=abs:M31 OR simbid:0 OR nedid:MESSIER_031) database:astronomy)"}, "SIMBAD"),
        ({"query": "((=abs:M31 OR simbid:0 OR nedid:0) database:astronomy)"}, "did not answer"),
        ({"query": None}, "sent no query"),
        ([], "is not an answer"),
    ],
)
def test_a_fault_with_status_200_is_an_error_and_is_not_kept(server, reply, message):
    app = server.app
    server.app = lambda each: Response.json(reply) if "objects/query" in each.path else app(each)
    with pytest.raises(bibfed.SourceError, match=message):
        found("object:M31")
    server.app = app
    assert found("object:M31") == [0]


def test_the_sandbox_knows_a_few_objects():
    command = run("search", "--sandbox", "--native", 'ads=object:"NGC 4486"', "-f", "jsonl")
    assert json.loads(command.stdout)["title"].startswith("First M87")
