"""The data is the user's: kills, full disks, other processes, and other versions."""

import os
import signal
import sqlite3
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from pathlib import PureWindowsPath

import pytest

from bibfed import Client, FormatError, IncompleteWarning, SourceError
from bibfed_local import database, schema
from bibfed_local import library as library_module
from bibfed_local.library import Library
from tests.helpers import papers, run, spawn
from tests.plugins.local.helpers import (
    preprint,
    save,
    search,
    snapshot,
    snapshot_line,
    stored,
    usual_library,
)

unix = pytest.mark.skipif(os.name != "posix", reason="needs signals and resource limits")


def sql(statement, path=None):
    with closing(sqlite3.connect(path or usual_library().path, isolation_level=None)) as db:
        return db.execute(statement).fetchall()


def sound_size():
    assert sql("PRAGMA integrity_check") == [("ok",)]
    sql("INSERT INTO terms (terms) VALUES ('integrity-check')")
    counts = [
        sql(f"SELECT count(*) FROM {rows}")[0][0]
        for rows in ("works", "documents", "handles", "terms WHERE terms MATCH 'tidal'")
    ]
    assert len(set(counts)) == 1
    return counts[0]


_KILLED_IN_THE_SECOND_BATCH = """
import os, signal, sys, bibfed
from bibfed_local import ingest, library

def store(db, new, store=ingest.store):
    if new.record.arxiv == "2001.00015":
        os.kill(os.getpid(), signal.SIGKILL)
    return store(db, new)

library.BATCH, ingest.store = 10, store
bibfed.Client(["local"]).save(bibfed.read(sys.argv[1]))
"""


@unix
def test_a_kill_within_a_transaction_loses_only_that_batch(tmp_path):
    save(preprint(99_999))
    file = snapshot(tmp_path / "snapshot.jsonl", range(1, 31))
    killed = subprocess.run([sys.executable, "-c", _KILLED_IN_THE_SECOND_BATCH, file], check=False)
    assert killed.returncode == -signal.SIGKILL
    assert search("identifier:2001.99999")
    assert sound_size() == 11
    assert run("library", "add", file).exit_code == 0
    assert sound_size() == 31


@unix
def test_a_full_disk_keeps_what_was_there_and_the_same_command_finishes(tmp_path):
    import resource

    def room_for(size):
        return lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (size, size))

    save(preprint(99_999))
    file = snapshot(tmp_path / "snapshot.jsonl", range(1, 201))
    process = spawn("library", "add", file, preexec_fn=room_for(200_000))
    errors = process.communicate()[1]
    assert process.returncode == 1
    assert "disk full" in errors
    assert str(usual_library().path) in errors
    assert "Traceback" not in errors
    reader = spawn("library", "export", preexec_fn=room_for(0))
    assert "2001.99999" in reader.communicate()[0]
    assert sound_size() == 1
    assert run("library", "add", file).exit_code == 0
    assert sound_size() == 201


def test_readers_see_the_last_commit_while_a_writer_is_at_work():
    save(preprint())
    with database.writing(usual_library().path) as db, database.transaction(db):
        db.execute("DELETE FROM documents")
        assert len(search("tidal")) == 1


def test_writers_take_turns_from_the_very_start(monkeypatch):
    monkeypatch.setattr(library_module, "BATCH", 10)
    shares = [[preprint(number) for number in range(start, start + 100)] for start in (1, 31, 61)]
    with ThreadPoolExecutor(3) as pool:
        assert sum(pool.map(lambda share: save(*share), shares)) == 160
    assert sound_size() == 160


def test_an_import_that_waits_for_input_does_not_lock_the_library():
    with spawn("library", "add", "-", stdin=subprocess.PIPE) as process:
        process.stdin.write("".join(map(snapshot_line, range(1, 301))))
        process.stdin.flush()
        assert save(preprint(1), preprint(500)) == 2
        assert "299 new, 1 updated" in process.communicate()[1]
    assert sound_size() == 301


def test_a_writer_that_never_lets_go_is_reported(monkeypatch):
    save(preprint())
    monkeypatch.setattr(database, "LOCK_TIMEOUT", 0.05)
    with (
        database.writing(usual_library().path) as db,
        database.transaction(db),
        pytest.raises(SourceError, match="Another program is writing"),
    ):
        save(preprint(2))


def test_an_older_library_is_migrated_whole_or_not_at_all(monkeypatch):
    save(preprint())
    version = len(schema.MIGRATIONS)

    def add_column(db):
        db.execute("ALTER TABLE works ADD COLUMN stars INTEGER DEFAULT 3")

    def fail(db):
        db.execute("SELECT * FROM nowhere")

    monkeypatch.setattr(schema, "MIGRATIONS", [*schema.MIGRATIONS, add_column, fail])
    with pytest.raises(SourceError, match="nowhere"):
        stored()
    assert sql("PRAGMA user_version") == [(version,)]
    schema.MIGRATIONS.pop()
    assert stored() == [preprint()]
    assert sql("SELECT stars FROM works") == [(3,)]
    assert usual_library().info()["version"] == version + 1


def test_a_newer_library_is_refused_and_never_passes_for_an_empty_one(serve):
    serve("arxiv", papers(2))
    save(preprint())
    sql("PRAGMA user_version = 99")
    before = usual_library().path.read_bytes()
    for use in (lambda: save(preprint(2)), lambda: search("tidal")):
        with pytest.raises(FormatError, match=r"version 99.*Upgrade bibfed"):
            use()
    with Client() as client, pytest.warns(IncompleteWarning, match="version 99"):
        assert not client.search("neutrino", new=True).complete
    assert usual_library().path.read_bytes() == before


@pytest.mark.parametrize("kind", ["text", "one byte", "database", "logged database"])
def test_another_file_is_refused_and_untouched(tmp_path, kind):
    file = snapshot(tmp_path / "snapshot.jsonl", [1])
    other = tmp_path / "other"
    if "database" in kind:
        sql(f"PRAGMA journal_mode = {'WAL' if 'logged' in kind else 'DELETE'}", other)
        sql("CREATE TABLE works (id)", other)
    else:
        other.write_text("@article{mine}\n" * 50 if kind == "text" else "x")
    before = {each: each.read_bytes() for each in tmp_path.iterdir()}
    for command in (("add", file), ("info",), ("remove", "mine")):
        result = run("library", *command, "--library", other)
        assert result.exit_code == 2
        assert "not a bibfed library" in result.stderr
    assert {each: each.read_bytes() for each in tmp_path.iterdir()} == before


def test_a_file_left_empty_by_a_kill_is_no_library_yet():
    path = usual_library().path
    path.parent.mkdir()
    path.touch()
    assert "no library" in run("library", "info").stderr
    assert save(preprint()) == 1


@pytest.mark.parametrize(
    ("path", "uri"),
    [
        (r"\\server\share\my refs.sqlite", "file:////server/share/my%20refs.sqlite"),
        (r"C:\Users\Zoé\#1.sqlite", "file:///C:/Users/Zo%C3%A9/%231.sqlite"),
    ],
)
def test_a_windows_path_gives_a_uri_without_a_host(path, uri):
    assert database._uri(PureWindowsPath(path)) == uri


@unix
def test_any_characters_may_be_in_the_path(tmp_path):
    library = Library(tmp_path / "50%25 é?mode=ro#.sqlite")
    library.add([preprint()])
    assert [each.name for each in tmp_path.iterdir()] == [library.path.name]
    assert list(library.records([1])) == [preprint()]


def test_a_damaged_library_is_reported():
    save(preprint())
    os.truncate(usual_library().path, 40_000)
    with pytest.raises(SourceError, match="backup"):
        search("tidal")
