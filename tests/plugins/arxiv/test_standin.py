import io
import tarfile
from urllib.parse import urlencode
from xml.etree import ElementTree

import pytest
import requests

from bibfed.testing import Request, Server
from bibfed_arxiv.standin import StandIn
from tests.plugins.works import WORKS

ARXIV = StandIn(WORKS)


def ask(app=ARXIV, **params):
    return app(Request("GET", f"{app.path}?{urlencode(params)}"))


def texts(response, path):
    return [each.text for each in ElementTree.fromstring(response.body.encode()).findall(path)]


def found(**params):
    response = ask(**params)
    assert response.status == 200, response.body
    return "".join(each[-3] for each in texts(response, "{*}entry/{*}id"))


@pytest.mark.parametrize(
    ("query", "expected"),
    [
        ("ti:dark AND ti:energy", "1"),
        ("ti:matter AND ti:galaxy OR ti:waves", "2"),
        ("(ti:matter AND ti:galaxy) OR ti:waves", "23"),
        ("au:hinton ANDNOT ti:dark ANDNOT ti:matter", "23"),
        ("ti:quark ti:waves", "13"),
        ("ti:waves weigh", "13"),
        ("ti:(waves weigh)", "3"),
        ("ti:quark and ti:waves", "13"),
        ("nope:waves", ""),
        ("ti:dark OR NOT ti:matter", "1"),
        ("ti:dark AND NOT ti:matter", "1"),
        ("ANDNOT ti:dark", "3"),
        ('ti:"energy dark"', ""),
        ("ti:energy-dark", "1"),
        ("ti:f(weigh)", "1"),
        ("ti:energy AND ti:of", ""),
        ('ti:"energy of"', "13"),
        ('ti:"energy in Schrödinger"', "3"),
        ('ti:"energy Schrödinger"', ""),
        ("ti:galaxies", "2"),
        ("ti:galaxy*", ""),
        ("ti:galax?", "2"),
        ("co:page", ""),
        ("all:cosmology", "1"),
        ("all:2019", "1"),
        ('au:"G* Hinton"', "12"),
        ('doi:"10.1000/???(1)"', "1"),
        ('doi:"10.1000/A*"', ""),
        ("id:astro-ph/9901003*", "3"),
        ("all:galaxy", "12"),
        ("abs:galaxy", "1"),
        ("ti:ma?ter OR ti:qua*", "12"),
        ("ti:Schrodinger", ""),
        ("ti:Schrödinger", "3"),
        ("au:Muller AND au:Mueller AND au:Müller", "1"),
        ('au:"Geoffrey Hinton" AND au:"Hinton, Geoffrey"', "1"),
        ('au:"G Hinton"', "2"),
        ('au:"Anna Hinton"', ""),
        ("au:Hintons", ""),
        ("au:del_maestro", "2"),
        ("cat:cs", ""),
        ("cat:cs.*", "2"),
        ("cat:gr-qc", "1"),
        ("cat:astro-ph", "3"),
        ("cat:astro-ph*", "13"),
        ('doi:"10.1000/Abc(1)"', "1"),
        ('doi:"10.1000/abc(1)"', ""),
        ('doi:"10.1000/x-y"', ""),
        ("id:2003.00002", "2"),
        ("id:2003.00002v1 OR id:astro-ph/9901003", "2"),
        ('co:pages AND rn:"CERN-TH-7"', "2"),
        ("jr:astrophysical", "1"),
        ("submittedDate:[1999 TO 201901]", "3"),
        ("submittedDate:[1999 TO 201902010000]", "13"),
        ("submittedDate:[201901312359 TO 20200315]", "12"),
        ("lastUpdatedDate:[2022 TO 2022]", ""),
    ],
)
def test_queries(query, expected):
    assert "".join(sorted(found(search_query=query))) == expected


@pytest.mark.parametrize(
    ("params", "status"),
    [
        ({"search_query": ""}, 400),
        ({"search_query": "(ti:dark"}, 400),
        ({"search_query": "ti:dark) OR (ti:a"}, 400),
        ({"search_query": "ti:dark AND"}, 400),
        ({"search_query": "(ti:dark AND)"}, 400),
        ({"search_query": "()"}, 400),
        ({"search_query": 'ti:"dark\\"'}, 400),
        ({"search_query": "ti:*ark"}, 500),
        ({"search_query": 'all:"dark ||"'}, 500),
        ({"search_query": "ANDNOT (ti:a OR ti:b)"}, 500),
        ({"search_query": "submittedDate:2007*"}, 500),
        ({"search_query": "submittedDate:[2007+TO+2008]"}, 500),
        ({"search_query": "submittedDate:[2007-01-01 TO 2008-01-01]"}, 500),
        ({"search_query": "submittedDate:[2007 TO *]"}, 500),
        ({"id_list": "2003.00002,abc"}, 400),
        ({"id_list": "astro-ph/9901003v1"}, 500),
        ({"start": "x"}, 400),
        ({"sortBy": "date"}, 400),
        ({"max_results": 0}, 500),
        ({"start": 9991}, 500),
        ({"sortOrder": "up"}, 400),
        ({"start": 7600, "max_results": 2100}, 500),
    ],
)
def test_refusals_are_error_feeds(params, status):
    response = ask(**{"search_query": "ti:dark", **params})
    assert (response.status, texts(response, "{*}entry/{*}title")) == (status, ["Error"])


def test_sorts_and_pages():
    everything = {"search_query": "au:hinton"}
    assert found(**everything, sortBy="submittedDate") == "213"
    assert found(**everything, sortBy="lastUpdatedDate", sortOrder="ascending") == "321"
    assert found(**everything, sortBy="submittedDate", start=1, max_results=1) == "1"
    assert found(**everything, start=8000, max_results=2000) == ""
    assert found(search_query="ti:dark OR ti:matter") == "21"


def test_id_lists():
    assert found(id_list="2003.00002,0000.0000,1901.00001,2003.00002v1") == "12"
    assert found(id_list="arXiv:2003.00002,1901.00001v3") == ""
    assert found(id_list="2003.00002,1901.00001", search_query="ti:matter") == "2"
    first = ask(id_list="1901.00001v1")
    assert texts(first, "{*}entry/{*}id") == ["http://arxiv.org/abs/1901.00001v1"]
    assert texts(first, "{*}entry/{*}updated") == ["2019-01-31T23:59:30Z"]


def test_a_long_list_needs_post():
    ids = {"id_list": ",".join(["2003.00002"] * 400)}
    with Server(ARXIV) as server:
        refused = requests.get(server.url + ARXIV.path, ids, timeout=5)
        posted = requests.post(server.url + ARXIV.path, ids, timeout=5)
    assert (refused.status_code, refused.headers["Content-Type"]) == (400, "text/html")
    assert "2003.00002v1" in posted.text


def test_the_feed():
    response = ask(search_query="title:quark collaboration", max_results=7)
    assert "search_query=ti:quark OR all:collaboration&" in texts(response, "{*}title")[0]
    assert texts(response, "{*}itemsPerPage") + texts(response, "{*}totalResults") == ["7", "2"]
    assert texts(response, "{*}entry/{*}title")[0] == WORKS[0].title
    assert texts(response, ".//{*}name")[1:3] == ["Anna Müller", " Sky Collaboration"]
    assert texts(response, ".//{*}doi") == ["10.1000/Abc(1)"]


def test_downloads():
    pdf, source = (ARXIV(Request("GET", f"/{kind}/1901.00001")) for kind in ("pdf", "src"))
    assert pdf.body.startswith(b"%PDF-")
    assert "1901.00001v2.pdf" in pdf.headers["Content-Disposition"]
    with tarfile.open(fileobj=io.BytesIO(source.body)) as archive:
        assert archive.getnames() == ["main.tex"]
    names = ("astro-ph/9901003", "astro-ph/9901003v2", "1901.00009")
    assert [ARXIV(Request("GET", f"/pdf/{name}")).status for name in names] == [404, 200, 404]


def test_the_catalogue_is_the_default():
    assert texts(ask(StandIn(), search_query="au:Perelman"), ".//{*}name") == ["Grisha Perelman"]
    assert texts(ask(StandIn([]), search_query="au:Perelman"), "{*}totalResults") == ["0"]
