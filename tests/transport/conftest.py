"""An Http on loopback servers, without a Client or a backend around it."""

import shutil
import socket
import subprocess
import tempfile
from contextlib import ExitStack, closing

import pytest

from bibfed.settings import Settings
from bibfed.testing import Response, Server
from bibfed.transport.http import Http, Service
from bibfed.transport.stores import Stores
from tests.helpers import run


@pytest.fixture(autouse=True)
def _own_rate_limits_and_certificates(monkeypatch, tmp_path_factory):
    folder = str(tmp_path_factory.mktemp("temporary"))
    monkeypatch.setattr(tempfile, "tempdir", folder)
    monkeypatch.setenv("TMPDIR", folder)
    for name in ("NETRC", "REQUESTS_CA_BUNDLE", "CURL_CA_BUNDLE"):
        monkeypatch.delenv(name, raising=False)


@pytest.fixture
def cleanup():
    with ExitStack() as stack:
        yield stack


@pytest.fixture
def replying(cleanup):
    """Starts a Server that gives these responses in turn, and the last one from then on."""

    def start(*responses, **options):
        responses = responses or [Response("fine")]

        def app(request):
            response = responses[min(len(server.requests), len(responses)) - 1]
            return response(request) if callable(response) else response

        server = cleanup.enter_context(Server(app, **options))
        return server

    return start


@pytest.fixture
def connect(cleanup):
    """Makes the Http of a source called `mine`. Keywords are the source's settings."""

    def make(url, *, interval=0, published=None, **given):
        settings = Settings.load({"mine": {"url": url, "interval": interval, **given}})
        stores = cleanup.enter_context(closing(Stores(settings)))
        service = Service("mine", published or "https://mine.invalid", interval, 10)
        return cleanup.enter_context(closing(Http(service, settings.section("mine"), stores)))

    return make


@pytest.fixture
def waits(monkeypatch):
    """Skips every wait, and lists its seconds."""
    seconds = []
    sleep = Http._sleep

    def skip(http, activity, wait):
        if wait > 0:
            seconds.append(wait)
        sleep(http, activity, 0)

    monkeypatch.setattr(Http, "_sleep", skip)
    return seconds


@pytest.fixture
def dead_port():
    """A loopback port that refuses connections."""
    with socket.socket() as bound:
        bound.bind(("127.0.0.1", 0))
        yield bound.getsockname()[1]


@pytest.fixture(scope="session")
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
    """Runs a test with the cache and rate limits in files, and again with them in Redis."""
    if request.param == "redis":
        monkeypatch.setenv("BIBFED_REDIS_URL", request.getfixturevalue("redis_url"))
        run("cache", "clear")
    return request.param
