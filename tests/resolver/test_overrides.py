import pytest

import bibfed
from bibfed import InputError
from bibfed.resolver import Decision
from tests.resolver.records import article, bare, preprint, record, sizes

DRAFT = preprint(keys="draft", ids="1901.00001")
PAPER = article(keys="paper", ids="10.1000/a")
STRANGER = record("A census of dwarf galaxies", "Tanaka, H.", keys="census", ids="1901.00002")


def test_force_joins_against_every_rule_and_says_so():
    (work,) = bibfed.merge([DRAFT, STRANGER], force=[("draft", "https://arxiv.org/abs/1901.00002")])
    assert work.reasons == ("forced: 'draft' and 'https://arxiv.org/abs/1901.00002'",)


def test_forbid_holds_through_other_records_and_leaves_no_doubt():
    link = bare("1901.00001 10.1000/a")
    assert sizes(DRAFT, PAPER, link) == [3]
    for pair in (("draft", "paper"), ("1901.00001", "doi:10.1000/A")):
        works = bibfed.merge([DRAFT, PAPER, link], forbid=[pair])
        assert sorted(work.keys for work in works) == [("draft",), ("paper",)]
        assert works.doubtful == works.conflicts == []


def test_forbid_parts_entries_that_share_a_key():
    assert sizes(PAPER, PAPER, forbid=[("paper", "paper")]) == [1, 1]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"force": [("draft", "papre")]}, "no record has .* Did you mean 'paper'"),
        ({"forbid": [("draft", "10.1000/none")]}, "Cannot forbid '10.1000/none'"),
        ({"forbid": [("draft", "1901.00001")]}, "the same record"),
        ({"force": ("draft", "paper")}, "takes pairs"),
        ({"force": [("draft", "paper")], "forbid": [("paper", "draft")]}, "forbidden"),
        (
            {"force": [("draft", "census"), ("census", "paper")], "forbid": [("draft", "paper")]},
            "would join 'draft' and 'paper'",
        ),
        ({"decisions": "answers.txt"}, "read_decisions"),
        ({"prefer": "newest"}, "'published' or 'preprint'"),
    ],
)
def test_bad_options(options, message):
    with pytest.raises(InputError, match=message):
        bibfed.merge([DRAFT, PAPER, STRANGER], **options)


@pytest.mark.parametrize("given", ["refs.bib", [[PAPER]], None])
def test_only_records_can_be_merged(given):
    with pytest.raises(InputError, match="list of records"):
        bibfed.merge(given)


def test_a_yes_joins_the_copies_of_both_records():
    letter = article(venue="Nature", volume="580", pages="7-9")
    copies = [article(keys="a"), article(keys="b"), letter.replace(keys="c"), letter]
    (work,) = bibfed.merge(copies, decisions=[Decision.about(copies[0], copies[2], True)])
    assert "confirmed in review" in work.reasons


def test_a_no_lets_the_rival_win():
    letter = article(venue="Nature", volume="580", pages="7-9")
    assert sizes(DRAFT, PAPER, letter) == [1, 1, 1]
    assert sizes(DRAFT, PAPER, letter, decisions=[Decision.about(DRAFT, letter, False)]) == [2, 1]


def test_an_answer_finds_its_records_by_more_than_their_keys():
    twins = [each.replace(keys="same") for each in (PAPER, STRANGER, record("Comets", "Abe, H."))]
    yes = Decision.about(twins[0], twins[1], True)
    assert sizes(*twins, decisions=[yes]) == [2, 1]
    assert sizes(twins[0], twins[2], decisions=[yes]) == [1, 1]


def test_the_last_answer_counts_and_the_options_outrank_it():
    yes, no = Decision("paper", "census", True), Decision("1901.00002", "paper", False)
    assert sizes(PAPER, STRANGER, decisions=[no, yes]) == [2]
    assert sizes(PAPER, STRANGER, decisions=[yes, no]) == [1, 1]
    assert sizes(PAPER, STRANGER, decisions=[yes], forbid=[("paper", "census")]) == [1, 1]
    assert sizes(PAPER, STRANGER, decisions=[no], force=[("paper", "census")]) == [2]


def test_a_no_does_not_split_a_merged_record():
    (work,) = bibfed.merge([DRAFT, PAPER])
    assert sizes(work, article(), decisions=[Decision.about(DRAFT, PAPER, False)]) == [3]
