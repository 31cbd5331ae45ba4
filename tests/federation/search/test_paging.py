import pytest

from bibfed import Client, IncompleteWarning, InputError, RateLimitError, TransientError
from bibfed.plugin import Page
from bibfed.transport.errors import TooLargeError
from tests.federation.support import Memory, numbers, raising
from tests.helpers import paper, papers

WORKS = papers(200)


def search(source, **arguments):
    return Client([source]).search("neutrino", **{"limit": None} | arguments)


def test_a_cursor_is_dropped_after_a_short_page():
    def page(request):
        start = int(request.cursor or request.offset)
        size = 7 if start == 0 else request.size
        return Page(WORKS[:30][start : start + size], 30, str(start + request.size))

    assert numbers(search(Memory([], page_size=10, before=page))) == list(range(30))


def test_a_total_that_drops_for_one_page_does_not_end_the_search():
    def page(request):
        hits = WORKS[:30][request.offset :][: request.size]
        return Page(hits, 20 if request.offset == 10 else 30)

    assert numbers(search(Memory([], page_size=10, before=page))) == list(range(30))


def failing(error, times):
    source = Memory(WORKS, page_size=125)
    source.before = raising(error, lambda request: len(source.requests) <= times)
    return source


def test_pages_shrink_after_two_errors_and_grow_back():
    source = failing(TransientError("timeout"), 2)
    assert len(search(source)) == 200
    assert [request.size for request in source.requests] == [125, 125, 25, 25, 25, 125]


def test_throttling_does_not_shrink_pages():
    source = failing(RateLimitError("slow down"), 3)
    search(source)
    assert {request.size for request in source.requests} == {125}


def test_a_hit_that_a_repeat_displaced_before_the_paging_limit_is_reported():
    def page(request):
        if request.offset == 5 and "date" not in request.query:
            return Page([paper(n) for n in (25, 23, 22, 21, 20)], 30)
        return None

    source = Memory(papers(30), window=10, page_size=5, before=page)
    with pytest.warns(IncompleteWarning, match="1 of the hits"):
        assert 24 not in numbers(search(source, sort="date", limit=15))


def test_a_source_checks_its_options_before_anything_is_sent():
    source = Memory(WORKS, options={"colour": ""}, check_options=raising(InputError("no such")))
    for options, message in ({"colour": "red"}, "no such"), ({"color": 1}, "mean 'colour'"):
        with pytest.raises(InputError, match=message):
            search(source, options={"memory": options})
    assert source.requests == []


def test_an_oversized_reply_shrinks_the_page_at_once():
    source = Memory(WORKS, page_size=100)
    source.before = raising(TooLargeError("too large"), lambda request: request.size > 4)
    assert len(search(source, limit=100)) == 100
    assert [request.size for request in source.requests[:3]] == [100, 20, 4]
