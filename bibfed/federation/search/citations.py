"""The native queries for a work's citations or references."""

from __future__ import annotations

from bibfed.errors import InputError, NotFoundError, SourceError
from bibfed.federation.reports import Report, ReportBuilder, raise_if_all_failed, reports_of
from bibfed.federation.sources import ActiveSource
from bibfed.model.record import Record
from bibfed.plugin.protocols import Cites


def citing_sources(members: list[ActiveSource]) -> list[ActiveSource]:
    able = [member for member in members if isinstance(member.backend, Cites)]
    for member in able:
        member.require_ready()
    if all(member.unready for member in able):
        hints = "".join(f" {member.name}: {member.unready}" for member in able)
        raise InputError(f"No source in use knows citations; see `bibfed sources`.{hints}")
    return able


def native_queries(
    work: Record, members: list[ActiveSource], fault: str | None, *, incoming: bool
) -> tuple[dict[str, str], dict[str, Report]]:
    """For each source that has the work; and a report for each whose plugin failed to give one."""
    queries, builders = {}, []
    for member in members:
        own = [record for record in work.members or [work] if member.name in record.sources]
        if own and isinstance(backend := member.backend, Cites):
            # Of a source's preprint and article, the article is what gets cited.
            record = min(own, key=lambda each: each.type == "preprint")
            query = backend.citations_query if incoming else backend.references_query
            builders.append(report := ReportBuilder(member))
            with report.guard():
                queries[member.name] = query(record)
    raise_if_all_failed(builders)
    if not queries and fault:
        raise SourceError(fault)
    if not queries:
        names = ", ".join(member.name for member in members if not member.unready)
        raise NotFoundError(
            f"{work.identifiers[0]} is not in {names}, which would know its citations."
        )
    return queries, reports_of(report for report in builders if report.error)
