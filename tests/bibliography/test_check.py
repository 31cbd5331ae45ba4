import csv
import io
import json
import re

import pytest

import bibfed
from bibfed import Client, Difference, Notice
from tests.conftest import ROOT
from tests.helpers import only, paper, run
from tests.transport.faults import inject

AUTHORS = ["Vries, Anna", "Okafor, Chidi"]
TITLES = ["Tidal tails around nearby dwarf galaxies", "Lattice gauge theory with heavy quarks"]
TAILS = paper(0, title=TITLES[0], authors=AUTHORS, volume="12", pages="345-350")
QUARKS = paper(1, title=TITLES[1], authors=["Tanaka, Hiro"], volume="13", pages="77")
WORKS = [TAILS, QUARKS]
UNPLACED = dict.fromkeys(("journal", "volume", "pages"))


def entry(key="k", kind="article", **changes):
    fields = {
        "author": "Vries, A. and Okafor, C.",
        "title": TITLES[0],
        "journal": "J. Ex.",
        "year": "2016",
        "volume": "12",
        "pages": "345--350",
    }
    lines = (f"  {name} = {{{text}}},\n" for name, text in (fields | changes).items() if text)
    return f"@{kind}{{{key},\n{''.join(lines)}}}\n"


@pytest.fixture
def bib(tmp_path):
    def write(*entries, name="refs.bib"):
        (tmp_path / name).write_text("".join(entries), "utf-8")
        return tmp_path / name

    return write


def check(*inputs, sources=None):
    with Client(sources) as client:
        return client.check(inputs)


def outcome(row):
    return row.verdict, *(each.field for each in row.differences)


@pytest.mark.parametrize("identifiers", [{}, {"doi": TAILS.doi}, {"eprint": TAILS.arxiv}])
def test_each_wrong_field_is_named(serve, bib, identifiers):
    serve("ads", WORKS)
    faults = {
        "title": {"title": "Tidal tails around distant dwarf galaxies"},
        "authors": {"author": "Smith, J. and Jones, K."},
        "year": {"year": "2012"},
        "venue": {"journal": "Annals of Samples"},
        "volume": {"volume": "21"},
        "pages": {"pages": "354"},
    }
    entries = (entry(field, **changes, **identifiers) for field, changes in faults.items())
    rows = check(bib(entry(**identifiers), *entries))
    assert list(map(outcome, rows)) == [("ok",), *(("differs", field) for field in faults)]
    assert rows[5].differences == (Difference("volume", "21", "12"),)


def test_a_wrong_identifier_is_blamed_and_not_the_rest(serve, bib):
    serve("ads", WORKS)
    rows = check(
        bib(
            entry("others", doi=QUARKS.doi),
            entry("unknown", doi="10.5555/none"),
            entry("second", eprint=TAILS.arxiv, doi=QUARKS.doi),
            entry("malformed", doi="105555/example.0"),
        )
    )
    assert [outcome(row) for row in rows] == [("differs", "doi")] * 4
    assert {row.differences[0].found for row in rows} == {TAILS.doi}
    assert TITLES[1] in rows[0].notes[-1] and TITLES[1] in rows[2].notes[-1]
    assert rows[1].notes[-1] == "its DOI is not found in ads"


def test_the_identifier_of_the_next_paper_in_a_series_is_blamed(serve, bib):
    sequel = paper(2, title=f"{TITLES[0]} revisited", authors=AUTHORS, volume="14", pages="9")
    serve("ads", [TAILS, sequel])
    assert outcome(check(bib(entry(doi=sequel.doi)))[0]) == ("differs", "doi")


def test_the_arxiv_id_of_the_teams_other_paper_is_blamed(serve, bib):
    other = QUARKS.replace(authors=AUTHORS)
    serve("ads", [TAILS, other])
    assert outcome(check(bib(entry(eprint=other.arxiv, **UNPLACED)))[0]) == ("differs", "arxiv")


def test_only_a_registry_can_deny_an_identifier_that_the_work_lacks(serve, bib):
    serve("ads", [only(TAILS, "bibcode")])
    path = bib(entry(doi="10.5555/none"))
    assert outcome(check(path)[0]) == ("ok",)
    serve("crossref", [QUARKS])
    assert check(path)[0].differences == (Difference("doi", "10.5555/none", None),)


def test_an_entrys_identifiers_link_a_preprint_to_its_article(serve, bib):
    serve("arxiv", [only(TAILS, "arxiv", venue=None, volume=None, pages=None)])
    serve("crossref", [only(TAILS, "doi")])
    both = {"eprint": TAILS.arxiv, "doi": TAILS.doi}
    rows = check(bib(entry(**both), entry("wrong", volume="21", **both)))
    assert list(map(outcome, rows)) == [("ok",), ("differs", "volume")]


def test_a_preprint_is_compared_with_the_preprint(serve, bib):
    early = "Stellar streams and tails of dwarf galaxies"
    serve("ads", WORKS)
    serve("arxiv", [TAILS.replace(title=early)])
    cited = UNPLACED | {"eprint": TAILS.arxiv}
    right, wrong = entry(title=early, **cited), entry("w", title=f"{early} today", **cited)
    rows = check(bib(right, wrong))
    assert list(map(outcome, rows)) == [("ok",), ("differs", "title")]
    assert rows[0].notes[-1] == "published since: Journal of Examples 12, 345 (2016)"
    assert rows[1].differences[0].found == early


def test_an_unpublished_entry_learns_of_its_publication(serve, bib):
    serve("ads", WORKS)
    (row,) = check(bib(entry(kind="unpublished", **UNPLACED)))
    assert (row.verdict, row.notes[0][:15]) == ("ok", "published since")


def test_a_publication_that_no_source_knows_is_unchecked(serve, bib):
    serve("arxiv", [only(TAILS, "arxiv", venue=None, volume=None, pages=None)])
    cited = {"eprint": TAILS.arxiv}
    rows = check(bib(entry(**cited), entry("w", author="Smith, J.", **cited)))
    assert list(map(outcome, rows)) == [("unchecked",), ("differs", "authors")]


def test_a_retraction_is_noted_though_the_first_source_does_not_know_it(serve, bib):
    serve("ads", WORKS)
    serve("crossref", [TAILS.replace(notices=[Notice("retraction", "10.5555/retraction")])])
    command = run("check", bib(entry()))
    assert command.exit_code == 0
    assert "the work has a retraction: 10.5555/retraction" in command.stdout


def test_two_keys_for_one_work_are_noted_across_files(serve, bib):
    serve("ads", WORKS)
    preprint = entry("pre", title=None, eprint=TAILS.arxiv, **UNPLACED)
    rows = check(bib(entry("pub")), bib(preprint, name="more.bib"))
    assert [row.notes[0] for row in rows] == ["the same work as pre", "the same work as pub"]


def test_what_no_source_need_hold_is_unchecked(serve, bib):
    serve("ads", WORKS)
    unknown = UNPLACED | {"title": "Seventeen methods of counting sheep"}
    path = bib(
        entry("thesis", "phdthesis", **UNPLACED),
        entry("page", "misc", url="https://example.org", **unknown),
        entry("book", "book", publisher="Example Press", **unknown),
        entry("draft", **unknown | {"journal": "in preparation"}),
        "@misc{bare, note = {Private communication}}",
        entry("article", title=unknown["title"], volume="99"),
        entry("talk", "inproceedings", booktitle="Sheep 2016", **unknown),
    )
    rows = check(path)
    assert [row.verdict for row in rows] == ["unchecked"] * 5 + ["not_found"] * 2
    assert rows[-1].notes[-1] == "not found in ads"
    assert run("check", path).exit_code == 4
    assert run("check", bib(entry("thesis", "phdthesis", **UNPLACED))).exit_code == 0


def test_a_source_that_is_down_gives_unchecked_and_status_3(serve, bib):
    inject(serve("ads", WORKS), lambda *_: "503")
    serve("arxiv", [])
    path = bib(entry(), entry("d", doi=TAILS.doi))
    command = run("check", path, "-f", "jsonl")
    verdicts = [json.loads(line)["verdict"] for line in command.stdout.splitlines()]
    assert (command.exit_code, verdicts) == (3, ["unchecked", "unchecked"])
    with pytest.warns(bibfed.IncompleteWarning, match="ads failed"):
        assert not check(path).complete


def test_a_further_source_that_is_down_is_named_once_and_stops_fixes(serve, bib):
    serve("ads", WORKS)
    inject(serve("crossref", WORKS), lambda *_: "503")
    command = run("check", bib(entry(volume="21")), "--fix")
    assert (command.exit_code, command.stdout) == (3, "")
    assert command.stderr.count("crossref failed") == 1


def test_a_source_without_its_token_is_not_down(serve, bib, monkeypatch):
    serve("ads", WORKS)
    monkeypatch.delenv("ADS_API_TOKEN")
    serve("crossref", [only(TAILS, "doi")])
    bibcode = {"bibcode": TAILS.bibcode}
    unknown = entry("q", title=TITLES[1], volume="13", bibcode=QUARKS.bibcode)
    rows = check(bib(entry(doi=TAILS.doi, **bibcode), entry("b", **bibcode), unknown))
    assert ([row.verdict for row in rows], rows.complete) == (["ok", "ok", "unchecked"], True)


def test_an_unreadable_entry_has_a_row_and_gives_status_3(serve, bib):
    serve("ads", WORKS)
    path = bib(entry(volume="21"), "@article{broken, title = {Open\n", entry("next"))
    command = run("check", path, "-f", "jsonl")
    rows = [json.loads(line) for line in command.stdout.splitlines()]
    assert (command.exit_code, [row["line"] for row in rows]) == (3, [1, 9, 10])
    assert [row["verdict"] for row in rows] == ["differs", "unchecked", "ok"]


def test_an_entry_does_not_vouch_for_itself_through_the_library(serve, bib):
    serve("ads", WORKS)
    invented = entry("x", title="Seventeen methods of counting sheep", volume="9", doi="10.5555/x")
    path = bib(entry(volume="21", doi=TAILS.doi), invented)
    run("library", "add", path)
    assert list(map(outcome, check(path))) == [("differs", "volume"), ("not_found",)]
    both = check(path, sources="local,ads")
    assert list(map(outcome, both)) == [("differs", "volume"), ("unchecked",)]
    assert all("its own copy" in row.notes[-1] for row in check(path, sources="local"))


def test_a_catalogue_in_the_library_can_be_the_source(bib):
    Client().save(WORKS)
    rows = check(bib(entry(), entry("w", pages="354")), sources="local")
    assert list(map(outcome, rows)) == [("ok",), ("differs", "pages")]


def test_an_entry_or_a_field_can_be_accepted(serve, bib):
    server = serve("ads", WORKS)
    command = run("check", bib(entry(volume="21", bibfed="accept")))
    assert (command.exit_code, command.stdout, len(server.requests)) == (0, "", 0)
    path = bib(entry(journal="Annals", volume="21", doi=TAILS.doi, bibfed="accept journal"))
    assert outcome(check(path)[0]) == ("differs", "volume")


def test_an_unknown_macro_in_a_title_is_no_alarm(serve, bib):
    serve("ads", WORKS)
    path = bib(entry(title=r"Tidal tails around nearby \dSphs", doi=TAILS.doi))
    assert outcome(check(path)[0]) == ("ok",)


def test_any_format_and_bare_records_can_be_checked(serve, tmp_path):
    serve("ads", WORKS)
    wrong = TAILS.replace(volume="21")
    bibfed.write([wrong], tmp_path / "refs.ris")
    assert list(map(outcome, check(tmp_path / "refs.ris", wrong))) == [("differs", "volume")] * 2
    assert run("check", "-", input=entry(volume="21")).exit_code == 4
    with pytest.raises(bibfed.InputError, match="paths or records, not int"):
        Client().check(7)


def test_requests_are_batched(serve, tmp_path):
    works = [paper(n, title=f"Neutrino study of source number {n}") for n in range(300)]
    server = serve("ads", works)
    cited = [only(each, *["doi"] * (n % 2)) for n, each in enumerate(works)]
    assert {row.verdict for row in check(*cited)} == {"ok"}
    assert len(server.requests) <= 15


def test_the_rows_of_the_contract(serve, bib):
    serve("ads", WORKS)
    path = bib(entry("+k", volume="21"))
    row = json.loads(run("check", path, "--format", "jsonl").stdout)
    difference = {"field": "volume", "given": "21", "found": "12"}
    assert [row[name] for name in ("key", "verdict", "differences", "notes")] == [
        "+k",
        "differs",
        [difference],
        [],
    ]
    (row,) = csv.DictReader(io.StringIO(run("check", path, "-f", "csv").stdout))
    assert (row["key"], row["differences"]) == ("'+k", "volume: 21 → 12")


def test_the_table_has_only_what_needs_attention_and_fits_80_columns(serve, bib, monkeypatch):
    serve("ads", WORKS)
    monkeypatch.setenv("COLUMNS", "80")
    monkeypatch.chdir(bib().parent)
    fine = entry("fine", author="Tanaka, H.", title=TITLES[1], volume="13", pages="77")
    bib(fine, entry(title="Tidal tails around \x1b[2Jdistant dwarf galaxies", doi=TAILS.doi))
    lines = run("check", "refs.bib").stdout.splitlines()
    assert lines[0] == "differs    k  refs.bib:9"
    assert "→ Tidal tails around nearby dwarf" in lines[1]
    assert len(lines) == 3 and all(len(line) <= 80 and "\x1b" not in line for line in lines)


def test_the_results_show_in_a_notebook(serve, bib):
    serve("ads", WORKS)
    rows = check(bib(entry("<b>", volume="21")))
    assert "<b>: differs  volume" in repr(rows)
    assert "&lt;b&gt;" in rows._repr_html_() and "volume: 21 → 12" in rows[:1]._repr_html_()
    pytest.importorskip("pandas")
    assert rows.to_pandas().loc[0, ["verdict", "volume"]].tolist() == ["differs", "12"]


def test_the_example_in_the_sandbox(bib):
    text = (ROOT / "examples" / "refs.bib").read_text()
    assert run("check", "--sandbox", bib(text)).exit_code == 0
    command = run("check", "--sandbox", bib(text.replace("{116}", "{161}")))
    assert command.exit_code == 4
    assert ["volume", "161", "→", "116"] in map(str.split, command.stdout.splitlines())


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["--in-place"], "goes with --fix"),
        (["--fix", "--in-place", "-o", "new.bib"], "either"),
        (["-o", "refs.bib", "-f", "csv"], "would replace"),
        (["-f", "bibtex"], "Cannot write the format"),
    ],
)
def test_options_that_make_no_sense(bib, monkeypatch, arguments, message):
    monkeypatch.chdir(bib(entry()).parent)
    command = run("check", "refs.bib", "--sandbox", *arguments)
    assert command.exit_code == 2 and message in command.stderr


def test_the_pre_commit_hook_runs_on_several_files():
    hook = (ROOT / ".pre-commit-hooks.yaml").read_text()
    program, *arguments = re.search(r"entry: (.*)", hook)[1].split()
    pattern = re.search(r"files: (.*)", hook)[1]
    files = [path for path in (ROOT / "examples").iterdir() if re.search(pattern, path.name)]
    command = run(*arguments, "--sandbox", *files)
    assert (program, command.exit_code, "riess1998" in command.stdout) == ("bibfed", 4, True)
