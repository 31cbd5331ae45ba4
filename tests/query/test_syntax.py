import datetime as dt

import pytest
from hypothesis import given
from hypothesis import strategies as st

from bibfed import Author, Client, Q, QueryError, Record

a, b, c = Q.any("x1"), Q.any("y1"), Q.any("z1")


@pytest.mark.parametrize(
    ("text", "query"),
    [
        ("x1 y1 OR z1", (a & b) | c),
        ("x1 AND (y1 OR NOT z1)", a & (b | ~c)),
        ("+x1 -y1 ANDNOT z1", a & ~b & ~c),
        ("NOT(x1 OR y1)", ~(a | b)),
        ("title:(x1 OR y1 -z1)", Q.title("x1") | (Q.title("y1") & ~Q.title("z1"))),
        ('-ti:"dark energy" abs:“f(R)”', ~Q.title("dark energy") & Q.abstract("f(R)")),
        ("x1 || y1 | ~(z1)", a | b | ~c),
        ('au:"Hinton GE"', Q.author("Hinton, G E")),
        ("ti:x-ray*", Q.title("x") & Q.title("ray*")),
        ("1204.4485, 1602.03837", Q.identifier(["1204.4485", "1602.03837"])),
        ("title: dark", Q.title("dark")),
        ("(ti:f(R) OR x1)", Q.title("f(R)") | a),
        ("ti:galax* au:Sutske???", Q.title("galax*") & Q.author("Sutske???")),
        ("au:Hinton, G. x1", Q.author("G. Hinton") & a),
        ("au:G. E. Hinton x1", Q.author("Hinton, G. E.") & a),
        ("au:del_maestro", Q.author("del maestro")),
        ('author:"^Riess"', Q.first_author("Riess")),
        (
            "cat:cs.* co:x jr:y rn:z",
            Q.category("cs.*") & Q.comment("x") & Q.venue("y") & Q.report_number("z"),
        ),
        ("year:1998-2004", Q.year(1998, 2004)),
        ("year:[1998 TO *]", Q.year(1998, None)),
        ("year:1998-", Q.year(1998, None)),
        ("year:-2004", Q.year(None, 2004)),
        ("year:>1997", Q.year(1998, None)),
        ("date:2020-01..2020-06-15", Q.date("2020-01", dt.date(2020, 6, 15))),
        ("date:<2020-01", Q.date(None, "2019-12")),
        ("submittedDate:[202301010600 TO 202302]", Q.date(dt.datetime(2023, 1, 1, 6), "2023-02")),
        ("citations:>=100 refereed:no", Q.citations(100) & Q.refereed(False)),
        ("type:eprint", Q.type("preprint")),
        ("https://arxiv.org/abs/1204.4485", Q.identifier("1204.4485")),
        ("doi:10.1016/S0550-3213(01)00405-9", Q.identifier("10.1016/S0550-3213(01)00405-9")),
    ],
)
def test_text_and_builder_agree(text, query):
    assert Q.parse(text) == query


@pytest.mark.parametrize(
    "title",
    [
        "emcee: The MCMC Hammer",
        "The first year: results (and more) from [O III] emitters",
        "Comment: Is Sgr A* a black hole?",
        "A Ti:sapphire laser - and the 3:2 resonance at w = -1",
        "Análise de dados (parte 1",
        "The spin -1/2 chain at -40 degrees",
        "1) To be or not to be",
        'A 5" telescope',
    ],
)
def test_a_pasted_title_is_just_text_and_finds_itself(title):
    query = Q.parse(title)
    assert all(part.startswith("any:") for part in str(query).split(" AND "))
    assert query.matches(Record(title=title))


@pytest.mark.parametrize(
    ("text", "position", "message"),
    [
        ("dark titel:energy", 5, "Did you mean 'title'"),
        ("shelf:top", 0, "The fields are"),
        ("title:(a OR b", 6, "never closed"),
        ("title:a) b", 7, "closes nothing"),
        ('x "dark energy', 2, "quote is never closed"),
        ("a OR", 2, "must follow"),
        ("a AND OR b", 6, "missing before"),
        ("title:", 0, "must follow"),
        ("x year:2004-1998", 7, "backwards"),
        ("year:soon", 5, "not a date"),
        ("type:artcle", 5, "Did you mean 'article'"),
        ("id:1213.0001", 3, "no month 13"),
        ("ti:x " + "(" * 60 + "a" + ")" * 60, 55, "nested 50 deep"),
    ],
)
def test_an_error_points_at_its_place(text, position, message):
    with pytest.raises(QueryError, match=message) as caught:
        Q.parse(text)
    assert caught.value.position == position
    *_, excerpt, caret = str(caught.value).splitlines()
    assert excerpt[caret.index("^")] == text[position]


def test_limits_are_refused():
    with pytest.raises(QueryError, match="limit is 200,000"):
        Q.parse("word " * 50_000)
    with pytest.raises(QueryError, match="2,000 characters"):
        Q.title("x" * 3000)
    deep = a
    for _ in range(2000):
        deep = ~(deep & b)
    with pytest.raises(QueryError, match="nested"), Client(["arxiv"]) as client:
        client.explain(deep)


PIECES = [
    "(",
    ")",
    '"',
    " OR ",
    " AND ",
    "NOT ",
    "-",
    "au:",
    "year:",
    "ti:",
    "[",
    "*",
    "^",
    ",",
    " ",
]


@given(st.lists(st.sampled_from(PIECES) | st.text(max_size=4), max_size=10).map("".join))
def test_any_text_is_planned_or_refused_clearly(text):
    try:
        explanation = Client(["arxiv", "ads"], settings={"ads": {"token": "t"}}).explain(text)
    except QueryError as error:
        assert str(error)
    else:
        assert "plugin raised" not in repr(explanation)


def test_lists_are_any_of_and_tuples_all_of():
    assert Q.any(["x1", "y1"]) == Q.any({"y1", "x1"}) == a | b
    assert Q.any(("x1", "y1")) == a & "y1"
    with pytest.raises(QueryError, match="no values"):
        Q.title([])


def test_pythons_own_operators_are_refused():
    with pytest.raises(QueryError, match="not with and"):
        _ = a and b


@pytest.mark.parametrize(
    ("asked", "signed", "expected"),
    [
        ("Geoffrey Hinton", "G. E. Hinton", True),
        ("Geoffrey Hinton", "Gary Hinton", False),
        ("G. E. Hinton", "G. F. Hinton", False),
        ("G. Hinton", "Alice G. Hinton", False),
        ("Mueller", "J. Müller", True),
        ("Dishoeck, E.", "Ewine F. van Dishoeck", True),
        ("Garcia Bellido, J.", "Juan García Bellido", True),
        ("Smith, J.", "J. Smith-Jones", False),
        ("ATLAS Collaboration", "The ATLAS Collaboration", True),
    ],
)
def test_names_match(asked, signed, expected):
    assert Q.author(asked).matches(Record(authors=[Author.parse(signed)])) is expected


@pytest.mark.parametrize(
    "title",
    [
        "Evolution in close binaries:conditions for mixing",
        "binaries:conditions for mixing",
        "Mixing in close binaries:conditions",
        "Venus:atmosphere and surface",
        "Stellar ages:methods and limits",
        "A progress report:results so far",
        "Fitting noisy data:the easy way",
        "The survey's first year:results and plans",
        "Insights from the ETHOS N -body simulations of haloes",
        "Scattering in a finite volume: results and prospects",
        "Erratum: “The cosmic web in voids",
        "A chi**2 discriminator",
        "NEAR EARTH OBJECTS",
        "Results of the NEAR mission to Eros",
        "#MeToo at the observatory",
        "THE HOSTS OF QUASARS ARE NOT MERGERS",
        "Virtual reality (VR)-based training",
        "The diffuse $\\gamma$ -ray background",
    ],
)
def test_punctuation_without_blanks_leaves_a_title_text(title):
    query = Q.parse(title)
    assert {each.field for each in query.operands} == {"any"}
    assert query.matches(Record(title=title))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("dark energy auther:Riess", "Did you mean 'author'"),
        ("dark energy yaer:2020 survey", "Did you mean 'year'"),
        ("dark energy Jounral:ApJ", "Did you mean 'journal'"),
        ("dark energy auth:Riess", "Did you mean 'author'"),
        ("dark energy categories:gr-qc", "Did you mean 'category'"),
        ("dark intitle:energy", "Did you mean 'title'"),
        ("dark energy dat:2016", "Did you mean 'date'"),
        ("dark energy vol:12", "Did you mean 'volume'"),
        ("dark energy yr:2020", "Unknown field 'yr'"),
        ("dark energy object:M31", "ADS's own syntax"),
        ('dark energy shelf:"top left"', "Unknown field 'shelf'"),
        ("author:Riess shelf:top", "Unknown field 'shelf'"),
        ("dark energy year:recent", "recent"),
    ],
)
def test_what_looks_like_a_field_is_not_taken_for_text(text, message):
    with pytest.raises(QueryError, match=message):
        Q.parse(text)


def test_a_minus_after_a_bracket_of_alternatives_still_negates():
    assert Q.parse("(a OR b)-c") == Q.parse("(a OR b) NOT c")


def test_two_negations_cancel():
    assert Q.parse("x1 NOT -y1") == a & b


@pytest.mark.parametrize(
    ("text", "passing"),
    [(">100", [101]), (">=100", [100, 101]), ("<100", [99]), ("<=100", [99, 100])],
)
def test_a_strict_comparison_leaves_its_bound_out(text, passing):
    query = Q.parse(f"citations:{text}")
    assert [n for n in (99, 100, 101) if query.matches(Record(citation_count=n))] == passing


def test_a_colon_that_is_searched_for_gets_a_note():
    (note,) = Client(sandbox=True).explain("close binaries:conditions")["arxiv"].notes
    assert "not as a field binaries" in note


@pytest.mark.parametrize("name", ["Smith JAB", "Smith, JAB"])
def test_a_run_of_initials_finds_the_names_behind_them(name):
    assert Q.author(name).matches(Record(authors=[Author("Smith", "John A. B.")]))
