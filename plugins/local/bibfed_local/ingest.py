"""Storing one record: as a new work, or merged into the stored works that it belongs to."""

import sqlite3
from collections.abc import Sequence
from typing import Literal

from bibfed import Record
from bibfed.plugin import cluster, combine, conflict
from bibfed_local import rows
from bibfed_local.rows import Rows, StoredWork, entries_of
from bibfed_local.updates import apply_update

Outcome = Literal["new", "updated", "unchanged"]

# A book's DOI, or a placeholder, can be on thousands of entries; not all can be compared.
_MOST_CANDIDATES = 25
_HOLDERS = """
    SELECT id, digests, title_key FROM handles JOIN documents ON id = work JOIN works USING (id)
    WHERE handle = ?
"""


def store(db: sqlite3.Connection, new: Rows) -> Outcome:
    """Store a record within the caller's transaction, and say what became of it."""
    holders = [db.execute(_HOLDERS, (handle,)).fetchall() for handle in new.handles]
    if not any(holders):
        rows.insert(db, new)
        return "new"
    seen = {digest for found in holders for _, digests, _ in found for digest in digests.split()}
    if new.digests <= seen:
        return "unchanged"
    entries = entries_of(new.record)
    if new.record.members:
        entries = [entry for entry in entries if rows.digest_of(entry) not in seen]
        if not entries:
            return "unchanged"

    title_key = rows.title_key(new.record.title)
    likeliest = sorted(
        (new.digests.isdisjoint(digests.split()), title != title_key, len(found), work)
        for found in holders
        for work, digests, title in found
    )
    ids = list(dict.fromkeys(work for *_, work in likeliest))[:_MOST_CANDIDATES]
    work, parts = _merged(new, entries, rows.load(db, sorted(ids)))
    if not parts:
        rows.insert(db, new)
        return "new"
    digests = new.digests.union(*(part.digests for part in parts))
    if len(parts) == 1 and work == parts[0].record:
        rows.set_digests(db, parts[0].id, digests)
        return "unchanged"
    for part in parts:
        rows.delete(db, part)
    merged = rows.rows_of(work)
    first = min(part.id for part in parts)
    rows.insert(db, merged._replace(digests=merged.digests | digests), first)
    return "updated"


def _merged(
    new: Rows, entries: list[Record], candidates: list[StoredWork]
) -> tuple[Record, list[StoredWork]]:
    """The work that a record's unseen entries belong to, and the stored works that it replaces."""
    # A merged record that has a stored entry among its members has been matched already.
    parts = [stored for stored in candidates if new.digests & stored.digests]
    # Updates come before merging, so that a feed's DOI is judged by its paper's title.
    parts = parts or [stored for stored in candidates if _updates(entries, stored.record)][:1]
    work = new.record
    if parts:
        work = _joined([part.record for part in parts], entries, work.reasons)
    if others := [stored for stored in candidates if stored not in parts]:
        records = [work, *(stored.record for stored in others)]
        group = cluster(records, identifiers_only=True).groups[0]
        if joined := [others[index - 1] for index in group.indices[1:]]:
            reasons = (*work.reasons, *group.reasons)
            work = _joined([stored.record for stored in joined], entries_of(work), reasons)
            parts += joined
    return work, parts


def _updates(entries: list[Record], work: Record) -> bool:
    """Whether some of the entries update the work's, and none of the others conflicts with it."""
    members = entries_of(work)
    rest = [entry for entry in entries if apply_update(members, entry) is None]
    return len(rest) < len(entries) and not any(conflict(work, entry) for entry in rest)


def _joined(works: list[Record], entries: list[Record], reasons: Sequence[str]) -> Record:
    """One work of several, with each entry in place of the one it updates, or else added."""
    members = [member for work in works for member in entries_of(work)]
    for entry in entries:
        members = apply_update(members, entry) or [*members, entry]
    return combine(members, (*reasons, *(reason for work in works for reason in work.reasons)))
