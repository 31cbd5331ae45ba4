"""Reading .aux files. test_latex.py reads those that pdflatex writes, and .bcf files."""

from pathlib import Path

import pytest

from bibfed.bibliography.documents import read_document


def read(path, text):
    path.parent.mkdir(exist_ok=True)
    path.write_text(text.replace(" ", "\n"))
    return read_document(path)


@pytest.mark.parametrize(
    ("notes", "keys", "files"),
    [("@FOOTNOTE{Note1,}", "a", "refs"), ("@book{Note1,}", "a Note1", "mainNotes refs")],
)
def test_revtexs_own_keys_and_file_are_left_out(tmp_path, notes, keys, files):
    (tmp_path / "mainNotes.bib").write_text(notes)
    text = r"\citation{a,Note1} \bibdata{mainNotes,refs} \citation{REVTEX41Control}"
    document = read(tmp_path / "main.aux", text)
    assert list(document.keys) == keys.split()
    assert [path.stem for path in document.bibliographies] == files.split()


@pytest.mark.parametrize(("rest", "own"), [("", {"7"}), (r"\bibdata{refs}", set())])
def test_a_typeset_entry_is_the_documents_own_unless_bibtex_made_it(tmp_path, rest, own):
    assert read(tmp_path / "main.aux", r"\citation{7} \bibcite{7}{1} " + rest).own_keys == own


def test_older_biblatex_and_parts_that_loop_or_are_absent(tmp_path):
    text = r"\abx@aux@cite{a} \abx@aux@cite{0}{b} \@input{main.aux} \@input{absent.aux}"
    assert list(read(tmp_path / "main.aux", text).keys) == ["a", "b"]


def test_bibliographies_are_found_from_a_build_folder_and_in_the_personal_tree(tmp_path):
    personal = Path.home() / "texmf" / "bibtex" / "bib" / "local" / "mine.bib"
    personal.parent.mkdir(parents=True)
    for path in (personal, tmp_path / "main.tex", tmp_path / "refs.bib"):
        path.touch()
    document = read(tmp_path / "build" / "main.aux", r"\bibdata{refs,mine}")
    assert list(document.bibliographies) == [tmp_path / "refs.bib", personal]
