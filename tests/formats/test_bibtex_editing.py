import pytest

from bibfed import Identifier, PartialDate, Record
from bibfed.formats import BibFile

PUBLISHED = Record(
    title="Another title",
    type="article",
    venue="Stars & Gas",
    volume="5",
    pages="1-9",
    date=PartialDate(2013),
    identifiers=[Identifier("doi", "10.1234/a_b")],
)
ADS = """@ARTICLE{old,
       author = {{Doe}, J.},
      journal = {arXiv e-prints},
         year = 2012,
        month = apr,
          eid = {arXiv:1204.4485},
        pages = {arXiv:1204.4485},
          doi = {10.48550/arXiv.1204.4485},
       eprint = {1204.4485}
}"""
ADS_PUBLISHED = r"""@ARTICLE{old,
       author = {{Doe}, J.},
      journal = {Stars \& Gas},
         year = 2013,
        pages = {1--9},
          doi = {10.1234/a_b},
       eprint = {1204.4485},
       volume = {5}
}"""


def published(text, record=PUBLISHED):
    file = BibFile(text.encode())
    file.publish(file.entries[0], record)
    return file.text


@pytest.mark.parametrize(
    ("codec", "mark", "newline"),
    [
        ("utf-8", "", "\n"),
        ("utf-8", "\ufeff", "\r"),
        ("cp1252", "", "\r\n"),
        ("utf-16-be", "\ufeff", "\r\n"),
    ],
)
def test_only_the_one_entry_changes(codec, mark, newline):
    def whole(entry):
        before = "% Café\r\n@misc{old, title = {Née}}\n@misc{bad, title = {x {y},\n}\n\n"
        return f"{mark}{before}{entry.replace(chr(10), newline)} trailing\r".encode(codec)

    file = BibFile(whole(ADS))
    assert file.to_bytes() == whole(ADS)
    assert [(each.key, each.line) for each in file.entries] == [("old", 2), ("old", 6)]
    assert file.entries[0].record.title == "Née"
    assert [each.line for each in file.problems if each.lost] == [3]
    for _ in range(2):
        file.publish(file.entries[1], PUBLISHED)
        assert file.to_bytes() == whole(ADS_PUBLISHED)
    assert file.text.startswith("% Café")


def test_a_conference_paper_changes_type_and_keeps_its_arxiv_id():
    paper = PUBLISHED.replace(type="inproceedings", venue="Meeting", volume=None)
    text = '@article{k,\n\tjournal="CoRR",\n\tvolume="abs/1204.4485",\n\ttitle="T", % mine\n}'
    assert published(text, paper) == (
        '@inproceedings{k,\n\ttitle="T", % mine\n\tbooktitle="Meeting",\n\tpages="1--9",\n'
        '\tyear="2013",\n\tdoi="10.1234/a_b",\n\teprint="1204.4485",\n\tarchiveprefix="arXiv",\n}'
    )


def test_biblatex_stays_biblatex():
    text = "@online{k, date = {2012-04-19}, publisher = {arXiv}, eprint = {1204.4485}}"
    bibcodes = [
        Identifier("bibcode", code) for code in ("2012arXiv1204.4485R", "2013ApJ...999....1D")
    ]
    assert published(text, PUBLISHED.replace(identifiers=bibcodes)) == (
        r"@article{k, date = {2013}, eprint = {1204.4485}, journaltitle = {Stars \& Gas}, "
        "volume = {5}, pages = {1--9}, "
        "adsurl = {https://ui.adsabs.harvard.edu/abs/2013ApJ...999....1D}}"
    )


def test_a_doi_alone_does_not_remove_the_only_reference():
    text = published(ADS, Record(identifiers=PUBLISHED.identifiers))
    assert text == ADS.replace("10.48550/arXiv.1204.4485", "10.1234/a_b")


def test_a_venue_that_needs_a_definition_brings_it():
    text = published(ADS, PUBLISHED.replace(venue="Postępy"))
    assert text.startswith(r'@preamble{"\ProvideTextCommandDefault{\k}')
    assert BibFile(text.encode()).entries[0].record.venue == "Postępy"
