"""A library of schema version 1, as the first release wrote it from made-up entries.

library-1.json has the entries that were added and the works that the release read back.
Neither file is ever written again: they stand for the libraries that users have.
"""

import gzip
import json

import pytest

from bibfed import Notice, Record
from bibfed_local.database import reading
from tests.conftest import ROOT
from tests.plugins.local.helpers import save, stored, titles, usual_library

FIXTURES = ROOT / "tests" / "fixtures"
MOONS = "Tidal heating of icy moons"


@pytest.fixture(autouse=True)
def library():
    library = usual_library()
    library.path.parent.mkdir()
    library.path.write_bytes(gzip.decompress((FIXTURES / "library-1.sqlite.gz").read_bytes()))
    return library


def written(part):
    return json.loads((FIXTURES / "library-1.json").read_text(encoding="utf-8"))[part]


def test_every_work_opens_whole():
    works = stored()
    assert [work.to_dict() for work in works] == written("works")
    assert [len(work.members) for work in works] == [3, 0, 0, 0, 0, 0, 0]
    assert works[0].notices == (Notice("correction", "10.5555/moons-erratum"),)
    assert works[0].extra["bibtex"]["annote"] == "Read twice"


@pytest.mark.parametrize(
    ("query", "title"),
    [
        *((f"author:{name}", MOONS) for name in ("Müller", "Mueller", "Muller", "Oestergaard")),
        ("affiliation:universitat abstract:ocean cat:astro-ph citations:10..", MOONS),
        ("identifier:10.5555/halos year:1999", "A search for γ-ray halos"),
        ('title:"part II"', "Craters. Part II"),
        ("author:李", "星系 notes"),
    ],
)
def test_its_index_is_searched(query, title):
    assert titles(query) == [title]


def test_its_entries_are_known_again(library):
    added = [Record.from_dict(each) for each in written("added")]
    assert library.add(added) == {"unchanged": len(added)}


def test_its_works_can_be_updated():
    preprint = Record.from_dict(written("added")[1])
    assert save(preprint.replace(comment="Accepted")) == 0
    assert (titles("comment:accepted"), titles("comment:pages")) == ([MOONS], [])


def test_removing_its_works_leaves_nothing_in_the_index(library):
    assert library.remove(library.hits(None)) == 7
    with reading(library.path) as db:
        for table in ("vocabulary", "handles"):
            assert db.execute(f"SELECT * FROM {table}").fetchall() == []
