"""How each source stands, for `bibfed sources`: readiness, abilities, access and probes."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

from bibfed.errors import BibfedError, SourceError
from bibfed.federation.lookup.crosswalk import Crosswalk, Goal
from bibfed.federation.lookup.resolve import answer_all
from bibfed.federation.reports import Report, ReportBuilder, is_refusal
from bibfed.federation.search.request import make_request
from bibfed.federation.search.run import find_works
from bibfed.federation.sources import ActiveSource, SourceSet
from bibfed.model.record import Record
from bibfed.plugin.backend import Backend, Probe
from bibfed.plugin.protocols import Checks, Cites, Counts, Holds, LooksUp

Row = dict[str, Any]

_PROBE_HITS = 50
_ABILITIES = {
    LooksUp: "lookup",
    Cites: "citations",
    Counts: "facets",
    Holds: "library",
    Checks: "check",
}


def source_rows(sources: SourceSet, *, check: bool, deep: bool) -> list[Row]:
    """A row for each source, and one for each error of a plugin."""
    listed = [
        (source, sources.origin(source.name), sources.default_jobs(source.name))
        for source in sources.all()
    ]
    listed += [
        (ActiveSource(each.plugin, broken=SourceError(each.message)), each.origin, [])
        for each in sources.registry.problems
    ]
    rows = []
    for source, origin, jobs in listed:
        row = _row(source, origin, list(jobs), check=check or deep)
        if deep:
            row["probes"] = _run_probes(source) if row["ready"] else []
        rows.append(row)
    return rows


def _row(source: ActiveSource, origin: str, jobs: list[str], *, check: bool) -> Row:
    backend, builder = source.backend, ReportBuilder(source)
    access = None
    if check and builder.usable and isinstance(backend, Checks):
        with builder.guard():
            access = dict(backend.http.retrying(backend.check))
    report = builder.build()
    status = {"complete": "ready", "skipped": "not ready"}.get(report.status, "failed")
    abilities = ["search"] if type(backend).fetch is not Backend.fetch else []
    abilities += [name for kind, name in _ABILITIES.items() if isinstance(backend, kind)]
    return {
        "name": source.name,
        "status": "broken" if source.broken else status,
        "ready": status == "ready",
        "origin": origin,
        "description": backend.description,
        "problem": report.error,
        "capabilities": abilities,
        "sorts": [] if source.broken else list(backend.sorts),
        "default_for": jobs,
        "options": list(backend.options),
        "access": access,
    }


def _run_probes(source: ActiveSource) -> list[Row]:
    """A row for each probe. `held` is None for those not tried because the source went down."""
    rows: list[Row] = []
    outage = None
    for probe in source.backend.probes:
        row: Row = {"form": probe.form, "query": probe.query, "sent": None}
        if outage:
            rows.append(
                row | {"held": None, "problem": "not tried, as the source stopped answering"}
            )
            continue
        try:
            works, report = _ask(source, probe)
            problems = _probe_problems(probe, works, report)
            row["sent"] = report.query
        except BibfedError as error:
            problems = [str(error)]
            outage = isinstance(error, SourceError) and not is_refusal(error)
        rows.append(row | {"held": not problems, "problem": "; ".join(problems) or None})
    return rows


def _ask(source: ActiveSource, probe: Probe) -> tuple[list[Record], Report]:
    if probe.query is None:
        crosswalk = Crosswalk([source], Goal(own_records=[source.name]), refresh=True)
        answers = answer_all([*probe.finds, *probe.excludes], crosswalk)
        return answers.records, answers.reports.get(source.name) or Report(source.name, "skipped")
    request = replace(make_request([source], probe.query, limit=_PROBE_HITS), refresh=True)
    works, reports = find_works([source], request, identifiers_only=True)
    return works, reports[source.name]


def _probe_problems(probe: Probe, works: list[Record], report: Report) -> list[str]:
    def found(identifier: str) -> bool:
        return any(work.has(identifier) for work in works)

    return [
        *filter(None, [report.error]),
        *(f"did not find {each}" for each in probe.finds if not found(each)),
        *(f"wrongly found {each}" for each in probe.excludes if found(each)),
    ]
