"""Counting a search's hits by the values of a field."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import partial

from bibfed.errors import InputError, suggestion
from bibfed.federation.explanation import plan_for
from bibfed.federation.reports import Report, Tally, raise_if_all_failed, reports_of
from bibfed.federation.roster import Member
from bibfed.federation.task import Task
from bibfed.plugin.backend import PageRequest
from bibfed.plugin.protocols import Counts

Counted = list[tuple[str, int]]


@dataclass(frozen=True)
class Facets:
    """`facets[source][field]` is a list of values and counts. Sources overlap, so stay apart."""

    counts: Mapping[str, Mapping[str, Counted]]
    reports: Mapping[str, Report]

    def __getitem__(self, source: str) -> Mapping[str, Counted]:
        return self.counts[source]

    @property
    def complete(self) -> bool:
        return not any(report.fell_short for report in self.reports.values())


def count(
    members: list[Member], task: Task, fields: Sequence[str], limit: int, min_count: int
) -> Facets:
    if not fields or limit < 1 or min_count < 0:
        raise InputError("Facets need a field, a limit from 1 and a minimum count from 0.")
    tallies = [Tally(member) for member in members]
    counts = {}
    for tally in tallies:
        tally.member.require_ready()
        if tally.usable and (found := _count_one(tally, task, fields, limit, min_count)):
            counts[tally.member.name] = found
    if all(tally.skipped for tally in tallies):
        reasons = "; ".join(f"{tally.member.name}: {tally.skipped}" for tally in tallies)
        raise InputError(f"No source can count this. {reasons}")
    raise_if_all_failed(tallies)
    return Facets(counts, reports_of(tallies))


def _count_one(
    tally: Tally, task: Task, fields: Sequence[str], limit: int, min_count: int
) -> dict[str, Counted]:
    backend = tally.member.backend
    if not isinstance(backend, Counts):
        tally.skipped = "it does not count hits"
        return {}
    known = list(backend.facet_fields)
    lacking = [
        f"has no facet {field!r}.{suggestion(field, known)} It has {', '.join(known)}"
        for field in fields
        if field not in known
    ]
    plan = plan_for(tally.member, task)
    if len(lacking) == len(fields):
        tally.skipped = f"it {lacking[0]}"
    elif plan.skipped or not plan.exact or len(plan.parts) > 1:
        tally.skipped = (
            plan.skipped or "it cannot evaluate the query as one search, so cannot count"
        )
    if tally.skipped:
        return {}
    tally.query = plan.query
    tally.notes += lacking
    offered = [field for field in dict.fromkeys(fields) if field in known]
    if not plan.parts:  # Nothing can match.
        return {field: [] for field in offered}
    (part,) = plan.parts
    options = task.options.get(tally.member.name, {})
    request = PageRequest(part.query, size=0, ids=part.ids, options=options)
    counts = {}
    with tally.guard():
        for field in offered:
            ask = partial(backend.facet, request, field, limit, min_count)
            counts[field] = list(backend.http.retrying(ask))
            tally.worked = True
    return counts
