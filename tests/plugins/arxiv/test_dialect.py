"""Queries through the dialect and the stand-in: each finds its paper and not the near misses."""

import pytest

import bibfed
from bibfed import Author, Client, Identifier, PartialDate, Q
from bibfed.plugin import Name
from bibfed_arxiv.backend import Arxiv
from tests.helpers import only, paper, papers, run


def made(number, field, value):
    if field == "authors":
        value = [Author.parse(value)]
    elif field == "date":
        value = PartialDate.parse(value)
    elif field == "doi":
        field, value = "identifiers", [paper(number).identifiers[0], Identifier("doi", value)]
    return paper(number, **{field: value})


@pytest.fixture
def check(serve):
    """The query finds exactly the papers whose field is in `hits`, and its NOT the others."""

    def run_check(query, field, hits, others):
        works = [made(number, field, each) for number, each in enumerate([*hits, *others])]
        values = dict(zip((work.arxiv for work in works), [*hits, *others], strict=True))
        serve("arxiv", works)
        query = Q.parse(query) if isinstance(query, str) else query
        for asked, expected in ((query, hits), (~query, others)):
            found = bibfed.search(asked, limit=None)
            assert sorted(values[each.arxiv] for each in found) == sorted(expected), asked

    return run_check


@pytest.mark.parametrize(
    ("query", "hits", "others"),
    [
        (
            'author:"Mei-Ling Tan"',
            ["Mei-Ling Tan", "Meiling Tan", "M.-L. Tan", "M-L Tan"],
            ["Mo Tan"],
        ),
        ('author:"M.-L. Tan"', ["Mei-Ling Tan", "M. Tan"], ["Ling Tan"]),
        ('author:"Ken\'ichi Oda"', ["Ken'ichi Oda", "K. Oda"], ["Koji Oda"]),
        (
            'author:"Vega Ruiz, A."',
            ["Ana Vega-Ruiz", "Ana Vega Ruiz"],
            ["Ana Vega", "Bo Vega-Ruiz"],
        ),
        ('author:"Ana Vega Ruiz"', ["Ana Vega-Ruiz", "Ana Vega Ruiz"], ["Bo Vega-Ruiz"]),
        ("author:Vega-Ruiz", ["Ana Vega-Ruiz", "Ana Vega Ruiz"], ["Ana Ruiz"]),
        (Name("author", "Vega-R*", wildcard=True), ["Ana Vega-Ruiz"], ["Ana Vega-Soto"]),
        ("author:O’Dea", ["Pat O'Dea"], ["Pat Dea"]),
        ("author:Martin", ["Ana Martin"], ["Martin Vega"]),
        ("author:Zhao", ["Li Zhao"], ["Li Zha"]),
        ('author:"The Sky LAT Collaboration"', ["Sky-LAT Collaboration"], ["Sky Collaboration"]),
    ],
)
def test_names(check, query, hits, others):
    check(query, "authors", hits, others)


@pytest.mark.parametrize(
    ("query", "hits", "others"),
    [
        ("title:simulat*", ["Simulations", "Simulated stars"], ["Simultaneous"]),
        ("simulat*", ["Simulations"], ["Simultaneous"]),
        ("title:galaxy*", ["A galaxy"], ["Galaxies"]),
        ("title:usi*", ["Using stars"], ["Uses"]),
        ("title:polari?ation", ["Polarization", "Polarisation"], ["Polar"]),
        ("title:colo*r", ["Colour", "Color"], ["Colony"]),
        ('title:"type A"', ["Type A stars"], ["Type B stars"]),
        ('title:"laws of motion"', ["Laws of motion"], ["Laws in motion"]),
        ('"no hair"', ["No hair"], ["Long hair"]),
        ("title:stars:dust", ["Stars:dust", "Stars: dust"], ["Dust: stars"]),
        ("title:B_c", ["The $B_c$ meson"], ["The B meson"]),
        ('"x ||"', ["X rays"], ["Y rays"]),
        ('"&& x"', ["X rays"], ["Y rays"]),
        ("title:Lyα", ["Lyα", r"Ly$\alpha$", "Ly alpha"], [r"Ly$\beta$"]),
        ("title:Upsilon", [r"$\Upsilon$ decays"], [r"$\psi$ decays"]),
        ("title:gamma-ray", ["Gamma rays", r"$\gamma$-ray"], ["X-ray"]),
        (Q.title(r"decay of $H\to\gamma\gamma$"), [r"Decay of $H\to\gamma\gamma$"], ["Decay"]),
        ("title:星系", ["星系"], ["系星"]),
        ("phenomenology", ["Phenomenology"], ["In the category of that name"]),
        ("1601", ["The comet of 1601"], ["Announced in that month"]),
    ],
)
def test_words(check, query, hits, others):
    check(query, "title", hits, others)


@pytest.mark.parametrize(
    ("query", "hits", "others"),
    [
        ("comment:table", ["1 table", "2 tables"], ["A tablet"]),
        ('comment:"ti:neutrino"', ["See ti:neutrino"], ["Nothing"]),
        ("comment:github", ["On GitHub", "https://github.com/a/b"], ["On GitLab"]),
        ('comment:"accepted for print"', ["Accepted for print"], ["Accepted in print"]),
    ],
)
def test_comments(check, query, hits, others):
    check(query, "comment", hits, others)


IN_D = [
    *("Phys. Rev. D 61, 012345 (2000)", "Phys.Rev.D61:012345,2000", "Phys.Rev. D61 (2000) 012345"),
    "Physical Review D 61, 012345",
]
IN_A = ["Phys. Rev. A 61, 012345 (2000)", "Phys.Rev.A61:012345,2000"]
LETTERS = ["Phys. Rev. Lett. 61, 7 (1988)", "Phys.Rev.Lett.61:7,1988"]


@pytest.mark.parametrize(
    ("venue", "hits", "others"),
    [
        ("Phys. Rev. D", IN_D, IN_A + LETTERS),
        ("Phys.Rev.D", IN_D, IN_A + LETTERS),
        ("Physical Review D", IN_D, IN_A + LETTERS),
        ("Phys. Rev. A", IN_A, IN_D + LETTERS),
        ("Phys Rev Lett", LETTERS, IN_A + IN_D),
        ("Phys. Rev. D 61", IN_D, ["Phys.Rev.D62:012345,2000"]),
        ("Phys. Rev. D 61, 012345", IN_D[:2] + IN_D[3:], ["Phys.Rev.D61:012346,2000"]),
        (
            "The Astrophysical Journal",
            ["Astrophys.J.5:1,1999", "Astrophys. J. 5"],
            ["Astron. J. 5"],
        ),
        ("AIP Conf. Proc.", ["AIP Conf.Proc.921:19-23,2007"], ["AIP Adv. 9"]),
        ("Monthly Notices", ["Mon. Not. R. Astron. Soc. 5", "Mon.Not.Roy.Astron.Soc.5"], ["Month"]),
        ("JHEP", ["JHEP 0706:061,2007", "JHEP0706:061,2007"], ["J. Phys. 7"]),
    ],
)
def test_journals(check, venue, hits, others):
    check(Q.venue(venue), "journal_ref", hits, others)


@pytest.mark.parametrize(
    ("stored", "other"),
    [
        ("10.5555/PhysRevD.61.45", "10.5555/PhysRevA.61.45"),
        ("10.5555/jbc.M80388", "10.5555/jbc.M803881"),
        ("10.5555/07-AAP48", "10.5555/07-AOP48"),
        ('10.5555/Odd"one', "10.5555/Odd-one"),
    ],
)
def test_a_doi_in_lower_case(check, stored, other):
    check(Q.identifier(stored.lower()), "doi", [stored], [other])
    assert Client().get(stored.lower()).doi == stored


def test_a_name_that_was_signed_family_first(serve):
    serve("arxiv", [paper(1, authors=[Author("C.", "Vega B.")]), paper(2)])
    for name in ("Vega", "B. Vega"):
        assert [each.arxiv for each in bibfed.search(Q.author(name))] == [paper(1).arxiv]


def test_a_doi_of_letters_is_not_sent_as_a_pattern():
    assert "?" not in Client("arxiv").explain("doi:10.5555/1538-4357/abcdef")["arxiv"].query


def test_a_day_has_its_last_minute_and_not_the_next_midnight(check):
    within = ["2016-02-01T00:00:00Z", "2016-02-01T23:59:30Z"]
    check("date:2016-02-01", "date", within, ["2016-01-31T23:59:59Z", "2016-02-02T00:00:00Z"])
    assert Client("arxiv").explain("date:2016-02-01")["arxiv"].exact


def test_a_query_is_judged_on_the_version_beside_it(serve):
    titles = {1: "Neutrino draft", 2: "Neutrino result"}
    serve(
        "arxiv",
        [
            paper(1, title=title, identifiers=[Identifier("arxiv", "1601.00001", version)])
            for version, title in titles.items()
        ],
    )
    assert [each.title for each in bibfed.search("id:1601.00001v1 title:draft")] == [titles[1]]
    assert not bibfed.search("id:1601.00001 title:draft")


def test_ids_and_a_long_query_share_the_request_line(serve):
    works = [only(work, "arxiv") for work in papers(200)]
    server = serve("arxiv", works)
    long = Q.title(["neutrino", *(f"absent{number}" for number in range(150))])
    results = bibfed.search(Q.identifier([w.arxiv for w in works]) & long, limit=None, sort="date")
    assert [each.arxiv for each in results] == [each.arxiv for each in works[::-1]]
    assert len(server.requests) == 2


def test_a_long_title_of_common_words_fits(serve):
    title = (
        "Quantum theory of high energy physics and general relativity: statistical mechanics, "
        "cosmology, nuclear experiment, optics, fluid dynamics, machine learning, information "
        "geometry, numerical analysis and data methods for solar and stellar systems"
    )
    serve("arxiv", [paper(1, title=title), paper(2)])
    for query in (title, Q.title(title), Q.any(f"{title} " * 3) | Q.title(title)):
        assert [each.title for each in bibfed.search(query)] == [title]


def test_a_pasted_title_in_the_sandbox():
    title = "Observation of Gravitational Waves from a Binary Black Hole Merger"
    command = run("search", "--sandbox", "--source", "arxiv", "--format", "jsonl", title)
    assert (command.exit_code, "1602.03837" in command.stdout) == (0, True)


def test_the_probes_hold_in_the_sandbox():
    with Client("arxiv", sandbox=True) as client:
        (row,) = [each for each in client.sources(deep=True) if each["name"] == "arxiv"]
    assert [each for each in row["probes"] if not each["held"]] == []
    assert len(row["probes"]) == len(Arxiv.probes)


def test_a_well_known_name_is_found_with_the_accent_that_was_not_typed(serve):
    serve("arxiv", [paper(1).replace(title="The Schrödinger-Poisson system")])
    assert len(Client(["arxiv"]).search('title:"Schrodinger-Poisson system"')) == 1
