import gzip
import json
from email.utils import parsedate_to_datetime

import pytest

import bibfed
from bibfed import Author, Identifier, Notice
from bibfed.formats import detect, scan
from bibfed.plugin import fold
from tests.helpers import paper, run

PAPER = {
    "id": "0801.0010",
    "submitter": "A. Example",
    "authors": "Ada Example and Ben van Sample",
    "title": "A made-up\n  title",
    "comments": None,
    "journal-ref": None,
    "doi": None,
    "report-no": None,
    "categories": "hep-th gr-qc",
    "license": None,
    "abstract": "  Two\nlines.\n",
    "versions": [
        {"version": "v1", "created": "Wed, 2 Jan 2008 09:08:07 GMT"},
        {"version": "v10", "created": "Mon, 15 Mar 2010 01:02:03 GMT"},
        {"version": "v2", "created": "Sun, 3 Feb 2008 00:00:00 GMT"},
    ],
    "update_date": "2012-01-01",
    "authors_parsed": [["Example", "Ada", ""], ["van Sample", "Ben", ""]],
}


def line(**changes):
    return json.dumps(PAPER | {key.replace("_no", "-no"): v for key, v in changes.items()}) + "\n"


@pytest.fixture
def read(tmp_path):
    def read(**changes):
        (tmp_path / "one.json").write_text(line(**changes))
        return bibfed.read(tmp_path / "one.json")[0]

    return read


def test_a_paper(read):
    record = read(doi="10.5555/a, 10.5555/b", report_no="AB-1, CD/08-2")
    assert record.identifiers[0] == Identifier("arxiv", "0801.0010", 10)
    assert (str(record.date), str(record.updated)) == (
        "2008-01-02T09:08:07Z",
        "2010-03-15T01:02:03Z",
    )
    assert (record.title, record.abstract) == ("A made-up title", "Two lines.")
    assert record.authors == (Author("Example", "Ada"), Author("van Sample", "Ben"))
    assert record.ids("doi") == ("10.5555/a", "10.5555/b")
    assert record.report_numbers == ("AB-1", "CD/08-2")
    assert (record.primary_category, record.type, record.notices) == ("hep-th", "preprint", ())


def test_a_withdrawal(read):
    assert read(comments="This paper has been withdrawn").notices == (Notice("withdrawal"),)


def test_what_the_parsed_names_lose_is_read_from_the_author_line(read):
    record = read(authors='XY Collaboration: A. M\\"uller (1), et al ((1) Ulm)')
    assert record.authors == (
        Author("XY Collaboration", is_collaboration=True),
        Author("Müller", "A.", affiliations=("Ulm",)),
    )
    assert record.more_authors


@pytest.mark.parametrize("name", ["a.json", "a.jsonl", "a.json.gz", "a"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_it_is_known_by_content(tmp_path, name, encoding):
    data = (line() * 2).encode(encoding)
    (tmp_path / name).write_bytes(gzip.compress(data) if name.endswith("gz") else data)
    assert [each.arxiv for each in bibfed.read(tmp_path / name)] == ["0801.0010"] * 2


def test_other_json_is_left_alone():
    own = json.dumps(paper(1, extra={"csv": {"submitter": "A"}}).to_dict())
    assert detect(own.encode(), "a.jsonl") == "jsonl"
    assert detect(b'[\n{"id": "a", "submitter": "A"}\n]', "a.json") == "csl"


@pytest.mark.parametrize(
    ("bad", "cause"),
    [
        (line()[:50] + "\n", "not a line of JSON"),
        ("[]\n", "not a JSON object"),
        (line(id=801.001), "`id` is missing or is not text"),
        (line(id="nonsense"), "not an arXiv id"),
        (line(title=5), "`title` is not text"),
        (line(versions=[{}]), "`versions`"),
    ],
    ids=range(6),
)
def test_a_bad_line_costs_only_itself(tmp_path, bad, cause):
    path = tmp_path / "a.json"
    path.write_text(bad + line() + "\n" + bad + line())
    first, one, second, two = scan(path)
    assert (first.line, second.line, one.arxiv, two.arxiv) == (1, 4, "0801.0010", "0801.0010")
    assert cause in first.message
    assert run("convert", path, "-f", "jsonl").exit_code == 3


def test_the_real_sample(corpus):
    path = corpus / "replies/arxiv/snapshot_first_200.jsonl"
    rows = [json.loads(each) for each in path.read_text().splitlines()]
    for row, record in zip(rows, bibfed.read(path), strict=True):
        assert str(record.identifiers[0]) == row["id"] + row["versions"][-1]["version"]
        assert record.date.start == parsedate_to_datetime(row["versions"][0]["created"])
        assert record.updated.start == parsedate_to_datetime(row["versions"][-1]["created"])
        assert list(record.ids("doi")) == (row["doi"] or "").split()
        assert list(record.categories) == row["categories"].split()
        assert [fold(each.family) for each in record.authors] == [
            fold(each[0]) for each in row["authors_parsed"]
        ]
        assert "\\" in row["title"] or record.title == " ".join(row["title"].split())
