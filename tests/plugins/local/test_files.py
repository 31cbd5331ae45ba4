"""Adding files again, and adding other people's: an edit replaces only what its file brought."""

import os
import random
from pathlib import Path

import pytest

import bibfed
from bibfed import Record
from tests.helpers import run
from tests.plugins.local.helpers import (
    article,
    doi,
    install,
    preprint,
    save,
    search,
    stored,
    usual_library,
)

FIELDS = {
    "title": "Tidal heating of moon number 1",
    "author": "Okafor, Ngozi and Lind, Per",
    "year": "2020",
    "journal": "Icarus",
    "volume": "3",
    "pages": "1--9",
    "doi": "10.5555/a",
}
MINE = {"annote": "Read twice", "keywords": "tides", "file": "mine.pdf"}
THEIRS = {"annote": "Dull", "keywords": "moons", "file": "theirs.pdf"}


@pytest.fixture(autouse=True)
def _in_a_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def entry(key="k", **changes):
    fields = ", ".join(f"{k} = {{{v}}}" for k, v in (FIELDS | changes).items() if v)
    return f"@article{{{key}, {fields}}}\n"


def add(name, *entries, options=()):
    """Write the entries, if any, and add the file. Gives what the command says."""
    if entries:
        Path(name).write_text("".join(entries))
    result = run("library", "add", name, *options)
    assert result.exit_code == 0
    return result.stderr


def export(*options):
    return run("library", "export", *options).stdout


def holds_just(name):
    return stored() == list(bibfed.read(name))


@pytest.mark.parametrize("identifier", ["10.5555/a", None])
def test_a_co_authors_entry_is_kept_beside_the_users(identifier):
    add("mine.bib", entry(doi=identifier, **MINE))
    assert "--members" in add("theirs.bib", entry(doi=identifier, **THEIRS))
    (work,) = stored()
    assert work.members == (*bibfed.read("mine.bib"), *bibfed.read("theirs.bib"))
    assert all(value in export() for value in MINE.values())
    assert all(value in export("--members") for value in THEIRS.values())
    for name in ("mine.bib", "theirs.bib"):
        assert "0 new, 0 updated, 1 already there" in add(name)
    assert stored() == [work]


def test_the_users_key_and_values_lead_through_edits_and_a_backup():
    add("mine.bib", entry("z", pages="1", language="english"))
    fuller = {"title": "Tidal Heating of Moon Number 1", "number": "2", "language": "en"}
    add("theirs.bib", entry("a", **fuller))
    add("mine.bib", entry("z", pages="1--8", language="english"))
    add("theirs.bib", entry("a", **fuller, **THEIRS))
    run("library", "export", "-o", "backup.jsonl")
    usual_library().path.unlink()
    add("backup.jsonl")
    save(preprint(dois=["a"]))
    (work,) = stored()
    assert (work.keys, work.title, work.issue) == (("z", "a"), FIELDS["title"], "2")
    assert all(part in export() for part in ("{z,", "1--8", "english", FIELDS["title"]))


def test_each_entry_keeps_its_own_typed_form_through_merges_and_edits():
    add("mine.bib", entry(title=r"Tidal heating of \emph{moon} number 1"))
    add("theirs.bib", entry(number="2"))
    save(preprint(dois=["a"]))
    add("mine.bib", entry(title=r"Tidal heating of \textbf{moon} number 1"))
    (work,) = stored()
    assert work.members[:2] == (*bibfed.read("mine.bib"), *bibfed.read("theirs.bib"))
    assert work.extra["typed"] == work.members[0].extra["typed"]
    assert "emph" not in export("-f", "jsonl")


def test_a_co_authors_published_version_is_cited_under_the_users_key():
    unpublished = dict.fromkeys(("journal", "volume", "pages", "doi"))
    add("mine.bib", entry("z", **unpublished, year="2019", eprint="2001.00001", **MINE))
    add("theirs.bib", entry("a", eprint="2001.00001"))
    (work,) = stored()
    assert (work.keys[0], work.type, work.year, work.volume) == ("z", "article", 2020, "3")
    assert "Read twice" in export()


@pytest.mark.parametrize("identifier", ["10.5555/a", None])
@pytest.mark.parametrize(
    "change",
    [
        {"annote": "Read thrice"},
        {"annote": None, "keywords": None, "file": None},
        {"doi": "10.5555/corrected"},
        {"doi": "10.5555/corrected", "volume": "4", "pages": "21--40", "year": "2023"},
        {"volume": "4"},
        {"pages": "21--40"},
        {"volume": None, "pages": None, "doi": None, "journal": None},
        {"title": "Tidal healing of moon number 1"},
        {"title": "Tidal healing of moon number 1", "doi": "10.5555/corrected"},
        {"author": "Zhao, Min"},
        {"key": "renamed"},
    ],
    ids=str,
)
def test_an_edit_replaces_the_entry_and_can_be_undone(identifier, change):
    before = {"doi": identifier, **MINE}
    add("refs.bib", entry(**before))
    for fields in (before | change, before):
        assert "0 new, 1 updated" in add("refs.bib", entry(**fields))
        assert holds_just("refs.bib")


def test_a_draft_can_be_retitled_as_it_is_published():
    unpublished = dict.fromkeys(("journal", "volume", "pages", "doi"))
    add("refs.bib", entry(**unpublished, title="Tidal warming of moon number 1", year="2018"))
    add("refs.bib", entry())
    assert holds_just("refs.bib")


def test_the_users_remarks_and_attachments_come_first_and_none_is_dropped():
    add("mine.bib", entry(**MINE, **{"bdsk-file-1": "mine"}))
    add("theirs.bib", entry(**THEIRS, **{"bdsk-file-1": "theirs"}, number="2"))
    (work,) = stored()
    fields = work.extra["bibtex"]
    assert (fields["annote"], fields["file"]) == ("Read twice; Dull", "mine.pdf;theirs.pdf")
    assert work.keywords == ("tides", "moons")
    assert {fields["bdsk-file-1"], fields["bdsk-file-2"]} == {"mine", "theirs"}


def test_entries_that_a_key_joined_stay_joined_through_an_edit():
    manual = dict.fromkeys(FIELDS) | {"title": "Moon Toolkit"}
    add("mine.bib", entry(**manual, **MINE))
    add("theirs.bib", entry(**manual, **THEIRS))
    add("mine.bib", entry(**manual | {"year": "2020"}))
    assert [len(work.members) for work in stored()] == [2]


def test_a_bibliography_in_json_lines_can_be_edited():
    for volume in "345":
        bibfed.write([article(keys=["k"], volume=volume)], "refs.jsonl")
        add("refs.jsonl")
        assert holds_just("refs.jsonl")


def test_the_users_doi_leads():
    add("mine.bib", entry(eprint="2001.00001"))
    add("theirs.bib", entry(eprint="2001.00001", doi="10.5555/b", number="2"))
    assert [work.ids("doi") for work in stored()] == [("10.5555/a", "10.5555/b")]


def test_an_entry_without_a_key_can_be_edited():
    ris = "TY  - JOUR\nTI  - Tidal heating\nAU  - Lind, Per\nPY  - 2020\nDO  - 10.5555/{}\nER  -\n"
    add("refs.ris", ris.format("typo"))
    add("refs.ris", ris.format("a"))
    assert holds_just("refs.ris")


@pytest.mark.parametrize(
    "other",
    [
        {"title": "Protein folding in yeast", "author": "Zhao, Min"},
        {"title": "Tidal heating of moon number 2", "pages": "10--19", "doi": "10.5555/b"},
        {"author": "Zhao, Min", "pages": "10--19", "doi": None},
    ],
    ids=str,
)
def test_another_work_under_the_same_key_overwrites_nothing(other):
    add("export.bib", entry())
    assert "1 new" in add("export.bib", entry(**other))
    assert len(stored()) == 2


@pytest.mark.parametrize("order", [1, -1])
def test_two_entries_with_one_key_in_one_file_both_stay(order):
    first, second = entry(doi=None, **MINE), entry(doi=None, **THEIRS)
    add("refs.bib", first)
    assert "1 new, 0 updated, 1 already" in add("refs.bib", *[first, second][::order])
    assert "2 already there" in add("refs.bib")
    add("refs.bib", first, second.replace("Dull", "Fine"))
    assert holds_just("refs.bib")


def test_an_earlier_state_returns_only_if_its_own_file_has_it_again():
    old, new = entry(doi=None, **MINE), entry(doi=None, volume="4")
    add("refs.bib", old)
    add("refs.bib", new)
    assert "1 already there" in add("refs.bib.bak", old)
    assert holds_just("refs.bib")
    add("refs.bib", new, old)
    assert holds_just("refs.bib")


def test_a_corrected_identifier_parts_two_works_and_joins_the_right_one():
    save(article(["typo"], sources=["ads"], volume="7"), article(["a"], sources=["ads"]))
    add("refs.bib", entry(doi="10.5555/typo"))
    hits = search("tidal")
    assert [work.keys for work in stored()] == [("k",), ()]
    add("refs.bib", entry())
    save(*hits)
    assert {work.ids("doi"): work.keys for work in stored()} == {
        ("10.5555/typo",): (),
        ("10.5555/a",): ("k",),
    }
    assert not any("typo" in reason for work in stored() for reason in work.reasons)


def test_a_merged_hit_does_not_keep_a_corrected_identifier():
    add("refs.bib", entry(doi="10.5555/typo", eprint="2001.00001"))
    (hit,) = bibfed.merge([*stored(), preprint()])
    save(hit.replace(identifiers=[*hit.identifiers, "2020Icar....3....1O"]))
    add("refs.bib", entry(eprint="2001.00001"))
    assert [(work.ids("doi"), bool(work.bibcode)) for work in stored()] == [(("10.5555/a",), True)]


def test_a_feed_leaves_an_entry_as_it_was_typed():
    add("refs.bib", entry(doi=None, eprint="2001.00001"))
    save(Record(identifiers=["2001.00001", doi("fed")], sources=["doi-feed"]))
    add("refs.bib", entry(doi=None, eprint="2001.00001", **MINE))
    (work,) = stored()
    assert (work.doi, work.members[0]) == ("10.5555/fed", *bibfed.read("refs.bib"))


def test_an_upgraded_file_replaces_its_entries():
    Path("refs.bib").write_text(
        "@article{ligo, title = {Observation of Gravitational Waves from a Binary Black Hole"
        " Merger}, author = {Abbott, B. P. and others}, eprint = {1602.03837}, year = 2016}"
    )
    add("refs.bib")
    run("upgrade", "--sandbox", "refs.bib", "-o", "refs.bib")
    add("refs.bib")
    assert holds_just("refs.bib")
    assert stored()[0].volume == "116"


@pytest.mark.parametrize("editor", ["mine.bib", "theirs.bib"])
def test_an_entry_that_two_files_have_outlasts_an_edit_of_one(editor):
    for name in ("mine.bib", "theirs.bib"):
        add(name, entry(**MINE))
    assert "--replace" in add(editor, entry(pages="1--10"))
    (work,) = stored()
    assert work.members == (*bibfed.read("mine.bib"), *bibfed.read("theirs.bib"))


@pytest.mark.skipif(os.name != "posix", reason="needs links")
@pytest.mark.parametrize("way", ["absolute", "folder", "symlink", "hard link"])
def test_a_file_is_the_same_by_any_path(way, monkeypatch):
    add("refs.bib", entry(**MINE))
    name = Path("refs.bib").resolve()
    if way == "folder":
        Path("sub").mkdir()
        monkeypatch.chdir("sub")
        name = "../refs.bib"
    elif way != "absolute":
        (os.symlink if way == "symlink" else os.link)("refs.bib", name := "link.bib")
    add(name, entry())
    assert holds_just(name)


def test_the_same_name_in_another_folder_is_another_file(monkeypatch):
    add("refs.bib", entry(**MINE))
    Path("theirs").mkdir()
    monkeypatch.chdir("theirs")
    add("refs.bib", entry(**THEIRS))
    assert "Read twice" in export()


@pytest.mark.parametrize("origin", ["moved", "backup", "standard input", "python", "version 1"])
def test_an_entry_passes_to_the_file_that_has_it_unchanged(origin):
    Path("refs.bib").write_text(entry(**MINE))
    (record,) = bibfed.read("refs.bib")
    if origin == "moved":
        add("old.bib", entry(**MINE))
        Path("old.bib").unlink()
    elif origin == "backup":
        run("convert", "refs.bib", "-o", "backup.jsonl")
        add("backup.jsonl")
    elif origin == "standard input":
        run("library", "add", "-", input=entry(**MINE))
    elif origin == "python":
        save(record)
    else:
        save(record.replace(extra={"bibtex": record.extra["bibtex"]}))
    assert "0 new" in add("refs.bib")
    add("refs.bib", entry())
    assert holds_just("refs.bib")


@pytest.mark.parametrize("change", [{}, {"doi": "10.5555/corrected"}], ids=str)
def test_a_file_that_was_moved_and_edited_replaces_only_on_request(change):
    add("old.bib", entry(**MINE))
    Path("old.bib").unlink()
    add("refs.bib", entry(**change))
    assert "Read twice" in export()
    add("refs.bib", options=["--replace"])
    assert holds_just("refs.bib")


def test_an_entry_whose_file_is_unknown_never_displaces_a_files():
    add("mine.bib", entry(**MINE))
    run("library", "add", "-", input=entry(pages="1--10", **THEIRS))
    Path("theirs.bib").write_text(entry(pages="1--11"))
    save(*bibfed.read("theirs.bib"))
    assert [each.pages for each in stored()[0].members] == ["1-9", "1-10", "1-11"]
    assert all(value in export() for value in ("1--9", *MINE.values()))


@pytest.mark.parametrize("format", ["bibtex", "ris", "csl", "csv", "jsonl"])
def test_no_export_has_a_path(format):
    add("private-name.bib", entry())
    add("private-too.bib", entry(**THEIRS))
    assert "Icarus" in export("-f", format)
    assert "private" not in export("-f", format)


@pytest.mark.parametrize("version", [2, 3])
def test_a_stored_library_knows_its_files_and_its_sandbox(version):
    """The fixture has `entry(**MINE)` from a file that is gone, and a stand-in's `preprint(2)`."""
    library = install(f"library-{version}")
    assert len(search("volume:3 page:1")) == 1
    assert (library.info()["from_sandbox"], len(search("tidal"))) == (1, 1)
    add("refs.bib", entry(**MINE))
    add("refs.bib", entry())
    assert stored()[:1] == list(bibfed.read("refs.bib"))


@pytest.mark.parametrize("seed", range(8))
def test_after_any_edits_the_library_has_each_files_entries_and_no_others(seed):
    rng, files = random.Random(seed), {}
    for step in range(12):
        name = rng.choice(["a.bib", "b.bib", "c.bib"])
        entries = files.setdefault(name, {})
        for number in rng.sample(range(4), 2):
            entries[number] = entry(
                f"k{number}",
                title=f"Tidal heating of moon number {number}",
                doi=rng.choice([None, f"10.5555/{number}", "10.5555/typo"]),
                pages=f"{rng.choice([number, 7]) + 1}0",
                annote=f"Step {step}",
            )
        add(name, *entries.values())
        members = [each for work in stored() for each in work.members or [work]]
        expected = [each for name in files for each in bibfed.read(name)]
        assert (set(members), len(members)) == (set(expected), len(expected))
    works = stored()
    assert all("0 new, 0 updated" in add(name) for name in files)
    assert stored() == works


def test_saving_a_file_s_entries_from_python_is_as_adding_the_file():
    for name, fields in ("mine.bib", MINE), ("theirs.bib", THEIRS), ("mine.bib", {}):
        Path(name).write_text(entry(**fields))
        with bibfed.Client(["local"]) as client:
            client.save(bibfed.read(name))
    (work,) = stored()
    assert work.members == (*bibfed.read("mine.bib"), *bibfed.read("theirs.bib"))
