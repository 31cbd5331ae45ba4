"""Alerts, terminals and shell completion."""

import datetime as dt
import os
import pty
import subprocess

import pytest
from click.testing import CliRunner

from bibfed import Client
from bibfed.cli import main
from bibfed.query import values
from tests.helpers import paper, papers, run, spawn
from tests.transport.faults import inject


def test_an_alert_gives_each_paper_once_over_a_week(serve, monkeypatch, tmp_path):
    servers = {name: serve(name, []) for name in ("arxiv", "ads")}
    monday = dt.date(2016, 1, 25)
    fields = {"categories": ["gr-qc"], "primary_category": "gr-qc"}
    known = [paper(n, date=dt.date(2015, 6, 1), **fields) for n in range(15)]
    seen = tmp_path / "seen.sqlite"
    alert = ["cat:gr-qc date:7d", "--new", "--save", "--all", "--library", seen, "--quiet"]
    for day, count in enumerate([12, 0, 25, 3, 1, 0, 0]):
        today = monday + dt.timedelta(day)
        # Papers are announced two days after they were sent in, and ADS has them a day later.
        fresh = [
            paper(len(known) + n, date=today - dt.timedelta(2), **fields) for n in range(count)
        ]
        servers["ads"].app = Client().source("ads").stand_in(known)
        servers["arxiv"].app = Client().source("arxiv").stand_in(known := known + fresh)
        monkeypatch.setattr(values, "today", lambda today=today: today)
        command = run("search", *alert, "-f", "markdown")
        assert (command.exit_code, command.stdout.count("\n"), command.stderr) == (0, count, "")
        assert all(work.arxiv in command.stdout for work in fresh)
    assert (seen.exists(), Client().library()) == (True, None)


def test_quiet_still_reports_a_source_that_failed(serve):
    serve("arxiv", papers(1))
    inject(serve("ads", []), lambda *_: "503")
    command = run("search", "neutrino", "--quiet")
    assert (command.exit_code, len(command.stderr.splitlines())) == (3, 1)


def test_a_limit_that_hides_new_works_says_so(serve):
    serve("arxiv", papers(8))
    said = [run("search", "neutrino", "--new", "--save", "-qn4").stderr for _ in range(2)]
    assert ["more new works" in text for text in said] == [True, False]


@pytest.mark.parametrize("flags", [[], ["--stream"]])
@pytest.mark.parametrize(
    ("count", "limit", "said"), [(11, [], True), (10, [], False), (11, ["-n3"], False)]
)
def test_a_file_cut_off_by_the_default_limit_says_so(serve, tmp_path, flags, count, limit, said):
    serve("arxiv", papers(count))
    command = run("search", "neutrino", "-o", tmp_path / "hits.bib", *limit, *flags)
    assert ("only the first 10 works" in command.stderr) is said


@pytest.mark.parametrize(
    ("sort", "value"),
    [("citations", "cited 1,204×"), ("date", "2016-01"), ("popularity", "read 77×")],
)
def test_the_value_sorted_by_is_visible_at_80_columns(serve, monkeypatch, sort, value):
    monkeypatch.setenv("COLUMNS", "80")
    venue = "Monthly Notices of the Royal Astronomical Society of Very Long Names"
    serve("ads", [paper(1, venue=venue, citation_count=1204, read_count=77)])
    lines = run("search", "neutrino", "--sort", sort).stdout.splitlines()
    assert (value in lines[1], len(lines[1])) == (True, 80)


@pytest.mark.parametrize(
    ("variables", "coloured"), [({}, True), ({"NO_COLOR": "1"}, False), ({"TERM": "dumb"}, False)]
)
def test_colour_on_a_terminal(monkeypatch, variables, coloured):
    for name, value in ({"TERM": "xterm", "NO_COLOR": ""} | variables).items():
        monkeypatch.setenv(name, value)
    ours, theirs = pty.openpty()
    process = spawn(
        "convert", "-", "-f", "table", stdin=subprocess.PIPE, stdout=theirs, stderr=theirs
    )
    process.communicate("@misc{k, title={T}}")
    shown = os.read(ours, 10_000)
    os.close(ours)
    os.close(theirs)
    assert (b"1 record" in shown, b"[0m" in shown) == (True, coloured)


@pytest.mark.parametrize(
    ("line", "expected"),
    [
        ("search --source arxiv,in", "arxiv,inspire"),
        ("search --format mar", "markdown"),
        ("sources -f cs", "csv"),
    ],
)
def test_the_shell_completes_sources_and_formats(line, expected):
    variables = {
        "_BIBFED_COMPLETE": "bash_complete",
        "COMP_WORDS": f"bibfed {line}",
        "COMP_CWORD": "3",
    }
    assert (
        CliRunner().invoke(main, env=variables, prog_name="bibfed").stdout == f"plain,{expected}\n"
    )
