"""Real BibTeX files stay as typed, as outside programs see them."""

import io
import json
import subprocess

import bibtexparser
import pytest

import bibfed
from bibfed import Author, Record
from tests.formats.support import written
from tests.helpers import needs_pandoc, run


@pytest.fixture(scope="module")
def files(corpus):
    """The path, text and true count of each BibTeX file."""
    found = []
    for folder in (corpus / "files", corpus / "exports"):
        for row in map(json.loads, (folder / "index.jsonl").read_text("utf-8").splitlines()):
            if (path := folder / row["file"]).suffix == ".bib":
                found.append((path, path.read_text(row.get("encoding", "utf-8")), row["entries"]))
    assert len(found) > 20
    return found


def output_of(*arguments):
    result = run(*arguments)
    assert result.exit_code == 0, result.stderr
    return result.stdout


def raw_entries(text):
    """The key, and the type and fields, of each entry that bibtexparser can read."""
    for block in bibtexparser.parse_string(text, parse_stack=[]).blocks:
        entry = getattr(block, "ignore_error_block", block)  # One that repeats a key or field.
        if isinstance(entry, bibtexparser.model.Entry):
            fields = {(each.key.replace("\xa0", "-"), each.value) for each in entry.fields}
            yield entry.key, {("@", entry.entry_type), *fields}


def lost_fields(text, output, spared=frozenset()):
    """What no entry of the output with the same key, or that key numbered, has as it was typed."""
    by_key = {}
    for key, fields in raw_entries(output):
        for each in {key, key.rpartition("-")[0]}:
            by_key.setdefault(each, []).append(fields)
    typed = [(key, fields) for key, fields in raw_entries(text) if key not in spared]
    assert typed or spared
    lost = [(k, min((f - new for new in by_key.get(k, [set()])), key=len)) for k, f in typed]
    return [each for each in lost if each[1]]


@pytest.mark.slow
def test_every_field_stays_as_typed_through_convert(files):
    for path, text, count in files:
        output = output_of("convert", path)
        assert len(list(raw_entries(output))) == count, path.name
        assert lost_fields(text, output) == [], path.name


@pytest.mark.slow
def test_every_field_stays_as_typed_through_the_library(files, tmp_path, monkeypatch):
    for path, text, _ in files:
        monkeypatch.setenv("BIBFED_LOCAL_PATH", str(tmp_path / f"{path.stem}.db"))
        output_of("library", "add", path)
        works = map(json.loads, output_of("library", "export", "--format", "jsonl").splitlines())
        merged = {key for work in works if "members" in work for key in work["keys"]}
        assert lost_fields(text, output_of("library", "export", "-f", "bibtex"), merged) == [], (
            path.name
        )


def read_by_pandoc(text):
    """The names and title of each entry; None if pandoc cannot read the text."""
    done = subprocess.run(
        ["pandoc", "-f", "biblatex", "-t", "csljson"], input=text.encode(), capture_output=True
    )
    items = json.loads(done.stdout) if done.returncode == 0 else None
    return items and [[item.get(name) for name in ("author", "editor", "title")] for item in items]


@needs_pandoc
@pytest.mark.slow
def test_pandoc_reads_the_same_names_and_titles_from_our_biblatex(files):
    compared = 0
    for path, text, _ in files:
        if expected := read_by_pandoc(text):
            output = written(bibfed.read(path), "biblatex")
            # A quoted value with a % gets braces, or pandoc would read a comment.
            braced = text
            for _, fields in raw_entries(text):
                for value in (each for _, each in fields if each[0] == '"' and "%" in each):
                    braced = braced.replace(value, f"{{{value[1:-1]}}}")
            assert lost_fields(braced, output) == [], path.name
            assert read_by_pandoc(output) == expected, path.name
            compared += 1
    assert compared >= 15


@needs_pandoc
@pytest.mark.parametrize("normalize", [False, True])
def test_pandoc_reads_any_script(normalize):
    typed = bibfed.read(io.StringIO("@misc{a, author = {Иванов, Пётр}, title = {Течение}}"))
    built = Record(title="星系", authors=[Author("Παππάς", "Νίκος")])
    first, second = read_by_pandoc(written([*typed, built], "biblatex", normalize=normalize))
    assert first[0] == [{"family": "Иванов", "given": "Пётр"}]
    assert second[0] == [{"family": "Παππάς", "given": "Νίκος"}]
    assert "Течение" in first[2]
    assert "星系" in second[2]
