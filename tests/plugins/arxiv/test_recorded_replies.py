"""Every recorded Atom feed, through the real backend, against a reading with ElementTree."""

import re
from xml.etree import ElementTree

import pytest

from bibfed import Client, SourceError
from bibfed.plugin import PageRequest
from bibfed.testing import Response

ATOM, ARXIV = "{http://www.w3.org/2005/Atom}", "{http://arxiv.org/schemas/atom}"


def feeds(corpus, errors):
    paths = sorted((corpus / "replies" / "arxiv").glob("[no][el][wd]_*.xml"))
    chosen = [path for path in paths if ("_error_" in path.name) == errors]
    assert chosen
    return chosen


def one_line(element, name):
    return " ".join((element.findtext(name) or "").split()) or None


def letters(text):
    return re.findall(r"\w", text)


def test_no_entry_is_lost_or_changed(corpus, serve):
    server = serve("arxiv", app=lambda _: None)
    for path in feeds(corpus, errors=False):
        server.app = lambda _, path=path: Response(path.read_bytes())
        entries = ElementTree.parse(path).getroot().findall(f"{ATOM}entry")
        with Client(cache=False) as client:
            results = client.search("x", limit=len(entries) or 1)
        assert (results.complete, len(results)) == (True, len(entries)), path.name
        for record, entry in zip(results, entries, strict=True):
            assert entry.findtext(f"{ATOM}id") == f"http://arxiv.org/abs/{record.identifiers[0]}"
            assert record.title == one_line(entry, f"{ATOM}title")
            assert record.journal_ref == one_line(entry, f"{ARXIV}journal_ref")
            assert str(record.date) == entry.findtext(f"{ATOM}published")
            assert str(record.updated) == entry.findtext(f"{ATOM}updated")
            assert record.primary_category == entry.find(f"{ARXIV}primary_category").get("term")
            classes = {
                *record.categories,
                *record.extra.get("arxiv", {}).get("subject_classes", ()),
            }
            assert classes == {each.get("term") for each in entry.findall(f"{ATOM}category")}
            dois = {each.text for each in entry.findall(f"{ARXIV}doi")}
            assert set(record.ids("doi")) == {doi for doi in dois if "48550" not in doi}
            for field, name in (
                (record.abstract, f"{ATOM}summary"),
                (record.comment, f"{ARXIV}comment"),
            ):
                if "\\" not in (text := one_line(entry, name) or "") and "&" not in text:
                    assert (field or "") == text
            for author, element in zip(record.authors, entry.findall(f"{ATOM}author"), strict=True):
                assert letters(author.name) == letters(element.findtext(f"{ATOM}name"))
                places = element.findall(f"{ARXIV}affiliation")
                assert len(author.affiliations) == len({each.text for each in places})


@pytest.mark.parametrize("status", [200, 400])
def test_an_error_feed_gives_the_services_own_message(corpus, serve, status):
    server = serve("arxiv", app=lambda _: None)
    for path in feeds(corpus, errors=True):
        server.app = lambda _, path=path: Response(path.read_bytes(), status)
        message = ElementTree.parse(path).findtext(f"{ATOM}entry/{ATOM}summary")
        with pytest.raises(SourceError, match=message):
            Client().source("arxiv").fetch(PageRequest("x"))
