import pytest

from bibfed import Client, InputError, Q, QueryError
from bibfed.plugin import Backend, Dialect, Page, Text, Wider
from tests.helpers import paper

ALL_TIME = "submittedDate:[190001010000 TO 299912312359]"


def plan(query, source, **arguments):
    with Client([source], settings={"ads": {"token": "t"}}) as client:
        return client.explain(query, **arguments)[source]


@pytest.mark.parametrize(
    ("query", "source", "native"),
    [
        ("ti:x ti:y OR ti:z", "arxiv", "((ti:x AND ti:y) OR ti:z)"),
        ("ti:x -ti:y -ti:z", "arxiv", "(ti:x ANDNOT (ti:y OR ti:z))"),
        ("-ti:x", "arxiv", f"({ALL_TIME} ANDNOT ti:x)"),
        ("ti:x (ti:y OR -ti:z)", "arxiv", "(ti:x ANDNOT (ti:z ANDNOT ti:y))"),
        ("cat:cs OR cat:astro-ph", "arxiv", "(cat:cs.* OR cat:astro-ph*)"),
        ("cat:STAT.th", "arxiv", "(cat:stat.TH OR cat:math.ST)"),
        ("ti:Schrödinger", "arxiv", "(ti:schrödinger OR ti:schrodinger)"),
        ("ti:x type:preprint", "arxiv", "ti:x"),
        ("abs:x OR ti:y z7*", "ads", "(abstract:x OR (title:y AND z7*))"),
        ("-ti:near", "ads", '(*:* NOT title:"near")'),
        ("date:2005-01..2007", "ads", "pubdate:[2005-01 TO 2007-12]"),
    ],
)
def test_exact_rewrites(query, source, native):
    found = plan(query, source)
    assert (found.query, found.exact, found.checked_locally) == (native, True, ())


@pytest.mark.parametrize(
    ("query", "source", "native", "check"),
    [
        ("the galaxy", "arxiv", "all:galaxy", "any:the"),
        ('ti:x au:"G. Hinton"', "arxiv", "(ti:x AND au:Hinton)", 'author:"Hinton, G."'),
        ("ti:x -first_author:Smith", "arxiv", "ti:x", "NOT first_author:Smith"),
        ("ti:x updated:2024..", "arxiv", "ti:x", "updated:2024.."),
        ("date:2020-03-15..", "ads", "pubdate:[2020-03 TO *]", "date:2020-03-15.."),
    ],
)
def test_what_a_source_cannot_say_is_widened_and_checked(query, source, native, check):
    found = plan(query, source)
    assert (found.query, found.exact, found.checked_locally) == (native, False, (check,))


def test_words_that_the_source_evaluates_are_not_checked_again_inside_an_or():
    found = plan("title:running OR first_author:Smith", "arxiv")
    assert found.searches == ("ti:running", "au:Smith")
    assert found.checked_locally == ("first_author:Smith",)


@pytest.mark.parametrize("query", ["x aff:Harvard", "x OR refereed:true", "x -citations:>5"])
def test_a_source_that_cannot_decide_is_skipped(query):
    found = plan(query, "arxiv")
    assert (found.query, found.exact) == (None, False)
    assert "cannot evaluate" in found.skipped
    with pytest.raises(InputError, match="No source can be asked"):
        Client(["arxiv"]).search(query)


def test_a_query_that_cannot_match_sends_nothing(serve):
    server = serve("arxiv", [paper(1)])
    results = Client().search("neutrino type:thesis")
    assert (len(results), results.complete, server.requests) == (0, True, [])


WORDS = [f"word{number}" for number in range(400)]


def test_a_long_list_is_cut_into_several_searches():
    names = [f"Surname{number}" for number in range(600)]
    assert len(plan(Q.author(names), "arxiv").searches) == 4


@pytest.mark.parametrize("source", ["arxiv", "ads"])
def test_what_does_not_fit_of_a_long_conjunction_is_checked(serve, source):
    whole, most = (
        paper(n).replace(abstract=" ".join(WORDS[:end])) for n, end in enumerate([400, 399], 1)
    )
    serve(source, [whole, most])
    results = Client([source]).search(Q.abstract(tuple(WORDS)))
    assert ([work.title for work in results], results.complete) == ([whole.title], True)


def test_a_long_conjunction_still_sends_what_narrows_it_and_what_cannot_be_checked():
    found = plan(~Q.title(WORDS) & Q.title("dark") & Q.report_number("CERN"), "arxiv")
    assert found.query.startswith("((ti:dark AND rn:CERN) ANDNOT")
    assert "longer than" in plan(Q.report_number(tuple(WORDS)), "arxiv").skipped


def test_a_repeated_initial_reaches_the_dialect(serve):
    serve("ads", [paper(1).replace(authors=["Okafor, E. E. O."])])
    assert len(Client(["ads"]).search("E E O Okafor")) == 1


@pytest.mark.parametrize("source", ["arxiv", "ads"])
@pytest.mark.parametrize(
    "text",
    ["P. Y. Okafor", "P. -Y. Okafor", "Okafor, P.-Y. year:1990-", "Peter Y. Okafor neutrino"],
)
def test_a_plain_name_with_initials_finds_the_names_behind_them(serve, source, text):
    meant = paper(1).replace(authors=["Okafor, Peter Yemi"])
    serve(source, [meant, paper(2).replace(authors=["Okafor, Ngozi"])])
    assert [work.title for work in Client([source]).search(text)] == [meant.title]


@pytest.mark.parametrize(
    ("query", "note"),
    [
        ("author:Riess or author:Perlmutter", "the operator is OR"),
        ("author:(Riess and Perlmutter)", "the operator is AND"),
        ("dark not year:1998", "the operator is NOT"),
        ('"dark energy" or "dark matter"', "the operator is OR"),
        ("author:Adam Riess year:1998", 'author:"Adam Riess"'),
        ("to be or not to be", None),
        ("author:Riess supernovae and dust", None),
    ],
)
def test_a_likely_slip_gets_a_note(query, note):
    notes = plan(query, "arxiv").notes
    assert [note in each for each in notes] == [True] if note else notes == ()


def test_an_unknown_category_gets_a_suggestion():
    with pytest.raises(QueryError, match=r"Did you mean 'astro-ph\.CO'"):
        plan("cat:astroph.CO", "arxiv")


class Ranked(Dialect):
    """Like a search box: words only rank, and nothing can be joined."""

    def clause(self, clause):
        return Wider(clause.value) if isinstance(clause, Text) else None

    all_of = any_of = without = lambda *_: None


class Endless(Backend):
    dialect = Ranked()
    check_budget = 300

    def fetch(self, request):
        return Page([paper(request.offset + n) for n in range(request.size)], 10**6)


@pytest.mark.filterwarnings("ignore::bibfed.IncompleteWarning")
def test_reaching_the_budget_of_a_local_check_makes_the_result_partial():
    results = Client([Endless()]).search("title:(neutrino (7 OR 250) NOT 8)")
    report = results.reports["endless"]
    assert sorted(work.title for work in results) == ["Neutrino study 250", "Neutrino study 7"]
    assert report.status == "partial"
    assert "BIBFED_ENDLESS_CHECK_BUDGET" in report.error


def test_a_star_that_is_no_wildcard_gets_a_note():
    assert "not a wildcard" in plan('title:"gravitational wav*"', "arxiv").notes[0]
    assert plan('title:"Sgr A*" galax*', "arxiv").notes == ()


def test_planning_a_long_or_does_not_compare_each_pair_of_terms(monkeypatch):
    comparisons = []
    monkeypatch.setattr(Text, "__eq__", lambda *pair: comparisons.append(pair) or False)
    query = Q.title([f"w{n}" for n in range(200)]) | Q.first_author("Hinton, G.")
    assert Client(["arxiv"], sandbox=True).explain(query)["arxiv"].searches
    assert len(comparisons) < 1000


@pytest.mark.parametrize(
    "arguments", [{"native": "abs:dust"}, {"native": {"ads": 1}}, {"options": {"ads": "x"}}]
)
def test_native_queries_and_options_in_another_shape_are_refused_with_an_example(arguments):
    with pytest.raises(InputError, match="go by source, as in"):
        Client(sandbox=True).search("dust", **arguments)
