import json
from urllib.parse import urlencode

import pytest

from bibfed.testing import Request
from bibfed_ads.standin import StandIn
from tests.plugins.works import WORKS

ADS = StandIn(WORKS)
TOKEN = {"authorization": "Bearer secret"}
ONE, TWO, THREE = (work.bibcode for work in WORKS[:3])


def ask(app=ADS, headers=TOKEN, **params):
    query = urlencode({"q": "*:*", "fl": "bibcode", **params}, doseq=True)
    return app(Request("GET", f"/v1/search/query?{query}", headers))


def reply(**params):
    return json.loads(ask(**params).body)


def digits(data):
    return "".join(doc["bibcode"][-2] for doc in data["response"]["docs"])


def post(path, **payload):
    response = ADS(Request("POST", f"/v1/{path}", TOKEN, json.dumps(payload).encode()))
    return response.status, json.loads(response.body)


@pytest.mark.parametrize(
    ("query", "expected"),
    [
        ("dark energy", "1"),
        ("matter OR waves energy", "3"),
        ("matter or waves and energy", "23"),
        ("dark NOT matter", "1"),
        ("dark AND NOT matter", "1"),
        ("+dark -title:matter", "1"),
        ("-dark", "3"),
        ("*:* NOT dark", "3"),
        ("energy OR -dark", "3"),
        ("energy AND (-dark)", ""),
        ("title:(matter OR waves)", "23"),
        ("title:matter galaxies", "2"),
        ('title:"energy dark"', ""),
        (r'title:"dark \"energy\""', "1"),
        ('title:"qua*"', "1"),
        (r'title:"qua\*"', ""),
        ("title:amp", ""),
        ("title:schrodinger", "3"),
        ("abs:galaxy", "12"),
        ("abstract:galaxy", "1"),
        ("=abs:galaxy", "2"),
        ("abs:agn", "12"),
        ("abs:AGN", "1"),
        ('keyword:"agn dark"', ""),
        ("hinton 1999", "3"),
        ('author:"Hinton, G"', "12"),
        ('author:"Hinton, Geoffrey"', "12"),
        ('author:"Hinton, Geoffrey X."', "2"),
        ('=author:"Hinton, G."', "2"),
        ('author:"Mueller" author:"Muller, A"', "1"),
        ('author:"Del Maestro"', "2"),
        ("author:Maestro", ""),
        ('author:"^Hinton"', "12"),
        ('first_author:"Sky Collaboration"', "3"),
        ("year:1999-2019", "3"),
        ("year:[2000 TO *]", "12"),
        ("pubdate:[2020-03 TO 2020-03]", "12"),
        ("pubdate:[2020-03-01 TO *]", ""),
        ("pubdate:[* TO 2020-03-00]", "3"),
        ("citation_count:[6 TO 50]", "1"),
        ("property:notrefereed doctype:eprint pubnote:pages", "2"),
        ("collection:physics", "1"),
        ('arxiv_class:"astro-ph*"', "13"),
        ('bibstem:"A&A" OR pub:/.*astrophysical.*/', "13"),
        ('identifier:("2019arXiv190100001H" OR "arXiv:2003.00002" OR "10.1000/XY")', "123"),
        ('identifier:"1901.00001v2"', ""),
        ('bibcode:"2019arXiv190100001H"', ""),
        ('doi:"10.1000/ABC(1)"', "1"),
        (f"citations(bibcode:{ONE})", "2"),
        ("references(matter) year:2020", "1"),
        ("matter AND in AND galaxy", ""),
        ("matter in a galaxy", "2"),
        ("matter AND title:in", "2"),
        ("matter AND (in OR (*:* AND title:in))", "2"),
        ("title:in", ""),
        ('title:"matter galaxy"', "2"),
        ('title:"[dark] energy"', ""),
        ('title:"energy b"', ""),
        ('title:"energy b"~2', "1"),
        ("title:DAR*", ""),
        (f'title:"galaxy matter {"dark " * 30}"', "2"),
        ("pub:astrophysical", ""),
        ('author:"Sky"', ""),
        ('waves AND author:"a b c d e f g"', "3"),
        ('arxiv_class:"astro.*"', "13"),
    ],
)
def test_queries(query, expected):
    assert digits(reply(q=query, sort="id desc")) == expected


@pytest.mark.parametrize(
    ("params", "message"),
    [
        ({"q": "object:M31"}, "undefined field"),
        ({"q": "identifier:10.1051/0004-6361:20066170"}, "SYNTAX"),
        ({"q": 'title:""'}, "SYNTAX"),
        ({"q": "(dark"}, "SYNTAX"),
        ({"q": "dark)"}, "SYNTAX"),
        ({"q": "title:or"}, "SYNTAX"),
        ({"q": "energy AND (NOT dark)"}, "SYNTAX"),
        ({"q": 'title:"$H_0$"'}, "last position"),
        ({"q": 'title:"|V|"'}, "regular expression"),
        ({"q": f'title:"{"x-ray " * 6}"'}, "too deep"),
        ({"q": " OR ".join(f"w{n}" for n in range(110))}, "nested clauses"),
        ({"q": "*ark"}, "WILDCARD"),
        ({"q": "year:[x TO y]"}, "Invalid value"),
        ({"q": 'author:"^Lau"'}, "nested clauses"),
        ({"q": ""}, "empty"),
        ({"cursorMark": "*"}, "uniqueKey"),
        ({"cursorMark": "*", "sort": "id desc", "start": 1}, "start=0"),
        ({"cursorMark": "AoE MQ==", "sort": "id desc"}, "cursorMark"),
        ({"facet": "true", "facet.field": ["year", "property"]}, "undefined field"),
    ],
)
def test_refusals(params, message):
    response = ask(**params)
    assert response.status == 400
    assert message in json.loads(response.body)["error"]["msg"]


def test_fields():
    names = "TITLE,author,aff,pubdate,doi,property,abstract,body,misspelt"
    assert reply(q="waves", fl=names)["response"]["docs"] == [
        {
            "title": ["Energy of Schrödinger waves"],
            "author": ["Sky Collaboration", "Hinton, Sam"],
            "aff": ["-", "-"],
            "pubdate": "1999-00-00",
            "doi": ["10.1000/x-y", "10.48550/arXiv.astro-ph/9901003"],
            "property": ["ARTICLE", "EPRINT_OPENACCESS", "ESOURCE", "OPENACCESS", "REFEREED"],
        }
    ]
    assert list(reply(fl="")["response"]["docs"][0]) == ["id"]
    assert "esources" not in reply(fl="*")["response"]["docs"][0]
    assert reply(fl="citation")["response"]["docs"] == [{"citation": [TWO]}, {}, {}]


def test_filters_sorts_and_pages():
    assert digits(reply(fq=["property:refereed", "year:2020"])) == "1"
    assert digits(reply(sort="citation_count desc")) == "312"
    assert digits(reply(sort="date asc,id asc", start=1)) == "21"
    assert digits(reply(sort="year asc,citation_count")) == "123"
    assert digits(reply(q="dark OR matter")) == "21"
    assert reply(rows=9999)["responseHeader"]["params"]["rows"] == "2000"


def test_a_cursor_stops_changing_at_the_end():
    cursors, pages = ["*"], []
    for _ in range(3):
        data = reply(sort="id desc", rows=2, cursorMark=cursors[-1])
        cursors.append(data["nextCursorMark"])
        pages.append(digits(data))
    assert pages == ["12", "3", ""]
    assert cursors[1] != cursors[2] == cursors[3]


def test_facets():
    def facet(field, **options):
        params = {f"facet.{name}": value for name, value in {"field": field, **options}.items()}
        return reply(q="dark", facet="true", **params)["facet_counts"]["facet_fields"].get(field)

    assert facet("year") == ["2020", 2, "1999", 0]
    assert facet("year", mincount=1) == ["2020", 2]
    assert facet("author_facet_hier", prefix="0/", limit=1) == ["0/Hinton, G", 2]
    assert facet("first_author_facet_hier", prefix="1/", limit=1)[0] == "1/Hinton, G/Hinton, G."
    assert facet("author") is None


def test_highlights():
    data = reply(q="quark", fl="id", hl="true")
    marked = {"title": ["Dark energy &amp; the &lt;b&gt; <em>quark</em>"]}
    assert data["highlighting"] == {data["response"]["docs"][0]["id"]: marked}
    (other,) = reply(q="quark", hl="true", **{"hl.q": "galaxy"})["highlighting"].values()
    assert other == {"abstract": ["We weigh <em>galaxies</em> with AGN."]}
    assert not any(reply(q="quark", hl="true", **{"hl.fragsize": 9})["highlighting"].values())


def test_tokens():
    strict = StandIn(WORKS, token="secret")
    headers = ("Bearer secret", "Bearer:secret", "Bearer wrong", "")
    assert [ask(strict, {"authorization": each}).status for each in headers] == [200, 401, 401, 401]
    assert ask(headers={}).status == 401


def test_each_endpoint_has_its_own_quota():
    app = StandIn(WORKS, quota=1)
    last, refused = ask(app), ask(app)
    assert (last.status, last.headers["X-RateLimit-Remaining"]) == (200, "0")
    assert (refused.status, int(refused.headers["Retry-After"]) > 0) == (429, True)
    assert app(Request("GET", f"/v1/export/ris/{ONE}", TOKEN)).body.startswith("TY  - JOUR")


def test_a_long_request_line_gets_html():
    assert ask(q="dark " * 900).body.startswith("<html>")


def test_bigquery_takes_literal_and_former_bibcodes():
    def bigquery(*codes):
        headers = {**TOKEN, "content-type": "big-query/csv"}
        body = "\n".join(["bibcode", *codes]).encode()
        response = ADS(Request("POST", "/v1/search/bigquery?q=*:*&fl=bibcode", headers, body))
        assert response.headers["X-RateLimit-Limit"] == "100"
        return digits(json.loads(response.body))

    assert bigquery(THREE, "2019arXiv190100001H") == "13"
    assert bigquery(THREE.replace("&", "%26")) == ""


def test_export():
    codes = [THREE, "unknown", "2019arXiv190100001H"]
    assert post("export/custom", bibcode=codes, format="%Y")[1]["export"] == "2020\n1999\n"
    kept = post("export/custom", bibcode=codes, format="%R", sort="no sort")[1]["export"]
    assert kept.split() == [THREE, ONE]
    bibtex = post("export/bibtex", bibcode=[ONE])[1]["export"]
    assert bibtex.startswith(f"@ARTICLE{{{ONE},")
    assert r"journal = {\apj}" in bibtex
    assert "Dark energy &amp;" in post("export/refxml", bibcode=[ONE])[1]["export"]
    assert post("export/bibtex", bibcode=["unknown"])[0] == 404


def test_metrics():
    _, data = post("metrics", bibcodes=[ONE, TWO, THREE, "unknown"])
    assert data["skipped bibcodes"] == ["unknown"]
    assert data["citation stats refereed"]["total number of citations"] == 550
    assert data["indicators"] == {"h": 3, "g": 3, "i10": 2, "i100": 1}
    assert post("metrics", bibcodes=[TWO, "2019arXiv190100001H"])[1]["skipped bibcodes"] == [
        "2019arXiv190100001H"
    ]
    assert "indicators" not in post("metrics", bibcodes=[ONE], types=["basic"])[1]
    status, data = post("metrics", bibcodes=["unknown"])
    assert (status, "Error" in data) == (200, True)
    assert post("metrics", bibcode=[ONE])[0] == 403
