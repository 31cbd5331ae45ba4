"""Completing a file's entries from their look-ups, without replacing what the user typed."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import fields

from bibfed.federation.lookup.answers import Answer
from bibfed.federation.lookup.inputs import Input
from bibfed.model.record import Record
from bibfed.resolver import describes

_PUBLICATION = frozenset("type venue volume issue pages date publisher refereed".split())
_FIELDS = tuple(each.name for each in fields(Record))


def completed_entries(inputs: Iterable[Input], answers: Iterable[Answer]) -> Iterator[Record]:
    """Every entry among the inputs, found or not, and once each the works of the other inputs."""
    works: set[Record] = set()
    for given, answer in zip(inputs, answers, strict=True):
        work = answer.record
        if isinstance(given, Record):
            yield _completed(given, work) if work and describes(given, work) else given
        elif work and work not in works:
            works.add(work)
            yield work


def _completed(entry: Record, work: Record) -> Record:
    """The entry with its gaps filled. A preprint that has been published takes its publication."""
    published = entry.type == "preprint" and work.type != "preprint" and bool(work.venue)
    # The journal's volume and pages must not end up beside another version's venue.
    same_version = published or entry.type in (None, "other", work.type)
    changes = {
        name: getattr(work, name)
        for name in _FIELDS
        if (name in _PUBLICATION and published)
        or (getattr(entry, name) in (None, ()) and (same_version or name not in _PUBLICATION))
    }
    if not entry.authors:
        changes["more_authors"] = work.more_authors
    first, second = (work, entry) if published else (entry, work)
    changes["identifiers"] = (*first.identifiers, *second.identifiers)
    changes["extra"] = {**work.extra, **entry.extra}
    # The result is the entry itself, not a merged record.
    return entry.replace(**changes | {"keys": entry.keys, "members": entry.members, "reasons": ()})
