"""Every recorded reply, through the real backend, against a plain reading of its file."""

import json

import pytest

import bibfed
from bibfed import Identifier
from bibfed.testing import Response


@pytest.fixture
def replay(corpus, serve):
    server = serve("datacite", [])

    def works(name):
        body = (corpus / "replies" / "datacite" / f"{name}.json").read_bytes()
        server.app = lambda request: Response(body)
        data = json.loads(body)["data"]
        raw = [each["attributes"] for each in (data if isinstance(data, list) else [data])]
        with bibfed.Client(["datacite"], cache=False) as client:
            dois = [Identifier("doi", each["doi"]) for each in raw]
            return list(zip(client.source("datacite").lookup(dois), raw, strict=True))

    return works


def test_every_work_has_the_title_year_and_creators_of_its_file(corpus, replay, tmp_path):
    names = [path.stem for path in (corpus / "replies" / "datacite").glob("*.json")]
    pairs = [pair for name in names for pair in replay(name)]
    assert len(pairs) >= 10
    for record, raw in pairs:
        assert (record.title, record.year) == (raw["titles"][0]["title"], raw["publicationYear"])
        assert [each.sort_name for each in record.authors] == [c["name"] for c in raw["creators"]]
        assert len(record.identifiers) == 1
        assert record.has(raw["doi"])
    records = [record for record, _ in pairs]
    assert len(bibfed.merge(records)) == len(records)
    bibfed.write(records, path := tmp_path / "works.bib")
    again = [(each.title, each.year, each.identifiers) for each in bibfed.read(path)]
    assert again == [(each.title, each.year, each.identifiers) for each in records]


def test_what_each_recording_shows(replay):
    def read(name):
        ((record, raw),) = replay(f"doi_{name}")
        return record, raw

    article, raw = read("journal_article")
    place = raw["container"]
    assert (article.type, article.venue, article.volume) == ("article", place["title"], "7")
    assert (article.pages, str(article.date), article.abstract) == ("181-186", "1989", None)
    preprint, raw = read("arxiv_two_versions")
    assert (preprint.type, preprint.venue, preprint.doi) == ("preprint", None, None)
    assert str(preprint.date) == raw["dates"][0]["date"][:10]
    data, raw = read("figshare")
    assert (data.type, str(data.date), "<i>" in data.abstract) == ("dataset", "2020", False)
    assert raw["creators"][0]["nameIdentifiers"][0]["nameIdentifier"].endswith(
        data.authors[0].orcid
    )
    program, raw = read("zenodo_software")
    assert (program.type, program.venue, program.comment) == ("software", "Zenodo", None)
    assert program.extra["datacite"]["version"] == raw["version"]


def test_a_recorded_concept_and_version_name_each_other(replay):
    _, concept, version, *_ = (record for record, _ in replay("list_zenodo_concept_and_version"))
    assert (concept.title, concept.type) == (version.title, "book")
    assert concept.extra["datacite"]["versions"] == (version.doi,)
    assert version.extra["datacite"]["version_of"] == (concept.doi,)
