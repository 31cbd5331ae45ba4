import json
import os
import pty
import signal
import subprocess
import sys

import click
import pytest

import bibfed
from bibfed import Author, Identifier, Record
from bibfed.cli import main
from bibfed.cli.tables import record_lines
from bibfed.testing import Response
from tests.helpers import paper, papers, run, spawn, wait_for
from tests.transport.faults import inject


def test_the_table_fits_80_columns_with_whole_identifiers(monkeypatch):
    monkeypatch.setenv("COLUMNS", "80")
    command = run("search", "--sandbox", "year:1900-", "--all")
    assert max(map(len, command.stdout.splitlines())) <= 80
    assert "arXiv:1602.03837  10.1103/PhysRevLett.116.061102  2016PhRvL.116f1102A" in command.stdout
    assert "Sandbox" in command.stderr


def test_a_record_cannot_drive_the_terminal():
    hostile = "\x1b]0;x\x07\x9b2J\u202e\r"
    record = Record(
        title=hostile, authors=[Author(hostile)], identifiers=[Identifier("doi", hostile)]
    )
    assert all(click.unstyle(line).isprintable() for line in record_lines([record]))


def test_jsonl_has_the_fixed_keys():
    command = run("search", "--sandbox", "id:1204.4485v1", "--format", "jsonl")
    row = json.loads(command.stdout)
    assert row["identifiers"]["arxiv"] == ["1204.4485"]
    assert row["identifiers"]["doi"] == ["10.1051/0004-6361/201118723"]
    assert (row["year"], sorted(row["sources"]), row["keys"]) == (2012, ["ads", "arxiv"], [])
    assert "Ranalli" in row["authors"][0]["name"]


def test_explain_sends_nothing(serve):
    servers = [serve("arxiv", []), serve("ads", [])]
    sources = json.loads(run("explain", "aff:MIT", "--format", "json").stdout)["sources"]
    assert [(each["query"], each["exact"]) for each in sources.values()] == [
        ("aff:MIT", True),
        (None, False),
    ]
    assert "because it cannot evaluate affiliation:MIT" in run("explain", "aff:MIT").stdout
    assert [server.requests for server in servers] == [[], []]


@pytest.mark.parametrize(
    ("arguments", "understood"),
    [
        (["dark", "energy", "-author:Smith"], "any:dark AND any:energy AND NOT author:Smith"),
        (["-fast radio"], "NOT any:fast AND any:radio"),
        (["title:dark energy", "year:2020"], 'title:"dark energy" AND date:2020'),
    ],
)
def test_a_query_may_be_several_arguments(arguments, understood):
    assert json.loads(run("explain", *arguments, "-f", "json").stdout)["query"] == understood


def test_sources_has_a_row_per_source():
    rows = {
        row["name"]: row
        for row in map(json.loads, run("sources", "-f", "jsonl").stdout.splitlines())
    }
    assert (rows["arxiv"]["status"], rows["ads"]["status"]) == ("ready", "not ready")
    assert "citations" in rows["ads"]["capabilities"]
    assert "remaining 4999" in run("sources", "--check", "--sandbox").stdout


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["search", "titel:x"], "Did you mean 'title'"),
        (["search"], "no query"),
        (["search", "x", "--all", "-n", "3"], "either"),
        (["search", "x", "-f", "bibtx"], "Did you mean 'bibtex'"),
        (["search", "x", "-o", "absent/x.bib"], "no folder"),
        (["search", "x", "-o", "x.docx"], "--format"),
        (["search", "x", "--native", "x"], "SOURCE=QUERY"),
        (["search", "x", "--offline", "--refresh"], "either offline or refresh"),
        (["serach"], "Did you mean 'search'"),
        (["resolve", "1204.4485", "--to", "dio"], "Unknown scheme"),
    ],
)
def test_bad_usage_exits_2_before_any_request(serve, arguments, message):
    server = serve("arxiv", [])
    command = run(*arguments)
    assert (command.exit_code, server.requests) == (2, [])
    assert message in command.stderr


@pytest.mark.parametrize("name", main.list_commands(None))
def test_help_shows_examples(name):
    inner = getattr(main.get_command(None, name), "commands", ())
    pages = [run(name, "--help"), *(run(name, each, "--help") for each in inner)]
    assert {page.exit_code for page in pages} == {0}
    assert any(f"  bibfed {name} " in page.stdout for page in pages)


@pytest.mark.parametrize("extension", ["bib", "ris", "json", "csv", "jsonl"])
def test_the_extension_picks_the_format(tmp_path, extension):
    path = tmp_path / f"out.{extension}"
    assert run("search", "--sandbox", "gravitational", "-n", 3, "-o", path).stdout == ""
    assert [bool(record.arxiv) for record in bibfed.read(path)] == [True] * 3


@pytest.mark.parametrize("flags", [[], ["--stream"]])
def test_an_incomplete_result_does_not_replace_a_good_file(serve, tmp_path, flags):
    serve("arxiv", papers(3))
    ads = serve("ads", papers(3))
    path = tmp_path / "out.bib"
    path.write_text("old")
    assert run("search", "neutrino", "-o", path, *flags).exit_code == 0
    good = path.read_text()
    inject(ads, lambda *_: "503")
    assert run("search", "study", "-o", path, *flags).exit_code == 3
    assert run("search", "study", "-o", path, "-s", "ads", *flags).exit_code == 1
    assert path.read_text() == good != "old"
    assert sorted(each.name for each in tmp_path.iterdir()) == [
        "out.bib",
        "out.bib.bak",
        "out.partial.bib",
    ]
    assert len(bibfed.read(tmp_path / "out.partial.bib")) == 3


@pytest.mark.parametrize("command", ["search", "resolve"])
@pytest.mark.parametrize(
    "response", [Response(delivery="hang"), Response("", 429, {"Retry-After": "100"})]
)
def test_ctrl_c_stops_promptly(serve, tmp_path, response, command):
    server = serve("arxiv", app=lambda _: response)
    (tmp_path / "out.jsonl").write_text("good")
    # A shell that runs the tests in the background has them ignore the signal.
    listen = {"preexec_fn": lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)}
    with spawn(command, paper(1).arxiv, "-o", tmp_path / "out.jsonl", **listen) as process:
        wait_for(lambda: server.requests)
        process.send_signal(signal.SIGINT)
        errors = process.communicate(timeout=15)[1]
    assert (process.returncode, "Traceback" in errors) == (130, False)
    assert [path.read_text() for path in tmp_path.iterdir()] == ["good"]


@pytest.mark.parametrize("format", ["table", "jsonl"])
def test_a_closed_pipe_is_quiet(serve, format):
    serve("arxiv", papers(1500))
    with spawn("search", "neutrino", "--all", "-f", format) as process:
        process.stdout.readline()
        process.stdout.close()
        assert (process.stderr.read(), process.wait()) == ("", 0)


def test_slow_work_shows_progress_on_a_terminal(serve, monkeypatch):
    serve("arxiv", papers(5), latency=1)
    monkeypatch.setenv("TERM", "xterm")
    screen, terminal = pty.openpty()
    with spawn("search", "neutrino", "-f", "jsonl", stderr=terminal) as process:
        assert len(process.stdout.readlines()) == 5
    shown = os.read(screen, 2**16).decode()
    os.close(screen), os.close(terminal)
    assert "arxiv" in shown.partition("5 works")[0]


def test_help_and_import_load_nothing_heavy():
    code = (
        "import sys, bibfed.cli\ntry: bibfed.cli.main(['--help'])\n"
        "except SystemExit: print(*sys.modules, file=sys.stderr)"
    )
    loaded = subprocess.run(
        [sys.executable, "-c", code], capture_output=True, text=True
    ).stderr.split()
    assert "click" in loaded
    assert not {
        "requests",
        "requests_cache",
        "rich",
        "marshmallow",
        "sqlite3",
    } & set(loaded)
