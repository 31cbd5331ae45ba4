"""A search from start to end: ask the sources at once, merge and rank, and mark what is held."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace

from bibfed.federation.library import mark_held
from bibfed.federation.reports import Report, reports_of
from bibfed.federation.results import Results
from bibfed.federation.search.ranking import rank
from bibfed.federation.search.request import SearchRequest
from bibfed.federation.search.worker import fetch_together, make_workers, running
from bibfed.federation.sources import ActiveSource, SourceSet
from bibfed.model.record import Record

Found = tuple[list[Record], dict[str, Report]]

# How many works the library may turn out to hold before a search for new ones gives up.
_MAX_HELD = 5000


def sources_for(sources: SourceSet, *, new: bool = False) -> list[ActiveSource]:
    """The sources to search. A search for new works leaves the library out if there are others."""
    searched = sources.for_search()
    libraries = {each.name for each in sources.libraries()} if new else set()
    return [each for each in searched if each.name not in libraries] or searched


def search(
    sources: SourceSet,
    request: SearchRequest,
    *,
    new: bool = False,
    identifiers_only: bool = False,
    enrich: Callable[[SourceSet, list[Record]], Found] | None = None,
) -> Results:
    """Search a client's sources. `enrich` adds to the works before they are marked as held."""

    def not_held(works: list[Record]) -> list[Record]:
        return mark_held(works, sources, drop=True)[0]

    # A search for new works asks anew, as yesterday's cached reply would hide today's papers. It
    # also seeks one more than the limit, since further hits may all be held.
    limit = request.limit
    sought = replace(request, refresh=True, limit=limit and limit + 1) if new else request
    works, reports = find_works(
        sources_for(sources, new=new),
        sought,
        identifiers_only=identifiers_only,
        keep=not_held if new else list,
    )
    has_more = len(works) > limit if new and limit else was_cut(works, reports, limit)
    works = works[:limit]
    if enrich:
        works, lookup_reports = enrich(sources, works)
        reports |= lookup_reports
    works, library_reports = mark_held(works, sources, drop=new)
    return Results(works, reports | library_reports, sandbox=sources.sandbox, has_more=has_more)


def was_cut(works: list[Record], reports: dict[str, Report], limit: int | None) -> bool:
    """Whether a search reached its limit while a source had hits that are in none of the works."""
    return len(works) == limit and any(
        max(report.total or 0, report.fetched) - report.discarded > _hits_from(name, works)
        for name, report in reports.items()
    )


def _hits_from(source: str, works: list[Record]) -> int:
    return sum(source in hit.sources for work in works for hit in work.members or [work])


def find_works(
    sources: list[ActiveSource],
    request: SearchRequest,
    *,
    identifiers_only: bool = False,
    keep: Callable[[list[Record]], list[Record]] = list,
) -> Found:
    """The best works among those that `keep` lets through, and each source's report."""
    workers = make_workers(sources, request)
    limit = wanted = request.limit
    with running(workers):
        while True:
            fetch_together(workers, wanted)
            runs = [list(worker.hits) for worker in workers]
            ranked = rank(runs, request.order, identifiers_only=identifiers_only)
            works = keep(ranked)
            unfinished = [worker for worker in workers if not worker.done]
            if limit is None or len(works) >= limit or not unfinished:
                break
            if (dropped := len(ranked) - len(works)) >= _MAX_HELD:
                for worker in unfinished:
                    worker.report.record_error(f"stopped after {dropped:,} hits that are not new")
                break
            # Hits were merged or dropped, and the next may be too: a larger page saves requests.
            wanted = max(10, 2 * (limit - len(works)), 8 * dropped)
    return works[:limit], reports_of(worker.report for worker in workers)
