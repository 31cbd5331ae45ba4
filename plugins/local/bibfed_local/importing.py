"""Adding one file: its edits replace what it brought before, and nothing from anywhere else."""

import sqlite3
from collections.abc import Iterator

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
        (digest,) = new.digests
        outcome: Outcome | None = None
        while earlier := min(self._earlier_states(new), key=lambda each: each[0], default=None):
            self._edit(new, *earlier[1:])
            outcome = "updated"
            if not self._replace:
                break
        if self._replace:
            origins.forget(self._db, [digest])
        if outcome:
            self._note_origin(digest, is_new=False)
        else:
            ingest.forget_replaced(self._db, new)
        return outcome or self._store(new)

    def _store(self, new: Rows) -> Outcome:
        outcome = ingest.store(self._db, new, beside=self._present, leads=self._file is None)
        self._note_origin(*new.digests, is_new=outcome != "unchanged")
        return outcome

    def _note_origin(self, digest: str, *, is_new: bool) -> None:
        if self._file:
            (origins.add if is_new else origins.share)(self._db, digest, self._file)

    def _earlier_states(self, new: Rows) -> Iterator[tuple[tuple[bool, int], StoredWork, int]]:
        """The stored entries that `new` may be an edit of: a distance, the work and the place."""
        record = new.record
        for stored in ingest.lookalikes(self._db, new):
            for place, old in enumerate(entries_of(stored.record)):
                if not is_file_entry(old) or (digest := rows.digest_of(old)) in self._present:
                    continue
                ours = digest in self._before or (self._replace and old.keys == record.keys)
                if ours and edits.is_edit(old, record):
                    yield (old.keys != record.keys, len(edits.changes(old, record))), stored, place

    def _edit(self, new: Rows, stored: StoredWork, place: int) -> None:
        entries = entries_of(stored.record)
        old = entries[place]
        digest = rows.digest_of(old)
        files = [] if self._replace else origins.files_with(self._db, digest)
        if all(file == self._file for file in files):
            entries[place] = new.record
        else:  # Another file has the earlier state too. The one that brought it still leads.
            entries.insert(place + (files[0] != self._file), new.record)
        origins.forget(self._db, [digest], None if self._replace else self._file)
        self._before.discard(digest)
        works = edits.edited(entries, stored.record.reasons, old, new.record)
        ingest.rewrite(self._db, stored, works, new)
