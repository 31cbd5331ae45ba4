import json

import pytest
from hypothesis import given, settings

from bibfed import (
    Author,
    Client,
    IncompleteWarning,
    PartialDate,
    Q,
    RateLimitError,
    SourceError,
    TransientError,
)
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
        # INSPIRE's free text covers affiliations too.
        keywords=[*record.keywords, *(place for each in people for place in each.affiliations)],
        type="article" if record.type == "other" else record.type,
        extra={} if number % 3 else {"preprint": {"submitted": str(record.year - 1)}},
    )


def test_random_queries_find_exactly_what_they_mean(serve):
    works = [as_inspire_has_it(each, number) for number, each in enumerate(catalogue(40))]
    serve("inspire", works)

    @settings(max_examples=80)
    @given(trees(FIELDS))
    def check(query):
        if skipped := client.explain(query)["inspire"].skipped:
            assert "affiliation" in skipped
        else:
            found = client.search(query, limit=None, identifiers_only=True)
            assert dois(found) == dois(filter(query.matches, works))

    with Client(["inspire"], cache=False, strict=True) as client:
        check()


@pytest.mark.parametrize(
    ("query", "native", "exact"),
    [
        ("keyword:a keyword:or OR abstract:x", '((k "a" and k "or") or abstracts.value:"x")', True),
        ('keyword:neutr* -"a: b"', '((k neutr*) and not _all:"a: b")', True),
        ("title:wave", '(t "wave" or t "waves" or titles.title:"wave")', True),
        ("keyword:afterglow*", "(k (afterglow*))", True),
        ("keyword:today*", "(k *today*)", False),
        ("NOT refereed:true", "(de >= 1500 and not (tc p))", True),
        ("venue:PRD citations:10..", '(journal_title_variants:"Phys.Rev.D" and topcite 10+)', True),
        ('author:"Riess, A."', "(a riess, a)", False),
        ('author:"ATLAS Collaboration"', '(cn "ATLAS" or a "ATLAS")', False),
        ("date:2019-03..2021", "date 2019->2021", False),
    ],
)
def test_what_is_sent(query, native, exact):
    plan = Client(["inspire"]).explain(query)["inspire"]
    assert (plan.query, plan.exact) == (native, exact)


PRINTED = {"full_name": "Li, A.", "raw_affiliations": [{"value": "Free University of Brussels"}]}
WORKS = {
    "afterglow": paper(0, title="Afterglows of today's bursts", venue="Physical Review D"),
    "formula": paper(1, title=r"The $H_0$ tension and Ly$\alpha$ in $pp$ collisions"),
    "waves": paper(2, title="Gravitational waves from binaries:conditions", venue="JHEP"),
    "report": paper(3, report_numbers=["CERN-TH-2017-001"], abstract="On Schrodinger cats."),
    "short": paper(4, authors=[Author("Afterman", "Ann", affiliations=["Brussels U., IIHE"])]),
    "printed": paper(5, extra={"inspire": {"authors": [PRINTED]}}, venue="Rare.J.Phys."),
    "names": paper(6, authors=[Author("Notari", "Alessio"), Author("O'Neil", "Conor")]),
}


@pytest.mark.parametrize(
    ("query", "expected"),
    [
        ("title:afterglow*", "afterglow"),
        ("afterglow*", "afterglow"),
        ("title:today*", "afterglow"),
        ("title:aft?rglows", "afterglow"),
        ('author:"Afterman, A."', "short"),
        ('author:"Notari, A."', "names"),
        ('author:"O’Neil, C."', "names"),
        ('venue:"Physical Review D" afterglow bursts', "afterglow"),
        ('venue:"Journal of High Energy Physics" gravitational -neutrino', "waves"),
        ("venue:Rare.J.Phys.", "printed"),
        ("affiliation:Brussels", "short printed"),
        ("affiliation:IIH*", "short"),
        ("affiliation:Bruss", ""),
        ('affiliation:"University of Brussels"', "printed"),
        ("report_number:CERN-TH", "report"),
        ('title:"$H_0$"', "formula"),
        ('title:"$H_0$ tension"', "formula"),
        ('title:"$S_8$ tension"', ""),
        ("title:alpha", "formula"),
        ('title:"pp collision"', "formula"),
        (Q.title(WORKS["formula"].title), "formula"),
        ("title:wave", "waves"),
        ('"gravitational wave"', "waves"),
        ('"binaries:conditions"', "waves"),
        ("abstract:Schrödinger abstract:cat", "report"),
    ],
)
def test_searches_that_the_index_or_the_parser_makes_hard(serve, query, expected):
    serve("inspire", WORKS.values())
    found = Client(["inspire"], strict=True).search(query)
    assert dois(found) == dois(WORKS[name] for name in expected.split())


def held(number, **metadata):
    return paper(number, extra={"inspire": metadata})


ERRATUM = {"journal_title": "JHEP", "journal_volume": "10", "artid": "061", "material": "erratum"}
JUNE = {"journal_title": "JHEP", "journal_volume": "06", "artid": "119", "year": 2017}
PLACED = {
    "letter": paper(10, volume="875", pages="L1-L17"),
    "number": paper(11, volume="116", pages="061102"),
    "june": held(12, publication_info=[JUNE, ERRATUM]),
    "later": held(13, publication_info=[JUNE | {"year": 2018}]),
    "listed": paper(14, categories=["gr-qc", "astro-ph.CO"], primary_category="gr-qc"),
    "primary": paper(15, categories=["gr-qc", "astro-ph.CO"], primary_category="astro-ph.CO"),
    "late": held(16, legacy_creation_date="2024-06-10"),
    "text": held(17, documents=[{"attachment": {"content": "On stray axion star mergers."}}]),
    "abstract": paper(18, abstract="Axions."),
}


@pytest.mark.parametrize(
    ("query", "expected"),
    [
        ("(volume:875 page:l1) OR (volume:116 page:61102) OR (volume:875 page:2)", "letter number"),
        ("page:L17", ""),
        ("volume:6 page:119", "june later"),
        ("venue:JHEP volume:2017 page:119", "june"),
        ("volume:1806 page:119", "later"),
        ("(volume:2017 page:119) OR (volume:875 page:L1)", "june letter"),
        ("volume:10 page:61", "june"),
        ("primary_category:astro-ph", "primary"),
        ("category:gr-qc -primary_category:astro-ph.co", "listed"),
        ("added:2024-06", "late"),
        ("added:2024-06-11..", ""),
        ("added:..1066", ""),
        ("full:axion", "text abstract"),
        ('full:"stray axion star merger"', "text"),
        ("axion", "abstract"),
    ],
)
def test_optional_fields(serve, query, expected):
    serve("inspire", PLACED.values())
    found = Client(["inspire"], strict=True).search(query)
    assert dois(found) == dois(PLACED[name] for name in expected.split())


def test_many_pairs_of_volume_and_page_take_few_requests(serve):
    works = [paper(n, volume=str(100 + n)) for n in range(70)]
    server = serve("inspire", works)
    pairs = " OR ".join(f"(volume:{each.volume} page:{each.pages})" for each in works[:60])
    found = Client(["inspire"], strict=True).search(pairs, limit=None)
    assert (dois(found), len(server.requests)) == (dois(works[:60]), 2)


@pytest.mark.parametrize(
    "clause", ["orcid:0000-0002-9079-593X", "added:2020-01-01T12:00..", "full:ax?on", "bibstem:ApJ"]
)
def test_what_neither_side_can_decide_skips_the_source(clause):
    field = clause.partition(":")[0]
    assert field in Client(["inspire"]).explain(f"dark {clause}")["inspire"].skipped


@pytest.mark.parametrize(
    "native",
    [
        *('aff "Brussels"', "(aff IIHE*)", 'r "CERN-TH"', 't "wave"', 't "$H_0$"', 't "alpha"'),
        *('j "Physical Review D"', 'j "Phys Rev D"', 'j "PRD"', 'abstracts.value:"Schrödinger"'),
    ],
)
def test_the_stand_in_misses_what_the_index_misses(serve, native):
    serve("inspire", WORKS.values())
    assert not Client(["inspire"], strict=True).search(native={"inspire": native})


@pytest.mark.parametrize("venue", ["Icarus", '"Annals of Examples"', '"J. Phys. C"', "Phys*"])
def test_a_journal_whose_short_title_is_unknown_skips_the_source(venue):
    assert "venue" in Client(["inspire"]).explain(f"dark venue:{venue}")["inspire"].skipped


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


def test_a_json_array_is_an_unreadable_reply(serve):
    serve("inspire", app=lambda request: Response("[]"))
    with pytest.raises(SourceError, match="a list of hits"):
        Client(["inspire"]).search("neutrino")
