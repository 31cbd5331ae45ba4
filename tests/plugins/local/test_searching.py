import sqlite3

import pytest

from bibfed import Author, Client, Identifier, PartialDate, QueryError, Record, SettingsError
from bibfed.plugin import Settings
from bibfed_local import searching
from bibfed_local.backend import Local
from bibfed_local.database import reading
from bibfed_local.terms import indexed_text
from tests.helpers import only, paper, papers, run
from tests.plugins.local.helpers import (
    article,
    doi,
    preprint,
    save,
    search,
    stored,
    titles,
    usual_library,
)


def test_without_a_library_nothing_is_said_or_written(serve):
    serve("arxiv", papers(3))
    with Client() as client:
        assert list(client.search("neutrino", new=True).reports) == ["arxiv"]
        assert "local" not in client.resolve([paper(1).arxiv]).reports
        assert client.save([]) == 0
    assert not usual_library().path.parent.exists()
    with pytest.raises(SettingsError, match="bibfed library add"):
        search("neutrino")


def test_bm25_favours_titles_rare_words_and_short_texts():
    filler = "and much else besides " * 20
    save(
        preprint(1, title="Long", abstract=f"quasar {filler}"),
        preprint(2, title="Quasars", abstract="brief words"),
        preprint(3, title="Short", abstract="a quasar"),
        preprint(4, title="Rare", abstract="a blazar"),
        *(preprint(number) for number in range(5, 15)),
    )
    assert titles("quasar") == ["Quasars", "Short", "Long"]
    assert titles("quasar", ascending=True) == ["Long", "Short", "Quasars"]
    assert titles("abstract:(quasar OR blazar)") == ["Rare", "Short", "Long"]
    assert titles("quasar OR year:2020")[:3] == ["Quasars", "Short", "Long"]


@pytest.mark.parametrize("ascending", [False, True])
@pytest.mark.parametrize(
    ("sort", "field"),
    [
        ("date", "date"),
        ("updated", "updated"),
        ("citations", "citation_count"),
        ("popularity", "read_count"),
    ],
)
def test_sorts_put_missing_values_last(sort, field, ascending):
    make = PartialDate if "count" not in field else int
    values = {"b": make(1990), "none": None, "c": make(2020), "a": make(1960)}
    save(*(preprint(n, title=t, **{field: v}) for n, (t, v) in enumerate(values.items(), 1)))
    with Client(["local"]) as client:
        found = [each.title for each in client.stream("Okafor", sort=sort, ascending=ascending)]
    assert found == [*sorted("abc", reverse=not ascending), "none"]


@pytest.mark.parametrize("ascending", [False, True])
@pytest.mark.parametrize("sort", ["date", "relevance"])
def test_undated_works_are_the_last_that_a_limit_reaches(sort, ascending):
    dates = [None, PartialDate(1990), None, PartialDate(2020)]
    save(*(preprint(number, date=date) for number, date in enumerate(dates, 1)))
    found = search("type:preprint", sort=sort, ascending=ascending, limit=2)
    assert [each.year for each in found] == sorted([1990, 2020], reverse=not ascending)


def test_deep_paging_runs_the_query_once_and_ignores_later_additions(monkeypatch):
    save(*papers(95))
    monkeypatch.setattr(Local, "page_size", 10)
    runs, hits = [], searching.hits
    monkeypatch.setattr(searching, "hits", lambda *given: runs.append(1) or hits(*given))
    with Client(["local"]) as client, client.stream("neutrino", sort="date") as stream:
        first = next(stream)
        save(*map(paper, range(95, 120)))
        assert [each.doi for each in (first, *stream)] == [each.doi for each in papers(95)][::-1]
        assert stream.complete
    assert len(runs) == 1


def test_chapters_that_share_only_their_books_doi_are_all_found():
    names = {"Rivers of Mars": "Adams", "Counting craters": "Baker", "Dust storms": "Clark"}
    save(
        *(
            Record(title=t, authors=[Author(a)], type="chapter", identifiers=[doi("book")])
            for t, a in names.items()
        )
    )
    assert sorted(titles("type:chapter")) == sorted(names)


@pytest.mark.parametrize("page_size", [1, 2])
@pytest.mark.parametrize(
    "change",
    [
        {"title": "Craters of icy moons. Part II"},
        {"title": "Comment on Craters of icy moons. Part I"},
        {"authors": [Author("Zhao", "Min")]},
    ],
    ids=str,
)
def test_two_similar_chapters_with_one_doi_are_both_found(monkeypatch, change, page_size):
    monkeypatch.setattr(Local, "page_size", page_size)
    first = article(["book"], title="Craters of icy moons. Part I", type="chapter")
    assert save(first, first.replace(pages="21-40", **change)) == 2
    with Client(["local"]) as client:
        for found in (client.search("craters"), client.stream("craters")):
            assert sorted(work.pages for work in found) == ["1-9", "21-40"]


def test_look_alikes_without_identifiers_are_found_with_the_notes_of_both():
    save(*(article((), extra={"ris": {"N1": [note]}}) for note in ("read", "cited")))
    found = search("tidal")
    assert found.complete
    assert [sorted(work.extra["ris"]["N1"]) for work in found] == [["cited", "read"]]


def test_facets_count_each_work_once():
    save(
        preprint(1, categories=["cs.LG", "stat.ML"], keywords=["ice", "ice"], venue='["x"]'),
        preprint(2, categories=["cs.LG"], authors=[Author("Lind", "Per", None, ("Oslo",))]),
        preprint(3, date=PartialDate(1999), authors=[], refereed=False),
        preprint(4, title="Other"),
    )
    with Client(["local"]) as client:
        counts = client.facets("tidal", Local.facet_fields)["local"]
        assert client.facets('author:"Lind, P"', "author", min_count=3)["local"] == {
            "author": [("Lind, Per", 3)]
        }
    assert counts == {
        "year": [("2020", 2), ("1999", 1)],
        "type": [("preprint", 3)],
        "category": [("cs.LG", 2), ("stat.ML", 1)],
        "refereed": [("false", 1)],
        "author": [("Lind, Per", 2), ("Okafor, Ngozi", 1)],
        "first_author": [("Lind, Per", 1), ("Okafor, Ngozi", 1)],
        "affiliation": [("Oslo", 1)],
        "venue": [('["x"]', 1)],
        "keyword": [("ice", 1)],
    }


def test_text_that_looks_like_sql_or_fts_is_text():
    save(preprint(1, title="NEAR(a b) OR 1=1; DROP TABLE works"), preprint(2))
    for text in ('"NEAR(a b)"', '"1=1\'; drop table works --"', 'title:"{near} : ^a + b*"'):
        assert [each.arxiv for each in search(text)] == ["2001.00001"]
    assert not search(None, native={"local": "1; DELETE FROM documents"})
    assert len(search(None, native={"local": "*"})) == 2
    with pytest.raises(QueryError):
        search(None, native={"local": "1) OR (1"})
    with reading(usual_library().path) as db, pytest.raises(sqlite3.Error, match="readonly"):
        db.execute("DELETE FROM works")


def test_values_that_sqlite_cannot_hold_do_no_harm():
    odd = preprint(keys=["a\ud800"], categories=["x\0"], extra={"csl": {"score": float("nan")}})
    assert (save(odd), save(odd)) == (1, 0)
    assert search("author:Okafor")[0].keys == odd.keys


def test_the_indexed_text_is_that_of_the_present_schema():
    # If this must change, add a migration that fills the table `terms` anew.
    record = Record(
        title="Ørsted's H_2—½", venue="A", journal_ref="B", authors=[Author("Müller"), Author("Li")]
    )
    tokens = [text.lower().split() for text in indexed_text(record)]
    assert tokens == [
        *(["orsted's", "h", "2", "1", "2"], [], [], ["a", "_", "b"], [], []),
        *(["muller", "_", "li"], ["mueller"], []),
    ]


def test_the_indexed_spellings_are_those_of_the_present_schema():
    # If this must change, add a migration that fills the table `terms` anew.
    letters = {chr(code).lower() for code in (*range(0x80, 0x530), *range(0x1E00, 0x1F00))}
    found = {each: indexed_text(Record(authors=[Author(each)]))[-2] for each in letters}
    spelt_out = {letter: spelling for letter, spelling in found.items() if spelling}
    assert spelt_out == {"ä": "ae", "ö": "oe", "ü": "ue", "ø": "oe", "å": "aa"}


def test_resolve_asks_the_network_only_for_what_is_missing(serve):
    arxiv, ads = serve("arxiv", papers(3)), serve("ads", papers(3))
    save(paper(0), only(paper(1), "arxiv", "doi"))
    with Client() as client:
        (whole,) = client.resolve([paper(0).doi.upper()])
        assert whole.record.sources == ("local",)
        assert client.resolve([paper(1).arxiv], to="doi")[0].record.doi == paper(1).doi
        assert not arxiv.requests
        assert not ads.requests
        assert client.resolve([paper(1).arxiv])[0].record.bibcode == paper(1).bibcode
        assert not arxiv.requests


def test_any_scheme_can_be_looked_up():
    identifier = Identifier("shelfmark", "QB 42")
    save(preprint(identifiers=[identifier]))
    with Client(["local"]) as client:
        assert client.resolve([identifier])[0].status == "found"


def test_a_scheme_can_be_looked_up_as_soon_as_it_is_saved():
    identifier = Identifier("shelfmark", "QB 42")
    save(preprint())
    with Client(["local"]) as client:
        client.save([preprint(2, identifiers=[identifier])])
        assert client.resolve([identifier])[0].status == "found"


def test_preparing_again_sees_a_library_that_was_made_meanwhile(monkeypatch):
    backend = Local()
    backend.settings = Settings.load().section("local", {})
    with monkeypatch.context() as patch:
        patch.delattr(sqlite3, "connect")
        assert "no library yet" in backend.prepare()
    save(preprint(identifiers=[Identifier("shelfmark", "QB 42")]))
    assert [backend.prepare(), backend.prepare()] == [None, None]
    assert backend.looks_up == ("arxiv", "doi", "bibcode", "shelfmark")


def test_hits_are_marked_and_new_with_save_is_an_alert(serve):
    serve("arxiv", papers(4))
    serve("ads", papers(4))
    save(only(paper(0), "doi"), only(paper(1)))
    with Client() as client:
        held = [each.arxiv for each in client.search("neutrino") if "local" in each.sources]
    assert sorted(held) == [paper(0).arxiv, paper(1).arxiv]
    alert = ("search", "neutrino", "--new", "--save", "--format", "jsonl")
    assert len(run(*alert).stdout.splitlines()) == 2
    assert run(*alert).stdout == ""


def test_saving_a_federated_search_again_changes_nothing(serve):
    serve("arxiv", papers(3))
    serve("ads", papers(3))
    save(only(paper(1), keys=["mine"]))
    with Client(["arxiv", "ads", "local"]) as client:
        assert client.save(client.search("neutrino")) == 2
        before = stored()
        assert client.save(client.search("neutrino")) == 0
    assert stored() == before
    assert [len(each.members) for each in before] == [3, 2, 2]
    assert before[0].keys == ("mine",)


def test_holds_follows_the_resolver():
    title = "Tidal heating and the subsurface oceans of icy satellites"
    feed = Record(identifiers=preprint(9, dois=["z"]).identifiers, sources=["doi-feed"])
    save(article(title=title), preprint(2, dois=["shared"]), feed, Record(title="Notes"))
    asked = {
        preprint(1, title=title.upper()): True,
        preprint(1, title=title.replace("the", "long-lived")): True,
        preprint(1, title=title, authors=[Author("Zhao", "Min")]): False,
        preprint(2, version=3, title="Retitled"): True,
        preprint(3, dois=["shared"]): False,
        preprint(9): False,
        Record(title="Notes"): True,
        Record(): False,
    }
    assert usual_library().holds(asked) == list(asked.values())
