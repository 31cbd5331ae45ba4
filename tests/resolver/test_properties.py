import gc
from collections import Counter

from hypothesis import given, settings
from hypothesis import strategies as st

import bibfed
from tests.resolver.records import TEAM, TITLE, record

# Few values for each field, so that most records collide with some other in some way.
_TITLES = [TITLE, TITLE, f"{TITLE} II", f"{TITLE} today", f"Erratum: {TITLE}", "Editorial", None]
_IDS = ["1901.00001", "1901.00002", "10.1000/a", "10.1000/b", "2020ApJ...900..101O", "pmid:7"]
bibliographies = st.lists(
    st.builds(
        record,
        title=st.sampled_from(_TITLES),
        authors=st.sampled_from([TEAM, TEAM, "Okafor, A.", "Orion Collaboration", "Abe, H.", ""]),
        year=st.sampled_from([2020, 2019, None]),
        ids=st.lists(st.sampled_from(["", "", *_IDS]), max_size=2).map(" ".join),
        type=st.sampled_from([None, "article", "preprint", "inproceedings"]),
        venue=st.sampled_from([None, "ApJ", "Astrophysical Journal", "Icarus"]),
        volume=st.sampled_from([None, "900", "3"]),
        pages=st.sampled_from([None, "101-112", "7"]),
        sources=st.sampled_from([(), ("a",), ("b",)]),
    ),
    min_size=3,
    max_size=9,
)
preferences = st.sampled_from(["published", "preprint"])


@given(bibliographies, preferences, st.randoms(use_true_random=False))
def test_input_order_does_not_matter(records, prefer, random):
    works = bibfed.merge(records, prefer=prefer)
    shuffled = bibfed.merge(random.sample(records, len(records)), prefer=prefer)
    assert Counter(shuffled) == Counter(works)
    assert (shuffled.doubtful, shuffled.conflicts) == (works.doubtful, works.conflicts)


@given(bibliographies, preferences)
def test_merging_twice_changes_nothing(records, prefer):
    works = bibfed.merge(records, prefer=prefer)
    assert bibfed.merge(works, prefer=prefer) == works


@given(bibliographies)
def test_nothing_is_lost_and_every_join_has_a_reason(records):
    works = bibfed.merge(records)
    assert Counter(each for work in works for each in work.members or [work]) == Counter(records)
    for work in works:
        assert bool(work.reasons) == bool(work.members)
        assert all(work.has(each) for member in work.members for each in member.identifiers)


@settings(max_examples=50)
@given(st.lists(st.text("aI1 .-[](){}\\<>$&é٣²", max_size=12), min_size=5, max_size=5))
def test_any_text_can_be_compared(texts):
    title, authors, venue, volume, pages = texts
    odd = record(title, authors, venue=venue, volume=volume, pages=pages, ids="10.1000/a")
    others = [odd.replace(identifiers=(), venue=title), record(venue, ids="10.1000/a")]
    assert sum(len(work.members) or 1 for work in bibfed.merge([odd, odd, *others])) == 4


def test_the_garbage_collector_is_left_as_it_was_and_with_nothing_to_do():
    records = [record(), record(TITLE.replace("heating", "heatng")), record(f"{TITLE} II")]
    bibfed.merge(records)
    assert gc.isenabled()
    gc.disable()
    try:
        garbage = []
        # The count is the whole process's, so an earlier test's thread may add to one of them.
        for _ in range(5):
            bibfed.merge(records)
            garbage.append(gc.collect())
        assert (gc.isenabled(), min(garbage)) == (False, 0)
    finally:
        gc.enable()
