"""A user's ADS libraries: listed, searched and exported, and never changed."""

import json

import pytest

import bibfed
from bibfed import Client, Identifier
from bibfed.testing import Response
from bibfed_ads.backend import Ads
from bibfed_ads.standin import StandIn
from bibfed_ads.standin.libraries import Library
from tests.helpers import paper, papers, run

FORMER = "2016arXiv160902927L"
GONE = "2001JEx.....9....9X"


def codes(*numbers):
    return [paper(number).bibcode for number in numbers]


@pytest.fixture
def libraries():
    return {
        "thesis": Library("My thesis", [*codes(1, 2), FORMER]),
        "own": Library("Reading", codes(4)),
        "shared": Library("Reading", [*codes(5), GONE], "colleague", "read"),
        "empty": Library("Empty", []),
        "public": Library("Survey", codes(6), "stranger", "none", public=True),
        "private": Library("Drafts", codes(7), "stranger", "none"),
    }


@pytest.fixture
def server(serve, libraries):
    works = papers(10)
    works[3] = paper(3, identifiers=[*paper(3).identifiers, Identifier("bibcode", FORMER)])
    return serve("ads", app=StandIn(works, libraries=libraries.values()))


def found(library, query="neutrino", client=bibfed):
    results = client.search(query, limit=None, options={"ads": {"library": library}})
    return sorted(work.bibcode for work in results)


def test_libraries_are_listed_in_any_row_format(server, libraries):
    rows = json.loads(run("ads", "libraries", "-f", "json").stdout)
    assert [(row["name"], row["num_documents"]) for row in rows[:2]] == [
        ("My thesis", 3),
        ("Reading", 1),
    ]
    table = run("ads", "libraries").stdout.splitlines()
    assert table[3].split() == ["Reading", "2", "colleague", "read", libraries["shared"].id]
    assert len(run("ads", "libraries", "-f", "csv").stdout.splitlines()) == 5


def test_a_search_is_limited_to_a_library_and_leaves_it_unchanged(server, libraries):
    assert found("my THESIS") == codes(1, 2, 3)
    assert found("My thesis", "citations:2..") == codes(2, 3)
    counted = Client().facets("neutrino", options={"ads": {"library": "My thesis"}})
    assert counted["ads"]["year"] == [("2016", 3)]
    assert FORMER in libraries["thesis"].bibcodes
    assert {each.method for each in server.requests} == {"GET"}


def test_ids_and_links_name_a_library_and_several_are_joined(server, libraries):
    link = f"https://scixplorer.org/public-libraries/{libraries['public'].id}"
    assert found([libraries["own"].id, link]) == codes(4, 6)


def test_an_empty_library_finds_nothing(server):
    assert found("Empty") == []
    assert Client().facets("neutrino", options={"ads": {"library": "Empty"}})["ads"]["year"] == []
    assert "is empty" in run("ads", "export", "--library", "Empty").stderr


def test_each_search_sees_the_library_as_it_is_then(server, libraries):
    with Client() as client:
        assert found("Empty", client=client) == []
        libraries["empty"].bibcodes += codes(8)
        assert found("Empty", client=client) == codes(8)


def test_a_large_library_is_read_once_and_searched_through_bigquery(serve, monkeypatch):
    monkeypatch.setattr(Ads, "page_size", 40)
    held = [f"1990JEx..{n:.>4}....1X" for n in range(2000)] + codes(*range(100))
    server = serve("ads", app=StandIn(papers(120), libraries=[Library("All", held)]))
    assert found("All") == sorted(codes(*range(100)))
    asked = [each.path.split("/")[3] for each in server.requests]
    assert asked == ["libraries"] * 3 + ["bigquery"] * 3


@pytest.mark.parametrize(
    ("name", "message"),
    [
        ("My thesys", "no ADS library 'My thesys'. Did you mean 'My thesis'?"),
        ("as-long-as-an-id-is-22", "no ADS library"),
        ("", "no ADS library"),
        ("Reading", "(owned by colleague)"),
        (Library("Drafts", [], "stranger").id, "is private"),
    ],
)
def test_a_name_that_means_no_one_library_is_an_error(server, name, message):
    for command in (
        run("search", "neutrino", "--option", f"ads.library={name}"),
        run("ads", "metrics", "--library", name),
    ):
        assert (command.exit_code, command.stdout) == (2, "")
        assert message in command.stderr


def test_a_library_that_comes_short_is_an_error(server):
    app, short = server.app, {"documents": codes(1), "metadata": {"num_documents": 3}}
    server.app = lambda each: Response.json(short) if "raw" in each.params else app(each)
    with pytest.raises(bibfed.SourceError, match="only 1 of the 3 works"):
        found("My thesis")


def test_export_and_metrics_take_a_library(server, libraries):
    assert run("ads", "export", "--library", "My thesis").stdout.count("@ARTICLE") == 3
    command = run("ads", "metrics", "--library", "My thesis", "--query", "citations:2..")
    assert json.loads(command.stdout)["basic stats"]["number of papers"] == 2
    command = run("ads", "export", "--library", libraries["shared"].id)
    assert (command.exit_code, command.stdout.count("@ARTICLE")) == (3, 1)
    assert GONE in command.stderr


@pytest.mark.parametrize("arguments", [["neutrino"], ["neutrino", "--stream"], []])
def test_a_search_in_a_library_needs_no_query_and_skips_other_sources(server, serve, arguments):
    arxiv = serve("arxiv", papers(10))
    command = run("search", *arguments, "--option", "ads.library=My thesis", "-f", "jsonl")
    assert (command.exit_code, len(command.stdout.splitlines()), arxiv.requests) == (0, 3, [])
    assert "arxiv skipped: the search is limited by the option ads.library" in command.stderr
