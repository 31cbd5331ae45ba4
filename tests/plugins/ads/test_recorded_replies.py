"""Every recorded ADS reply, through the real backend, against a plain reading of its JSON."""

import html
import json
import re
import unicodedata

import pytest

from bibfed import AuthError, Client, SourceError
from bibfed.testing import Response


@pytest.fixture
def replay(corpus, serve):
    server = serve("ads", app=lambda _: None)

    def replay(name, status=200):
        body = (corpus / "replies" / "ads" / name).read_bytes()
        if body.startswith(b"["):  # A client's cache of documents, without the envelope.
            docs = json.loads(body)
            body = json.dumps({"response": {"numFound": len(docs), "docs": docs}})
        server.app = lambda _: Response(body, status)
        return json.loads(body) if name.endswith(".json") else None

    return replay


def letters(text):
    return sorted(re.findall(r"[A-Za-z0-9]", unicodedata.normalize("NFKC", text)))


def test_no_document_is_lost_or_changed(corpus, replay):
    checked = 0
    for path in sorted((corpus / "replies" / "ads").glob("*.json")):
        docs = replay(path.name).get("response", {}).get("docs")
        if not docs:
            continue
        with Client(cache=False) as client:
            results = client.search("x", limit=len(docs))
        records = [member for work in results for member in work.members or [work]]
        assert (results.complete, len(results), len(records)) == (True, len(docs), len(docs)), (
            path.name
        )
        for record, doc in zip(records, docs, strict=True):
            assert record.bibcode == doc.get("bibcode")
            title = html.unescape(re.sub(r"</?[A-Za-z][^>]*>", "", doc.get("title", [""])[0]))
            assert letters(record.title or "") == letters(title)
            assert not re.search(
                r"</|/>|&\w+;", f"{record.title} {record.abstract} {record.journal_ref}"
            )
            names = doc.get("author", doc.get("author_norm", []))
            assert [letters(each.name) for each in record.authors] == list(map(letters, names))
            assert record.citation_count == doc.get("citation_count")
            assert record.volume == doc.get("volume")
            if "pubdate" in doc:
                assert str(record.date) == doc["pubdate"].replace("-00", "")
            for text in (
                doc.get("identifier", []) + doc.get("doi", []) + doc.get("alternate_bibcode", [])
            ):
                value = re.sub(r"^(arXiv:|ascl:|10\.48550/arXiv\.)", "", text).lower()
                assert value in {each.value.lower() for each in record.identifiers}, text
            checked += 1
    assert checked > 200


def test_facets_metrics_and_export(replay):
    flat = replay("facet_year.json")["facet_counts"]["facet_fields"]["year"]
    assert Client().facets("x")["ads"]["year"] == list(zip(flat[::2], flat[1::2], strict=True))
    ads, code = Client().source("ads"), "2003ApJS..148..175S"
    assert replay("metrics_all_one_paper.json") == ads.metrics(code)
    assert replay("export_aastex.json")["export"] == ads.export(code, "aastex")


def test_errors(replay):
    replay("error_401_2023.json", 401)
    with pytest.raises(AuthError, match="Unauthorized"):
        Client().search("x")
    replay("error_400_request_line.txt", 400)
    with pytest.raises(SourceError, match="Request Line is too large"):
        Client().search("x")
