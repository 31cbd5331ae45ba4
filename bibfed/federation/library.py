"""Marking hits that the user already has, and saving those they do not."""

from __future__ import annotations

from collections.abc import Iterable

from bibfed.errors import SettingsError
from bibfed.federation.reports import Report, ReportBuilder
from bibfed.federation.sources import ActiveSource, SourceSet
from bibfed.model.record import Record
from bibfed.plugin.protocols import Holds


def mark(
    works: list[Record], sources: SourceSet, *, only_new: bool
) -> tuple[list[Record], dict[str, Report]]:
    """Add the library's name to the sources of the works it holds, or with `only_new` drop them."""
    faults = {}
    for member in sources.holdings():
        report = ReportBuilder(member)
        if report.usable and isinstance(member.backend, Holds):
            with report.guard():
                pairs = list(zip(works, member.backend.holds(works), strict=True))
                works = [
                    _marked(work, member.name) if held else work
                    for work, held in pairs
                    if not (held and only_new)
                ]
        if report.error:
            faults[member.name] = report.build()
    return works, faults


def _marked(work: Record, name: str) -> Record:
    return work if name in work.sources else work.replace(sources=(*work.sources, name))


def save(records: Iterable[Record], sources: SourceSet) -> int:
    member, backend = _first(sources)
    if member.unready:
        sources.forget(member.name)
    return backend.keep(records)


def library(sources: SourceSet) -> Holds | None:
    member, backend = _first(sources)
    return None if member.unready else backend


def _first(sources: SourceSet) -> tuple[ActiveSource, Holds]:
    for member in sources.holdings():
        if isinstance(member.backend, Holds):
            return member, member.backend
    raise SettingsError("There is no library to save into. See `bibfed sources`.")
