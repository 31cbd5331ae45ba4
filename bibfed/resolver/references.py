"""Deciding which of a search's hits a reference names. See docs/resolving.md."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import cached_property
from typing import NamedTuple

from bibfed.model.record import Record
from bibfed.model.reference import Reference
from bibfed.model.text import words
from bibfed.resolver.authors import Agreement, AuthorList, compare_authors
from bibfed.resolver.citations import (
    is_one_place,
    same_page_as_cited,
    same_venue_as_cited,
    same_volume_as_cited,
)
from bibfed.resolver.clustering import cluster
from bibfed.resolver.combining import combine
from bibfed.resolver.features import Features, features_of
from bibfed.resolver.matching import match
from bibfed.resolver.objections import objection
from bibfed.resolver.publication import issues_differ, same_range, years_apart
from bibfed.resolver.titles import CLOSE_TITLES, RELATED_TITLES, Title, compare_titles, is_sequel

# A shorter title may be a column's, or stand in a text by chance.
_TELLING_TITLE = 3
_NEAR_MISSES = 3
_AUTHORS_IN_A_TEXT = 100

Fields = dict[str, bool | None]
"""For each field, whether a reference and a record agree in it; None if it tells nothing."""


class Hit:
    """A work that a search found. `also` are versions of it that its record only hints at."""

    def __init__(self, work: Record, also: Iterable[Record] = ()) -> None:
        self.work = work
        self.versions = [*features_of(work), *map(Features, also)]


class Comparison(NamedTuple):
    """How a reference compares with one work. A field in neither list tells nothing."""

    work: Record
    agreeing: tuple[str, ...]
    differing: tuple[str, ...]
    strength: tuple[bool, ...] = ()
    """What makes this fit better than another, weightiest first. Empty if it is no fit."""

    @property
    def is_near_miss(self) -> bool:
        """Whether the title agrees, the place with its venue or author, or all but one number."""
        agreeing = set(self.agreeing)
        placed = {"volume", "page"} <= agreeing and bool({"venue", "author"} & agreeing)
        return (
            placed or "title" in agreeing or (len(agreeing) > 3 and "title" not in self.differing)
        )


class Matcher:
    """Compares one reference with hits, and keeps those that fit or nearly do."""

    def __init__(self, reference: Reference) -> None:
        self.reference = reference
        self._cited = Features(reference.cited.replace(identifiers=(), keys=(), members=()))
        self._kept: list[Comparison] = []

    def consider(self, hits: Iterable[Hit]) -> None:
        """Compare more hits."""
        compared = (self.compare(hit) for hit in hits if any(map(self._resembles, hit.versions)))
        self._kept += (each for each in compared if each.strength or each.is_near_miss)

    @property
    def fits(self) -> list[Comparison]:
        """The works that fit best. More than one makes the reference ambiguous."""
        strongest = max((each.strength for each in self._kept), default=())
        return _by_work([each for each in self._kept if strongest and each.strength == strongest])

    @property
    def near_misses(self) -> list[Comparison]:
        """The few works that come closest without fitting, the closest first."""
        misses = [each for each in self._kept if not each.strength]
        misses.sort(
            key=lambda each: (len(each.differing) - len(each.agreeing), len(each.differing))
        )
        return _by_work(misses[: 4 * _NEAR_MISSES])[:_NEAR_MISSES]

    def compare(self, hit: Hit) -> Comparison:
        """The comparison with that version of a work which is most like the reference."""
        versions = hit.versions
        if not self._cited.publication.is_draft:
            # A preprint must not vouch for a work that was published elsewhere.
            versions = [each for each in versions if not each.publication.is_draft] or versions
        compared = (self._compare(hit.work, version) for version in versions)
        return max(compared, key=lambda each: (each.strength, len(each.agreeing)))

    @cached_property
    def _text(self) -> Title:
        """The words among which the title must be."""
        text = self.reference.text
        return self._cited.title if text is None else Title(text)

    @cached_property
    def _words(self) -> frozenset[str]:
        return frozenset(self._text.words)

    def _resembles(self, version: Features) -> bool:
        """A quick test that spares most hits of a batch the comparison."""
        ours, theirs = self._cited.publication, version.publication
        is_in_volume = ours.volume is not None and ours.volume == theirs.volume
        is_on_page = ours.first_page is not None and ours.first_page == theirs.first_page
        if is_in_volume or (is_on_page and years_apart(ours, theirs) <= 1):
            return True
        shared = len(self._words.intersection(version.title.words))
        return 2 * shared >= min(len(version.title.words), len(self._cited.title.words)) > 0

    def _compare(self, work: Record, version: Features) -> Comparison:
        cited = self._cited
        ours, theirs = cited.publication, version.publication
        # An article may be online in the year before that of its volume.
        tells_year = ours.year and theirs.year and years_apart(ours, theirs) != 1
        fields = {
            "author": self._same_lead(version),
            "title": self._same_title(version),
            "year": ours.year == theirs.year if tells_year else None,
            "venue": self._same_venue(version),
            "volume": same_volume_as_cited(cited, version),
            "page": same_page_as_cited(cited, version),
        }
        is_placed = self._fits_by_place(version, fields)
        strength: tuple[bool, ...] = ()
        if is_placed or self._fits_by_title(version, fields):
            strength = (
                bool(work.identifiers),
                is_placed,
                self._has_title_of(version),
                is_placed and is_one_place(cited, version),
                bool(fields["venue"]),
                same_range(ours, theirs),
            )
        agreeing = tuple(name for name, agrees in fields.items() if agrees)
        differing = tuple(name for name, agrees in fields.items() if agrees is False)
        return Comparison(work, agreeing, differing, strength)

    def _same_lead(self, version: Features) -> bool | None:
        """Whether the first authors agree. References cut the list anywhere after that."""
        authors = compare_authors(self._cited.authors, version.authors)
        if authors >= Agreement.LEAD or self._first_authors(version, 1) >= Agreement.LEAD:
            return True
        return False if authors == Agreement.DIFFERENT else None

    def _first_authors(self, version: Features, count: int) -> Agreement:
        ours, theirs = (each.record.authors[:count] for each in (self._cited, version))
        return compare_authors(AuthorList(ours), AuthorList(theirs))

    def _has_title_of(self, version: Features) -> bool:
        """Whether the titles are the same, though that of a text may have been cut too early."""
        ours, theirs = self._cited.title, version.title
        if compare_titles(ours, theirs).equivalent:
            return True
        return bool(ours.letters) and ours.letters in theirs.letters in self._text.letters

    def _same_venue(self, version: Features) -> bool | None:
        if self._is_all_title(version):
            return None
        return same_venue_as_cited(self._cited, version, self.reference.text)

    def _is_all_title(self, version: Features) -> bool:
        """Whether what was taken for a text's venue is the end of the title."""
        has_both = self.reference.text and self.reference.cited.title
        return bool(has_both) and version.title.letters.endswith(self._text.letters)

    def _same_title(self, version: Features) -> bool | None:
        ours, theirs = self._cited.title, version.title
        if self._has_title_of(version):
            return True
        is_telling = min(len(ours.words), len(theirs.words)) >= _TELLING_TITLE
        similarity = compare_titles(ours, theirs)
        is_close = similarity.share >= CLOSE_TITLES or (similarity.contained and is_telling)
        if is_close and not is_sequel(ours, theirs):
            return True
        if not theirs.words or similarity.contained:
            return None
        if self.reference.text is not None:
            if theirs.letters in self._text.letters:
                is_venue = self._text.letters in "".join(words(version.publication.venue))
                return (len(theirs.words) >= _TELLING_TITLE and not is_venue) or None
            # What was taken for a title may be more authors, or the start of a journal's name.
            names = (each.name for each in version.record.authors[:_AUTHORS_IN_A_TEXT])
            known = set(words(" ".join([*names, version.publication.venue])))
            unexplained = [each for each in ours.words if len(each) > 2 and each not in known]
            if len(unexplained) < _TELLING_TITLE:
                return None
        return None if similarity.share >= RELATED_TITLES or not ours.words else False

    def _fits_by_place(self, version: Features, fields: Fields) -> bool:
        """The same volume and first page, and enough beside them."""
        cited = self._cited
        author, title, year, venue = (fields[n] for n in ("author", "title", "year", "venue"))
        if not (fields["volume"] and fields["page"]) or title is False:
            return False
        if title and (author or (venue and len(version.title.words) >= _TELLING_TITLE)):
            return year is not False or bool(author and venue)
        if year is False or author is False:
            return False
        if author is None:
            # Some journals start each issue on page 1.
            is_other_issue = issues_differ(cited.publication, version.publication)
            return bool(venue) and is_one_place(cited, version) and not is_other_issue
        if venue is False:
            # Sister journals share their volumes and article numbers, and a name may be common.
            return bool(year) and self._first_authors(version, 2) == Agreement.FULL
        return bool(venue or (cited.publication.year and version.publication.year))

    def _fits_by_title(self, version: Features, fields: Fields) -> bool:
        """Whether the resolver would merge the two, once a text's guesses are set right."""
        cited, theirs = self._cited.record, version.record
        if not cited.title:
            return False
        if fields["venue"]:
            cited = cited.replace(venue=theirs.venue)
        if self.reference.text is not None:
            if self._has_title_of(version):
                cited = cited.replace(title=theirs.title)
            elif not (fields["volume"] or fields["page"]):
                return False  # A team's papers have similar titles, and a text has no abstract.
            if not theirs.venue and not version.publication.is_draft:
                cited = cited.replace(venue=None, type=theirs.type)  # A book's publisher, say.
            elif self._is_all_title(version):
                cited = cited.replace(venue=None, volume=None, pages=None)
        ours = Features(cited)
        evidence = match(ours, version)
        return bool(evidence and evidence.strength and not objection(ours, version))


def _by_work(compared: Sequence[Comparison]) -> list[Comparison]:
    """One comparison for each work, as several hits may be of the same."""
    if len(compared) < 2:
        return list(compared)
    works = [each.work for each in compared]
    groups = sorted(cluster(works).groups, key=lambda group: min(group.indices))
    return [
        compared[min(group.indices)]._replace(
            work=combine(list(dict.fromkeys(works[n] for n in group.indices)), group.reasons)
        )
        for group in groups
    ]
