"""Reading .tex files. In `projects/`, the keys that start with "yes" are cited, and no others."""

import re
import shutil
import subprocess
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from bibfed import FormatError
from bibfed.bibliography.documents import read_document
from bibfed.bibliography.documents.latex import engine
from bibfed.bibliography.documents.latex.input import Budget

PROJECTS = sorted((Path(__file__).parent / "projects").iterdir())


def expected_keys(project):
    text = "".join(path.read_text() for path in project.rglob("*.*"))
    # Two keys are put together from parts.
    text = re.sub(r"%\n +", "", text).replace("yes-#1", "yes-part")
    return set(re.findall(r"yes[\w-]+", text))


@pytest.fixture
def read(tmp_path):
    def read(text, **others):
        for name, content in {"main": text, **others}.items():
            (tmp_path / f"{name}.tex").write_text(content)
        return read_document(tmp_path / "main.tex")

    return read


@pytest.mark.parametrize("project", PROJECTS, ids=lambda path: path.name)
def test_a_project_gives_its_keys(project):
    document = read_document(project / "main.tex")
    assert (set(document.keys), list(document.problems)) == (expected_keys(project), [])


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="pdflatex is not installed")
@pytest.mark.parametrize("project", PROJECTS, ids=lambda path: path.name)
def test_pdflatex_writes_the_same_keys(project, tmp_path):
    shutil.copytree(project, tmp_path, dirs_exist_ok=True)
    command = ["pdflatex", "-draftmode", "-halt-on-error", "-interaction=nonstopmode", "main"]
    run = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=False)
    if absent := re.search(r"File `(\S+\.sty)' not found", run.stdout):
        pytest.skip(f"LaTeX's {absent[1]} is not installed")
    assert run.returncode == 0, run.stdout[-1500:]
    for written in (*tmp_path.glob("main.aux"), *tmp_path.glob("main.bcf")):
        assert set(read_document(written).keys) == expected_keys(project)


@pytest.mark.parametrize(
    ("text", "keys"),
    [
        (r"\cite{[See ][, p. 2]a,*[][]b,*c} \onlinecite{d}", "a b c d"),
        (r"\cite{10.5555/82[0290:A]2.0.CO;2}", "10.5555/82[0290:A]2.0.CO;2"),
        (r"\citeA<see>[p. 2]{a} \citeasnoun{b} \citestyle{aa} \citename{Riess}", "a b"),
        (r"\newcites{web}{Sites} \citeweb{a} \nociteweb{b}", "a b"),
        (r"\citeInHouse[2]{1602.03837} \setcitestyle{round} \excite{a}", "1602.03837"),
        (r"\excludecomment{old}\begin{old}\cite{a}\end{old} \comment{\cite{b}}", "b"),
        (r"\includecomment{comment}\begin{comment}\cite{a}\end{comment}", "a"),
        (r"\newcommand\rev[1]{#1}\rev{\begin{comment}\cite{a}\end{comment}\cite{b}}", "b"),
        (r"\mintinline{tex}|\cite{a}| \begin{minted}{tex}\cite{b}\end{minted} \cite{c}", "c"),
        (r"\foreach \k in {a,b} {\cite{\k}}", "a b"),
        (r"\ifnum\value{page}>1 \cite{a}\endinput\else\cite{b}\fi" "\n" r"\cite{c}", "a b c"),
        (r"\newif\ifa \ifpdf\atrue\else\afalse\fi \ifa\cite{a}\else\cite{b}\fi", "a b"),
        (r"\makeatletter\def\cite#1{\my@cite{#1}}\cite{a} \let\citet\citeother\citet{b}", "a b"),
        (r"\cite{2013A\string&A...558A..33A} \cite{\detokenize{a_b}}", "2013A&A...558A..33A a_b"),
    ],
)
def test_other_packages_and_what_cannot_be_decided(read, text, keys):
    assert list(read(text).keys) == keys.split()


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (r"\input{absent}", "cannot find absent"),
        (r"\input{main}", "reads itself"),
        (r"\input{part}", "reads itself"),
        (r"\def\a{\a\a}\a", r"\a expands without end"),
        (r"\cite{\unknown}", r"which key \unknown"),
        (r"\cite{open", "never closed"),
        (r"\iffalse", "never closed"),
        (r"\begin{verbatim}", "never closed"),
    ],
)
def test_what_cannot_be_read_is_reported_and_the_rest_is_read(read, text, message):
    document = read(f"\\cite{{a}}\n{text} \\cite{{b}}", part=r"\input{main}")
    (problem,) = document.problems
    assert (list(document.keys), message in problem.message) == (["a", "b"], True)
    assert problem.line == (1 if problem.file.endswith("part.tex") else 2)


@pytest.mark.parametrize(
    "text",
    [
        r"\def\a#1{\a{#1#1}}\a{x}",
        r"\def\a{xx}" + r"\edef\a{\a\a}" * 60,
        r"\cite{" * 3000,
        r"\expandafter" * 5000,
        r"\input{part}" * 200,
    ],
    ids=["doubling", "edef", "unclosed", "nested", "inputs"],
)
def test_a_document_that_grows_without_bound_is_refused(read, monkeypatch, text):
    monkeypatch.setattr(engine, "Budget", lambda: Budget(50_000))
    with pytest.raises(FormatError, match=r"give the \.aux"):
        read(text, part="")


def test_any_tokens_can_be_read(read):
    pieces = (
        r"\cite \cites \volcite \def \edef \let \newcommand \NewDocumentCommand \a \b \iffalse "
        r"\ifx \if \ifnum \ifcase \else \or \fi \unless \newif \ifa \csname \endcsname \verb \url "
        r"\expandafter \begin \end \input \import \ifthenelse \boolean \endinput \MakeShortVerb "
        r"\bibliography \documentclass \newenvironment { } { } [ ] ( * # 1 2 % | m u {verbatim} {a}"
    ).split()

    @settings(max_examples=150)
    @given(st.lists(st.sampled_from([*pieces, " ", "\n", "\\", "\0"]), max_size=25))
    def check(tokens):
        assert next(iter(read("\\cite{first}" + "".join(tokens)).keys)) == "first"

    check()


@pytest.mark.parametrize(
    ("encoding", "newline"), [("utf-8-sig", "\r\n"), ("utf-16", "\n"), ("latin-1", "\r")]
)
def test_encodings_and_line_ends(tmp_path, encoding, newline):
    text = "% \\cite{no}\n\\cite{Müller,\nb}".replace("\n", newline)
    (tmp_path / "main.tex").write_bytes(text.encode(encoding))
    assert list(read_document(tmp_path / "main.tex").keys) == ["Müller", "b"]


def test_bibliographies_and_own_entries(read, tmp_path, monkeypatch):
    (tmp_path / "shared").mkdir()
    (tmp_path / "shared" / "all.bib").touch()
    monkeypatch.setenv("BIBINPUTS", str(tmp_path / "shared"))
    document = read(
        r"\bibliography{\jobname, refs.bib,all} \addbibresource{shared/*.bib}"
        r"\bibitem[Li(2020)]{a} \bibitem{b}"
    )
    names = [path.relative_to(tmp_path).as_posix() for path in document.bibliographies]
    assert (names, document.own_keys) == (["main.bib", "refs.bib", "shared/all.bib"], {"a", "b"})


def test_a_subfile_has_its_main_files_preamble(read):
    document = read(
        r"\documentclass[whole]{subfiles}\begin{document}\rf{a}\end{document}",
        whole=r"\documentclass{book}\let\rf\cite\begin{document}\cite{b}\end{document}",
    )
    assert list(document.keys) == ["a"]
