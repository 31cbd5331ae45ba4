"""When a shared identifier does not make two records one work."""

from __future__ import annotations

from bibfed.model.record import Record
from bibfed.resolver.authors import Agreement, are_strangers, compare_bylines
from bibfed.resolver.features import Profile, profiles_of
from bibfed.resolver.objections import differing_notice, differing_scheme
from bibfed.resolver.publication import BOOK, pages_differ, same_start
from bibfed.resolver.titles import (
    CLOSE_TITLES,
    RELATED_TITLES,
    compare_titles,
    lacking,
    numbered_apart,
)

# Titles that have less than this share of the shorter one's words in common agree by chance.
_BY_CHANCE = 0.2


def conflict(a: Record, b: Record) -> str | None:
    """Why two records that share an identifier are nevertheless not one work; None if they are."""
    found = (contradiction(ours, theirs) for ours in profiles_of(a) for theirs in profiles_of(b))
    return min(filter(None, found), default=None)


def describes(entry: Record, work: Record) -> bool:
    """Whether a file's entry describes some version of the work that its identifier leads to.

    A mistyped identifier is usually a valid one, so only titles, authors and pages count.
    """
    versions = work.members or (work,)
    # The library may hold this very entry, which cannot vouch for itself.
    witnesses = [each for each in versions if not each.keys] or versions
    claim = Profile(entry)
    return any(_fits(claim, Profile(each)) for each in witnesses)


def _fits(entry: Profile, version: Profile) -> bool:
    shorter, longer = sorted((entry.title, version.title), key=lambda title: len(title.words))
    if not shorter.words:
        return _authors(entry, version) != Agreement.DIFFERENT
    if _only_one_is_an_erratum(entry, version):
        return False
    if 1 - len(lacking(shorter, longer)) / len(shorter.words) < _BY_CHANCE:
        return _authors(entry, version) == Agreement.FULL  # The same team retitled its paper.
    # The entry may be of an earlier version, so other pages say nothing against it.
    return not _borrowed(entry, version, published=False)


def contradiction(a: Profile, b: Profile) -> str | None:
    """Why identifiers may not join these two, directly or through other records."""
    ours, theirs = a.record, b.record
    if ours.arxiv and theirs.arxiv and set(ours.ids("arxiv")).isdisjoint(theirs.ids("arxiv")):
        return "their arXiv ids differ"
    # An identifier in a file may have been typed, or left over from the entry that was copied.
    typed = bool(ours.keys or theirs.keys)
    if not ours.title or not theirs.title:
        return "their authors differ" if typed and are_strangers(a.byline, b.byline) else None
    if _only_one_is_an_erratum(a, b):
        return "only one is an erratum"
    if ours.title == theirs.title and (not ours.pages or theirs.pages in (None, "", ours.pages)):
        return None

    keys = {each.key for each in ours.identifiers}
    shared = {each.scheme for each in theirs.identifiers if each.key in keys}
    published = not a.place.is_draft and not b.place.is_draft
    # These two name one paper, whereas a DOI may be a whole book's.
    one_paper = "arxiv" in shared or "bibcode" in shared
    suspect = typed or (one_paper and published)
    if suspect and _unrelated(a, b) and _authors(a, b) == Agreement.DIFFERENT:
        return "their titles and authors differ"
    if one_paper:
        return None
    if not shared:
        rivals = published and differing_scheme(a, b)
        if rivals and (_unrelated(a, b) or numbered_apart(a.title, b.title)):
            return "they are different publications"
        return None
    return _borrowed(a, b, published)


def _borrowed(a: Profile, b: Profile, published: bool) -> str | None:
    """What shows that one of two records carries another work's DOI."""
    titles, authors = compare_titles(a.title, b.title), _authors(a, b)
    if titles.same:
        namesakes = authors == Agreement.DIFFERENT and pages_differ(a.place, b.place)
        return "their authors and pages differ" if namesakes else None
    if same_start(a.place, b.place):
        unlike = _unrelated(a, b) and authors == Agreement.DIFFERENT
        return "their titles and authors differ" if unlike else None
    if found := differing_notice(a, b):
        return found
    if numbered_apart(a.title, b.title):
        return "the numbers in their titles differ"
    if authors == Agreement.DIFFERENT and titles.share < CLOSE_TITLES:
        return "their titles and authors differ"
    if published and pages_differ(a.place, b.place) and not titles.contained:
        return "their titles and pages differ"
    if published and (a.place.kind == BOOK) != (b.place.kind == BOOK):
        return "only one is a whole book"
    chapters = published and "chapter" in (a.record.type, b.record.type)
    if _unrelated(a, b) and (chapters or authors in (Agreement.UNKNOWN, Agreement.POSSIBLE)):
        return "their titles differ"
    return None


def _only_one_is_an_erratum(a: Profile, b: Profile) -> bool:
    one_erratum = (a.notice == "an erratum") != (b.notice == "an erratum")
    return one_erratum and not same_start(a.place, b.place)


def _unrelated(a: Profile, b: Profile) -> bool:
    titles = compare_titles(a.title, b.title)
    return titles.share <= RELATED_TITLES and not titles.contained


def _authors(a: Profile, b: Profile) -> Agreement:
    return compare_bylines(a.byline, b.byline)
