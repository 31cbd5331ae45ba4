import compileall
import gc
import ipaddress
import os
import socket
import tempfile
from contextlib import ExitStack, closing
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

from bibfed._lazy import load
from bibfed.plugin.registry import installed
from bibfed.testing import Server
from tests.helpers import TOKEN
from tests.plugin.installing import Site

ROOT = Path(__file__).parent.parent
CORPUS = Path(os.environ.get("BIBFED_CORPUS", ROOT.parent / "shared" / "corpus")).resolve()

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


def pytest_addoption(parser):
    parser.addoption("--live", action="store_true", help="also ask the real services")
    parser.addoption("--slow", action="store_true", help="also go through whole sets of the corpus")


def pytest_configure():
    # Even where Python may not write bytecode, so that no child process compiles bibfed again.
    for sources in ("bibfed", "plugins"):
        compileall.compile_dir(ROOT / sources, quiet=1)


@pytest.hookimpl(optionalhook=True)
def pytest_xdist_auto_num_workers():
    """One more than the cores, as many tests wait for a socket or a timeout."""
    chosen = os.environ.get("PYTEST_XDIST_AUTO_NUM_WORKERS")
    return int(chosen) if chosen else min((os.cpu_count() or 1) + 1, 8)


def pytest_collection_finish():
    # The collected tests stay to the end, so the garbage collector need not visit them.
    gc.freeze()
    gc.set_threshold(50_000)


def pytest_collection_modifyitems(config, items):
    for mark in ("live", "slow"):
        if not config.getoption(f"--{mark}"):
            config.hook.pytest_deselected(items=[i for i in items if i.get_closest_marker(mark)])
            items[:] = [item for item in items if not item.get_closest_marker(mark)]


@pytest.fixture(scope="session")
def corpus():
    if not CORPUS.is_dir():
        pytest.skip(f"no corpus of recorded replies and files at {CORPUS}; set BIBFED_CORPUS")
    return CORPUS


def _require_loopback(host):
    try:
        allowed = host in (None, "localhost") or ipaddress.ip_address(host).is_loopback
    except ValueError:
        allowed = False
    if not allowed:
        pytest.fail(f"a test tried to reach {host!r}; only loopback is allowed")


@pytest.fixture(scope="session")
def _homes(tmp_path_factory):
    return tmp_path_factory.mktemp("homes")


@pytest.fixture(autouse=True)
def _isolated(request, monkeypatch, _homes):
    """Keep every test away from the user's files, settings and tokens, and off the network."""
    home = Path(tempfile.mkdtemp(dir=_homes))
    monkeypatch.setenv("BIBFED_CACHE_DIR", str(home / "cache"))
    if request.node.get_closest_marker("live"):
        return
    for name in list(os.environ):
        if name.startswith(("BIBFED_", "ADS_", "SCIX_", "XDG_")) or name.lower().endswith("_proxy"):
            monkeypatch.delenv(name)
    monkeypatch.delenv("PYTEST_ADDOPTS", raising=False)  # Some tests start a pytest of their own.
    monkeypatch.setenv("HOME", str(home))
    monkeypatch.setenv("BIBFED_CACHE_DIR", str(home / "cache"))
    monkeypatch.setenv("BIBFED_DATA_DIR", str(home / "data"))
    monkeypatch.setenv("BIBFED_CONFIG", str(home / "config.toml"))
    # Child processes escape the patches below. A dead loopback proxy stops them instead.
    for name in ("http_proxy", "https_proxy"):
        monkeypatch.setenv(name, "http://127.0.0.1:9")
    monkeypatch.setenv("no_proxy", "127.0.0.1,127.0.0.2,localhost")

    connect, getaddrinfo = socket.socket.connect, socket.getaddrinfo

    def guarded_connect(self, address):
        if isinstance(address, tuple):
            _require_loopback(address[0])
        return connect(self, address)

    def guarded_getaddrinfo(host, *args, **kwargs):
        _require_loopback(host)
        return getaddrinfo(host, *args, **kwargs)

    monkeypatch.setattr(socket.socket, "connect", guarded_connect)
    monkeypatch.setattr(socket, "getaddrinfo", guarded_getaddrinfo)


@pytest.fixture
def serve(monkeypatch):
    """`serve(name, records)` points a source at its stand-in; `serve(name, app=f)` at a function.

    Returns the Server. Sources that a test does not serve are disabled.
    """
    registry = installed()
    remote = [name for name, spec in registry.sources.items() if not spec.holdings]
    for name in remote:
        monkeypatch.setenv(f"BIBFED_{name.upper()}_ENABLED", "false")
    with ExitStack() as servers:

        def start(name, records=None, *, app=None, latency=0):
            stand_in = load(registry.sources[name].backend)().stand_in([] if app else records)
            server = servers.enter_context(Server(app or stand_in, latency=latency))
            prefix = f"BIBFED_{name.upper()}"
            monkeypatch.delenv(f"{prefix}_ENABLED", raising=False)
            monkeypatch.setenv(f"{prefix}_URL", server.url + getattr(stand_in, "path", ""))
            monkeypatch.setenv(f"{prefix}_INTERVAL", "0")
            if name == "ads":
                monkeypatch.setenv("ADS_API_TOKEN", TOKEN)
            return server

        yield start


@pytest.fixture
def site(tmp_path, monkeypatch):
    with closing(Site(tmp_path / "site", monkeypatch)) as site:
        yield site
