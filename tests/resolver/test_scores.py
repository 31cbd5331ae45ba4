import pytest

from benchmarks.merging_sets import as_records, half, load, score
from bibfed.resolver import cluster


def _score(rows):
    groups = cluster(as_records(rows)).groups
    return score(rows, ([rows[index]["id"] for index in group.indices] for group in groups))


def test_pairs_are_counted():
    rows = [{"id": key, "cluster": label} for key, label in zip("abcde", "xxxyy", strict=True)]
    assert score(rows, ["ab", "cde"]) == (0.5, 0.5, 0.5, 2)


@pytest.mark.parametrize(("identifiers", "recall"), [(False, 0.97), (True, 0.999)])
@pytest.mark.slow
def test_preprints_and_articles(corpus, identifiers, recall):
    found = _score(load(corpus, "astro_a", identifiers=identifiers))
    assert found.precision >= 0.999
    assert found.recall >= recall


@pytest.mark.parametrize(
    ("name", "recall"), [("atlas", 0.945), ("arxiv_cvpr", 0.945), ("diabetes", 0.98)]
)
@pytest.mark.slow
def test_the_development_half_of_a_split_set(corpus, name, recall):
    found = _score(half(load(corpus, name, identifiers=True), held_out=False))
    assert found.precision >= 0.995
    assert found.recall >= recall


@pytest.mark.slow
def test_unlike_venue_names(corpus):
    assert _score(load(corpus, "dblp_acm", identifiers=False)).f1 >= 0.965


@pytest.mark.parametrize(
    ("name", "f1"),
    [("stroke", 0.993), ("respiratory", 0.98), ("haematology", 0.895), ("digital_work", 0.99)],
)
@pytest.mark.slow
def test_reviews(corpus, name, f1):
    found = _score(load(corpus, name, identifiers=False))
    assert found.f1 >= f1
    assert found.false_pairs <= 2
