import pytest

import bibfed
from bibfed import Notice
from bibfed.formats import BibFile
from tests.formats.support import PAPER, entry, only, written


def published(fields, record=PAPER):
    file = BibFile(f"@article{{a,\n title = {{Dust}},\n {fields}\n}}".encode())
    file.publish(file.entries[0], record)
    return file.text


@pytest.mark.parametrize(
    "field",
    [
        "note = {Preprint}",
        "note = {submitted to ApJ}",
        r"note = {Accepted for publication in A\&A.}",
        r"note = {\mnras, in press}",
        "note = {(in prep.)}",
        "note = {to appear in Phys. Rev. D}",
        "pubstate = {inpreparation}",
        "volume = {in press}",
    ],
)
def test_publishing_removes_a_status(field):
    assert field not in published(field, PAPER.replace(volume=None))


@pytest.mark.parametrize(
    "note",
    ["Preprint has the proofs", "submitted to ApJ; see Sect. 3", "Erratum in press", "12 pages"],
)
def test_publishing_keeps_any_other_note(note):
    assert f"note = {{{note}}}" in published(f"note = {{{note}}}")


@pytest.mark.parametrize(
    ("fields", "kind"),
    [
        (["journal = {MNRAS}", "volume = {in press}"], "article"),
        (["journal = {MNRAS}", "pages = {submitted}"], "article"),
        (["journal = {MNRAS}", "volume = {000}", "pages = {1--24}"], "article"),
        (["eprint = {1204.4485}", "volume = {14}", "pages = {1--24}"], "preprint"),
    ],
)
def test_placeholders_place_nothing_and_are_written_again(fields, kind):
    doi = ["doi = {10.1234/a_b}"] if kind == "article" else []
    record = entry(", ".join(fields + doi))
    assert (record.type, record.volume, record.pages) == (kind, None, None)
    assert all(field in written([record], "bibtex") for field in fields)
    paper = PAPER.replace(pages=None)
    assert "pages" not in published(", ".join(fields), paper)
    assert "pages" not in written(bibfed.merge([record, paper]), "bibtex")


@pytest.mark.parametrize("format", ["ris", "csl"])
def test_other_formats_keep_their_placeholders(format):
    record = only(written([PAPER.replace(volume="in press")], format))
    assert (record.volume, record.pages) == (None, None)
    assert "in press" in written([record], format)


@pytest.mark.parametrize("format", ["bibtex", "biblatex", "csl"])
def test_notices_survive_and_do_not_identify_the_work(format):
    notices = (Notice("correction", "10.1234/erratum_1"), Notice("withdrawal"))
    record = only(written([PAPER.replace(notices=notices, identifiers=())], format))
    assert (record.notices, record.identifiers) == (notices, ())


def test_csl_keeps_the_journal_reference():
    reference = "ApJ 1, 2; Erratum doi:10.1234/erratum"
    record = only(written([PAPER.replace(journal_ref=reference, identifiers=())], "csl"))
    assert (record.journal_ref, record.identifiers) == (reference, ())
