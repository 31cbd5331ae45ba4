"""Whose error it is, and that its cause is kept."""

import asyncio
import logging
import traceback

import pytest

from bibfed import Client, IncompleteWarning, SourceError
from tests.federation.support import Memory, raising
from tests.helpers import TOKEN, paper, papers, run

JOBS = {
    "search": lambda client: client.search("neutrino"),
    "stream": lambda client: list(client.stream("neutrino")),
    "resolve": lambda client: client.resolve(paper(1).doi),
}


@pytest.mark.parametrize("error", [asyncio.CancelledError(), GeneratorExit(), SystemExit(0)])
def test_a_base_exception_in_a_backend_is_a_failure(error):
    sources = [Memory(papers(1), "a"), Memory([], "b", before=raising(error))]
    with pytest.warns(
        IncompleteWarning, match=f"b failed: its plugin raised {type(error).__name__}"
    ):
        assert len(Client(sources).search("neutrino")) == 1


@pytest.mark.parametrize("job", JOBS)
def test_ctrl_c_in_a_backend_reaches_the_caller(job):
    with pytest.raises(KeyboardInterrupt):
        JOBS[job](Client([Memory([], before=raising(KeyboardInterrupt()))]))


@pytest.mark.parametrize("method", ["fetch", "prepare", "clause"])
def test_a_plugin_s_error_keeps_its_cause_and_place(method, caplog):
    bug, source = KeyError("title"), Memory([])
    setattr(source.dialect if method == "clause" else source, method, lambda *_: raising(bug)(None))
    with caplog.at_level(logging.DEBUG, "bibfed"), pytest.raises(SourceError) as caught:
        Client([source]).search("neutrino")
    assert caught.value.__cause__ is bug
    assert "support.py, line " in str(caught.value)
    assert "Traceback" in caplog.text


def test_when_several_sources_fail_every_cause_is_kept():
    sources = [Memory([], name, before=raising(KeyError(name))) for name in "ab"]
    with pytest.raises(SourceError) as caught:
        Client(sources).search("neutrino")
    assert [each.__cause__.args for each in caught.value.__cause__.exceptions] == [("a",), ("b",)]


def test_a_cause_that_holds_the_token_is_redacted(caplog):
    source = Memory([], before=raising(ValueError(f"bad header {TOKEN}")))
    source.prepare = lambda: source.http.authorize(TOKEN)
    with caplog.at_level(logging.DEBUG, "bibfed"), pytest.raises(SourceError) as caught:
        Client([source]).search("neutrino")
    assert "ValueError: bad header [token]" in caplog.text
    assert TOKEN not in caplog.text + "".join(traceback.format_exception(caught.value))


@pytest.mark.parametrize("job", JOBS)
def test_an_error_in_the_progress_callback_is_the_caller_s(job):
    mine = ZeroDivisionError()
    with pytest.raises(ZeroDivisionError) as caught:
        JOBS[job](Client([Memory(papers(3))], progress=raising(mine)))
    assert caught.value is mine


def test_verbose_shows_the_traceback_of_an_error(monkeypatch):
    monkeypatch.setattr(logging.getLogger("bibfed"), "handlers", [])
    monkeypatch.setattr(logging.getLogger("bibfed"), "level", logging.NOTSET)
    arguments = ("search", "--sandbox", "year:soon")
    assert "Traceback" not in run(*arguments).stderr
    assert "direct cause" in run("--verbose", *arguments).stderr
