import json
import re
import shutil
import subprocess

import pytest

import bibfed
from bibfed import Client, IncompleteWarning, InputError
from bibfed.testing import Response
from tests.conftest import ROOT
from tests.helpers import paper, papers, run

ONE, TWO = paper(1), paper(2)
OLD = "% Mine, by Müller.\n@book{old,\n  title = {Galactic Dynamics}\n}\n"


@pytest.fixture
def server(serve, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return serve("inspire", [*papers(60), paper(61, title="宇宙")])


@pytest.fixture
def project(tmp_path):
    """Writes main.tex and refs.bib, and gives the latter's path."""

    def write(*keys, bib=OLD, tail=r"\bibliography{refs}"):
        (tmp_path / "main.tex").write_text(f"\\cite{{{','.join(keys)}}}{tail}")
        (tmp_path / "refs.bib").write_bytes(bib.encode() if isinstance(bib, str) else bib)
        return tmp_path / "refs.bib"

    return write


def cite(*arguments):
    result = run("cite", *arguments, "--format", "jsonl")
    rows = map(json.loads, result.stdout.splitlines())
    return result.exit_code, {row["key"]: row for row in rows}


def statuses(rows):
    return [row["status"] for row in rows.values()]


def keys_in(path):
    return [record.keys[0] for record in bibfed.read(path)]


def test_entries_have_exactly_the_cited_keys_and_come_in_batches(server, project):
    keys = [f"arXiv:{ONE.arxiv}v2", TWO.doi.upper(), *(w.bibcode for w in papers(50)[3:])]
    bib = project("old", *keys)
    assert statuses(cite("main.tex")[1]) == ["present", *["added"] * len(keys)]
    assert keys_in(bib) == ["old", *keys]
    assert len(server.requests) == 3


def test_a_second_run_sends_and_changes_nothing(server, project):
    bib = project(ONE.arxiv, "Smith2020")
    cite("main.tex")
    before = bib.read_bytes(), bib.stat().st_ino, len(server.requests)
    code, rows = cite("main", "--refresh")
    assert (code, statuses(rows)) == (4, ["present", "missing"])
    assert (bib.read_bytes(), bib.stat().st_ino, len(server.requests)) == before


def test_a_dry_run_sends_and_writes_nothing(server, project):
    bib = project("old", ONE.arxiv)
    code, rows = cite("main.tex", "--dry-run")
    assert (code, statuses(rows)) == (4, ["present", "missing"])
    assert (bib.read_text(), server.requests) == (OLD, [])


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
@pytest.mark.parametrize("newline", ["\n", "\r\n"])
def test_the_old_bytes_stay(server, project, encoding, newline):
    old = (OLD + "% no final newline").replace("\n", newline).encode(encoding)
    bib = project(ONE.arxiv, bib=old)
    assert cite("main.tex")[0] == 0
    assert bib.read_bytes().startswith(old)
    text = bib.read_bytes().decode(encoding)
    assert set(re.findall(r"\r?\n", text)) == {newline}
    assert f"newline{newline * 2}@article{{{ONE.arxiv}," in text


def test_text_that_the_files_encoding_lacks_is_not_mangled(server, project):
    bib = project(paper(61).arxiv, bib=OLD.encode("cp1252"))
    code, rows = cite("main.tex")
    assert (code, bib.read_bytes()) == (4, OLD.encode("cp1252"))
    assert "cp1252" in rows[paper(61).arxiv]["message"]


def test_each_key_that_cannot_be_filled_says_why(server, project):
    reasons = {
        "Smith2020": "no identifier",
        "1613.00001": "no month 13",
        "10.5555/unknown": "not in inspire",
        "10.5555/a~b": "does not allow",
        ONE.doi.upper(): "only one spelling",
    }
    bib = project(ONE.doi, *reasons)
    code, rows = cite("main.tex")
    assert (code, keys_in(bib)) == (4, ["old", ONE.doi])
    assert [key for key, reason in reasons.items() if reason not in rows[key]["message"]] == []


def test_a_work_that_is_already_there_is_added_and_reported(server, project):
    project(ONE.arxiv, TWO.arxiv, TWO.doi, bib=f"@article{{mine, doi = {{{ONE.doi}}}}}")
    code, rows = cite("main.tex")
    assert (code, statuses(rows)) == (0, ["added"] * 3)
    assert [row["same_as"] for row in rows.values()] == [["mine"], [], [TWO.arxiv]]


def test_a_source_that_is_down_is_not_a_miss(serve, project, tmp_path):
    serve("inspire", app=lambda request: Response("", 400))
    bib = project(ONE.arxiv, "Smith2020")
    code, rows = cite(tmp_path / "main.tex")
    assert (code, rows[ONE.arxiv]["complete"], bib.read_text()) == (3, False, OLD)
    with pytest.warns(IncompleteWarning, match="inspire failed"):
        assert not Client().cite(tmp_path / "main.tex").complete


@pytest.mark.parametrize(
    ("tail", "expected"),
    [
        (r"\bibliography{refs}", ["present", "missing"]),
        (r"\usepackage{biblatex}\addbibresource{refs.bib}", ["missing", "present"]),
        (r"\bibitem{OLD} \bibitem{former}", ["present", "present"]),
    ],
)
def test_case_and_ids_count_as_they_do_for_bibtex_and_biber(server, project, tail, expected):
    project("OLD", "former", bib="@book{old, title = {T}, ids = {former}}", tail=tail)
    assert statuses(cite("main.tex", "--dry-run")[1]) == expected


def test_the_file_that_takes_new_entries(server, project, tmp_path):
    (tmp_path / "journals.bib").write_text("@string{aj = {AJ}}")
    bib = project(ONE.arxiv, tail=r"\bibliography{absent,journals,refs}")
    assert cite("main.tex")[1][ONE.arxiv]["file"] == "refs.bib"
    project(TWO.arxiv, "old")
    result = run("cite", "main.tex", "--bib", "new.bib")
    assert (result.exit_code, keys_in("new.bib"), bib.read_text()) == (0, [TWO.arxiv], OLD)
    assert "new.bib: the document does not name" in result.stderr


def test_each_document_has_its_own_bibliographies(server, project, tmp_path):
    project(ONE.arxiv)
    (tmp_path / "talk.md").write_text(f"---\nbibliography: talk.bib\n---\n@{ONE.arxiv} @old")
    rows = Client().cite(["main.tex", tmp_path / "talk.md"])
    assert (keys_in("refs.bib"), keys_in("talk.bib")) == (["old", ONE.arxiv], [ONE.arxiv])
    assert (rows.missing, len(server.requests)) == (["old"], 1)


@pytest.mark.parametrize(
    ("bib", "tail", "message"),
    [
        (OLD, "", "with --bib"),
        (OLD + "@book{open, title = {T},\n", r"\bibliography{refs}", "closing brace"),
        (OLD, r"\addbibresource{notes.txt}", "not a .bib"),
        (OLD, r"\bibliography{absent/refs}", "Cannot write"),
        (
            OLD,
            r"\begin{filecontents}[overwrite]{refs.bib}\end{filecontents}\bibliography{refs}",
            "written by the document",
        ),
    ],
)
def test_without_a_file_to_append_to_nothing_is_sent(server, project, bib, tail, message):
    path = project(ONE.arxiv, bib=bib, tail=tail)
    result = run("cite", "main.tex")
    assert (result.exit_code, message in result.stderr) == (2, True), result.stderr
    assert (server.requests, path.read_text()) == ([], bib)


def test_an_edit_during_the_look_up_is_not_lost(server, project):
    bib = project(ONE.arxiv)
    with pytest.raises(InputError, match="has changed"):
        Client(progress=lambda _: bib.write_text("% edited")).cite("main.tex")
    assert bib.read_text() == "% edited"


@pytest.mark.parametrize("name", ["absent.tex", "refs.bib", "cut.bcf"])
def test_a_file_that_is_no_document_is_refused(server, project, tmp_path, name):
    project()
    (tmp_path / "cut.bcf").write_text("<bcf:controlfile")
    result = run("cite", name)
    assert (result.exit_code, f" {name}" in result.stderr) == (2, True)


def test_an_identifier_is_added_once_and_its_key_is_printed(server):
    for given in (f"https://arxiv.org/abs/{ONE.arxiv}", ONE.arxiv, ONE.doi):
        result = run("cite", given, "--bib", "thesis.bib")
        assert (result.exit_code, result.stdout) == (0, f"{ONE.arxiv}\n")
    assert (keys_in("thesis.bib"), len(server.requests)) == ([ONE.arxiv], 1)


def test_an_identifier_whose_work_is_there_gives_that_key(server, project):
    entry = f"@article{{mine, doi = {{{ONE.doi}}}}}"
    bib = project(bib=entry)
    result = run("cite", ONE.arxiv, "--bib", bib)
    assert (result.exit_code, result.stdout, bib.read_text()) == (0, "mine\n", entry)


def test_a_work_from_the_library_leaves_its_file_behind(server, project, tmp_path):
    (tmp_path / "other.bib").write_text(
        "@string{j = {Journal}} @article{theirs, ids = {old}, title = {Notes}, journal = j,"
        " crossref = {absent}, doi = {10.5555/own}}"
    )
    run("library", "add", "other.bib")
    bib = project("10.5555/own")
    assert cite("main.tex", "--source", "local")[0] == 0
    assert not re.search("theirs|ids|crossref|@string", bib.read_text())
    assert bibfed.read(bib)[1].venue == "Journal"


def test_the_corpus_projects_give_their_keys_by_each_way_in(corpus):
    mains = sorted((corpus / "references" / "latex").glob("*/main.*"))
    assert len(mains) >= 8
    for main in mains:
        rows = Client().cite(main, dry_run=True)
        expected = main.with_name("expected-keys.txt").read_text().splitlines()
        assert sorted(f"{row.key}\t{row.status}" for row in rows) == sorted(expected), main


def build(folder, name):
    """What LaTeX says on its first run, and what BibTeX and LaTeX's last run say."""
    if not shutil.which("bibtex"):
        pytest.skip("LaTeX and BibTeX are not installed")
    latex = ["pdflatex", "-draftmode", "-interaction=nonstopmode", name]
    logs = [
        subprocess.check_output(command, cwd=folder, text=True)
        for command in (latex, ["bibtex", name], latex, latex)
    ]
    return logs[0], logs[1] + logs[3]


def test_keys_and_dois_with_texs_special_characters_build(serve, tmp_path):
    keys = ["10.5555/978-3_5", "10.5555/(SICI)1:1<2::A>3.0.CO;2-7", "10.5555/a_b"]
    works = [paper(n, identifiers=[key]) for n, key in enumerate(keys)]
    serve("inspire", works)
    (tmp_path / "main.tex").write_text(
        r"\documentclass{article}\usepackage{natbib}\begin{document}"
        rf"\citep{{{','.join(keys)}}}\bibliographystyle{{plainnat}}\bibliography{{refs}}"
        r"\end{document}"
    )
    assert cite(tmp_path / "main.tex")[0] == 0
    assert (tmp_path / "refs.bib").read_text().count("@preamble") == 1
    assert not re.search("undefined|Warning", build(tmp_path, "main")[1])


def test_the_example_paper_builds_with_no_undefined_citation(tmp_path):
    shutil.copytree(ROOT / "examples" / "paper", tmp_path, dirs_exist_ok=True)
    code, rows = cite("--sandbox", tmp_path / "paper.tex")
    assert (code, statuses(rows)) == (0, ["present", *["added"] * 5])
    first, last = build(tmp_path, "paper")
    assert "undefined" in first
    assert not re.search("undefined|Warning", last)
    assert cite(tmp_path / "paper.aux", "--dry-run")[0] == 0


def test_a_bibcode_that_pandoc_cuts_short_is_explained(tmp_path):
    (file := tmp_path / "paper.md").write_text("See @2020A&A...641A...6P.")
    command = run("cite", "--sandbox", file, "--bib", tmp_path / "refs.bib", "-f", "jsonl")
    assert "a bibcode needs braces" in command.stdout


def test_a_document_is_refused_as_the_bibliography(server, tmp_path):
    (document := tmp_path / "m.tex").write_text(r"\cite{key}")
    with pytest.raises(InputError, match="is a document"):
        Client().cite("1602.03837", bib=document)
