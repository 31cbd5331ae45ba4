"""What bibfed sends, as INSPIRE's own parser reads it.

test_search.py shows that the stand-in's reading finds what was meant. Here the two readings are
shown to be the same.
"""

import gzip
import json
import random

import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from bibfed import Client, Q, QueryError
from bibfed.query.planner import UnplannableError, plan
from bibfed.query.tree import all_of, as_query, clauses
from bibfed_inspire.dialect import InspireDialect
from tests.helpers import paper, papers
from tests.plugins.inspire.real_parser import real_reading, stand_in_reading, terms
from tests.query.strategies import trees

INDEX_FIELDS = {
    "any": "_all",
    "title": "titles.full_title titles.title",
    "abstract": "abstracts.value",
    "affiliation": "authors.affiliations.value authors.raw_affiliations.value",
    "keyword": "keywords.value",
    "comment": "public_notes.value",
    "report_number": "report_numbers.value",
    "venue": "journal_title_variants",
    "author": "authors.full_name collaborations.value",
    "first_author": "first_author.full_name collaborations.value",
    "category": "arxiv_eprints.categories",
    "type": "document_type",
    "date": "date",
    "refereed": "refereed",
    "citations": "citation_count",
    "identifier": "arxiv_eprints.value.raw dois.value.raw external_system_identifiers.value",
}
OPTIONAL_FIELDS = {
    "volume": "publication_info.journal_volume publication_info.year journal_title_variants",
    "page": "publication_info.page_artid",
    "primary_category": "primary_arxiv_category",
    "added": "_created",
    "full": "documents.attachment.content titles.full_title abstracts.value keywords.value",
}
RANGES = ("date", "earliest_date", "_created", "citation_count")
# Keywords, operators and dates to INSPIRE's parser, or titles and suffixes to its name parser.
AWKWARD = (
    "afterglow After beforehand today Todayev yesterday's note Notari not and Andersen or Ortiz "
    "a t j d de du au fa find vol citedby refersto recid may Jr Dr II PhD Md van St true null 100 "
    "O'Hara O’Neil 't Müller 王 $H_0$ J/psi /a/ 'b' a->b >5 <=3 100+ 7- =x - + | & x:y J.Smith.1"
).split()
word = st.sampled_from(AWKWARD)
text = st.one_of(word, st.tuples(word, st.sampled_from([" ", ", ", "-"]), word).map("".join))
value = st.one_of(text, word.map("{}*".format), word.map("{}?s".format))


def assert_read_as_meant(query):
    """Returns how many native queries there were. 0 means that the source is skipped."""
    try:
        parts = plan(query, InspireDialect())
    except UnplannableError:
        return 0
    fields = INDEX_FIELDS | OPTIONAL_FIELDS
    meant = {field for each in clauses(query) for field in fields[each.field].split()}
    for part in parts:
        reading = real_reading(part.query)
        assert reading == stand_in_reading(part.query), part.query
        for field, form, value in terms(reading):
            assert field in meant or (field, value) == ("earliest_date", "1500->"), part.query
            assert form != "any word", part.query
            assert (form == "range") == (field in RANGES)
            assert form == "range" or value in part.query or field in ("refereed", "document_type")
    return len(parts)


def built(field, value):
    try:
        return getattr(Q, field)(value)
    except QueryError:
        return Q.venue("PRD")


@settings(max_examples=100)
@given(trees(INDEX_FIELDS))
def test_random_queries(query):
    assume(assert_read_as_meant(query))  # Hypothesis fails if few queries reach the parser.


@settings(max_examples=80)
@given(
    st.lists(
        st.builds(built, st.sampled_from(list(INDEX_FIELDS)[:11]), value), min_size=3, max_size=3
    )
)
def test_awkward_values_side_by_side(leaves):
    first, second, third = leaves
    assert_read_as_meant(first & second & third)
    assert_read_as_meant((first | second) & ~third)


@pytest.mark.parametrize("field", ["any", "title", "affiliation", "author", "category", "full"])
def test_each_awkward_word_as_a_wildcard(field):
    assert sum(assert_read_as_meant(built(field, f"{each}*")) for each in AWKWARD) > 40


@pytest.mark.parametrize(
    "text",
    [
        *("volume:6", "volume:59B", "volume:2017", "volume:1706", "volume:2006", "volume:and"),
        *("page:061", "page:l41", "page:today", "page:012.3", "page:after"),
        *("primary_category:astro-ph", "primary_category:hep-*", "primary_category:cs.lg"),
        *("added:2020", "added:2020-02..2021-03-04", "added:7d", "added:..2019-12"),
        *("full:axion", "full:axio*", 'full:"stochastic gravitational wave background"'),
    ],
)
def test_optional_fields(text):
    query = as_query(text)
    for whole in (query, query & "dark" & "matter", "title:x" & ~query, query | "keyword:x"):
        assert assert_read_as_meant(whole)


def test_many_pairs_of_volume_and_page():
    pairs = " OR ".join(f"(volume:{n} page:{n})" for n in (*range(1, 60), *range(2005, 2015)))
    assert 1 < assert_read_as_meant(as_query(pairs)) <= 8


def test_each_awkward_word_as_a_name():
    names = [name for each in AWKWARD for name in (each, f"{each}, E.", f"Smith, {each}")]
    assert all(assert_read_as_meant(built("author", name) & "dark") for name in names)


def test_real_titles_and_names(corpus):
    with gzip.open(corpus / "labelled" / "astro_a.jsonl.gz", "rt", encoding="utf-8") as lines:
        rows = [row for row in map(json.loads, lines) if row.get("title") and row.get("authors")]
    for row in random.Random(1).sample(rows, 25):
        title, name = row["title"], row["authors"][0]
        assert assert_read_as_meant(built("title", title) & built("first_author", name)), row
        bare = [built("any", word) for word in title.split()]
        assert assert_read_as_meant(built("author", name) & all_of(bare)), row


def test_look_ups_and_citation_queries(serve):
    odd = ["10.5555/a(1)b:c", "10.5555/a->b", "10.5555/after", "10.5555/x'y'z", "10.5555/12-"]
    odd += ["NA64:2021aiq", "Du:2020abc", "Au:1986vs", "O'Hara:2001ab", "Today:2020ab"]
    works = papers(45)
    server = serve("inspire", works)
    client = Client(["inspire"])
    asked = [*odd, "hep-th/9711200", "inspire:451647", *(i for w in works for i in w.identifiers)]
    client.resolve(asked)
    batches = len(server.requests)
    client.citations(paper(1).doi)
    client.references(paper(1).doi)
    sent = [request.param("q") for request in server.requests]
    readings = list(map(real_reading, sent))
    assert readings == list(map(stand_in_reading, sent))
    assert all(each[0] == "or" for each in readings[:batches])
    values = {value for each in readings for _, _, value in terms(each)}
    assert values >= {*odd, "hep-th/9711200", "451647", *(work.arxiv for work in works)}
    assert {"refersto:recid", "citedby:recid"} <= {each[0] for each in readings}


@pytest.mark.parametrize(
    ("native", "form"),
    [
        ('(j "JHEP" and "dark" and "matter")', "any word"),
        ('((j "JHEP") and not t "dark" and t "matter")', "any word"),
        ('j "JHEP" or ("dark" and "matter")', "any word"),
        ("(t (note*))", "any word"),
        ("(t afterglow*)", "range"),
        ("(k beforehand*)", "range"),
        ("(k (today*))", "words"),
        ("(k yesterday*)", "words"),
        ("(aff 'Brussels')", "wildcard"),
        ('t "a" and t "b" or t "c"', "phrase"),
    ],
)
def test_the_stand_in_misreads_what_the_service_misreads(native, form):
    reading = real_reading(native)
    assert reading == stand_in_reading(native)
    assert {each[1] for each in terms(reading)} == {form}
