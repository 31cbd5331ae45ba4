import subprocess
import sys

import pytest

import bibfed
from bibfed.resolver import cluster, combine, conflict, same_work
from tests.resolver.records import ABSTRACT, TITLE, article, bare, preprint, record, sizes

DOI = "10.1000/a"
OTHER = {"title": "A census of dwarf galaxies", "authors": "Tanaka, H."}


@pytest.mark.parametrize(
    "other",
    [
        bare("10.1000/A"),
        bare("1901.00001v3"),
        bare("pmid:7"),
        bare("2019arXiv190100001O"),
        preprint("Warm oceans", ids=DOI, sources="arxiv"),
        preprint(**OTHER, ids="1901.00001", sources="arxiv"),
        preprint("Warm oceans of icy moons", ids=DOI, keys="typed"),
        article("Gezeitenheizung von Eismonden", ids=DOI),
        record(authors="Tanaka, H.", ids=DOI),
    ],
)
def test_a_shared_identifier_joins(other):
    ours = article(ids=f"{DOI} 1901.00001 pmid:7", sources="ads")
    assert conflict(ours, other) is None
    assert sizes(ours, other, identifiers_only=True) == [2]


@pytest.mark.parametrize(
    ("other", "why"),
    [
        (preprint(ids=f"{DOI} 1901.00002"), "their arXiv ids differ"),
        (preprint(**OTHER, ids=DOI), "their titles and authors differ"),
        (preprint(f"{TITLE}. II", ids=DOI), "the numbers in their titles differ"),
        (article(f"Erratum: {TITLE}. I", pages="300", ids=DOI), "only one is an erratum"),
        (
            article(f"{TITLE}. I (Corrigendum)", pages="3", ids="1901.00001"),
            "only one is an erratum",
        ),
        (preprint(f"Comment on {TITLE}. I", ids=DOI), "only one is a comment"),
        (article("Warm oceans", pages="113-130", ids=DOI), "their titles and pages differ"),
        (preprint("Warm oceans", ids="1901.00001"), "their titles have too little in common"),
        (
            article("Tidal heating of lava planets", volume="901", ids="1901.00001 10.1000/b"),
            "they are different publications",
        ),
        (record("Moons", type="book", ids=DOI), "only one is a whole book"),
        (record("Warm oceans", type="chapter", ids=DOI), "their titles differ"),
        (
            article(f"{TITLE}. I", authors="Abe, H.", pages="3", ids=DOI),
            "their authors and pages differ",
        ),
    ],
)
def test_a_conflict_is_kept_apart_and_reported(other, why):
    ours = article(f"{TITLE}. I", ids=f"{DOI} 1901.00001")
    assert conflict(ours, other) == conflict(other, ours) == why
    works = bibfed.merge([ours, other])
    assert works == [ours, other]
    (pair,) = works.conflicts
    assert {pair.first, pair.second} == {ours, other}
    assert pair.reason.endswith(f", but {why}")
    assert not works.doubtful


def test_a_collaborations_boilerplate_does_not_vouch_for_a_pasted_identifier():
    group = {"authors": "Orion Collaboration", "ids": "1901.00001"}
    ours = article("Charm production in forward jets with the Orion detector", **group)
    other = preprint("Lifetime of a heavy strange baryon with the Orion detector", **group)
    assert conflict(ours, other) == "their titles have too little in common"


@pytest.mark.parametrize(
    ("other", "why"),
    [
        (
            preprint("Tidal tails of dwarf galaxies in eccentric haloes", ids=DOI, keys="k"),
            "too little in common",
        ),
        (
            article("Warm oceans", venue="Icarus", volume=None, pages=None, ids=DOI),
            "titles and venues differ",
        ),
    ],
)
def test_one_teams_papers_do_not_fuse_on_a_pasted_identifier(other, why):
    assert conflict(article(ids=DOI), other).endswith(why)


def test_a_preprint_that_names_a_collaborations_doi_stays_apart():
    theirs = article("Lattice gauge theory", authors="Orion Collaboration", ids=DOI)
    assert len(bibfed.merge([theirs, preprint(ids=f"1901.00001 {DOI}")]).conflicts) == 1


def test_an_abstract_vouches_for_a_title_that_was_replaced():
    ours, other = article(ids=DOI), preprint("Warm oceans", ids=DOI)
    assert conflict(ours.replace(abstract=ABSTRACT), other.replace(abstract=ABSTRACT)) is None


def test_a_placeholder_title_is_no_other_title():
    assert conflict(article(ids=DOI), preprint("TBD", ids=DOI)) is None


def test_a_word_like_correction_makes_no_erratum():
    ours = article("Correction of tidal drift in icy moons", ids=DOI)
    assert conflict(ours, preprint("Tidal drift in icy moons", ids=DOI)) is None


def test_identifiers_join_transitively():
    records = [bare("1901.00001"), bare("10.1000/z"), bare(DOI), bare(f"{DOI} 1901.00001")]
    assert [(group.indices, group.reasons) for group in cluster(records).groups] == [
        ((0, 2, 3), ("same DOI 10.1000/a", "same arXiv id 1901.00001")),
        ((1,), ()),
    ]


def test_a_doi_that_two_preprints_claim_goes_to_the_closer_title():
    right = preprint(ids=f"{DOI} 1901.00002")
    works = bibfed.merge([preprint("A", ids=f"{DOI} 1901.00001"), right, article(ids=DOI)])
    assert [(work.arxiv, work.venue is None) for work in works] == [
        ("1901.00001", True),
        ("1901.00002", False),
    ]


def test_a_wrong_doi_on_a_preprint_does_not_join_two_articles():
    other = article("Warm oceans", volume="3", ids="10.1000/wrong")
    draft = preprint(ids="1901.00001 10.1000/wrong")
    works = bibfed.merge([draft, article(ids=f"1901.00001 {DOI}"), other])
    assert [work.doi for work in works] == [DOI, "10.1000/wrong"]
    assert len(works.conflicts) == 1


def test_a_merged_record_is_judged_by_its_members_and_what_it_gained():
    merged = combine([article(ids=DOI), preprint(ids="1901.00001")])
    assert conflict(merged, preprint(ids=f"{DOI} 1901.00002")) == "their arXiv ids differ"
    gained = merged.replace(identifiers=merged.identifiers + bare("pmid:7").identifiers)
    assert sizes(gained, bare("pmid:7")) == [3]


def test_hits_with_arxiv_ids_do_not_load_rapidfuzz():
    code = (
        "import sys, bibfed as b\n"
        "ids = [b.Identifier.parse(f'1901.0000{n}') for n in (1, 2, 2)]\n"
        "works = b.merge(b.Record(title='Moons', identifiers=[each]) for each in ids)\n"
        "print(len(works), 'rapidfuzz' in sys.modules)"
    )
    assert subprocess.check_output([sys.executable, "-c", code], text=True).split() == [
        "2",
        "False",
    ]


@pytest.mark.parametrize("shared", ["1901.00001", "2020ApJ...900..101O"])
@pytest.mark.parametrize("title", [OTHER["title"], None])
def test_a_mistyped_identifier_in_a_file_is_a_conflict(shared, title):
    ours, other = article(ids=shared), preprint(title, authors="Tanaka, H.", ids=shared)
    ours, other = ours.replace(sources="ads"), other.replace(sources="arxiv")
    assert sizes(ours, other) == [2]
    works = bibfed.merge([ours, other.replace(keys=["typed"])])
    assert len(works) == 2
    assert works.conflicts[0].reason.endswith("authors differ")


def test_a_mistyped_identifier_does_not_join_through_a_third_record():
    typed = preprint(**OTHER, ids="1901.00001", keys=["typed"])
    assert sizes(typed, bare(f"1901.00001 {DOI}"), article(ids=DOI)) == [2, 1]


@pytest.mark.parametrize("authors", ["Moreau, Z.", "Orion Collaboration", "田中, 宏", ""])
def test_an_entry_without_a_title_joins_unless_its_authors_are_strangers(authors):
    assert sizes(article(ids=DOI), record(None, authors, ids=DOI, keys=["typed"])) == [2]


def test_hits_that_all_have_arxiv_ids_are_still_joined_on_them():
    hits = [preprint(ids=f"1901.0000{number}") for number in (1, 2, 1)]
    assert [group.indices for group in cluster(hits).groups] == [(0, 2), (1,)]
    assert [group.indices for group in cluster(hits[:2]).groups] == [(0,), (1,)]


def test_a_merged_hit_is_compared_by_its_member_without_an_arxiv_id():
    merged = combine([preprint("Warm oceans", ids="1901.00001"), article(ids="pmid:7")])
    hidden = merged.replace(identifiers=bare("1901.00001").identifiers)
    assert sizes(hidden, bare("pmid:7"), identifiers_only=True) == [3]


def test_a_bare_doi_goes_to_the_article_and_not_its_erratum():
    for key in "az":
        erratum = article(f"Erratum: {TITLE}", pages="300", ids=DOI, keys=key)
        works = bibfed.merge([bare(DOI), article(ids=DOI, keys="m"), erratum])
        assert works[0].title == TITLE


def test_a_note_of_a_correction_on_the_same_page_is_no_erratum():
    assert conflict(article(ids=DOI), article(f"{TITLE} (Corrigendum)", ids=DOI)) is None


def test_two_publications_with_one_arxiv_id_and_nothing_else_in_common():
    found = conflict(article(ids="1901.00001"), article(**OTHER, ids="1901.00001"))
    assert found == "their titles and authors differ"


@pytest.mark.parametrize(
    ("other", "same"),
    [
        (preprint("Warm oceans of icy moons", ids=DOI), True),
        (preprint("Warm oceans", ids=DOI), False),
        (article(**OTHER, ids=DOI, keys="k"), False),
        (article(), False),
        (article(keys="other"), False),
        (article(keys="k"), True),
        (record(authors="", keys="k"), True),
        (preprint(keys="k"), True),
        (article(year=2021, keys="k"), False),
        (article(pages="113-130", keys="k"), False),
        (article(authors="Abe, H.", keys="k"), False),
        (article(f"{TITLE} today", keys="k"), False),
        (article(ids="10.1000/b", keys="k"), False),
    ],
)
def test_records_that_go_by_one_identifier_or_key(other, same):
    ours = article(ids=DOI, keys="k")
    assert same_work(ours, other) is same_work(other, ours) is same
