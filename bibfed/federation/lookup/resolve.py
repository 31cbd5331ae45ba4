"""The jobs that rest on the crosswalk: resolving inputs, getting one work, enriching hits."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace

from bibfed.errors import (
    AmbiguousError,
    IdentifierError,
    InputError,
    NotFoundError,
    SourceError,
    suggestion,
)
from bibfed.federation.lookup.answers import Answer, Answers
from bibfed.federation.lookup.crosswalk import Crosswalk, Goal
from bibfed.federation.reports import Report
from bibfed.federation.sources import SourceSet
from bibfed.model.builtin_schemes import BUILT_IN
from bibfed.model.display import preferred_identifiers
from bibfed.model.identifier import Identifier
from bibfed.model.record import Record
from bibfed.plugin.specs import Problem
from bibfed.resolver import describes

Input = str | Identifier | Record | Problem
_BEST_FIRST = ("found", "ambiguous", "failed", "not_found")


def resolve(
    sources: SourceSet, inputs: Iterable[Input], *, to: str | None = None, library: bool = True
) -> Answers:
    """One answer for each input. With `to`, a scheme, requests stop as soon as that is known."""
    if to is not None and to not in (schemes := [*BUILT_IN, *sources.registry.schemes]):
        raise InputError(
            f"Unknown scheme {to!r}.{suggestion(to, schemes)} Use {', '.join(schemes)}."
        )
    crosswalk = _crosswalk(sources, Goal([to] if to else None), library=library)
    return answer_all(inputs, crosswalk, sandbox=sources.sandbox)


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


def answer_all(inputs: Iterable[Input], crosswalk: Crosswalk, *, sandbox: bool = False) -> Answers:
    """Run a crosswalk for the inputs, and read each one's answer."""
    given = list(inputs)
    read = [_read(each) for each in given]
    choices = [identifiers for _, identifiers in read if not isinstance(identifiers, str)]
    # A file entry's second identifier is asked only if its first leads nowhere.
    for depth in range(max(map(len, choices), default=0)):
        pending = (each for each in choices if len(each) > depth)
        crosswalk.run([ids[depth] for ids in pending if not _is_found(ids[:depth], crosswalk)])
    answers = [_answer(text, identifiers, crosswalk) for text, identifiers in read]
    return Answers(map(_with_doubts, given, answers), crosswalk.reports, sandbox=sandbox)


def _crosswalk(sources: SourceSet, goal: Goal, *, library: bool = True) -> Crosswalk:
    # The library repeats what was once fetched, so a refresh leaves it out as it does the cache.
    usual = sources.for_lookup(library=library and not sources.stores.refresh)
    by_name = {each.name: each for each in (*map(sources.get, goal.own_records), *usual)}
    return Crosswalk(by_name.values(), goal)


def _read(given: Input) -> tuple[str, list[Identifier] | str]:
    """An input's text, and its identifiers or else why it has none."""
    if isinstance(given, Problem):
        return f"{given.file}:{given.line or ''}".rstrip(":"), given.message
    if isinstance(given, Record):
        found = preferred_identifiers(given)
        text = next(iter((*given.keys, *map(str, found))), given.title or "")
        return text, found or "the entry has no identifier"
    try:
        return str(given), [Identifier.parse(given)]
    except IdentifierError as error:
        return str(given), str(error)


def _is_found(identifiers: list[Identifier], crosswalk: Crosswalk) -> bool:
    return any(crosswalk.answer("", each).status == "found" for each in identifiers)


def _answer(text: str, identifiers: list[Identifier] | str, crosswalk: Crosswalk) -> Answer:
    if isinstance(identifiers, str):
        return Answer(text, "invalid", message=identifiers)
    answers = [crosswalk.answer(text, each) for each in identifiers]
    return min(answers, key=lambda answer: _BEST_FIRST.index(answer.status))


def _with_doubts(given: Input, answer: Answer) -> Answer:
    """The answer, with a message on where a file's entry disagrees with the work."""
    if not isinstance(given, Record) or not (work := answer.record):
        return answer
    stray = (i for i in preferred_identifiers(given) if work.ids(i.scheme) and not work.has(i))
    doubts = [f"the entry's {each.scheme} {each} is not this work's" for each in stray]
    if not describes(given, work):
        doubts.append("the entry's title or authors are not this work's; check its identifier")
    if not doubts:
        return answer
    return replace(answer, message="; ".join(filter(None, [*doubts, answer.message])))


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
    found = crosswalk.answer("", work.identifiers[0]).record if work.identifiers else None
    if found and set(work.members or [work]) <= set(found.members or [found]):
        return found
    return work
