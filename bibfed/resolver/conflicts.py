"""Checking records that share an identifier or key, which may be mistyped, reused or a book's."""

from __future__ import annotations

from bibfed.model.record import Record
from bibfed.resolver.authors import (
    Agreement,
    compare_authors,
    only_a_collaboration,
    share_no_author,
)
from bibfed.resolver.features import Features, compare_abstracts, features_of
from bibfed.resolver.objections import differing_notice, differing_scheme, objection
from bibfed.resolver.publication import (
    BOOK,
    Publication,
    pages_differ,
    same_start,
    venues_agree,
    volumes_differ,
    years_apart,
)
from bibfed.resolver.titles import (
    CLOSE_TITLES,
    RELATED_TITLES,
    compare_titles,
    numbered_apart,
)

# Titles that have less than this share of the shorter one's words in common agree by chance.
_BY_CHANCE = 0.2


def conflict(a: Record, b: Record) -> str | None:
    """Why two records that share an identifier are nevertheless not one work; None if they are."""
    found = (contradiction(ours, theirs) for ours in features_of(a) for theirs in features_of(b))
    return min(filter(None, found), default=None)


def same_work(a: Record, b: Record) -> bool:
    """Whether two records that go by one name, an identifier or a citation key, are one work.

    A key is weak evidence, as a talk and its article may both be smith2020tidal. It makes up for
    missing authors or pages, but never for another title or against an objection.
    """
    if not {each.key for each in a.identifiers}.isdisjoint(each.key for each in b.identifiers):
        return conflict(a, b) is None
    if set(a.keys).isdisjoint(b.keys):
        return False
    return all(_agree(ours, theirs) for ours in features_of(a) for theirs in features_of(b))


def _agree(a: Features, b: Features) -> bool:
    """Whether two records have one title, and nothing else about them differs."""
    ours, theirs = a.publication, b.publication
    if years_apart(ours, theirs) and not (ours.is_draft or theirs.is_draft):
        return False
    same_title = compare_titles(a.title, b.title).equivalent
    return same_title and _authors(a, b) != Agreement.DIFFERENT and not objection(a, b)


def describes(entry: Record, work: Record) -> bool:
    """Whether a file's entry describes some version of the work that its identifier leads to.

    A mistyped identifier is usually a valid one, so only titles, authors and pages count.
    """
    versions = work.members or (work,)
    # The library may hold this very entry, which cannot vouch for itself.
    witnesses = [each for each in versions if not each.keys] or versions
    claim = Features(entry)
    return any(_fits(claim, Features(each)) for each in witnesses)


def _fits(entry: Features, version: Features) -> bool:
    """Whether an entry describes one version of a work."""
    if not entry.title.words or not version.title.words:
        return _authors(entry, version) != Agreement.DIFFERENT
    if _only_one_is_an_erratum(entry, version):
        return False
    is_crowded = only_a_collaboration(entry.authors, version.authors)
    # All of a collaboration's titles name its experiment and its data.
    if _little_in_common(entry, version, RELATED_TITLES if is_crowded else _BY_CHANCE):
        # A source gives a preprint's latest title only, and its authors may have replaced it.
        by_its_team = _authors(entry, version) == Agreement.FULL
        return entry.publication.is_draft and by_its_team and not is_crowded
    # The entry may be of an earlier version, so other pages say nothing against it.
    return not _borrowed_identifier(entry, version, published=False)


def contradiction(a: Features, b: Features) -> str | None:
    """Why identifiers may not join these two, directly or through other records."""
    ours, theirs = a.record, b.record
    if ours.arxiv and theirs.arxiv and set(ours.ids("arxiv")).isdisjoint(theirs.ids("arxiv")):
        return "their arXiv ids differ"
    # An identifier in a file may have been mistyped, or left over from the entry that was copied.
    typed = a.is_typed or b.is_typed
    if not a.title.letters or not b.title.letters:
        return "their authors differ" if typed and share_no_author(a.authors, b.authors) else None
    if _only_one_is_an_erratum(a, b):
        return "only one is an erratum"
    if ours.title == theirs.title and (not ours.pages or theirs.pages in (None, "", ours.pages)):
        return None

    keys = {each.key for each in ours.identifiers}
    shared = {each.scheme for each in theirs.identifiers if each.key in keys}
    published = not a.publication.is_draft and not b.publication.is_draft
    # An arXiv id or bibcode names one paper, whereas a DOI may be a whole book's.
    one_paper = "arxiv" in shared or "bibcode" in shared
    suspect = typed or (one_paper and published)
    if suspect and _unrelated(a, b) and _authors(a, b) == Agreement.DIFFERENT:
        return "their titles and authors differ"
    if shared and not one_paper and (found := _borrowed_identifier(a, b, published)):
        return found
    if typed and _little_in_common(a, b, RELATED_TITLES):
        return "their titles have too little in common"
    if not published:
        return None
    if not differing_scheme(a, b) and not (shared and _printed_apart(a.publication, b.publication)):
        return None
    # Two publications of one preprint, a talk and the article, have much the same title.
    unlike = _unrelated(a, b, CLOSE_TITLES if typed else RELATED_TITLES)
    return "they are different publications" if unlike or numbered_apart(a.title, b.title) else None


def _printed_apart(a: Publication, b: Publication) -> bool:
    return volumes_differ(a, b) or pages_differ(a, b) or years_apart(a, b) > 1


def _little_in_common(a: Features, b: Features, share: float) -> bool:
    """Whether less than a share of the shorter title agrees, and neither page nor abstract does."""
    shorter = min(len(a.title.words), len(b.title.words))
    if compare_titles(a.title, b.title).common >= share * shorter:
        return False
    if (compare_abstracts(a, b) or 0) >= RELATED_TITLES:
        return False
    # A translated title has no word in common.
    return not same_start(a.publication, b.publication) or _authors(a, b) < Agreement.SOME


def _borrowed_identifier(a: Features, b: Features, published: bool) -> str | None:
    """Why one of two records seems to carry another work's DOI; None if neither does."""
    titles, authors = compare_titles(a.title, b.title), _authors(a, b)
    if titles.equivalent:
        namesakes = authors == Agreement.DIFFERENT and pages_differ(a.publication, b.publication)
        return "their authors and pages differ" if namesakes else None
    if same_start(a.publication, b.publication):
        unlike = _unrelated(a, b) and authors == Agreement.DIFFERENT
        return "their titles and authors differ" if unlike else None
    if found := differing_notice(a, b):
        return found
    if numbered_apart(a.title, b.title):
        return "the numbers in their titles differ"
    if authors == Agreement.DIFFERENT and titles.share < CLOSE_TITLES:
        return "their titles and authors differ"
    if published and pages_differ(a.publication, b.publication) and not titles.contained:
        return "their titles and pages differ"
    if published and (a.publication.kind == BOOK) != (b.publication.kind == BOOK):
        return "only one is a whole book"
    venues = a.publication.venue and b.publication.venue
    if published and venues and _unrelated(a, b) and not venues_agree(a.publication, b.publication):
        return "their titles and venues differ"
    chapters = published and "chapter" in (a.record.type, b.record.type)
    if _unrelated(a, b) and (chapters or authors in (Agreement.UNKNOWN, Agreement.POSSIBLE)):
        return "their titles differ"
    return None


def _only_one_is_an_erratum(a: Features, b: Features) -> bool:
    one_erratum = (a.notice == "an erratum") != (b.notice == "an erratum")
    return one_erratum and not same_start(a.publication, b.publication)


def _unrelated(a: Features, b: Features, most: float = RELATED_TITLES) -> bool:
    titles = compare_titles(a.title, b.title)
    return titles.share <= most and not titles.contained


def _authors(a: Features, b: Features) -> Agreement:
    return compare_authors(a.authors, b.authors)
