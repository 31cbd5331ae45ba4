"""Checks of the real services, for maintainers who have a network: `pytest --live -m live`."""

import pytest

from bibfed import Client, Q

pytestmark = pytest.mark.live
ARXIV_ID, DOI = "1602.03837", "10.1103/PhysRevLett.116.061102"


@pytest.fixture(params=["arxiv", "ads", "inspire", "crossref"])
def client(request):
    with Client([request.param], strict=True) as client:
        (source,) = client.sources()
        if not source["ready"]:
            pytest.skip(source["problem"])
        yield client


def test_a_search_finds_a_known_paper(client):
    query = Q.title("Observation of Gravitational Waves from a Binary Black Hole Merger")
    assert any(work.has(DOI) for work in client.search(query & Q.year(2016), limit=3))


def test_a_doi_is_found_and_an_unknown_one_is_not(client):
    answers = client.resolve([DOI, "10.5555/no-such-work-0000"])
    assert [answer.status for answer in answers] == ["found", "not_found"]


@pytest.mark.parametrize("client", ["arxiv", "ads"], indirect=True)
def test_negation_keeps_its_meaning(client):
    query = Q.title("neutrino") & (Q.title("mass") | ~Q.title("solar")) & Q.year(2016)
    works = client.search(query, limit=50)
    assert len(works) == 50
    assert sum(map(query.matches, works)) >= 40  # The services also stem, and ADS has synonyms.


@pytest.mark.parametrize("client", ["ads"], indirect=True)
def test_ads_pages_by_cursor(client):
    works = list(
        client.stream("venue:ApJ year:2020", limit=2050, options={"ads": {"fields": "title"}})
    )
    assert len({work.bibcode for work in works}) == 2050
    assert client.get(ARXIV_ID).bibcode == "2016PhRvL.116f1102A"
