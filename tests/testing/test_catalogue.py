import re

import pytest

from bibfed import PartialDate
from bibfed.testing import catalogue


def test_no_identifier_names_two_works():
    keys = [each.key for record in catalogue() for each in record.identifiers]
    assert len(keys) == len(set(keys))


@pytest.mark.parametrize(
    ("source", "scheme"), [("arxiv", "arxiv"), ("ads", "bibcode"), ("crossref", "doi")]
)
def test_a_source_holds_exactly_the_works_with_its_identifier(source, scheme):
    held = catalogue(source)
    assert held == [record for record in catalogue() if record.ids(scheme)]
    assert 40 < len(held) < len(catalogue())


def test_bibcodes_agree_with_the_other_facts():
    for record in catalogue("ads"):
        assert record.bibcode[:4] == str(record.year), record
        assert record.bibcode[-1] == record.authors[0].family.removeprefix("The ")[0].upper()
        assert len(record.ids("arxiv")) <= 1, record
        if record.venue:
            assert record.volume in record.bibcode, record
            assert re.search(r"\d+", record.pages)[0][-4:].lstrip("0") in record.bibcode[13:]


def test_links_lead_to_works_that_had_appeared():
    works = {each.key: record for record in catalogue() for each in record.identifiers}
    links = [
        (record, works[key])
        for record in catalogue()
        for key in record.extra.get("cites", {}).get("keys", ())
    ]
    assert links
    for record, cited in links:
        appeared = cited.extra["preprint"]["submitted"] if cited.arxiv else cited.date
        assert PartialDate.parse(appeared).start < record.date.end, (record, cited)


def test_a_record_describes_the_whole_work():
    (planck,) = (record for record in catalogue() if record.has("1807.06209"))
    assert planck.ids("bibcode") == ("2020A&A...641A...6P", "2018arXiv180706209P")
    assert (str(planck.date), planck.extra["preprint"]["submitted"]) == ("2020-09", "2018-07")
    assert planck.authors[0].is_collaboration
    assert planck.more_authors
