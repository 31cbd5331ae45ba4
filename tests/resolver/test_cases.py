"""The made-up files in cases/, each of which holds one work or two. They are model-labelled."""

import csv
from pathlib import Path

import pytest

import bibfed
from tests.helpers import paper
from tests.plugins.local.helpers import save, stored
from tests.resolver.records import article, preprint

CASES = Path(__file__).parent / "cases"
EXPECTED = dict(
    list(csv.reader((CASES / "expected.tsv").read_text().splitlines(), "excel-tab"))[1:]
)


@pytest.mark.parametrize("name", EXPECTED)
def test_case(name):
    works = bibfed.merge(bibfed.read(CASES / name))
    if EXPECTED[name] == "apart":
        assert len(works) == 2
    else:
        assert len(works) == 1 or (works.doubtful and EXPECTED[name] == "joined or doubtful")


@pytest.mark.parametrize("name", ["mistyped-arxiv-id.bib", "pasted-doi-same-team.bib"])
def test_a_wrong_identifier_is_a_conflict_in_a_file_and_in_the_library(name):
    entries = bibfed.read(CASES / name)
    assert len(bibfed.merge(entries).conflicts) == 1
    for each in entries:
        save(each)
    assert [work.title for work in stored()] == [each.title for each in entries]


@pytest.mark.parametrize("keys", [("a", "b"), ("a", "a"), ((), ())])
def test_the_library_keeps_an_entry_with_a_pasted_identifier_apart(keys):
    first = article(ids="1901.00001", keys=keys[0])
    second = preprint("Parallaxes of nearby giants", ids="1901.00001", keys=keys[1])
    assert (save(first), save(second)) == (1, 1)


@pytest.mark.parametrize(("word", "outcome"), [("proton", "upgraded"), ("photon", "unmatched")])
def test_upgrade_takes_no_near_spelling_for_the_title(serve, tmp_path, word, outcome):
    title = "Limits on the {} flux with the VEGA observatory"
    work = paper(0, title=title.format("proton"), authors=["Okafor, Ada", "Vries, Anna"])
    serve("ads", [work])
    path = tmp_path / "refs.bib"
    bibfed.write([preprint(title.format(word), year=2015).replace(authors=work.authors)], path)
    assert [each.outcome for each in bibfed.Client().upgrade(path).findings] == [outcome]
