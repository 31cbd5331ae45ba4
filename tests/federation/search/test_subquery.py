"""The local filter, and going on past a service's paging limit."""

import datetime as dt

import pytest

from bibfed import Client, IncompleteWarning, PartialDate, SourceError
from bibfed.plugin import Page
from tests.federation.support import Memory, numbers, raising
from tests.helpers import paper, papers


def search(source, query="neutrino", **arguments):
    return Client([source]).search(query, **{"limit": None} | arguments)


def incomplete(source, message, *query, **arguments):
    with pytest.warns(IncompleteWarning, match=message):
        return search(source, *query, **arguments)


def revised(count):
    """Paper n was revised n months after 2018 began."""
    return [paper(n, updated=PartialDate(2018 + n // 12, 1 + n % 12)) for n in range(count)]


@pytest.mark.parametrize("page_size", [1, 5, 12])
@pytest.mark.parametrize(
    ("query", "arguments", "expected"),
    [
        ("updated:2020-", {}, range(24, 60)),
        ("updated:2020-", {"sort": "updated"}, range(24, 60)),
        ("updated:2020-2020", {"sort": "updated"}, range(24, 36)),
        ("updated:-2020", {"sort": "updated", "ascending": True}, range(36)),
    ],
)
def test_a_search_by_revision_stops_at_the_cutoff_and_not_before(
    query, arguments, expected, page_size
):
    source = Memory(revised(60), lacks=["updated"], page_size=page_size)
    results = search(source, query, **arguments)
    assert (sorted(numbers(results)), results.complete) == (list(expected), True)
    assert results.reports["memory"].fetched <= 36 + page_size


def test_a_search_by_revision_in_another_order_reads_every_hit():
    source = Memory(revised(60), lacks=["updated"], page_size=5)
    results = search(source, "updated:2020-", sort="date", ascending=True)
    assert numbers(results) == list(range(24, 60))


@pytest.mark.parametrize("ascending", [False, True])
def test_date_order_goes_on_past_the_paging_limit(ascending):
    source = Memory(papers(47), window=10, page_size=5)
    results = search(source, sort="date", ascending=ascending)
    assert numbers(results) == sorted(range(47), reverse=not ascending)
    assert (results.reports["memory"].fetched, results.reports["memory"].notes) == (47, ())


def test_every_hit_by_relevance_is_fetched_by_date_from_the_second_page():
    source = Memory(papers(47), window=10, page_size=5)
    results = search(source)
    assert sorted(numbers(results)) == list(range(47))
    assert [request.sort for request in source.requests[:2]] == ["relevance", "date"]
    assert "fetched by date" in results.reports["memory"].notes[0]


def test_exactly_as_many_hits_as_the_paging_limit_keep_their_order():
    results = search(Memory(papers(10), window=10, page_size=5))
    assert (numbers(results), results.reports["memory"].notes) == (list(range(10)), ())


def test_hits_in_date_order_do_not_pass_for_the_most_cited():
    source = Memory(papers(47), window=10, page_size=5)
    results = incomplete(source, "in order of citations", sort="citations", limit=20)
    assert numbers(results) == list(range(46, 36, -1))


def test_a_source_without_date_order_ends_at_its_paging_limit():
    source = Memory(papers(47), window=10, page_size=5, sorts=("relevance",))
    assert len(incomplete(source, "only the first 10 hits")) == 10


def test_more_hits_on_one_day_than_the_paging_limit_are_said_to_be_missing():
    records = [paper(n, date=PartialDate.parse(dt.date(2020, 1, 1))) for n in range(30)]
    source = Memory(records, window=10, page_size=5)
    assert len(incomplete(source, "only the first 10 hits", sort="date")) == 10


def test_a_hit_that_the_later_queries_cannot_reach_is_said_to_be_missing():
    def lose_one(request):
        if "date" in request.query:
            source.records = papers(25)[1:]

    source = Memory(papers(25), window=10, page_size=5, before=lose_one)
    assert len(incomplete(source, "1 of the hits", sort="date")) == 24


def test_the_budget_of_the_local_filter_counts_discarded_hits():
    records = [paper(n, title=f"{'Other' if n % 10 else 'Kept'} {n}") for n in range(100)]
    source = Memory(records, lacks=["title"], page_size=10, check_budget=18)
    assert numbers(incomplete(source, "after 18 hits failed", "title:kept")) == [0, 10]
    assert search(source, "title:kept", limit=2).complete


def test_a_checked_search_for_a_few_works_asks_for_a_roomy_page():
    source = Memory(papers(300), lacks=["title"])
    assert numbers(search(source, "title:77", limit=1)) == [77]
    assert [request.size for request in source.requests] == [100]


def test_a_source_that_gives_no_total_is_read_to_an_empty_page():
    source = Memory([], page_size=4, before=lambda at: Page(papers(10)[at.offset :][: at.size]))
    assert numbers(search(source)) == list(range(10))


class TestSeveralSubqueries:
    QUERY = " OR ".join(f"title:{n}" for n in (1, 2, 3, 4)) + " OR year:2016"

    def source(self, **rest):
        source = Memory(papers(6), **rest)
        source.dialect.max_length = 12
        return source

    def test_their_hits_come_once_and_in_order(self):
        results = search(self.source(), self.QUERY, sort="date")
        assert (numbers(results), results.reports["memory"].total) == ([5, 4, 3, 2, 1, 0], 10)
        assert not any(work.members for work in results)

    @pytest.mark.parametrize(("status", "found"), [(400, [0, 1, 2, 3, 4, 5]), (404, [1])])
    def test_a_refusal_ends_one_and_an_outage_all(self, status, found):
        error = raising(SourceError("no", status=status), lambda at: at.query == "title:2")
        results = incomplete(self.source(before=error), "no", self.QUERY)
        assert sorted(numbers(results)) == found
