import pytest

from bibfed.resolver import combine, describes
from tests.resolver.records import TITLE, article, preprint, record

OTHER = "Protein folding under pressure"


@pytest.mark.parametrize(
    "entry",
    [
        record(),
        record(authors=""),
        record(authors="Abe, H."),
        record("Tidal heating"),
        record("On the heating of moons by tides", "Okafor, A."),
        record(OTHER),
        record(None, "Okafor, A."),
        record(None, ""),
        record(None, "Orion Collaboration"),
        article("Tidal heating of small moons in eccentric orbits", volume="1", pages="7-9"),
    ],
    ids=repr,
)
def test_an_entry_may_be_sparse_or_of_an_earlier_version(entry):
    assert describes(entry.replace(keys=["k"]), article())


@pytest.mark.parametrize(
    "entry",
    [
        record(OTHER, "Abe, H."),
        record(OTHER, "Okafor, A."),
        record(OTHER, ""),
        article(OTHER, volume="3", pages="7"),
        record("Tidal heating of exoplanets", "Abe, H."),
        record(None, "Abe, H."),
        record(f"Erratum: {TITLE}"),
        record(type="erratum"),
        record(f"Comment on {TITLE}"),
    ],
    ids=repr,
)
def test_an_entry_of_another_work(entry):
    assert not describes(entry.replace(keys=["k"]), article())


def test_another_part_of_a_series():
    assert not describes(record(f"{TITLE} I"), article(f"{TITLE} II"))


def test_any_version_may_fit():
    assert describes(record(OTHER, "Okafor, A."), combine([article(), preprint(OTHER)]))


def test_an_entry_does_not_vouch_for_itself():
    entry = record(OTHER, "Abe, H.", keys=["k"])
    assert not describes(entry, combine([article(), entry]))
    assert describes(entry, entry)
