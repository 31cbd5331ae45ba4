import pytest

import bibfed
from tests.resolver.records import ABSTRACT, TITLE, article, preprint, sizes

FRAME = "Chemical abundances and ages of red giants: {}"


@pytest.mark.parametrize(
    ("ours", "theirs"),
    [
        ("the Large Magellanic Cloud", "the Small Magellanic Cloud"),
        ("TRAPPIST-1 b", "TRAPPIST-1 c"),
        ("GJ 436b", "GJ 436c"),
        ("Centaurus A", "Centaurus B"),
        ("the Fornax dwarf", "the Sculptor dwarf"),
        ("the Fornax dwarf", "the Ursa Minor dwarf revisited"),
        ("Type Ia hosts", "Type Iax hosts"),
        ("α Centauri", "ω Centauri"),
        ("HeII lines", "HeIII lines"),
        ("microlensing", "macrolensing"),
        ("homogeneous mixing", "inhomogeneous mixing"),
        ("Gaussian errors", "non-Gaussian errors"),
        ("models with rotation", "models without rotation"),
        ("photon flux", "proton flux"),
        ("ethanol", "methanol"),
        ("gravitino decay", "graviton decay"),
        ("axino decay", "axion decay"),
        ("inflaton models", "inflation models"),
        ("$B^+$ decays", "$B^-$ decays"),
        ("$H^-$ opacity", "$H$ opacity"),
        ("$D^*$ decays", "$D$ decays"),
        ("$Z'$ decays", "$Z$ decays"),
        (r"$\bar{B}$ decays", "$B$ decays"),
        ("z > 6", "z < 6"),
        ("C# code", "C code"),
        (r"$\Bs$ decays", r"$\Bd$ decays"),
        ("winds from discs", "discs from winds"),
        ("first sky maps", "foreground emission"),
    ],
)
def test_a_swapped_word_is_doubtful_unless_the_abstracts_agree(ours, theirs):
    pair = preprint(FRAME.format(ours)), article(FRAME.format(theirs))
    works = bibfed.merge(pair)
    assert len(works) == 2
    assert "in place of" in works.doubtful[0].reason
    assert sizes(*(each.replace(abstract=ABSTRACT) for each in pair)) == [2]


@pytest.mark.parametrize(
    ("ours", "theirs"),
    [
        ("the Fornax dwarf", "the Fornax dwarf galaxy"),
        ("a study of Fornax", "an analysis of Fornax"),
        ("constraints on mixing", "limits on mixing"),
        ("lensed sources", "lensing sources"),
        ("disc vs halo", "disc versus halo"),
        ("the ldquoGreat Streamrdquo", "the “Great Stream”"),
        ("discs of AGN", "discs of active galactic nuclei"),
        ("the Fornax dwarf", "the faint Fornax dwarf"),
    ],
)
def test_a_revised_title_is_joined(ours, theirs):
    assert sizes(preprint(FRAME.format(ours)), article(FRAME.format(theirs))) == [2]


@pytest.mark.parametrize(
    ("ours", "theirs", "how"),
    [
        ("e+ e- pairs", "$e^+e^-$ pairs", "the same title"),
        (r"$\sqrt{s} = 7\,\mathrm{TeV}$", "√s=7 TeV", "the same title"),
        (r"$B \rightarrow \mu\mu$", "B --> μμ", "the same title"),
        (r"$t\bar{t}$ events", "ttbar events", "the same title"),
        ("dust & gas", "dust and gas", "the same title"),
        ("the 12th release", "the twelfth release", "the same title"),
        ("the haloes' colours", "halo colors", "a title that is only spelt differently"),
        ("the multi-zone model", "a multizone model", "a title that is only spelt differently"),
        ("their distribtion", "their distribution", "a title that is only spelt differently"),
        ("dust in discs", "dust from discs", "a similar title"),
    ],
)
def test_the_reason_says_how_the_titles_agree(ours, theirs, how):
    (work,) = bibfed.merge([preprint(FRAME.format(ours)), article(FRAME.format(theirs))])
    assert work.reasons == (f"preprint and publication: same authors and {how}",)


def test_a_decimal_point_counts():
    assert sizes(preprint(FRAME.format("at 1.3 kpc")), article(FRAME.format("at 13 kpc"))) == [1, 1]


def test_a_word_that_other_titles_use_is_no_slip():
    pair = preprint(FRAME.format("squark mixing")), article(FRAME.format("squawk mixing"))
    assert sizes(*pair) == [2]
    assert sizes(*pair, article("Squark masses", authors="Abe, H.", volume="3")) == [1, 1, 1]


@pytest.mark.parametrize(
    "authors",
    [
        {"authors": "Orion Collaboration"},
        {"authors": "Okafor, A.", "more_authors": True},
        {"authors": "; ".join(f"Name{chr(97 + n % 26)}{'x' * (n // 26)}, A." for n in range(60))},
    ],
    ids=["named", "and others", "sixty people"],
)
@pytest.mark.parametrize(
    ("ours", "theirs", "joined"),
    [
        ("A method for {}", "A method for {}", True),
        ("A method for {}", "A technique for {}", True),
        ("Evidence for {}", "Search for {}", False),
        ("A method for {}", "A method for {} and comets", False),
        ("A method for {}", "A method for {}: the outer planets", False),
    ],
)
def test_a_collaborations_title_may_hardly_change(authors, ours, theirs, joined):
    pair = preprint(ours.format(TITLE), **authors), article(theirs.format(TITLE), **authors)
    works = bibfed.merge(pair)
    assert (len(works), len(works.doubtful)) == ((1, 0) if joined else (2, 1))


def test_a_similar_title_is_doubtful_among_look_alikes():
    pair = preprint(TITLE), article(f"{TITLE} and rings")
    assert sizes(*pair) == [2]
    works = bibfed.merge([*pair, article(f"{TITLE} and comets", year=2012, volume="3")])
    assert len(works) == 3
    assert works.doubtful[0].reason.endswith("another of their works is as similar")


def test_a_revised_abstract_joins_unless_each_title_has_its_own_subject():
    revised = f"{ABSTRACT} Simple newer codes then follow heat through thin shells "
    revised += "above warm seas, over billions of years."
    draft = preprint("Tidal flexing of Europa", abstract=ABSTRACT)
    (work,) = bibfed.merge([draft, article("Europa: ocean thickness", abstract=revised)])
    assert work.reasons[0].endswith("a similar abstract")
    assert sizes(draft, article("Tidal flexing of Titan", abstract=revised)) == [1, 1]


def test_the_number_in_a_name_makes_no_series():
    titles = (f"Fever in {name} wards" for name in ("COVID-19", "SARS-CoV-2"))
    assert sizes(
        preprint(next(titles), abstract=ABSTRACT), article(next(titles), abstract=ABSTRACT)
    ) == [2]
