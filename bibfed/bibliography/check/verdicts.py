"""From an entry's evidence to its verdict."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterator
from dataclasses import dataclass
from functools import cached_property

from bibfed.bibliography.check.entries import Entry
from bibfed.bibliography.check.evidence import Evidence
from bibfed.bibliography.check.fixes import sure_values
from bibfed.bibliography.check.results import CheckedEntry, Verdict
from bibfed.federation.lookup.answers import Answer
from bibfed.federation.lookup.by_reference import as_hit, listed
from bibfed.formats.tex.journals import JOURNALS
from bibfed.model.display import author_year, citation, preferred_identifiers, shorten
from bibfed.model.identifier import Identifier
from bibfed.model.record import Record
from bibfed.resolver.differences import Claim, Comparison, Difference
from bibfed.resolver.objections import SCHEME_NAMES
from bibfed.resolver.versions import is_preprint, is_status

# The kinds of work of which the sources hold only some, so that a miss says nothing.
_SELDOM_HELD = {
    "thesis": "a thesis",
    "report": "a report",
    "book": "a book",
    "proceedings": "a book",
    "chapter": "a part of a book",
    "software": "software",
    "dataset": "a data set",
    "abstract": "a meeting abstract",
}
_NOT_OUT = re.compile(r"(?i)\b(?:p(?:rivate|riv\.?|ersonal) comm|in prep|submitted|in press)")
_IDENTITY = frozenset({"title", "authors"})
_PLACE = frozenset({"volume", "pages"})
_TELLING_TITLE = 4


@dataclass
class Judge:
    """Judges one entry.

    `registered` are the schemes of which a source in use knows every identifier. `only_library`
    says that no other source is in use, and `is_down` that one has failed.
    """

    entry: Entry
    evidence: Evidence
    registered: Collection[str]
    only_library: bool
    is_down: bool

    def verdict(self) -> CheckedEntry:
        """The entry's outcome, but for what concerns other entries."""
        match, key, complete = self._match, self.entry.key, self._is_complete
        if not match:
            verdict, reason = self._without_a_work()
            return CheckedEntry(key, verdict, notes=(reason,), complete=complete)
        differences, doubt = self._differences(match), self._why_unchecked(match)
        verdict = "differs" if differences else "unchecked" if doubt else "ok"
        notes = (*self._notes(match, differences), *filter(None, [doubt]))
        is_sure = complete and not doubt and self._is_sure(match, differences)
        fixes = sure_values(self.entry, match, differences) if is_sure else {}
        return CheckedEntry(key, verdict, differences, notes, match.work, fixes, complete=complete)

    @property
    def _is_complete(self) -> bool:
        return not (self.is_down and self.evidence.error)

    @cached_property
    def _claim(self) -> Claim:
        return Claim(self.entry.record, self.entry.macros, JOURNALS)

    def _compare(self, work: Record) -> Comparison:
        versions = as_hit(work).versions
        witnesses = [each for each in versions if not self._is_itself(each.record)]
        return self._claim.compare(work, witnesses or versions)

    def _is_itself(self, record: Record) -> bool:
        """Whether a library's record is just this entry, stored there earlier."""
        ours = self.entry.record
        return not set(ours.keys).isdisjoint(record.keys) and all(
            getattr(ours, name) == getattr(record, name)
            for name in ("title", "authors", "date", "venue", "volume", "pages")
        )

    @cached_property
    def _fits(self) -> list[Comparison]:
        return sorted(map(self._compare, self.evidence.works), key=_distance)

    @cached_property
    def _match(self) -> Comparison | None:
        """The comparison with the work that the entry most likely means."""
        misses = [] if self._seldom_held() else self.evidence.near_misses
        near = (each for each in map(self._compare, misses) if self._is_meant(each))
        match = min([*self._fits, *near], key=_distance, default=None)
        # A miss is no verdict while the source that may have the right work is down.
        return match if self._is_complete or match in self._fits else None

    def _is_meant(self, miss: Comparison) -> bool:
        """Whether enough agrees that the entry is a faulty citation of this work."""
        agreeing = miss.agreeing
        points = len(agreeing & _IDENTITY) + (agreeing >= _PLACE)
        is_telling = len((self.entry.record.title or "").split()) >= _TELLING_TITLE
        has_setting = agreeing >= {"venue", "year"} and (is_telling or agreeing >= _PLACE)
        return points + has_setting >= 2

    @property
    def _is_unpublished(self) -> bool:
        """Whether the entry says that its work is not out yet."""
        record = self.entry.record
        remarks = (
            record.venue or "",
            *map(self.entry.field, ("ENTRYTYPE", "note", "pubstate", "year")),
        )
        is_placed = record.volume or record.pages
        return not is_placed and any(is_status(each) or _NOT_OUT.search(each) for each in remarks)

    def _seldom_held(self) -> str | None:
        """What the entry cites, if that is something that the sources need not have."""
        record = self.entry.record
        if record.type in _SELDOM_HELD:
            return _SELDOM_HELD[record.type]
        if record.volume or record.pages or record.type in ("inproceedings", "preprint"):
            return None
        if self._is_unpublished:
            return "an unpublished work"
        if record.type == "article" or (record.venue and not self.entry.field("ENTRYTYPE")):
            return None
        is_on_the_web = record.links or "://" in self.entry.field("howpublished")
        return "a web page" if is_on_the_web else "such a work"

    def _without_a_work(self) -> tuple[Verdict, str]:
        answer, record = self.evidence.answer, self.entry.record
        if answer.status == "failed" or not self._is_complete:
            return "unchecked", str(self.evidence.error)
        kind = self._seldom_held()
        if answer.status == "invalid":
            return "unchecked", "it has no identifier, and says too little to be found"
        is_registered = any(each.scheme in self.registered for each in record.identifiers)
        if kind and not is_registered:
            return "unchecked", f"the sources need not hold {kind}"
        closest = next(iter(self.evidence.near_misses), None)
        hint = f"; the closest is {_named(closest)}" if closest else ""
        return "not_found", _not_found(answer) + hint

    def _differences(self, match: Comparison) -> tuple[Difference, ...]:
        found = [each for each in match.differences if not self._has_second_name(each.field)]
        for identifier, answer in self._strays(match):
            is_wrong = answer.record or identifier.scheme in self.registered
            if is_wrong and not match.work.ids(identifier.scheme):
                found.append(Difference(identifier.scheme, identifier.value, None))
        doi = self.entry.field("doi")
        if (
            any(map(str.isdigit, doi))
            and not self.entry.record.doi
            and not Identifier.try_parse(doi)
        ):
            found.append(Difference("doi", doi, match.work.doi))
        return tuple(each for each in found if each.field not in (self.entry.accepted or ()))

    def _strays(self, match: Comparison) -> Iterator[tuple[Identifier, Answer]]:
        """The entry's identifiers that lead to another work or to none, each with its answer."""
        for each in preferred_identifiers(self.entry.record):
            answer = self.evidence.by_identifier.get(each, self.evidence.answer)
            is_known = match.work.has(each) or self._has_second_name(each.scheme)
            if answer.complete and not (is_known or each.implied or each.provisional):
                yield each, answer

    def _has_second_name(self, scheme: str) -> bool:
        """Whether its identifier is of another record of the work, as at a second publisher."""
        values = [each for each in self.entry.record.identifiers if each.scheme == scheme]
        return any(
            not fit.differing & {*_IDENTITY, *_PLACE, "year", "venue"} and fit.agreeing >= _IDENTITY
            for fit in self._fits
            if any(map(fit.work.has, values))
        )

    def _why_unchecked(self, match: Comparison) -> str | None:
        if not self.only_library and self._vouches_for_itself(match):
            return "no source has it but your library, which has this very entry"
        if match.lacks_publication and "venue" not in (self.entry.accepted or ()):
            return "the sources have only its preprint, not its publication"
        return None

    def _vouches_for_itself(self, match: Comparison) -> bool:
        return all(map(self._is_itself, match.work.members or [match.work]))

    def _notes(self, match: Comparison, differences: tuple[Difference, ...]) -> Iterator[str]:
        work, record = match.work, self.entry.record
        accepted = self.entry.accepted or ()
        for identifier, answer in self._strays(match):
            name = f"its {SCHEME_NAMES.get(identifier.scheme, identifier.scheme)}"
            if identifier.scheme in accepted:
                continue
            if answer.record and answer.record.has(identifier):
                yield f"{name} is that of {_named(answer.record)}"
            elif answer.status == "not_found":
                yield f"{name} is {_not_found(answer)}"
        if {each.field for each in differences} >= _IDENTITY:
            if any(map(work.has, record.identifiers)):
                yield "its identifier seems to be another work's"
            return
        for notice in work.notices:
            if notice.kind != "correction":
                yield f"the work has a {notice.kind}" + (f": {notice.doi}" if notice.doi else "")
        is_early = is_preprint(record) or self._is_unpublished
        if is_early and (place := _publication(work)) and "venue" not in accepted:
            yield f"published since: {place}"
        if revised := [each for each in match.revised if each not in accepted]:
            yield f"it differs in {listed(revised)} from the version that the sources have"
        if match.has_other_order and "authors" not in accepted:
            yield "the work has its authors in another order"
        if match.has_early_year and "year" not in accepted:
            yield f"its volume is of {match.version.year}; was it online in {record.year}?"
        if self.only_library and self._vouches_for_itself(match):
            yield "it was compared with its own copy in your library"

    def _is_sure(self, match: Comparison, differences: tuple[Difference, ...]) -> bool:
        """Whether the entry can mean no other work, so that it may be edited."""
        rivals = [
            each for each in self._fits if each is not match and not each.differing & _IDENTITY
        ]
        if rivals or match.differing - _PLACE - {"year"} or not match.agreeing & _IDENTITY:
            return False
        if match.revised or any(each.field not in match.differing for each in differences):
            return False
        if any(map(match.work.has, self.entry.record.identifiers)):
            return "title" in match.agreeing or len(match.differing) <= 1
        # A yearly review keeps its title, authors and journal, so some number must agree too.
        if match.differing:
            return len(match.differing) == 1 and bool(match.agreeing & _PLACE)
        return match in self._fits


def _distance(comparison: Comparison) -> tuple[int, int]:
    """A sort key. A wrong identifier is one slip, and a wrong title or author list several."""
    differing = comparison.differing
    slips = len(differing) + len(differing & _IDENTITY) + len(comparison.revised)
    slips += comparison.lacks_publication
    return slips, -len(comparison.agreeing)


def _not_found(answer: Answer) -> str:
    return (answer.message or "").partition(";")[0].replace("not in", "not found in", 1)


def _named(work: Record) -> str:
    title = work.title and f"“{shorten(work.title, 60)}”"
    return ", ".join(filter(None, (author_year(work), title)))


def _publication(work: Record) -> str | None:
    """Where a work was published, as far as any source says."""
    published = work.published_version
    if published and published.venue and not is_preprint(published):
        return citation(published) + (f" ({published.year})" if published.year else "")
    return work.journal_ref
