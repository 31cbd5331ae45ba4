"""A query gives, through each real backend and its stand-in, what it means."""

import pytest
from hypothesis import given, settings

from bibfed import Client, Q
from bibfed.query.tree import clauses
from bibfed_ads.standin import StandIn
from tests.query.strategies import catalogue, trees

SHARED = "any title abstract comment venue author first_author category type date identifier"
FIELDS = {
    "arxiv": f"{SHARED} report_number updated".split(),
    "ads": f"{SHARED} affiliation keyword refereed citations".split(),
}
# Stop words and leading wildcards need a local check, and the feed has no report numbers.
UNCHECKABLE = {"arxiv": "report_number", "ads": None}


def _has_operator_word(clause):
    return not {"AND", "OR"}.isdisjoint(str(getattr(clause, "value", "")).split())


@pytest.mark.parametrize("source", FIELDS)
def test_random_trees_give_exactly_their_matches(serve, source):
    works = catalogue()
    # ADS ignores stop words by design, so here it has none.
    serve(source, works, app=StandIn(works, stop_words=()) if source == "ads" else None)
    with Client([source], cache=False) as client:
        everything = Q.title("dark") | ~Q.title("dark")
        by_id = {work.arxiv: work for work in works}
        held = [
            hit.replace(report_numbers=by_id[hit.arxiv].report_numbers * (source == "arxiv"))
            for hit in client.stream(everything)
        ]
        assert len(held) == len(works)

        @settings(max_examples=150)
        @given(trees(FIELDS[source]))
        def check(query):
            if source == "ads" and any(map(_has_operator_word, clauses(query))):
                return  # To ADS, AND and OR within a value are acronyms and find only capitals.
            if skipped := client.explain(query)[source].skipped:
                assert UNCHECKABLE[source] in skipped
                return
            with client.stream(query) as hits:
                found = sorted(hit.arxiv for hit in hits)
            assert hits.complete
            assert found == sorted(work.arxiv for work in held if query.matches(work))

        check()


@given(trees(sorted({*FIELDS["arxiv"], *FIELDS["ads"]})))
def test_a_query_prints_as_text_that_means_the_same(query):
    again = Q.parse(str(query))
    assert [again.matches(work) for work in WORKS] == [query.matches(work) for work in WORKS]


WORKS = catalogue(20)
