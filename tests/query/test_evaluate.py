"""What local checks understand of venues, names and Greek letters."""

import pytest

from bibfed import Author, Q, Record
from bibfed.plugin import Name


@pytest.mark.parametrize(
    ("asked", "held", "expected"),
    [
        ("Phys. Rev. D", "Phys.Rev.D76:013009,2007", True),
        ("Phys. Rev. D", "Physical Review D", True),
        ("Phys Rev D 76 013009", "Phys.Rev.D76:013009,2007", True),
        ("Physical Review D", "Phys. Rev. D76 (2007) 1", True),
        ("Phys. Rev. D 7", "Phys.Rev.D76:013009,2007", False),
        ("Phys. Rev. A", "Phys.Rev.A76:1,2007", True),
        ("Phys. Rev. A", "Phys. Rev. B 76", False),
        ("Phys. Rev. A.", "Physical Review Applied", False),
        ("Mon. Not. Roy. Astron. Soc.", "Mon. Not. R. Astron. Soc. 5", True),
        ("Mon. Not. R. Astron. Soc.", "Monthly Notices of the Royal Astronomical Society", True),
        ("The Astrophysical Journal", "Astrophys.J.663:1149", True),
        ("Astrophys. J.", "The Astronomical Journal", False),
        ("Am. J. Phys.", "American Journal of Physics", True),
        ("Astrophys.", "Astrophysics and Space Science", True),
        ("JHEP", "JHEP0706:061", True),
        ("JHEP", "J. Phys. G", False),
        ("Nature", "Nat. Hazards", False),
        ("of the", "Journal of Physics", False),
    ],
)
def test_a_venue_may_be_abbreviated_or_compact(asked, held, expected):
    assert Q.venue(asked).matches(Record(journal_ref=held)) is expected
    assert Q.venue(asked).matches(Record(venue=held)) is expected


def test_other_fields_are_not_read_as_abbreviations():
    assert not Q.title("Phys. Rev.").matches(Record(title="Physical review"))


@pytest.mark.parametrize(
    ("asked", "signed", "expected"),
    [
        ("Mei-Ling Tan", "Meiling Tan", True),
        ("Mei-Ling Tan", "Mei Ling Tan", True),
        ("Mei-Ling Tan", "M.-L. Tan", True),
        ("Mei-Ling Tan", "Mei-Hua Tan", False),
        ("Ana Vega Ruiz", "Ana Vega-Ruiz", True),
        ("Ana Vega Ruiz", "Bo Vega-Ruiz", False),
        ("Vega Ruiz", "Bo Vega-Ruiz", True),
        ("Da Vega", "Bo S. Da Vega", True),
        ("Da Vega", "Bo S. Vega", False),
        ("Vega-Ruiz, A.", "Ana Vega Ruiz", True),
    ],
)
def test_hyphens_in_names(asked, signed, expected):
    assert Q.author(asked).matches(Record(authors=[Author.parse(signed)])) is expected


@pytest.mark.parametrize(("family", "expected"), [("Vega-Ruiz", True), ("Vega-Soto", False)])
def test_a_wildcard_may_follow_a_hyphen_in_a_name(family, expected):
    assert (
        Name("author", "Vega-R*", wildcard=True).matches(Record(authors=[Author(family)]))
        is expected
    )


@pytest.mark.parametrize(
    ("asked", "title", "expected"),
    [
        (r"Ly$\alpha$ forest", "The Ly$α$ forest", True),
        ("Lyα forest", r"The Ly$\alpha$ forest", True),
        ("Lambda CDM", "Beyond ΛCDM", True),
        (r"$\varphi$ decay", "ϕ decays", True),
        ("γ", "Gamma rays", True),
        ("Lyα forest", r"The Ly$\beta$ forest", False),
        ("με", "μεγάλο", False),
    ],
)
def test_a_greek_symbol_and_its_name_agree(asked, title, expected):
    assert Q.title(asked).matches(Record(title=title)) is expected
