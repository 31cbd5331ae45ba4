"""The three rules that join records which share no identifier. See docs/merging.md."""

from __future__ import annotations

from typing import NamedTuple

from bibfed.resolver import publication
from bibfed.resolver.authors import Agreement, compare_authors, only_a_collaboration
from bibfed.resolver.features import Features, compare_abstracts
from bibfed.resolver.publication import (
    Publication,
    same_start,
    same_volume,
    venues_agree,
    years_apart,
)
from bibfed.resolver.report_numbers import share_a_number
from bibfed.resolver.retitling import (
    adds_a_clause,
    adds_a_qualifier,
    both_have_own_terms,
    only_rephrases,
    swaps_a_term,
)
from bibfed.resolver.titles import (
    CLOSE_TITLES,
    RELATED_TITLES,
    Similarity,
    compare_titles,
    is_sequel,
    may_be_related,
)

_YEARS_TO_PUBLISH = 12
# A collaboration publishes promptly, and so does a team whose next paper is not to be mistaken.
_YEARS_IF_PROMPT = 2
# A changed title must keep this many words, and this share of them.
_WORDS_KEPT = 5
_RETITLED = 0.65
# Thresholds for the share of words that two abstracts have in common.
_COPIED_ABSTRACT = 0.9
_SAME_ABSTRACT = 0.8
_REVISED_ABSTRACT = 0.6
_OTHER_ABSTRACT = 0.4

BY_PAGE = 3
"""The least strength of a match that rests on the volume and page."""


class Match(NamedTuple):
    """Evidence that two records are one work. With no strength it is only grounds for doubt."""

    strength: float
    reason: str
    is_loose: bool = False
    """Whether it rests on titles that are only similar, so that a look-alike undoes it."""
    share: float = 0
    """The share of words that the titles have in common."""


_NO_AUTHORS = "no authors to compare"
_OTHER_YEAR = "their years differ"
_COLUMN = "it is the title of a column"
_OTHER_TITLE = Match(0, "same authors, but their titles differ in part")
_COLLABORATION = Match(0, "same collaboration or first author, but their titles differ in part")
_SWAPPED_WORD = Match(0, "same authors, but one title has another word in place of the other's")
_QUALIFIED = Match(0, "same authors, but one title has a qualifier that the other lacks")


def match(a: Features, b: Features) -> Match | None:
    """The evidence for a pair, before objections. None if they do not even look alike."""
    if a.record.keys and a.record.keys == b.record.keys and a.record == b.record:
        return Match(5, "identical entries")
    if same_start(a.publication, b.publication):
        titles = compare_titles(a.title, b.title)
        found = _on_one_page(a, b, titles, compare_authors(a.authors, b.authors))
        return found and found._replace(share=titles.share)
    versions = a.publication.is_draft or b.publication.is_draft
    by_abstract = versions and a.record.abstract and b.record.abstract
    if not by_abstract and not may_be_related(a.title, b.title):
        return None
    if (authors := compare_authors(a.authors, b.authors)) == Agreement.DIFFERENT:
        return None
    titles = compare_titles(a.title, b.title)
    if titles.share < RELATED_TITLES and not titles.contained and not by_abstract:
        return None
    found = (_as_versions if versions else _in_one_venue)(a, b, titles, authors)
    return found and found._replace(share=titles.share)


def _title(titles: Similarity) -> str:
    """How two titles agree, in the words of a reason."""
    if titles.same:
        return "the same title"
    return "a title that is only spelt differently" if titles.equivalent else "a similar title"


def _doubt(titles: Similarity, why: str) -> Match | None:
    """Grounds for doubt if the titles are equivalent, and otherwise nothing."""
    return Match(0, f"{_title(titles)}, but {why}") if titles.equivalent else None


def _on_one_page(a: Features, b: Features, titles: Similarity, authors: Agreement) -> Match | None:
    """Rule 1: the same volume and first page."""
    ours, theirs = a.publication, b.publication
    # Several abstracts or letters fit on a page, often by one team; an article has it alone.
    alone = publication.fills_its_pages(ours, theirs)
    if titles.equivalent and (
        authors > Agreement.UNKNOWN
        or (venues_agree(ours, theirs) and (alone or authors == Agreement.UNKNOWN))
    ):
        return Match(4, f"same volume and page, and {_title(titles)}")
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
    same_page = publication.share_a_page(ours, theirs)
    numbered = same_page or same_volume(ours, theirs)
    if a.is_column or b.is_column:
        if not titles.equivalent or years_apart(ours, theirs):
            return None
        same_issue = numbered and ours.issue is not None and ours.issue == theirs.issue
        if not (same_issue or same_page) or authors < Agreement.SOME:
            return _doubt(titles, _COLUMN)
    if authors == Agreement.UNKNOWN:
        if titles.equivalent and numbered:
            return Match(2, f"same venue and volume or page, and {_title(titles)}")
        return _doubt(titles, _NO_AUTHORS)
    if not titles.equivalent:
        shortened = titles.contained and titles.common >= 3
        if not shortened and titles.share < CLOSE_TITLES:
            return None
        if only_a_collaboration(a.authors, b.authors) and not same_page:
            return _COLLABORATION
        if not (shortened or same_page) or is_sequel(a.title, b.title):
            return _OTHER_TITLE
        if swaps_a_term(titles):
            return _SWAPPED_WORD
    if years_apart(ours, theirs) and not numbered and not _is_ahead_of_print(ours, theirs):
        return Match(0, f"same authors and {_title(titles)}, but {_OTHER_YEAR}")
    where = " and venue" if venues_agree(ours, theirs) else ""
    strength = 2 + (titles.share + titles.equivalent + numbered) / 4
    is_loose = not (titles.equivalent or same_page)
    return Match(strength, f"same authors{where}, and {_title(titles)}", is_loose)


def _as_versions(a: Features, b: Features, titles: Similarity, authors: Agreement) -> Match | None:
    """Rule 3: a preprint, or a record that does not say where it appeared, and any other."""
    draft, other = (
        (a.publication, b.publication) if a.publication.is_draft else (b.publication, a.publication)
    )
    if a.is_column or b.is_column:
        return None if years_apart(draft, other) else _doubt(titles, _COLUMN)
    if authors == Agreement.UNKNOWN or (authors == Agreement.POSSIBLE and titles.common < 4):
        return _doubt(titles, _NO_AUTHORS)
    collaboration = only_a_collaboration(a.authors, b.authors)
    if not _in_time(draft, other, collaboration):
        return _doubt(titles, _OTHER_YEAR)
    if collaboration and _are_paper_and_note(draft, other):
        return _doubt(titles, "a collaboration's note often has the title of its later paper")

    # Where a preprint fits both, it is the article's and not the proceedings paper's.
    strength = 1 + titles.share / 2 - _is_minor(other) / 5
    lead = "preprint and publication: " * (
        draft.kind == publication.PREPRINT and not other.is_draft
    )
    if titles.equivalent:
        by = "same authors" if authors > Agreement.POSSIBLE else "compatible authors"
        strength += 0.3 + titles.same / 10
        is_loose = collaboration and not titles.same
        return Match(strength, f"{lead}{by} and {_title(titles)}", is_loose)
    abstracts = compare_abstracts(a, b) or 0
    if authors >= Agreement.SOME and not is_sequel(a.title, b.title):
        if abstracts >= (_COPIED_ABSTRACT if collaboration else _SAME_ABSTRACT):
            return Match(1.6, f"{lead}same authors and abstract")
        if abstracts >= _REVISED_ABSTRACT and not collaboration and _is_revised(a, b, titles):
            return Match(1.55, f"{lead}same authors and a similar abstract", is_loose=True)
    least = CLOSE_TITLES if collaboration else _RETITLED
    if authors == Agreement.FULL and not collaboration:
        least = RELATED_TITLES
    if titles.share < least or years_apart(draft, other) > _YEARS_IF_PROMPT:
        return _OTHER_TITLE if abstracts >= _REVISED_ABSTRACT else None
    if collaboration and not only_rephrases(titles):
        return _COLLABORATION
    against = _against_retitling(a, b, titles, authors)
    return against or Match(strength, f"{lead}same authors and a similar title", is_loose=True)


def _are_paper_and_note(draft: Publication, other: Publication) -> bool:
    """Whether a preprint and a report are not known to have one number."""
    kinds_fit = draft.kind == publication.PREPRINT and other.kind == publication.REPORT
    return kinds_fit and not share_a_number(draft.numbers, other.numbers)


def _is_minor(where: Publication) -> bool:
    """Whether this is a publication, but no journal article."""
    return not where.is_draft and where.kind != publication.ARTICLE


def _is_revised(a: Features, b: Features, titles: Similarity) -> bool:
    """Whether two similar abstracts are one paper's, and not those of a study's two papers."""
    is_prompt = years_apart(a.publication, b.publication) <= _YEARS_IF_PROMPT
    return is_prompt and not both_have_own_terms(titles, _shared_terms(a, b))


def _shared_terms(a: Features, b: Features) -> set[str]:
    """The words of each title that the other record has in its abstract."""
    return (a.abstract_words & set(b.title.words)) | (b.abstract_words & set(a.title.words))


def _against_retitling(
    a: Features, b: Features, titles: Similarity, authors: Agreement
) -> Match | None:
    """Why a team's two similar titles may be those of two papers; None if one was only revised.

    A team's next paper often has a similar title too, but seldom just the same authors.
    """
    if titles.contained and titles.share == 1 and authors >= Agreement.SOME:
        return _OTHER_TITLE if is_sequel(a.title, b.title) else None  # Only small words differ.
    abstracts, common = compare_abstracts(a, b), _shared_terms(a, b)
    if (
        authors < Agreement.LEAD
        or titles.share < _RETITLED
        or titles.common < _WORDS_KEPT
        or is_sequel(a.title, b.title)
        or (abstracts is not None and abstracts < _OTHER_ABSTRACT)
        or _may_be_a_talk(a)
        or _may_be_a_talk(b)
    ):
        return _OTHER_TITLE
    if swaps_a_term(titles, common):
        return _SWAPPED_WORD
    if only_rephrases(titles):
        return None
    if authors < Agreement.FULL and years_apart(a.publication, b.publication) > 1:
        return _OTHER_TITLE
    if adds_a_clause(a.title, b.title):
        return None
    is_refereed = publication.ARTICLE in (a.publication.kind, b.publication.kind)
    # Referees ask for a word more or less, but one word changes a short title's subject.
    if adds_a_qualifier(titles, common) and not (is_refereed and titles.common > _WORDS_KEPT):
        return _QUALIFIED
    is_minor = _is_minor(a.publication) or _is_minor(b.publication)
    is_reworded = authors == Agreement.FULL and (titles.contained or not is_minor)
    return None if is_reworded else _OTHER_TITLE


def _in_time(draft: Publication, other: Publication, collaboration: bool) -> bool:
    """Whether the years fit. People may post an article the year after it is printed."""
    longest = _YEARS_IF_PROMPT if collaboration else _YEARS_TO_PUBLISH
    if not draft.year or not other.year or other.is_draft:
        return years_apart(draft, other) <= longest
    may_be_late = other.kind == publication.ARTICLE and not collaboration
    return -may_be_late <= other.year - draft.year <= longest


def _may_be_a_talk(features: Features) -> bool:
    """Whether this is a `@misc` with no venue, often a talk or a program named after its paper."""
    return features.publication.kind == publication.UNPLACED and features.record.type == "other"


def _is_ahead_of_print(a: Publication, b: Publication) -> bool:
    """Whether the earlier record is of an article that had no volume yet, or of its meeting."""
    if publication.prints_the_meeting(a, b):
        return True
    early, late = sorted((a, b), key=lambda each: each.year or 0)
    return early.kind == publication.ARTICLE and publication.awaits_its_volume(early, late)
