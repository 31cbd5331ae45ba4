import io
import json
from xml.etree import ElementTree

import pytest
from hypothesis import given
from hypothesis import strategies as st

import bibfed
from bibfed import Client, Identifier, IncompleteWarning, Notice, Record
from bibfed_arxiv.doi_feed import validate
from tests.helpers import only, paper, run

HEAD = """<?xml version="1.0" encoding="UTF-8"?>
<preprint xmlns="http://arxiv.org/doi_feed" identifier="Examples" version="1">
<date year="2020" month="01" day="2"/>
"""
MAIN, ERRATUM = "10.5555/JEx.70.1234", "10.5555/JEx.71.9901"
BOTH = "J. Ex. 70 (2004) 1234; Erratum-ibid. 71 (2005) 9901"


def article(name="arXiv:0801.0010", **attributes):
    given = "".join(f' {key}="{value}"' for key, value in attributes.items())
    return f'<article preprint_id="{name}"{given}/>\n'


@pytest.fixture
def feed(tmp_path):
    def feed(*articles, head=HEAD, encoding="utf-8"):
        path = tmp_path / "feed.xml"
        path.write_text(f"{head}{''.join(articles)}</preprint>\n", encoding)
        return path

    return feed


def written(records, **options):
    stream = io.BytesIO()
    bibfed.write(records, stream, "doi-feed", **options)
    return stream.getvalue()


def articles(data):
    root = ElementTree.fromstring(data)
    return [each.attrib for each in root.findall("{http://arxiv.org/doi_feed}article")]


@pytest.mark.parametrize(
    ("dois", "journal_ref", "own"),
    [
        (f"{MAIN} {ERRATUM}", BOTH, [MAIN]),
        (f"{ERRATUM} {MAIN}", BOTH, [MAIN]),
        (MAIN, BOTH, [MAIN]),
        (ERRATUM, BOTH, []),
        ("10.5555/a", BOTH, ["10.5555/a"]),
        ("10.5555/a 10.5555/b", BOTH, ["10.5555/a"]),
        ("10.5555/a 10.5555/b 10.5555/c", BOTH, ["10.5555/a"]),
        ("10.5555/a 10.5555/b", "J. Ex. 7, 1 (2004) [Corrigendum 8, 2 (2005)]", ["10.5555/a"]),
        ("10.5555/a 10.5555/b", "J. Ex. 7, 1 (2004); J. Ex. 8, 2(E) (2005)", ["10.5555/a"]),
        ("10.5555/a 10.5555/b", "J. Ex. 7, 1; Author Correction: J. Ex. 8, 2", ["10.5555/a"]),
        ("10.5555/a 10.5555/b", "Erratum: J. Ex. 8, 2", ["10.5555/a"]),
        ("10.5555/b", "Erratum: J. Ex. 8, 2", []),
        ("10.5555/b", "J. Ex. 8, 2 (2005) (erratum)", []),
        ("10.5555/a 10.5555/b", "J. Ex. 7, 1; Proc. Ex. 2", ["10.5555/a", "10.5555/b"]),
        ("10.5555/a", "Error correction in brief, J. Ex. 7, 1", None),
        ("10.5555/a", "J. Ex. 7, 1 (with erratum)", None),
        ("10.5555/a 10.5555/b", "J. Ex. 7, 1 with erratum in 8, 2", ["10.5555/a"]),
        ("10.5555/a 10.5555/b", "J Ex. 2008 Dec; 7(3):1; Erratum in: J Ex. 2009", ["10.5555/a"]),
        ("10.5555/a", "Correction of lenses, J. Ex. 7, 1", None),
        ("10.5555/(A)1:2&lt;3::B&gt;3.0.CO;2-X", "", ["10.5555/(A)1:2<3::B>3.0.CO;2-X"]),
    ],
)
def test_errata_are_notices_and_survive_a_round_trip(feed, dois, journal_ref, own):
    (record,) = bibfed.read(feed(article(doi=dois, journal_ref=journal_ref)))
    own = dois.split() if own is None else own
    assert list(record.ids("doi")) == own
    assert len(record.notices) == len(dois.split()) - len(own)
    assert bibfed.read(io.BytesIO(written([record]))) == [record]


def test_convert_keeps_repeats_and_merge_joins_them(feed):
    first = article(doi=MAIN, journal_ref="J. Ex. 70 (2004) 1234")
    path = feed(first, first, article(doi=f"{MAIN} {ERRATUM}", journal_ref=BOTH))
    assert validate(path) == []
    assert len(run("convert", path, "-f", "jsonl").stdout.splitlines()) == 3
    assert articles(run("merge", path, "-f", "doi-feed").stdout) == [
        {"preprint_id": "arXiv:0801.0010", "doi": f"{MAIN} {ERRATUM}", "journal_ref": BOTH}
    ]


@pytest.mark.parametrize(
    ("text", "cause", "lost"),
    [
        (f'<article doi="{MAIN}"/>', "<article> lacks preprint_id", True),
        (article("arXiv:0813.0010", doi=MAIN), "bad preprint_id", True),
        (article(), "neither doi nor journal_ref", True),
        (article(doi="soon"), "'soon' in doi, which is not a DOI", True),
        (article(doi="10.48550/arXiv.0801.0010"), "arXiv's own DOI", True),
        (article(doi=f"{MAIN} soon"), "not a DOI", False),
        (article(doi=f"https://doi.org/{MAIN}"), "bare DOIs", False),
        (article(doi="10.5555/a, 10.5555/b"), "with spaces between", False),
        (article("0801.0010", doi=MAIN), "written arXiv:0801.0010", False),
        (article(doi=f"{ERRATUM} {MAIN}", journal_ref=BOTH), "erratum's DOI first", False),
        (article(doi="10.5555/z"), "but line 4 with 0901.0001", False),
        (article("arXiv:0901.0001", doi=MAIN), "but line 4 with 10.5555/z", False),
        ('<Article preprint_id="x"/>', "<Article> does not belong", True),
        ('<date year="2020" month="13" day="1"/>', "<date> needs", False),
        (article(journal_ref="A&A 1, 2"), "line 5: the XML is broken in <preprint>", True),
    ],
)
def test_problems_name_line_element_and_cause(feed, text, cause, lost):
    path = feed(article("arXiv:0901.0001", doi="10.5555/z", published="2009"), text)
    (problem,) = validate(path)
    assert cause in problem.message
    assert (problem.line or 5, problem.lost) == (5, lost)
    assert run("arxiv", "check-feed", path).exit_code == 2
    assert run("convert", path, "-f", "jsonl").exit_code == (3 if lost else 0)


def test_the_root_is_checked(feed):
    assert run("arxiv", "check-feed", feed()).exit_code == 0
    path = feed(head="\n<preprint>")
    assert [each.line for each in validate(path)] == [2, 2, 2]
    path.write_text("")
    assert run("arxiv", "check-feed", path).exit_code == 2
    path.write_text("<html/>")
    assert "the root is <html>" in run("arxiv", "check-feed", path).stderr


@pytest.mark.parametrize("doctype", ['[<!ENTITY a "text">]', 'SYSTEM "local.dtd"'])
def test_entities_and_external_definitions_are_refused(feed, doctype):
    head = HEAD.replace("?>", f"?><!DOCTYPE preprint {doctype}>")
    result = run("convert", feed(article(journal_ref="&a;"), head=head))
    assert (result.exit_code, result.stdout, "DOCTYPE" in result.stderr) == (2, "", True)


@pytest.mark.parametrize("encoding", ["ISO-8859-2", "UTF-16"])
def test_the_declared_encoding_is_honoured(feed, encoding):
    head = HEAD.replace("UTF-8", encoding)
    entries = bibfed.read(feed(article(journal_ref="Łódź 1"), head=head, encoding=encoding))
    assert (entries[0].journal_ref, entries.problems) == ("Łódź 1", ())


@pytest.mark.parametrize("stale", ["to appear", "J. Ex. 1, 5", "Proc. Ex. 9 (2015) 9"])
def test_a_reference_is_made_from_the_publication(stale):
    record = paper(4, journal_ref=stale, notices=[Notice("correction", "10.5555/e")])
    data = written([record], identifier='The "J" & Co')
    assert ElementTree.fromstring(data).get("identifier") == 'The "J" & Co'
    assert articles(data) == [
        {
            "preprint_id": f"arXiv:{record.arxiv}",
            "doi": f"{record.doi} 10.5555/e",
            "journal_ref": "Journal of Examples 1 (2016) 5; Erratum doi:10.5555/e",
        }
    ]
    (again,) = bibfed.read(io.BytesIO(data))
    assert (again.ids("doi"), again.notices) == ((record.doi,), record.notices)


@given(st.text(max_size=30), st.integers(0, 3), st.sampled_from(["", BOTH, "Erratum 5"]))
def test_any_text_is_written_as_xml_and_no_erratum_becomes_the_doi(text, errata, reference):
    record = Record(
        identifiers=[Identifier("arxiv", "0801.0010"), Identifier("doi", MAIN)],
        journal_ref=f"J. Ex. 70, 1234 {text}; {reference}",
        notices=[Notice("correction", f"10.5555/e{'x' * n}") for n in range(errata)],
    )
    (again,) = bibfed.read(io.BytesIO(written([record])))
    assert (again.ids("doi"), again.notices) == ((MAIN,), record.notices)


def test_records_that_cannot_go_in_are_reported(tmp_path):
    records = [paper(1), only(paper(2), "doi", keys=["NoId"]), only(paper(3), "arxiv", venue=None)]
    with pytest.warns(IncompleteWarning, match="NoId is left out: .*arXiv id.*DOI or a journal"):
        assert bibfed.write(records, tmp_path / "old.xml") == 1
    before = (tmp_path / "old.xml").read_text()
    bibfed.write(records, tmp_path / "in.jsonl")
    for command in (["convert"], ["arxiv", "feed", "--identifier", "Mine"]):
        result = run(*command, tmp_path / "in.jsonl", "-o", tmp_path / "old.xml")
        assert (result.exit_code, result.stderr.count("is left out")) == (3, 2)
    assert (tmp_path / "old.xml").read_text() == before
    assert ElementTree.parse(tmp_path / "old.partial.xml").getroot().get("identifier") == "Mine"


def test_resolve_writes_a_feed(serve):
    serve("arxiv", [paper(1)])
    result = run("resolve", paper(1).doi, "--format", "doi-feed")
    assert result.exit_code == 0
    assert [each["preprint_id"] for each in articles(result.stdout)] == [f"arXiv:{paper(1).arxiv}"]


def test_entries_add_to_records_and_displace_nothing(feed, tmp_path):
    preprint = only(paper(1), "arxiv", type="preprint", venue=None, volume=None, pages=None)
    erratum = Record(title="Mistakes were made", identifiers=[Identifier("doi", ERRATUM)])
    bibfed.write([preprint, erratum], tmp_path / "own.jsonl")
    path = feed(article(f"arXiv:{preprint.arxiv}", doi=f"{MAIN} {ERRATUM}", journal_ref=BOTH))
    lines = run("merge", path, tmp_path / "own.jsonl", "-f", "jsonl").stdout.splitlines()
    merged, apart = (Record.from_dict(json.loads(line)) for line in lines)
    assert (apart, merged.notices) == (erratum, (Notice("correction", ERRATUM),))
    assert run("library", "add", tmp_path / "own.jsonl", path).exit_code == 0
    with Client("local") as client:
        stored = client.get(MAIN)
    for work in (merged, stored):
        assert (work.title, work.authors, work.date) == (
            preprint.title,
            preprint.authors,
            preprint.date,
        )
        assert (work.ids("doi"), work.journal_ref) == ((MAIN,), BOTH)
