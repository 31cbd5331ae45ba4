"""Where the transport's settings come from, and how a bad one is named."""

import os
from pathlib import Path

import pytest

from bibfed import Client, SettingsError
from tests.helpers import run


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


@pytest.mark.parametrize("settings", [{"refresh": True}, {"cache": False}])
def test_offline_needs_the_cache(settings):
    with pytest.raises(SettingsError, match="Offline work needs the cache"):
        Client(offline=True, settings=settings).sources()
