"""The library's tables and their migrations."""

import sqlite3
from collections.abc import Callable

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


# Step n takes a library from version n to n + 1. Add steps; never change one.
MIGRATIONS: list[Callable[[sqlite3.Connection], None]] = [_create]


def migrate(db: sqlite3.Connection, version: int) -> None:
    """Take every step from `version` on, within the caller's transaction."""
    for step in MIGRATIONS[version:]:
        step(db)
    db.execute(f"PRAGMA user_version = {len(MIGRATIONS)}")
