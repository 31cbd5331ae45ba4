import random

import pytest

import bibfed
from bibfed import Author, Client, InputError, Notice, PartialDate, Record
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


def feed_entry(number=1, dois=("a",), **changes):
    identifiers = preprint(number, None, dois).identifiers
    return Record(identifiers=identifiers, sources=["doi-feed"], **changes)


def test_a_shared_identifier_merges():
    assert (save(preprint(dois=["a"])), save(article(["A"], keys=["k"]))) == (1, 0)
    (work,) = search("tidal")
    assert (work.arxiv, work.venue, work.keys) == ("2001.00001", "Icarus", ("k",))
    assert (work.sources, len(work.members)) == (("local",), 2)
    assert work.reasons


def test_a_wrong_doi_does_not_fuse_two_papers():
    assert save(preprint(1, dois=["a"]), preprint(2, dois=["a"])) == 2
    with Client(["local"]) as client:
        assert client.resolve(["10.5555/a"])[0].status == "ambiguous"


def test_a_record_bridges_two_works():
    assert save(preprint(), article()) == 2
    assert save(preprint(version=2, dois=["a"])) == 0
    (work,) = stored()
    assert (work.doi, work.arxiv, len(work.members)) == ("10.5555/a", "2001.00001", 2)


@pytest.mark.parametrize("order", [1, -1])
def test_the_newer_state_of_a_preprint_supersedes_the_older(order):
    old = preprint(title="Provisional", dois=["typo"], comment="5 pages", updated=PartialDate(2020))
    new = preprint(version=2, title="Definitive", dois=["a"], updated=PartialDate(2021))
    assert save(*[old, new][::order]) == 1
    assert stored() == [new.replace(comment="5 pages")]
    assert (titles("provisional"), titles("definitive")) == ([], ["Definitive"])
    assert not search("identifier:10.5555/typo")


def test_a_poorer_format_erases_nothing():
    time = PartialDate.parse("2020-01-05T10:00Z")
    rich = preprint(date=time, abstract="Text", authors=[Author("Li", "Na", None, ("Oslo",))])
    save(rich, preprint(version=None, authors=[Author("Li", "Na")], journal_ref="Icarus 3, 1"))
    assert stored() == [rich.replace(journal_ref="Icarus 3, 1")]


def test_a_sources_new_counts_replace_its_old_ones():
    save(preprint(dois=["a"]), *(article(sources=["ads"], citation_count=n) for n in (5, 9, 8)))
    (work,) = stored()
    assert (work.citation_count, len(work.members)) == (8, 2)


@pytest.mark.parametrize("order", [1, -1])
def test_a_feed_adds_its_dois_and_they_outlast_a_refresh(order):
    erratum = Notice("correction", "10.5555/e")
    save(*[preprint(), feed_entry(journal_ref="Icarus 3, 1", notices=[erratum])][::order])
    save(preprint(version=2, dois=["b"]))
    (work,) = stored()
    assert (work.title, work.type, work.members) == (preprint().title, "preprint", ())
    assert work.ids("doi") == ("10.5555/b", "10.5555/a")
    assert (work.journal_ref, work.notices) == ("Icarus 3, 1", (erratum,))


def test_a_feeds_doi_joins_the_papers_article_and_not_a_strangers():
    stranger = article(["b"], title="Protein folding in yeast", authors=[Author("Zhao", "Min")])
    save(preprint(1), article(), preprint(2), stranger)
    save(feed_entry(1, ["a"]), feed_entry(2, ["b"]))
    assert [len(work.members) for work in stored()] == [2, 0, 0]


@pytest.mark.parametrize("dois", [(), ("a",)])
def test_an_edit_whose_file_is_unknown_leads_and_loses_nothing(dois):
    save(article(dois, keys=["k"], extra={"bibtex": {"shelf": "3", "note": "unread"}}))
    save(article(dois, keys=["k"], pages="1-10", extra={"bibtex": {"note": "read"}}))
    (work,) = stored()
    assert [each.pages for each in (work, *work.members)] == ["1-10", "1-10", "1-9"]
    assert work.extra["bibtex"]["shelf"] == "3"
    assert set(work.extra["bibtex"]["note"].split("; ")) == {"read", "unread"}


@pytest.mark.parametrize(
    "change",
    [
        {"title": "Other"},
        {"type": "inproceedings", "venue": "Moon Workshop", "volume": None, "pages": None},
        {"volume": "4"},
        {"pages": "21-40"},
        {"venue": "Nature", "volume": None, "pages": None},
        {"authors": [Author("Zhao", "Min")]},
        {"type": "other", "venue": None, "volume": None, "pages": None, "date": PartialDate(2019)},
        {"type": "preprint"},
    ],
    ids=str,
)
def test_a_shared_key_alone_joins_nothing(change):
    entries = [article((), keys=["k"]), article((), keys=["k"], **change)]
    assert save(*entries) == 2
    assert stored() == entries


def test_an_entry_without_authors_can_be_edited():
    manual = Record(title="The Moon Toolkit", type="software", keys=["k"])
    assert (save(manual), save(manual.replace(publisher="Moon Works"))) == (1, 0)
    assert [work.publisher for work in stored()] == ["Moon Works"]


def test_an_upgraded_entry_joins_its_draft():
    draft = preprint(identifiers=(), sources=(), keys=["k"], date=PartialDate(2018))
    assert (save(draft), save(article(keys=["k"]))) == (1, 0)
    assert [(work.year, work.venue) for work in stored()] == [(2020, "Icarus")]


def test_two_publications_of_one_preprint_both_stay():
    first, second = (preprint(dois=[name], type="article", venue=name) for name in "AB")
    save(first, second)
    assert set(stored()[0].members) == {first, second}


def test_a_hit_from_the_library_changes_nothing():
    pair = bibfed.merge([preprint(5, dois=["c"]), article(["c"], title=preprint(5).title)])[0]
    save(preprint(), Record(title="Tidal notes"), pair.replace(keys=["gained"]))
    before, hits = stored(), search("tidal")
    assert usual_library().add(hits) == {"unchanged": 3}
    assert stored() == before
    save(preprint(version=2, title="Later"))
    assert usual_library().add(hits) == {"unchanged": 3}


@pytest.mark.parametrize("seed", range(12))
def test_in_any_order_nothing_is_lost_and_a_second_time_changes_nothing(seed):
    rng = random.Random(seed)

    def entry():
        number, dois = rng.randint(1, 4), rng.sample("abcd", rng.randint(0, 1))
        key, title = f"k{rng.randint(1, 4)}", preprint(number).title
        return rng.choice(
            [
                preprint(number, rng.randint(1, 3), dois, comment=rng.choice("xy")),
                feed_entry(number, dois),
                article(dois, title=title, keys=[key], issue=rng.choice("12")),
                article(dois, title=title, sources=["ads"], citation_count=rng.randint(0, 3)),
                Record(title=rng.choice(["Notes", "Diary"])),
            ]
        )

    entries, library = [entry() for _ in range(30)], usual_library()
    library.add(entries)
    works = stored()
    assert {key for work in works for key in work.keys} == {k for e in entries for k in e.keys}
    assert sorted(value for work in works for value in work.ids("arxiv")) == sorted(
        {each.arxiv for each in entries if each.arxiv}
    )
    assert all(len(work.ids("arxiv")) <= 1 for work in works)
    rng.shuffle(entries)
    assert library.add(entries) == {"unchanged": 30}
    assert stored() == works


def test_many_entries_with_one_doi_stay_apart_and_are_known_again():
    entries = [preprint(number, dois=["placeholder"]) for number in range(1, 41)]
    assert (save(*entries), save(*entries)) == (40, 0)
    save(preprint(40, version=2, dois=["placeholder"]))
    assert len(stored()) == 40
    assert stored()[-1].has(doi("placeholder"))


def test_what_came_before_a_fault_is_stored():
    with pytest.raises(InputError, match="Only records"):
        save(preprint(), "2001.00002")
    assert stored() == [preprint()]
