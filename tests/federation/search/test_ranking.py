from bibfed import Client
from tests.federation.support import Memory, numbers
from tests.helpers import only, paper


def test_a_source_votes_for_a_work_once_with_its_best_rank():
    twice = [only(paper(1), "doi"), paper(2), paper(3), only(paper(1), "doi", "arxiv")]
    assert numbers(Client([Memory(twice)]).search("neutrino")) == [1, 2, 3]
    twice = [paper(2), only(paper(1), "doi"), only(paper(1), "doi", "arxiv")]
    assert numbers(Client([Memory(twice)]).search("neutrino")) == [2, 1]


def test_works_without_the_value_come_last_in_either_direction():
    counted = Memory([paper(1), paper(2)], "a")
    uncounted = Memory([paper(3, citation_count=None)], "b", sorts=("relevance",))
    uncounted.ascending_sorts = ()
    with Client([uncounted, counted]) as client:
        assert numbers(client.search("neutrino", sort="citations")) == [2, 1, 3]
        assert numbers(client.search("neutrino", sort="citations", ascending=True)) == [1, 2, 3]


def test_a_source_whose_hits_have_the_value_but_not_the_order_is_skipped():
    sources = [Memory([paper(1)], "a"), Memory([paper(2)], "b", sorts=("relevance",))]
    results = Client(sources).search("neutrino", sort="date")
    assert (numbers(results), results.reports["b"].status) == ([1], "skipped")


def test_a_stream_by_relevance_takes_the_sources_in_turn():
    sources = [Memory([paper(1), paper(2)], "a"), Memory([paper(3), paper(4)], "b")]
    assert numbers(Client(sources).stream("neutrino")) == [1, 3, 2, 4]
