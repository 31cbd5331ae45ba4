"""Counting a search's hits by the values of a field."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import partial

from bibfed.errors import InputError, suggestion
from bibfed.federation.reports import Report, ReportBuilder, raise_if_all_failed, reports_of
from bibfed.federation.search.plan import plan_for
from bibfed.federation.search.request import SearchRequest
from bibfed.federation.sources import ActiveSource
from bibfed.plugin.backend import PageRequest
from bibfed.plugin.protocols import Counts

Counted = list[tuple[str, int]]


@dataclass(frozen=True)
class Facets:
    """Counts by source and field: `facets["ads"]["year"]` is a list of values and their counts.

    The sources' counts are not added up, because the sources overlap.
    """

    counts: Mapping[str, Mapping[str, Counted]]
    reports: Mapping[str, Report]

    def __getitem__(self, source: str) -> Mapping[str, Counted]:
        return self.counts[source]

    @property
    def complete(self) -> bool:
        """Whether every source that was asked gave its counts."""
        return not any(report.fell_short for report in self.reports.values())


def count_facets(
    sources: list[ActiveSource],
    request: SearchRequest,
    fields: Sequence[str],
    limit: int,
    min_count: int,
) -> Facets:
    if not fields or limit < 1 or min_count < 0:
        raise InputError("Facets need a field, a limit from 1 and a minimum count from 0.")
    builders = [ReportBuilder(source) for source in sources]
    counts = {}
    for report in builders:
        report.source.require_ready()
        if report.usable and (found := _count_one(report, request, fields, limit, min_count)):
            counts[report.source.name] = found
    if all(report.skipped for report in builders):
        reasons = "; ".join(f"{report.source.name}: {report.skipped}" for report in builders)
        raise InputError(f"No source can count this. {reasons}")
    raise_if_all_failed(builders)
    return Facets(counts, reports_of(builders))


def _count_one(
    report: ReportBuilder, request: SearchRequest, fields: Sequence[str], limit: int, min_count: int
) -> dict[str, Counted]:
    backend = report.source.backend
    if not isinstance(backend, Counts):
        report.skipped = "it does not count hits"
        return {}
    known = list(backend.facet_fields)
    lacking = [
        f"has no facet {field!r}.{suggestion(field, known)} It has {', '.join(known)}"
        for field in fields
        if field not in known
    ]
    plan = plan_for(report.source, request)
    if len(lacking) == len(fields):
        report.skipped = f"it {lacking[0]}"
    elif plan.skipped or not plan.exact or len(plan.parts) > 1:
        report.skipped = (
            plan.skipped or "it cannot evaluate the query as one search, so cannot count"
        )
    if report.skipped:
        return {}
    report.query = plan.query
    report.notes += lacking
    offered = [field for field in dict.fromkeys(fields) if field in known]
    if not plan.parts:  # No record of this source can match the query.
        return {field: [] for field in offered}
    (part,) = plan.parts
    options = request.options.get(report.source.name, {})
    hits = PageRequest(part.query, size=0, ids=part.ids, options=options)
    counts = {}
    with report.guard():
        for field in offered:
            ask = partial(backend.facet, hits, field, limit, min_count)
            counts[field] = list(backend.http.retrying(ask))
            report.answered = True
    return counts
