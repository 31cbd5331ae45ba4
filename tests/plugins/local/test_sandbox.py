"""The sandbox's records are kept apart from real ones, and only the sandbox sees them."""

import json

import pytest

import bibfed
from bibfed import Client
from bibfed_local.rows import Scope
from tests.conftest import ROOT
from tests.helpers import run
from tests.plugins.local.helpers import (
    article,
    install,
    preprint,
    save,
    search,
    stored,
    usual_library,
)


def marked(record):
    return record.replace(extra={"sandbox": {"stand_in": True}})


STAND_IN = marked(preprint(version=2, dois=["a"], comment="Invented"))


def real_works():
    library = usual_library().seeing(Scope.REAL)
    return list(library.records(sorted(library.hits(None))))


@pytest.mark.parametrize("sandbox", [False, True])
def test_only_the_sandbox_finds_them(sandbox):
    save(STAND_IN)
    with Client(["local"], sandbox=sandbox) as client:
        seen = [
            *(
                len(client.search(query))
                for query in ("tidal", "year:2020", "identifier:10.5555/a")
            ),
            client.resolve(["2001.00001"])[0].status == "found",
            *client.library().holds([preprint(), preprint(identifiers=())]),
            *client.library().holds(
                [preprint(identifiers=(), title="Tidal heating of a moon number 1")]
            ),
        ]
        assert seen == [sandbox] * 7
        assert ("2020" in str(client.facets("tidal", "year"))) == sandbox


@pytest.mark.parametrize("order", [1, -1])
def test_they_change_no_real_work(order):
    real = [preprint(), article(keys=["k"])]
    new = [save(*records) for records in [real, [STAND_IN]][::order]]
    assert new == ([2, 0] if order == 1 else [1, 2])
    assert real_works() == real
    assert STAND_IN in stored()


def test_a_hit_that_is_partly_the_users_is_parted():
    entry = article(keys=["k"])
    save(entry)
    (hit,) = bibfed.merge([entry, STAND_IN])
    assert (save(hit), save(hit)) == (0, 0)
    assert stored() == [entry, STAND_IN]


def test_an_alert_in_the_sandbox_knows_the_users_entries_and_leaves_them_alone():
    run("library", "add", ROOT / "examples" / "refs.bib")
    before, query = stored(), "author:Maldacena OR author:Riess"
    alert = ("search", query, "--sandbox", "--new", "--save", "-f", "jsonl")
    first = run(*alert).stdout
    assert ("Riess" in first, "Maldacena" in first, run(*alert).stdout) == (True, False, "")
    run("search", query, "--sandbox", "--save", "-s", "local,arxiv,ads")
    run("resolve", "--sandbox", "--save", "hep-th/9711200")
    assert real_works() == before
    assert not search("author:Riess")


def test_a_library_of_nothing_else_shows_them_with_a_note():
    save(STAND_IN)
    for command in ("info", "export"):
        assert "1 work from the sandbox" in run("library", command).stderr
    assert json.loads(run("library", "info", "-f", "jsonl").stdout)["from_sandbox"] == 1
    assert "2001.00001" in run("library", "export").stdout


def test_beside_real_works_only_a_backup_has_them(tmp_path):
    save(STAND_IN, preprint(2))
    result = run("library", "export")
    assert ("2001.00001" in result.stdout, "Left out" in result.stderr) == (False, True)
    only = run("library", "export", "--sandbox").stdout
    assert ("2001.00001" in only, "2001.00002" in only) == (True, False)
    run("library", "export", "-o", tmp_path / "backup.jsonl")
    usual_library().path.unlink()
    run("library", "add", tmp_path / "backup.jsonl")
    assert (stored(), real_works()) == ([STAND_IN, preprint(2)], [preprint(2)])


def test_removing_them():
    save(STAND_IN, marked(preprint(2)), preprint(), preprint(2))
    assert "2 works removed" in run("library", "remove", "2001.00002").stderr
    assert "1 work removed" in run("library", "remove", "--sandbox").stderr
    assert stored() == [preprint()]


def test_those_of_version_1_are_recognised():
    """The release made the fixture from an entry for Riess's paper, sandbox searches of all four
    sources for that and for Maldacena's, and a record of emcee's paper that has an abstract."""
    install("library-1-sandbox")
    entry, harvested = real_works()
    assert (entry.keys, entry.sources, entry.citation_count) == (("riess",), (), None)
    assert (entry.extra["bibtex"]["annote"], harvested.arxiv) == ("Mine", "1202.3665")
    assert not search("author:Maldacena")
    sources = [len(work.sources) for work in stored() if work not in (entry, harvested)]
    assert sources == [4, 4]
