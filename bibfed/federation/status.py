"""The sources as `bibfed sources` shows them."""

from __future__ import annotations

from typing import Any

from bibfed.federation.probes import run_probes
from bibfed.federation.reports import ReportBuilder
from bibfed.federation.sources import ActiveSource, SourceSet
from bibfed.plugin.backend import Backend
from bibfed.plugin.protocols import Checks, Cites, Counts, Holds, LooksUp
from bibfed.plugin.registry import Registry

_ABILITIES = {
    LooksUp: "lookup",
    Cites: "citations",
    Counts: "facets",
    Holds: "library",
    Checks: "check",
}


def overview(
    sources: SourceSet, registry: Registry, *, check: bool, deep: bool
) -> list[dict[str, Any]]:
    rows = [
        _row(member, sources.origin(member.name), sources.defaults(member.name), check, deep)
        for member in sources.everyone()
    ]
    faults = (
        (ActiveSource(f.plugin, Backend(), broken=f.message), f.origin) for f in registry.faults
    )
    return rows + [_row(member, origin, [], False, False) for member, origin in faults]


def _row(
    member: ActiveSource, origin: str, defaults: list[str], check: bool, deep: bool
) -> dict[str, Any]:
    backend, report = member.backend, ReportBuilder(member)
    access = None
    if check and report.usable and isinstance(backend, Checks):
        with report.guard():
            access = dict(backend.http.retrying(backend.check))
    built = report.build()
    status = {"complete": "ready", "skipped": "not ready"}.get(built.status, "failed")
    abilities = ["search"] if type(backend).fetch is not Backend.fetch else []
    return {
        "name": member.name,
        "status": "broken" if member.broken else status,
        "ready": status == "ready",
        "origin": origin,
        "description": backend.description,
        "problem": built.error,
        "capabilities": abilities
        + [n for kind, n in _ABILITIES.items() if isinstance(backend, kind)],
        "sorts": [] if member.broken else list(backend.sorts),
        "default_for": defaults,
        "options": list(backend.options),
        "access": access,
        **({"probes": run_probes(member) if status == "ready" else []} if deep else {}),
    }
