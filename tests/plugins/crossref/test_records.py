import pytest

from bibfed import Notice
from bibfed_crossref.records import to_record


def read(fields):
    return to_record({"DOI": "10.5555/own", "type": "journal-article", **fields})


@pytest.mark.parametrize(
    ("key", "doi", "update", "kind", "notices"),
    [
        ("updated-by", "other", "retraction", "article", [Notice("retraction", "10.5555/other")]),
        ("updated-by", "other", "corrigendum", "article", [Notice("correction", "10.5555/other")]),
        ("update-to", "OWN", "retraction", "article", [Notice("retraction")]),
        ("update-to", "other", "retraction", "erratum", []),
        ("update-to", "other", "new_version", "article", []),
    ],
)
def test_a_notice_is_another_work(key, doi, update, kind, notices):
    # The publisher and Retraction Watch may each report it.
    record = read({key: [{"DOI": f"10.5555/{doi}", "type": update}] * 2})
    assert (record.type, list(record.notices)) == (kind, notices)
    assert record.ids("doi") == ("10.5555/own",)


def test_a_preprint_that_became_two_articles_is_joined_to_neither():
    related = [{"id-type": "doi", "id": f"10.5555/{each}"} for each in "ab"]
    record = read({"type": "posted-content", "relation": {"is-preprint-of": related}})
    assert record.ids("doi") == ("10.5555/own",)


@pytest.mark.parametrize("preprint", ["10.48550/ARXIV.1204.4485", "arXiv:1204.4485v2", "1204.4485"])
def test_arxiv_ids_in_any_spelling(preprint):
    assert read({"relation": {"has-preprint": [{"id": preprint}]}}).arxiv == "1204.4485"


def test_titles_names_and_dates_as_publishers_send_them():
    record = read(
        {
            "type": "book-chapter",
            "title": ["<i>Gaia</i> at $$ x $$ <mml:math><mml:mi>x</mml:mi></mml:math>"],
            "subtitle": ["A survey"],
            "container-title": ["A Series", "A Book"],
            "author": [{"given": "Planck", "family": "Collaboration"}, {"family": "Li"}, {}],
            "issued": {"date-parts": [[2019, 2, 31]]},
        }
    )
    assert record.title == "Gaia at $x$: A survey"
    assert (record.venue, str(record.date)) == ("A Book", "2019-02")
    names = [(author.name, author.is_collaboration) for author in record.authors]
    assert names == [("Planck Collaboration", True), ("Li", False)]


@pytest.mark.parametrize(
    ("sent", "title"),
    [
        ("Maps of<i>Gaia</i>stars", "Maps of Gaia stars"),
        ("<scp>T</scp>ree: an<scp>R</scp>tool", "Tree: an R tool"),
        ("mi<scp>RNA</scp>s and <i>n</i>th <i>Gaia</i>-like", "miRNAs and nth Gaia-like"),
    ],
)
def test_spaces_lost_around_tags_come_back(sent, title):
    assert read({"title": [sent]}).title == title


def on(*parts):
    return {"date-parts": [list(parts)]}


@pytest.mark.parametrize(
    ("fields", "date"),
    [
        ({"volume": "14", "published-print": on(2023, 3)}, "2023-03"),
        ({"volume": "14", "published-print": on(2022, 12)}, "2022-11-10"),
        ({"volume": "14", "journal-issue": {"published-print": on(2023)}}, "2023"),
        ({"volume": "14", "journal-issue": {"published-online": on(2023, 1)}}, "2023-01"),
        ({"volume": "14"}, "2022-11-10"),
        ({"published-print": on(2023, 3)}, "2022-11-10"),
    ],
)
def test_the_year_beside_a_volume_is_the_issues(fields, date):
    assert str(read({"issued": on(2022, 11, 10), **fields}).date) == date
