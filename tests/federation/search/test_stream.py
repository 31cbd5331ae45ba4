import threading

import pytest

import bibfed
from bibfed import BibfedError, BibfedWarning, Client, IncompleteWarning, SourceError
from bibfed.federation.search import stream as stream_module
from tests.federation.support import Memory, chapter, numbers, raising
from tests.helpers import only, paper, papers, wait_for

PARTS = [chapter("Thin discs. Part I", "1-30"), chapter("Thin discs. Part II", "31-60")]
ERRATUM = only(
    paper(1), "arxiv", "doi", type="erratum", title="Erratum: Neutrino study 1", pages="9"
)


@pytest.mark.parametrize("page_size", [1, 10])
@pytest.mark.parametrize(
    "records",
    [
        PARTS,
        [paper(1), ERRATUM],
        [ERRATUM, paper(1)],
        [paper(1), only(paper(1), "doi"), only(paper(1), "arxiv", type="preprint")],
        [*PARTS, PARTS[0].replace(type="other"), PARTS[1].replace(type=None)],
    ],
    ids=["parts", "erratum last", "erratum first", "one work", "parts again"],
)
def test_a_stream_gives_the_works_that_merge_gives(records, page_size):
    streamed = Client([Memory(records, page_size=page_size)]).stream("year:1000-")
    merged = bibfed.merge(records, identifiers_only=True)
    assert [work.title for work in streamed] == [work.title for work in merged]


def test_works_are_remembered_after_they_have_left_memory(monkeypatch):
    monkeypatch.setattr(stream_module, "_BYTES_IN_MEMORY", 100)
    again = [only(work, "doi", type=None) for work in papers(30)]
    source = Memory(papers(30) + again, page_size=7)
    assert numbers(Client([source]).stream("neutrino")) == list(range(30))


def test_a_work_is_remembered_by_the_identifiers_of_a_dropped_hit():
    hits = [only(paper(1), "arxiv"), only(paper(1), "arxiv", "doi"), only(paper(1), "doi")]
    assert len(list(Client([Memory(hits, page_size=1)]).stream("neutrino"))) == 1


def test_a_hit_that_is_still_queued_joins_its_work():
    first, second = Memory([paper(1)], "a"), Memory([paper(2), paper(3), paper(1)], "b")
    first.records += [paper(4)]
    first.page_size = 1
    works = list(Client([first, second]).stream("neutrino"))
    assert (sorted(numbers(works)), set(works[0].sources)) == ([1, 2, 3, 4], {"a", "b"})


def test_the_next_page_is_fetched_from_half_way():
    source = Memory(papers(30), page_size=10)
    stream = Client([source]).stream("neutrino")
    for _ in range(5):
        next(stream)
    assert len(source.requests) == 1
    next(stream)
    wait_for(lambda: len(source.requests) == 2)


def test_close_stops_a_worker_that_is_under_way():
    """The second page has no hit that passes the check, so the worker would go on to a third."""
    entered, released, threads = threading.Event(), threading.Event(), []

    def hold(request):
        if request.offset:
            threads.append(threading.current_thread())
            entered.set()
            released.wait(10)

    records = [paper(n, title=f"{'Kept' if n < 4 else 'Other'} {n}") for n in range(40)]
    source = Memory(records, lacks=["title"], page_size=4, before=hold)
    with Client([source]).stream("title:kept") as stream:
        assert numbers([next(stream), next(stream), next(stream)]) == [0, 1, 2]
        assert entered.wait(10)
    released.set()
    threads[0].join(10)
    assert len(source.requests) == 2
    assert list(stream) == []


@pytest.mark.parametrize("read", [0, 1])
def test_an_abandoned_stream_is_not_reported_as_complete(read):
    with Client([Memory(papers(9), page_size=3)]).stream("neutrino") as stream:
        for _ in range(read):
            next(stream)
    assert (stream.complete, stream.reports["memory"].status) == (False, "partial")
    assert "not been read to its end" in repr(stream)


def test_a_stream_that_reached_its_limit_is_complete():
    stream = Client([Memory(papers(9), page_size=3)]).stream("neutrino", limit=4)
    assert (len(list(stream)), stream.reports["memory"].status) == (4, "complete")
    assert stream.complete


def test_a_failing_source_ends_a_stream_with_a_warning_or_an_error():
    late = raising(SourceError("gone"), lambda request: request.offset)
    stream = Client([Memory(papers(9), page_size=3, before=late)]).stream("neutrino")
    with pytest.warns(IncompleteWarning, match="gone"):
        assert len(list(stream)) == 3
    assert not stream.complete
    with pytest.raises(SourceError, match="gone"):
        list(Client([Memory([], before=raising(SourceError("gone")))]).stream("neutrino"))


def test_a_stream_warns_when_the_paging_limit_changes_its_order():
    source = Memory(papers(30), window=10, page_size=5)
    with pytest.warns(BibfedWarning, match="memory cannot keep the order by relevance"):
        found = numbers(Client([source]).stream("neutrino"))
    assert (found[:10], sorted(found)) == (list(range(10)), list(range(30)))


def test_a_stream_sends_nothing_once_its_client_is_closed():
    source = Memory(papers(9), page_size=3)
    with Client([source]) as client:
        stream = client.stream("neutrino")
        next(stream)
    with pytest.raises(BibfedError, match="closed"):
        list(stream)
    assert (len(source.requests), stream.complete) == (1, False)


def test_works_are_ordered_by_their_date_after_merging():
    preprint = only(paper(1), "arxiv", "doi", type="preprint", venue=None, volume=None, pages=None)
    article = only(paper(1), "doi", date=paper(9).date)
    source = Memory([preprint, paper(5), article])
    assert numbers(Client([source]).stream("neutrino", sort="date", ascending=True)) == [5, 1]
