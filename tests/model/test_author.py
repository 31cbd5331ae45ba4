import pytest

from bibfed import Author
from bibfed.formats.names import bibtex_names, plain_name


@pytest.mark.parametrize(
    ("name", "family", "given_", "suffix"),
    [
        ("Ewine F. van Dishoeck", "van Dishoeck", "Ewine F.", None),
        ("Adrian Del Maestro", "Del Maestro", "Adrian", None),
        ("Di Li", "Li", "Di", None),
        ("Taylor, Joseph H., Jr.", "Taylor", "Joseph H.", "Jr."),
        ("Joseph Taylor, Jr.", "Taylor", "Joseph", "Jr."),
        ("G.E.Hinton", "Hinton", "G.E.", None),
        ("Hinton G. E.", "Hinton", "G. E.", None),
        (r"J. M\"{u}ller", "Müller", "J.", None),
        (" Koushiki", "Koushiki", None, None),
        ("Hinton GE", "Hinton", "GE", None),
        ("Hinton G E", "Hinton", "G E", None),
        ("Smith JAB", "Smith", "JAB", None),
        ("Smith J", "Smith", "J", None),
        ("Smith LI", "Smith", "LI", None),
        ("Wang XY", "Wang", "XY", None),
        ("Kim J-H", "Kim", "J-H", None),
        ("Dupont É", "Dupont", "É", None),
        ("van der Berg JP", "van der Berg", "JP", None),
        ("Roig i Vila A", "Roig i Vila", "A", None),
        ("Smith JA Jr", "Smith", "JA", "Jr"),
        ("Smith JA 3rd", "Smith", "JA", "3rd"),
        ("Smith, John, 3rd", "Smith", "John", "3rd"),
        ("Smith JR", "Smith", "JR", None),
        ("Smith, Jr.", "Smith", None, "Jr."),
        ("Petrov IV", "Petrov", "IV", None),
        ("John Smith III", "Smith", "John", "III"),
        ("Wei LI", "LI", "Wei", None),
        ("Xiaoming BAI", "BAI", "Xiaoming", None),
        ("David WU", "WU", "David", None),
        ("Jean DUPONT", "DUPONT", "Jean", None),
        ("John A. DOE", "DOE", "John A.", None),
        ("CMS", "CMS", None, None),
        ("WEI LI", "LI", "WEI", None),
        ("JOHN DOE", "DOE", "JOHN", None),
        ("ANDREW NG", "NG", "ANDREW", None),
        ("SMITH JB", "SMITH", "JB", None),
    ],
)
def test_names(name, family, given_, suffix):
    assert Author.parse(name) == Author(family, given_, suffix)


@pytest.mark.parametrize("name", [" The ATLAS Collaboration", "Collaboration, The ATLAS"])
def test_a_collaboration_stays_whole(name):
    assert Author.parse(name) == Author("The ATLAS Collaboration", is_collaboration=True)


@pytest.mark.parametrize("name", ["ATLAS Collaboration", "Planck HFI", "Fermi LAT", "Belle II"])
def test_a_team_is_not_a_person_with_initials(name):
    assert Author.parse(name) == Author(name, is_collaboration=True)


def test_a_source_that_puts_given_names_first_is_believed():
    assert Author.parse("Weinan E", given_first=True) == Author("E", "Weinan")


def test_one_affiliation_may_be_plain_text():
    assert Author.parse("Di Li", affiliations="MIT").affiliations == ("MIT",)


@pytest.mark.parametrize("name", ["Hinton GE", "Smith JAB", "Wei LI", "Planck HFI", "CMS"])
def test_files_read_a_name_as_author_parse_does(name):
    assert [plain_name(name)] == bibtex_names(name) == [Author.parse(name)]


@pytest.mark.parametrize(
    ("field", "families"),
    [
        ("Hinton GE and Smith JAB", ["Hinton", "Smith"]),
        ("Weinan E and Jiequn Han", ["E", "Han"]),
        ("Weinan {E}", ["E"]),
        ("Morris J. G. {Jr} and Jiequn Han", ["Morris", "Han"]),
        ("Mistral AI", ["AI"]),
    ],
)
def test_bibtex_keeps_its_own_order_where_the_field_shows_it(field, families):
    assert [author.family for author in bibtex_names(field)] == families


def test_null_is_a_name_and_a_placeholder():
    assert (plain_name("Null"), plain_name("NULL")) == (Author("Null"), None)
