"""Every recorded reply, through the real backend, against a plain reading of its file."""

import html
import json
import re

import pytest

from bibfed import Client, Identifier, Notice, Record, SourceError
from bibfed.plugin import PageRequest, words
from bibfed.testing import Response


@pytest.fixture
def recordings(corpus):
    folder = corpus / "replies" / "crossref"
    entries = map(json.loads, (folder / "index.jsonl").read_text().splitlines())
    return {e["file"]: Response((folder / e["file"]).read_bytes(), e["status"]) for e in entries}


@pytest.fixture
def replay(recordings, serve):
    server = serve("crossref", [])

    def backend(name):
        server.app = lambda request: recordings[name]
        return client.source("crossref")

    with Client(["crossref"], cache=False) as client:
        yield backend


def prose(markup):
    """The longer words outside tags and formulae."""
    text = re.sub(
        r"(?s)<(\w+:(?:math|inline-formula|title))\b.*?</\1>|<[^>]+>|\$\$.*?\$\$", " ", markup
    )
    return [word for word in words(html.unescape(text)) if len(word) > 3]


def compare(record, work):
    assert record.doi == work["DOI"].replace("\\", "")
    titles = " ".join([record.title, *record.extra.get("crossref", {}).get("alternate_titles", ())])
    sent = prose(" ".join(work["title"] + work.get("subtitle", [])))
    assert all(word in " ".join(words(titles)) for word in sent)
    abstract = "".join(words(record.abstract or ""))
    assert all(word in abstract for word in prose(work.get("abstract", "")))
    assert not re.search(r"(?i)</|\$\$ |&amp;|^abstract", f"{record.abstract} {record.title}")

    for author, given in zip(record.authors, work.get("author", ()), strict=True):
        assert words(author.family) == words(given.get("family") or given["name"])
        assert words(author.given or "") == words(given.get("given", ""))
        assert author.is_collaboration == ("name" in given)
        assert author.orcid == (given.get("ORCID", "")[-19:] or None)
        assert len(author.affiliations) == len(
            {e["name"] for e in given["affiliation"] if "name" in e}
        )

    (parts,) = (work.get("issued") or work.get("published") or {"date-parts": [[]]})["date-parts"]
    (printed,) = work.get("published-print", {"date-parts": [parts]})["date-parts"]
    parts = printed if "volume" in work and printed[:1] != parts[:1] else parts
    assert str(record.date or "") == "-".join(f"{part:02}" for part in parts if part)
    assert record.venue in (list(map(html.unescape, work.get("container-title", ()))) or [None])
    assert (record.volume, record.issue) == (work.get("volume"), work.get("issue"))
    assert record.pages == work.get("page", work.get("article-number"))
    assert words(record.publisher or "") == words(html.unescape(work.get("publisher", "")))
    assert record.citation_count == work.get("is-referenced-by-count")
    assert (record.type is None) == ("type" not in work)
    kept = record.to_dict().get("extra", {}).get("crossref", {})
    assert kept.get("relation", {}) == work.get("relation", {})
    assert len(kept.get("editors", ())) == len(work.get("editor", ()))


def test_every_recorded_reply_maps_with_nothing_lost(recordings, replay):
    good = {name: each for name, each in recordings.items() if each.status == 200}
    assert good
    for name, response in good.items():
        message = json.loads(response.body)["message"]
        page = replay(name).fetch(PageRequest("query=x", size=20))
        assert page.total == message.get("total-results", 1)
        assert page.cursor == message.get("next-cursor")
        for record, work in zip(page.records, message.get("items", [message]), strict=True):
            compare(record, work)
            assert Record.from_dict(record.to_dict()) == record


def test_recorded_relations_and_notices(replay):
    def read(name):
        return replay(f"work_{name}.json").fetch(PageRequest("query=x")).records[0]

    assert read("aps_arxiv_preprint").arxiv == "2405.05089"
    assert read("aps_arxiv_preprint_mathml").title.startswith("Exclusive η production")
    preprint = read("preprint_is_preprint_of")
    assert (preprint.type, preprint.ids("doi")[1]) == ("preprint", read("published_version").doi)
    corrected = read("updated_by_correction")
    assert corrected.notices == (Notice("correction", "10.1073/pnas.1507001112"),)
    assert len(corrected.identifiers) == 1
    revised = read("update_to_itself")
    assert (revised.type, revised.notices) == ("article", ())


def test_recorded_errors(replay):
    assert replay("error_404_arxiv_doi.txt").lookup([Identifier("doi", "10.5555/none")]) == []
    with pytest.raises(SourceError, match="does not support field query"):
        replay("error_400_validation.json").fetch(PageRequest("query=x"))
    with pytest.raises(SourceError, match="Cursor specified but it is invalid"):
        replay("error_404_cursor_invalid.json").fetch(PageRequest("query=x"))
