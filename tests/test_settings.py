import os
from pathlib import Path

import pytest

from bibfed import BibfedWarning, Client, SettingsError
from bibfed.plugin import Settings
from tests.helpers import TOKEN, run


def configure(text, encoding="utf-8"):
    Path(os.environ["BIBFED_CONFIG"]).write_text(text, encoding)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_file_saved_by_notepad_is_read(encoding):
    configure('sources = ["inspire"]  # café', encoding)
    assert repr(Client()) == "<Client inspire>"


def test_a_file_in_a_code_page_is_refused_with_the_way_out():
    configure("# café", "cp1252")
    with pytest.raises(SettingsError, match="Save it as UTF-8"):
        Client()


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("ofline = true", "'ofline' in .*config.toml is ignored. Did you mean 'offline'"),
        ("colour = true", "The general settings are sources"),
        (f'token = "{TOKEN}"', "belongs in a source's table"),
        ("[arxv]\ntimeout = 5", "Did you mean 'arxiv'"),
        ("[arxiv]\ntimout = 5", r"under \[arxiv\] .* Did you mean 'timeout'"),
        (f'[ads]\napi_token = "{TOKEN}"', "Did you mean 'token'"),
        ('[local]\npaht = "x"', "Did you mean 'path'"),
    ],
)
def test_a_misspelt_key_is_pointed_out(text, message):
    configure(text)
    with pytest.warns(BibfedWarning, match=message):
        Client().sources()
    command = run("sources")
    assert (command.stderr.count("is ignored"), TOKEN in command.output) == (1, False)


def test_a_sound_file_and_an_absent_plugin_s_table_give_no_warning():
    configure('cache = false\n[crossref]\nmailto = "a@example.org"\n[zenodo]\nkey = 1')
    assert "Warning" not in run("sources").stderr


def test_a_bad_url_is_shown_without_its_password():
    settings = Settings.load({"arxiv": {"oai_url": "ftp://me:hunter2@example.org"}}).section(
        "arxiv"
    )
    assert "'[login]@example.org'" in str(settings.invalid("oai_url", "an http URL"))
