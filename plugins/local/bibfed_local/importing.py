"""Adding one file: its edits replace what it brought before, and nothing from anywhere else."""

import sqlite3

from bibfed import Record
from bibfed_local import edits, ingest, origins, rows
from bibfed_local.entries import entries_of, is_file_entry
from bibfed_local.ingest import Outcome
from bibfed_local.rows import Rows, StoredWork


class FileImport:
    """Takes the records of one file. `file` is None where the path is unknown.

    With `replace`, an entry also counts as an edit of those that other files have under its key.
    """

    def __init__(self, db: sqlite3.Connection, file: bytes | None, *, replace: bool) -> None:
        self._db, self._file, self._replace = db, file, replace
        self._before = origins.digests_from(db, file)
        self._present: set[str] = set()
        self.waiting: list[Rows] = []
        """Entries that may be edits. Only the whole file shows whether their earlier state is
        gone, or is still there as another entry with the same key."""

    def take(self, new: Rows) -> Outcome | None:
        """Store a record, or put it among the `waiting` and return None."""
        if new.sandbox or not is_file_entry(new.record):
            self._present |= new.digests & self._before
            return ingest.store(self._db, new)
        self._present |= new.digests
        if new.digests <= self._before and not self._replace:
            return "unchanged"
        if self._before or self._replace:
            self.waiting.append(new)
            return None
        return self._store(new)

    def settle(self, new: Rows) -> Outcome:
        """Store one of the `waiting`, as an edit if it is one."""
        outcome: Outcome | None = None
        while earlier := self._earlier_state(new):
            outcome = self._edit(new, *earlier)
            if not self._replace:
                break
        if self._replace:
            origins.forget(self._db, new.digests)
        if outcome is None:
            ingest.forget_replaced(self._db, new)
            return self._store(new)
        return self._with_origin(new, outcome)

    def _store(self, new: Rows) -> Outcome:
        outcome = ingest.store(self._db, new, beside=self._present, leads=self._file is None)
        return self._with_origin(new, outcome)

    def _with_origin(self, new: Rows, outcome: Outcome) -> Outcome:
        """Note that this file has an entry, and pass on what became of it."""
        (digest,) = new.digests
        if self._file:
            note = origins.share if outcome == "unchanged" else origins.add
            note(self._db, digest, self._file)
        return outcome

    def _earlier_state(self, new: Rows) -> tuple[StoredWork, Record] | None:
        """Of the entries that `new` may be an edit of, the most like it, with its work."""
        entry = new.record
        found = [
            (stored, old)
            for stored in ingest.lookalikes(self._db, new)
            for old in entries_of(stored.record)
            if is_file_entry(old) and self._may_replace(old, entry) and edits.is_edit(old, entry)
        ]
        return min(found, key=lambda pair: edits.distance(pair[1], entry), default=None)

    def _may_replace(self, old: Record, new: Record) -> bool:
        if (digest := rows.digest_of(old)) in self._present:
            return False
        return digest in self._before or (self._replace and old.keys == new.keys)

    def _edit(self, new: Rows, stored: StoredWork, old: Record) -> Outcome:
        entries = entries_of(stored.record)
        place = entries.index(old)
        digest = rows.digest_of(old)
        files = [] if self._replace else origins.files_with(self._db, digest)
        if is_shared := any(file != self._file for file in files):
            # The earlier state stays for the other file. The one that brought it still leads.
            entries.insert(place + (files[0] != self._file), new.record)
        else:
            entries[place] = new.record
        origins.forget(self._db, [digest], None if self._replace else self._file)
        self._before.discard(digest)
        works = edits.edited(entries, stored.record.reasons, old, new.record)
        ingest.rewrite(self._db, stored, works, new)
        return "beside" if is_shared else "updated"
