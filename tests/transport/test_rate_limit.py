"""The rate limit holds across threads, clients and processes, in files and in Redis."""

import itertools
import os
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

from bibfed import BibfedWarning, Client, NetworkError, SettingsError, SourceError
from bibfed.testing import Response
from bibfed.transport import redis_store, stores
from tests.helpers import run, wait_for

# Sends three requests once told to, so that the processes start level.
WORKER = """
import os, sys
from bibfed.settings import Settings
from bibfed.transport import exchange, http, stores
if "BIBFED_REDIS_URL" in os.environ:
    from bibfed.transport import redis_store
    redis_store._LEASE_SECONDS = 0.5
settings = Settings.load({"mine": {"url": sys.argv[1]}})
service = http.Service("mine", "https://mine.invalid", 0.05, 30)
mine = http.Http(service, settings.section("mine"), stores.Stores(settings))
print(flush=True)
sys.stdin.read()
for _ in range(3):
    mine.get()
"""


def worker(url, **environment):
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    return subprocess.Popen(
        [sys.executable, "-c", WORKER, url], env=os.environ | environment, **pipes
    )


def gaps(server):
    return [b - a for a, b in itertools.pairwise(sorted(each.time for each in server.requests))]


def timestamp_file():
    (path,) = (p for p in Path(tempfile.gettempdir()).glob("*/*") if not p.suffix)
    return path


def test_processes_never_undercut_the_interval(replying, store, tmp_path_factory, cleanup):
    server = replying()
    # With Redis they have no folder in common, as on several machines.
    own = ["BIBFED_CACHE_DIR", *["TMPDIR"] * (store == "redis")]
    folders = [dict.fromkeys(own, str(tmp_path_factory.mktemp("own"))) for _ in range(2)]
    processes = [cleanup.enter_context(worker(server.url, **each)) for each in folders]
    assert all(each.stdout.readline() for each in processes)
    for each in processes:
        each.stdin.close()
    assert [each.wait(60) for each in processes] == [0, 0]
    assert len(server.requests) == 6
    assert min(gaps(server)) >= 0.05


def test_clients_send_one_at_a_time_and_count_from_the_reply(replying, connect, store):
    server = replying(latency=0.05)
    with ThreadPoolExecutor(3) as pool:
        assert all(pool.map(lambda _: connect(server.url, interval=0.03).get(), range(3)))
    assert min(gaps(server)) >= 0.08


def test_a_killed_process_blocks_nobody(replying, connect, store):
    server = replying(Response(delivery="hang"), Response("fine"))
    with worker(server.url) as holder:
        holder.stdin.close()
        wait_for(lambda: server.requests)
        holder.kill()
    assert connect(server.url, interval=0.05).get().text == "fine"


def test_a_slow_request_keeps_its_redis_lock(replying, connect, redis_url, monkeypatch):
    monkeypatch.setenv("BIBFED_REDIS_URL", redis_url)
    monkeypatch.setattr(redis_store, "_LEASE_SECONDS", 0.4)
    server = replying(lambda _: time.sleep(0.6) or Response("slow"), Response("fine"))
    with ThreadPoolExecutor(2) as pool:
        assert all(pool.map(lambda _: connect(server.url, interval=0.01).get(), range(2)))
    assert min(gaps(server)) >= 0.6


def test_retry_after_holds_back_another_client(replying, connect, store, waits):
    server = replying(Response("", 429, {"Retry-After": "40"}), Response("fine"))
    connect(server.url, interval=0.01).get(accept=[429])
    assert waits == []
    connect(server.url, interval=0.01).get()
    assert waits == [pytest.approx(40, abs=2)]


@pytest.mark.parametrize(("status", "seconds"), [(200, "40"), (429, "1"), (429, "7200")])
def test_the_interval_stands_if_retry_after_is_beside_the_point(
    replying, connect, waits, status, seconds
):
    server = replying(Response("", status, {"Retry-After": seconds}))
    for _ in range(2):
        connect(server.url, interval=20).get(accept=[429])
    assert waits == [pytest.approx(20, abs=2)]


def test_a_request_that_reached_nobody_does_not_count(connect, dead_port, waits):
    with pytest.raises(NetworkError, match=r"cannot connect to 127.0.0.1:\d+ \(tried 2 times\)"):
        connect(f"http://127.0.0.1:{dead_port}", interval=30).get()
    assert waits == [0.3]


@pytest.mark.parametrize("stored", ["", repr(time.time() + 86_400)], ids=["empty", "clock reset"])
def test_a_senseless_timestamp_costs_one_interval(replying, connect, waits, stored):
    http = connect(replying().url, interval=20)
    http.get()
    timestamp_file().write_text(stored)
    http.get()
    assert waits == [pytest.approx(20, abs=1)]


def test_a_request_is_on_record_before_its_reply_comes(replying, connect):
    server = replying(lambda _: Response(timestamp_file().read_text()))
    assert float(connect(server.url, interval=20).get().text) == pytest.approx(time.time(), abs=9)


def test_mirrors_do_not_wait_for_each_other(replying, connect, waits):
    for server in replying(), replying():
        connect(server.url, interval=20).get()
    assert waits == []


def test_an_interval_of_its_own_applies_to_the_real_service_only(replying, connect, waits):
    url = replying().url
    real, mirror = connect(url, interval=10, published=url), connect(url, interval=20)
    real.get()
    for http in real, real, mirror, mirror:
        http.get(interval=50)
    assert waits == pytest.approx([50, 20], abs=2)


def test_the_real_service_cannot_be_asked_faster_than_it_allows(monkeypatch):
    monkeypatch.setenv("BIBFED_ARXIV_INTERVAL", "0.1")
    with pytest.warns(BibfedWarning, match="one request in 3 s"):
        backend = Client().source("arxiv")
    assert backend.http._interval == 3


@pytest.mark.parametrize("trouble", ["missing", "another user's"])
def test_without_its_folder_the_limit_holds_in_the_process(replying, connect, monkeypatch, trouble):
    if trouble == "missing":
        monkeypatch.setattr(tempfile, "tempdir", f"{tempfile.tempdir}/none")
    else:
        monkeypatch.setattr(os, "getuid", lambda: 54321)
    server = replying(latency=0.05)
    with pytest.warns(BibfedWarning, match="this process only"), ThreadPoolExecutor(2) as pool:
        assert all(pool.map(lambda _: connect(server.url, interval=0.03).get(), range(2)))
    assert min(gaps(server)) >= 0.08


def test_without_its_redis_a_worker_sends_nothing(replying, connect, dead_port, monkeypatch):
    server = replying()
    monkeypatch.setenv("BIBFED_REDIS_URL", f"redis://:hunter2@127.0.0.1:{dead_port}")
    with pytest.raises(SourceError, match="unset BIBFED_REDIS_URL") as raised:
        connect(server.url, interval=0.05).get()
    assert "hunter2" not in f"{raised.value} {raised.value.__cause__!r}"
    assert server.requests == []
    with pytest.raises(OSError, match="Redis does not answer"):
        stores.Stores(stores.Settings.load()).cache.clear()


def test_a_redis_setting_that_cannot_work_is_named(monkeypatch):
    monkeypatch.setenv("BIBFED_REDIS_URL", "localhost")
    assert "must look like redis://" in run("cache", "info").stderr
    monkeypatch.setattr(stores, "find_spec", lambda name: None)
    with pytest.raises(SettingsError, match="redis extra"):
        Client().sources()


def test_the_real_service_has_its_published_interval(replying, connect, waits):
    url = replying().url
    for _ in range(2):
        connect(url, interval=20, published=url).get()
    assert waits == [pytest.approx(20, abs=2)]


def test_the_interval_runs_while_a_reply_arrives(replying, connect, waits):
    http = connect(replying(Response("x" * 15, delivery="trickle"), Response()).url, interval=20)
    for _ in range(2):
        http.get()
    assert 15 < waits[0] < 19.8


def test_workers_clocks_need_not_agree_with_redis(replying, connect, redis_url, monkeypatch, waits):
    monkeypatch.setenv("BIBFED_REDIS_URL", redis_url)
    http = connect(replying().url, interval=20)
    http.get()
    now = time.time
    monkeypatch.setattr(time, "time", lambda: now() + 500)
    http.get()
    assert waits == [pytest.approx(20, abs=2)]
