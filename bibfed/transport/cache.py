"""Good replies, kept for a day in requests-cache's SQLite or Redis storage."""

from __future__ import annotations

import json
import sqlite3
import threading
import time
import warnings
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TypeVar

from requests_cache import SerializerPipeline, Stage
from requests_cache.backends.sqlite import SQLiteDict

from bibfed.errors import BibfedWarning
from bibfed.transport.reply import Reply

LIFETIME = 24 * 60 * 60
_T = TypeVar("_T")


@dataclass
class _Entry:
    """The two `expires` names are what requests-cache's storages look for."""

    reply: Reply
    expires_unix: int

    @property
    def expires_delta(self) -> int:
        return self.expires_unix - int(time.time())


def _dump(entry: _Entry) -> bytes:
    reply = entry.reply
    # Only the body is kept. Headers hold cookies, and quotas that would be stale.
    head = [reply.status, entry.expires_unix, zlib.crc32(reply.body)]
    return json.dumps(head).encode() + b"\n" + reply.body


def _load(data: bytes) -> _Entry | None:
    with suppress(ValueError, TypeError):
        head, _, body = bytes(data).partition(b"\n")
        status, expires, checksum = json.loads(head)
        if checksum == zlib.crc32(body):
            return _Entry(Reply(status, body), int(expires))
    return None


# requests-cache's default is pickle, with which a tampered cache could run code.
SERIALIZER = SerializerPipeline([Stage(dumps=_dump, loads=_load)], "bibfed", is_binary=True)


class Cache:
    """Never fails a search: after an error it warns once and stays out of the way."""

    def __init__(self, place: str) -> None:
        self.place = place
        self._storage: Any = None
        self._lock = threading.Lock()
        self._readable = self._writable = True

    def get(self, key: str) -> Reply | None:
        entry = self._guarded(lambda storage: storage.get(key)) if self._readable else None
        return entry.reply if entry and entry.expires_delta > 0 else None

    def put(self, key: str, reply: Reply) -> None:
        entry = _Entry(reply, int(time.time()) + LIFETIME)
        if self._readable and self._writable:
            self._guarded(lambda storage: storage.update({key: entry}), writing=True)

    def usage(self) -> tuple[int, int]:
        """How many replies are held, and their bytes."""
        raise NotImplementedError

    def clear(self) -> None:
        raise NotImplementedError

    def close(self) -> None:
        with self._lock:
            if self._storage is not None:
                self._storage.close()
                self._storage = None

    def _open(self) -> Any:
        raise NotImplementedError

    def _recover(self, error: Exception) -> bool:
        """Mend the storage after an error, if that can be done."""
        return False

    def _guarded(self, action: Callable[[Any], _T], *, writing: bool = False) -> _T | None:
        with self._lock:
            try:
                if self._storage is None:
                    self._storage = self._open()
                return action(self._storage)
            except Exception as error:
                cause = error
                recovered = self._recover(error)
                self._writable = recovered
                self._readable = recovered or writing
        outcome = "It was emptied." if recovered else "Going on without it; check BIBFED_CACHE_DIR."
        message = f"The cache at {self.place} cannot be used ({cause}). {outcome}"
        warnings.warn(message, BibfedWarning, stacklevel=1)
        return None


class _Table(SQLiteDict):
    @contextmanager
    def connection(self, commit: bool = False) -> Iterator[sqlite3.Connection]:
        # Autocommit, as the base class's own locking spins for ever on a read-only file
        # and hides failed writes.
        with super().connection(commit=False) as connection:
            yield connection

    def init_db(self) -> None:
        with self.connection() as connection, suppress(sqlite3.OperationalError):
            # So that the file shrinks as replies expire. Takes effect on a new file only.
            if not connection.execute("PRAGMA page_count").fetchone()[0]:
                connection.execute("PRAGMA page_size = 32768")
                connection.execute("PRAGMA auto_vacuum = FULL")
                connection.execute("VACUUM")
        super().init_db()  # type: ignore[no-untyped-call]


class DiskCache(Cache):
    def __init__(self, folder: Path) -> None:
        self._path = folder / "replies.sqlite"
        super().__init__(str(self._path))

    def usage(self) -> tuple[int, int]:
        if not self._path.exists():
            return 0, 0
        count = self._guarded(lambda table: table.count(expired=False)) or 0
        return count, self._path.stat().st_size if self._path.exists() else 0

    def clear(self) -> None:
        self.close()
        self._remove()

    def _open(self) -> _Table:
        self._path.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
        table = _Table(self._path, "replies", 5000, fast_save=True, serializer=SERIALIZER)
        with table.connection() as connection, suppress(sqlite3.OperationalError):
            connection.execute("DELETE FROM replies WHERE expires <= ?", (time.time(),))
        return table

    def _recover(self, error: Exception) -> bool:
        # Its subclasses mean locked, read-only or full; the class itself means corrupt.
        if type(error) is not sqlite3.DatabaseError:
            return False
        self._storage = None
        try:
            self._remove()
        except OSError:
            return False
        return True

    def _remove(self) -> None:
        for suffix in ("", "-journal"):
            Path(f"{self._path}{suffix}").unlink(missing_ok=True)
