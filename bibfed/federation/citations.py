"""The native queries for a work's citations or references."""

from __future__ import annotations

from bibfed.errors import InputError, NotFoundError
from bibfed.federation.roster import Member
from bibfed.model.record import Record
from bibfed.plugin.protocols import Cites


def citing_sources(members: list[Member]) -> list[Member]:
    able = [member for member in members if isinstance(member.backend, Cites)]
    for member in able:
        member.require_ready()
    if all(member.unready for member in able):
        hints = "".join(f" {member.name}: {member.unready}" for member in able)
        raise InputError(f"No source in use knows citations; see `bibfed sources`.{hints}")
    return able


def native_queries(work: Record, members: list[Member], *, incoming: bool) -> dict[str, str]:
    """For each source that has the work."""
    queries = {}
    for member in members:
        own = [record for record in work.members or [work] if member.name in record.sources]
        if own and isinstance(backend := member.backend, Cites):
            # Of a source's preprint and article, the article is what gets cited.
            record = min(own, key=lambda each: each.type == "preprint")
            query = backend.citations_query if incoming else backend.references_query
            queries[member.name] = query(record)
    if not queries:
        names = ", ".join(member.name for member in members if not member.unready)
        raise NotFoundError(
            f"{work.identifiers[0]} is not in {names}, which would know its citations."
        )
    return queries
