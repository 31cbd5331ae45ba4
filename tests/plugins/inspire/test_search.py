import json

import pytest
from hypothesis import given, settings

from bibfed import Author, Client, IncompleteWarning, PartialDate, Q, RateLimitError, TransientError
from bibfed.plugin import PageRequest
from bibfed.testing import Response
from bibfed_inspire.backend import Inspire
from bibfed_inspire.standin import StandIn
from tests.helpers import paper, papers
from tests.query.strategies import catalogue, trees

FIELDS = (
    "any title abstract affiliation keyword comment report_number author first_author category "
    "type date refereed citations identifier"
).split()


def dois(records):
    return sorted(record.doi for record in records)


def as_inspire_has_it(record, number):
    """Without times of day, collaborations last, and every third a year after its preprint."""
    year = PartialDate(record.year)
    people = [each for each in record.authors if not each.is_collaboration]
    groups = [Author.parse(each.name) for each in record.authors if each.is_collaboration]
    return record.replace(
        date=PartialDate.parse(record.date.start.date()) if number % 4 else year,
        authors=people + groups,
        type="article" if record.type == "other" else record.type,
        extra={} if number % 3 else {"preprint": {"submitted": str(record.year - 1)}},
    )


def test_random_queries_find_exactly_what_they_mean(serve):
    works = [as_inspire_has_it(each, number) for number, each in enumerate(catalogue(40))]
    serve("inspire", works)

    @settings(max_examples=80)
    @given(trees(FIELDS))
    def check(query):
        found = client.search(query, limit=None, identifiers_only=True)
        assert dois(found) == dois(filter(query.matches, works))

    with Client(["inspire"], cache=False, strict=True) as client:
        check()


@pytest.mark.parametrize(
    ("query", "native", "exact"),
    [
        ("title:a title:or OR abstract:x", '((t "a" and t "or") or abstracts.value:"x")', True),
        ('title:neutr* -"a: b"', '((t neutr*) and not "a b")', True),
        ("NOT refereed:true", "(de >= 1500 and not (tc p))", True),
        ('venue:"Phys. Rev. D" citations:10..', '(j "Phys. Rev. D" and topcite 10+)', True),
        ('author:"Riess, A."', "(a riess, a)", False),
        ('author:"ATLAS Collaboration"', '(cn "ATLAS" or a "ATLAS")', False),
        ("date:2019-03..2021", "date 2019->2021", False),
    ],
)
def test_what_is_sent(query, native, exact):
    plan = Client(["inspire"]).explain(query)["inspire"]
    assert (plan.query, plan.exact) == (native, exact)


def test_a_long_list_of_alternatives_does_not_overflow_the_parser(serve):
    works = papers(90)
    server = serve("inspire", works)
    found = Client(["inspire"]).search(Q.identifier([w.arxiv for w in works[:80]]), limit=None)
    assert (dois(found), len(server.requests)) == (dois(works[:80]), 1)


@pytest.mark.parametrize(
    "arguments",
    [
        {"query": "title:neutrino", "sort": "date"},
        {"query": "title:neutrino year:2021"},
        {"query": None, "native": {"inspire": "t neutrino or t photon"}},
    ],
)
def test_a_search_goes_on_past_the_window_by_the_preprints_dates(serve, monkeypatch, arguments):
    # All were published after the last preprint, and some preprints have only a year.
    posted = (f"{2010 + n % 7}" + (f"-{1 + n % 12:02}-09" if n % 5 else "") for n in range(130))
    works = [
        paper(n, date=PartialDate(2021), extra={"preprint": {"submitted": date}})
        for n, date in enumerate(posted)
    ]
    monkeypatch.setattr(Inspire, "window", 40)
    monkeypatch.setattr(Inspire, "page_size", 20)
    serve("inspire", app=StandIn(works, window=40))
    found = Client(["inspire"]).search(**arguments, limit=None, identifiers_only=True)
    assert (dois(found), found.complete) == (dois(works), True)


def test_more_hits_on_one_day_than_the_window_holds_end_partial(serve, monkeypatch):
    monkeypatch.setattr(Inspire, "window", 20)
    monkeypatch.setattr(Inspire, "page_size", 10)
    serve("inspire", app=StandIn(papers(40), window=20))
    with pytest.warns(IncompleteWarning, match="only the first 20"):
        assert len(Client(["inspire"]).search("neutrino", limit=None)) == 20


def test_any_offset_and_size_take_one_request(serve):
    works = papers(60)
    server = serve("inspire", works)
    backend = Client(["inspire"]).source("inspire")
    for offset, size in ((0, 7), (10, 25), (13, 7), (57, 10), (60, 10)):
        page = backend.fetch(PageRequest('t "neutrino" or t "x"', offset, size))
        assert dois(page.records) == dois(works[offset : offset + size])
    assert len(server.requests) == 5


def test_a_short_page_is_not_sliced(serve):
    stand_in = StandIn(papers(30))

    def without_the_first(request):
        reply = json.loads(stand_in(request).body)
        del reply["hits"]["hits"][0]
        return Response.json(reply)

    serve("inspire", app=without_the_first)
    with pytest.raises(TransientError, match="9 of its 10 hits"):
        Client(["inspire"]).source("inspire").fetch(PageRequest("t neutrino", 3, 7))


def test_a_refusal_is_waited_out_for_the_whole_counting_period(serve, monkeypatch):
    serve("inspire", app=lambda request: Response("", 429))
    monkeypatch.setenv("BIBFED_INSPIRE_INTERVAL", "0.001")
    with pytest.raises(RateLimitError) as refusal:
        Client(["inspire"]).source("inspire").fetch(PageRequest("t x"))
    assert refusal.value.retry_after == pytest.approx(15 * 0.001)


def test_no_email_address_is_sent_by_the_service(serve):
    stand_in, bodies = StandIn(papers(3)), []

    def recording(request):
        bodies.append(stand_in(request).body)
        return Response(bodies[-1])

    serve("inspire", app=recording)
    client = Client(["inspire"])
    assert client.search("neutrino")[0].authors
    assert client.get(paper(1).doi).authors
    assert len(bodies) == 2
    assert "@" not in "".join(bodies)
    backend = client.source("inspire")
    assert "@" in backend.http.get("/literature", {"fields": "authors"}).text
