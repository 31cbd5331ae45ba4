from itertools import permutations

import pytest

import bibfed
from bibfed import Author, Link, Record
from bibfed.resolver import combine
from tests.resolver.records import TITLE, article, bare, preprint, record

DRAFT = preprint(
    "Tides on icy moons",
    ids="1901.00001v2 10.1000/typo 2019arXiv190100001O",
    sources="server",
    categories=("astro-ph.EP",),
    primary_category="astro-ph.EP",
    links=(Link("https://example.org/draft.pdf", "pdf"),),
    citation_count=3,
    extra={"server": {"licence": "CC0"}},
)
PAPER = article(
    authors="Okafor, A.",
    more_authors=True,
    ids="1901.00001 10.1000/a 2020ApJ...900..101O 2020ApJ...tmp....7O",
    sources="index",
    links=(Link("https://example.org/paper.pdf", "pdf"), Link("https://example.org/paper")),
    citation_count=40,
    refereed=True,
)


def test_each_field_comes_from_the_version_that_knows_best():
    work = combine([DRAFT, PAPER], ["why"])
    assert (work.title, work.year, work.type, work.volume) == (TITLE, 2020, "article", "900")
    assert (work.authors, work.more_authors) == (DRAFT.authors, False)
    assert (work.pdf_url, work.url) == (DRAFT.pdf_url, PAPER.url)
    assert (work.categories, work.citation_count) == (DRAFT.categories, 40)
    assert (work.published_version, work.preprint_version) == (PAPER, DRAFT)
    assert (work.sources, work.reasons) == (("index", "server"), ("why",))
    assert work.extra["server"]["licence"] == "CC0"
    givers = [work.provenance[name] for name in ("venue", "date", "authors", "categories")]
    assert givers == ["index", "index", "server", "server"]
    assert Record.from_dict(work.to_dict()) == work


def test_identifiers_come_preferred_first_in_any_order():
    for records in permutations([DRAFT, PAPER, bare("2020ApJ...tmp....7O")]):
        assert [str(each) for each in combine(records).identifiers] == [
            "1901.00001v2",
            "10.1000/a",
            "10.1000/typo",
            "2020ApJ...900..101O",
            "2020ApJ...tmp....7O",
            "2019arXiv190100001O",
        ]


def test_a_former_bibcode_follows_the_current_one():
    current = bare("2020ApJ...900..101O 2020ApJ...900..101A")
    assert combine([article(ids="2020ApJ...900..101A"), current]).bibcode == current.bibcode


def test_the_preprint_can_be_cited_and_the_choice_undone():
    published = bibfed.merge([DRAFT, PAPER])
    (work,) = bibfed.merge(published, prefer="preprint")
    assert (work.title, work.year, work.type) == (DRAFT.title, 2019, "preprint")
    assert (work.venue, work.volume, work.pages, work.refereed) == (None,) * 4
    assert work.published_version == PAPER
    assert bibfed.merge([DRAFT, PAPER], prefer="preprint") == [work]
    assert bibfed.merge([work]) == published


def test_a_bare_entry_does_not_pass_for_the_published_version():
    assert combine([DRAFT, record(type="other")]).type == "preprint"


def test_one_record_comes_back_as_it_is_and_members_stay_flat():
    assert combine([PAPER]) is PAPER
    work = combine([combine([DRAFT, PAPER], ["first"]), bare("pmid:7")], ["second"])
    assert [len(member.members) for member in work.members] == [0, 0, 0]
    assert work.reasons == ("first", "second")


def test_the_fullest_list_gains_affiliations_and_orcids():
    known = Author("Okafor", "A.", affiliations=("Lagos",), orcid="0000-0002-1825-0097")
    work = combine([DRAFT, PAPER.replace(authors=(known,))])
    assert work.authors[0] == Author("Okafor", "Ada", None, known.affiliations, known.orcid)
    assert work.authors[1:] == DRAFT.authors[1:]


def test_a_preprints_leftovers_do_not_contradict_the_article():
    leftovers = {"TYPE": "misc", "note": "submitted", "file": "moons.pdf"}
    entry = preprint(keys="old", extra={"bibtex": leftovers})
    copy = article(keys="new", extra={"bibtex": {"issn": "1234-5678"}})
    work = combine([entry, copy])
    assert dict(work.extra["bibtex"]) == {"issn": "1234-5678", "file": "moons.pdf"}
    assert (work.keys, work.provenance["venue"]) == (("new", "old"), "new")
    assert combine([entry, copy], prefer="preprint").extra == entry.extra


def test_merged_is_a_sequence():
    works = bibfed.merge(iter([DRAFT, PAPER, bare("pmid:7")]))
    assert works == list(works) == works[:]
    assert repr(works) == "<Merged works=2 records=3 doubtful=0 conflicts=0>"
    assert bibfed.merge([]) == []


def test_the_readers_own_fields_are_added_up():
    first = {"annote": "A", "file": ":a.pdf:PDF", "groups": "x, y", "bdsk-file-1": "one"}
    second = {"annote": "B", "file": ":b.pdf:PDF", "groups": "y, z", "bdsk-file-1": "two"}
    work = combine(
        [
            article(keys=["a"], extra={"bibtex": first | {"note": "N"}, "ris": {"N1": ["p"]}}),
            article(keys=["b"], extra={"bibtex": second | {"note": "M"}, "ris": {"N1": ["q"]}}),
            preprint(keys=["c"], extra={"bibtex": {"annote": "A", "note": "Longer proofs"}}),
            preprint(keys=["d"], extra={"bibtex": {"note": "submitted to ApJ"}}),
        ]
    )
    assert work.extra["bibtex"] == {
        "annote": "A; B; Longer proofs",
        "file": ":a.pdf:PDF;:b.pdf:PDF",
        "groups": "x, y, z",
        "bdsk-file-1": "one",
        "bdsk-file-2": "two",
        "note": "N; M",
    }
    assert work.extra["ris"]["N1"] == ("p", "q")


def test_a_note_in_a_list_is_kept_unless_it_is_the_preprints_status():
    draft = preprint(keys="a", extra={"ris": {"N1": ["submitted", "Longer proofs"]}})
    assert combine([draft, article(keys="b")]).extra["ris"]["N1"] == ("Longer proofs",)


def test_the_preprint_fills_no_gap_in_the_articles_citation():
    work = combine([preprint(publisher="Moon Server", pages="1-30"), article(pages=None)])
    assert (work.publisher, work.pages) == (None, None)


def test_not_refereed_is_a_value():
    assert combine([article(refereed=False), preprint()]).refereed is False


def test_the_latest_version_is_kept():
    versions = [preprint(ids="1901.00001v1", keys="a"), preprint(ids="1901.00001v3", keys="b")]
    assert combine(versions).identifiers[0].version == 3


def test_an_early_access_record_does_not_give_the_pages():
    early = article(ids="2020ApJ...tmp....7O", pages="7", issue="1")
    assert combine([early, article(ids="2020ApJ...900..101O")]).pages == "101-112"


def test_namesakes_gain_no_orcid():
    known = Author("Wang", "J.", orcid="0000-0002-1825-0097")
    work = combine([preprint(authors="Wang, Jun; Wang, Jie"), Record(authors=[known])])
    assert [each.orcid for each in work.authors] == [None, None]


def test_nothing_cannot_be_combined():
    with pytest.raises(bibfed.InputError, match="no records"):
        combine([])


@pytest.mark.parametrize(
    ("pages", "fullest"),
    [
        (("101", "101-112"), "101-112"),
        (("101-12", "101-112"), "101-112"),
        (("101-+", "101-112"), "101-112"),
        (("Suppl-22", "S14-S22"), "S14-S22"),
        (("101", "7-19"), "101"),
    ],
)
def test_the_fullest_page_range_is_taken(pages, fullest):
    work = combine(
        [article(pages=pages[0], issue="2", keys="a"), article(pages=pages[1], keys="b")]
    )
    assert work.pages == fullest


@pytest.mark.parametrize("damaged", ["10.1000/ab12", "10.1000/ab-12/abstract", "10.1000/ab%2D12"])
def test_a_well_formed_doi_comes_before_a_damaged_one(damaged):
    first = article(issue="2").replace(identifiers=[bibfed.Identifier("doi", damaged)])
    assert combine([first, article(ids="10.1000/ab-12")]).doi == "10.1000/ab-12"


def test_unknown_sections_of_extra_are_carried_through():
    draft = preprint(keys="a", extra={"own": {"comment": "A", "shelf": 1}, "other": {"x": 2}})
    work = combine([draft, article(keys="b", extra={"own": {"comment": "B"}})])
    assert work.extra == {"own": {"comment": "B", "shelf": 1}, "other": {"x": 2}}


def test_a_doi_keeps_the_capitals_that_one_source_lowered():
    lowered = article(ids="10.1103/physrevd.1.2", abstract="Fuller.")
    (work,) = bibfed.merge([lowered, article(ids="10.1103/PhysRevD.1.2")])
    assert work.doi == "10.1103/PhysRevD.1.2"
