"""From identifiers to works, following links between sources until nothing new turns up."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass

from bibfed.federation.lookup.answers import Answer
from bibfed.federation.lookup.batches import SourceLookup
from bibfed.federation.lookup.claims import best_claimants, is_authors_claim
from bibfed.federation.reports import NO_NETWORK, Report, reports_of, suggest_no_network
from bibfed.federation.sources import ActiveSource
from bibfed.model.identifier import Identifier
from bibfed.model.record import Record
from bibfed.resolver import cluster, combine

# A chain is arXiv id, DOI, bibcode; the bound is for a plugin that invents links without end.
_MAX_ROUNDS = 6


@dataclass(frozen=True)
class Goal:
    """When a work is known well enough to ask no further source."""

    wanted: Collection[str] | None = None
    """Schemes, or `publication` for a journal's details. None is whatever the sources can give."""
    own_records: Collection[str] = ()
    """The sources whose own record is wanted, even if no identifier is missing."""


class Crosswalk:
    """One look-up job: `run` it for some identifiers, then read each one's `answer`."""

    def __init__(
        self, sources: Iterable[ActiveSource], goal: Goal, *, refresh: bool = False
    ) -> None:
        self._lookups = sorted(
            map(SourceLookup, sources), key=lambda each: each.backend.lookup_order
        )
        self._usable = [each for each in self._lookups if not each.report.skipped]
        for lookup in self._usable:
            lookup.report.activity.refresh = refresh
        self._goal = goal
        self._records: dict[Record, None] = {}
        self._works_by_key: dict[str, list[Record]] = {}

    @property
    def reports(self) -> dict[str, Report]:
        """The reports of the sources that were asked, and of skipped ones that issue a scheme."""
        return reports_of(
            each.report
            for each in self._lookups
            if each.asked or (each.report.skipped and each.backend.issues)
        )

    def run(self, identifiers: Sequence[Identifier], known: Iterable[Record] = ()) -> None:
        """Ask the sources, in turn, for what these identifiers' works still lack."""
        self._add(known)
        self._follow_links(identifiers)
        # A miss from the cache is asked for again, as the source may have the paper by now.
        stale = False
        for lookup in self._usable:
            missed = {each.key for each in identifiers if self._is_miss(each, lookup)}
            if again := missed & lookup.from_cache:
                lookup.asked -= again
                lookup.report.activity.refresh = stale = True
        if stale:
            self._follow_links(identifiers)

    def answer(self, text: str, identifier: Identifier) -> Answer:
        """What is known of an identifier, as the answer to the input `text`."""
        works = self._works_of(identifier)
        keys = {identifier.key, *(each.key for work in works for each in work.identifiers)}
        errors = [
            f"{lookup.name} failed: {lookup.failed[min(failed)]}"
            for lookup in self._usable
            if (failed := keys & lookup.failed.keys())
            and (not works or any(self._could_add(lookup, work) for work in works))
        ]
        if not works:
            return self._no_work(text, identifier, errors)
        if len(works) > 1:
            message = f"{len(works)} different works carry this identifier"
            return Answer(text, "ambiguous", None, tuple(works), message, complete=not errors)
        work, notes = self._without_others_dois(works[0])
        notes += [
            f"not in {lookup.name}"
            for lookup in self._usable
            if identifier.key in lookup.asked
            and identifier.key not in lookup.failed
            and self._is_miss(identifier, lookup)
        ]
        message = "; ".join(notes + errors)
        return Answer(text, "found", work, message=message or None, complete=not errors)

    def _follow_links(self, identifiers: Sequence[Identifier]) -> None:
        for _ in range(_MAX_ROUNDS):
            asked = False
            for lookup in self._usable:
                questions = (q for each in identifiers for q in self._to_ask(each, lookup))
                if batch := list(dict.fromkeys(questions)):
                    self._add(lookup.ask(batch))
                    asked = True
            if not asked:
                return

    def _to_ask(self, given: Identifier, lookup: SourceLookup) -> Iterator[Identifier]:
        """What to ask a source next for one input: at most one identifier for each of its works."""
        works = self._works_of(given)
        for work in works or [Record(identifiers=(given,))]:
            if works and not self._could_add(lookup, work):
                continue
            its_records = (each for each in work.members or [work] if lookup.name in each.sources)
            tried = {each.key for record in its_records for each in record.identifiers}
            options = (
                Identifier(scheme, value)
                for scheme in lookup.backend.looks_up
                for value in ([given.value] if scheme == given.scheme else work.ids(scheme)[:1])
            )
            for option in options:
                if option.key not in lookup.asked and option.key not in tried:
                    exact = option.key == given.key and self._asks_for_version(lookup)
                    yield given if exact else option
                    break

    @property
    def asks_for_versions(self) -> bool:
        """Whether some source is asked for the very version that an identifier names."""
        return any(map(self._asks_for_version, self._usable))

    def _asks_for_version(self, lookup: SourceLookup) -> bool:
        # All versions are one work, so a version matters only where the source's record is wanted.
        return "version" in lookup.backend.gives and lookup.name in self._goal.own_records

    def _could_add(self, lookup: SourceLookup, work: Record) -> bool:
        """Whether a source might give something that is wanted and that the work lacks."""
        if lookup.name in self._goal.own_records and lookup.name not in work.sources:
            return True
        wanted = self._goal.wanted
        useful = (each for each in lookup.backend.gives if wanted is None or each in wanted)
        return any(_lacks(work, each) for each in useful)

    def _add(self, records: Iterable[Record]) -> None:
        """Take in records, and have the resolver group all that are known into works."""
        before = len(self._records)
        self._records.update(dict.fromkeys(records))
        if len(self._records) == before:
            return
        known = list(self._records)
        self._works_by_key = defaultdict(list)
        for group in cluster(known, identifiers_only=True).groups:
            work = combine([known[index] for index in group.indices], group.reasons)
            for identifier in work.identifiers:
                self._works_by_key[identifier.key].append(work)

    def _works_of(self, identifier: Identifier) -> list[Record]:
        return best_claimants(self._works_by_key.get(identifier.key, []), identifier)

    def _is_miss(self, identifier: Identifier, lookup: SourceLookup) -> bool:
        """Whether no source has the work, or this one lacks it and is known to lag behind."""
        works = self._works_by_key.get(identifier.key)
        if not works:
            return True
        return lookup.backend.lags and not any(lookup.name in work.sources for work in works)

    def _no_work(self, text: str, identifier: Identifier, errors: list[str]) -> Answer:
        """`not_found` only if every source that could know the identifier has answered."""
        able = [each for each in self._usable if identifier.scheme in each.backend.looks_up]
        errors += [
            f"{each.name} was skipped: {each.report.skipped}"
            for each in self._lookups
            if each.report.skipped and identifier.scheme in each.backend.issues
        ]
        if not able and not errors:
            errors.append(f"no source in use looks up the scheme {identifier.scheme}")
        if not errors:
            return Answer(text, "not_found", message=f"not in {', '.join(e.name for e in able)}")
        if suggest_no_network(
            [each.report.error for each in able if each.report.source.backend.url]
        ):
            errors.append(NO_NETWORK)
        return Answer(text, "failed", message="; ".join(errors), complete=False)

    def _without_others_dois(self, work: Record) -> tuple[Record, list[str]]:
        """The work without any DOI that its authors gave but that is another work's, and notes."""
        wrong = [
            each
            for each in work.identifiers
            if is_authors_claim(work, each) and work not in self._works_of(each)
        ]
        if not wrong:
            return work, []
        notes = [f"its preprint names the DOI {each}, which is another work's" for each in wrong]
        return work.replace(identifiers=[i for i in work.identifiers if i not in wrong]), notes


def _lacks(work: Record, what: str) -> bool:
    """Whether a work lacks one of the things that `LooksUp.gives` names."""
    if what == "version":
        return False
    if what == "publication":
        published = work.published_version
        return bool(work.doi or work.journal_ref) and not (published and published.venue)
    # A provisional value, or one that only spells the preprint's id, will have a successor.
    preferred = next((each for each in work.identifiers if each.scheme == what), None)
    return preferred is None or preferred.provisional or preferred.implied is not None
