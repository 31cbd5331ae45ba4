"""Objections: what keeps two records without a shared identifier apart, whatever else agrees."""

from __future__ import annotations

from bibfed.resolver import publication
from bibfed.resolver.authors import Agreement, compare_authors, only_a_collaboration
from bibfed.resolver.features import Features
from bibfed.resolver.publication import (
    Publication,
    same_start,
    same_volume,
    venues_agree,
    years_apart,
)
from bibfed.resolver.report_numbers import share_a_number, share_a_series
from bibfed.resolver.titles import compare_titles, numbered_apart

SCHEME_NAMES = {"arxiv": "arXiv id", "doi": "DOI", "bibcode": "bibcode"}
# A title of fewer words may well be used twice by the same people.
_DISTINCTIVE = 3
_HAS_PREPRINTS = (publication.ARTICLE, publication.PROCEEDINGS, publication.REPORT)


def objection(a: Features, b: Features) -> str | None:
    """Why two records cannot be one work. A missing value is never an objection."""
    return identity_objection(a, b) or _place_objection(a, b)


def identity_objection(a: Features, b: Features) -> str | None:
    """The objections that no slip in a citation explains: identifiers, series and notices."""
    if scheme := differing_scheme(a, b):
        return f"their {SCHEME_NAMES.get(scheme, f'{scheme} identifier')}s differ"
    if numbered_apart(a.title, b.title):
        return "the numbers in their titles differ"
    if same_start(a.publication, b.publication):
        return None
    if _report_numbers_differ(a.publication, b.publication):
        return "their report numbers differ"
    return differing_notice(a, b) if a.record.title and b.record.title else None


def _place_objection(a: Features, b: Features) -> str | None:
    """Why two records did not appear in the same place."""
    ours, theirs = a.publication, b.publication
    found = None if ours.is_draft or theirs.is_draft else _printed_apart(a, b)
    # An equal volume and page outweighs the type and venue, on which catalogues disagree.
    if not found and not same_start(ours, theirs):
        if not _kinds_agree(ours, theirs):
            return "their kinds differ: {} and {}".format(*sorted((ours.kind, theirs.kind)))
        if ours.venue and theirs.venue and not _same_outlet(ours, theirs):
            found = "their venues differ"
    return None if found and _is_outvoted(a, b) else found


def _is_outvoted(a: Features, b: Features) -> bool:
    """Whether title and authors agree, and one place was cited in two ways or with one slip."""
    ours, theirs = a.publication, b.publication
    if not (
        publication.prints_the_meeting(ours, theirs)
        or publication.is_reprinted_abstract(ours, theirs)
        or _one_field_differs(a, b)
    ):
        return False
    return (
        min(len(a.title.words), len(b.title.words)) >= _DISTINCTIVE
        and compare_titles(a.title, b.title).equivalent
        and compare_authors(a.authors, b.authors) >= Agreement.LEAD
        and not (a.is_column or b.is_column)
    )


def _one_field_differs(a: Features, b: Features) -> bool:
    """Whether of year, venue, volume and pages all but the volume, or all but the pages, agree."""
    ours, theirs = a.publication, b.publication
    if ours.year != theirs.year or a.notice != b.notice:
        return False
    if ours.kind == theirs.kind == publication.PROCEEDINGS and same_volume(ours, theirs):
        return ours.volume != ours.year  # The book and its series name one volume.
    if not venues_agree(ours, theirs):
        return False
    if not same_volume(ours, theirs):
        # A letter's L10 is not its article's page 10.
        letters = sum((each.record.pages or "").startswith("L") for each in (a, b))
        same_page = ours.first_page == theirs.first_page and letters != 1
        return (ours.first_page or 0) > 1 and same_page
    # A journal also prints a paper's abstract and its erratum, but not at the paper's length.
    return publication.page_and_number(ours, theirs) or (
        publication.same_length(ours, theirs)
        and compare_authors(a.authors, b.authors) == Agreement.FULL
        and not only_a_collaboration(a.authors, b.authors)
    )


def _report_numbers_differ(a: Publication, b: Publication) -> bool:
    """Whether they are two reports. A paper may have a number from each author's institution."""
    if not a.numbers or not b.numbers or share_a_number(a.numbers, b.numbers):
        return False
    return publication.REPORT in (a.kind, b.kind) or share_a_series(a.numbers, b.numbers)


def differing_scheme(a: Features, b: Features) -> str | None:
    """A scheme in which both have identifiers and share none."""
    for scheme, ours in a.exclusive_ids.items():
        if scheme in b.exclusive_ids and set(ours).isdisjoint(b.exclusive_ids[scheme]):
            return scheme.removeprefix("preprint ")
    return None


def differing_notice(a: Features, b: Features) -> str | None:
    """The objection that only one of the two is an erratum, comment or reply."""
    if a.notice == b.notice:
        return None
    return f"only one is {min(filter(None, (a.notice, b.notice)))}"


def _printed_apart(a: Features, b: Features) -> str | None:
    """Which of volume, pages, year or issue shows two publications to be different."""
    ours, theirs = a.publication, b.publication
    if publication.volumes_differ(ours, theirs):
        return "their volumes differ"
    if publication.pages_differ(ours, theirs):
        return "their pages differ"
    if years_apart(ours, theirs) > (2 if same_start(ours, theirs) else 1):
        return "their years differ"
    # Issue numbers are often wrong, so they count only where they alone tell papers apart.
    if publication.issues_differ(ours, theirs) and (
        a.is_column or b.is_column or _restarts_each_issue(ours, theirs)
    ):
        return "their issues differ"
    return None


def _restarts_each_issue(a: Publication, b: Publication) -> bool:
    """Whether these look like two papers in a journal that starts each issue on page 1."""
    ends = {a.last_page, b.last_page} - {None}
    return a.first_page is not None and a.first_page < 10 and len(ends) == 2


def _kinds_agree(a: Publication, b: Publication) -> bool:
    """Whether one work can be of both kinds, as a preprint and an article can."""
    kinds = {a.kind, b.kind}
    if len(kinds) == 1 or (a.is_draft and b.is_draft):
        return True
    if a.is_draft or b.is_draft:
        untyped_copy = publication.UNPLACED in kinds and not years_apart(a, b)
        return untyped_copy or not kinds.isdisjoint(_HAS_PREPRINTS)
    return same_volume(a, b) or venues_agree(a, b)


def _same_outlet(a: Publication, b: Publication) -> bool:
    """Whether the venues agree, by name or, as names vary, by an equal volume or pages."""
    same_number = same_volume(a, b) and a.volume != a.year
    same_late_page = (a.first_page or 0) > 10 and a.first_page == b.first_page
    return same_number or same_late_page or publication.same_range(a, b) or venues_agree(a, b)
