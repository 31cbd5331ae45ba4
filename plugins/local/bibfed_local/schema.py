"""The library's tables and their migrations."""

import json
import sqlite3
from collections.abc import Callable

from bibfed import Record
from bibfed_local import places, rows, sandbox
from bibfed_local.entries import entries_of, only_names, work_of

APPLICATION_ID = int.from_bytes(b"BibF")

_FIRST_TABLES = (
    # What filters and sorts read. Narrow, so that millions of rows are scanned without an index.
    """CREATE TABLE works (
        id INTEGER PRIMARY KEY,
        date_start INTEGER, date_end INTEGER, updated_start INTEGER, updated_end INTEGER,
        year INTEGER, citations INTEGER, reads INTEGER, refereed INTEGER,
        type TEXT, categories TEXT NOT NULL, title_key INTEGER
    )""",
    "CREATE INDEX works_by_title ON works (title_key)",
    # `record` is the JSON form; `digests` are those of every entry that went into it.
    """CREATE TABLE documents (
        id INTEGER PRIMARY KEY AUTOINCREMENT, digests TEXT NOT NULL, record TEXT NOT NULL
    )""",
    """CREATE TABLE handles (
        handle TEXT NOT NULL, work INTEGER NOT NULL, PRIMARY KEY (handle, work)
    ) WITHOUT ROWID""",
    # The text itself is not kept twice. To forget a row, FTS5 must be told its words again, so
    # a change in `terms.indexed_text` needs a migration that fills this table anew.
    """CREATE VIRTUAL TABLE terms USING fts5 (
        title, abstract, keyword, venue, comment, report_number, author, spelling, affiliation,
        content = '', tokenize = "ascii tokenchars '_'"
    )""",
    # Room for a whole batch's words, so that it is written as one segment and not as several.
    "INSERT INTO terms (terms, rank) VALUES ('hashsize', 32000000)",
    "INSERT INTO terms (terms, rank) VALUES ('automerge', 8)",
    "CREATE VIRTUAL TABLE vocabulary USING fts5vocab (terms, row)",
)


def _create(db: sqlite3.Connection) -> None:
    for statement in _FIRST_TABLES:
        db.execute(statement)
    db.execute(f"PRAGMA application_id = {APPLICATION_ID}")


def _add_origins_and_sandbox(db: sqlite3.Connection) -> None:
    # Each file, by its absolute path, that has an entry.
    db.execute("CREATE TABLE origins (digest TEXT NOT NULL, file BLOB NOT NULL)")
    db.execute("CREATE UNIQUE INDEX origins_by_digest ON origins (digest, file)")
    db.execute("CREATE INDEX origins_by_file ON origins (file)")
    # The works that came from stand-ins.
    db.execute("CREATE TABLE sandbox (id INTEGER PRIMARY KEY)")


def _add_places(db: sqlite3.Connection) -> None:
    db.execute(
        "CREATE TABLE places (place TEXT NOT NULL, work INTEGER NOT NULL,"
        " PRIMARY KEY (place, work)) WITHOUT ROWID"
    )
    fields = "json_extract(record, '$.volume', '$.pages', '$.journal_ref')"
    for work, values in db.execute(f"SELECT id, {fields} FROM documents"):
        volume, pages, journal_ref = json.loads(values)
        places.insert(db, work, Record(volume=volume, pages=pages, journal_ref=journal_ref))


# Step n takes a library from version n to n + 1. Add steps; never change one.
MIGRATIONS: list[Callable[[sqlite3.Connection], None]] = [
    _create,
    _add_origins_and_sandbox,
    _add_places,
]


def migrate(db: sqlite3.Connection, version: int) -> None:
    """Take every step from `version` on, within the caller's transaction."""
    for step in MIGRATIONS[version:]:
        step(db)
    if version == 1:  # This writes rows as they are today, so it follows all the steps.
        _set_sandbox_records_apart(db)
    db.execute(f"PRAGMA user_version = {len(MIGRATIONS)}")


def read_unmigrated(db: sqlite3.Connection, version: int) -> None:
    """Let a connection read an older library that cannot be written."""
    if version == 1:
        db.execute("PRAGMA temp_store = MEMORY")
        db.execute("CREATE TEMP TABLE sandbox (id INTEGER PRIMARY KEY)")


def _set_sandbox_records_apart(db: sqlite3.Connection) -> None:
    """Mark the sandbox's records, and take them out of the works that have real entries too."""
    from bibfed.testing import catalogue

    for paper in catalogue():
        ids = rows.works_with(db, (each.key for each in paper.identifiers), rows.Scope.REAL)
        for stored in rows.load(db, ids):
            entries = sandbox.with_marks(entries_of(stored.record), paper)
            if not (stand_ins := list(filter(sandbox.is_marked, entries))):
                continue
            real = [each for each in entries if each not in stand_ins and not only_names(each)]
            works = [work_of(each, stored.record.reasons) for each in (real, stand_ins) if each]
            first, *rest = map(rows.rows_of, works)
            rows.delete(db, stored)
            rows.insert(db, first._replace(digests=first.digests | stored.digests), stored.id)
            for each in rest:
                rows.insert(db, each)
