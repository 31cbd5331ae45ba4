import gzip
import json
import re
from pathlib import Path

import pytest

import bibfed
from tests.helpers import run
from tests.plugins.local.helpers import (
    preprint,
    save,
    search,
    snapshot,
    snapshot_line,
    stored,
    usual_library,
)

BIB = """
@article{Okafor20, title = {Tidal heating}, author = {Okafor, N.}, year = 2020,
  journal = {Icarus}, doi = {10.5555/a}, shelfmark = {B 12}}
@book{lind, title = {Moons}, author = {Lind, Per}, year = 1999}
"""


@pytest.fixture
def bib(tmp_path):
    (tmp_path / "refs.bib").write_text(BIB)
    return tmp_path / "refs.bib"


def test_adding_twice_changes_nothing_and_export_gives_the_entries_back(bib):
    assert "2 new, 0 updated, 0 already there" in run("library", "add", bib).stderr
    assert "0 new, 0 updated, 2 already there" in run("library", "add", bib).stderr
    exported = run("library", "export").stdout
    assert exported == run("convert", bib).stdout
    assert re.search(r"shelfmark\s*= \{B 12\}", exported)
    assert "Okafor20" not in run("library", "export", "moons").stdout


def test_keys_and_own_fields_outlast_a_merge(bib):
    run("library", "add", bib)
    save(preprint(title="Tidal heating", dois=["a"]))
    exported = run("library", "export", "tidal").stdout
    assert all(part in exported for part in ("{Okafor20,", "B 12", "2001.00001"))


def test_an_export_that_has_to_change_a_key_says_so():
    save(preprint(1, keys=["same"]), preprint(2, keys=["same"]))
    assert "The key 'same' is taken" in run("library", "export").stderr


def test_json_lines_restore_a_library(bib, tmp_path):
    run("library", "add", bib)
    save(preprint(title="Tidal heating", dois=["a"]))
    backup, copy = tmp_path / "backup.jsonl", tmp_path / "new folder" / "a #1?.sqlite"
    run("library", "export", "--output", backup)
    assert run("library", "add", backup, "--library", copy).exit_code == 0
    assert run("library", "export", "-f", "jsonl", "--library", copy).stdout == backup.read_text()
    assert "2 already there" in run("library", "add", backup).stderr


def test_the_setting_names_the_library(bib, tmp_path, monkeypatch):
    monkeypatch.setenv("BIBFED_LOCAL_PATH", str(tmp_path / "mine.sqlite"))
    run("library", "add", bib)
    assert "Moons" in run("search", "moons", "--source", "local").stdout
    assert not usual_library().path.exists()


def test_a_bad_line_is_reported_by_number_and_the_rest_goes_in(tmp_path):
    lines = [snapshot_line(1), '{"id": \n', snapshot_line(3, title=7), snapshot_line(4)]
    (file := tmp_path / "snapshot.json.gz").write_bytes(gzip.compress("".join(lines).encode()))
    result = run("library", "add", file)
    assert result.exit_code == 3
    assert re.findall(r"json\.gz:(\d+):", result.stderr) == ["2", "3"]
    assert [each.arxiv for each in stored()] == ["2001.00001", "2001.00004"]


def test_a_doi_feed_adds_to_a_snapshots_papers(tmp_path):
    (feed := tmp_path / "feed.xml").write_text(
        '<preprint xmlns="http://arxiv.org/doi_feed" identifier="Icarus" version="1">'
        '<date year="2021" month="01" day="02"/>'
        '<article preprint_id="arXiv:2001.00002" doi="10.5555/a" journal_ref="Icarus 3, 1"/>'
        "</preprint>"
    )
    files = (snapshot(tmp_path / "snapshot.jsonl", [1, 2]), feed)
    assert "2 new, 1 updated" in run("library", "add", *files).stderr
    assert "3 already there" in run("library", "add", *files).stderr
    (work,) = search("identifier:10.5555/a venue:icarus")
    assert work.title == "Tidal heating of moon number 2"


def test_an_unreadable_file_does_not_undo_the_ones_before(bib, tmp_path):
    (tmp_path / "photo.png").write_bytes(b"\x89PNG\0\0")
    assert run("library", "add", bib, tmp_path / "photo.png").exit_code == 2
    assert len(stored()) == 2


def test_remove(bib, tmp_path):
    run("library", "add", bib, snapshot(tmp_path / "snapshot.jsonl", [1, 2, 3]))
    dry = run("library", "remove", "--query", "moon", "--dry-run")
    assert "4 works would be removed" in dry.stderr
    assert run("library", "remove", "nobody").exit_code == 1
    assert run("library", "remove").exit_code == 2
    assert len(stored()) == 5
    result = run("library", "remove", "lind", "arXiv:2001.00002v1", "nobody")
    assert (result.exit_code, "nobody is not in" in result.stderr) == (3, True)
    assert run("library", "remove", "--query", "cat:astro-ph").exit_code == 0
    assert [each.keys for each in search("moon OR tidal")] == [("Okafor20",)]
    assert "1 new" in run("library", "add", bib).stderr


def test_remove_does_not_guess():
    save(preprint(1, dois=["a"]), preprint(2, dois=["a"]))
    result = run("library", "remove", "2001.00001", "10.5555/a")
    assert (result.exit_code, "names 2 works" in result.stderr) == (2, True)
    assert len(stored()) == 2


def test_info(bib):
    assert run("library", "info").exit_code == 2
    run("library", "add", bib)
    facts = json.loads(run("library", "info", "--format", "jsonl").stdout)
    assert (facts["works"], facts["identifiers"]) == (2, {"doi": 1})
    assert facts["bytes"] == usual_library().path.stat().st_size
    assert "1999 to 2020" in run("library", "info").stdout


@pytest.mark.parametrize("command", ["export", "info"])
def test_output_never_replaces_the_library(command):
    save(preprint())
    assert run("library", command, "-f", "jsonl", "-o", usual_library().path).exit_code == 2
    assert stored() == [preprint()]


def test_a_bibliographys_papers_are_marked_in_the_sandbox():
    run("library", "add", Path(__file__).parents[3] / "examples" / "refs.bib")
    query = "author:Maldacena OR emcee OR author:Riess"
    for sources in ("arxiv,ads", "local,arxiv,ads"):
        rows = run("search", query, "--sandbox", "-s", sources, "-f", "jsonl").stdout.splitlines()
        works = list(map(json.loads, rows))
        held = {work["identifiers"]["arxiv"][0] for work in works if "local" in work["sources"]}
        assert held == {"hep-th/9711200", "1202.3665"}
        assert len(works) > 2


@pytest.mark.parametrize(
    ("name", "count"),
    [
        ("snapshot_first_200.jsonl", 200),
        ("oai_old_arxiv_list_150.xml", 150),
        ("oai_old_dc_list_897.xml", 897),
        ("oai_old_raw_list_1000.xml", 1000),
    ],
)
def test_recorded_files_import_whole(corpus, name, count):
    file = corpus / "replies" / "arxiv" / name
    assert run("library", "add", file).exit_code == 0
    assert stored() == list(bibfed.read(file))
    assert len(stored()) == count
