import pytest

from bibfed import Author
from bibfed_datacite.records import to_record

FIELDS = (
    "creators titles publisher container publicationYear dates subjects types version "
    "relatedIdentifiers descriptions citationCount"
).split()


def read(**attributes):
    return to_record({"id": "10.5555/x", "attributes": attributes})


@pytest.mark.parametrize(
    ("creator", "expected"),
    [
        ({"name": "Ada King", "familyName": "Ada King"}, Author("King", "Ada")),
        ({"familyName": "Vega Ruiz", "givenName": "Ana"}, Author("Vega Ruiz", "Ana")),
        (
            {"name": "King, A.", "affiliation": [{"name": "ESO"}]},
            Author("King", "A.", None, ("ESO",)),
        ),
        (
            {"name": "Blue Sky", "nameType": "Organizational"},
            Author("Blue Sky", is_collaboration=True),
        ),
        (
            {"name": "Gaia Collaboration", "familyName": "Collaboration", "givenName": "Gaia"},
            Author("Gaia Collaboration", is_collaboration=True),
        ),
        (
            {"name": "Collaboration, Gaia", "familyName": "Collaboration", "givenName": "Gaia"},
            Author("Gaia Collaboration", is_collaboration=True),
        ),
        ({"name": "(:unav)"}, None),
    ],
)
def test_creators(creator, expected):
    assert read(creators=[creator]).authors == ((expected,) if expected else ())


def test_an_isni_is_not_taken_for_an_orcid():
    isni = {"nameIdentifier": "0000-0001-2146-438X", "nameIdentifierScheme": "ISNI"}
    assert read(creators=[{"name": "King, A.", "nameIdentifiers": [isni]}]).authors[0].orcid is None


@pytest.mark.parametrize(
    ("issued", "expected"),
    [
        ("2020-03-18T10:00:00Z", "2020-03-18"),
        ("2020-03/2021-04", "2020-03"),
        ("2020-01-01", "2020"),
        ("2020-02-31", "2020"),
        ("2015-06-14", "2020"),
    ],
)
def test_the_date_lies_in_the_year_of_publication(issued, expected):
    work = read(publicationYear="2020", dates=[{"date": issued, "dateType": "Issued"}])
    assert str(work.date) == expected


@pytest.mark.parametrize(
    ("general", "specific", "kind", "venue"),
    [
        ("ComputationalNotebook", None, "software", "Zenodo"),
        ("Dataset", "Book", "dataset", "Zenodo"),
        ("Collection", None, "other", "Zenodo"),
        ("Text", "Journal article", "article", None),
        ("Dissertation", None, "thesis", None),
    ],
)
def test_only_what_is_deposited_has_its_repository_as_venue(general, specific, kind, venue):
    types = {"resourceTypeGeneral": general, "resourceType": specific}
    work = read(types=types, publisher={"name": "Zenodo"})
    assert (work.type, work.venue, work.publisher) == (kind, venue, "Zenodo")


def test_the_main_title_is_joined_to_its_subtitle():
    other = {"title": "Staub", "titleType": "TranslatedTitle"}
    titles = [other, {"title": "A map", "titleType": "Subtitle"}, {"title": "<i>Dust</i>"}]
    assert (read(titles=titles).title, read(titles=[other]).title) == ("Dust: A map", "Staub")


def test_a_version_that_tex_would_act_on_stays_out_of_bibtex():
    assert read(version=r"\input{x}").extra == {"datacite": {"version": r"\input{x}"}}


@pytest.mark.parametrize("value", [None, "", 7, [], [None], [[]], {}, [{}], {"title": []}])
def test_no_shape_of_a_field_loses_the_work(value):
    assert read(**dict.fromkeys(FIELDS, value)).doi == "10.5555/x"
