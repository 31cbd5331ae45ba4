"""Results in a notebook: tables, slices, and frames that go back to files."""

import io
import json
import pickle

import pytest

import bibfed
from bibfed import Client, InputError, Q
from tests.federation.support import Memory
from tests.helpers import paper, papers

pandas = pytest.importorskip("pandas")
WORKS = [paper(n, keys=[f"k{n}"], comment=f"Not a column {n}") for n in range(4)]


def written(frame):
    stream = io.BytesIO()
    bibfed.write(frame, stream, "jsonl")
    return list(bibfed.read(io.BytesIO(stream.getvalue()), "jsonl"))


@pytest.fixture
def frame():
    return bibfed.merge(WORKS).to_pandas()


@pytest.mark.parametrize(
    "step",
    [
        lambda frame: frame,
        lambda frame: frame.reset_index(drop=True),
        lambda frame: frame[["title"]].reset_index(drop=True),
        lambda frame: frame.assign(mine=1).set_index("doi"),
        lambda frame: pickle.loads(pickle.dumps(frame)),
    ],
)
def test_a_filtered_frame_is_written_with_every_field_of_its_records(frame, step):
    chosen = frame[frame.citation_count >= 2].sort_values("citation_count", ascending=False)
    assert written(step(chosen)) == [WORKS[3], WORKS[2]]


def test_edited_cells_are_written(frame):
    frame.loc[1, ["title", "year", "doi"]] = ["Mended", 1999, "10.5555/mended"]
    edited = written(frame)[1]
    assert (edited.title, edited.year, edited.doi) == ("Mended", 1999, "10.5555/mended")
    assert (edited.keys, edited.arxiv) == (("k1",), WORKS[1].arxiv)


def test_rows_that_lost_their_records_are_rebuilt_from_their_cells(frame):
    both = pandas.concat([frame[:1], bibfed.merge([paper(9)]).to_pandas()], ignore_index=True)
    last = written(both)[1]
    assert (last.identifiers, last.authors) == (paper(9).identifiers, paper(9).authors)
    assert Client().save(both) == 2
    with pytest.raises(InputError, match="needs a column title"):
        written(frame[["year"]])


def test_a_frame_s_attrs_stay_plain_json(frame):
    assert json.dumps(frame.attrs) == '{"bibfed": ""}'


def test_a_slice_is_a_list_and_still_a_table():
    part = Client([Memory(papers(5))]).search("neutrino")[1:][:2]
    assert (isinstance(part, list), len(part.to_pandas()), part.complete) == (True, 2, True)
    html = part._repr_html_()
    assert [f"study {n}" in html for n in range(4)] == [False, True, True, False]
    assert "Journal of Examples 1, 2" in html
    assert pickle.loads(pickle.dumps(part)) == part


def test_a_record_has_an_html_view_in_which_text_stays_text():
    html = paper(3, title="<b>old", abstract="a < b", authors=["<i>, A."])._repr_html_()
    assert ("&lt;b&gt;old" in html, "a &lt; b" in html, "cited 3×" in html) == (True, True, True)


def test_numpy_integers_are_integers(frame):
    year, two = frame.year[0], frame.citation_count[2]
    assert type(year) is not int
    query = (
        Q.year(year)
        & Q.year(year, year)
        & Q.date(year, None)
        & Q.citations(two)
        & Q.volume(two - 1)
    )
    with Client([Memory(papers(5), lacks=["volume"])]) as client:
        assert len(client.search(Q.year(year) & Q.citations(two), limit=two)) == 2
        assert client.facets("neutrino", limit=two)["memory"]["year"] == [("2016", 5)]
    assert query.matches(paper(2))
    record = bibfed.Record(date=year, citation_count=two, read_count=two)
    assert json.loads(json.dumps(record.to_dict()))["year"] == 2016
    assert json.dumps(paper(1, date=bibfed.PartialDate(year, two)).to_dict())


def test_a_frame_that_has_been_through_a_file_keeps_its_columns():
    work = bibfed.Record(title="1984", authors=["A. Oke", "B. Li"], date="2020", volume="12")
    works = [work.replace(keywords=["dust", "gas"]), bibfed.Record(title="2001")]
    text = bibfed.merge(works).to_pandas().to_csv()
    assert written(pandas.read_csv(io.StringIO(text))) == works


def test_answers_give_a_row_for_each_input_and_their_works_can_be_written(tmp_path):
    with Client(sandbox=True) as client:
        table = client.resolve(["1602.03837", "nonsense", "2401.99999"]).to_pandas()
    assert list(table.input) == ["1602.03837", "nonsense", "2401.99999"]
    assert list(table.status) == ["found", "invalid", "not_found"]
    assert (table.doi[0], table.matched_by[0]) == ("10.1103/PhysRevLett.116.061102", ["arxiv"])
    bibfed.write(table, tmp_path / "found.bib")
    assert [each.arxiv for each in bibfed.read(tmp_path / "found.bib")] == ["1602.03837"]
