"""Objections: what keeps two records without a shared identifier apart, whatever else agrees."""

from __future__ import annotations

from bibfed.resolver import publication
from bibfed.resolver.authors import Agreement, compare_authors
from bibfed.resolver.features import Features
from bibfed.resolver.publication import (
    Publication,
    same_start,
    same_volume,
    venues_agree,
    years_apart,
)
from bibfed.resolver.titles import numbered_apart

SCHEME_NAMES = {"arxiv": "arXiv id", "doi": "DOI", "bibcode": "bibcode"}
_HAS_PREPRINTS = (publication.ARTICLE, publication.PROCEEDINGS, publication.REPORT)


def objection(a: Features, b: Features) -> str | None:
    """Why two records cannot be one work. A missing value is never an objection."""
    ours, theirs = a.publication, b.publication
    if scheme := differing_scheme(a, b):
        return f"their {SCHEME_NAMES.get(scheme, f'{scheme} identifier')}s differ"
    if not ours.is_draft and not theirs.is_draft and (found := _printed_apart(a, b)):
        return found
    if numbered_apart(a.title, b.title):
        return "the numbers in their titles differ"
    # An equal volume and page outweighs the type and venue, on which catalogues disagree.
    if same_start(ours, theirs):
        return None
    if a.record.title and b.record.title and (found := differing_notice(a, b)):
        return found
    if not _kinds_agree(ours, theirs):
        return "their kinds differ: {} and {}".format(*sorted((ours.kind, theirs.kind)))
    if ours.venue and theirs.venue and not _same_outlet(ours, theirs):
        return "their venues differ"
    return None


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
    if publication.pages_differ(ours, theirs) and not _paginated_twice(a, b):
        return "their pages differ"
    if years_apart(ours, theirs) > (2 if same_start(ours, theirs) else 1):
        return "their years differ"
    # Issue numbers are often wrong, so they count only where they alone tell papers apart.
    if publication.issues_differ(ours, theirs) and (
        a.is_column or b.is_column or _restarts_each_issue(ours, theirs)
    ):
        return "their issues differ"
    return None


def _paginated_twice(a: Features, b: Features) -> bool:
    """Whether only the pages differ, as after a typing error or in a translated edition."""
    ours, theirs = a.publication, b.publication
    return (
        publication.same_length(ours, theirs)
        and same_volume(ours, theirs)
        and venues_agree(ours, theirs)
        and a.title.letters == b.title.letters
        and len(a.title.words) > 5
        and a.notice == b.notice
        and not (a.is_column or b.is_column)
        and compare_authors(a.authors, b.authors) == Agreement.FULL
    )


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
