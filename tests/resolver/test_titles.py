import pytest

import bibfed
from tests.resolver.records import article, preprint, sizes
from tests.resolver.test_matching import ABSTRACT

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
    ],
)
def test_a_revised_title_is_joined(ours, theirs):
    assert sizes(preprint(FRAME.format(ours)), article(FRAME.format(theirs))) == [2]
