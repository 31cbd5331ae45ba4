"""A library of schema version 1, as the first release wrote it from made-up entries.

library-1.json has the entries that were added and the works that the release read back.
Neither file is ever written again: they stand for the libraries that users have.
"""

import json
import sqlite3
from contextlib import closing

import pytest

from bibfed import Notice, Record, SourceError
from bibfed_local import schema
from bibfed_local.database import reading
from tests.helpers import run
from tests.plugins.local.helpers import FIXTURES, install, save, stored, titles

MOONS = "Tidal heating of icy moons"


@pytest.fixture(autouse=True)
def library():
    return install("library-1")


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
        ("volume:3 page:1", MOONS),
        ("volume:1 page:7", "A search for γ-ray halos"),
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
        for table in ("vocabulary", "handles", "places"):
            assert db.execute(f"SELECT * FROM {table}").fetchall() == []


def failing_migration(monkeypatch, code):
    def fail(db):
        error = sqlite3.OperationalError("it went wrong")
        error.sqlite_errorcode = code
        raise error

    monkeypatch.setattr(schema, "_set_sandbox_records_apart", fail)


def test_it_is_migrated_wholly_or_not_at_all(library, monkeypatch):
    def state():
        with closing(sqlite3.connect(library.path)) as db:
            return list(
                db.execute("SELECT name, user_version FROM sqlite_master, pragma_user_version")
            )

    before = state()
    with monkeypatch.context() as patch:
        failing_migration(patch, sqlite3.SQLITE_ERROR)
        with pytest.raises(SourceError, match="went wrong"):
            stored()
    assert state() == before
    assert library.info()["version"] == len(schema.MIGRATIONS)


@pytest.mark.parametrize("code", [sqlite3.SQLITE_READONLY, sqlite3.SQLITE_FULL])
def test_it_is_read_where_it_cannot_be_migrated(library, monkeypatch, code):
    failing_migration(monkeypatch, code)
    assert [work.to_dict() for work in stored()] == written("works")
    assert titles("volume:3 page:1") == [MOONS]
    assert (titles("abstract:ocean"), library.info()["version"]) == ([MOONS], 1)


def test_no_file_overwrites_its_entries(tmp_path):
    (entry,) = [each for each in stored()[0].members if each.keys]
    fields = f"title = {{{MOONS}}}, doi = {{{entry.doi}}}, annote = {{Dull}}"
    (file := tmp_path / "theirs.bib").write_text(f"@article{{{entry.keys[0]}, {fields}}}")
    assert "--replace" in run("library", "add", file).stderr
    assert "Read twice" in run("library", "export").stdout
    run("library", "add", file, "--replace")
    assert "Read twice" not in run("library", "export", "-f", "jsonl").stdout
