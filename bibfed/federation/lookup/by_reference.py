"""Finding the works that references name, source by source, without an identifier to go by."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace

from bibfed.federation.lookup.answers import Answer, joined
from bibfed.federation.lookup.questions import Question, Questions
from bibfed.federation.lookup.searches import SourceSearch
from bibfed.federation.reports import NO_NETWORK, Report, reports_of, suggest_no_network
from bibfed.federation.sources import ActiveSource
from bibfed.formats import references as free_text
from bibfed.model.record import Record
from bibfed.model.reference import Reference
from bibfed.plugin.protocols import LooksUp
from bibfed.resolver.references import Comparison, Hit, Matcher


class ReferenceSearch:
    """One job's searches by reference. A source is asked only for what those before it lack."""

    def __init__(self, sources: Iterable[ActiveSource]) -> None:
        self._searches = [SourceSearch(each) for each in sorted(sources, key=_lookup_order)]
        self._matchers: dict[int, Matcher] = {}
        self._questions: dict[int, Questions] = {}

    @property
    def reports(self) -> dict[str, Report]:
        """The reports of the sources that were asked."""
        return reports_of(each.report for each in self._searches if each.asked)

    @property
    def sources(self) -> list[ActiveSource]:
        """The sources, of which those that were down count as broken, to be asked no more."""
        return [replace(each.report.source, broken=each.outage) for each in self._searches]

    def find(self, references: Mapping[int, Reference]) -> dict[int, Answer]:
        """An answer for each reference, by its position. A work is as its first source gave it."""
        for position, reference in references.items():
            self._matchers[position] = Matcher(reference)
            self._questions[position] = Questions(reference.cited)
        still_open = list(references)
        for search in (each for each in self._searches if not each.report.skipped):
            if still_open and search.only_ranks:
                self._ask_one_by_one(search, still_open)
            else:
                self._ask(search, still_open, lambda n: self._questions[n].by_place())
                self._ask(search, self._open(still_open), self._second_questions)
            still_open = self._open(still_open)
        return {position: self._answer(position) for position in references}

    def _open(self, positions: Iterable[int]) -> list[int]:
        """The references without a fit, or with only one that has no identifier to offer."""
        return [n for n in positions if not any(f.work.identifiers for f in self._matchers[n].fits)]

    def _second_questions(self, position: int) -> list[Question]:
        questions = self._questions[position]
        if self._matchers[position].reference.text is not None:
            return questions.by_title(by_any_author=False)
        # An entry's fields are certain and can be mended, so near misses are worth more requests.
        return questions.by_title(by_any_author=True) or questions.by_part_of_place()

    def _ask(
        self,
        search: SourceSearch,
        positions: Sequence[int],
        questions: Callable[[int], list[Question]],
    ) -> None:
        asked = [each for n in positions for q in questions(n) for each in search.translate(n, q)]
        search.report.goal = (search.report.goal or 0) + len(asked)
        for batch, records in search.search(asked):
            hits = list(map(as_hit, records))
            for position in batch:
                self._matchers[position].consider(hits)

    def _ask_one_by_one(self, search: SourceSearch, positions: Sequence[int]) -> None:
        search.report.goal = (search.report.goal or 0) + len(positions)
        for position in positions:
            for asked in search.translate(position, self._questions[position].for_ranking())[:1]:
                self._matchers[position].consider(map(as_hit, search.best_hits(asked)))

    def _answer(self, position: int) -> Answer:
        matcher = self._matchers[position]
        label, fits = matcher.reference.label, matcher.fits
        asked = [each for each in self._searches if position in each.asked]
        errors = [f"{s.name} failed: {s.failed[position]}" for s in asked if position in s.failed]
        if len(fits) == 1:
            (fit,) = fits
            notes = (
                [f"it differs from this work in {listed(fit.differing)}"] if fit.differing else []
            )
            # Its identifiers will show whether a source that was down could have added any.
            errors = [] if fit.work.identifiers else errors
            message = joined(*notes, *errors)
            return Answer(label, "found", fit.work, (), message, not errors, fit.agreeing)
        if fits:
            message = "; ".join(["several works fit it", *errors])
            return Answer(label, "ambiguous", None, _works(fits), message, complete=not errors)
        misses = matcher.near_misses
        if not asked:
            errors = [self._why_none_was_asked()]
        if errors:
            if suggest_no_network([s.report.error for s in asked if s.report.source.backend.url]):
                errors.append(NO_NETWORK)
            return Answer(label, "failed", None, _works(misses), "; ".join(errors), complete=False)
        message = f"not in {', '.join(each.name for each in asked)}"
        if misses and misses[0].differing:
            message += f"; the closest work differs in {listed(misses[0].differing)}"
        return Answer(label, "not_found", None, _works(misses), message)

    def _why_none_was_asked(self) -> str:
        skipped = (each for each in self._searches if each.report.skipped)
        reasons = [f"{each.name} was skipped: {each.report.skipped}" for each in skipped]
        return "; ".join(["no source in use can search for what it gives", *reasons])


def as_hit(work: Record) -> Hit:
    """A work prepared for comparing. A preprint's journal reference counts as a version of it."""
    versions = []
    for version in work.members or [work]:
        if version.journal_ref and not version.volume:
            place = free_text.parse_reference(version.journal_ref).cited
            if place.volume and place.pages:
                known = {"title": version.title, "authors": version.authors, "type": "article"}
                versions.append(place.replace(**known, identifiers=()))
    return Hit(work, versions)


def listed(fields: Sequence[str]) -> str:
    """Names of fields as a phrase: "volume, page and year"."""
    return " and ".join(filter(None, (", ".join(fields[:-1]), fields[-1])))


def _works(compared: Iterable[Comparison]) -> tuple[Record, ...]:
    return tuple(each.work for each in compared)


def _lookup_order(source: ActiveSource) -> int:
    backend = source.backend
    return backend.lookup_order if isinstance(backend, LooksUp) else LooksUp.lookup_order
