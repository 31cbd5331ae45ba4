import json

import pytest

import bibfed
from bibfed import Client, Identifier, IncompleteWarning
from bibfed.testing import Response
from bibfed_datacite.standin import StandIn
from tests.helpers import only, paper, papers, run

CONCEPT, VERSION = "10.5281/zenodo.3509134", "10.5281/zenodo.3715232"


def software(number, *dois, **attributes):
    identifiers = [Identifier("doi", doi) for doi in dois or [f"10.5555/code.{number}"]]
    nowhere = {"venue": None, "volume": None, "pages": None, "publisher": "Zenodo"}
    extra = {"datacite": attributes} if attributes else {}
    return paper(number, type="software", identifiers=identifiers, extra=extra, **nowhere)


def down(request):
    return Response("", 503)


def test_dois_go_in_batches_and_none_is_tried_alone_at_crossref(serve):
    works = [software(number) for number in range(250)]
    datacite, crossref = serve("datacite", works), serve("crossref", [])
    answers = bibfed.resolve([work.doi.upper() for work in works])
    assert [answer.record.title for answer in answers] == [work.title for work in works]
    assert len(datacite.requests) == 3
    assert [request.path for request in crossref.requests] == ["/works"] * 5


def test_only_what_every_other_source_lacks_is_asked_for(serve):
    serve("ads", [only(paper(0), "doi", "bibcode")])
    serve("arxiv", [paper(1)])
    crossref = serve("crossref", [paper(2)])
    datacite = serve("datacite", [software(3)])
    known = [work.doi for work in papers(3)]
    assert len(bibfed.resolve(known).records) == 3
    assert datacite.requests == []
    answers = bibfed.resolve([*known, software(3).doi, "10.5555/none"])
    assert [answer.status for answer in answers] == ["found"] * 4 + ["not_found"]
    assert [each.param("ids") for each in datacite.requests] == ["10.5555/code.3,10.5555/none"]
    assert not any(request.path.endswith("code.3") for request in crossref.requests)


def test_while_it_is_down_only_the_dois_that_nobody_knows_are_incomplete(serve):
    serve("crossref", [paper(0), software(1, "10.5555/new", "10.5555/old")])
    serve("datacite", app=down)
    known = [paper(0).doi, "10.5555/old"]
    assert Client(strict=True).resolve(known).complete
    assert run("resolve", *known).exit_code == 0
    with pytest.warns(IncompleteWarning, match="datacite failed"):
        assert bibfed.resolve([*known, "10.5555/none"])[2].status == "failed"


def test_odd_dois_are_found_alone_and_in_a_batch(serve):
    odd = ["10.5555/a,b", "10.5555/a/../b", "10.5555/a?b#c%zz", "10.5555/a+b&c"]
    serve("datacite", [software(number, doi) for number, doi in enumerate(odd)])
    assert [answer.record.doi for answer in bibfed.resolve(odd)] == odd
    assert [Client().get(doi).doi for doi in odd] == odd


def test_long_dois_fit_the_url(serve):
    works = [software(number, f"10.5555/{number:x>80}") for number in range(100)]
    server = serve("datacite", works)
    assert (len(bibfed.resolve([work.doi for work in works]).records), len(server.requests)) == (
        100,
        4,
    )


def test_a_short_reply_is_asked_for_again(serve):
    works = [software(number) for number in range(3)]
    stand_in = StandIn(works)

    def short_at_first(request):
        body = json.loads(stand_in(request).body)
        return Response.json(body | {"data": body["data"][len(server.requests) == 1 :]})

    server = serve("datacite", app=short_at_first)
    assert len(bibfed.resolve([work.doi for work in works]).records) == 3


@pytest.mark.parametrize(
    ("count", "reply"),
    [
        (1, Response("<html>Not Found</html>", 404)),
        (2, Response.json({"data": [{"id": "10.5555/z", "attributes": {}}], "meta": {"total": 1}})),
        (2, Response.json({"data": []})),
        (2, Response.json({"data": ["text"], "meta": {"total": 1}})),
    ],
)
def test_a_reply_to_something_else_is_no_answer(serve, count, reply):
    serve("datacite", app=lambda request: reply)
    with pytest.warns(IncompleteWarning):
        answers = bibfed.resolve([software(number).doi for number in range(count)])
    assert {answer.status for answer in answers} == {"failed"}


def test_a_concept_and_its_version_name_each_other():
    concept, version = bibfed.resolve([CONCEPT, VERSION], sandbox=True).records
    assert (concept.ids("doi"), version.ids("doi")) == ((CONCEPT,), (VERSION,))
    assert concept.extra["datacite"]["versions"] == (VERSION,)
    assert version.extra["datacite"]["version_of"] == (CONCEPT,)
    assert CONCEPT in version.comment


@pytest.mark.parametrize("kind", ["software", "dataset", "preprint", "article"])
def test_versions_with_one_title_and_author_stay_apart(serve, kind):
    shared = {"identifiers": [{"identifier": "1602.03837", "identifierType": "arXiv"}]}
    twins = [software(1, doi, **shared).replace(type=kind) for doi in (CONCEPT, VERSION)]
    serve("datacite", twins)
    found = bibfed.resolve([CONCEPT, VERSION]).records
    assert [work.ids("doi") for work in found] == [(CONCEPT,), (VERSION,)]
    assert len(bibfed.merge(found)) == 2


@pytest.mark.parametrize(("format", "start"), [("bibtex", "@misc{"), ("biblatex", "@software{")])
def test_software_is_cited_with_its_repository_version_and_doi(format, start):
    entry = run("resolve", "--sandbox", VERSION, "--format", format).stdout
    assert entry.startswith(start)
    for field in ("howpublished = {Zenodo}", "version = {v1.0.3}", f"doi = {{{VERSION}}}"):
        assert field in entry
    assert "Augspurger, Tom and others}" in entry
