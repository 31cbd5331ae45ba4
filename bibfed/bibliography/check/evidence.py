"""Looking up all that can speak for or against each entry."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace

from bibfed.errors import SourceError
from bibfed.federation.lookup.answers import Answer
from bibfed.federation.lookup.crosswalk import Crosswalk, Goal
from bibfed.federation.lookup.resolve import resolve
from bibfed.federation.reports import Report, errors_in, joined_reports
from bibfed.federation.sources import ActiveSource, SourceSet
from bibfed.model.display import preferred_identifiers
from bibfed.model.identifier import Identifier
from bibfed.model.record import Record
from bibfed.plugin.protocols import LooksUp
from bibfed.resolver import describes, merge
from bibfed.resolver.features import Features, features_of
from bibfed.resolver.publication import same_start
from bibfed.resolver.titles import compare_titles


@dataclass
class Evidence:
    """What the sources gave for one entry."""

    answer: Answer
    by_words: Answer | None = None
    """The answer for the entry without its identifiers, where these did not settle it."""
    by_identifier: dict[Identifier, Answer] = field(default_factory=dict)
    """Each of its identifiers that the work was not known to have, and where that leads."""
    fuller: list[Answer] = field(default_factory=list)
    """The works that were found, with the other sources' records of them."""

    @property
    def answers(self) -> list[Answer]:
        """All the answers, the entry's own first."""
        searched = [self.by_words] if self.by_words else []
        return [self.answer, *searched, *self.by_identifier.values(), *self.fuller]

    @property
    def works(self) -> list[Record]:
        """The works that its identifiers or its words lead to, each once and at its fullest."""
        found = [work for answer in self.answers for work in _works_of(answer)]
        parts = {frozenset(work.members or [work]): work for work in found}
        works = [work for own, work in parts.items() if not any(own < other for other in parts)]
        # An entry's own identifiers may be the only link between a preprint and its article.
        return list(merge(works)) if len(works) > 1 and self.by_identifier else works

    @property
    def near_misses(self) -> list[Record]:
        """The works that a search by its words found like it, but did not accept."""
        return [work for a in self.answers if a.status == "not_found" for work in a.candidates]

    @property
    def error(self) -> str | None:
        """Why some answer is not whole: a source was down, or none in use could be asked."""
        return next((each.message for each in self.answers if not each.complete), None)


def gather(
    sources: SourceSet, entries: Sequence[Record]
) -> tuple[list[Evidence], dict[str, Report]]:
    """The evidence for each entry, and the sources' reports.

    The library is asked only if it was named, because it may hold these very entries.
    """
    answers = resolve(sources, entries, library=False)
    found = [Evidence(answer) for answer in answers]
    is_down = bool(errors_in(answers.reports.values()))
    doubtful = [
        n
        for n, (entry, answer) in enumerate(zip(entries, answers, strict=True))
        if _is_doubtful(entry, answer) and not (is_down and answer.status == "failed")
    ]
    bare = [entries[n].replace(identifiers=()) for n in doubtful]
    searches = resolve(sources, bare, library=False)
    for n, answer in zip(doubtful, searches, strict=True):
        found[n].by_words = answer
    reports = joined_reports(answers.reports, searches.reports)
    # A source that was down is not waited for again.
    down = {n: SourceError(str(r.error)) for n, r in reports.items() if r.status == "failed"}
    usable = [
        replace(s, broken=down.get(s.name, s.broken)) for s in sources.for_lookup(library=False)
    ]
    return found, joined_reports(reports, _ask_every_source(usable, entries, found))


def registered_schemes(sources: Iterable[ActiveSource]) -> set[str]:
    """The schemes for which a source in use is the registry, and so knows what does not exist."""
    able = [each.backend for each in sources if not each.unready and not each.broken]
    return {
        scheme
        for backend in able
        if isinstance(backend, LooksUp)
        for scheme in (backend.looks_up if len(backend.looks_up) == 1 else backend.issues)
    }


def _is_doubtful(entry: Record, answer: Answer) -> bool:
    """Whether an entry's identifiers may be another work's, or no work's."""
    work = answer.record
    if not entry.identifiers or not work:
        return bool(entry.identifiers) and answer.status != "ambiguous"
    # The identifier may have stayed from the entry for another paper by the same people.
    cited, versions = Features(entry), features_of(work)
    place = cited.publication
    is_placed = any(same_start(place, each.publication) for each in versions)
    is_titled = any(compare_titles(cited.title, each.title).equivalent for each in versions)
    if (place.volume and place.first_page and not is_placed) or (entry.title and not is_titled):
        return True
    return not describes(entry, work)


def _ask_every_source(
    sources: list[ActiveSource], entries: Sequence[Record], found: list[Evidence]
) -> dict[str, Report]:
    """Add each source's own record of the works, and follow the entries' further identifiers.

    A look-up stops at the first source that knows enough. But an entry may have been copied from
    any other, and only some know a preprint's title or hear of a retraction.
    """
    names = [s.name for s in sources if isinstance(s.backend, LooksUp) and s.backend.gives]
    crosswalk = Crosswalk(sources, Goal(None, names))
    works = [
        [a.record for a in each.answers if a.record and a.record.identifiers] for each in found
    ]
    further = [_further_identifiers(*pair) for pair in zip(entries, found, strict=True)]
    leads = [work.identifiers[0] for its_works in works for work in its_works]
    crosswalk.run(
        [*leads, *(each for identifiers in further for each in identifiers)],
        known=(
            part for its_works in works for work in its_works for part in work.members or [work]
        ),
    )
    for evidence, its_works, identifiers in zip(found, works, further, strict=True):
        evidence.by_identifier = {each: crosswalk.answer("", each) for each in identifiers}
        evidence.fuller = [crosswalk.answer("", work.identifiers[0]) for work in its_works]
    return crosswalk.reports


def _further_identifiers(entry: Record, evidence: Evidence) -> list[Identifier]:
    """Those that the look-up had no need to follow, as another led to a work that lacks them."""
    work = evidence.answer.record
    if not work:
        return []
    return [
        each
        for each in preferred_identifiers(entry)
        if not (work.has(each) or each.implied or each.provisional)
    ]


def _works_of(answer: Answer) -> Sequence[Record]:
    if answer.record:
        return [answer.record]
    return answer.candidates if answer.status == "ambiguous" else ()
