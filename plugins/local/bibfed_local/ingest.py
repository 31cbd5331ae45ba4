"""Storing one record: as a new work, or merged into the stored works that it belongs to."""

import sqlite3
from collections.abc import Collection, Iterable, Sequence
from typing import Literal

from bibfed import Record
from bibfed.plugin import cluster, conflict, same_work
from bibfed_local import origins, rows
from bibfed_local.edits import key_reason
from bibfed_local.entries import entries_of, is_file_entry, work_of
from bibfed_local.rows import Rows, StoredWork
from bibfed_local.updates import apply_update

Outcome = Literal["new", "updated", "beside", "unchanged"]
"""`beside` is an update by a file entry whose work has a different entry under the same key."""

# A book's DOI, or a placeholder, can be on thousands of entries; not all can be compared.
_MOST_CANDIDATES = 25
_HOLDERS = """
    SELECT id, digests, title_key FROM handles JOIN documents ON id = work JOIN works USING (id)
    WHERE handle = ? AND (id IN sandbox) = ?
"""
_Holders = list[list[tuple[int, str, int | None]]]


def store(
    db: sqlite3.Connection, new: Rows, *, beside: Collection[str] = (), leads: bool = False
) -> Outcome:
    """Store a record within the caller's transaction, and say what became of it.

    `beside` has the digests of the entries of its own file, which a key alone does not join it to.
    With `leads`, it goes ahead of the entries under its key whose file is unknown.
    """
    holders = _holders(db, new, sandbox=new.sandbox)
    if not any(holders):
        return _insert(db, new)
    seen = {digest for found in holders for _, digests, _ in found for digest in digests.split()}
    if new.digests <= seen:
        return "unchanged"
    entries = entries_of(new.record)
    if new.record.members:
        entries = [entry for entry in entries if rows.digest_of(entry) not in seen]
        if not entries:
            return "unchanged"

    candidates = _likeliest(db, new, holders)
    parts = _continued(new, entries, candidates)
    work, reasons = new.record, new.record.reasons
    if not parts and (parts := _same_key(work, candidates, beside)):
        reasons = (*reasons, key_reason(work))
    if parts:
        work = _joined([part.record for part in parts], entries, reasons)
    work, parts = _with_others(work, parts, candidates)
    if not parts:
        return _insert(db, new)
    if len(parts) == 1 and work == parts[0].record:
        rows.set_digests(db, parts[0].id, new.digests | parts[0].digests)
        return "unchanged"
    namesakes = _namesakes(work, new.record, beside)
    if leads and namesakes and not origins.files_with(db, rows.digest_of(namesakes[0])):
        entries = [entry for entry in entries_of(work) if entry != new.record]
        entries.insert(entries.index(namesakes[0]), new.record)
        work, namesakes = work_of(entries, work.reasons), []
    _replace(db, parts, work, new.digests)
    return "beside" if namesakes else "updated"


def rewrite(db: sqlite3.Connection, stored: StoredWork, works: Sequence[Record], new: Rows) -> None:
    """Put the works that an edit has left in place of one, and join the edited one to others."""
    rows.delete(db, stored)
    written = list(map(rows.rows_of, works))
    # The edited work remembers the replaced states, so that an old copy brings none of them back.
    replaced = stored.digests.difference(*(each.digests for each in written))
    for each in written:
        is_edited = new.digests <= each.digests
        each.digests.update(replaced if is_edited else ())
        work_id = rows.insert(db, each, stored.id if each is written[0] else None)
        if is_edited:
            edited = StoredWork(work_id, each.record, each.digests)
    others = [each for each in _likeliest(db, new, _holders(db, new)) if each.id != edited.id]
    parts = [edited, *(each for each in others if _has_any(each, new.digests))]
    parts.sort(key=lambda part: part.id)
    work = _joined([part.record for part in parts], [], ()) if parts[1:] else edited.record
    work, parts = _with_others(work, parts, others)
    if len(parts) > 1:
        _replace(db, parts, work, new.digests)


def lookalikes(db: sqlite3.Connection, new: Rows) -> list[StoredWork]:
    """The real works that share a key, an identifier or the title with a record."""
    select = """
        SELECT id, digests, title_key FROM works JOIN documents USING (id)
        WHERE title_key = ? AND id NOT IN sandbox
    """
    titled = db.execute(select, (rows.title_key(new.record.title),)).fetchall()
    return _likeliest(db, new, [*_holders(db, new), titled])


def forget_replaced(db: sqlite3.Connection, new: Rows) -> None:
    """Let an entry be stored again, if the library knows it only as a state that was replaced."""
    for stored in _likeliest(db, new, _holders(db, new)):
        if new.digests <= stored.digests and not _has_any(stored, new.digests):
            rows.set_digests(db, stored.id, stored.digests - new.digests)


def _holders(db: sqlite3.Connection, new: Rows, *, sandbox: bool = False) -> _Holders:
    """For each of a record's handles, the real works or else the sandbox's that have it."""
    return [db.execute(_HOLDERS, (handle, sandbox)).fetchall() for handle in new.handles]


def _likeliest(db: sqlite3.Connection, new: Rows, holders: _Holders) -> list[StoredWork]:
    title_key = rows.title_key(new.record.title)
    likeliest = sorted(
        (new.digests.isdisjoint(digests.split()), title != title_key, len(found), work)
        for found in holders
        for work, digests, title in found
    )
    ids = list(dict.fromkeys(work for *_, work in likeliest))[:_MOST_CANDIDATES]
    return rows.load(db, sorted(ids))


def _insert(db: sqlite3.Connection, new: Rows) -> Outcome:
    """Store a record as a work of its own. The sandbox's copy of a real work is not a new one."""
    rows.insert(db, new)
    if new.sandbox and (real := _likeliest(db, new, _holders(db, new))):
        return "updated" if _with_others(new.record, [], real)[1] else "new"
    return "new"


def _replace(
    db: sqlite3.Connection, parts: Sequence[StoredWork], work: Record, digests: set[str]
) -> None:
    for part in parts:
        rows.delete(db, part)
    merged = rows.rows_of(work)
    merged.digests.update(digests, *(part.digests for part in parts))
    rows.insert(db, merged, min(part.id for part in parts))


def _continued(new: Rows, entries: list[Record], candidates: list[StoredWork]) -> list[StoredWork]:
    """The stored works that a record is a later state of."""
    # A merged record that has a stored entry among its members has been matched already.
    known = [stored for stored in candidates if new.digests & stored.digests]
    if known:
        return [stored for stored in known if _has_any(stored, new.digests)] or known[:1]
    # Updates come before merging, so that a feed's DOI is judged by its paper's title.
    return [stored for stored in candidates if _updates(entries, stored.record)][:1]


def _has_any(stored: StoredWork, digests: set[str]) -> bool:
    """Whether a work has one of these entries as it stands, and not just as a replaced state."""
    if digests.isdisjoint(stored.digests):
        return False
    return not digests.isdisjoint(map(rows.digest_of, entries_of(stored.record)))


def _updates(entries: list[Record], work: Record) -> bool:
    """Whether some of the entries update the work's, and none of the others conflicts with it."""
    members = entries_of(work)
    rest = [entry for entry in entries if apply_update(members, entry) is None]
    return len(rest) < len(entries) and not any(conflict(work, entry) for entry in rest)


def _namesakes(work: Record, entry: Record, beside: Collection[str]) -> list[Record]:
    """A work's entries that other files have under an entry's key."""
    if not entry.keys or not is_file_entry(entry):
        return []
    return [
        each
        for each in entries_of(work)
        if each.keys == entry.keys and is_file_entry(each) and rows.digest_of(each) not in beside
    ]


def _same_key(
    entry: Record, candidates: list[StoredWork], beside: Collection[str]
) -> list[StoredWork]:
    """The stored work that has another file's entry for the same work under the same key."""
    keys = {each.key for each in entry.identifiers}
    return [
        stored
        for stored in candidates
        if keys.isdisjoint(each.key for each in stored.record.identifiers)
        and any(same_work(each, entry) for each in _namesakes(stored.record, entry, beside))
        and not conflict(stored.record, entry)
    ][:1]


def _with_others(
    work: Record, parts: list[StoredWork], candidates: list[StoredWork]
) -> tuple[Record, list[StoredWork]]:
    """A work and its stored `parts`, with the other candidates that an identifier joins it to."""
    if others := [stored for stored in candidates if stored not in parts]:
        records = [work, *(stored.record for stored in others)]
        group = cluster(records, identifiers_only=True).groups[0]
        if joined := [others[index - 1] for index in group.indices[1:]]:
            works, entries = [stored.record for stored in joined], entries_of(work)
            reasons = [*group.reasons, *(why for each in (work, *works) for why in each.reasons)]
            if parts and parts[0].id < joined[0].id:  # The work that was there first leads.
                works, entries = [work], [each for other in works for each in entries_of(other)]
            return _joined(works, entries, reasons), parts + joined
    return work, parts


def _joined(works: list[Record], entries: list[Record], reasons: Iterable[str]) -> Record:
    """One work of several, with each entry in place of the one it updates, or else added."""
    members = list(dict.fromkeys(member for work in works for member in entries_of(work)))
    for entry in entries:
        members = apply_update(members, entry) or [*members, entry]
    return work_of(members, (*reasons, *(reason for work in works for reason in work.reasons)))
