import pytest

from bibfed import Client, IncompleteWarning, InputError, NotFoundError, SourceError
from bibfed.plugin import Backend
from tests.federation.support import Memory, numbers, raising
from tests.helpers import only, paper, papers

CITED = paper(1)
WORKS = [CITED, paper(2, title="cites2 2"), paper(3, title="citedby2 3")]
DOWN = raising(SourceError("down"))


def test_citations_and_references_go_their_own_ways():
    with Client([Memory(WORKS)]) as client:
        assert numbers(client.citations(f"{CITED.arxiv}v3")) == [2]
        assert numbers(client.references(CITED.doi)) == [3]


def test_the_article_is_asked_about_rather_than_its_preprint():
    preprint = only(CITED, "arxiv", type="preprint", venue=None, volume=None, pages=None)
    assert numbers(Client([Memory([preprint, *WORKS])]).citations(CITED.arxiv)) == [2]


def test_a_source_that_was_down_for_the_look_up_makes_citations_incomplete():
    with pytest.warns(IncompleteWarning, match="b failed: down"):
        results = Client([Memory(WORKS, "a"), Memory(WORKS, "b", before=DOWN)]).citations(CITED.doi)
    assert numbers(results) == [2]


def test_a_plugin_that_cannot_make_its_query_is_reported():
    sources = [Memory(WORKS, "a"), Memory(WORKS, "b", citations_query=lambda record: 1 / 0)]
    with pytest.warns(IncompleteWarning, match="ZeroDivisionError"):
        assert numbers(Client(sources).citations(CITED.doi)) == [2]


def test_citations_need_a_source_that_knows_them_and_has_the_work(serve):
    serve("arxiv", [CITED])
    with pytest.raises(InputError, match="No source in use knows citations"):
        Client(["arxiv"]).citations(CITED.arxiv)
    with pytest.raises(NotFoundError, match="not in memory, which would know"):
        Client(["arxiv", Memory([])]).citations(CITED.arxiv)


def test_facets_note_a_field_that_a_source_lacks():
    facets = Client([Memory(papers(3)), Backend()]).facets("neutrino", ["year", "vnue"])
    assert (facets["memory"], facets.complete) == ({"year": [("2016", 3)]}, True)
    assert "Did you mean 'venue'" in facets.reports["memory"].notes[0]
    assert facets.reports["backend"].status == "skipped"


@pytest.mark.parametrize(
    ("query", "arguments", "message"),
    [
        ("neutrino", {"limit": 0}, "a limit from 1"),
        ("neutrino", {"fields": "colour"}, "has no facet 'colour'"),
        ("title:neutrino", {}, "cannot evaluate the query as one search"),
    ],
)
def test_what_cannot_be_counted_is_refused(query, arguments, message):
    with pytest.raises(InputError, match=message):
        Client([Memory(papers(3), lacks=["title"])]).facets(query, **arguments)


def test_a_query_that_cannot_match_has_empty_facets():
    source = Memory(papers(3), before=DOWN)
    source.dialect.clause = lambda clause: False
    assert Client([source]).facets("neutrino")["memory"] == {"year": []}


def test_facets_from_a_failing_source_are_incomplete():
    with pytest.warns(IncompleteWarning, match="b failed"):
        facets = Client([Memory(WORKS, "a"), Memory([], "b", before=DOWN)]).facets("neutrino")
    assert not facets.complete
    with pytest.raises(SourceError, match="down"):
        Client([Memory([], before=DOWN)]).facets("neutrino")
