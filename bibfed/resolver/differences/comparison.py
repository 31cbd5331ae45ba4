"""Comparing an entry with the versions of one work."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from bibfed.model.identifier import Identifier
from bibfed.model.record import Record
from bibfed.resolver.authors import Agreement, compare_authors
from bibfed.resolver.conflicts import describes
from bibfed.resolver.differences.names import Names, compare_names
from bibfed.resolver.differences.places import (
    has_a_place,
    is_early_year,
    same_pages,
    same_venue_as_typed,
    same_volume_as_typed,
    same_year,
    within_lifetime,
)
from bibfed.resolver.differences.wording import is_one_word_apart, same_wording
from bibfed.resolver.features import Features
from bibfed.resolver.publication import PREPRINT, SOFTWARE

_FIELDS = ("title", "authors", "year", "venue", "volume", "pages")


@dataclass(frozen=True)
class Difference:
    """One field in which an entry differs from its work.

    Attributes:
        field: `title`, `authors`, `year`, `venue`, `volume`, `pages`, or the scheme of an
            identifier, such as `doi`.
        given: The entry's value. Of a long author list, the part that differs.
        found: The work's value; None if it has no identifier of that scheme.
    """

    field: str
    given: str
    found: str | None

    def __str__(self) -> str:
        return f"{self.field}: {self.given} → {self.found or '(none)'}"


class Comparison(NamedTuple):
    """How an entry compares with one work. A field in neither list could not be compared."""

    work: Record
    version: Record
    """The record of the work that is most like the entry."""
    agreeing: frozenset[str]
    differences: tuple[Difference, ...]
    lacks_publication: bool
    """Whether the entry cites a publication, and only a preprint is known."""
    revised: tuple[str, ...]
    """Which of title and authors differ, but may be those of a version that was not seen."""
    has_early_year: bool
    """Whether the year passes for that of online publication, though the dates make it unlikely."""
    has_other_order: bool
    """Whether the authors after the first are in another order."""

    @property
    def differing(self) -> frozenset[str]:
        """The names of the fields that differ."""
        return frozenset(each.field for each in self.differences)


class _Outcome(NamedTuple):
    """How an entry compares with one version of a work."""

    version: Features
    names: Names
    agrees: dict[str, bool | None]

    def difference(self, field: str, entry: Record) -> Difference:
        if field == "authors":
            return Difference(field, self.names.given, self.names.found)
        found = getattr(self.version.record, field)
        return Difference(field, str(getattr(entry, field)), str(found) if found else None)


class Claim:
    """What an entry says of a work.

    `macros` are the names of those in it whose meaning is unknown. `journals` gives the full names
    for well-known abbreviations in lower case, such as `apj`.
    """

    def __init__(self, entry: Record, macros: Collection[str], journals: Mapping[str, str]) -> None:
        self._cited = Features(entry)
        self._macros, self._journals = macros, journals

    def compare(self, work: Record, versions: Sequence[Features]) -> Comparison:
        """The comparison with a work. A field agrees if it does so with any of these versions.

        Only a publication can speak for the venue, volume, pages and year of one.
        """
        cited, is_draft = self._cited, self._cited.publication.is_draft
        outcomes = sorted(map(self._compare, versions), key=self._rank)
        best = outcomes[0]
        placed = [] if is_draft else [each for each in versions if not each.publication.is_draft]
        if not placed:
            best.agrees["year"] = within_lifetime(cited, versions, work)
        agreeing = frozenset(f for f in _FIELDS if any(each.agrees.get(f) for each in outcomes))
        differences = {}
        for field in (each for each in _FIELDS if each not in agreeing):
            if against := [each for each in outcomes if each.agrees.get(field) is False]:
                differences[field] = against[0].difference(field, cited.record)
        lacks_publication = not is_draft and not placed
        excused = self._excused(best, versions, work) if differences else ()
        revised = tuple(each for each in excused if differences.pop(each, None))
        names = [each.names for each in outcomes if each.names.agree]
        return Comparison(
            work,
            best.version.record,
            agreeing,
            (*differences.values(), *self._other_identifiers(work)),
            lacks_publication,
            revised,
            has_early_year=bool(placed) and all(is_early_year(cited, v, work) for v in placed),
            has_other_order=bool(names) and all(each.are_reordered for each in names),
        )

    def _compare(self, version: Features) -> _Outcome:
        cited = self._cited
        names = compare_names(cited.record, version.record, self._macros)
        agrees = {"title": same_wording(cited, version, self._macros), "authors": names.agree}
        if not cited.publication.is_draft and not version.publication.is_draft:
            agrees["year"] = same_year(cited, version)
            if has_a_place(cited, version):
                volume, pages = same_volume_as_typed(cited, version), same_pages(cited, version)
                venue = same_venue_as_typed(cited, version, self._journals, bool(volume or pages))
                agrees |= {"venue": venue, "volume": volume, "pages": pages}
        return _Outcome(version, names, agrees)

    def _rank(self, outcome: _Outcome) -> tuple[bool, int]:
        """A sort key: the cited kind of version first, and then the one that differs least."""
        is_other_kind = outcome.version.publication.is_draft != self._cited.publication.is_draft
        return is_other_kind, list(outcome.agrees.values()).count(False)

    def _excused(self, best: _Outcome, versions: Sequence[Features], work: Record) -> list[str]:
        """Which of title and authors may be those of a version that no source has shown."""
        cited = self._cited
        kinds = {each.publication.is_draft for each in versions}
        lacks_article = kinds == {True} and not cited.publication.is_draft
        has_releases = best.version.publication.kind == SOFTWARE
        if lacks_article or has_releases or self._lacks_preprint(versions):
            authors = compare_authors(cited.authors, best.version.authors)
            has_its_lead = best.names.agree is not False or authors >= Agreement.LEAD
            return ["title", "authors"] if has_its_lead and describes(cited.record, work) else []
        if not work.arxiv or True in kinds:
            return []
        # An entry may have kept these from the preprint, as INSPIRE's do.
        is_slight = is_one_word_apart(cited.title, best.version.title)
        return ["title"] * is_slight + ["authors"] * best.names.lacks_a_few

    def _lacks_preprint(self, versions: Sequence[Features]) -> bool:
        """Whether the entry cites a preprint, and only its article or a later version is known."""
        if self._cited.publication.kind != PREPRINT:
            return False
        cited = _arxiv_version(self._cited.record)
        drafts = (each.record for each in versions if each.publication.is_draft)
        return all(cited and _arxiv_version(each) > cited for each in drafts)

    def _other_identifiers(self, work: Record) -> Iterator[Difference]:
        """For each scheme that both have and do not agree in, the entry's and the work's value."""
        ours, theirs = _final(self._cited.record.identifiers), _final(work.identifiers)
        for scheme in (each for each in ours if each in theirs):
            known = set(map(_lasting_part, theirs[scheme]))
            strays = [each for each in ours[scheme] if _lasting_part(each) not in known]
            # Databases list the DOIs of errata after the article's, but a paper has one arXiv id.
            if len(strays) == len(ours[scheme]) or (strays and scheme == "arxiv"):
                yield Difference(scheme, strays[0].value, theirs[scheme][0].value)


def _arxiv_version(record: Record) -> int:
    return max((each.version or 0 for each in record.identifiers), default=0)


def _lasting_part(identifier: Identifier) -> str:
    """ADS corrects the year and the author's initial in a bibcode."""
    return identifier.value[4:-1] if identifier.scheme == "bibcode" else identifier.key


def _final(identifiers: Iterable[Identifier]) -> dict[str, list[Identifier]]:
    """By scheme, the identifiers that will not be replaced and do not just spell another."""
    found: dict[str, list[Identifier]] = {}
    for each in identifiers:
        if not each.implied and not each.provisional:
            found.setdefault(each.scheme, []).append(each)
    return found
