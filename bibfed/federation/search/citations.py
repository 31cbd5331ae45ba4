"""The works that cite a work, or that it cites: a native search on each source that knows."""

from __future__ import annotations

from collections.abc import Callable

from bibfed.errors import InputError, NotFoundError, SourceError
from bibfed.federation.library import mark_held
from bibfed.federation.reports import Report, ReportBuilder, raise_if_all_failed, reports_of
from bibfed.federation.results import Results
from bibfed.federation.search.request import Order, make_request
from bibfed.federation.search.run import find_works, was_cut
from bibfed.federation.sources import ActiveSource, SourceSet
from bibfed.model.record import Record
from bibfed.plugin.protocols import Cites


def search_citations(
    sources: SourceSet,
    look_up: Callable[[list[str]], tuple[Record, str | None]],
    limit: int | None,
    order: Order,
    *,
    incoming: bool,
) -> Results:
    """`look_up(names)` gives the work with those sources' own records, and the look-up's error."""
    able = _citing_sources(sources)
    work, lookup_error = look_up([source.name for source in able])
    native, reports = _native_queries(work, able, incoming=incoming)
    if not native and lookup_error:
        raise SourceError(lookup_error)
    if not native:
        names = ", ".join(source.name for source in able if not source.unready)
        raise NotFoundError(
            f"{work.identifiers[0]} is not in {names}, which would know its citations."
        )
    if lookup_error:
        reports["look-up"] = Report("look-up", "failed", error=lookup_error)
    request = make_request(able, None, limit=limit, order=order, native=native)
    works, search_reports = find_works(able, request)
    has_more = was_cut(works, search_reports, limit)
    works, library_reports = mark_held(works, sources)
    reports = search_reports | reports | library_reports
    return Results(works, reports, sandbox=sources.sandbox, has_more=has_more)


def _citing_sources(sources: SourceSet) -> list[ActiveSource]:
    """The searched sources that know citations or, if none is ready, those used for look-ups."""
    able = [each for each in sources.for_search() if isinstance(each.backend, Cites)]
    if all(source.unready for source in able):
        able = [each for each in sources.for_lookup() if isinstance(each.backend, Cites)]
    for source in able:
        source.require_ready()
    if all(source.unready for source in able):
        hints = "".join(f" {source.name}: {source.unready}" for source in able)
        raise InputError(f"No source in use knows citations; see `bibfed sources`.{hints}")
    return able


def _native_queries(
    work: Record, sources: list[ActiveSource], *, incoming: bool
) -> tuple[dict[str, str], dict[str, Report]]:
    """A query for each source that has the work, and a report for each that failed to give one."""
    queries, builders = {}, []
    for source in sources:
        own = [record for record in work.members or [work] if source.name in record.sources]
        if own and isinstance(backend := source.backend, Cites):
            # Of a source's preprint and article, the article is what gets cited.
            record = min(own, key=lambda each: each.type == "preprint")
            query = backend.citations_query if incoming else backend.references_query
            builders.append(report := ReportBuilder(source))
            with report.guard():
                queries[source.name] = query(record)
    raise_if_all_failed(builders)
    return queries, reports_of(builder for builder in builders if builder.error)
