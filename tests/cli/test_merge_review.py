import json
from pathlib import Path

import pytest
from click.testing import CliRunner

import bibfed
from bibfed.cli import main, review
from bibfed.formats.decisions import read_decisions
from tests.resolver.records import article, preprint

ANSWERS = Path("bibfed-decisions.txt")
FLUX = "Limits on the {} flux with the VEGA observatory"
AGES = "Chemical abundances and ages of red giants in {}"
RECORDS = [
    preprint(FLUX.format("photon"), keys="a1"),
    article(FLUX.format("proton"), keys="a2"),
    preprint(AGES.format("Fornax"), keys="b1"),
    article(AGES.format("Sculptor"), pages="7", keys="b2"),
]


@pytest.fixture(autouse=True)
def _file(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("COLUMNS", "140")
    bibfed.write(RECORDS, "refs.jsonl")


def merge(*options, typed=None):
    arguments = ["merge", "refs.jsonl", "-f", "jsonl", *options]
    return CliRunner().invoke(main, arguments, typed, catch_exceptions=False)


def groups(result):
    return sorted(sorted(json.loads(line)["keys"]) for line in result.stdout.splitlines())


def test_the_summary_counts_what_may_need_checking():
    bibfed.write([*RECORDS, RECORDS[1].replace(keys="copy")], "refs.jsonl")
    summary = "1 join without a shared identifier; 2 doubtful pairs.\n4 works from 5 records.\n"
    assert merge().stderr.endswith(summary)


def test_answers_are_honoured_by_later_runs_and_in_python():
    result = merge("--review", typed="what\nn\nY\n")
    assert "[photon]" in result.stderr and "[proton]" in result.stderr
    assert groups(result) == groups(merge()) == [["a1"], ["a2"], ["b1", "b2"]]
    assert "no pair to review" in merge("--review").stderr
    works = bibfed.merge(RECORDS, decisions=read_decisions(ANSWERS))
    assert (len(works), works.doubtful) == (3, [])


@pytest.mark.parametrize("typed", ["s\n\n", "q\ny\n", ""])
def test_a_pair_without_an_answer_stays_doubtful(typed):
    result = merge("--review", typed=typed)
    assert (result.exit_code, len(groups(result)), ANSWERS.exists()) == (0, 4, False)
    assert "2 doubtful pairs" in result.stderr


def test_answers_survive_an_interrupt(monkeypatch):
    replies = ["yes"]

    def ask():
        if not replies:
            raise KeyboardInterrupt
        return replies.pop()

    monkeypatch.setattr(review, "_ask", ask)
    assert merge("--review", "-o", "out.jsonl").exit_code == 130
    assert not Path("out.jsonl").exists()
    assert groups(merge()) == [["a1", "a2"], ["b1"], ["b2"]]


def test_a_pair_that_answers_have_settled_is_not_asked():
    three = [article(volume=f"90{n}", pages=f"{n}1", keys=f"k{n}") for n in (1, 2, 3)]
    bibfed.write(
        [each.replace(venue=f"Journal {'ABC'[n]}") for n, each in enumerate(three)], "refs.jsonl"
    )
    result = merge("--review", typed="y\ny\nn\n")
    assert (len(groups(result)), len(read_decisions(ANSWERS))) == (1, 2)


def test_records_without_keys_and_with_markup_can_be_reviewed():
    odd = [each.replace(keys=(), venue=each.venue and "[/red] \x1b[2J") for each in RECORDS[:2]]
    bibfed.write(odd, "refs.jsonl")
    result = merge("--review", "--decisions", "mine.txt", typed="yes\n")
    assert "[/red]" in result.stderr and "\x1b" not in result.stderr
    assert len(groups(merge("--decisions", "mine.txt"))) == 1


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_a_file_written_by_hand_is_read_and_added_to(encoding):
    ANSWERS.write_bytes("# Zoé's\r\n\r\nYES\ta1  a2 # sure\r\nno gone a1".encode(encoding))
    assert groups(merge("--review", typed="y\n")) == [["a1", "a2"], ["b1", "b2"]]
    assert (len(read_decisions(ANSWERS)), ANSWERS.read_text("utf-8")[:7]) == (3, "# Zoé's")


def test_a_bad_or_missing_file_is_an_error():
    ANSWERS.write_text("yes a1 a2\nmaybe b1 b2\n")
    for options, message in (
        ((), "txt:2: expected yes or no"),
        (("--decisions", "x"), "Cannot read x"),
    ):
        result = merge(*options)
        assert (result.exit_code, result.stdout) == (2, "")
        assert message in result.stderr
