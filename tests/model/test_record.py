import datetime as dt
import doctest
import pickle

import pytest

from bibfed import Author, Identifier, InputError, Link, PartialDate, Record
from bibfed.model import author, dates, identifier, record, text, work_types
from bibfed.plugin import clean_text


def test_a_record_takes_text_for_its_parts():
    typed = Record(
        authors=[Author("Doe"), "Smith, J."],
        date="2020",
        updated=dt.date(2021, 3, 4),
        identifiers=["doi:10.1086/300499", "arXiv:1204.4485v2"],
        links=["https://example.org"],
        keywords=None,
    )
    assert typed == Record(
        authors=(Author("Doe"), Author("Smith", "J.")),
        date=PartialDate(2020),
        updated=PartialDate(2021, 3, 4),
        identifiers=(Identifier("arxiv", "1204.4485", 2), Identifier("doi", "10.1086/300499")),
        links=(Link("https://example.org"),),
    )
    assert typed.replace(date=1999).year == 1999


def test_a_record_takes_numbers_as_text_or_as_integers():
    typed = Record(volume=12, issue=3, pages=100, citation_count="5")
    assert typed == Record(volume="12", issue="3", pages="100", citation_count=5)


@pytest.mark.parametrize("one", ["Smith, J.", Author("Smith", "J.")])
def test_one_item_stands_for_a_list_of_one(one):
    assert Record(authors=one).authors == (Author("Smith", "J."),)


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"authors": [("Smith", "J.")]}, "authors: expected Author, not tuple"),
        ({"authors": "Smith, J. and Doe, K."}, "authors: .* several names"),
        ({"date": "soon"}, "date: 'soon' is not a date"),
        ({"identifiers": ["1213.4485"]}, "identifiers: .* no month 13"),
        ({"notices": ["retraction"]}, "notices: expected Notice, not str"),
    ],
)
def test_what_a_field_cannot_hold_is_refused_at_once(given, message):
    with pytest.raises(InputError, match=message):
        Record(**given)


@pytest.mark.parametrize("module", [author, dates, identifier, record, text, work_types])
def test_the_examples_in_docstrings_hold(module):
    failed, attempted = doctest.testmod(module)
    assert attempted
    assert not failed


def test_a_date_does_not_compare_with_a_number():
    with pytest.raises(TypeError):
        sorted([2020, PartialDate(2020)])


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
