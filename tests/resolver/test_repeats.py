import pytest
from hypothesis import given
from hypothesis import strategies as st

from bibfed.resolver import combine, fingerprint
from tests.resolver.records import TEAM, TITLE, article, bare, preprint, record, sizes

_VALUES = {
    "title": [TITLE, f"{TITLE} II", f"Erratum: {TITLE}", "Editorial", "???", None],
    "authors": [TEAM, "Okafor, A.", "Okafor, B.", "Abe, H.", "Orion Collaboration", ""],
    "ids": ["", "10.1000/a", "1901.00001", "1901.00002 10.1000/a", "2020ApJ...900..101O", "pmid:7"],
    "year": [2020, 2001, None],
    "type": [None, "article", "preprint", "chapter", "book", "erratum"],
    "venue": [None, "ApJ", "Icarus"],
    "volume": [None, "900", "3"],
    "pages": [None, "101-112", "7"],
    "keys": [(), ("a",), ("b",)],
    "citation_count": [None, 1],
    "extra": [{}, {"source": {"id": 1}}],
}


@given(st.fixed_dictionaries({name: st.sampled_from(each) for name, each in _VALUES.items()}))
def test_records_with_one_fingerprint_are_one_work(fields):
    first = record(**fields)
    variants = {record(**fields | {name: value}) for name in _VALUES for value in _VALUES[name]}
    repeats = [each for each in variants if fingerprint(each) == fingerprint(first)]
    assert sizes(*repeats) == [len(repeats)]


@pytest.mark.parametrize("hit", [article(ids="10.1000/a"), bare("1901.00001")])
def test_counts_and_highlights_change_nothing(hit):
    later = hit.replace(citation_count=4, read_count=9, extra={"ads": {"highlights": ["<em>"]}})
    assert fingerprint(later) == fingerprint(hit)


@pytest.mark.parametrize(
    "change",
    [{"title": f"{TITLE} II"}, {"pages": "113-120"}, {"authors": "Abe, H."}, {"type": "erratum"}],
)
def test_chapters_with_one_doi_are_told_apart(change):
    assert fingerprint(article(ids="10.1000/a", **change)) != fingerprint(article(ids="10.1000/a"))


def test_versions_of_a_preprint_are_told_apart():
    assert fingerprint(preprint(ids="1901.00001v1")) != fingerprint(preprint(ids="1901.00001v2"))


def test_hits_without_identifiers_are_repeats_only_if_equal():
    first, second, again = (article(extra={"ris": {"N1": n}}) for n in (1, 2, 1))
    assert fingerprint(first) == fingerprint(again) != fingerprint(second)


def test_merged_hits_are_told_apart_by_their_members():
    drafts = (preprint(f"{TITLE} {part}", ids="10.1000/a") for part in ("I", "II"))
    first, second = (combine([article(ids="10.1000/a"), each]) for each in drafts)
    assert fingerprint(first) != fingerprint(second)
