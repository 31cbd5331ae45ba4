"""The jobs that rest on the crosswalk: resolving inputs, getting one work, enriching hits."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import replace

from bibfed.errors import (
    AmbiguousError,
    InputError,
    NotFoundError,
    SourceError,
    suggestion,
)
from bibfed.federation.lookup.answers import Answer, Answers, joined
from bibfed.federation.lookup.by_key import find_by_key
from bibfed.federation.lookup.by_reference import ReferenceSearch
from bibfed.federation.lookup.crosswalk import Crosswalk, Goal
from bibfed.federation.lookup.doubts import doubts_about, is_doubtful, second_opinion
from bibfed.federation.lookup.inputs import Input, Reading, read_all
from bibfed.federation.reports import Report, joined_reports
from bibfed.federation.sources import ActiveSource, SourceSet
from bibfed.model.builtin_schemes import BUILT_IN
from bibfed.model.display import shorten
from bibfed.model.identifier import Identifier
from bibfed.model.record import Record

_BEST_FIRST = ("found", "ambiguous", "failed", "not_found")


def resolve(
    sources: SourceSet,
    inputs: Iterable[Input],
    *,
    to: str | None = None,
    library: bool = True,
    identifiers_only: bool = False,
) -> Answers:
    """One answer for each input. With `to`, a scheme, requests stop as soon as that is known."""
    if to is not None and to not in (schemes := [*BUILT_IN, *sources.registry.schemes]):
        raise InputError(
            f"Unknown scheme {to!r}.{suggestion(to, schemes)} Use {', '.join(schemes)}."
        )
    readings = list(read_all(inputs, identifiers_only=identifiers_only))
    search = ReferenceSearch(_usual_sources(sources, library=library))
    leads = find_by_key(readings, keyed := Crosswalk(search.sources, Goal([])))
    unsettled = ((n, r) for n, r in enumerate(readings) if not r.identifiers and n not in leads)
    leads |= search.find({n: r.reference for n, r in unsettled if r.reference})
    crosswalk = Crosswalk(search.sources, Goal([to] if to else None))
    answers = _answer_all(readings, leads, crosswalk)

    # A text whose identifier leads nowhere, or to a work unlike it, is sought by its words too.
    doubtful = {
        n: reading.reference
        for n, reading in enumerate(readings)
        if reading.reference and not identifiers_only and is_doubtful(reading, answers[n])
    }
    if leads := search.find(doubtful):
        _follow(leads.values(), crosswalk)
        for n, lead in leads.items():
            answers[n] = second_opinion(readings[n], answers[n], _completed(lead, crosswalk))
    reports = joined_reports(joined_reports(search.reports, keyed.reports), crosswalk.reports)
    return Answers(list(map(_with_rest, readings, answers)), reports, sandbox=sources.sandbox)


def get_work(sources: SourceSet, identifier: Identifier) -> tuple[Record, str | None]:
    """The work merged from every searched source, and the error of any that might know more."""
    return _one_work(identifier, _crosswalk(sources, Goal(None, sources.names_for("search"))))


def get_own_records(
    sources: SourceSet, identifier: Identifier, names: list[str]
) -> tuple[Record, str | None]:
    """As `get_work`, but for just the named sources' records, in whichever version."""
    return _one_work(replace(identifier, version=None), _crosswalk(sources, Goal([], names)))


def enrich(sources: SourceSet, works: list[Record]) -> tuple[list[Record], dict[str, Report]]:
    """Each work with what the other sources add. Two that turn out to be one come once."""
    crosswalk = _crosswalk(sources, Goal())
    crosswalk.run([work.identifiers[0] for work in works if work.identifiers], known=works)
    reports = (
        replace(report, source=f"{report.source} look-up")
        for report in crosswalk.reports.values()
        if report.status != "skipped"
    )
    richer = dict.fromkeys(_enriched(work, crosswalk) for work in works)
    return list(richer), {report.source: report for report in reports}


def answer_all(inputs: Iterable[Input], crosswalk: Crosswalk) -> Answers:
    """Run a crosswalk for the inputs' identifiers, and read each one's answer."""
    answers = _answer_all(list(read_all(inputs, identifiers_only=True)), {}, crosswalk)
    return Answers(answers, crosswalk.reports)


def _usual_sources(sources: SourceSet, *, library: bool = True) -> list[ActiveSource]:
    # The library repeats what was once fetched, so a refresh leaves it out as it does the cache.
    return sources.for_lookup(library=library and not sources.stores.refresh)


def _crosswalk(sources: SourceSet, goal: Goal) -> Crosswalk:
    chosen = (*map(sources.get, goal.own_records), *_usual_sources(sources))
    return Crosswalk({each.name: each for each in chosen}.values(), goal)


def _answer_all(
    readings: list[Reading], leads: dict[int, Answer], crosswalk: Crosswalk
) -> list[Answer]:
    """Each reading's answer. `leads` are what a search found for those without an identifier."""
    choices = [each.identifiers for each in readings if each.identifiers]
    _follow(leads.values(), crosswalk, [ids[0] for ids in choices])
    # An input's second identifier is asked only if its first leads nowhere.
    for depth in range(1, max(map(len, choices), default=0)):
        pending = (each for each in choices if len(each) > depth)
        crosswalk.run([ids[depth] for ids in pending if not _is_found(ids[:depth], crosswalk)])
    return [
        _completed(leads[n], crosswalk) if n in leads else _answer(reading, crosswalk)
        for n, reading in enumerate(readings)
    ]


def _follow(leads: Iterable[Answer], crosswalk: Crosswalk, more: Iterable[Identifier] = ()) -> None:
    """Run the crosswalk for the works that a search found, and in the same batches for `more`."""
    works = [each.record for each in leads if each.record and each.record.identifiers]
    crosswalk.run([*more, *(work.identifiers[0] for work in works)], known=works)


def _completed(lead: Answer, crosswalk: Crosswalk) -> Answer:
    """A search's answer, with what the other sources add to its work."""
    if not lead.record or not lead.record.identifiers:
        return lead
    linked = crosswalk.answer("", lead.record.identifiers[0])
    # Chapters may share their book's DOI, but the reference has told them apart.
    is_news = linked.status == "found" or not linked.complete
    message = joined(lead.message, linked.message if is_news else None)
    work = _enriched(lead.record, crosswalk)
    return replace(lead, record=work, message=message, complete=linked.complete)


def _with_rest(reading: Reading, answer: Answer) -> Answer:
    """The answer, with a word on the further references in its text, if there are any."""
    if not (reading.reference and reading.reference.rest):
        return answer
    left = f"only its first reference was sought, not '{shorten(reading.reference.rest, 60)}'"
    return replace(answer, message=joined(left, answer.message))


def _is_found(identifiers: Sequence[Identifier], crosswalk: Crosswalk) -> bool:
    return any(crosswalk.answer("", each).status == "found" for each in identifiers)


def _answer(reading: Reading, crosswalk: Crosswalk) -> Answer:
    """The answer by the input's best identifier, with any doubts that the rest of it raises."""
    if not reading.identifiers:
        return Answer(reading.label, "invalid", message=reading.error)
    answers = ((crosswalk.answer(reading.label, each), each) for each in reading.identifiers)
    answer, identifier = min(answers, key=lambda pair: _BEST_FIRST.index(pair[0].status))
    if not answer.record:
        return answer
    doubts = doubts_about(reading.reference, answer.record) if reading.reference else []
    message = joined(*doubts, answer.message)
    return replace(answer, message=message, matched_by=(identifier.scheme,))


def _one_work(identifier: Identifier, crosswalk: Crosswalk) -> tuple[Record, str | None]:
    (answer,) = answer_all([identifier], crosswalk)
    if answer.status == "ambiguous":
        raise AmbiguousError(f"{identifier}: {answer.message}.", candidates=answer.candidates)
    if answer.status == "failed":
        raise SourceError(f"{identifier} could not be looked up: {answer.message}")
    if not (work := answer.record):
        raise NotFoundError(f"{identifier} is {answer.message}.")
    if not answer.complete:
        return work, answer.message
    has_version = any(identifier in member.identifiers for member in work.members or [work])
    if identifier.version and crosswalk.asks_for_versions and not has_version:
        raise NotFoundError(
            f"{identifier.value} was found, but not its version {identifier.version}."
        )
    return work, None


def _enriched(work: Record, crosswalk: Crosswalk) -> Record:
    """The crosswalk's work, unless the resolver has left out some of this one's records."""
    if work.identifiers:
        answer = crosswalk.answer("", work.identifiers[0])
        for found in [answer.record] if answer.record else answer.candidates:
            if set(work.members or [work]) <= set(found.members or [found]):
                return found
    return work
