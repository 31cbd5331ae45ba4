"""Good replies, kept for a day by requests-cache.

Replies are saved by hand, not by a CachedSession: only the backend that has read a reply can
tell whether it is good, and services send errors with status 200.
"""

from __future__ import annotations

import datetime as dt
import json
import sqlite3
import threading
import warnings
import zlib
from abc import ABC, abstractmethod
from collections.abc import Iterator
from contextlib import AbstractContextManager, ExitStack, closing, contextmanager, suppress
from pathlib import Path
from typing import Any

from requests_cache.backends.base import BaseCache
from requests_cache.backends.sqlite import SQLiteCache
from requests_cache.models.response import CachedResponse
from requests_cache.serializers import SerializerPipeline, Stage

from bibfed.errors import BibfedWarning
from bibfed.transport.reply import Reply

LIFETIME = dt.timedelta(days=1)
_LOCK_WAIT_SECONDS = 5.0


def _dump(response: CachedResponse) -> bytes:
    head = [response.status_code, response.expires_unix, zlib.crc32(response.content)]
    return json.dumps(head).encode() + b"\n" + response.content


def _load(data: bytes) -> CachedResponse | None:
    with suppress(ValueError, TypeError, OverflowError, OSError):
        head, _, body = bytes(data).partition(b"\n")
        status, expires, checksum = json.loads(head)
        if checksum == zlib.crc32(body):
            return _response(Reply(status, body), dt.datetime.fromtimestamp(expires, dt.UTC))
    return None


def _response(reply: Reply, expires: dt.datetime) -> CachedResponse:
    # The headers are left out: they hold cookies, and quotas that would be stale.
    return CachedResponse(status_code=reply.status, content=reply.body, expires=expires)


# The default serializer is pickle, with which a tampered cache could run code. The JSON one has
# no checksum, so a damaged entry would be read as the service's answer.
SERIALIZER = SerializerPipeline([Stage(dumps=_dump, loads=_load)], "bibfed", is_binary=True)


class Cache(ABC):
    """Replies by key. It never fails a job: after an error it warns, and is not tried again."""

    def __init__(self, place: str, setting: str) -> None:
        self.place = place
        self._setting = setting
        self._lock = threading.Lock()
        self._readable = self._writable = True

    def get(self, key: str) -> Reply | None:
        """The reply under a key, unless it is missing, expired or damaged."""
        with self._guarded(writing=False):
            if self._readable:
                with self._open() as backend:
                    response = backend.get_response(key)
                if response is not None and not response.is_expired:
                    return Reply(response.status_code, response.content)
        return None

    def put(self, key: str, reply: Reply) -> None:
        """Keep a reply's status and body for LIFETIME."""
        expires = dt.datetime.now(dt.UTC) + LIFETIME
        with self._guarded(writing=True):
            if self._writable:
                with self._open(writing=True) as backend:
                    backend.save_response(_response(reply, expires), key, expires)

    @abstractmethod
    def usage(self) -> tuple[int, int]:
        """How many replies are held, and their bytes."""

    @abstractmethod
    def clear(self) -> None:
        """Delete every reply, for open clients too. Raises OSError if that cannot be done."""

    @abstractmethod
    def _open(self, *, writing: bool = False) -> AbstractContextManager[BaseCache]:
        """The requests-cache backend, for one read or write."""

    def _recover(self, error: Exception) -> bool:
        """Empty the cache if an error shows that it is corrupt, and say whether that was done."""
        return False

    @contextmanager
    def _guarded(self, *, writing: bool) -> Iterator[None]:
        with self._lock:
            try:
                yield
            except Exception as error:
                outcome = "It was emptied."
                if not self._recover(error):
                    self._readable, self._writable = self._readable and writing, False
                    outcome = f"Going on without it; check {self._setting}."
                message = f"The cache at {self.place} cannot be used ({error}). {outcome}"
                warnings.warn(message, BibfedWarning, stacklevel=1)


class DiskCache(Cache):
    """An SQLite file that processes share.

    It is open only during a read or write, so that a deleted file is gone for everybody at once,
    and so that Windows lets it be deleted.
    """

    def __init__(self, folder: Path) -> None:
        self._path = folder / "replies.sqlite"
        super().__init__(str(self._path), "BIBFED_CACHE_DIR")

    def usage(self) -> tuple[int, int]:
        """How many unexpired replies are held, and the size of the file."""
        with self._guarded(writing=False):
            if self._path.exists():
                with self._open() as backend:
                    return backend.count(expired=False), self._path.stat().st_size
        return 0, 0

    def clear(self) -> None:
        """Delete the file, which also works when it is corrupt."""
        for suffix in ("", "-journal"):
            Path(f"{self._path}{suffix}").unlink(missing_ok=True)

    @contextmanager
    def _open(self, *, writing: bool = False) -> Iterator[SQLiteCache]:
        with ExitStack() as connections:

            def connect(*arguments: Any, **options: Any) -> _Connection:
                # Closed from here, as a backend that fails to start cannot be asked to close.
                return connections.enter_context(closing(_Connection(*arguments, **options)))

            if not self._path.exists():
                self._path.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
                # Large pages suit large replies; auto_vacuum shrinks the file as they expire.
                connect(self._path).executescript("PRAGMA page_size=32768; PRAGMA auto_vacuum=FULL")
            backend = SQLiteCache(
                self._path, SERIALIZER, fast_save=True, timeout=_LOCK_WAIT_SECONDS, factory=connect
            )
            if writing:
                backend.delete(expired=True, vacuum=False)
                # Version 0.1.0 kept its replies in this table, where nothing would expire them.
                with backend.responses.connection(commit=True) as connection:
                    connection.execute("DROP TABLE IF EXISTS replies")
            yield backend

    def _recover(self, error: Exception) -> bool:
        # DatabaseError itself means a corrupt file; its subclasses mean other things.
        if type(error) is sqlite3.DatabaseError:
            with suppress(OSError):
                self.clear()
                return True
        return False


class _Connection(sqlite3.Connection):
    """Raises OSError for a file that is locked, read-only or full.

    SQLite's own OperationalError will not do: requests-cache answers it by trying to lock for
    ever, or by dropping the write in silence.
    """

    def execute(self, sql: str, parameters: Any = (), /) -> sqlite3.Cursor:
        with _file_errors():
            return super().execute(sql, parameters)

    def commit(self) -> None:
        with _file_errors():
            super().commit()


@contextmanager
def _file_errors() -> Iterator[None]:
    try:
        yield
    except sqlite3.OperationalError as error:
        if error.sqlite_errorcode == sqlite3.SQLITE_ERROR:  # About the statement, not the file.
            raise
        raise OSError(str(error)) from error
