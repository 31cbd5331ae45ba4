"""Volume, page, bibstem and the other optional fields, through Client and the stand-in."""

import datetime as dt

import pytest

from bibfed import Author, Client, Identifier, PartialDate, Q
from bibfed.query.planner import plan
from bibfed_ads.dialect import AdsDialect
from bibfed_ads.standin import StandIn
from tests.helpers import paper, run
from tests.plugins.ads.answers import documents, stop_words

ORCID = "0000-0002-1694-233X"
TODAY = dt.datetime.now(dt.UTC).date()


def coded(bibcode):
    return {"identifiers": [Identifier("bibcode", bibcode)]}


WORKS = {
    "main": {"volume": "7", "pages": "12-19", **coded("2016ApJ.....7...12X")},
    "letter": {"volume": "7", "pages": "L12", **coded("2016ApJ.....7L..12X")},
    "six": {"volume": "8", "pages": "061102", **coded("2016A&A.....8f1102X")},
    "five": {"volume": "8", "pages": "06027", "categories": ["gr-qc", "hep-th"]},
    "three": {"volume": "8", "pages": "025", "categories": ["hep-th", "gr-qc"]},
    "range": {"volume": "9", "pages": "896-898", "extra": {"ads": {"page": ["896-898"]}}},
    "claimed": {"authors": [Author("Okafor", "N.", orcid=ORCID)]},
    "body": {"extra": {"ads": {"body": "We ran the Zorblat sampler."}}},
    "old": {"date": PartialDate(2001, 3, 15)},
    "new": {"date": PartialDate.parse(TODAY - dt.timedelta(3))},
}


@pytest.mark.parametrize(
    ("query", "expected"),
    [
        ("volume:7", "main letter"),
        ("volume:07 page:012", "main"),
        ("page:l12", "letter"),
        ("page:061102", "six"),
        ("page:61102 OR page:6027 OR page:25", "six five three"),
        ("page:896", "range"),
        ("page:89 OR page:898 OR page:0", ""),
        ("volume:8 -page:25", "six five"),
        ("bibstem:apj", "main"),
        ("bibstem:ApJL OR bibstem:A&A", "letter six"),
        (f"orcid:https://orcid.org/{ORCID.lower()}", "claimed"),
        ("volume:8 database:Astronomy", "six"),
        ('full:"the Zorblat sampler"', "body"),
        ("full:the of", ""),
        ("primary_category:gr-qc", "five"),
        ("cat:gr-qc -primary_category:gr-qc", "three"),
        ("added:7d", "new"),
        ("added:2d", ""),
        ("added:2001-03-15", "old"),
        ("added:..2001-03", "old"),
        ("added:..2001-03-14", ""),
    ],
)
def test_a_field_finds_what_it_means(serve, query, expected):
    records = {name: paper(n, **fields) for n, (name, fields) in enumerate(WORKS.items())}
    serve("ads", list(records.values()))
    with Client(["ads"], strict=True) as client:
        found = {each for work in client.search(query, limit=50) for each in work.ids("bibcode")}
    assert " ".join(name for name, each in records.items() if each.bibcode in found) == expected


def test_35_references_fit_one_request():
    pages = ["1009", "565", "L12", "061102", "27", "A123", "306"] * 5
    groups = (f"(volume:{100 + n} page:{page} year:2015..2017)" for n, page in enumerate(pages))
    (part,) = plan(Q.parse(" OR ".join(groups)), AdsDialect())
    assert part.check is None


@pytest.mark.parametrize(
    "arguments", [["database:astronomie"], ["waves", "--option", "ads.collection=astronomie"]]
)
def test_an_unknown_collection_is_an_error(arguments):
    command = run("search", "--sandbox", *arguments)
    assert command.exit_code == 2
    assert "ADS has no collection 'astronomie'. Did you mean 'astronomy'?" in command.stderr


def test_each_document_of_the_corpus_is_found_by_its_volume_and_page(corpus, serve):
    records = documents(corpus)
    serve("ads", app=StandIn(records, stop_words=stop_words(corpus)))
    docs = [each.extra["ads"] for each in records]
    docs = [doc for doc in docs if doc["volume"] and doc["page"]]
    query = " OR ".join(
        f"(volume:{doc['volume']} page:{doc['page'][0].lstrip('0')} year:{doc['year']})"
        for doc in docs
    )
    with Client(["ads"], strict=True) as client:
        found = {each for work in client.search(query, limit=999) for each in work.ids("bibcode")}
    assert len(docs) > 90
    assert {doc["bibcode"] for doc in docs} - found == set()
