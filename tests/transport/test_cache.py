import itertools
import json
import os
import shutil
import socket
import sqlite3
import subprocess
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from pathlib import Path

import pytest

from bibfed import BibfedWarning, Client, SettingsError, SourceError
from bibfed.transport import cache
from bibfed_arxiv.backend import Arxiv
from tests.helpers import TOKEN, papers, run, spawn, wait_for
from tests.transport.faults import inject

WORKS = papers(30)


@pytest.fixture(scope="module")
def redis_url(tmp_path_factory):
    if not shutil.which("redis-server"):
        pytest.skip("redis-server is not installed")
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        port = probe.getsockname()[1]
    command = ["redis-server", "--bind", "127.0.0.1", "--port", str(port), "--save", ""]
    with subprocess.Popen(
        command, cwd=tmp_path_factory.mktemp("redis"), stdout=subprocess.PIPE
    ) as server:
        next(line for line in server.stdout if b"Ready to accept" in line)
        yield f"redis://127.0.0.1:{port}/0"
        server.terminate()


@pytest.fixture(params=["files", "redis"])
def store(request, monkeypatch):
    if request.param == "redis":
        monkeypatch.setenv("BIBFED_REDIS_URL", request.getfixturevalue("redis_url"))
        run("cache", "clear")
    return request.param


def cache_file():
    return Path(os.environ["BIBFED_CACHE_DIR"], "replies.sqlite")


def search(query="neutrino", **arguments):
    with Client(**arguments) as client:
        return client.search(query, limit=30)


def gaps(server):
    return [b - a for a, b in itertools.pairwise(sorted(each.time for each in server.requests))]


def test_four_processes_never_undercut_the_interval(serve, store, monkeypatch, tmp_path):
    server = serve("arxiv", WORKS)
    inject(server, lambda number, _: "short page" if number < 8 else None)
    monkeypatch.setenv("BIBFED_ARXIV_INTERVAL", "0.15")
    processes = []
    for number in range(4):
        monkeypatch.setenv("BIBFED_CACHE_DIR", str(tmp_path / str(number)))
        if store == "redis":  # As on four machines, with no folder in common.
            (tmp_path / str(number)).mkdir()
            monkeypatch.setenv("TMPDIR", str(tmp_path / str(number)))
        processes.append(spawn("search", f"neutrino OR x{number}", "--all", "-f", "jsonl"))
    assert [len(each.communicate(timeout=60)[0].splitlines()) for each in processes] == [30] * 4
    assert len(server.requests) >= 12
    assert min(gaps(server)) >= 0.15


def test_threads_and_clients_share_the_pace_and_one_connection(serve, monkeypatch):
    server = serve("arxiv", WORKS, latency=0.1)
    monkeypatch.setenv("BIBFED_ARXIV_INTERVAL", "0.05")
    with ThreadPoolExecutor(4) as pool:
        assert all(pool.map(search, [f"neutrino OR x{number}" for number in range(4)]))
    assert min(gaps(server)) >= 0.15


def test_a_killed_process_blocks_nobody(serve, store, monkeypatch):
    server = serve("arxiv", WORKS)
    inject(server, lambda number, _: None if number else "hangs")
    monkeypatch.setenv("BIBFED_ARXIV_INTERVAL", "0.05")
    with spawn("search", "neutrino") as holder:
        wait_for(lambda: server.requests)
        holder.kill()
    with spawn("search", "neutrino") as follower:
        follower.communicate(timeout=30)
    assert follower.returncode == 0


def test_the_real_service_cannot_be_asked_faster_than_it_allows(monkeypatch):
    monkeypatch.setenv("BIBFED_ARXIV_INTERVAL", "0.1")
    with pytest.warns(BibfedWarning, match="one request in 3 s"):
        backend = Client().source("arxiv")
    assert backend.http._interval == 3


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
def test_an_interrupted_harvest_resumes_for_free(serve, monkeypatch):
    monkeypatch.setattr(Arxiv, "page_size", 10)
    server = serve("arxiv", WORKS)
    healthy = server.app
    inject(server, lambda number, _: "429" if number > 1 else None)
    assert len(search()) == 20
    server.app = healthy
    server.requests.clear()
    assert len(search()) == 30
    assert [each.param("start") for each in server.requests] == ["20"]


def test_replies_expire_after_a_day_and_are_deleted(serve, monkeypatch):
    server = serve("arxiv", WORKS)
    with monkeypatch.context() as patch:
        patch.setattr(cache, "LIFETIME", -cache.LIFETIME)
        search()
    search("study")
    with closing(sqlite3.connect(cache_file())) as database:
        assert database.execute("SELECT count(*) FROM responses").fetchone() == (1,)
    search()
    assert len(server.requests) == 3


def test_processes_can_fill_one_cache_at_once(serve):
    server = serve("arxiv", WORKS)
    queries = [f"neutrino OR x{number}" for number in range(4)]
    processes = [spawn("search", query, "-n", 30) for query in queries]
    assert not any("Warning" in each.communicate(timeout=60)[1] for each in processes)
    assert all(search(query).reports["arxiv"].from_cache for query in queries)
    assert len(server.requests) == 4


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


@pytest.mark.filterwarnings("ignore:The cache at")
def test_without_its_redis_a_worker_does_not_go_on_unpaced(serve, monkeypatch):
    server = serve("arxiv", WORKS)
    monkeypatch.setenv("BIBFED_ARXIV_INTERVAL", "0.05")
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        monkeypatch.setenv(
            "BIBFED_REDIS_URL", f"redis://:hunter2@127.0.0.1:{closed.getsockname()[1]}"
        )
        with pytest.raises(SourceError, match="unset BIBFED_REDIS_URL") as raised:
            search()
    assert "hunter2" not in str(raised.value)
    assert server.requests == []


def test_settings_come_from_arguments_then_environment_then_file(monkeypatch):
    def url(**arguments):
        return Client(**arguments).source("arxiv").http.url

    Path(os.environ["BIBFED_CONFIG"]).write_text('[arxiv]\nurl = "http://localhost/file"')
    assert url() == "http://localhost/file"
    monkeypatch.setenv("BIBFED_ARXIV_URL", "http://localhost/environment")
    assert url() == "http://localhost/environment"
    assert url(settings={"arxiv": {"url": "http://localhost/argument"}}).endswith("argument")


@pytest.mark.parametrize(
    ("name", "value"),
    [("TIMEOUT", "soon"), ("INTERVAL", "nan"), ("URL", "arxiv.org"), ("ENABLED", "2")],
)
def test_a_bad_setting_is_named(monkeypatch, name, value):
    monkeypatch.setenv(f"BIBFED_ARXIV_{name}", value)
    with pytest.raises(SettingsError, match=f"BIBFED_ARXIV_{name}"):
        Client().explain("x")


def test_a_bad_settings_file_is_named():
    Path(os.environ["BIBFED_CONFIG"]).write_text("[arxiv")
    command = run("sources")
    assert command.exit_code == 2
    assert "config.toml" in command.stderr
