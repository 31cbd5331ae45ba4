import io
import json

import pytest

import bibfed
from tests.formats.support import parsed


def test_another_programs_flat_rows_are_read_like_a_table():
    row = {
        "id": "r1",
        "title": r"Schr\"odinger",
        "authors": ["Vries, A.", "others"],
        "year": "2012",
        "doi": "10.1000/X",
        "volume": 5,
        "pages": None,
        "shelf": "B",
    }
    text = json.dumps(row)
    (record,) = bibfed.read(io.StringIO(text + "\n"))
    assert (record.keys, record.title, record.year) == (("r1",), "Schrödinger", 2012)
    assert (record.authors, record.more_authors) == ((bibfed.Author("Vries", "A."),), True)
    assert (record.doi, record.volume, record.pages) == ("10.1000/X", "5", None)
    assert record.extra["csv"] == {"shelf": "B"}


@pytest.mark.parametrize(
    ("format", "layout"), [("jsonl", "{0}\n{0}\n{0}"), ("csl", "[{0},{0},{0}]")]
)
@pytest.mark.parametrize(
    "row",
    [
        '{"title": "T", "authors": "Maren Lind, Tom Berg"}',
        '{"format_version": 1, "title": "T", "shelf": 3}',
    ],
)
def test_a_note_is_given_once_for_a_file(format, layout, row):
    entries = parsed(layout.format(row), format)
    assert (len(entries), len(entries.problems)) == (3, 1)
