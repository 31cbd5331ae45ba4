"""Look-ups, citations and upgrades, with no ADS token."""

import json

import pytest

import bibfed
from bibfed import Client, Identifier, IdentifierError, IncompleteWarning, Notice, PartialDate
from bibfed.testing import Response, catalogue
from tests.helpers import only, paper, papers, run


def test_a_doi_resolves_to_its_arxiv_id_and_back(serve):
    work = next(each for each in catalogue("inspire") if each.doi and each.arxiv)
    # arXiv has not been told the DOI, so only INSPIRE holds the link.
    serve("arxiv", [only(work, "arxiv")])
    serve("inspire")
    serve("crossref", [only(work, "doi")])
    for asked in (work.doi.upper(), f"{work.arxiv}v1"):
        result = run("resolve", asked, "--format", "jsonl")
        found = json.loads(result.stdout)["identifiers"]
        assert (result.exit_code, found["arxiv"], found["doi"]) == (0, [work.arxiv], [work.doi])


def test_identifiers_go_in_batches(serve):
    works = papers(100)
    server = serve("inspire", works)
    answers = Client().resolve([(w.arxiv, w.doi)[n % 2] for n, w in enumerate(works)])
    assert [answer.record.bibcode for answer in answers] == [work.bibcode for work in works]
    assert len(server.requests) == 3


def test_an_erratums_doi_does_not_resolve_to_the_paper(serve):
    serve("inspire", [paper(1, notices=[Notice("correction", "10.5555/erratum")])])
    erratum, original = Client().resolve(["10.5555/erratum", paper(1).doi])
    assert erratum.status == "not_found"
    assert original.record.ids("doi") == (paper(1).doi,)
    assert original.record.notices == (Notice("correction", "10.5555/erratum"),)


def test_a_look_up_read_as_free_text_fails_instead_of_paging_on(serve):
    flood = {"hits": {"total": 900_000, "hits": [{"id": "7", "metadata": {}}]}}
    server = serve("inspire", app=lambda request: Response.json(flood))
    with pytest.warns(IncompleteWarning, match="misread"):
        (answer,) = Client().resolve(["10.5555/x"])
    assert (answer.status, len(server.requests)) == ("failed", 1)


def test_record_numbers_are_identifiers(serve):
    number = Identifier("inspire", "451647")
    serve("inspire", [paper(1, identifiers=[*paper(1).identifiers, number])])
    for text in ("inspire:451647", "https://inspirehep.net/literature/451647"):
        assert Client().get(text).doi == paper(1).doi
    with pytest.raises(IdentifierError):
        Identifier.parse("451647")


def test_citations_and_references(serve):
    cites = {"cites": {"keys": [f"doi:{paper(0).doi}"]}}
    serve("inspire", [paper(0), paper(1, extra=cites), paper(2), paper(3, extra=cites)])
    for command, number, expected in (("citations", 0, {1, 3}), ("references", 3, {0})):
        result = run(command, paper(number).arxiv, "--format", "jsonl")
        titles = {json.loads(line)["title"] for line in result.stdout.splitlines()}
        assert (result.exit_code, titles) == (0, {paper(each).title for each in expected})


def test_upgrade_takes_the_journals_year_and_details(serve, tmp_path):
    work = paper(1, date=PartialDate(2018, 3), extra={"preprint": {"submitted": "2016-01-01"}})
    serve("inspire", [work])
    path = tmp_path / "refs.bib"
    path.write_text(
        f"@misc{{key, title={{{work.title}}}, author={{Surname1, Given}}, year={{2016}},\n"
        f"  eprint={{{work.arxiv}}}, archivePrefix={{arXiv}}}}\n"
    )
    Client().upgrade(path).write()
    (entry,) = bibfed.read(path)
    assert (entry.year, entry.venue, entry.pages, entry.doi) == (2018, work.venue, "2", work.doi)
