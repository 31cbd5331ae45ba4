import dataclasses
import json
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

import bibfed
from bibfed import Author, FormatError, Identifier, Link, Notice, PartialDate, Record
from bibfed.model.schema import RecordSchema

RELEASED = Path(__file__).parents[1] / "fixtures" / "record-json-1.jsonl"

text = st.text(max_size=8)
maybe = st.none() | text
texts = st.lists(text, max_size=2).map(tuple)
dates = st.none() | st.one_of(st.integers(1000, 2999), st.dates(), st.datetimes()).map(
    PartialDate.parse
)
leaves = st.none() | st.booleans() | st.integers() | text
data = st.recursive(
    leaves, lambda inner: st.lists(inner) | st.dictionaries(text, inner), max_leaves=4
)
identifiers = st.sampled_from(
    [
        Identifier("arxiv", "1204.4485", 2),
        Identifier("arxiv", "hep-th/9711200"),
        Identifier("doi", "10.1103/PhysRevD.1.2"),
        Identifier("doi", "10.1000/b"),
        Identifier("bibcode", "2012arXiv1204.4485R"),
        Identifier("other", "W1"),
    ]
)
SPECIAL = {
    "authors": st.lists(
        st.builds(Author, text, maybe, maybe, texts, maybe, st.booleans()), max_size=2
    ),
    "more_authors": st.booleans(),
    "date": dates,
    "updated": dates,
    "refereed": st.none() | st.booleans(),
    "citation_count": st.none() | st.integers(0),
    "read_count": st.none() | st.integers(0),
    "links": st.lists(st.builds(Link, text, text), max_size=2),
    "notices": st.lists(st.builds(Notice, text, maybe), max_size=2),
    "identifiers": st.lists(identifiers, max_size=4),
    "extra": st.dictionaries(text, st.dictionaries(text, data, max_size=2), max_size=2),
    "provenance": st.dictionaries(text, text, max_size=2),
    "members": st.lists(st.builds(Record, title=maybe, date=dates), max_size=2),
}
EVERY_FIELD = {
    field.name: SPECIAL.get(field.name, texts if field.default == () else maybe)
    for field in dataclasses.fields(Record)
}


@given(st.builds(Record, **EVERY_FIELD))
def test_json_round_trip_is_exact(record):
    again = Record.from_dict(json.loads(json.dumps(record.to_dict())))
    assert again == record
    assert hash(again) == hash(record)
    assert list(map(repr, again.identifiers)) == list(map(repr, record.identifiers))


@given(st.builds(Record, **EVERY_FIELD))
def test_the_fast_path_agrees_with_the_schema(record):
    written = RecordSchema().dump(record)
    assert json.dumps(record.to_dict()) == json.dumps(written)
    assert Record.from_dict(written, validate=False) == RecordSchema().load(written) == record


def test_the_schema_has_every_field_of_a_record():
    names = {field.name for field in dataclasses.fields(Record)}
    assert set(RecordSchema().fields) == names | {"format_version", "year", "versions"}


@pytest.mark.parametrize("validate", [True, False])
def test_a_short_form_from_another_program_loads(validate):
    given = {"authors": [{"name": "A. de Vries"}], "year": 983, "date": None, "keywords": None}
    expected = Record(authors=[Author("de Vries", "A.")], date=PartialDate(983))
    assert Record.from_dict(given, validate=validate) == expected


def test_a_file_from_the_first_release_opens_whole_and_is_written_the_same(tmp_path):
    records = bibfed.read(RELEASED)
    merged = records[0]
    for field in dataclasses.fields(Record):
        values = [getattr(each, field.name) for each in (merged, *merged.members)]
        assert any(value != field.default for value in values), field.name
    assert merged.preprint_version.identifiers[0] == Identifier("arxiv", "1204.0001", 2)
    bibfed.write(records, tmp_path / "again.jsonl")
    assert (tmp_path / "again.jsonl").read_bytes() == RELEASED.read_bytes()
    lines = map(json.loads, RELEASED.read_bytes().splitlines())
    assert [Record.from_dict(line, validate=False) for line in lines] == records


def test_version_1_of_the_json_form_stays_readable():
    stored = {
        "format_version": 1,
        "title": "T",
        "authors": [{"name": "A. de Vries", "family": "de Vries", "given": "A."}],
        "year": 1983,
        "identifiers": {"arxiv": ["1204.4485"], "doi": ["10.1000/X"]},
        "sources": ["ads"],
        "keys": ["k"],
        "versions": {"arxiv:1204.4485": 2},
        "date": "1983-04",
        "extra": {"ads": {"database": ["physics"]}},
    }
    assert Record.from_dict(stored).to_dict() == stored


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"authors": [{"name": "A"}, {"given": 3}]}, r"authors\[1\]\.given"),
        ({"date": "2012-13"}, "date: 2012-13 is not a date"),
        ({"members": [{"citation_count": -1}]}, r"members\[0\]\.citation_count"),
        ({"authors": [{"given": "A."}]}, r"authors\[0\]\.name: An author needs a name"),
        ({"date": 2012}, "date: Not a valid string"),
        ({"titel": "x"}, "titel: Unknown field"),
        ({"format_version": 2}, "Upgrade bibfed"),
        ([], "JSON object"),
    ],
)
def test_errors_name_the_field(given, message):
    with pytest.raises(FormatError, match=message):
        Record.from_dict(given)
