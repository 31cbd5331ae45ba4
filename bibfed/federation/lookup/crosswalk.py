"""From identifiers to works, following links between sources until nothing new turns up."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Iterator, Sequence
from contextlib import closing
from dataclasses import dataclass

from bibfed.federation.lookup.answers import Answer
from bibfed.federation.lookup.batches import SourceLookup
from bibfed.federation.lookup.claims import Works, is_authors_claim
from bibfed.federation.lookup.schedule import Schedule
from bibfed.federation.lookup.threads import Threads
from bibfed.federation.reports import NO_NETWORK, Report, reports_of, suggest_no_network
from bibfed.federation.sources import ActiveSource
from bibfed.model.identifier import Identifier
from bibfed.model.record import Record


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
        self._works = Works()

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
        self._works.add(known)
        self._ask(identifiers)
        # A miss from the cache is asked for again, as the source may have the paper by now.
        stale = False
        for lookup in self._usable:
            missed = {each.key for each in identifiers if self._is_miss(each, lookup)}
            if (again := missed & lookup.from_cache) and not lookup.report.source.offline:
                lookup.asked -= again
                lookup.report.activity.refresh = stale = True
        if stale:
            self._ask(identifiers)

    def answer(self, text: str, identifier: Identifier) -> Answer:
        """What is known of an identifier, as the answer to the input `text`."""
        works = self._works.of(identifier)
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

    def _ask(self, identifiers: Sequence[Identifier]) -> None:
        """Ask in batches, and then one by one for what no batch has found."""
        with closing(Threads()) as threads:
            schedule = Schedule(self._usable, threads, self._to_ask, self._works.add)
            schedule.run(identifiers)
            for lookup in (each for each in self._usable if each.has_last_resort):
                missing = list(filter(self._is_unconfirmed, lookup.in_company.values()))
                lookup.in_company.clear()
                for identifier in missing:
                    threads.send(lookup, [identifier], last_resort=True)
                if found := [record for _ in missing for record in threads.receive(lookup)]:
                    self._works.add(found)
                    schedule.run(identifiers)

    def _is_unconfirmed(self, identifier: Identifier) -> bool:
        """Whether no work has an identifier, unless on the word of a preprint's authors."""
        return all(is_authors_claim(work, identifier) for work in self._works.carrying(identifier))

    def _to_ask(self, given: Identifier, lookup: SourceLookup) -> Iterator[Identifier]:
        """What to ask a source next for one input: at most one identifier for each of its works."""
        works = self._works.of(given)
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

    def _is_miss(self, identifier: Identifier, lookup: SourceLookup) -> bool:
        """Whether no source has the work, or this one lacks it and is known to lag behind."""
        works = self._works.carrying(identifier)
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
            if is_authors_claim(work, each) and work not in self._works.of(each)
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
