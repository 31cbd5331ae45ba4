"""Which files have which entries. Paths are in a table of their own, so no export shows them."""

import os
import sqlite3
import stat
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

_BACKUPS = (".jsonl", ".ndjson")


class KnownFiles:
    """Gives a file one name, by whatever path or link it is reached."""

    def __init__(self, db: sqlite3.Connection) -> None:
        self._db = db
        self._by_inode: dict[tuple[int, int], bytes] | None = None

    def name(self, path: str | None) -> bytes | None:
        """The name that a file's entries are kept under; None for standard input or a pipe."""
        if path is None or path == "-":
            return None
        name = os.fsencode(os.path.normcase(os.path.realpath(path)))
        if (inode := _inode(name)) is None:
            return None
        if not inode[1] or digests_from(self._db, name, limit=1):
            return name
        # A hard link, or another spelling where case does not count.
        if self._by_inode is None:
            known = self._db.execute("SELECT DISTINCT file FROM origins")
            self._by_inode = {found: file for (file,) in known if (found := _inode(file))}
        return self._by_inode.setdefault(inode, name)


def digests_from(db: sqlite3.Connection, file: bytes | None, limit: int = -1) -> set[str]:
    """The digests of the entries that a file has brought."""
    found = db.execute("SELECT digest FROM origins WHERE file = ? LIMIT ?", (file, limit))
    return {digest for (digest,) in found}


def files_with(db: sqlite3.Connection, digest: str) -> list[bytes]:
    """The files that have an entry, the first to bring it first."""
    found = db.execute("SELECT file FROM origins WHERE digest = ? ORDER BY rowid", (digest,))
    return [file for (file,) in found]


def add(db: sqlite3.Connection, digest: str, file: bytes) -> None:
    """Note that a file has brought an entry."""
    db.execute("INSERT OR IGNORE INTO origins VALUES (?, ?)", (digest, file))


def share(db: sqlite3.Connection, digest: str, file: bytes) -> None:
    """Note that a file has an entry which was there already.

    It takes the place of a file that has moved, and of a backup, which only has copies.
    """
    if _is_backup(file):
        return
    for other in files_with(db, digest):
        if other != file and (_is_backup(other) or not _inode(other)):
            move = "UPDATE OR REPLACE origins SET file = ? WHERE digest = ? AND file = ?"
            db.execute(move, (file, digest, other))
    add(db, digest, file)


def forget(db: sqlite3.Connection, digests: Iterable[str], file: bytes | None = None) -> None:
    """Forget that one file, or else that any file, has these entries."""
    delete = "DELETE FROM origins WHERE digest = ? AND file = ifnull(?, file)"
    db.executemany(delete, ((digest, file) for digest in digests))


def _is_backup(file: bytes) -> bool:
    return os.fsdecode(file).lower().removesuffix(".gz").endswith(_BACKUPS)


def _inode(file: bytes) -> tuple[int, int] | None:
    """The device and inode of a regular file; None if there is no such file."""
    with suppress(OSError):
        found = Path(os.fsdecode(file)).stat()
        if stat.S_ISREG(found.st_mode):
            return found.st_dev, found.st_ino
    return None
