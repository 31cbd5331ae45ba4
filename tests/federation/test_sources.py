"""A client's life: starting sources, sharing a backend, and closing."""

import threading
from concurrent.futures import ThreadPoolExecutor

import pytest

import bibfed
from bibfed import BibfedError, BibfedWarning, Client, IncompleteWarning, SettingsError
from bibfed.plugin import Page
from bibfed.testing import Response
from tests.federation.support import Memory
from tests.helpers import paper, papers, wait_for


class Remote(Memory):
    """Answers with the URL that it would ask."""

    url = "https://example.org"

    def fetch(self, request):
        return Page([paper(1, title=self.http.url)], 1)

    def stand_in(self, records=None):
        return lambda request: None


@pytest.mark.parametrize("sandbox_first", [True, False])
def test_a_backend_in_two_clients_keeps_each_one_s_connection(sandbox_first):
    backend = Remote([])
    with Client([backend], sandbox=True) as sandboxed, Client([backend]) as real:
        for client in [sandboxed, real] if sandbox_first else [real, sandboxed]:
            client.search("x")
        assert sandboxed.search("x")[0].title.startswith("http://127.0.0.1")
        assert real.search("x")[0].title == "https://example.org"


def test_a_backend_serves_one_client_after_another_itself():
    backend = Memory([])
    for _ in range(2):
        with Client([backend]) as client:
            assert client.source("memory") is backend
    assert Client([backend]).source("memory") is backend
    assert Client([backend]).source("memory") is backend


def test_repr_starts_nothing():
    before = threading.active_count()
    with Client(sandbox=True) as client:
        assert repr(client) == "<Client ads, arxiv (sandbox)>"
        assert threading.active_count() <= before
    assert repr(client) == "<Client ads, arxiv (sandbox)>"


def test_closing_a_client_ends_a_search_on_another_thread(serve):
    server = serve("arxiv", app=lambda request: Response("busy", 503, {"Retry-After": "30"}))
    client = Client()
    with ThreadPoolExecutor() as pool:
        search = pool.submit(client.search, "neutrino", enrich=True)
        wait_for(lambda: server.requests)
        client.close()
        with pytest.raises(BibfedError, match="closed"):
            search.result(20)
    assert len(server.requests) == 1


def test_a_backend_that_fails_to_close_costs_no_result():
    class Stuck(Memory):
        def close(self):
            raise OSError("busy")

    with pytest.warns(BibfedWarning, match="failed to close: OSError: busy"):
        assert len(bibfed.search("neutrino", sources=[Stuck(papers(2))])) == 2


def test_a_new_call_opens_a_closed_client_again():
    with Client(["arxiv"], sandbox=True) as client:
        first = client.search("gravitational")
    with client:
        assert client.search("gravitational") == first


def test_an_open_client_sees_a_library_that_was_made_meanwhile():
    with Client([Memory(papers(2))]) as client:
        assert len(client.search("neutrino", new=True)) == 2
        assert client.library() is None
        Client().save([paper(0)])
        assert len(client.search("neutrino", new=True)) == 1
        assert client.library().holds(papers(2)) == [True, False]


def test_a_source_can_be_asked_for_by_its_class():
    from bibfed_arxiv.backend import Arxiv

    with Client(sandbox=True) as client:
        assert client.source(Arxiv) is client.source("arxiv")
    with pytest.raises(SettingsError, match="not served by Arxiv"):
        Client([Memory([], "arxiv")]).source(Arxiv)


def test_a_stand_in_s_records_are_marked_and_others_are_not():
    with Client(["arxiv", Memory(papers(1))], sandbox=True) as client:
        marked = ["sandbox" in client.get(each).extra for each in ("1602.03837", paper(0).doi)]
    assert marked == [True, False]


def test_a_search_for_new_works_leaves_the_library_out_and_gives_up_in_the_end(monkeypatch):
    Client().save(papers(30))
    monkeypatch.setattr("bibfed.federation.search.run._MAX_HELD", 10)
    with pytest.warns(IncompleteWarning, match="11 hits that are not new"):
        results = Client([Memory(papers(31)), "local"]).search("neutrino", new=True)
    assert list(results.reports) == ["memory"]


@pytest.mark.parametrize("source", ["arxiv", "ads", "inspire", "crossref"])
def test_an_author_list_that_the_sandbox_cut_short_is_marked(source):
    with Client([source], sandbox=True) as client:
        assert client.get("10.1103/PhysRevLett.116.061102").more_authors


def test_a_source_that_only_looks_up_says_so_when_searched():
    with pytest.raises(BibfedError, match="datacite: it only looks up identifiers"):
        Client(["datacite"], sandbox=True).search("astropy")
