import dataclasses
import datetime as dt
import json
import pickle

import pytest
from hypothesis import given
from hypothesis import strategies as st

from bibfed import Author, FormatError, Identifier, InputError, Link, Notice, PartialDate, Record
from bibfed.plugin import clean_text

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
        ({"titel": "x"}, "titel: Unknown field"),
        ({"format_version": 2}, "Upgrade bibfed"),
        ([], "JSON object"),
    ],
)
def test_errors_name_the_field(given, message):
    with pytest.raises(FormatError, match=message):
        Record.from_dict(given)


def test_a_record_is_immutable_all_the_way_down():
    record = Record(title="T", keywords=["a"], extra={"ads": {"property": ["ARTICLE"]}})
    with pytest.raises(AttributeError):
        record.title = "U"
    with pytest.raises(TypeError):
        record.extra["ads"]["property"] = ()
    assert record.extra["ads"]["property"] == ("ARTICLE",)
    assert pickle.loads(pickle.dumps(record)) == record


@pytest.mark.parametrize(
    ("given", "written"),
    [
        ("1983-00-00", "1983"),
        ("2022-05-00", "2022-05"),
        (dt.date(2024, 2, 29), "2024-02-29"),
        ("2019-12-31T23:00:00-05:00", "2020-01-01T04:00:00Z"),
        ("202301010600", "2023-01-01T06:00:00Z"),
    ],
)
def test_dates_keep_their_precision(given, written):
    assert str(PartialDate.parse(given)) == written


@pytest.mark.parametrize("given", ["2023-02-29", "0000", "soon", "12"])
def test_impossible_dates(given):
    with pytest.raises(InputError, match="not a date"):
        PartialDate.parse(given)


@pytest.mark.parametrize(
    ("markup", "readable"),
    [
        ("H<SUB>2</SUB>O at 10<SUP>-3</SUP> M<SUB>sun</SUB>", "H₂O at 10⁻³ M$_{sun}$"),
        ("One.<P />Two &amp; <i>three</i><BR />four", "One. Two & three four"),
        ("M<10 and <v> is >3, &lt;b&gt;x&lt;/b&gt;", "M<10 and <v> is >3, <b>x</b>"),
        (
            r"$a<b$ and $\alpha \v{s}$, by Schr\"odinger",
            r"$a<b$ and $\alpha \v{s}$, by Schrödinger",
        ),
        (
            "<mml:math><mml:msqrt><mml:mi>s</mml:mi></mml:msqrt> <mml:mo>=</mml:mo><mml:mfrac>"
            "<mml:mn>1</mml:mn><mml:mn>2</mml:mn></mml:mfrac></mml:math>",
            "√s=1/2",
        ),
        (
            "<alternatives><tex-math>$$x^2$$</tex-math><mml:math><mml:mi>x</mml:mi></mml:math>"
            "</alternatives>",
            "$x^2$",
        ),
        ("R&notes\n  \x1b[31m", "R&notes [31m"),
        (" <P /> ", None),
    ],
)
def test_markup_becomes_text_and_mathematics_survives(markup, readable):
    assert clean_text(markup) == readable
