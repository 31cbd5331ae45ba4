"""The three rules that join records which share no identifier. See docs/merging.md."""

from __future__ import annotations

from typing import NamedTuple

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
from bibfed.resolver.titles import (
    CLOSE_TITLES,
    RELATED_TITLES,
    Similarity,
    compare_titles,
    has_swapped_word,
    is_sequel,
)

_YEARS_TO_PUBLISH = 12
_YEARS_IF_RETITLED = 2
# Thresholds for the share of words that two titles, or two abstracts, have in common.
_RETITLED = 0.65
_SAME_ABSTRACT = 0.8
_OTHER_ABSTRACT = 0.4


class Match(NamedTuple):
    """Evidence that two records are one work. With no strength it is only grounds for doubt."""

    strength: float
    reason: str


_NO_AUTHORS = Match(0, "same title, but no authors to compare")
_OTHER_TITLE = Match(0, "same authors, but their titles differ in part")
_SWAPPED_WORD = Match(0, "same authors, but one title has another word in place of the other's")
_OTHER_YEAR = Match(0, "same title and authors, but their years differ")
_COLUMN = Match(0, "same title and year, but it is the title of a column")


def match(a: Features, b: Features) -> Match | None:
    """The evidence for a pair, before objections. None if they do not even look alike."""
    if a.record.keys and a.record.keys == b.record.keys and a.record == b.record:
        return Match(5, "identical entries")
    titles = compare_titles(a.title, b.title)
    if same_start(a.publication, b.publication):
        return _on_one_page(a, b, titles, compare_authors(a.authors, b.authors))
    versions = a.publication.is_draft or b.publication.is_draft
    if (
        titles.share < RELATED_TITLES
        and not titles.contained
        and not (versions and _abstracts(a, b))
    ):
        return None
    authors = compare_authors(a.authors, b.authors)
    if authors == Agreement.DIFFERENT:
        return None
    return (_as_versions if versions else _in_one_venue)(a, b, titles, authors)


def _on_one_page(a: Features, b: Features, titles: Similarity, authors: Agreement) -> Match | None:
    """Rule 1: the same volume and first page."""
    ours, theirs = a.publication, b.publication
    # Several abstracts or letters fit on a page, often by one team; an article has it alone.
    alone = publication.fills_its_pages(ours, theirs)
    if titles.same and (
        authors > Agreement.UNKNOWN
        or (venues_agree(ours, theirs) and (alone or authors == Agreement.UNKNOWN))
    ):
        return Match(4, "same title, volume and page")
    if authors == Agreement.DIFFERENT or years_apart(ours, theirs) > 1:
        return None
    same_pages = alone and venues_agree(ours, theirs)
    if authors == Agreement.UNKNOWN:
        similar = (
            same_pages and publication.same_range(ours, theirs) and titles.share > RELATED_TITLES
        )
        return Match(3, "same venue, volume and pages, and a similar title") if similar else None
    if titles.contained or (alone and titles.share >= CLOSE_TITLES):
        return Match(3 + titles.share, "same authors, volume and page, and a similar title")
    if not a.title.letters or not b.title.letters:
        return Match(0, "same authors, volume and page, but no titles to compare")
    if same_pages and authors >= Agreement.LEAD:
        # A translated title has no word in common, so the rest must be exact.
        exact = publication.same_range(ours, theirs) or authors == Agreement.FULL
        if titles.share > RELATED_TITLES or (exact and not publication.issues_differ(ours, theirs)):
            return Match(3, "same authors, venue, volume and pages")
    return Match(0, "same authors, volume and page, but their titles differ")


def _in_one_venue(a: Features, b: Features, titles: Similarity, authors: Agreement) -> Match | None:
    """Rule 2: two publications, of which at least one lacks its volume or pages."""
    ours, theirs = a.publication, b.publication
    same_page = ours.first_page is not None and ours.first_page == theirs.first_page
    numbered = same_page or same_volume(ours, theirs)
    if a.is_column or b.is_column:
        if not titles.same or years_apart(ours, theirs):
            return None
        same_issue = numbered and ours.issue is not None and ours.issue == theirs.issue
        if not (same_issue or same_page) or authors < Agreement.SOME:
            return _COLUMN
    if authors == Agreement.UNKNOWN:
        if titles.same and numbered:
            return Match(2, "same title, venue and volume or page")
        return _NO_AUTHORS if titles.same else None
    if not titles.same:
        shortened = titles.contained and min(len(a.title.words), len(b.title.words)) >= 3
        if not shortened and titles.share < CLOSE_TITLES:
            return None
        if not (shortened or same_page) or is_sequel(a.title, b.title):
            return _OTHER_TITLE
    if years_apart(ours, theirs) and not numbered and not _is_ahead_of_print(ours, theirs):
        return _OTHER_YEAR
    where = " and venue" if venues_agree(ours, theirs) else ""
    title = "the same title" if titles.same else "a similar title"
    return Match(2 + titles.share / 2 + numbered / 4, f"same authors{where}, and {title}")


def _as_versions(a: Features, b: Features, titles: Similarity, authors: Agreement) -> Match | None:
    """Rule 3: a preprint, or a record that does not say where it appeared, and any other."""
    draft, other = (
        (a.publication, b.publication) if a.publication.is_draft else (b.publication, a.publication)
    )
    if a.is_column or b.is_column:
        return _COLUMN if titles.same and not years_apart(draft, other) else None
    if authors == Agreement.UNKNOWN or (
        authors == Agreement.POSSIBLE and min(len(a.title.words), len(b.title.words)) < 4
    ):
        return _NO_AUTHORS if titles.same else None
    if not _in_time(draft, other):
        return _OTHER_YEAR if titles.same else None

    # Where a preprint fits both, it is the article's and not the proceedings paper's.
    has_a_rival_kind = not other.is_draft and other.kind != publication.ARTICLE
    strength = 1 + titles.share - has_a_rival_kind / 10
    lead = "preprint and publication: " * (
        draft.kind == publication.PREPRINT and not other.is_draft
    )
    if titles.same:
        by = "same authors" if authors > Agreement.POSSIBLE else "compatible authors"
        return Match(strength, f"{lead}{by} and the same title")
    abstracts = _abstracts(a, b)
    sequel = is_sequel(a.title, b.title)
    if abstracts and abstracts >= _SAME_ABSTRACT and authors >= Agreement.SOME and not sequel:
        return Match(max(strength, 1 + CLOSE_TITLES), f"{lead}same authors and abstract")
    if titles.share < RELATED_TITLES or years_apart(draft, other) > _YEARS_IF_RETITLED:
        return None
    if (
        not _may_be_retitled(titles, authors, years_apart(draft, other))
        or sequel
        or (abstracts is not None and abstracts < _OTHER_ABSTRACT)
        or (has_a_rival_kind and not titles.contained)
        or _may_be_a_talk(a)
        or _may_be_a_talk(b)
    ):
        return _OTHER_TITLE if authors == Agreement.FULL or titles.share >= CLOSE_TITLES else None
    if has_swapped_word(a.title, b.title):
        return _SWAPPED_WORD
    return Match(strength, f"{lead}same authors and a similar title")


def _may_be_retitled(titles: Similarity, authors: Agreement, years: int) -> bool:
    """Whether the authors agree well enough for a changed title to be the same paper's.

    A team's next paper often has a similar title too, but seldom just the same authors.
    """
    if authors == Agreement.FULL:
        return titles.share >= _RETITLED
    return authors == Agreement.LEAD and years <= 1 and titles.contained and titles.share >= 0.75


def _in_time(draft: Publication, other: Publication) -> bool:
    """Whether the years fit. An article may be posted the year after it is printed."""
    if not draft.year or not other.year or other.is_draft:
        return years_apart(draft, other) <= _YEARS_TO_PUBLISH
    return -(other.kind == publication.ARTICLE) <= other.year - draft.year <= _YEARS_TO_PUBLISH


def _may_be_a_talk(features: Features) -> bool:
    """Whether this is a `@misc` with no venue, often a talk or a program named after its paper."""
    return features.publication.kind == publication.UNPLACED and features.record.type == "other"


def _is_ahead_of_print(a: Publication, b: Publication) -> bool:
    """Whether the earlier record is of an article that had no volume yet."""
    early, late = sorted((a, b), key=lambda each: each.year or 0)
    return early.kind == publication.ARTICLE and publication.awaits_its_volume(early, late)


def _abstracts(a: Features, b: Features) -> float | None:
    """The share of words that two abstracts have in common, if both records have one."""
    if not a.record.abstract or not b.record.abstract:
        return None
    ours, theirs = a.abstract_words(), b.abstract_words()
    return 2 * len(ours & theirs) / (len(ours) + len(theirs)) if ours and theirs else None
