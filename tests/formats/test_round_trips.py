import json
import re
from collections import Counter

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import bibfed
from bibfed import Author, FormatError, Identifier, Record
from bibfed.formats import BibFile
from bibfed.formats.tex.decode import one_line
from bibfed.model.work_types import TYPES
from tests.formats.support import (
    FORMATS,
    PAPER,
    PREPRINT,
    essentials,
    needs_tex,
    only,
    parsed,
    typeset,
    written,
)

PIECES = [
    *"{}$\\%&#_^~<>|\"'`-–—@,;=[] aB.α⊙²星éąþ‐",
    " and ",
    r"\apj",
    "&amp;",
    "<i>",
    "</i>",
    r"\(",
]
PLAIN = re.compile(r"[A-Za-z0-9 .,:()-]*")
TEXTS = st.lists(st.sampled_from(PIECES), max_size=8).map("".join)
NAMES = TEXTS.map(lambda text: one_line(f"X{text}y"))
AUTHORS = st.builds(Author, NAMES, NAMES) | st.builds(Author, NAMES, is_collaboration=st.just(True))


@pytest.mark.parametrize("format", FORMATS)
def test_every_common_field_survives(format):
    for record in (PAPER, PREPRINT):
        back = only(written([record], format))
        assert back.replace(extra={}, links=record.links and back.links) == record


@pytest.mark.parametrize("format", FORMATS)
def test_every_type_survives(format):
    records = [Record(title="T", type=kind) for kind in TYPES]
    lost = {"software", "dataset"} if format == "bibtex" else set()  # BibTeX has no such types.
    back = [each.type for each in parsed(written(records, format))]
    assert back == ["other" if kind in lost else kind for kind in TYPES]


@pytest.mark.parametrize("format", FORMATS)
def test_further_identifiers_survive(format):
    more = [
        Identifier("doi", "10.1002/(SICI)1:1<1::A>3.0.CO;2-#"),
        Identifier("bibcode", "2012arXiv1204.4485R"),
    ]
    record = PAPER.replace(
        identifiers=[*PAPER.identifiers, *more, Identifier("arxiv", "1204.4485", 2)]
    )
    assert only(written([record], format)).identifiers == record.identifiers


@pytest.mark.parametrize("format", FORMATS)
def test_author_lists_are_cut_on_request(format):
    back = only(written([PAPER], format, max_authors=1))
    assert (back.authors, back.more_authors) == (PAPER.authors[:1], True)
    assert not only(written([PAPER], format, max_authors=2)).more_authors


@settings(max_examples=80)
@given(st.builds(Record, title=TEXTS.map(one_line), authors=st.lists(AUTHORS, max_size=2)))
def test_any_title_and_authors_survive(record):
    for format in ("bibtex", "ris", "csl", "csv"):
        assert essentials(parsed(written([record, PAPER], format))) == essentials([record, PAPER])


@settings(max_examples=120)
@given(st.sampled_from(FORMATS), st.integers(0, 500), st.integers(0, 9), TEXTS)
def test_a_damaged_entry_never_crashes_a_reader_or_costs_the_next_silently(format, at, cut, text):
    first, whole = written([PAPER], format), written([PAPER, PREPRINT], format)
    header = len(written([], format))
    at = header + at % (len(first) - header - 20)
    try:
        entries = parsed(whole[:at] + text + whole[at + cut :], format)
    except FormatError as error:
        assert "reader failed" not in str(error)
        return
    assert not any("reader failed" in problem.message for problem in entries.problems)
    assert entries.problems or len(entries) >= 2


@pytest.fixture(scope="module")
def real_files(corpus):
    index = map(json.loads, (corpus / "files" / "index.jsonl").read_text("utf-8").splitlines())
    return [(row, bibfed.read(corpus / "files" / row["file"], strict=True)) for row in index]


@pytest.fixture(scope="module")
def real_records(real_files):
    """Every record with something to escape in its title or names, and a tenth of the rest."""
    records = [
        record
        for _, entries in real_files
        for index, record in enumerate(entries)
        if index % 10 == 0 or not all(map(PLAIN.fullmatch, texts_of(record)))
    ]
    assert len(records) > 500
    return records


def texts_of(record):
    return [record.title or "", *(author.name for author in record.authors)]


def test_real_files_give_their_entry_counts(real_files):
    assert real_files
    counts = {row["file"]: len(entries) for row, entries in real_files}
    assert counts == {row["file"]: row["entries"] for row, _ in real_files}


@pytest.mark.parametrize("format", FORMATS)
@pytest.mark.slow
def test_real_records_survive(real_records, format):
    assert essentials(parsed(written(real_records, format))) == essentials(real_records)


@needs_tex
@pytest.mark.slow
def test_real_records_build(real_records, tmp_path):
    assert typeset(real_records, tmp_path, "plain").count(r"\bibitem") == len(real_records)


def test_real_preprints_can_be_published_in_place(corpus, real_files):
    seen = Counter()
    for row, entries in real_files:
        if not row["file"].endswith(".bib") or all(each.type != "preprint" for each in entries):
            continue
        file = BibFile((corpus / "files" / row["file"]).read_bytes())
        for entry in file.entries:
            if entry.record.type == "preprint" and entry.record.arxiv:
                file.publish(entry, PAPER)
        for old, new in zip(entries, parsed(file.to_bytes()), strict=True):
            seen[old == new] += 1
            if old != new:
                assert (new.title, new.authors, new.arxiv) == (old.title, old.authors, old.arxiv)
                assert (new.type, new.venue, new.pages) == ("article", PAPER.venue, PAPER.pages)
    assert seen[True] > seen[False] > 100
