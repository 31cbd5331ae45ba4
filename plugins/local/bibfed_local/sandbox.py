"""Telling the sandbox's records from real ones. The library never stores both in one work."""

from collections.abc import Iterable

from bibfed import Record
from bibfed_local.entries import entries_of, only_names, work_of


def is_marked(record: Record) -> bool:
    """Whether a stand-in gave a record, or any of its members."""
    return "sandbox" in record.extra or any(map(is_marked, record.members))


def separated(record: Record) -> list[Record]:
    """A record as it is or, if it is partly from the sandbox, its real entries and the rest."""
    if not record.members:
        return [record]
    entries = [entry for entry in entries_of(record) if not only_names(entry)]
    stand_ins = list(filter(is_marked, entries))
    if len(stand_ins) in (0, len(entries)):
        return [record]
    return [
        *(entry for entry in entries if not is_marked(entry)),
        work_of(stand_ins, record.reasons),
    ]


def with_marks(entries: Iterable[Record], paper: Record) -> list[Record]:
    """The entries, with the mark on those that a stand-in made of a paper of its catalogue.

    This is for libraries of version 1, whose sandbox records have no mark.
    """
    return [
        entry.replace(extra={**entry.extra, "sandbox": {"stand_in": True}})
        if _is_made_of(entry, paper)
        else entry
        for entry in entries
    ]


def _is_made_of(entry: Record, paper: Record) -> bool:
    """Whether a source's record lacks an abstract, and has the catalogue's invented values."""
    if entry.keys or not entry.sources or entry.abstract:
        return False
    if len(entry.authors) > len(paper.authors) or not any(map(paper.has, entry.identifiers)):
        return False
    if entry.citation_count is not None:
        return entry.citation_count == paper.citation_count
    return str(entry.date).endswith("T00:00:00Z")
