import pytest

from bibfed import Author, Record
from bibfed.formats.tex.journals import JOURNALS
from bibfed.resolver import combine
from bibfed.resolver.differences import Claim, Difference
from bibfed.resolver.features import features_of

NAMES = ["Vries, Anna de", "Okafor, Chidi", "Müller, Jörg", "Tanaka, Hiro", "Moreau, Paul"]
CROWD = [f"Member{'abcdefghij'[n // 10]}x{'klmnopqrst'[n % 10] * 3}, A." for n in range(100)]
WORK = Record(
    title="Tidal tails around nearby dwarf galaxies",
    authors=NAMES,
    date=2016,
    type="article",
    venue="The Astrophysical Journal",
    volume="820",
    pages="112-130",
    identifiers=["10.5555/tails"],
    sources=["ads"],
)
PREPRINT = Record(
    title="Stellar streams and tails of dwarf galaxies",
    authors=NAMES[:4],
    date="2014-11-03",
    updated="2015-02-01",
    type="preprint",
    identifiers=["arXiv:1411.0001v2"],
    sources=["arxiv"],
)


def compare(entry, work=WORK, macros=()):
    return Claim(entry, macros, JOURNALS).compare(work, features_of(work))


def differing(given, found=None, macros=()):
    work = WORK.replace(**found or {})
    return sorted(compare(work.replace(**given), work, macros).differing)


@pytest.mark.parametrize(
    ("given", "found"),
    [
        ("TIDAL TAILS OF {NGC} 205.", "Tidal tails of NGC205"),
        (r"The Ly$\alpha$ forest at $z \sim 3$", "The Lyα Forest at z ~ 3"),
        (r"A 150 M$_{\odot}$ black hole", "A 150 M☉ Black Hole"),
        (r"A 150 $M_\odot$ black hole", "A 150 solar mass black hole"),
        (r"Cooling by H$_2$ in $\Lambda$CDM haloes", "Cooling by H₂ in LambdaCDM halos"),
        (r"Galaxies at $z \gtrsim 6$", "Galaxies at z ≳ 6"),
        (r"Collisions at $\sqrt{s}=13~\mathrm{TeV}$", "Collisions at √s = 13 TeV"),
        ("Modelling the colour of dust", "Modeling the color of dust"),
        ("Dark matter halos. II. DM in dwarfs", "Dark matter halos. 2. Dark matter in dwarfs"),
        ("On the origin of tidal tails", "Origin of tidal tails"),
        ("Tidal tails in Local Group", "Tidal tails in the Local Group"),
        ("Dust & gas in discs", "Dust and Gas in Disks"),
        ("Tidal tails", "Tidal tails: a survey of the Local Group"),
        ("Tidal tails: a survey of the Local Group", "Tidal tails"),
        ("Tidal tails of dwarfs", "TOPICAL REVIEW: Tidal tails of dwarfs"),
        ("Tidal tails of dwarfs", "RETRACTED: Tidal tails of dwarfs"),
        ("Tidal tails of dwarfs", "Приливные хвосты карликов"),
    ],
)
def test_one_title_in_two_styles(given, found):
    assert differing({"title": given}, {"title": found}) == []


@pytest.mark.parametrize(
    ("given", "found"),
    [
        ("Tidal tails around distant dwarf galaxies", WORK.title),
        ("Tidal tail around nearby dwarf galaxies", WORK.title),
        ("Tidal tails in nearby dwarf galaxies", WORK.title),
        ("Tidal tails around dwarf galaxies", WORK.title),
        ("Dwarf galaxies around nearby tidal tails", WORK.title),
        ("Tidal tails around nearby", WORK.title),
        ("Tidal tails. II. Dwarfs", "Tidal tails. III. Dwarfs"),
        ("Tidal tails of dwarfs. II", "Tidal tails of dwarfs"),
        (r"Galaxies at $z = 6$", r"Galaxies at $z = 7$"),
        (r"The Ly$\beta$ forest", r"The Ly$\alpha$ forest"),
        ("Decays of the W boson", "Decays of the Z boson"),
        ("No evidence for tidal tails", "Evidence for tidal tails"),
        ("Tidal tails of dwarfs", "Tidal tails of dwarfs: Erratum"),
    ],
)
def test_a_changed_title(given, found):
    assert differing({"title": given}, {"title": found}) == ["title"]


def test_an_unknown_macro_stands_for_a_few_words():
    titles = {"title": "Tails seen by hst in dwarfs"}, {"title": "Tails seen by Hubble in dwarfs"}
    assert (differing(*titles), differing(*titles, macros={"hst"})) == (["title"], [])


@pytest.mark.parametrize(
    ("given", "found"),
    [
        ("Zel'dovich, Ya. B.", "Zeldovich, Yakov"),
        ("Syunyaev, R. A.", "Sunyaev, Rashid"),
        ("Starobinskii, A.", "Starobinsky, Alexei"),
        ("Lifshits, E.", "Lifshitz, Evgeny"),
        ("Tschebyscheff, P.", "Chebyshev, P."),
        ("Zeldovich, Ia. B.", "Zeldovich, Yakov"),
        ("Mueller, J.", "Müller, Jörg"),
        ("Juri, M.", "Jurić, Mario"),
        ("Erdo?an, D.", "Erdoğan, Derya"),
        ("Dishoeck, E. F. van", "van Dishoeck, Ewine"),
        ("Vanden Berk, D.", "VandenBerk, Daniel"),
        ("Vecchia, Claudio Dalla", "Dalla Vecchia, C."),
        ("Garcia, J.", "García-Bellido, Juan"),
        ("Wei, Zhang", "Zhang, Wei"),
        ("Thorne, Stephen", "Thorne, K. S."),
        ("Landau, L.", "Ландау, Лев"),
    ],
)
def test_one_name_in_two_spellings(given, found):
    assert differing({"authors": [given, NAMES[1]]}, {"authors": [found, NAMES[1]]}) == []


@pytest.mark.parametrize(
    ("given", "found"),
    [
        ({"authors": NAMES[:1], "more_authors": True}, {}),
        ({"authors": [NAMES[0], NAMES[3]], "more_authors": True}, {}),
        ({"authors": ["de Vries, A.", "Okafor, Bill", *NAMES[2:]]}, {}),
        ({"authors": NAMES, "more_authors": False}, {"authors": NAMES[:2], "more_authors": True}),
        ({"authors": CROWD[:10]}, {"authors": CROWD[:30]}),
        ({"authors": ["Tidal Collaboration"]}, {"authors": CROWD}),
        ({"authors": ["Tidal Collaboration", NAMES[0]]}, {}),
        ({"authors": NAMES[:1], "more_authors": True}, {"authors": ["Tidal Team", *NAMES]}),
        ({"authors": NAMES[:1], "more_authors": True}, {"authors": ["Tidal Collaboration"]}),
        ({"authors": [*CROWD[:50], "Misspelt, A.", *CROWD[:50:-1]]}, {"authors": CROWD}),
        ({"authors": [Author("ATLAS")]}, {"authors": CROWD}),
        (
            {"authors": ["EHT Collaboration"]},
            {"authors": ["Event Horizon Telescope Collaboration"]},
        ),
        ({"authors": ["Orion Collaboration"]}, {"comment": "For the Orion Collaboration"}),
        ({"authors": ["Orion Collaboration"]}, {"more_authors": True}),
        ({"authors": [Author("A. de Vries and C. Okafor", is_collaboration=True)]}, {}),
    ],
)
def test_one_author_list_in_two_styles(given, found):
    assert differing(given, found) == []


@pytest.mark.parametrize(
    ("given", "found"),
    [
        (["Smith, J.", *NAMES[1:]], NAMES),
        ([*NAMES[:3], "Smith, J.", NAMES[4]], NAMES),
        ([*NAMES, "Smith, J."], NAMES),
        ([*NAMES, NAMES[2]], NAMES),
        ([NAMES[1], NAMES[0], *NAMES[2:]], NAMES),
        ([NAMES[0], NAMES[4]], NAMES),
        (NAMES[:2], NAMES),
        (CROWD[1:], CROWD),
        (["Иванов, И."], ["Петров, И."]),
        (["Reiss, A."], ["Riess, Adam"]),
        (["Wang, J."], ["Wong, J."]),
        (["Zhang, J."], ["Chang, J."]),
        (["Liu, J."], ["Lu, J."]),
        (["Okafor, Tom"], NAMES[1:2]),
        (["Smith, J.", *CROWD[1:]], CROWD),
        (["Planck Collaboration"], ["Euclid Collaboration", *CROWD]),
    ],
)
def test_other_authors(given, found):
    assert differing({"authors": given}, {"authors": found}) == ["authors"]


def test_a_long_list_is_shown_where_it_differs():
    entry = WORK.replace(authors=[*NAMES, "Smith, J."])
    assert compare(entry).differences == (
        Difference("authors", "…; Moreau, Paul; Smith, J.", "…; Moreau, Paul"),
    )


def test_another_order_of_the_later_authors_is_only_remarked():
    found = compare(WORK.replace(authors=[NAMES[0], *NAMES[:0:-1]]))
    assert (found.differences, found.has_other_order) == ((), True)


MEETING = {"type": "inproceedings", "volume": None, "pages": None}
JHEP = {"venue": "Journal of High Energy Physics", "volume": "2016", "issue": "5", "pages": "21"}
PRD = {"venue": "Physical Review D", "volume": "93", "pages": "043515"}
NEURIPS = "Advances in Neural Information Processing Systems"


@pytest.mark.parametrize(
    ("given", "found"),
    [
        ({"venue": None, "volume": None, "pages": None, "date": None, "title": None}, {}),
        ({"venue": "ApJ", "pages": "112"}, {}),
        ({"venue": "Astrophys.J.", "pages": "112--30"}, {}),
        ({"pages": "112-131"}, {}),
        ({"venue": None, "pages": "885"}, {"type": "book", "pages": "17"}),
        ({"type": "other", "venue": "Online", "volume": None}, {}),
        ({"date": 2012, "authors": NAMES[:3], "venue": "GitHub"}, {"type": "software"}),
        ({"date": 2015}, {}),
        ({"date": 2014, "volume": None, "pages": "1-19"}, {}),
        ({"date": 2017}, {"volume": None, "pages": None}),
        ({"venue": "ApJL", "pages": "12"}, {"pages": "L12"}),
        ({"pages": "1-14"}, {"pages": "25"}),
        ({"pages": "e1005"}, {"pages": "1-14"}),
        ({"venue": "Phys. Rev.", "volume": "D93", "pages": "43515"}, PRD),
        ({"venue": "PRD", "pages": "043515-1-043515-16"}, PRD),
        ({"venue": "JHEP", "volume": "05", "issue": None, "pages": "021"}, JHEP),
        ({"venue": "JHEP", "volume": "1605", "issue": None, "pages": "021"}, JHEP),
        (
            {"venue": "J. High Energ. Phys.", "volume": "2016", "issue": "5"},
            JHEP | {"volume": "05"},
        ),
        ({"venue": "PNAS"}, {"venue": "Proceedings of the National Academy of Sciences"}),
        ({"venue": "JMLR"}, {"venue": "J. Mach. Learn. Res."}),
        ({"venue": "NeurIPS"}, MEETING | {"venue": NEURIPS}),
        ({"venue": "NIPS"}, MEETING | {"venue": f"{NEURIPS} 29"}),
        ({"venue": "NIPS"}, MEETING | {"venue": "NeurIPS"}),
        ({"venue": NEURIPS, "type": "article", "volume": "29"}, MEETING | {"venue": "NeurIPS"}),
        (
            {"venue": "Proc. IEEE Conference on Computer Vision and Pattern Recognition"},
            MEETING | {"venue": "CVPR"},
        ),
        (
            {"venue": "Proc. CVPR"},
            MEETING | {"venue": "2016 IEEE Conference on Computer Vision and Patterns (CVPR)"},
        ),
        (
            {"venue": "Proceedings of the 33rd International Conference on Machine Learning"},
            MEETING | {"venue": "ICML"},
        ),
        (
            {"venue": "Annual Meeting of the Association for Computational Linguistics"},
            MEETING | {"venue": "ACL"},
        ),
        ({"venue": "Proc. SPIE"}, {"type": "inproceedings", "venue": "Ground-based Telescopes VI"}),
    ],
)
def test_one_place_in_two_styles(given, found):
    assert differing(given, found) == []


@pytest.mark.parametrize(
    ("given", "found", "field"),
    [
        ({"date": 2014}, {}, "year"),
        ({"date": 2017}, {}, "year"),
        ({"volume": "802"}, {}, "volume"),
        ({"volume": "2016"}, {}, "volume"),
        ({"volume": "82"}, {}, "volume"),
        ({"pages": "121-130"}, {}, "pages"),
        ({"pages": "112-140"}, {}, "pages"),
        ({"pages": "A12"}, {"pages": "L12"}, "pages"),
        ({"pages": "43"}, PRD, "pages"),
        ({"pages": "043551"}, PRD, "pages"),
        ({"venue": "JHEP", "volume": "06", "issue": None}, JHEP, "volume"),
        ({"venue": "JHEP", "volume": "05", "issue": None, "date": 2013}, JHEP, "year"),
        ({"venue": "AJ"}, {}, "venue"),
        ({"venue": "Astron. J."}, {}, "venue"),
        ({"venue": "Astrophys. J. Suppl."}, {}, "venue"),
        ({"venue": "MNRAS"}, {}, "venue"),
        ({"venue": "Phys. Rev. C"}, PRD, "venue"),
        ({"venue": "Phys. Rev. Lett."}, PRD, "venue"),
        ({"venue": "Nature"}, {"venue": "Nature Physics"}, "venue"),
        ({"venue": "ICLR"}, MEETING | {"venue": "ICML"}, "venue"),
        ({"venue": "ACL"}, MEETING | {"venue": "NAACL"}, "venue"),
        ({"identifiers": ["10.5555/tail"]}, {}, "doi"),
        ({"identifiers": ["1411.0002"]}, {"identifiers": ["1411.0001"]}, "arxiv"),
    ],
)
def test_another_place(given, found, field):
    assert differing(given, found) == [field]


def test_each_version_answers_for_itself():
    work = combine([WORK, PREPRINT])
    as_inspire_has_it = WORK.replace(title=PREPRINT.title)
    for entry in (PREPRINT, PREPRINT.replace(date=2016), WORK, as_inspire_has_it):
        assert compare(entry, work).differences == ()
    assert compare(WORK.replace(date=2014), work).differing == {"year"}
    assert compare(PREPRINT.replace(date=2012), work).differing == {"year"}
    assert compare(PREPRINT.replace(title="Stellar streams and tails of giants"), work).differing


def test_a_version_that_was_not_seen_may_have_had_another_title():
    article = WORK.replace(identifiers=["1411.0001"])
    first_version = PREPRINT.replace(title=WORK.title, identifiers=["1411.0001v1"])
    for entry, work in (PREPRINT, article), (article, PREPRINT), (first_version, PREPRINT):
        found = compare(entry, work)
        assert (found.differences, found.revised[0]) == ((), "title")
    assert compare(PREPRINT.replace(authors=["Smith, J."]), article).differing == {
        "title",
        "authors",
    }


def test_an_early_year_is_remarked_where_the_preprint_came_later():
    years = [
        compare(WORK.replace(date=2015), WORK.replace(identifiers=[arxiv]))
        for arxiv in ("1510.00001", "1602.00001")
    ]
    assert [(each.differences, each.has_early_year) for each in years] == [((), False), ((), True)]


def test_a_collaboration_is_not_a_few_people_who_never_name_it():
    assert differing({"authors": ["Orion Collaboration"]}) == ["authors"]
