import pytest

from bibfed import Notice
from bibfed_inspire.records import to_record

POSTED = {"arxiv_eprints": [{"value": "1912.00001"}], "preprint_date": "2019-12-02"}
JOURNAL = {"journal_title": "Phys.Rev.D", "journal_volume": "7", "artid": "12", "year": 2020}


def read(**metadata):
    return to_record({"id": "5", "metadata": {"document_type": ["article"], **metadata}})


@pytest.mark.parametrize(
    ("kind", "places", "expected"),
    [
        ("article", [], ("preprint", "2019-12-02", None)),
        ("article", [JOURNAL], ("article", "2020", "Phys.Rev.D")),
        ("article", [JOURNAL | {"material": "erratum"}], ("preprint", "2019-12-02", None)),
        (
            "conference paper",
            [{"conf_acronym": "X", "year": 2020}],
            ("preprint", "2019-12-02", None),
        ),
        ("conference paper", [{"cnum": "C1"}, JOURNAL], ("article", "2020", "Phys.Rev.D")),
        ("thesis", [], ("thesis", "2019-12-02", None)),
    ],
)
def test_a_paper_is_a_preprint_until_it_has_a_place(kind, places, expected):
    record = read(**POSTED, document_type=[kind], publication_info=places)
    assert (record.type, str(record.date), record.venue) == expected


def test_an_erratum_gives_neither_doi_nor_place_nor_date():
    record = read(
        dois=[
            {"value": "10.5555/ERR", "source": "arXiv", "material": "publication"},
            {"value": "10.5555/err", "material": "erratum"},
            {"value": "10.5555/table", "material": "data"},
            {"value": "10.5555/draft", "material": "preprint"},
            {"value": "10.5555/paper"},
        ],
        publication_info=[JOURNAL | {"material": "erratum", "artid": "99", "year": 2022}, JOURNAL],
        imprints=[{"date": "2022-01-05"}, {"date": "2020-03-04"}],
    )
    assert record.ids("doi") == ("10.5555/paper", "10.5555/draft")
    assert (record.pages, str(record.date)) == ("12", "2020-03-04")
    assert record.notices == (Notice("correction", "10.5555/err"),)
    assert record.extra["inspire"]["other_dois"]["10.5555/table"] == "data"


def test_withdrawals_supervisors_and_collaborations():
    record = read(
        withdrawn=True,
        authors=[
            {"full_name": "Rossi, E."},
            {"full_name": "Li, A.", "inspire_roles": ["supervisor"]},
        ],
        collaborations=[{"value": "ATLAS"}, {"value": "Particle Data Group"}],
    )
    names = ["E. Rossi", "ATLAS Collaboration", "Particle Data Group"]
    assert [author.name for author in record.authors] == names
    assert record.notices == (Notice("withdrawal"),)


def test_a_hit_with_nothing_but_its_number_is_kept():
    record = to_record({"id": "5", "metadata": {"earliest_date": "unknown", "authors": None}})
    assert (record.ids("inspire"), record.date, record.refereed) == (("5",), None, None)
