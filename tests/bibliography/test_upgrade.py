import shutil

import pytest

import bibfed
from bibfed import Author, Client
from tests.conftest import ROOT
from tests.helpers import only, paper, run
from tests.transport.faults import inject

AUTHORS = [Author("Vries", "Anna"), Author("Okafor", "Chidi")]
TITLES = ["Tidal tails around nearby dwarf galaxies", "Lattice gauge theory with heavy quarks"]
WORKS = [paper(number, title=title, authors=AUTHORS) for number, title in enumerate(TITLES)]
BEFORE = "% Caf\xe9\r\n@string{x = {y}}\r\n@book{other ,  title=x}\r\n"


def entry(key, number, extra="", author="Vries, Anna and Okafor, Chidi", title=None):
    title = title or TITLES[number]
    fields = f"\ttitle = {{{title}}},\r\n\tauthor = {{{author}}},\r\n\tyear = 2015{extra}"
    return f"@misc{{{key},\r\n{fields}\r\n}}\r\n"


def eprint(number):
    return f",\r\n\teprint = {{{WORKS[number].arxiv}}}"


@pytest.fixture
def bib(tmp_path):
    def write(*entries):
        path = tmp_path / "refs.bib"
        path.write_bytes((BEFORE + "".join(entries) + "% end").encode("cp1252"))
        return path

    return write


def outcomes(path):
    return [finding.outcome for finding in Client().upgrade(path).findings]


def test_by_default_it_only_shows_a_diff(serve, bib):
    serve("ads", WORKS)
    path = bib(entry("k", 0, eprint(0)))
    original = path.read_bytes()
    command = run("upgrade", path)
    assert (command.exit_code, path.read_bytes()) == (0, original)
    assert "+\tjournal = {Journal of Examples}" in command.stdout


def test_in_place_changes_only_the_entry_and_keeps_a_backup(serve, bib):
    serve("ads", WORKS)
    path = bib(entry("k", 0, eprint(0)))
    original = path.read_bytes()
    path.with_suffix(".bib.bak").write_text("an older backup")
    for _ in range(2):
        assert run("upgrade", path, "--in-place").exit_code == 0
    assert path.read_bytes().startswith(BEFORE.encode("cp1252") + b"@article{k,\r\n")
    assert path.read_bytes().endswith(b"}\r\n% end")
    record = bibfed.read(path)[1]
    assert (record.year, record.volume, record.identifiers) == (2016, "1", WORKS[0].identifiers)
    backups = [each.read_bytes() for each in sorted(path.parent.glob("*.bak*"))]
    assert backups == [b"an older backup", original]


def test_a_file_edited_meanwhile_is_not_overwritten(serve, bib):
    serve("ads", WORKS)
    path = bib(entry("k", 0, eprint(0)))
    result = Client().upgrade(path)
    path.write_text("% edited")
    with pytest.raises(bibfed.InputError, match="has changed"):
        result.write()


def test_a_failed_look_up_leaves_the_entry_alone_and_says_so(serve, bib, tmp_path):
    inject(serve("ads", WORKS), lambda *_: "503")
    path = bib(entry("k", 0, eprint(0)), entry("bare", 1))
    command = run("upgrade", path, "-o", tmp_path / "new.bib")
    assert (command.exit_code, (tmp_path / "new.bib").read_bytes()) == (3, path.read_bytes())
    assert command.stderr.count("the look-up failed") == 2


def test_entries_without_identifiers_need_a_confident_match_and_share_a_search(serve, bib):
    server = serve("ads", WORKS)
    path = bib(
        entry("same", 0),
        entry("others", 1, author="Smith, John"),
        entry("sequel", 1, title=f"{TITLES[1]} II"),
        entry("untitled", 1, title="A"),
    )
    assert outcomes(path) == ["upgraded", "unmatched", "unmatched", "unmatched"]
    assert len(server.requests) == 1


def test_a_mistyped_arxiv_id_does_not_bring_another_papers_journal(serve, bib):
    serve("ads", WORKS)
    assert outcomes(bib(entry("k", 0, eprint(1), author="Smith, John"))) == ["unmatched"]


def test_a_preprint_that_is_still_one_stays(serve, bib):
    serve("arxiv", [only(WORKS[0], "arxiv", venue=None)])
    assert outcomes(bib(entry("k", 0, eprint(0)))) == ["unpublished"]


def test_two_keys_for_one_work_are_pointed_out(serve, bib):
    serve("ads", WORKS)
    published = f"@article{{pub, doi={{{WORKS[0].doi}}}, journal={{J}}, volume=1, pages=1}}"
    assert Client().upgrade(bib(entry("pre", 0, eprint(0)), published)).duplicates == (
        ("pre", "pub"),
    )


def test_other_files_are_refused(tmp_path):
    (tmp_path / "refs.ris").write_text("TY  - JOUR\nTI  - T\nER  - \n")
    for name, message in ("refs.ris", "edits BibTeX"), ("absent.bib", "Cannot read"):
        command = run("upgrade", tmp_path / name)
        assert command.exit_code == 2
        assert message in command.stderr


def test_the_example_in_the_sandbox(tmp_path):
    path = shutil.copy(ROOT / "examples" / "refs.bib", tmp_path)
    assert run("upgrade", "--sandbox", path, "--in-place").exit_code == 0
    assert [bool(record.doi) for record in bibfed.read(path)] == [True, True, True, False, True]


def test_entries_that_are_not_the_paper_are_left_alone(serve, bib):
    serve("ads", WORKS)
    path = bib(
        entry("same_author", 0, eprint(1), author="Vries, Anna"),
        f"@misc{{untitled, author={{Smith, J.}}{eprint(0)}}}",
        entry("program", 0, ",\r\n\thowpublished = {\\url{https://example.org/code}}"),
        entry("retitled", 0, eprint(0), title="Stellar streams in the Local Volume"),
    )
    assert outcomes(path) == ["unmatched", "unmatched", "upgraded"]


def test_an_upgraded_file_replaces_its_entries_in_the_library(tmp_path):
    path = shutil.copy(ROOT / "examples" / "refs.bib", tmp_path)
    run("library", "add", path)
    run("upgrade", "--sandbox", path, "--in-place")
    run("library", "add", path)
    assert run("library", "export", "-f", "jsonl").stdout.count("\n") == 4


def test_an_entry_that_fits_two_works_is_left_alone(serve, bib):
    twin = paper(7, title=TITLES[0], authors=AUTHORS, venue="Annals of Samples")
    serve("ads", [WORKS[0], twin])
    (finding,) = Client().upgrade(bib(entry("k", 0))).findings
    assert (finding.outcome, "several works fit" in finding.message) == ("unmatched", True)
