import json

import pytest

import bibfed
from bibfed import Author, Client, Identifier, InputError, Link, Record
from bibfed.plugin import Backend, Dialect, Page
from bibfed_ads.backend import Ads
from bibfed_arxiv.backend import Arxiv
from tests.federation.support import numbers
from tests.helpers import only, paper, papers, run


class Everything(Dialect):
    def clause(self, clause):
        return "x"


class Listed(Backend):
    """Gives its records in the order it was given them."""

    dialect = Everything()
    sorts = ("relevance", "date")

    def __init__(self, name, records):
        self.name, self.records = name, records

    def fetch(self, request):
        return Page(self.records[request.offset :][: request.size], len(self.records))


def test_the_sandbox_merges_both_sources_and_says_what_it_is():
    results = bibfed.search("gravitational waves", sandbox=True)
    first = results[0]
    assert set(first.sources) == {"arxiv", "ads"}
    assert all((first.arxiv, first.doi, first.bibcode))
    assert (first.provenance["venue"], first.provenance["categories"]) == ("ads", "arxiv")
    assert first.pdf_url.startswith("https://arxiv.org/pdf/")
    assert "sandbox" in repr(results)


def test_reciprocal_rank_fusion_puts_agreement_first():
    sources = [
        Listed("a", [paper(n) for n in (1, 2, 3)]),
        Listed("b", [paper(n) for n in (4, 3, 5)]),
    ]
    assert numbers(bibfed.search("x", sources=sources)) == [3, 1, 4, 2, 5]


@pytest.mark.parametrize("step", [1, -1])
def test_hits_join_transitively_in_any_order(step):
    work = paper(1)
    parts = [only(work, "arxiv"), only(work, "doi", "bibcode"), only(work, "arxiv", "doi")]
    sources = [Listed(f"s{n}", [part]) for n, part in enumerate(parts)][::step]
    (merged,) = bibfed.search("x", sources=sources, identifiers_only=True)
    assert (merged.identifiers, len(merged.members)) == (work.identifiers, 3)


def test_the_limit_counts_merged_works():
    twice = [
        only(paper(n), *schemes) for n in range(9) for schemes in (["arxiv"], ["arxiv", "doi"])
    ]
    assert numbers(bibfed.search("x", sources=[Listed("a", twice)], limit=6)) == list(range(6))


def test_other_sorts_merge_by_their_key():
    sources = [
        Listed("a", [paper(n) for n in (9, 4, 1)]),
        Listed("b", [paper(n) for n in (7, 6, 2)]),
    ]
    with Client(sources) as client:
        assert numbers(client.search("x", sort="date", limit=4)) == [9, 7, 6, 4]
        assert numbers(client.stream("x", sort="date")) == [9, 7, 6, 4, 2, 1]


def test_a_source_without_the_sort_key_trails_and_cannot_sort_alone(serve):
    serve("arxiv", [paper(1), paper(2)])
    serve("ads", [paper(2), paper(3)])
    results = bibfed.search("neutrino", sort="citations")
    assert numbers(results) == [3, 2, 1]
    assert "cannot sort by citations" in results.reports["arxiv"].notes[0]
    with pytest.raises(InputError, match="arxiv cannot sort by citations"):
        bibfed.search("neutrino", sort="citations", sources="arxiv")


def test_pages_are_sized_to_the_job(serve):
    server = serve("arxiv", papers(2500))
    for limit in (7, 2300):
        report = bibfed.search("neutrino", limit=limit).reports["arxiv"]
    assert [each.param("max_results") for each in server.requests] == ["7", "2000", "300"]
    assert report == bibfed.Report("arxiv", "complete", "all:neutrino", 2500, 2300, requests=2)


def test_a_stream_is_lazy_and_gives_each_work_once(serve, monkeypatch):
    for backend in (Arxiv, Ads):
        monkeypatch.setattr(backend, "page_size", 20)
    works = papers(100)
    arxiv, _ = serve("arxiv", works[:70]), serve("ads", works[30:])
    with Client() as client:
        stream = client.stream("neutrino")
        assert arxiv.requests == []
        first = next(stream)
        assert (len(arxiv.requests), stream.complete) == (1, False)
        assert sorted(numbers([first, *stream])) == list(range(100))
        assert stream.complete
        assert len(list(client.stream("neutrino", limit=45))) == 45


def test_a_stream_keeps_apart_papers_that_claim_one_doi():
    doi = Identifier("doi", "10.1000/whole-issue")
    source = Listed("a", [paper(n, identifiers=[paper(n).identifiers[0], doi]) for n in range(3)])
    source.page_size = 1
    assert numbers(Client([source]).stream("x")) == [0, 1, 2]


def test_enrich_fills_in_identifiers(serve):
    serve("arxiv", [only(paper(n), "arxiv") for n in range(3)])
    ads = serve("ads", [paper(n, title=f"Retitled {n}") for n in range(2)])
    command = run("search", "neutrino", "--enrich", "--sort", "date", "-f", "jsonl")
    found = [sorted(json.loads(line)["identifiers"]) for line in command.stdout.splitlines()]
    assert found == [["arxiv"], ["arxiv", "bibcode", "doi"], ["arxiv", "bibcode", "doi"]]
    assert len(ads.requests) == 2


def test_html_is_escaped_and_links_only_to_the_web():
    hostile = Record(
        title="<script>alert(1)</script>",
        links=[Link("javascript:alert(1)")],
        identifiers=[Identifier("doi", '10.1000/"><img>')],
    )
    html = bibfed.search("x", sources=[Listed("a", [hostile])])._repr_html_()
    assert "&lt;script&gt;" in html
    assert not any(text in html for text in ("<script", "<img", "javascript:"))


def test_to_pandas():
    pytest.importorskip("pandas")
    frame = bibfed.search("x", sources=[Listed("a", [paper(1), Record(title="Bare")])]).to_pandas()
    assert frame.loc[0, ["year", "doi"]].tolist() == [2016, paper(1).doi]
    assert frame["year"].isna().tolist() == [False, True]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"limit": 0}, "limit"),
        ({"sort": "cited"}, "Unknown sort"),
        ({"sources": "arxive"}, "Did you mean 'arxiv'"),
        ({"native": {"inspire": "x"}}, "not among"),
    ],
)
def test_bad_arguments(arguments, message):
    with pytest.raises(InputError, match=message):
        bibfed.search("x", sandbox=True, **arguments)


def test_a_stream_keeps_a_later_hit_whose_doi_another_paper_claimed():
    claimant = only(paper(1), "arxiv", "doi", type="preprint", title="Cooking with gas")
    owner = only(paper(1), "doi", "bibcode", authors=[Author("Other", "A.")])
    source = Listed("a", [claimant, owner, only(owner, "doi")])
    source.page_size = 1
    assert [work.title for work in Client([source]).stream("x")] == [claimant.title, owner.title]


def test_new_fills_its_limit_with_works_that_are_not_held(serve):
    serve("arxiv", papers(9))
    with Client() as client:
        for expected in ([8, 7, 6, 5], [4, 3, 2, 1], [0], []):
            results = client.search("neutrino", limit=4, sort="date", new=True)
            assert (numbers(results), results.complete) == (expected, True)
            client.save(results)


def test_merged_files_show_as_a_table_too():
    html = bibfed.merge([paper(1, keys=["<k>"])])._repr_html_()
    assert "Neutrino study 1</a>" in html
    assert "&lt;k&gt;" in html
