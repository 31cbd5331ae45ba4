"""The user's library in a search: marking the works that it holds, and saving others into it."""

from __future__ import annotations

from collections.abc import Iterable

from bibfed.errors import SettingsError
from bibfed.federation.reports import Report, ReportBuilder
from bibfed.federation.sources import ActiveSource, SourceSet
from bibfed.model import frames
from bibfed.model.record import Record
from bibfed.plugin.protocols import Holds


def mark_held(
    works: list[Record], sources: SourceSet, *, drop: bool = False
) -> tuple[list[Record], dict[str, Report]]:
    """Add a library's name to the `sources` of the works that it holds, or `drop` those works.

    Also gives a report for each library that failed.
    """
    failures = {}
    for source in sources.libraries():
        report = ReportBuilder(source)
        if report.usable and isinstance(source.backend, Holds):
            with report.guard():
                pairs = list(zip(works, source.backend.holds(works), strict=True))
                works = [
                    _marked(work, source.name) if held else work
                    for work, held in pairs
                    if not (held and drop)
                ]
        if report.error:
            failures[source.name] = report.build()
    return works, failures


def save(records: Iterable[Record], sources: SourceSet) -> int:
    _, backend = _main_library(sources)
    return backend.keep(frames.records_in(records) if frames.is_frame(records) else records)


def ready_library(sources: SourceSet) -> Holds | None:
    source, backend = _main_library(sources)
    return None if source.unready else backend


def _marked(work: Record, name: str) -> Record:
    return work if name in work.sources else work.replace(sources=(*work.sources, name))


def _main_library(sources: SourceSet) -> tuple[ActiveSource, Holds]:
    for source in sources.libraries():
        if isinstance(source.backend, Holds):
            return source, source.backend
    raise SettingsError("There is no library to save into. See `bibfed sources`.")
