import pytest

import bibfed
from bibfed import Author
from tests.resolver.records import ABSTRACT, TITLE, article, preprint, record, sizes

OTHER_ABSTRACT = (
    "Spacecraft magnetometers recorded induced fields during seven close flybys. These signals "
    "constrain salinity, while gravity measurements suggest partial differentiation beneath "
    "ancient cratered terrain."
)
UNNUMBERED = {"volume": None, "pages": None}
GROUP = "Orion Collaboration"
RETITLED = "Tidal heating of icy moons in eccentric orbits that slowly decay"
CROWD = "; ".join(
    f"{name}, A." for name in "Abe Bo Cox Dahl Eze Fox Gill Holm Ito Jha Kim Lund".split()
)


def meeting(venue, **fields):
    return article(**{"type": "inproceedings", "venue": venue, **UNNUMBERED, **fields})


def column(title="Editor's notes", **fields):
    return article(title, **{"authors": "Okafor, A.", **fields})


ONE_WORK = {
    "macro and INSPIRE's volume": (article(venue=r"\prd", volume="82"), article(volume="D82")),
    "markup and Greek": (
        article(r"{The {\ensuremath{\Lambda}} term in <i>flat</i> models &amp; more}"),
        preprint("The Λ term in flat models & more"),
    ),
    "spelling and hyphens": (
        article("Modelling non-precessing discs"),
        preprint("Modeling nonprecessing disks"),
    ),
    "roman and arabic": (article(f"{TITLE}. II. Europa"), preprint(f"{TITLE} 2: Europa")),
    "catalogue note": (
        article(f"{TITLE}.[Erratum appears in Icarus. 2021;3:4]", **UNNUMBERED),
        article(f"[{TITLE}]. [Review] [16 refs] [German]"),
    ),
    "translation": (article(), article("Gezeitenheizung von Eismonden")),
    "name forms": (
        article(authors=r"Br{\"u}gmann, B.; de la Cruz, M."),
        preprint(authors="Bernd Bruegmann; Cruz, Maria de la"),
    ),
    "cut list": (article(), preprint(authors="Okafor, A.; others")),
    "collaboration and its people": (article(), preprint(authors=GROUP)),
    "retitled": (article(), preprint(RETITLED)),
    "same abstract": (article(abstract=ABSTRACT), preprint("Warm oceans", abstract=ABSTRACT)),
    "own DOI": (article(ids="10.1000/a"), preprint(ids="10.1101/2019.01.01.123456")),
    "raw arXiv venue": (article(), article(venue="ArXiv e-prints", year=2018, **UNNUMBERED)),
    "ahead of print": (article(), article(venue=r"\apj", volume=None, pages="7", year=2019)),
    "temporary bibcode": (
        article(ids="2020ApJ...900..101O"),
        article(ids="2020ApJ...tmp....7O", **UNNUMBERED),
    ),
    "volume by year": (
        article(venue="Journal of Cosmology and Astroparticle Physics", volume="2020", pages="13"),
        article(venue="JCAP", volume="2006", pages="013"),
    ),
    "meeting's acronym": (
        meeting("SIGMOD Conference"),
        meeting("International Conference on Management of Data"),
    ),
    "misc and report": (record(type="other"), record(type="report")),
    "one entry twice": (record(None, keys="okafor"), record(None, keys="okafor")),
    "one column": (column(issue="2", pages=None), column(issue="2")),
    "title's end alone": (
        article(f"Icy: {TITLE}", authors="Abe, H.; Okafor, A."),
        article(authors="Okafor, A.; Abe, H.", pages=None),
    ),
    "page alone": (article("Warm oceans", authors=GROUP), article(authors=GROUP)),
    "misspelt name": (article(authors="Lindqvist, P."), preprint(authors="Lindquist, P.")),
    "far down a long list": (article(authors=CROWD), preprint(authors="Lund, A.")),
    "corrected bibcode": (article(ids="2020ApJ...900..101O"), article(ids="2020ApJ...900..101A")),
    "server's DOI alone": (article(ids="10.1000/a"), record(ids="10.1101/2019.01.01.123456")),
    "forthcoming": (article(), article(venue="Icarus, submitted", year=2018, **UNNUMBERED)),
    "shortened last page": (
        article(pages="101-12"),
        article("Gezeitenheizung", authors="Okafor, A."),
    ),
    "paginated twice": (article(), article(pages="301-312")),
    "page count and article number": (article(pages="1-14"), article(pages="043512")),
    "article's number in two forms": (article(pages="91500N"), article(pages="91500N-12")),
    "other start and first author": (
        article(f"On {TITLE}", authors="Lindqvist, P.; Okafor, A.; Moreau, Z."),
        preprint(),
    ),
    "only the page to go by": (
        article("Icy moons in eccentric orbits, tidal heating of", authors=""),
        article(),
    ),
    "mistyped volume": (article(), article(volume="901")),
    "article's number for its page": (article(pages="448"), article(pages="1233232")),
    "pages turned into a date": (article(pages="Oct-17"), article(pages="10-17")),
    "book and its series": (
        meeting("Moon Interiors", volume="91", pages="230"),
        meeting("Lunar Conference Series", volume="91", pages="17"),
    ),
    "abstract in the society's bulletin": (
        meeting("American Lunar Society Meeting Abstracts", volume="217", pages="344.08"),
        meeting("Bulletin of the American Lunar Society", volume="43", pages="1207"),
    ),
    "meeting printed a year later": (
        meeting("Workshop on Moons"),
        article(venue="PoS", volume="Moons2020", pages="044", year=2021),
    ),
    "damaged DOI": (article(ids="10.1000/ab-12"), article(ids="10.1000/ab12")),
    "Smith JA": (
        article().replace(authors=[Author("AB", "Okafor")]),
        preprint(authors="Okafor, Ada"),
    ),
    "an author added, and the title revised": (
        article(authors=f"{CROWD}; Moss, A."),
        preprint(RETITLED, authors=CROWD.replace("Cox, A.; ", "")),
    ),
    "article left out": (
        article(f"Europa A study of {TITLE}"),
        preprint(f"Europa: A Study of {TITLE}"),
    ),
    "first part need not say so": (article(f"{TITLE}. I"), preprint()),
}

TWO_WORKS = {
    "title alone": (article(), preprint(authors="Tanaka, H.")),
    "no authors": (article(), preprint(authors="")),
    "namesakes": (article(authors="Wang, J."), preprint(authors="Wang, L.")),
    "series": (article(f"{TITLE}. VI"), preprint(f"{TITLE}. VII")),
    "sequel": (article(), preprint(f"{TITLE} II")),
    "numbers in words": (article(f"Five-year {TITLE}"), preprint(f"Seven-year {TITLE}")),
    "lettered parts": (article(f"{TITLE}, part A"), preprint(f"{TITLE}, part B")),
    "erratum": (article(f"Erratum: {TITLE}"), preprint()),
    "erratum by type": (article(type="erratum"), preprint()),
    "comment": (article(), preprint(f"Comment on “{TITLE}”")),
    "reply": (article(f"Reply to comment on {TITLE}"), preprint(f"Comment on {TITLE}")),
    "proceedings": (article(), meeting("IAU Symposium")),
    "meeting abstract": (preprint(), meeting("American Astronomical Society Meeting Abstracts")),
    "abstract in the journal": (article(pages="88-88"), article(year=2021, **UNNUMBERED)),
    "thesis": (preprint(authors="Okafor, A."), record(authors="Okafor, A.", type="thesis")),
    "software": (preprint(), record(type="other", pages="ascl:2001.001")),
    "letter and article": (article(), article(venue="Nature", volume="580", pages="7-9")),
    "sister journal": (article(venue="Nature"), article(venue="Nature Physics", **UNNUMBERED)),
    "two meetings": (meeting("European Moon Conference"), meeting("Americas Moon Conference")),
    "two DOIs": (article(ids="10.1000/a"), article(ids="10.1000/b")),
    "two bibcodes": (record(ids="2020ApJ...900....1O"), record(ids="2020ApJ...900....2O")),
    "two of a plugin's scheme": (article(ids="pmid:1"), article(ids="pmid:2")),
    "two arXiv ids": (preprint(ids="1901.00001"), article(ids="1901.00002")),
    "preprint after the article": (article(), preprint(year=2023)),
    "next paper of a collaboration": (
        article(f"{TITLE}: lensing", authors=GROUP),
        preprint(f"{TITLE}: inflation", authors=GROUP),
    ),
    "other abstract": (
        article(abstract=ABSTRACT),
        preprint("Tidal heating of icy moons in inclined orbits", abstract=OTHER_ABSTRACT),
    ),
    "abstracts on one page": (
        article(f"{TITLE}, observed", pages="55-55"),
        article(f"{TITLE}, simulated", pages="55-55"),
    ),
    "column in two issues": (column(issue="1", pages="1-2"), column(issue="2", pages="1-2")),
    "column without numbers": (column(**UNNUMBERED), column(**UNNUMBERED)),
    "only the first author": (
        article(f"{TITLE} today"),
        preprint(authors="Okafor, A.; Abe, H.; Tanaka, H."),
    ),
    "only a later author": (article(), preprint(authors="Abe, H.; Moreau, Z.; Tanaka, H.")),
    "same initials read as family names": (
        article().replace(authors=[Author("AB", "Okafor")]),
        preprint().replace(authors=[Author("AB", "Ong")]),
    ),
    "two collaborations": (article(authors=GROUP), preprint(authors="Lyra Collaboration")),
    "short names one letter apart": (article(authors="Wang, J."), preprint(authors="Wong, J.")),
    "preprint long before": (article(), preprint(year=2007)),
    "retitled long after": (article(), preprint(RETITLED, year=2017)),
    "sequel with the same abstract": (
        article(abstract=ABSTRACT),
        preprint(f"{TITLE} II", abstract=ABSTRACT),
    ),
    "talk, sorted first": (article(keys="paper"), record(RETITLED, type="other")),
    "talk, sorted last": (article(), record(RETITLED, type="other", keys="talk")),
    "retitled proceedings": (meeting("IAU Symposium"), preprint(TITLE.replace("icy", "small icy"))),
    "same pages of two issues": (article(issue="1"), article("Warm oceans", issue="2")),
    "sequel in the same journal": (article(), article(f"{TITLE} II", **UNNUMBERED)),
    "two years in one journal": (article(**UNNUMBERED), article(year=2021, **UNNUMBERED)),
    "two volumes": (article(), article(volume="901", pages="7-19")),
    "two editions": (article(volume="5"), article(volume="6", year=2021)),
    "abstracts for two meetings": (
        meeting("Lunar Meeting Abstracts", volume="215", pages="44.08"),
        meeting("Lunar Meeting Abstracts", volume="216", pages="12.07"),
    ),
    "abstract's number and the article": (article(pages="A12345"), article(pages="301-312")),
    "meeting and a later series": (
        meeting("Workshop on Moons"),
        article(venue="J. Phys. Conf. Ser.", year=2024),
    ),
    "namesake of a first author": (article(), preprint(authors="Okafor, Ben")),
    "collaboration's preprint after the article": (
        article(authors=GROUP),
        preprint(authors=GROUP, year=2021),
    ),
    "collaboration's added words in one volume": (
        article(f"Icy: {TITLE}", authors=GROUP),
        article(authors=GROUP, pages=None),
    ),
    "negation in one volume": (article(TITLE.replace("icy", "non-icy")), article(pages=None)),
    "letter and article on one page number": (
        article(pages="L10"),
        article(volume="901", pages="10"),
    ),
    "name with and without its A": (
        article(f"Vitamin A in {TITLE}"),
        preprint(f"Vitamin in {TITLE}"),
    ),
    "two drafts without titles": (
        record("Paper in preparation"),
        record("Paper in preparation", year=2019),
    ),
    "reprint": (article(), article(year=2025)),
    "each issue from page 1": (article(issue="1", pages="1-9"), article(issue="2", pages="1-14")),
    "following pages": (article(), article(pages="113-124")),
    "DOI that arXiv passed on": (article(ids="10.1000/a"), preprint(ids="1901.00001 10.1000/b")),
}


@pytest.mark.parametrize("pair", ONE_WORK.values(), ids=ONE_WORK)
def test_one_work(pair):
    (work,) = bibfed.merge(pair)
    assert len(work.reasons) == 1
    assert sizes(*pair, identifiers_only=True) == [1, 1]


@pytest.mark.parametrize("pair", TWO_WORKS.values(), ids=TWO_WORKS)
def test_two_works(pair):
    assert sizes(*pair) == [1, 1]


def test_a_preprint_goes_to_the_article_and_not_the_proceedings():
    works = bibfed.merge([meeting("IAU Symposium"), preprint(), article()])
    assert [(work.type, len(work.members)) for work in works] == [
        ("inproceedings", 0),
        ("article", 2),
    ]
    assert works[1].reasons == ("preprint and publication: same authors and the same title",)


# Records are compared in the order of their keys.
@pytest.mark.parametrize("key", ["a", "m", "z"])
def test_a_preprint_that_fits_two_articles_is_doubtful(key):
    title = f"{TITLE} around young giant planets beyond snow lines"
    draft = preprint(title, keys=key)
    other = article(title, venue="Icarus", volume="3", keys="x")
    works = bibfed.merge([draft, article(title, keys="b"), other])
    assert len(works) == 3
    reasons = [pair.reason for pair in works.doubtful if draft in (pair.first, pair.second)]
    assert len(reasons) == 2
    assert all(reason.endswith("another work fits as well") for reason in reasons)


def test_the_same_title_wins_over_a_similar_one():
    works = bibfed.merge([preprint(), article(), article(f"{TITLE} today", volume="3", pages="7")])
    assert [len(work.members) for work in works] == [2, 0]


def test_an_odd_copy_does_not_keep_the_others_out():
    odd = article(ids="10.1000/a", volume="3", pages="7")
    assert sizes(odd, article(ids="10.1000/a"), article()) == [3]


def test_joins_without_an_identifier_are_counted():
    works = bibfed.merge([article(ids="10.1000/a"), article(ids="10.1000/a"), preprint()])
    assert (len(works), works.joins_without_identifier) == (1, 1)


def test_an_article_that_the_preprint_cannot_be_is_no_rival():
    other = article(venue="Icarus", volume="3")
    works = bibfed.merge(
        [preprint(keys="draft"), article(), other.replace(keys="other")],
        forbid=[("draft", "other")],
    )
    assert [len(work.members) for work in works] == [2, 0]


def test_a_rival_counts_only_until_another_preprint_joins_it():
    rival = article(venue="Icarus", volume="3", ids="10.1000/b")
    rivals_copy = record("Warm icy moons", ids="10.1000/b", abstract=ABSTRACT)
    rivals_draft = preprint("Warm seas", ids="1901.00002", abstract=ABSTRACT)
    assert sizes(preprint(ids="1901.00001"), article(), rival, rivals_copy, rivals_draft) == [3, 2]


@pytest.mark.parametrize("key", ["a", "z"])
def test_no_chain_joins_two_volumes(key):
    unnumbered = article(ids="10.1000/a", keys=key, **UNNUMBERED)
    assert sizes(
        article(ids="10.1000/a", keys="m"), unnumbered, article(volume="3", pages="7")
    ) == [2, 1]


def test_no_chain_joins_two_arxiv_ids():
    works = bibfed.merge(
        [preprint(ids="1901.00001"), record(), article(ids="1901.00002 10.1000/a")]
    )
    assert [len(work.ids("arxiv")) for work in works if work.arxiv] == [1, 1]


def test_a_title_that_recurs_in_a_venue_is_a_column():
    twice = [article("Moon watch", **UNNUMBERED)] * 2
    assert sizes(*twice) == [2]
    assert sizes(*twice, article("Moon watch", year=2018, **UNNUMBERED)) == [1, 1, 1]


def test_copies_are_found_in_a_crowd_that_shares_title_and_authors():
    crowd = [
        article(authors=GROUP, volume=str(number), pages=f"{number}1") for number in range(1, 300)
    ]
    assert sizes(*crowd, *crowd[::50]) == [2] * 6 + [1] * 293


@pytest.mark.parametrize(
    ("short", "full", "agree"),
    [
        ("PNAS", "Proceedings of the National Academy of Science", True),
        ("P.N.A.S.", "Proc. Natl. Acad. Sci. U.S.A.", True),
        ("PNAS", "Proceedings of the National Academy of Sciences of the United States", True),
        ("ARA&A", "Annual Review of Astronomy and Astrophysics", True),
        ("Ap&SS", "Astrophysics and Space Science", True),
        ("JACM", "Journal of the ACM", True),
        ("JGR Planets", "Journal of Geophysical Research: Planets", True),
        ("ApJ Lett.", "The Astrophysical Journal Letters", True),
        ("ApJ", "The Astrophysical Journal Letters", False),
        ("ApJ", "ApJL", False),
        ("ApJ", "ApJS", False),
        ("Nature", "Nature Astronomy", False),
        ("Science", "Science Education", False),
        ("PNAS", "Publications of the Astronomical Society of Japan", False),
    ],
)
def test_an_acronym_names_its_venue(short, full, agree):
    pair = article(venue=short, **UNNUMBERED), article(venue=full)
    assert sizes(*pair) == ([2] if agree else [1, 1])
