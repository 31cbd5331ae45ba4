"""The jobs that rest on the crosswalk: resolving inputs and enriching hits."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace

from bibfed.errors import AmbiguousError, IdentifierError, NotFoundError, SourceError
from bibfed.federation.lookup.answers import Answer, Answers
from bibfed.federation.lookup.crosswalk import Crosswalk
from bibfed.federation.lookup.vetting import describes
from bibfed.model.display import preferred_identifiers
from bibfed.model.identifier import Identifier
from bibfed.model.record import Record
from bibfed.plugin.specs import Problem

Input = str | Identifier | Record | Problem
_BEST_FIRST = ("found", "ambiguous", "failed", "not_found")


def resolve(inputs: Iterable[Input], crosswalk: Crosswalk, *, sandbox: bool = False) -> Answers:
    given = list(inputs)
    read = [_read(each) for each in given]
    choices = [options for _, options in read if not isinstance(options, str)]
    # A file entry's second identifier is asked only if its first leads nowhere.
    for depth in range(max(map(len, choices), default=0)):
        open_ = [
            ids for ids in choices if len(ids) > depth and not _is_found(ids[:depth], crosswalk)
        ]
        crosswalk.run([ids[depth] for ids in open_])
    answers = [
        Answer(text, "invalid", message=options)
        if isinstance(options, str)
        else _answer(text, options, crosswalk)
        for text, options in read
    ]
    return Answers(map(_vetted, given, answers), crosswalk.reports, sandbox=sandbox)


def the_work(identifier: Identifier, crosswalk: Crosswalk) -> tuple[Record, str | None]:
    """The one work with an identifier, and the fault of any source that might have known more."""
    (answer,) = resolve([identifier], crosswalk)
    if answer.status == "ambiguous":
        raise AmbiguousError(f"{identifier}: {answer.message}.", candidates=answer.candidates)
    if answer.status == "failed":
        raise SourceError(f"{identifier} could not be looked up: {answer.message}")
    if not (work := answer.record):
        raise NotFoundError(f"{identifier} is {answer.message}.")
    if not answer.complete:
        return work, answer.message
    exact = any(identifier in member.identifiers for member in work.members or [work])
    if identifier.version and crosswalk.asks_for_versions and not exact:
        raise NotFoundError(
            f"{identifier.value} was found, but not its version {identifier.version}."
        )
    return work, None


def enrich(works: list[Record], crosswalk: Crosswalk) -> list[Record]:
    """Each work with what the other sources add. Two that turn out to be one come once."""
    crosswalk.run([work.identifiers[0] for work in works if work.identifiers], known=works)
    answers = (crosswalk.answer("", w.identifiers[0]) if w.identifiers else None for w in works)
    richer = [
        answer.record if answer and answer.record and _contains(answer.record, work) else work
        for work, answer in zip(works, answers, strict=True)
    ]
    return list(dict.fromkeys(richer))


def _vetted(given: Input, answer: Answer) -> Answer:
    """The answer, with a word on where a file's entry disagrees with it."""
    if not isinstance(given, Record) or not (work := answer.record):
        return answer
    stray = (i for i in preferred_identifiers(given) if work.ids(i.scheme) and not work.has(i))
    doubts = [f"the entry's {each.scheme} {each} is not this work's" for each in stray]
    if not describes(given, work):
        doubts.append("the entry's title or authors are not this work's; check its identifier")
    if not doubts:
        return answer
    return replace(answer, message="; ".join(filter(None, [*doubts, answer.message])))


def _contains(whole: Record, work: Record) -> bool:
    return set(work.members or [work]) <= set(whole.members or [whole])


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


def _answer(text: str, identifiers: list[Identifier], crosswalk: Crosswalk) -> Answer:
    answers = [crosswalk.answer(text, each) for each in identifiers]
    return min(answers, key=lambda answer: _BEST_FIRST.index(answer.status))
