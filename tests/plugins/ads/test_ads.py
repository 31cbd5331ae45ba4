import gc
import json
import traceback
from dataclasses import replace
from pathlib import Path

import pytest

import bibfed
from bibfed import Author, Client, Identifier, IncompleteWarning, InputError, Q
from bibfed.testing import Response
from bibfed.transport import exchange
from bibfed_ads.backend import Ads
from tests.helpers import TOKEN, paper, papers, run


def codes(records):
    return [record.bibcode for record in records]


def one_doc(serve, **doc):
    serve("ads", app=lambda _: Response.json({"response": {"numFound": 1, "docs": [doc]}}))
    return bibfed.search("x")[0]


def with_ids(number, *texts):
    schemes = ("doi" if text.startswith("10.") else "bibcode" for text in texts)
    return paper(number, identifiers=list(map(Identifier, schemes, texts)))


class TestFaultsThatUsersOfOtherClientsReported:
    @pytest.mark.parametrize(
        "doi", ["10.1206/0003-0082(2008)3610[1:nrofwf]2.0.co;2", "10.1051/0004-6361:20066170"]
    )
    def test_a_doi_full_of_syntax_is_quoted_and_a_bad_id_fails_alone(self, serve, doi):
        serve("ads", [with_ids(1, paper(1).bibcode, doi)])
        assert [each.status for each in bibfed.resolve([doi, "10.1/x"])] == ["found", "invalid"]

    def test_the_bibcode_of_an_e_print_leads_to_the_article(self, serve):
        serve("ads", [with_ids(1, "2017ApJ...835..100L", "2016arXiv160902927L")])
        assert Client().get("2016arXiv160902927L").bibcode == "2017ApJ...835..100L"

    def test_many_ids_are_batched_by_encoded_length(self, serve):
        works = [with_ids(n, paper(n).bibcode, f"10.1002/({'<;>' * 12}){n}") for n in range(200)]
        server = serve("ads", works)
        assert codes(bibfed.resolve([work.doi for work in works]).records) == codes(works)
        assert max(len(each.target) for each in server.requests) < 4080

    def test_more_hits_than_the_largest_page(self, serve):
        server = serve("ads", papers(3140))
        assert len(bibfed.search("neutrino", limit=9_999_999)) == 3140
        assert len(server.requests) == 2

    def test_paging_through_ties_repeats_nothing(self, serve, monkeypatch):
        monkeypatch.setattr(Ads, "page_size", 25)
        server = serve("ads", papers(100))
        assert len(set(codes(Client().stream("neutrino", sort="date")))) == 100
        assert {each.param("sort") for each in server.requests} == {"date desc,id desc"}
        assert (
            len({each.param("cursorMark") for each in server.requests}) == len(server.requests) == 4
        )

    def test_a_first_author_with_a_short_name(self, serve):
        lau, other = Author("Lau", "R."), Author("Other", "A.")
        serve("ads", [paper(1, authors=[lau, other]), paper(2, authors=[other, lau])])
        assert codes(bibfed.search('author:"^Lau" year:2016')) == [paper(1).bibcode]
        with pytest.raises(bibfed.SourceError, match=r"(?i)clause"):
            bibfed.search(native={"ads": 'author:"^Lau"'})

    def test_bibcodes_go_literally_into_a_bigquery(self, serve):
        works = [*papers(1100), with_ids(5000, "2000A&A...361..952H")]
        server = serve("ads", works)
        assert codes(bibfed.resolve(codes(works), to="bibcode").records) == codes(works)
        (request,) = server.requests
        assert request.body.endswith(b"\n2000A&A...361..952H")

    def test_the_token_follows_bearer_and_a_space_whatever_netrc_says(self, serve):
        (Path.home() / ".netrc").write_text("default login me password other")
        server = serve("ads", [])
        bibfed.search("x")
        assert server.requests[0].headers["authorization"] == f"Bearer {TOKEN}"

    def test_quota_headers_are_optional(self, serve):
        server = serve("ads", [])
        assert Client(["ads"]).sources(check=True)[0]["access"]["remaining"] == 4999
        app = server.app
        server.app = lambda request: replace(app(request), headers={})
        assert Client(["ads"]).sources(check=True)[0]["access"] == {"token": "accepted"}

    def test_highlights_come_without_a_fragment_size(self, serve):
        server = serve("ads", [paper(1, abstract="We weigh the neutrino.")])
        options = {"highlight": "abstract", "highlight_query": "weigh", "snippets": 2}
        (record,) = bibfed.search("neutrino", options={"ads": options})
        assert record.extra["ads"]["highlights"] == {"abstract": ("We **weigh** the neutrino.",)}
        assert "hl.fragsize" not in server.requests[0].params

    @pytest.mark.parametrize("format", ["table", "jsonl", "bibtex", "ris", "csl", "csv"])
    def test_any_field_may_be_missing(self, serve, format):
        assert one_doc(serve, bibcode="1985A&AS...60..425A").title is None
        assert "1985A" in run("search", "x", "-f", format).stdout

    def test_a_date_without_month_or_day(self, serve):
        assert str(one_doc(serve, pubdate="1901-00-00").date) == "1901"

    def test_a_publication_line_with_tags_and_entities(self, serve):
        record = one_doc(serve, pub_raw="Astronomy &amp; Astrophysics, <NUMPAGES>8</NUMPAGES> pp.")
        assert record.journal_ref == "Astronomy & Astrophysics, 8 pp."

    def test_a_miss_is_plain_and_not_remembered(self, serve):
        server = serve("ads", [paper(1)])
        asked = [paper(1).arxiv, paper(2).arxiv]
        assert bibfed.resolve(asked)[1].message == "not in ads"
        server.app = Ads().stand_in([paper(1), paper(2)])
        assert [each.status for each in bibfed.resolve(asked)] == ["found", "found"]
        assert paper(1).arxiv not in server.requests[-1].target


def test_authors_keep_their_affiliations_and_orcids(serve):
    record = one_doc(
        serve,
        author=["Planck Collaboration", "de Zotti, G."],
        aff=["-", "A &amp; M; SISSA"],
        orcid_pub=["-", "-"],
        orcid_user=["-", "0000-0002-1825-0097"],
    )
    assert record.authors == (
        Author("Planck Collaboration", is_collaboration=True),
        Author("de Zotti", "G.", affiliations=("A & M", "SISSA"), orcid="0000-0002-1825-0097"),
    )


def test_one_affiliation_is_shared_by_all_authors_but_too_few_are_dropped(serve):
    def places(*aff):
        record = one_doc(serve, author=["Aa, A.", "Bb, B.", "Cc, C."], aff=aff)
        return [author.affiliations for author in record.authors]

    assert places("Lakeside") == [("Lakeside",)] * 3
    assert places("-") == places("Lakeside", "Hilltop") == [()] * 3


def test_highlights_come_once_and_without_broken_marks(serve):
    windows = [
        "cold <em>dust</em> and <em>gas</em> here",
        "cold <em>dust</em> and <em>gas</em> here",
        "ust</em> and <em>gas</em>",
        "m>gas</em> far from <em>dust</em> or <em>gas</e",
    ]
    response = {"numFound": 1, "docs": [{"id": "7", "bibcode": paper(1).bibcode}]}
    reply = {"response": response, "highlighting": {"7": {"abstract": windows}}}
    serve("ads", app=lambda _: Response.json(reply))
    assert bibfed.search("x")[0].extra["ads"]["highlights"]["abstract"] == (
        "cold **dust** and **gas** here",
        "gas far from **dust** or gas",
    )


@pytest.mark.parametrize("field", ["pub_abbrev", "reference_count", "score", "metadata_mtime"])
def test_any_stored_field_can_be_asked_for(serve, field):
    server = serve("ads", [])
    bibfed.search("x", options={"ads": {"fields": f"+{field}"}})
    assert field in server.requests[0].param("fl").split(",")


def test_an_e_print_gives_the_doi_in_its_note(serve):
    note = ["8 pages; A&amp;A 669, A7 (2023); doi:10.1000/x.1"]
    record = one_doc(
        serve, bibcode="2022arXiv221000001G", doctype="eprint", pubnote=note, page=["arXiv:x"]
    )
    assert (record.type, record.arxiv, record.doi, record.pages) == (
        "preprint",
        "2210.00001",
        "10.1000/x.1",
        None,
    )


@pytest.mark.parametrize(
    "place", ["ADS_API_TOKEN", "ADS_DEV_KEY", "SCIX_API_TOKEN", "token", "dev_key", None]
)
def test_the_token_is_found_in_the_usual_places(serve, monkeypatch, place):
    server = serve("ads", [])
    monkeypatch.delenv("ADS_API_TOKEN")
    if place and place.isupper():
        monkeypatch.setenv(place, "abc")
    elif place:
        (Path.home() / ".ads").mkdir()
        (Path.home() / ".ads" / place).write_text(
            "abc\r\n", encoding="utf-16" if place == "token" else None
        )
    Client(settings=None if place else {"ads": {"token": "abc"}}).search("x")
    assert server.requests[0].headers["authorization"] == "Bearer abc"


def test_without_a_token_ads_is_skipped_unless_it_was_named(serve, monkeypatch):
    serve("arxiv", [paper(1)])
    server = serve("ads", [paper(1)])
    monkeypatch.delenv("ADS_API_TOKEN")
    default, named = run("search", "neutrino"), run("search", "neutrino", "--source", "arxiv,ads")
    assert (default.exit_code, named.exit_code, server.requests) == (0, 2, [])
    for command in default, named:
        assert len([line for line in command.stderr.splitlines() if "ADS_API_TOKEN" in line]) == 1


def test_a_refused_token_is_in_neither_the_error_nor_its_cause(serve):
    serve("ads", app=lambda _: Response.json({"message": f"{TOKEN} is invalid"}, 401))
    with pytest.raises(bibfed.AuthError, match="Check your token") as raised:
        bibfed.search("x")
    assert raised.value.__cause__
    assert TOKEN not in "".join(traceback.format_exception(raised.value))


def test_an_oversized_reply_is_asked_for_in_smaller_pages(serve, monkeypatch):
    monkeypatch.setattr(exchange, "MAX_REPLY_BYTES", 100_000)
    server = serve("ads", papers(300))
    assert len(bibfed.search("neutrino", limit=300)) == 300
    first, second, *_ = (int(each.param("rows")) for each in server.requests)
    assert second < first


def test_a_token_that_http_cannot_carry_is_not_shown(serve, monkeypatch):
    serve("ads", [])
    monkeypatch.setenv("ADS_API_TOKEN", "first-half\nsecond-half")
    command = run("search", "x")
    assert command.exit_code == 1
    assert "half" not in command.stderr


@pytest.mark.parametrize("ascending", [False, True])
@pytest.mark.parametrize(
    ("sort", "field"), [("citations", "citation_count"), ("popularity", "read_count")]
)
def test_sorts(serve, sort, field, ascending):
    works = [paper(n, read_count=n * 7 % 20) for n in range(20)]
    serve("ads", works)
    expected = sorted(works, key=lambda work: getattr(work, field), reverse=not ascending)
    assert codes(bibfed.search("neutrino", limit=5, sort=sort, ascending=ascending)) == codes(
        expected[:5]
    )


def test_filters_and_choice_of_fields(serve):
    server = serve("ads", [paper(1), paper(2, refereed=False), paper(3)])
    command = run(
        *("search", "neutrino", "-f", "jsonl", "--option", "ads.property=refereed"),
        *("--option", "ads.filter=citation_count:[2 TO *]", "--option", "ads.fields=title"),
    )
    (row,) = map(json.loads, command.stdout.splitlines())
    assert (row["title"], row["authors"]) == ("Neutrino study 3", [])
    assert len(server.requests[0].params["fq"]) == 2


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"fields": "titel"}, "'title'"),
        ({"colection": "x"}, "'collection'"),
        ({"snippets": 9}, "1 to 4"),
    ],
)
def test_a_bad_option_is_bad_input_and_costs_no_request(serve, options, message):
    servers = [serve("ads", []), serve("arxiv", [])]
    with pytest.raises(InputError, match=message):
        bibfed.search("x", options={"ads": options})
    assert [server.requests for server in servers] == [[], []]


def test_facets_with_limit_and_minimum_count(serve):
    names = ["Aa", "Aa", "Aa", "Bb", "Bb", "Cc"]
    serve("ads", [paper(n, authors=[Author(name, "X.")]) for n, name in enumerate(names)])
    counted = Client().facets("neutrino", ["author", "year"], min_count=2)["ads"]
    assert counted == {"author": [("Aa, X", 3), ("Bb, X", 2)], "year": [("2016", 6)]}
    lines = run("facets", "neutrino", "--by", "author", "-n", 2).stdout.splitlines()
    assert [line.count("█") for line in lines] == [0, 50, 33, 0]
    assert "Did you mean 'year'" in run("facets", "neutrino", "--by", "yaer").stderr


def test_citations_and_references(serve):
    cites = {"cites": {"keys": [paper(1).identifiers[0].key]}}
    serve("ads", [paper(1), paper(2, extra=cites), paper(3, extra=cites)])
    serve("arxiv", papers(5))
    assert codes(Client().citations(paper(1).doi, sort="citations")) == codes([paper(3), paper(2)])
    assert codes(Client().references(paper(2).arxiv)) == [paper(1).bibcode]
    assert len(run("citations", paper(1).bibcode, "-f", "jsonl").stdout.splitlines()) == 2
    with pytest.raises(bibfed.NotFoundError):
        Client().citations(paper(4).arxiv)


def test_metrics_and_export_take_any_identifier(serve):
    serve("ads", papers(3))
    ads = Client().source("ads")
    metrics = ads.metrics([paper(1).doi, paper(2)], ["basic"])
    assert metrics["basic stats"]["number of papers"] == 2
    text = ads.export([paper(2).arxiv, paper(1).bibcode], "ris")
    assert text.index("study 2") < text.index("study 1")
    with pytest.warns(IncompleteWarning, match="1 of the bibcodes"):
        ads.export([paper(1), paper(9)])
    with pytest.raises(bibfed.NotFoundError):
        ads.metrics(paper(9))
    command = run("ads", "export", paper(1).doi, paper(9).doi)
    assert command.exit_code == 3
    assert paper(9).doi in command.stderr
    assert "skipped bibcodes" in json.loads(run("ads", "metrics", paper(1).doi).stdout)


def test_metrics_follow_a_former_bibcode(serve):
    former = "2016arXiv160902927L"
    server = serve("ads", [with_ids(1, "2017ApJ...835..100L", former), paper(2)])
    ads = Client().source("ads")

    def count(*works):
        return ads.metrics(works, ["basic"])["basic stats"]["number of papers"]

    assert (count(paper(2)), len(server.requests)) == (1, 1)
    assert (count(former), count(former, paper(2)), count(former, "2017ApJ...835..100L")) == (
        1,
        2,
        1,
    )
    with pytest.warns(IncompleteWarning, match=paper(9).bibcode):
        assert count(former, paper(9)) == 1


def test_a_404_from_export_means_not_found_only_if_the_works_are_unknown(serve):
    server = serve("ads", papers(3))
    ads, app = Client().source("ads"), server.app
    with pytest.raises(bibfed.NotFoundError, match=paper(9).bibcode):
        ads.export(paper(9))
    failures = [Response.json({"error": "no result from solr"}, 404)] * 6
    server.app = lambda each: failures.pop() if failures and "export" in each.path else app(each)
    with pytest.raises(bibfed.TransientError, match="export failed"):
        ads.export(paper(1))
    assert "study 1" in ads.export(paper(1))


def test_a_native_query_goes_to_one_source_and_the_translation_to_the_rest(serve):
    ads, arxiv = serve("ads", papers(3)), serve("arxiv", papers(3))
    bibfed.search(Q.title("neutrino"), native={"ads": "abs:study year:2016"})
    assert ads.requests[0].param("q") == "abs:study year:2016"
    assert arxiv.requests[0].param("search_query") == "ti:neutrino"


@pytest.mark.parametrize("enabled", [True, False])
def test_reading_a_page_leaves_the_garbage_collector_as_it_was(serve, request, enabled):
    request.addfinalizer(gc.enable)
    (gc.enable if enabled else gc.disable)()
    one_doc(serve, bibcode=paper(1).bibcode)
    serve("ads", app=lambda _: Response.json({"response": 7}))
    with pytest.raises(bibfed.TransientError):
        bibfed.search("y")
    assert gc.isenabled() == enabled


def test_a_local_check_gets_its_fields_whatever_the_option_asks_for(serve):
    serve("ads", papers(2))
    options = {"ads": {"fields": "title"}}
    assert len(Client().search("primary_category:hep-ph", options=options)) == 2
