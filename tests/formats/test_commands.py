import json
from collections import Counter
from pathlib import Path

import pytest

import bibfed
from bibfed import Author, Identifier
from tests.formats.support import PAPER, PREPRINT, written
from tests.helpers import run


def keys(result):
    return [json.loads(line)["keys"] for line in result.stdout.splitlines()]


@pytest.fixture(autouse=True)
def _files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    early = PAPER.replace(
        keys=["early"],
        type="preprint",
        venue=None,
        volume=None,
        issue=None,
        pages=None,
        identifiers=PAPER.identifiers[:1],
    )
    bibfed.write([PAPER, PREPRINT], "a.bib")
    bibfed.write([early, PAPER.replace(keys=["plain"], identifiers=())], "b.ris")


def test_convert_keeps_every_entry():
    result = run("convert", "a.bib", "b.ris", "--format", "jsonl")
    assert (result.exit_code, result.stderr) == (0, "4 records.\n")
    assert keys(result) == [["dust"], ["idea"], ["early"], ["plain"]]


def test_convert_from_standard_input_to_a_file():
    data = written([PAPER], "csv").encode("mac-roman")
    options = ["--encoding", "mac-roman", "--from-format", "csv", "--max-authors", 1]
    assert run("convert", "-", *options, "-o", "out.json", input=data).exit_code == 0
    (record,) = bibfed.read("out.json")
    assert (record.title, record.authors) == (PAPER.title, PAPER.authors[:1])


def test_convert_says_when_a_key_changes():
    result = run("convert", "a.bib", "a.bib")
    assert "@article{dust-2," in result.stdout
    assert "'dust' is taken or not allowed; it is written as 'dust-2'" in result.stderr


@pytest.mark.parametrize("command", ["convert", "merge"])
def test_a_lost_entry_exits_3_and_spares_the_input(command):
    text = "@misc{a, title = {A}}\n@misc{b,\n title = {B {x},\n year = 1\n}\n"
    Path("bad.bib").write_text(text)
    result = run(command, "bad.bib", "-f", "jsonl")
    assert (result.exit_code, keys(result)) == (3, [["a"]])
    assert result.stderr.startswith("bad.bib:2: cannot read @misc 'b'")
    assert run(command, "bad.bib", "-o", "bad.bib").exit_code == 3
    assert Path("bad.bib").read_text() == text


@pytest.mark.parametrize("command", ["convert", "merge"])
@pytest.mark.parametrize(
    ("name", "cause"), [("absent.bib", "does not exist"), ("notes", "--from-format")]
)
def test_bad_input_exits_2_and_writes_nothing(command, name, cause):
    Path("notes").write_text("Dear all")
    result = run(command, "a.bib", name, "-o", "out.ris")
    assert result.exit_code == 2
    assert cause in result.stderr
    assert not Path("out.ris").exists()


def merged(*options):
    result = run("merge", "a.bib", "b.ris", "-f", "jsonl", *options)
    assert result.exit_code == 0, result.stderr
    return result, sorted(map(sorted, keys(result)))


def test_merge_explains_itself():
    result, groups = merged("--explain")
    assert groups == [["dust", "early", "plain"], ["idea"]]
    assert "Joined " in result.stderr
    assert "1204.4485" in result.stderr
    assert result.stderr.endswith("2 works from 4 records.\n")
    assert "Joined" not in merged()[0].stderr


def test_merge_takes_the_users_choices():
    assert merged("--ids-only")[1] == [["dust", "early"], ["idea"], ["plain"]]
    assert merged("--ids-only", "--force", "idea", "plain")[1] == [
        ["dust", "early"],
        ["idea", "plain"],
    ]
    assert len(merged("--ids-only", "--forbid", "dust", "early")[1]) == 4
    assert (
        json.loads(merged("--prefer", "preprint")[0].stdout.splitlines()[0])["type"] == "preprint"
    )
    assert run("merge", "a.bib", "--force", "dust", "nobody").exit_code == 2


def test_merge_lists_the_first_conflicts_and_all_on_request():
    records = [
        each.replace(
            keys=[f"{each.keys[0]}{n}"],
            identifiers=[Identifier("doi", f"10.1234/{n}")],
            title=f"{each.title} {word}",
            authors=[Author(name, "A.")],
        )
        for n, word in enumerate("stars planets comets quasars voids pulsars novae".split())
        for each, name in ((PAPER, "Doe"), (PREPRINT.replace(more_authors=False), "Roe"))
    ]
    bibfed.write(records, "c.jsonl")
    short, full = (
        run("merge", "c.jsonl", "--ids-only", *more).stderr for more in ([], ["--explain"])
    )
    assert "share an identifier" in short
    assert "and 2 more; --explain lists them all" in short
    assert full.count(" and idea") + full.count(" and dust") == 7


def test_two_real_exports_merge_so_that_no_identifier_occurs_twice(corpus):
    files = [corpus / "files" / f"{name}_export_one_author.bib" for name in ("ads", "inspire")]
    assert run("merge", *files, "-o", "all.bib").exit_code == 0
    works = bibfed.read("all.bib")
    counts = Counter(each.key for work in works for each in work.identifiers)
    assert set(counts.values()) == {1}
    given = {
        each.key for file in files for record in bibfed.read(file) for each in record.identifiers
    }
    assert set(counts) == given


@pytest.mark.parametrize("command", ["convert", "merge"])
def test_an_input_that_is_overwritten_is_backed_up(command):
    text = "% Mine\n@article{a, title = {Dust}}\n"
    Path("own.bib").write_text(text)
    assert "own.bib.bak" in run(command, "own.bib", "-o", "./own.bib").stderr
    assert Path("own.bib.bak").read_text() == text != Path("own.bib").read_text()


def test_a_streamed_library_export_names_the_keys_that_it_loses(tmp_path, monkeypatch):
    monkeypatch.setattr("bibfed_local.commands._EXPORTED_AT_ONCE", 1)
    (tmp_path / "t.bib").write_text(
        "@article{a, title = {Tides}, doi = {10.5555/a}}\n"
        "@article{b, title = {Tides}, doi = {10.5555/a}}\n"
        "@book{a, title = {Dry lakes}, doi = {10.5555/c}}\n"
    )
    run("library", "add", tmp_path / "t.bib")
    command = run("library", "export")
    assert "b is now a" in command.stderr
    assert "written as 'a-2'" in command.stderr
    assert "@book{a-2," in command.stdout
