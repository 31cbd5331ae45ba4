import pytest

from benchmarks.check import astronomy, hallmark, is_flagged


def flagged(outcomes):
    outcomes = list(outcomes)
    return sum(map(is_flagged, outcomes)) / len(outcomes)


@pytest.mark.slow
def test_corrupted_entries_are_flagged_and_valid_ones_are_not(corpus, tmp_path):
    labelled = hallmark(corpus, tmp_path)
    assert flagged(each for label, each in labelled if label["expect"] == "not_ok") >= 0.95
    assert flagged(each for label, each in labelled if label["expect"] == "ok") <= 0.01


@pytest.mark.slow
def test_twins_pass_and_seeded_faults_do_not(corpus, tmp_path):
    trials = astronomy(corpus, tmp_path, [False, True], step=12)
    for name in ("twins", "twins, no ids"):
        assert flagged(each for _, each in trials[name]) <= 0.02
    passed = {row["id"] for row, each in trials["twins"] if not is_flagged(each)}
    for name in ("journal respelt", "journal respelt, no ids"):
        assert flagged(each for row, each in trials[name] if row["id"] in passed) == 0
    assert flagged(each for name in trials if "fault" in name for _, each in trials[name]) >= 0.98
