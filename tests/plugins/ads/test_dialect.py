"""Each kind of text that ADS would misread, through Client and the stand-in."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from bibfed import Author, Client, Identifier, Q, QueryError
from bibfed.query.planner import UnplannableError, plan
from bibfed_ads.dialect import AdsDialect
from bibfed_ads.standin.fields import Fields
from bibfed_ads.standin.search import Search
from bibfed_ads.standin.text import STOP_WORDS
from tests.helpers import paper, run

LONG = " ".join(f"{a}{b}ling" for a in "bcdfghjklm" for b in "aeiouy")
TEAM = "Far Infrared Sky Mapping Early Science Team"
DOI = "10.5555/0012-34(2002)8.[14:AB_C]2.0.CO;2"


def by(*names):
    return {"authors": [Author.parse(name) for name in names]}


WORKS = {
    "comet": {"title": "The birth of a comet", **by("Okafor, Ngozi A.", "Way, M.")},
    "tail": {"title": "Birth and death of comet tails", **by("Vega Soto, Ana", "Will, C.")},
    "outburst": {"title": "Unexpected icy outbursts of winter", **by("Ó Sé, Aoife")},
    "NO": {"title": "NO in the WASP-12 b spectrum", **by("The Lantern Collaboration")},
    "no": {"title": "No wasp in the spectrum", **by("Lantern Collaboration")},
    "line": {"title": "Mapping [N II] emission at z = 4", **by(TEAM)},
    "tex": {"title": r"Bounds on $\sigma_8$ and |V_{ub}|", **by("de la Torre Gil, J. M. A.")},
    "carbon": {"title": "Dating with ¹⁴C", "categories": ["math-ph"]},
    "cluster": {"title": "Arcs of Abell 12 in an all-sky map", "categories": ["math.AG"]},
    "curly": {"title": "Olbers’s paradox again", "categories": ["math-ph", "math.MP"]},
    "hyphens": {"title": "Ice-rich low-mass red-dwarf wide-orbit gas-poor long-lived worlds"},
    "long": {"title": LONG, "venue": "Physical Review Applied"},
    "nearly": {"title": LONG.removesuffix("myling"), "venue": "Physical Review A"},
    "galaxy": {"title": "Dust in NGC 1055", "venue": "The Astronomical Journal"},
    "japan": {"title": "Novae", "venue": "Publications of the Astronomical Society of Japan"},
    "doi": {"title": "Owls", "venue": "Astronomy and Astrophysics"},
}


@pytest.fixture
def search(serve):
    records = {name: paper(n, **fields) for n, (name, fields) in enumerate(WORKS.items())}
    ids = [Identifier("bibcode", records["doi"].bibcode), Identifier("doi", DOI)]
    records["doi"] = records["doi"].replace(identifiers=ids)
    serve("ads", list(records.values()))

    def search(query):
        with Client(["ads"], strict=True) as client:
            found = {work.bibcode for work in client.search(query, limit=50)}
        return " ".join(name for name, record in records.items() if record.bibcode in found)

    return search


@pytest.mark.parametrize(
    ("query", "expected"),
    [
        # Stop words
        ("the birth of a comet", "comet tail"),
        ("Okafor 2016 on the comet", "comet"),
        ("title:tails of the", "tail"),
        ("of the", ""),
        ("title:the of", ""),
        ("title:(on the a tails) of", "tail"),
        ("title:tails OR (of the)", "tail"),
        ("comet -the", "comet tail"),
        ("comet -(death of the tails)", "comet"),
        ("Will", "tail"),
        # Capitals
        ("title:NO", "NO"),
        ("title:WASP", "NO"),
        ("title:wasp", "NO no"),
        ("title:WAS*", "NO no"),
        ("THE BIRTH OF COMET TAILS", "tail"),
        ("title:(DEATH OF COMET)", "tail"),
        ("UNEXPECTED ICY OUTBURSTS OF WINTER", "outburst"),
        ('title:"COMET TAILS"', "tail"),
        ("WIDE-ORBIT WORLDS", "hyphens"),
        ("title:(LONG-LIVED WORLDS)", "hyphens"),
        ("long-lived WORLDS", ""),
        # Signs
        ("[N II] emission", "line"),
        ('title:"[N II] emission at z = 4"', "line"),
        ("title:z=4", "line"),
        ('title:"z = 5"', ""),
        ('title:"Mapping = emission"', ""),
        ('(emission OR Owls) -"z = 4"', "doi"),
        (r"Bounds on $\sigma_8$", "tex"),
        ('title:"|V_{ub}|"', "tex"),
        ("title:¹⁴C", "carbon"),
        ("¹⁴C, dating", "carbon"),
        ('title:"Arcs of Abell 12 in an all-sky map"', "cluster"),
        ('title:"12 in an all-sky map"', "cluster"),
        ('title:"Olbers\'s paradox"', "curly"),
        (Q.title(WORKS["hyphens"]["title"]), "hyphens"),
        # Limits
        (LONG, "long"),
        (Q.title(LONG), "long"),
        (" OR ".join(f'"NGC {1000 + n}"' for n in range(150)), "galaxy"),
        (" OR ".join([*(f"w{n}" for n in range(150)), "Okafor"]), "comet"),
        (" OR ".join([*(f"(north{n} south{n})" for n in range(26)), "Owls"]), "doi"),
        # Names
        ("Ngozi Okafor", "comet"),
        ("Okafor, Ngozi A. 2016", "comet"),
        ("Ana Vega Soto", "tail"),
        ("Milky Way", ""),
        ("Lantern Collaboration", "NO no"),
        ('author:"Ana Vega Soto"', "tail"),
        ('author:"Vega Soto"', "tail"),
        ('author:"Aoife Ó Sé"', "outburst"),
        ('author:"Lantern Collaboration"', "NO no"),
        ('first_author:"The Lantern Collaboration"', "NO no"),
        (Q.author(TEAM), "line"),
        (Q.title("comet") & Q.author(TEAM), ""),
        ('author:"de la Torre Gil, J. M. A."', "tex"),
        ('author:"de la Torre Gil, J. M. B."', ""),
        # Venues
        ('venue:"Astronomical Journal"', "galaxy"),
        ('venue:"Astron. J."', "galaxy"),
        ('venue:"Publ. Astron. Soc. Japan"', "japan"),
        ('venue:"Physical Review"', "long nearly"),
        ('venue:"Phys. Rev. A"', "nearly"),
        ('venue:"Astronomy & Astrophysics"', "doi"),
        ("venue:Reviews", "long nearly"),
        ("venue:Astrophys*", "doi"),
        ("venue:JEx title:Owls", "doi"),
        # Categories and identifiers
        ("cat:math", "cluster curly"),
        ("cat:math-ph -cat:math", "carbon"),
        ("cat:math.A?", "cluster"),
        (Q.identifier(DOI), "doi"),
    ],
    ids=lambda value: str(value)[:40],
)
def test_a_query_finds_what_it_means(search, query, expected):
    assert search(query) == expected


@pytest.mark.parametrize(
    ("query", "sent", "checked"),
    [
        ("comet", "comet", False),
        ('title:"[CII] line"', 'title:"CII line"', False),
        ('title:"X-ray bursts"', 'title:"X-ray bursts"', False),
        ('"z = 9"', 'abs:"z 9"~4', True),
        ("cat:astro-ph", 'arxiv_class:"astro-ph*"', False),
        ("cat:math", 'arxiv_class:"math*"', True),
    ],
)
def test_only_widened_clauses_are_checked_locally(query, sent, checked):
    (part,) = plan(Q.parse(query), AdsDialect())
    assert (part.query, part.check is not None) == (sent, checked)


@given(
    field=st.sampled_from(["any", "title", "author", "venue"]),
    pieces=st.lists(st.sampled_from([*"ab Z9 -,.'\"\\$^*?|[]{}()<>/~:&²é", "AND", "docs("])),
)
def test_no_text_is_refused_by_ads(field, pieces):
    try:
        parts = plan(getattr(Q, field)("".join(pieces)) & "comet", AdsDialect())
    except (QueryError, UnplannableError):
        return
    for part in parts:
        assert Search(Fields([], STOP_WORDS), part.query).hits == frozenset()
        assert "docs(" not in part.query


def test_a_pasted_title_is_found_in_the_sandbox():
    title = "Observation of Gravitational Waves from a Binary Black Hole Merger"
    command = run("search", "--sandbox", "--source", "ads", "-f", "jsonl", title)
    assert "2016PhRvL.116f1102A" in command.stdout.splitlines()[0]
