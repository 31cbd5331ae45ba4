import datetime as dt
import gzip
import json
import re
from dataclasses import replace

import pytest

import bibfed
from bibfed import Author, Client, Identifier, IncompleteWarning, Notice, PartialDate, Q
from bibfed.plugin import Reply
from bibfed.testing import Response
from bibfed_arxiv import taxonomy
from bibfed_arxiv.backend import Arxiv
from bibfed_arxiv.taxonomy import Taxonomy
from tests.helpers import only, paper, papers, run
from tests.transport.faults import inject


def ids(records):
    return [record.arxiv for record in records]


def with_id(number, arxiv_id, version=None, **changes):
    return paper(number, identifiers=[Identifier("arxiv", arxiv_id, version)], **changes)


def signed(number, *names):
    return paper(number, authors=[Author.parse(name) for name in names])


class TestFaultsThatUsersOfOtherClientsReported:
    @pytest.mark.parametrize(("count", "requests"), [(25, 1), (642, 4)])
    def test_more_ids_than_fit_a_default_page_or_a_url(self, serve, count, requests):
        works = papers(count)
        server = serve("arxiv", works)
        assert ids(bibfed.resolve(ids(works)).records) == ids(works)
        assert len(server.requests) == requests

    @pytest.mark.parametrize("scheme", ["http", "https"])
    def test_a_total_that_counts_an_unknown_id(self, serve, scheme):
        server = serve("arxiv", [paper(1)])
        app = server.app

        def counts_unknown_ids(request):
            asked = len(request.param("id_list").split(","))
            body = re.sub(r"totalResults>\d+", f"totalResults>{asked}", app(request).body, count=1)
            return Response(body.replace("<id>https:", f"<id>{scheme}:", 1))

        server.app = counts_unknown_ids
        answers = bibfed.resolve(["0000.0000", "1707.08567", paper(1).arxiv])
        assert [each.status for each in answers] == ["invalid", "not_found", "found"]

    def test_a_legacy_id_keeps_its_archive(self, serve):
        serve("arxiv", [with_id(1, "quant-ph/0112019"), with_id(2, "hep-th/0112019")])
        record = Client().get("quant-ph/0112019")
        assert Client().get(record.arxiv).title == record.title == "Neutrino study 1"

    def test_a_short_page_advances_by_the_entries_received(self, serve, monkeypatch):
        monkeypatch.setattr(Arxiv, "page_size", 30)
        server = serve("arxiv", papers(70))
        inject(server, lambda _, request: "short page" if request.param("start") == "30" else None)
        assert len(bibfed.search("neutrino", limit=None)) == 70
        assert [each.param("start") for each in server.requests] == ["0", "30", "30", "40"]

    def test_an_empty_page_is_retried_and_then_declared(self, serve, monkeypatch):
        monkeypatch.setattr(Arxiv, "page_size", 30)
        server = serve("arxiv", papers(70))
        inject(server, lambda number, _: "empty page" if number else None)
        with pytest.warns(IncompleteWarning, match="tried 5 times"):
            assert len(bibfed.search("neutrino", limit=None)) == 30

    def test_john_smith_is_one_person(self, serve):
        server = serve("arxiv", [signed(1, "John Smith"), signed(2, "John Doe", "Ann Smith")])
        assert ids(bibfed.search(Q.author("John Smith"))) == [paper(1).arxiv]
        assert 'au:"John* Smith"' in server.requests[0].param("search_query")

    @pytest.mark.parametrize("dates", ["year:2016", "submittedDate:2016*"])
    def test_a_date_range_has_full_bounds_and_is_encoded_once(self, serve, dates):
        server = serve("arxiv", [paper(1), paper(20_000)])
        assert ids(bibfed.search(f"neutrino {dates}")) == [paper(1).arxiv]
        assert "[201601010000 TO 201701010000]" in server.requests[0].param("search_query")

    def test_free_text_with_an_unclosed_bracket(self, serve):
        serve("arxiv", [paper(1, title="Avaliação de modelos (parte um)"), paper(2)])
        for query in ("Avaliação de modelos (parte", Q.title("modelos (parte")):
            assert ids(bibfed.search(query)) == [paper(1).arxiv]

    @pytest.mark.parametrize("fault", ["200 rate exceeded", "406"])
    def test_throttling_is_waited_out_and_then_raised(self, serve, fault):
        server = serve("arxiv", [paper(1)])
        inject(server, lambda number, _: fault if number < 7 else None)
        with pytest.raises(bibfed.RateLimitError):
            bibfed.search("neutrino")
        assert len(bibfed.search("neutrino")) == 1
        assert server.requests[0].headers["accept"]

    def test_an_unrelated_hit_is_not_taken_for_a_doi(self, serve):
        server = serve("arxiv", [paper(1)])
        app = server.app
        server.app = lambda request: app(
            replace(request, target="/api/query?search_query=neutrino")
        )
        assert bibfed.resolve("10.5555/absent")[0].status == "not_found"

    def test_a_collaboration_stays_whole(self, serve):
        serve("arxiv", [signed(1, "The X Collaboration", "A. Member")])
        lead = bibfed.search("neutrino")[0].authors[0]
        assert lead == Author("The X Collaboration", is_collaboration=True)

    def test_a_withdrawn_paper_has_no_pdf(self, serve, tmp_path):
        comment = "This paper has been withdrawn by the author"
        serve("arxiv", [paper(1, notices=[Notice("withdrawal")], comment=comment)])
        command = run("arxiv", "download", paper(1).arxiv, "--to", tmp_path)
        assert (command.exit_code, list(tmp_path.iterdir())) == (1, [])
        assert "no PDF" in command.stderr
        assert bibfed.search("neutrino")[0].notices == (Notice("withdrawal"),)


@pytest.mark.parametrize("name", ["Hinton, G.", "G. Hinton", "Geoffrey Hinton"])
def test_each_form_of_a_name_finds_the_papers(serve, name):
    others = [signed(3, "Alice Hinton"), signed(4, "Geoffrey Other")]
    serve("arxiv", [signed(1, "Geoffrey E. Hinton"), signed(2, "G. Hinton"), *others])
    assert sorted(ids(bibfed.search(Q.author(name)))) == [paper(1).arxiv, paper(2).arxiv]


@pytest.mark.parametrize("ascending", [False, True])
@pytest.mark.parametrize("sort", ["date", "updated"])
def test_sorts(serve, sort, ascending):
    works = [paper(n, updated=PartialDate(2020, 1, 1 + n * 7 % 20)) for n in range(20)]
    serve("arxiv", works)
    expected = sorted(works, key=lambda work: getattr(work, sort), reverse=not ascending)
    assert ids(bibfed.search("neutrino", limit=5, sort=sort, ascending=ascending)) == ids(
        expected[:5]
    )


def test_a_search_for_recent_revisions_stops_at_the_cut_off(serve):
    works = [
        paper(n, updated=PartialDate(2024 if n % 100 == 0 else 2020, 1, 1)) for n in range(3000)
    ]
    server = serve("arxiv", works)
    results = bibfed.search("neutrino updated:2023..", limit=None)
    assert (len(results), results.complete, len(server.requests)) == (30, True, 1)


def test_specific_versions(serve):
    versions = [with_id(1, "1601.00001", n, comment=f"take {n}") for n in (1, 2)]
    serve("arxiv", versions)
    assert [Client().get(f"1601.00001{v}").comment for v in ("", "v1")] == ["take 2", "take 1"]
    with pytest.raises(bibfed.NotFoundError):
        Client().get("1601.00001v9")


def test_a_legacy_version_that_breaks_the_server_affects_only_itself(serve):
    serve("arxiv", [with_id(1, "hep-th/9711200", 1), with_id(1, "hep-th/9711200", 2), paper(2)])
    asked = ["hep-th/9711200v1", paper(2).arxiv]
    assert [each.status for each in bibfed.resolve(asked)] == ["found", "found"]
    with pytest.warns(IncompleteWarning):
        assert ids(bibfed.search(Q.identifier(asked))) == [paper(2).arxiv]


def test_an_id_that_the_server_refuses_affects_only_itself(serve):
    works = papers(40)
    server = serve("arxiv", works)
    app, bad = server.app, works[13].arxiv
    server.app = lambda r: Response("no", 400) if bad in r.target else app(r)
    with pytest.warns(IncompleteWarning):
        answers = bibfed.resolve(ids(works), to="arxiv")
    assert [each.input for each in answers if each.status != "found"] == [bad]


def test_a_query_filters_a_list_of_ids(serve):
    works = [paper(n, title=f"Neutrino {'odd' if n % 2 else 'even'}") for n in range(600)]
    server = serve("arxiv", works)
    listed = [f"{work.arxiv}v1" for work in works[:450]]
    results = bibfed.search(Q.identifier(listed) & Q.title("odd"), limit=None, sort="date")
    assert ids(results) == ids(works[449::-2])
    assert [each.param("search_query") for each in server.requests] == ["ti:odd"] * 3


def test_the_aps_spelling_of_a_lower_case_doi_is_tried_too(serve):
    doi = Identifier("doi", "10.1103/PhysRevD.89.084044")
    serve("arxiv", [paper(1, identifiers=[Identifier("arxiv", "1401.0001"), doi])])
    assert Client().get(doi.value.lower()).arxiv == "1401.0001"


def test_any_namespace_prefixes_and_several_dois_in_one_element(serve):
    feed = """<a:feed xmlns:a="http://www.w3.org/2005/Atom" xmlns:x="http://arxiv.org/schemas/atom"
        xmlns:os="http://a9.com/-/spec/opensearch/1.1/"><os:totalResults>1</os:totalResults>
        <a:entry><a:id>http://arxiv.org/abs/1204.4485v1</a:id>
        <a:author><a:name> :</a:name></a:author>
        <x:doi>10.1000/a, 10.1000/b;10.1000/a.</x:doi></a:entry></a:feed>"""
    serve("arxiv", app=lambda _: Response(feed))
    (record,) = bibfed.search("x")
    assert (record.title, record.authors, record.ids("doi")) == (
        None,
        (),
        ("10.1000/a", "10.1000/b"),
    )


def test_text_that_looks_like_markup_stays_whole(serve):
    feed = """<feed xmlns="http://www.w3.org/2005/Atom"
        xmlns:opensearch="http://a9.com/-/spec/opensearch/1.1/">
        <opensearch:totalResults>1</opensearch:totalResults>
        <entry><id>http://arxiv.org/abs/1204.4485v1</id>
        <title><![CDATA[Where x > <1]]></title></entry></feed>"""
    serve("arxiv", app=lambda _: Response(feed))
    assert bibfed.search("x")[0].title == "Where x > <1"


class TestPastTheWindow:
    def test_25000_hits_in_date_order_in_few_requests(self, serve):
        works = [only(work, "arxiv") for work in papers(25_000)]
        server = serve("arxiv", works)
        results = bibfed.search("neutrino", limit=None)
        assert (ids(results), results.complete) == (ids(works[::-1]), True)
        assert len(server.requests) <= 15
        assert "cannot keep the order by relevance" in results.reports["arxiv"].notes[0]

    @pytest.fixture
    def works(self, serve, monkeypatch):
        monkeypatch.setattr(Arxiv, "window", 100)
        monkeypatch.setattr(Arxiv, "page_size", 20)
        # Seven papers to a minute, so that each restart falls inside a tie.
        start = dt.datetime(2016, 1, 1)
        works = [
            paper(n, date=PartialDate.parse(start + dt.timedelta(seconds=9 * n)))
            for n in range(350)
        ]
        self.server = server = serve("arxiv", works)
        yield works
        assert (
            max(int(r.param("start")) + int(r.param("max_results")) for r in server.requests) == 100
        )

    @pytest.mark.parametrize("ascending", [False, True])
    def test_ties_are_neither_lost_nor_repeated(self, works, ascending):
        found = Client().stream("neutrino", sort="date", ascending=ascending)
        assert ids(found) == ids(works if ascending else works[::-1])

    @pytest.mark.parametrize(("sort", "at"), [("relevance", 1), ("date", 5)])
    def test_no_hits_after_a_restart_is_not_believed(self, works, sort, at):
        app = self.server.app
        nothing = Arxiv().stand_in([])
        self.server.app = lambda r: (nothing if len(self.server.requests) == at + 1 else app)(r)
        assert ids(bibfed.search("neutrino", limit=None, sort=sort)) == ids(works[::-1])

    def test_a_stream_keeps_relevance_for_as_long_as_it_can(self, works):
        with pytest.warns(bibfed.BibfedWarning, match="the rest follow by date"):
            found = ids(Client().stream("neutrino"))
        assert found[:100] == ids(bibfed.search("neutrino", limit=100))
        assert sorted(found) == ids(works)

    def test_the_last_updated_cannot_be_had_past_it(self, works):
        with pytest.warns(IncompleteWarning, match="only the first 100"):
            assert len(bibfed.search("neutrino", limit=200, sort="updated")) == 100


class TestTaxonomy:
    def test_counts_and_iteration(self):
        assert (len(taxonomy.CATEGORIES), len(taxonomy.LEGACY), len(taxonomy.ARCHIVES)) == (
            176,
            21,
            38,
        )
        assert (len(Taxonomy.cs), list(Taxonomy.hep_th)) == (40, [Taxonomy.hep_th])
        assert (len(taxonomy.GROUPS), len(taxonomy.ML_BROAD)) == (8, 16)

    def test_categories_know_their_place(self):
        category = Taxonomy.astro_ph.HE
        assert (category.group_name, category.archive.name) == ("Physics", "Astrophysics")
        assert {category: 1}[taxonomy.CATEGORIES["astro-ph.HE"]] == 1
        assert (Taxonomy.cmp_lg.successor, Taxonomy.stat.TH.alias_of) == ("cs.CL", "math.ST")

    def test_objects_work_in_queries(self):
        query = Q.category(Taxonomy.cs) & Q.category(taxonomy.HEP) & ~Q.category(Taxonomy.math.DG)
        assert Client(["arxiv"]).explain(query)["arxiv"].query == (
            "((cat:cs.* AND (cat:hep-ex OR cat:hep-lat OR cat:hep-ph OR cat:hep-th)) "
            "ANDNOT cat:math.DG)"
        )

    def test_the_command_lists_and_searches(self):
        rows = run("arxiv", "categories", "machine", "learning", "-f", "jsonl").stdout.splitlines()
        assert [json.loads(row)["id"] for row in rows] == ["cs.LG", "stat.ML"]
        assert len(run("arxiv", "categories", "astro-ph", "--current").stdout.splitlines()) == 7
        assert "Did you mean 'Cosmology'" in run("arxiv", "categories", "cosmolgy").stderr


class TestDownloads:
    def test_pdf_and_source_get_safe_names(self, serve, tmp_path):
        serve("arxiv", [with_id(1, "hep-th/9711200", 3)])
        arxiv = Client().source("arxiv")
        pdf = arxiv.download("arXiv:hep-th/9711200", tmp_path / "new")
        source = arxiv.download(Client().get("hep-th/9711200"), tmp_path, kind="source")
        assert (pdf.name, pdf.read_bytes()[:5]) == ("hep-th_9711200v3.pdf", b"%PDF-")
        assert source.name == "hep-th_9711200v3.tar.gz"

    @pytest.mark.parametrize(
        ("kind", "body"),
        [
            ("pdf", b"<html>busy</html>"),
            ("pdf", b"%PDF-1.4 cut"),
            ("source", gzip.compress(b"x" * 999, mtime=0)[:-9]),
        ],
    )
    def test_a_bad_body_never_replaces_a_good_file(self, serve, tmp_path, kind, body):
        serve("arxiv", app=lambda _: Response(body))
        (tmp_path / "1601.00001.pdf").write_text("good")
        with pytest.raises(bibfed.TransientError, match="not a whole"):
            Client().source("arxiv").download("1601.00001", tmp_path, kind=kind, overwrite=True)
        assert [path.read_text() for path in tmp_path.iterdir()] == ["good"]

    def test_the_server_does_not_choose_the_name(self, serve, tmp_path):
        headers = {"Content-Disposition": 'attachment; filename="../../x1v2.sh"'}
        serve("arxiv", app=lambda _: Response(b"%PDF-1.4 %%EOF", 200, headers))
        assert (
            Client().source("arxiv").download("1601.00001", tmp_path)
            == tmp_path / "1601.00001v2.pdf"
        )

    def test_a_private_source_is_no_matter_of_credentials(self, serve, tmp_path):
        serve("arxiv", app=lambda _: Response("<html>Source Not Public</html>", 403))
        with pytest.raises(bibfed.NotFoundError, match="keep its source private"):
            Client().source("arxiv").download("1601.00001", tmp_path, kind="source")
        with pytest.raises(bibfed.SourceError, match="refuses to send the PDF") as caught:
            Client().source("arxiv").download("1601.00001", tmp_path)
        assert not isinstance(caught.value, bibfed.AuthError)

    def test_files_come_from_the_export_host(self, tmp_path, monkeypatch):
        arxiv, asked = Client().source("arxiv"), []
        monkeypatch.setattr(
            arxiv.http, "get", lambda url, **_: asked.append(url) or Reply(200, b"%PDF- %%EOF")
        )
        arxiv.download("1601.00001", tmp_path)
        assert asked == ["https://export.arxiv.org/pdf/1601.00001"]

    def test_one_bad_id_leaves_the_rest(self, serve, tmp_path):
        serve("arxiv", [paper(1)])
        command = run("arxiv", "download", "nonsense", paper(1).arxiv, "--to", tmp_path)
        assert (command.exit_code, len(list(tmp_path.iterdir()))) == (3, 1)
