"""Every recorded reply, through the real backend, against a plain reading of its file."""

import json
import re
from itertools import chain

import pytest

from bibfed import Client, Notice, Record
from bibfed.plugin import PageRequest, words
from bibfed.testing import Response


@pytest.fixture
def replay(corpus, serve):
    def fetch(name):
        body = (corpus / "replies" / "inspire" / name).read_bytes()
        serve("inspire", app=lambda request: Response(body))
        with Client(["inspire"]) as client:
            return client.source("inspire").fetch(PageRequest("t x", size=100)), json.loads(body)

    return fetch


def values(data, key, part="value"):
    return [each[part] for each in data.get(key, ())]


def compare(record, data):
    own = [each for each in data.get("dois", ()) if each.get("material") != "erratum"]
    errata = [each["value"] for each in data.get("dois", ()) if each not in own]
    dois = dict.fromkeys(each["value"].lower() for each in own)
    assert [doi.lower() for doi in record.ids("doi")] == list(dois)
    assert record.notices == tuple(Notice("correction", doi) for doi in errata)
    assert list(record.ids("arxiv")) == values(data, "arxiv_eprints")
    external = data.get("external_system_identifiers", ())
    assert list(record.ids("bibcode")) == [e["value"] for e in external if e["schema"] == "ADS"]
    assert record.ids("inspire") == (str(data["control_number"]),)

    assert words(record.title) == words(data["titles"][0]["title"])
    assert len(record.extra["inspire"].get("alternate_titles", ())) + 1 == len(
        {" ".join(each.split()) for each in values(data, "titles", "title")}
    )
    assert words(record.abstract) == words(re.sub("</?[a-z]+>", "", data["abstracts"][0]["value"]))

    people = record.authors[: len(data["authors"])]
    for author, given in zip(people, data["authors"], strict=True):
        assert sorted(words(author.name)) == sorted(words(given["full_name"]))
        assert set(author.affiliations) == set(values(given, "affiliations"))
        orcids = [each["value"] for each in given.get("ids", ()) if each["schema"] == "ORCID"]
        assert author.orcid == next(iter(orcids), None)
    groups = [author.name for author in record.authors[len(people) :]]
    assert groups == [f"{name} Collaboration" for name in values(data, "collaborations")]

    journals = [each for each in data.get("publication_info", ()) if "journal_title" in each]
    if journals:
        place = journals[0]
        assert (record.type, record.venue) == ("article", place["journal_title"])
        assert (record.year, record.volume) == (place["year"], place["journal_volume"])
        assert record.issue == place.get("journal_issue")
        assert record.pages.split("-")[0] == (place.get("artid") or place["page_start"])
    assert record.date
    assert record.categories == tuple(chain(*values(data, "arxiv_eprints", "categories")))
    assert set(record.keywords) == {" ".join(each.split()) for each in values(data, "keywords")}
    assert set(record.report_numbers) == set(values(data, "report_numbers"))
    assert bool(record.comment) == ("public_notes" in data)
    assert record.citation_count == data["citation_count"]
    assert bool(record.refereed) == data.get("refereed", False)
    assert list(record.extra["inspire"].get("texkeys", ())) == data.get("texkeys", [])


def test_every_recorded_reply_maps_with_nothing_lost(corpus, replay):
    index = (corpus / "replies" / "inspire" / "index.jsonl").read_text().splitlines()
    assert index
    for entry in map(json.loads, index):
        page, reply = replay(entry["file"])
        listing = reply.get("hits", {"hits": [reply], "total": 1})
        assert page.total == listing["total"]
        for record, hit in zip(page.records, listing["hits"], strict=True):
            compare(record, hit["metadata"])
            assert "@" not in json.dumps(record.to_dict()["authors"])
            assert Record.from_dict(record.to_dict()) == record


@pytest.mark.parametrize(
    ("name", "kind", "date"),
    [
        ("record_article.json", "article", "2025-02-10"),
        ("record_erratum_no_arxiv.json", "article", "2021-09-27"),
        ("record_conference_no_arxiv.json", "inproceedings", "2019-06-21"),
        ("search_theses_page1.json", "thesis", "2024"),
    ],
)
def test_type_and_date_are_the_cited_versions(replay, name, kind, date):
    record = replay(name)[0].records[0]
    assert (record.type, str(record.date)) == (kind, date)
