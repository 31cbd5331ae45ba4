"""RIS, CSL-JSON, CSV and JSON Lines."""

import csv
import io
import json

import pytest
import rispy

from bibfed import Author, PartialDate, Record
from tests.formats.support import PAPER, PREPRINT, entry, only, parsed, written


def test_ris_dialects():
    record = only(
        "Provider: Somebody\n\nTY  - JOUR\nT1  - A long\n   title\nA1  - Hinton GE\n"
        "A1  - World Health Organization,\nJO  - \\mnras\nPY  - 2010\nDA  - SEP 22\n"
        "KW  - one\ntwo\nC7  - e12\nC1  - eprint: arXiv:hep-th/9108028\nVL  - 4\n"
        "UR  - https://ui.adsabs.harvard.edu/abs/2010MNRAS.400....1H\nZZ  - mine\nER  -"
    )
    assert record.title == "A long title"
    assert record.authors == (
        Author("Hinton", "GE"),
        Author("World Health Organization", is_collaboration=True),
    )
    assert record.venue == "Monthly Notices of the Royal Astronomical Society"
    assert (record.date, record.pages, record.keywords) == (
        PartialDate(2010, 9, 22),
        "e12",
        ("one", "two"),
    )
    assert (record.arxiv, record.bibcode) == ("hep-th/9108028", "2010MNRAS.400....1H")
    assert "ZZ  - mine" in written([record], "ris")


def test_ris_entries_without_an_end_or_a_start_are_kept():
    entries = parsed(
        "TY  - JOUR\nTI  - A\n\nTY  - BOOK\nTI  - B\nER  - \nTI  - C\nER  - \nTY  - JOUR\nTI  - D"
    )
    assert [each.title for each in entries] == list("ABCD")
    assert [(each.line, each.lost) for each in entries.problems] == [
        (1, False),
        (7, False),
        (9, False),
    ]


def test_another_program_reads_our_ris():
    paper, preprint = rispy.loads(written([PAPER, PREPRINT], "ris"))
    assert paper["authors"] == ["van Dishoeck, Ewine F.", "Peña, José, Jr."]
    assert (paper["secondary_title"], paper["date"]) == (PAPER.venue, "2012/06//")
    assert (paper["start_page"], paper["end_page"], paper["doi"]) == ("10", "16", PAPER.doi)
    assert preprint["urls"] == ["https://arxiv.org/abs/2001.01230"]


def test_csl_as_zotero_and_manubot_write_it():
    item = {
        "id": "http://zotero.org/users/1/items/ABCD1234",
        "citation-key": "gogh",
        "type": "article",
        "title": '<span class="nocase">LSST</span> at <i>z</i>',
        "author": [
            {"family": "Gogh", "non-dropping-particle": "van", "given": "V."},
            {"literal": "NASA"},
        ],
        "issued": {"date-parts": [["2019", 3]]},
        "number": "arXiv:1903.00001",
        "archives": ["x"],
    }
    record = only(json.dumps({"items": [item]}))
    assert (record.keys, record.title, record.type) == (("gogh",), "LSST at z", "preprint")
    assert record.authors == (Author("van Gogh", "V."), Author("NASA", is_collaboration=True))
    assert (record.date, record.arxiv) == (PartialDate(2019, 3), "1903.00001")
    (again,) = json.loads(written([record], "csl"))
    assert "archives" not in again
    assert again["custom"] == {"archives": ["x"]}


def test_csl_items_have_an_id_a_type_and_only_csl_variables():
    bare, paper = json.loads(written([Record(), PAPER], "csl"))
    assert bare == {"id": "entry", "type": "document"}
    assert (paper["type"], paper["issued"]) == ("article-journal", {"date-parts": [[2012, 6]]})
    assert set(paper) == set(
        "id type title author issued container-title volume issue page publisher DOI URL keyword "
        "abstract note".split()
    )


def test_a_broken_csl_item_costs_only_itself():
    text = written([Record(title=title) for title in "ABC"], "csl")
    entries = parsed(text.replace('"B"', '"B" oops'))
    assert [each.title for each in entries] == ["A", "C"]
    assert [(each.line, each.lost) for each in entries.problems] == [(7, True)]
    assert not parsed(text.rstrip("]\n")).complete
    assert [each.title for each in parsed(f"// mine\n{text}")] == list("ABC")


@pytest.mark.parametrize(
    "text",
    [
        'Title,Authors,Year\n"A, b","Doe, J.; Roe, R.",2001\n',
        'sep=;\nMy list, title\n\n TITLE ;authors;YEAR\n;;\nA, b;"Doe, J.; Roe, R.";2001,0\n\n',
        "title\tauthor\tPublication Year\nA, b\tDoe, J. and Roe, R.\t2001\t\n",
        'Authors,Title,Year\n"Doe J., Roe R.","A, b",2001\n',
        "Authors,Author full names,Title,Year\n"
        'Doe,"Doe, J. (5897554); Roe, R. (5719039)","A, b",2001\n',
    ],
)
def test_tables_as_people_save_them(text):
    record = only(text)
    assert (record.title, record.year) == ("A, b", 2001)
    assert record.authors == (Author("Doe", "J."), Author("Roe", "R."))


def test_a_table_made_from_bibtex():
    record = only(
        "title,authors,venue,volume,pages,arxiv\n"
        r"{\textit{Planck} &amp; $\nu$},"
        r'"{Cs{\'a}k}, G.~A.; M&#252;ller, K.; others",\aa,UNKNOWN,1--9,704.0001'
    )
    assert (record.title, record.venue) == (r"Planck & $\nu$", "Astronomy & Astrophysics")
    assert [author.name for author in record.authors] == ["G. A. Csák", "K. Müller"]
    assert (record.more_authors, record.volume, record.pages) == (True, None, "1-9")
    assert record.arxiv == "0704.0001"
    assert only('title,year\n"The set {0,1} at z~2",2000').title == "The set {0,1} at z~2"


def test_bad_rows_are_reported_by_line():
    entries = parsed('title,doi\n"A\nA",\n"B,\nC,10.1234/c\nD, with comma,x\nE,oops\n')
    assert [each.title for each in entries] == ["A A", "C", "E"]
    assert [(each.line, each.lost) for each in entries.problems] == [
        (4, True),
        (6, True),
        (7, False),
    ]
    assert entries[2].extra["csv"] == {"doi": "oops"}


@pytest.mark.parametrize("text", ["=1+1", "+x", "-x", "@x", "'=x", "''-x", "'tis"])
def test_no_cell_is_a_formula(text):
    record = Record(title=text, venue=text, keys=[text], authors=[Author(text, "A.")])
    table = written([record], "csv")
    cells = list(csv.reader(io.StringIO(table)))[1]
    assert not any(cell.startswith(tuple("=+-@")) for cell in cells)
    assert only(table) == record


def test_jsonl_loses_nothing_and_reports_bad_lines():
    merged = PAPER.replace(members=[PAPER, PREPRINT], abstract="a\u2028b", extra={"x": {"y": [1]}})
    line = written([merged], "jsonl")
    assert len(line.splitlines()) == 1
    answer = {"input": "x", "status": "found", "record": PAPER.to_dict()}
    rest = ["{oops", '{"title": 5}', json.dumps(answer), '{"title": "T", "mine": 1}']
    entries = parsed(line + "\n".join(rest))
    assert entries == [merged, PAPER, Record(title="T", extra={"jsonl": {"mine": 1}})]
    assert [(each.line, each.lost) for each in entries.problems] == [
        (2, True),
        (3, True),
        (5, False),
    ]


def test_editors_and_the_like_cross_formats():
    record = entry(r"title = {T}, editor = {B{\"o}hm, K.}, isbn = {978-3-16-148410-0}", kind="book")
    for format in ("ris", "csl"):
        text = written([only(written([record], format))], "bibtex")
        assert r"editor = {B{\"{o}}hm, K.}" in text
        assert "isbn = {978-3-16-148410-0}" in text


def test_a_placeholder_cell_is_missing_but_the_same_word_as_text_is_not():
    record = only("title,authors,venue,abstract,doi\nUnknown,Null,NULL,[No abstract available],nan")
    assert (record.title, record.authors[0].family) == ("Unknown", "Null")
    assert (record.venue, record.abstract, record.doi) == (None, None, None)
