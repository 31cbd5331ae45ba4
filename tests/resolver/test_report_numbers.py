import io

import pytest

import bibfed
from tests.resolver.records import TITLE, article, preprint, record, sizes

PLACES = [
    "@booklet: howpublished = {%s}",
    "@misc: note = {Preliminary, %s}",
    "@misc: url = {https://example.org/notes/%s/}",
    "@misc: reportNumber = {%s}",
    "@techreport: institution = {VEGA}, number = {%s}",
    "@article: journal = {%s}",
    "@article: reportNumber = {%s}",
    "@inproceedings: booktitle = {Moon Conference}, note = {%s}",
]


def notes(place, *numbers):
    kind, fields = place.split(": ", 1)
    common = f"title = {{{TITLE}}}, author = {{{{VEGA Collaboration}}}}, year = 2021"
    text = "".join(f"{kind}{{k{n}, {common}, {fields % each}}}\n" for n, each in enumerate(numbers))
    return bibfed.read(io.StringIO(text), "bibtex")


@pytest.mark.parametrize("place", PLACES)
def test_different_numbers_object_wherever_they_stand(place):
    works = bibfed.merge(notes(place, "VEGA-CONF-2021-004", "VEGA-CONF-2021-057"))
    assert len(works) == 2
    assert works.doubtful[0].reason.endswith("their report numbers differ")
    assert sizes(*notes(place, "VEGA-CONF-2021-004", "VEGA-CONF-2021-004")) == [2]


@pytest.mark.parametrize(
    ("ours", "theirs", "works"),
    [
        ("VEGA-TH/2021-004", "vega-th-21-4-v2", 1),
        ("VEGA-PUB-21-574-ND", "VEGA-PUB-21-574", 1),
        ("CS-TR-12", "12", 1),
        ("11", "12", 2),
        ("VEGA-CONF-2021-004", "VEGA-PUB-2021-004", 2),
    ],
)
def test_the_forms_of_a_reports_number(ours, theirs, works):
    assert (
        len(sizes(record(type="report", issue=ours), record(type="report", issue=theirs))) == works
    )


@pytest.mark.parametrize(
    "place",
    [
        "@misc: howpublished = {VEGA Circular %s}",
        "@article: journal = {VEGA Note 2021/%s}",
        "@techreport: type = {VEGA-CONF-2021-%s}",
        "@patent: number = {%s}",
    ],
)
def test_a_number_in_a_series_objects_without_hyphens_too(place):
    assert sizes(*notes(place, 104, 157)) == [1, 1]
    assert sizes(*notes(place, 104, 104)) == [2]


def test_a_paper_may_have_a_number_from_each_institution():
    draft = preprint(report_numbers=["VEGA-TH-2019-001", "arXiv:1901.00001"])
    assert sizes(draft, article(report_numbers="LYRA-19-77")) == [2]
    assert sizes(draft, article(report_numbers="VEGA-TH-2019-002")) == [1, 1]


def test_a_collaborations_note_is_not_its_paper():
    (note,) = notes(PLACES[0], "VEGA-CONF-2021-004")
    draft = preprint(authors="VEGA Collaboration", year=2021)
    assert sizes(note, draft) == [1, 1]
    assert sizes(note, draft.replace(report_numbers="VEGA-CONF-2021-004")) == [2]


def test_no_two_real_notes_with_different_numbers_are_joined(corpus):
    works = bibfed.merge(bibfed.read(corpus / "exports" / "atlas_notes.bib"))
    assert len(works) > 900
    assert [work for work in works if len({each.venue for each in work.members}) > 1] == []
