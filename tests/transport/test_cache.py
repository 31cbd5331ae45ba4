"""Good replies are kept, and nothing that happens to the cache fails a job."""

import json
import os
import pickle
import sqlite3
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, suppress
from functools import partial
from pathlib import Path
from unittest.mock import patch

import pytest
import redis

from bibfed import BibfedWarning, Client
from bibfed.testing import Response
from bibfed.transport import cache
from bibfed.transport.activity import Activity, current_activity
from bibfed.transport.reply import Reply
from bibfed_arxiv.backend import Arxiv
from tests.helpers import TOKEN, papers, run, spawn
from tests.transport.faults import inject

WORKS = papers(30)
REPLY = Reply(200, b"fine")


def cache_file():
    return Path(os.environ["BIBFED_CACHE_DIR"], "replies.sqlite")


def search(query="neutrino", **arguments):
    with Client(**arguments) as client:
        return client.search(query, limit=30)


def test_a_repeated_search_sends_nothing_and_does_not_wait(serve, store, monkeypatch):
    server = serve("arxiv", WORKS)
    monkeypatch.setenv("BIBFED_ARXIV_INTERVAL", "3600")
    first, second = search(), search()
    assert list(first) == list(second)
    assert [each.reports["arxiv"].from_cache for each in (first, second)] == [False, True]
    assert len(server.requests) == 1
    assert cache_file().exists() == (store == "files")


def test_refresh_offline_info_and_clear(serve, store):
    server = serve("arxiv", WORKS)
    missing = run("search", "neutrino", "--offline")
    assert (missing.exit_code, server.requests) == (1, [])
    assert "not in the cache" in missing.stderr
    for flags, requests in ([], 1), (["--offline"], 1), (["--refresh"], 2), ([], 2):
        assert run("search", "neutrino", *flags).exit_code == 0
        assert len(server.requests) == requests
    assert json.loads(run("cache", "info", "-f", "jsonl").stdout)["replies"] == 1
    assert run("cache", "clear").exit_code == 0
    assert json.loads(run("cache", "info", "-f", "jsonl").stdout)["replies"] == 0


@pytest.mark.filterwarnings("ignore::bibfed.IncompleteWarning")
def test_an_interrupted_harvest_resumes_for_free(serve, monkeypatch, waits):
    monkeypatch.setattr(Arxiv, "page_size", 10)
    server = serve("arxiv", WORKS)
    healthy = server.app
    inject(server, lambda number, _: "429" if number > 1 else None)
    assert len(search()) == 20
    server.app = healthy
    server.requests.clear()
    assert len(search()) == 30
    assert [each.param("start") for each in server.requests] == ["20"]


def test_many_connections_can_make_and_fill_one_file_at_once():
    def fill(name):
        mine = cache.DiskCache(cache_file().parent)
        for number in range(10):
            mine.put(f"{name}{number}", REPLY)
            assert mine.get(f"{name}{number}") == REPLY

    with ThreadPoolExecutor(4) as pool:
        list(pool.map(fill, "abcd"))
    assert cache.DiskCache(cache_file().parent).usage()[0] == 40


def test_a_corrupt_cache_costs_a_warning_and_is_replaced(serve):
    serve("arxiv", WORKS)
    search()
    cache_file().write_bytes(b"not a database" * 1000)
    with pytest.warns(BibfedWarning, match="emptied"):
        assert len(search()) == 30
    assert search().reports["arxiv"].from_cache


def test_a_damaged_entry_is_fetched_again(serve):
    serve("arxiv", WORKS)
    search()
    cache_file().write_bytes(cache_file().read_bytes().replace(b"Neutrino", b"Nwutrino"))
    assert search()[0].title.startswith("Neutrino")


def test_a_read_only_cache_still_answers_and_costs_one_warning(serve, monkeypatch):
    serve("arxiv", WORKS)
    search()
    connect = sqlite3.connect
    # File modes do not bind root, so the file is opened read-only instead.
    monkeypatch.setattr(
        sqlite3, "connect", lambda path, **kw: connect(f"file:{path}?mode=ro", uri=True, **kw)
    )
    assert search().reports["arxiv"].from_cache
    with pytest.warns(BibfedWarning, match="readonly") as caught:
        assert len(search("study")) == 30
    assert len(caught) == 1


def test_a_cache_folder_that_cannot_be_made_costs_a_warning(serve, monkeypatch, tmp_path):
    serve("arxiv", WORKS)
    (tmp_path / "file").touch()
    monkeypatch.setenv("BIBFED_CACHE_DIR", str(tmp_path / "file" / "cache"))
    command = run("search", "neutrino")
    assert command.exit_code == 0
    assert command.stderr.count("Warning: The cache") == 1


def test_neither_the_token_nor_the_sandbox_enters_the_cache(serve):
    assert search("gravitational", sources=["arxiv", "ads"], sandbox=True)
    assert not cache_file().exists()
    serve("ads", WORKS)
    search()
    assert TOKEN.encode() not in cache_file().read_bytes()


def test_headers_do_not_enter_the_cache(replying, connect):
    http = connect(replying(Response("gone", 404, {"Set-Cookie": "biscuit"})).url)
    _, cached = (http.retrying(lambda: http.get(accept=[404])) for _ in range(2))
    assert cached == Reply(404, b"gone")
    assert b"biscuit" not in cache_file().read_bytes()


def test_nothing_is_cached_unasked_or_outside_a_unit(replying, connect, monkeypatch):
    http = connect(replying().url)
    http.get()
    http.retrying(lambda: http.get(cache=False))
    monkeypatch.setenv("BIBFED_CACHE", "false")
    http = connect(http.url)
    http.retrying(http.get)
    http.remember("topic", "note")
    assert http.recall("topic") is None
    assert json.loads(run("cache", "info", "-f", "jsonl").stdout)["replies"] == 0
    assert not cache_file().exists()


def test_a_note_is_kept_for_its_service_until_a_refresh(connect, store, monkeypatch):
    connect("http://localhost/a").remember("size", "25")
    assert [connect(f"http://localhost/{each}").recall("size") for each in "ab"] == ["25", None]
    monkeypatch.setenv("BIBFED_REFRESH", "true")
    assert connect("http://localhost/a").recall("size") is None


@pytest.mark.parametrize(("offline", "text"), [("false", "new"), ("true", "old")])
def test_a_job_can_pass_over_the_cache_unless_offline(
    replying, connect, monkeypatch, cleanup, offline, text
):
    http = connect(replying(Response("old"), Response("new")).url)
    http.retrying(http.get)
    monkeypatch.setenv("BIBFED_OFFLINE", offline)
    cleanup.callback(current_activity.reset, current_activity.set(Activity(refresh=True)))
    http = connect(http.url)
    assert http.retrying(http.get).text == text


def test_an_open_client_serves_nothing_after_another_process_clears(replying, connect, store):
    server = replying(Response("old"), Response("new"))
    http = connect(server.url)
    assert [http.retrying(http.get).text for _ in range(2)] == ["old", "old"]
    with spawn("cache", "clear") as clearing:
        assert clearing.wait(60) == 0
    assert [http.retrying(http.get).text for _ in range(2)] == ["new", "new"]
    assert len(server.requests) == 2


def test_redis_expires_replies_and_keeps_other_keys(redis_url, connect, monkeypatch):
    monkeypatch.setenv("BIBFED_REDIS_URL", redis_url)
    with redis.Redis.from_url(redis_url) as database:
        database.set("bibfed:other", 1)
        run("cache", "clear")
        connect("http://localhost").remember("topic", "note")
        (key,) = database.keys("bibfed:reply:*")
        assert database.ttl(key) == pytest.approx(86_400, abs=60)
        assert database.exists("bibfed:other")


@pytest.fixture
def disk():
    """Makes a DiskCache. The file holds a reply under the key `old`."""
    make = partial(cache.DiskCache, cache_file().parent)
    make().put("old", REPLY)
    return make


def test_an_expired_reply_is_not_served_or_counted_and_frees_its_space(disk, monkeypatch):
    with monkeypatch.context() as earlier:
        earlier.setattr(cache, "LIFETIME", -cache.LIFETIME)
        disk().put("large", Reply(200, bytes(2**21)))
    assert (disk().get("large"), disk().usage()[0]) == (None, 1)
    disk().put("new", REPLY)
    assert disk().usage() == (2, cache_file().stat().st_size)
    assert cache_file().stat().st_size < 2**20
    assert cache_file().parent.stat().st_mode & 0o077 == 0


def test_a_pickle_in_the_cache_is_not_loaded(disk, tmp_path):
    class Marker:
        def __reduce__(self):
            return Path.touch, (tmp_path / "loaded",)

    with closing(sqlite3.connect(cache_file())) as database, database:
        database.execute("UPDATE responses SET value = ?", [pickle.dumps(Marker())])
    assert disk().get("old") is None
    assert not (tmp_path / "loaded").exists()


@pytest.mark.parametrize("lock", ["BEGIN EXCLUSIVE", "BEGIN IMMEDIATE"])
def test_a_locked_cache_costs_one_wait_and_one_warning(disk, monkeypatch, lock):
    monkeypatch.setattr(cache, "_LOCK_WAIT_SECONDS", 0.05)
    mine = disk()
    with closing(sqlite3.connect(cache_file())) as other:
        other.execute(lock)
        with pytest.warns(BibfedWarning, match="locked.*Going on without it"):
            assert mine.get("old") is None
        mine.put("new", REPLY)
        assert mine.get("old") is None
    assert disk().get("old") == REPLY


def test_a_write_that_a_reader_blocks_is_not_lost_in_silence(disk, monkeypatch):
    monkeypatch.setattr(cache, "_LOCK_WAIT_SECONDS", 0.05)
    mine = disk()
    with closing(sqlite3.connect(cache_file())) as other:
        other.execute("BEGIN").execute("SELECT * FROM responses").fetchall()
        with pytest.warns(BibfedWarning, match="locked"):
            mine.put("new", REPLY)
    assert (mine.get("old"), mine.get("new")) == (REPLY, None)


def test_a_corrupt_file_is_closed_before_it_is_deleted(disk, monkeypatch):
    cache_file().write_bytes(b"not a database" * 1000)
    connections, start, unlink = [], cache._Connection.__init__, Path.unlink

    def opening(connection, *arguments, **options):
        start(connection, *arguments, **options)
        connections.append(connection)

    def as_on_windows(path, **options):
        for each in connections:
            with suppress(sqlite3.ProgrammingError):
                each.cursor()
                raise PermissionError("the file is in use")
        unlink(path, **options)

    monkeypatch.setattr(cache._Connection, "__init__", opening)
    monkeypatch.setattr(Path, "unlink", as_on_windows)
    with pytest.warns(BibfedWarning, match="emptied"):
        assert disk().usage() == (0, 0)


def test_a_corrupt_file_that_cannot_be_deleted_is_left_alone(disk):
    cache_file().write_bytes(b"not a database" * 1000)
    with (
        patch.object(Path, "unlink", side_effect=PermissionError),
        pytest.warns(BibfedWarning, match="Going on without it"),
    ):
        assert disk().get("old") is None


def test_a_file_of_version_0_1_0_is_taken_over():
    cache_file().parent.mkdir()
    with closing(sqlite3.connect(cache_file())) as database:
        database.executescript("""
            CREATE TABLE replies (key TEXT PRIMARY KEY, value BLOB, expires INTEGER);
            CREATE INDEX expires_idx ON replies(expires);
            INSERT INTO replies VALUES ('old', 'anything', 4000000000);
        """)
        mine = cache.DiskCache(cache_file().parent)
        assert mine.get("old") is None
        mine.put("new", REPLY)
        assert mine.get("new") == REPLY
        assert not database.execute("SELECT 1 FROM sqlite_master WHERE name='replies'").fetchall()


def test_the_sandbox_needs_neither_redis_nor_to_be_online(monkeypatch):
    monkeypatch.setenv("BIBFED_REDIS_URL", "not a URL")
    monkeypatch.setenv("BIBFED_OFFLINE", "true")
    assert search("gravitational", sources="arxiv", sandbox=True)


def test_the_first_use_of_the_cache_keeps_nothing_of_its_caller_alive():
    program = """
import weakref
from bibfed.settings import Settings
from bibfed.transport.stores import Stores
def search():
    hits = set()
    Stores(Settings({}, {})).cache
    return weakref.ref(hits)
assert search()() is None
"""
    subprocess.run([sys.executable, "-c", program], check=True)
