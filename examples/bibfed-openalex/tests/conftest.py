import os
from contextlib import ExitStack

import pytest
from bibfed import Client
from bibfed.testing import Server


@pytest.fixture(autouse=True)
def _away_from_the_user(monkeypatch, tmp_path):
    for name in list(os.environ):
        if name.startswith(("BIBFED_", "OPENALEX_")) and name != "BIBFED_CORPUS":
            monkeypatch.delenv(name)
    for name in ("BIBFED_CACHE_DIR", "BIBFED_DATA_DIR", "BIBFED_CONFIG"):
        monkeypatch.setenv(name, str(tmp_path / name.lower()))


@pytest.fixture
def connect():
    """`connect(app)` gives a Client whose OpenAlex is that function, and the Server."""
    with ExitStack() as stack:

        def start(app):
            server = stack.enter_context(Server(app))
            settings = {"openalex": {"url": server.url, "interval": 0}}
            return stack.enter_context(Client(["openalex"], settings=settings)), server

        yield start
