"""The plugin as a user meets it, once it is installed."""

import json
import subprocess
import sys

import bibfed
import pytest
from bibfed import Client, Identifier, Record
from bibfed.testing import Response

from bibfed_openalex.standin import StandIn

GW150914 = "10.1103/PhysRevLett.116.061102"


def command(*arguments):
    line = [sys.executable, "-m", "bibfed", *arguments, "--sandbox", "--format", "jsonl"]
    done = subprocess.run(line, capture_output=True, text=True, check=False)
    assert done.returncode == 0, done.stderr
    return [json.loads(row) for row in done.stdout.splitlines()]


def test_it_is_listed_with_its_origin():
    (row,) = command("sources", "--source", "openalex")
    assert (row["origin"], row["ready"]) == ("bibfed-openalex", True)
    assert row["capabilities"] == ["search", "lookup"]


def test_it_joins_a_federated_search():
    query = 'title:"binary black hole merger" year:2016'
    (work,) = command("search", query, "--source", "arxiv,ads,openalex")
    assert set(work["sources"]) == {"arxiv", "ads", "openalex"}
    assert set(work["identifiers"]) == {"arxiv", "doi", "bibcode", "openalex"}


@pytest.mark.parametrize(
    "text",
    ["W42", "w42", "openalex:W42", "https://openalex.org/W42", "api.openalex.org/works/w42."],
)
def test_its_ids_parse(text):
    identifier = Identifier.parse(text)
    assert identifier == Identifier("openalex", "W42")
    assert identifier.url == "https://openalex.org/W42"


def test_its_ids_merge_records():
    own = Identifier.parse("W42")
    (work,) = bibfed.merge([Record(title="Dust", identifiers=[own]), Record(identifiers=[own])])
    assert len(work.members) == 2


def test_its_ids_resolve_in_both_directions():
    with Client(["arxiv", "ads", "openalex"], sandbox=True) as client:
        (own,) = client.resolve(GW150914, to="openalex")[0].identifiers["openalex"]
        back, unknown = client.resolve([own, "W1"])
    assert (back.record.arxiv, back.record.bibcode) == ("1602.03837", "2016PhRvL.116f1102A")
    assert unknown.status == "not_found"


def test_a_merged_id_leads_to_its_successor(connect):
    service = StandIn([Record(title="Dust", identifiers=[Identifier.parse("W2")])])
    moved = Response(status=301, headers={"Location": "/works/W2"})
    client, _ = connect(lambda request: moved if request.path == "/works/W1" else service(request))
    assert client.get("W1").ids("openalex") == ("W2", "W1")


def test_dois_go_in_batches_except_those_that_would_break_one(connect):
    dois = [f"10.5555/{number}" for number in range(150)] + ["10.5555/a,b", "10.5555/c|d#e"]
    held = [Record(title=f"On {doi}", identifiers=[Identifier("doi", doi)]) for doi in dois]
    client, server = connect(StandIn(held))
    assert [answer.record.doi for answer in client.resolve(dois)] == dois
    assert len(server.requests) == 4


def test_a_long_list_of_dois_can_be_searched_for(connect):
    dois = [f"10.5555/{number}" for number in range(150)]
    held = [Record(title=f"On {doi}", identifiers=[Identifier("doi", doi)]) for doi in dois]
    client, _ = connect(StandIn(held))
    assert len(client.search(bibfed.Q.identifier(dois), limit=None)) == 150


def test_a_doi_outside_the_core_corpus_is_found_in_a_batch_too(connect):
    dois = ["10.5555/table", "10.5555/figure"]
    held = [Record(title=doi, type="dataset", identifiers=[Identifier("doi", doi)]) for doi in dois]
    client, _ = connect(StandIn(held))
    assert [answer.status for answer in client.resolve(dois)] == ["found", "found"]
    assert len(client.search(bibfed.Q.identifier(dois))) == 2


def test_two_arxiv_pages_on_one_work_give_no_arxiv_id(connect):
    ids = [Identifier.parse(text) for text in ("1204.4485", "1602.03837", "10.5555/1")]
    client, _ = connect(StandIn([Record(title="Dust", identifiers=ids)]))
    assert client.get("10.5555/1").arxiv is None


def test_a_spent_budget_fails_at_once(connect):
    spent = Response.json({"error": "Budget spent"}, 429, {"Retry-After": "30000"})
    client, server = connect(lambda request: spent)
    with pytest.raises(bibfed.QuotaError, match="resets at"):
        client.search("dust")
    assert len(server.requests) == 1
