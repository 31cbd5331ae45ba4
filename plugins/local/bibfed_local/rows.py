"""Converting works to the rows of the tables, and reading and writing those rows.

A digest is a hash of an entry, by which it is known when it comes again. A handle is a text under
which a work is found: an identifier, a citation key or, for an entry without identifiers, its
digest.
"""

import json
import sqlite3
import string
import zlib
from collections.abc import Iterable, Sequence
from enum import Enum
from hashlib import blake2b
from typing import Any, NamedTuple

from bibfed import PartialDate, Record
from bibfed.plugin import fold
from bibfed_local import places
from bibfed_local.entries import entries_of
from bibfed_local.sandbox import is_marked
from bibfed_local.terms import COLUMNS, indexed_text

_TERMS = ", ".join(COLUMNS)
_PLACES = ", ".join("?" * len(COLUMNS))
_NOT_LETTERS = (string.punctuation + string.whitespace).encode()
_LARGEST = 2**63 - 1
_to_json = json.JSONEncoder(separators=(",", ":"), allow_nan=False, check_circular=False).encode


class Scope(Enum):
    """Which works a reader sees."""

    REAL = "{} NOT IN sandbox"
    SANDBOX = "{} IN sandbox"
    ALL = "1"

    def test(self, column: str) -> str:
        """An SQL test of a column that holds a work's id."""
        return self.value.format(f"+{column}")


class Rows(NamedTuple):
    """All that is written for a work. It is made before the library is locked."""

    record: Record
    json: str
    digests: set[str]
    handles: list[str]
    columns: tuple[Any, ...]
    text: tuple[str, ...]
    sandbox: bool


class StoredWork(NamedTuple):
    """A work as it is in the library, with the digests of all entries that went into it."""

    id: int
    record: Record
    digests: set[str]


def rows_of(record: Record) -> Rows:
    """All that is written for a work."""
    text, digest = _serialised(record)
    digests = {digest}
    handles = [identifier.key for identifier in record.identifiers] or [f"#{digest}"]
    for entry in entries_of(record) if record.members else ():
        digests.add(digest := digest_of(entry))
        if not entry.identifiers:
            handles.append(f"#{digest}")
    handles += map(key_handle, record.keys)
    columns = (
        *span(record.date),
        *span(record.updated),
        record.year,
        record.citation_count and min(record.citation_count, _LARGEST),
        record.read_count and min(record.read_count, _LARGEST),
        record.refereed,
        record.type and storable(record.type),
        _lines(record.categories),
        title_key(record.title),
    )
    handles = list(map(storable, handles))
    return Rows(record, text, digests, handles, columns, indexed_text(record), is_marked(record))


def digest_of(record: Record) -> str:
    """A hash of all a record's fields but its sources."""
    return _serialised(record)[1]


def key_handle(citation_key: str) -> str:
    """The handle of a citation key."""
    return f"@{citation_key}"


def title_key(title: str | None) -> int | None:
    """Equal for titles that differ only in case, accents, blanks and plain punctuation."""
    letters = fold(title or "").encode(errors="ignore").translate(None, _NOT_LETTERS)
    return zlib.crc32(letters) if letters else None


def span(date: PartialDate | None) -> tuple[int | None, int | None]:
    """The first and last second of a date."""
    if date is None:
        return None, None
    start = int(date.start.timestamp())
    return start, start if date.time else int(date.end.timestamp())


def storable(text: str) -> str:
    """Text without the lone surrogates and NULs that JSON can hold and SQLite cannot."""
    return text if text.isprintable() else text.encode(errors="replace").decode().replace("\0", "?")


def parse(text: str) -> Record:
    """The record of stored JSON, which was valid when it was written."""
    return Record.from_dict(json.loads(text), validate=False)


def load(db: sqlite3.Connection, ids: Iterable[int]) -> list[StoredWork]:
    """The works that are still there, in the order asked for."""
    select = "SELECT id, record, digests FROM documents WHERE id = ?"
    found = (row for each in ids for row in db.execute(select, (each,)))
    return [StoredWork(work, parse(text), set(digests.split())) for work, text, digests in found]


def works_with(db: sqlite3.Connection, handles: Iterable[str], scope: Scope) -> list[int]:
    """The ids of the works that have any of these handles."""
    select = f"SELECT work FROM handles WHERE handle = ? AND {scope.test('work')}"
    found = [work for each in handles for (work,) in db.execute(select, (storable(each),))]
    return list(dict.fromkeys(found))


def insert(db: sqlite3.Connection, rows: Rows, work: int | None = None) -> int:
    """Write a work, under the id `work` or a new one, and return the id."""
    document = (work, " ".join(sorted(rows.digests)), rows.json)
    work = db.execute("INSERT INTO documents VALUES (?, ?, ?)", document).lastrowid or 0
    db.execute("INSERT INTO works VALUES (?,?,?,?,?,?,?,?,?,?,?,?)", (work, *rows.columns))
    for handle in rows.handles:
        db.execute("INSERT OR IGNORE INTO handles VALUES (?, ?)", (handle, work))
    db.execute(f"INSERT INTO terms (rowid, {_TERMS}) VALUES (?, {_PLACES})", (work, *rows.text))
    places.insert(db, work, rows.record)
    if rows.sandbox:
        db.execute("INSERT INTO sandbox VALUES (?)", (work,))
    return work


def delete(db: sqlite3.Connection, stored: StoredWork) -> None:
    """Remove a work from every table."""
    work, rows = stored.id, rows_of(stored.record)
    for table in ("documents", "works", "sandbox"):
        db.execute(f"DELETE FROM {table} WHERE id = ?", (work,))
    for handle in rows.handles:
        db.execute("DELETE FROM handles WHERE handle = ? AND work = ?", (handle, work))
    places.delete(db, work, stored.record)
    db.execute(
        f"INSERT INTO terms (terms, rowid, {_TERMS}) VALUES ('delete', ?, {_PLACES})",
        (work, *rows.text),
    )


def set_digests(db: sqlite3.Connection, work: int, digests: set[str]) -> None:
    """Replace the digests of the entries that a work is known to contain."""
    db.execute("UPDATE documents SET digests = ? WHERE id = ?", (" ".join(sorted(digests)), work))


def _serialised(record: Record) -> tuple[str, str]:
    """A record's JSON, and a digest of it that is the same whichever source gave it."""
    data = record.to_dict()
    sources = data.pop("sources")
    try:
        text = _to_json(data)
    except ValueError:  # Python's NaN would make SQLite refuse every query that reads the row.
        text = _to_json(json.loads(json.dumps(data), parse_constant=str))
    digest = blake2b(text.encode(), digest_size=10).hexdigest()
    return f'{text[:-1]},"sources":[{",".join(map(_to_json, sources))}]}}', digest


def _lines(values: Sequence[str]) -> str:
    """Each value between two newlines, so that `instr` finds whole ones."""
    return "\n".join(["", *[storable(value).replace("\n", " ") for value in values], ""])
