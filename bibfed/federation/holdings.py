"""Marking hits that the user already has, and saving those they do not."""

from __future__ import annotations

from collections.abc import Iterable

from bibfed.errors import SettingsError
from bibfed.federation.reports import Report, Tally
from bibfed.federation.roster import Member, Roster
from bibfed.model.record import Record
from bibfed.plugin.protocols import Holds


def mark(
    works: list[Record], roster: Roster, *, only_new: bool
) -> tuple[list[Record], dict[str, Report]]:
    """Add the library's name to the sources of the works it holds, or with `only_new` drop them."""
    faults = {}
    for member in roster.holdings():
        tally = Tally(member)
        if tally.usable and isinstance(member.backend, Holds):
            with tally.guard():
                pairs = list(zip(works, member.backend.holds(works), strict=True))
                works = [
                    _marked(work, member.name) if held else work
                    for work, held in pairs
                    if not (held and only_new)
                ]
        if tally.shortfall:
            faults[member.name] = tally.report()
    return works, faults


def _marked(work: Record, name: str) -> Record:
    return work if name in work.sources else work.replace(sources=(*work.sources, name))


def save(records: Iterable[Record], roster: Roster) -> int:
    member, backend = _first(roster)
    if member.unready:
        roster.forget(member.name)
    return backend.keep(records)


def library(roster: Roster) -> Holds | None:
    member, backend = _first(roster)
    return None if member.unready else backend


def _first(roster: Roster) -> tuple[Member, Holds]:
    for member in roster.holdings():
        if isinstance(member.backend, Holds):
            return member, member.backend
    raise SettingsError("There is no library to save into. See `bibfed sources`.")
