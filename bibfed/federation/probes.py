"""Running a backend's probes: small requests whose answers are well known."""

from __future__ import annotations

from typing import Any

from bibfed.errors import BibfedError
from bibfed.federation.lookup.crosswalk import Crosswalk, Goal
from bibfed.federation.lookup.resolve import resolve
from bibfed.federation.reports import Report
from bibfed.federation.search.request import make_request
from bibfed.federation.search.run import run_search
from bibfed.federation.search.worker import make_workers
from bibfed.federation.sources import ActiveSource
from bibfed.model.record import Record
from bibfed.plugin.backend import Probe

_HITS = 50


def run_probes(source: ActiveSource) -> list[dict[str, Any]]:
    """A row for each probe: its form, what was asked and sent, whether it held, and why not."""
    return [_run(source, probe) for probe in source.backend.probes]


def _run(source: ActiveSource, probe: Probe) -> dict[str, Any]:
    row = {"form": probe.form, "query": probe.query, "sent": None}
    try:
        works, report = _ask(source, probe)
        found = {
            text for text in (*probe.finds, *probe.excludes) if any(w.has(text) for w in works)
        }
    except BibfedError as error:
        return row | {"held": False, "problem": str(error)}
    problems = [report.error] if report.error else []
    problems += [f"did not find {text}" for text in probe.finds if text not in found]
    problems += [f"wrongly found {text}" for text in probe.excludes if text in found]
    return row | {
        "sent": report.query,
        "held": not problems,
        "problem": "; ".join(problems) or None,
    }


def _ask(source: ActiveSource, probe: Probe) -> tuple[list[Record], Report]:
    if probe.query is None:
        crosswalk = Crosswalk([source], Goal(None, [source.name]), None)
        answers = resolve([*probe.finds, *probe.excludes], crosswalk)
        return answers.records, answers.reports[source.name]
    task = make_request([source], probe.query, limit=_HITS)
    (worker,) = make_workers([source], task, None)
    return run_search([worker], task, identifiers_only=True), worker.report.build()
