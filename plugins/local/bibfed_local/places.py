"""The index of volumes and pages, by which references are found.

It holds every number that may be a work's volume or first page. `Query.matches` has the last word.
"""

import re
import sqlite3

from bibfed import Record

FIELDS = ("volume", "page")
_NUMBER = re.compile(r"[1-9][0-9]*")


def key(field: str, value: str) -> str | None:
    """The key of all works that have a volume or page; None if that holds no number."""
    number = _NUMBER.search(value)
    return field[0] + number[0] if number else None


def keys_of(record: Record) -> set[str]:
    """The keys under which a work is indexed. A change here needs a migration."""
    keys: set[str] = set()
    for field, own in zip(FIELDS, (record.volume, record.pages), strict=True):
        values = [own] if own else _NUMBER.findall(record.journal_ref or "")
        keys.update(filter(None, (key(field, value) for value in values)))
    return keys


def insert(db: sqlite3.Connection, work: int, record: Record) -> None:
    """Index a work."""
    db.executemany("INSERT INTO places VALUES (?, ?)", ((each, work) for each in keys_of(record)))


def delete(db: sqlite3.Connection, work: int, record: Record) -> None:
    """Take a work out of the index."""
    pairs = ((each, work) for each in keys_of(record))
    db.executemany("DELETE FROM places WHERE place = ? AND work = ?", pairs)


def exists(db: sqlite3.Connection) -> bool:
    """Whether there is the index. An older library that cannot be written is read without it."""
    return bool(db.execute("SELECT 1 FROM sqlite_master WHERE name = 'places'").fetchone())
