"""`bibfed sources --check --deep`."""

import json

from bibfed import Client, SourceError
from bibfed.plugin import Probe
from bibfed_arxiv.backend import Arxiv
from tests.federation.support import Memory, raising
from tests.helpers import paper, papers, run

ONE, TWO = paper(1).arxiv, paper(2).arxiv


def outcomes(*probes, **rest):
    (row,) = Client([Memory(papers(2), probes=probes, **rest)]).sources(deep=True)
    return [(each["held"], each["problem"]) for each in row["probes"]]


def test_a_probe_fails_for_a_missing_work_and_for_an_unwanted_one():
    assert outcomes(
        Probe("search", "title:1", [ONE], [paper(0).doi]),
        Probe("look-up", finds=[ONE], excludes=[TWO]),
        Probe("too few", "title:0", [ONE]),
        Probe("too many", "neutrino", excludes=[ONE]),
        Probe("unknown", finds=[TWO]),
    ) == [
        (True, None),
        (True, None),
        (False, f"did not find {ONE}"),
        (False, f"wrongly found {ONE}"),
        (False, f"did not find {TWO}"),
    ]


def test_a_refused_probe_does_not_stop_the_others_but_an_outage_does():
    probes = [Probe("first", "title:0"), Probe("second", "title:1", [ONE])]
    for status, second in (400, True), (404, None):
        error = raising(SourceError("no", status=status), lambda at: at.query == "title:0")
        assert [held for held, _ in outcomes(*probes, before=error)] == [False, second]


def test_a_look_up_that_failed_does_not_pass_for_an_absence():
    probe = Probe("unknown", excludes=[TWO])
    assert outcomes(probe, before=raising(SourceError("down"))) == [(False, "down")]


def test_the_command_prints_a_report_and_asks_anew_each_time(serve, monkeypatch):
    probes = [Probe("a word", "title:neutrino", [ONE]), Probe("a name", "author:Nobody", [ONE])]
    monkeypatch.setattr(Arxiv, "probes", probes)
    server = serve("arxiv", papers(2))
    arguments = ("sources", "--check", "--deep", "--source", "arxiv")
    command = run(*arguments)
    assert command.exit_code == 3
    for text in (
        "held    a word",
        "FAILED  a name",
        "sent: au:Nobody",
        "1 of 2 probes",
        "bibfed 0.",
    ):
        assert text in command.stdout
    row = json.loads(run(*arguments, "-f", "jsonl").stdout)
    assert [each["held"] for each in row["probes"]] == [True, False]
    assert len(server.requests) == 6
    assert "arxiv,a word,title:neutrino,ti:neutrino,yes," in run(*arguments, "-f", "csv").stdout
