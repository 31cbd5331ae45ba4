from collections import Counter

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from bibfed import Author, Client, IncompleteWarning, PartialDate, Q, QueryError
from bibfed.plugin import PageRequest
from bibfed.testing import Response
from bibfed_crossref import backend
from bibfed_crossref.standin import StandIn
from tests.helpers import only, paper, papers, run
from tests.query.strategies import catalogue, trees

FIELDS = "any title title venue author first_author type date citations identifier".split()


def dois(records):
    return sorted(record.doi for record in records)


def as_crossref_has_it(record, number):
    dates = (None, PartialDate(record.year), *[PartialDate.parse(record.date.start.date())] * 4)
    unsaid = {"comment": None, "keywords": (), "report_numbers": ()}
    work = only(record, "doi", date=dates[number % 6], **unsaid)
    return online_in(record.year - 1, work) if work.date and number % 5 < 2 else work


def online_in(year, work):
    return work.replace(extra={"crossref": {"published-online": {"date-parts": [[year, 11, 10]]}}})


def test_random_queries_find_exactly_what_they_mean_or_are_declined(serve):
    works = [as_crossref_has_it(each, number) for number, each in enumerate(catalogue(40))]
    serve("crossref", works)
    outcomes = Counter()

    @settings(max_examples=120)
    @given(trees(FIELDS), st.sampled_from(["{}", "({}) volume:1 -page:3", "({}) OR page:07"]))
    def check(tree, frame):
        query = Q.parse(frame.format(tree))
        skipped = client.explain(query)["crossref"].skipped
        outcomes[bool(skipped)] += 1
        if not skipped:
            found = client.search(query, limit=None, identifiers_only=True)
            assert dois(found) == dois(filter(query.matches, works))

    with Client(["crossref"], cache=False, strict=True) as client:
        check()
    assert outcomes[False] >= 30


@pytest.mark.parametrize(
    ("query", "native"),
    [
        ('"dark energy"', "query=dark energy energies"),
        ("title:ice -title:cream", "query.bibliographic=ice ices"),
        ("title:ice OR author:Riess", "query=ice ices riess"),
        (
            "author:Riess year:1998..2004 date:..2000-06",
            "query.author=riess&filter=from-pub-date:1996,until-pub-date:2000-06",
        ),
        ("volume:116 page:L9-L12", "query.bibliographic=116 l9"),
        ("page:001", "query.bibliographic=001 1"),
        ('identifier:"10.5555/a&b+c"', "filter=doi:10.5555/a%26b%2Bc"),
    ],
)
def test_what_is_sent(query, native):
    plan = Client(["crossref"]).explain(query)["crossref"]
    assert (plan.query, plan.exact) == (native, False)


@pytest.mark.parametrize("query", ["x abstract:y", "x affiliation:y", "x cat:cs", "-x", "title:x*"])
def test_what_cannot_be_decided_is_declined(query):
    assert Client(["crossref"]).explain(query)["crossref"].skipped


def test_a_work_belongs_to_the_year_of_its_volume(serve):
    early = online_in(2021, paper(1, date=PartialDate(2023, 3)))
    serve("crossref", [early, paper(2, date=PartialDate(2022))])
    client = Client(["crossref"], strict=True)
    found = {year: dois(client.search(f"neutrino year:{year}")) for year in (2021, 2022, 2023)}
    assert found == {2021: [], 2022: [paper(2).doi], 2023: [early.doi]}
    record = client.get(early.doi)
    assert str(record.date) == "2023-03"
    assert str(client.source("crossref").sort_date(record)) == "2021-11-10"


def test_a_reference_costs_one_request_even_with_an_article_number(serve):
    numbered = paper(3, volume="116", pages="061102")
    numbered = numbered.replace(extra={"crossref": {"article-number": "061102"}})
    others = [paper(n, volume="116" if n % 2 else "7") for n in range(4, 600)]
    server = serve("crossref", [*others, numbered])
    found = Client(["crossref"], strict=True).search("first_author:Surname3 volume:116 page:61102")
    assert (dois(found), len(server.requests)) == ([numbered.doi], 1)


def test_a_volume_is_not_taken_for_a_page(serve):
    serve("crossref", [paper(1, volume="5", pages="9-12"), paper(2, volume="9", pages="5-9")])
    assert dois(Client(["crossref"]).search("volume:5 page:9")) == [paper(1).doi]


def test_orcids_can_be_joined_and_excluded(serve):
    one, two = "0000-0002-1825-0097", "0000-0002-1694-233X"
    teams = [[one], [two], [one, two], [None]]
    works = [paper(n, authors=[Author("Li", orcid=e) for e in t]) for n, t in enumerate(teams)]
    serve("crossref", works)
    client = Client(["crossref"], strict=True)
    for joint, expected in {"OR": works[:3], "AND": works[2:3], "AND NOT": works[:1]}.items():
        assert dois(client.search(f"orcid:{one} {joint} orcid:{two}")) == dois(expected)


@pytest.mark.parametrize(
    ("query", "days"),
    [
        ("added:2020-03", [1, 31]),
        ("neutrino added:2020-03-02.. added:2019..2020-03-31", [31]),
        ("added:2020-03-01 OR added:2020-03-31", [1, 31]),
        ("neutrino added:..2020-03-30 year:2016", [1]),
    ],
)
def test_added_is_the_day_of_the_first_deposit(serve, query, days):
    def deposited(day):
        return paper(day, extra={"crossref": {"created": {"date-parts": [[2020, 3, day]]}}})

    serve("crossref", [deposited(1), deposited(31), paper(2, date=PartialDate(2020, 4))])
    assert dois(Client(["crossref"], strict=True).search(query)) == dois(map(paper, days))


@pytest.mark.parametrize("query", ["x -added:2020", "x added:2020-03-01T12:00.."])
def test_added_is_declined_where_the_filter_cannot_say_it(query):
    assert Client(["crossref"]).explain(query)["crossref"].skipped


def crowded():
    """Fifteen works with the phrase, among hundreds with one of its words or both."""
    titles = ["Dark matter"] * 200 + ["Solar energy"] * 200 + ["Energy in the dark"] * 40
    titles += ["Dark energy"] * 15
    return [paper(number, title=f"{title} {number}") for number, title in enumerate(titles)]


def test_a_phrase_costs_one_request(serve):
    server = serve("crossref", crowded())
    result = run(
        "search", '"dark energy"', "--source", "crossref", "--limit", 10, "--format", "jsonl"
    )
    assert (result.exit_code, result.stdout.count('"Dark energy'), len(server.requests)) == (
        0,
        10,
        1,
    )


def test_a_search_that_gives_up_checking_is_partial(serve, monkeypatch):
    serve("crossref", crowded())
    monkeypatch.setenv("BIBFED_CROSSREF_CHECK_BUDGET", "50")
    with pytest.warns(IncompleteWarning, match="failed the local check"):
        found = Client(["crossref"]).search('"dark energy"', limit=20)
    assert (len(found), found.complete) == (15, False)


@pytest.fixture
def shallow(monkeypatch):
    monkeypatch.setattr(backend.Crossref, "page_size", 10)
    monkeypatch.setattr(backend, "_DEEPEST_OFFSET", 25)


def test_cursors_go_deeper_than_offsets(serve, shallow):
    works = [*papers(40), paper(40, date=None)]
    serve("crossref", works)
    assert dois(Client(["crossref"]).search("neutrino", limit=None)) == dois(works)


def test_in_order_of_date_the_deepest_offset_ends_a_search_as_partial(serve, shallow):
    serve("crossref", papers(40))
    with pytest.warns(IncompleteWarning, match="first 25 hits"):
        assert len(Client(["crossref"]).search("neutrino", limit=None, sort="date")) == 25


def test_a_lapsed_cursor_gives_way_to_an_offset(serve, shallow):
    stand_in = StandIn(papers(24))

    def forgetful(request):
        lapsed = request.param("cursor") not in ("", "*")
        return Response("", 404) if lapsed else stand_in(request)

    serve("crossref", app=forgetful)
    assert dois(Client(["crossref"]).search("neutrino", limit=None)) == dois(papers(24))


def test_native_queries_are_parameters_or_plain_words(serve):
    serve("crossref", papers(5))
    source = Client(["crossref"]).source("crossref")
    for native in ("query.author=surname3&filter=type:journal-article", "surname3 & co"):
        assert dois(source.fetch(PageRequest(native)).records) == [paper(3).doi]
    with pytest.raises(QueryError, match="not 'rows'"):
        source.fetch(PageRequest("query=x&rows=5"))
