import pytest

from bibfed import Client, Identifier, IncompleteWarning, Notice, SettingsError
from bibfed.plugin import PageRequest, Reply
from bibfed.testing import Response
from tests.helpers import only, paper, papers


def with_dois(number, *dois, **changes):
    return paper(number, identifiers=[Identifier("doi", doi) for doi in dois], **changes)


def test_dois_go_in_batches(serve):
    works = papers(120)
    server = serve("crossref", works)
    answers = Client().resolve([work.doi.upper() for work in works])
    assert [answer.record.title for answer in answers] == [work.title for work in works]
    assert len(server.requests) == 3


def test_aliases_commas_and_unknown_dois_in_one_batch(serve):
    odd = ["10.5555/a,b", "10.5555/a/../b", "10.5555/a?b#c%zz"]
    works = [with_dois(n, doi) for n, doi in enumerate(odd)]
    server = serve("crossref", [*works, with_dois(9, "10.5555/new", "10.5555/old")])
    *found, alias, unknown = Client().resolve([*odd, "10.5555/old", "10.5555/none"])
    assert [answer.record.doi for answer in found] == odd
    assert alias.record.ids("doi") == ("10.5555/new", "10.5555/old")
    assert unknown.status == "not_found"
    assert sum("none" in request.target for request in server.requests) == 2
    assert [Client().get(doi).doi for doi in odd] == odd


def test_a_web_servers_404_is_not_an_answer(serve):
    serve("crossref", app=lambda request: Response("<html>Not Found</html>", 404))
    with pytest.warns(IncompleteWarning):
        assert Client().resolve(["10.5555/x"])[0].status == "failed"


def test_a_publishers_link_gives_the_arxiv_id(serve):
    linked = [*only(paper(1), "arxiv").identifiers, Identifier("doi", "10.1103/example")]
    serve("crossref", [paper(1, identifiers=linked)])
    assert Client().get("10.1103/example").arxiv == paper(1).arxiv


def test_a_preprint_leads_to_its_published_version(serve):
    relation = {"is-preprint-of": [{"id-type": "doi", "id": paper(1).doi}]}
    draft = {"type": "preprint", "venue": None, "volume": None, "pages": None}
    preprint = with_dois(1, "10.1101/draft", **draft, extra={"crossref": {"relation": relation}})
    serve("crossref", [preprint, paper(1)])
    work = Client().get("10.1101/draft")
    assert (work.ids("doi"), work.venue) == ((paper(1).doi, "10.1101/draft"), paper(1).venue)


def test_a_retraction_shows_on_the_work_and_stays_apart_from_it(serve):
    update = {"update-to": [{"DOI": paper(1).doi, "type": "retraction"}]}
    notice = with_dois(1, "10.5555/notice", pages="900", extra={"crossref": update})
    serve("crossref", [paper(1, notices=[Notice("retraction", notice.doi)]), notice])
    found = {each.type: each for each in Client(["crossref"]).search("neutrino")}
    assert found["article"].notices == (Notice("retraction", notice.doi),)
    assert found["article"].ids("doi") == (paper(1).doi,)
    assert found["erratum"].ids("doi") == (notice.doi,)


def test_only_the_users_own_address_is_sent(serve, monkeypatch):
    server = serve("crossref", papers(3))
    Client().get(paper(0).doi)
    assert "mailto" not in server.requests[0].target + str(server.requests[0].headers)
    monkeypatch.setenv("BIBFED_CROSSREF_MAILTO", "me+lab@example.org")
    Client().get(paper(1).doi)
    assert server.requests[1].param("mailto") == "me+lab@example.org"
    monkeypatch.setenv("BIBFED_CROSSREF_MAILTO", "me")
    with pytest.raises(SettingsError, match="BIBFED_CROSSREF_MAILTO"):
        Client().get(paper(2).doi)


SLOWER = {"x-rate-limit-limit": "1", "x-rate-limit-interval": "2s"}


@pytest.mark.parametrize(
    ("own", "headers", "expected"),
    [
        ({}, {}, [1, 1, 1 / 5]),
        ({"mailto": "me@example.org"}, {}, [1 / 3, 1 / 3, 1 / 10]),
        ({"interval": 4}, {}, [4, 4, 4]),
        ({}, SLOWER, [1, 2, 1 / 5]),
    ],
)
def test_the_pace_of_lists_and_single_works(monkeypatch, own, headers, expected):
    source = Client(["crossref"], settings={"crossref": own}).source("crossref")
    intervals = []

    def get(path, params, *, accept, interval):
        intervals.append(interval)
        return Reply(200, b'{"message": {"DOI": "10.5555/x"}}', headers)

    monkeypatch.setattr(source.http, "get", get)
    for _ in range(2):
        source.fetch(PageRequest("query=x"))
    source.lookup([Identifier("doi", "10.5555/x")])
    assert intervals == expected
