"""Checking an identifier against the rest of the entry or text that gives it."""

from __future__ import annotations

from dataclasses import replace

from bibfed.federation.lookup.answers import Answer, joined
from bibfed.federation.lookup.by_reference import as_hit, listed
from bibfed.federation.lookup.inputs import Reading
from bibfed.federation.lookup.questions import Questions
from bibfed.model.display import preferred_identifiers
from bibfed.model.record import Record
from bibfed.model.reference import Reference
from bibfed.resolver import cluster, describes
from bibfed.resolver.references import Matcher

# A text may give the preprint's year, and a journal under any name.
_TELLING_FIELDS = ("author", "title", "volume", "page")


def doubts_about(reference: Reference, work: Record) -> list[str]:
    """Where an entry or text disagrees with the work that its identifier leads to."""
    whose = "the entry's" if reference.text is None else "its"
    given = preferred_identifiers(reference.cited)
    stray = (each for each in given if work.ids(each.scheme) and not work.has(each))
    doubts = [f"{whose} {each.scheme} {each} is not this work's" for each in stray]
    if reference.text is None:
        if not describes(reference.cited, work):
            doubts.append("the entry's title or authors are not this work's; check its identifier")
    elif differing := _contradictions(reference, work):
        doubts.append(f"it differs from this work in {listed(differing)}; check its identifier")
    return doubts


def _contradictions(reference: Reference, work: Record) -> list[str]:
    comparison = Matcher(reference).compare(as_hit(work))
    return [] if comparison.strength else [f for f in comparison.differing if f in _TELLING_FIELDS]


def is_doubtful(reading: Reading, answer: Answer) -> bool:
    """Whether a text has an identifier that did not settle it, and enough else to go by."""
    reference = reading.reference
    if not reading.identifiers or not reference or reference.text is None:
        return False
    is_unsettled = not answer.record or _contradictions(reference, answer.record)
    return bool(is_unsettled) and Questions(reference.cited).are_enough


def second_opinion(reading: Reading, by_identifier: Answer, by_words: Answer) -> Answer:
    """The answer for a text that was sought both by its identifier and by its words."""
    first, second = by_identifier.record, by_words.record
    if not second:
        if by_words.complete or not by_identifier.complete:
            return by_identifier
        message = joined(by_identifier.message, by_words.message)
        status = "failed" if by_identifier.status == "not_found" else by_identifier.status
        return replace(by_identifier, status=status, message=message, complete=False)
    if not first:
        unknown = [each for each in reading.identifiers if not second.has(each)]
        notes = (f"its {each.scheme} {each} is not known as this work's" for each in unknown)
        return replace(by_words, message=joined(*notes, by_words.message))
    if len(cluster([first, second]).groups) == 1:
        return by_identifier
    message = f"its {by_identifier.matched_by[0]} is that of one work, and its words fit another"
    return Answer(reading.label, "ambiguous", None, (first, second), message)
