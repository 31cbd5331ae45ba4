"""Replies recorded from the real service, if BIBFED_CORPUS names a folder of them."""

import json
import os
import re
from pathlib import Path

import pytest
from bibfed import Identifier, Record, SourceError
from bibfed.plugin import PageRequest, clean_text, words
from bibfed.testing import Response

from bibfed_openalex.records import FIELDS

FOLDER = Path(os.environ.get("BIBFED_CORPUS", "no corpus"), "replies", "openalex")
INDEX = FOLDER / "index.jsonl"
ENTRIES = list(map(json.loads, INDEX.read_text("utf-8").splitlines())) if INDEX.exists() else []


@pytest.mark.skipif(not ENTRIES, reason="set BIBFED_CORPUS to a folder of recorded replies")
@pytest.mark.parametrize("entry", ENTRIES, ids=[entry["file"] for entry in ENTRIES])
def test_a_recorded_reply_maps_with_nothing_lost(connect, entry):
    body = (FOLDER / entry["file"]).read_bytes()
    if entry["status"] != 200:
        client, _ = connect(lambda request: Response(body, entry["status"]))
        check_error(client, entry["status"], body)
        return
    data = json.loads(body)
    if "meta" in data and "results" not in data:
        # Counts by group, which this backend never asks for, must not pass for "no hits".
        client, _ = connect(lambda request: Response(body))
        with pytest.raises(SourceError, match="not the expected JSON"):
            client.search("anything")
        return
    works = data.get("results", [data])
    # Only what the backend selects is served, so a field that it forgot to ask for is missed.
    served = [{name: work[name] for name in FIELDS.split(",") if name in work} for work in works]
    page = {"meta": data.get("meta", {"count": 1}), "results": served}
    client, _ = connect(lambda request: Response.json(page if "filter" in request.params else data))
    backend = client.source("openalex")
    got = backend.fetch(PageRequest("title.search:anything", size=100))
    assert got.total == page["meta"]["count"]
    for record, work in zip(got.records, works, strict=True):
        check_work(record, work)
    if "id" in data:
        assert backend.lookup([Identifier.parse(data["id"])]) == got.records


def check_error(client, status, body):
    if status == 404:
        assert client.resolve("10.5555/unknown")[0].status == "not_found"
    else:
        with pytest.raises(SourceError, match=re.escape(json.loads(body)["message"][:30])):
            client.search("anything")


def check_work(record, work):
    assert Record.from_dict(record.to_dict()) == record
    for url in (work.get("id"), work.get("doi"), *(work.get("ids") or {}).values()):
        if re.match(r"https://(doi|openalex)\.org/", str(url)):
            assert record.has(url)
    assert record.to_dict()["extra"]["openalex"]["ids"] == work.get("ids", {})
    assert record.title == clean_text(work.get("title"))
    assert record.year == work.get("publication_year")
    assert record.citation_count == work.get("cited_by_count")
    assert bool(record.type) == bool(work.get("type"))
    assert bool(record.notices) == bool(work.get("is_retracted"))
    assert list(record.keywords) == [each["display_name"] for each in work.get("keywords") or ()]
    for author, entry in zip(record.authors, work.get("authorships", ()), strict=True):
        assert sorted(words(author.name)) == sorted(words(entry["raw_author_name"]))
        assert bool(author.orcid) == bool(entry["author"].get("orcid"))
        assert bool(author.affiliations) == bool(entry.get("raw_affiliation_strings"))
    if index := work.get("abstract_inverted_index"):
        by_position = {at: word for word, positions in index.items() for at in positions}
        assert record.abstract == clean_text(" ".join(map(by_position.get, sorted(by_position))))
    check_place(record, work)


def check_place(record, work):
    biblio = work.get("biblio") or {}
    assert (record.volume, record.issue) == (biblio.get("volume"), biblio.get("issue"))
    assert (record.pages or "").startswith(biblio.get("first_page") or "")
    assert (record.pages or "").endswith(biblio.get("last_page") or "")
    source = (work.get("primary_location") or {}).get("source") or {}
    if "10.48550/" not in (work.get("doi") or ""):
        assert record.venue == clean_text(source.get("display_name"))
    for place in work.get("locations") or ():
        assert not place["pdf_url"] or place["pdf_url"] in [link.url for link in record.links]
        if "arxiv.org/abs/" in (place["landing_page_url"] or ""):
            assert record.has(place["landing_page_url"])
