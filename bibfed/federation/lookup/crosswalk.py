"""From identifiers to works, following links between sources until nothing new turns up."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass

from bibfed.errors import NetworkError
from bibfed.federation.lookup.answers import Answer
from bibfed.federation.lookup.batches import SourceLookup
from bibfed.federation.reports import NO_NETWORK, OnProgress, Report, reports_of
from bibfed.federation.sources import ActiveSource
from bibfed.model.identifier import Identifier
from bibfed.model.record import Record
from bibfed.resolver import cluster, combine

# A chain is arXiv id, DOI, bibcode; the bound is for a plugin that invents links without end.
_MAX_ROUNDS = 6


@dataclass(frozen=True)
class Goal:
    """When a work is known well enough."""

    wanted: Collection[str] | None = None
    """Schemes, or `publication`. None means whatever the sources can give."""
    ask_all: Collection[str] = ()
    """Sources whose own record is wanted, even if no identifier is missing."""


class Crosswalk:
    def __init__(
        self, members: Iterable[ActiveSource], goal: Goal, on_progress: OnProgress | None
    ) -> None:
        lookups = (SourceLookup(member, on_progress) for member in members)
        self._lookups = sorted(lookups, key=lambda each: each.source.lookup_order)
        self._usable = [each for each in self._lookups if not each.report.skipped]
        self._goal = goal
        self._records: dict[Record, None] = {}
        self._works: dict[str, list[Record]] = {}

    @property
    def reports(self) -> dict[str, Report]:
        """For the sources that were asked, or would have been had they been ready."""
        needed = (e for e in self._lookups if e.asked or (e.report.skipped and e.source.issues))
        return reports_of(each.report for each in needed)

    @property
    def asks_for_versions(self) -> bool:
        return any(map(self._gives_versions, self._usable))

    def run(self, identifiers: Sequence[Identifier], known: Iterable[Record] = ()) -> None:
        self._learn(list(known))
        self._follow(identifiers)
        # A miss is not remembered: the paper may have been loaded since.
        stale = False
        for lookup in self._usable:
            unknown = {each.key for each in identifiers if self._missed(each, lookup)}
            if again := unknown & lookup.from_cache:
                lookup.asked -= again
                lookup.report.activity.refresh = stale = True
        if stale:
            self._follow(identifiers)

    def answer(self, text: str, identifier: Identifier) -> Answer:
        works = self._owners(identifier)
        keys = {identifier.key, *(each.key for work in works for each in work.identifiers)}
        faults = [
            f"{lookup.name} failed: {lookup.failed[failed[0]]}"
            for lookup in self._usable
            if (failed := sorted(keys & lookup.failed.keys()))
            and (not works or any(self._lacks(work, lookup) for work in works))
        ]
        if not works:
            return self._absence(text, identifier, faults)
        if len(works) > 1:
            message = f"{len(works)} different works carry this identifier"
            return Answer(text, "ambiguous", None, tuple(works), message, not faults)
        work, notes = self._undisputed(works[0])
        answered = (
            e for e in self._usable if identifier.key in e.asked and identifier.key not in e.failed
        )
        notes += [f"not in {each.name}" for each in answered if self._missed(identifier, each)]
        return Answer(text, "found", work, (), "; ".join(notes + faults) or None, not faults)

    def _missed(self, identifier: Identifier, lookup: SourceLookup) -> bool:
        """Whether nobody has the work, or a source that may just be late does not."""
        works = self._works.get(identifier.key)
        late = lookup.source.lags and not any(lookup.name in work.sources for work in works or ())
        return not works or late

    def _absence(self, text: str, identifier: Identifier, faults: list[str]) -> Answer:
        able = [each for each in self._usable if identifier.scheme in each.source.looks_up]
        faults += [
            f"{each.name} was skipped: {each.report.skipped}"
            for each in self._lookups
            if each.report.skipped and identifier.scheme in each.source.issues
        ]
        if not able and not faults:
            faults.append(f"no source in use looks up the scheme {identifier.scheme}")
        if faults:
            remote = [each.report for each in able if each.report.member.backend.url]
            if remote and all(isinstance(report.error, NetworkError) for report in remote):
                faults.append(NO_NETWORK)
            return Answer(text, "failed", message="; ".join(faults), complete=False)
        return Answer(text, "not_found", message=f"not in {', '.join(each.name for each in able)}")

    def _follow(self, identifiers: Sequence[Identifier]) -> None:
        for _ in range(_MAX_ROUNDS):
            asked = False
            for lookup in self._usable:
                questions = (q for each in identifiers for q in self._questions(each, lookup))
                if batch := list(dict.fromkeys(questions)):
                    self._learn(lookup.ask(batch))
                    asked = True
            if not asked:
                return

    def _questions(self, identifier: Identifier, lookup: SourceLookup) -> Iterable[Identifier]:
        """What to ask this source next for one input: at most one identifier per work."""
        source = lookup.source
        exact = self._gives_versions(lookup)
        works = self._owners(identifier)
        for work in works or [Record(identifiers=(identifier,))]:
            if works and not self._lacks(work, lookup):
                continue
            own = (each for each in work.members or [work] if lookup.name in each.sources)
            tried = {known.key for record in own for known in record.identifiers}
            options = (
                Identifier(scheme, value)
                for scheme in source.looks_up
                for value in (
                    [identifier.value] if scheme == identifier.scheme else work.ids(scheme)[:1]
                )
            )
            for option in options:
                if option.key not in lookup.asked and option.key not in tried:
                    yield identifier if exact and option.key == identifier.key else option
                    break

    def _gives_versions(self, lookup: SourceLookup) -> bool:
        # Only where its own record is wanted: all versions are one work, and arXiv fails on some.
        return "version" in lookup.source.gives and lookup.name in self._goal.ask_all

    def _lacks(self, work: Record, lookup: SourceLookup) -> bool:
        """Whether the source might add something that is wanted."""
        if lookup.name in self._goal.ask_all and lookup.name not in work.sources:
            return True
        wanted = self._goal.wanted
        useful = (each for each in lookup.source.gives if wanted is None or each in wanted)
        return any(_is_missing(work, each) for each in useful)

    def _learn(self, records: list[Record]) -> None:
        before = len(self._records)
        self._records.update(dict.fromkeys(records))
        if len(self._records) == before:
            return
        known = list(self._records)
        self._works = defaultdict(list)
        for group in cluster(known, identifiers_only=True).groups:
            work = combine([known[index] for index in group.indices], group.reasons)
            for identifier in work.identifiers:
                self._works[identifier.key].append(work)

    def _owners(self, identifier: Identifier) -> list[Record]:
        """The works with the best claim to an identifier.

        A publisher's word beats an author's, and an article's beats that of its erratum.
        """
        works = self._works.get(identifier.key, [])
        if len(works) < 2:
            return works
        claims = [_claim(work, identifier) for work in works]
        return [work for work, claim in zip(works, claims, strict=True) if claim == max(claims)]

    def _undisputed(self, work: Record) -> tuple[Record, list[str]]:
        """The work without a DOI that its authors gave but that is another work's."""
        wrong = [
            each
            for each in work.identifiers
            if each.scheme == "doi" and not _claim(work, each) and work not in self._owners(each)
        ]
        if not wrong:
            return work, []
        notes = [f"its preprint names the DOI {each}, which is another work's" for each in wrong]
        return work.replace(identifiers=[i for i in work.identifiers if i not in wrong]), notes


def _claim(work: Record, identifier: Identifier) -> int:
    holders = [each for each in work.members or [work] if each.has(identifier)]
    published = [each for each in holders if each.type != "preprint"]
    # An entry from the user's own files may have a typo.
    from_a_service = any(not each.keys for each in holders)
    if identifier.scheme == "arxiv":
        return (work.type != "erratum") + 2 * from_a_service
    if not published:
        return 0
    is_main = any(
        each.ids(identifier.scheme)[0].lower() == identifier.value.lower() for each in published
    )
    # Chapters carry their book's DOI.
    is_whole = work.type in ("book", "proceedings")
    return 1 + is_main + is_whole + 2 * (work.type != "erratum") + 5 * from_a_service


def _is_missing(work: Record, what: str) -> bool:
    if what == "version":
        return False
    if what == "publication":
        published = work.published_version
        return bool(work.doi or work.journal_ref) and not (published and published.venue)
    if what == "bibcode" and work.bibcode:
        return ".tmp" in work.bibcode or Identifier(what, work.bibcode).implied is not None
    return not work.ids(what)
