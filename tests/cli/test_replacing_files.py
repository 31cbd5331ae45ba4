"""No command destroys what a file held."""

import gzip
import os
import signal

import pytest

import bibfed
from bibfed import Client
from tests.conftest import ROOT
from tests.helpers import paper, papers, run, spawn, wait_for

MINE = "@misc{mine, title = {Years of work}}\n"


@pytest.fixture
def bib(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "t.bib").write_text(MINE)
    return tmp_path / "t.bib"


def files(bib):
    return sorted(path.name for path in bib.parent.iterdir())


def test_resolve_keeps_what_stands_between_the_entries(serve, bib):
    serve("ads", papers(2))
    blocks = [
        "% Chapter 2",
        "@string{unused = {Icarus}}",
        f"@article{{a,\n  doi = {{{paper(1).doi}}},",
        "@Comment{jabref-meta: grouping:\n0 AllEntriesGroup:;\n}",
    ]
    bib.write_text("{}\n{}\n{}\n}}\n{}\n".format(*blocks))
    assert run("resolve", "--from", bib, "-o", bib).exit_code == 0
    assert [each for each in [*blocks, "title = "] if each not in bib.read_text()] == []


def test_resolve_refuses_a_known_format_by_name():
    command = run("resolve", "--from", ROOT / "tests/formats/inputs/CITATION.cff")
    assert (command.exit_code, "cffconvert" in command.stderr) == (2, True)


def test_resolve_keeps_keys_notes_and_unresolved_entries(serve, bib):
    serve("ads", papers(4))
    original = MINE + (
        f"@article{{a, title={{Neutrino Study 1}}, doi={{{paper(1).doi}}}, annote={{Read it}}}}\n"
        f"@misc{{b, title={{Neutrino study 2}}, eprint={{{paper(2).arxiv}}}, year=2015}}\n"
        f"@misc{{again, eprint={{{paper(2).arxiv}}}}}\n"
        f"@misc{{unknown, title={{Lost}}, doi={{10.5555/none}}}}\n"
        f"@misc{{typo, title={{Tidal tails}}, author={{Vries, A.}}, doi={{{paper(3).doi}}}}}\n"
    )
    bib.write_text(original)
    command = run("resolve", "--from", bib, "-o", bib)
    entries = {entry.keys[0]: entry for entry in bibfed.read(bib)}
    assert list(entries) == ["mine", "a", "b", "again", "unknown", "typo"]
    assert (entries["a"].title, entries["a"].arxiv) == ("Neutrino Study 1", paper(1).arxiv)
    assert (entries["b"].year, entries["b"].venue) == (2016, "Journal of Examples")
    assert (entries["typo"].title, entries["typo"].venue) == ("Tidal tails", None)
    assert "Read it" in bib.read_text()
    assert ("t.bib.bak" in command.stderr, bib.with_suffix(".bib.bak").read_text()) == (
        True,
        original,
    )


@pytest.mark.parametrize("name", ["t.csv", "t.jsonl"])
def test_resolve_keeps_a_tables_entries_in_their_own_file(serve, bib, name):
    serve("ads", papers(2))
    bib.write_text(MINE + f"@article{{a, doi={{{paper(1).doi}}}}}\n")
    bibfed.write(bibfed.read(bib), name)
    assert run("resolve", "--from", name, "-o", name).exit_code == 0
    titles = {entry.keys[0]: entry.title for entry in bibfed.read(name)}
    assert titles == {"mine": "Years of work", "a": paper(1).title}


def test_an_earlier_partial_result_is_kept(serve, bib):
    serve("ads", papers(2))
    bib.write_text(f"@misc{{a, doi={{{paper(1).doi}}}}}\n@misc{{b, title = = {{}}\n")
    bib.with_name("t.partial.bib").write_text(MINE)
    run("resolve", "--from", bib, "-o", bib)
    assert bib.with_name("t.partial.bib.bak").read_text() == MINE


def test_resolve_does_not_replace_a_file_with_an_entry_that_it_cannot_read(serve, bib):
    serve("ads", papers(2))
    bib.write_text(text := f"@misc{{a, doi={{{paper(1).doi}}}}}\n@misc{{b, title = = {{}}\n")
    assert run("resolve", "--from", bib, "-o", bib).exit_code == 3
    assert (bib.read_text(), files(bib)) == (text, ["t.bib", "t.partial.bib"])


@pytest.mark.parametrize(
    "command",
    [
        ["search", "--sandbox", "gravitational"],
        ["search", "--sandbox", "gravitational", "--stream"],
        ["resolve", "--sandbox", "1602.03837"],
        ["convert", ROOT / "examples" / "refs.bib"],
        ["upgrade", "--sandbox", ROOT / "examples" / "refs.bib"],
        ["ads", "export", "--sandbox", "2016PhRvL.116f1102A"],
    ],
    ids=lambda command: " ".join(map(str, command[::3])),
)
def test_other_content_is_backed_up_and_the_same_content_is_not(bib, command):
    assert "t.bib.bak" in run(*command, "-o", bib).stderr
    assert "bak" not in run(*command, "-o", bib).stderr
    assert files(bib) == ["t.bib", "t.bib.bak"]
    assert bib.with_suffix(".bib.bak").read_text() == MINE != bib.read_text()


def test_the_first_backup_and_the_latest_four_are_kept(bib):
    for number in range(8):
        run("convert", "-", "-o", bib, input=f"@misc{{k{number}, title={{T}}}}")
    kept = [bibfed.read(name, "bibtex")[0].keys[0] for name in files(bib)]
    assert kept == ["k7", "mine", "k3", "k4", "k5", "k6"]


@pytest.mark.parametrize("format", ["bibtex", "csl", "csv", "table"])
def test_a_search_without_hits_leaves_a_full_file_alone(bib, format):
    command = run("search", "--sandbox", "title:zzzz", "-f", format, "-o", bib)
    assert (command.exit_code, bib.read_text(), files(bib)) == (0, MINE, ["t.bib"])
    assert "left as it was" in command.stderr


def test_upgrade_reads_and_writes_gzip(bib):
    archive = bib.with_name("refs.bib.gz")
    archive.write_bytes(gzip.compress((ROOT / "examples" / "refs.bib").read_bytes()))
    assert run("upgrade", "--sandbox", archive, "--in-place").exit_code == 0
    assert b"journal" in gzip.decompress(archive.read_bytes())
    assert [bool(entry.doi) for entry in bibfed.read(archive)] == [True, True, True, False, True]


def test_a_full_disk_exits_1_and_names_the_file(bib):
    resource = pytest.importorskip("resource")
    process = spawn(
        *("convert", ROOT / "examples" / "refs.bib", "-o", "t.bib"),
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (100, 100)),
    )
    assert "Cannot write t.bib: " in process.communicate()[1]
    assert (process.returncode, bib.read_text(), files(bib)) == (1, MINE, ["t.bib"])


@pytest.mark.parametrize("name", ["SIGTERM", "SIGHUP"])
def test_a_signal_leaves_no_half_written_file(serve, bib, name):
    server = serve("arxiv", papers(3), latency=20)
    process = spawn("search", "neutrino", "--stream", "-o", "t.bib")
    wait_for(lambda: len(files(bib)) == 2 and server.requests)
    process.send_signal(number := getattr(signal, name))
    assert "Traceback" not in process.communicate()[1]
    assert (process.returncode, bib.read_text(), files(bib)) == (128 + number, MINE, ["t.bib"])


class TestAlerts:
    ALERT = ("search", "neutrino", "--new", "--save", "--all", "-f", "jsonl")

    @pytest.mark.skipif(not os.path.exists("/dev/full"), reason="needs /dev/full")  # noqa: PTH110
    def test_works_whose_output_failed_are_still_new(self, serve):
        serve("arxiv", papers(3))
        assert run(*self.ALERT, "-o", "/dev/full").exit_code == 1
        assert [run(*self.ALERT).stdout.count("\n") for _ in range(2)] == [3, 0]

    def test_the_cache_does_not_hide_new_works(self, serve):
        server, counts = serve("arxiv", []), []
        for day in range(1, 4):
            server.app = Client().source("arxiv").stand_in(papers(5 * day))
            counts.append(run(*self.ALERT).stdout.count("\n"))
        assert counts == [5, 5, 5]


def test_a_download_leaves_a_file_that_is_there(tmp_path):
    arguments = ("arxiv", "download", "--sandbox", "1602.03837", "--to", tmp_path)
    run(*arguments)
    (file,) = tmp_path.iterdir()
    file.write_text("with my notes")
    again = run(*arguments)
    assert (again.exit_code, again.stdout.strip()) == (0, str(file))
    assert ("--overwrite" in again.stderr, file.read_text()) == (True, "with my notes")
    run(*arguments, "--overwrite")
    assert file.read_bytes().startswith(b"%PDF")


def test_a_name_that_ends_in_gz_is_written_compressed(bib):
    packed = bib.with_name("t.bib.gz")
    assert run("convert", bib, "-o", packed).exit_code == 0
    assert b"Years of work" in gzip.decompress(packed.read_bytes())
    assert run("convert", packed, "-o", packed).exit_code == 0
    bib.write_text(MINE + "@misc{open, title = {Never closed,\n")
    assert run("convert", bib, "-o", packed).exit_code == 3
    assert files(bib) == ["t.bib", "t.bib.gz", "t.partial.bib.gz"]
