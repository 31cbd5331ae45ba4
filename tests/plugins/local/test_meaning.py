"""The library's SQL against `Query.matches`, on seeded random records and queries."""

import random

import pytest

from bibfed import Author, Client, PartialDate, Q, QueryError, Record
from bibfed.plugin import Text, words
from bibfed_local import sql
from bibfed_local.library import Library

WORDS = (
    "galaxy galaxies Galaxy's gas gases mass masses box boxes star stars dark energy the of "
    "Schrödinger Schrodinger Schro\u0308dinger ﬁeld field STRAßE strasse ½ x² H_2 h 2 γ-ray ray "
    "Ørsted 星系 AND NOT NEAR title müller naïve—star a\0b \ud800 İzmir"
).split(" ")
NAMES = [
    *(
        f"{family}, {given}"
        for family in (
            "Müller|Mueller|Muller|van der Berg|Berg|García Bellido|Bellido|O'Neil|Østergaard|"
            "Oestergaard|Star|Smith-Jones|Smith|李"
        ).split("|")
        for given in ("J.", "Jürgen", "Juan Garcia", "Anna B.", "")
    ),
    "Planck Collaboration",
    "The Dark Energy Survey Collaboration",
    "Smith, John, Jr.",
]
CATEGORIES = "astro-ph astro-ph.CO astro-ph.GA hep-th hep-ph cs.LG math math-ph math.CO".split()
DATES = "1969 1999 2010 2010-06 2010-06-15 2010-06-15T12:00:00Z 2010-12-31T23:59:59Z 2011".split()
PATTERNS = "gal* *ies ga?es m*s* ?as schrö* *ö*er s??r x* *2 ½* zz*q *a* mu*r be*".split()
VOLUMES = "76 076 D76 7 76-77 II 0".split()
PAGES = "12 012 L12 l12 12-19 120 12.04 e12 xii".split()
JOURNAL_REFS = ["Phys.Rev.D76:012,2007", "ApJ 7, L12", "Icarus 12, 7-120"]
BIBCODES = ["1998AJ....116.1009R", "2017ApJ...836L...3A", "2017ApJ...836....3A"]
ORCIDS = ["0000-0002-1825-0097", "0000-0001-5109-3700"]
TEXT_FIELDS = "any title abstract affiliation keyword venue comment report_number".split()


def phrase(rng, most):
    return " ".join(rng.choices(WORDS, k=rng.randint(1, most)))


def record(rng, number):
    def maybe(value):
        return value if rng.random() < 0.75 else None

    def some():
        return [phrase(rng, 3) for _ in range(rng.randint(0, 2))]

    return Record(
        title=maybe(phrase(rng, 6)),
        abstract=maybe(phrase(rng, 25)),
        authors=[
            Author.parse(name, affiliations=some(), orcid=rng.choice([None, None, *ORCIDS]))
            for name in rng.sample(NAMES, rng.randint(0, 3))
        ],
        keywords=some(),
        report_numbers=some(),
        venue=maybe(phrase(rng, 2)),
        journal_ref=maybe(rng.choice([phrase(rng, 2), *JOURNAL_REFS])),
        volume=maybe(rng.choice(VOLUMES)),
        pages=maybe(rng.choice(PAGES)),
        primary_category=maybe(rng.choice(CATEGORIES)),
        comment=maybe(phrase(rng, 4)),
        categories=rng.sample(CATEGORIES, rng.randint(0, 2)),
        type=rng.choice([None, "article", "preprint"]),
        refereed=rng.choice([None, True, False]),
        citation_count=rng.choice([None, 0, 3, 10, 10**30]),
        date=maybe(PartialDate.parse(rng.choice(DATES))),
        updated=maybe(PartialDate.parse(rng.choice(DATES))),
        identifiers=[f"10.5555/N{number}", *BIBCODES[number : number + 1]],
    )


def clause(rng, records):
    field, who = rng.choice(TEXT_FIELDS), rng.choice(["author", "first_author"])
    low, high = sorted(rng.sample(DATES, 2), key=lambda text: PartialDate.parse(text))
    sample = rng.choice(records)
    # Cut from values laid end to end, a phrase is either there or tempts to span two of them.
    run = words(" ".join([sample.abstract or "x", *sample.keywords, *map(str, sample.authors)]))
    start = rng.randrange(len(run) or 1)
    texts = [
        f'{field}:"{phrase(rng, 2)}"',
        f'any:"{" ".join(run[start : start + rng.randint(2, 10)])}"',
        f'any:"{" ".join(run[-rng.randint(2, 4) :])}"',
        f"{field}:{rng.choice(PATTERNS)}",
        f'{who}:"{rng.choice(NAMES)}"',
        f'{who}:"{rng.choice(NAMES).split(",")[0]}"',
        f"{who}:{rng.choice(PATTERNS)}",
        f"category:{rng.choice([*CATEGORIES, 'HEP-*', '*.co', 'astro', 'math?ph', 'cs'])}",
        f"primary_category:{rng.choice([*CATEGORIES, 'hep-*', 'cs'])}",
        f"volume:{rng.choice(VOLUMES)}",
        f"page:{rng.choice(PAGES)}",
        f"orcid:{rng.choice(ORCIDS)}",
        f"bibstem:{rng.choice(['aj', 'ApJ', 'ApJL'])}",
        f"type:{rng.choice(['article', 'preprint', 'book'])}",
        f"refereed:{rng.choice(['true', 'false'])}",
        f"citations:{rng.choice(['0', '3..', '..3', '1..10'])}",
        f"{rng.choice(['date', 'updated'])}:{rng.choice([low, f'{low}..{high}', f'..{high}'])}",
        f"identifier:10.5555/n{rng.randrange(len(records) + 5)}",
    ]
    try:
        return Q.parse(rng.choice(texts))
    except QueryError:
        return clause(rng, records)


def query(rng, records, depth):
    if not depth or rng.random() < 0.25:
        found = clause(rng, records)
    else:
        found = query(rng, records, depth - 1)
        join = rng.choice([type(found).__and__, type(found).__or__])
        for _ in range(rng.randint(1, 2)):
            found = join(found, query(rng, records, depth - 1))
    return ~found if rng.random() < 0.25 else found


@pytest.fixture(scope="module")
def shelf(tmp_path_factory):
    rng = random.Random(0)
    records = [record(rng, number) for number in range(80)]
    library = Library(tmp_path_factory.mktemp("meaning") / "library.sqlite")
    library.add(records)
    return library, records


def expected(tree, records):
    return [number for number, each in enumerate(records, 1) if tree.matches(each)]


@pytest.mark.parametrize("seed", range(4))
def test_sql_selects_what_the_query_means(shelf, seed, monkeypatch):
    library, records = shelf
    if seed == 3:
        monkeypatch.setattr(sql, "_MOST_WORDS", 1)
    rng, sizes = random.Random(seed), set()
    for _ in range(120):
        tree = query(rng, records, rng.randint(0, 3))
        hits = library.hits(tree, rng.choice(["relevance", "date"]))
        assert sorted(hits) == expected(tree, records), tree
        sizes.add(len(hits))
    assert len(sizes) > 30


def same_through_a_client(shelf, tree):
    library, records = shelf
    with Client(["local"], settings={"local": {"path": library.path}}) as client:
        found = {each.doi for each in client.stream(tree)}
        assert found == {each.doi for each in records if tree.matches(each)}, tree
        return client.explain(tree)["local"].exact


def test_plans_are_exact(shelf):
    rng = random.Random(9)
    assert all(same_through_a_client(shelf, query(rng, shelf[1], 2)) for _ in range(40))


@pytest.mark.parametrize("depth", [7, 8, 9, 20, 45])
def test_deep_queries(shelf, depth):
    rng = random.Random(depth)
    tree = Q.title("star")
    for level in range(depth):
        other = clause(rng, shelf[1])
        tree = (other & ~tree) if level % 2 else (other | tree)
    same_through_a_client(shelf, tree)


def test_wide_queries(shelf):
    ids = " OR ".join(f"identifier:10.5555/n{number}" for number in range(40, 1100))
    years = " OR ".join(f"year:{year}" for year in range(1900, 2000))
    assert same_through_a_client(shelf, Q.parse(f"({ids}) ({years})"))


def test_a_clause_with_no_text_of_its_own_is_checked_locally(shelf):
    assert not same_through_a_client(shelf, Text("title", "dark  energy") | Q.title("gas"))
