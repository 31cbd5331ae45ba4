import re
from email.utils import parsedate_to_datetime
from xml.etree import ElementTree

import pytest

import bibfed
from bibfed import Author, Notice
from bibfed.formats import scan
from bibfed.plugin import fold
from tests.helpers import run

OLD = "<responseDate>2015-01-01T00:00:00Z</responseDate><request>http://x/oai2</request>"
NEW = "<responseDate>2026-01-01T00:00:00Z</responseDate><request>http://x/oai</request>"
RAW = """<arXivRaw><id>0801.0010</id>
<version version="v1"><date>Wed, 2 Jan 2008 09:08:07 GMT</date></version>
<version version="v10"><date>Mon, 15 Mar 2010 01:02:03 GMT</date>
<size>0kb</size><source_type>I</source_type></version>
<version version="v2"><date>Sun, 03 Feb 2008 00:00:00 GMT</date></version>
<title>A\x0c title</title><authors>A. One (Ulm)</authors><categories>hep-th</categories>
<msc-class>81T30</msc-class></arXivRaw>"""
STRUCTURED = """<arXiv><id>0801.0010</id><created>2010-03-15</created><updated>2011-01-01</updated>
<authors><author><keyname>One</keyname><forenames>A.</forenames><affiliation>Ulm</affiliation>
</author><author><keyname>Collaboration</keyname><forenames>for the XY</forenames></author>
</authors></arXiv>"""


def entry(metadata, header="", status=""):
    return (
        f"<record><header {status}><identifier>oai:arXiv.org:0801.0010</identifier>{header}"
        f"</header><metadata>{metadata}</metadata></record>\n"
    )


@pytest.fixture
def page(tmp_path):
    def page(*entries, server=NEW, end="</ListRecords></OAI-PMH>"):
        root = '<OAI-PMH xmlns="http://www.openarchives.org/OAI/2.0/">'
        (tmp_path / "page.xml").write_text(f"{root}{server}<ListRecords>\n{''.join(entries)}{end}")
        return list(scan(tmp_path / "page.xml"))

    return page


def test_versions_go_by_number(page):
    (record,) = page(entry(RAW))
    assert (str(record.identifiers[0]), record.title) == ("0801.0010v10", "A title")
    assert (record.year, record.updated.year) == (2008, 2010)
    assert record.notices == (Notice("withdrawal"),)
    assert record.extra["arxiv"]["subject_classes"] == ("81T30",)


@pytest.mark.parametrize(
    ("elements", "classes"),
    [
        ("<acm-class>None</acm-class>", None),
        ("<acm-class>81T30</acm-class><msc-class>81T30</msc-class>", ("81T30",)),
        ("<msc-class>81T30</msc-class><acm-class>F.2.2</acm-class>", ("81T30", "F.2.2")),
    ],
)
def test_subject_classes_are_neither_none_nor_doubled(page, elements, classes):
    (record,) = page(entry(RAW.replace("<msc-class>81T30</msc-class>", elements)))
    assert record.extra.get("arxiv", {}).get("subject_classes") == classes


@pytest.mark.parametrize(
    ("server", "dates"), [(OLD, ("2010-03-15", "2011-01-01")), (NEW, ("2008-01", "2010-03-15"))]
)
def test_created_is_the_first_version_only_on_the_old_server(page, server, dates):
    (record,) = page(entry(STRUCTURED), server=server)
    assert (str(record.date), str(record.updated)) == dates
    assert record.authors == (
        Author("One", "A.", affiliations=("Ulm",)),
        Author("XY Collaboration", is_collaboration=True),
    )


@pytest.mark.parametrize(
    ("subject", "sets", "category"),
    [
        ("Mathematics - Number Theory", "math", "math.NT"),
        ("Mathematical Physics", "physics", "math-ph"),
        ("Machine Learning", "stat:stat:ML", "stat.ML"),
        ("Machine Learning", "", None),
    ],
)
def test_dublin_core_names_its_categories(page, subject, sets, category):
    (record,) = page(entry(f"<dc><subject>{subject}</subject></dc>", f"<setSpec>{sets}</setSpec>"))
    assert (record.arxiv, record.primary_category) == ("0801.0010", category)


def test_every_entry_gets_an_answer(page):
    deleted, empty, other, record = page(
        entry("", status='status="deleted"'), entry(""), entry("<marc/>"), entry(RAW)
    )
    assert [(each.line, each.lost) for each in (deleted, empty, other)] == [
        (2, False),
        (3, True),
        (4, True),
    ]
    assert record.arxiv == "0801.0010"


def test_a_page_that_is_cut_short_keeps_its_whole_records(page):
    record, problem = page(entry(RAW), entry(RAW)[:150], end="")
    assert (record.arxiv, problem.lost) == ("0801.0010", True)
    assert "cut short" in problem.message


def plain(element, name):
    return " ".join((element.findtext(f".//{{*}}{name}") or "").split())


def test_real_pages_agree_with_an_independent_reading(corpus):
    seen = 0
    for path in (corpus / "replies/arxiv").glob("oai_*.xml"):
        tree = ElementTree.parse(path)
        items = list(scan(path))
        errors = [each.get("code") for each in tree.findall("{*}error")]
        lost = [each for each in items if getattr(each, "lost", False)]
        assert len(lost) == sum(code != "noRecordsMatch" for code in errors)
        records = [each for each in items if isinstance(each, bibfed.Record)]
        for element, record in zip(tree.findall(".//{*}record"), records, strict=True):
            seen += 1
            assert f"oai:arXiv.org:{record.arxiv}" == plain(element, "identifier")
            title = plain(element, "title")
            assert record.title == title or re.search(r"[\\&<]", title)
            assert record.abstract and record.primary_category and record.authors and record.date
            if element.find(".//{*}dc") is not None:
                assert len(record.authors) == len(element.findall(".//{*}creator"))
                assert str(record.date) == plain(element, "date")
                others = [each.text for each in element.findall(".//{*}dc/{*}identifier")]
                assert record.ids("doi") == tuple(x[4:] for x in others if x.startswith("doi:"))
                continue
            assert list(record.categories) == plain(element, "categories").split()
            assert list(record.ids("doi")) == plain(element, "doi").replace(", ", " ").split()
            if versions := element.findall(".//{*}version"):
                dates = [parsedate_to_datetime(plain(each, "date")) for each in versions]
                assert (record.date.start, record.updated.start) == (min(dates), max(dates))
                assert record.identifiers[0].version == len(versions)
            else:
                names = [each.text for each in element.findall(".//{*}keyname")]
                for name, author in zip(names, record.authors, strict=True):
                    assert fold(author.family).endswith(fold(name))
    assert seen > 2000


def test_real_pages_go_into_the_library(corpus):
    folder = corpus / "replies/arxiv"
    names = ("oai_old_arxiv_list_150", "oai_old_error_no_records", "oai_new_dc_1207.7214")
    result = run("library", "add", *(folder / f"{name}.xml" for name in names))
    assert (result.exit_code, "151 new" in result.stderr) == (0, True)


def test_a_date_may_have_any_kind_of_blank(page):
    (record,) = page(entry(RAW.replace(" GMT", "\N{NO-BREAK SPACE}GMT")))
    assert record.year == 2008
