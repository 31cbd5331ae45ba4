"""Running a backend's probes: small requests whose answers are well known."""

from __future__ import annotations

from typing import Any

from bibfed.errors import BibfedError
from bibfed.federation.crosswalk import Crosswalk, Goal
from bibfed.federation.feed import open_feeds
from bibfed.federation.reports import Report
from bibfed.federation.resolve import resolve
from bibfed.federation.roster import Member
from bibfed.federation.search import run_search
from bibfed.federation.task import make_task
from bibfed.model.record import Record
from bibfed.plugin.backend import Probe

_HITS = 50


def run_probes(source: Member) -> list[dict[str, Any]]:
    """A row for each probe: its form, what was asked and sent, whether it held, and why not."""
    return [_run(source, probe) for probe in source.backend.probes]


def _run(source: Member, probe: Probe) -> dict[str, Any]:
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


def _ask(source: Member, probe: Probe) -> tuple[list[Record], Report]:
    if probe.query is None:
        crosswalk = Crosswalk([source], Goal(None, [source.name]), None)
        answers = resolve([*probe.finds, *probe.excludes], crosswalk)
        return answers.records, answers.reports[source.name]
    task = make_task([source], probe.query, limit=_HITS)
    (feed,) = open_feeds([source], task, None)
    return run_search([feed], task, identifiers_only=True), feed.tally.report()
