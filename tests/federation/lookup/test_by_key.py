"""An entry's key leads to a work only if the entry agrees."""

import io

import pytest

import bibfed
from bibfed import Client
from tests.helpers import paper

WORK = paper(
    1,
    title="Weak lensing of distant quasars by galaxy clusters",
    authors=["Lindqvist, A."],
    volume="12",
    pages="345",
    extra={"inspire": {"texkeys": ["Lindqvist:2016kx"]}},
)


def resolve(fields, **options):
    text = f"@article{{Lindqvist:2016kx, author = {{Lindqvist, A.}}, year = 2016, {fields}}}"
    return Client().resolve(bibfed.read(io.StringIO(text)), **options)


@pytest.mark.parametrize(
    "fields",
    [
        f"title = {{{WORK.title}}}",
        f"title = {{{WORK.title}}}, volume = 21, pages = 354",
        "volume = 12, pages = 345",
    ],
)
def test_an_entry_that_agrees_is_found_by_its_key(serve, fields):
    server = serve("inspire", [WORK])
    answers = resolve(fields)
    assert (answers[0].record.doi, answers[0].matched_by) == (WORK.doi, ("texkey",))
    assert len(server.requests) == answers.reports["inspire"].requests == 1


@pytest.mark.parametrize(
    "fields",
    [
        "title = {Notes on stellar winds}",
        "title = {Strong lensing of distant supernovae}",
        "volume = 13, pages = 1",
    ],
)
def test_another_work_of_the_same_author_and_year_is_not(serve, fields):
    serve("inspire", [WORK])
    assert resolve(fields)[0].status == "not_found"


def test_after_a_false_lead_the_entry_is_sought_by_its_fields(serve):
    meant = paper(2, title="Notes on stellar winds", authors=["Lindqvist, A."])
    serve("inspire", [WORK, meant])
    assert resolve("title = {Notes on stellar winds}")[0].record.doi == meant.doi


def test_an_entrys_own_identifier_comes_first(serve):
    server = serve("inspire", [WORK])
    assert resolve(f"doi = {{{WORK.doi}}}")[0].matched_by == ("doi",)
    assert not any("texkey:" in request.param("q") for request in server.requests)
